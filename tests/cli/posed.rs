//! Foundations, gaps, supports and manufactured solutions on boxes, and the field's standard problems.

use crate::harness::*;
use crate::models::{error, norms, probe, solve};
use std::f64::consts::PI;

/// The keys that make a box plane, axisymmetric or solid, the zeros before an upright component, and its area in plan.
const SHAPES: [(&str, &str, f64); 3] =
    [("size: [2]", "0", 2.0), ("size: [2], plane: axisymmetric", "0", 4.0 * PI), ("size: [2, 1]", "0, 0", 2.0)];

/// One layer whose confined modulus is 3.
fn layer(shape: &str, keys: &str, zeros: &str) -> String {
    format!(
        "model: {{{shape}, layers: [{{thickness: 1, young: 2.5, poisson: 0.25}}], {keys}}}
probes: [{{name: top, layer: 1, at: [{zeros}], face: top}}]
report: {{vtu: never}}\n"
    )
}

fn foundation(desk: &Desk, quantity: &str) -> f64 {
    desk.json("out/solution.json")["foundation"][quantity].as_f64().unwrap()
}

#[test]
fn a_layer_between_rollers_is_compressed_evenly_on_every_foundation() {
    let loaded = "walls: roller, loads: [{pressure: 0.3}]";
    let cases = [
        (format!("{loaded}, foundation: bonded"), -0.1),
        (format!("{loaded}, foundation: {{coulomb: 0.3, gap: 0.05}}"), -0.15),
        (format!("{loaded}, foundation: {{spring: 2, gap: 0.05}}"), -0.15),
        (format!("{loaded}, foundation: {{winkler: 1.5}}"), -0.3),
        ("walls: {sides: roller, top: {normal_pressure: 0.3}}, foundation: {tresca: 0}".to_owned(), -0.1),
        ("walls: {sides: roller, top: clamped}, foundation: {tresca: 1, gap: -0.1}".to_owned(), 0.0),
        (
            "walls: {sides: roller, top: {displacement: [ZEROS, -0.3]}}, foundation: {tresca: 1, gap: 0.2}".to_owned(),
            -0.3,
        ),
    ];
    for (n, (keys, deflection)) in cases.iter().enumerate() {
        for (m, (shape, zeros, area)) in SHAPES.into_iter().enumerate() {
            for (k, backend) in ["multigrid", "direct"].into_iter().enumerate() {
                let spaces = ["element: p1", "element: p2", "element: p2, multiplier: p0"][(n + m + k) % 3];
                let study =
                    layer(shape, &keys.replace("ZEROS", zeros), zeros) + &format!("discretization: {{{spaces}}}");
                let desk = solve(&study, &format!("--h {} --backend {backend}", if m == 2 { 0.25 } else { 0.06 }));
                assert!((probe(&desk, 0, "displacement_vertical") - deflection).abs() < 1e-5, "{study}");
                assert_near(norms(&desk)[0], (0.015 * area).sqrt(), 1e-5);
                assert_near(foundation(&desk, "normal_force"), 0.3 * area, 1e-5);
                assert_near(foundation(&desk, "contact_area"), area, 1e-9);
                assert_near(foundation(&desk, "peak_pressure"), 0.3, 1e-3);
            }
        }
    }
}

#[test]
fn a_very_soft_bed_carries_its_layer() {
    let desk = solve(
        &layer("size: [2]", "walls: roller, loads: [{pressure: 0.3}], foundation: {winkler: 3e-8}", "0"),
        "--h 1/32",
    );
    assert_near(probe(&desk, 0, "displacement_y"), -1e7, 1e-7);
    assert_near(norms(&desk)[0], 0.03f64.sqrt(), 1e-5);
}

#[test]
fn a_support_may_move_a_layer_without_straining_it() {
    for displacement in ["0.1, -0.2", "-0.01 * y, 0.01 * x"] {
        let keys = format!(
            "walls: {{sides: free, top: {{displacement: [{displacement}]}}}}, foundation: {{coulomb: 1, gap: 0.5}}"
        );
        for backend in ["multigrid", "direct"] {
            let desk = solve(&layer("size: [2]", &keys, "2"), &format!("--h 1/32 --backend {backend}"));
            assert!(norms(&desk)[0] < 1e-9 && probe(&desk, 0, "displacement_y").abs() > 0.019);
            assert_eq!(foundation(&desk, "contact_area"), 0.0);
        }
    }
}

