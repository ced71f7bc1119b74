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
    let words = "0.749 is an average, not an asymptote: corrected for the reference's own error, the rate from mesh \
                 to mesh lies between 0.17 and 0.90, and ends at 0.88. The rate is still drifting";
    assert!(desk.read("out/report.md").contains(words));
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

#[test]
fn the_fit_range_and_every_norm_reach_the_tables() {
    let desk = Desk::with(edit(SMALL, "1/16}", "1/128}") + "analysis: {fit: {from: 1/16, to: 1/32}}");
    desk.ok("study s.yaml --out out --multiplier p0");
    let between =
        desk.csv("out/errors.csv").into_iter().find(|row| row["h"] == "0.03125" && row["layer"] == "total").unwrap();
    assert_eq!(desk.csv("out/rates.csv")[2]["rate"], between["successive_rate"]);
    let rates = desk.csv("out/all_rates.csv");
    for quantity in ["energy_error", "v_error", "h1_error", "l2_error", "multiplier_l2_error", "multiplier_dual_error"]
    {
        let row = rates.iter().find(|row| row["quantity"] == quantity && row["part"] == "total").unwrap();
        assert!(number(row, "rate") > 0.2 && row["verdict"] == "too few meshes", "{row:?}");
    }
    assert!(desk.read("out/report.md").contains("λ is not unique"));
}

#[test]
fn a_probes_limit_is_the_known_stress_and_its_gci_covers_the_miss() {
    let desk = Desk::with(edit(SMALL, "1/16}", "1/512}") + "probes: [{name: p, layer: 1, at: [1], face: top}]");
    desk.ok("study s.yaml --out out");
    let row = desk.csv("out/quantities.csv").into_iter().find(|row| row["quantity"] == "stress_vertical").unwrap();
    let miss = |column: &str| (number(&row, column) / -450.0 - 1.0).abs();
    assert!(miss("limit") < 0.1 * miss("value") && miss("value") < number(&row, "gci"), "{row:?}");
    assert_eq!(desk.csv("out/probes.csv")[0]["stress_vertical"], row["value"]);
}

#[test]
fn the_input_in_the_report_repeats_the_run() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out a --multiplier p1-rim --finest 1/8");
    let report = desk.read("a/report.md");
    assert!(report.contains(concat!("Interlayer ", env!("CARGO_PKG_VERSION"))));
    desk.write("again.yaml", report.split("```").nth(1).unwrap().trim_start_matches("yaml"));
    desk.ok("study again.yaml --out b");
    assert_eq!(desk.read("a/all_errors.csv"), desk.read("b/all_errors.csv"));
}
