//! Layers without end: their far walls, their weight and their meshes.

use crate::harness::*;
use crate::models::{probe, solve};

const ROAD: &str = "\
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 100 mm, young: 3000 MPa, poisson: 0.35}
    - {thickness: infinite, young: 100 MPa, poisson: 0.4}
  interfaces: [bonded]
  loads: [{circle: {radius: 150 mm}, pressure: 0.7 MPa}]
discretization: {element: p2}
sweep: {h: {from: 200 mm, to: 25 mm}}
probes: [{name: top, at: [0], depth: 0}, {name: soil, at: [0], depth: 600 mm}, {name: far, at: [1 km], depth: 0}]
report: {formats: [svg]}
";

fn in_3d(study: &str, walls: &str) -> String {
    let solid = edit(
        study,
        "plane: axisymmetric\n  size: [infinite]",
        &format!("size: [infinite, infinite]\n  walls: {walls}"),
    );
    solid.replace("at: [", "at: [0, ")
}

/// From afar the wheel is a point force on the soil, which sinks by F (1 − ν²) / (π E r). The far wall takes off a
/// share of that which no mesh shows.
#[test]
fn the_uncertainty_covers_what_the_far_walls_take_off() {
    let desk = Desk::with(ROAD);
    desk.ok("study s.yaml --out out");
    let rows = desk.csv("out/quantities.csv");
    let row = rows.iter().find(|row| row["part"] == "far" && row["quantity"] == "displacement_vertical").unwrap();
    let exact = -0.7e6 * 0.15 * 0.15 * (1.0 - 0.4 * 0.4) / (100e6 * 1000.0);
    let error = (number(row, "value") - exact).abs();
    assert!(error > 0.01 * exact.abs() && error <= number(row, "uncertainty"), "{row:?} for {exact}");
}

#[test]
fn a_quarter_in_3d_deflects_as_the_axisymmetric_model() {
    let round = solve(ROAD, "--h 25mm");
    let quarter = solve(&in_3d(ROAD, "{left: roller, front: roller}"), "--h 100mm");
    for n in 0..2 {
        assert_near(probe(&quarter, n, "displacement_vertical"), probe(&round, n, "displacement_vertical"), 0.02);
    }
}

#[test]
fn the_wheel_is_reported_apart_from_the_weight() {
    let light = solve(ROAD, "--h 50mm");
    let heavy = solve(&edit(ROAD, "  interfaces:", "  body_force: [0, -20 kN/m3]\n  interfaces:"), "--h 50mm");
    assert_near(probe(&heavy, 1, "weight_stress_vertical"), -12e3, 1e-9);
    assert_near(probe(&heavy, 1, "weight_stress_horizontal"), -12e3 * 0.4 / 0.6, 1e-9);
    for column in ["stress_vertical", "strain_vertical", "displacement_vertical"] {
        let [total, load, weight] = ["", "load_", "weight_"].map(|part| probe(&heavy, 1, &format!("{part}{column}")));
        assert_near(load, probe(&light, 1, column), 1e-7);
        assert_near(load + weight, total, 1e-9);
    }
}

/// The finite model integrates the weight, and the infinite one only lets its interface feel it.
#[test]
#[ignore = "full size"]
fn weight_holds_a_loose_overlay_down_as_it_does_between_distant_walls() {
    let loose = edit(ROAD, "  interfaces: [bonded]", "  body_force: [0, -24 kN/m3]\n  interfaces: [{coulomb: 0.5}]");
    let loose = edit(&loose, "{name: far, at: [1 km], depth: 0}", "{name: bottom, layer: 1, at: [0], depth: 100 mm}");
    let walled = edit(
        &edit(&loose, "size: [infinite]", "size: [200 m]\n  walls: roller"),
        "thickness: infinite",
        "thickness: 200 m",
    );
    let walled = edit(&walled, "element: p2", "element: p2, grading: 300 mm");
    let [infinite, finite] = [loose, walled].map(|study| solve(&study, "--h 12.5mm"));
    for (n, column) in [(2, "load_strain_horizontal"), (1, "load_stress_vertical"), (2, "weight_stress_vertical")] {
        assert_near(probe(&finite, n, column), probe(&infinite, n, column), 0.005);
    }
    let points = infinite.csv("out/interfaces.csv");
    assert!(points.iter().any(|point| point["status"] == "slip"));
    assert_near(number(points.iter().find(|point| number(point, "x") > 100.0).unwrap(), "pressure"), 2400.0, 1e-4);
}

/// Their far cells are so stiff that the rounding of the forces there can exceed the whole load.
#[test]
fn faces_that_do_not_match_pass_the_self_check() {
    let study = edit(&in_3d(ROAD, "{left: roller, front: roller}"), "element: p2", "element: p2, layer_scales: [1, 2]");
    let check = solve(&study, "--h 200mm").json("out/solution.json")["check"].clone();
    assert!(check["equilibrium"].as_f64().unwrap() < 1e-6);
}

/// The coarser mesh that starts this solve is not nested in it.
#[test]
#[ignore = "full size"]
fn a_start_from_another_mesh_leaves_the_far_overlay_at_rest() {
    let study = edit(
        include_str!("../../studies/braking-overlay.yaml"),
        "sweep: {accuracy: 0.01}",
        "discretization: {element: p2, grading: 40 mm, height_scales: [0.4, 1.5, 2]}",
    );
    assert!(solve(&study, "--h 28mm").json("out/solution.json")["solver"]["steps"].as_u64().unwrap() < 35);
}

#[test]
fn a_layer_that_no_mesh_refines_is_named() {
    let study = edit(&edit(ROAD, "{from: 200 mm, to: 25 mm}", "[200 mm, 150 mm, 110 mm]"), "100 mm,", "50 mm,");
    Desk::with(&study).run("validate s.yaml").expect(0, &["thickness of layer 1 into 1", "height_scales"]);
    let flat = edit(&study, "element: p2", "element: p2, height_scales: [0.1, 1]");
    assert!(!Desk::with(&flat).ok("validate s.yaml").err.contains("height_scales"));
    Desk::with(edit(&flat, "[0.1, 1]", "[0.1]")).run("validate s.yaml").expect(2, &["height_scales", "one for each"]);
}

#[test]
fn what_has_no_finite_answer_is_refused() {
    for (old, new, words) in [
        ("  plane: axisymmetric\n", "", "no finite deflection"),
        ("size: [infinite]", "size: [5 m]", "make every length `infinite`"),
        ("thickness: 100 mm", "thickness: infinite", "layers.1.thickness"),
        ("circle: {radius: 150 mm}, ", "", "it has no end"),
        ("  interfaces:", "  walls: free\n  interfaces:", "planes of symmetry"),
        ("  interfaces:", "  foundation: bonded\n  interfaces:", "no bottom"),
        ("  interfaces:", "  body_force: [1 kN/m3, 0]\n  interfaces:", "only be a weight"),
    ] {
        let study = edit(ROAD, old, new);
        let study = if old.contains("plane") { edit(&study, "circle: {radius: 150 mm}", "x: [0, 1 m]") } else { study };
        Desk::with(study).run("validate s.yaml").expect(2, &["s.yaml:", words]);
    }
    let adaptive =
        edit(&in_3d(ROAD, "{left: roller}"), "h: {from: 200 mm, to: 25 mm}", "adaptive: {from: 200 mm, dofs: 1e4}");
    Desk::with(adaptive).run("validate s.yaml").expect(2, &["s.yaml:2:", "sweep over `h`"]);
}
