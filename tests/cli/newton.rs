//! Ordinary models on which Newton's loop needs care: layers that nothing holds at first, large friction and redundancy.

use crate::hard::{on_both, steps};
use crate::harness::*;
use crate::models::{norms, probe, solve};

const BACKENDS: [&str; 2] = ["multigrid", "direct"];
const ROAD: &str = include_str!("../models/weightless-road.yaml");
const BAR: &str = include_str!("../models/rough-bar.yaml");

#[test]
fn a_lid_falls_onto_its_bed() {
    let lid = include_str!("../models/lid.yaml");
    for (young, friction, h) in [("1000", "0", 10.0), ("1000", "0", 0.8), ("1e5", "0", 10.0), ("1000", "0.5", 10.0)] {
        for backend in BACKENDS {
            let study = lid.replace("1000", young).replace("coulomb: 0", &format!("coulomb: {friction}"));
            let desk = Desk::with(study);
            desk.write("lid.msh", include_str!("../meshes/lid.msh"));
            desk.ok(&format!("solve s.yaml --h {h} --backend {backend} --out out --formats svg"));
            let rows = desk.csv("out/interfaces.csv");
            assert!(rows.len() >= 9 && rows.iter().all(|row| (number(row, "pressure") - 2.0).abs() < 1e-6));
            assert!(steps(&desk) <= 15, "{} steps for {young}, {friction}, {h}, {backend}", steps(&desk));
        }
    }
}

#[test]
fn a_layer_is_pushed_clear_without_stress() {
    for (h, backend) in [0.125, 0.0625, 0.015625].into_iter().flat_map(|h| BACKENDS.map(|backend| (h, backend))) {
        let desk = solve(include_str!("../models/pushed-clear.yaml"), &format!("--h {h} --backend {backend}"));
        // The multiplier feels the mean of the parabola over two cells.
        assert!((probe(&desk, 0, "displacement_y") - (0.01 - h * h / 6.0)).abs() < 1e-7, "{h}, {backend}");
        assert!(norms(&desk).iter().all(|&norm| norm < 1e-6) && steps(&desk) <= 20, "{h}, {backend}");
    }
}

/// The displacement is that of GetFEM's Nitsche method.
#[test]
fn large_friction_takes_few_steps() {
    assert!((probe(&on_both(BAR, 1.25), 0, "displacement_x") / 0.02450 - 1.0).abs() < 2e-3);
    for (friction, h) in ["1.5", "3", "5"].into_iter().flat_map(|friction| [5.0, 2.5].map(|h| (friction, h))) {
        let desk = on_both(&edit(BAR, "coulomb: 3", &format!("coulomb: {friction}")), h);
        assert!(steps(&desk) <= 17, "{} steps for {friction}, {h}", steps(&desk));
    }
}

#[test]
fn a_weightless_road_is_the_limit_of_light_ones() {
    for law in ["coulomb: 0.5", "tresca: 0"] {
        let study = edit(ROAD, "coulomb: 0.5", law);
        let weightless = on_both(&study, 0.075);
        let light =
            solve(&edit(&study, "  loads:", "  body_force: [0, -0.1 N/m3]\n  loads:"), "--h 0.075 --backend direct");
        let [a, b] = [&weightless, &light].map(|desk| probe(desk, 0, "displacement_y"));
        assert!((a / b - 1.0).abs() < 1e-3 && steps(&weightless) <= 25, "{a}, {b} and {} steps", steps(&weightless));
    }
}

#[test]
fn a_weightless_layer_that_is_pulled_up_needs_its_weight() {
    let pulled = edit(ROAD, "force: 50 kN", "traction: [0, 1 kPa]");
    Desk::with(&pulled).run("validate s.yaml").expect(2, &["layers.1", "needs its weight"]);
    Desk::with(edit(&pulled, "  loads:", "  body_force: [0, -23 kN/m3]\n  loads:")).ok("validate s.yaml");
    let run = Desk::with(ROAD).ok("validate s.yaml");
    assert!((run.out + &run.err).contains("kept closed beyond"));
}

