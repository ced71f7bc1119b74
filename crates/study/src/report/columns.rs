//! A table as typed columns, for another program's data frames.

use super::{Cell, Table};
use polars::prelude::DataFrame;

/// One column of a table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name in the data file.
    pub name: String,
    /// Its entries.
    pub entries: Entries,
}

/// The entries of a column. An empty cell is `None`.
#[derive(Debug, Clone, PartialEq)]
pub enum Entries {
    /// Real numbers, in SI if the study had units.
    Numbers(Vec<Option<f64>>),
    /// Whole numbers.
    Counts(Vec<Option<u64>>),
    /// Text.
    Texts(Vec<Option<String>>),
}

/// These hold text even where they are empty.
const TEXTS: [&str; 3] = ["name", "verdict", "cause"];

impl Table {
    pub fn by_column(&self) -> Vec<Column> {
        let column = |(n, name): (usize, &String)| {
            let cells = || self.rows.iter().map(|row| &row[n]);
            let entries = if self.is_text(n) || TEXTS.contains(&name.as_str()) {
                Entries::Texts(cells().map(|cell| (!matches!(cell, Cell::Empty)).then(|| cell.shown())).collect())
            } else if cells().any(|cell| matches!(cell, Cell::Count(_))) {
                Entries::Counts(cells().map(|cell| number(cell).map(|count| count as u64)).collect())
            } else {
                Entries::Numbers(cells().map(number).collect())
            };
            Column { name: name.clone(), entries }
        };
        self.columns.iter().enumerate().map(column).collect()
    }
}

fn number(cell: &Cell) -> Option<f64> {
    match *cell {
        Cell::Empty | Cell::Text(_) => None,
        Cell::Count(count) => Some(count as f64),
        Cell::Size(value)
        | Cell::Number(value, _)
        | Cell::Measured(value, _)
        | Cell::Rate(value)
        | Cell::Scientific(value) => Some(value),
    }
}

/// The table of results has columns of these three types only.
pub(super) fn of_frame(frame: &DataFrame) -> Option<Vec<Column>> {
    let column = |column: &polars::prelude::Column| {
        let entries = match (column.f64(), column.u64()) {
            (Ok(numbers), _) => Entries::Numbers(numbers.iter().collect()),
            (_, Ok(counts)) => Entries::Counts(counts.iter().collect()),
            _ => Entries::Texts(column.str().ok()?.iter().map(|text| text.map(str::to_owned)).collect()),
        };
        Some(Column { name: column.name().to_string(), entries })
    };
    frame.columns().iter().map(column).collect()
}
