//! Elements, meshes and materials against exact solutions.

use crate::harness::*;

/// Solves a study on one mesh, and returns its desk.
pub fn solve(study: &str, flags: &str) -> Desk {
    let desk = Desk::with(study);
    desk.ok(&format!("solve s.yaml --out out --formats svg {flags}"));
    desk
}

pub fn probe(desk: &Desk, n: usize, column: &str) -> f64 {
    number(&desk.csv("out/probes.csv")[n], column)
}

pub fn norms(desk: &Desk) -> Vec<f64> {
    desk.json("out/solution.json")["layers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|layer| layer["energy_norm"].as_f64().unwrap())
        .collect()
}

/// The relative errors of a study, by quantity and part, on its finest mesh.
pub fn error(desk: &Desk, quantity: &str) -> f64 {
    let rows = desk.csv("out/all_errors.csv");
    number(rows.iter().rfind(|row| row["quantity"] == quantity && row["part"] == "total").unwrap(), "relative_error")
}

/// Two layers between rollers under a uniform pressure of 3. With λ + 2μ = 3 and 6, the strains are −1 and −1/2.
pub fn patch_test(size: &str, up: &str, discretization: &str) -> String {
    let zeros = if up == "z" { "0, 0" } else { "0" };
    format!(
        "model:
  {size}
  layers:
    - {{thickness: 0.5, young: 2.5, poisson: 0.25, exact: [{zeros}, 0.25 - {up}]}}
    - {{thickness: 0.5, young: 5, poisson: 0.25, exact: [{zeros}, -{up}/2]}}
  interfaces: [{{tresca: 0.1}}]
  walls: roller
  loads: [{{pressure: 3}}]
discretization: {{{discretization}}}
solver: {{tolerance: 1e-12}}
sweep: {{h: [0.5, 0.4]}}
report: {{formats: [svg]}}
"
    )
}

#[test]
fn the_patch_test_passes_to_rounding_on_meshes_that_do_not_match() {
    let shapes = [("size: [1.3]", "y"), ("size: [1.3]\n  plane: axisymmetric", "y"), ("size: [1, 0.9]", "z")];
    let spaces = [
        "layer_scales: [0.7, 1]",
        "layer_scales: [1, 0.6], contact_scale: 1.4, multiplier: p0",
        "layer_scales: [0.8, 1.2], element: p2",
    ];
    for ((size, up), discretization) in shapes.into_iter().flat_map(|shape| spaces.map(|space| (shape, space))) {
        let desk = Desk::with(patch_test(size, up, discretization));
        desk.run("study s.yaml --out out").expect(0, &["is multigrid", "because"]);
        assert!(error(&desk, "energy_error") < 1e-12, "{size}, {discretization}: {}", error(&desk, "energy_error"));
    }
}

#[test]
fn p2_converges_at_rate_two_with_either_multiplier() {
    for multiplier in ["p1", "p0"] {
        let desk = Desk::new();
        desk.ok(&format!("study 2d-manufactured-p2 --finest 1/32 --out out --formats svg --multiplier {multiplier}"));
        let rate = number(&desk.csv("out/rates.csv")[2], "rate");
        // A constant multiplier limits the rate to 3/2 in theory.
        assert!(
            if multiplier == "p1" { (rate - 2.0).abs() < 0.05 } else { rate > 1.5 }
                && error(&desk, "energy_error") < 5e-3,
            "{multiplier}: {rate}"
        );
    }
}

/// A column under its own weight has a quadratic displacement, and so has one with a patch of body force.
#[test]
fn p2_is_exact_for_weights_given_per_layer_and_by_patches() {
    let desk = Desk::with(
        "model:
  size: [1, 1]
  layers:
    - {thickness: 1, young: 1, poisson: 0, body_force: [0, 0, -2], exact: [0, 0, (z - 2)^2 - 3.5]}
    - {thickness: 1, young: 1, poisson: 0, exact: [0, 0, z^2/2 - 3*z],
       patches: [{x: [0, 0.3], force: [0, 0, -1]}, {x: [0.3, 1], force: [0, 0, -1]}]}
  interfaces: [bonded]
  walls: free
discretization: {element: p2}
sweep: {h: [1, 0.5]}",
    );
    desk.ok("study s.yaml --out out --formats svg");
    assert!(error(&desk, "energy_error") < 1e-8);
}

#[test]
fn the_inf_sup_constant_shows_where_the_multiplier_turns_unstable() {
    let constant = |keys: &str, flags: &str| {
        let desk = solve(&format!("{SMALL}analysis: {{inf_sup: true}}\ndiscretization: {{{keys}}}"), flags);
        desk.json("out/solution.json")["inf_sup"].as_f64().unwrap()
    };
    let [coarse, fine] = ["--h 1/8", "--h 1/32"].map(|h| constant("", h));
    assert!(fine > 0.1 && (coarse / fine - 1.0).abs() < 0.05, "{coarse}, {fine}");
    assert!(constant("contact_scale: 2", "--h 1/8") > 0.1);
    assert_eq!(constant("contact_scale: 0.5", "--h 1/8"), 0.0);
    assert_eq!(constant("multiplier: p0", "--h 1/8"), 0.0);
    assert!(constant("multiplier: p0, element: p2", "--h 1/8") > 0.1);
}

/// With one cell of height 1 per layer and two across, each side has one free contact node. Its stiffness in the
/// V-norm follows from three gradients; G is 2/3 and N is 1.
#[test]
fn the_inf_sup_constant_of_a_tiny_mesh_is_the_one_by_hand() {
    let layer = "{thickness: 1, young: 7, poisson: 0.3}";
    let desk = solve(
        &format!(
            "model: {{size: [2], layers: [{layer}, {layer}], interfaces: [{{tresca: 1}}]}}\nanalysis: {{inf_sup: true}}"
        ),
        "--h 1",
    );
    // A face node against itself, and against the node above it, which only the upper layer leaves free.
    let own = [[1.5, -0.25], [-0.25, 1.5]];
    let across = [[-0.5, 0.25], [0.25, -1.0]];
    let inverse =
        |[[a, b], [c, d]]: [[f64; 2]; 2]| [[d, -b], [-c, a]].map(|row| row.map(|entry| entry / (a * d - b * c)));
    let times =
        |a: [[f64; 2]; 2], b: [[f64; 2]; 2]| [0, 1].map(|i| [0, 1].map(|j| a[i][0] * b[0][j] + a[i][1] * b[1][j]));
    let plus = |a: [[f64; 2]; 2], sign: f64, b: [[f64; 2]; 2]| [0, 1].map(|i| [0, 1].map(|j| a[i][j] + sign * b[i][j]));
    let [[a, b], [_, d]] =
        plus(inverse(own), 1.0, inverse(plus(own, -1.0, times(across, times(inverse(own), across)))));
    let least = (a + d) / 2.0 - ((a - d) / 2.0).hypot(b);
    let found = desk.json("out/solution.json")["inf_sup"].as_f64().unwrap();
    assert!((found / (2.0 / 3.0 * least.sqrt()) - 1.0).abs() < 1e-5, "{found} for {}", 2.0 / 3.0 * least.sqrt());
}

/// A block on a roller floor, free at two sides, under a pressure of 1: the strains are a column of the compliance.
#[test]
fn anisotropic_materials_have_their_stated_compliance() {
    let strains = |material: &str| {
        let study = format!(
            "model: {{size: [1, 1], layers: [{{thickness: 1, {material}}}], loads: [{{pressure: 1}}],
  walls: {{left: roller, front: roller, floor: roller, sides: free}}}}
probes: [{{name: p, layer: 1, at: [0.3, 0.4, 0.6]}}]"
        );
        let desk = solve(&study, "--h 0.5");
        ["xx", "yy", "zz"].map(|part| probe(&desk, 0, &format!("strain_{part}")))
    };
    let general =
        "stiffness: [[4,1,1,0,0,0], [1,3,0,0,0,0], [1,0,2,0,0,0], [0,0,0,1,0,0], [0,0,0,0,1,0], [0,0,0,0,0,1]]";
    let cases = [
        ("orthotropic: {young: [10, 5, 2], poisson: [0.1, 0.2, 0.3], shear: [1, 2, 3]}", [0.03, 0.04, -0.5]),
        (
            "transverse: {young_horizontal: 2, young_vertical: 4, poisson_horizontal: 0.1, poisson_vertical: 0.3, shear_vertical: 1}",
            [0.075, 0.075, -0.25],
        ),
        (general, [3.0 / 19.0, -1.0 / 19.0, -11.0 / 19.0]),
    ];
    for (material, expected) in cases {
        let found = strains(material);
        assert!((0..3).all(|c| (found[c] - expected[c]).abs() < 1e-8), "{material}: {found:?}");
    }
}

#[test]
fn anisotropy_in_2d_is_about_the_upright_axis_on_both_back_ends() {
    let with = |material: &str| edit(SMALL, "young: 1e4, poisson: 0.3", material);
    let transverse = with(
        "transverse: {young_horizontal: 2e3, young_vertical: 4e3, poisson_horizontal: 0.25, poisson_vertical: 0.3, shear_vertical: 900}",
    );
    let orthotropic = with("orthotropic: {young: [2e3, 4e3, 2e3], poisson: [0.15, 0.3, 0.25], shear: [900, 900, 800]}");
    let [a, b] = [(transverse, "multigrid"), (orthotropic, "direct")]
        .map(|(study, backend)| norms(&solve(&study, &format!("--h 1/32 --backend {backend}"))));
    assert!((0..2).all(|layer| (a[layer] / b[layer] - 1.0).abs() < 1e-7));
}
