//! Meshes as people export them are solved as the problem that they are, or refused, or warned of.

use crate::harness::*;
use crate::models::{error, norms, probe};

/// Uniform compression between rollers, in most of the meshes.
const STUDY: &str = "\
model:
  mesh: m.msh
  layers:
    - {region: slab, young: 1000, poisson: 0.3}
    - {region: base, young: 100, poisson: 0.3}
  interfaces: [{surface: joint, tresca: 0.05}]
  clamped: [floor]
  roller: [sides]
  loads: [{surface: top, pressure: 1}]
sweep: {refinements: 2}
report: {formats: [svg], vtu: never}
";

fn desk(mesh: &str, edits: &[(&str, &str)]) -> Desk {
    let desk = Desk::with(edits.iter().fold(STUDY.to_owned(), |study, (old, new)| edit(&study, old, new)));
    std::fs::copy(format!("{}/tests/meshes/{mesh}.msh", env!("CARGO_MANIFEST_DIR")), desk.path("m.msh")).unwrap();
    desk
}

#[track_caller]
fn solved(desk: Desk, flags: &str, words: &[&str]) -> Desk {
    desk.run(&format!("solve s.yaml --out out {flags}")).expect(0, words);
    desk
}

/// sqrt(V p² / (2 M)), where M is the confined modulus.
#[track_caller]
fn assert_compressed(desk: &Desk, volume: f64) {
    for (norm, young) in norms(desk).into_iter().zip([1000.0, 100.0]) {
        assert_near(norm, (volume * 1.3 * 0.4 / (2.0 * 0.7 * young)).sqrt(), 1e-7);
    }
}

fn contact(desk: &Desk, quantity: &str) -> f64 {
    desk.json("out/solution.json")["interfaces"][0][quantity].as_f64().unwrap()
}

#[test]
fn every_export_gives_the_same_solution() {
    let plane = [
        ("v40", ""),
        ("bin", ""),
        ("part", ""),
        ("param22", ""),
        ("z1", ""),
        ("order2", "mid-side nodes"),
        ("quads", "cut into triangles"),
    ];
    for (mesh, note) in plane {
        assert_compressed(&solved(desk(&format!("exports/{mesh}"), &[]), "--h 1", &[note]), 1.0);
    }
    for mesh in ["hexahedra", "prisms", "pyramids"] {
        let desk = desk(&format!("exports/{mesh}"), &[("surface: joint, ", "")]);
        assert_compressed(&solved(desk, "--h 9", &[mesh, "cut into tetrahedra"]), 0.5);
    }
    let numbers = [("slab", "31"), ("base", "700"), ("[floor]", "[1000]"), ("joint", "44")];
    assert_compressed(&solved(desk("exports/default", &numbers), "--h 1", &[]), 1.0);
    let two_names = [("joint", "[slab_bottom, base_top]")];
    assert_compressed(&solved(desk("shapes/two-face-names", &two_names), "--h 1", &[]), 1.0);
}

#[test]
fn a_plane_may_be_off_by_rounding_and_no_more() {
    let desk = desk("exports/default", &[]);
    let mesh = desk.read("m.msh");
    desk.write("m.msh", edit(&mesh, "\n2 0.5 0\n", "\n2 0.5 1e-9\n"));
    desk.ok("validate s.yaml");
    desk.write("m.msh", edit(&mesh, "\n2 0.5 0\n", "\n2 0.5 1e-3\n"));
    desk.run("validate s.yaml").expect(2, &["leave the plane"]);
}

#[test]
fn validate_says_what_is_wrong() {
    let shared = ("surface: joint, ", "");
    type Edits<'a> = &'a [(&'a str, &'a str)];
    let cases: [(&str, Edits, i32, &str); 11] = [
        ("exports/saveall22", &[], 2, "Mesh.SaveAll"),
        ("exports/piece22", &[shared], 0, "one partition"),
        ("shapes/inverted-elements", &[shared], 2, "folded"),
        ("shapes/layer-in-two-pieces", &[], 0, "2 unconnected pieces"),
        ("shapes/y-up-pressure", &[shared, ("  roller: [sides]\n", "")], 0, "in the plane of its face"),
        ("shapes/gap", &[("tresca: 0.05", "bonded: true")], 0, "tied across that gap"),
        ("shapes/gap", &[("joint", "[top, base_top]")], 2, "no part of it faces"),
        ("shapes/gap", &[("joint", "[base_top, slab_bottom]")], 2, "[UPPER, LOWER]"),
        ("shapes/two-face-names", &[("joint", "[slab_bottom, sides]")], 2, "no part of it faces"),
        ("shapes/cylinder", &[("clamped: [floor]", "foundation: {surface: arc, tresca: 0}")], 2, "last layer"),
        (
            "exports/default",
            &[
                ("    - {region: base, young: 100, poisson: 0.3}\n", ""),
                ("[{surface: joint, tresca: 0.05}]", "[]"),
                ("[floor]", "[sides]"),
            ],
            0,
            "`base` is joined",
        ),
    ];
    for (mesh, edits, status, words) in cases {
        desk(mesh, edits).run("validate s.yaml").expect(status, &[words]);
    }
}

