//! Nearly incompressible layers.

use crate::formulations::{last_error, studied};
use crate::harness::{Desk, assert_near, edit, number};

/// The solution of contact_test.cpp in wareHHOuse/diskpp, for the Lamé constants `lambda` and 2.
fn nearly_incompressible(lambda: f64) -> String {
    let (c, poisson) = (1.0 / (1.0 + lambda), lambda / (2.0 * lambda + 4.0));
    let young = 4.0 * (1.0 + poisson);
    format!(
        "name: s
model:
  size: [1]
  layers: [{{thickness: 1, young: {young}, poisson: {poisson}}}]
  walls: {{top: clamped, sides: clamped}}
  foundation: {{tresca: (1 + {c}) * x^2 / 3}}
  exact: [(1 + {c}) * x * exp(x*y) / 6, ({c} - 1) * y * exp(x*y) / 6]
  manufactured: true
sweep: {{h: {{from: 1/4, to: 1/32}}}}
report: {{formats: [svg]}}
"
    )
}

const RUBBER: &str = "\
name: s
model:
  size: [2]
  layers:
    - {thickness: 0.25, young: 1e4, poisson: 0.3}
    - {thickness: 0.25, young: 100, poisson: 0.4999}
    - {thickness: 0.25, young: 1e4, poisson: 0.3}
  interfaces: [{tresca: 20}, {tresca: 20}]
  loads: [{x: [0.75, 1.25], pressure: 450}]
sweep: {h: {from: 1/4, to: 1/64}}
probes: [{name: p, at: [0.93, 0.36]}]
report: {formats: [svg]}
";

#[test]
fn a_locking_free_element_keeps_its_error_and_p2_does_not() {
    let errors = |keys| {
        [2.0, 2e4]
            .map(|lambda| last_error(&studied(&nearly_incompressible(lambda), keys), "h1_error", "relative_error"))
    };
    let [[compressible, _], [locked, _]] = errors("element: p2");
    assert_near(compressible, 2.9e-4, 0.03);
    assert_near(locked, 1.05e-2, 0.03);
    for keys in ["element: q2, locking_free: true", "element: q2, locking_free: true, formulation: nitsche"] {
        let [[compressible, _], [error, rate]] = errors(keys);
        assert!(error <= 2.0 * compressible && (rate - 2.0).abs() < 0.05, "{keys}: {error} for {compressible}, {rate}");
    }
}

#[test]
fn a_locked_solution_is_not_asymptotic_and_the_advice_is_the_locking_free_element() {
    let desk = Desk::with(edit(&nearly_incompressible(1e6), "1/32", "1/64"));
    let run = desk.ok("study s.yaml --out o");
    assert!((run.out + &run.err).contains("locking_free"));
    let rates = desk.csv("o/all_rates.csv");
    let energy = rates.iter().find(|row| row["quantity"] == "energy_error" && row["part"] == "total").unwrap();
    assert_eq!([&energy["verdict"], &energy["cause"]], ["pre-asymptotic", "locking"]);
    assert!(rates.iter().filter(|row| row["quantity"].ends_with("_error")).all(|row| row["verdict"] != "asymptotic"));
}

#[test]
fn the_stress_in_a_rubber_layer_has_an_uncertainty_that_covers_its_error() {
    let [p2, free] = ["element: p2", "element: q2, locking_free: true"].map(|keys| {
        let desk = Desk::with(format!("{RUBBER}discretization: {{{keys}}}\n"));
        let run = desk.ok("study s.yaml --backend direct --out o");
        assert!(!(run.out + &run.err).contains("Use P2"));
        let rows = desk.csv("o/quantities.csv");
        let row = rows.iter().rfind(|row| row["quantity"] == "stress_vertical").unwrap();
        ["value", "uncertainty"].map(|column| number(row, column))
    });
    assert_near(free[0], -239.0, 0.002);
    assert!((p2[0] - free[0]).abs() < p2[1] && p2[1] < 2.0 && free[1] < p2[1], "{p2:?} for {free:?}");
}
