use super::NormalLaw;

/// Signorini's condition: no penetration, and no tension.
#[derive(Debug, Clone, Copy)]
pub struct Unilateral;

impl NormalLaw for Unilateral {
    fn least_pressure(&self) -> f64 {
        0.0
    }
}
