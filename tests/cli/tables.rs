//! `rates` on tables as people have them. Every L² error here is 3 h², and every H¹ error is 2 h.

use crate::harness::*;

/// The names and the rates that a table gives, and what was printed beside them.
#[track_caller]
fn read(table: impl AsRef<[u8]>, flags: &str) -> (Vec<(String, f64)>, String) {
    let desk = Desk::new();
    desk.write("t", table);
    let run = desk.ok(&format!("rates t --out out --formats svg {flags}"));
    let rate = |row: &Row| (row["name"].clone(), (100.0 * number(row, "rate")).round() / 100.0);
    (desk.csv("out/rates.csv").iter().map(rate).collect(), run.err)
}

#[track_caller]
fn assert_reads(table: &str, flags: &str, names: &[&str]) {
    let expected: Vec<(String, f64)> = names.iter().map(|name| name.to_string()).zip([2.0, 1.0]).collect();
    assert_eq!(read(table, flags).0, expected, "{table}");
}

#[test]
fn markdown_and_drawn_tables_are_read() {
    assert_reads(
        "Errors:\n\n| h | error |\n|---|--:|\n| 0.2 | 0.12 |\n| 0.1 | **0.03** |\n\nSo it is 2.\n",
        "",
        &["error"],
    );
    assert_reads("h | error\n:-|:-\n0.2 | 0.12\n0.1 | 0.03\n", "", &["error"]);
    assert_reads(
        "| $h$ | $L^2$ error | rate |\n|-|-|-|\n| 1/5 | $1.2\\times10^{-1}$ | - |\n| 1/10 | 3e-2 | 2 |\n",
        "",
        &["L^2 error"],
    );
    assert_reads(
        "┌─────┬───────┐\n│ h   │ error │\n├─────┼───────┤\n│ 0.2 │ 0.12  │\n│ 0.1 │ 0.03  │\n└─────┴───────┘\n",
        "",
        &["error"],
    );
    assert_reads(
        "+-----+-------+\n| h   | error |\n+=====+=======+\n| 0.2 | 0.12  |\n+-----+-------+\n| 0.1 | 0.03  |\n",
        "",
        &["error"],
    );
}

#[test]
fn latex_is_read() {
    assert_reads(
        "\\begin{tabular}{cc}\nh & error \\\\ \\hline\n0.2 & 0.12 \\\\\n0.1 & 0.03 \\\\\n\\end{tabular}\n",
        "",
        &["error"],
    );
    let table = r"\begin{table}[h] \caption{Errors & rates}
\begin{tabular}{@{}r|cc|cc@{}} \toprule
 & \multicolumn{2}{c}{$L^2$} & \multicolumn{2}{c|}{$H^1$} \\ \cmidrule(lr){2-3} % 1 & 2
$h$ & error & order & error & order \\ \midrule
$\frac{1}{4}$ & $1.875 \times 10^{-1}$ & -- & \num{5e-1} & \\[2pt]
$2^{-3}$ & 4.6875e-2 & 2.00 &
  $2.5\cdot 10^{-1}$ & 1.00 \\ \bottomrule
\end{tabular} \end{table}";
    assert_reads(table, "", &["L^2 error", "H^1 error"]);
}

