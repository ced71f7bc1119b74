//! A report folder holds one run's files, and whatever the user put there.

use crate::harness::*;

const PROBE: &str = "probes: [{name: a, layer: 1, at: [1], face: bottom}]\n";

fn varied(values: &str) -> String {
    format!("{SMALL}vary: {{model.interfaces.1.tresca: [{values}]}}\n")
}

#[test]
fn what_the_last_run_wrote_and_this_one_did_not_is_removed() {
    let desk = Desk::with(format!("{SMALL}{PROBE}"));
    desk.write("plain.yaml", SMALL);
    desk.write("varied.yaml", varied("5, 10"));
    desk.ok("study plain.yaml --out clean");
    for earlier in ["study s.yaml --formats png,pdf", "solve s.yaml --h 1/4", "study varied.yaml"] {
        desk.ok(&format!("{earlier} --out out"));
        assert_ne!(desk.names("out"), desk.names("clean"));
        assert!(!desk.ok("study plain.yaml --out out").err.contains("warning"));
        assert_eq!(desk.names("out"), desk.names("clean"), "after {earlier}");
    }
}

#[test]
fn a_users_files_are_never_lost() {
    let desk = Desk::with(format!("{SMALL}{PROBE}"));
    std::fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/report.md", "my report");
    desk.run("study s.yaml --out out").expect(0, &["report.kept-1.md"]);
    for name in ["mine.csv", "layer-1.vtu", "probes.csv", "errors.csv", "errors.png"] {
        desk.write(&format!("out/{name}"), name);
    }
    desk.write("s.yaml", SMALL);
    let run = desk.run("study s.yaml --out out --formats png").expect(0, &["probes.csv", "errors.kept-1.csv"]);
    assert!(!run.err.contains("mine.csv"));
    assert!(!desk.ok("study s.yaml --out out").err.contains("warning"));
    for name in ["mine.csv", "layer-1.vtu", "probes.csv", "errors.kept-1.csv", "errors.kept-1.png"] {
        assert_eq!(desk.read(&format!("out/{name}")), name.replace("kept-1.", ""));
    }
    assert_eq!(desk.read("out/report.kept-1.md"), "my report");
}

#[test]
fn outputs_that_were_checked_out_without_their_list_are_replaced() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out first --finest 1/8");
    std::fs::create_dir(desk.path("out")).unwrap();
    for name in ["errors.csv", "errors.svg"] {
        std::fs::copy(desk.path("first").join(name), desk.path("out").join(name)).unwrap();
    }
    assert!(!desk.ok("study s.yaml --out out").err.contains("warning"));
    desk.ok("study s.yaml --out fresh");
    assert_eq!(desk.names("out"), desk.names("fresh"));
}

#[test]
fn leftovers_in_a_folder_without_a_list_are_named() {
    let desk = Desk::with(varied("5, 10"));
    desk.ok("study s.yaml --out out");
    for folder in ["out", "out/variants/1", "out/variants/2"] {
        std::fs::remove_file(desk.path(folder).join(".written.json")).unwrap();
    }
    desk.write("s.yaml", SMALL);
    let run = desk.run("study s.yaml --out out").expect(0, &["variants.csv", "variants/2"]);
    assert!(!run.err.contains("errors.svg") && desk.path("out/variants/2/report.html").exists());
}

#[test]
fn the_table_that_is_analysed_stays() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out out");
    desk.ok("rates out/errors.csv --out out --formats svg");
    assert!(desk.path("out/errors.csv").exists() && !desk.path("out/solves.csv").exists());
}

#[test]
fn only_the_variants_of_this_sweep_keep_a_report() {
    let desk = Desk::with(varied("5, 10, 20, 40"));
    desk.ok("study s.yaml --out out");
    desk.write("out/variants/4/notes.txt", "mine");
    desk.write("s.yaml", varied("7, -1"));
    desk.run("study s.yaml --out out").expect(2, &[]);
    assert_eq!(desk.names("out/variants"), ["1", "4"]);
    assert_eq!(desk.names("out/variants/4"), ["notes.txt"]);
}

#[test]
fn a_variants_report_follows_its_mesh() {
    let desk = Desk::with(format!("{}vary: {{model.interfaces.1.tresca: [5, 10]}}", crate::gmsh::MESHED));
    let mesh = include_str!("../meshes/kuhn.msh");
    let [first, other, again] =
        [mesh, &edit(mesh, "\n0.7499999999980922 0.75 0\n", "\n0.8 0.8 0\n"), mesh].map(|mesh| {
            desk.write("m.msh", mesh);
            desk.ok("study s.yaml --out out --formats svg");
            desk.read("out/variants/1/errors.csv")
        });
    assert!(first == again && first != other);
}

#[test]
fn a_variant_is_made_again_if_its_results_or_any_of_its_files_changed() {
    let desk = Desk::with(varied("5, 10"));
    let rerun = |words: &[&str]| desk.run("study s.yaml --out out").expect(0, words).err.matches("is done").count();
    assert_eq!([rerun(&[]), rerun(&[])], [2, 0]);
    let results = desk.read("out/results.csv");
    for name in desk.names("out/.store").iter().filter(|name| name.ends_with(".results")) {
        let path = format!("out/.store/{name}");
        desk.write(&path, edit(&desk.read(&path), "\"relative\":0.", "\"relative\":7."));
    }
    assert_eq!(desk.ok("status s.yaml --out out").out.matches("damaged").count(), 2);
    assert_eq!(rerun(&["damaged"]), 2);
    assert_eq!(desk.read("out/results.csv"), results);

    for name in ["report.html", "errors.svg", "rates.csv"].map(|name| format!("out/variants/2/{name}")) {
        let whole = desk.read(&name);
        std::fs::remove_file(desk.path(&name)).unwrap();
        assert_eq!(rerun(&[]), 1);
        desk.write(&name, &whole[..whole.len() / 2]);
        assert_eq!(rerun(&[]), 1);
        assert!(desk.read(&name) == whole);
    }
}

