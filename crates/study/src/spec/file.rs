//! The keys of a study file. The comments on them are the descriptions in its JSON Schema.

use super::choice::{BackendChoice, Face, FigureFormat, MethodChoice, MultiplierChoice, Plane, SketchStyle, VtuChoice};
use super::number::{Number, Text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
        pub analysis: Option<AnalysisKeys>,
        pub compare: Option<CompareKeys>,
        pub expect: Option<ExpectKeys>,
        pub report: Option<ReportKeys>,
    }

    /// The layers and their loads. The last axis points up, and the floor is at 0.
    pub(crate) struct ModelKeys {
        /// The extent in plan: `[x]` is 2D, `[x, y]` is 3D.
        pub size: Vec<Number>,
        pub plane: Option<Plane>,
        /// Top first.
        pub layers: Vec<LayerKeys>,
        /// One fewer than layers, top first.
        pub interfaces: Option<Vec<InterfaceKeys>>,
        /// Force per volume in every layer, one component per axis.
        pub body_force: Option<Vec<Number>>,
        /// Tractions on patches of the top.
        pub loads: Option<Vec<LoadKeys>>,
    }

    pub(crate) struct LayerKeys {
        pub thickness: Number,
        /// Young's modulus.
        pub young: Number,
        /// Poisson's ratio, above -1 and below 0.5.
        pub poisson: Number,
    }

    pub(crate) struct InterfaceKeys {
        /// The bound on the shear traction.
        pub tresca: Number,
    }

    pub(crate) struct LoadKeys {
        /// `[from, to]`. The default is the whole width.
        pub x: Option<Vec<Number>>,
        /// `[from, to]`, in 3D. The default is the whole depth.
        pub y: Option<Vec<Number>>,
        /// Force per area, one component per axis.
        pub traction: Vec<Number>,
    }

    #[derive(Default)]
    pub(crate) struct DiscretizationKeys {
        pub multiplier: Option<MultiplierChoice>,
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
        #[schemars(with = "SizesSchema")]
        pub h: serde_json::Value,
    }

    pub(crate) struct Span {
        pub from: Number,
        pub to: Number,
    }

    /// A point whose displacement, strain and stress are followed over the meshes.
    pub(crate) struct ProbeKeys {
        pub name: Text,
        /// The layer's number, from 1 at the top.
        pub layer: Number,
        /// The coordinates, or with `face` only those in plan.
        pub at: Vec<Number>,
        pub face: Option<Face>,
    }

    pub(crate) struct AnalysisKeys {
        /// The mesh sizes between which rates are fitted. The default is all.
        pub fit: Option<Span>,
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
        /// The relative energy error on the finest mesh that has one.
        pub error: Option<BTreeMap<String, Vec<Number>>>,
    }

    #[derive(Default)]
    pub(crate) struct ReportKeys {
        /// The file formats of the figures. SVG is always written.
        pub formats: Option<Vec<FigureFormat>>,
        pub sketch: Option<SketchStyle>,
        pub vtu: Option<VtuChoice>,
    }
}

#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes the two forms of `sweep.h`")]
enum SizesSchema {
    Halvings(Span),
    List(Vec<Number>),
}

/// Reads keys of type `T` from the tree at `place`.
pub(super) fn read<T: serde::de::DeserializeOwned>(tree: &serde_json::Value, place: &str) -> Result<T, super::Fault> {
    serde_path_to_error::deserialize(tree).map_err(|error| {
        let steps = error.path().iter().filter_map(|step| match step {
            serde_path_to_error::Segment::Seq { index } => Some((index + 1).to_string()),
            serde_path_to_error::Segment::Map { key } => Some(key.clone()),
            _ => None,
        });
        let place: Vec<String> = (!place.is_empty()).then(|| place.to_owned()).into_iter().chain(steps).collect();
        let message =
            error.inner().to_string().replace(" field `", " key `").replace("a sequence", "a list, such as [1, 2]");
        let remedy = match &message {
            text if text.starts_with("missing key") => "; add it",
            text if text
                .strip_prefix("unknown key `")
                .is_some_and(|key| key.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                "; if this follows a decimal comma, write a point"
            }
            _ => "",
        };
        super::Fault::new(place.join("."), message + remedy)
    })
}
