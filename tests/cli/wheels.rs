//! Loads as wheels: circles, forces, duals and tandems.

use crate::harness::*;
use crate::models::{norms, solve};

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

fn slab(shape: &str, loads: &str) -> String {
    format!("model:\n  {shape}\n  layers: [{{thickness: 0.5, young: 100, poisson: 0.3}}]\n  loads: [{loads}]\n")
}

/// Each of the loads gives what the first does.
#[track_caller]
fn assert_same(shape: &str, loads: &[&str]) {
    let all: Vec<f64> = loads.iter().map(|loads| norms(&solve(&slab(shape, loads), "--h 0.25"))[0]).collect();
    all.iter().for_each(|&norm| assert_near(norm, all[0], 1e-8));
}

#[test]
fn any_two_of_area_pressure_and_force_give_the_load() {
    let round = [
        "{circle: {radius: 0.5}, pressure: 4}",
        "{circle: {radius: 0.5}, force: pi}",
        "{force: pi, pressure: 4}",
        "{x: [0, 0.5], force: pi}",
    ];
    assert_same("plane: axisymmetric\n  size: [2]", &round);
    // The force is the whole wheel's, also where a plane of symmetry cuts it.
    assert_same("size: [2, 2]\n  walls: roller", &round[..3]);
    assert_same("size: [2]", &["{x: [0.5, 1], pressure: 4}", "{x: [0.5, 1], force: 2}"]);
    assert_same("size: [2, 2]", &["{x: [0.5, 1], y: [0, 2], pressure: 4}", "{x: [0.5, 1], y: [0, 2], force: 4}"]);
}

#[test]
fn duals_and_tandems_are_their_wheels() {
    let wheel = |x: f64, y: f64| format!("{{circle: {{centre: [{x}, {y}], radius: 0.2}}, force: 1}}");
    let four = [wheel(0.5, 0.65), wheel(0.5, 1.15), wheel(1.5, 0.65), wheel(1.5, 1.15)].join(", ");
    assert_same("size: [3, 2]", &[&four, "{circle: {centre: [1, 0.9], radius: 0.2}, force: 1, dual: 0.5, tandem: 1}"]);
    let quarter = "size: [3, 2]\n  walls: {left: roller, front: roller}";
    assert_same(quarter, &[&wheel(0.5, 0.25), "{circle: {radius: 0.2}, force: 1, dual: 0.5, tandem: 1}"]);
    assert_same(
        "size: [3]",
        &["{x: [0.4, 0.6], force: 1}, {x: [1.4, 1.6], force: 1}", "{x: [0.9, 1.1], force: 1, tandem: 1}"],
    );
}

#[test]
fn wheels_that_cannot_be_are_refused() {
    let (round, solid) = ("plane: axisymmetric\n  size: [2]", "size: [2, 2]");
    for (shape, load, words) in [
        (round, "{circle: {radius: 0.5}, pressure: 4, force: 1}", "two of"),
        (round, "{force: 1}", "two of"),
        (round, "{circle: {radius: 0.5}, force: -1}", "above 0"),
        (round, "{circle: {radius: 0.5}, force: 1, dual: 2}", "need 3D"),
        (solid, "{circle: {centre: [1, 1], radius: 0.3}, force: 1, dual: 0.5}", "overlap"),
        (solid, "{circle: {centre: [1, 1], radius: 0.3}, force: 1, tandem: 1.8}", "off the surface"),
    ] {
        Desk::with(slab(shape, load)).run("validate s.yaml").expect(2, &["s.yaml:", words]);
    }
}
