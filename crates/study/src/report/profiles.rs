//! The finest solution along each profile, with the uncertainties that the coarser ones give it.

use super::figure::{Course, Stop, profile_figure};
use super::probes::table;
use super::{Cell, Page};
use crate::analysis::{Analysis, uncertainties_at};
use crate::spec::{PROBED, Profile, Study, height_at};
use crate::sweep::{Reading, Solved, Sweep};
use interlayer_core::parallel;

/// A single solve has no `analysis`, and no uncertainties.
pub(crate) fn profile_section(
    page: &mut Page,
    study: &Study,
    solution: &Solved,
    analysis: Option<(&Analysis, &Sweep)>,
) {
    if study.profiles.is_empty() {
        return;
    }
    let up = study.model.dim() - 1;
    let followed = if analysis.is_some() { study.followed_columns() } else { Vec::new() };
    let (mut rows, mut bars) = (Vec::new(), Vec::new());
    page.heading("Profiles");
    for (n, profile) in (1..).zip(&study.profiles) {
        let judged = |reading: Reading| {
            let bars = analysis.map(|(analysis, sweep)| {
                uncertainties_at(study, analysis, sweep, &followed, (reading.layer, reading.point))
            });
            (reading, bars.unwrap_or_default())
        };
        let readings: Vec<_> = parallel::map(read_along(profile, solution), judged);
        let along = if profile.ends[0][..up] == profile.ends[1][..up] { "depth" } else { "distance" };
        let mut course = Course { up, along, stops: Vec::new() };
        for (station, (reading, uncertainties)) in profile.stations.iter().zip(readings) {
            let depth = height_at(station.point[up], &study.model);
            // The figure shows what the loads add, if the layers have a weight. Those columns come second.
            let shown = uncertainties.iter().copied().skip(if study.has_weight() { PROBED.len() } else { 0 });
            course.stops.extend(reading.states[0].map(|state| Stop {
                place: if along == "depth" { depth } else { station.distance },
                layer: reading.layer,
                sample: state.of_loads.unwrap_or(state.total),
                uncertainties: shown.take(PROBED.len()).collect(),
            }));
            rows.push((
                vec![Cell::text(&profile.name), Cell::Number(station.distance, 5), Cell::Number(depth, 5)],
                reading,
            ));
            bars.push(uncertainties);
        }
        let caption = format!(
            "The profile “{}” at {}{}. Grey lines mark the interfaces{}.",
            profile.name,
            study.window.units.mesh_of(solution),
            if study.has_weight() { ": what the loads add to the layers' own weight" } else { "" },
            if analysis.is_some() { ", and a pale band is the uncertainty, where there is one" } else { "" }
        );
        page.figures([profile_figure(&format!("profile-{n}"), caption, &course, &study.window.units)]);
    }
    let mut table = table(study, solution, &["name", "distance", "depth"], rows.into_iter());
    table.columns.extend(followed.iter().map(|column| format!("uncertainty_{}", column.name())));
    table
        .rows
        .iter_mut()
        .zip(bars)
        .for_each(|(row, bars)| row.extend(bars.into_iter().map(|bar| Cell::number(bar, 2))));
    page.data("profiles.csv", table);
}

fn read_along(profile: &Profile, solution: &Solved) -> Vec<Reading> {
    let layers = || 0..solution.model().layers().len();
    let read = |point: [f64; 3], layer: Option<usize>| {
        let layer = layer.or_else(|| layers().find(|&layer| solution.sample(layer, point).is_some())).unwrap_or(0);
        solution.reading(layer, point)
    };
    parallel::map(&profile.stations, |station| read(station.point, station.layer))
}
