//! Nitsche's method, the penalty method and the multipliers, against other programs and closed forms.

use crate::harness::{Desk, SMALL, assert_near, edit, number};

/// The model of `exact-tresca`.
pub const EXACT: &str = "\
name: s
model:
  size: [1]
  layers: [{thickness: 1, young: 5, poisson: 0.25}]
  walls: {top: clamped, sides: clamped}
  foundation: {tresca: 4 * x^2 / 9}
  exact: [2 * x * exp(x*y) / 9, -y * exp(x*y) / 9]
  manufactured: true
sweep: {h: {from: 1/4, to: 1/16}}
report: {formats: [svg]}
";

/// The unit square in `n` × `n` squares, whose diagonals alternate as those of GetFEM's regular meshes do.
fn alternating_mesh(n: usize) -> String {
    let node = |i: usize, j: usize| j * (n + 1) + i + 1;
    let mut elements: Vec<String> = Vec::new();
    for i in 0..n {
        elements.push(format!("1 2 2 2 {} {}", node(i, 0), node(i + 1, 0)));
        let held = [[node(i, n), node(i + 1, n)], [node(0, i), node(0, i + 1)], [node(n, i), node(n, i + 1)]];
        elements.extend(held.map(|[a, b]| format!("1 2 3 3 {a} {b}")));
        for j in 0..n {
            let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
            let halves = if (i + j) % 2 == 0 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
            elements.extend(halves.map(|[a, b, c]| format!("2 2 1 1 {a} {b} {c}")));
        }
    }
    let numbered = |lines: Vec<String>| {
        (1..).zip(&lines).fold(format!("{}\n", lines.len()), |text, (k, line)| format!("{text}{k} {line}\n"))
    };
    let at = |i: usize| i as f64 / n as f64;
    let nodes = (0..=n).flat_map(|j| (0..=n).map(move |i| format!("{} {} 0", at(i), at(j)))).collect();
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 \"body\"\n1 2 \"base\"\n1 3 \"held\"\n$EndPhysicalNames\n\
         $Nodes\n{}$EndNodes\n$Elements\n{}$EndElements\n",
        numbered(nodes),
        numbered(elements)
    )
}

/// The absolute H¹ error at H = 1/16 on the cells that GetFEM has, with its rate from H = 1/8.
fn error_on_getfems_cells(keys: &str) -> [f64; 2] {
    if keys.contains("element: q") {
        return last_error(&studied(EXACT, keys), "h1_error", "absolute_error");
    }
    let study = [
        ("size: [1]", "mesh: m.msh"),
        ("thickness: 1", "region: body"),
        ("walls: {top: clamped, sides: clamped}", "clamped: [held]"),
        ("{tresca", "{surface: base, tresca"),
        ("h: {from: 1/4, to: 1/16}", "refinements: 1"),
    ]
    .iter()
    .fold(EXACT.to_owned(), |study, (old, new)| edit(&study, old, new));
    let [coarse, fine] = [8, 16].map(|n| {
        let desk = Desk::with(format!("{study}discretization: {{{keys}}}\n"));
        desk.write("m.msh", alternating_mesh(n));
        desk.ok("study s.yaml --out o");
        desk.series("o/all_errors.csv", ["h1_error", "total"], "absolute_error")[0]
    });
    [fine, (coarse / fine).log2()]
}

pub fn studied(study: &str, discretization: &str) -> Desk {
    let desk = Desk::with(format!("{study}discretization: {{{discretization}}}\n"));
    desk.ok("study s.yaml --out o");
    desk
}

/// The last total error of a `quantity` in a `column`, with its rate from the mesh before.
pub fn last_error(desk: &Desk, quantity: &str, column: &str) -> [f64; 2] {
    [column, "successive_rate"].map(|own| *desk.series("o/all_errors.csv", [quantity, "total"], own).last().unwrap())
}

