//! Tables whose cells are only spaces apart, as programs print them.
//!
//! A heading may hold spaces or span an error and its rate, a row may have gaps, and an index may have no heading.
//! So the header is read in several ways, and one counts only if it gives each column its heading.

use super::names::{Role, words};
use super::number::{is_blank, number};
use super::sheet::{Located, Row, Sheet, is_rule};
use std::ops::Range;

/// Words that end a heading, and never begin one.
const ENDINGS: [&str; 4] = ["error", "err", "norm", "size"];

/// Some text, and the places in the line that it takes.
#[derive(Debug, Clone)]
struct Word {
    text: String,
    span: Range<usize>,
}

struct Line {
    number: usize,
    words: Vec<Word>,
}

impl Line {
    /// Words in double quotes are one, and so is a number with its power of ten. A bar is a space.
    fn new((number, line): (usize, &str)) -> Self {
        let mut places = vec![0];
        for byte in line.bytes() {
            let place = places[places.len() - 1];
            places.push(if byte == b'\t' { place + 8 - place % 8 } else { place + usize::from(byte & 0xc0 != 0x80) });
        }
        let pattern = regex!(r#""[^"]*"|[-+\d.,]+(?: ?[×x*·] ?| )10[\^⁰¹²³⁴-⁹⁻]\S*|[^\s|]+"#);
        let word = |found: regex::Match<'_>| Word {
            text: found.as_str().replace('"', ""),
            span: places[found.start()]..places[found.end()],
        };
        Self { number, words: pattern.find_iter(line).map(word).collect() }
    }

    fn row(&self) -> Row {
        Row { line: self.number, last: self.number, cells: self.words.iter().map(|word| word.text.clone()).collect() }
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line> {
    let is_summary = |line: &str| line.starts_with('[') && line.ends_with("columns]");
    let lines = (1..).zip(text.lines()).filter(move |(_, line)| !is_rule(line) && !is_summary(line));
    lines.map(Line::new).filter(|line| !line.words.is_empty())
}

pub(super) fn words_in_rows(text: &str) -> Vec<Row> {
    lines(text).map(|line| line.row()).collect()
}

fn joined(words: &[Word], belong_together: impl Fn(&Word, &Word) -> bool) -> Vec<Word> {
    let join = |run: &[Word]| Word {
        text: run.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" "),
        span: run[0].span.start..run[run.len() - 1].span.end,
    };
    words.chunk_by(belong_together).map(join).collect()
}

/// The ways to read a header: word by word, as phrases that two spaces set apart, and by its words' sense.
fn readings(header: &[Word]) -> [Vec<Word>; 3] {
    let ends = |first: &Word, second: &Word| {
        let is_ending = words(&second.text).first().is_some_and(|word| ENDINGS.contains(&word.as_str()));
        let is_size = Role::of(&format!("{} {}", first.text, second.text)) == Role::Size;
        let is_near = first.span.end + 1 == second.span.start;
        is_near && (second.text.starts_with(['(', '[']) || is_size || is_ending && Role::of(&first.text) == Role::Data)
    };
    [header.to_vec(), joined(header, |first, second| first.span.end + 1 == second.span.start), joined(header, ends)]
}

/// The rows under a header, in columns.
struct Body {
    rows: Vec<Row>,
    /// The places that each column takes, if the rows are aligned.
    spans: Option<Vec<Range<usize>>>,
    width: usize,
}

impl Body {
    fn new(lines: &[Line]) -> Self {
        let mut all: Vec<Range<usize>> =
            lines.iter().flat_map(|line| &line.words).map(|word| word.span.clone()).collect();
        all.sort_by_key(|span| span.start);
        let mut spans: Vec<Range<usize>> = Vec::new();
        for span in all {
            match spans.last_mut() {
                Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
                _ => spans.push(span),
            }
        }
        let width = lines.iter().map(|line| line.words.len()).max().unwrap_or(0);
        let spans = (spans.len() == width).then_some(spans);
        let column = |n: usize, word: &Word| {
            spans.as_ref().map_or(n, |spans| spans.partition_point(|span| span.end < word.span.end))
        };
        let is_in_order = |line: &Line| line.words.windows(2).all(|pair| column(0, &pair[0]) < column(1, &pair[1]));
        // A short row lines up by chance, unless something was padded to make it.
        let is_padded = |line: &Line| {
            line.words[0].span.start > 0 || line.words.windows(2).any(|pair| pair[1].span.start > pair[0].span.end + 1)
        };
        let is_meant = lines.iter().any(is_padded) || lines.iter().all(|line| line.words.len() == width);
        let is_aligned = is_meant && lines.iter().all(is_in_order);
        let row = |line: &Line| {
            let mut cells = Vec::new();
            for (n, word) in line.words.iter().enumerate() {
                cells.resize(if is_aligned { column(n, word) } else { n }, String::new());
                cells.push(word.text.clone());
            }
            Row { cells, ..line.row() }
        };
        Self { rows: lines.iter().map(row).collect(), spans: spans.clone().filter(|_| is_aligned), width }
    }

