//! Text as editors and spreadsheets save it, and as messages and tables show it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    pub text: String,
    /// A warning, if the encoding had to be guessed.
    pub guess: Option<String>,
}

/// Decodes by the byte-order mark, or else by the bytes, and evens out line ends, spaces and minus signs.
pub fn decode(bytes: &[u8]) -> Result<Decoded, String> {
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

/// At most `digits` significant digits, with an exponent only for very large and very small numbers.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    // NaN and infinity have no exponent.
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific };
    match exponent.parse() {
        Ok(-3..=5) => scientific.parse().unwrap_or(value).to_string(),
        _ => [mantissa.trim_end_matches('0').trim_end_matches('.'), exponent].join("e"),
    }
}

/// User's text for a one-line message: short, and free of terminal controls.
pub fn excerpt(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() { short + "…" } else { short }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_rounded_before_its_form_is_chosen() {
        let values = [-0.0, 9.9996e-4, -9.99e-4, 1.2e-7, 1e-7, 1230.4, 999_400.0, 999_600.0, f64::NAN, f64::INFINITY];
        let texts = ["0", "0.001", "-9.99e-4", "1.2e-7", "1e-7", "1230", "999000", "1e6", "NaN", "inf"];
        assert_eq!(values.map(|value| significant(value, 3)), texts);
        assert_eq!(significant(2e10, 1), "2e10");
    }
}
