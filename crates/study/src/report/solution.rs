//! What a report says about the model and about single solutions.

use super::balance::balance_section;
use super::figure::{deformed_shape, density_map, displacement_maps, interface_figures, sketch, tensor_maps};
use super::probes::probe_section;
use super::{Cell, Page, Table, estimate_line};
use crate::analysis::{Analysis, ENERGY_ERROR, TOTAL, bounded_areas};
use crate::format::significant;
use crate::spec::{BackendChoice, CONTACT_QUANTITIES, MethodChoice, MultiplierChoice, Study, contact_part};
use crate::sweep::{Solved, Sweep, overlooked};
use crate::value::shown::Units;
use interlayer_core::parallel;
use interlayer_core::{ContactPoint, Formulation, InterfaceSolution, Kinematics, Solution, Status};
use serde_json::{Value, json};

const CHECKS: [&str; 4] = ["equilibrium", "penetration", "friction_excess", "complementarity"];
const STATUSES: [(Status, &str); 3] = [(Status::Stick, "stick"), (Status::Slip, "slip"), (Status::Open, "open")];

pub(crate) fn model_section(page: &mut Page, study: &Study) {
    let kinematics = match study.model.kinematics() {
        Kinematics::PlaneStrain => "2D, plane strain",
        Kinematics::PlaneStress => "2D, plane stress",
        Kinematics::Axisymmetric => "Axisymmetric about x = 0",
        _ => "3D",
    };
    let (model, length) = (&study.model, study.window.units.length);
    let is_endless = |axis: usize| if axis + 1 < model.dim() { model.is_infinite() } else { model.is_half_space() };
    let side = |(axis, [from, to]): (usize, &[f64; 2])| {
        if is_endless(axis) { "∞".to_owned() } else { length.text(to - from, 6) }
    };
    let size: Vec<String> = model.bounds().iter().enumerate().map(side).collect();
    page.heading("Model");

    let units = if study.has_units { " A result that shows no unit is in SI, and so are the data files." } else { "" };
    page.paragraph(format!(
        "{kinematics}, {} in all, with {}.{units}",
        size.join(" × "),
        study.discretization_in_words()
    ));
    if let planes @ [_, ..] = &study.solver.discretization.planes[..] {
        let cells: Vec<String> = planes.iter().map(|planes| (planes.len() - 1).to_string()).collect();
        page.paragraph(format!(
            "The program chose a graded mesh of {} cells. H is the width of the narrowest in plan, and `planes.csv` lists its planes.",
            cells.join(" × ")
        ));
        let rows = ["x", "y", "z"]
            .into_iter()
            .zip(planes)
            .flat_map(|(axis, planes)| planes.iter().map(move |&at| vec![Cell::text(axis), Cell::Number(at, 6)]));
        page.data("planes.csv", Table::new(["axis", "coordinate"], rows));
    }
    if model.is_infinite() {
        page.paragraph(format!( "The infinite layers are cut off {} from the load, and clamped there. Each \
         uncertainty allows for that. Displacements and energies are those that the loads add to the layers' own weight.",
            length.text(model.bounds()[0][1], 1)
        ));
    }
    study.readings().into_iter().for_each(|note| page.paragraph(note));
    study.warnings().into_iter().for_each(|warning| page.paragraph(format!("Warning: {warning}.")));
    study
        .notes()
        .into_iter()
        .flat_map(str::lines)
        .filter(|line| !line.is_empty())
        .for_each(|line| page.paragraph(line));
    page.figures([sketch(&study.model, &study.window, &study.labels, study.report().sketch.unwrap_or_default())]);
}

/// The size and the self-check of each solve.
fn solve_table(solutions: &[Solved]) -> Table {
    let in_time: &[&str] = if solutions[0].model().end().is_some() { &["time_steps", "cut_steps"] } else { &[] };
    let row = |solution: &Solved| {
        let statistics = solution.statistics();
        let size = [
            Cell::Size(solution.h()),
            Cell::Count(solution.dofs()),
            Cell::Count(solution.elements()),
            Cell::Count(statistics.steps),
        ];
        size.into_iter()
            .chain(statistics.check.values().map(|value| Cell::Number(value, 1)))
            .chain([Cell::Count(solution.discretization().order.degree())])
            .chain(
                [solution.discretization().steps, solution.steps_cut()]
                    .map(Cell::Count)
                    .into_iter()
                    .take(in_time.len()),
            )
            .collect()
    };
    Table::new(
        ["h", "dofs", "elements", "steps"].into_iter().chain(CHECKS).chain(["degree"]).chain(in_time.iter().copied()),
        solutions.iter().map(row),
    )
}

