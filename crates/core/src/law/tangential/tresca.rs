use super::TangentialLaw;
use crate::field::Field;
use std::sync::Arc;

/// Tresca's friction: a given bound, which acts whether the contact is open or closed.
#[derive(Debug, Clone)]
pub struct Tresca(pub Field);

impl TangentialLaw for Tresca {
    fn bound(&self, x: [f64; 3], _: f64) -> f64 {
        self.0.at(x)
    }

    fn parameters(&self) -> Vec<(&'static str, Field)> {
        vec![("tresca", self.0.clone())]
    }

    fn at_time(&self, time: f64) -> Option<Arc<dyn TangentialLaw>> {
        Some(Arc::new(Self(self.0.at_time(time))))
    }
}
