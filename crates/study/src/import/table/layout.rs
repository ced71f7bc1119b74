//! Finding the table in a file, however it is laid out.

use super::names::Role;
use super::number::{is_blank, number};
use super::sheet::{Located, Row, Sheet, is_rule};
use super::{Reader, TableOptions, markup, printed, spaced};
use crate::format::excerpt;
use crate::value::choice::CountChoice;

const SEPARATORS: &[u8] = b";\t,|";

/// The rows of CSV. Without `quoting`, a stray quote in a title cannot swallow the table.
fn separated(text: &str, separator: u8, quoting: bool) -> Vec<Row> {
    let (lines, mut reader): (Vec<&str>, _) = (text.lines().collect(), csv::ReaderBuilder::new());
    let row = |record: csv::StringRecord| {
        // A record's position is that of the empty lines before it.
        let first = (record.position()?.line() as usize..=lines.len()).find(|n| !lines[n - 1].is_empty())?;
        let cell = |cell: &str| cell.trim().trim_matches('"').trim().replace('\n', " ");
        let row = Row::new(first, record.iter().map(cell).collect()).filter(|_| !is_rule(lines[first - 1]))?;
        // Only a heading is taken to go on over several lines. Elsewhere, a stray quote may have swallowed rows.
        Some(Row { last: first + if row.is_text() { record.as_slice().matches('\n').count() } else { 0 }, ..row })
    };
    reader.has_headers(false).flexible(true).delimiter(separator).quoting(quoting);
    reader.from_reader(text.as_bytes()).into_records().flatten().filter_map(row).collect()
}

/// The rows of each table that is drawn with bars, from its frame to the next line that has none.
fn framed(text: &str) -> Vec<Vec<Row>> {
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !is_rule(line)).collect();
    let cells = |line: &str| line.strip_prefix('|').unwrap_or(line).split('|').map(markup::plain).collect();
    let rows = |run: &[(usize, &str)]| {
        run.iter()
            .skip_while(|(_, line)| !line.starts_with('|'))
            .filter_map(|&(n, line)| Row::new(n, cells(line)))
            .collect()
    };
    // The first heading of pandas' CSV is empty, and is no frame.
    let is_framed = |run: &&[(usize, &str)]| run.iter().filter(|(_, line)| line.starts_with('|')).count() > 1;
    lines.split(|(_, line)| !line.contains('|')).filter(is_framed).map(rows).collect()
}

impl Reader<'_> {
    fn is_size(options: &TableOptions) -> impl Fn(&str) -> bool + Copy {
        |cell| match &options.size_column {
            Some(name) => cell.eq_ignore_ascii_case(name),
            None => Role::of(cell).tells_the_mesh(options.count == CountChoice::Levels),
        }
    }

    fn missing(&self) -> (usize, String) {
        let name = excerpt(self.options.size_column.as_deref().unwrap_or("h"));
        let remedy = "name the mesh size `h` or give --size-column, and for a column of levels give --count levels";
        (1, format!("no header row has a column `{name}` beside another; {remedy}"))
    }

    pub fn in_text(&mut self, text: &str) -> Located<Sheet> {
        let (is_size, text) = (Self::is_size(self.options), &text.replace(['│', '┃', '║', '┆'], "|"));
        for tables in [markup::latex_tables(text)?, markup::markdown_tables(text), framed(text)] {
            if let Ok((_, sheet)) = self.first_of(tables.into_iter().map(|rows| ("the table".to_owned(), rows)), true) {
                return Ok(sheet);
            }
        }
        let marks = SEPARATORS.iter().copied().filter(|&mark| text.contains(char::from(mark)));
        let tables = || {
            [true, false]
                .into_iter()
                .flat_map(|quoting| marks.clone().map(move |mark| (mark, separated(text, mark, quoting))))
        };
        let by_separator = |strict: bool| {
            tables().find_map(|(mark, rows)| Some(Sheet::find(rows, &is_size, strict)?.separated_by(mark)))
        };
        if let Some(sheet) = by_separator(true).or_else(|| Sheet::find(printed::rows(text, &is_size), &is_size, true)) {
            return Ok(sheet);
        }
        let sheet = by_separator(false).map(Ok).or_else(|| spaced::sheet(text, &is_size));
        let mut bare = tables().chain(std::iter::once_with(|| (b' ', spaced::words_in_rows(text))));
        let without_header =
            || bare.find_map(|(mark, rows)| Some(self.unnamed(rows)?.map(|sheet| sheet.separated_by(mark))));
        sheet.or_else(without_header).unwrap_or_else(|| Err(self.missing()))
    }

    /// The table, and which of the named `sheets` it is on.
    pub fn in_workbook(&mut self, sheets: &[(String, Vec<Row>)]) -> Located<(usize, Sheet)> {
        self.first_of(sheets.iter().cloned(), false).or_else(|missing| {
            let first = sheets.first().and_then(|(_, rows)| self.unnamed(rows.clone()));
            Ok((0, first.unwrap_or(Err(missing))?))
        })
    }

    /// The first of several named tables that has a mesh size, and its place among them.
    fn first_of(&mut self, tables: impl Iterator<Item = (String, Vec<Row>)>, strict: bool) -> Located<(usize, Sheet)> {
        let is_size = Self::is_size(self.options);
        let mut found =
            tables.enumerate().filter_map(|(n, (name, rows))| Some((n, name, Sheet::find(rows, &is_size, strict)?)));
        let (n, name, sheet) = found.next().ok_or_else(|| self.missing())?;
        if let others @ 1.. = found.count() {
            self.remarks
                .push(format!("only {name} from line {} is read, and {others} more left out", sheet.header.line));
        }
        Ok((n, sheet))
    }

    /// Rows of numbers alone, and all as long. The first column is taken for the meshes.
    fn unnamed(&mut self, mut rows: Vec<Row>) -> Option<Located<Sheet>> {
        rows.retain(|row| !row.is_comment());
        let Row { line, cells, .. } = rows.first().filter(|_| self.options.size_column.is_none())?;
        if cells.len() < 2 || !cells.iter().all(|cell| number(cell).is_some() || is_blank(cell)) {
            return None;
        }
        if let Some(other) = rows.iter().find(|row| row.cells.len() != cells.len()) {
            let counts = format!("this row has {} cells, and the first has {}", other.cells.len(), cells.len());
            return Some(Err((other.line, format!("{counts}; add a header, or write - for each that is missing"))));
        }
        let is_counted = self.options.is_counted();
        if !is_counted && rows.iter().all(|row| number(&row.cells[0]).is_some_and(|first| first.fract() == 0.0)) {
            let message = "there is no header, and the first column could be sizes or counts; add a header such as \
                           `h error`, or give --count";
            return Some(Err((*line, message.to_owned())));
        }
        let (first, meaning) = if is_counted { ("n", "a count") } else { ("h", "the mesh size") };
        self.remarks.push(format!("there is no header, so the first column is read as {meaning}"));
        let headings = [first.to_owned()].into_iter().chain((2..=cells.len()).map(|n| format!("column {n}")));
        Some(Ok(Sheet::new(Row::new(*line, headings.collect())?, rows)))
    }
}
