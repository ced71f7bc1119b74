//! `rates` on published examples and on known solutions.

use crate::exact::manufactured_model;
use crate::harness::*;
use interlayer_core::Solver;

fn extrapolate(table: &str, flags: &str) -> [f64; 3] {
    let desk = Desk::new();
    desk.write("t.csv", table);
    desk.ok(&format!("rates t.csv --out out --formats svg {flags}"));
    ["order", "limit", "gci"].map(|column| number(&desk.csv("out/quantities.csv")[0], column))
}

/// NASA Glenn's tutorial "Examining Spatial (Grid) Convergence".
#[test]
fn nasas_example_comes_out() {
    let [order, limit, gci] = extrapolate("h,recovery\n1,0.97050\n2,0.96854\n4,0.96178\n", "");
    assert!((order - 1.78617).abs() < 5e-6 && (limit - 0.971300).abs() < 5e-7 && (gci - 0.001031).abs() < 5e-7);
}

/// Celik et al., J. Fluids Eng. 130(7), 2008.
#[test]
fn celiks_example_comes_out() {
    let [order, limit, gci] = extrapolate("cells,value\n18000,6.063\n8000,5.972\n4500,5.863\n", "--dim 2");
    assert!((order - 1.53).abs() < 5e-3 && (limit - 6.17).abs() < 5e-3 && (gci - 0.0217).abs() < 5e-5);
}

#[test]
fn a_reference_only_twice_as_fine_is_corrected_for() {
    let model = manufactured_model();
    let solve = |cells: f64| Solver::default().solve(&model, 1.0 / cells).unwrap();
    let reference = solve(128.0);
    let row = |coarse: interlayer_core::Solution| {
        format!(
            "{},{}\n",
            coarse.h(),
            reference.distance(&coarse, 0).energy.hypot(reference.distance(&coarse, 1).energy)
        )
    };
    let desk = Desk::new();
    desk.write("t.csv", "h,error\n".to_owned() + &[8.0, 16.0, 32.0, 64.0].map(solve).map(row).concat());
    desk.ok("rates t.csv --reference 1/128 --out out --formats svg");
    let row = &desk.csv("out/rates.csv")[0];
    assert!((number(row, "corrected_rate") - 1.0).abs() < 0.03 && number(row, "rate") - 1.0 > 0.03, "{row:?}");
    assert_eq!(row["verdict"], "limited by the reference");
}

#[test]
fn a_studys_own_table_gives_the_studys_rates() {
    let desk = Desk::with(edit(SMALL, "1/2, to: 1/16", "1/16, to: 1/256"));
    desk.ok("study s.yaml --out a");
    desk.ok("rates a/errors.csv --columns relative_error --reference 1/256 --out b --formats svg");
    let (ours, theirs) = (desk.csv("a/rates.csv"), desk.csv("b/rates.csv"));
    assert_eq!(theirs[2]["name"], "relative_error total");
    assert!((0..3).all(|n| (number(&ours[n], "corrected_rate") - number(&theirs[n], "corrected_rate")).abs() < 1e-6));
}

#[test]
fn what_is_ambiguous_or_wrong_is_named() {
    let cases = [
        ("cells,value\n100,1\n400,2\n", "", ["t.csv:1:", "--dim"]),
        ("cells;value\n18.000;6\n8.000;5\n", "--dim 2", ["t.csv:2:", "thousands"]),
        ("h,value\n1,\"1,234\"\n2,\"1,300\"\n", "", ["t.csv:2:", "thousands"]),
        ("h;error\n0,5;1.250\n0,25;0,3\n", "", ["t.csv:2:", "one decimal mark"]),
        ("h,error\n0,5,0,1\n0,25,0,05\n", "", ["t.csv:2:", "semicolons"]),
        ("h,error\n0.5,0.1\n0.25,NaN\n", "", ["t.csv:3:", "`NaN`"]),
        ("h,error\n0.5,0.1\n2024-01-02,0.2\n", "", ["t.csv:3:", "positive number"]),
        ("h,error\n0.5,0.1\n#DIV/0!,0.2\n0.1,0.01\n", "", ["t.csv:3:", "#DIV/0!"]),
        ("h,error\n0.5,0.1\n1/2,0.2\n", "", ["t.csv:3:", "repeats"]),
        ("h,error\n0.5,0.1\n0.25,-0.2\n", "", ["-0.2", "--kind values"]),
        ("h,dx,error\n1,1,1\n2,2,2\n", "", ["t.csv:1:", "--size-column"]),
        ("a,b\n0.5,0.1\n0.25,0.05\n", "", ["t.csv:1:", "header"]),
        ("h,error\n0.5,0.1\n", "", ["t.csv:1:", "two meshes"]),
    ];
    for (table, flags, words) in cases {
        let desk = Desk::new();
        desk.write("t.csv", table);
        desk.run(&format!("rates t.csv {flags}")).expect(2, &words);
    }
}
