//! The sheets of an xlsx workbook.

use super::options::{MAX_COLUMNS, MAX_LINES};
use super::sheet::Row;
use crate::format::excerpt;
use calamine::{DataRef, Reader, SheetVisible, Xlsx, XlsxError};
use std::collections::BTreeMap;
use std::io::Cursor;

const MAX_CELLS: usize = 200_000;
/// Of a cell's text, this many characters are kept.
const MAX_TEXT: usize = 200;

/// Whether a file begins as a zip archive does, or as an older Office file.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Each sheet in words, and its rows. Hidden ones come last.
pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>, String> {
    let unreadable = |error: XlsxError| format!("it cannot be read as an xlsx workbook ({error}); save it as CSV");
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut count, mut sheets, mut all) = (0, Vec::new(), workbook.sheets_metadata().to_vec());
    all.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    for calamine::Sheet { name, visible, .. } in all {
        // Cell by cell, since one far corner would make a whole range huge.
        let mut reader = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(unreadable)?,
        };
        let mut rows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let Some(text) = text_of(cell.get_value()) else { continue };
            let [row, column] = <[u32; 2]>::from(cell.get_position()).map(|n| n as usize);
            count += 1;
            if row >= MAX_LINES || column >= MAX_COLUMNS || count > MAX_CELLS {
                let limits = format!("{MAX_LINES} rows, {MAX_COLUMNS} columns or {MAX_CELLS} cells");
                return Err(format!("it is past the limit of {limits}; save the table alone, as CSV"));
            }
            let cells = rows.entry(row + 1).or_default();
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text.trim().chars().take(MAX_TEXT).collect();
        }
        let name =
            format!("the {}sheet `{}`", if visible == SheetVisible::Visible { "" } else { "hidden " }, excerpt(&name));
        sheets.push((name, rows.into_iter().filter_map(|(line, cells)| Row::new(line, cells)).collect()));
    }
    Ok(sheets)
}

fn text_of(cell: &DataRef<'_>) -> Option<String> {
    Some(match cell {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => number.to_string(),
        // With an exponent, 1.125 cannot be taken for thousands.
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::String(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        // A spreadsheet takes 1/8 for a day.
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => "a date".to_owned(),
    })
}
