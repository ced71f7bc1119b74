//! What a report says about the study's regions, and about the sites that the error sits at.

use super::convergence::{axes, basis, curves, rate_summary, successive_table};
use super::figure::error_plot;
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, ENERGY_ERROR, LocalRate, Series, TOTAL, local_rates};
use crate::spec::Norm;
use crate::value::shown::Units;

pub(crate) fn site_section(page: &mut Page, analysis: &Analysis) {
    let sites: Vec<LocalRate> = local_rates(&analysis.results).into_iter().filter(|own| own.share > 0.0).collect();
    let Some(first) = sites.first() else { return };
    page.paragraph(format!(
        "The rate is low, so the estimate of the error is split by the nearest corner, edge or contact. The shares \
         are of the squared estimate at {}, and the rates are from the mesh before to that one. On finer meshes, the \
         place with the lowest rate will dominate.",
        analysis.conditions.name_of(first.h)
    ));
    let row = |own: &LocalRate| {
        vec![Cell::text(&own.name), Cell::Size(own.h), Cell::Number(own.share, 2), Cell::rate(own.rate)]
    };
    page.table_with_data("places.csv", Table::new(["place", "h", "share", "rate"], sites.iter().map(row)));
}

/// The rates of each region, after its share of the squared energy error on the finest mesh that has one.
fn region_table(analysis: &Analysis) -> Option<Table> {
    let last = |series: &Series| Some(series.values.last()?.1.powi(2));
    let whole = last(&analysis.energy_error(TOTAL)?.0)?;
    let mut table = rate_summary(analysis.regional(ENERGY_ERROR), "region");
    table.columns.insert(1, "share".to_owned());
    for (row, (series, _)) in table.rows.iter_mut().zip(analysis.regional(ENERGY_ERROR)) {
        row.insert(1, Cell::number(last(series).map(|own| own / whole).filter(|share| share.is_finite()), 2));
    }
    (!table.rows.is_empty()).then_some(table)
}

pub(crate) fn region_summary(analysis: &Analysis, units: &Units) -> String {
    region_table(analysis).map_or(String::new(), |table| format!("\n{}", table.in_units(units)))
}

pub(crate) fn region_section(page: &mut Page, analysis: &Analysis) {
    let Some(table) = region_table(analysis) else { return };
    let (errors, name): (Vec<_>, _) =
        (analysis.regional(ENERGY_ERROR).collect(), |series: &Series| series.part.clone());
    page.heading("Regions");
    let caption = format!(
        "The energy error in each region against {}, relative to that solution's norm there.",
        basis(analysis, Norm::Energy)
    );
    page.figures([error_plot(
        "regions",
        caption,
        "relative energy error",
        &curves(analysis, &errors, name),
        axes(page, analysis),
    )]);
    page.paragraph("A region's share is that of the squared energy error, on the finest mesh that has an error. Its other norms are in all_errors.csv and all_rates.csv.");
    page.table(table);
    page.table(successive_table(analysis, &errors, name));
}