#[test]
fn printouts_are_read_without_a_shift() {
    let cases = [
        (
            "cells       L2             H1\n   16 1.875e-01    - 5.000e-01    -\n   64 4.688e-02 2.00 2.500e-01 1.00\n",
            "--dim 2",
            ["L2", "H1"],
        ),
        (
            "cycle cells dofs    L2        H1\n    0    16   25 1.875e-01 5.000e-01\n    1    64   81 4.688e-02 2.500e-01\n",
            "--dim 2",
            ["L2", "H1"],
        ),
        (
            "n cells           L2                  H1\n0    16 1.875e-01    -    - 5.000e-01    -    -\n1    64 4.688e-02 4.00 2.00 2.500e-01 2.00 1.00\n",
            "--dim 2",
            ["L2", "H1"],
        ),
        (
            "h       L2 error    H1 error\n0.2     1.200e-01   4.000e-01\n0.1     3.000e-02   2.000e-01\n",
            "",
            ["L2 error", "H1 error"],
        ),
        (
            "h    L2 error      H1 error\n0.2  0.12  -       0.4  -\n0.1  0.03  2.00    0.2  1.00\n",
            "",
            ["L2 error", "H1 error"],
        ),
        ("mesh size L2 error H1 error\n0.2 0.12 0.4\n0.1 0.03 0.2\n", "", ["L2 error", "H1 error"]),
        ("h    L2    rate  H1   rate\n0.2  0.12        0.4\n0.1  0.03  2.00  0.2  1.00\n", "", ["L2", "H1"]),
        ("h L2 rate H1 rate\n0.2 0.12 0.4\n0.1 0.03 2.00 0.2 1.00\n", "", ["L2", "H1"]),
        (
            "     h  L2 error   H1\n1  0.2      0.12  0.4\n2  0.1      0.03  0.2\n\n[2 rows x 3 columns]\n",
            "",
            ["L2 error", "H1"],
        ),
        ("     h    L2  rate   H1\n0  0.2  0.12   NaN  0.4\n1  0.1  0.03   2.0  0.2\n", "", ["L2", "H1"]),
        ("       L2   H1\nh             \n0.2  0.12  0.4\n0.1  0.03  0.2\n", "", ["L2", "H1"]),
        ("h\t\tL2\t\tH1\n0.2\t0.12\t0.4\n0.1\t0.03\t0.2\n", "", ["L2", "H1"]),
        ("solving\nh: 2.0e-01 L2: 1.2e-01 H1: 0.4\nh: 1.0e-01 L2: 3.0e-02 H1: 0.2\n", "", ["L2", "H1"]),
        (
            "level 1: h = 0.2, L2 error = 0.12, H1 error = 0.4\nlevel 2: h = 0.1, H1 error = 0.2, L2 error = 0.03\n",
            "",
            ["L2 error", "H1 error"],
        ),
        (
            "h = 0.2\n  L2 error: 0.12\n  H1 error: 0.4\nh = 0.1\n  L2 error: 0.03\n  H1 error: 0.2\n",
            "",
            ["L2 error", "H1 error"],
        ),
        ("0.2 0.12 0.4\n0.1 0.03 0.2\n0.05 0.0075 0.1\n", "", ["column 2", "column 3"]),
        ("5,0.12,0.4\n10,0.03,0.2\n", "--count per-side", ["column 2", "column 3"]),
    ];
    for (table, flags, names) in cases {
        assert_reads(table, &format!("--kind errors {flags}"), &names);
    }
}

#[test]
fn a_workbook_is_read_and_a_damaged_one_refused() {
    let workbook = include_bytes!("../tables/errors.xlsx");
    assert_eq!(read(workbook, "").0, [("L2 error".to_owned(), 2.0)]);
    let desk = Desk::new();
    desk.write("t.xlsx", &workbook[..workbook.len() / 2]);
    desk.run("rates t.xlsx").expect(2, &["save it as CSV"]);
}

#[test]
fn cells_per_side_are_never_taken_for_cells_in_all() {
    let table = |heading: &str, counts: [u32; 3]| {
        counts.iter().fold(format!("{heading},error\n"), |rows, &n| rows + &format!("{n},{}\n", 3.0 / f64::from(n * n)))
    };
    assert_reads(&table("N", [8, 16, 32]), "--dim 2", &["error"]);
    assert_reads(&table("nx", [10, 20, 30]), "--dim 3", &["error"]);
    assert_reads(&table("cells", [10, 20, 30]), "--count per-side", &["error"]);
    assert_eq!(read(table("N", [8, 16, 32]), "--dim 2 --count total").0[0].1, 4.0);
    for (table, flags) in
        [(table("N", [8, 16, 32]), ""), (table("N", [10, 20, 30]), "--dim 2"), (table("cells", [8, 16, 32]), "--dim 2")]
    {
        let desk = Desk::new();
        desk.write("t.csv", table);
        desk.run(&format!("rates t.csv {flags}")).expect(2, &["--count per-side"]);
    }
}

#[test]
fn what_could_shift_is_refused() {
    let cases = [
        ("h first one second one\n0.2 0.12 0.4\n0.1 0.03 0.2\n", "t:1:"),
        ("h a b\n0.25 0.12 0.4\n0.1 0.2\n", "t:3:"),
        ("0.2 0.12 0.4\n0.1 0.2\n", "t:2:"),
        ("8 0.12\n16 0.03\n", "sizes or counts"),
        ("h: 0.2 error: 0.12\nh: 0.1 error: nan\n", "t:2:"),
        ("h: 0.2 error: 1.2 e-1\nh: 0.1 error: 3.0 e-2\n", "t:1:"),
        ("h: 0.2 error: 1.2 ×10-1\nh: 0.1 error: 3.0 ×10-2\n", "t:1:"),
        ("h: 0.2 error: 12 000\nh: 0.1 error: 3 000\n", "t:1:"),
    ];
    for (table, words) in cases {
        let desk = Desk::new();
        desk.write("t", table);
        desk.run("rates t").expect(2, &[words]);
    }
}

