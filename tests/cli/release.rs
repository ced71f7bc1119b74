//! What the earlier releases stored is read whole. The files are in `tests/release`.

use crate::harness::*;
use crate::store::solved;
use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(name)
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for file in std::fs::read_dir(from).unwrap().map(Result::unwrap).filter(|file| file.path().is_file()) {
        std::fs::copy(file.path(), to.join(file.file_name())).unwrap();
    }
}

/// A desk with a fixture's files, and its store in `out`.
fn released(name: &str) -> Desk {
    let desk = Desk::new();
    copy(&fixture(name), &desk.path(""));
    copy(&fixture(name).join("store"), &desk.path("out/.store"));
    desk
}

/// Every row of the release's table is in today's, with every column that it had.
#[track_caller]
fn assert_holds(desk: &Desk, name: &str) {
    let now = desk.csv(&format!("out/{name}"));
    let same = |a: &str, b: &str| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-7 * a.abs(),
        _ => a == b,
    };
    assert!(!desk.csv(name).is_empty());
    for then in desk.csv(name) {
        assert!(now.iter().any(|row| then.iter().all(|(column, value)| same(value, &row[column]))), "{then:?}");
    }
}

fn saved_solves(desk: &Desk) -> Vec<Vec<u8>> {
    let names = desk.names("out/.store").into_iter().filter(|name| name.ends_with(".solution"));
    names.map(|name| std::fs::read(desk.path("out/.store").join(name)).unwrap()).collect()
}

#[test]
fn a_study_and_its_baseline() {
    assert!(released("sweep").ok("check s.yaml --fresh").out.contains("0 of 150 results moved"));
    assert!(released("report").ok("check s.yaml --fresh").out.contains("0 of 192 results moved"));
}

#[test]
fn a_saved_solve_gives_the_same_solution_file() {
    fn assert_within(then: &serde_json::Value, now: &serde_json::Value) {
        match then {
            serde_json::Value::Object(keys) => {
                keys.iter().filter(|(key, _)| *key != "version").for_each(|(key, then)| assert_within(then, &now[key]))
            }
            serde_json::Value::Array(items) => {
                items.iter().enumerate().for_each(|(n, then)| assert_within(then, &now[n]))
            }
            serde_json::Value::Number(number) => {
                let number = number.as_f64().unwrap();
                assert!((now.as_f64().unwrap() - number).abs() <= 1e-12 * number.abs(), "{then} and {now}")
            }
            _ => assert_eq!(then, now),
        }
    }
    for (name, file) in [("sweep", "solution.json"), ("report", "solve/solution.json")] {
        let desk = released(name);
        desk.run("solve s.yaml --variant 1 --h 0.125 --out out --formats svg").expect(0, &["from the store"]);
        let now = desk.json("out/solution.json");
        assert_within(&desk.json(fixture(name).join(file).to_str().unwrap()), &now);
        assert_eq!(now["version"], env!("CARGO_PKG_VERSION"));
    }
}

#[test]
fn a_sweeps_results_are_renewed_from_its_solves() {
    let desk = released("sweep");
    let solves = saved_solves(&desk);
    assert!(desk.ok("status s.yaml --out out").out.contains("2 of 2 variants are done"));
    // They have no checksum, so only making them again can undo this.
    let results = "out/.store/3cc0bffe2732045814070b3cfb14ba44.results";
    desk.write(results, edit(&desk.read(results), "\"relative\":0.", "\"relative\":7."));
    desk.ok("study s.yaml --out out");
    assert_holds(&desk, "results.csv");
    assert!(saved_solves(&desk) == solves);
    assert_eq!(desk.json(results)["format"], 2);
    assert!(!desk.ok("study s.yaml --out out").err.contains("is done"));
}

/// A desk on which a fixture's submission has been collected, with the results that it had.
#[cfg(unix)]
fn collected(name: &str, submission: &str) -> Desk {
    let (desk, job) = (released(name), format!("out/slurm/{submission}"));
    copy(&fixture(name).join("slurm"), &desk.path("out/slurm"));
    desk.write(&job, desk.read(&job).replace("/tmp/fixture/", &desk.path("").to_string_lossy()));
    desk.run(&format!("task {job}")).expect(0, &["another version"]);
    assert_holds(&desk, "results.csv");
    desk
}

