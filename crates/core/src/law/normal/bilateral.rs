use super::NormalLaw;

/// The faces stay together, also in tension.
#[derive(Debug, Clone, Copy)]
pub struct Bilateral;

impl NormalLaw for Bilateral {
    fn least_pressure(&self) -> f64 {
        f64::NEG_INFINITY
    }
}
