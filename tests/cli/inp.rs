//! The input files of Abaqus and CalculiX.

use crate::harness::{Desk, assert_near, edit};

const ASSEMBLY: &str = include_str!("../meshes/inp/assembly.inp");
const CALCULIX: &str = include_str!("../meshes/inp/calculix.inp");

/// Two blocks under a pressure of 2, each held on three planes.
const BLOCKS: &str = "\
model:
  mesh: m.inp
  layers:
    - {region: [half, lid.collapsed, Lid], young: 1000, poisson: 0.3}
    - {region: Base-1.Set-1, young: 1000, poisson: 0.3}
  interfaces: [{surface: [sole, seat], tresca: 0}]
  roller: [floor, left, front]
  loads: [{surface: top, pressure: 2}]
probes: [{name: corner, layer: 1, at: [2, 1, 2]}]
report: {formats: [svg], vtu: never}
";

const TUBE: &str = "\
model:
  mesh: m.inp
  layers: [{region: EALL, young: 1.3, poisson: 0.3}]
  roller: [bottom, side]
  supports: [{surface: bore, normal_pressure: 1}]
discretization: {element: p2}
probes: [{name: corner, at: [2, 0]}]
report: {formats: [svg], vtu: never}
";

fn desk(study: &str, mesh: &str) -> Desk {
    let desk = Desk::with(study);
    desk.write("m.inp", mesh);
    desk.write("nodes.inc", include_str!("../meshes/inp/nodes.inc"));
    desk
}

fn displacement(desk: &Desk, column: &str) -> f64 {
    desk.csv("o/probes.csv")[0][column].parse().unwrap()
}

#[test]
fn an_assembly_is_read_with_its_placement_and_in_any_letter_case() {
    let shouted = ASSEMBLY.to_uppercase().replace("NODES.INC", "nodes.inc").replace('\n', "\r\n");
    for mesh in [ASSEMBLY, &shouted] {
        let desk = desk(BLOCKS, mesh);
        let run = desk.ok("solve s.yaml --h 2 --out o");
        let skipped: Vec<&str> = run.err.lines().filter(|line| line.contains("skipped")).collect();
        assert!(
            matches!(skipped[..], [note] if ["*step", "*material", "`spare`"].iter().all(|word| note.to_lowercase().contains(word)))
        );
        assert_near(displacement(&desk, "displacement_vertical"), -0.004, 1e-6);
        assert_near(desk.json("o/solution.json")["reactions"]["floor"][2].as_f64().unwrap(), 4.0, 1e-6);
    }
}

#[test]
fn two_quadratic_elements_give_lames_tube() {
    let desk = desk(TUBE, CALCULIX);
    desk.run("solve s.yaml --h 0.1 --out o").expect(0, &["curved: `bore`", "type SPRING1"]);
    assert_near(displacement(&desk, "displacement_horizontal"), 2.8 / 3.0, 1e-4);
}

#[test]
fn a_local_system_places_the_nodes_that_follow_it() {
    let desk = desk(&edit(TUBE, "[2, 0]", "[10, 7]"), &edit(CALCULIX, "*NODE", "*SYSTEM\n10, 5, 0, 10, 6, 0\n*NODE"));
    desk.ok("solve s.yaml --h 0.1 --out o");
    assert_near(displacement(&desk, "displacement_vertical"), 2.8 / 3.0, 1e-4);
}

#[test]
fn elements_for_another_plane_are_warned_of() {
    let mesh = edit(CALCULIX, "cpe8r", "CAX8");
    desk(TUBE, &mesh)
        .run("validate s.yaml")
        .expect(0, &["warning: the mesh's elements are made for `plane: axisymmetric`"]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line() {
    for (old, new, words) in [
        ("2, 2, 3, 6, 5, 8, 9, 12, 11", "2, 2, 3, 6, 5, 8, 9, 12", ["m.inp:10:", "has 7 nodes"]),
        ("2, 2, 3, 6, 5, 8, 9, 12, 11", "2, 2, 3, 6, 5, 8, 9, 12, 13", ["m.inp:10:", "no node 13"]),
        ("input=nodes.inc", "input=m.inp", ["m.inp:7:", "includes itself"]),
        ("input=nodes.inc", "input=lost.inc", ["m.inp:7:", "lost.inc"]),
        ("name=Lid, part=\"Upper block\"", "name=Lid, part=Base", ["m.inp:", "a second instance"]),
        ("*Elset, elset=Set-1, generate", "*Elgen", ["m.inp:11:", "*Elgen is not read"]),
        ("_front, S3", "_front, S7", ["m.inp:", "S1 to S6"]),
        ("half, collapsed", "half, colapsed", ["m.inp:", "`colapsed`"]),
    ] {
        desk(BLOCKS, &edit(ASSEMBLY, old, new)).run("validate s.yaml").expect(2, &words);
    }
    for (old, new, words) in [
        ("Base-1.Set-1", "Set-1", ["model.layers.2.region", "Base-1.Set-1, Lid.Set-1"]),
        ("[floor,", "[corner,", ["model.roller", "on no whole face"]),
        ("[floor,", "[flor,", ["no surface or node set `flor`", "floor"]),
    ] {
        desk(&edit(BLOCKS, old, new), ASSEMBLY).run("validate s.yaml").expect(2, &words);
    }
}

#[test]
fn a_change_in_an_included_file_is_solved_again() {
    let desk = desk(BLOCKS, ASSEMBLY);
    desk.ok("solve s.yaml --h 2 --out o");
    desk.run("solve s.yaml --h 2 --out o").expect(0, &["from the store"]);
    desk.write("nodes.inc", edit(&desk.read("nodes.inc"), "2, 1., 0., 0.", "2, 0.9, 0., 0."));
    assert!(!desk.ok("solve s.yaml --h 2 --out o").err.contains("from the store"));
}

#[test]
fn another_format_is_sent_to_meshio() {
    for (name, content) in [("m.exo", &b"CDF\x02\0\0\0\0"[..]), ("m.vtu", b"<?xml version=\"1.0\"?>\n<VTKFile>")] {
        let desk = Desk::with(edit(TUBE, "m.inp", name));
        desk.write(name, content);
        desk.run("validate s.yaml").expect(2, &[name, "meshio.read"]);
    }
}
