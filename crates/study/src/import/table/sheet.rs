//! A header and the rows under it, and the numbers in their cells.

use super::names::Role;
use crate::format::excerpt;
use crate::value::number::{Number, Text};

/// A line number and what is wrong there.
pub(super) type Located<T> = Result<T, (usize, String)>;

#[derive(Debug, Clone)]
pub(super) struct Row {
    pub line: usize,
    /// Trimmed, and without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    /// None if every cell is empty.
    pub fn new(line: usize, mut cells: Vec<String>) -> Option<Self> {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { line, cells })
    }

    /// The cells as a header, which may be written as a comment.
    fn headings(&self) -> &[String] {
        &self.cells[usize::from(self.cells[0] == "#")..]
    }

    /// A spreadsheet's error value starts like a comment, but stands where a number was lost.
    pub fn is_comment(&self) -> bool {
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

/// Whether a line is only drawn between rows, or fences them.
pub(super) fn is_rule(line: &str) -> bool {
    line.starts_with("```")
        || line.chars().all(|c| "-=+|: \t".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c))
            && (["---", "===", "──", "══", "|-", ":-", "-:"].iter().any(|part| line.contains(part)))
}

/// Whether a cell says that it has no entry.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c))
}

/// One header from two rows. A heading in the upper holds for the empty cells after it too.
fn merged(upper: &Row, lower: &Row) -> Row {
    let mut above = "";
    let heading = |c: usize| {
        let [own, below] =
            [upper, lower].map(|row| row.cells.get(c).filter(|cell| !is_blank(cell)).map_or("", String::as_str));
        if !own.is_empty() || below.is_empty() {
            above = own;
        }
        format!("{above} {below}").trim().to_owned()
    };
    Row { line: upper.line, cells: (0..upper.cells.len().max(lower.cells.len())).map(heading).collect() }
}

impl Sheet {
    /// The table under the first row of two or more cells in which `is_size` knows one. With `strict`, a number has
    /// to stand under that cell.
    pub fn find(mut rows: Vec<Row>, is_size: &dyn Fn(&str) -> bool, strict: bool) -> Option<Self> {
        let is_text = |row: &Row| row.cells.iter().all(|cell| number(cell).is_none());
        let header_at = |n: usize| {
            let headings = rows[n].headings();
            let column = headings.iter().position(|cell| is_size(cell)).filter(|_| headings.len() >= 2)?;
            let cell = |n: usize| rows.get(n).and_then(|row| row.cells.get(column)).map_or("", String::as_str);
            let own = Row { line: rows[n].line, cells: headings.to_vec() };
            let repeats = (1..headings.len())
                .any(|c| Role::of(&headings[c]) == Role::Data && headings[..c].contains(&headings[c]));
            let (last, header) = match (n.checked_sub(1), rows.get(n + 1)) {
                (_, Some(below)) if cell(n + 1).is_empty() && is_text(below) => (n + 1, merged(&own, below)),
                (Some(above), _) if repeats && cell(above).is_empty() => (n, merged(&rows[above], &own)),
                _ => (n, own),
            };
            (!strict || number(cell(last + 1)).is_some()).then_some((last, header))
        };
        let (last, header) =
            (0..rows.len()).filter(|&n| rows[n].cells.len() <= super::options::MAX_COLUMNS).find_map(header_at)?;
        rows.drain(..=last);
        rows.retain(|row| !row.is_comment() && row.cells != header.cells);
        Some(Self { separator: b' ', header, rows })
    }

    /// The first row is the header.
    pub fn under_first(mut rows: Vec<Row>) -> Option<Self> {
        (!rows.is_empty()).then(|| Self { separator: b' ', header: rows.remove(0), rows })
    }

    /// Tabs may stand doubled, to line the cells up. They do if every row is then as long as the header.
    pub fn separated_by(mut self, separator: u8) -> Self {
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        if separator == b'\t' && self.rows.iter().all(|row| filled(row) == filled(&self.header)) {
            self.rows.iter_mut().chain([&mut self.header]).for_each(|row| row.cells.retain(|cell| !cell.is_empty()));
        }
        Self { separator, ..self }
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
