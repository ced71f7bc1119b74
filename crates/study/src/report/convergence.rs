//! What a report says about errors and rates.

use super::figure::{Curve, error_plot};
use super::{Cell, Page, Table};
use crate::analysis::{ENERGY_ERROR, Finding, Results, Series, TOTAL, power_law, successive_rates};
use crate::format::mesh_size;

pub(crate) fn rate_table(results: &Results) -> Table {
    let row = |series: &Series| {
        let successive = successive_rates(&series.relative);
        let rates =
            [power_law(&series.relative), successive.first().copied().flatten(), successive.last().copied().flatten()];
        [Cell::text(&series.part)].into_iter().chain(rates.map(Cell::rate)).collect()
    };
    Table::new(["layer", "rate", "first_rate", "last_rate"], results.of(ENERGY_ERROR).map(row))
}

pub(crate) fn expectation_table(findings: &[Finding]) -> Table {
    let row = |finding: &Finding| {
        let numbers = [finding.value, Some(finding.band[0]), Some(finding.band[1])].map(|value| Cell::number(value, 4));
        [Cell::text(&finding.name)]
            .into_iter()
            .chain(numbers)
            .chain([Cell::text(if finding.is_met() { "met" } else { "MISSED" })])
            .collect()
    };
    Table::new(["expectation", "value", "low", "high", "result"], findings.iter().map(row))
}

/// The error of a series on its `n`-th mesh, and the rate from the mesh before.
fn error_and_rate(series: &Series, n: usize) -> [Cell; 2] {
    let rate = n.checked_sub(1).and_then(|before| power_law(series.relative.get(before..=n)?));
    [Cell::number(series.relative.get(n).map(|point| point.1), 4), Cell::rate(rate)]
}

pub(crate) fn convergence_section(page: &mut Page, results: &Results, reference: f64) {
    let mut errors: Vec<&Series> = results.of(ENERGY_ERROR).collect();
    let sizes =
        || results.of(ENERGY_ERROR).take(1).flat_map(|series| series.values.iter().map(|point| point.0)).enumerate();
    let row = |(n, h): (usize, f64), series: &Series| {
        let [error, rate] = error_and_rate(series, n);
        vec![Cell::Size(h), Cell::text(&series.part), error, Cell::Number(series.values[n].1, 4), rate]
    };
    let rows = sizes().flat_map(|mesh| errors.iter().map(move |series| row(mesh, series)));
    page.data("errors.csv", Table::new(["h", "layer", "relative_error", "absolute_error", "successive_rate"], rows));
    page.data("rates.csv", rate_table(results));

    errors.rotate_right(1);
    let name = |series: &Series| if series.part == TOTAL { TOTAL.to_owned() } else { format!("layer {}", series.part) };
    let curve = |series: &&Series| Curve {
        name: name(series),
        points: series.relative.clone(),
        rate: power_law(&series.relative),
    };
    let caption = format!(
        "Relative error in the energy norm against the solution at H = {}, with least-squares rates.",
        mesh_size(reference)
    );
    page.heading("Errors and rates");
    page.figures([error_plot(
        "errors",
        caption,
        "relative energy error",
        &errors.iter().map(curve).collect::<Vec<_>>(),
        Some((0.75, "3/4")),
    )]);
    page.table(rate_table(results));
    page.paragraph("A fitted rate is an average over the meshes. Below, each error stands beside the rate from the mesh before it.");
    let columns =
        ["h".to_owned()].into_iter().chain(errors.iter().flat_map(|series| [name(series), "rate".to_owned()]));
    let rows = sizes().map(|(n, h)| {
        [Cell::Size(h)].into_iter().chain(errors.iter().flat_map(|series| error_and_rate(series, n))).collect()
    });
    page.table(Table::new(columns, rows));
}
