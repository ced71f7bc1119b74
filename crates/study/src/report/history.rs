//! What a report says about the course of a history.

use super::figure::{Course, Figure, Graph, Stop, graphs, profile_figure, slip_figure};
use super::{Cell, Page, Table, contact_title, file_stem, probes};
use crate::format::grouped;
use crate::spec::{CONTACT_QUANTITIES, HISTORY_QUANTITIES, Study, contact_part};
use crate::sweep::{Log, Moment, Solved};
use interlayer_core::{InterfaceSolution, Kinematics};

/// A slip below this share of the largest displacement is not drawn.
const LEAST_SLIP: f64 = 1e-6;
const AXES: [&str; 3] = ["x", "y", "z"];

type Maker = fn(&Study, &Solved, &Log) -> Table;

/// The stem of each data file, and what makes its table.
pub(crate) const HISTORY_TABLES: [(&str, Maker); 3] =
    [("history", probe_table), ("contact_history", contact_table), ("loading", loading_table)];

fn time_of(moment: Moment<'_>) -> Cell {
    Cell::Number(moment.time(), 6)
}

fn probe_table(study: &Study, solution: &Solved, log: &Log) -> Table {
    let of_probe = |n: usize| {
        log.moments().map(move |moment| (vec![Cell::text(&study.probes[n].name), time_of(moment)], moment.reading(n)))
    };
    probes::table(study, solution, &["name", "time"], (0..study.probes.len()).flat_map(of_probe))
}

fn contact_columns() -> impl Iterator<Item = &'static str> {
    CONTACT_QUANTITIES.into_iter().map(|(name, _)| name).chain(HISTORY_QUANTITIES)
}

fn contact_table(study: &Study, _: &Solved, log: &Log) -> Table {
    let row = |i: usize, moment: Moment<'_>| {
        [Cell::text(contact_part(&study.model, i)), time_of(moment)]
            .into_iter()
            .chain(moment.contact(i).map(|value| Cell::number(value, 6)))
            .collect()
    };
    let rows = (0..study.model.contacts()).flat_map(|i| log.moments().map(move |moment| row(i, moment)));
    Table::new(["part", "time"].into_iter().chain(contact_columns()), rows)
}

fn loading_table(study: &Study, _: &Solved, log: &Log) -> Table {
    let axes = &AXES[..study.model.dim()];
    let names = axes.iter().flat_map(|axis| [format!("force_{axis}"), format!("displacement_{axis}")]);
    let row = |moment: Moment<'_>| {
        [time_of(moment)]
            .into_iter()
            .chain((0..axes.len()).flat_map(|axis| moment.loading(axis)).map(|value| Cell::Number(value, 6)))
            .collect()
    };
    Table::new(["time".to_owned()].into_iter().chain(names), log.moments().map(row))
}

/// What the steps were, and which error a sweep's uncertainties, or a single solve's estimate, leave out. `None` without a history.
pub(crate) fn history_line(study: &Study, solution: &Solved, is_sweep: bool) -> Option<String> {
    let end = study.model.end()?;
    let cuts = match solution.steps_cut() {
        0 => String::new(),
        count => format!(" {count} of them failed to converge, and had to be cut into shorter ones."),
    };
    let share = match (is_sweep, study.accuracy, study.step_counts.is_empty()) {
        (false, ..) => "The estimate does not include the time step's share of the error; `sweep.steps` measures that.",
        (true, Some(_), _) => "The uncertainties include the time step's share.",
        (true, None, true) => {
            "The errors and uncertainties do not include the time step's share; `sweep.steps` measures it, and `sweep.accuracy` includes it."
        }
        (true, None, false) => {
            "The errors and uncertainties are the time step's share alone, and do not include the mesh's."
        }
    };
    Some(format!(
        "The history takes {} steps to t = {}, and a result that names no time is for that end.{cuts} {share}",
        grouped(solution.discretization().steps),
        study.window.units.time.text(end, 6)
    ))
}

