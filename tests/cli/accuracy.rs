//! Studies that ask for an accuracy, and what a study with probes opens with.

use crate::harness::*;

pub const ROAD: &str = "\
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 161 mm, young: 4885 MPa, poisson: 0.35}
    - {thickness: 260 mm, young: 314 MPa, poisson: 0.35}
    - {thickness: infinite, young: 179 MPa, poisson: 0.35}
  interfaces: [bonded, bonded]
  loads:
    - {circle: {radius: 150 mm}, force: 50 kN}
sweep: {accuracy: 0.01}
probes:
  - {name: centre, at: [0], depth: 0}
  - {name: asphalt, layer: 1, at: [0], depth: 161 mm}
  - {name: subgrade, layer: 3, at: [0], depth: 421 mm}
profiles:
  - {name: axis, from: {at: [0], depth: 0}, to: {at: [0], depth: 800 mm}, points: 9}
report: {formats: [svg]}
";

/// A probe, a reading and its value by `tests/burmister.py`.
const BURMISTER: [(&str, &str, f64); 3] = [
    ("centre", "displacement_vertical", -288.6992e-6),
    ("asphalt", "strain_horizontal", 157.2135e-6),
    ("subgrade", "strain_vertical", -286.3037e-6),
];

pub fn reading(desk: &Desk, probe: &str, quantity: &str) -> [f64; 2] {
    let rows = desk.csv("out/quantities.csv");
    let row = rows.iter().find(|row| row["part"] == probe && row["quantity"] == quantity).unwrap();
    ["value", "uncertainty"].map(|column| number(row, column))
}

fn small(probes: &str, accuracy: f64) -> String {
    edit(SMALL, "h: {from: 1/2, to: 1/16}", &format!("accuracy: {accuracy}")) + probes
}

#[test]
fn each_accuracy_is_reached_and_covers_burmisters_values() {
    for accuracy in [0.01, 0.0005] {
        let desk = Desk::with(edit(ROAD, "0.01", &accuracy.to_string()));
        let out = desk.ok("study s.yaml --out out").out;
        assert!(out.contains("is reached") && !out.contains("Verdict"), "{out}");
        assert!(!desk.read("out/report.md").contains("ignores"));
        for (probe, quantity, expected) in BURMISTER {
            let [value, uncertainty] = reading(&desk, probe, quantity);
            assert!(
                (value - expected).abs() <= uncertainty && uncertainty <= 1.3 * accuracy * expected.abs(),
                "{probe}: {value} ± {uncertainty}"
            );
        }
        desk.ok("check s.yaml --out out");
    }
}

#[test]
fn the_terminal_and_the_report_open_with_the_readings_in_the_units_typed() {
    let by_size =
        edit(ROAD, "sweep: {accuracy: 0.01}", "discretization: {element: p2}\nsweep: {h: {from: 150 mm, to: 37.5 mm}}");
    for study in [ROAD, &by_size] {
        let desk = Desk::with(study);
        let out = desk.ok("study s.yaml --out out").out;
        for text in [out, desk.read("out/report.md"), desk.read("out/report.html")] {
            let [answer, unit, evidence] = [" ± ", "µε", "estimated energy error"].map(|word| text.find(word).unwrap());
            assert!(answer.max(unit) < evidence && text[..evidence].contains("286"), "{text}");
        }
    }
}

#[test]
fn a_profile_has_the_uncertainty_that_a_probe_has_at_the_same_point() {
    let by_size =
        edit(ROAD, "sweep: {accuracy: 0.01}", "discretization: {element: p2}\nsweep: {h: {from: 150 mm, to: 37.5 mm}}");
    for study in [ROAD, &by_size] {
        let desk = Desk::with(study);
        desk.ok("study s.yaml --out out");
        let rows = desk.csv("out/profiles.csv");
        let row = rows.iter().find(|row| row["layer"] == "3").unwrap();
        for quantity in ["strain_vertical", "displacement_vertical"] {
            assert_near(number(row, &format!("uncertainty_{quantity}")), reading(&desk, "subgrade", quantity)[1], 1e-6);
        }
    }
}

#[test]
fn without_probes_the_accuracy_is_that_of_the_energy() {
    let study = include_str!("../../studies/exact-tresca.yaml").split("discretization:").next().unwrap();
    let desk = Desk::with(format!("{study}sweep: {{accuracy: 1e-4}}\n"));
    desk.ok("study s.yaml --out out --formats svg");
    assert!(number(desk.csv("out/errors.csv").last().unwrap(), "relative_error") < 1e-4);
    // Its clamped corners and the edges of its load take more planes.
    let desk = Desk::with(small("", 0.003));
    let run = desk.ok("study s.yaml --out out");
    assert!(
        run.err.matches("q2 elements").count() > 1
            && number(desk.csv("out/estimates.csv").last().unwrap(), "estimate") <= 0.003
    );
}

