//! Probes by depth, profiles, and principal values.

use crate::harness::*;
use crate::models::{patch_test, probe, solve};

/// Its vertical strain is −1 above a depth of 0.5, and −1/2 below.
fn pressed(keys: &str) -> String {
    patch_test("size: [2]", "y", "") + keys
}

#[test]
fn a_probe_by_depth_finds_its_layer() {
    let probes = "probes: [{name: a, at: [1], depth: 0.2}, {name: b, at: [1], depth: 0.7}, {name: c, layer: 2, at: [1], depth: 0.5}]";
    let desk = solve(&pressed(probes), "--h 0.25");
    for (n, [layer, height, strain]) in [[1.0, 0.8, -1.0], [2.0, 0.3, -0.5], [2.0, 0.5, -0.5]].into_iter().enumerate() {
        for (column, expected) in [("layer", layer), ("y", height), ("strain_vertical", strain)] {
            assert_near(probe(&desk, n, column), expected, 1e-9);
        }
    }
}

#[test]
fn a_profile_has_both_sides_of_an_interface() {
    let profiles = "profiles: [{name: slant, from: {at: [0], depth: 0}, to: {at: [0.75], depth: 1}, points: 4}]";
    let rows = solve(&pressed(profiles), "--h 0.25").csv("out/profiles.csv");
    let depths = [0.0, 1.0 / 3.0, 0.5, 0.5, 2.0 / 3.0, 1.0];
    assert_eq!(rows.len(), depths.len());
    for (n, (row, depth)) in rows.iter().zip(depths).enumerate() {
        assert_near(number(row, "depth"), depth, 1e-9);
        assert_near(number(row, "distance"), 1.25 * depth, 1e-9);
        assert_near(number(row, "strain_vertical"), if n < 3 { -1.0 } else { -0.5 }, 1e-9);
    }
}

/// u = (3 x + 2 y, 2 x, −5 z) / 1000 has the principal strains 4, −1 and −5 thousandths.
#[test]
fn the_largest_horizontal_strain_may_lie_along_neither_axis() {
    let study = "model:
  size: [1, 1]
  layers: [{thickness: 1, young: 1000, poisson: 0}]
  exact: [(3*x + 2*y)/1000, 2*x/1000, -5*z/1000]
  manufactured: true
probes: [{name: p, at: [0.3, 0.4], depth: 0.2}]";
    let desk = solve(study, "--h 0.5");
    assert_near(probe(&desk, 0, "strain_horizontal"), 3e-3, 1e-7);
    assert_near(probe(&desk, 0, "strain_horizontal_max"), 4e-3, 1e-7);
    for (n, value) in (1..).zip([4.0, -1.0, -5.0]) {
        assert_near(probe(&desk, 0, &format!("strain_principal_{n}")), value / 1000.0, 1e-7);
        assert_near(probe(&desk, 0, &format!("stress_principal_{n}")), value, 1e-7);
    }
}

#[test]
fn places_that_are_unclear_or_outside_are_refused() {
    for (keys, words) in [
        ("probes: [{name: a, at: [1], depth: 0.5}]", "add `layer`"),
        ("probes: [{name: a, at: [1], depth: 1.5}]", "outside the model"),
        ("probes: [{name: a, at: [1, 0.2], depth: 0.2}]", "one fewer"),
        ("profiles: [{name: a, from: {at: [0], depth: 0.5}, to: {at: [1], depth: 0.5}}]", "add `layer`"),
        ("profiles: [{name: a, from: {at: [0], depth: 0}, to: {at: [3], depth: 0}}]", "outside"),
        ("profiles: [{name: a, from: {at: [0, 1]}, to: {at: [0], depth: 0}}]", "same point"),
        ("profiles: [{name: a, from: {at: [0, 1]}, to: {at: [1, 1]}, points: 1}]", "from 2"),
    ] {
        Desk::with(pressed(keys)).run("validate s.yaml").expect(2, &["s.yaml:13:", words]);
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "full size"]
fn the_memory_estimate_holds_the_profiles() {
    let profile =
        |n: usize| format!("{{name: p{n}, from: {{at: [0], depth: 0}}, to: {{at: [2], depth: 0.{n}}}, points: 2000}}");
    let desk = Desk::with(format!("{SMALL}profiles: [{}]", (1..=30).map(profile).collect::<Vec<_>>().join(", ")));
    let listed = desk.ok("validate s.yaml").out;
    let megabytes: f64 = listed.split_whitespace().rev().nth(1).unwrap().parse().unwrap();
    let mut child = desk
        .command("study s.yaml")
        .stdout(std::process::Stdio::null())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let (status, mut peak) = (format!("/proc/{}/status", child.id()), 0.0);
    while child.try_wait().unwrap().is_none() {
        let text = std::fs::read_to_string(&status).unwrap_or_default();
        let line =
            text.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
        peak = line.map_or(peak, |kilobytes| kilobytes * 1024e-6);
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!((peak..1.6 * peak).contains(&megabytes), "{megabytes} MB for {peak}");
}
