use super::TangentialLaw;

/// No shear.
#[derive(Debug, Clone, Copy)]
pub struct Frictionless;

impl TangentialLaw for Frictionless {
    fn bound(&self, _: [f64; 3], _: f64) -> f64 {
        0.0
    }

    fn is_linear(&self) -> bool {
        true
    }
}
