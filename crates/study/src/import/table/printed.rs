//! Lines that a program printed, such as `h: 0.1 error: 3e-2`. Every number stands beside its own name.

use super::sheet::{Row, number};

/// The names and the values of a line.
fn pairs(line: &str) -> Vec<(String, String)> {
    let is_mark = |c: char| c.is_whitespace() || ",;|()".contains(c);
    let mut pairs = Vec::new();
    let mut parts = line.split([':', '=']);
    let mut name = parts.next().unwrap_or_default();
    for part in parts.map(str::trim_start) {
        let (value, rest) = part.split_at(part.find(char::is_whitespace).unwrap_or(part.len()));
        let value = value.trim_matches(is_mark);
        // NaN is a value too, so that it is refused and not passed over.
        if number(value).is_some() || value.parse::<f64>().is_ok() {
            let own = name.rsplit([',', ';', '|']).next().unwrap_or_default();
            pairs.push((own.trim().trim_start_matches('(').to_owned(), value.to_owned()));
            name = rest;
        } else {
            name = part;
        }
    }
    pairs
}

/// A header and a row for each line that names a mesh size. The lines after it belong to that mesh too.
pub(super) fn rows(text: &str, is_size: &dyn Fn(&str) -> bool) -> Vec<Row> {
    let mut size_name = None;
    let mut early: Vec<String> = Vec::new();
    let mut records: Vec<(usize, Vec<(String, String)>)> = Vec::new();
    for (n, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let mut pairs = pairs(line);
        size_name = size_name.or_else(|| pairs.iter().map(|pair| pair.0.clone()).find(|name| is_size(name)));
        match records.last_mut() {
            _ if pairs.iter().any(|(name, _)| Some(name) == size_name.as_ref()) => records.push((n, pairs)),
            // What was printed before the first size may belong to the mesh after it, so it is not used at all.
            None => early.extend(pairs.into_iter().map(|(name, _)| name)),
            Some((_, record)) => record.extend(pairs.extract_if(.., |(name, _)| !early.contains(name))),
        }
    }
    // A name that stands twice in a record, as `rate` may, makes two columns.
    let mut columns: Vec<(&str, usize)> = Vec::new();
    let mut rows = Vec::new();
    for (line, record) in records.iter().filter(|(_, record)| record.len() <= super::options::MAX_COLUMNS) {
        let mut cells = Vec::new();
        for (k, (name, value)) in record.iter().enumerate() {
            let key = (name.as_str(), record[..k].iter().filter(|pair| pair.0 == *name).count());
            let column = columns.iter().position(|known| *known == key).unwrap_or(columns.len());
            columns.extend((column == columns.len()).then_some(key));
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column].clone_from(value);
        }
        rows.extend(Row::new(*line, cells));
        if columns.len() > super::options::MAX_COLUMNS {
            return Vec::new();
        }
    }
    let headings = columns.iter().map(|(name, _)| (*name).to_owned()).collect();
    let header = rows.first().filter(|_| rows.len() >= 2).and_then(|first| Row::new(first.line, headings));
    header.map_or(Vec::new(), |header| [header].into_iter().chain(rows).collect())
}
