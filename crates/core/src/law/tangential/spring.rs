use super::TangentialLaw;
use crate::field::Field;
use std::sync::Arc;

/// A shear in proportion to the slip, up to the bound of another law.
#[derive(Debug, Clone)]
pub struct Spring<L: ?Sized> {
    stiffness: f64,
    limit: Arc<L>,
}

impl<L: TangentialLaw> Spring<L> {
    /// With [`super::NoSlip`] as its `limit`, the spring never yields.
    pub fn new(stiffness: f64, limit: L) -> Self {
        Self { stiffness, limit: Arc::new(limit) }
    }
}

impl<L: TangentialLaw + ?Sized> TangentialLaw for Spring<L> {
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

    fn at_time(&self, time: f64) -> Option<Arc<dyn TangentialLaw>> {
        Some(Arc::new(Spring { stiffness: self.stiffness, limit: self.limit.at_time(time)? }))
    }
}
