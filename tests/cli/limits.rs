//! Sizes past the stated limits are refused, and names stay text.

use crate::harness::*;

#[test]
fn sizes_past_a_limit_are_refused() {
    let aliases: String = (1..12).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9))).collect();
    let layer = "    - {thickness: 0.5, young: 1e4, poisson: 0.3}\n";
    let cases = [
        format!("{SMALL}#{}", " ".repeat(1 << 20)),
        format!("model: {}", "[".repeat(500_000)),
        format!("model: {}{}", "[".repeat(40), "]".repeat(40)),
        format!("a0: &a0 [x]\n{aliases}"),
        format!("a: &a {}\nb: [{}]", "x".repeat(500_000), "*a, ".repeat(1000)),
        edit(SMALL, layer, &layer.repeat(64)),
        edit(SMALL, "  loads:\n", &format!("  loads:\n{}", "    - {traction: [0, 1]}\n".repeat(1000))),
    ];
    for study in cases {
        Desk::with(study).run("validate s.yaml").expect(2, &["s.yaml", "limit"]);
    }
    let desk = Desk::new();
    desk.write("t.csv", "h,error\n".to_owned() + &"1,1\n".repeat(10_000));
    desk.run("rates t.csv").expect(2, &["limit"]);
}

#[test]
fn a_size_at_its_limit_is_valid_and_the_next_is_not() {
    let list = |count: usize, item: &dyn Fn(usize) -> String| (1..=count).map(item).collect::<Vec<_>>().join(", ");
    let stack = |count: usize| {
        let layers = list(count, &|_| "{thickness: 1, young: 1, poisson: 0.3}".to_owned());
        format!(
            "model: {{size: [1], layers: [{layers}], interfaces: [{}]}}\n",
            list(count - 1, &|_| "bonded".to_owned())
        )
    };
    let bound = |formula: String| edit(SMALL, "tresca: 20", &format!("tresca: '{formula}'"));
    let with_units = |formula: String| {
        format!(
            "model: {{size: [1 m], layers: [{{thickness: 1 m, young: 1 Pa, poisson: 0}}], loads: [{{pressure: '{formula} kPa'}}]}}"
        )
    };
    let nested = |depth: usize| format!("{}-x^2{}", "abs(".repeat(depth), ")".repeat(depth));
    let long = |length: usize| format!("x+{}1", "\u{2003}".repeat(length - 3));
    let cases: [(usize, &dyn Fn(usize) -> String); 14] = [
        (1 << 20, &|n| format!("{SMALL}#{}", " ".repeat(n - SMALL.len() - 1))),
        (64, &stack),
        (1000, &|n| edit(SMALL, "  loads:\n", &format!("  loads:\n{}", "    - {pressure: 1}\n".repeat(n - 1)))),
        (1000, &|n| edit(SMALL, "20}", &format!("20, patches: [{}]}}", list(n, &|_| "{tresca: 1}".to_owned())))),
        (200, &|n| format!("{SMALL}probes: [{}]", list(n, &|n| format!("{{name: {n}, layer: 1, at: [1, 1]}}")))),
        (64, &|n| format!("{}sweep: {{h: [{}]}}", stack(1), list(n, &|n| format!("1/{n}")))),
        (16, &|n| {
            format!("{}vary: {{combine: paired, {}}}", stack(n), list(n, &|n| format!("model.layers.{n}.young: [1]")))
        }),
        (10_000, &|n| format!("{}vary: {{model.size.1: {{from: 1, to: 2, count: {n}}}}}", stack(1))),
        (64, &|n| bound(nested(n))),
        (64, &|n| with_units(nested(n))),
        (2000, &|n| bound(long(n))),
        (2000, &|n| bound(format!("{}x", "+".repeat(n - 1)))),
        (2000, &|n| with_units(format!("{})", long(n - 2).replacen('x', "(x", 1)))),
        // The rest of this file has 12 values.
        (100_000, &|n| format!("{}report: {{formats: [{}]}}", stack(1), list(n - 12, &|_| "svg".to_owned()))),
    ];
    for (limit, study) in cases {
        Desk::with(study(limit)).ok("validate s.yaml");
        Desk::with(study(limit + 1)).run("validate s.yaml").expect(2, &["limit"]);
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use std::process::Command;

    /// Runs a shell script in which `$0` is the program.
    fn shell(desk: &Desk, launcher: &[&str], script: &str) -> Run {
        let mut command = Command::new("env");
        command.args(launcher).args(["sh", "-c", script, env!("CARGO_BIN_EXE_interlayer")]);
        Run::of(command.current_dir(desk.path("")))
    }

    #[test]
    fn variants_are_checked_one_at_a_time() {
        let vary = "vary: {model.interfaces.1.tresca: {from: 1, to: 40, count: 3000}}";
        let desk = Desk::with(format!("{SMALL}{vary}\n#{}", " ".repeat(900_000)));
        shell(&desk, &[], "ulimit -c 0; ulimit -v 1000000; $0 validate s.yaml --threads 2").expect(0, &[]);
    }

    #[test]
    fn a_closed_or_full_standard_error_changes_no_exit_status() {
        let desk = Desk::with(SMALL);
        std::fs::create_dir_all(desk.path("blocked/report.md")).unwrap();
        for (arguments, status) in
            [("study s.yaml", 0), ("study none", 2), ("--none", 2), ("study s.yaml --out blocked", 3)]
        {
            shell(&desk, &[], &format!("$0 {arguments} 2>/dev/full")).expect(status, &[]);
            let (_, closed) = std::io::pipe().unwrap();
            Run::of(desk.command(arguments).stderr(closed)).expect(status, &[]);
        }
        shell(&desk, &[], "$0 list >/dev/full 2>&1").expect(3, &[]);
    }

    /// The groups are plain files here, which only this command sees.
    #[test]
    #[ignore = "needs a mount namespace"]
    fn the_limit_of_our_own_control_group_is_read() {
        let script = "mount -t tmpfs none /sys/fs/cgroup
            own=$(grep -m 1 -E '^0::|:memory:' /proc/self/cgroup | cut -d : -f 3)
            group=/sys/fs/cgroup$own
            mkdir -p $group; cd $group
            echo 150000000 >memory.max; echo 50000000 >memory.current; echo anon 50000000 >memory.stat
            cd - >/dev/null; exec $0 solve 2d-four-layer --h 1/512";
        shell(&Desk::new(), &["unshare", "--map-root-user", "--mount"], script).expect(2, &["100 MB is available"]);
    }
}

const HOSTILE: &str = "=1+1 <script>x</script> | ![a](b) ``` \\input{c} &";

fn assert_only_text(desk: &Desk, folder: &str) {
    for file in std::fs::read_dir(desk.path(folder)).unwrap().map(|file| file.unwrap().path()) {
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        match file.extension().and_then(|ending| ending.to_str()) {
            Some("html" | "svg" | "xml") => assert!(!text.contains("<script"), "{file:?}"),
            Some("md") => {
                assert!(!text.contains("<script") && !text.contains("![a](b)") && !text.contains("> | "), "{file:?}")
            }
            Some("csv") => assert!(!text.replace("'=1+1", "").contains("=1+1"), "{file:?}"),
            _ => {}
        }
    }
}

#[test]
fn a_studys_names_stay_text() {
    let probes = format!("notes: '{HOSTILE}'\nprobes: [{{name: '{HOSTILE}', layer: 1, at: [1, 0.8]}}]");
    let desk = Desk::with(edit(SMALL, "small", &format!("'{HOSTILE}'")) + &probes);
    desk.ok("study s.yaml --out out --formats pdf");
    desk.ok("check s.yaml --out out --bless");
    desk.ok("check s.yaml --out out --junit out/check.xml");
    assert_only_text(&desk, "out");
    assert_eq!(desk.csv("out/probes.csv")[0]["name"], format!("'{HOSTILE}"));
}

#[test]
fn a_tables_headings_stay_text() {
    let desk = Desk::new();
    desk.write("t.csv", format!("h,{HOSTILE} error,{HOSTILE} value\n1,1,3\n0.5,0.3,2\n0.25,0.1,1.6\n"));
    desk.ok("rates t.csv --out out --formats pdf");
    assert_only_text(&desk, "out");
}

#[test]
fn a_name_cannot_steer_the_output() {
    let desk = Desk::new();
    for name in ["../escaped".to_owned(), "..".to_owned(), desk.path("escaped").display().to_string()] {
        desk.write("s.yaml", edit(SMALL, "small", &format!("'{name}'")));
        desk.ok("study s.yaml --finest 1/4");
    }
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
    assert!(
        std::fs::read_dir(desk.path("reports")).unwrap().all(|folder| folder
            .unwrap()
            .path()
            .join("report.md")
            .exists())
    );
}

/// With every row of K stored, Q1 would be given three times as much as P1.
#[test]
fn the_memory_estimate_knows_that_even_bricks_repeat_their_rows() {
    let megabytes = |element: &str| -> f64 {
        let study = format!(
            "model: {{size: [2, 1], layers: [{{thickness: 1, young: 1, poisson: 0.3}}], walls: roller}}\n\
             discretization: {{element: {element}}}\nsweep: {{h: [1/48]}}"
        );
        let listed = Desk::with(study).ok("validate s.yaml --backend multigrid").out;
        listed.trim_end().strip_suffix(" MB").and_then(|text| text.rsplit(' ').next()).unwrap().parse().unwrap()
    };
    assert!(megabytes("q1") < 1.3 * megabytes("p1"));
}
