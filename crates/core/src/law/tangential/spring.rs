use super::TangentialLaw;
use crate::field::Field;

/// A shear in proportion to the slip, up to the bound of another law.
#[derive(Debug, Clone)]
pub struct Spring<L> {
    stiffness: f64,
    limit: L,
}

impl<L: TangentialLaw> Spring<L> {
    /// With [`super::NoSlip`] as its `limit`, the spring never yields.
    pub fn new(stiffness: f64, limit: L) -> Self {
        Self { stiffness, limit }
    }
}

impl<L: TangentialLaw> TangentialLaw for Spring<L> {
    fn bound(&self, x: [f64; 3], pressure: f64) -> f64 {
        self.limit.bound(x, pressure)
    }

    fn bound_derivative(&self, x: [f64; 3], pressure: f64) -> Option<f64> {
        self.limit.bound_derivative(x, pressure)
    }

    fn stiffness(&self) -> Option<f64> {
        Some(self.limit.stiffness().map_or(self.stiffness, |own| 1.0 / (1.0 / own + 1.0 / self.stiffness)))
    }

    fn is_linear(&self) -> bool {
        self.limit.is_linear()
    }

    fn parameters(&self) -> Vec<(&'static str, Field)> {
        self.limit.parameters()
    }
}
