//! The state of a solution at the probes and along the profiles.

use super::figure::{Course, profile_figure};
use super::{Cell, Page, Table};
use crate::spec::{OF_LOADS, PROBED, Profile, Study, height_at};
use crate::sweep::{Solved, State};
use interlayer_core::Sample;
use rayon::prelude::*;

const AXES: [&str; 3] = ["x", "y", "z"];
const TENSOR: [&str; 6] = ["xx", "yy", "zz", "xy", "yz", "xz"];
/// Of the readings, this many stand before the components.
const LEADING: usize = 6;

/// A point that was read: its layer, and the state there as the elements have it and as it is recovered.
struct Reading {
    layer: usize,
    point: [f64; 3],
    states: [Option<State>; 2],
}

fn readings(prefix: &str) -> impl Iterator<Item = String> {
    PROBED.iter().map(move |(name, _)| format!("{prefix}{name}"))
}

/// What follows a point's name.
fn columns(study: &Study) -> Vec<String> {
    let components = [("", &AXES[..]), ("displacement_", &AXES), ("strain_", &TENSOR), ("stress_", &TENSOR)];
    let principal = [("strain_principal_", &["1", "2", "3"][..]), ("stress_principal_", &["1", "2", "3"])];
    let named = |(name, parts): (&'static str, &'static [&str])| parts.iter().map(move |part| format!("{name}{part}"));
    let mut columns: Vec<String> =
        ["layer", "h"].map(String::from).into_iter().chain(readings("").take(LEADING)).collect();
    columns.extend(components.into_iter().flat_map(named).chain(readings("").skip(LEADING)));
    columns.extend(principal.into_iter().flat_map(named).chain(readings("recovered_")));
    columns.extend(readings(OF_LOADS).chain(readings("weight_")).filter(|_| study.has_weight()));
    columns
}

impl Reading {
    fn cells(&self, study: &Study, solution: &Solved) -> Vec<Cell> {
        let read =
            |sample: Option<Sample>| PROBED.map(|(_, read)| sample.map(|sample| read(&sample, study.model.dim() - 1)));
        let [own, recovered] = self.states.map(|state| state.map(|state| state.total));
        let all = |part: fn(&Sample) -> Vec<f64>, count: usize| {
            own.map_or(vec![None; count], |own| part(&own).into_iter().map(Some).collect())
        };
        let mut numbers = [
            &read(own)[..LEADING],
            &self.point.map(Some),
            &all(|own| [&own.displacement[..], &own.strain, &own.stress].concat(), 15),
            &read(own)[LEADING..],
            &all(|own| [own.principal_strains(), own.principal_stresses()].concat(), 6),
            &read(recovered),
        ]
        .concat();
        if study.has_weight() {
            let of_loads = self.states[0].and_then(|state| state.of_loads);
            numbers
                .extend([read(of_loads), read(own.zip(of_loads).map(|(own, of_loads)| own.less(&of_loads)))].concat());
        }
        let layer = own.map_or(Cell::Empty, |_| Cell::Count(self.layer + 1));
        [layer, Cell::Size(solution.h())]
            .into_iter()
            .chain(numbers.into_iter().map(|number| Cell::number(number, 5)))
            .collect()
    }
}

pub(crate) fn probe_table(study: &Study, solution: &Solved) -> Table {
    let rows = study.probes.iter().map(|probe| {
        let reading =
            Reading { layer: probe.layer, point: probe.point, states: solution.states(probe.layer, probe.point) };
        [vec![Cell::text(&probe.name)], reading.cells(study, solution)].concat()
    });
    Table::new([vec!["name".to_owned()], columns(study)].concat(), rows)
}

/// For people: the readings, and if the layers have weight what the loads add to it.
fn shown_tables(study: &Study, solution: &Solved) -> Vec<Table> {
    let whole = probe_table(study, solution);
    let shown = |prefix: &&str| {
        let mut names: Vec<String> = readings(prefix).collect();
        names.rotate_right(1);
        whole.select(&["name", "layer"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>())
    };
    ["", OF_LOADS][..1 + usize::from(study.has_weight())]
        .iter()
        .filter(|_| !study.probes.is_empty())
        .map(shown)
        .collect()
}

pub(crate) fn probe_summary(study: &Study, solution: &Solved) -> String {
    shown_tables(study, solution)
        .into_iter()
        .map(|table| format!("\n{}", table.in_units(&study.window.units)))
        .collect()
}

pub(super) fn probe_section(page: &mut Page, study: &Study, solution: &Solved) {
    if study.probes.is_empty() {
        return;
    }
    shown_tables(study, solution).into_iter().for_each(|table| page.table(table));
    page.paragraph(format!(
        "Horizontal is along x, and the horizontal max is the largest strain in any horizontal direction.{}",
        if study.has_weight() {
            " The second table has what the loads add to the state under the layers' own weight."
        } else {
            ""
        }
    ));
    page.data("probes.csv", probe_table(study, solution));
}

fn read_along(profile: &Profile, solution: &Solved) -> Vec<Reading> {
    let layers = || 0..solution.model().layers().len();
    let read = |point: [f64; 3], layer: Option<usize>| {
        let layer = layer.or_else(|| layers().find(|&layer| solution.sample(layer, point).is_some())).unwrap_or(0);
        Reading { layer, point, states: solution.states(layer, point) }
    };
    profile.stations.par_iter().map(|station| read(station.point, station.layer)).collect()
}

pub(super) fn profile_section(page: &mut Page, study: &Study, solution: &Solved) {
    if study.profiles.is_empty() {
        return;
    }
    let up = study.model.dim() - 1;
    let mut rows = Vec::new();
    page.heading("Profiles");
    for (n, profile) in (1..).zip(&study.profiles) {
        let readings = read_along(profile, solution);
        let mut course = Course { up, is_upright: profile.ends[0][..up] == profile.ends[1][..up], points: Vec::new() };
        for (station, reading) in profile.stations.iter().zip(&readings) {
            let depth = height_at(station.point[up], &study.model);
            let place = [Cell::text(&profile.name), Cell::Number(station.distance, 5), Cell::Number(depth, 5)];
            rows.push([place.to_vec(), reading.cells(study, solution)].concat());
            let sample = reading.states[0].map(|state| state.of_loads.unwrap_or(state.total));
            course.points.extend(
                sample.map(|sample| (if course.is_upright { depth } else { station.distance }, reading.layer, sample)),
            );
        }
        let caption = format!(
            "The profile “{}” at {}{}. Grey lines mark the interfaces.",
            profile.name,
            study.window.units.mesh_of(solution),
            if study.has_weight() { ": what the loads add to the layers' own weight" } else { "" }
        );
        page.figures([profile_figure(&format!("profile-{n}"), caption, &course, &study.window.units)]);
    }
    page.data(
        "profiles.csv",
        Table::new([["name", "distance", "depth"].map(String::from).to_vec(), columns(study)].concat(), rows),
    );
}
