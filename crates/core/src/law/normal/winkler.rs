use super::NormalLaw;

/// Normal compliance: a pressure in proportion to the penetration, down to the least that another law allows.
#[derive(Debug, Clone, Copy)]
pub struct Winkler {
    modulus: f64,
    least_pressure: f64,
}

impl Winkler {
    /// A bed that lets go if `limit` is [`super::Unilateral`], and pulls too if it is [`super::Bilateral`].
    pub fn new(modulus: f64, limit: impl NormalLaw) -> Self {
        Self { modulus, least_pressure: limit.least_pressure() }
    }
}

impl NormalLaw for Winkler {
    fn least_pressure(&self) -> f64 {
        self.least_pressure
    }

    fn stiffness(&self) -> Option<f64> {
        Some(self.modulus)
    }
}