#[test]
fn normal_pressure_presses_on_a_face_that_is_not_level() {
    let edits = [
        ("0.3}", "0}"),
        ("0.3}", "0}"),
        ("{surface: joint, tresca: 0.05}", "bonded"),
        ("  roller: [sides]\n", ""),
        ("pressure", "normal_pressure"),
        ("sweep", "probes: [{name: top, layer: 1, at: [0.2, 1, 0.2]}]\nsweep"),
    ];
    assert_near(probe(&solved(desk("shapes/y-up-pressure", &edits), "--h 1", &[]), 0, "displacement_y"), -0.0055, 1e-8);
}

#[test]
fn faces_that_overlap_in_part_touch_there() {
    for flags in ["--h 0.1", "--h 0.1 --multiplier p0 --backend direct"] {
        let desk = solved(desk("shapes/block-on-wider-base", &[("tresca: 0.05", "coulomb: 0.3")]), flags, &["overlap"]);
        assert_near(contact(&desk, "normal_force"), 0.6, 1e-8);
        // The pressure is singular at the edges, and swings to zero in the cells beside them.
        assert_near(contact(&desk, "contact_area"), 0.6, 0.05);
    }
}

#[test]
fn a_curve_may_be_meshed_differently_on_each_side() {
    let desk = desk("shapes/curved-seat", &[("top,", "top, x: [0.7, 1.3],"), ("refinements: 2", "refinements: 4")]);
    desk.run("study s.yaml --out out").expect(0, &["taken as curved: `joint`"]);
    // With 8 segments on both sides, and one refinement fewer, it is 0.907.
    assert_near(number(&desk.csv("out/rates.csv")[2], "rate"), 0.907, 0.03);
}

#[test]
fn a_gap_in_the_mesh_stays_open_until_the_load_closes_it() {
    let edits = [("1000", "1e4"), ("100,", "1e4,"), ("0.05", "0"), ("[floor]\n  roller: [sides]", "[floor, sides]")];
    let open = solved(desk("shapes/gap", &edits), "--h 0.07", &["a gap of 0.002"]);
    assert_near(norms(&open)[0], 0.01973747, 1e-6);
    assert_eq!([norms(&open)[1], contact(&open, "contact_area")], [0.0; 2]);

    // `gap` adds to it.
    let closed = solved(desk("shapes/gap", &[("0.05", "0.05, gap: -0.002")]), "--h 1", &[]);
    assert_near(norms(&closed)[1], 0.06094494, 1e-6);
}

/// a = sqrt(4PR/(πE*)) and p₀ = 2P/(πa), with R = 100 and P = 40 times the pressure.
#[test]
fn a_shallow_cylinder_gets_hertzs_pressure() {
    let on_flat = [("100,", "1000,"), ("0.05", "0"), ("pressure: 1", "pressure: 0.1")];
    let on_foundation = [
        ("    - {region: base, young: 100, poisson: 0.3}\n", ""),
        ("interfaces: [{surface: joint, tresca: 0.05}]\n  clamped: [floor]", "foundation: {surface: arc, tresca: 0}"),
        ("pressure: 1", "pressure: 0.1"),
    ];
    for (edits, modulus) in [(on_flat, 1000.0 / 1.82), (on_foundation, 1000.0 / 0.91)] {
        let desk = desk("shapes/cylinder", &edits);
        desk.write("s.yaml", desk.read("s.yaml") + "discretization: {element: p2}");
        let solution = solved(desk, "--h 99", &["a gap of 0 to 2.02"]).json("out/solution.json");
        let found = if solution["foundation"].is_null() { &solution["interfaces"][0] } else { &solution["foundation"] };
        let a = (1600.0 / std::f64::consts::PI / modulus).sqrt();
        assert_near(found["contact_area"].as_f64().unwrap(), a, 0.015);
        assert_near(found["peak_pressure"].as_f64().unwrap(), 8.0 / std::f64::consts::PI / a, 0.015);
    }
}

