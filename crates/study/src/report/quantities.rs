//! What a report says about quantities of interest and probes.

use super::convergence::{abscissa, causes, on_one_mesh, plotted};
use super::figure::{Trend, trend_plots};
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, Extrapolation, Series, TOTAL, Verdict};
use crate::spec::{CONTACT_QUANTITIES, H1_NORM, HISTORY_QUANTITIES, OF_LOADS};

const PLOTS_PER_FIGURE: usize = 12;
const MOST_FIGURES: usize = 5;

type Judged = (Series, Extrapolation);

/// The norms of single layers are left to the data files, and the inf-sup constant has a section of its own.
pub(super) fn is_shown((series, _): &&Judged) -> bool {
    !series.is_detail
        && series.quantity != "inf_sup"
        && (!["energy", H1_NORM].contains(&&*series.quantity) || series.part == TOTAL)
}

pub(super) fn part_title(quantity: &str, part: &str) -> String {
    if ["slip_fraction", "slip_area", "open_area"].contains(&quantity) || is_of_contact(quantity) {
        super::contact_title(part)
    } else {
        part.to_owned()
    }
}

fn is_of_contact(quantity: &str) -> bool {
    CONTACT_QUANTITIES.iter().any(|(name, _)| *name == quantity) || HISTORY_QUANTITIES.contains(&quantity)
}

const COLUMNS: [&str; 11] = [
    "quantity",
    "part",
    "value",
    "order",
    "limit",
    "gci",
    "verdict",
    "uncertainty",
    "recovered",
    "recovered_uncertainty",
    "cause",
];

fn table<'a>(values: impl Iterator<Item = &'a Judged>) -> Table {
    let row = |(series, found): &Judged| {
        vec![
            Cell::text(&series.quantity),
            Cell::text(&series.part),
            Cell::number(found.own.value, 6),
            Cell::number(found.order, 3),
            Cell::number(found.limit, 6),
            Cell::number(found.gci(), 3),
            Cell::text(found.verdict),
            Cell::number(found.own.uncertainty, 2),
            Cell::number(found.recovered.value, 6),
            Cell::number(found.recovered.uncertainty, 2),
            found.cause.map_or(Cell::Empty, Cell::text),
        ]
    };
    Table::new(COLUMNS, values.map(row))
}

/// In a study the extrapolated limit is often further from the truth than the value, so it is left to the data files.
fn shows_limits(analysis: &Analysis) -> bool {
    analysis.conditions.study.is_none()
}

pub(crate) fn quantity_table(analysis: &Analysis) -> Table {
    let mut shown = vec!["quantity", "part", "value", "uncertainty", "gci", "order", "limit", "verdict", "cause"];
    shown.retain(|name| *name != "limit" || shows_limits(analysis));
    table(analysis.values.iter().filter(is_shown)).select(&shown)
}

pub(crate) fn quantity_section(page: &mut Page, analysis: &Analysis) {
    let method = match (shows_limits(analysis), analysis.conditions.order) {
        (false, _) => "The uncertainty estimates a bound on the value's error from its last changes.",
        (true, Some(_)) => {
            "For the limit and the uncertainty, the order is capped at the formal one, and both of the last two \
             changes count."
        }
        (true, None) => "The limit and the uncertainty follow from that order, with a safety factor of 1.25.",
    };
    page.heading("Quantities of interest");
    let over_degrees = "The value is that of the highest degree. Its uncertainty is its last change from degree to degree, or more \
                        where earlier changes or those of the other readings of its kind suggest so. The gci is the uncertainty \
                        as a fraction of the value, and is left out if the value may be zero.";
    page.paragraph(if analysis.conditions.degrees().is_some() {
        over_degrees.to_owned()
    } else {
        analysis.conditions.worded(&format!(
"The value is from the finest mesh of the fit, and the order is observed on the three finest. {method} The grid \
             convergence index (gci) is the uncertainty as a fraction of the value, and is left out if the value may \
              be zero."
))
    });
    page.table(quantity_table(analysis));
    causes(page, analysis, analysis.values.iter().filter(is_shown).filter_map(|(_, found)| found.cause));

    page.data("quantities.csv", table(analysis.values.iter()));
    let is_zero = |series: &Series| series.values.iter().all(|point| point.1.abs() <= analysis.noise_of(series));
    let drawn = analysis.values.iter().filter(is_shown).filter(|(series, _)| !is_zero(series)).filter(|(series, _)| {
        let name = series.quantity.trim_start_matches(OF_LOADS);
        !name.starts_with("stress")
            && !name.starts_with("reaction")
            && name != "pressure_integral"
            && !["displacement_horizontal", "strain_horizontal", H1_NORM].contains(&name)
    });
    let (mut of_contacts, others): (Vec<&Judged>, Vec<&Judged>) =
        drawn.partition(|(series, _)| is_of_contact(&series.quantity));
    // What is the same on every mesh needs no plot.
    of_contacts.retain(|(_, found)| found.verdict != Verdict::ToleranceLimited);
    let units = page.units;
    let trend = |(series, found): &Judged| {
        let unit = units.of(&series.quantity);
        Trend {
            title: format!("{}: {}", part_title(&series.quantity, &series.part), series.quantity.replace('_', " ")),
            quantity: unit.name(),
            points: plotted(analysis, &series.values).into_iter().map(|(h, value)| (h, unit.of(value))).collect(),
            levels: match (found.own.value.zip(found.own.uncertainty), shows_limits(analysis)) {
                (_, true) => found.limit.into_iter().map(|limit| unit.of(limit)).collect(),
                (Some((value, bar)), false) => vec![unit.of(value - bar), unit.of(value + bar)],
                (None, false) => Vec::new(),
            },
        }
    };
    let dashes = match shows_limits(analysis) {
        true => "A dashed line is the extrapolated limit.",
        false => "Dashed lines enclose the uncertainty of the last value.",
    };
    for (name, what, judged) in [("quantities", "Values", others), ("contact", "Contact areas and forces", of_contacts)]
    {
        let caption = match analysis.conditions.degrees() {
            Some(_) => format!("{what} against the dofs, as the degree rises. {dashes}"),
            None => analysis.conditions.worded(&format!("{what} against the mesh size. {dashes}")),
        };
        let trends: Vec<Trend> = judged.into_iter().map(trend).collect();
        for (n, trends) in (1..=MOST_FIGURES).zip(trends.chunks(PLOTS_PER_FIGURE)) {
            let name = if n == 1 { name.to_owned() } else { format!("{name}-{n}") };
            page.figures([trend_plots(&name, &caption, trends, abscissa(analysis))]);
        }
        if let Some(rest @ 1..) = trends.len().checked_sub(MOST_FIGURES * PLOTS_PER_FIGURE) {
            page.paragraph(format!("Another {rest} are not plotted. The table above has them all."));
        }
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
    page.table_with_data("inf_sup.csv", on_one_mesh(analysis, Table::new(["h", "inf_sup"], rows)));
}
