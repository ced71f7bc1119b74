//! The column that tells the meshes apart, and the mesh size that follows from it.

use super::TableOptions;
use super::names::{Role, words};
use super::number::{may_be_grouped, number};
use super::sheet::{Located, Row, Sheet};
use crate::format::excerpt;
use crate::value::choice::CountChoice;

/// A first mesh with more cells than this along a side is not likely.
const MOST_PER_SIDE: f64 = 256.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Size,
    /// h = count^(−1/dim).
    Count(u8),
    /// h = 2^(−level).
    Level,
}

pub(super) struct SizeColumn {
    pub number: usize,
    pub heading: String,
    pub scale: Scale,
}

impl SizeColumn {
    pub fn find(sheet: &Sheet, options: &TableOptions, remarks: &mut Vec<String>) -> Located<Self> {
        let at_header = |message: String| (sheet.header.line, message);
        let number = choose(sheet, options, remarks).map_err(at_header)?;
        let heading = excerpt(&sheet.header.cells[number]);
        let scale = scale(&heading, &entries(sheet, number), options, remarks).map_err(at_header)?;
        Ok(Self { number, heading, scale })
    }

    pub fn size_in(&self, row: &Row) -> Located<f64> {
        let cell = row.cell(self.number);
        let fault = |problem: &str| Err((row.line, format!("`{}` under `{}` {problem}", excerpt(cell), self.heading)));
        let size = number(cell).map(|entry| match self.scale {
            Scale::Size => entry,
            Scale::Count(dim) => entry.abs().powf(-1.0 / f64::from(dim)).copysign(entry),
            Scale::Level => (-entry).exp2(),
        });
        match size.filter(|size| (1e-100..1e100).contains(size)) {
            _ if self.scale != Scale::Size && may_be_grouped(cell) => {
                fault("may have a thousands separator; write digits alone")
            }
            Some(size) => Ok(size),
            None => fault("is not a positive number; correct it, or start the line with # to skip it"),
        }
    }
}

/// The numbers of a column that are not in doubt, ascending and each once.
fn entries(sheet: &Sheet, column: usize) -> Vec<f64> {
    let cells = sheet.rows.iter().map(|row| row.cell(column));
    let mut entries: Vec<f64> = cells.filter(|cell| !may_be_grouped(cell)).filter_map(number).collect();
    entries.sort_by(f64::total_cmp);
    entries.dedup();
    entries
}

fn choose(sheet: &Sheet, options: &TableOptions, remarks: &mut Vec<String>) -> Result<usize, String> {
    let headings = &sheet.header.cells;
    let with = |role: Role| (0..headings.len()).filter(|&c| Role::of(&headings[c]) == role).collect::<Vec<_>>();
    let mut counts = [with(Role::PerSide), with(Role::Cells), with(Role::Unknowns)].concat();
    // A column that starts at 0 only numbers the meshes.
    if counts.len() > 1 {
        counts.retain(|&c| entries(sheet, c).first() != Some(&0.0));
    }

    let candidates = match &options.size_column {
        Some(name) => (0..headings.len()).filter(|&c| headings[c].eq_ignore_ascii_case(name)).collect(),
        None if options.count == CountChoice::Levels && !with(Role::Level).is_empty() => with(Role::Level),
        None if options.is_counted() || with(Role::Size).is_empty() => counts,
        None => with(Role::Size),
    };
    match candidates[..] {
        [column] => Ok(column),
        [] => Err("--dim and --count need a column of counts; leave them out, or give --size-column".to_owned()),
        [a, b, ..] => {
            let [first, second] = [a, b].map(|c| excerpt(&headings[c]));
            if Role::of(&first) == Role::of(&second) {
                return Err(format!("`{first}` or `{second}` could be the mesh size; choose with --size-column"));
            }
            remarks.push(format!("the mesh size is from `{first}`, not `{second}`; --size-column overrides that"));
            Ok(a)
        }
    }
}

fn scale(heading: &str, counts: &[f64], options: &TableOptions, remarks: &mut Vec<String>) -> Result<Scale, String> {
    let role = Role::of(heading);
    let dim = match (options.count, options.dim) {
        (CountChoice::Levels, _) => return Ok(Scale::Level),
        (CountChoice::PerSide, _) => return Ok(Scale::Count(1)),
        (CountChoice::Auto, _) if role == Role::PerSide => return Ok(Scale::Count(1)),
        (CountChoice::Auto, _) if role == Role::Level && counts.iter().all(|level| level.fract() == 0.0) => {
            return Err(format!("`{heading}` is a level, not a size; if each halves the mesh, give --count levels"));
        }
        (CountChoice::Auto, None) if !matches!(role, Role::Cells | Role::Unknowns) => return Ok(Scale::Size),
        (CountChoice::Auto, Some(dim)) if dim > 1 && role != Role::Unknowns => dim,
        (_, Some(dim)) => return Ok(Scale::Count(dim)),
        (_, None) => {
            let remedy = "give --count per-side if it counts the cells along one side, and else --dim 1, 2 or 3";
            return Err(format!("`{heading}` is a count; {remedy}"));
        }
    };
    // Halving a mesh doubles the cells along a side, and multiplies those in all by 4 or 8.
    let ratios = || counts.windows(2).map(|pair| pair[1] / pair[0]);
    let is_power = |count: &f64| count.powf(1.0 / f64::from(dim)).round().powi(dim.into()) == *count;
    let is_large = counts.first().is_none_or(|&least| least > MOST_PER_SIDE);
    if is_large || ratios().all(|ratio| ratio > 2.5) || counts.iter().all(is_power) {
        return Ok(Scale::Count(dim));
    }
    if words(heading) == ["n"] && ratios().all(|ratio| ratio == 2.0) {
        remarks.push(format!(
            "`{heading}` doubles, so it is read as the cells along one side; --count total overrides that"
        ));
        return Ok(Scale::Count(1));
    }
    Err(format!("`{heading}` could count the cells along one side, or all; give --count per-side or --count total"))
}