#[test]
fn what_layers_share_beside_their_interface_stays_joined() {
    let probes = "probes: [{name: a, layer: 1, at: [0.25, 0.5]}, {name: b, layer: 2, at: [0.25, 0.5]}]\nsweep";
    let edits = [("joint", "crack"), ("sweep", probes)];
    assert_compressed(&solved(desk("shapes/shared-boundary", &edits), "--h 0.08", &["stay joined"]), 1.0);
    let pulled =
        solved(desk("shapes/shared-boundary", &[edits[0], edits[1], ("pressure: 1", "pressure: -1")]), "--h 0.08", &[]);
    assert_near(probe(&pulled, 0, "displacement_y"), probe(&pulled, 1, "displacement_y"), 1e-7);
    assert!(contact(&pulled, "contact_area") < 0.05);
}

#[test]
fn a_pin_rests_in_its_hole() {
    let edits =
        [("0.3}", "0.3, body_force: [0, -1]}"), ("  roller: [sides]\n  loads: [{surface: top, pressure: 1}]\n", "")];
    let desk = solved(desk("shapes/pin", &edits), "--h 9", &["a gap of"]);
    // Its weight, as a polygon of 48 sides.
    assert_near(contact(&desk, "normal_force"), 24.0 * 0.99 * 0.99 * (std::f64::consts::TAU / 48.0).sin(), 1e-4);
    assert!(contact(&desk, "contact_area") < 3.0 && desk.read("out/interface-1.svg").contains("arc length"));
}

const TUBE: &str = "\
model:
  mesh: m.msh
  layers: [{region: tube, young: 1000, poisson: 0.25}]
  roller: [sides]
  supports: [{surface: inner, normal_pressure: 3}]
discretization: {element: p2}
probes: [{name: a, layer: 1, at: [1.2, 0.9]}]
sweep: {refinements: 2}
report: {formats: [svg], vtu: never}
";

/// Lamé's tube: u_r = (1 + ν)/E · p/3 · ((1 − 2ν) r + 4/r).
#[test]
fn slanted_rollers_are_planes_of_symmetry() {
    for backend in ["multigrid", "direct"] {
        let desk = desk("shapes/ring", &[]);
        desk.write("s.yaml", TUBE);
        assert!(!desk.ok(&format!("solve s.yaml --h 9 --out out --backend {backend}")).err.contains("warning"));
        let radial = 1.25e-3 * (0.75 + 4.0 / 1.5);
        assert_near(probe(&desk, 0, "displacement_x"), 0.8 * radial, 2e-3);
        assert_near(probe(&desk, 0, "displacement_y"), 0.6 * radial, 2e-3);
    }
}

#[test]
fn a_solution_is_manufactured_on_any_mesh() {
    let desk = desk("shapes/ring", &[]);
    let exact = "displacement: [free, 0]}]\n  exact: ['atan2(y, x)', sin(x*y)]\n  manufactured: true";
    desk.write("s.yaml", edit(TUBE, "normal_pressure: 3}]", exact));
    assert!(!desk.ok("study s.yaml --out out").err.contains("warning"));
    assert!(error(&desk, "energy_error") < 1e-3);
    assert_near(number(&desk.csv("out/rates.csv")[1], "rate"), 2.0, 0.02);
}

#[test]
fn comments_may_stand_before_the_header() {
    for mesh in ["default", "bin"] {
        let desk = desk(&format!("exports/{mesh}"), &[]);
        desk.write(
            "m.msh",
            [&b"$Comments\n$MeshFormat is below\n$EndComments\n"[..], &std::fs::read(desk.path("m.msh")).unwrap()]
                .concat(),
        );
        assert_compressed(&solved(desk, "--h 1", &[]), 1.0);
    }
}

#[test]
fn elements_of_any_order_are_read() {
    assert_compressed(&solved(desk("exports/order6", &[]), "--h 1", &["higher order"]), 1.0);
}

#[test]
fn a_partition_may_hold_only_what_has_no_name() {
    let study = "model: {mesh: m.msh, layers: [{region: slab, young: 1, poisson: 0.3}], clamped: [floor]}\n";
    let desk = desk("exports/unnamed-part", &[]);
    desk.write("s.yaml", study);
    desk.ok("validate s.yaml");
}
