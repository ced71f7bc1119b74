//! Saved solves, and studies that are interrupted.

use crate::harness::*;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::Stdio;

pub fn solved(run: &Run) -> usize {
    run.err.matches(" steps, ").count()
}

fn saved(desk: &Desk) -> Vec<PathBuf> {
    let files = std::fs::read_dir(desk.path("out/.store")).unwrap().map(|file| file.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|ending| ending == "solution")).collect()
}

#[test]
fn only_what_changed_is_solved() {
    let desk = Desk::with(SMALL);
    assert_eq!(solved(&desk.ok("study s.yaml --out out --finest 1/8")), 3);
    assert_eq!(solved(&desk.ok("study s.yaml --out out")), 1);
    let report = desk.read("out/report.html");
    assert_eq!(solved(&desk.ok("study s.yaml --out out --fresh")), 4);
    assert!(report == desk.read("out/report.html"));

    desk.write(
        "s.yaml",
        edit(SMALL, "[svg]", "[svg], sketch: notation") + "probes: [{name: a, layer: 1, at: [1, 0.7]}]",
    );
    assert_eq!(solved(&desk.ok("study s.yaml --out out")), 0);
    for flags in ["--multiplier p0", "--backend direct", "--method ldm"] {
        assert_eq!(solved(&desk.ok(&format!("study s.yaml --out out {flags}"))), 4);
    }
    for (old, new) in [("tresca: 20", "tresca: 21"), ("0.9,", "0.8,"), ("sweep:", "solver: {tolerance: 1e-8}\nsweep:")]
    {
        desk.write("s.yaml", edit(SMALL, old, new));
        assert_eq!(solved(&desk.ok("study s.yaml --out out")), 4);
    }
}

#[test]
fn a_killed_study_resumes() {
    let desk = Desk::with(edit(SMALL, "1/16}", "1/256}"));
    desk.ok("study s.yaml --out whole");
    let mut child =
        desk.command("study s.yaml --out out").stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    assert!(BufReader::new(child.stderr.take().unwrap()).lines().any(|line| line.unwrap().contains("H = 1/32")));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(solved(&desk.ok("study s.yaml --out out")) <= 3);
    assert!(desk.read("out/report.html") == desk.read("whole/report.html"));
}

#[test]
fn a_damaged_solve_is_solved_again() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out out");
    let (errors, files) = (desk.read("out/all_errors.csv"), saved(&desk));
    let [cut, mut flipped] = [0, 1].map(|n| std::fs::read(&files[n]).unwrap());
    let last = flipped.len() - 30;
    flipped[last] ^= 1;
    std::fs::write(&files[0], &cut[..cut.len() / 2]).unwrap();
    std::fs::write(&files[1], flipped).unwrap();
    std::fs::copy(&files[3], &files[2]).unwrap();
    assert_eq!(solved(&desk.run("study s.yaml --out out").expect(0, &["damaged", "another solve"])), 3);
    assert_eq!(desk.read("out/all_errors.csv"), errors);
    assert_eq!(solved(&desk.ok("study s.yaml --out out")), 0);
}

#[test]
fn an_unwritable_output_leaves_earlier_results_whole() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out out --finest 1/8");
    let report = desk.read("out/report.html");
    // A folder in a file's place stops even a user whom permissions do not.
    std::fs::remove_file(desk.path("out/errors.csv")).unwrap();
    std::fs::create_dir(desk.path("out/errors.csv")).unwrap();
    desk.run("study s.yaml --out out").expect(3, &["cannot write", "errors.csv"]);
    assert!(desk.read("out/report.html") == report);
    std::fs::remove_dir(desk.path("out/errors.csv")).unwrap();
    assert_eq!(solved(&desk.ok("study s.yaml --out out")), 0);
}

#[test]
fn an_unwritable_store_is_only_a_warning() {
    let desk = Desk::with(SMALL);
    desk.run("study s.yaml --out out --store s.yaml/store").expect(0, &["not saved"]);
}
