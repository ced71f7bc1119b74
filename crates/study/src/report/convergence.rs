//! What a report says about errors and rates.

use super::figure::{Abscissa, Curve, error_plot};
use super::{Cell, Page, Table};
use crate::analysis::{
    Analysis, Cause, ENERGY_ERROR, ERRORS, ErrorKind, Finding, LEAST_SHARE, Rate, Series, Setting, TOTAL, local_rates,
    power_law,
};
use crate::format::{grouped, significant};
use crate::spec::Norm;
use interlayer_core::Solution;
use std::collections::BTreeMap;

type Judged = (Series, Rate);

/// A verdict names at most so many of the places where the error sits.
const MOST_SITES: usize = 4;

const RATE_COLUMNS: [&str; 11] = [
    "rate",
    "low_95",
    "high_95",
    "corrected_rate",
    "first_rate",
    "last_rate",
    "verdict",
    "settled_rate",
    "settled_from",
    "settled_to",
    "cause",
];
/// What people are shown, in this order.
const SHOWN_COLUMNS: [&str; 7] =
    ["settled_rate", "settled_from", "settled_to", "rate", "corrected_rate", "verdict", "cause"];
const LEGEND: &str = "The settled rate is the rate on which the finest meshes agree, corrected for the reference's own \
    error. The rate is the least-squares slope of log error on log H over the whole fit. The corrected rate is that slope \
    without the reference's error, where that error can be estimated. Below, each error stands beside the rate from the \
    mesh before it, as measured.";

fn rate_cells(rate: &Rate) -> Vec<Cell> {
    let [low, high] = [0, 1].map(|end| rate.interval.map(|interval| interval[end]));
    let rates =
        [rate.fitted, low, high, rate.corrected, rate.successive.first().copied(), rate.successive.last().copied()];
    let settled = rate
        .settled
        .map_or([const { Cell::Empty }; 3], |run| [Cell::Rate(run.rate), Cell::Size(run.from), Cell::Size(run.to)]);
    [&rates.map(Cell::rate)[..], &[Cell::text(rate.verdict)], &settled, &[rate.cause.map_or(Cell::Empty, Cell::text)]]
        .concat()
}

/// One row per series, after the cells that `name` gives it.
fn rates<'a>(columns: &[&str], errors: impl Iterator<Item = &'a Judged>, name: impl Fn(&Series) -> Vec<Cell>) -> Table {
    Table::new(
        columns.iter().chain(&RATE_COLUMNS),
        errors.map(|(series, rate)| [name(series), rate_cells(rate)].concat()),
    )
}

/// `heading` says what the parts are.
fn rate_table<'a>(errors: impl Iterator<Item = &'a Judged>, heading: &str) -> Table {
    rates(&[heading], errors, |series| vec![Cell::text(&series.part)])
}

/// The same for people.
pub(crate) fn rate_summary<'a>(errors: impl Iterator<Item = &'a Judged>, heading: &str) -> Table {
    rate_table(errors, heading).select(&[&[heading][..], &SHOWN_COLUMNS].concat())
}

/// That of a study's energy errors. Rising degrees have verdicts, and no rates.
pub(crate) fn energy_summary(analysis: &Analysis) -> Table {
    let table = rate_summary(analysis.errors_of(ENERGY_ERROR), "layer");
    if analysis.conditions.degrees().is_some() { table.select(&["layer", "verdict", "cause"]) } else { table }
}

pub(crate) fn finding_table(heading: &str, findings: &[Finding]) -> Table {
    let row = |finding: &Finding| {
        let numbers = [finding.value, Some(finding.band[0]), Some(finding.band[1])].map(|value| Cell::number(value, 6));
        [Cell::text(&finding.name)]
            .into_iter()
            .chain(numbers)
            .chain([Cell::text(if finding.is_met() { "met" } else { "MISSED" })])
            .collect()
    };
    Table::new([heading, "value", "low", "high", "result"], findings.iter().map(row))
}