#[test]
fn an_l2_column_gets_its_own_law() {
    let corrected = |heading: &str, flags: &str| {
        let desk = Desk::new();
        desk.write("t.csv", format!("h,{heading}\n1/8,0.0769042969\n1/16,0.0183105469\n1/32,0.00366210938\n"));
        desk.ok(&format!("rates t.csv --reference 1/64 --out out --formats svg {flags}"));
        number(&desk.csv("out/rates.csv")[0], "corrected_rate")
    };
    assert_near(corrected("L2_error", ""), 2.0, 1e-6);
    assert_near(corrected("error", "--norm l2"), 2.0, 1e-6);
    assert!(corrected("L2_error", "--norm energy") > 2.1 && corrected("L2 error of the gradient", "") > 2.1);
}

#[test]
fn a_huge_rate_is_not_put_down_to_rounding() {
    let desk = Desk::new();
    desk.write("t.csv", "h,error\n480,1e70\n240,1.3e47\n120,1.8e24\n60,24\n");
    desk.ok("rates t.csv --out out --formats svg");
    assert_eq!(desk.csv("out/rates.csv")[0]["verdict"], "pre-asymptotic");
}

#[test]
fn a_guessed_encoding_and_missing_characters_are_warned_of() {
    assert!(read(b"h,B\xf6ri error\n0.2,0.12\n0.1,0.03\n", "").1.contains("read as Windows-1252"));
    assert!(read("h,Böri error\n0.2,0.12\n0.1,0.03\n", "").1.is_empty());
    let desk = Desk::new();
    for (name, is_missing) in [("路面", true), ("Böri λ Ж", false)] {
        desk.write("t.csv", format!("h,{name} error\n0.2,0.12\n0.1,0.03\n"));
        assert_eq!(desk.ok("rates t.csv --formats png").err.contains("lacks the characters"), is_missing);
    }
}

#[test]
fn the_usual_forms_of_latex_are_read() {
    let rows = |end: &str| format!("0.2 & 0.12{end}\n0.1 & 0.03{end}\n");
    let cases = [
        format!(
            "\\begin{{tabular}}{{cc}}\n\\hline\n{{\\bf h}} & {{\\bf error}} \\\\\n{}\\end{{tabular}}",
            rows("\\\\")
        ),
        format!("\\begin{{tabular}}{{S S}}\n\\toprule\n{{$h$}} & {{error}} \\\\\n{}\\end{{tabular}}", rows("\\\\")),
        format!("$h$ & error \\\\%\n{}", rows(" \\\\%")),
        format!("$h$ & error\\tabularnewline\n{}", rows("\\tabularnewline\n\\hline")),
        format!(
            "\\begin{{longtable}}{{rr}}\n\\caption{{Errors}} \\\\\nh & error \\\\\n\\endfirsthead\n\\caption[]{{Errors}} \\\\\nh & error \\\\\n\
             \\endhead\n\\multicolumn{{2}}{{r}}{{Continued}} \\\\\n\\endfoot\n\\bottomrule\n\\endlastfoot\n{}\\end{{longtable}}",
            rows("\\\\")
        ),
        r"h & error \\ $1/4$ & $6.40\,10^{-2}$ \\ $1/8$ & $1.60\,10^{-2}$ \\".to_owned(),
        r"h & error \\ $8.10^{-2}$ & 0.064 \\ $4.10^{-2}$ & 0.016 \\".to_owned(),
        r"h & \multicolumn{2}{|c|}{error}\\ 0.2 & 0.12 & -\\ 0.1 & 0.03 & 2.00\\".to_owned(),
    ];
    cases.iter().for_each(|table| assert_reads(table, "", &["error"]));
    assert_reads(r"dofs & error \\ 4\,096 & 0.12 \\ 16\,384 & 0.03 \\", "--dim 2", &["error"]);
}

#[test]
fn no_row_vanishes() {
    let (rates, said) =
        read("| h | error |\n|---|---|\n| 1/4 | 0.64 |\n| 1/8 | 0.64 |\n1/16 | 0.04 |\n| 1/32 | 0.04 |\n", "");
    assert!(rates[0].1 == 1.6 && said.is_empty(), "{rates:?} {said}");
    assert_reads("case,h,error\n#1,0.2,0.12\n#1,0.1,0.03\nref,0.4,0.4\nref,0.2,0.2\n", "", &["error #1", "error ref"]);
    assert_reads("h,\"L2\nerror\",\"H1\nerror\"\n0.2,0.12,0.4\n0.1,0.03,0.2\n", "", &["L2 error", "H1 error"]);
    let cases = [
        ("h,error\n0.4,0.48\n#0.2,0.12\n\n0.1,0.03\n", "left out: 3\n"),
        ("| h | error |\n|-|-|\n| 0.4 | 0.48 |\n| 0.2 | 0.12 |\n\n| 0.1 | 0.03 |\n", "left out: 6\n"),
        ("h,error,note\n0.4,0.48,\n0.2,0.12,\"a\n0.1,0.03,b\n0.05,0.0075,c\n", "left out: 4 to 5\n"),
        ("h & error \\\\\n0.4 & 0.48 \\\\\n% 0.2 & 0.12 \\\\\n0.1 & 0.03 \\\\\n", "left out: 3\n"),
    ];
    for (table, lines) in cases {
        let (rates, said) = read(table, "");
        assert!(rates[0].1 == 2.0 && said.contains(lines), "{table}{said}");
    }
}

