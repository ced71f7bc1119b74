//! Reading text as editors and spreadsheets save it.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

pub(crate) struct Decoded {
    pub text: String,
    /// A warning, if the encoding had to be guessed.
    pub guess: Option<String>,
}

impl Decoded {
    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        let Self { text, guess } =
            decode(bytes).map_err(|reason| Error::Input(format!("{}: {reason}", path.display())))?;
        Ok(Self { text, guess: guess.map(|guess| format!("{} {guess}", path.display())) })
    }
}

/// Reads a text file of at most `limit` bytes.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<Decoded> {
    Decoded::of(path, &read_bytes(path, limit)?)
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

/// Decodes by the byte-order mark, or else by the bytes, and evens out line ends, spaces and minus signs.
pub(super) fn decode(bytes: &[u8]) -> std::result::Result<Decoded, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text
        .filter(|text| !text.contains('\0'))
        .ok_or("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")?;
    let plain = |c: char| match c {
        '\r' => Some('\n'),
        '\u{2212}' => Some('-'),
        '\u{a0}' | '\u{202f}' | '\u{2009}' => Some(' '),
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        c => Some(c),
    };
    let guess = (mark == 0 && encoding != UTF_8).then(|| {
        let name = if encoding == WINDOWS_1252 { "Windows-1252" } else { encoding.name() };
        format!("is not UTF-8, and was read as {name}; if a name looks wrong, save it as UTF-8")
    });
    Ok(Decoded { text: text.replace("\r\n", "\n").chars().filter_map(plain).collect(), guess })
}
