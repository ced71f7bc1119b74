//! A history as users see it: its keys, its outputs, and what is saved of it.

use crate::harness::*;

/// A wheel that rolls over a viscoelastic overlay.
pub const ROLLING: &str = "\
name: s
model:
  size: [2 m]
  layers:
    - {thickness: 100 mm, young: 500 MPa, prony: [{young: 3000 MPa, time: 20 ms}], poisson: 0.35, body_force: [0, -24 kN/m3]}
    - {thickness: 300 mm, young: 300 MPa, poisson: 0.35}
  interfaces: [{coulomb: 0.5}]
  loads:
    - {x: [500 mm, 700 mm], traction: [0.2 MPa, -0.7 MPa], velocity: [10 m/s], amplitude: [[0, 0], [10 ms, 1]]}
history: {end: 60 ms, steps: 6}
discretization: {element: p2}
sweep: {h: {from: 200 mm, to: 50 mm}}
probes:
  - {name: gauge, layer: 1, at: [900 mm], face: bottom}
  - {name: peak, layer: 1, face: top, smallest: displacement_vertical}
report: {formats: [svg]}
";

#[test]
fn the_tables_start_at_zero_and_end_with_the_last_state() {
    let desk = Desk::with(ROLLING);
    let run = desk.ok("study s.yaml --out o");
    assert!(
        run.out.contains("do not include the time step's share") && !run.err.contains("applied at once"),
        "{}",
        run.out
    );
    let header = |name: &str| desk.read(name).lines().next().unwrap().to_owned();
    assert_eq!(header("o/history.csv"), header("o/probes.csv").replacen("name,", "name,time,", 1));
    let history = desk.csv("o/history.csv");
    assert_eq!(
        history.iter().map(|row| number(row, "time")).take(7).collect::<Vec<_>>(),
        [0.0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06]
    );
    for (mut last, probe) in [6, 13].map(|n| history[n].clone()).into_iter().zip(desk.csv("o/probes.csv")) {
        last.remove("time");
        assert_eq!(last, probe);
    }
    // The weight alone acts at first, and the deepest point then follows the wheel.
    assert!(
        number(&history[0], "load_displacement_vertical") == 0.0 && number(&history[0], "displacement_vertical") < 0.0
    );
    assert!(history[8..].iter().all(|row| (number(row, "x") - 0.6 - 10.0 * number(row, "time")).abs() < 0.06));

    let contact = desk.csv("o/contact_history.csv");
    assert_eq!(contact.len(), 7);
    assert!(contact.windows(2).all(|pair| number(&pair[1], "dissipation") > number(&pair[0], "dissipation")));
    let slip = desk.csv("o/interfaces.csv").iter().map(|row| number(row, "slip_x").abs()).fold(0.0, f64::max);
    assert_near(number(&contact[6], "largest_slip"), slip, 1e-8);
    assert_near(number(&desk.csv("o/loading.csv")[3], "force_y"), -140e3, 1e-9);
    for figure in ["history-1", "history-2", "slip-interface-1", "history-interface-1", "force-displacement"] {
        assert!(desk.read("o/report.md").contains(&format!("({figure}.svg)")), "{figure}");
    }
}