#[test]
fn a_layers_own_walls_come_before_the_models() {
    // Only the upper layer is stretched, and the lower does not feel it.
    let study = "model:
  size: [2 m]
  plane: stress
  layers:
    - {thickness: 1 m, young: 10 MPa, poisson: 0, walls: {right: {displacement: [20 mm, free]}}}
    - {thickness: 1 m, young: 10 MPa, poisson: 0, walls: {right: {traction: [-50 kPa, 0]}}}
  interfaces: [sliding]
  walls: {sides: roller, floor: roller}
probes: [{name: a, layer: 1, at: [1 m, 1.5 m]}, {name: b, layer: 2, at: [1 m, 0.5 m]}]";
    let desk = solve(study, "--h 0.1");
    assert_near(probe(&desk, 0, "stress_xx"), 1e5, 1e-7);
    assert_near(probe(&desk, 1, "stress_xx"), -5e4, 1e-7);
}

/// Hetényi's beam: under a line load P, w = Pβ / (2k), with β⁴ = k / (4EI).
#[test]
fn a_long_beam_on_a_winkler_bed_deflects_as_in_beam_theory() {
    let study = "model:
  size: [400]
  layers: [{thickness: 1, young: 1.2e7, poisson: 0}]
  walls: {left: roller, right: free}
  foundation: {winkler: 4}
  loads: [{x: [0, 0.5], pressure: 1}]
discretization: {element: p2}
probes: [{name: a, layer: 1, at: [0, 0.5]}]";
    assert_near(probe(&solve(study, "--h 0.5"), 0, "displacement_y"), -1e-6f64.powf(0.25) / 8.0, 1e-3);
}

/// a³ = 3FR/(4E*) and p₀ = 3F/(2πa²), with R = 100 and a = 1.
#[test]
fn a_sphere_gets_hertzs_area_and_pressure() {
    let force = 4.0 * 1000.0 / 0.91 / 300.0;
    let cases = [
        ("size: [20], plane: axisymmetric", "r^2", "right: free", 400.0 * PI, 1.0, "1/32", 0.01),
        // Here a facet is nearly half as wide as the contact's radius.
        ("size: [20, 20]", "(x^2 + y^2)", "sides: free, front: roller, left: roller", 1600.0, 0.25, "1/4", 0.12),
    ];
    for (shape, square, walls, area, share, h, tolerance) in cases {
        let study = format!(
            "model: {{{shape}, layers: [{{thickness: 20, young: 1000, poisson: 0.3}}], walls: {{{walls}, top: TOP}},
  foundation: {{tresca: 0, gap: {square} / 200}}}}
discretization: {{element: p2, grading: 1}}
report: {{vtu: never}}"
        );
        let desk = solve(&edit(&study, "TOP", &format!("{{normal_pressure: {}}}", force / area)), &format!("--h {h}"));
        assert_near(foundation(&desk, "normal_force"), share * force, 1e-7);
        assert_near(foundation(&desk, "contact_area"), share * PI, tolerance);
        assert_near(foundation(&desk, "peak_pressure"), 1.5 * force / PI, tolerance);
    }
}

#[test]
fn manufactured_solutions_converge_with_their_tractions() {
    let cases = [
        ("size: [1]", "sin(x + y), -y * exp(x)", "left: roller, right: free", "{from: 1/8, to: 1/32}"),
        ("size: [1], plane: axisymmetric", "r * cos(z) / 9, -z * exp(r^2)", "right: free", "{from: 1/8, to: 1/32}"),
        (
            "size: [1, 1]",
            "sin(x + z) / 9, x * y^2 / 9, -z * exp(x - y)",
            "left: roller, back: free",
            "{from: 1/2, to: 1/8}",
        ),
    ];
    for (shape, exact, walls, sizes) in cases {
        let layer = "{thickness: 0.5, young: 5, poisson: 0.25}";
        let desk = Desk::with(format!(
            "model: {{{shape}, layers: [{layer}, {layer}], interfaces: [{{tresca: 100}}], walls: {{{walls}}}, exact: [{exact}], manufactured: true}}
discretization: {{element: p2}}
sweep: {{h: {sizes}}}
report: {{formats: [svg]}}"
        ));
        assert!(!desk.ok("study s.yaml --out out").err.contains("`exact`"), "{shape}");
        let rates = desk.csv("out/all_rates.csv");
        let rate = |quantity: &str| number(rates.iter().rfind(|row| row["quantity"] == quantity).unwrap(), "last_rate");
        assert_near(rate("energy_error"), 2.0, 0.05);
        assert!(
            rate("multiplier_dual_error") > 1.5 && error(&desk, "multiplier_l2_error") < 0.05,
            "{shape}: {rates:?}"
        );
    }
}

