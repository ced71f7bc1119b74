//! The paper's claims beside our results. Its figures are from arXiv 2406.04504, Section 5.

use super::{Cell, Page, Table};
use crate::analysis::{Analysis, NodalDifference, TOTAL, energy_difference, nodal_differences};
use crate::format::{bytes, grouped, mesh_size, significant};
use crate::spec::MultiplierChoice;
use crate::sweep::{Solved, Sweep};

/// Table 1: H, then the absolute and the relative difference in each layer.
const TABLE_1: [(f64, [f64; 3], [f64; 3]); 3] = [
    (0.2, [4.30e-5, 7.08e-5, 8.45e-5], [6.89e-4, 9.11e-4, 1.383e-3]),
    (0.16, [4.13e-5, 6.64e-5, 6.07e-5], [5.22e-4, 6.74e-4, 7.84e-4]),
    (0.1, [3.25e-5, 5.26e-5, 4.26e-5], [2.47e-4, 3.22e-4, 3.32e-4]),
];
/// The dofs and elements of the 3D reference.
const COUNTS: [usize; 2] = [1_282_905, 2_359_296];
/// The CPU seconds of the 2D and the 3D reference.
const SECONDS: [f64; 2] = [8672.63, 30409.87];

/// Table 1 with a row per mesh and layer: the paper's entries, and ours against each P1 space.
pub(crate) fn table_1(pavement: &Sweep) -> Table {
    let ours = nodal_differences(pavement);
    let row = |(h, absolute, relative): (f64, [f64; 3], [f64; 3]), layer: usize| {
        let against =
            |space| ours.iter().find(|d| d.h == h && d.layer == layer && d.spaces == [MultiplierChoice::P0, space]);
        let found = [MultiplierChoice::P1Rim, MultiplierChoice::P1].map(against);
        let [rim, inner] = found.map(|d| d.map(|d| d.difference));
        let [relative_rim, relative_inner] = found.map(|d| d.map(|d| d.difference / d.norm));
        let numbers = [Some(absolute[layer]), rim, inner, Some(relative[layer]), relative_rim, relative_inner]
            .map(|v| Cell::Scientific(v.unwrap_or(f64::NAN)));
        [Cell::Size(h), Cell::Count(layer + 1)].into_iter().chain(numbers).collect()
    };
    let columns = ["h", "layer", "paper", "p1-rim", "p1", "relative_paper", "relative_p1-rim", "relative_p1"];
    Table::new(columns, TABLE_1.into_iter().flat_map(|entry| (0..3).map(move |layer| row(entry, layer))))
}

/// The relative differences go under the absolute ones, so that the table fits the text of an article.
pub(crate) fn table_1_latex(table: &Table) -> String {
    let rows = |kind: &'static str, first: usize| {
        table.rows.iter().map(move |row| [&[Cell::text(kind)], &row[..2], &row[first..first + 3]].concat())
    };
    let columns = ["", "h", "layer", "paper", "p1-rim", "p1"];
    Table::new(columns, rows("absolute", 2).chain(rows("relative", 5))).latex()
}

fn span(values: impl Iterator<Item = f64> + Clone) -> String {
    let [low, high] = [f64::min, f64::max].map(|pick| significant(values.clone().fold(f64::NAN, pick), 3));
    format!("{low} to {high}")
}

fn verdict(agrees: bool, remark: &str) -> String {
    format!("{} {remark}", if agrees { "Agrees." } else { "Differs." }).trim_end().to_owned()
}

type Claim = [String; 4];

fn table_claims(pavement: &Sweep) -> [Claim; 3] {
    let ours: Vec<NodalDifference> =
        nodal_differences(pavement).into_iter().filter(|d| d.spaces[1] == MultiplierChoice::P1Rim).collect();
    let paired = || {
        ours.iter().filter_map(|d| TABLE_1.iter().find(|entry| entry.0 == d.h && d.layer < 3).map(|entry| (d, entry)))
    };
    let ratios = paired().map(|(d, entry)| d.difference / entry.1[d.layer]);
    let norm_ratios =
        |h: f64| paired().filter(move |(d, _)| d.h == h).map(|(d, entry)| d.norm * entry.2[d.layer] / entry.1[d.layer]);
    let norms = TABLE_1.map(|(h, ..)| format!("{} at H = {h}", span(norm_ratios(h)))).join("; ");
    let close = |ratios: Vec<f64>| !ratios.is_empty() && ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.05);
    let falls = |a: &NodalDifference| {
        ours.iter().all(|b| a.layer != b.layer || a.h <= b.h || a.difference / a.norm > b.difference / b.norm)
    };
    [
        [
            "Table 1: the difference between P0 and P1 multipliers".into(),
            span(TABLE_1.iter().flat_map(|entry| entry.1)),
            format!("{}, or {} times the paper's", span(ours.iter().map(|d| d.difference)), span(ratios.clone())),
            verdict(close(ratios.collect()), "The paper's mesh is not published, so its digits cannot be matched."),
        ],
        [
            "Table 1: the relative difference falls with H".into(),
            span(TABLE_1.iter().flat_map(|entry| entry.2)),
            span(ours.iter().map(|d| d.difference / d.norm)),
            verdict(!ours.is_empty() && ours.iter().all(falls), ""),
        ],
        [
            "Table 1: the norms of the nodal displacements that it implies".into(),
            span(TABLE_1.iter().flat_map(|entry| (0..3).map(|layer| entry.1[layer] / entry.2[layer]))),
            format!("Ours over the paper's: {norms}"),
            verdict(
                TABLE_1.iter().all(|entry| close(norm_ratios(entry.0).collect())),
                "Such a norm depends on the number of nodes.",
            ),
        ],
    ]
}

