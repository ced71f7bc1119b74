//! Convergence in time: a sweep of steps, and an accuracy that chooses them.

use crate::harness::*;
use crate::history::ROLLING;

/// A standard solid under the pressure t, between rollers. It shortens by t/2 − (1 − exp(−2t))/5.
const COLUMN: &str = "\
name: s
model:
  size: [1]
  layers: [{thickness: 1, young: 2, prony: [{young: 8, time: 0.1}], poisson: 0}]
  walls: roller
  loads: [{pressure: t}]
history: {end: 1}
sweep: {h: [1/2], steps: {from: 10, to: 160}}
probes: [{name: top, at: [0.3], depth: 0}]
report: {formats: [svg], vtu: never}
";

fn exact(t: f64) -> f64 {
    (1.0 - (-2.0 * t).exp()) / 5.0 - t / 2.0
}

fn deflection(desk: &Desk) -> Row {
    desk.csv("o/quantities.csv").into_iter().find(|row| row["quantity"] == "displacement_vertical").unwrap()
}

#[test]
fn a_sweep_of_steps_finds_the_order_and_covers_the_error() {
    let with_exact = edit(COLUMN, "  walls:", "  exact: [0, y * ((1 - exp(-2 * t)) / 5 - t / 2)]\n  walls:");
    for (study, column) in [(COLUMN, "corrected_rate"), (&with_exact, "rate")] {
        let desk = Desk::with(study);
        let run = desk.ok("study s.yaml --out o");
        assert!(
            run.out.contains("do not include the mesh's")
                && run.out.contains("to 80 steps") | run.out.contains("to 160 steps"),
            "{}",
            run.out
        );
        assert!(!run.err.contains("warning"), "{}", run.err);
        assert_near(number(&desk.csv("o/rates.csv")[1], column), 2.0, 0.01);
        assert_eq!(desk.csv("o/errors.csv")[0]["time_steps"], "10");
        let (row, steps) = (deflection(&desk), desk.csv("o/history.csv").len() - 1);
        let error = (number(&row, "value") - exact(1.0)).abs();
        assert!(
            steps == 160
                && row["verdict"] == "asymptotic"
                && (error..2.0 * error).contains(&number(&row, "uncertainty")),
            "{row:?}"
        );
        assert_near(number(&row, "limit"), exact(1.0), 1e-7);
    }
}

#[test]
fn a_model_without_memory_has_no_error_in_time() {
    let desk = Desk::with(edit(COLUMN, "prony: [{young: 8, time: 0.1}], ", ""));
    assert!(desk.ok("study s.yaml --out o").out.contains("hardly depends on the steps"));
    assert_near(number(&deflection(&desk), "value"), -0.5, 1e-8);
}

#[test]
fn an_accuracy_takes_more_steps_and_holds_at_all_times() {
    let mut steps = Vec::new();
    for accuracy in [1e-2, 1e-4] {
        let desk =
            Desk::with(edit(COLUMN, "{h: [1/2], steps: {from: 10, to: 160}}", &format!("{{accuracy: {accuracy}}}")));
        let run = desk.ok("study s.yaml --out o");
        assert!(
            run.out.contains("is reached")
                && run.out.contains("include the time step's share")
                && !run.out.contains("not include")
        );
        let (history, row) = (desk.csv("o/history.csv"), deflection(&desk));
        let error = |row: &Row| (number(row, "displacement_vertical") - exact(number(row, "time"))).abs();
        assert!(history.iter().all(|row| error(row) < accuracy * exact(1.0).abs()));
        // The mesh is exact, so all of the error is the time step's.
        let last = error(&history[history.len() - 1]);
        assert!(last > 1e-7 && last < number(&row, "uncertainty"), "{last}, {row:?}");
        steps.push(history.len() - 1);
    }
    assert!(steps[1] > steps[0], "{steps:?}");
}

#[test]
#[ignore = "full size"]
fn an_accuracy_keeps_the_times_that_were_given_and_covers_a_finer_history_with_friction() {
    let study = edit(ROLLING.split("  - {name: peak").next().unwrap(), "discretization: {element: p2}\n", "");
    let study = edit(
        &edit(&study, "{coulomb: 0.5}", "{tresca: 100 kPa, lift_off: false}"),
        "at: [900 mm], face: bottom",
        "at: [900 mm], depth: 50 mm",
    );
    let desk = Desk::with(edit(&study, "{h: {from: 200 mm, to: 50 mm}}", "{accuracy: 0.03}"));
    desk.ok("study s.yaml --out o --vtu never --formats svg");
    desk.write("fine.yaml", edit(&study, "steps: 6}", "steps: 192}\ndiscretization: {element: q4}"));
    desk.ok("solve fine.yaml --h 50mm --out fine --vtu never --formats svg");
    let [found, fine] = ["o", "fine"].map(|out| desk.csv(&format!("{out}/history.csv")));
    assert_eq!((found.len() - 1) % 6, 0);
    for column in ["displacement_vertical", "strain_horizontal", "stress_vertical"] {
        let peak = fine.iter().map(|row| number(row, column).abs()).fold(0.0, f64::max);
        let at = |rows: &[Row], n: usize| number(&rows[n * (rows.len() - 1) / 6], column);
        assert!((0..=6).all(|n| (at(&found, n) - at(&fine, n)).abs() < 0.03 * peak), "{column}");
    }
}
