//! `check` and its baseline.

use crate::harness::*;

fn blessed() -> Desk {
    let desk = Desk::with(SMALL);
    desk.ok("check s.yaml --bless");
    desk
}

#[test]
fn an_altered_modulus_fails_until_it_is_blessed() {
    let desk = blessed();
    desk.ok("check s.yaml --backend direct --junit results/ok.xml");
    assert!(!desk.read("results/ok.xml").contains("<failure"));
    assert!(desk.read("results/ok.xml").contains(r#"failures="0" errors="0""#));

    desk.write("s.yaml", edit(SMALL, "young: 2e3", "young: 2.02e3"));
    let run = desk.run("check s.yaml --junit bad.xml").expect(1, &[]);
    assert!(run.out.contains("MISSED") && desk.read("bad.xml").contains("<failure"));
    desk.ok("check s.yaml --bless");
    desk.ok("check s.yaml");
}

#[test]
fn a_change_that_leaves_every_relative_error_alone_still_fails() {
    let desk = blessed();
    desk.write("s.yaml", edit(&edit(SMALL, "young: 2e3", "young: 4e3"), "young: 1e4", "young: 2e4"));
    let run = desk.run("check s.yaml").expect(1, &[]);
    assert!(run.out.contains("energy total") && !run.out.contains("energy_error"));
}

#[test]
fn a_missing_value_fails_on_either_side() {
    let desk = blessed();
    desk.run("check s.yaml --finest 1/8").expect(1, &[]);
    let mut baseline = desk.json("s.baseline.json");
    baseline["entries"][0]["value"] = serde_json::Value::Null;
    desk.write("s.baseline.json", baseline.to_string());
    desk.run("check s.yaml").expect(1, &[]);
}

#[test]
fn a_check_that_could_not_fail_is_refused() {
    let desk = Desk::with(SMALL);
    desk.run("check s.yaml").expect(2, &["nothing to check", "--bless"]);
    desk.run("check s.yaml --baseline gone.json").expect(2, &["gone.json"]);
    for (content, words) in [
        ("{\"format\": 1, \"entries\": []}", "no entries"),
        ("{\"format\": 7}", "newer"),
        ("{\"form", "not a baseline"),
    ] {
        desk.write("s.baseline.json", content);
        desk.run("check s.yaml").expect(2, &["s.baseline.json", words]);
    }
}

#[test]
fn a_missed_expectation_is_not_blessed() {
    let desk = Desk::with(format!("{SMALL}expect: {{error: {{total: [0, 1e-3]}}}}"));
    desk.run("check s.yaml").expect(1, &[]);
    desk.run("check s.yaml --bless").expect(1, &[]);
    assert!(!desk.path("s.baseline.json").exists());
}
