//! Each reason why a rate or a value cannot be trusted is told from the others.

use crate::harness::*;

/// The desk, what was printed, and the row of the total energy error.
fn study(text: &str) -> (Desk, Run, Row) {
    let desk = Desk::with(text);
    let run = desk.ok("study s.yaml --out a --formats svg");
    let total = desk.csv("a/rates.csv").pop().unwrap();
    (desk, run, total)
}

fn quantity(desk: &Desk, quantity: &str, part: &str) -> Row {
    desk.csv("a/quantities.csv").into_iter().find(|row| row["quantity"] == quantity && row["part"] == part).unwrap()
}

#[track_caller]
fn assert_judged(row: &Row, verdict: &str, cause: &str) {
    assert_eq!([&row["verdict"], &row["cause"]], [verdict, cause], "{row:?}");
}

const HALVES: &str =
    "size: [1], layers: [{thickness: 0.25, young: 1, poisson: 0.3}, {thickness: 0.25, young: 1, poisson: 0.3}]";

#[test]
fn a_crack_gets_no_corrected_rate_from_a_law_that_does_not_hold() {
    let (_, run, total) = study(
        "model:\n  size: [2]\n  layers: [{thickness: 0.5, young: 1, poisson: 0.3}, {thickness: 0.5, young: 1, poisson: 0.3}]\n  \
         interfaces: [{tresca: 1e6, patches: [{x: [0.5, 1.5], tresca: 0}]}]\n  \
         loads: [{traction: [sin(pi*x/2)^2, -sin(pi*x/2)^2]}]\nsweep: {h: {from: 1/8, to: 1/512}}",
    );
    assert_judged(&total, "pre-asymptotic", "still drifting");
    assert!(total["corrected_rate"].is_empty() && run.out.contains("to 0.57"), "{}", run.out);
}

#[test]
fn a_rate_that_swings_with_the_point_of_lift_off_has_not_settled() {
    let (_, _, total) = study(&format!(
        "model: {{{HALVES}, interfaces: [{{tresca: 0}}], walls: {{sides: roller, floor: roller}}, \
         loads: [{{pressure: 1 + 2*cos(pi*x)}}]}}\ndiscretization: {{element: p2}}\nsweep: {{h: {{from: 1/8, to: 1/128}}}}"
    ));
    assert_judged(&total, "pre-asymptotic", "erratic");
    assert!(total["settled_rate"].is_empty());
}

/// With 1/512 as the reference, the rate on these meshes is 0.891.
#[test]
fn a_reference_that_is_not_nested_is_corrected_for_by_the_energies() {
    let model = "model: {size: [1], layers: [{thickness: 1, young: 1000, poisson: 0.3}], body_force: [0, -sin(pi*x)^2 * sin(pi*y)^2]}";
    for sizes in ["1/32, 1/64, 1/150", "1/32, 1/64, 1/129", "1/25, 1/40, 1/64, 1/100", "1/32, 1/64, 1/128"] {
        let (_, _, total) = study(&format!("{model}\nsweep: {{h: [1/16, {sizes}]}}"));
        assert_near(number(&total, "corrected_rate"), 0.891, 0.01);
    }
    // Friction spoils that law, and no other holds.
    let (_, run, total) = study(&edit(SMALL, "{from: 1/2, to: 1/16}", "[1/10, 1/16, 1/26, 1/42]"));
    assert!(total["corrected_rate"].is_empty() && total["settled_rate"].is_empty() && run.out.contains("nested"));
}

#[test]
fn a_load_that_no_mesh_resolves_is_named() {
    let (desk, run, total) = study(&edit(SMALL, "[0.9, 1.1]", "[0.99, 1.01]"));
    assert_judged(&total, "pre-asymptotic", "unresolved load");
    assert!(total["corrected_rate"].is_empty() && run.out.contains("below H = 0.02"));
    assert!(quantity(&desk, "energy", "total")["uncertainty"].is_empty());
}

#[test]
fn a_wrong_body_force_does_not_converge() {
    let right = include_str!("../calibration/smooth.yaml").to_owned()
        + "discretization: {element: p2}\nsweep: {h: {from: 1/4, to: 1/64}}";
    let (desk, _, total) = study(&right);
    assert_judged(&total, "asymptotic", "");
    assert!(desk.read("a/report.md").contains("u against the exact solution, and λ against the solution at H = 1/64"));
    let (_, run, total) = study(&edit(&edit(&right, "[\"pi*(", "[\"1.01*pi*("), "\"pi^2", "\"1.01*pi^2"));
    assert_judged(&total, "does not converge", "no convergence");
    assert!(run.out.contains("refining will not help") && run.out.contains("body force"));
}

