//! Anyone's table of mesh sizes against errors or values.
//!
//! A cell is read whole or refused, and every line is used or accounted for.

/// A regular expression that is compiled once.
macro_rules! regex {
    ($pattern:expr) => {{
        static ONCE: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($pattern).expect("the tests compile every pattern"));
        &*ONCE
    }};
}

mod account;
mod arrays;
mod groups;
mod layout;
mod markup;
mod names;
mod number;
mod options;
mod printed;
mod series;
mod sheet;
mod size;
mod spaced;
mod workbook;

pub(crate) use arrays::series_of;
pub use options::TableOptions;
pub(crate) use series::TableSeries;

use super::text::{decode_file, read_bytes};
use crate::error::{Error, Result};
use interlayer_support::text::Decoded;
use options::{MAX_BYTES, MAX_LINES};
use std::path::Path;

pub(crate) struct ReadTable {
    pub series: Vec<TableSeries>,
    /// Which lines they are from, and which were left out.
    pub account: String,
    /// What was guessed, or may be a mistake.
    pub remarks: Vec<String>,
}

struct Reader<'a> {
    options: &'a TableOptions,
    remarks: Vec<String>,
}

pub(crate) fn read_table(path: &Path, options: &TableOptions) -> Result<ReadTable> {
    let (bytes, mut reader) = (read_bytes(path, MAX_BYTES)?, Reader { options, remarks: Vec::new() });
    let located = |(line, message): (usize, String)| Error::Input(format!("{}:{line}: {message}", path.display()));

    let (sheet, lines, place): (_, Vec<(usize, String)>, _) = if workbook::is_workbook(&bytes) {
        let sheets = workbook::sheets(&bytes).map_err(|why| Error::Input(format!("{}: {why}", path.display())))?;
        let (n, sheet) = reader.in_workbook(&sheets).map_err(located)?;
        let (name, rows) = &sheets[n];
        (sheet, rows.iter().map(|row| (row.line, row.cells.join(" "))).collect(), format!(" It is on {name}."))
    } else {
        let Decoded { text, guess } = decode_file(path, &bytes)?;
        reader.remarks.extend(guess);
        if text.lines().count() > MAX_LINES {
            let message = format!("the table is past the limit of {MAX_LINES} lines; give one row per mesh");
            return Err(located((MAX_LINES + 1, message)));
        }
        (reader.in_text(&text).map_err(located)?, (1..).zip(text.lines().map(String::from)).collect(), String::new())
    };
    let series = reader.read(&sheet).map_err(located)?;
    let account = account::account(&sheet, &lines, &mut reader.remarks) + &place;
    Ok(ReadTable { series, account, remarks: reader.remarks })
}
