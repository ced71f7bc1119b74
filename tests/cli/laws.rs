//! The interface laws against exact solutions and against each other.

use crate::harness::*;
use crate::models::{norms, solve};

/// A block under a pressure of 1 and a pull along its top. It has no support but the contact.
fn block(law: &str, pull: f64, dim: usize) -> Desk {
    let (size, traction) =
        if dim == 2 { ("4", format!("{pull}, -1")) } else { ("2, 2", format!("{}, {}, -1", 0.6 * pull, 0.8 * pull)) };
    Desk::with(format!(
        "model:
  size: [{size}]
  layers: [{{thickness: 0.25, young: 100, poisson: 0.3}}, {{thickness: 0.5, young: 1000, poisson: 0.3}}]
  interfaces: [{law}]
  walls: free
  loads: [{{traction: [{traction}]}}]
report: {{formats: [svg]}}"
    ))
}

#[test]
fn a_block_slides_away_at_coulombs_threshold() {
    for (dim, h) in [(2, 0.25), (3, 0.5)] {
        let held = block("{coulomb: 0.5}", 0.49, dim);
        held.ok(&format!("solve s.yaml --h {h} --out out"));
        for row in held.csv("out/interfaces.csv") {
            let shear = number(&row, "shear_x").hypot(number(&row, "shear_y"));
            let excess = shear - 0.5 * number(&row, "pressure");
            assert!(excess < 1e-5 && (row["status"] != "slip" || excess > -1e-5), "{row:?}");
        }
        assert!(held.json("out/solution.json")["interfaces"][0]["slip_fraction"].as_f64().unwrap() > 0.2);
        block("{coulomb: 0.5}", 0.51, dim)
            .run(&format!("solve s.yaml --h {h}"))
            .expect(3, &["layer 1", "no equilibrium"]);
    }
}

#[test]
fn friction_that_varies_holds_a_block_up_to_its_integral() {
    // Both bounds have the mean 0.3.
    for law in ["{tresca: 0.15*x}", "{tresca: 0.1, patches: [{x: [0, 1.8], tresca: 0.1 + 0.8/1.875}]}"] {
        block(law, 0.29, 2).ok("solve s.yaml --h 0.25");
        block(law, 0.31, 2).run("solve s.yaml --h 0.25").expect(3, &["layer 1"]);
    }
    block("{tresca: 1 - x}", 0.0, 2).run("solve s.yaml --h 0.25").expect(2, &["s.yaml:4:", "0 or more"]);
}

#[test]
fn every_law_gives_one_solution_on_both_back_ends_and_by_both_methods() {
    for law in ["{coulomb: 0.3}", "bonded", "sliding", "{spring: 5e3}"] {
        let study = edit(SMALL, "{tresca: 20}", law);
        let all = ["--backend multigrid", "--backend direct", "--method ldm"]
            .map(|flags| norms(&solve(&study, &format!("--h 1/16 {flags}"))));
        assert!(
            all.iter().all(|other| (0..2).all(|layer| (other[layer] / all[0][layer] - 1.0).abs() < 1e-6)),
            "{law}: {all:?}"
        );
    }
}

#[test]
fn layer_decomposition_solves_a_thin_bonded_layer() {
    let study = "model:
  size: [1.48]
  layers: [{thickness: 0.00627, young: 3000, poisson: 0.3}, {thickness: 0.093, young: 3000, poisson: 0.3}]
  interfaces: [bonded]
  loads: [{x: [1, 1.29], pressure: 0.877}]";
    let [mixed, layers] = ["mixed", "ldm"].map(|method| norms(&solve(study, &format!("--h 0.131 --method {method}"))));
    mixed.into_iter().zip(layers).for_each(|(mixed, layers)| assert_near(layers, mixed, 1e-6));
}

#[test]
fn bonded_layers_of_one_material_are_one_layer() {
    let two = edit(&edit(SMALL, "{tresca: 20}", "bonded"), "young: 2e3, poisson: 0.35", "young: 1e4, poisson: 0.3");
    let one = "model: {size: [2], layers: [{thickness: 1, young: 1e4, poisson: 0.3}], loads: [{x: [0.9, 1.1], pressure: 450}]}\n";
    for keys in ["", "discretization: {element: p2}"] {
        let [two, one] = [&two, one].map(|study| norms(&solve(&format!("{study}{keys}"), "--h 1/8")));
        assert!((two[0].hypot(two[1]) / one[0] - 1.0).abs() < 1e-8);
    }
}

#[test]
fn springs_slip_by_the_shear_over_their_stiffness() {
    let desk = solve(&edit(SMALL, "{tresca: 20}", "{spring: 5e3}"), "--h 1/16");
    let rows = desk.csv("out/interfaces.csv");
    assert!(rows.iter().any(|row| number(row, "shear_x") > 1.0));
    assert!(
        rows.iter().all(|row| (number(row, "shear_x") + 5e3 * number(row, "slip_x")).abs() < 1e-5
            && number(row, "gap").abs() < 1e-9)
    );
}

#[test]
fn a_sliding_interface_carries_tension() {
    let rows =
        solve(&edit(&edit(SMALL, "{tresca: 20}", "sliding"), "-450", "450"), "--h 1/8").csv("out/interfaces.csv");
    assert!(
        rows.iter().all(|row| number(row, "shear_x") == 0.0 && number(row, "gap").abs() < 1e-9)
            && number(&rows[8], "pressure") < -10.0
    );
}