#[test]
fn a_jump_between_two_supports_has_no_limit() {
    let walls = "walls: {left: {displacement: [0, 0.1]}}";
    let (_, _, total) =
        study(&format!("model: {{{HALVES}, interfaces: [bonded], {walls}}}\nsweep: {{h: {{from: 1/8, to: 1/128}}}}"));
    assert_judged(&total, "pre-asymptotic", "no convergence");
}

#[test]
fn locking_is_named_with_either_element() {
    for (element, poisson) in [("p1", "0.499"), ("p2", "0.4999")] {
        let text =
            edit(&edit(SMALL, "0.3}", &format!("{poisson}}}")), "from: 1/2", "from: 1/4").replace("1/16", "1/32");
        let (_, run, total) = study(&format!("{text}discretization: {{element: {element}}}"));
        assert_judged(&total, "pre-asymptotic", "locking");
        assert!(run.err.contains("may lock"));
    }
}

#[test]
fn a_contact_mesh_that_is_too_fine_is_warned_of() {
    let text = |keys: &str| format!("{SMALL}discretization: {{multiplier: p0, {keys}}}");
    let (desk, run, _) = study(&text("contact_scale: 0.5"));
    assert!(run.err.contains("tractions are unreliable"));
    assert_judged(&desk.csv("a/all_rates.csv").pop().unwrap(), "pre-asymptotic", "unstable tractions");
    assert!(desk.ok("solve s.yaml --h 1/4").err.contains("tractions are unreliable"));
    for stable in ["contact_scale: 1", "contact_scale: 0.5, element: p2", "contact_scale: 0.5, layer_scales: [1, 0.5]"]
    {
        assert!(!Desk::with(text(stable)).ok("validate s.yaml").err.contains("unreliable"), "{stable}");
    }
}

#[test]
fn a_singular_value_and_a_zero_get_no_relative_uncertainty() {
    let probes = "probes: [{name: corner, layer: 1, at: [0], face: top}, {name: middle, layer: 1, at: [1], face: top}]";
    let (desk, _, total) = study(&format!("{}{probes}", edit(SMALL, "{x: [0.9, 1.1], ", "{").replace("1/16", "1/256")));
    assert_eq!(total["cause"], "singularity");
    let singular = quantity(&desk, "stress_horizontal", "corner");
    assert_judged(&singular, "pre-asymptotic", "singular value");
    assert!(singular["gci"].is_empty() && singular["uncertainty"].is_empty());
    let zero = quantity(&desk, "displacement_horizontal", "middle");
    assert!(zero["gci"].is_empty() && number(&zero, "uncertainty") >= number(&zero, "value").abs(), "{zero:?}");
    assert!(number(&quantity(&desk, "displacement_vertical", "middle"), "gci") < 0.01);
}

#[test]
fn the_edge_of_a_friction_patch_gets_a_mesh_line() {
    for edge in [0.49, 0.5, 0.895] {
        let patch = format!("{{tresca: 20, patches: [{{x: [0, {edge}], tresca: 0}}]}}");
        let desk = Desk::with(edit(SMALL, "{tresca: 20}", &patch) + "discretization: {grading: 0.3}");
        desk.ok("solve s.yaml --h 0.16 --out a");
        assert!(desk.csv("a/interfaces.csv").iter().any(|row| number(row, "x") == edge), "{edge}");
    }
}

#[test]
fn a_report_shows_one_value_and_says_why_it_has_no_uncertainty() {
    let patched = edit(SMALL, "{tresca: 20}", "{tresca: 20, patches: [{x: [0.5, 1], tresca: 5}]}");
    let desk = Desk::with(patched + "probes: [{name: a, layer: 1, at: [0.7], depth: 0.2}]");
    desk.ok("study s.yaml --out out");
    let (rows, page) = (desk.csv("out/quantities.csv"), desk.read("out/report.md"));
    assert!(rows.iter().any(|row| !row["limit"].is_empty() && !row["recovered"].is_empty()));
    assert!(!page.contains("| limit |") && !page.contains("recovered uncertainty"));
    for row in rows.iter().filter(|row| row["uncertainty"].is_empty()) {
        assert!(!row["cause"].is_empty() || row["verdict"] == "limited by the solver's tolerance", "{row:?}");
    }
    assert_eq!(rows.iter().find(|row| row["quantity"] == "peak_pressure").unwrap()["cause"], "edge of a patch");
}