/// The same for people, in their units.
pub(crate) fn shown_solves(study: &Study, solutions: &[Solved]) -> Table {
    let first = if study.degrees.is_empty() { "h" } else { "degree" };
    let units = Units {
        size: if study.step_counts.is_empty() { study.window.units.size } else { study.window.units.length },
        ..study.window.units
    };
    solve_table(solutions)
        .select(&[&[first, "dofs", "elements", "time_steps", "steps"][..], &CHECKS].concat())
        .in_units(&units)
}

pub(crate) fn norm_table(solution: &Solution) -> Table {
    let row = |layer: usize| {
        let estimate = Some(solution.estimate(layer)).filter(|estimate| estimate.is_finite());
        vec![Cell::text(layer + 1), Cell::Number(solution.norms(layer).energy, 7), Cell::number(estimate, 3)]
    };
    Table::new(["layer", "energy_norm", "estimated_error"], (0..solution.model().layers().len()).map(row))
}

/// What each solve cost. It is the one output of a study that differs from run to run.
pub(crate) fn timing_table(study: &Study, sweep: &Sweep) -> Table {
    let row = |name: &str, method: MethodChoice, solved: &Solved| {
        let multiplier = (solved.discretization().formulation == Formulation::Mixed)
            .then(|| MultiplierChoice::of(solved.discretization().multiplier));
        let cost = [
            Cell::Number(solved.statistics().seconds, 3),
            solved.cost.peak_bytes.map_or(Cell::Empty, Cell::Count),
            Cell::number(solved.estimate_seconds(), 3),
        ];
        [
            Cell::Size(solved.h()),
            Cell::Count(solved.dofs()),
            multiplier.map_or(Cell::Empty, Cell::text),
            Cell::text(method),
        ]
        .into_iter()
        .chain(cost)
        .chain([Cell::text(name)])
        .collect()
    };
    let spaces = sweep.multipliers.iter().filter(|(multiplier, _)| Some(*multiplier) != study.multiplier());
    let own = sweep
        .solutions
        .iter()
        .chain(spaces.flat_map(|(_, solutions)| solutions))
        .map(|solved| row("", study.method(), solved));
    let methods = sweep.methods.iter().map(|(method, solved)| row("", *method, solved));
    let solved = sweep.reference.iter().map(std::slice::from_ref).chain(sweep.compared.iter().map(Vec::as_slice));
    let others = study
        .others()
        .zip(solved)
        .flat_map(|(other, all)| all.iter().map(|solved| row(other.curve_name(), other.method(), solved)));
    let columns = ["h", "dofs", "multiplier", "method", "seconds", "peak_bytes", "estimate_seconds", "name"];
    let mut table = Table::new(columns, own.chain(methods).chain(others));
    if study.others().next().is_none() {
        table.columns.pop();
        table.rows.iter_mut().for_each(|row| drop(row.pop()));
    }
    table
}

/// A sentence for each discretization of a study whose `gamma` may be too small on one of its meshes.
pub(crate) fn coercivity_warnings(study: &Study, sweep: &Sweep) -> Vec<String> {
    let solved = sweep.reference.iter().map(std::slice::from_ref).chain(sweep.compared.iter().map(Vec::as_slice));
    let all = [(study, &sweep.solutions[..])].into_iter().chain(study.others().zip(solved));
    all.filter_map(|(own, solutions)| coercivity_warning(own, solutions)).collect()
}

fn coercivity_warning(study: &Study, solutions: &[Solved]) -> Option<String> {
    let least = solutions.iter().filter_map(|solved| Some(solved.gammas()?[2])).reduce(f64::max)?;
    Some(format!("Warning: {}.", study.coercivity_warning(least)?))
}

