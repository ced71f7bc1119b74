//! The commands that solve nothing.

use crate::harness::*;

#[test]
fn init_writes_a_study_that_runs_and_never_overwrites() {
    let desk = Desk::new();
    desk.ok("init");
    desk.ok("study study.yaml --finest 1/16 --formats svg");
    desk.write("study.yaml", "mine");
    desk.run("init").expect(2, &["exists"]);
    assert_eq!(desk.read("study.yaml"), "mine");
    desk.ok("init copy --from 3d-pavement");
    assert!(desk.ok("validate copy.yaml").out.starts_with("copy is valid: 3D"));
    desk.write("bare.yaml", "model: {size: [1], layers: [{thickness: 1, young: 1, poisson: 0.3}]}");
    assert!(desk.ok("validate bare.yaml").out.starts_with("bare is valid: 2D, 1 layer, no sweep."));
}

#[test]
fn every_study_in_the_folder_is_shipped_and_valid() {
    let desk = Desk::new();
    let list = desk.ok("list").out;
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/studies"))
        .unwrap()
        .map(|file| file.unwrap().file_name());
    let names: Vec<String> = files.filter_map(|name| Some(name.to_str()?.strip_suffix(".yaml")?.to_owned())).collect();
    let groups: Vec<Vec<&str>> = list.split("\n\n").map(|group| group.lines().collect()).collect();
    let headings: Vec<&str> = groups.iter().map(|lines| lines[0]).collect();
    assert_eq!(
        headings,
        ["The paper:", "Standard problems:", "Pavements:", "Load history and temperature:", "Examples:"]
    );
    assert!(groups[0][2].starts_with("2d-four-layer ") && groups[2].iter().any(|line| line.starts_with("dual-wheel ")));
    assert_eq!(groups.iter().map(|lines| lines.len() - 2).sum::<usize>(), names.len());
    for name in names {
        assert!(list.contains(&name) && desk.ok(&format!("validate {name}")).out.contains("B\n"), "{name}");
    }
    assert!(!desk.path("reports").exists());
}

#[test]
fn the_reference_page_names_every_key_of_the_schema() {
    let schema: serde_json::Value = serde_json::from_str(&Desk::new().ok("schema").out).unwrap();
    assert_eq!(schema["required"], serde_json::json!(["model"]));
    let words: Vec<&str> =
        include_str!("../../docs/study-file.md").split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    for mapping in schema["$defs"].as_object().unwrap().values().chain([&schema]) {
        for key in mapping["properties"].as_object().into_iter().flat_map(|keys| keys.keys()) {
            assert!(words.contains(&key.as_str()), "{key}");
        }
    }
}

#[test]
fn completions_know_the_flags() {
    assert!(Desk::new().ok("completions bash").out.contains("--finest"));
}
