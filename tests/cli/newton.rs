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
    for (h, backend) in ["1/8", "1/16", "1/64"].into_iter().flat_map(|h| BACKENDS.map(|backend| (h, backend))) {
        let desk = solve(include_str!("../models/pushed-clear.yaml"), &format!("--h {h} --backend {backend}"));
        // The multiplier feels the mean of the parabola over two cells.
        assert!((0.007..0.0101).contains(&probe(&desk, 0, "displacement_y")), "{h}, {backend}");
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
        let light = solve(&edit(&study, "  loads:", "  body_force: [0, -0.1]\n  loads:"), "--h 0.075 --backend direct");
        let [a, b] = [&weightless, &light].map(|desk| probe(desk, 0, "displacement_y"));
        assert!((a / b - 1.0).abs() < 1e-3 && steps(&weightless) <= 25, "{a}, {b} and {} steps", steps(&weightless));
    }
}

#[test]
fn a_weightless_layer_that_is_pulled_up_needs_its_weight() {
    let pulled = edit(ROAD, "force: 50 kN", "traction: [0, 1000]");
    Desk::with(&pulled).run("validate s.yaml").expect(2, &["layers.1", "needs its weight"]);
    Desk::with(edit(&pulled, "  loads:", "  body_force: [0, -23000]\n  loads:")).ok("validate s.yaml");
    let run = Desk::with(ROAD).ok("validate s.yaml");
    assert!((run.out + &run.err).contains("kept closed beyond"));
}

#[test]
fn multipliers_on_the_rim_let_a_debonded_area_open() {
    let study = include_str!("../models/debonded-rim.yaml");
    for h in [0.2, 0.15, 0.109, 0.08] {
        let (rim, p1) = (on_both(study, h), solve(study, &format!("--h {h} --multiplier p1")));
        assert!((norms(&rim)[0] / norms(&p1)[0] - 1.0).abs() < 1e-4 && steps(&rim) <= 20, "{h}: {}", steps(&rim));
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
