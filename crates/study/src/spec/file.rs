//! The keys of a study file. The comments on them are the descriptions in its JSON Schema.

use super::forms::mappings;
use super::model_keys::ModelKeys;
use crate::value::choice::{
    BackendChoice, Combine, ElementChoice, Face, FigureFormat, FormulationChoice, MethodChoice, MultiplierChoice,
    SketchStyle, Spacing, StrainChoice, VtuChoice,
};
use crate::value::number::{Number, Text};
use crate::value::pattern::any_case;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Bands `[low, high]` under two names.
pub(crate) type Bands<Entry = Number> = BTreeMap<String, BTreeMap<String, Vec<Entry>>>;

/// Declares mappings that have the keys of `discretization` after their own.
macro_rules! discretizations {
    ($($(#[$attribute:meta])* struct $name:ident { $($own:tt)* })*) => {
        mappings! {$(
            $(#[$attribute])*
            pub(crate) struct $name {
                $($own)*
                pub element: Option<ElementChoice>,
                pub multiplier: Option<MultiplierChoice>,
                /// Each layer's mesh size as a multiple of H.
                pub layer_scales: Option<Vec<Number>>,
                /// The height of each layer's cells as a multiple of its mesh size.
                pub height_scales: Option<Vec<Number>>,
                /// The contact mesh's size as a multiple of H. The default is the coarser of the two faces.
                pub contact_scale: Option<Number>,
                /// The distance from the loads and interfaces at which cells are twice as large.
                pub grading: Option<Number>,
                pub formulation: Option<FormulationChoice>,
                /// The variant of Nitsche's method: 1, which is symmetric and the default, 0 or -1.
                pub theta: Option<Number>,
                /// The parameter of Nitsche's and the penalty method is this times E / h, with the softer side's E and
                /// the size of its facet. The default is safe for any element.
                pub gamma: Option<Number>,
                /// For q2 and up: project the divergence on polynomials of one degree less, cell by cell.
                pub locking_free: Option<bool>,
            }
        )*}
    };
}

discretizations! {
    #[derive(Default)]
    struct DiscretizationKeys {}

    /// One of the discretizations that are compared. What it leaves out is as in `discretization`.
    struct ComparedKeys {
        pub name: Text,
    }

    /// The solution that errors are measured against, in place of the sweep's finest.
    struct ReferenceKeys {
        /// The size of its mesh. The default is the sweep's finest.
        pub h: Option<Number>,
        pub adaptive: Option<AdaptiveKeys>,
    }
}

mappings! {
    /// A convergence study of stacked elastic layers.
    pub(crate) struct StudyFile {
        /// The version of this format. It is 1.
        pub format: Option<Number>,
        /// The name of the study and of its report folder. The default is the file's stem.
        pub name: Option<Text>,
        /// Remarks that the report repeats, such as what was assumed.
        pub notes: Option<Text>,
        pub model: ModelKeys,
        pub history: Option<HistoryKeys>,
        pub discretization: Option<DiscretizationKeys>,
        pub solver: Option<SolverKeys>,
        pub sweep: Option<SweepKeys>,
        pub reference: Option<ReferenceKeys>,
        pub regions: Option<Vec<RegionKeys>>,
        pub probes: Option<Vec<ProbeKeys>>,
        pub profiles: Option<Vec<ProfileKeys>>,
        pub analysis: Option<AnalysisKeys>,
        pub compare: Option<CompareKeys>,
        pub expect: Option<ExpectKeys>,
        pub report: Option<ReportKeys>,
        /// Dotted places under `model`, `history`, `discretization` or `solver`, each with the values that it takes.
        #[schemars(with = "Option<VarySchema>")]
        pub vary: Option<serde_json::Value>,
    }

    /// Follows the model in time, from t = 0.
    pub(crate) struct HistoryKeys {
        /// The last time.
        pub end: Number,
        /// The number of even steps. `sweep.steps` takes its place, and `sweep.accuracy` may take a multiple of it.
        pub steps: Option<Number>,
    }



    #[derive(Default)]
    pub(crate) struct SolverKeys {
        pub backend: Option<BackendChoice>,
        pub method: Option<MethodChoice>,
        /// The last step relative to the solution, in energy norm.
        pub tolerance: Option<Number>,
    }

    /// The meshes. The finest is the reference, unless the study names another.
    pub(crate) struct SweepKeys {
        /// `{from, to}` for nested halvings, or a list of sizes that are each meshed on their own.
        #[schemars(with = "Option<SizesSchema>")]
        pub h: Option<serde_json::Value>,
        /// How often a Gmsh mesh is halved, in place of `h`.
        pub refinements: Option<Number>,
        pub adaptive: Option<AdaptiveKeys>,
        /// `{from, to}`: a rising degree on one mesh, in the family of `discretization.element`. Without `h`, the
        /// program lays out a mesh for bricks.
        #[schemars(with = "Option<SizesSchema>")]
        pub degrees: Option<serde_json::Value>,
        /// `{from, to}` for doublings, or a list: ever more steps of the history, on one mesh.
        #[schemars(with = "Option<SizesSchema>")]
        pub steps: Option<serde_json::Value>,
        /// In place of all the others: the program chooses elements and meshes until each uncertainty at the probes is at
        /// most this fraction of the largest reading of its kind there.
        pub accuracy: Option<Number>,
    }

    /// Meshes that are bisected where the estimated error is large, in place of `h`. It stops at the first goal reached.
    pub(crate) struct AdaptiveKeys {
        /// The size of the first mesh. A Gmsh mesh is taken as it is without one.
        pub from: Option<Number>,
        /// A goal: this many dofs or more.
        pub dofs: Option<Number>,
        /// A goal: an estimated relative energy error of this or less.
        pub error: Option<Number>,
    }

    /// Values from one end to the other.
    pub(crate) struct Range {
        pub from: Number,
        pub to: Number,
        pub count: Number,
        pub spacing: Option<Spacing>,
    }

    pub(crate) struct Span {
        pub from: Number,
        pub to: Number,
    }

    /// A point whose displacement, strain and stress are followed over the meshes.
    pub(crate) struct ProbeKeys {
        pub name: Text,
        /// The layer's number, from 1 at the top. It is needed on an interface, with `face`, and in a Gmsh mesh.
        pub layer: Option<Number>,
        /// The coordinates, or with `face` or `depth` only those in plan.
        pub at: Option<Vec<Number>>,
        pub face: Option<Face>,
        /// Below the surface.
        pub depth: Option<Number>,
        /// A column of `probes.csv`, in place of `at`. The probe sits where that is largest, on its face or in its layer.
        pub largest: Option<Text>,
        /// The same for where it is smallest.
        pub smallest: Option<Text>,
    }

    /// A straight line along which the finest solution is sampled.
    pub(crate) struct ProfileKeys {
        pub name: Text,
        pub from: PlaceKeys,
        pub to: PlaceKeys,
        /// The layer's number, for a line that runs along an interface.
        pub layer: Option<Number>,
        /// How many points, ends included. The default is 101.
        pub points: Option<Number>,
    }

    pub(crate) struct PlaceKeys {
        /// The coordinates, or with `depth` only those in plan.
        pub at: Vec<Number>,
        /// Below the surface.
        pub depth: Option<Number>,
    }

    /// A box in which errors and rates are measured too, as `[from, to]` along each axis that limits it.
    pub(crate) struct RegionKeys {
        pub name: Text,
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub z: Option<Vec<Number>>,
    }

    pub(crate) struct AnalysisKeys {
        /// The mesh sizes between which rates are fitted. The default is all.
        pub fit: Option<Span>,
        /// Whether to compute the discrete inf-sup constant on each mesh.
        pub inf_sup: Option<bool>,
    }

    /// Alternatives to solve as well.
    #[derive(Default)]
    pub(crate) struct CompareKeys {
        /// On every mesh, against one reference.
        pub discretizations: Option<Vec<ComparedKeys>>,
        /// On every mesh, against the first of the list.
        pub multipliers: Option<Vec<MultiplierChoice>>,
        /// On the finest mesh, against the first of the list.
        pub methods: Option<Vec<MethodChoice>>,
    }

    /// Bands `[low, high]` by `total` or a layer's number. A miss makes the exit status 1.
    #[derive(Default)]
    pub(crate) struct ExpectKeys {
        /// The fitted rate of the energy error.
        pub rate: Option<BTreeMap<String, Vec<Number>>>,
        /// That rate, corrected for the reference's own error.
        pub corrected_rate: Option<BTreeMap<String, Vec<Number>>>,
        /// The rate over the meshes where it has settled.
        pub settled_rate: Option<BTreeMap<String, Vec<Number>>>,
        /// The relative energy error on the finest mesh that has one.
        pub error: Option<BTreeMap<String, Vec<Number>>>,
        /// The fitted rate of any error of `all_rates.csv`, by its name and then its part.
        pub rates: Option<Bands>,
        /// Any value of `quantities.csv` on the finest mesh, by its name and then its part.
        pub quantities: Option<Bands>,
        /// A probe's readings on the finest mesh, by the probe's name and then the reading's.
        pub probes: Option<Bands>,
        /// A probe's readings in the course of the history, by its name and then the reading's, as `[time, low, high]`.
        pub history: Option<Bands<[Number; 3]>>,
        pub coarsest: Option<CoarsestKeys>,
    }

    /// Bands on the coarsest mesh, for a value that was published for one given mesh.
    pub(crate) struct CoarsestKeys {
        pub quantities: Option<Bands>,
        pub probes: Option<Bands>,
    }

    #[derive(Default)]
    pub(crate) struct ReportKeys {
        /// The file formats of the figures, and `tex` for the tables. SVG is always written.
        pub formats: Option<Vec<FigureFormat>>,
        /// The slopes of the dashed lines in the plots of errors. The default suits the elements.
        pub slopes: Option<Vec<Number>>,
        pub sketch: Option<SketchStyle>,
        pub vtu: Option<VtuChoice>,
        pub window: Option<WindowKeys>,
        pub units: Option<UnitKeys>,
    }

    /// The units of pages, figures and the terminal. The default is those that the file uses. Data files stay in SI.
    #[derive(Default)]
    pub(crate) struct UnitKeys {
        pub length: Option<Text>,
        pub displacement: Option<Text>,
        pub stress: Option<Text>,
        pub force: Option<Text>,
        pub strain: Option<StrainChoice>,
        pub time: Option<Text>,
    }

    /// The part of the model that figures show, as `[from, to]` along each axis.
    pub(crate) struct WindowKeys {
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub z: Option<Vec<Number>>,
    }
}

#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes the two forms of `sweep.h`, `sweep.degrees` and `sweep.steps`")]
enum SizesSchema {
    Halvings(Span),
    List(Vec<Number>),
}

#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes `vary`")]
#[schemars(extend("propertyNames" = {"pattern": places()}))]
struct VarySchema {
    combine: Option<Combine>,
    #[serde(flatten)]
    places: BTreeMap<String, ValuesSchema>,
}

#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes the two forms of a parameter's values")]
enum ValuesSchema {
    List(Vec<serde_json::Value>),
    Range(Range),
}

/// A pattern for the keys of `vary`.
fn places() -> String {
    let [combine, model, history, discretization, solver] =
        ["combine", "model", "history", "discretization", "solver"].map(any_case);
    format!(r"^\s*({combine}\s*$|({model}|{history}|{discretization}|{solver})\.)")
}
