//! Anyone's table of mesh sizes against errors or values.

use super::sheet::{Located, Row, Sheet, may_be_grouped, number};
use super::text::read_text;
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::value::choice::ColumnKind;
use std::path::Path;

const MAX_BYTES: u64 = 1 << 20;
const MAX_LINES: usize = 10_000;
const MAX_SERIES: usize = 100;

const SIZES: [&str; 11] =
    ["h", "hmax", "meshsize", "size", "dx", "dt", "spacing", "gridspacing", "elementsize", "cellsize", "step"];
const COUNTS: [&str; 8] = ["n", "cells", "ncells", "elements", "nelements", "dofs", "ndofs", "nodes"];
/// Columns that tell several series apart.
const GROUPS: [&str; 8] = ["quantity", "layer", "part", "series", "name", "method", "case", "group"];
/// Columns that are neither errors nor values, by the last word of their name.
const IGNORED: [&str; 8] = ["rate", "order", "eoc", "level", "steps", "iterations", "seconds", "index"];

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
    /// The size of the mesh that the errors were measured against.
    pub reference: Option<f64>,
    /// Two mesh sizes. Only the rows between them are fitted.
    pub fit: Option<[f64; 2]>,
}

pub(crate) struct TableSeries {
    pub name: String,
    pub is_error: bool,
    /// Mesh size and entry, coarsest first.
    pub points: Vec<(f64, f64)>,
}

/// A heading in lower-case words, without a unit in brackets.
fn words(heading: &str) -> Vec<String> {
    let name = heading.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    name.split(|c: char| !c.is_alphanumeric() && !"/^".contains(c))
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn is_among(names: &[&str], heading: &str) -> bool {
    names.contains(&words(heading).concat().as_str())
}

/// The series, and remarks on how the table was read.
pub(crate) fn read_table(path: &Path, options: &TableOptions) -> Result<(Vec<TableSeries>, Vec<String>)> {
    let mut reader = Reader { options, remarks: Vec::new() };
    let series = reader.read(&read_text(path, MAX_BYTES)?);
    Ok((
        series.map_err(|(line, message)| Error::Input(format!("{}:{line}: {message}", path.display())))?,
        reader.remarks,
    ))
}

struct Reader<'a> {
    options: &'a TableOptions,
    remarks: Vec<String>,
}

