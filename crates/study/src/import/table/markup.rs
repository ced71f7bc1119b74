//! Tables in LaTeX, and the marks that Markdown and LaTeX put around a cell.

use super::sheet::Row;

/// Commands between rows, with the arguments that they take.
const RULES: [&str; 9] =
    ["hline", "toprule", "midrule", "bottomrule", "cline", "cmidrule", "addlinespace", "endhead", "noalign"];
/// Commands that only style their argument.
const STYLES: [&str; 14] = [
    "num",
    "text",
    "textbf",
    "textit",
    "textrm",
    "texttt",
    "emph",
    "mathrm",
    "mathbf",
    "mbox",
    "bf",
    "left",
    "right",
    "displaystyle",
];

/// What is between a pair of brackets at the start of `text`, and what follows it.
fn argument(text: &str, [open, close]: [char; 2]) -> Option<(&str, &str)> {
    let text = text.trim_start().strip_prefix(open)?;
    let mut depth = 1;
    let end = text.find(|c: char| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    })?;
    Some((&text[..end], &text[end + 1..]))
}

fn braced(text: &str) -> Option<(&str, &str)> {
    argument(text, ['{', '}'])
}

fn after_arguments(mut text: &str) -> &str {
    while let Some((_, rest)) = [['{', '}'], ['[', ']'], ['(', ')']].into_iter().find_map(|pair| argument(text, pair)) {
        text = rest;
    }
    text
}

/// The command that `text` begins with, without its backslash, and what follows it.
fn command(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start().strip_prefix('\\')?;
    Some(text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())))
}

/// A cell as it reads: `$1.2 \times 10^{-3}$` gives `1.2e-3`, and `**$L^2$ error**` gives `L^2 error`.
pub(super) fn plain(cell: &str) -> String {
    let mut text = String::new();
    let mut rest = cell.trim_matches(['*', '`', ' ']);
    while let Some(at) = rest.find('\\') {
        text += &rest[..at];
        let Some((name, after)) = command(&rest[at..]) else { break };
        rest = after;
        match name {
            "frac" | "tfrac" | "dfrac" if let Some((over, after)) = braced(after) => {
                text += &format!("{over}/");
                rest = after;
            }
            "times" | "cdot" => text.push('×'),
            "" => rest = after.strip_prefix([',', ';', '!', '(', ')']).unwrap_or(after),
            _ if STYLES.contains(&name) => {}
            _ => text += name,
        }
    }
    let text: String = (text + rest).chars().filter(|c| !"${}".contains(*c)).collect();
    let packed = text.replace([' ', '~'], "").replace(['×', '·', 'x', '*'], "×").replace("×10^", "e");
    if super::sheet::number(&packed).is_some() && !text.trim().contains(' ')
        || text.contains("10^") && packed.parse::<f64>().is_ok()
    {
        return packed;
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A cell, and an empty one for each further column that it spans.
fn spread(cell: &str) -> Vec<String> {
    let spanning = || {
        let (name, rest) = command(cell).filter(|(name, _)| ["multicolumn", "multirow"].contains(name))?;
        let (count, rest) = braced(rest)?;
        let content = braced(rest).map_or(rest.trim_start_matches('*'), |(_, rest)| rest);
        let more = if name == "multicolumn" { count.trim().parse::<u8>().ok()?.saturating_sub(1) } else { 0 };
        Some([plain(content)].into_iter().chain((0..more).map(|_| String::new())).collect())
    };
    spanning().unwrap_or_else(|| vec![plain(cell)])
}

/// The rows of each `tabular`, or of a text that has rows and no environment. Empty if it is not LaTeX.
pub(super) fn latex_tables(text: &str) -> Vec<Vec<Row>> {
    if !(text.contains('&') && text.contains("\\\\")) {
        return Vec::new();
    }
    let without_comment =
        |line: &str| line.replace("\\%", "％").split('%').next().unwrap_or_default().replace('％', "%") + "\n";
    let text: String = text.lines().map(without_comment).collect();
    let mut line = 1;
    let mut tables = Vec::new();
    for part in text.split("\\begin") {
        let body = after_arguments(part);
        let mut next = line + part[..part.len() - body.len()].matches('\n').count();
        let mut rows = Vec::new();
        for row in body.split("\\end{").next().unwrap_or_default().split("\\\\") {
            let mut cells = argument(row, ['[', ']']).map_or(row, |(_, rest)| rest);
            while let Some((_, rest)) = command(cells).filter(|(name, _)| RULES.contains(name)) {
                cells = after_arguments(rest);
            }
            let first = next + row[..row.len() - cells.trim_start().len()].matches('\n').count();
            rows.extend(Row::new(
                first,
                cells.replace("\\&", "＆").replace('\n', " ").split('&').flat_map(spread).collect(),
            ));
            next += row.matches('\n').count();
        }
        tables.push(rows);
        line += part.matches('\n').count();
    }
    tables
}

/// The rows of each run of lines with bars in them, as in Markdown. A rule does not end one.
pub(super) fn barred_tables(text: &str) -> Vec<Vec<Row>> {
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|(_, line)| !super::sheet::is_rule(line)).collect();
    let row = |&(n, line): &(usize, &str)| Row::new(n, line.replace("\\|", "‖").split(['|', '│']).map(plain).collect());
    let runs = lines.split(|(_, line)| !line.trim_start().starts_with(['|', '│']));
    runs.filter(|run| !run.is_empty()).map(|run| run.iter().filter_map(row).collect()).collect()
}