/// A shipped study without its own discretization, sweep and expectations.
fn shipped(text: &str, sweep: &str) -> String {
    let (model, rest) = text.split_once("discretization:").unwrap();
    let probes = rest.find("probes:").map_or("", |start| &rest[start..rest.find("expect:").unwrap()]);
    format!("{model}{probes}sweep: {{h: {sweep}}}\nreport: {{formats: [svg]}}\n")
}

/// The absolute H¹ errors at H = 1/16 and the last rates are those of GetFEM 5.4.2.
#[test]
fn the_errors_on_an_exact_solution_are_those_of_getfem() {
    let cases = [
        ("element: p1, formulation: nitsche", 2.40e-2, 1.00),
        ("element: p2, formulation: nitsche", 5.32e-4, 2.00),
        ("element: p3, formulation: nitsche", 7.38e-6, 3.03),
        ("element: q1, formulation: nitsche", 1.05e-2, 1.00),
        ("element: q2, formulation: nitsche", 9.55e-5, 2.01),
        ("element: p2, formulation: nitsche, theta: 0", 5.32e-4, 2.00),
        ("element: p2, formulation: nitsche, theta: -1", 5.32e-4, 2.00),
        // A stiffness of 4/h.
        ("element: p1, formulation: penalty, gamma: 0.8", 2.48e-2, 0.98),
        ("element: p2, formulation: penalty, gamma: 0.8", 6.42e-3, 0.75),
    ];
    for (keys, expected, expected_rate) in cases {
        let [error, rate] = error_on_getfems_cells(keys);
        assert!(
            (error / expected - 1.0).abs() < 0.02 && (rate - expected_rate).abs() < 0.05,
            "{keys}: {error}, {rate}"
        );
    }
}

/// The displacements are those of GetFEM 5.4.2, in µm.
#[test]
fn the_bar_with_coulomb_friction_moves_as_in_getfem() {
    let bar = shipped(include_str!("../../studies/coulomb-bar.yaml"), "[1.25]");
    let nitsche = [1, 0, -1].map(|theta| (format!("nitsche, theta: {theta}"), [28.60, 27.23, 22.87, 19.81]));
    for (keys, expected) in nitsche.into_iter().chain([("penalty, gamma: 1".to_owned(), [28.17, 26.79, 22.42, 19.42])])
    {
        let desk = Desk::with(format!("{bar}discretization: {{element: p2, formulation: {keys}}}\n"));
        desk.ok("solve s.yaml --h 1.25 --out o");
        let values: Vec<f64> =
            desk.csv("o/probes.csv").iter().map(|row| 1e3 * number(row, "displacement_horizontal")).collect();
        assert_eq!(values.len(), 4);
        values.into_iter().zip(expected).for_each(|(value, expected)| assert_near(value, expected, 1e-3));
    }
}

/// The norm is from a rerun of Gustafsson and Videman's script (kinnala/paper-fricnitsche).
#[test]
fn the_square_has_the_published_norm() {
    let square = shipped(include_str!("../../studies/tresca-square.yaml"), "[1/64]");
    let desk = Desk::with(square + "discretization: {element: p2, formulation: nitsche}\n");
    desk.ok("solve s.yaml --h 1/64 --out o");
    let solution = desk.json("o/solution.json");
    assert_eq!((solution["dofs"].as_u64(), solution["formulation"].as_str()), (Some(33_282), Some("nitsche")));
    assert_near(solution["layers"][0]["h1_norm"].as_f64().unwrap(), 0.125377, 1e-4);
}