#[cfg(unix)]
#[test]
fn a_slurm_submission_is_collected_and_cancelled() {
    let desk = collected("sweep", "job-cbadf5a89486f78a.json");
    assert_holds(&desk, "variants.csv");

    std::fs::remove_dir_all(desk.path("out/.store")).unwrap();
    let folder = desk.path("out/slurm").canonicalize().unwrap();
    desk.program(
        "squeue",
        &format!("echo '101|1|RUNNING|renamed|{0}'; echo '102|N/A|PENDING|renamed|{0}'", folder.display()),
    );
    desk.program("scancel", "echo $* >>cancelled");
    let status = desk.ok("status s.yaml --out out").out;
    let states: Vec<&str> = status.lines().skip(1).take(2).filter_map(|line| line.split(' ').next_back()).collect();
    assert_eq!(states, ["missing", "running"]);
    desk.ok("cancel s.yaml --out out");
    assert_eq!(desk.read("cancelled"), "102\n101\n");
}

#[test]
fn solves_for_which_auto_took_the_direct_back_end() {
    let desk = released("roller");
    let run = desk.ok("study s.yaml --out out");
    assert_eq!((solved(&run), run.err.matches("from the store").count()), (0, 3));
    assert_holds(&desk, "errors.csv");
    assert!(desk.read("out/report.md").contains("The back end is direct"));

    // A finer mesh starts from them, and a back end that is asked for by name solves for itself.
    desk.write("s.yaml", edit(&desk.read("s.yaml"), "1/4", "1/8"));
    assert_eq!(solved(&desk.run("study s.yaml --out out").expect(0, &["p2 elements, p1 multiplier"])), 1);
    assert_eq!(solved(&desk.ok("study s.yaml --out out --backend direct")), 1);
    assert_eq!(solved(&desk.ok("study s.yaml --out out --backend multigrid")), 4);
}

#[test]
fn only_the_solves_that_were_since_corrected_are_made_again() {
    let desk = released("corrected");
    for (study, solves) in [("flush", 0), ("bound-p1", 0), ("gap", 2), ("bound-p2", 2)] {
        assert_eq!(solved(&desk.ok(&format!("study {study}.yaml --out out"))), solves, "{study}");
    }
}

#[test]
fn the_solves_and_the_baseline_of_a_curved_mesh_hold_for_its_polygon() {
    let desk = released("curved");
    let smooth = desk.run("check s.yaml --out out").expect(1, &["taken as curved: `contact`"]);
    assert!(solved(&smooth) == 2 && smooth.out.contains("`geometry: polygon`"), "{}", smooth.out);

    desk.write("s.yaml", edit(&desk.read("s.yaml"), "mesh: m.msh", "mesh: m.msh\n  geometry: polygon"));
    assert_eq!(solved(&desk.ok("check s.yaml --out out")), 0);
    assert!(desk.ok("check s.yaml --out out --fresh").out.starts_with("0 of"));
}

#[test]
fn a_change_of_version_drops_no_saved_solve() {
    let desk = released("report");
    let solves = saved_solves(&desk);
    assert!(desk.ok("status s.yaml --out out").out.contains("2 of 2 variants are done"));
    desk.ok("study s.yaml --out out");
    assert!(saved_solves(&desk) == solves);
    assert_holds(&desk, "results.csv");
    let results = desk.read("out/.store/b74968e10acbca393167b848b49a68c4.results");
    for text in [results, desk.read("out/report.md")] {
        assert!(text.contains(env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn a_report_folders_list_still_tells_its_files_from_the_users() {
    let desk = released("report");
    copy(&fixture("report/solve"), &desk.path("out"));
    desk.write("out/solves.csv", "mine");
    desk.run("study s.yaml --variant 1 --out out --formats svg").expect(0, &["solves.kept-1.csv"]);
    assert_eq!(desk.read("out/solves.kept-1.csv"), "mine");
    assert!(["solution.json", "interface-1.vtu"].iter().all(|name| !desk.path("out").join(name).exists()));
}

#[cfg(unix)]
#[test]
fn a_ledger_still_names_the_cluster_of_its_jobs() {
    let desk = collected("report", "job-813c01eda1773ea4.json");

    let listing = format!("101|1|RUNNING|x|{}", desk.path("out/slurm").canonicalize().unwrap().display());
    desk.program("squeue", &format!("case $* in *--clusters=far*) echo '{listing}';; esac"));
    desk.program("scancel", "echo $* >>cancelled");
    desk.ok("cancel s.yaml --out out");
    assert_eq!(desk.read("cancelled"), "--clusters=far 101\n");
}