/// The fields of the last solution, and the self-checks of all.
pub(crate) fn solution_section(page: &mut Page, study: &Study, solutions: &[Solved]) {
    let solution = &solutions[solutions.len() - 1];
    page.heading(format!("Solution at {}", study.window.units.mesh_of(solution)));
    overlooked(study, solution).iter().for_each(|feature| page.finding(format!("Warning: {}.", feature.warning)));
    page.table(norm_table(solution));
    page.paragraph(estimate_line(solution, &study.window.units));
    probe_section(page, study, solution);
    let (maps, interfaces) = parallel::join(
        || {
            [
                displacement_maps(solution, &study.window),
                vec![tensor_maps(solution, &study.window), deformed_shape(solution, &study.window)],
            ]
            .concat()
        },
        || interface_figures(solution, &study.window),
    );
    page.figures(maps);

    if !interfaces.is_empty() {
        page.heading("Interfaces");
        let contacts: Vec<InterfaceSolution> = (0..interfaces.len()).map(|i| solution.interface(i)).collect();
        let shares = |i: usize| {
            let shares = STATUSES.map(|(status, _)| Cell::Number(100.0 * contacts[i].fraction(status), 3));
            [Cell::text(contact_part(&study.model, i)), Cell::text(&study.labels.interfaces[i])]
                .into_iter()
                .chain(shares)
                .collect()
        };
        let columns = ["interface", "law", "stick %", "slip %", "open %"];
        let shown = if study.model.is_infinite() { &columns[..2] } else { &columns };
        page.table(Table::new(columns, (0..interfaces.len()).map(shares)).select(shown));
        page.table(contact_table(solution));
        if !solution.has_unique_tractions() {
            page.paragraph("With these spaces the displacement is unique but the tractions are not. One admissible choice is shown.");
        }
        page.figures(interfaces);
        page.data("interfaces.csv", interface_table(solution, &contacts));
    }
    solution.balance().into_iter().for_each(|balance| balance_section(page, study, balance));
    page.heading("Self-check");
    let origin = match solution.statistics().is_external {
        true => "These vectors were given, not solved for, so their residuals may be large.".to_owned(),
        false => format!(
            "{} The {} method iterated until a step was below {} of the solution in energy norm.",
            study.backend_note(solution.statistics().backend),
            study.multiplier().map_or("semismooth Newton".to_owned(), |_| study.method().to_string()),
            significant(study.solver.tolerance(&study.model), 2)
        ),
    };
    page.paragraph(format!("{origin} Each residual is relative to the problem's own scale."));
    if let Some([least, most, _]) = solution.gammas() {
        let mut ends = [least, most].map(|gamma| significant(gamma, 3)).to_vec();
        ends.dedup();
        page.paragraph(format!(
            "On the last mesh, gamma is {}. Only the penetration beyond what gamma allows is counted.",
            ends.join(" to ")
        ));
    }
    coercivity_warning(study, solutions).into_iter().for_each(|warning| page.paragraph(warning));
    page.table(shown_solves(study, solutions));
    page.data("solves.csv", solve_table(solutions));
}

/// Where the error of the last mesh but one sits.
pub(crate) fn density_section(page: &mut Page, study: &Study, sweep: &Sweep, analysis: &Analysis) {
    let (coarse, reference) = match (&sweep.solutions[..], &sweep.reference) {
        ([.., last], Some(reference)) | ([.., last, reference], None) => (last, reference),
        _ => return,
    };
    let square = |series: &crate::analysis::Series| {
        series
            .values
            .iter()
            .find(|point| point.0 == analysis.conditions.abscissa_of(coarse))
            .map_or(0.0, |point| point.1 * point.1)
    };
    let total = analysis.energy_error(TOTAL).map_or(0.0, |(series, _)| square(series));
    if total > 0.0 {
        let layers = analysis.errors_of(ENERGY_ERROR).filter(|(series, _)| series.part != TOTAL);
        let shares: Vec<String> = layers
            .map(|(series, _)| format!("{:.1}% in layer {}", 100.0 * square(series) / total, series.part))
            .collect();
        page.heading("Where the error sits");
        page.paragraph(format!(
            "At {}, the error's energy is {}.",
            study.window.units.mesh_of(coarse),
            shares.join(", ")
        ));
        page.figures([density_map(coarse, reference, &study.window)]);
    }
}

/// What it takes to repeat the run.
pub(crate) fn input_section(page: &mut Page, study: &Study) {
    page.heading("Input");
    page.paragraph(format!("{} This is the study with the command line's choices put in.", super::VERSION));
    page.yaml(study.resolved());
}

