//! Elements of any degree, and sweeps in which the degree rises.

use crate::harness::*;

fn exact_tresca(element: &str, sweep: &str) -> String {
    let study = include_str!("../../studies/exact-tresca.yaml").split("expect:").next().unwrap();
    edit(&edit(study, "element: p2", &format!("element: {element}")), "h: {from: 1/8, to: 1/64}", sweep)
}

fn run(study: &str) -> (Desk, Run) {
    let desk = Desk::with(study);
    let run = desk.ok("study s.yaml --out out --formats svg");
    (desk, run)
}

fn h1_errors(desk: &Desk) -> Vec<Row> {
    desk.csv("out/all_errors.csv")
        .into_iter()
        .filter(|row| row["quantity"] == "h1_error" && row["part"] == "total")
        .collect()
}

#[test]
fn degree_k_converges_at_order_k_and_its_estimate_is_close() {
    for element in ["p1", "p2", "p3", "p4", "q1", "q2", "q3", "q4", "q5", "q6"] {
        let degree: f64 = element[1..].parse().unwrap();
        // Finer meshes would take the highest degrees down to the solver's tolerance.
        let sweep = if degree > 4.0 { "h: {from: 1, to: 1/4}" } else { "h: {from: 1/4, to: 1/16}" };
        let (desk, _) = run(&exact_tresca(element, sweep));
        let rate = number(h1_errors(&desk).last().unwrap(), "successive_rate");
        assert!((rate - degree).abs() < 0.06, "{element}: {rate}");
        let effectivity = number(&desk.csv("out/estimates.csv")[0], "effectivity");
        assert!((0.7..2.0).contains(&effectivity), "{element}: {effectivity}");
    }
}

/// GetFEM 5.4.2 gives these with Nitsche's method, at H = 1/16.
#[test]
fn the_errors_of_bricks_are_those_of_another_program() {
    for (element, expected) in [("q1", 1.05e-2), ("q2", 9.55e-5)] {
        let (desk, _) = run(&exact_tresca(element, "h: [1/8, 1/16]"));
        assert_near(number(&h1_errors(&desk)[1], "absolute_error"), expected, 0.01);
    }
}

#[test]
fn rising_degrees_converge_exponentially_and_get_no_algebraic_rate() {
    for (element, highest) in [("p1", 4), ("q1", 5)] {
        let probe = "probes: [{name: inside, at: [0.4, 0.7]}]\n";
        let (desk, run) =
            run(&(exact_tresca(element, &format!("h: [1/4]\n  degrees: {{from: 1, to: {highest}}}")) + probe));
        let errors = h1_errors(&desk);
        assert_eq!(errors.len(), highest);
        assert!(
            errors.windows(2).all(|pair| number(&pair[0], "relative_error") > 8.0 * number(&pair[1], "relative_error"))
        );
        for (n, (error, solve)) in errors.iter().zip(desk.csv("out/solves.csv")).enumerate() {
            assert_eq!([&error["degree"], &error["dofs"], &error["h"]], [&solve["degree"], &solve["dofs"], "0.25"]);
            assert_eq!((number(&solve, "degree"), &error["successive_rate"][..]), (n as f64 + 1.0, ""));
        }
        assert!(run.out.contains("energy error: exponential") && desk.csv("out/rates.csv")[0]["rate"].is_empty());
        let rows = desk.csv("out/quantities.csv");
        let strain = rows.iter().find(|row| row["quantity"] == "strain_horizontal").unwrap();
        let error = (number(strain, "value") - 2.0 * 1.28 * 0.28f64.exp() / 9.0).abs();
        assert!(error <= number(strain, "uncertainty") && number(strain, "uncertainty") < 1e-3, "{strain:?}");
        assert_eq!(desk.ok("study s.yaml --out out --formats svg").err.matches("from the store").count(), highest);
    }
}

#[test]
fn a_corner_is_not_called_exponential() {
    let (_, run) = run(&edit(SMALL, "h: {from: 1/2, to: 1/16}", "h: [1/4]\n  degrees: {from: 1, to: 6}"));
    assert!(
        run.out.contains("not smooth on these cells") && !run.out.contains("energy error: exponential"),
        "{}",
        run.out
    );
}

#[test]
fn paraview_gets_every_node_of_a_high_degree_in_linear_cells() {
    for (element, nodes) in [("p3", 13 * 4), ("q4", 17 * 5)] {
        let desk = Desk::with(format!("{SMALL}discretization: {{element: {element}}}\n"));
        desk.ok("solve s.yaml --h 1/2 --out out");
        let cells = if element == "p3" { 8 * 9 } else { 4 * 32 };
        assert!(
            desk.read("out/layer-1.vtu").contains(&format!("NumberOfPoints=\"{nodes}\" NumberOfCells=\"{cells}\""))
        );
    }
}

#[test]
fn what_a_sweep_of_degrees_cannot_do_is_refused_with_a_remedy() {
    let with = |sweep: &str, more: &str| edit(SMALL, "h: {from: 1/2, to: 1/16}", sweep) + more;
    for (study, words) in [
        (with("h: [1/4]\n  degrees: {from: 1, to: 7}", ""), ["sweep.degrees", "no degree 7"]),
        (
            with("h: [1/4]\n  degrees: {from: 1, to: 5}", "discretization: {element: p2}"),
            ["no degree 5", "bricks 1 to 6"],
        ),
        (with("h: [1/4]\n  degrees: {from: 3, to: 2}", ""), ["sweep.degrees", "rise by one"]),
        (with("h: [1/4]\n  degrees: [1.5, 2]", ""), ["sweep.degrees", "1.5"]),
        (with("h: [1/4, 1/8]\n  degrees: [1, 2]", ""), ["sweep.degrees", "one size"]),
        (with("h: [1/4]\n  degrees: [1, 2]", "expect: {rate: {total: [1, 2]}}"), ["expect", "fits no rate"]),
        (with("h: [1/4, 1/8]", "solver: {backend: modal}"), ["backend", "not 3D"]),
        (with("adaptive: {from: 1/2, dofs: 999}", "discretization: {element: q2}"), ["element", "not bisected"]),
    ] {
        Desk::with(study).run("validate s.yaml").expect(2, &words);
    }
    Desk::with(with("degrees: [1, 2]", "")).run("validate s.yaml").expect(0, &[]);
}