#[test]
fn multipliers_on_the_rim_let_a_debonded_area_open() {
    let study = include_str!("../models/debonded-rim.yaml");
    for h in [0.2, 0.15, 0.109, 0.08] {
        let (rim, p1) = (on_both(study, h), solve(study, &format!("--h {h} --multiplier p1")));
        // The two spaces differ by up to 2e-4 on these meshes, and p0 by 3e-3.
        assert!((norms(&rim)[0] / norms(&p1)[0] - 1.0).abs() < 5e-4 && steps(&rim) <= 20, "{h}: {}", steps(&rim));
    }
}

#[test]
fn auto_factors_a_nearly_incompressible_plane_model() {
    for (poisson, backend) in [("0.45", "multigrid"), ("0.499", "direct")] {
        let desk = solve(&edit(BAR, "poisson: 0.2", &format!("poisson: {poisson}")), "--h 10");
        assert_eq!(desk.json("out/solution.json")["solver"]["backend"], backend);
    }
}

#[test]
fn a_failure_advises_only_what_can_help() {
    let punch = edit(include_str!("../models/stiff-punch.yaml"), "{pressure:", "{x: [0.1, 0.7], pressure:");
    for backend in BACKENDS {
        let run = Desk::with(edit(&punch, "1e7", "1e18")).run(&format!("solve s.yaml --h 1/2 --backend {backend}"));
        assert!(!run.expect(3, &["the moduli differ"]).err.contains("another way"));
    }
}

/// They took 50 steps and more while λ could stray far out of Λ.
#[test]
fn redundant_constraints_take_few_steps() {
    let block = edit(include_str!("../../bench/models/block.yaml"), "multiplier: p1", "multiplier: p1-rim");
    let desk = solve(&block, "--h 1/8");
    assert!((norms(&desk).iter().map(|norm| norm * norm).sum::<f64>().sqrt() / 0.12047077 - 1.0).abs() < 1e-6);
    assert!(steps(&desk) <= 20, "{} steps", steps(&desk));
}

#[test]
fn strips_without_their_stiffer_faces_give_the_same_solution() {
    let block = include_str!("../../bench/models/block.yaml");
    for study in [block.to_owned(), edit(block, "tresca: 0.2", "coulomb: 0.4"), edit(block, "p1,", "p2,")] {
        let desk = on_both(&study, 0.25);
        assert!(steps(&desk) <= 25, "{} steps for {study}", steps(&desk));
    }
}

#[test]
fn a_probe_on_a_vertex_reads_the_same_with_x_and_y_swapped() {
    let study = |x: f64, y: f64| {
        format!(
            "model:
  size: [1, 1]
  layers: [{{thickness: 0.5, young: 1000, poisson: 0.3}}]
  walls: {{left: roller, front: roller}}
  loads: [{{x: [0, {x}], y: [0, {y}], pressure: 1}}]
probes: [{{name: corner, at: [0, 0], depth: 0}}, {{name: inside, at: [0.25, 0.25], depth: 0.25}}]
"
        )
    };
    let [a, b] = [study(0.25, 0.5), study(0.5, 0.25)].map(|study| solve(&study, "--h 1/4"));
    for row in [0, 1] {
        assert!((probe(&a, row, "strain_xx") / probe(&b, row, "strain_yy") - 1.0).abs() < 1e-6);
    }
}

/// With L four times as large, it is 11 µm higher under the frictionless law.
#[test]
fn the_height_of_a_lifted_layer_has_a_bound_of_its_own() {
    let study = edit(ROAD, "name: centre, at: [0]", "name: far, at: [10 m]");
    let desk = Desk::with(study + "sweep: {h: [0.15 m, 0.075 m]}\nvary: {model.interfaces.1.coulomb: [0, 0.5]}\n");
    desk.ok("study s.yaml --out out --formats svg");
    let rows = desk.csv("out/results.csv");
    let bounds = rows.iter().filter(|row| row["quantity"] == "truncation" && row["part"] == "displacement at far");
    assert_eq!(bounds.filter(|row| (2e-5..1e-4).contains(&number(row, "value"))).count(), 2);
}
