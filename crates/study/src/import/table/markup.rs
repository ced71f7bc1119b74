//! Tables in LaTeX and in Markdown, and the marks that those put around a cell.

use super::number::THIN;
use super::sheet::{Located, Row};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// What stands before the first cell of a row: the star and the [space] of the last row's end, and rules with their arguments.
const RULES: &str = r"\A\*?(?:\s*(?:\[[^\]]*\]|\\cmidrule\s*\(\w*\)\{[^}]*\}|\\(?:cline|cmidrule|noalign|rowcolor)(?:\{(?:[^{}]|\{[^}]*\})*\})+|\\(?:hline|toprule|midrule|bottomrule|addlinespace)))*\s*";
/// What follows `\begin`: {name}, {width} for some, [position] and {columns}. Braces may nest twice.
const OPENING: &str =
    r"\A\{(?:tabular[*xy]\}\s*\{[^}]*|[^}]*)\}\s*(?:\[[^\]]*\]\s*)?(\{(?:[^{}]|\{(?:[^{}]|\{[^}]*\})*\})*\})?";

/// A cell as it reads: `$1.2 \times 10^{-3}$` gives `1.2 × 10^-3`, and `**$L^2$ error**` gives `L^2 error`.
pub(super) fn plain(cell: &str) -> String {
    let styles =
        regex!(r"\\(?:num|text(?:bf|it|rm|tt)?|emph|math(?:rm|bf)|mbox|bf|left|right|displaystyle)\b|\\[!()]|</sup>");
    let text = styles.replace_all(cell.trim().trim_matches(['*', '`']), "");
    let text = regex!(r"\\[td]?frac\s*\{([^}]*)\}\s*(\{(?:[^{}]|\{[^}]*\})*\})").replace_all(&text, " $1/$2 ");
    let signs = [("\\times", "×"), ("\\cdot", "×"), ("\\,", "\u{2009}"), ("\\;", " "), ("~", " "), ("<sup>", "^")];
    let text = signs.iter().fold(text.into_owned(), |text, (mark, sign)| text.replace(mark, sign));
    let words = text.replace(['\\', '$', '{', '}'], "").split_ascii_whitespace().collect::<Vec<_>>().join(" ");
    if words.starts_with(char::is_alphabetic) { words.replace(THIN, "") } else { words }
}

/// A cell, and a dash for each further column that it spans.
fn spread(cell: &str) -> Vec<String> {
    // `\multicolumn{count}{alignment}` or `\multirow{count}{width}`.
    let spanning = regex!(
        r"\A\s*\\multi(?:column\s*\{\s*(\d{1,2})\s*\}|row\s*(?:\[\w\])?\{[^}]*\})\s*(?:\*|\{(?:[^{}]|\{[^}]*\})*\})"
    );
    let Some(found) = spanning.captures(cell) else { return vec![plain(cell)] };
    let columns = found.get(1).and_then(|count| count.as_str().parse().ok()).unwrap_or(1);
    spread(&cell[found[0].len()..]).into_iter().chain((1..columns).map(|_| "-".to_owned())).collect()
}

/// The rows of each `tabular`, or of a text that has rows and no environment. Empty if it is not LaTeX.
pub(super) fn latex_tables(text: &str) -> Located<Vec<Vec<Row>>> {
    // A comment starts at a % that no backslash escapes.
    let text = regex!(r"(\\.)|%.*").replace_all(text, "$1").replace("\\tabularnewline", "\\\\").replace("\\&", "＆");
    let breaks = |text: &str| text.matches('\n').count();
    let (mut start, mut tables) = (1, Vec::new());
    for part in text.split("\\begin").filter(|_| text.contains('&') && text.contains("\\\\")) {
        let opening = regex!(OPENING).find(part).filter(|_| !tables.is_empty()).map_or("", |found| found.as_str());
        if regex!(r"@\{[^}]*(?:[^\\][.,]|\{[.,]|times|cdot)|@\{[.,]").is_match(opening) {
            return Err((start, "this table cuts its numbers into two columns; write each in one cell".to_owned()));
        }
        // A `longtable` has the heads and feet of its further pages before its rows.
        let pages = regex!(r"(?s)\\end(?:firsthead|head|foot|lastfoot)(?:.*\\end(?:firsthead|head|foot|lastfoot))?");
        let body = part[opening.len()..].split("\\end{").next().unwrap_or_default();
        let body = pages.replace(body, |found: &regex::Captures<'_>| "\n".repeat(breaks(&found[0])));
        let (mut next, mut rows) = (start + breaks(opening), Vec::new());
        for row in body.split("\\\\") {
            let (rules, cells) = row.split_at(regex!(RULES).find(row).map_or(0, |rules| rules.end()));
            let own = Row::new(next + breaks(rules), cells.split('&').flat_map(spread).collect());
            next += breaks(row);
            rows.extend(own.map(|own| Row { last: next, ..own }));
        }
        tables.push(rows);
        start += breaks(part);
    }
    Ok(tables)
}

/// The rows of each table of GitHub's Markdown. The cells are read from the source, where LaTeX is still whole.
pub(super) fn markdown_tables(text: &str) -> Vec<Vec<Row>> {
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let (mut tables, mut rows, mut cells, mut end) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (event, span) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match event {
            Event::Start(Tag::TableCell) => {
                end = span.end;
                cells.push(plain(&text[span].replace("\\|", "‖")));
            }
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                // Markdown drops the cells that have no heading. Here they are kept, and refused later.
                cells.push(plain(text.get(end..span.end).unwrap_or_default().trim_matches(['|', ' ', '\n'])));
                rows.extend(Row::new(1 + breaks.partition_point(|&at| at < span.start), std::mem::take(&mut cells)));
            }
            Event::End(TagEnd::Table) => tables.push(std::mem::take(&mut rows)),
            _ => {}
        }
    }
    tables
}
