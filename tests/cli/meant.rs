//! Models that would not mean what was typed: features that a mesh overlooks, planes of symmetry, free edges and far walls.

use crate::harness::*;

const DEBONDED: &str = "\
model:
  size: [2]
  layers: [{thickness: 0.5, young: 1e4, poisson: 0.3}, {thickness: 0.5, young: 2e3, poisson: 0.35}]
  interfaces: [{bonded: true, patches: [{x: [1.002, 1.029], tresca: 0}]}]
  loads: [{x: [0.75, 1.25], traction: [0, 100]}]
sweep: {h: {from: 1/4, to: 1/32}}
probes: [{name: a, layer: 1, at: [1.015], face: bottom}]
report: {formats: [svg]}
";

const SLIDING: &str = "\
model:
  size: [infinite]
  layers: [{thickness: 0.15, young: 5e9, poisson: 0.3}, {thickness: 2, young: 1e8, poisson: 0.3}]
  interfaces: [sliding]
  loads: [{x: [-0.15, 0.15], traction: [5e4, -2e5]}]
discretization: {element: p2}
sweep: {h: {from: 0.6, to: 0.15}}
probes: [{name: a, at: [0.05], depth: 0.02}, {name: b, at: [0.3], depth: 0.5}]
report: {formats: [svg]}
";

const QUARTER: &str = "\
model:
  size: [infinite, infinite]
  layers: [{thickness: 0.15, young: 3e9, poisson: 0.35}, {thickness: infinite, young: 1e8, poisson: 0.35}]
  interfaces: [bonded]
  walls: {left: roller, front: roller}
  loads: [{circle: {radius: 0.1}, traction: [0, 0, -7e5]}]
";

fn row(desk: &Desk, quantity: &str, part: &str) -> Row {
    desk.csv("out/quantities.csv").into_iter().find(|row| row["quantity"] == quantity && row["part"] == part).unwrap()
}

#[test]
fn a_patch_between_two_contact_points_is_named_and_leaves_no_uncertainty() {
    for law in ["bonded: true", "tresca: 500"] {
        let desk = Desk::with(edit(DEBONDED, "bonded: true", law));
        for command in ["solve s.yaml --h 1/32", "check s.yaml --bless", "study s.yaml"] {
            desk.run(&format!("{command} --out out")).expect(0, &["patch 1 of interface 1 holds no contact point"]);
        }
        let stress = row(&desk, "stress_vertical", "a");
        assert_eq!([&stress["uncertainty"], &stress["cause"]], ["", "unresolved feature"]);
        assert!(desk.read("out/report.md").contains("holds no contact point"));
    }
    let desk = Desk::with(edit(DEBONDED, "1/4, to: 1/32", "1/16, to: 1/128") + "discretization: {grading: 0.1}");
    assert!(!desk.ok("study s.yaml --out out").err.contains("warning"));
    assert_near(number(&row(&desk, "contact_area", "1"), "value"), 1.973, 3e-3);
    desk.write("s.yaml", edit(DEBONDED, "1.002, 1.029", "0.999, 1.001"));
    desk.run("solve s.yaml --h 1/32").expect(0, &["stand for 16 times its area"]);
}

#[test]
fn loads_that_the_mesh_does_not_take_are_named() {
    let bonded = edit(DEBONDED, ", patches: [{x: [1.002, 1.029], tresca: 0}]", "");
    let pulse = |width: &str| {
        edit(&bonded, "x: [0.75, 1.25], traction: [0, 100]", &format!("pressure: 'exp(-((x - 1.03) / {width})^2)'"))
    };
    let cases = [
        (pulse("0.01"), "load 1 varies too fast"),
        (pulse("1e-7"), "load 1 is zero at every"),
        (
            edit(&bonded, "poisson: 0.3}", "poisson: 0.3, patches: [{y: [0.1, 0.4], force: [0, -1]}]}"),
            "outside that layer",
        ),
    ];
    for (study, words) in cases {
        Desk::with(study).run("solve s.yaml --h 1/4").expect(0, &[words]);
    }
    assert!(!Desk::with(pulse("0.01")).ok("solve s.yaml --h 1/128").err.contains("warning"));
}

