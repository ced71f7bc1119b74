//! Parameter sweeps on one machine.

use crate::harness::*;

const VARY: &str = "vary:\n  model.interfaces.*.tresca: {from: 1, to: 100, count: 3, spacing: log}\n  discretization.multiplier: [p1, p0]\n";

#[test]
fn each_variant_of_a_product_is_the_study_with_its_values() {
    let desk = Desk::with(format!("{SMALL}{VARY}"));
    desk.ok("study s.yaml --out out");
    let rows = desk.csv("out/variants.csv");
    let settings: Vec<String> = rows
        .iter()
        .map(|row| format!("{} {}", row["model.interfaces.*.tresca"], row["discretization.multiplier"]))
        .collect();
    assert_eq!(settings, ["1 p1", "1 p0", "10 p1", "10 p0", "100 p1", "100 p0"]);

    desk.write("one.yaml", edit(SMALL, "tresca: 20", "tresca: 10"));
    desk.ok("study one.yaml --multiplier p0 --out one");
    assert_eq!(desk.read("one/errors.csv"), desk.read("out/variants/4/errors.csv"));
    assert_eq!(rows[3]["rate"], desk.csv("one/rates.csv")[2]["rate"]);
    assert!(
        desk.csv("out/results.csv")
            .iter()
            .any(|row| row["variant"] == "4" && row["relative"] == desk.csv("one/errors.csv")[0]["relative_error"])
    );

    desk.ok("study s.yaml --out serial --jobs 1 --threads 1");
    for name in ["results.csv", "results.parquet", "report.html"] {
        assert!(
            std::fs::read(desk.path("out").join(name)).unwrap()
                == std::fs::read(desk.path("serial").join(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn paired_values_go_together_and_only_new_variants_run() {
    let paired = |young: &str, poisson: &str| {
        format!(
            "{SMALL}vary: {{combine: paired, model.layers.1.young: [{young}], model.layers.1.poisson: [{poisson}]}}"
        )
    };
    let desk = Desk::with(paired("1e3, 2e3", "0.1, 0.2"));
    assert_eq!(desk.ok("study s.yaml").err.matches("is done").count(), 2);
    desk.write("s.yaml", paired("1e3, 2e3, 3e3", "0.1, 0.2, 0.3"));
    assert!(desk.ok("status s.yaml").out.contains("2 of 3 variants are done"));
    assert_eq!(desk.ok("study s.yaml").err.matches("is done").count(), 1);
    desk.write("s.yaml", paired("1e3, 2e3", "0.1"));
    desk.run("study s.yaml").expect(2, &["s.yaml:14:", "paired"]);
}

#[test]
fn a_failed_variant_is_reported_and_the_others_are_kept() {
    let desk = Desk::with(format!("{SMALL}vary:\n  model.layers.1.poisson: [0.3, 0.49999999999999, 0.5, 0.2]"));
    let run = desk.run("study s.yaml --out out").expect(3, &[]);
    assert!(run.out.contains("did not converge") && run.out.contains("s.yaml:15:"));
    assert_eq!(
        desk.csv("out/variants.csv").iter().map(|row| &row["status"][..]).collect::<Vec<_>>(),
        ["ok", "failed", "failed", "ok"]
    );
    desk.run("validate s.yaml").expect(2, &["s.yaml:15:", "below 0.5"]);
}

#[test]
fn a_variant_past_the_memory_budget_fails_alone() {
    let desk = Desk::with(format!("{SMALL}vary: {{model.size.1: [2, 2000]}}"));
    assert!(desk.run("study s.yaml --out out --memory 100M").expect(2, &[]).out.contains("budget is 100 MB"));
    assert_eq!(desk.csv("out/variants.csv")[0]["status"], "ok");
}

#[test]
fn check_covers_every_variant() {
    let desk = Desk::with(format!("{SMALL}{VARY}"));
    desk.ok("check s.yaml --bless");
    desk.write("s.yaml", format!("{SMALL}{}", edit(VARY, "[p1, p0]", "[p1, p1-rim]")));
    let out = desk.run("check s.yaml").expect(1, &[]).out;
    assert!(out.contains("variant 2: ") && !out.contains("variant 1: "));
}

#[test]
fn a_bad_place_or_too_many_variants_is_refused() {
    let many = "{from: 1, to: 2, count: 200}";
    let cases = [
        ("model.layers.3.young: [1]".to_owned(), "1 to 2"),
        ("model.layers.1.yung: [1]".to_owned(), "`yung`"),
        ("sweep.h: [1]".to_owned(), "no place"),
        ("model.size.1: []".to_owned(), "no values"),
        (format!("model.layers.1.young: {many}, model.layers.2.young: {many}"), "limit"),
    ];
    for (keys, words) in cases {
        Desk::with(format!("{SMALL}vary: {{{keys}}}")).run("study s.yaml").expect(2, &["s.yaml:14:", words]);
    }
}

#[test]
fn a_dry_run_prints_the_scripts_and_writes_nothing() {
    let desk = Desk::with(format!("{SMALL}{VARY}"));
    let mut command = desk
        .command("study s.yaml --executor slurm --dry-run --partition long --account lab --time 1:00:00 --threads 2");
    let out = Run::of(command.env("PATH", "")).expect(0, &[]).out;
    for line in [
        "--array=0-5",
        "--partition=long",
        "--account=lab",
        "--time=1:00:00",
        "--cpus-per-task=2",
        "--mem=",
        "--dependency=afterany:",
    ] {
        assert!(out.contains(&format!("#SBATCH {line}")), "{line} in {out}");
    }
    Run::of(desk.command("study s.yaml --executor slurm --dry-run --partition").arg("a\ntouch x"))
        .expect(2, &["--partition"]);
    Run::of(desk.command("study s.yaml --executor slurm").env("PATH", ""))
        .expect(2, &["cannot run", "--executor local"]);
    assert!(!desk.path("reports").exists());
}

#[test]
fn the_memory_that_slurm_grants_is_respected() {
    Run::of(Desk::new().command("solve 2d-four-layer --h 1/512").env("SLURM_MEM_PER_NODE", "100"))
        .expect(2, &["100 MB is available"]);
}
