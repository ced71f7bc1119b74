//! Lines that a program printed, such as `h: 0.1 error: 3e-2`. Every number stands beside its own name.

use super::number::number;
use super::options::MAX_COLUMNS;
use super::sheet::Row;

/// The names and the values of a line. A value takes with it any power of ten, divisor, exponent or group of digits that
/// follows it.
fn pairs<'a>(line: &'a str, is_size: &dyn Fn(&str) -> bool) -> Vec<(&'a str, &'a str)> {
    let pair = regex!(
        r"([^:=,;|]*)[:=]\s*\(?((?i:[<>≈~]?[-+]?(?:[.\d]|nan|inf))[^\s:=;|)]*(?:\s*[×x*·]?\s*10[\^⁰¹²³⁴-⁹⁻]\S*|\s*/\s*\d\S*|\s*[×x*·]\s*10\S*|\s+[eEdD](?:\s*[-+]\s*\d+|\d+\s*(?:,|$))|\s\d{3}\b)?)"
    );
    let parts = pair.captures_iter(line).map(|found| found.extract::<2>().1);
    let parts =
        parts.map(|[name, value]| (name.trim().trim_start_matches(['(', ')', ' ']), value.trim_end_matches(',')));
    // NaN is a value too, and so is a garbled size, error or power, so that they are refused and not passed over.
    let is_meant =
        |name: &str, value: &str| is_size(name) || name.to_lowercase().contains("err") || value.contains(['^', ' ']);
    parts
        .filter(|(name, value)| number(value).is_some() || value.parse::<f64>().is_ok() || is_meant(name, value))
        .collect()
}

/// A header and a row for each line that names a mesh size. The lines after it belong to that mesh too.
pub(super) fn rows(text: &str, is_size: &dyn Fn(&str) -> bool) -> Vec<Row> {
    let (mut size_name, mut early, mut rows) = (None, Vec::new(), Vec::<Row>::new());
    let mut headings: Vec<&str> = Vec::new();
    for (n, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let pairs = pairs(line, is_size);
        size_name = size_name.or_else(|| pairs.iter().map(|pair| pair.0).find(|name| is_size(name)));
        let starts_row = pairs.iter().any(|pair| Some(pair.0) == size_name);
        rows.extend(starts_row.then(|| Row { line: n, last: n, cells: Vec::new() }));
        // What was printed before the first size may belong to the mesh after it, so it is not used at all.
        let Some(row) = rows.last_mut() else {
            early.extend(pairs.iter().map(|pair| pair.0).take(MAX_COLUMNS.saturating_sub(early.len())));
            continue;
        };
        for (name, value) in pairs.into_iter().filter(|(name, _)| starts_row || !early.contains(name)) {
            // A name that stands twice for one mesh, as `rate` may, makes two columns.
            let is_free = |c: &usize| headings[*c] == name && row.cells.get(*c).is_none_or(String::is_empty);
            let column = (0..headings.len()).find(is_free).unwrap_or(headings.len());
            if column >= MAX_COLUMNS {
                return Vec::new();
            }
            headings.extend((column == headings.len()).then_some(name));
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            (row.cells[column], row.last) = (value.to_owned(), n);
        }
    }
    let header = rows.get(1).and_then(|_| Row::new(rows[0].line, headings.into_iter().map(String::from).collect()));
    header.map_or(Vec::new(), |header| [header].into_iter().chain(rows).collect())
}
