//! Laws that are composed of a normal and a tangential part, against closed forms.

use crate::harness::*;
use crate::models::{norms, solve};

/// Of the block below, whose Poisson's ratio is 0: its thickness over its Young's modulus, and over its shear modulus.
const COMPLIANCE: [f64; 2] = [0.25 / 100.0, 0.25 / 50.0];

/// A thin block whose top is pushed down by `push` and along x by `slide`. Its ends carry the shear `shear`.
///
/// If that is the shear on the contact too, the stress is the same everywhere, and the elements hold it exactly.
fn block(law: &str, [slide, push]: [f64; 2], shear: f64, dim: usize, element: &str) -> String {
    let (size, y, front) = if dim == 2 { ("4", "", "") } else { ("2, 1", "0, ", "front: free, back: free, ") };
    format!(
        "model:
  size: [{size}]
  layers: [{{thickness: 0.25, young: 100, poisson: 0}}]
  foundation: {law}
  walls: {{{front}top: {{displacement: [{slide}, {y}{}]}}, left: {{traction: [0, {y}{}]}}, right: {{traction: [0, {y}{shear}]}}}}
discretization: {{element: {element}}}",
        -push, -shear
    )
}

#[track_caller]
fn assert_uniform(law: &str, motion: [f64; 2], [shear, pressure]: [f64; 2], status: &str) {
    for (dim, element, h) in [(2, "p1", "1/32"), (2, "p2", "1/8"), (3, "p1", "1/8")] {
        for backend in ["multigrid", "direct"] {
            let desk =
                solve(&block(law, motion, shear, dim, element), &format!("--h {h} --backend {backend} --vtu never"));
            let rows = desk.csv("out/interfaces.csv");
            let is_right = |row: &&Row| {
                (number(row, "pressure") - pressure).abs() < 1e-6
                    && (number(row, "shear_x") + shear).abs() < 1e-6
                    && row["status"] == status
            };
            let wrong = rows.iter().find(|row| !is_right(row));
            assert!(rows.len() > 8 && wrong.is_none(), "{law}, {dim}D, {element}, {backend}: {wrong:?}");
        }
    }
}

#[test]
fn bilateral_friction_holds_in_tension_and_slips_at_its_bound() {
    let law = "{tresca: 0.5, lift_off: false}";
    assert_uniform(law, [0.001, -0.005], [0.001 / COMPLIANCE[1], -0.005 / COMPLIANCE[0]], "stick");
    assert_uniform(law, [0.02, -0.005], [0.5, -2.0], "slip");
    assert_uniform("{coulomb: 0.3, cohesion: 0.1, lift_off: false}", [0.02, -0.005], [0.1, -2.0], "slip");
}

#[test]
fn a_tack_coat_is_elastic_up_to_its_bound_and_then_slips() {
    let law = "{spring: 50, coulomb: 0.6, cohesion: 0.2}";
    assert_uniform(law, [0.03, 0.005], [0.03 / (COMPLIANCE[1] + 1.0 / 50.0), 2.0], "stick");
    assert_uniform(law, [0.04, 0.005], [0.2 + 0.6 * 2.0, 2.0], "slip");
    assert_uniform(law, [0.04, -0.005], [0.2, 0.0], "open");
}

#[test]
fn a_winkler_bed_has_friction_and_lets_go() {
    let (law, pressure) = ("{winkler: 40, lift_off: true, coulomb: 0.5}", 0.055 / (COMPLIANCE[0] + 1.0 / 40.0));
    assert_uniform(law, [0.002, 0.055], [0.002 / COMPLIANCE[1], pressure], "stick");
    assert_uniform(law, [0.02, 0.055], [0.5 * pressure, pressure], "slip");
    assert_uniform("{winkler: 40, lift_off: true, tresca: 0.3}", [0.02, -0.055], [0.3, 0.0], "open");
    assert_uniform("{winkler: 40, spring: 50}", [0.03, -0.055], [1.2, -pressure], "slip");
}

