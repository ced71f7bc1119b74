//! One table, for CSV, Markdown, HTML, LaTeX and the terminal.

use super::escape;
use crate::error::Result;
use crate::folder::Draft;
use crate::format::{grouped, mesh_size, plus_or_minus, significant};
use crate::value::shown::{Shown, Units};
use interlayer_core::parallel;
use std::io;

/// CSV keeps this many digits, which is about what a solve is good for.
const CSV_DIGITS: usize = 9;
/// A task turns so many rows into text, and the text of so many tasks is held at a time.
const ROWS_PER_TASK: usize = 256;
const TASKS: usize = 32;

#[derive(Debug, Clone)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    Count(usize),
    Size(f64),
    /// A value, and the significant digits that people are shown.
    Number(f64, usize),
    /// A value with its uncertainty, if it has one.
    Measured(f64, Option<f64>),
    Rate(f64),
    /// Three digits and an exponent, for a column of very small numbers. NaN is shown as missing.
    Scientific(f64),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn rate(rate: Option<f64>) -> Self {
        rate.map_or(Self::Empty, Self::Rate)
    }

    pub fn number(value: Option<f64>, digits: usize) -> Self {
        value.map_or(Self::Empty, |value| Self::Number(value, digits))
    }

    /// A value in SI, in a unit.
    pub fn in_unit(self, unit: Shown) -> Self {
        match self {
            Self::Number(value, digits) => Self::Number(unit.of(value), digits),
            Self::Measured(value, uncertainty) => Self::Measured(unit.of(value), uncertainty.map(|bar| unit.of(bar))),
            Self::Size(h) if !unit.is_plain() => Self::Number(unit.of(h), 4),
            Self::Empty | Self::Text(_) | Self::Count(_) | Self::Size(_) | Self::Rate(_) | Self::Scientific(_) => self,
        }
    }

    /// For people.
    pub(super) fn shown(&self) -> String {
        match self {
            Self::Scientific(value) if !value.is_nan() => format!("{value:.2e}"),
            Self::Empty | Self::Scientific(_) => "–".to_owned(),
            Self::Text(text) => text.clone(),
            Self::Count(count) => grouped(*count),
            Self::Size(h) => mesh_size(*h),
            Self::Number(value, digits) => significant(*value, *digits),
            Self::Measured(value, uncertainty) => {
                uncertainty.map_or_else(|| significant(*value, 4), |bar| plus_or_minus(*value, bar))
            }
            Self::Rate(rate) => format!("{rate:.3}"),
        }
    }

    fn stored(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => escape::csv(text),
            Self::Count(count) => count.to_string(),
            Self::Size(h) => h.to_string(),
            Self::Number(value, _) | Self::Measured(value, _) | Self::Rate(value) | Self::Scientific(value) => {
                significant(*value, CSV_DIGITS)
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = impl ToString>, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { columns: columns.into_iter().map(|name| name.to_string()).collect(), rows: rows.into_iter().collect() }
    }

    /// The same for people. A table of several quantities gets a column of their units.
    pub fn in_units(mut self, units: &Units) -> Self {
        let convert = |cell: &mut Cell, unit: Shown| *cell = cell.clone().in_unit(unit);
        let of_row = |row: &[Cell]| if let Cell::Text(name) = &row[0] { units.of(name) } else { Shown::default() };
        if self.columns[0] == "quantity" && self.rows.iter().any(|row| !of_row(row).is_plain()) {
            for row in &mut self.rows {
                let unit = of_row(row);
                let own =
                    row.iter_mut().zip(&self.columns).filter(|(_, name)| !["order", "gci"].contains(&name.as_str()));
                own.for_each(|(cell, _)| convert(cell, unit));
                row.insert(2, Cell::Text(unit.name()));
            }
            self.columns.insert(2, "unit".to_owned());
        }
        for column in 0..self.columns.len() {
            // A place in the study file, as a sweep varies it, stays as it is written.
            let unit = Some(units.of(&self.columns[column])).filter(|_| !self.columns[column].starts_with("model."));
            let Some(unit) = unit.filter(|unit| !unit.is_plain()) else { continue };
            self.rows.iter_mut().for_each(|row| convert(&mut row[column], unit));
            self.columns[column] = unit.title(&self.heading(column));
        }
        self
    }

    /// Some of its columns, in the order given. Those with nothing in them are left out, but for the first two.
    pub fn select(&self, names: &[&str]) -> Self {
        let found = names.iter().filter_map(|name| self.columns.iter().position(|column| column == name));
        let has_entries = |column: usize| self.rows.iter().any(|row| !matches!(row[column], Cell::Empty));
        let kept: Vec<usize> = found.enumerate().filter(|&(n, c)| n < 2 || has_entries(c)).map(|(_, c)| c).collect();
        let rows = self.rows.iter().map(|row| kept.iter().map(|&column| row[column].clone()).collect());
        Self::new(kept.iter().map(|&column| &self.columns[column]), rows)
    }

    /// A column's name for people.
    pub(super) fn heading(&self, column: usize) -> String {
        if self.columns[column] == "h" {
            "H".to_owned()
        } else if self.columns[column].contains('.') {
            self.columns[column].clone()
        } else {
            self.columns[column].replace('_', " ")
        }
    }

    pub(super) fn is_text(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Text(_)))
    }

    pub fn write_csv(&self, draft: &Draft<'_>, name: &str) -> Result<()> {
        draft.stream(name, |file| self.stream_csv(file))
    }

    fn stream_csv(&self, file: &mut dyn io::Write) -> io::Result<()> {
        let text_of = |rows: &[Vec<Cell>]| {
            if rows.iter().any(|row| row.len() != self.columns.len()) {
                return Err(io::Error::other("a row does not have one cell for each column"));
            }
            let mut writer = csv::Writer::from_writer(Vec::new());
            rows.iter().try_for_each(|row| writer.write_record(row.iter().map(Cell::stored)))?;
            writer.into_inner().map_err(csv::IntoInnerError::into_error)
        };
        file.write_all(&text_of(&[self.columns.iter().map(Cell::text).collect()])?)?;
        for rows in self.rows.chunks(TASKS * ROWS_PER_TASK) {
            for text in parallel::map(rows.chunks(ROWS_PER_TASK), text_of) {
                file.write_all(&text?)?;
            }
        }
        Ok(())
    }

    /// The headings and then each row, as shown. Only text goes through `escape`.
    pub(super) fn lines(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let cell = |cell: &Cell| if let Cell::Text(text) = cell { escape(text) } else { cell.shown() };
        let headings = (0..self.columns.len()).map(|column| escape(&self.heading(column))).collect();
        [headings].into_iter().chain(self.rows.iter().map(|row| row.iter().map(cell).collect())).collect()
    }

    pub fn markdown(&self) -> String {
        let mut lines = self.lines(escape::markdown_cell);
        lines.insert(
            1,
            (0..self.columns.len()).map(|c| if self.is_text(c) { "---" } else { "--:" }.to_owned()).collect(),
        );
        lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_table_keeps_its_order_and_a_short_row_is_refused() {
        let count = TASKS * ROWS_PER_TASK + ROWS_PER_TASK + 1;
        let mut table = Table::new(["n", "a,b"], (0..count).map(|n| vec![Cell::Count(n), Cell::Empty]));
        let mut text = Vec::new();
        table.stream_csv(&mut text).unwrap();
        let rows: String = (0..count).map(|n| format!("{n},\n")).collect();
        assert_eq!(String::from_utf8(text).unwrap(), format!("n,\"a,b\"\n{rows}"));
        table.rows[count - 1].pop();
        assert!(table.stream_csv(&mut Vec::new()).is_err());
    }
}
