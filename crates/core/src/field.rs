//! A value that may vary in space.

use std::{fmt, sync::Arc};

/// A number, or a function of position.
#[derive(Clone)]
pub struct Field {
    function: Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync>,
    constant: Option<f64>,
}

impl Field {
    /// A function of `[x, y, z]`. In 2D, y points up and z is zero.
    pub fn function(f: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(f), constant: None }
    }

    /// The value at a point.
    pub fn at(&self, point: [f64; 3]) -> f64 {
        self.constant.unwrap_or_else(|| (self.function)(point))
    }

    /// The value, unless the field is a function.
    pub fn constant(&self) -> Option<f64> {
        self.constant
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self { constant: Some(value), ..Self::function(move |_| value) }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constant() {
            Some(value) => value.fmt(f),
            None => f.write_str("<function>"),
        }
    }
}