#[test]
fn every_wheel_acts_on_a_mesh() {
    let force = |loads: &str| {
        let layers = "[{region: upper, young: 1e4, poisson: 0.3}, {region: lower, young: 2e3, poisson: 0.35}]";
        let desk = Desk::with(format!(
            "model: {{mesh: m.msh, layers: {layers}, interfaces: [bonded], clamped: [walls], loads: {loads}}}"
        ));
        desk.write("m.msh", include_str!("../meshes/kuhn.msh"));
        let run = desk.ok("solve s.yaml --h 1 --out out --formats svg");
        let sum =
            run.out.lines().find(|line| line.starts_with("all loads")).and_then(|line| line.split(' ').next_back());
        (-sum.unwrap().parse::<f64>().unwrap(), run.err)
    };
    let wheels =
        "[{surface: top, x: [0.9, 1.1], pressure: 5, tandem: 0.6}, {surface: top, x: [0.1, 0.2], pressure: 10}]";
    assert_near(force(wheels).0, 3.0, 1e-8);
    assert!(force("[{surface: top, y: [0.1, 0.2], pressure: 1}]").1.contains("load 1 covers none of its `surface`"));
}

#[test]
fn a_layer_that_only_the_far_walls_hold_has_no_horizontal_uncertainty() {
    let on_rollers = edit(SLIDING, "[sliding]", "[bonded]\n  walls: {floor: roller}");
    let cases = [(SLIDING.to_owned(), 1), (edit(SLIDING, "sliding", "{coulomb: 0.1}"), 1), (on_rollers, 2)];
    for (study, layers) in cases {
        let desk = Desk::with(study);
        desk.run("study s.yaml --out out").expect(0, &[&format!("nothing under layer {layers} can hold")]);
        let is_unbounded = |quantity: &str, part: &str| {
            let row = row(&desk, quantity, part);
            row["cause"] == "held by the far walls" && row["uncertainty"].is_empty()
        };
        assert!(is_unbounded("displacement_horizontal", "a") && is_unbounded("energy", "total"));
        assert!(!is_unbounded("displacement_vertical", "a") && !is_unbounded("strain_horizontal", "a"));
        assert_eq!(is_unbounded("displacement_horizontal", "b"), layers == 2);
    }
    let braking = edit(&edit(QUARTER, "left: roller, ", ""), "[0, 0, -7e5]", "[1e5, 0, -7e5]");
    Desk::with(edit(&braking, "bonded", "{coulomb: 0.6}")).run("validate s.yaml").expect(0, &["can hold"]);
    let balanced = "traction: [5e4, -2e5]}, {x: [1, 1.3], traction: [-5e4, -2e5]}";
    for (old, new) in
        [("5e4", "0"), ("sliding", "bonded"), ("sliding", "{spring: 1e9}"), ("traction: [5e4, -2e5]}", balanced)]
    {
        assert!(!Desk::with(edit(SLIDING, old, new)).ok("validate s.yaml").err.contains("can hold"), "{new}");
    }
}

#[test]
fn a_mirror_image_that_is_unlikely_to_be_meant_is_named() {
    let said = |old: &str, new: &str| Desk::with(edit(QUARTER, old, new)).ok("validate s.yaml").err;
    assert!(
        said("[0, 0, -7e5]", "[3e5, 0, -7e5], dual: 0.34, tandem: 1.3")
            .contains("load 1 pushes along x, and the left roller")
    );
    assert!(said("[0, 0, -7e5]", "[0, 3e5, -7e5]").contains("load 1 pushes along y, and the front roller"));
    assert!(
        said("{radius: 0.1}", "{centre: [0.05, 0], radius: 0.1}")
            .contains("crosses the left plane of symmetry off its centre")
    );
    assert!(!said("[0, 0, -7e5]", "[-1e6 * x, -1e6 * y, -7e5]").contains("warning"));
    let half = edit(&edit(QUARTER, "left: roller, ", ""), "[0, 0, -7e5]", "[3e5, 0, -7e5], dual: 0.34, tandem: 1.3");
    assert!(!Desk::with(half).ok("validate s.yaml").err.contains("warning"));
}

