//! A header and the rows under it.

use super::names::Role;
use super::number::{is_blank, may_be_grouped, number};
use crate::format::excerpt;

/// A line number and what is wrong there.
pub(super) type Located<T> = Result<T, (usize, String)>;

#[derive(Debug, Clone)]
pub(super) struct Row {
    /// Its first line, and its last.
    pub line: usize,
    pub last: usize,
    /// Trimmed, and without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    /// None if every cell is empty.
    pub fn new(line: usize, mut cells: Vec<String>) -> Option<Self> {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { line, last: line, cells })
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_text(&self) -> bool {
        self.cells.iter().all(|cell| number(cell).is_none())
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

/// Whether a line is only drawn between rows or fences them, or has the types that a data frame prints under its header.
pub(super) fn is_rule(line: &str) -> bool {
    let drawn = regex!(r"\A(?:[-=+|:\s\u2500-\u257f]|(?:Float|Int|String)\d*\??|[fiu](?:32|64)|str|<\w+>)*\z");
    let is_marked =
        ["---", "===", "──", "══", "|-", ":-", "-:", "Float", "f64", "<dbl>"].iter().any(|part| line.contains(part));
    line.starts_with("```") || is_marked && drawn.is_match(line)
}

/// One header from two rows. A heading in the upper holds for the empty cells after it too.
fn merged(upper: &Row, lower: &Row) -> Row {
    let mut above = "";
    let heading = |c: usize| {
        let [own, below] = [upper, lower].map(|row| if is_blank(row.cell(c)) { "" } else { row.cell(c) });
        if !own.is_empty() || below.is_empty() {
            above = own;
        }
        format!("{above} {below}").trim().to_owned()
    };
    let cells = (0..upper.cells.len().max(lower.cells.len())).map(heading).collect();
    Row { line: upper.line, last: lower.last, cells }
}

impl Sheet {
    /// The table under the first row of two or more cells in which `is_size` knows one. With `strict`, a number has
    /// to stand under that cell.
    pub fn find(mut rows: Vec<Row>, is_size: &dyn Fn(&str) -> bool, strict: bool) -> Option<Self> {
        let header_at = |n: usize| {
            // A header may be written as a comment.
            let headings = &rows[n].cells[usize::from(rows[n].cells[0] == "#")..];
            let column = headings.iter().position(|cell| is_size(cell)).filter(|_| headings.len() >= 2)?;
            let cell = |n: usize| rows.get(n).map_or("", |row| row.cell(column));
            let own = Row { cells: headings.to_vec(), ..rows[n] };
            let repeats = (1..headings.len())
                .any(|c| Role::of(&headings[c]) == Role::Data && headings[..c].contains(&headings[c]));
            let (last, header) = match (n.checked_sub(1), rows.get(n + 1)) {
                (_, Some(below)) if is_blank(cell(n + 1)) && below.is_text() => (n + 1, merged(&own, below)),
                (Some(above), _) if repeats && is_blank(cell(above)) => (n, merged(&rows[above], &own)),
                _ => (n, own),
            };
            (!strict || number(cell(last + 1)).is_some()).then_some((last, header))
        };
        let (last, header) =
            (0..rows.len()).filter(|&n| rows[n].cells.len() <= super::options::MAX_COLUMNS).find_map(header_at)?;
        rows.drain(..=last);
        // Under `case`, #1 is a name.
        let is_name = |cell: &str| Role::of(header.cell(0)) == Role::Group && cell[1..].parse::<u32>().is_ok();
        rows.retain(|row| (!row.is_comment() || is_name(row.cell(0))) && row.cells != header.cells);
        Some(Self::new(header, rows))
    }

    pub fn new(header: Row, rows: Vec<Row>) -> Self {
        Self { separator: b' ', header, rows }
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
            let remedy = "name every column, and with decimal commas separate cells by semicolons";
            return Err((row.line, format!("{counts}; {remedy}")));
        }
        let cells = || self.rows.iter().flat_map(|row| columns.iter().map(|&c| (row.line, row.cell(c))));
        let numeric = |mark: char| cells().filter(move |(_, cell)| cell.contains(mark) && number(cell).is_some());
        let Some((line, comma)) = numeric(',').next() else { return Ok(()) };
        if let Some((other, point)) = numeric('.').next() {
            let both = format!("`{}` has a comma, and `{}` on line {other} a point", excerpt(comma), excerpt(point));
            return Err((line, format!("{both}; use one decimal mark and no thousands separator")));
        }
        if self.separator != b';' && numeric(',').all(|(_, cell)| may_be_grouped(cell)) {
            let doubt = format!("the comma in `{}` may be a decimal mark or a thousands separator", excerpt(comma));
            return Err((line, format!("{doubt}; write a point, or no separator")));
        }
        Ok(())
    }
}