/// On one mesh, a table whose first column has the abscissas gets the mesh size there. A sweep of degrees adds the degree and
/// the dofs, and one of steps their number and their length.
pub(super) fn on_one_mesh(analysis: &Analysis, mut table: Table) -> Table {
    if let Some(time) = analysis.conditions.in_time() {
        table.columns.extend(["time_steps", "time_step"].map(String::from));
        for row in &mut table.rows {
            let Cell::Size(step) = row[0] else { continue };
            row[0] = analysis.record_at(step).map_or(Cell::Empty, |own| Cell::Size(own.h));
            row.extend([Cell::Count((time.end / step).round() as usize), Cell::Number(step, 4)]);
        }
    }
    if analysis.conditions.degrees().is_none() {
        return table;
    }
    let has_dofs = table.columns.iter().any(|column| column == "dofs");
    table.columns.extend(["degree"].into_iter().chain((!has_dofs).then_some("dofs")).map(String::from));
    for row in &mut table.rows {
        let record = if let Cell::Size(abscissa) = row[0] { analysis.record_at(abscissa) } else { None };
        let [degree, dofs] = [record.and_then(|own| own.degree), record.and_then(|own| own.dofs)]
            .map(|count| count.map_or(Cell::Empty, Cell::Count));
        row[0] = record.map_or(Cell::Empty, |own| Cell::Size(own.h));
        row.extend([degree].into_iter().chain((!has_dofs).then_some(dofs)));
    }
    table
}

/// The points of a series as they are plotted, which in a sweep of degrees is against the dofs.
pub(super) fn plotted(analysis: &Analysis, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let dofs = |abscissa: f64| analysis.conditions.degrees().and_then(|_| analysis.record_at(abscissa)?.dofs);
    points.iter().map(|&(abscissa, value)| (dofs(abscissa).map_or(abscissa, |dofs| dofs as f64), value)).collect()
}

/// The relative error of a series on the mesh `h`, and the rate from the mesh before. A rising degree has no rate.
fn error_and_rate(analysis: &Analysis, series: &Series, h: f64) -> [Cell; 2] {
    let n = series.relative.iter().position(|point| point.0 == h);
    let rate = n
        .filter(|_| analysis.conditions.degrees().is_none())
        .and_then(|n| power_law(&series.relative[n.checked_sub(1)?..=n]));
    [Cell::number(n.map(|n| series.relative[n].1), 4), Cell::rate(rate)]
}

/// The mesh sizes that any of the series has, coarsest first.
fn sizes(errors: &[&Judged]) -> Vec<f64> {
    let mut sizes: Vec<f64> = errors.iter().flat_map(|(series, _)| series.values.iter().map(|point| point.0)).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    sizes.dedup();
    sizes
}

/// A row per mesh and series.
fn error_rows(analysis: &Analysis, errors: &[&Judged], columns: &[&str], name: impl Fn(&Series) -> Vec<Cell>) -> Table {
    let row = |h: f64, series: &Series| {
        let ([relative, rate], absolute) =
            (error_and_rate(analysis, series, h), series.values.iter().find(|point| point.0 == h));
        [vec![Cell::Size(h)], name(series), vec![relative, Cell::number(absolute.map(|point| point.1), 4), rate]]
            .concat()
    };
    let rows = sizes(errors)
        .into_iter()
        .flat_map(|h| errors.iter().map(move |(series, _)| (h, series)))
        .map(|(h, series)| row(h, series));
    on_one_mesh(
        analysis,
        Table::new([&["h"], columns, &["relative_error", "absolute_error", "successive_rate"]].concat(), rows),
    )
}

