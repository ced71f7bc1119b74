//! From a study file to a model and a plan.

mod adaptive;
mod cautions;
mod checked;
mod comparison;
mod derived;
mod discretization;
mod document;
mod edges;
mod element;
mod expect;
mod file;
mod forms;
mod history;
mod interfaces;
mod labels;
mod law;
mod loads;
mod material;
mod meshed;
mod meshes;
mod model;
mod model_keys;
mod part;
mod probe;
mod profile;
mod quantity;
mod reactions;
mod reading;
mod refinement;
mod region;
mod resolved;
mod schema;
mod signals;
mod source;
mod study;
mod units;
mod vary;
mod walls;
mod window;
mod wording;

pub(crate) use crate::value::choice::{
    BackendChoice, ElementChoice, FigureFormat, MethodChoice, MultiplierChoice, SketchStyle, VtuChoice,
};
pub(crate) use adaptive::Goals;
pub(crate) use cautions::{Locking, NarrowLoad};
pub(crate) use comparison::MOST_CURVES;
pub(crate) use expect::{Expectation, Expected, Timed};

pub(crate) use labels::Labels;
pub(crate) use meshes::MAX_MESHES;
pub(crate) use probe::{Peak, Place, Probe, height_at};
pub(crate) use profile::Profile;
pub(crate) use quantity::{
    COMPARED_ERROR, COMPARED_REFERENCE, CONTACT_QUANTITIES, Column, ENERGY_ERROR, ERRORS, ESTIMATE, ErrorKind,
    FOUNDATION, H1_NORM, HIDDEN, HISTORY_QUANTITIES, HISTORY_SHARE, Kind, L2_ERROR, LOCAL_ESTIMATE, Measure, Norm,
    OF_LOADS, PROBED, Part, Probed, REACTIONS, REFERENCE_ESTIMATE, SECONDS, TOTAL, TRUNCATION, UNIFORM_ERROR,
    contact_part,
};
pub(crate) use reactions::reaction_axes;
pub(crate) use region::Region;
pub(crate) use schema::schema;
pub use source::Shipped;
pub(crate) use source::Source;
pub use study::Overrides;
pub(crate) use study::{Comparison, Study};
pub(crate) use vary::{Family, Setting};
pub(crate) use window::{Window, outlined_triangles, triangles_of};

/// A commented study to start from.
pub(crate) const TEMPLATE: &str = include_str!("template.yaml");

/// What is wrong at a place in a study file. The place is a dotted path whose lists count from 1.
#[derive(Debug)]
pub(crate) struct Fault {
    pub place: String,
    pub message: String,
}

impl Fault {
    pub fn new(place: impl Into<String>, message: impl Into<String>) -> Self {
        Self { place: place.into(), message: message.into() }
    }

    /// The core's error, placed under `parent`.
    pub fn under(parent: &str) -> impl Fn(interlayer_core::ModelError) -> Self {
        move |error| Self::new(format!("{parent}.{}", error.place), error.message)
    }
}
