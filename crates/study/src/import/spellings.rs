//! Seeded tables in many layouts and spellings. Each gives back its own numbers or is refused, and never others.

use super::{TableOptions, read_table};
use fastrand::Rng;

/// How a number is written, from its digits `m` and its exponent `e`. `d` is the whole decimal, and `k` has a comma in `m`.
const PLAIN: [&str; 9] =
    ["<m>e<e>", "<m>E<e>", "<m>D<e>", "<d>", "+<d>", "<m>×10^<e>", "<m>*10^<e>", "<m> x 10^<e>", "<m>·10<r>"];
const LATEX: [&str; 11] = [
    r"$<m>\times10^{<e>}$",
    r"$<m> \cdot 10^{<e>}$",
    r"$<m>\,10^{<e>}$",
    r"$<m>\;10^{<e>}$",
    r"$<m>~10^{<e>}$",
    r"<m>$\times$10$^{<e>}$",
    r"\num{<m>e<e>}",
    r"\textbf{<d>}",
    r"{\bf <d>}",
    r"\(<d>\)",
    r"$<m>\mathrm{e}{<e>}$",
];
/// These may be refused.
const DOUBTFUL: [&str; 14] = [
    "<m> 10^<e>",
    "<m>10^<e>",
    "<m>.10^<e>",
    "<k>e<e>",
    "<m>(<e>)",
    "<m> e<e>",
    "<m>×10<e>",
    "<d>^2",
    "<d>²",
    "<d>*",
    "<d> (1.98)",
    "<d> ± 0.01",
    "<<d>",
    "<m>e<e>.5",
];

/// What stands before the header, between cells, around a row, under the header and at the end.
struct Layout {
    start: &'static str,
    between: &'static str,
    around: [&'static str; 2],
    rule: &'static str,
    end: &'static str,
    takes_latex: bool,
}

const fn layout([start, between, before, after, rule, end]: [&'static str; 6], takes_latex: bool) -> Layout {
    Layout { start, between, around: [before, after], rule, end, takes_latex }
}

const LAYOUTS: [Layout; 15] = [
    layout(["", ",", "", "", "", ""], false),
    layout(["\"Title\n\n", ";", "", "", "", ""], false),
    layout(["# a comment\n", "\",\"", "\"", "\"\r", "", ""], false),
    layout(["", "\t", "", "", "", "\n"], false),
    layout(["", "     ", "  ", "", "", ""], false),
    layout(["Errors:\n\n", " | ", "| ", " |", "|---|--:|---|\n", "\nSo it is.\n"], true),
    layout(["", " | ", "", "", "--- | --- | ---\n", ""], true),
    layout(["```\n", " | ", "| ", " |", "|---+---+---|\n", "```\n"], true),
    layout(["┌──┬──┬──┐\n", " │ ", "│ ", " │", "├──┼──┼──┤\n", "└──┴──┴──┘\nDone.\n"], false),
    layout(["shape: (4, 3)\n", " ┆ ", "│ ", " │", "│ --- ┆ --- ┆ --- │\n│ f64 ┆ f64 ┆ f64 │\n", ""], false),
    layout(
        ["\\begin{tabular}{ccc}\n\\toprule\n", " & ", "", " \\\\", "\\midrule\n", "\\bottomrule\n\\end{tabular}\n"],
        true,
    ),
    layout(
        ["\\begin{tabular}{|c|c|c|}\\hline\n", "} & {", "{", "}\\tabularnewline\\hline", "", "\\end{tabular}"],
        true,
    ),
    layout(["\\begin{tabular*}{\\textwidth}{@{}ccc@{}}\n", "&\n", "", "\\\\% 1 & 2", "", "\\end{tabular*}"], true),
    layout(
        [
            "\\begin{longtable}{rrr}\n",
            " & ",
            "",
            " \\\\[1pt]",
            "\\endhead\n& & more \\\\\n\\endfoot\n",
            "\\end{longtable}",
        ],
        true,
    ),
    // Printed lines, in which each cell follows its heading.
    layout(["", ", ", "", "", "", ""], false),
];

fn spelled(spelling: &str, digits: f64, exponent: i32) -> String {
    let raise = |c: char| c.to_digit(10).and_then(|n| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(n as usize)).unwrap_or('⁻');
    let parts = [
        ("<m>", format!("{digits:.2}")),
        ("<k>", format!("{digits:.2}").replace('.', ",")),
        ("<e>", exponent.to_string()),
        ("<r>", exponent.to_string().chars().map(raise).collect()),
        ("<d>", format!("{:.9}", digits * 10f64.powi(exponent))),
    ];
    parts.iter().fold(spelling.to_owned(), |text, (mark, part)| text.replace(mark, part))
}

/// The text, its rows of numbers, and whether it has to be read.
fn table(random: &mut Rng) -> (String, Vec<[f64; 3]>, bool) {
    let kind = random.usize(..LAYOUTS.len());
    let (Layout { start, between, around: [before, after], rule, end, takes_latex }, is_printed) =
        (&LAYOUTS[kind], kind == LAYOUTS.len() - 1);
    let usual = [&PLAIN[..], if *takes_latex { &LATEX } else { &[] }].concat();
    let (is_usual, doubtful) = (random.bool(), DOUBTFUL[random.usize(..DOUBTFUL.len())]);
    let (is_everywhere, own) = (random.bool(), usual[random.usize(..usual.len())]);
    let headings = ["h", "L2 error", "error"];
    let line = |cells: [String; 3]| format!("{before}{}{after}\n", cells.join(between));
    let mut text =
        if is_printed { String::new() } else { format!("{start}{}{rule}", line(headings.map(String::from))) };
    let mut rows = Vec::new();
    for n in 1..=random.i32(3..6) {
        let digits = [(); 3].map(|()| f64::from(random.u32(100..1000)) / 100.0);
        let cells = [0, 1, 2].map(|c| {
            let cell = spelled(
                if !is_usual && (is_everywhere || random.u8(..6) == 0) { doubtful } else { own },
                digits[c],
                -n,
            );
            if is_printed { format!("{} = {cell}", headings[c]) } else { cell }
        });
        text += &line(cells);
        rows.push(digits.map(|digits| digits * 10f64.powi(-n)));
    }
    (text + end, rows, is_usual)
}

#[test]
fn a_table_gives_its_own_numbers_or_is_refused() {
    let (file, mut refused) = (tempfile::NamedTempFile::new().unwrap(), 0);
    for seed in 0..3000 {
        let (text, rows, is_usual) = table(&mut Rng::with_seed(seed));
        std::fs::write(&file, &text).unwrap();
        let read = match read_table(file.path(), &TableOptions::default()) {
            Ok(read) => read,
            Err(error) => {
                assert!(!is_usual, "seed {seed}: {error}\n{text}");
                refused += 1;
                continue;
            }
        };
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-12;
        let is_own = |(series, c): (&super::TableSeries, usize)| {
            let points = series.points.iter().zip(&rows);
            series.points.len() == rows.len()
                && points.into_iter().all(|(&(h, entry), row)| is_near(h, row[0]) && is_near(entry, row[c]))
        };
        let points: Vec<_> = read.series.iter().map(|series| (&series.name, &series.points)).collect();
        assert!(read.series.len() == 2 && read.series.iter().zip(1..).all(is_own), "seed {seed}: {points:?}\n{text}");
    }
    assert!((500..1500).contains(&refused), "{refused}");
}