#[test]
fn status_knows_a_plain_study_that_ran_here() {
    let desk = Desk::with(SMALL);
    let status = || desk.ok("status s.yaml").out;
    assert!(status().contains("missing"));
    desk.ok("study s.yaml");
    assert!(status().contains("1 of 1 variants are done"));
    desk.write("s.yaml", edit(SMALL, "0.3}", "0.49999999999999}"));
    assert!(status().contains("missing"));
    desk.run("study s.yaml").expect(3, &[]);
    assert!(status().contains("failed"));
}

#[cfg(unix)]
#[test]
fn a_folder_is_named_for_windows_too_unless_it_exists() {
    let desk = Desk::with(edit(SMALL, "small", "'why?'"));
    desk.ok("study s.yaml");
    assert_eq!(desk.names("reports"), ["why_"]);
    std::fs::rename(desk.path("reports/why_"), desk.path("reports/why?")).unwrap();
    assert_eq!(desk.ok("study s.yaml").err.matches("from the store").count(), 4);
}

/// As on NFS or past a quota: every write seems to succeed.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_file_that_fails_to_sync_or_close_replaces_nothing() {
    let desk = Desk::with(SMALL);
    let mut rustc = std::process::Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=cdylib", "tests/faults/quota.rs", "-o"]).arg(desk.path("quota.so"));
    Run::of(&mut rustc).expect(0, &[]);
    desk.ok("study s.yaml --out out --finest 1/8");
    let contents = || {
        let read = |folder: &'static str| desk.names(folder).into_iter().map(move |name| format!("{folder}/{name}"));
        read("out")
            .chain(read("out/.store"))
            .map(|name| (std::fs::read(desk.path(&name)).ok(), name))
            .collect::<Vec<_>>()
    };
    let before = contents();
    for call in ["fsync", "close"] {
        let mut command = desk.command("study s.yaml --out out --fresh");
        Run::of(command.env("LD_PRELOAD", desk.path("quota.so")).env("FAILING_CALL", call))
            .expect(3, &["not saved", "cannot write", "quota"]);
        assert!(contents() == before, "{call}");
    }
    desk.write("s.yaml", varied("5, 10"));
    desk.ok("study s.yaml --out out");
    let pages =
        || ["out", "out/variants/1", "out/variants/2"].map(|folder| desk.read(&format!("{folder}/report.html")));
    let before = pages();
    let mut command = desk.command("study s.yaml --out out --multiplier p0");
    Run::of(command.env("LD_PRELOAD", desk.path("quota.so")).env("FAILING_CALL", "fsync"))
        .expect(3, &["are as they were"]);
    assert!(pages() == before);
}

#[test]
fn a_changed_output_that_one_run_spared_outlives_the_next() {
    let probed = |study: &str| format!("{study}{PROBE}");
    let cases = [
        (probed(SMALL), SMALL.to_owned(), "out"),
        (probed(&varied("5, 10")), varied("5, 10"), "out/variants/2"),
        (probed(&varied("5, 10, 20")), varied("5, 10"), "out/variants/3"),
    ];
    for (with, without, folder) in cases {
        let desk = Desk::with(with);
        desk.write("without.yaml", without);
        desk.ok("study s.yaml --out out");
        let mine = desk.read(&format!("{folder}/probes.csv")) + "mine\n";
        desk.write(&format!("{folder}/probes.csv"), &mine);
        desk.run("study without.yaml --out out").expect(0, &["in case they are yours"]);
        desk.ok("study without.yaml --out out");
        desk.run("study s.yaml --out out").expect(0, &["probes.kept-1.csv"]);
        assert_eq!(desk.read(&format!("{folder}/probes.kept-1.csv")), mine);
    }
}

#[test]
fn a_damaged_list_loses_no_changed_output() {
    let desk = Desk::with(SMALL);
    desk.ok("study s.yaml --out out");
    let mine = desk.read("out/errors.csv") + "mine\n";
    desk.write("out/errors.csv", &mine);
    desk.write("out/.written.json", "{");
    desk.ok("study s.yaml --out out");
    assert_eq!(desk.read("out/errors.kept-1.csv"), mine);
}

#[test]
fn a_sweep_that_cannot_write_a_variant_keeps_its_report_and_the_comparison() {
    let desk = Desk::with(varied("5, 10"));
    desk.ok("study s.yaml --out out");
    let read = || ["out/variants.csv", "out/report.html", "out/variants/2/report.html"].map(|name| desk.read(name));
    let before = read();
    std::fs::create_dir(desk.path("out/variants/2/probes.csv")).unwrap();
    desk.write("s.yaml", varied("6, 11") + PROBE);
    desk.run("study s.yaml --out out").expect(3, &["cannot write", "are as they were"]);
    assert!(read() == before);
}
