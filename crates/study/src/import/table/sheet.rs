//! The cells of a CSV file as people save it: any common separator, title rows, blank rows, decimal commas.

use crate::format::excerpt;
use crate::value::number::{Number, Text};

/// A line number and what is wrong there.
pub(super) type Located<T> = Result<T, (usize, String)>;

#[derive(Debug)]
pub(super) struct Row {
    pub line: usize,
    /// Trimmed, and without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    /// The cells as a header, which may be written as a comment.
    fn headings(&self) -> &[String] {
        &self.cells[usize::from(self.cells[0] == "#")..]
    }

    /// A spreadsheet's error value starts like a comment, but stands where a number was lost.
    fn is_comment(&self) -> bool {
        let is_error = |rest: &str| {
            rest.ends_with(['!', '?']) || rest == "N/A" || (rest.starts_with("##") && self.cells.len() > 1)
        };
        self.cells[0].strip_prefix('#').is_some_and(|rest| rest.contains(' ') || !is_error(rest))
    }
}

#[derive(Debug)]
pub(super) struct Sheet {
    separator: u8,
    pub header: Row,
    pub rows: Vec<Row>,
}

fn split(text: &str, separator: u8) -> Vec<Row> {
    let spaced: String;
    let text = if separator == b' ' {
        spaced = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect();
        &spaced
    } else {
        text
    };
    // One line is one row, so that a stray quote in a title cannot swallow the table.
    let row = |(n, line): (usize, &str)| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .buffer_capacity(256)
            .from_reader(line.as_bytes());
        let mut cells: Vec<String> =
            reader.records().next()?.ok()?.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Row { line: n + 1, cells })
    };
    text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).filter_map(row).collect()
}

impl Sheet {
    /// The table under a row of two or more cells in which `is_size` knows one: the first such row with a number
    /// under that cell, or failing that the first at all.
    pub fn find(text: &str, is_size: impl Fn(&str) -> bool) -> Option<Self> {
        let attempt = |separator: u8, strict: bool| {
            let mut rows = split(text, separator);
            let is_header = |&n: &usize| {
                let column =
                    rows[n].headings().iter().position(|cell| is_size(cell)).filter(|_| rows[n].headings().len() >= 2);
                column.is_some_and(|c| !strict || rows.get(n + 1).and_then(|row| number(row.cells.get(c)?)).is_some())
            };
            let at = (0..rows.len()).find(is_header)?;
            let header = Row { line: rows[at].line, cells: rows[at].headings().to_vec() };
            rows.drain(..=at);
            rows.retain(|row| !row.is_comment() && row.cells != header.cells);
            Some(Self { separator, header, rows })
        };
        let separators = || b";\t,| ".iter().filter(|&&separator| text.contains(char::from(separator)));
        [true, false].into_iter().find_map(|strict| separators().find_map(|&separator| attempt(separator, strict)))
    }

    /// Refuses rows that are longer than the header, and numbers in `columns` whose decimal mark is in doubt.
    pub fn check(&self, columns: &[usize]) -> Located<()> {
        if let Some(row) = self.rows.iter().find(|row| row.cells.len() > self.header.cells.len()) {
            let counts = format!("{} cells stand under a header of {}", row.cells.len(), self.header.cells.len());
            return Err((
                row.line,
                format!("{counts}; name every column, and with decimal commas separate cells by semicolons"),
            ));
        }
        let cells =
            || self.rows.iter().flat_map(|row| columns.iter().filter_map(|&c| Some((row.line, row.cells.get(c)?))));
        let numeric = |mark: char| {
            cells().filter(move |(_, cell)| {
                cell.contains(mark) && !cell.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c))
            })
        };
        let Some((line, comma)) = numeric(',').next() else { return Ok(()) };
        if let Some((other, point)) = numeric('.').next() {
            let both = format!("`{}` has a comma, and `{}` on line {other} a point", excerpt(comma), excerpt(point));
            return Err((line, format!("{both}; use one decimal mark and no thousands separator")));
        }
        if self.separator != b';' && numeric(',').all(|(_, cell)| may_be_grouped(cell)) {
            let message = format!(
                "the comma in `{}` may be a decimal mark or a thousands separator; write a point, or no separator",
                excerpt(comma)
            );
            return Err((line, message));
        }
        Ok(())
    }
}

/// Whether a number reads as thousands with a separator, like `18,000` or `1.234`.
pub(super) fn may_be_grouped(cell: &str) -> bool {
    let digits =
        |part: &str, lengths: &[usize]| lengths.contains(&part.len()) && part.chars().all(|c| c.is_ascii_digit());
    let groups = cell.trim_start_matches(['-', '+']).split_once([',', '.']);
    groups.is_some_and(|(head, rest)| {
        digits(head, &[1, 2, 3]) && !head.starts_with('0') && rest.split([',', '.']).all(|part| digits(part, &[3]))
    })
}

/// A decimal, with a point or a comma, or a fraction or power like `1/64` or `2^-6`. A date or a range is no number.
pub(super) fn number(cell: &str) -> Option<f64> {
    let text = cell.trim_start_matches('\'').replace(',', ".").replace(['d', 'D'], "e");
    let plain = |part: &str| part.trim().parse::<f64>().is_ok();
    let simple = text.splitn(2, '/').all(|part| part.splitn(2, '^').all(plain));
    Number::try_from(Text(text.clone())).ok().filter(|_| simple).map(|number| number.0)
}
