//! The laws that hold between neighbouring layers.

use super::{Field, ModelError};

/// How two layers act on each other.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Interface {
    /// No penetration, free lift-off, and a shear traction of at most this bound, open or closed.
    Tresca(Field),
}

impl Interface {
    /// Contact with Tresca friction, |λ_T| ≤ `bound`.
    pub fn tresca(bound: impl Into<Field>) -> Self {
        Self::Tresca(bound.into())
    }

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        match self {
            Self::Tresca(bound) => bound.constant().map_or(Ok(()), |g| Self::check_bound("tresca", g)),
        }
    }

    pub(crate) fn check_bound(place: &str, value: f64) -> Result<(), ModelError> {
        if value >= 0.0 && value.is_finite() {
            return Ok(());
        }
        Err(ModelError::new(place, format!("{value:?} is out of range; give a finite number, 0 or more")))
    }
}