#[test]
fn the_series_for_paraview_is_replaced_as_a_whole() {
    let desk = Desk::with(ROLLING);
    desk.ok("solve s.yaml --h 100mm --out o");
    let files: Vec<String> = desk
        .read("o/solution.pvd")
        .split("file=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap().to_owned())
        .collect();
    assert!(files.len() == 7 * 3 && files.iter().all(|file| desk.path("o").join(file).is_file()));
    assert!(desk.read("o/solution.pvd").contains("timestep=\"6e-2\""));
    desk.write("s.yaml", edit(ROLLING, "steps: 6", "steps: 3"));
    desk.ok("solve s.yaml --h 100mm --out o");
    assert_eq!(desk.names("o/frames").len(), 4 * 3);
    desk.ok("solve s.yaml --h 100mm --out o --vtu never");
    assert!(!desk.path("o/frames").exists() && !desk.path("o/solution.pvd").exists());
}

#[test]
fn a_saved_history_is_reused_unless_it_is_damaged() {
    let desk = Desk::with(ROLLING);
    let solve = || desk.ok("solve s.yaml --h 100mm --out o");
    solve();
    let outputs =
        || ["o/history.csv", "o/contact_history.csv", "o/frames/layer-1-000004.vtu"].map(|name| desk.read(name));
    let first = outputs();
    assert!(solve().err.contains("from the store") && outputs() == first);
    for ending in [".history", ".frames"] {
        let name = format!("o/.store/{}", desk.names("o/.store").iter().find(|name| name.ends_with(ending)).unwrap());
        let mut bytes = std::fs::read(desk.path(&name)).unwrap();
        assert!(bytes.starts_with(format!("interlayer {}, format 1\n", &ending[1..]).as_bytes()));
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        desk.write(&name, bytes);
        assert!(solve().err.contains("damaged") && outputs() == first, "{ending}");
    }
}

#[test]
fn a_killed_history_resumes_with_the_same_bits() {
    let desk = Desk::with(edit(ROLLING, "steps: 6", "steps: 300"));
    let command = |out: &str| format!("solve s.yaml --h 25mm --vtu never --out {out}");
    let mut child = desk.command(&command("killed")).stderr(std::process::Stdio::null()).spawn().unwrap();
    let is_saved = || {
        desk.path("killed/.store").exists() && desk.names("killed/.store").iter().any(|name| name.ends_with(".history"))
    };
    while !is_saved() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    desk.run(&command("killed")).expect(0, &["resuming after step"]);
    desk.ok(&command("whole"));
    let [killed, whole] = ["killed", "whole"].map(|out| desk.json(&format!("{out}/solution.json")));
    assert!(["layers", "interfaces", "check"].iter().all(|key| killed[key] == whole[key]));
    assert!(
        ["history", "contact_history"]
            .iter()
            .all(|name| desk.read(&format!("killed/{name}.csv")) == desk.read(&format!("whole/{name}.csv")))
    );
}

#[test]
fn memory_does_not_grow_with_the_steps() {
    let peak = |steps: usize| {
        let desk = Desk::with(
            edit(&edit(ROLLING, "steps: 6", &format!("steps: {steps}")), "{coulomb: 0.5}", "bonded")
                .split("probes:")
                .next()
                .unwrap(),
        );
        // Each thread takes a buffer for its first dense product, and which threads get one is left to chance.
        desk.ok("solve s.yaml --h 25mm --vtu never --formats svg --out o --threads 1");
        desk.json("o/solution.json")["solver"]["peak_bytes"].as_f64().unwrap()
    };
    let [few, many] = [40, 400].map(peak);
    assert!(many < 1.1 * few, "{many} against {few}");
}

#[test]
fn coulombs_law_without_a_history_says_that_the_load_came_at_once() {
    for (law, says_so) in [("coulomb: 0.4", true), ("coulomb: 0", false), ("tresca: 20", false)] {
        let desk = Desk::with(edit(SMALL, "tresca: 20", law));
        desk.ok("solve s.yaml --h 1/4 --out o");
        assert_eq!(
            desk.read("o/report.md").matches("the load is applied at once").count(),
            usize::from(says_so),
            "{law}"
        );
    }
}

#[test]
fn validate_names_what_is_wrong_with_a_history() {
    let table = "[[0, 0], [10 ms, 1]]";
    let history = "history: {end: 60 ms, steps: 6}\n";
    let cases: &[(&str, &str, &[&str])] = &[
        (table, "[[0, 0], [20 ms, 1], [10 ms, 0]]", &["amplitude.3", "0.01 does not come after the 0.02"]),
        (table, "[[0, 0], [0, 1]]", &["amplitude.2", "each time once"]),
        (table, "[]", &["amplitude", "empty"]),
        (table, "[0, 1]", &["amplitude", "point 1 is no pair"]),
        (table, "[[0, 0], [10, 1]]", &["amplitude.2.1", "no unit"]),
        (table, "[[0, 0], [10 ms, 1 MPa]]", &["amplitude.2.2", "takes none"]),
        (table, "sqrt(0.035 - t)", &["loads.1.amplitude", "not finite at t = 0.04"]),
        (table, "x * t", &["amplitude", "only in time"]),
        ("[10 m/s]", "[30 m/s]", &["loads.1.velocity", "leaves the surface", "at t = 4.3333e-2"]),
        ("[10 m/s]", "[-10 m/s]", &["loads.1.velocity", "at t = 5.0000e-2"]),
        ("[10 m/s]", "[10 m/s, 0]", &["velocity", "give 1"]),
        ("[10 m/s]", "[10 m]", &["velocity", "km/h"]),
        ("x: [500 mm, 700 mm], ", "", &["velocity", "no ends along x"]),
        ("young: 3000 MPa", "young: -3000 MPa", &["prony.1.young", "positive"]),
        ("time: 20 ms", "time: 0", &["prony.1.time", "positive"]),
        ("steps: 6", "steps: 100001", &["history.steps", "limit of 100,000"]),
        ("steps: 6", "steps: 2.5", &["history.steps", "whole number"]),
        (", steps: 6", "", &["history", "`steps`"]),
        ("end: 60 ms", "end: -1 s", &["history.end", "positive"]),
        (history, "", &["prony", "no history"]),
        ("poisson: 0.35}", "poisson: 0.35, temperature: 5}", &["layers.2", "`expansion`"]),
        ("young: 300 MPa", "young: 300 * t MPa", &["young", "varies in time"]),
        ("to: 50 mm}", "to: 50 mm}, steps: [4, 8]", &["sweep.steps", "one mesh"]),
        ("{from: 200 mm, to: 50 mm}", "[50 mm], steps: {from: 4, to: 20}", &["sweep.steps.to", "end at 32"]),
        ("report:", "solver: {method: ldm}\nreport:", &["method", "without a history"]),
        (
            "report:",
            "expect: {history: {gauge: {strain_vertical: [[1, 0, 1]]}}}\nreport:",
            &["expect.history", "outside the history"],
        ),
    ];
    for (old, new, words) in cases {
        Desk::with(edit(ROLLING, old, new)).run("validate s.yaml").expect(2, words).expect(2, &["s.yaml:"]);
    }
    for (old, new) in [("tresca: 20", "tresca: 20 * t"), ("-450]", "-450 * t]"), ("tresca: 20", "tresca: 20, gap: t")] {
        Desk::with(edit(SMALL, old, new)).run("validate s.yaml").expect(2, &["no history"]);
    }
}

#[test]
fn steps_that_miss_a_pulse_or_skip_the_track_are_warned_of() {
    assert!(!Desk::with(ROLLING).ok("validate s.yaml").err.contains("take more"));
    let pulses = ["[[12 ms, 0], [15 ms, 1], [18 ms, 0]]", "sin(100 * pi * t)^2"];
    for pulse in pulses {
        Desk::with(edit(ROLLING, "[[0, 0], [10 ms, 1]]", pulse))
            .run("validate s.yaml")
            .expect(0, &["follow only 0%", "loads.1.amplitude"]);
    }
    Desk::with(edit(ROLLING, "steps: 6", "steps: 2")).run("validate s.yaml").expect(0, &["more than its own length"]);
}

#[test]
fn a_load_that_becomes_too_much_is_an_error_with_its_time() {
    let study = edit(&edit(SMALL, "tresca: 20", "coulomb: 0.3"), "[0, -450]", "[200 * t, -450]");
    let desk = Desk::with(edit(&study, "sweep:", "  walls: free\nhistory: {end: 1, steps: 4}\nsweep:"));
    desk.run("solve s.yaml --h 1/8").expect(3, &["no equilibrium", "at t = 0.75"]);
}

#[test]
fn an_adapted_mesh_is_fine_wherever_the_wheel_has_been() {
    let study = edit(
        &edit(ROLLING, "{h: {from: 200 mm, to: 50 mm}}", "{adaptive: {from: 200 mm, dofs: 3000}}"),
        "[10 ms, 1]]",
        "[10 ms, 1], [50 ms, 1], [60 ms, 0]]",
    );
    let desk = Desk::with(edit(&study, "{coulomb: 0.5}", "{tresca: 50 kPa}"));
    desk.ok("study s.yaml --out o");
    let points = desk.csv("o/interfaces.csv");
    let count = |from: f64| points.iter().filter(|row| (from..from + 0.2).contains(&number(row, "x"))).count();
    assert!(count(0.6) > count(1.6) && count(0.9) > count(1.6), "{:?}", [0.6, 0.9, 1.6].map(count));
}

#[test]
#[ignore = "full size"]
fn the_shorter_shipped_histories_meet_their_values() {
    for study in ["model-a-pulse", "creep-steps", "curling-slab"] {
        assert!(Desk::new().ok(&format!("check {study} --vtu never")).out.contains("met"), "{study}");
    }
}

#[test]
#[ignore = "full size"]
fn the_shipped_histories_of_friction_meet_their_values() {
    for study in ["spence", "cattaneo-mindlin", "rolling-wheel", "curling-slab-lift-off"] {
        assert!(Desk::new().ok(&format!("check {study} --vtu never")).out.contains("met"), "{study}");
    }
}

#[test]
#[ignore = "full size"]
fn the_shipped_viscoelastic_pavements_meet_their_values() {
    for study in ["model-a-held", "model-a-moving", "ellva"] {
        assert!(Desk::new().ok(&format!("check {study} --vtu never")).out.contains("met"), "{study}");
    }
}

/// The values are those of a separate program, with Q2 elements of 20 mm.
#[test]
fn a_wheel_that_is_rolled_slips_the_overlay_far_more_than_one_that_is_set_down() {
    let rolled = include_str!("../../studies/rolling-wheel.yaml").split("probes:").next().unwrap();
    let set_down = edit(&edit(rolled, "[600 mm, 800 mm]", "[1400 mm, 1600 mm]"), ", velocity: [10 m/s]", "");
    for (study, expected) in [(rolled, [274e-6, 249e-6]), (&edit(&set_down, "steps: 40", "steps: 1"), [83e-6, 1.6e-6])]
    {
        let desk = Desk::with(study);
        desk.ok("solve s.yaml --h 20mm --vtu never --formats svg --out o");
        let points = desk.csv("o/interfaces.csv");
        let slips = || {
            points
                .iter()
                .filter(|row| row["interface"] == "1")
                .map(|row| (number(row, "x"), number(row, "slip_x").abs()))
        };
        let found = [slips().map(|slip| slip.1).fold(0.0, f64::max), slips().find(|slip| slip.0 == 1.5).unwrap().1];
        assert!((0..2).all(|n| (found[n] - expected[n]).abs() < 0.03 * expected[0]), "{found:?}");
    }
}
