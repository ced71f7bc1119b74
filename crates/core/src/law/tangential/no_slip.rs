use super::TangentialLaw;

/// Any shear, and no slip.
#[derive(Debug, Clone, Copy)]
pub struct NoSlip;

impl TangentialLaw for NoSlip {
    fn bound(&self, _: [f64; 3], _: f64) -> f64 {
        f64::INFINITY
    }

    fn is_linear(&self) -> bool {
        true
    }
}