#[test]
fn a_plane_of_symmetry_may_halve_a_rectangle() {
    let energy = |size: &str, from: f64| {
        let ranges = |to: f64| format!("x: [{}, {to}], y: [{}, {to}]", from * to, from * to);
        let study =
            edit(QUARTER, "bonded", &format!("{{bonded: true, patches: [{{{}, sliding: true}}]}}", ranges(0.6)));
        let study = edit(&study, "circle: {radius: 0.1}", &ranges(0.1)).replace("infinite", size);
        let desk = Desk::with(study + "discretization: {element: q3}");
        desk.ok("solve s.yaml --h 0.15 --out out --formats svg --vtu never");
        desk.json("out/solution.json")["layers"][0]["energy_norm"].as_f64().unwrap()
    };
    assert_near(energy("1.2", -1.0), energy("1.2", 0.0), 1e-3);
    assert_near(energy("infinite", -1.0), energy("infinite", 0.0), 2e-3);
    let lopsided = edit(QUARTER, "bonded", "{bonded: true, patches: [{x: [-0.3, 0.6], y: [0, 1], sliding: true}]}");
    Desk::with(lopsided).run("validate s.yaml").expect(2, &["beyond the left plane of symmetry"]);
}

/// Westergaard's formula of 1948 for a half circle gives 2318 psi for this slab. It is that of a thin plate, and a solid
/// has less: by 4% here, and by 9% if the slab is 10 inches thick.
#[test]
fn a_half_circle_at_a_free_edge_carries_the_whole_force() {
    let slab = "\
model:
  size: [150 in, 144 in]
  layers: [{thickness: 3 in, young: 4000 ksi, poisson: 0.15}]
  walls: {left: roller, sides: free}
  foundation: {winkler: 100 pci}
  loads: [{circle: {centre: [0, 0], radius: 6 in}, force: 10000 lb}]
discretization: {element: q3}
probes: [{name: edge, at: [0, 0], depth: 3 in}]
";
    let by_pressure = edit(slab, ", radius: 6 in}", "}, pressure: 176.839 psi");
    for study in [slab, &by_pressure] {
        let desk = Desk::with(study);
        desk.run("solve s.yaml --h 6in --out out --formats svg --vtu never")
            .expect(0, &["half circle, which carries the whole"]);
        assert_near(
            desk.json("out/solution.json")["foundation"]["normal_force"].as_f64().unwrap(),
            5000.0 * 4.448_222,
            1e-6,
        );
        assert_near(number(&desk.csv("out/probes.csv")[0], "stress_xx"), 2318.0 * 6894.757, 0.05);
    }
    for (old, new) in
        [("[0, 0], radius", "[0, 2 in], radius"), ("centre: [0, 0], ", ""), ("sides: free", "sides: clamped")]
    {
        Desk::with(edit(slab, old, new)).run("validate s.yaml").expect(2, &["off the surface at the front wall"]);
    }
}

#[test]
fn symmetric_probes_on_vertices_read_the_same() {
    let desk = Desk::with(
        "\
model:
  size: [1, 1]
  layers: [{thickness: 0.25, young: 1e4, poisson: 0.3}, {thickness: 0.25, young: 1e3, poisson: 0.3}]
  interfaces: [bonded]
  loads: [{x: [0.375, 0.625], y: [0.375, 0.625], pressure: 1}]
probes:
  - {name: centre, layer: 1, at: [0.5, 0.5], face: bottom}
  - {name: a, layer: 1, at: [0.375, 0.5], face: bottom}
  - {name: b, layer: 1, at: [0.5, 0.375], face: bottom}
",
    );
    desk.ok("solve s.yaml --h 1/8 --out out --formats svg --vtu never");
    let rows = desk.csv("out/probes.csv");
    assert_near(number(&rows[0], "strain_xx"), number(&rows[0], "strain_yy"), 1e-6);
    assert_near(number(&rows[1], "strain_zz"), number(&rows[2], "strain_zz"), 1e-6);
}

#[test]
fn the_estimate_of_infinite_layers_on_a_bed_does_not_see_their_weight() {
    for bed in ["winkler: 1e7", "winkler: 1e7, lift_off: true"] {
        let [light, heavy] = [20_000, 80_000].map(|weight| {
            let keys = format!("[bonded]\n  foundation: {{{bed}}}\n  body_force: [0, -{weight}]");
            let desk = Desk::with(edit(&edit(SLIDING, "5e4", "0"), "[sliding]", &keys));
            desk.ok("solve s.yaml --h 0.15 --out out");
            desk.json("out/solution.json")["estimate"].as_f64().unwrap()
        });
        assert!(light < 0.1, "{light}");
        assert_near(heavy, light, 1e-3);
    }
}
