//! Keeping text as text in each output language.

fn one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

pub(crate) fn terminal(text: &str) -> String {
    one_line(text).collect()
}

/// A paragraph or a heading. Only what could be read as markup in its place is escaped.
pub(super) fn markdown(text: &str) -> String {
    let text = inline_markdown(text);
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let (number, rest) = text.split_at(digits);
    let ends_word = |rest: &str| rest.is_empty() || rest.starts_with(' ');
    let starts_block = match number {
        "" => {
            rest.starts_with(['>', '['])
                || rest.strip_prefix(['-', '+']).is_some_and(ends_word)
                || rest.starts_with('#') && ends_word(rest.trim_start_matches('#'))
                || rest.starts_with('-') && rest.chars().all(|c| "- ".contains(c))
        }
        _ => rest.strip_prefix(['.', ')']).is_some_and(ends_word),
    };
    let mut text = if starts_block { format!("{number}\\{rest}") } else { text };
    // A heading drops such marks at its end.
    let kept = text.trim_end_matches('#');
    if kept.len() < text.len() && kept.ends_with(' ') {
        text.insert(kept.len(), '\\');
    }
    text
}

pub(super) fn markdown_cell(text: &str) -> String {
    inline_markdown(text).replace('|', "\\|")
}

fn inline_markdown(text: &str) -> String {
    let line: String = one_line(text).collect();
    let chars: Vec<char> = line.trim().chars().collect();
    let mut escaped = String::new();
    for (n, &c) in chars.iter().enumerate() {
        let before = n.checked_sub(1).map(|n| chars[n]);
        let after = chars.get(n + 1).copied();
        let is_spaced = before == Some(' ') && after == Some(' ');
        let is_in_word = before.is_some_and(char::is_alphanumeric) && after.is_some_and(char::is_alphanumeric);
        match c {
            '<' if after != Some(' ') => escaped += "&lt;",
            '>' if before.is_some_and(|c| c != ' ') => escaped += "&gt;",
            '&' if after.is_some_and(|c| c.is_ascii_alphanumeric() || c == '#') => escaped += "&amp;",
            '*' | '_' | '~' if is_spaced => escaped.push(c),
            '_' if is_in_word => escaped.push(c),
            // No link is defined anywhere, so only these can be one.
            '(' | '[' if before == Some(']') => escaped.extend(['\\', c]),
            '[' if after == Some('[') => escaped.extend(['\\', c]),
            '\\' | '`' | '*' | '_' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(super) fn xml(text: &str) -> String {
    let allowed = one_line(text).filter(|c| !"\u{fffe}\u{ffff}".contains(*c));
    allowed.map(|c| if "<>&\"'".contains(c) { format!("&#{};", c as u32) } else { c.to_string() }).collect()
}

/// Characters that LaTeX has only as mathematics, each before its command.
const MATHEMATICS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi \
    ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ∞infty \
    ≤leq ≥geq ≈approx ≠neq →to √surd";
/// The letters of Latin-1 and Latin Extended-A that its default fonts lack, and the signs beyond ASCII that they have.
const MISSING_LETTERS: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
const SIGNS: &str = "pub(super) fn latex(text: &str) -> String {°±²³µ·¹¼½¾–—‘’“”…";

/// What pdfLaTeX could not set without a package is written as its code point.
pub(super) fn latex(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        // After the end of a row, these would be read as its options.
        '[' | '*' => format!("{{{c}}}"),
        '−' => "$-$".to_owned(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        _ if c.is_ascii() || SIGNS.contains(c) || ('À'..='ž').contains(&c) && !MISSING_LETTERS.contains(c) => {
            c.to_string()
        }
        _ => match MATHEMATICS.split(' ').find_map(|entry| entry.strip_prefix(c)) {
            Some(command) => format!("$\\{command}$"),
            None => format!("{{[U+{:04X}]}}", c as u32),
        },
    };
    one_line(text).map(escape).collect()
}

/// A leading apostrophe keeps a spreadsheet from taking the text for a formula.
pub(super) fn csv(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if formula { format!("'{text}") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pulldown_cmark::{Event, Options, Parser};

    /// The text that a reader sees, and how many elements hold it.
    fn rendered(source: &str) -> (String, usize) {
        let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH;
        let mut seen = (String::new(), 0);
        for event in Parser::new_ext(source, options) {
            match event {
                Event::Text(text) => seen.0 += &text,
                Event::End(_) => {}
                _ => seen.1 += 1,
            }
        }
        seen
    }

    #[test]
    fn plain_text_gets_no_escapes() {
        for text in ["0.749", "-5 to +3.5", "a band [0.7, 0.8] for corrected_rate", "0 < a * b > 1 & |u| of #2"] {
            assert_eq!(markdown(text), text);
        }
        assert_eq!(markdown_cell("1. - # 0.749"), "1. - # 0.749");
    }

    #[test]
    fn any_text_reads_as_it_was_given() {
        let pieces: Vec<&str> = "a,é,1,amp;, , ,.,),(,[,],!,#,-,+,=,*,_,~,$,`,\\,|,<,>,&,:,/,@".split(',').collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let text = text.trim().to_owned();
            if !text.is_empty() {
                assert_eq!(rendered(&markdown(&text)), (text.clone(), 1));
                assert_eq!(rendered(&format!("## {}", markdown(&text))), (text.clone(), 1));
                assert_eq!(rendered(&format!("| {} |\n| --- |", markdown_cell(&text))), (text, 3));
            }
        }
    }
}