impl Reader<'_> {
    fn read(&mut self, text: &str) -> Located<Vec<TableSeries>> {
        if text.lines().count() > MAX_LINES {
            return Err((
                MAX_LINES + 1,
                format!("the table is past the limit of {MAX_LINES} lines; give one row per mesh"),
            ));
        }
        let given = self.options.size_column.as_deref();
        let is_size = |cell: &str| {
            given.map_or_else(
                || is_among(&SIZES, cell) || is_among(&COUNTS, cell),
                |name| cell.eq_ignore_ascii_case(name),
            )
        };
        let missing = format!(
            "no header row has a column `{}` beside another; name the mesh size `h`, or give --size-column",
            excerpt(given.unwrap_or("h"))
        );
        let sheet = Sheet::find(text, is_size).ok_or((1, missing))?;
        let size = self.size_column(&sheet.header, is_size)?;
        let headings = &sheet.header.cells;
        let groups: Vec<usize> = (0..headings.len())
            .filter(|&c| c != size && is_among(&GROUPS, &headings[c]) && repeats(&sheet.rows, c))
            .collect();
        let columns = self.data_columns(&sheet, size, &groups)?;
        sheet.check(&[&columns[..], &[size]].concat())?;

        let mut all: Vec<TableSeries> = Vec::new();
        for row in &sheet.rows {
            let h = self.size(row, size, &headings[size])?;
            for &column in &columns {
                let name = [&headings[column]].into_iter().chain(groups.iter().filter_map(|&c| row.cells.get(c)));
                self.add(&mut all, name.cloned().collect::<Vec<_>>().join(" "), h, row, column)?;
            }
        }
        if all.iter().all(|series| series.points.len() < 2) {
            return Err((
                sheet.header.line,
                "no column has entries for two meshes; add rows under this header".to_owned(),
            ));
        }
        all.iter_mut().try_for_each(|series| self.classify(series).map_err(|message| (sheet.header.line, message)))?;
        let rank = |series: &TableSeries| {
            columns
                .iter()
                .position(|&c| series.name == headings[c] || series.name.starts_with(&format!("{} ", headings[c])))
        };
        all.sort_by(|a, b| (rank(a), &a.name).cmp(&(rank(b), &b.name)));
        Ok(all)
    }

    fn size_column(&self, header: &Row, is_size: impl Fn(&str) -> bool) -> Located<usize> {
        let named = |names: &[&str]| {
            (0..header.cells.len())
                .filter(|&c| is_size(&header.cells[c]) && is_among(names, &header.cells[c]))
                .collect::<Vec<_>>()
        };
        let (sizes, counts) = (named(&SIZES), named(&COUNTS));
        let candidates = match (self.options.dim, &self.options.size_column) {
            (_, Some(_)) => (0..header.cells.len()).filter(|&c| is_size(&header.cells[c])).collect(),
            (Some(_), _) => counts.clone(),
            (None, _) => {
                if sizes.is_empty() {
                    counts.clone()
                } else {
                    sizes
                }
            }
        };
        let message = match candidates[..] {
            [column] if self.options.dim.is_none() && counts.contains(&column) => {
                format!(
                    "`{}` is a count, so h depends on the dimension; give --dim 1, 2 or 3",
                    excerpt(&header.cells[column])
                )
            }
            [column] => return Ok(column),
            [] => "--dim is for a column that counts cells, and there is none; leave it out, or give --size-column"
                .to_owned(),
            [a, b, ..] => format!(
                "`{}` or `{}` could be the mesh size; choose with --size-column",
                excerpt(&header.cells[a]),
                excerpt(&header.cells[b])
            ),
        };
        Err((header.line, message))
    }

    fn data_columns(&mut self, sheet: &Sheet, size: usize, groups: &[usize]) -> Located<Vec<usize>> {
        let Row { line, cells: headings } = &sheet.header;
        let find = |name: &String| {
            let column = headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
            column.ok_or_else(|| {
                (
                    *line,
                    format!("there is no column `{}`; choose among: {}", excerpt(name), excerpt(&headings.join(", "))),
                )
            })
        };
        let mut columns: Vec<usize> = self.options.columns.iter().map(find).collect::<Located<_>>()?;
        for (c, heading) in headings
            .iter()
            .enumerate()
            .filter(|(c, _)| self.options.columns.is_empty() && *c != size && !groups.contains(c))
        {
            let ignored = words(heading)
                .last()
                .is_none_or(|word| IGNORED.contains(&word.as_str()) && !heading.to_lowercase().contains("flow"));
            let cells = || sheet.rows.iter().filter_map(|row| row.cells.get(c));
            let textual = !cells().any(|cell| {
                cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,'".contains(c)) || cell.parse::<f64>().is_ok()
            });
            if !(ignored || textual || is_among(&SIZES, heading) || is_among(&COUNTS, heading)) {
                columns.push(c);
            } else if cells().any(|cell| !cell.is_empty()) {
                self.remarks.push(format!(
                    "column {} (`{}`) is left out; --columns includes it",
                    c + 1,
                    excerpt(heading)
                ));
            }
        }
        match columns.iter().find(|&&c| headings[..c].contains(&headings[c])) {
            Some(&c) => Err((*line, format!("two columns are named `{}`; rename one", excerpt(&headings[c])))),
            None => Ok(columns),
        }
    }

    fn size(&self, row: &Row, column: usize, heading: &str) -> Located<f64> {
        let cell = row.cells.get(column).map_or("", String::as_str);
        let fault =
            |problem: &str| Err((row.line, format!("`{}` under `{}` {problem}", excerpt(cell), excerpt(heading))));
        match (number(cell), self.options.dim) {
            (_, Some(_)) if may_be_grouped(cell) => {
                fault("may have a thousands separator; write the count in digits alone")
            }
            (Some(size), dim) if (1e-100..1e100).contains(&size) => {
                Ok(dim.map_or(size, |dim| size.powf(-1.0 / f64::from(dim))))
            }
            _ => fault("is not a positive number; correct it, or start the line with # to skip it"),
        }
    }

    fn add(&mut self, all: &mut Vec<TableSeries>, name: String, h: f64, row: &Row, column: usize) -> Located<()> {
        let Some(cell) = row.cells.get(column).filter(|cell| !cell.is_empty()) else {
            self.remarks.push(format!(
                "line {} has no entry for `{}`, which goes without that mesh",
                row.line,
                excerpt(&name)
            ));
            return Ok(());
        };
        let problem = |problem: &str| (row.line, format!("`{}` under `{}` {problem}", excerpt(cell), excerpt(&name)));
        let value = number(cell).ok_or_else(|| problem("is not a finite number; correct it, or empty the cell"))?;
        match all.iter().position(|series| series.name == name) {
            Some(n) if all[n].points.iter().any(|point| point.0 == h) => {
                return Err(problem("repeats a mesh size; keep one row per mesh"));
            }
            Some(n) => all[n].points.push((h, value)),
            None if all.len() == MAX_SERIES => {
                return Err(problem(&format!("is past the limit of {MAX_SERIES} series; choose some with --columns")));
            }
            None => all.push(TableSeries { name, is_error: false, points: vec![(h, value)] }),
        }
        Ok(())
    }

    /// Sorts a series and decides whether it holds errors.
    fn classify(&mut self, series: &mut TableSeries) -> std::result::Result<(), String> {
        series.points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (name, points) = (series.name.to_lowercase(), &series.points);
        series.is_error = match self.options.kind {
            ColumnKind::Auto if name.contains("error") || words(&name).iter().any(|word| word.starts_with("err")) => {
                true
            }
            ColumnKind::Auto if name.contains("value") => false,
            ColumnKind::Auto => {
                let vanishes =
                    points.iter().all(|point| point.1 > 0.0) && points[points.len() - 1].1 < 0.4 * points[0].1;
                let kind = if vanishes {
                    "errors, because it falls towards zero"
                } else {
                    "values, because it does not fall towards zero"
                };
                self.remarks.push(format!("`{}` is read as {kind}; --kind overrides that", excerpt(&series.name)));
                vanishes
            }
            kind => kind == ColumnKind::Errors,
        };
        match points
            .iter()
            .find(|point| series.is_error && (point.1 < 0.0 || self.options.reference.is_some_and(|h| h >= point.0)))
        {
            Some((h, error)) if *error < 0.0 => Err(format!(
                "`{}` is {error} at h = {h}; give the errors' sizes, or --kind values",
                excerpt(&series.name)
            )),
            Some((h, _)) => {
                Err(format!("the mesh h = {h} is not coarser than --reference; remove its row, or correct the flag"))
            }
            None => Ok(()),
        }
    }
}

/// Whether some entry of a column stands in two rows.
fn repeats(rows: &[Row], column: usize) -> bool {
    rows.iter().map(|row| row.cells.get(column)).collect::<std::collections::HashSet<_>>().len() < rows.len()
}
