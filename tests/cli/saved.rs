//! Files as people save them give the same result as clean ones.

use crate::harness::*;

/// Every way of encoding a text. The text has to hold a minus sign and a character beyond ASCII.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    assert!(text.contains('-') && !text.is_ascii());
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("BOM", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("Unicode minus", text.replace("-4", "\u{2212}4").into()),
        ("no last line end", text.trim_end().into()),
    ]
}

fn assert_same(name: &str, clean: &str, forms: Vec<(&str, Vec<u8>)>, result: impl Fn(&Desk) -> String) {
    let read = |content: &[u8]| {
        let desk = Desk::new();
        desk.write(name, content);
        result(&desk)
    };
    let expected = read(clean.as_bytes());
    for (form, content) in forms {
        assert_ne!(content, clean.as_bytes(), "{form}");
        assert_eq!(read(&content), expected, "{form}");
    }
}

#[test]
fn study_files() {
    let clean = format!("# Béton, 20 °C\n{SMALL}discretization: {{multiplier: p0}}\n");
    let mut forms = encodings(&clean);
    forms.extend([
        ("quoted numbers", edit(&edit(&clean, "1e4", "\"1e4\""), "0.35", "' 0.35'").into()),
        ("upper case", clean.to_uppercase().into()),
        ("other spellings", edit(&edit(&clean, "0.5, young: 2e3", "2^-1, young: 2000."), "0.9", ".9").into()),
        (
            "a merged alias",
            edit(
                &edit(&clean, "- {thickness: 0.5, young: 1e4", "- &a {thickness: 0.5, young: 1e4"),
                "{thickness: 0.5, young: 2e3",
                "{<<: *a, young: 2e3",
            )
            .into(),
        ),
        (
            "a list of merged mappings",
            edit(
                &edit(&clean, "- {thickness: 0.5, young: 1e4", "- &a {thickness: 0.5, young: 1e4"),
                "{thickness: 0.5, young: 2e3",
                "{<<: [{young: 2e3}, *a]",
            )
            .into(),
        ),
        ("open brackets in comments", format!("{}{clean}", "# on [0, 1)\n".repeat(600)).into()),
    ]);
    assert_same("s.yaml", &clean, forms, |desk| {
        desk.ok("check s.yaml --bless");
        desk.read("s.baseline.json")
    });
}

#[test]
fn a_json_study_is_a_study() {
    let desk = Desk::new();
    let layer = "{\"thickness\":1,\"young\":1e3,\"poisson\":0.3}";
    desk.write("s.json", format!("{{\n\t\"model\":{{\"size\":[1],\"layers\":[{layer}],\"body_force\":[0,-1]}}\n}}"));
    desk.ok("solve s.json --h 1/4 --out out --formats svg");
    assert!(desk.json("out/solution.json")["layers"][0]["energy_norm"].as_f64().unwrap() > 0.0);
}

#[test]
fn json_as_python_writes_it_keeps_its_characters_and_its_lines() {
    let study = "{\"name\": \"road \\ud83d\\ude00\",\n\"model\": {\"size\": [1], \"layers\": [\n{\"thickness\": 1,\n\"young\": 1e-05,\n\"poisson\": 0.3}]}}";
    assert!(Desk::with(study).ok("validate s.yaml").out.starts_with("road \u{1f600} is valid"));
    Desk::with(edit(study, "1e-05", "-1")).run("validate s.yaml").expect(2, &["s.yaml:4:", "young"]);
    Desk::with(edit(study, "1e-05", "NaN")).run("validate s.yaml").expect(2, &["s.yaml:4:", "NaN"]);
    Desk::with(edit(study, "poisson", "young")).run("validate s.yaml").expect(2, &["s.yaml:5:", "twice"]);
}

#[test]
fn tables() {
    let clean = "# Béton\nh,error\n0.5,2.5e-2\n0.25,7.1e-3\n0.125,1.9e-3\n0.0625,4.8e-4\n";
    let lines: Vec<&str> = clean.lines().collect();
    let mut forms = encodings(clean);
    forms.extend([
        ("quoted", lines.iter().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect::<String>().into()),
        ("upper case", clean.to_uppercase().into()),
        ("decimal commas", clean.replace(',', ";").replace('.', ",").into()),
        ("tabs", clean.replace(',', "\t").into()),
        ("aligned", clean.replace(',', "    ").into()),
        ("a header in a comment", edit(&clean.replace(',', " "), "h error", "Errors against h\n# h error").into()),
        ("title rows", format!("sep=,\n\"Run 3; plate, 12\" wide,,\n,,\n{clean}").into()),
        ("blank rows", clean.replace('\n', "\n\n,\n").into()),
        ("row order", [1, 4, 2, 5, 3].map(|n| format!("{}\n", lines[n])).concat().into()),
        ("fractions", edit(&edit(clean, "0.125", "1/8"), "0.0625", "2^-4").into()),
    ]);
    assert_same("t.csv", clean, forms, |desk| {
        desk.ok("rates t.csv --out out --formats svg");
        assert!((number(&desk.csv("out/rates.csv")[0], "rate") - 1.901).abs() < 1e-3);
        desk.read("out/rates.csv").to_lowercase()
    });
}