fn interface_table(solution: &Solution, contacts: &[InterfaceSolution]) -> Table {
    let axes = &["x", "y", "z"][..solution.model().dim()];
    let vector = |prefix: &'static str| axes.iter().map(move |axis| format!("{prefix}{axis}"));
    let scalars = ["pressure", "gap"].map(String::from);
    let columns = ["interface", "status"]
        .map(String::from)
        .into_iter()
        .chain(vector(""))
        .chain(scalars)
        .chain(vector("shear_"))
        .chain(vector("slip_"));
    let row = |i: usize, point: &ContactPoint| {
        let values = [
            &point.position[..axes.len()],
            &[point.pressure, point.gap],
            &point.shear[..axes.len()],
            &point.slip[..axes.len()],
        ];
        let numbers = values.concat().into_iter().map(|value| Cell::Number(value, 6));
        [Cell::text(contact_part(solution.model(), i)), Cell::text(STATUSES[point.status as usize].1)]
            .into_iter()
            .chain(numbers)
            .collect()
    };
    Table::new(columns, (0..contacts.len()).flat_map(|i| contacts[i].points.iter().map(move |point| row(i, point))))
}

/// The areas and forces of each interface and the foundation.
pub(crate) fn contact_table(solution: &Solution) -> Table {
    let model = solution.model();
    if model.is_infinite() {
        let row = |i: usize| {
            let [slip, open] = bounded_areas(solution, i).map(|area| Cell::number(area, 3));
            vec![
                Cell::text(contact_part(model, i)),
                Cell::Number(solution.contact_quantities(i).peak_pressure, 5),
                slip,
                open,
            ]
        };
        return Table::new(["interface", "peak_pressure", "slip_area", "open_area"], (0..model.contacts()).map(row));
    }
    let row = |i: usize| {
        let contact = solution.contact_quantities(i);
        let numbers = CONTACT_QUANTITIES.map(|(_, read)| Cell::Number(read(&contact), 5));
        [Cell::text(contact_part(solution.model(), i))].into_iter().chain(numbers).collect()
    };
    let columns = ["interface"].into_iter().chain(CONTACT_QUANTITIES.map(|(name, _)| name));
    Table::new(columns, (0..solution.model().contacts()).map(row))
}

/// The content of `solution.json`.
pub(crate) fn solution_json(study: &Study, solution: &Solved, inf_sup: Option<f64>) -> String {
    let statistics = solution.statistics();
    let layer = |layer: usize| {
        let norms = solution.norms(layer);
        json!({"energy_norm": norms.energy, "h1_norm": norms.h1, "estimated_error": solution.estimate(layer)})
    };
    let interface = |i: usize| {
        let (interface, contact) = (solution.interface(i), solution.contact_quantities(i));
        let fractions = STATUSES.map(|(status, name)| (format!("{name}_fraction"), interface.fraction(status)));
        let quantities = CONTACT_QUANTITIES.map(|(name, read)| (name.to_owned(), read(&contact)));
        let is_bounded = |name: &str| name == "peak_pressure" || !study.model.is_infinite();
        let all = fractions.into_iter().chain(quantities);
        all.map(|(name, value)| (name.clone(), is_bounded(&name).then_some(value))).collect::<Value>()
    };
    let mut content = json!({
        "format": 1,
        "version": env!("CARGO_PKG_VERSION"),
        "name": study.name,
        "h": solution.h(),
        "dofs": solution.dofs(),
        "elements": solution.elements(),
        "multiplier": study.multiplier(),
    "formulation": study.formulation(),
        "inf_sup": inf_sup,
        "estimate": solution.relative_estimate(),
        "layers": (0..study.model.layers().len()).map(layer).collect::<Value>(),
        "interfaces": (0..study.model.interfaces().len()).map(interface).collect::<Value>(),
        "foundation": study.model.foundation().map(|_| interface(study.model.contacts() - 1)),
        "solver": (!statistics.is_external).then(|| json!({
            "backend": BackendChoice::of(statistics.backend),
            "method": study.method(),
            "tolerance": study.solver.tolerance(&study.model),
            "steps": statistics.steps,
            "products": statistics.products,
            "cycles": solution.cost.cycles,
            "seconds": statistics.seconds,
            "peak_bytes": solution.cost.peak_bytes,
        })),
        "check": CHECKS.into_iter().zip(statistics.check.values()).collect::<Value>(),
    });
    if let Some(balance) = solution.balance() {
        let reactions = study.file.model.reactions(&study.model, balance).into_iter();
        content["reactions"] = reactions.map(|(name, force)| (name, json!(force[..study.model.dim()]))).collect();
    }
    if let Some(end) = study.model.end() {
        content["history"] =
            json!({"end": end, "steps": solution.discretization().steps, "cut_steps": solution.steps_cut()});
    }
    format!("{content:#}\n")
}