    /// A rate has no entry for the first mesh, and is written with few digits.
    fn looks_like_rates(&self, column: usize) -> bool {
        let cell = |n: usize| self.rows[n].cell(column);
        let is_short =
            |n: usize| !cell(n).contains(['e', 'E']) && number(cell(n)).is_some_and(|rate| rate.abs() >= 0.1);
        column > 0 && (is_blank(cell(0)) || cell(0).eq_ignore_ascii_case("nan")) && (1..self.rows.len()).any(is_short)
    }

    /// Whether each heading stands over its column, or over the gap or the unnamed columns after it.
    fn lies_under(&self, headings: &[Word], columns: &[usize]) -> bool {
        let Some(spans) = &self.spans else { return false };
        let is_over = |(n, (heading, &column)): (usize, (&Word, &usize))| {
            let from = column.checked_sub(1).map_or(0, |before| spans[before].end);
            let to = columns.get(n + 1).map_or(usize::MAX, |&next| spans[next].start);
            from < heading.span.end && heading.span.start + 1 < to
        };
        headings.iter().zip(columns).enumerate().all(is_over)
    }

    /// A heading for each column, which is empty for one that has none.
    fn headings(&self, header: &[Word], is_size: &dyn Fn(&str) -> bool) -> Option<Vec<String>> {
        let rates: Vec<bool> = (0..self.width).map(|column| self.looks_like_rates(column)).collect();
        let is_whole = self.rows.iter().all(|row| row.cells[0].parse::<usize>().is_ok());
        let may_have_index = is_whole && self.spans.as_ref().is_some_and(|spans| header[0].span.start >= spans[0].end);
        let names_rates = header.iter().any(|word| Role::of(&word.text) == Role::Rate);
        let mut fitting = Vec::new();
        for (has_index, spans_rates) in
            [(may_have_index, !names_rates), (may_have_index, false), (false, !names_rates), (false, false)]
        {
            let columns: Vec<usize> =
                (usize::from(has_index)..self.width).filter(|&c| !(spans_rates && rates[c])).collect();
            let fits =
                |reading: &Vec<Word>| reading.len() == columns.len() && reading.iter().any(|word| is_size(&word.text));
            fitting.extend(readings(header).into_iter().filter(fits).map(|reading| (reading, columns.clone())));
        }
        // Without alignment to go by, the readings that fit have to agree on which columns have a heading.
        let placed = fitting.iter().find(|(reading, columns)| self.lies_under(reading, columns));
        let (reading, columns) =
            placed.or(fitting.first().filter(|first| fitting.iter().all(|other| other.1 == first.1)))?;
        let mut headings = vec![String::new(); self.width];
        columns.iter().zip(reading).for_each(|(&column, word)| headings[column].clone_from(&word.text));
        Some(headings)
    }

    /// A short row that is not aligned can only be placed if it lacks just the rates.
    fn fill_short_rows(&mut self, headings: &[String]) -> Located<()> {
        let is_rate = |heading: &&String| Role::of(heading) == Role::Rate;
        let others = headings.len() - headings.iter().filter(is_rate).count();
        for row in self.rows.iter_mut().filter(|row| self.spans.is_none() && row.cells.len() < headings.len()) {
            if row.cells.len() != others && row.cells.len() > 1 {
                let counts = format!("{} cells stand under {} headings", row.cells.len(), headings.len());
                let remedy = "write - for each that is missing, or start the line with #";
                return Err((row.line, format!("{counts}; {remedy}")));
            }
            let mut cells = std::mem::take(&mut row.cells).into_iter();
            let cell = |heading: &String| if is_rate(&heading) { None } else { cells.next() }.unwrap_or_default();
            row.cells = headings.iter().map(cell).collect();
        }
        Ok(())
    }
}

/// The first table that has a mesh size, if there is one.
pub(super) fn sheet(text: &str, is_size: &dyn Fn(&str) -> bool) -> Option<Located<Sheet>> {
    let mut lines: Vec<Line> = lines(text).collect();
    let header_at = |n: usize| {
        let mut header: Vec<Word> = lines[n].words.iter().skip_while(|word| word.text == "#").cloned().collect();
        // pandas prints the name of an index on a line of its own.
        if let ([index], Some(above)) = (&header[..], n.checked_sub(1)) {
            let end = index.span.end;
            header.extend(lines[above].words.iter().filter(|word| word.span.start > end).cloned());
        }
        let names_size = readings(&header).iter().flatten().any(|word| is_size(&word.text));
        let is_over_numbers = lines.get(n + 1).map(Line::row).is_some_and(|next| !next.is_text() && !next.is_comment());
        (header.len() >= 2 && names_size && is_over_numbers && lines[n].row().is_text()).then_some((n, header))
    };
    let (at, header) = (0..lines.len()).find_map(header_at)?;
    let first = lines[at].row();
    lines.retain(|line| line.number > first.line && !line.row().is_comment() && line.row().cells != first.cells);

    let mut body = Body::new(&lines);
    let Some(headings) = body.headings(&header, is_size).filter(|_| body.width <= super::options::MAX_COLUMNS) else {
        let counts = format!("these {} words cannot be matched to rows of {} cells", header.len(), body.width);
        return Some(Err((first.line, format!("{counts}; give each column one heading, or separate cells by commas"))));
    };
    Some(body.fill_short_rows(&headings).map(|()| Sheet::new(Row { cells: headings, ..first }, body.rows)))
}