/// A row per mesh, with each series' error beside its rate from the mesh before.
pub(super) fn successive_table(analysis: &Analysis, errors: &[&Judged], name: impl Fn(&Series) -> String) -> Table {
    if analysis.conditions.degrees().is_some() {
        let names: Vec<String> = errors.iter().map(|(series, _)| name(series)).collect();
        let of_degree = |h: f64| errors.iter().map(move |(series, _)| error_and_rate(analysis, series, h)[0].clone());
        let rows = sizes(errors).into_iter().map(|h| [Cell::Size(h)].into_iter().chain(of_degree(h)).collect());
        let table = on_one_mesh(analysis, Table::new(["h".to_owned()].iter().chain(&names), rows));
        return table
            .select(&["degree", "dofs"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>());
    }
    let first = analysis.conditions.in_time().map_or("h", |_| "time_step");
    let columns =
        [first.to_owned()].into_iter().chain(errors.iter().flat_map(|(series, _)| [name(series), "rate".to_owned()]));
    let row = |h: f64| {
        [Cell::Size(h)]
            .into_iter()
            .chain(errors.iter().flat_map(|(series, _)| error_and_rate(analysis, series, h)))
            .collect()
    };
    Table::new(columns, sizes(errors).into_iter().map(row))
}

pub(super) fn curves(analysis: &Analysis, errors: &[&Judged], name: impl Fn(&Series) -> String) -> Vec<Curve> {
    errors
        .iter()
        .map(|(series, rate)| Curve {
            name: name(series),
            points: plotted(analysis, &series.relative),
            rate: rate.fitted,
        })
        .collect()
}

/// What errors in a norm are measured against.
pub(super) fn basis(analysis: &Analysis, norm: Norm) -> String {
    let reference = analysis.conditions.reference_for(norm);
    reference.map_or("the exact solution".to_owned(), |h| match analysis.conditions.separate {
        Some(own) if own.is_adapted => {
            format!("the {} reference on an adapted mesh of {} dofs", own.element.title(), grouped(own.dofs))
        }
        Some(own) => format!("the {} reference at H = {}", own.element.title(), analysis.conditions.length.size(h)),
        None => format!("the solution at {}", analysis.conditions.name_of(h)),
    })
}

/// Which meshes are fitted.
fn fit(analysis: &Analysis) -> String {
    if analysis.conditions.degrees().is_some() {
        return "as the degree rises on one mesh.".to_owned();
    }
    let range = analysis.conditions.range;
    let unit = if analysis.conditions.adaptive().is_some() { Default::default() } else { analysis.conditions.length };
    let range = range.map(|[fine, coarse]| format!(" from H = {} to {}", unit.size(coarse), unit.size(fine)));
    format!("with least-squares rates{}.", range.unwrap_or_default())
}

/// The axis of a study's error plots.
pub(super) fn abscissa(analysis: &Analysis) -> Abscissa {
    match (analysis.conditions.degrees(), analysis.conditions.in_time(), analysis.conditions.adaptive()) {
        (Some(_), ..) => Abscissa::Dofs,
        (_, Some(time), _) => Abscissa::TimeStep(time.unit),
        (.., Some(dim)) => Abscissa::Adapted(dim),
        (None, None, None) => Abscissa::Size(analysis.conditions.length),
    }
}

/// The same with the slopes of the dashed lines beside its energy errors. Rising degrees have none.
pub(super) fn axes(page: &Page, analysis: &Analysis) -> (Abscissa, Vec<f64>) {
    let study = analysis.conditions.study.filter(|study| study.degrees.is_none());
    let usual = |study: Setting| vec![study.in_time.map_or(study.guide, |time| time.order)];
    (abscissa(analysis), study.map_or(Vec::new(), |study| page.slopes.clone().unwrap_or(usual(study))))
}

/// Where the error sits, if its rate is low.
fn sites_line(analysis: &Analysis) -> Option<String> {
    let sites: Vec<_> =
        local_rates(&analysis.results).into_iter().filter(|own| own.share >= LEAST_SHARE).take(MOST_SITES).collect();
    let clauses = sites.iter().filter_map(|own| {
        Some(format!("{}% at {} (rate {:.2})", significant(100.0 * own.share, 2), own.name, own.rate?))
    });
    let clauses = clauses.reduce(|a, b| a + ", " + &b)?;
    Some(format!(
        " At {}, the squared estimate of the error sits as follows: {clauses}.",
        analysis.conditions.name_of(sites[0].h)
    ))
}

/// The verdict on the total energy error, in words.
pub(crate) fn conclusion(analysis: &Analysis) -> String {
    let words =
        |(_, rate): &Judged| format!("Verdict on the total energy error: {}. {}", rate.verdict, rate.explanation);
    let of_reference = analysis.conditions.separate.and_then(|own| own.estimate).map(|estimate| {
        format!(
            " Errors are against {}, whose own error is estimated at {}%.",
            basis(analysis, Norm::Energy),
            significant(100.0 * estimate, 2)
        )
    });
    [analysis.energy_error(TOTAL).map(words), sites_line(analysis), of_reference].into_iter().flatten().collect()
}

pub(crate) fn convergence_section(page: &mut Page, analysis: &Analysis) {
    let mut errors: Vec<&Judged> = analysis.errors_of(ENERGY_ERROR).collect();
    page.data("errors.csv", error_rows(analysis, &errors, &["layer"], |series| vec![Cell::text(&series.part)]));
    errors.rotate_right(1);
    // The error of a single layer is the total one.
    errors.truncate(if errors.len() == 2 { 1 } else { errors.len() });
    let name = |series: &Series| if series.part == TOTAL { TOTAL.to_owned() } else { format!("layer {}", series.part) };
    let caption =
        format!("Relative error in the energy norm against {}, {}", basis(analysis, Norm::Energy), fit(analysis));
    page.heading("Errors and rates");
    page.figures([error_plot(
        "errors",
        caption,
        "relative energy error",
        &curves(analysis, &errors, name),
        axes(page, analysis),
    )]);
    page.data("rates.csv", rate_table(analysis.errors_of(ENERGY_ERROR), "layer"));
    page.table(energy_summary(analysis));
    let over_degrees = "Below is the relative error of each degree. No rate is fitted to those.";
    page.paragraph(analysis.conditions.worded(if analysis.conditions.degrees().is_some() {
        over_degrees
    } else {
        LEGEND
    }));
    page.table(successive_table(analysis, &errors, name));
}

pub(crate) fn norm_section(page: &mut Page, reference: &Solution, analysis: &Analysis) {
    let all: Vec<&Judged> =
        ERRORS.iter().flat_map(|kind| analysis.errors_of(kind.name).chain(analysis.regional(kind.name))).collect();
    let stored = |series: &Series| vec![Cell::text(&series.quantity), Cell::text(&series.part)];
    page.data("all_errors.csv", error_rows(analysis, &all, &["quantity", "part"], stored));
    page.data("all_rates.csv", rates(&["quantity", "part"], all.iter().copied(), stored));

    let title = |series: &Series| {
        ERRORS.iter().find(|kind| kind.name == series.quantity).map_or("", |kind: &ErrorKind| kind.title).to_owned()
    };
    let totals: Vec<&Judged> = all.iter().copied().filter(|(series, _)| series.part == TOTAL).collect();
    page.heading("Other norms, and the multiplier");
    if analysis.conditions.in_time().is_none() {
        page.paragraph("The paper's theorem bounds the displacement u in the V-norm, and the multiplier λ in H^(−1/2), each by H^(3/4) for smooth solutions.");
    }
    if reference.gammas().is_some() {
        page.paragraph("Here λ is the traction of the quadrature points, projected on the displacement's traces.");
    }
    if !reference.has_unique_tractions() {
        page.paragraph("With these spaces λ is not unique. What is compared is its projection on the displacement's traces, which is unique and exerts the same forces.");
    }
    if analysis.conditions.exact_tractions {
        page.paragraph("The multiplier's errors are against the exact traction σ(u) n.");
    } else if analysis.conditions.exact {
        page.paragraph("The multiplier has no formula, so its errors are against the finest mesh.");
    }
    let [of_u, of_lambda] = [Norm::Energy, Norm::Traction].map(|norm| basis(analysis, norm));
    let is_one_basis = of_u == of_lambda || reference.model().contacts() == 0;
    let against = if is_one_basis {
        format!(" against {of_u}")
    } else {
        format!(": u against {of_u}, and λ against {of_lambda}")
    };
    let caption = format!("Relative errors of the whole stack{against}, {}", fit(analysis));
    let (abscissa, mut slopes) = axes(page, analysis);
    let has_degree = |study: Setting| page.slopes.is_none() && study.in_time.is_none() && slopes == [study.degree];
    // The L² error is of one order more.
    slopes.extend(analysis.conditions.study.filter(|&study| has_degree(study)).map(|study| study.degree + 1.0));
    page.figures([error_plot(
        "norms",
        caption,
        "relative error",
        &curves(analysis, &totals, title),
        (abscissa, slopes),
    )]);
    let shown =
        all.into_iter().filter(|(series, _)| (series.part == TOTAL) != series.quantity.starts_with("multiplier"));
    let part =
        |series: &Series| if series.part == TOTAL { TOTAL.to_owned() } else { super::contact_title(&series.part) };
    let table =
        rates(&["error", "part"], shown.clone(), |series| vec![Cell::text(title(series)), Cell::text(part(series))]);
    page.table(table.select(&[&["error", "part"][..], &SHOWN_COLUMNS].concat()));
    causes(page, analysis, shown.filter_map(|(_, rate)| rate.cause));
}

/// Says what each cause means, once.
pub(super) fn causes(page: &mut Page, analysis: &Analysis, causes: impl Iterator<Item = Cause>) {
    let advice: BTreeMap<String, String> =
        causes.map(|cause| (cause.to_string(), analysis.conditions.worded(&cause.advice(page.units.length)))).collect();
    advice.into_iter().for_each(|(name, advice)| page.paragraph(format!("Cause “{name}”: {advice}")));
}

/// The errors of a user's own table.
pub(crate) fn table_error_section(page: &mut Page, analysis: &Analysis) {
    let errors: Vec<&Judged> = analysis.errors.iter().collect();
    let name = |series: &Series| series.part.clone();
    page.heading("Errors and rates");
    page.figures([error_plot(
        "errors",
        "Errors against the mesh size, with least-squares rates.".to_owned(),
        "error",
        &curves(analysis, &errors, name),
        (Abscissa::Size(Default::default()), Vec::new()),
    )]);
    page.data("rates.csv", rate_table(analysis.errors.iter(), "name"));
    page.table(rate_summary(analysis.errors.iter(), "name"));
    page.paragraph(LEGEND);
    page.table(successive_table(analysis, &errors, name));
}
