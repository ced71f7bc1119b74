//! The keys of a study file. The comments on them are the descriptions in its JSON Schema.

pub(super) use super::forms::{Component, Names, WordOr};
use crate::value::choice::{
    BackendChoice, BareLaw, Combine, ElementChoice, Face, FigureFormat, MethodChoice, MultiplierChoice, Plane,
    SketchStyle, Spacing, StrainChoice, SupportChoice, VtuChoice,
};
use crate::value::number::{Extent, Number, Text, Varying};
use crate::value::pattern::any_case;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Bands `[low, high]` under two names.
pub(crate) type Bands = BTreeMap<String, BTreeMap<String, Vec<Number>>>;

/// Declares mappings that refuse unknown keys.
macro_rules! mappings {
    ($($item:item)*) => {
        $(#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)] #[serde(deny_unknown_fields, expecting = "a mapping of keys to values")] $item)*
    };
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
        pub discretization: Option<DiscretizationKeys>,
        pub solver: Option<SolverKeys>,
        pub sweep: Option<SweepKeys>,
        pub probes: Option<Vec<ProbeKeys>>,
        pub profiles: Option<Vec<ProfileKeys>>,
        pub analysis: Option<AnalysisKeys>,
        pub compare: Option<CompareKeys>,
        pub expect: Option<ExpectKeys>,
        pub report: Option<ReportKeys>,
        /// Dotted places under `model`, `discretization` or `solver`, each with the values that it takes.
        #[schemars(with = "Option<VarySchema>")]
        pub vary: Option<serde_json::Value>,
    }

    /// The layers and their loads. The last axis points up, and the floor is at 0.
    pub(crate) struct ModelKeys {
        /// The extent in plan: `[x]` is 2D, `[x, y]` is 3D. Each may be `infinite`.
        #[schemars(length(min = 1, max = 2))]
        pub size: Option<Vec<Extent>>,
        /// A Gmsh file, relative to this one, in place of `size`.
        pub mesh: Option<Text>,
        /// The unit of that mesh, in a file with units.
        pub mesh_unit: Option<Text>,
        pub plane: Option<Plane>,
        /// Top first.
        pub layers: Vec<LayerKeys>,
        /// One fewer than layers, top first.
        #[schemars(with = "Option<Vec<WordOr<BareLaw, InterfaceKeys>>>")]
        pub interfaces: Option<Vec<InterfaceKeys>>,
        #[schemars(with = "Option<WordOr<SupportChoice, WallKeys>>")]
        pub walls: Option<WallKeys>,
        /// A rigid plane under the last layer in place of the floor, with any law; or a Winkler bed.
        #[schemars(with = "Option<WordOr<BareLaw, InterfaceKeys>>")]
        pub foundation: Option<InterfaceKeys>,
        /// What holds or loads named surfaces of the mesh.
        pub supports: Option<Vec<BoundaryKeys>>,
        /// Physical names of the mesh's clamped boundary.
        pub clamped: Option<Vec<Text>>,
        /// Physical names of the mesh's boundary on rollers.
        pub roller: Option<Vec<Text>>,
        /// Force per volume in every layer that has none of its own, one component per axis.
        pub body_force: Option<Vec<Varying>>,
        /// Tractions on the top.
        pub loads: Option<Vec<LoadKeys>>,
        /// The exact displacement, to measure errors against.
        pub exact: Option<Vec<Varying>>,
        /// Whether to derive the body forces, the tractions and the walls' displacements from `exact`.
        pub manufactured: Option<bool>,
    }

    /// A shape and one material.
    pub(crate) struct LayerKeys {
        /// That of the last layer may be `infinite`.
        pub thickness: Option<Extent>,
        /// A physical name of the mesh, in place of `thickness`.
        pub region: Option<Text>,
        /// Young's modulus.
        pub young: Option<Number>,
        /// Poisson's ratio, above -1 and below 0.5.
        pub poisson: Option<Number>,
        pub orthotropic: Option<Orthotropic>,
        pub transverse: Option<Transverse>,
        /// Six rows of six, in the order xx, yy, zz, xy, yz, xz, for engineering shear strains.
        pub stiffness: Option<Vec<Vec<Number>>>,
        pub body_force: Option<Vec<Varying>>,
        /// Further body forces, each within a box.
        pub patches: Option<Vec<ForcePatch>>,
        pub exact: Option<Vec<Varying>>,
        /// In place of the model's, for this layer.
        #[schemars(with = "Option<WordOr<SupportChoice, WallKeys>>")]
        pub walls: Option<WallKeys>,
    }

    pub(crate) struct Orthotropic {
        /// Along x, y and z.
        pub young: Vec<Number>,
        /// For xy, yz and xz: the contraction along the second axis under a pull along the first.
        pub poisson: Vec<Number>,
        /// For xy, yz and xz.
        pub shear: Vec<Number>,
    }

    /// A material that is isotropic in plan.
    pub(crate) struct Transverse {
        pub young_horizontal: Number,
        pub young_vertical: Number,
        /// The horizontal contraction under a horizontal pull.
        pub poisson_horizontal: Number,
        /// The horizontal contraction under a vertical pull.
        pub poisson_vertical: Number,
        /// The shear modulus in an upright plane.
        pub shear_vertical: Number,
    }

    pub(crate) struct ForcePatch {
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub z: Option<Vec<Number>>,
        pub force: Vec<Varying>,
    }

    /// A law, from keys for its tangential and its normal part. `bonded` and `sliding` may stand as bare words.
    pub(crate) struct InterfaceKeys {
        /// The bound on the shear traction.
        pub tresca: Option<Varying>,
        /// Other laws on parts of the interface.
        pub patches: Option<Vec<LawPatch>>,
        /// The friction coefficient.
        pub coulomb: Option<Varying>,
        /// With `coulomb`, the bound on the shear under no pressure.
        pub cohesion: Option<Number>,
        /// Shear traction per slip. With `tresca` or `coulomb`, that holds up to their bound.
        pub spring: Option<Number>,
        pub bonded: Option<bool>,
        /// No friction and no lift-off.
        pub sliding: Option<bool>,
        /// Pressure per deflection. On its own, it has no friction.
        pub winkler: Option<Number>,
        /// Whether the faces may part. By default they may with `tresca` or `coulomb`, unless there is `winkler`.
        pub lift_off: Option<bool>,
        /// The distance between the faces before the load comes. Negative is an interference.
        pub gap: Option<Varying>,
        /// A physical name of the mesh that holds both faces, or `[UPPER, LOWER]`. The default is all that the layers share.
        pub surface: Option<Names>,
    }

    /// Ranges or a circle, and one law.
    pub(crate) struct LawPatch {
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        pub circle: Option<Circle>,
        pub tresca: Option<Varying>,
        pub coulomb: Option<Varying>,
        pub cohesion: Option<Number>,
        pub spring: Option<Number>,
        pub bonded: Option<bool>,
        pub sliding: Option<bool>,
        pub winkler: Option<Number>,
        pub lift_off: Option<bool>,
    }

    /// Each but `top` is clamped by default. A bare word stands for `sides`.
    #[derive(Default)]
    pub(crate) struct WallKeys {
        /// Every side wall that is not named.
        pub sides: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// At x = 0.
        pub left: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub right: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// At y = 0, in 3D.
        pub front: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub back: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub floor: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// Free by default.
        pub top: Option<WordOr<SupportChoice, BoundaryKeys>>,
    }

    /// What holds or loads a wall or a named surface.
    pub(crate) struct BoundaryKeys {
        /// Under `supports`, a physical name of the mesh.
        pub surface: Option<Text>,
        /// One component per axis, each a value or `free`.
        pub displacement: Option<Vec<Component>>,
        /// Force per area, one component per axis.
        pub traction: Option<Vec<Varying>>,
        /// Force per area along the inward normal.
        pub normal_pressure: Option<Varying>,
    }

    pub(crate) struct LoadKeys {
        /// A physical name of the mesh.
        pub surface: Option<Text>,
        /// `[from, to]`. The default is the whole width.
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        /// `[from, to]`, in 3D. The default is the whole depth.
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        pub circle: Option<Circle>,
        /// Force per area, one component per axis.
        pub traction: Option<Vec<Varying>>,
        /// Force per area straight down, in place of `traction`.
        pub pressure: Option<Varying>,
        /// Force per area along the inward normal, in place of `traction`.
        pub normal_pressure: Option<Varying>,
        /// The force of one wheel, straight down. Give two of this, `pressure` and the area.
        pub force: Option<Number>,
        /// The distance along y between two such wheels.
        pub dual: Option<Number>,
        /// The distance along x between two such axles.
        pub tandem: Option<Number>,
    }

    pub(crate) struct Circle {
        /// `[x, y]`, in 3D.
        #[schemars(length(max = 2))]
        pub centre: Option<Vec<Number>>,
        pub radius: Option<Number>,
    }

    #[derive(Default)]
    pub(crate) struct DiscretizationKeys {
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
    }

    #[derive(Default)]
    pub(crate) struct SolverKeys {
        pub backend: Option<BackendChoice>,
        pub method: Option<MethodChoice>,
        /// The last step relative to the solution, in energy norm.
        pub tolerance: Option<Number>,
    }

    /// The meshes. The finest is the reference.
    pub(crate) struct SweepKeys {
        /// `{from, to}` for nested halvings, or a list of sizes that are each meshed on their own.
        #[schemars(with = "Option<SizesSchema>")]
        pub h: Option<serde_json::Value>,
        /// How often a Gmsh mesh is halved, in place of `h`.
        pub refinements: Option<Number>,
        pub adaptive: Option<AdaptiveKeys>,
        /// `{from, to}`: a rising degree on one mesh, in the family of `discretization.element`.
        #[schemars(with = "Option<SizesSchema>")]
        pub degrees: Option<serde_json::Value>,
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

    pub(crate) struct AnalysisKeys {
        /// The mesh sizes between which rates are fitted. The default is all.
        pub fit: Option<Span>,
        /// Whether to compute the discrete inf-sup constant on each mesh.
        pub inf_sup: Option<bool>,
    }

    /// Alternatives to solve as well. The first of each list is compared with the others.
    #[derive(Default)]
    pub(crate) struct CompareKeys {
        /// On every mesh.
        pub multipliers: Option<Vec<MultiplierChoice>>,
        /// On the finest mesh.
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
        pub coarsest: Option<CoarsestKeys>,
    }

    /// Bands on the coarsest mesh, for a value that was published for one given mesh.
    pub(crate) struct CoarsestKeys {
        pub quantities: Option<Bands>,
        pub probes: Option<Bands>,
    }

    #[derive(Default)]
    pub(crate) struct ReportKeys {
        /// The file formats of the figures. SVG is always written.
        pub formats: Option<Vec<FigureFormat>>,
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
#[expect(dead_code, reason = "it only describes the two forms of `sweep.h` and `sweep.degrees`")]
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
    let [combine, model, discretization, solver] = ["combine", "model", "discretization", "solver"].map(any_case);
    format!(r"^\s*({combine}\s*$|({model}|{discretization}|{solver})\.)")
}
