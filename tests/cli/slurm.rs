//! The Slurm executor, against the cluster that `tests/slurm.sh` starts. Its arrays hold at most 6 tasks.

use crate::harness::*;
use std::process::Command;

fn slurm(command: &str) -> String {
    assert!(
        std::env::var_os("INTERLAYER_TEST_CLUSTER").is_some(),
        "these tests change the cluster; run them by `just test-slurm`"
    );
    let words: Vec<&str> = command.split(' ').collect();
    Run::of(Command::new(words[0]).args(&words[1..])).expect(0, &[]).out
}

fn drain() {
    for _ in 0..600 {
        if slurm("squeue --noheader").is_empty() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(500));
    }
    panic!("the queue did not empty:\n{}", slurm("squeue"));
}

/// Holds jobs back or lets them run.
fn partition(state: &str) {
    slurm(&format!("scontrol update PartitionName=test State={state}"));
}

fn assert_same_tables(desk: &Desk, a: &str, b: &str) {
    for name in ["variants.csv", "results.csv", "results.parquet"] {
        assert!(
            std::fs::read(desk.path(a).join(name)).unwrap() == std::fs::read(desk.path(b).join(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_task_is_all_that_a_resubmission_runs() {
    let desk = Desk::new();
    desk.ok("study friction-sweep --out here --formats svg");
    let (study, submit) = ("friction-sweep --out there --formats svg", "--executor slurm --partition test --time 10");
    partition("DOWN");
    assert!(desk.ok(&format!("study {study} {submit}")).out.contains("15 variants in 3 job arrays"));
    assert!(desk.ok(&format!("study {study} {submit}")).out.contains("Submitted 0 variants"));
    let tasks = slurm("squeue --noheader --array --sort=i --format=%i");
    slurm(&format!("scancel {}", tasks.lines().nth(7).unwrap()));
    assert_eq!(desk.ok(&format!("status {study}")).out.matches("pending").count(), 14);
    partition("UP");
    drain();
    assert_eq!(desk.csv("there/variants.csv").iter().filter(|row| row["status"] == "ok").count(), 14);
    assert_eq!(desk.ok(&format!("status {study}")).out.matches("missing").count(), 1);

    assert!(desk.ok(&format!("study {study} {submit}")).out.contains("Submitted 1 variants"));
    drain();
    assert_same_tables(&desk, "here", "there");
}

#[test]
#[ignore = "needs Slurm"]
fn names_and_paths_with_quotes_and_dollars_run_unharmed() {
    const NAME: &str = "it's a \"$(touch harmed)\" $HOME `touch harmed` 100%j";
    slurm("sinfo");
    let desk = Desk::new();
    let file = format!("{NAME}.yaml");
    desk.write(&file, edit(SMALL, "name: small\n", "") + "vary: {model.interfaces.1.tresca: [5, 50]}");
    Run::of(desk.command("study --out here").arg(&file)).expect(0, &[]);
    Run::of(desk.command("study --executor slurm --wait").arg(&file)).expect(0, &["Submitted 2"]);
    let out = format!("reports/{NAME}");
    assert_same_tables(&desk, "here", &out);
    assert!(!desk.path("harmed").exists() && !desk.path(&out).join("slurm/harmed").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn cancel_empties_the_queue_and_a_plain_study_runs_as_one_task() {
    let desk = Desk::with(SMALL);
    partition("DOWN");
    desk.ok("study s.yaml --executor slurm");
    assert!(desk.ok("cancel s.yaml").out.contains("Cancelled 2 jobs"));
    partition("UP");
    drain();
    assert!(desk.ok("status s.yaml").out.contains("missing"));
    desk.run("study s.yaml --executor slurm --partition nowhere").expect(2, &["sbatch", "partition"]);
    desk.ok("study s.yaml --executor slurm --wait");
    assert_eq!(desk.csv("reports/small/rates.csv").len(), 3);
}
