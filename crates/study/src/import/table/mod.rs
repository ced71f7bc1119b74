//! Anyone's table of mesh sizes against errors or values.

mod arrays;
mod layout;
mod markup;
mod names;
mod options;
mod printed;
mod sheet;
mod size;
mod spaced;
mod workbook;

pub(crate) use arrays::series_of;
pub use options::TableOptions;

use super::text::{Decoded, read_bytes};
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::value::choice::{ColumnKind, NormChoice};
use layout::Finder;
use names::{Role, is_l2, words};
use options::{MAX_BYTES, MAX_LINES, MAX_SERIES};
use sheet::{Located, Row, Sheet, is_blank, number};
use size::SizeColumn;
use std::path::Path;

pub(crate) struct TableSeries {
    pub name: String,
    pub is_error: bool,
    /// Whether it is an L² norm of the solution itself, or one like it.
    pub is_l2: bool,
    /// Mesh size and entry, coarsest first.
    pub points: Vec<(f64, f64)>,
}

/// The series, and remarks on how the table was read.
pub(crate) fn read_table(path: &Path, options: &TableOptions) -> Result<(Vec<TableSeries>, Vec<String>)> {
    let bytes = read_bytes(path, MAX_BYTES)?;
    let mut remarks = Vec::new();
    let mut finder = Finder { options, remarks: &mut remarks };
    let sheet = if workbook::is_workbook(&bytes) {
        finder.in_workbook(workbook::sheets(&bytes).map_err(|why| Error::Input(format!("{}: {why}", path.display())))?)
    } else {
        let Decoded { text, guess } = Decoded::of(path, &bytes)?;
        finder.remarks.extend(guess);
        match text.lines().count() {
            ..=MAX_LINES => finder.in_text(&text),
            _ => {
                Err((MAX_LINES + 1, format!("the table is past the limit of {MAX_LINES} lines; give one row per mesh")))
            }
        }
    };
    let mut reader = Reader { options, remarks };
    let series = sheet.and_then(|sheet| reader.read(&sheet));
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
    fn read(&mut self, sheet: &Sheet) -> Located<Vec<TableSeries>> {
        let size = SizeColumn::find(sheet, self.options, &mut self.remarks)?;
        let headings = &sheet.header.cells;
        let groups: Vec<usize> = (0..headings.len())
            .filter(|&c| c != size.number && Role::of(&headings[c]) == Role::Group && repeats(&sheet.rows, c))
            .collect();
        let columns = self.data_columns(sheet, size.number, &groups)?;
        sheet.check(&[&columns[..], &[size.number]].concat())?;

        let mut all: Vec<TableSeries> = Vec::new();
        for row in &sheet.rows {
            let h = size.size_in(row)?;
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
            let cells = || sheet.rows.iter().filter_map(|row| row.cells.get(c));
            let textual = !cells().any(|cell| {
                cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,'".contains(c)) || cell.parse::<f64>().is_ok()
            });
            if matches!(Role::of(heading), Role::Data | Role::Group) && !textual {
                columns.push(c);
            } else if heading.is_empty() && cells().any(|cell| !cell.is_empty()) {
                self.remarks.push(format!("column {} has no heading of its own, and is left out", c + 1));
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

    fn add(&mut self, all: &mut Vec<TableSeries>, name: String, h: f64, row: &Row, column: usize) -> Located<()> {
        let Some(cell) = row.cells.get(column).filter(|cell| !is_blank(cell)) else {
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
            None => all.push(TableSeries { name, is_error: false, is_l2: false, points: vec![(h, value)] }),
        }
        Ok(())
    }

    /// Sorts a series and decides whether it holds errors.
    fn classify(&mut self, series: &mut TableSeries) -> std::result::Result<(), String> {
        series.points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (name, points) = (series.name.to_lowercase(), &series.points);
        series.is_l2 = self.options.norm == NormChoice::L2 || self.options.norm == NormChoice::Auto && is_l2(&name);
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
            ColumnKind::Errors => true,
            ColumnKind::Values => false,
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
