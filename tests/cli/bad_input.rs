//! Bad input exits 2 with the file, the line, the value and a remedy.

use crate::harness::*;

#[test]
fn each_mistake_is_named_with_its_line() {
    let cases = [
        ("young: 2e3", "yung: 2e3", ["s.yaml:6:", "`yung`", "`young`"]),
        ("sweep:", "sweeps:", ["s.yaml:11:", "`sweeps`", "`sweep`"]),
        (", poisson: 0.35", "", ["s.yaml:6:", "poisson", "add it"]),
        ("    - {tresca: 20}", "    - {tresca: 20}\n    - {tresca: 1}", ["s.yaml:7:", "2 given", "give 1"]),
        ("[0, -450]", "[0, 0, -450]", ["s.yaml:10:", "3 components", "give 2"]),
        ("poisson: 0.35", "poisson: 0.5", ["s.yaml:6:", "0.5 is", "below 0.5"]),
        ("young: 1e4", "young: 0", ["s.yaml:5:", "young", "positive"]),
        ("thickness: 0.5", "thickness: -0.5", ["s.yaml:5:", "-0.5", "positive"]),
        ("from: 1/2", "from: 0", ["s.yaml:12:", "sweep.h.from", "positive"]),
        ("to: 1/16", "to: 1/12", ["s.yaml:12:", "never gives", "1/16"]),
        ("tresca: 20", "tresca: -1", ["s.yaml:8:", "-1", "0 or more"]),
        ("tresca: 20", "tresca: .nan", ["s.yaml:8:", "NaN", "finite"]),
        ("young: 1e4", "young: 1/0", ["s.yaml:5:", "1/0", "finite"]),
        ("[0.9, 1.1]", "[1.9, 2.1]", ["s.yaml:10:", "2.1", "≤ 2"]),
        ("[0.9, 1.1]", "[1.1, 0.9]", ["s.yaml:10:", "empty", "from < to"]),
        ("x: [0.9, 1.1]", "y: [0.9, 1.1]", ["s.yaml:10:", "along y", "remove"]),
        ("size: [2]", "size: [2]\n  size: [3]", ["s.yaml:4:", "`size`", "twice"]),
        ("size: [2]", "size: [2", ["s.yaml:4:", "line 3", "brackets"]),
        ("poisson: 0.35", "poisson: 0,35", ["s.yaml:6:", "`35`", "decimal comma"]),
        ("-450", "max(x, 1)", ["s.yaml:10:", "`max(x`", "quote"]),
        ("name: small", "format: 2", ["s.yaml:1:", "format 1", "newer"]),
        ("name: small", "expect: {rate: {3: [0, 1]}}", ["s.yaml:1:", "no such layer", "1 to 2"]),
    ];
    for (old, new, words) in cases {
        let desk = Desk::with(edit(SMALL, old, new));
        assert!(desk.run("study s.yaml").expect(2, &words).out.is_empty());
        assert!(!desk.path("reports").exists());
    }
}

#[test]
fn bad_flags_and_names_exit_2() {
    let desk = Desk::with(SMALL);
    desk.run("solve s.yaml --h -1").expect(2, &["--h", "positive"]);
    desk.run("solve s.yaml --h nan").expect(2, &["--h", "finite"]);
    desk.run("study s.yaml --finest 1").expect(2, &["fewer than two"]);
    desk.run("study s.yaml --finest 1/64").expect(2, &["past its end"]);
    desk.run("study s.yaml --threads 0").expect(2, &["--threads"]);
    desk.run("study nowhere").expect(2, &["nowhere", "2d-four-layer"]);
}

#[test]
fn a_mesh_too_large_is_refused_with_the_estimate() {
    let desk = Desk::with(edit(SMALL, "1/16", "2^-24"));
    for command in ["study s.yaml", "solve s.yaml --h 1e-7", "solve s.yaml --h 1e-40 --backend direct"] {
        let run = desk.run(command).expect(2, &["needs about", "GB", "coarser"]);
        assert!(!run.err.contains("steps"), "nothing is solved first");
    }
}

#[test]
fn an_output_that_cannot_be_written_exits_3() {
    Desk::with(SMALL).run("study s.yaml --out s.yaml/out").expect(3, &["cannot write", "--out"]);
}

#[test]
fn choices_that_do_not_apply_are_refused_by_name() {
    let free = edit(SMALL, "  loads:", "  walls: free\n  loads:");
    Desk::with(&free).run("validate s.yaml").expect(0, &["is multigrid", "a wall is not clamped"]);
    Desk::with(&free).run("validate s.yaml --method ldm").expect(2, &["layer 1", "mixed"]);
    let cases = [
        ("{tresca: 20}", "{tresca: 20, coulomb: 1}", "2 laws"),
        ("{tresca: 20}", "glued", "`glued`"),
        ("[0, -450]", "[0, z]", "`z` is not a coordinate"),
        ("x: [0.9, 1.1]", "circle: {radius: 1}", "axisymmetric"),
        ("thickness: 0.5", "thickness: x", "varies in space"),
        (
            "young: 1e4, poisson: 0.3",
            "orthotropic: {young: [1, 1, 1], poisson: [0.9, 0.9, 0.9], shear: [1, 1, 1]}",
            "positive energy",
        ),
    ];
    for (old, new, words) in cases {
        Desk::with(edit(SMALL, old, new)).run("validate s.yaml").expect(2, &[words]);
    }
}
