//! Finding the table in a file, however it is laid out.

use super::sheet::{Located, Row, Sheet, is_rule, number};
use super::{TableOptions, markup, printed, spaced};
use crate::format::excerpt;
use crate::value::choice::CountChoice;

const SEPARATORS: &[u8] = b";\t,|";

pub(super) struct Finder<'a> {
    pub options: &'a TableOptions,
    pub remarks: &'a mut Vec<String>,
}

/// One line is one row, so that a stray quote in a title cannot swallow the table.
fn separated(text: &str, separator: u8) -> Vec<Row> {
    let row = |(n, line): (usize, &str)| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .buffer_capacity(256)
            .from_reader(line.as_bytes());
        let record = reader.records().next()?.ok()?;
        Row::new(n, record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect())
    };
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_rule(line)).filter_map(row).collect()
}

impl Finder<'_> {
    fn is_size(options: &TableOptions) -> impl Fn(&str) -> bool + Copy {
        |cell| match &options.size_column {
            Some(name) => cell.eq_ignore_ascii_case(name),
            None => super::names::Role::of(cell).tells_the_mesh(),
        }
    }

    fn missing(&self) -> (usize, String) {
        let name = excerpt(self.options.size_column.as_deref().unwrap_or("h"));
        (
            1,
            format!(
                "no header row has a column `{name}` beside another; name the mesh size `h`, or give --size-column"
            ),
        )
    }

    pub fn in_text(&mut self, text: &str) -> Located<Sheet> {
        let is_size = Self::is_size(self.options);
        let marked = markup::latex_tables(text).into_iter().chain(markup::barred_tables(text));
        if let Ok(sheet) = self.first_of(marked.map(|rows| ("the table".to_owned(), rows)).collect(), true) {
            return Ok(sheet);
        }
        let separators = || SEPARATORS.iter().copied().filter(|&separator| text.contains(char::from(separator)));
        let by_separator = |strict: bool| {
            separators().find_map(|mark| Some(Sheet::find(separated(text, mark), &is_size, strict)?.separated_by(mark)))
        };
        if let Some(sheet) = by_separator(true).or_else(|| Sheet::find(printed::rows(text, &is_size), &is_size, true)) {
            return Ok(sheet);
        }
        let sheet = match spaced::rows(text, &is_size) {
            Some(rows) => by_separator(false).map_or_else(|| rows.map(Sheet::under_first), |sheet| Ok(Some(sheet)))?,
            None => by_separator(false),
        };
        let by_spaces = (1..)
            .zip(text.lines())
            .filter_map(|(n, line)| Row::new(n, line.split_whitespace().map(String::from).collect()));
        let mut bare = separators().map(|mark| (mark, separated(text, mark))).chain([(b' ', by_spaces.collect())]);
        let without_header =
            || bare.find_map(|(mark, rows)| Some(self.unnamed(rows)?.map(|sheet| sheet.separated_by(mark))));
        sheet.map(Ok).or_else(without_header).unwrap_or_else(|| Err(self.missing()))
    }

    pub fn in_workbook(&mut self, sheets: Vec<(String, Vec<Row>)>) -> Located<Sheet> {
        let first = sheets.first().map(|(_, rows)| rows.clone()).unwrap_or_default();
        let named = sheets.into_iter().map(|(name, rows)| (format!("the sheet `{}`", excerpt(&name)), rows));
        self.first_of(named.collect(), false).or_else(|missing| self.unnamed(first).unwrap_or(Err(missing)))
    }

    /// The first of several named tables that has a mesh size.
    fn first_of(&mut self, tables: Vec<(String, Vec<Row>)>, strict: bool) -> Located<Sheet> {
        let is_size = Self::is_size(self.options);
        let mut found =
            tables.into_iter().filter_map(|(name, rows)| Some((name, Sheet::find(rows, &is_size, strict)?)));
        let (name, sheet) = found.next().ok_or_else(|| self.missing())?;
        if let others @ 1.. = found.count() {
            self.remarks
                .push(format!("only {name} from line {} is read, and {others} more left out", sheet.header.line));
        }
        Ok(sheet)
    }

    /// Rows of numbers alone, and all as long. The first column is taken for the meshes.
    fn unnamed(&mut self, mut rows: Vec<Row>) -> Option<Located<Sheet>> {
        rows.retain(|row| !row.is_comment());
        let Row { line, cells } = rows.first().filter(|_| self.options.size_column.is_none())?;
        let is_numeric =
            |row: &Row| row.cells.iter().all(|cell| number(cell).is_some() || super::sheet::is_blank(cell));
        if cells.len() < 2 || !is_numeric(&rows[0]) {
            return None;
        }
        if let Some(other) = rows.iter().find(|row| row.cells.len() != cells.len()) {
            let counts = format!("this row has {} cells, and the first has {}", other.cells.len(), cells.len());
            return Some(Err((other.line, format!("{counts}; add a header, or write - for each that is missing"))));
        }
        let is_counted = self.options.dim.is_some() || self.options.count != CountChoice::Auto;
        if !is_counted && rows.iter().all(|row| number(&row.cells[0]).is_some_and(|first| first.fract() == 0.0)) {
            let message = "there is no header, and the first column could be sizes or counts; add a header such as \
                           `h error`, or give --count";
            return Some(Err((*line, message.to_owned())));
        }
        let (first, meaning) = if is_counted { ("n", "a count") } else { ("h", "the mesh size") };
        self.remarks.push(format!("there is no header, so the first column is read as {meaning}"));
        let headings = [first.to_owned()].into_iter().chain((2..=cells.len()).map(|n| format!("column {n}")));
        let header = Row { line: *line, cells: headings.collect() };
        Sheet::under_first([header].into_iter().chain(rows).collect()).map(Ok)
    }
}
