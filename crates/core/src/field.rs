//! A value that may vary in space.

use std::{fmt, sync::Arc};

/// A number, or a function of position.
#[derive(Clone)]
pub struct Field(Kind);

#[derive(Clone)]
enum Kind {
    Constant(f64),
    Function(Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync>),
}

impl Field {
    /// A function of `[x, y, z]`. In 2D, y points up and z is zero.
    pub fn function(f: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Function(Arc::new(f)))
    }

    /// The value at a point.
    pub fn at(&self, point: [f64; 3]) -> f64 {
        match &self.0 {
            Kind::Constant(value) => *value,
            Kind::Function(f) => f(point),
        }
    }

    /// The value, unless the field is a function.
    pub fn constant(&self) -> Option<f64> {
        match self.0 {
            Kind::Constant(value) => Some(value),
            Kind::Function(_) => None,
        }
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self(Kind::Constant(value))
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
