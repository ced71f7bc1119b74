//! Keeping text as text in each output language.

fn one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

pub(super) fn terminal(text: &str) -> String {
    one_line(text).collect()
}

pub(super) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(text.trim()) {
        let starts_block = "-+=".contains(c) && escaped.is_empty()
            || ".)".contains(c) && !escaped.is_empty() && escaped.chars().all(|c| c.is_ascii_digit());
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            _ if starts_block || "\\`*_[]|#$~".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(super) fn xml(text: &str) -> String {
    let allowed = one_line(text).filter(|c| !"\u{fffe}\u{ffff}".contains(*c));
    allowed.map(|c| if "<>&\"'".contains(c) { format!("&#{};", c as u32) } else { c.to_string() }).collect()
}

pub(super) fn latex(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        // After the end of a row, these would be read as its options.
        '[' | '*' => format!("{{{c}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        _ => c.to_string(),
    };
    one_line(text).map(escape).collect()
}

/// A leading apostrophe keeps a spreadsheet from taking the text for a formula.
pub(super) fn csv(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if formula { format!("'{text}") } else { text.to_owned() }
}
