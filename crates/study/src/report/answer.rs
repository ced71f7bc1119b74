//! What a study opens with: the readings at its probes with their uncertainties, and whether they have the accuracy asked for.

use super::{Cell, Table};
use crate::analysis::{Analysis, Finding};
use crate::format::significant;
use crate::spec::{OF_LOADS, Place, Probe, Probed, Study, height_at};

/// A reading on the finest mesh, with its uncertainty.
fn measured(analysis: &Analysis, quantity: &str, probe: &str) -> Cell {
    let found = analysis.value_of(quantity, probe).and_then(|(series, found)| Some((series, found.own.value?, found)));
    found.map_or(Cell::Empty, |(series, value, found)| match found.own.uncertainty {
        None if found.is_constant => Cell::Measured(value, Some(analysis.noise_of(series))),
        uncertainty => Cell::Measured(value, uncertainty),
    })
}

/// A row for each of the `probes`, with the readings whose names begin with `prefix`.
pub(super) fn reading_table<'a>(analysis: &Analysis, probes: impl Iterator<Item = &'a str>, prefix: &str) -> Table {
    let names = Probed::SHOWN.map(|probed| format!("{prefix}{}", probed.name));
    let row = |probe: &str| {
        [Cell::text(probe)].into_iter().chain(names.iter().map(|name| measured(analysis, name, probe))).collect()
    };
    Table::new(["probe".to_owned()].iter().chain(&names), probes.map(row))
}

/// Each peak with its place.
fn peak_table(study: &Study, analysis: &Analysis, places: &[[f64; 3]]) -> Table {
    let up = study.model.dim() - 1;
    let row = |(probe, place): (&Probe, &[f64; 3])| {
        let Place::Peak(peak) = &probe.place else { return None };
        let (name, units) = (peak.column.name(), &study.window.units);
        let value = measured(analysis, &name, &probe.name).in_unit(units.of(&name));
        let what = format!("{} {}", if peak.sign > 0.0 { "largest" } else { "smallest" }, name.replace('_', " "));
        let lengths = place[..up].iter().copied().chain([height_at(place[up], &study.model)]);
        let place = lengths.map(|length| Cell::Number(units.length.of(length), 4));
        Some(
            [Cell::text(&probe.name), Cell::text(units.of(&name).title(&what)), value]
                .into_iter()
                .chain(place)
                .collect(),
        )
    };
    let place = ["at x", "at y"][..up].iter().chain(&["at depth"]).map(|axis| study.window.units.length.title(axis));
    Table::new(
        ["probe", "peak", "value"].map(String::from).into_iter().chain(place),
        study.probes.iter().zip(places).filter_map(row),
    )
}

/// The tables, each after what is to be said of it.
pub(crate) fn answer(study: &Study, analysis: &Analysis, places: &[[f64; 3]]) -> Vec<(String, Table)> {
    let readings = |prefix: &str| {
        reading_table(analysis, study.probes.iter().map(|probe| &probe.name[..]), prefix).in_units(&study.window.units)
    };
    let all = readings("");
    let lacks = all.rows.iter().flatten().any(|cell| matches!(cell, Cell::Measured(_, None)));
    let note = if lacks { " Where a reading has no uncertainty, the table of quantities says why." } else { "" };
    let tables = [
        ("The peaks, and where they are.".to_owned(), peak_table(study, analysis, places)),
        (format!("The readings at the probes, with their uncertainties. Tension and up are positive.{note}"), all),
    ];
    let of_loads =
        study.has_weight().then(|| ("What the loads add to the layers' own weight.".to_owned(), readings(OF_LOADS)));
    tables.into_iter().chain(of_loads).filter(|(_, table)| !table.rows.is_empty()).collect()
}

/// Whether the accuracy was reached, from the `findings` on it. `obstacle` is what ended the search short of it.
pub(crate) fn accuracy_line(study: &Study, findings: &[Finding], obstacle: Option<&str>) -> String {
    let Some(accuracy) = study.accuracy else { return String::new() };
    let percent = |share: f64| format!("{}%", significant(100.0 * share, 2));
    let worst = findings.iter().filter_map(|finding| finding.value).fold(0.0, f64::max);
    if findings.iter().all(Finding::is_met) {
        return match study.probes.is_empty() {
            true => format!(
                "The accuracy of {} is reached: the estimated energy error is {}.",
                percent(accuracy),
                percent(worst)
            ),
            false => format!(
                "The accuracy of {} is reached: no uncertainty is more than {} of the largest reading of its kind at its probe{}.",
                percent(accuracy),
                percent(worst),
                study.model.end().map_or("", |_| " in the course of the history")
            ),
        };
    }
    let state = |finding: &Finding| {
        format!("the {} is {}", finding.name, finding.value.map_or("not known".to_owned(), percent))
    };
    let missed: Vec<String> = findings.iter().filter(|finding| !finding.is_met()).map(state).collect();
    let why = obstacle.map_or(String::new(), |obstacle| format!(" {obstacle}."));
    format!("The accuracy of {} is NOT reached: {}.{why}", percent(accuracy), missed.join(", and "))
}
