//! The errors that a study measures. Their names appear in its output files.

pub(crate) const ENERGY_ERROR: &str = "energy_error";
pub(crate) const TOTAL: &str = "total";

pub(crate) struct ErrorKind {
    pub name: &'static str,
    pub title: &'static str,
    /// How the reference's own error adds to it; see [`super::Reference`].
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
