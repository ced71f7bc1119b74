//! Probes that find where a reading is largest or smallest.

use crate::accuracy::{ROAD, reading};
use crate::harness::*;

fn with_probe(study: &str, probe: &str) -> String {
    edit(study, "probes:\n", &format!("probes:\n  - {{name: peak, {probe}}}\n"))
}

/// P2 elements, read at one point after another, give 196.6 µε at 135 mm. On the axis the strain is compressive.
#[test]
fn the_largest_strain_under_an_overlay_that_slips_is_off_the_axis() {
    let desk = Desk::with(include_str!("../models/slipping-overlay.yaml"));
    assert!(desk.ok("study s.yaml --out out --formats svg").out.starts_with("The peaks"));
    let ([value, uncertainty], row) = (reading(&desk, "peak", "strain_horizontal_max"), &desk.csv("out/probes.csv")[0]);
    assert!((value - 196.6e-6).abs() < uncertainty + 0.05e-6 && uncertainty < 2.3e-6, "{value} ± {uncertainty}");
    assert_near(number(row, "strain_horizontal_max"), value, 1e-8);
    assert_near(number(row, "x"), 0.135, 0.02);
    assert_near(number(row, "y"), -0.04, 1e-9);
}

#[test]
fn a_peak_is_no_lower_than_any_point_of_a_profile_through_it() {
    let along = "profiles:\n  - {name: along, layer: 2, from: {at: [0], depth: 161 mm}, to: {at: [1 m], depth: 161 mm}, points: 500}\n";
    for (key, column, sign, element) in
        [("largest", "stress_xy", 1.0, "q3"), ("smallest", "strain_principal_3", -1.0, "p2")]
    {
        let study = with_probe(&edit(ROAD, "profiles:\n", along), &format!("layer: 2, face: top, {key}: {column}"));
        let desk = Desk::with(format!("{study}discretization: {{element: {element}}}"));
        desk.ok("solve s.yaml --h 60mm --out out");
        let on_face = desk.csv("out/profiles.csv").into_iter().filter(|row| row["name"] == "along");
        let highest = on_face.map(|row| sign * number(&row, column)).fold(f64::MIN, f64::max);
        let peak = sign * number(&desk.csv("out/probes.csv")[0], column);
        assert!(highest <= peak * (1.0 + 1e-8) && peak < 1.02 * highest, "{column}: {peak} for {highest}");
    }
}

/// u_x = 2 x e^(xy) / 9 is largest at (1, 1), and u_y = −y e^(xy) / 9 is smallest there.
#[test]
fn without_a_face_the_whole_layer_is_searched() {
    let probes = "probes: [{name: a, largest: displacement_x}, {name: b, smallest: Displacement_Y}]\n";
    let desk =
        Desk::with(edit(include_str!("../../studies/exact-tresca.yaml"), "expect:", &format!("{probes}expect:")));
    desk.ok("study s.yaml --out out --formats svg");
    assert!(desk.csv("out/probes.csv").iter().all(|row| [&row["x"], &row["y"]] == ["1", "1"]));
    let rows = desk.csv("out/quantities.csv");
    assert_near(
        number(rows.iter().find(|row| row["quantity"] == "displacement_x").unwrap(), "value"),
        2.0 * 1f64.exp() / 9.0,
        1e-8,
    );
}

#[test]
fn a_peak_that_makes_no_sense_is_refused_with_a_remedy() {
    for (probe, words) in [
        ("layer: 1, largest: strain", ["probes.1.largest", "strain_horizontal_max"]),
        ("layer: 1, largest: x", ["probes.1.largest", "no reading"]),
        ("largest: strain_xx", ["probes.1", "add `layer`"]),
        ("layer: 1, largest: strain_xx, smallest: strain_xx", ["probes.1.smallest", "remove"]),
        ("layer: 1, at: [0], face: top, smallest: strain_xx", ["probes.1.at", "remove"]),
        ("layer: 1, largest: load_strain_vertical", ["body force", "use `strain_vertical`"]),
        ("layer: 1, face: top", ["probes.1", "missing key `at`"]),
    ] {
        Desk::with(with_probe(ROAD, probe)).run("validate s.yaml").expect(2, &words);
    }
}