#[test]
fn the_terminal_shows_the_table_as_it_was_read() {
    let desk = Desk::new();
    desk.write("t", "4×2 DataFrame\n Row │ h        error\n     │ Float64  Float64\n─────┼─────────\n   1 │ 0.5      0.08\n   2 │ 0.25     0.02\n");
    let shown = desk.ok("rates t --formats svg").out;
    assert!(shown.contains("from lines 5 to 6") && shown.contains("other text: 1."), "{shown}");
    assert!(shown.contains("  H  error\n1/2   0.08\n1/4   0.02\n"), "{shown}");
}

#[test]
fn a_merged_label_holds_for_its_rows() {
    let table = |heading: &str, [first, second]: [&str; 2]| {
        format!(
            "{heading} & h & error \\\\ {first} & 1/4 & 0.64 \\\\ {second} & 1/8 & 0.16 \\\\ b & 1/3 & 0.2 \\\\ & 1/6 & 0.1 \\\\"
        )
    };
    for heading in ["method", "scheme"] {
        assert_reads(&table(heading, ["\\multirow{2}{*}{a}", ""]), "", &["error a", "error b"]);
    }
    let desk = Desk::new();
    desk.write("t", table("method", ["", "\\multirow{-2}{*}{a}"]));
    desk.run("rates t").expect(2, &["which rows"]);
    assert_reads("p,h,error\n1,0.4,0.48\n1,0.2,0.12\n2,0.3,0.3\n2,0.1,0.1\n", "", &["error 1", "error 2"]);
    assert_eq!(
        read(include_bytes!("../tables/merged.xlsx"), "").0,
        [("error P1".to_owned(), 1.0), ("error P2".to_owned(), 2.0)]
    );
    assert!(read("h,error\n0.4,4\n0.2,2\n0.1,1\n0.3,9\n0.15,2\n0.07,1\n", "").1.contains("start again on line 5"));
}

#[test]
fn a_visible_sheet_comes_before_a_hidden_one() {
    let (rates, said) = read(include_bytes!("../tables/hidden.xlsx"), "");
    assert!(rates[0].1 == 2.0 && said.contains("only the sheet `new`"), "{said}");
}

#[test]
fn sizes_that_grow_as_the_errors_fall_are_questioned() {
    let table = |heading: &str| format!("{heading},error\n1,0.2\n2,0.05\n3,0.0125\n");
    let desk = Desk::new();
    for (heading, flags) in [("level", ""), ("level", "--size-column level"), ("k", "--size-column k")] {
        desk.write("t", table(heading));
        desk.run(&format!("rates t {flags}")).expect(2, &["level", "--count"]);
        assert_reads(&table(heading), &format!("{flags} --count levels"), &["error"]);
    }
    assert!(read(table("h"), "").1.contains("the errors fall as `h` grows"));
}

#[test]
fn what_is_not_one_number_is_refused_by_row_and_column() {
    let desk = Desk::new();
    for cell in [
        "$6.4010^{-2}$",
        "$0.031^2$",
        "$2\\frac{1}{2}$",
        "$2^{-1/2}$",
        "$1/2\\times10^{-2}$",
        "3\\%",
        "1 2",
        "0.1 (2.0)",
    ] {
        desk.write("t", format!("h & error \\\\\n0.2 & 0.12 \\\\\n0.1 & {cell} \\\\\n"));
        desk.run("rates t").expect(2, &["t:3:", "under `error`"]);
    }
    desk.write(
        "t",
        r"\begin{tabular}{cr@{.}l} h & \multicolumn{2}{c}{error} \\ 0.2 & 4&8 \\ 0.1 & 1&2 \\ \end{tabular}",
    );
    desk.run("rates t").expect(2, &["two columns"]);
    desk.write("t", "| h | error |\n|-|-|\n| 0.2 | 0.12 |\n| 0.1 | 7 | 0.03 |\n");
    desk.run("rates t").expect(2, &["t:4:", "3 cells"]);
}
