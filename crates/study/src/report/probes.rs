//! The state of a solution at the probes and along the profiles.

use super::figure::{Course, profile_figure};
use super::{Cell, Page, Table};
use crate::spec::{OF_LOADS, PROBED, Probed, Profile, Study, height_at};
use crate::sweep::{Solved, State};
use interlayer_core::Sample;
use rayon::prelude::*;

const AXES: [&str; 3] = ["x", "y", "z"];
const TENSOR: [&str; 6] = ["xx", "yy", "zz", "xy", "yz", "xz"];

/// A point that was read: its layer, and the state there as the elements have it and as it is recovered.
struct Reading {
    layer: usize,
    point: [f64; 3],
    states: [Option<State>; 2],
}

/// Picks one state out of a reading.
type Part = fn(&Reading) -> Option<Sample>;

const OWN: Part = |reading| Some(reading.states[0]?.total);
const RECOVERED: Part = |reading| Some(reading.states[1]?.total);
const LOADS: Part = |reading| reading.states[0]?.of_loads;
const WEIGHT: Part = |reading| Some(OWN(reading)?.less(&LOADS(reading)?));

/// A column's name, and how a reading fills it.
struct Column(String, Box<dyn Fn(&Reading) -> Cell>);

impl Column {
    fn of(name: String, part: Part, read: impl Fn(&Sample) -> f64 + 'static) -> Self {
        Self(name, Box::new(move |reading| Cell::number(part(reading).map(|sample| read(&sample)), 5)))
    }

    fn components<const N: usize>(prefix: &str, names: [&str; N], read: fn(&Sample) -> [f64; N]) -> Vec<Self> {
        (0..N).map(|c| Self::of(format!("{prefix}{}", names[c]), OWN, move |sample| read(sample)[c])).collect()
    }
}

/// What follows a point's name.
fn columns(study: &Study, solution: &Solved) -> Vec<Column> {
    let (up, h) = (study.model.dim() - 1, solution.h());
    let probed = |prefix: &str, part: Part, all: &[Probed]| -> Vec<Column> {
        all.iter()
            .map(|&Probed { name, read, .. }| {
                Column::of(format!("{prefix}{name}"), part, move |sample| read(sample, up))
            })
            .collect()
    };
    let layer = |reading: &Reading| OWN(reading).map_or(Cell::Empty, |_| Cell::Count(reading.layer + 1));
    let coordinate = |axis: usize| {
        Column(AXES[axis].to_owned(), Box::new(move |reading| Cell::number(Some(reading.point[axis]), 5)))
    };
    let with_weight: &[Probed] = if study.has_weight() { &PROBED } else { &[] };
    let groups = [
        vec![Column("layer".to_owned(), Box::new(layer)), Column("h".to_owned(), Box::new(move |_| Cell::Size(h)))],
        probed("", OWN, &Probed::TENSORS),
        probed("", OWN, &Probed::DISPLACEMENTS),
        [0, 1, 2].map(coordinate).into(),
        Column::components("displacement_", AXES, |sample| sample.displacement),
        Column::components("strain_", TENSOR, |sample| sample.strain),
        Column::components("stress_", TENSOR, |sample| sample.stress),
        probed("", OWN, &[Probed::STRAIN_HORIZONTAL_MAX]),
        Column::components("strain_principal_", ["1", "2", "3"], Sample::principal_strains),
        Column::components("stress_principal_", ["1", "2", "3"], Sample::principal_stresses),
        probed("recovered_", RECOVERED, &PROBED),
        probed(OF_LOADS, LOADS, with_weight),
        probed("weight_", WEIGHT, with_weight),
    ];
    groups.into_iter().flatten().collect()
}

/// Each row has its cells under the `leading` names, and then its reading.
fn table(
    study: &Study,
    solution: &Solved,
    leading: &[&str],
    rows: impl Iterator<Item = (Vec<Cell>, Reading)>,
) -> Table {
    let columns = columns(study, solution);
    let row = |(cells, reading): (Vec<Cell>, Reading)| {
        cells.into_iter().chain(columns.iter().map(|column| column.1(&reading))).collect()
    };
    Table::new(leading.iter().copied().chain(columns.iter().map(|column| &column.0[..])), rows.map(row))
}

pub(crate) fn probe_table(study: &Study, solution: &Solved) -> Table {
    let rows = study.probes.iter().map(|probe| {
        let states = solution.states(probe.layer, probe.point);
        (vec![Cell::text(&probe.name)], Reading { layer: probe.layer, point: probe.point, states })
    });
    table(study, solution, &["name"], rows)
}

/// For people: the readings, and if the layers have weight what the loads add to it.
fn shown_tables(study: &Study, solution: &Solved) -> Vec<Table> {
    let whole = probe_table(study, solution);
    let shown = |prefix: &&str| {
        let readings = [Probed::STRAIN_HORIZONTAL_MAX].into_iter().chain(Probed::TENSORS).chain(Probed::DISPLACEMENTS);
        let names: Vec<String> = readings.map(|probed| format!("{prefix}{}", probed.name)).collect();
        whole.select(&["name", "layer"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>())
    };
    let prefixes: &[&str] = if study.has_weight() { &["", OF_LOADS] } else { &[""] };
    prefixes.iter().filter(|_| !study.probes.is_empty()).map(shown).collect()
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
        for (station, reading) in profile.stations.iter().zip(readings) {
            let depth = height_at(station.point[up], &study.model);
            let place = [Cell::text(&profile.name), Cell::Number(station.distance, 5), Cell::Number(depth, 5)];
            let sample = reading.states[0].map(|state| state.of_loads.unwrap_or(state.total));
            course.points.extend(
                sample.map(|sample| (if course.is_upright { depth } else { station.distance }, reading.layer, sample)),
            );
            rows.push((place.to_vec(), reading));
        }
        let caption = format!(
            "The profile “{}” at {}{}. Grey lines mark the interfaces.",
            profile.name,
            study.window.units.mesh_of(solution),
            if study.has_weight() { ": what the loads add to the layers' own weight" } else { "" }
        );
        page.figures([profile_figure(&format!("profile-{n}"), caption, &course, &study.window.units)]);
    }
    page.data("profiles.csv", table(study, solution, &["name", "distance", "depth"], rows.into_iter()));
}
