//! The columns that tell the series of a table apart, such as `method`.

use super::names::Role;
use super::number::is_blank;
use super::sheet::{Located, Sheet};
use crate::format::excerpt;
use std::collections::HashSet;
use std::ops::Range;

/// The runs of rows in which the sizes only fall, or only rise.
fn runs(sizes: &[f64]) -> Vec<Range<usize>> {
    let (falls, mut end) = (sizes.first() > sizes.get(1), 0);
    let runs = sizes.chunk_by(|a, b| if falls { a > b } else { a < b });
    let range = |run: &[f64]| {
        end += run.len();
        end - run.len()..end
    };
    runs.map(range).collect()
}

/// A column's labels, and whether any were filled in. One that stands once above empty cells, as when it is merged, holds for those.
fn labels(sheet: &Sheet, column: usize) -> (Vec<String>, bool) {
    let mut labels: Vec<String> = sheet.rows.iter().map(|row| row.cell(column).to_owned()).collect();
    let is_merged = labels.windows(2).all(|pair| is_blank(&pair[0]) || pair[0] != pair[1])
        && labels.iter().any(|label| is_blank(label))
        && !labels.iter().all(|label| is_blank(label));
    for n in (1..labels.len()).filter(|_| is_merged) {
        labels[n] = labels[n - usize::from(is_blank(&labels[n]))].clone();
    }
    (labels, is_merged)
}

/// Each such column with its labels. Its heading says so, or its label changes just where the `sizes` start again.
pub(super) fn groups(sheet: &Sheet, sizes: &[f64], remarks: &mut Vec<String>) -> Located<Vec<(usize, Vec<String>)>> {
    let (runs, mut groups) = (runs(sizes), Vec::new());
    let is_in_runs = |least: usize| runs.len() > 1 && runs.iter().all(|run| run.len() >= least);
    let is_named = |c: &usize| Role::of(&sheet.header.cells[*c]) == Role::Group;
    let (named, others): (Vec<usize>, Vec<usize>) = (0..sheet.header.cells.len()).partition(is_named);
    for column in named.into_iter().chain(others) {
        let ((labels, is_merged), heading) = (labels(sheet, column), excerpt(&sheet.header.cells[column]));
        let count = labels.iter().collect::<HashSet<_>>().len();
        let is_even = |run: &Range<usize>| labels[run.clone()].iter().all(|label| *label == labels[run.start]);
        let follows_runs = groups.is_empty() && count > 1 && is_in_runs(2) && runs.iter().all(is_even);
        if !(is_named(&column) && count < labels.len() || follows_runs) {
            continue;
        }
        if is_merged && is_blank(&labels[0]) {
            let message =
                format!("it is not clear which rows each label under `{heading}` is for; give it in every row");
            return Err((sheet.rows[0].line, message));
        }
        groups.push((column, labels));
    }
    if groups.is_empty() && is_in_runs(3) {
        let line = sheet.rows[runs[1].start].line;
        remarks.push(format!(
            "the sizes start again on line {line}; if that is another series, name each in a column `case`"
        ));
    }
    Ok(groups)
}
