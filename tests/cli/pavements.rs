//! The shipped pavements against their published values.

use crate::harness::*;

/// A probe, a reading, its published value, and the last digit of that.
type Published<'a> = (&'a str, &'a str, f64, f64);

const SAG: &str = "displacement_vertical";
const ALONG: &str = "strain_horizontal";
const LARGEST: &str = "strain_horizontal_max";
const DOWN: &str = "strain_vertical";

/// Runs a study, holds it to its `expect`, and returns the rows of `quantities.csv`.
fn checked(study: &str) -> Vec<Row> {
    let desk = Desk::new();
    desk.ok(&format!("study {study} --out out --formats svg"));
    desk.ok(&format!("check {study} --out out"));
    desk.csv("out/quantities.csv")
}

fn reading(rows: &[Row], probe: &str, quantity: &str) -> [f64; 2] {
    let row = rows.iter().find(|row| row["part"] == probe && row["quantity"] == quantity).unwrap();
    ["value", "uncertainty"].map(|column| 1e6 * number(row, column))
}

/// The values are in millionths. Each lies within our uncertainty, to its digits.
fn assert_covered(study: &str, published: &[Published]) {
    let rows = checked(study);
    for &(probe, quantity, expected, digit) in published {
        let [value, uncertainty] = reading(&rows, probe, quantity);
        assert!((value - expected).abs() <= uncertainty + digit / 2.0, "{study}, {probe}: {value} ± {uncertainty}");
    }
}

/// BISAR's microstrains in the AMADEUS comparison (European Commission, 2000), as tabulated by the ALVA package.
const BONDED: [Published; 3] =
    [("asphalt-bottom", ALONG, 100.5, 0.1), ("base-top", DOWN, -251.7, 0.1), ("subgrade-top", DOWN, -185.0, 1.0)];

#[test]
#[ignore = "full size"]
fn the_axisymmetric_pavements_match_bisar() {
    assert_covered("amadeus-bonded", &BONDED);
    // The table has −217 for the last. This is from Burmister's integrals.
    let sliding =
        [("asphalt-bottom", ALONG, 120.0, 1.0), ("base-top", DOWN, -1.0, 1.0), ("subgrade-top", DOWN, -216.467, 0.001)];
    assert_covered("amadeus-sliding", &sliding);
}

#[test]
fn a_half_space_deflects_as_boussinesq_found() {
    assert_covered("boussinesq", &[("axis", SAG, -1447.875, 0.0), ("far", SAG, -60.38, 0.01)]);
}

#[test]
fn the_basin_matches_pymastic() {
    let basin = [
        ("d0", SAG, -285.6, 0.1),
        ("d300", SAG, -200.3, 0.1),
        ("d600", SAG, -129.5, 0.1),
        ("d900", SAG, -88.87, 0.01),
        ("d1200", SAG, -65.60, 0.01),
        ("d1800", SAG, -42.41, 0.01),
    ];
    assert_covered("deflection-basin", &basin);
}

#[test]
fn a_slab_has_westergaards_stress() {
    let [stress, _] = reading(&checked("westergaard"), "bottom", "stress_horizontal");
    assert_near(1e-6 * stress / 6894.757, 143.7, 0.01);
}

#[test]
#[ignore = "full size"]
fn the_bonded_pavement_in_3d_matches_bisar() {
    assert_covered("amadeus-bonded-3d", &BONDED);
}

#[test]
#[ignore = "full size"]
fn the_dual_wheel_matches_alva() {
    let strains = [
        ("asphalt-under", LARGEST, 84.9, 0.1),
        ("base-under", DOWN, -186.0, 0.1),
        ("subgrade-under", DOWN, -169.7, 0.1),
        ("asphalt-between", LARGEST, 88.8, 0.1),
        ("base-between", DOWN, -183.2, 0.1),
        ("subgrade-between", DOWN, -177.2, 0.1),
    ];
    assert_covered("dual-wheel", &strains);
}

#[test]
#[ignore = "full size"]
fn the_unbonded_dual_wheel_matches_alva() {
    let desk = Desk::new();
    let bonded = include_str!("../../studies/dual-wheel.yaml").split("expect:").next().unwrap();
    desk.write("s.yaml", edit(bonded, "[bonded, bonded]", "[sliding, bonded]"));
    // Table 7 of its README.
    let strains = [
        ("asphalt-under", LARGEST, 102.6, 0.1),
        ("base-under", DOWN, 9.2, 0.1),
        ("subgrade-under", DOWN, -193.4, 0.1),
        ("asphalt-between", LARGEST, 107.0, 1.0),
        ("base-between", DOWN, 11.5, 0.1),
        ("subgrade-between", DOWN, -204.1, 0.1),
    ];
    assert_covered(desk.path("s.yaml").to_str().unwrap(), &strains);
}

#[test]
#[ignore = "full size"]
fn the_dual_tandem_matches_burmister() {
    let values = [
        ("ac-under", LARGEST, 134.94, 0.01),
        ("ac-between", LARGEST, 129.80, 0.01),
        ("base-under", DOWN, -353.47, 0.01),
        ("sg-between", DOWN, -376.96, 0.01),
        ("surface", SAG, -617.3, 0.1),
    ];
    assert_covered("dual-tandem", &values);
}

/// The values are those of a separate NumPy program, with bricks of degree 4 and 895,000 dofs.
#[test]
#[ignore = "full size"]
fn the_braking_wheel_is_certified_in_few_steps() {
    let desk = Desk::new();
    desk.ok("study braking-overlay --out out --formats svg");
    let rows = desk.csv("out/quantities.csv");
    for (probe, quantity, expected) in [
        ("overlay-bottom", ALONG, 41.3),
        ("asphalt-bottom", ALONG, 130.8),
        ("top", "displacement_horizontal", 66.8),
        ("top", SAG, -370.2),
    ] {
        let [value, uncertainty] = reading(&rows, probe, quantity);
        assert!(
            (value - expected).abs() <= uncertainty + 0.05 && uncertainty < 2.0,
            "{probe}: {value} ± {uncertainty}"
        );
    }
    assert!(desk.csv("out/solves.csv").iter().all(|solve| number(solve, "steps") < 40.0));
}

#[test]
fn pavements_with_meshes_of_their_own_give_the_released_values() {
    for (study, h, dofs, deflection) in [
        (include_str!("../../bench/models/meshed-braking-overlay.yaml"), "40mm", 22_185, -1.95822045e-4),
        (include_str!("../../bench/models/meshed-dual-tandem.yaml"), "200mm", 16_830, -4.95756179e-4),
        (include_str!("../../bench/models/meshed-basin.yaml"), "150mm", 1_550, -2.74210976e-4),
    ] {
        let desk = Desk::with(study);
        desk.ok(&format!("solve s.yaml --h {h} --out out --formats svg --vtu never"));
        assert_eq!(desk.json("out/solution.json")["dofs"], dofs);
        assert_near(number(&desk.csv("out/probes.csv")[0], SAG), deflection, 1e-7);
    }
}
