//! Layers from Gmsh meshes.

use crate::harness::*;
use crate::models::{error, patch_test};

pub const MESHED: &str = "\
model:
  mesh: m.msh
  layers:
    - {region: upper, young: 1e4, poisson: 0.3}
    - {region: lower, young: 2e3, poisson: 0.35}
  interfaces: [{tresca: 20}]
  clamped: [walls]
  loads: [{surface: top, x: [0.9, 1.1], traction: [0, -450]}]
sweep: {refinements: 2}
";

fn meshed(study: &str, mesh: &str) -> Desk {
    let desk = Desk::with(study);
    desk.write("m.msh", mesh);
    desk
}

#[test]
fn a_gmsh_mesh_of_a_box_gives_the_boxs_solution() {
    let (given, own) =
        (meshed(MESHED, include_str!("../meshes/kuhn.msh")), Desk::with(edit(SMALL, "from: 1/2", "from: 1/4")));
    let [a, b] = [given, own].map(|desk| {
        desk.ok("study s.yaml --out out --formats svg");
        desk.csv("out/all_errors.csv").iter().map(|row| number(row, "absolute_error")).collect::<Vec<f64>>()
    });
    assert!(a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| (a / b - 1.0).abs() < 1e-6), "{a:?}, {b:?}");
}

#[test]
fn a_fine_mesh_is_drawn_in_few_bytes() {
    let n = 48;
    let node = |i: usize, j: usize| 1 + i + (n + 1) * j;
    let mut mesh = String::from("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n");
    mesh += "1 1 \"walls\"\n1 2 \"top\"\n2 3 \"upper\"\n2 4 \"lower\"\n$EndPhysicalNames\n";
    mesh += &format!("$Nodes\n{}\n", node(n, n));
    let mut elements = Vec::new();
    for (i, j) in (0..=n).flat_map(|j| (0..=n).map(move |i| (i, j))) {
        mesh += &format!("{} {} {} 0\n", node(i, j), 2.0 * i as f64 / n as f64, j as f64 / n as f64);
        let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
        let region = if 2 * j < n { 4 } else { 3 };
        if i < n && j < n {
            elements.extend([[b, c], [c, d]].map(|[p, q]| format!("2 2 {region} {region} {a} {p} {q}")));
        }
        elements.extend((i % n == 0 && j < n).then(|| format!("1 2 1 1 {a} {d}")));
        elements.extend((i < n && j == n).then(|| format!("1 2 2 2 {a} {b}")));
    }
    mesh += &format!("$EndNodes\n$Elements\n{}\n", elements.len());
    mesh.extend((1..).zip(&elements).map(|(number, element)| format!("{number} {element}\n")));
    let desk = meshed(MESHED, &(mesh + "$EndElements\n"));
    desk.ok("solve s.yaml --h 1 --out out --formats svg");
    for figure in ["out/model.svg", "out/deformed.svg"].map(|name| desk.read(name)) {
        assert!(figure.contains("<image") && figure.len() < 100_000, "{} bytes", figure.len());
    }
}

#[test]
fn tetrahedra_from_either_format_pass_the_patch_test() {
    let study = patch_test("mesh: m.msh", "z", "");
    let edits = [
        ("thickness: 0.5", "region: upper"),
        ("thickness: 0.5", "region: lower"),
        ("0.1}", "0.1, surface: contact}"),
        ("{pressure", "{surface: top, pressure"),
    ];
    let more = [("walls: roller", "roller: [sides]\n  clamped: [floor]"), ("h: [0.5, 0.4]", "refinements: 1")];
    let study = edits.into_iter().chain(more).fold(study, |study, (old, new)| edit(&study, old, new));
    for mesh in [include_str!("../meshes/box-2.2.msh"), include_str!("../meshes/box-4.1.msh")] {
        let desk = meshed(&study, mesh);
        desk.ok("study s.yaml --out out");
        assert!(error(&desk, "energy_error") < 1e-11, "{}", error(&desk, "energy_error"));
    }
}

/// The contact forces on the cap balance its load, although the seat's normal turns by 59°.
/// Without friction the load has to be centred, or the cap would spin.
#[test]
fn a_curved_seat_carries_the_load() {
    let desk = Desk::new();
    desk.ok("init --from 2d-curved");
    desk.write(
        "study.yaml",
        edit(&edit(&desk.read("study.yaml"), "tresca: 0.05", "tresca: 0"), "[1.0, 1.8]", "[1.1, 1.9]"),
    );
    desk.ok("solve study.yaml --h 0.07 --out out --formats svg --multiplier p0");
    let rows = desk.csv("out/interfaces.csv");
    let (radius, angle) = (0.9f64.hypot(1.6), 2.0 * (0.9f64 / 1.6).atan());
    let force = |along: &dyn Fn(&Row) -> f64| {
        rows.iter().map(|row| number(row, "pressure") * along(row)).sum::<f64>() * angle / rows.len() as f64
    };
    let (up, sideways) = (force(&|row| 2.4 - number(row, "y")), force(&|row| 1.5 - number(row, "x")));
    assert!((up / 0.8 - 1.0).abs() < 5e-3 && sideways.abs() < 0.01 / radius, "{up}, {sideways}");
}

#[test]
fn faults_in_a_mesh_or_its_names_are_named() {
    let mesh = include_str!("../meshes/kuhn.msh");
    meshed(&edit(MESHED, "upper", "cap"), mesh).run("validate s.yaml").expect(2, &["s.yaml:4:", "`cap`", "upper"]);
    meshed(&edit(MESHED, "region: lower", "region: upper"), mesh).run("validate s.yaml").expect(2, &["overlaps"]);
    meshed(MESHED, &edit(mesh, "4.1 0 8", "4.1 1 8")).run("validate s.yaml").expect(2, &["m.msh:byte", "binary"]);
    for cut in (0..mesh.len() - 20).step_by(mesh.len() / 12) {
        meshed(MESHED, &mesh[..cut]).run("validate s.yaml").expect(2, &["m.msh"]);
    }
}
