use super::TangentialLaw;
use crate::field::Field;
use std::sync::Arc;

/// Coulomb's friction, with the bound c + μ p. With a cohesion c, that is the Mohr–Coulomb criterion.
#[derive(Debug, Clone)]
pub struct Coulomb {
    coefficient: Field,
    cohesion: f64,
}

impl Coulomb {
    /// μ may vary in space. The cohesion acts whether the contact is open or closed.
    pub fn new(coefficient: impl Into<Field>, cohesion: f64) -> Self {
        Self { coefficient: coefficient.into(), cohesion }
    }
}

impl TangentialLaw for Coulomb {
    fn bound(&self, x: [f64; 3], pressure: f64) -> f64 {
        self.cohesion + self.coefficient.at(x) * pressure
    }

    fn bound_derivative(&self, x: [f64; 3], _: f64) -> Option<f64> {
        Some(self.coefficient.at(x))
    }

    fn parameters(&self) -> Vec<(&'static str, Field)> {
        vec![("coulomb", self.coefficient.clone()), ("cohesion", self.cohesion.into())]
    }

    fn at_time(&self, time: f64) -> Option<Arc<dyn TangentialLaw>> {
        Some(Arc::new(Self::new(self.coefficient.at_time(time), self.cohesion)))
    }
}
