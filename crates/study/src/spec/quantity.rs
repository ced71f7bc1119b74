//! What a study measures. The names appear in its output files, and under `expect`.

use interlayer_core::{ContactQuantities, Model, Sample};

pub(crate) const ENERGY_ERROR: &str = "energy_error";
pub(crate) const TOTAL: &str = "total";
pub(crate) const FOUNDATION: &str = "foundation";
pub(crate) const H1_NORM: &str = "h1_norm";

pub(crate) struct ErrorKind {
    pub name: &'static str,
    pub title: &'static str,
    /// How the reference's own error adds to it.
    pub power: f64,
}

/// Those of the displacement, by layer, then those of the multiplier, by interface.
pub(crate) const ERRORS: [ErrorKind; 6] = [
    ErrorKind { name: ENERGY_ERROR, title: "u, energy", power: 2.0 },
    ErrorKind { name: "v_error", title: "u, V", power: 2.0 },
    ErrorKind { name: "h1_error", title: "u, H¹", power: 2.0 },
    ErrorKind { name: "l2_error", title: "u, L²", power: 1.0 },
    ErrorKind { name: "multiplier_dual_error", title: "λ, H^(−1/2)", power: 2.0 },
    ErrorKind { name: "multiplier_l2_error", title: "λ, L²", power: 2.0 },
];

/// Reads one number from a sample, given the upright axis.
type Reading = fn(&Sample, usize) -> f64;

/// What is followed over the meshes at each probe. Horizontal is along x.
pub(crate) const PROBED: [(&str, Reading); 6] = [
    ("strain_horizontal", |sample, _| sample.strain[0]),
    ("strain_vertical", |sample, up| sample.strain[up]),
    ("stress_horizontal", |sample, _| sample.stress[0]),
    ("stress_vertical", |sample, up| sample.stress[up]),
    ("displacement_horizontal", |sample, _| sample.displacement[0]),
    ("displacement_vertical", |sample, up| sample.displacement[up]),
];

type ContactReading = fn(&ContactQuantities) -> f64;

/// What is followed over the meshes on each interface and the foundation.
pub(crate) const CONTACT_QUANTITIES: [(&str, ContactReading); 5] = [
    ("contact_area", |contact| contact.contact_area),
    ("stick_area", |contact| contact.stick_area),
    ("peak_pressure", |contact| contact.peak_pressure),
    ("normal_force", |contact| contact.normal_force),
    ("shear_force", |contact| contact.shear_force),
];

/// An interface's number, or the word for the foundation.
pub(crate) fn contact_part(model: &Model, contact: usize) -> String {
    if contact < model.interfaces().len() { (contact + 1).to_string() } else { FOUNDATION.to_owned() }
}
