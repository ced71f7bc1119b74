//! Wheels, units, and the strains of a published pavement.

use crate::harness::*;
use crate::models::{norms, probe, solve};

/// BISAR's microstrains in the AMADEUS comparison (European Commission, 2000), as tabulated by the ALVA package.
fn assert_bisar(study: &str, expected: [f64; 3], tolerance: f64) {
    let desk = Desk::new();
    desk.ok(&format!("study {study} --out out --formats svg"));
    for (n, column) in ["strain_horizontal", "strain_vertical", "strain_vertical"].into_iter().enumerate() {
        let found = 1e6 * probe(&desk, n, column);
        assert!((found - expected[n]).abs() <= (tolerance * expected[n].abs()).max(2.0), "{study}, probe {n}: {found}");
    }
}

#[test]
fn the_axisymmetric_pavements_match_bisar() {
    assert_bisar("amadeus-bonded", [100.5, -251.7, -185.0], 0.01);
    assert_bisar("amadeus-sliding", [120.0, -1.0, -217.0], 0.01);
}

#[test]
#[ignore = "full size"]
fn the_bonded_pavement_in_3d_matches_bisar() {
    assert_bisar("amadeus-bonded-3d", [100.5, -251.7, -185.0], 0.03);
}

/// With ν = 0 between rollers, the force through any section is the load: here that of two wheels.
#[test]
fn wheels_carry_their_whole_force() {
    let desk = solve(
        "model:
  size: [2, 1]
  layers: [{thickness: 0.5, young: 1, poisson: 0}, {thickness: 0.5, young: 1, poisson: 0}]
  interfaces: [sliding]
  walls: roller
  loads: [{circle: {centre: [0.6, 0.45], radius: 0.3}, pressure: 2}, {circle: {centre: [1.4, 0], radius: 0.2}, pressure: 5}]",
        "--h 0.25",
    );
    // Each node's share of the area is that of the triangles around it.
    let share = |row: &Row| match (number(row, "x"), number(row, "y")) {
        (0.0, 0.0) | (2.0, 1.0) => 2.0,
        (0.0, 1.0) | (2.0, 0.0) => 1.0,
        (0.0 | 2.0, _) | (_, 0.0 | 1.0) => 3.0,
        _ => 6.0,
    };
    let force: f64 = desk.csv("out/interfaces.csv").iter().map(|row| number(row, "pressure") * share(row) / 96.0).sum();
    assert!((force / (std::f64::consts::PI * (2.0 * 0.09 + 5.0 * 0.02)) - 1.0).abs() < 1e-7, "{force}");
}

#[test]
fn units_become_si_and_are_not_mixed_with_bare_numbers() {
    let study = |[size, thickness, young, weight, pressure]: [&str; 5]| {
        format!(
            "model:\n  size: [{size}]\n  layers: [{{thickness: {thickness}, young: {young}, poisson: 0.46}}]\n  body_force: [0, {weight}]\n  loads: [{{pressure: {pressure}}}]"
        )
    };
    let with = study(["2 ft", "260mm", "5 GPa", "-24 kN/m³", "100*(1 + x) psi"]);
    let without = study(["0.6096", "0.26", "5e9", "-24e3", "689475.7293168*(1 + x)"]);
    assert!((norms(&solve(&with, "--h 50mm"))[0] / norms(&solve(&without, "--h 0.05"))[0] - 1.0).abs() < 1e-9);
    Desk::with(&with).run("validate s.yaml").expect(0, &["0.46", "lock"]);
    Desk::with(edit(&with, "260mm", "0.26")).run("validate s.yaml").expect(2, &["s.yaml:3:", "0.26 has no unit"]);
    Desk::with(edit(&with, "5 GPa", "5 mm")).run("validate s.yaml").expect(2, &["s.yaml:3:", "GPa"]);
    Desk::with(edit(&with, "5 GPa", "5 mPa")).run("validate s.yaml").expect(2, &["s.yaml:3:", "mPa"]);
}

#[test]
fn choices_that_do_not_apply_are_refused_by_name() {
    let free = edit(SMALL, "  loads:", "  walls: free\n  loads:");
    Desk::with(&free).run("validate s.yaml").expect(0, &["is multigrid", "a wall is not clamped"]);
    Desk::with(&free).run("validate s.yaml --method ldm").expect(2, &["layer 1", "mixed"]);
    let cases = [
        ("{tresca: 20}", "{tresca: 20, coulomb: 1}", "2 laws"),
        ("{tresca: 20}", "glued", "`glued`"),
        ("[0, -450]", "[0, z]", "`z` is not a coordinate"),
        ("x: [0.9, 1.1]", "circle: {radius: 1}", "axisymmetric"),
        ("thickness: 0.5", "thickness: x", "varies in space"),
        (
            "young: 1e4, poisson: 0.3",
            "orthotropic: {young: [1, 1, 1], poisson: [0.9, 0.9, 0.9], shear: [1, 1, 1]}",
            "positive energy",
        ),
    ];
    for (old, new, words) in cases {
        Desk::with(edit(SMALL, old, new)).run("validate s.yaml").expect(2, &[words]);
    }
}
