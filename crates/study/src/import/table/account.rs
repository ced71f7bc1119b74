//! What became of the lines that are not in the table.

use super::number::number;
use super::sheet::{Sheet, is_rule};

const MOST_NAMED: usize = 20;

/// `1, 4 to 6`.
fn listed(lines: &[usize]) -> String {
    let named =
        |run: &[usize]| if let [first, .., last] = run { format!("{first} to {last}") } else { run[0].to_string() };
    let runs: Vec<String> = lines.chunk_by(|a, b| a + 1 == *b).map(named).collect();
    runs[..runs.len().min(MOST_NAMED)].join(", ") + if runs.len() > MOST_NAMED { " and more" } else { "" }
}

/// A sentence on all the `lines` of a file. Those that are left out though they are mostly numbers get a remark too.
pub(super) fn account(sheet: &Sheet, lines: &[(usize, String)], remarks: &mut Vec<String>) -> String {
    let used: Vec<usize> = sheet.rows.iter().flat_map(|row| row.line..=row.last).collect();
    let is_used = |n: &usize| (sheet.header.line..=sheet.header.last).contains(n) || used.binary_search(n).is_ok();
    let left = || lines.iter().filter(|(n, line)| !is_used(n) && !line.trim().is_empty() && !is_rule(line));
    let is_numeric = |line: &str| {
        let words =
            || line.split(|c: char| c.is_whitespace() || ",;|│&#%\"$\\=:".contains(c)).filter(|word| !word.is_empty());
        let numbers = words().filter(|word| number(word).is_some()).count();
        numbers >= 2 && 2 * numbers >= words().count()
    };
    let numeric: Vec<usize> = left().filter(|(_, line)| is_numeric(line)).map(|(n, _)| *n).collect();
    if !numeric.is_empty() {
        remarks.push(format!(
            "these lines hold numbers, but are comments or outside the table, and are left out: {}",
            listed(&numeric)
        ));
    }
    let left: Vec<usize> = left().map(|(n, _)| *n).collect();
    let rest = if left.is_empty() {
        String::new()
    } else {
        format!(" Left out as titles, comments or other text: {}.", listed(&left))
    };
    format!("The table is read as follows, from lines {}.{rest}", listed(&used))
}
