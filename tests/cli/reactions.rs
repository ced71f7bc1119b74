//! The force of each support, and its balance with the loads.

use crate::harness::{Desk, SMALL, assert_near, edit};

fn reaction(desk: &Desk, axis: &str, part: &str) -> f64 {
    desk.series("o/quantities.csv", [&format!("reaction_{axis}"), part], "value")[0]
}

fn balanced(study: &str) -> Desk {
    let desk = Desk::with(study);
    desk.ok("study s.yaml --out o");
    assert!(desk.read("o/report.md").contains("They balance"), "{study}");
    desk
}

/// Under a pressure of 10, the walls press with ν / (1 − ν) of that. They share the nodes of the floor's rim with it.
#[test]
fn each_wall_of_an_even_compression_has_its_own_force() {
    for (size, up, depth) in [("[2]", "y", 1.0), ("[2, 3]", "z", 3.0)] {
        for keys in
            ["element: p1", "element: p2", "element: q2", "element: q2, locking_free: true", "formulation: nitsche"]
        {
            let desk = balanced(&format!(
                "model:
  size: {size}
  layers: [{{thickness: 0.5, young: 100, poisson: 0.25}}, {{thickness: 1, young: 30, poisson: 0.25}}]
  interfaces: [{{tresca: 1}}]
  walls: roller
  loads: [{{pressure: 10}}]
discretization: {{{keys}}}
sweep: {{h: [1, 1/2]}}
report: {{formats: [svg]}}
"
            ));
            assert_near(reaction(&desk, up, "floor"), 20.0 * depth, 1e-6);
            assert_near(reaction(&desk, "x", "left"), 5.0 * depth, 1e-6);
            assert_near(reaction(&desk, "x", "right"), -5.0 * depth, 1e-6);
            assert!(reaction(&desk, "x", "floor").abs() < 1e-5 && reaction(&desk, up, "left") == 0.0, "{keys}");
        }
    }
}

#[test]
fn clamped_walls_a_foundation_and_a_history_balance_their_loads() {
    let carried =
        |desk: &Desk, base: &str| ["left", "right", base].map(|part| reaction(desk, "y", part)).iter().sum::<f64>();
    assert_near(carried(&balanced(SMALL), "floor"), 90.0, 1e-6);
    let on_bed = edit(SMALL, "  loads:", "  foundation: {winkler: 1e4}\n  body_force: [0, -5]\n  loads:");
    assert_near(carried(&balanced(&on_bed), "foundation"), 100.0, 1e-6);
    let warm = "poisson: 0.3, prony: [{young: 2e4, time: 1}], expansion: 1e-3, temperature: 5 * t}";
    let creeping = edit(SMALL, "poisson: 0.3}", warm) + "history: {end: 1, steps: 3}\n";
    assert_near(carried(&balanced(&creeping), "floor"), 90.0, 1e-6);
}

#[test]
fn a_disc_has_only_an_upright_reaction_and_it_can_be_expected() {
    let study = "model:
  size: [2]
  plane: axisymmetric
  layers: [{thickness: 1, young: 100, poisson: 0.3}]
  walls: free
  loads: [{x: [0, 1], pressure: 2}]
sweep: {h: [1/2, 1/4]}
report: {formats: [svg]}
expect: {quantities: {reaction_y: {floor: [2 * pi * 0.9999, 2 * pi * 1.0001]}}}
";
    let desk = balanced(study);
    assert!(!desk.read("o/quantities.csv").contains("reaction_x") && !desk.read("o/quantities.csv").contains("left"));
    Desk::with(edit(study, "{floor:", "{right:"))
        .run("validate s.yaml")
        .expect(2, &["expect.quantities.reaction_y.right", "floor"]);
}

/// The bore is the only support across the cut at y = 0, so it takes the whole of a force along x.
#[test]
fn a_curved_roller_has_a_reaction() {
    let desk = Desk::with(
        "model:
  mesh: m.inp
  layers: [{region: eall, young: 100, poisson: 0.3}]
  roller: [bottom, bore]
  body_force: [-4, 0]
discretization: {element: p2}
sweep: {refinements: 2}
report: {formats: [svg]}
",
    );
    desk.write("m.inp", include_str!("../meshes/inp/calculix.inp"));
    desk.ok("study s.yaml --out o");
    assert_near(reaction(&desk, "x", "bore"), 3.0 * std::f64::consts::PI, 1e-4);
    assert_near(reaction(&desk, "y", "bore"), -reaction(&desk, "y", "bottom"), 1e-6);
}
