//! What a report says about quantities of interest and probes.

use super::figure::{Trend, trend_plots};
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, Extrapolation, PROBED, Series, TOTAL, Verdict};
use crate::spec::{CONTACT_QUANTITIES, H1_NORM, Study};
use interlayer_core::Solution;

const MOST_PLOTS: usize = 12;
const TENSOR: [&str; 6] = ["xx", "yy", "zz", "xy", "yz", "xz"];

type Judged = (Series, Extrapolation);

/// The norms of single layers are left to the data files, and the inf-sup constant has a section of its own.
pub(super) fn is_shown((series, _): &&Judged) -> bool {
    series.quantity != "inf_sup" && (!["energy", H1_NORM].contains(&&*series.quantity) || series.part == TOTAL)
}

pub(super) fn part_title(quantity: &str, part: &str) -> String {
    if quantity == "slip_fraction" || is_of_contact(quantity) { super::contact_title(part) } else { part.to_owned() }
}

fn is_of_contact(quantity: &str) -> bool {
    CONTACT_QUANTITIES.iter().any(|(name, _)| *name == quantity)
}

fn table<'a>(values: impl Iterator<Item = &'a Judged>) -> Table {
    let row = |(series, found): &Judged| {
        let estimate = found.estimate;
        let numbers = [
            (found.value, 6),
            (estimate.map(|e| e.order), 6),
            (estimate.map(|e| e.limit), 6),
            (estimate.and_then(|e| e.gci), 4),
        ];
        let names = [&series.quantity, &series.part].map(Cell::text);
        names
            .into_iter()
            .chain(numbers.map(|(value, digits)| Cell::number(value, digits)))
            .chain([Cell::text(found.verdict)])
            .collect()
    };
    Table::new(["quantity", "part", "value", "order", "limit", "gci", "verdict"], values.map(row))
}

pub(crate) fn quantity_table(analysis: &Analysis) -> Table {
    table(analysis.values.iter().filter(is_shown))
}

pub(crate) fn quantity_section(page: &mut Page, analysis: &Analysis) {
    page.heading("Quantities of interest");
    page.paragraph(
        "The value is from the finest mesh of the fit. The order and the limit are by Richardson extrapolation from the three finest. \
         The grid convergence index (gci) estimates the value's relative uncertainty, with a safety factor of 1.25.",
    );
    page.table(quantity_table(analysis));
    page.data("quantities.csv", table(analysis.values.iter()));
    let plotted = analysis.values.iter().filter(is_shown).filter(|(series, _)| {
        !series.quantity.starts_with("stress") && !["displacement_horizontal", H1_NORM].contains(&&*series.quantity)
    });
    let (mut of_contacts, others): (Vec<&Judged>, Vec<&Judged>) =
        plotted.partition(|(series, _)| is_of_contact(&series.quantity));
    // What is the same on every mesh needs no plot.
    of_contacts.retain(|(_, found)| found.verdict != Verdict::ToleranceLimited);
    let trend = |(series, found): &Judged| Trend {
        title: part_title(&series.quantity, &series.part),
        quantity: series.quantity.replace('_', " "),
        points: series.values.clone(),
        limit: found.estimate.map(|estimate| estimate.limit),
    };
    for (name, what, judged) in [("quantities", "Values", others), ("contact", "Contact areas and forces", of_contacts)]
    {
        let caption = format!("{what} against the mesh size. A dashed line is the extrapolated limit.");
        let trends: Vec<Trend> = judged.into_iter().take(MOST_PLOTS).map(trend).collect();
        page.figures((!trends.is_empty()).then(|| trend_plots(name, &caption, &trends)));
    }
}

pub(crate) fn inf_sup_section(page: &mut Page, analysis: &Analysis) {
    let Some((series, _)) = analysis.values.iter().find(|(series, _)| series.quantity == "inf_sup") else { return };
    let (first, last) = (series.values[0].1, series.values[series.values.len() - 1].1);
    page.heading("The inf-sup constant");
    page.paragraph(match last {
        0.0 => "It is zero on the finest mesh: some multiplier does no work on any displacement, so λ is not unique.",
        _ if last < 0.5 * first => {
            "It falls by more than half as the mesh is refined, so the multiplier may be unstable."
        }
        _ => "It stays away from zero on these meshes, so the multiplier is stable.",
    });
    let rows = series.values.iter().map(|&(h, constant)| vec![Cell::Size(h), Cell::Number(constant, 3)]);
    page.table_with_data("inf_sup.csv", Table::new(["h", "inf_sup"], rows));
}

/// The readings that are followed over the meshes, and with `all` every component too.
pub(crate) fn probe_table(study: &Study, solution: &Solution, all: bool) -> Table {
    let axes = ["x", "y", "z"];
    let components = [("", &axes[..]), ("displacement_", &axes), ("strain_", &TENSOR), ("stress_", &TENSOR)];
    let components = components
        .into_iter()
        .filter(|_| all)
        .flat_map(|(name, parts)| parts.iter().map(move |part| format!("{name}{part}")));
    let columns: Vec<String> = ["name", "layer", "h"]
        .into_iter()
        .chain(PROBED.map(|probed| probed.0))
        .map(String::from)
        .chain(components)
        .collect();
    let rows = study.probes.iter().map(|probe| {
        let numbers = solution.probe(probe.layer, probe.point).map(|sample| {
            let readings = PROBED.map(|(_, read)| read(&sample, study.model.dim() - 1));
            [&readings[..], &probe.point, &sample.displacement, &sample.strain, &sample.stress].concat()
        });
        let numbers =
            numbers.into_iter().flatten().map(|value| Cell::Number(value, 5)).chain(std::iter::repeat(Cell::Empty));
        [Cell::text(&probe.name), Cell::Count(probe.layer + 1), Cell::Size(solution.h())]
            .into_iter()
            .chain(numbers)
            .take(columns.len())
            .collect()
    });
    Table::new(&columns, rows)
}