#[test]
fn what_cannot_converge_is_warned_of() {
    let cases = [
        ("exact: [0, -y], loads: [{pressure: 3}]", "misses the displacement of a wall"),
        ("exact: [0, -y], walls: roller, loads: [{pressure: 2}]", "misses the traction"),
        ("exact: [0, -y], walls: free, loads: [{pressure: 3}]", "misses the traction"),
        ("exact: [0, y], foundation: {tresca: 1}, manufactured: true", "breaks the law of the foundation"),
        ("walls: {top: {displacement: [free, -0.1]}}", "different displacements"),
        ("foundation: {tresca: 1, gap: -0.1}", "where its law does not let them be"),
    ];
    for (keys, words) in cases {
        Desk::with(layer("size: [2]", keys, "0")).run("validate s.yaml").expect(0, &["warning", words]);
    }
    let right = layer("size: [2]", "exact: [0, -y], walls: roller, loads: [{pressure: 3}]", "0");
    assert!(!Desk::with(right).ok("validate s.yaml").err.contains("warning"));
}

#[test]
fn each_mistake_is_named() {
    let cases = [
        ("loads:", "walls: {left: {displacement: [0]}}\n  loads:", "1 components"),
        ("loads:", "walls: {left: {displacement: [0, fre]}}\n  loads:", "or `free`"),
        ("loads:", "walls: {left: {pressure: 1}}\n  loads:", "model.walls.left.pressure"),
        ("loads:", "walls: {left: {}}\n  loads:", "it is empty"),
        ("loads:", "walls: {left: {displacement: [0, 0], traction: [1, 0]}}\n  loads:", "do nothing"),
        ("loads:", "walls: {left: {displacement: [ln(x), 0]}}\n  loads:", "not finite"),
        ("loads:", "walls: {floor: roller}\n  foundation: bonded\n  loads:", "floor's place"),
        ("loads:", "foundation: {winkler: -1}\n  loads:", "model.foundation.winkler"),
        ("loads:", "foundation: {tresca: 1, gap: sqrt(x - 1)}\n  loads:", "model.foundation.gap"),
        ("loads:", "supports: [{surface: a, normal_pressure: 1}]\n  loads:", "needs `model.mesh`"),
        ("loads:", "exact: [0, 0]\n  manufactured: true\n  loads:", "derives every load"),
        ("loads:\n    - {x: [0.9, 1.1], traction: [0, -450]}", "manufactured: true", "give `exact`"),
        ("tresca: 20", "winkler: 20", "make it the `foundation`"),
        ("0.35}", "0.35, walls: {top: clamped}}", "is an interface"),
        ("sweep:", "expect: {quantities: {contact_aera: {1: [0, 1]}}}\nsweep:", "contact_area"),
        ("sweep:", "expect: {quantities: {contact_area: {foundation: [0, 1]}}}\nsweep:", "no such part"),
        ("sweep:", "expect: {probes: {a: {strain_vertical: [0, 1]}}}\nsweep:", "no such probe"),
        ("sweep:", "expect: {probes: {a: {}}}\nsweep:", "no such probe"),
    ];
    for (old, new, words) in cases {
        Desk::with(edit(SMALL, old, new)).run("study s.yaml").expect(2, &["s.yaml:", words]);
    }
    Desk::with(edit(SMALL, "20}", "20, gap: 1}")).run("study s.yaml --method ldm").expect(2, &["there is a gap"]);
}

#[test]
fn expectations_take_quantities_and_probes() {
    let keys = "probes: [{name: Top, layer: 1, at: [1, 1]}]
expect: {quantities: {normal_force: {1: [1, 90]}}, probes: {Top: {displacement_vertical: [-1, 0]}}, coarsest: {quantities: {energy: {total: [0.6, 0.7]}}}}";
    assert_eq!(Desk::with(format!("{SMALL}{keys}")).ok("check s.yaml").out.matches("met\n").count(), 3);
    for (old, new) in [
        ("[1, 90]", "[91, 92]"),
        ("[-1, 0]", "[0, 1]"),
        ("coarsest: {quantities: {energy: {total: [0.6, 0.7]}}}", "rates: {l2_error: {total: [9, 10]}}"),
    ] {
        Desk::with(format!("{SMALL}{}", edit(keys, old, new))).run("check s.yaml").expect(1, &[]);
    }
}

#[test]
fn a_varying_bound_keeps_the_order_of_p2() {
    Desk::new().ok("check exact-tresca");
}

#[test]
#[ignore = "full size"]
fn the_standard_problems_meet_their_values() {
    let names = "tresca-square coulomb-bar exact-tresca-p1 hertz-line cattaneo rounded-punch rounded-punch-coulomb receding-layer pagano";
    for name in names.split(' ') {
        assert!(Desk::new().ok(&format!("check {name}")).out.contains("met\n"), "{name}");
    }
}
