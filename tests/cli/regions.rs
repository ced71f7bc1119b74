//! Where the error sits: the user's regions, and the places that a report finds itself.

use crate::formulations::EXACT;
use crate::harness::{Desk, Row, SMALL, assert_near, edit, number};

/// The exponent of the displacement where a clamped edge meets a free one at a right angle, in plane strain (Williams).
fn corner_exponent(poisson: f64) -> f64 {
    let residual = |s: f64| {
        (3.0 - 4.0 * poisson) * (s * std::f64::consts::FRAC_PI_2).sin().powi(2) + s * s - (2.0 - 2.0 * poisson).powi(2)
    };
    let bisect = |[low, high]: [f64; 2], _| {
        let middle = (low + high) / 2.0;
        if residual(middle) < 0.0 { [middle, high] } else { [low, middle] }
    };
    (0..40).fold([0.0, 1.0], bisect)[0]
}

fn named<'a>(rows: &'a [Row], column: &str, name: &str) -> &'a Row {
    rows.iter().find(|row| row[column] == name).unwrap_or_else(|| panic!("no {name} in {rows:?}"))
}

#[test]
fn the_squared_errors_of_regions_that_tile_the_model_add_up() {
    // The cut is inside the cells of every mesh.
    let regions = "regions: [{name: left, x: [0, 0.3]}, {name: right, x: [0.3, 9]}]\n";
    for study in [SMALL, EXACT] {
        let desk = Desk::with(format!("{study}{regions}"));
        assert!(desk.ok("study s.yaml --out o").out.contains("right"));
        let [left, right, total] = ["left", "right", "total"]
            .map(|part| desk.series("o/all_errors.csv", ["energy_error", part], "absolute_error"));
        assert!(left.len() == 3 && right.len() == 3 && desk.path("o/regions.svg").exists());
        (0..3).for_each(|n| assert_near(left[n].hypot(right[n]), total[n], 2e-3));
    }
}

#[test]
fn a_corner_converges_at_its_exponent_and_the_inside_faster() {
    let square = include_str!("../../studies/tresca-square.yaml").split_once("sweep:").unwrap().0;
    let keys = "sweep: {h: {from: 1/8, to: 1/64}}
reference: {element: p4, adaptive: {from: 1/4, error: 3e-5}}
regions: [{name: corner, x: [0, 0.25], y: [0.75, 1]}, {name: inside, x: [0.25, 0.75], y: [0.25, 0.75]}]
report: {formats: [svg]}
";
    let desk = Desk::with(format!("{square}{keys}"));
    desk.ok("study s.yaml --out o");
    let rate = |part| *desk.series("o/all_errors.csv", ["energy_error", part], "successive_rate").last().unwrap();
    assert_near(corner_exponent(0.3), 0.711, 1e-3);
    assert_near(rate("corner"), corner_exponent(0.3), 0.02);
    assert!(rate("inside") > 1.3, "{}", rate("inside"));
}

#[test]
fn a_low_rate_is_traced_to_the_edges_of_the_load_and_to_the_corners() {
    let model = include_str!("../../studies/2d-four-layer-regions.yaml").split_once("sweep:").unwrap().0;
    let keys = "discretization: {element: p2}\nsweep: {h: {from: 1/10, to: 1/160}}\nreport: {formats: [svg]}\n";
    let desk = Desk::with(format!("{model}{keys}"));
    assert!(desk.ok("study s.yaml --out o").out.contains("94% at the load's edges (rate 1.00)"));
    let places = desk.csv("o/places.csv");
    assert_near(number(named(&places, "place", "the top corners"), "rate"), corner_exponent(0.3), 0.03);
    assert_near(places.iter().map(|row| number(row, "share")).sum(), 1.0, 1e-6);
}

#[test]
fn a_rate_that_is_not_low_names_no_place() {
    let desk = Desk::with(edit(EXACT, "1/16", "1/64"));
    desk.ok("study s.yaml --out o");
    assert!(!desk.path("o/places.csv").exists());
}

#[test]
fn a_region_that_cannot_be_meant_is_refused() {
    for (regions, words) in [
        ("{name: a}", ["regions.1", "nothing limits it"]),
        ("{name: a, x: [3, 4]}", ["regions.1.x", "misses the model"]),
        ("{name: a, x: [1, 0.5]}", ["regions.1.x", "lower end first"]),
        ("{name: a, z: [0, 1]}", ["regions.1.z", "y points up"]),
        ("{name: Total, x: [0, 1]}", ["regions.1.name", "Total"]),
        ("{name: '2', x: [0, 1]}", ["regions.1.name", "a layer"]),
        ("{name: a, x: [0, 1]}, {name: a, x: [1, 2]}", ["regions.2.name", "another region"]),
    ] {
        Desk::with(format!("{SMALL}regions: [{regions}]\n")).run("validate s.yaml").expect(2, &words);
    }
}
