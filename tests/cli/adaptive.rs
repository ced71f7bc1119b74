//! Adaptive studies, and the estimate that leads them.

use crate::harness::*;

fn adaptive(goals: &str) -> String {
    edit(SMALL, "h: {from: 1/2, to: 1/16}", &format!("adaptive: {{from: 1/2, {goals}}}"))
}

fn column(desk: &Desk, file: &str, name: &str) -> Vec<f64> {
    desk.csv(file).iter().map(|row| number(row, name)).collect()
}

#[test]
fn it_stops_at_the_first_goal_and_resumes_towards_a_further_one() {
    let desk = Desk::with(adaptive("dofs: 1e5, error: 0.2"));
    desk.ok("study s.yaml --out a");
    let estimates = column(&desk, "a/estimates.csv", "estimate");
    assert!(matches!(estimates[..], [.., before, last] if before > 0.2 && last <= 0.2), "{estimates:?}");

    desk.write("s.yaml", adaptive("dofs: 3000, error: 0.001"));
    let resumed = desk.ok("study s.yaml --out a").err;
    let stored = resumed.lines().filter(|line| line.starts_with("Adapted") && line.contains("from the store"));
    assert_eq!(stored.count(), estimates.len());
    let dofs = column(&desk, "a/estimates.csv", "dofs");
    assert!(matches!(dofs[..], [.., before, last] if before < 3000.0 && last >= 3000.0), "{dofs:?}");
    assert_near(column(&desk, "a/estimates.csv", "h")[0], dofs[0].powf(-0.5), 1e-12);

    Run::of(desk.command("study s.yaml --out b").env("RAYON_NUM_THREADS", "1")).expect(0, &[]);
    for file in ["estimates.csv", "rates.csv", "quantities.csv", "uniform.csv", "meshes.svg", "adaptive.svg"] {
        assert_eq!(desk.read(&format!("a/{file}")), desk.read(&format!("b/{file}")), "{file}");
    }
}

#[test]
fn finest_ends_it_early_and_the_report_repeats_the_run() {
    let desk = Desk::with(adaptive("dofs: 1e6") + "expect: {rate: {total: [7, 8]}}\n");
    desk.ok("study s.yaml --out a --finest 1/32");
    let report = desk.read("a/report.md");
    desk.write("again.yaml", report.split("```").nth(1).unwrap().trim_start_matches("yaml"));
    desk.ok("study again.yaml --out b");
    assert!(column(&desk, "a/solves.csv", "dofs").last() < Some(&2500.0));
    assert_eq!(desk.read("a/estimates.csv"), desk.read("b/estimates.csv"));
}

#[test]
fn a_gmsh_mesh_is_adapted_and_beats_its_halvings() {
    let desk = Desk::new();
    desk.ok("init s.yaml --from 2d-curved");
    desk.write("s.yaml", edit(&desk.read("s.yaml"), "refinements: 3", "adaptive: {dofs: 2e4}"));
    desk.run("study s.yaml --out a --formats svg");
    let uniform = desk.csv("a/uniform.csv").pop().unwrap();
    let better = |row: &&Row| number(row, "estimate") < number(&uniform, "error");
    let estimates = desk.csv("a/estimates.csv");
    assert!(number(estimates.iter().find(better).unwrap(), "dofs") < 0.7 * number(&uniform, "dofs"));
}

#[test]
fn what_cannot_be_adapted_is_refused() {
    let cases = [
        (adaptive("dofs: 0"), "sweep.adaptive.dofs"),
        (adaptive("error: 5"), "such as 0.01"),
        (adaptive("dofs: null"), "it has no end"),
        (adaptive("dofs: 1e9"), "of memory"),
        (edit(&adaptive("dofs: 100"), "from: 1/2, ", ""), "`from` is missing"),
        (edit(SMALL, "sweep:\n", "sweep:\n  adaptive: {from: 1, dofs: 100}\n"), "only one"),
        (adaptive("dofs: 100") + "solver: {method: ldm}", "choose the mixed method"),
        (adaptive("dofs: 100") + "discretization: {contact_scale: 2}", "discretization.contact_scale"),
        (adaptive("dofs: 100") + "compare: {multipliers: [p1, p0]}", "other meshes"),
    ];
    for (study, words) in cases {
        Desk::with(study).run("study s.yaml").expect(2, &[words]);
    }
    Desk::with(edit(&adaptive("dofs: 100"), "-450", "0")).run("study s.yaml").expect(3, &["nothing to refine by"]);
}

#[test]
fn a_single_solve_has_its_estimate() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out a");
    assert!(desk.ok("solve s.yaml --h 1/16 --out b").out.contains("The estimated energy error at H = 1/16"));
    let solution = desk.json("b/solution.json");
    let total =
        |key: &str| solution["layers"][0][key].as_f64().unwrap().hypot(solution["layers"][1][key].as_f64().unwrap());
    let estimate = column(&desk, "a/estimates.csv", "estimate")[3];
    assert_near(solution["estimate"].as_f64().unwrap(), estimate, 1e-6);
    assert_near(total("estimated_error") / total("energy_norm"), estimate, 1e-6);
    assert!(desk.read("b/layer-1.vtu").contains("estimated_error"));
}

#[test]
#[ignore = "takes twenty seconds"]
fn the_shipped_studies_regain_the_full_rate() {
    for name in ["2d-four-layer-adaptive", "tresca-square-adaptive"] {
        let desk = Desk::new();
        desk.ok(&format!("init s.yaml --from {name}"));
        desk.ok("study s.yaml --out p2 --formats svg");
        desk.write("s.yaml", edit(desk.read("s.yaml").split("expect:").next().unwrap(), "element: p2", "element: p1"));
        desk.ok("study s.yaml --out p1 --formats svg");
        for (out, least) in [("p1", 0.95), ("p2", 1.85)] {
            let total = desk.csv(&format!("{out}/rates.csv")).pop().unwrap();
            assert!(
                ["rate", "corrected_rate", "settled_rate"].iter().all(|rate| number(&total, rate) >= least),
                "{total:?}"
            );
        }
        // With the reference's own error added, which the estimate bounds.
        let rows = desk.csv("p2/estimates.csv");
        let reference = number(&rows[rows.len() - 1], "estimate");
        let first = rows.iter().find(|row| number(row, "error") + reference <= 0.007).unwrap();
        assert!(number(first, "dofs") <= 30_000.0);
    }
    Desk::new().ok("check 3d-three-layer-adaptive");
}
