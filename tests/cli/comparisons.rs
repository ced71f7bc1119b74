//! A named reference, and several discretizations on one plot.

use crate::formulations::{EXACT, last_error, studied};
use crate::harness::{Desk, SMALL, assert_near, edit, number};

const THREE: &str = "\
compare:
  discretizations:
    - {name: mixed P1}
    - {name: 'R&D_1 <b> 50%', formulation: nitsche}
    - {name: mixed P2, element: p2}
";

fn curve(desk: &Desk, table: &str, name: &str) -> Vec<f64> {
    desk.csv(table).iter().filter(|row| row["name"] == name).map(|row| number(row, "relative_error")).collect()
}

#[test]
fn any_accurate_reference_gives_the_errors_of_the_exact_solution() {
    let errors = |desk: &Desk| desk.series("o/all_errors.csv", ["energy_error", "total"], "relative_error");
    let exact = errors(&studied(EXACT, ""));
    for reference in ["element: p3, h: 1/16", "element: q4, h: 1/5", "element: p3, adaptive: {from: 1/3, error: 1e-4}"]
    {
        let against = errors(&studied(&format!("{EXACT}reference: {{{reference}}}\n"), ""));
        assert_eq!(against.len(), 3, "{reference}");
        against.into_iter().zip(&exact).for_each(|(error, &exact)| assert_near(error, exact, 0.02));
    }
}

#[test]
fn a_reference_is_solved_once_and_is_shared_by_all_that_is_compared() {
    let study = format!("{SMALL}reference: {{element: p3, h: 1/32}}\n");
    let desk = Desk::with(format!("{study}{THREE}"));
    let run = desk.ok("study s.yaml --out o");
    assert_eq!(run.err.matches("the reference: H = 1/32").count(), 1, "{}", run.err);
    for (name, keys) in [("mixed P1", ""), ("R&D_1 <b> 50%", "formulation: nitsche"), ("mixed P2", "element: p2")] {
        let alone = studied(&study, keys).series("o/all_errors.csv", ["energy_error", "total"], "relative_error");
        let together = curve(&desk, "o/comparison.csv", name);
        assert_eq!([together.len(), alone.len()], [4, 4]);
        together.into_iter().zip(alone).for_each(|(error, alone)| assert_near(error, alone, 1e-6));
    }
    let figure = desk.read("o/comparison.svg");
    assert!(["mixed P2", "dofs", "seconds", "R&amp;D_1 &lt;b&gt; 50%"].iter().all(|word| figure.contains(word)));
    let table = desk.read("o/comparison.tex");
    assert!(table.contains("\\toprule") && table.contains("R\\&D\\_1") && table.contains("50\\%"), "{table}");
    assert!(!desk.read("o/report.html").contains("<b> 50"));

    let before = desk.read("o/comparison.csv");
    desk.ok("study s.yaml --out o");
    assert_eq!(desk.read("o/comparison.csv"), before);
}

#[test]
fn variants_of_the_discretization_get_names_and_one_reference() {
    let vary = "vary:\n  discretization.element: [p1, p2]\n  discretization.multiplier: [p0, p1]\n";
    let desk = Desk::with(format!("{SMALL}{vary}"));
    desk.ok("study s.yaml --out o");
    let figure = desk.read("o/errors.svg");
    assert!(
        ["P1/p0", "P2/p1", "dofs", "seconds"].iter().all(|word| figure.contains(word)) && !figure.contains("variant")
    );
    // Against a reference of its own, a variant would have no error on its finest mesh.
    assert_eq!(["P1/p0", "P1/p1"].map(|name| curve(&desk, "o/comparison.csv", name).len()), [4, 4]);
    assert!(desk.read("o/results.csv").contains("seconds") && desk.read("o/comparison.tex").contains("P2/p0"));
}

#[test]
fn the_effectivity_is_free_of_the_references_own_error() {
    let row = |study: &str| {
        let desk = Desk::with(study);
        desk.ok("study s.yaml --out o");
        let rows = desk.csv("o/estimates.csv");
        ["error", "effectivity"].map(|column| number(rows.iter().find(|row| row["h"] == "0.015625").unwrap(), column))
    };
    let study = edit(SMALL, "1/2, to: 1/16", "1/8, to: 1/128");
    let [own, accurate] =
        [row(&study), row(&format!("{study}reference: {{element: p3, adaptive: {{from: 1/2, error: 1e-3}}}}\n"))];
    own.into_iter().zip(accurate).for_each(|(own, accurate)| assert_near(own, accurate, 0.04));
}

#[test]
fn guides_suit_the_element_or_the_user_and_one_layer_has_one_curve() {
    let desk = studied(EXACT, "element: p2");
    assert_near(last_error(&desk, "energy_error", "relative_error")[1], 2.0, 0.02);
    let figure = desk.read("o/errors.svg");
    assert!(figure.contains(">2</tspan>") && !figure.contains("3/4") && !figure.contains("layer 1"), "{figure}");
    let given = studied(&edit(EXACT, "[svg]", "[svg, tex], slopes: [1.25]"), "element: p2");
    assert!(given.read("o/errors.svg").contains("5/4") && given.read("o/rates.tex").contains("\\bottomrule"));
}

#[test]
fn a_comparison_that_cannot_be_made_is_refused() {
    for (keys, words) in [
        ("reference: {h: 1/32, adaptive: {from: 1/2, error: 0.01}}", ["reference", "not by both"]),
        ("reference: {h: 1/32, theta: 1}", ["reference.theta", "only nitsche"]),
        ("reference: {h: 1e-7}", ["reference", "1e-7"]),
        ("compare: {discretizations: [{name: a}]}", ["compare.discretizations", "from 2 to"]),
        ("compare: {discretizations: [{name: a}, {name: a, element: p2}]}", ["discretizations.2.name", "twice"]),
        ("compare: {discretizations: [{name: a}, {name: b, element: p1}]}", ["discretizations.2", "the same as `a`"]),
        ("compare: {discretizations: [{name: a}, {name: b, gamma: 3}]}", ["discretizations.2.gamma", "mixed"]),
    ] {
        Desk::with(format!("{SMALL}{keys}\n")).run("study s.yaml").expect(2, &words);
    }
}

#[test]
#[ignore = "full size"]
fn the_shipped_comparisons_meet_their_expectations() {
    for study in ["tresca-square-methods", "2d-four-layer-regions"] {
        assert!(Desk::new().ok(&format!("study {study} --formats svg")).out.contains("met"));
    }
}
