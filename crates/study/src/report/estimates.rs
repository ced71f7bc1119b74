//! What a report says about the estimate of the error, and about the meshes that were adapted by it.

use super::convergence::{abscissa, basis, on_one_mesh, plotted};
use super::figure::{Abscissa, Curve, error_plot, mesh_figure};
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, Record, TOTAL, power_law};
use crate::format::{grouped, significant};
use crate::spec::{ESTIMATE, Norm, Study, UNIFORM_ERROR};
use crate::sweep::Sweep;
use crate::value::shown::Units;
use interlayer_core::Solution;

fn totals<'a>(analysis: &'a Analysis, quantity: &'a str) -> impl Iterator<Item = &'a Record> {
    analysis.results.records.iter().filter(move |record| record.quantity == quantity && record.part == TOTAL)
}

/// An estimate of this many times the solution says that the solution is zero, but for rounding.
const UNSTRAINED: f64 = 1e6;

pub(crate) fn estimate_line(solution: &Solution, units: &Units) -> String {
    match solution.relative_estimate() {
        estimate if estimate.is_finite() && estimate > UNSTRAINED => format!(
            "The solution at {} has next to no strain, so its estimated error is not given as a share of it.",
            units.mesh_of(solution)
        ),
        estimate if estimate.is_finite() => {
            format!(
                "The estimated energy error at {} is {}%.",
                units.mesh_of(solution),
                significant(100.0 * estimate, 2)
            )
        }
        _ => format!(
            "There is no estimate of the energy error at {}: refine the mesh, and check any formula.",
            units.mesh_of(solution)
        ),
    }
}

pub(crate) fn estimate_section(page: &mut Page, analysis: &Analysis) {
    let row = |record: &Record| {
        let error = analysis.true_error(record.abscissa());
        let is_noise = |error: &f64| *error <= 100.0 * analysis.conditions.tolerance;
        let effectivity =
            record.relative.zip(error.filter(|error| !is_noise(error))).map(|(estimate, error)| estimate / error);
        let sizes = [Cell::Size(record.abscissa()), record.dofs.map_or(Cell::Empty, Cell::Count)];
        [&sizes[..], &[record.relative, error, effectivity].map(|value| Cell::number(value, 3))].concat()
    };
    let curve = |name: &str, value: &dyn Fn(&Record) -> Option<f64>| {
        let points = totals(analysis, ESTIMATE).filter_map(|record| Some((record.abscissa(), value(record)?)));
        Curve { name: name.to_owned(), points: plotted(analysis, &points.collect::<Vec<_>>()), rate: None }
    };
    page.heading("The estimate of the error");
    page.paragraph(
        "Each solution's total energy error is estimated from that solution alone, relative to its own norm. The \
         effectivity is the estimate over the error. The distance from a reference is less than the true error, so it \
          is corrected here by the ratio of the two estimates. Where the reference is too close for that correction, \
          no effectivity is given.",
    );
    let caption = format!("The estimate, beside the error against {}.", basis(analysis, Norm::Energy));
    let curves = [
        curve("error", &|record| analysis.true_error(record.abscissa())),
        curve("estimate", &|record| record.relative),
    ];
    page.figures([error_plot(
        "estimates",
        caption,
        "relative energy error",
        &curves,
        (abscissa(analysis), Vec::new()),
    )]);
    let columns = ["h", "dofs", "estimate", "error", "effectivity"];
    page.table_with_data(
        "estimates.csv",
        on_one_mesh(analysis, Table::new(columns, totals(analysis, ESTIMATE).map(row))),
    );
}

pub(crate) fn adaptive_section(page: &mut Page, study: &Study, sweep: &Sweep, analysis: &Analysis) {
    if study.adaptive.is_none() {
        return;
    }
    let curve = |name: &str, points: Vec<(f64, f64)>| Curve { name: name.to_owned(), points, rate: None };
    let by_dofs = |record: &Record| Some((record.dofs? as f64, record.relative?));
    let known = |record: &Record| Some((record.dofs? as f64, analysis.true_error(record.abscissa())?));
    let mut curves = vec![
        curve("adaptive", totals(analysis, ESTIMATE).filter_map(known).collect()),
        curve("its estimate", totals(analysis, ESTIMATE).filter_map(by_dofs).collect()),
        curve("uniform", totals(analysis, UNIFORM_ERROR).filter_map(by_dofs).collect()),
    ];
    let has_uniform = !sweep.uniform.is_empty();
    let [degree, dim] = [study.degree(), study.model.dim()];

    let caption = format!(
        "Adapted meshes{}, against {}. The dashed line has the best rate of P{degree} elements.",
        if has_uniform { " beside halvings of the first" } else { "" },
        basis(analysis, Norm::Energy)
    );
    page.heading("Adapted meshes");
    page.paragraph(format!(
        "Here H is dofs^(−1/{dim}). {}",
        comparison(&curves[0].points, &curves[2].points).unwrap_or_default()
    ));
    curves.truncate(2 + usize::from(has_uniform));
    let guide = vec![-(degree as f64) / dim as f64];
    page.figures([error_plot("adaptive", caption, "relative energy error", &curves, (Abscissa::Dofs, guide))]);
    let solutions: Vec<&Solution> = sweep.solutions.iter().map(|solved| &**solved).collect();
    page.figures([mesh_figure(&solutions, &study.window)]);

    if !has_uniform {
        return;
    }
    let uniform: Vec<&Record> = totals(analysis, UNIFORM_ERROR).collect();
    let row = |(n, record): (usize, &&Record)| {
        let pair = n.checked_sub(1).map(|before| [uniform[before], record].map(|record| (record.h, record.value)));
        let rate = Cell::rate(pair.and_then(|pair| power_law(&pair)));
        vec![Cell::Size(record.h), record.dofs.map_or(Cell::Empty, Cell::Count), Cell::number(record.relative, 3), rate]
    };
    page.paragraph("The uniform meshes, each with its own size H:");
    let columns = ["h", "dofs", "error", "successive_rate"];
    let table = Table::new(columns, uniform.iter().enumerate().map(row));
    page.data("uniform.csv", table.clone());
    page.table(table.in_units(&Units { size: page.units.length, ..page.units }));
}

/// The finest uniform mesh that an adapted one is known to beat, and the first that does.
fn comparison(adaptive: &[(f64, f64)], uniform: &[(f64, f64)]) -> Option<String> {
    uniform.iter().skip(1).rev().find_map(|&(dofs, error)| {
        let (fewer, _) = adaptive.iter().find(|point| point.1 <= error)?;
        let [dofs, fewer] = [dofs, *fewer].map(|count| grouped(count as usize));
        let error = significant(100.0 * error, 2);
        Some(format!(
            "Uniform refinement takes {dofs} dofs for an error of {error}%. An adapted mesh does as well with {fewer}."
        ))
    })
}
