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
    slurm(&format!("scontrol update PartitionName=hidden State={state}"));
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
    let desk = Desk::new().for_nobody();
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
    let desk = Desk::new().for_nobody();
    let file = format!("{NAME}.yaml");
    desk.write(&file, edit(SMALL, "name: small\n", "") + "vary: {model.interfaces.1.tresca: [5, 50]}");
    Run::of(desk.command("study --out here").arg(&file)).expect(0, &[]);
    Run::of(desk.command("study --executor slurm --wait").arg(&file)).expect(0, &["Submitted 2"]);
    let out = format!("reports/{}", NAME.replace('"', "_"));
    assert_same_tables(&desk, "here", &out);
    assert!(!desk.path("harmed").exists() && !desk.path(&out).join("slurm/harmed").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn cancel_empties_the_queue_and_a_plain_study_runs_as_one_task() {
    let desk = Desk::with(SMALL).for_nobody();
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

fn sweep(variants: usize) -> Desk {
    let vary = format!("vary: {{model.interfaces.1.tresca: {{from: 5, to: 50, count: {variants}}}}}");
    Desk::with(format!("{SMALL}{vary}")).for_nobody()
}

fn queued() -> usize {
    slurm("squeue --noheader --array").lines().count()
}

#[test]
#[ignore = "needs Slurm"]
fn flags_win_over_the_environment() {
    let desk = sweep(2);
    let environment = [
        ("SBATCH_ACCOUNT", "other"),
        ("SBATCH_PARTITION", "hidden"),
        ("SBATCH_TIMELIMIT", "99"),
        ("SBATCH_ARRAY_INX", "0-4"),
        ("SBATCH_MEM_PER_CPU", "1"),
        ("SBATCH_WAIT", "1"),
    ];
    partition("DOWN");
    for (flags, expected) in
        [("--account lab --partition test --time 7", "lab,test,7:00"), ("", "other,hidden,1:39:00")]
    {
        Run::of(desk.command(&format!("study s.yaml --executor slurm {flags}")).envs(environment)).expect(0, &[]);
        assert_eq!(slurm("squeue --noheader --array --format=%a,%P,%l"), format!("{expected}\n").repeat(3));
        assert!(!slurm("squeue --noheader --format=%m").lines().any(|memory| memory == "1M"));
        desk.ok("cancel s.yaml");
    }
    partition("UP");
    drain();
}

#[test]
#[ignore = "needs Slurm"]
fn no_partition_or_variable_hides_a_job() {
    let cases: [&[(&str, &str)]; 4] = [
        &[("SBATCH_PARTITION", "hidden")],
        &[("SQUEUE_STATES", "failed"), ("SQUEUE_PARTITION", "hidden"), ("SCANCEL_STATE", "running")],
        &[("SBATCH_JOB_NAME", "other"), ("SQUEUE_ACCOUNT", "lab"), ("SCANCEL_NAME", "other")],
        &[("SBATCH_CLUSTERS", "interlayer")],
    ];
    for environment in cases {
        let desk = sweep(2);
        let run = |arguments: &str| Run::of(desk.command(arguments).envs(environment.to_vec())).expect(0, &[]).out;
        partition("DOWN");
        assert!(run("study s.yaml --executor slurm").contains("Submitted 2"));
        assert!(run("study s.yaml --executor slurm").contains("Submitted 0"), "{environment:?}");
        assert_eq!(queued(), 3);
        assert_eq!(run("status s.yaml").matches("pending").count(), 2);
        assert!(run("cancel s.yaml").contains("Cancelled 3 jobs"));
        assert_eq!(queued(), 0);
        partition("UP");
        assert_eq!(run("study s.yaml --executor slurm --wait").matches(" ok ").count(), 2);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn variants_are_packed_to_fit_the_limit_on_jobs() {
    let limit = |jobs: i32| {
        slurm(&format!("sacctmgr --immediate modify user nobody set MaxSubmitJobs={jobs}"));
        // The controller hears of it a moment later.
        std::thread::sleep(std::time::Duration::from_secs(1));
    };
    let desk = sweep(9);
    desk.ok("study s.yaml --out here");
    // With 9 there is room for the variants but not for their collector.
    for (jobs, words, taken) in [(9, "in 4 tasks, up to 3", 5), (3, "in 2 tasks, up to 5", 3), (1, "one job only", 1)] {
        limit(jobs);
        partition("DOWN");
        let study = format!("s.yaml --out limit-{jobs}");
        let said = desk.ok(&format!("study {study} --executor slurm")).out;
        assert!(said.contains("Submitted 9 variants") && said.contains(words), "{said}");
        assert_eq!(queued(), taken);
        assert_eq!(desk.ok(&format!("status {study}")).out.matches("pending").count(), 9);
        if jobs < 9 {
            desk.run("study s.yaml --out no-room --executor slurm").expect(2, &["No variant was queued"]);
            assert_eq!(queued(), taken);
        }
        partition("UP");
        drain();
        assert_same_tables(&desk, "here", &format!("limit-{jobs}"));
    }
    limit(-1);
}
