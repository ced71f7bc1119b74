//! A table as a LaTeX `tabular`.

use super::escape;
use super::table::{Cell, Table};

/// The lines above a table, under its headings and below it.
const PLAIN: [&str; 3] = ["\\hline", "\\hline", "\\hline"];
const BOOKTABS: [&str; 3] = ["\\toprule", "\\midrule", "\\bottomrule"];

/// A number as it is shown, with its exponent and its minus sign set as mathematics.
fn number(shown: &str) -> String {
    match shown.split_once('e') {
        _ if let Some((value, bar)) = shown.split_once(" ± ") => format!("{} $\\pm$ {}", number(value), number(bar)),
        Some((digits, power)) => format!("${digits} \\times 10^{{{power}}}$"),
        None if shown.starts_with('-') => format!("${shown}$"),
        None => shown.replace('–', "--"),
    }
}

impl Table {
    /// One that needs no package.
    pub fn latex(&self) -> String {
        self.tabular(&self.latex_lines(), PLAIN)
    }

    /// One for the package booktabs. Rows that begin with the same `name` are a group, and only its first has the name.
    pub fn booktabs(&self) -> String {
        let mut lines = self.latex_lines();
        lines[0].iter_mut().filter(|heading| *heading == "H").for_each(|heading| *heading = "$H$".to_owned());
        let names: Vec<String> =
            lines.iter().filter(|_| self.columns[0] == "name").map(|line| line[0].clone()).collect();
        let has_groups = names.windows(2).any(|pair| pair[0] == pair[1]);
        for (line, pair) in lines.iter_mut().skip(1).zip(names.windows(2)).skip(1).filter(|_| has_groups) {
            line[0] = if pair[0] == pair[1] { String::new() } else { format!("\\addlinespace\n{}", pair[1]) };
        }
        self.tabular(&lines, BOOKTABS)
    }

    fn latex_lines(&self) -> Vec<Vec<String>> {
        let mut lines = self.lines(escape::latex);
        let cells = lines[1..].iter_mut().flatten().zip(self.rows.iter().flatten());
        cells.filter(|(_, cell)| !matches!(cell, Cell::Text(_))).for_each(|(shown, _)| *shown = number(shown));
        lines
    }

    fn tabular(&self, lines: &[Vec<String>], [top, middle, bottom]: [&str; 3]) -> String {
        let alignment: String =
            (0..self.columns.len()).map(|column| if self.is_text(column) { 'l' } else { 'r' }).collect();
        let rows: Vec<String> = lines.iter().map(|cells| format!("{} \\\\\n", cells.join(" & "))).collect();
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n{top}\n{}{middle}\n{}{bottom}\n\\end{{tabular}}\n",
            rows[0],
            rows[1..].concat()
        )
    }
}
