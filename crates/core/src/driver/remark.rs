//! A statement about a model, and how it writes numbers.

use crate::linalg::V3;

/// A statement about a model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Remark {
    /// A sentence without its capital and its full stop. Layers and interfaces count from 1.
    pub text: String,
    /// Whether it points to a likely mistake. Otherwise it says how the model was understood.
    pub is_warning: bool,
}

impl Remark {
    pub(super) fn warning(text: String) -> Self {
        Self { text, is_warning: true }
    }

    pub(super) fn note(text: String) -> Self {
        Self { text, is_warning: false }
    }
}

/// A point, to a few digits.
pub(super) fn near(x: &V3, dim: usize) -> String {
    format!("({})", x.iter().take(dim).map(|&x| short(x)).collect::<Vec<_>>().join(", "))
}

pub(super) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs());
    if is_plain { format!("{}", rounded + 0.0) } else { format!("{rounded:e}") }
}
