//! Interfaces with other laws on patches, and cohesion.

use crate::harness::*;
use crate::models::{norms, solve};

fn with_law(law: &str, flags: &str) -> Desk {
    solve(&edit(SMALL, "{tresca: 20}", law), &format!("--h 1/16 {flags}"))
}

#[track_caller]
fn assert_same(a: &Desk, b: &Desk) {
    norms(a).into_iter().zip(norms(b)).for_each(|(a, b)| assert_near(a, b, 1e-6));
}

#[test]
fn a_patch_over_the_whole_interface_is_its_law() {
    for law in
        ["coulomb: 0.3", "coulomb: 0.3, cohesion: 5", "tresca: 20", "spring: 5e3", "sliding: true", "bonded: true"]
    {
        for base in ["bonded: true", "spring: 100", "coulomb: 0.1"] {
            let patched = with_law(&format!("{{{base}, patches: [{{x: [0, 2], {law}}}]}}"), "");
            assert_same(&patched, &with_law(&format!("{{{law}}}"), ""));
        }
    }
}

#[test]
fn a_debonded_area_slips_and_opens_while_the_rest_holds() {
    let law = "{bonded: true, patches: [{x: [0.5, 1.5], coulomb: 0.2}]}";
    for (load, status) in [("-450", "slip"), ("450", "open")] {
        let study = edit(&edit(SMALL, "{tresca: 20}", law), "-450", load);
        let desk = solve(&study, "--h 1/16");
        let (inside, outside): (Vec<Row>, Vec<Row>) =
            desk.csv("out/interfaces.csv").into_iter().partition(|row| (0.5..=1.5).contains(&number(row, "x")));
        assert!(inside.iter().filter(|row| row["status"] == status).count() > 4, "{inside:?}");
        assert!(inside.iter().all(|row| number(row, "shear_x").abs() <= 0.2 * number(row, "pressure") + 1e-6));
        assert!(outside.iter().all(|row| row["status"] == "stick"), "{outside:?}");
        assert_eq!(outside.iter().any(|row| number(row, "pressure") < -10.0), status == "open");
        assert_same(&desk, &solve(&study, "--h 1/16 --backend direct"));
    }
}

/// A penny-shaped crack of radius a under a tension σ opens by 8 (1 − ν²) σ a / (π E) at its centre (Sneddon).
#[test]
fn a_debonded_disc_under_tension_opens_as_a_penny_shaped_crack() {
    let study = "model:
  plane: axisymmetric
  size: [40]
  layers: [{thickness: 40, young: 1000, poisson: 0.3}, {thickness: 40, young: 1000, poisson: 0.3}]
  interfaces: [{bonded: true, patches: [{circle: {radius: 1}, coulomb: 0.5}]}]
  walls: roller
  loads: [{pressure: -1}]
discretization: {element: p2}
sweep: {adaptive: {from: 4, dofs: 1e4}}
report: {formats: [svg]}";
    let desk = Desk::with(study);
    desk.ok("study s.yaml --out out");
    let points = desk.csv("out/interfaces.csv");
    let centre = points.iter().find(|row| number(row, "x") == 0.0).unwrap();
    assert_near(number(centre, "gap"), 8.0 * 0.91 / (std::f64::consts::PI * 1000.0), 0.01);
}

#[test]
fn cohesion_adds_to_coulombs_bound() {
    assert_same(&with_law("{coulomb: 0, cohesion: 20}", ""), &with_law("{tresca: 20}", ""));
    let desk = with_law("{coulomb: 0.1, cohesion: 5}", "");
    let slipping: Vec<Row> = desk.csv("out/interfaces.csv").into_iter().filter(|row| row["status"] == "slip").collect();
    assert!(slipping.len() > 4);
    for row in &slipping {
        assert_near(number(row, "shear_x").abs(), 5.0 + 0.1 * number(row, "pressure"), 1e-6);
    }
}

#[test]
fn a_patch_needs_one_law_and_a_place() {
    for (law, words) in [
        ("{bonded: true, patches: [{x: [0.5, 1]}]}", "0 laws"),
        ("{bonded: true, patches: [{x: [0.5, 1], coulomb: 1, sliding: true}]}", "2 laws"),
        ("{bonded: true, patches: [{x: [1.5, 3], coulomb: 1}]}", "off the interface"),
        ("{bonded: true, patches: [{x: [0.5, 1], coulomb: -1}]}", "0 or more"),
        ("{tresca: 20, cohesion: 1}", "`coulomb`"),
    ] {
        Desk::with(edit(SMALL, "{tresca: 20}", law)).run("validate s.yaml").expect(2, &["s.yaml:8:", words]);
    }
}
