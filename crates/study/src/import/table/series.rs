//! From the columns of a table to its series of errors and values.

use super::Reader;
use super::groups::groups;
use super::names::{Role, is_l2, words};
use super::number::{is_blank, number};
use super::options::MAX_SERIES;
use super::sheet::{Located, Row, Sheet};
use super::size::{Scale, SizeColumn};
use crate::format::excerpt;
use crate::value::choice::{ColumnKind, NormChoice};

pub(crate) struct TableSeries {
    pub name: String,
    pub is_error: bool,
    /// Whether it is an L² norm of the solution itself, or one like it.
    pub is_l2: bool,
    /// Mesh size and entry, coarsest first.
    pub points: Vec<(f64, f64)>,
}

impl Reader<'_> {
    pub fn read(&mut self, sheet: &Sheet) -> Located<Vec<TableSeries>> {
        let (size, at_header) =
            (SizeColumn::find(sheet, self.options, &mut self.remarks)?, |why| (sheet.header.line, why));
        sheet.check(&[])?;
        let sizes: Vec<f64> = sheet.rows.iter().map(|row| size.size_in(row)).collect::<Located<_>>()?;
        let mut groups = groups(sheet, &sizes, &mut self.remarks)?;
        groups.retain(|(column, _)| *column != size.number);
        let columns = self.data_columns(sheet, |c| c != size.number && groups.iter().all(|group| group.0 != c))?;
        sheet.check(&[&columns[..], &[size.number]].concat())?;

        let mut all: Vec<TableSeries> = Vec::new();
        for column in columns {
            let first = all.len();
            for (n, row) in sheet.rows.iter().enumerate() {
                let name =
                    groups.iter().fold(sheet.header.cells[column].clone(), |name, (_, labels)| name + " " + &labels[n]);
                self.add(&mut all, name, sizes[n], row, column)?;
            }
            all[first..].sort_by(|a, b| a.name.cmp(&b.name));
        }
        if all.iter().all(|series| series.points.len() < 2) {
            return Err(at_header("no column has entries for two meshes; add rows under this header".to_owned()));
        }
        all.iter_mut().try_for_each(|series| self.classify(series).map_err(at_header))?;
        self.question(&all, &size).map_err(at_header).map(|()| all)
    }

    fn data_columns(&mut self, sheet: &Sheet, is_free: impl Fn(usize) -> bool) -> Located<Vec<usize>> {
        let Row { line, cells: headings, .. } = &sheet.header;
        let find = |name: &String| {
            let message =
                format!("there is no column `{}`; choose among: {}", excerpt(name), excerpt(&headings.join(", ")));
            headings.iter().position(|heading| heading.eq_ignore_ascii_case(name)).ok_or((*line, message))
        };
        let mut columns: Vec<usize> = self.options.columns.iter().map(find).collect::<Located<_>>()?;
        for c in (0..headings.len()).filter(|&c| self.options.columns.is_empty() && is_free(c)) {
            let cells = || sheet.rows.iter().map(|row| row.cell(c)).filter(|cell| !is_blank(cell));
            let is_numeric =
                |cell: &str| cell.starts_with(|c| "0123456789+-.,'".contains(c)) || cell.parse::<f64>().is_ok();
            if matches!(Role::of(&headings[c]), Role::Data | Role::Group) && cells().any(is_numeric) {
                columns.push(c);
            } else if cells().next().is_some() {
                self.remarks.push(match is_blank(&headings[c]) {
                    true => format!("column {} has no heading of its own, and is left out", c + 1),
                    false => {
                        format!("column {} (`{}`) is left out; --columns includes it", c + 1, excerpt(&headings[c]))
                    }
                });
            }
        }
        match columns.iter().find(|&&c| headings[..c].contains(&headings[c])) {
            Some(&c) => Err((*line, format!("two columns are named `{}`; rename one", excerpt(&headings[c])))),
            None => Ok(columns),
        }
    }

    fn add(&mut self, all: &mut Vec<TableSeries>, name: String, h: f64, row: &Row, column: usize) -> Located<()> {
        let (cell, shown) = (row.cell(column), excerpt(&name));
        if is_blank(cell) {
            self.remarks.push(format!("line {} has no entry for `{shown}`, which goes without that mesh", row.line));
            return Ok(());
        }
        let problem = |problem: &str| Err((row.line, format!("`{}` under `{shown}` {problem}", excerpt(cell))));
        let Some(value) = number(cell) else { return problem("is not a finite number; correct it, or empty the cell") };
        match all.iter().position(|series| series.name == name) {
            Some(n) if all[n].points.iter().any(|point| point.0 == h) => {
                return problem("repeats a mesh size; keep one row per mesh");
            }
            Some(n) => all[n].points.push((h, value)),
            None if all.len() == MAX_SERIES => {
                return problem(&format!("is past the limit of {MAX_SERIES} series; give --columns"));
            }
            None => all.push(TableSeries { name, is_error: false, is_l2: false, points: vec![(h, value)] }),
        }
        Ok(())
    }

    /// Sorts a series and decides whether it holds errors.
    fn classify(&mut self, series: &mut TableSeries) -> Result<(), String> {
        series.points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (name, shown, points) = (series.name.to_lowercase(), excerpt(&series.name), &series.points);
        series.is_l2 = self.options.norm == NormChoice::L2 || self.options.norm == NormChoice::Auto && is_l2(&name);
        let is_named_error = name.contains("error") || words(&name).iter().any(|word| word.starts_with("err"));
        series.is_error = match self.options.kind {
            ColumnKind::Auto if is_named_error || name.contains("value") => is_named_error,
            ColumnKind::Auto => {
                let vanishes =
                    points.iter().all(|point| point.1 > 0.0) && points[points.len() - 1].1 < 0.4 * points[0].1;
                let kind = if vanishes { "errors, because it falls" } else { "values, because it does not fall" };
                self.remarks.push(format!("`{shown}` is read as {kind} towards zero; --kind overrides that"));
                vanishes
            }
            kind => kind == ColumnKind::Errors,
        };
        let is_wrong = |point: &&(f64, f64)| point.1 < 0.0 || self.options.reference.is_some_and(|h| h >= point.0);
        match points.iter().filter(|_| series.is_error).find(is_wrong) {
            Some((h, error @ ..0.0)) => {
                Err(format!("`{shown}` is {error} at h = {h}; give the errors' sizes, or --kind values"))
            }
            Some((h, _)) => {
                Err(format!("the mesh h = {h} is not coarser than --reference; remove its row, or correct the flag"))
            }
            None => Ok(()),
        }
    }

    /// Sizes that grow as all errors fall may be levels or counts. If they are whole and not named as sizes, they are taken to be.
    fn question(&mut self, all: &[TableSeries], size: &SizeColumn) -> Result<(), String> {
        let mut steps =
            all.iter().filter(|series| series.is_error).flat_map(|series| series.points.windows(2)).peekable();
        if size.scale != Scale::Size || steps.peek().is_none() || !steps.all(|pair| pair[0].1 < pair[1].1) {
            return Ok(());
        }
        let doubt = format!(
            "the errors fall as `{}` grows, so it may be a level or a count, not a size; --count says which",
            size.heading
        );
        let is_whole = all.iter().flat_map(|series| &series.points).all(|point| point.0.fract() == 0.0);
        if is_whole && Role::of(&size.heading) != Role::Size {
            return Err(doubt + ", and if it is a size, name it `h`");
        }
        self.remarks.push(doubt);
        Ok(())
    }
}
