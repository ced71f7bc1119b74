//! Units in study files, and in what people read.

use crate::harness::*;
use crate::models::{norms, probe, solve};

#[test]
fn units_become_si_and_are_not_mixed_with_bare_numbers() {
    let study = |[size, thickness, young, weight, pressure]: [&str; 5]| {
        format!(
            "model:\n  size: [{size}]\n  layers: [{{thickness: {thickness}, young: {young}, poisson: 0.46}}]\n  body_force: [0, {weight}]\n  loads: [{{pressure: {pressure}}}]"
        )
    };
    let with = study(["2 ft", "260mm", "5 GPa", "-24 kN/m³", "100*(1 + x) psi"]);
    let without = study(["0.6096", "0.26", "5e9", "-24e3", "689475.7293168*(1 + x)"]);
    assert!((norms(&solve(&with, "--h 50mm"))[0] / norms(&solve(&without, "--h 0.05"))[0] - 1.0).abs() < 1e-9);
    Desk::with(&with).run("validate s.yaml").expect(0, &["0.46", "lock"]);
    Desk::with(edit(&with, "260mm", "0.26")).run("validate s.yaml").expect(2, &["s.yaml:3:", "0.26 has no unit"]);
    Desk::with(edit(&with, "5 GPa", "5 mm")).run("validate s.yaml").expect(2, &["s.yaml:3:", "GPa"]);
    Desk::with(edit(&with, "5 GPa", "5 mPa")).run("validate s.yaml").expect(2, &["s.yaml:3:", "mPa"]);
}

/// Its strain is −500 microstrain, and it shortens by 0.1 mm.
const COLUMN: &str = "\
model:
  size: [400 mm]
  layers: [{thickness: 200 mm, young: 1 GPa, poisson: 0}]
  walls: roller
  loads: [{pressure: 500 kPa}]
probes: [{name: top, at: [100 mm], depth: 0}]
profiles: [{name: down, from: {at: [100 mm], depth: 0}, to: {at: [100 mm], depth: 200 mm}}]
";

#[test]
fn people_read_the_units_of_the_file_or_those_it_asks_for_and_data_stays_in_si() {
    let customary = "report: {units: {length: in, stress: psi, strain: plain}}";
    for (keys, shown, axis) in [
        ("", ["(kPa)", "-500", "(mm)", "-0.1", "(µε)"], "depth (mm)"),
        (customary, ["(psi)", "-72.519", "(in)", "-0.003937", "-5e-4"], "depth (in)"),
    ] {
        let desk = Desk::with(format!("{COLUMN}{keys}"));
        let terminal = desk.ok("solve s.yaml --h 100mm --out out --formats svg").out;
        for text in [terminal, desk.read("out/report.md"), desk.read("out/report.html")] {
            shown.iter().for_each(|word| assert!(text.contains(word), "no `{word}` in {text}"));
        }
        assert!(desk.read("out/profile-1.svg").contains(axis));
        assert_near(probe(&desk, 0, "stress_vertical"), -5e5, 1e-8);
        assert_near(probe(&desk, 0, "displacement_vertical"), -1e-4, 1e-8);
    }
    Desk::with(format!("{COLUMN}report: {{units: {{stress: mm}}}}"))
        .run("validate s.yaml")
        .expect(2, &["s.yaml:8:", "MPa"]);
    Desk::with(edit(SMALL, "formats: [svg]", "units: {length: mm}")).run("validate s.yaml").expect(2, &["no units"]);
}

#[test]
fn tables_fit_the_terminal() {
    let desk = Desk::with(COLUMN);
    let shown = |width: &str| {
        Run::of(desk.command("solve s.yaml --h 100mm --formats svg").env("COLUMNS", width)).expect(0, &[]).out
    };
    let widest = |text: &str| {
        text.lines().filter(|line| line.starts_with("top")).map(|line| line.chars().count()).max().unwrap()
    };
    let (narrow, wide) = (shown("60"), shown("500"));
    assert!(widest(&narrow) <= 60 && widest(&wide) > 100, "{narrow}{wide}");
    let numbers = |text: &str| {
        let rows = text.lines().filter_map(|line| line.strip_prefix("top"));
        rows.flat_map(str::split_whitespace).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(numbers(&narrow), numbers(&wide));
}