#[test]
fn a_gmsh_mesh_falls_back_on_adapted_p2_meshes() {
    let desk = Desk::new();
    desk.ok("init s.yaml --from 2d-curved");
    let model = desk.read("s.yaml").split("\nsweep:").next().unwrap().to_owned();
    desk.write("s.yaml", format!("{model}\nsweep: {{accuracy: 0.05}}\n"));
    let run = desk.ok("study s.yaml --out out --formats svg");
    assert!(
        run.err.contains("Adapted") && run.err.contains("p2 elements") && run.out.contains("is reached"),
        "{}",
        run.out
    );
}

#[test]
fn a_probe_in_a_corner_is_never_certified() {
    let desk = Desk::with(small("probes: [{name: corner, layer: 1, at: [0], face: top}]", 0.01));
    let run = desk.run("study s.yaml --out out").expect(1, &[]);
    assert!(
        run.out.contains("NOT reached")
            && run.out.contains("at corner")
            && desk.read("out/report.md").contains("NOT reached")
    );
    desk.run("check s.yaml --out out").expect(1, &[]);
}

#[test]
fn when_the_memory_ends_it_reports_what_it_reached_and_exits_1() {
    let desk = Desk::with(edit(include_str!("../../studies/pavement.yaml"), "accuracy: 0.01", "accuracy: 1e-5"));
    let run =
        Run::of(desk.command("study s.yaml --out out --formats svg").env("SLURM_MEM_PER_NODE", "300")).expect(1, &[]);
    assert!(
        run.out.contains("NOT reached") && run.out.contains("memory") && desk.csv("out/solves.csv").len() >= 2,
        "{}",
        run.out
    );
}

#[test]
fn mesh_keys_beside_an_accuracy_are_named_and_left_to_solve() {
    let desk = Desk::with(format!("{ROAD}discretization: {{element: p1, grading: 1 m}}"));
    desk.run("study s.yaml --out out").expect(0, &["ignores `element`, `grading`", "q4 elements"]);
    desk.run("solve s.yaml --h 100mm --out one").expect(0, &["p1 elements"]);
    Desk::with(ROAD).run("solve s.yaml --h 100mm --out one").expect(0, &["p2 elements"]);
}

#[test]
fn a_bad_accuracy_is_refused_with_a_remedy() {
    for (old, new, words) in [
        ("0.01}", "1}", ["sweep.accuracy", "0.01 for 1%"]),
        ("0.01}", "0}", ["sweep.accuracy", "out of range"]),
        ("0.01}", "0.01, h: [1 mm]}", ["sweep.accuracy", "other keys"]),
        ("0.01}", "0.01}\nsolver: {tolerance: 1e-3}", ["solver.tolerance", "too rough"]),
        ("0.01}", "0.01}\nsolver: {method: ldm}", ["solver.method", "mixed"]),
    ] {
        Desk::with(edit(ROAD, old, new)).run("validate s.yaml").expect(2, &words);
    }
}

#[test]
fn a_parameter_sweep_shows_typed_units_and_uncertainties_and_no_empty_panel() {
    let vary = "vary:\n  model.interfaces.1.spring: {from: 0.01 MPa/mm, to: 1000 MPa/mm, count: 3, spacing: log}\n";
    let desk = Desk::with(edit(ROAD, "[bonded,", "[{spring: 1 MPa/mm},") + vary);
    let out = desk.ok("study s.yaml --out out").out;
    assert!(
        out.contains("(MPa/mm)") && out.contains(" 1000 ") && out.contains(" ± ") && !out.contains("1e12"),
        "{out}"
    );
    let variants = desk.csv("out/variants.csv");
    assert_eq!(number(&variants[2], "model.interfaces.1.spring"), 1e12);
    assert!(number(&variants[2], "uncertainty_strain_vertical subgrade") > 0.0);
    let figures: String = desk
        .names("out")
        .iter()
        .filter(|name| name.starts_with("parameter"))
        .map(|name| desk.read(&format!("out/{name}")))
        .collect();
    assert!(
        figures.contains("(MPa/mm)")
            && figures.contains("displacement vertical")
            && !figures.contains("displacement horizontal")
    );
}
