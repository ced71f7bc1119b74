//! `study` and `solve`, and the files that they write.

use crate::harness::*;
use serde_json::Value;

/// Compares a study's `errors.csv` with the reference errors against the mesh `finest`.
fn compare_errors(name: &str, reference: &str, finest: f64) -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("study {name} --finest {finest} --out out --formats svg"));
    let reference: Value = serde_json::from_str(reference).unwrap();
    let reference =
        reference["relative_errors"].as_array().unwrap().iter().find(|set| set["reference_h"] == finest).unwrap();
    let expected: Vec<Vec<f64>> = serde_json::from_value(reference["per_layer_then_total"].clone()).unwrap();
    let rows = desk.csv("out/errors.csv");
    assert_eq!(rows.len(), expected.concat().len());
    for (n, (rows, expected)) in rows.chunks(expected[0].len()).zip(&expected).enumerate() {
        assert_eq!(rows[rows.len() - 1]["layer"], "total");
        for (row, error) in rows.iter().zip(expected) {
            assert_eq!(reference["h"][n], number(row, "h"));
            assert!((number(row, "relative_error") / error - 1.0).abs() < 1e-4, "{row:?} for {error}");
        }
    }
    desk
}

const FOUR_LAYER: &str = include_str!("../reference/2d-four-layer.json");

#[test]
fn the_2d_errors_match_the_reference() {
    let desk = compare_errors("2d-four-layer", FOUR_LAYER, 1.0 / 128.0);
    assert!(desk.read("out/report.md").contains("expectations do not apply"));
}

#[test]
#[ignore = "full size"]
fn the_full_2d_study_matches_the_reference() {
    let desk = compare_errors("2d-four-layer", FOUR_LAYER, 1.0 / 1024.0);
    assert!((number(&desk.csv("out/rates.csv")[4], "rate") - 0.749).abs() < 5e-4);
}

#[test]
fn the_3d_errors_match_the_reference() {
    compare_errors("3d-three-layer", include_str!("../reference/3d-three-layer.json"), 1.0 / 8.0);
}

#[test]
#[ignore = "full size"]
fn the_full_3d_study_matches_the_reference() {
    compare_errors("3d-three-layer", include_str!("../reference/3d-three-layer.json"), 1.0 / 32.0);
}

#[test]
fn a_rerun_on_another_thread_count_changes_no_file_but_the_timings() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out a --threads 1 --formats pdf,png");
    desk.ok("study s.yaml --out b --threads 2 --formats pdf,png");
    let names: Vec<String> =
        std::fs::read_dir(desk.path("a")).unwrap().map(|f| f.unwrap().file_name().into_string().unwrap()).collect();
    for name in [
        "errors.csv",
        "rates.csv",
        "results.parquet",
        "report.md",
        "report.html",
        "model.pdf",
        "errors.png",
        "interface-1.svg",
    ] {
        assert!(names.iter().any(|written| written == name), "{name}");
    }
    for name in names.iter().filter(|name| *name != "timings.csv" && !name.starts_with('.')) {
        let [a, b] = ["a", "b"].map(|folder| std::fs::read(desk.path(folder).join(name)).unwrap());
        assert!(a == b, "{name} differs");
    }
}

#[test]
fn a_missed_expectation_exits_1_and_still_writes_the_report() {
    let desk = Desk::with(format!("{SMALL}expect: {{rate: {{total: [0.1, 1.5], 2: [3, 4]}}}}"));
    assert!(desk.run("study s.yaml").expect(1, &[]).out.contains("MISSED"));
    assert!(desk.read("reports/small/report.md").contains("MISSED"));
    desk.ok("study s.yaml --finest 1/8");
}

#[test]
fn a_study_without_a_rate_misses_its_expectation() {
    let desk = Desk::with(edit(SMALL, "-450", "0") + "expect: {rate: {total: [-100, 100]}}");
    desk.run("study s.yaml").expect(1, &[]);
}

#[test]
fn solve_writes_the_solution_record() {
    let desk = Desk::new();
    desk.ok("solve 2d-four-layer --h 2^-3 --backend direct --multiplier P0 --out out --formats svg");
    let record = desk.json("out/solution.json");
    assert_eq!(
        (&record["format"], &record["h"], &record["dofs"], &record["elements"]),
        (&1.into(), &0.125.into(), &680.into(), &512.into())
    );
    assert!((record["layers"][3]["energy_norm"].as_f64().unwrap() / 0.179985277 - 1.0).abs() < 1e-7);
    assert_eq!(record["solver"]["backend"], "direct");
    assert!(record["solver"]["steps"].as_u64().unwrap() > 0 && record["solver"]["seconds"].as_f64().unwrap() > 0.0);
    assert!(record["check"].as_object().unwrap().values().all(|value| value.as_f64().unwrap() < 1e-7));
}

#[test]
fn a_local_study_takes_the_place_of_the_shipped_one() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("studies")).unwrap();
    desk.write("studies/2d-four-layer.yaml", edit(SMALL, "name: small\n", ""));
    desk.ok("study 2d-four-layer");
    assert_eq!(desk.csv("reports/2d-four-layer/rates.csv").len(), 3);
}

#[test]
fn an_unreachable_tolerance_is_an_error_and_not_a_result() {
    let desk = Desk::with(edit(SMALL, "poisson: 0.3}", "poisson: 0.49999999999999}"));
    desk.run("solve s.yaml --h 1/8 --out out").expect(3, &["did not converge"]);
    assert!(!desk.path("out/solution.json").exists());
}
