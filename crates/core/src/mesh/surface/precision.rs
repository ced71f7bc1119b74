//! How far the coordinates of a mesh may be off.

use crate::linalg::V3;

/// A distance below this share of the coordinates is rounding, even in single precision.
pub(crate) const ROUNDING: f64 = 2e-7;

/// By a distance, as with a fixed number of decimals, or by a share of themselves, as with a fixed number of digits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Precision {
    pub absolute: f64,
    pub relative: f64,
}

impl Precision {
    pub fn at(&self, x: &V3) -> f64 {
        self.absolute.max(self.relative * x.amax())
    }

    /// In a mesh whose coordinates reach so far: what it is at best, and what a mesher's own tolerance may make of it.
    pub fn tight_and_loose(self, reach: f64) -> [Self; 2] {
        let at_least = |absolute: f64, relative: f64| Self {
            absolute: self.absolute.max(absolute * reach),
            relative: self.relative.max(relative),
        };
        [at_least(1e-12, 0.0), at_least(1e-9, ROUNDING)]
    }
}
