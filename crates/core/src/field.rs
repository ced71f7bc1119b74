//! A value that may vary in space and in time.

use std::{fmt, sync::Arc};

/// A number, or a function of position, of time or of both. It is read at one time, which is 0 at first.
#[derive(Clone)]
pub struct Field {
    function: Arc<dyn Fn([f64; 3], f64) -> f64 + Send + Sync>,
    /// Its value at that time, if that is the same everywhere.
    uniform: Option<f64>,
    /// None unless it varies in time.
    time: Option<f64>,
}

impl Field {
    /// A function of `[x, y, z]`. In 2D, y points up and z is zero.
    pub fn function(f: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(move |point, _| f(point)), uniform: None, time: None }
    }

    /// A function of time alone.
    pub fn of_time(f: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { uniform: Some(f(0.0)), ..Self::of_place_and_time(move |_, time| f(time)) }
    }

    /// A function of `[x, y, z]` and of time.
    pub fn of_place_and_time(f: impl Fn([f64; 3], f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(f), uniform: None, time: Some(0.0) }
    }

    /// The value at a point.
    pub fn at(&self, point: [f64; 3]) -> f64 {
        self.uniform.unwrap_or_else(|| (self.function)(point, self.time.unwrap_or(0.0)))
    }

    /// The same field, to be read at another time.
    #[must_use]
    pub fn at_time(&self, time: f64) -> Self {
        let uniform = self.uniform.map(|_| (self.function)([0.0; 3], time));
        Self { function: self.function.clone(), uniform, time: self.time.map(|_| time) }
    }

    /// The value, unless the field is a function.
    pub fn constant(&self) -> Option<f64> {
        self.uniform.filter(|_| !self.varies_in_time())
    }

    /// Whether it is a function of time.
    pub fn varies_in_time(&self) -> bool {
        self.time.is_some()
    }

    pub(crate) fn varies_in_space(&self) -> bool {
        self.uniform.is_none()
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self { uniform: Some(value), ..Self::function(move |_| value) }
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
