//! What a report says about errors and rates.

use super::figure::{Curve, error_plot};
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, ENERGY_ERROR, ERRORS, ErrorKind, Finding, Rate, Series, TOTAL, power_law};
use crate::format::mesh_size;
use interlayer_core::Solution;

type Judged = (Series, Rate);

const RATE_COLUMNS: [&str; 7] = ["rate", "low_95", "high_95", "corrected_rate", "first_rate", "last_rate", "verdict"];
const LEGEND: &str = "The rate is the least-squares slope of log error on log H, with its 95% confidence interval. The \
                      corrected rate allows for the reference's own error. The first and last rates are between successive meshes.";

fn rate_cells(rate: &Rate) -> impl Iterator<Item = Cell> + use<> {
    let [low, high] = [0, 1].map(|end| rate.interval.map(|interval| interval[end]));
    let rates =
        [rate.fitted, low, high, rate.corrected, rate.successive.first().copied(), rate.successive.last().copied()];
    rates.map(Cell::rate).into_iter().chain([Cell::text(rate.verdict)])
}

/// One row per series, after the cells that `name` gives it.
fn rates<'a>(columns: &[&str], errors: impl Iterator<Item = &'a Judged>, name: impl Fn(&Series) -> Vec<Cell>) -> Table {
    Table::new(
        columns.iter().chain(&RATE_COLUMNS),
        errors.map(|(series, rate)| name(series).into_iter().chain(rate_cells(rate)).collect()),
    )
}