pub(crate) fn history_section(page: &mut Page, study: &Study, solution: &Solved) {
    let Some(log) = &solution.log else { return };
    page.heading("History");
    let series = match &solution.frames {
        Some(frames) if frames.stride == 1 => " `solution.pvd` opens every step in ParaView.".to_owned(),
        Some(frames) => format!(
            " `solution.pvd` opens one step in {} in ParaView, and `--vtu always` writes them all.",
            frames.stride
        ),
        None => String::new(),
    };
    page.paragraph(format!("This is the solution at {}.{series}", study.window.units.mesh_of(solution)));
    page.figures((0..study.probes.len()).map(|n| probe_figure(study, log, n)));
    page.figures(loading_figure(study, log));
    let contacts: Vec<InterfaceSolution> = (0..study.model.contacts()).map(|i| solution.interface(i)).collect();
    let moved = log
        .moments()
        .flat_map(|moment| (0..3).map(move |axis| moment.loading(axis)[1].abs()))
        .fold(solution.largest_displacement(), f64::max);
    for (i, interface) in contacts.iter().enumerate() {
        let (stem, title) = (file_stem(&study.model, i), contact_title(&contact_part(&study.model, i)));
        let slips: Vec<_> = log.slips(&contacts, i).collect();
        if slips.iter().flat_map(|(_, slips)| slips.as_flattened()).any(|slip| slip.abs() > LEAST_SLIP * moved) {
            page.figures([
                slip_figure(&format!("slip-{stem}"), &title, interface, &slips, &study.window),
                contact_figure(study, log, i),
            ]);
        }
    }
    HISTORY_TABLES.into_iter().for_each(|(name, table)| page.data(format!("{name}.csv"), table(study, solution, log)));
}

fn probe_figure(study: &Study, log: &Log, n: usize) -> Figure {
    let stop = |moment: Moment<'_>| {
        let (reading, uncertainties) = (moment.reading(n), Vec::new());
        reading.states[0].map(|state| Stop {
            place: moment.time(),
            layer: reading.layer,
            sample: state.of_loads.unwrap_or(state.total),
            uncertainties,
        })
    };
    let course = Course { up: study.model.dim() - 1, along: "time", stops: log.moments().filter_map(stop).collect() };
    let part = if study.has_weight() { ": what the loads add to the layers' own weight" } else { "" };
    profile_figure(
        &format!("history-{}", n + 1),
        format!("The probe “{}” in time{part}.", study.probes[n].name),
        &course,
        &study.window.units,
    )
}

/// Along each axis that has a force. Radial forces have no resultant.
fn loading_figure(study: &Study, log: &Log) -> Option<Figure> {
    let (units, first) = (&study.window.units, usize::from(study.model.kinematics() == Kinematics::Axisymmetric));
    let largest = |axis: usize| log.moments().map(|moment| moment.loading(axis)[0].abs()).fold(0.0, f64::max);
    let graph = |axis: usize| Graph {
        title: format!("along {}", AXES[axis]),
        axes: [units.displacement.title("displacement"), units.force.title("force")],
        points: log
            .moments()
            .map(|moment| moment.loading(axis))
            .map(|[force, by]| (units.displacement.of(by), units.force.of(force)))
            .collect(),
    };
    let all: Vec<Graph> = (first..study.model.dim())
        .filter(|&axis| largest(axis) > 1e-9 * (0..3).map(largest).fold(0.0, f64::max))
        .map(graph)
        .collect();
    let caption = "Force against displacement. If a support moves a face, the force is its reaction. Otherwise it is \
     the sum of the loads. The displacement is the mean over the area on which the force acts.";
    (!all.is_empty()).then(|| graphs("force-displacement", caption.to_owned(), &all))
}

fn contact_figure(study: &Study, log: &Log, i: usize) -> Figure {
    let (units, title) = (&study.window.units, contact_title(&contact_part(&study.model, i)));
    let graph = |(n, name): (usize, &str)| {
        let point = |moment: Moment<'_>| Some((units.time.of(moment.time()), units.of(name).of(moment.contact(i)[n]?)));
        let points: Vec<(f64, f64)> = log.moments().filter_map(point).collect();
        let axes = [units.time.title("time"), units.of(name).name()];
        points.iter().any(|point| point.1 != 0.0).then(|| Graph { title: name.replace('_', " "), axes, points })
    };
    let all: Vec<Graph> = contact_columns().enumerate().filter_map(graph).collect();
    graphs(
        &format!("history-{}", file_stem(&study.model, i)),
        format!("The quantities of {title} in time. The dissipation is friction's work so far."),
        &all,
    )
}