/// A rigid footing under a force P at the eccentricity e touches over 3 (L/2 − e), with a peak of 2 P over that.
#[test]
fn a_stiff_footing_lifts_off_its_bed_as_in_statics() {
    let study = "model:
  size: [3]
  layers: [{thickness: 0.5, young: 1e7, poisson: 0.2}]
  foundation: {winkler: 10, lift_off: true, coulomb: 1}
  walls: free
  loads: [{x: [2.4, 2.6], pressure: 5}]";
    for backend in ["multigrid", "direct"] {
        let contact = &solve(study, &format!("--h 1/32 --backend {backend}")).json("out/solution.json")["foundation"];
        assert_near(contact["contact_area"].as_f64().unwrap(), 1.5, 0.025);
        assert_near(contact["peak_pressure"].as_f64().unwrap(), 2.0 / 1.5, 2e-3);
    }
}

#[test]
fn a_friction_coefficient_may_be_a_formula() {
    for backend in ["multigrid", "direct"] {
        let study = block("{coulomb: 0.1 + 0.05 * x}", [0.05, 0.005], 0.4, 2, "p1");
        let desk = solve(&study, &format!("--h 1/32 --backend {backend}"));
        for row in desk.csv("out/interfaces.csv") {
            assert_near(-number(&row, "shear_x"), (0.1 + 0.05 * number(&row, "x")) * number(&row, "pressure"), 1e-6);
        }
        // In a thin block the pressure is nearly even, so the drag is ∫ μ p.
        assert_near(
            desk.json("out/solution.json")["foundation"]["shear_force"].as_f64().unwrap(),
            0.2 * 2.0 * 4.0,
            0.01,
        );
    }
}

#[test]
fn a_composed_law_tends_to_the_plain_one_between_layers_by_either_method() {
    for (composed, plain) in [
        ("{spring: 5e3, tresca: 1e6, lift_off: false}", "{spring: 5e3}"),
        ("{spring: 1e13, coulomb: 0.3, cohesion: 5}", "{coulomb: 0.3, cohesion: 5}"),
        ("{winkler: 1e13, lift_off: true, coulomb: 0.3}", "{coulomb: 0.3}"),
        ("{tresca: 0, lift_off: false}", "sliding"),
        ("{sliding: true, lift_off: true}", "{tresca: 0}"),
        ("{coulomb: 0.3 + 0 * x}", "{coulomb: 0.3}"),
    ] {
        let plain = norms(&solve(&edit(SMALL, "{tresca: 20}", plain), "--h 1/16"));
        for flags in ["--backend multigrid", "--backend direct", "--method ldm"] {
            let own = norms(&solve(&edit(SMALL, "{tresca: 20}", composed), &format!("--h 1/16 {flags}")));
            own.into_iter().zip(&plain).for_each(|(own, &plain)| assert_near(own, plain, 1e-6));
        }
    }
}

#[test]
fn a_bad_composition_names_its_place() {
    for (law, words) in [
        ("{lift_off: true}", "0 laws given"),
        ("{spring: 1, bonded: true}", "2 laws given"),
        ("{tresca: 1, coulomb: 1, winkler: 1}", "2 laws given"),
        ("{spring: 0, coulomb: 1}", "model.interfaces.1.spring"),
        ("{winkler: -1, lift_off: true}", "model.interfaces.1.winkler"),
        ("{coulomb: 0.5 - x}", "model.interfaces.1.coulomb: at ["),
        ("{coulomb: sqrt(x - 1)}", "model.interfaces.1.coulomb: at ["),
        ("{bonded: true, patches: [{x: [0, 1], coulomb: 0.5 - x}]}", "model.interfaces.1.patches.1.coulomb: at ["),
        ("{tresca: 1, lift_off: maybe}", "model.interfaces.1.lift_off"),
    ] {
        Desk::with(edit(SMALL, "{tresca: 20}", law)).run("solve s.yaml --h 1/4").expect(2, &["s.yaml:", words]);
    }
}

/// The pressure under a rigid block is a triangle, three times as long as the load is from the block's end.
#[test]
fn the_edge_of_the_contact_with_a_bed_that_lets_go_lies_between_the_nodes() {
    let desk = Desk::with(
        "model:
  size: [1]
  layers: [{thickness: 0.5, young: 1e7, poisson: 0.2}]
  walls: free
  foundation: {winkler: 10, lift_off: true}
  loads: [{x: [0.13, 0.33], pressure: 1}]
discretization: {element: p2}",
    );
    desk.ok("solve s.yaml --h 1/8 --out o --formats svg");
    assert_near(desk.json("o/solution.json")["foundation"]["contact_area"].as_f64().unwrap(), 3.0 * 0.23, 0.03);
}
