//! The one grammar of numbers. A cell fits it whole, or is no number.
//!
//! ```text
//! number  = decimal | power | product | decimal "/" (decimal | power)
//! power   = (whole | "0.5") "^" decimal                  2^-6
//! product = decimal (× x * · . or a space) "10^" decimal 6.4 × 10^-2
//! ```
//!
//! A decimal has a point or a comma, and may have an exponent after `e` or `d`.

/// LaTeX's `\,`, which may set off groups of three digits.
pub(super) const THIN: char = '\u{2009}';
const TIMES: [char; 9] = ['×', 'x', '*', '·', '⋅', '∙', '.', ' ', THIN];
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

pub(super) fn number(cell: &str) -> Option<f64> {
    // A spreadsheet keeps 1/8 from being a date by an apostrophe.
    let mut text = cell.trim_start_matches('\'').replace('–', "-");
    if let Some(at) = text.find(|c| RAISED.contains(c)) {
        let lowered = |c: char| "0123456789-+".chars().nth(RAISED.chars().position(|raised| raised == c)?);
        text = format!("{}^{}", &text[..at], text[at..].chars().map(lowered).collect::<Option<String>>()?);
    }
    let value = match text.split_once('/') {
        Some((over, under)) => decimal(over)? / decimal(under).or_else(|| power(under))?,
        None => decimal(&text).or_else(|| power(&text)).or_else(|| product(&text))?,
    };
    value.is_finite().then_some(value)
}

fn decimal(text: &str) -> Option<f64> {
    let is_group = |group: &str| [0, 3].contains(&group.bytes().take_while(u8::is_ascii_digit).count());
    let text = Some(text.trim()).filter(|text| text.split(THIN).skip(1).all(is_group))?;
    text.replace(THIN, "").replace(',', ".").replace(['d', 'D'], "e").parse().ok().filter(|x: &f64| x.is_finite())
}

/// No other base is taken: `0.031^2` has a footnote, and `410^-2` has lost the sign before its ten.
fn power(text: &str) -> Option<f64> {
    let (base, exponent) = text.trim().split_once('^')?;
    let is_base = ["0.5", "10"].contains(&base) || base.bytes().all(|c| c.is_ascii_digit()) && !base.ends_with("10");
    Some(decimal(base).filter(|_| is_base)?.powf(decimal(exponent)?))
}

fn product(text: &str) -> Option<f64> {
    let (factor, exponent) = text.split_once("10^")?;
    let factor = factor.strip_suffix(TIMES)?.trim_end();
    let factor = factor.strip_suffix(TIMES).unwrap_or(factor).trim_end();
    // As one decimal, it is rounded once.
    decimal(&format!("{factor}e{}", exponent.trim())).filter(|_| factor != "0")
}

/// Whether a number reads as thousands with a separator, like `18,000` or `1.234`.
pub(super) fn may_be_grouped(cell: &str) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+']).split([',', '.']);
    let is_head = groups.next().is_some_and(|head| (1..=3).contains(&head.len()) && !head.starts_with('0'));
    let is_plain = cell.contains([',', '.']) && cell.chars().all(|c| c.is_ascii_digit() || "+-,.".contains(c));
    is_head && is_plain && groups.all(|group| group.len() == 3)
}

/// Whether a cell says that it has no entry.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c))
}