fn rate_claims(plane: &Analysis, solid: &Analysis) -> [Claim; 2] {
    let total = |analysis: &Analysis| {
        let rate = analysis.energy_error(TOTAL).map(|(_, rate)| rate);
        (
            rate.and_then(|rate| rate.fitted).unwrap_or(f64::NAN),
            rate.map(|rate| rate.successive.clone()).unwrap_or_default(),
        )
    };
    let [(rate, steps), (solid_rate, solid_steps)] = [plane, solid].map(total);
    let ours =
        |rate: f64, steps: &[f64]| format!("{rate:.3}; between successive meshes {}", span(steps.iter().copied()));
    [
        [
            "The 2D rate in energy norm".into(),
            "About 3/4".into(),
            ours(rate, &steps),
            verdict((rate - 0.75).abs() < 0.05, &super::conclusion(plane)),
        ],
        [
            "The 3D error falls as H does".into(),
            "No rate is given".into(),
            ours(solid_rate, &solid_steps),
            verdict(!solid_steps.is_empty() && solid_steps.iter().all(|&rate| rate > 0.0), ""),
        ],
    ]
}

fn cost_claims(plane: &Sweep, solid: &Sweep) -> [Claim; 3] {
    let time = |name: &str, sweep: &Sweep, paper: f64| {
        let seconds: Option<f64> = sweep.solutions.iter().map(|solved| solved.cost.cpu_seconds).sum();
        let [ours, comparison] = match seconds {
            Some(seconds) => {
                let ratio = significant(paper / seconds, 2);
                let remark = format!("The paper's is {ratio} times ours, with another solver on another machine.");
                [
                    format!("{seconds:.1} s of CPU time for every mesh down to H = {}", mesh_size(sweep.finest().h())),
                    verdict((paper / seconds).ln().abs() < 1.0, &remark),
                ]
            }
            None => ["These solves have no CPU time on record".to_owned(), "Not compared.".to_owned()],
        };
        let theirs = format!("{} s of CPU time", grouped(paper.round() as usize));
        [format!("The run time of the {name} reference"), theirs, ours, comparison]
    };
    let counts = [solid.finest().dofs(), solid.finest().elements()];
    let show = |[dofs, elements]: [usize; 2]| format!("{} dofs, {} elements", grouped(dofs), grouped(elements));
    let inferred = "The paper does not give this model. Its box was inferred from these counts.";
    [
        ["The size of the 3D reference".into(), show(COUNTS), show(counts), verdict(counts == COUNTS, inferred)],
        time("2D", plane, SECONDS[0]),
        time("3D", solid, SECONDS[1]),
    ]
}

fn method_claims(mixed: &Solved, layers: &Solved) -> [Claim; 3] {
    let difference = energy_difference(mixed, layers);
    let [fast, slow] = [mixed, layers].map(|solved| solved.statistics().seconds);
    let [global, split] = [mixed, layers].map(|solved| solved.cost.peak_bytes.map_or(f64::NAN, |peak| peak as f64));
    [
        [
            "The two methods give nearly the same slip".into(),
            "Slight differences on the second interface".into(),
            format!("They differ by {} in energy norm", significant(difference, 1)),
            verdict(difference < 1e-2, "Here both solve one discrete problem, so only the tolerance separates them."),
        ],
        [
            "The mixed method is faster than layer decomposition".into(),
            "No figures".into(),
            format!("{fast:.1} s against {slow:.1} s"),
            verdict(fast < slow, ""),
        ],
        [
            "Layer decomposition needs less memory".into(),
            "No figures".into(),
            format!("{} against {} for the mixed method", bytes(split), bytes(global)),
            verdict(
                split < global,
                "Our mixed method stores no global matrix, and our decomposition holds all its layers in one process.",
            ),
        ],
    ]
}

/// `plane` and `solid` are the 2D and the 3D convergence study.
pub(crate) fn claims_section(
    page: &mut Page,
    plane: (&Sweep, &Analysis),
    solid: (&Sweep, &Analysis),
    pavement: &Sweep,
) {
    let mut claims =
        [&rate_claims(plane.1, solid.1)[..], &cost_claims(plane.0, solid.0), &table_claims(pavement)].concat();
    if let [(_, mixed), (_, layers)] = &pavement.methods[..] {
        claims.extend(method_claims(mixed, layers));
    }
    let count = |start: &str| claims.iter().filter(|claim| claim[3].starts_with(start)).count();
    page.finding(format!(
        "Our results agree with {} of the paper's claims, and differ from {}. The first table gives each.",
        count("Agrees."),
        count("Differs.")
    ));
    page.heading("Claims");
    let rows = claims.into_iter().map(|claim| claim.map(Cell::Text).to_vec());
    page.table_with_data("claims.csv", Table::new(["claim", "paper", "interlayer", "comparison"], rows));
    page.paragraph(
        "The layer decomposition method is our reconstruction: the paper compares with it but does not state it.",
    );
}
