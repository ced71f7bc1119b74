//! Reading text as editors and spreadsheets save it.

use crate::error::{Error, Result};
use interlayer_support::text::{Decoded, decode};
use std::io::Read;
use std::path::Path;

/// The text of the file at `path`, which errors and warnings name.
pub(crate) fn decode_file(path: &Path, bytes: &[u8]) -> Result<Decoded> {
    let Decoded { text, guess } =
        decode(bytes).map_err(|reason| Error::Input(format!("{}: {reason}", path.display())))?;
    Ok(Decoded { text, guess: guess.map(|guess| format!("{} {guess}", path.display())) })
}

/// Reads a text file of at most `limit` bytes.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<Decoded> {
    decode_file(path, &read_bytes(path, limit)?)
}

pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let fail = |reason: String| Error::Input(format!("{}: {reason}", path.display()));
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    read.map_err(|e| fail(format!("cannot read it: {e}; check the path")))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!(
            "it is larger than the limit of {} MiB; check that it is the right file",
            limit >> 20
        )));
    }
    Ok(bytes)
}
