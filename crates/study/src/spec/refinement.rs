//! Sweeps in which the elements change: `sweep.degrees`, and `sweep.accuracy`, which chooses the meshes too.

use super::Fault;
use super::checked::{Checked, values};
use super::file::{Span, StudyFile};
use super::reading::read;
use crate::value::choice::ElementChoice;
use crate::value::number::Number;
use interlayer_core::{Discretization, MeshSize, Method, Model, Order, Solver};

/// The degrees that `sweep.accuracy` goes through on each mesh of bricks. Degree 1 would say nothing of the error.
const DEGREES: [usize; 5] = [2, 3, 4, 5, 6];
/// The solver's tolerance is this share of the accuracy, but no more than the second number.
const TOLERANCE: [f64; 2] = [1e-4, 1e-6];
/// The many solves of a history may be this many times rougher.
const OF_HISTORY: f64 = 10.0;
/// The first adapted mesh of a box has so many cells along its longest side.
const FIRST_CELLS: f64 = 4.0;

/// The degrees of a sweep, ascending, for the family of `order`. Empty without the key.
pub(super) fn degrees(file: &StudyFile, order: Order) -> Checked<Vec<usize>> {
    const PLACE: &str = "sweep.degrees";
    let Some(given) = file.sweep.as_ref().and_then(|sweep| sweep.degrees.as_ref()) else { return Ok(Vec::new()) };
    let numbers = match given.is_array() {
        true => values(&read::<Vec<Number>>(given, PLACE)?),
        false => read::<Span>(given, PLACE).map(|Span { from, to }| vec![from.0, to.0])?,
    };
    if let Some(degree) = numbers.iter().find(|&&n| n.fract() != 0.0 || order.with_degree(n as usize).is_none()) {
        let known = if order.is_brick() { "bricks have 1 to 6" } else { "simplices have 1 to 4, and bricks 1 to 6" };
        return Err(Fault::new(PLACE, format!("there is no degree {degree}: {known}; give one of those")));
    }
    let numbers: Vec<usize> = numbers.into_iter().map(|n| n as usize).collect();
    let degrees: Vec<usize> = if given.is_array() { numbers } else { (numbers[0]..=numbers[1]).collect() };
    if degrees.len() < 2 || degrees.windows(2).any(|pair| pair[0] + 1 != pair[1]) {
        return Err(Fault::new(PLACE, "give two or more degrees that rise by one, such as {from: 1, to: 4}"));
    }
    refuse_others(file, PLACE).map(|()| degrees)
}

/// The element of a file that names none.
pub(super) fn usual_element(file: &StudyFile) -> ElementChoice {
    let has_degrees = file.sweep.as_ref().is_some_and(|sweep| sweep.degrees.is_some());
    let is_locking_free = file.discretization.as_ref().is_some_and(|keys| keys.locking_free == Some(true));
    match (has_degrees, is_locking_free) {
        _ if file.model.mesh.is_some() => ElementChoice::P1,
        (true, _) => ElementChoice::Q4,
        (false, true) => ElementChoice::Q2,
        (false, false) => ElementChoice::P1,
    }
}

pub(super) fn mesh_keys(file: &StudyFile) -> Vec<String> {
    let keys = serde_json::json!(file.discretization);
    keys.as_object()
        .into_iter()
        .flatten()
        .filter(|(key, value)| !value.is_null() && *key != "locking_free")
        .map(|(key, _)| key.clone())
        .collect()
}

/// Refuses the keys that need a sequence of meshes of one element.
fn refuse_others(file: &StudyFile, place: &str) -> Checked<()> {
    let expect = file.expect.clone().unwrap_or_default();
    let has_rate = expect.rate.or(expect.corrected_rate).or(expect.settled_rate).is_some() || expect.rates.is_some();
    let others = [
        ("compare", file.compare.is_some(), "has one solution for each element"),
        ("analysis.fit", file.analysis.as_ref().is_some_and(|keys| keys.fit.is_some()), "fits no rate"),
        ("expect", has_rate, "fits no rate"),
    ];
    let found = others.into_iter().find(|other| other.1);
    found.map_or(Ok(()), |(key, _, why)| {
        Err(Fault::new(key, format!("`{place}` {why}; remove what needs more, or sweep over `h`")))
    })
}

/// The share of the largest reading of its kind that each uncertainty may be.
pub(super) fn accuracy(file: &StudyFile) -> Checked<Option<f64>> {
    const PLACE: &str = "sweep.accuracy";
    let Some(Number(accuracy)) = file.sweep.as_ref().and_then(|sweep| sweep.accuracy) else { return Ok(None) };
    if !(1e-6..1.0).contains(&accuracy) {
        let message = format!("{accuracy} is out of range; give a fraction from 1e-6 to below 1, such as 0.01 for 1%");
        return Err(Fault::new(PLACE, message));
    }
    refuse_others(file, PLACE).map(|()| Some(accuracy))
}

/// Gives a sweep of degrees that names no mesh the planes that an accuracy would start from, and returns their size.
pub(super) fn lay_out(file: &StudyFile, solver: &mut Solver, model: &Model, points: &[[f64; 3]]) -> Checked<MeshSize> {
    let has_sizes = mesh_keys(file).iter().any(|key| key.contains("scale") || key == "grading");
    solver.discretization.planes = Discretization::for_boxes(model, points).planes;
    solver.discretization.grading = None;
    let message =
        "the program lays a mesh out only for bricks, and takes no sizes for that; give one size, such as `h: [1/4]`";
    let size = solver.discretization.size_of_planes().filter(|_| solver.discretization.order.is_brick() && !has_sizes);
    size.ok_or_else(|| Fault::new("sweep.degrees", message))
}

/// Sets a solver up for an `accuracy` at some `points`. Returns its first mesh, and its degrees unless it adapts P2 meshes.
///
/// Bricks serve where they are cheap, which is in 2D and on the modal back end, and where they are to be locking-free.
pub(super) fn choose(
    solver: &mut Solver,
    model: &Model,
    points: &[[f64; 3]],
    accuracy: f64,
) -> Checked<(MeshSize, Vec<usize>)> {
    if solver.method != Method::Mixed {
        return Err(Fault::new("solver.method", "`sweep.accuracy` needs the mixed method; remove the key"));
    }
    let usual = (TOLERANCE[0] * accuracy).min(TOLERANCE[1]) * model.end().map_or(1.0, |_| OF_HISTORY);
    let tolerance = *solver.tolerance.get_or_insert(usual);
    if 300.0 * tolerance > accuracy {
        let message = format!("{tolerance:?} is too rough for an accuracy of {accuracy}; remove the key");
        return Err(Fault::new("solver.tolerance", message));
    }
    if !model.is_meshed() {
        let locking_free = solver.discretization.locking_free;
        solver.discretization = Discretization::for_boxes(model, points);
        solver.discretization.locking_free = locking_free;
        let are_cheap =
            locking_free || model.dim() == 2 || model.is_infinite() || solver.modal_obstacle(model).is_none();
        if let Some(size) = solver.discretization.size_of_planes().filter(|_| are_cheap) {
            return Ok((size, DEGREES.into()));
        }
    }
    solver.discretization = Discretization::default();
    solver.discretization.order = Order::Quadratic;
    let longest = model.bounds().iter().map(|[from, to]| to - from).fold(0.0, f64::max);
    let first = MeshSize::new(if model.is_meshed() { 1e50 } else { longest / FIRST_CELLS });
    Ok((first.map_err(Fault::under("sweep"))?.fitted_to(model), Vec::new()))
}