/// The rates of one kind of error. `heading` says what its parts are.
pub(crate) fn rate_table(analysis: &Analysis, quantity: &str, heading: &str) -> Table {
    rates(&[heading], analysis.errors_of(quantity), |series| vec![Cell::text(&series.part)])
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

/// The relative error of a series on the mesh `h`, and the rate from the mesh before.
fn error_and_rate(series: &Series, h: f64) -> [Cell; 2] {
    let n = series.relative.iter().position(|point| point.0 == h);
    let rate = n.and_then(|n| power_law(&series.relative[n.checked_sub(1)?..=n]));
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
fn error_rows(errors: &[&Judged], columns: &[&str], name: impl Fn(&Series) -> Vec<Cell>) -> Table {
    let row = |h: f64, series: &Series| {
        let ([relative, rate], absolute) = (error_and_rate(series, h), series.values.iter().find(|point| point.0 == h));
        [vec![Cell::Size(h)], name(series), vec![relative, Cell::number(absolute.map(|point| point.1), 4), rate]]
            .concat()
    };
    let rows = sizes(errors)
        .into_iter()
        .flat_map(|h| errors.iter().map(move |(series, _)| (h, series)))
        .map(|(h, series)| row(h, series));
    Table::new([&["h"], columns, &["relative_error", "absolute_error", "successive_rate"]].concat(), rows)
}

/// A row per mesh, with each series' error beside its rate from the mesh before.
fn successive_table(errors: &[&Judged], name: impl Fn(&Series) -> String) -> Table {
    let columns =
        ["h".to_owned()].into_iter().chain(errors.iter().flat_map(|(series, _)| [name(series), "rate".to_owned()]));
    let row = |h: f64| {
        [Cell::Size(h)].into_iter().chain(errors.iter().flat_map(|(series, _)| error_and_rate(series, h))).collect()
    };
    Table::new(columns, sizes(errors).into_iter().map(row))
}

fn curves(errors: &[&Judged], name: impl Fn(&Series) -> String) -> Vec<Curve> {
    errors
        .iter()
        .map(|(series, rate)| Curve { name: name(series), points: series.relative.clone(), rate: rate.fitted })
        .collect()
}

/// What the errors are measured against, and which are fitted.
fn basis(analysis: &Analysis) -> String {
    let against = analysis
        .conditions
        .reference
        .filter(|_| !analysis.conditions.exact)
        .map_or("the exact solution".to_owned(), |r| format!("the solution at H = {}", mesh_size(r.h)));
    let range = analysis
        .conditions
        .range
        .map(|[fine, coarse]| format!(" from H = {} to {}", mesh_size(coarse), mesh_size(fine)));
    format!("against {against}, with least-squares rates{}.", range.unwrap_or_default())
}

/// The verdict on the total energy error, in words.
pub(crate) fn conclusion(analysis: &Analysis) -> String {
    let words =
        |(_, rate): &Judged| format!("Verdict on the total energy error: {}. {}", rate.verdict, rate.explanation);
    analysis.energy_error(TOTAL).map(words).unwrap_or_default()
}

pub(crate) fn convergence_section(page: &mut Page, analysis: &Analysis) {
    let mut errors: Vec<&Judged> = analysis.errors_of(ENERGY_ERROR).collect();
    page.data("errors.csv", error_rows(&errors, &["layer"], |series| vec![Cell::text(&series.part)]));
    errors.rotate_right(1);
    let name = |series: &Series| if series.part == TOTAL { TOTAL.to_owned() } else { format!("layer {}", series.part) };
    let caption = format!("Relative error in the energy norm {}", basis(analysis));
    page.heading("Errors and rates");
    page.paragraph(conclusion(analysis));
    page.figures([error_plot("errors", caption, "relative energy error", &curves(&errors, name), Some((0.75, "3/4")))]);
    page.table_with_data("rates.csv", rate_table(analysis, ENERGY_ERROR, "layer"));
    page.paragraph(format!("{LEGEND} Below, each error stands beside the rate from the mesh before it."));
    page.table(successive_table(&errors, name));
}

pub(crate) fn norm_section(page: &mut Page, reference: &Solution, analysis: &Analysis) {
    let all: Vec<&Judged> = ERRORS.iter().flat_map(|kind| analysis.errors_of(kind.name)).collect();
    let stored = |series: &Series| vec![Cell::text(&series.quantity), Cell::text(&series.part)];
    page.data("all_errors.csv", error_rows(&all, &["quantity", "part"], stored));
    page.data("all_rates.csv", rates(&["quantity", "part"], all.iter().copied(), stored));

    let title = |series: &Series| {
        ERRORS.iter().find(|kind| kind.name == series.quantity).map_or("", |kind: &ErrorKind| kind.title).to_owned()
    };
    let totals: Vec<&Judged> = all.iter().copied().filter(|(series, _)| series.part == TOTAL).collect();
    page.heading("Other norms, and the multiplier");
    page.paragraph("The paper's theorem bounds the displacement u in the V-norm, and the multiplier λ in H^(−1/2), each by H^(3/4) for smooth solutions.");
    if !reference.has_unique_tractions() {
        page.paragraph("With these spaces λ is not unique. What is compared is its projection on the displacement's traces, which is unique and exerts the same forces.");
    }
    if analysis.conditions.exact_tractions {
        page.paragraph("The multiplier's errors are against the exact traction σ(u) n.");
    } else if analysis.conditions.exact {
        page.paragraph("The multiplier has no formula, so its errors are against the finest mesh.");
    }
    let caption = format!("Relative errors of the whole stack {}", basis(analysis));
    page.figures([error_plot("norms", caption, "relative error", &curves(&totals, title), Some((0.75, "3/4")))]);
    let shown =
        all.into_iter().filter(|(series, _)| (series.part == TOTAL) != series.quantity.starts_with("multiplier"));
    let part =
        |series: &Series| if series.part == TOTAL { TOTAL.to_owned() } else { super::contact_title(&series.part) };
    page.table(rates(&["error", "part"], shown, |series| vec![Cell::text(title(series)), Cell::text(part(series))]));
}

/// The errors of a user's own table.
pub(crate) fn table_error_section(page: &mut Page, analysis: &Analysis) {
    let errors: Vec<&Judged> = analysis.errors.iter().collect();
    let name = |series: &Series| series.part.clone();
    page.heading("Errors and rates");
    errors
        .iter()
        .for_each(|(series, rate)| page.paragraph(format!("{}: {}. {}", series.part, rate.verdict, rate.explanation)));
    page.figures([error_plot(
        "errors",
        "Errors against the mesh size, with least-squares rates.".to_owned(),
        "error",
        &curves(&errors, name),
        None,
    )]);
    page.table_with_data("rates.csv", rate_table(analysis, "error", "name"));
    page.paragraph(LEGEND);
    page.table(successive_table(&errors, name));
}
