//! How to read a table, and the limits on its size.

use crate::value::choice::{ColumnKind, CountChoice, NormChoice};

pub(super) const MAX_BYTES: u64 = 1 << 20;
pub(super) const MAX_LINES: usize = 10_000;
pub(super) const MAX_COLUMNS: usize = 1000;
pub(super) const MAX_SERIES: usize = 100;

/// How to read a table.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The column of mesh sizes, where its name is not a usual one.
    pub size_column: Option<String>,
    /// The columns to analyse. All by default.
    pub columns: Vec<String>,
    /// Whether they hold errors or values.
    pub kind: ColumnKind,
    /// The size column counts cells in this many dimensions, so that h = count^(−1/dim).
    pub dim: Option<u8>,
    /// Whether it counts the cells along one side, all of them, or halvings.
    pub count: CountChoice,
    /// The size of the mesh that the errors were measured against.
    pub reference: Option<f64>,
    /// Two mesh sizes. Only the rows between them are fitted.
    pub fit: Option<[f64; 2]>,
    /// The norm of the errors. By default, each column's name tells.
    pub norm: NormChoice,
    /// The formal order of the values. No higher one is then trusted.
    pub order: Option<f64>,
}

impl TableOptions {
    /// The formal orders that may be given.
    pub const ORDERS: std::ops::RangeInclusive<f64> = 0.25..=12.0;

    pub(super) fn is_counted(&self) -> bool {
        self.dim.is_some() || self.count != CountChoice::Auto
    }
}
