//! How accurately conjugate gradients solve each Newton system. The constants are empirical.
//!
//! They judge their error by their last gains, which hides a few slow modes, such as the bending of a lifted plate. The
//! Newton steps reveal those: with the same springs, each should be far shorter than the last.

use super::system::Accuracy;

/// The error that may be left, as a fraction of the step: at first, and then at least and at most.
const FIRST_FORCING: f64 = 0.06;
const FORCING: [f64; 2] = [0.03, 0.1];
/// A linear problem gains nothing from starting conjugate gradients anew, until rounding asks for that.
const LINEAR: f64 = 1e-5;
/// Between those it is this times the ratio of the last two steps, so a step is no more exact than the next one needs.
const OF_RATIO: f64 = 0.5;
/// A step with the same springs that is more than this fraction of the last makes the solves stricter.
const STAGNANT: f64 = 0.6;
/// The factor on the error that is allowed then falls by this, down to the least.
const STRICTER: f64 = 0.1;
const STRICTEST: f64 = 1e-3;

pub(super) struct Forcing {
    relative: f64,
    factor: f64,
    last_length: f64,
}

impl Forcing {
    pub const FIRST: Self = Self { relative: FIRST_FORCING, factor: 1.0, last_length: f64::INFINITY };

    /// An error of a `negligible` energy is allowed however short the step is.
    ///
    /// Moved supports start with all the strain in the cells beside them, which can far exceed the solution's.
    pub fn accuracy(&self, negligible: f64, starts_strained: bool, is_linear: bool) -> Accuracy {
        let relative = match (is_linear, starts_strained) {
            (true, _) => LINEAR,
            (false, true) => FORCING[0].powi(2),
            (false, false) => self.relative,
        };
        Accuracy { relative: relative * self.factor, negligible: negligible * self.factor.powi(2) }
    }

    pub fn record(&mut self, length: f64, has_new_springs: bool) {
        if !has_new_springs && length > STAGNANT * self.last_length {
            self.factor = STRICTEST.max(STRICTER * self.factor);
        }
        if self.last_length.is_finite() {
            self.relative = (OF_RATIO * length / self.last_length).clamp(FORCING[0], FORCING[1]);
        }
        self.last_length = length;
    }
}
