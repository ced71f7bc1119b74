//! What is wrong with a model, and where.

/// An invalid value, with its place in the model and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{place}: {message}")]
#[non_exhaustive]
pub struct ModelError {
    /// The dotted path of the value, such as `layers.2.thickness`. Lists count from 1.
    pub place: String,
    /// The value and the remedy.
    pub message: String,
}

impl ModelError {
    pub(crate) fn new(place: impl Into<String>, message: impl Into<String>) -> Self {
        Self { place: place.into(), message: message.into() }
    }

    pub(crate) fn within(self, parent: &str) -> Self {
        Self { place: format!("{parent}.{}", self.place), ..self }
    }
}

/// An error, unless a condition `holds`.
pub(crate) fn require(holds: bool, place: impl Into<String>, message: impl Into<String>) -> Result<(), ModelError> {
    if holds { Ok(()) } else { Err(ModelError::new(place, message)) }
}

/// Magnitudes beyond this would overflow once squared and summed into an energy.
const LARGEST: f64 = 1e50;

pub(crate) fn finite(place: &str, value: f64) -> Result<(), ModelError> {
    let error = || ModelError::new(place, format!("{value:?} is out of range; give a number between -1e50 and 1e50"));
    if value.abs() <= LARGEST { Ok(()) } else { Err(error()) }
}

pub(crate) fn positive(place: &str, value: f64) -> Result<(), ModelError> {
    let message = format!("{value:?} is out of range; give a positive number, between 1e-50 and 1e50");
    require((1.0 / LARGEST..=LARGEST).contains(&value), place, message)
}
