//! The column that tells the meshes apart, and the mesh size that follows from it.

use super::TableOptions;
use super::names::{Role, words};
use super::sheet::{Located, Row, Sheet, may_be_grouped, number};
use crate::format::excerpt;
use crate::value::choice::CountChoice;

/// A first mesh with more cells than this along a side is not likely.
const MOST_PER_SIDE: f64 = 256.0;

pub(super) struct SizeColumn {
    pub number: usize,
    heading: String,
    /// For a count, h = count^(−1/dim).
    dim: Option<u8>,
}

impl SizeColumn {
    pub fn find(sheet: &Sheet, options: &TableOptions, remarks: &mut Vec<String>) -> Located<Self> {
        let at_header = |message: String| (sheet.header.line, message);
        let number = choose(sheet, options, remarks).map_err(at_header)?;
        let heading = excerpt(&sheet.header.cells[number]);
        let dim = dimension(&heading, &entries(sheet, number), options, remarks).map_err(at_header)?;
        Ok(Self { number, heading, dim })
    }

    pub fn size_in(&self, row: &Row) -> Located<f64> {
        let cell = row.cells.get(self.number).map_or("", String::as_str);
        let fault = |problem: &str| Err((row.line, format!("`{}` under `{}` {problem}", excerpt(cell), self.heading)));
        match (number(cell), self.dim) {
            (_, Some(_)) if may_be_grouped(cell) => {
                fault("may have a thousands separator; write the count in digits alone")
            }
            (Some(size), dim) if (1e-100..1e100).contains(&size) => {
                Ok(dim.map_or(size, |dim| size.powf(-1.0 / f64::from(dim))))
            }
            _ => fault("is not a positive number; correct it, or start the line with # to skip it"),
        }
    }
}

/// The numbers of a column that are not in doubt, ascending and each once.
fn entries(sheet: &Sheet, column: usize) -> Vec<f64> {
    let cells = sheet.rows.iter().filter_map(|row| row.cells.get(column));
    let mut entries: Vec<f64> = cells.filter(|cell| !may_be_grouped(cell)).filter_map(|cell| number(cell)).collect();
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
    let is_counted = options.dim.is_some() || options.count != CountChoice::Auto;
    let candidates = match &options.size_column {
        Some(name) => (0..headings.len()).filter(|&c| headings[c].eq_ignore_ascii_case(name)).collect(),
        None if is_counted || with(Role::Size).is_empty() => counts,
        None => with(Role::Size),
    };
    match candidates[..] {
        [column] => Ok(column),
        [] => Err("--dim and --count are for a column that counts cells, and there is none; leave them out, or give \
                   --size-column"
            .to_owned()),
        [a, b, ..] => {
            let [first, second] = [a, b].map(|c| excerpt(&headings[c]));
            if Role::of(&first) == Role::of(&second) {
                return Err(format!("`{first}` or `{second}` could be the mesh size; choose with --size-column"));
            }
            remarks
                .push(format!("the mesh size is taken from `{first}`, not `{second}`; --size-column overrides that"));
            Ok(a)
        }
    }
}

/// None for a size, 1 for cells per side, and else the dimension that a count is spread over.
fn dimension(
    heading: &str,
    counts: &[f64],
    options: &TableOptions,
    remarks: &mut Vec<String>,
) -> Result<Option<u8>, String> {
    let role = Role::of(heading);
    let dim = match (options.count, options.dim) {
        (CountChoice::PerSide, _) => return Ok(Some(1)),
        (CountChoice::Auto, _) if role == Role::PerSide => return Ok(Some(1)),
        (CountChoice::Auto, None) if !matches!(role, Role::Cells | Role::Unknowns) => return Ok(None),
        (CountChoice::Auto, Some(dim)) if dim > 1 && role != Role::Unknowns => dim,
        (_, Some(dim)) => return Ok(Some(dim)),
        (_, None) => {
            return Err(format!(
                "`{heading}` is a count; give --count per-side if it counts the cells along one side, and else the \
                 dimension, with --dim 1, 2 or 3"
            ));
        }
    };
    // Halving a mesh doubles the cells along a side, and multiplies those in all by 4 or 8.
    let ratios = || counts.windows(2).map(|pair| pair[1] / pair[0]);
    let is_power = |count: &f64| count.powf(1.0 / f64::from(dim)).round().powi(dim.into()) == *count;
    if counts.first().is_none_or(|&least| least > MOST_PER_SIDE)
        || ratios().all(|ratio| ratio > 2.5)
        || counts.iter().all(is_power)
    {
        return Ok(Some(dim));
    }
    if words(heading) == ["n"] && ratios().all(|ratio| ratio == 2.0) {
        remarks.push(format!(
            "`{heading}` doubles from mesh to mesh, so it is read as the cells along one side; --count total overrides that"
        ));
        return Ok(Some(1));
    }
    Err(format!(
        "`{heading}` could count the cells along one side, or all of them; give --count per-side or --count total"
    ))
}
