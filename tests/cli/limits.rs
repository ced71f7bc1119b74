//! Sizes past the stated limits are refused, and names stay text.

use crate::harness::*;

#[test]
fn sizes_past_a_limit_are_refused() {
    let aliases: String = (1..12).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9))).collect();
    let layer = "    - {thickness: 0.5, young: 1e4, poisson: 0.3}\n";
    let cases = [
        format!("{SMALL}#{}", " ".repeat(1 << 20)),
        format!("model: {}", "[".repeat(500_000)),
        format!("model: {}{}", "[".repeat(40), "]".repeat(40)),
        format!("a0: &a0 [x]\n{aliases}"),
        format!("a: &a {}\nb: [{}]", "x".repeat(500_000), "*a, ".repeat(1000)),
        edit(SMALL, layer, &layer.repeat(64)),
        edit(SMALL, "  loads:\n", &format!("  loads:\n{}", "    - {traction: [0, 1]}\n".repeat(1000))),
    ];
    for study in cases {
        Desk::with(study).run("validate s.yaml").expect(2, &["s.yaml", "limit"]);
    }
    let desk = Desk::new();
    desk.write("t.csv", "h,error\n".to_owned() + &"1,1\n".repeat(10_000));
    desk.run("rates t.csv").expect(2, &["limit"]);
}

const HOSTILE: &str = "=1+1 <script>x</script> | ![a](b) ``` \\input{c} &";

fn assert_only_text(desk: &Desk, folder: &str) {
    for file in std::fs::read_dir(desk.path(folder)).unwrap().map(|file| file.unwrap().path()) {
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        match file.extension().and_then(|ending| ending.to_str()) {
            Some("html" | "svg" | "xml") => assert!(!text.contains("<script"), "{file:?}"),
            Some("md") => {
                assert!(!text.contains("<script") && !text.contains("![a](b)") && !text.contains("> | "), "{file:?}")
            }
            Some("csv") => assert!(!text.replace("'=1+1", "").contains("=1+1"), "{file:?}"),
            _ => {}
        }
    }
}

#[test]
fn a_studys_names_stay_text() {
    let probes = format!("notes: '{HOSTILE}'\nprobes: [{{name: '{HOSTILE}', layer: 1, at: [1, 0.8]}}]");
    let desk = Desk::with(edit(SMALL, "small", &format!("'{HOSTILE}'")) + &probes);
    desk.ok("study s.yaml --out out --formats pdf");
    desk.ok("check s.yaml --out out --bless");
    desk.ok("check s.yaml --out out --junit out/check.xml");
    assert_only_text(&desk, "out");
    assert_eq!(desk.csv("out/probes.csv")[0]["name"], format!("'{HOSTILE}"));
}

#[test]
fn a_tables_headings_stay_text() {
    let desk = Desk::new();
    desk.write("t.csv", format!("h,{HOSTILE} error,{HOSTILE} value\n1,1,3\n0.5,0.3,2\n0.25,0.1,1.6\n"));
    desk.ok("rates t.csv --out out --formats pdf");
    assert_only_text(&desk, "out");
}

#[test]
fn a_name_cannot_steer_the_output() {
    let desk = Desk::new();
    for name in ["../escaped".to_owned(), "..".to_owned(), desk.path("escaped").display().to_string()] {
        desk.write("s.yaml", edit(SMALL, "small", &format!("'{name}'")));
        desk.ok("study s.yaml --finest 1/4");
    }
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
    assert!(
        std::fs::read_dir(desk.path("reports")).unwrap().all(|folder| folder
            .unwrap()
            .path()
            .join("report.md")
            .exists())
    );
}
