//! What a one-node cluster cannot show, with shell scripts in the place of Slurm's commands.

use crate::harness::*;

/// `sbatch` numbers its jobs, keeps each script and its options, and prints `suffix` after the number.
fn cluster(suffix: &str) -> Desk {
    let desk = Desk::with(format!("{SMALL}vary: {{model.interfaces.1.tresca: [5, 10]}}"));
    desk.program("scontrol", "echo $* >>asked; echo MaxArraySize = 1001");
    desk.program("scancel", "echo $* >>cancelled");
    desk.program(
        "sbatch",
        &format!("n=$(($(ls | grep -c script) + 1)); cat >$n.script; echo $* >$n.options; echo \"$n{suffix}\""),
    );
    desk
}

const RUN_JOBS: &str = "cd out/slurm
for task in 0 1; do SLURM_ARRAY_TASK_ID=$task sh 1.script; done >&2
SLURM_JOB_ID=2 sh 2.script >&2";

#[test]
fn waiting_outlasts_a_silent_controller() {
    let desk = cluster("");
    let silence = "echo >>tries; [ $(wc -l <tries) -gt 3 ] || { echo 'Socket timed out' >&2; exit 1; }";
    desk.program("squeue", &format!("{silence}\n{RUN_JOBS}"));
    let run = desk.run("study s.yaml --out out --executor slurm --wait").expect(0, &["still waiting", "timed out"]);
    assert_eq!(run.out.matches(" ok ").count(), 2);
}

#[test]
fn waiting_leaves_the_collectors_report_alone() {
    let desk = cluster("");
    // As through a stale NFS cache, the waiting machine sees no results.
    desk.program("squeue", &format!("{RUN_JOBS}; rm ../.store/*.results"));
    assert_eq!(desk.ok("study s.yaml --out out --executor slurm --wait").out.matches(" ok ").count(), 2);
    assert!(desk.csv("out/variants.csv").iter().all(|row| row["status"] == "ok"));
}

#[test]
fn jobs_are_followed_to_the_cluster_that_took_them() {
    let desk = cluster(";far");
    Run::of(desk.command("study s.yaml --out out --executor slurm").env("SBATCH_CLUSTERS", "near,far")).expect(0, &[]);
    assert!(
        desk.read("asked").contains("--clusters=far") && desk.read("out/slurm/2.options").contains("--clusters=far")
    );
    let listing = format!("CLUSTER: far\n1|0|PENDING|x|{}", desk.path("out/slurm").canonicalize().unwrap().display());
    desk.program(
        "squeue",
        &format!("case $* in *--clusters=far*) echo '{listing}'; echo '2|N/A|RUNNING|x|/other';; esac"),
    );
    assert_eq!(desk.ok("status s.yaml --out out").out.matches("pending").count(), 1);
    desk.ok("cancel s.yaml --out out");
    assert_eq!(desk.read("cancelled"), "--clusters=far 1\n");
}

#[test]
fn arrays_are_withdrawn_if_their_collector_is_refused() {
    let desk = cluster("");
    desk.program("sbatch", "case $* in *--array*) echo 7;; *) echo 'Memory is not available' >&2; exit 1;; esac");
    desk.run("study s.yaml --out out --executor slurm").expect(2, &["Memory", "No variant was queued"]);
    assert_eq!(desk.read("cancelled"), "7\n");
}

#[test]
fn the_environment_is_read_as_sbatch_reads_it() {
    let desk = cluster("");
    desk.program("sbatch", "echo \"[$SBATCH_ERROR]\" >>seen; echo 7");
    let variables = [("SBATCH_CLUSTERS", "a"), ("SLURM_CLUSTERS", "b"), ("SBATCH_ERROR", "/dev/null")];
    Run::of(desk.command("study s.yaml --out out --executor slurm").envs(variables)).expect(0, &[]);
    assert_eq!(desk.read("asked"), "--clusters=b show config\n");
    assert_eq!(desk.read("out/slurm/seen"), "[]\n[]\n");
}

#[test]
fn a_submission_without_an_answer_may_have_been_taken() {
    for complaint in ["Zero Bytes were transmitted or received", "Socket timed out on send/recv operation"] {
        let desk = cluster("");
        desk.program("sbatch", &format!("echo 'Batch job submission failed: {complaint}' >&2; exit 1"));
        let run = desk.run("study s.yaml --out out --executor slurm").expect(3, &["may have taken the job"]);
        assert!(!run.err.contains("No variant was queued"), "{}", run.err);
    }
}