#[test]
fn every_method_keeps_its_order_on_meshes_that_do_not_match() {
    let two = "[{thickness: 0.5, young: 5, poisson: 0.25}, {thickness: 0.5, young: 5, poisson: 0.25}]\n  interfaces: [{tresca: 100}]";
    let study = edit(&edit(EXACT, "[{thickness: 1, young: 5, poisson: 0.25}]", two), "1/4, to: 1/16", "1/8, to: 1/32");
    for (keys, order) in [
        ("element: p2, formulation: nitsche", 2.0),
        ("element: p3, formulation: nitsche, theta: -1", 3.0),
        ("element: q2, formulation: nitsche, theta: 0", 2.0),
        ("element: p1, formulation: penalty", 1.0),
        ("element: p1, multiplier: dual", 1.0),
        ("element: p2, multiplier: dual", 2.0),
        ("element: p2, multiplier: p2", 2.0),
    ] {
        let desk = studied(&study, &format!("{keys}, layer_scales: [1, 1.4]"));
        let [_, rate] = last_error(&desk, "h1_error", "relative_error");
        assert!((rate - order).abs() < 0.15, "{keys}: {rate}");
    }
}

#[test]
fn the_default_gamma_is_coercive_for_every_element_and_a_small_one_is_named() {
    for element in ["p1", "p2", "p3", "p4", "q1", "q2", "q3", "q4"] {
        let keys = |more: &str| format!("{EXACT}discretization: {{element: {element}, formulation: nitsche{more}}}\n");
        let run = Desk::with(keys("")).ok("solve s.yaml --h 1/4");
        assert!(!(run.out + &run.err).contains("coerciv"), "{element}");
        let words = ["discretization.gamma", "0.1 is too small for coercivity", "theta: -1"];
        Desk::with(keys(", gamma: 0.1")).run("validate s.yaml").expect(2, &words);
    }
    let skew = studied(EXACT, "formulation: nitsche, theta: -1, gamma: 0.1");
    assert_near(last_error(&skew, "h1_error", "absolute_error")[1], 1.0, 0.1);
}

#[test]
fn keys_that_do_not_go_together_are_refused() {
    for (keys, words) in [
        ("gamma: 10", ["discretization.gamma", "the mixed method has no parameter"]),
        ("formulation: penalty, gamma: -1", ["discretization.gamma", "-1"]),
        ("formulation: penalty, theta: 1", ["discretization.theta", "only nitsche"]),
        ("formulation: nitsche, theta: 0.5", ["discretization.theta", "give 1, 0 or -1"]),
        ("formulation: nitsche, multiplier: p0", ["discretization.multiplier", "only the mixed one"]),
        ("formulation: nitsche, contact_scale: 2", ["discretization.contact_scale", "remove"]),
        ("formulation: nitshe", ["discretization.formulation", "nitsche"]),
        ("element: p2, locking_free: true", ["discretization.locking_free", "q2"]),
    ] {
        Desk::with(format!("{SMALL}discretization: {{{keys}}}\n")).run("validate s.yaml").expect(2, &words);
    }
}

#[test]
fn the_new_multipliers_have_inf_sup_constants_that_stay() {
    let study = edit(EXACT, "1/4, to: 1/16", "1/8, to: 1/32");
    for (keys, expected) in [
        ("element: p1, multiplier: dual", 0.63),
        ("element: p2, multiplier: dual", 0.30),
        ("element: p2, multiplier: p2", 0.073),
    ] {
        let desk = studied(&format!("{study}analysis: {{inf_sup: true}}\n"), keys);
        let constants: Vec<f64> = desk.csv("o/inf_sup.csv").iter().map(|row| number(row, "inf_sup")).collect();
        assert_eq!(constants.len(), 3);
        constants.into_iter().for_each(|constant| assert_near(constant, expected, 0.15));
    }
}

/// The values are from integrating the returned tractions against the exact ones, as `test_methods.py` does.
#[test]
fn a_stable_multiplier_has_the_error_of_the_tractions_that_are_returned() {
    let study = edit(EXACT, "1/4, to: 1/16", "1/8, to: 1/64");
    for (multiplier, expected, order) in [("p1-rim", 0.000898, 2.0), ("p0", 0.0156, 1.0)] {
        let desk = studied(&study, &format!("multiplier: {multiplier}, contact_scale: 2"));
        let [error, rate] = last_error(&desk, "multiplier_l2_error", "relative_error");
        assert_near(error, expected, 0.01);
        assert_near(rate, order, 0.02);
    }
}
