//! Whether the steps of a history are short enough to see what drives it. What falls between two steps is never solved.

use super::file::StudyFile;
use super::forms::Amplitude;
use interlayer_core::{Field, Load, Model};
use interlayer_support::formula::{Formula, TIME};
use serde_json::{Value, json};

/// A formula's rises and falls are summed over so many even parts of the history. It is a prime, which no usual period divides.
const DENSE: usize = 10_007;
/// The steps see a value if they follow this share of its rises and falls.
const SEEN: f64 = 0.9;
/// An accuracy starts from at most so many steps.
const MOST_AT_FIRST: usize = 10_000;

/// What a number of steps misses, each as a warning.
pub(super) fn missed(file: &StudyFile, model: &Model, steps: usize) -> Vec<String> {
    let Some(end) = model.end() else { return Vec::new() };
    let even = |parts: usize| (0..=parts).map(move |n| end * (n as f64 / parts as f64));
    let mut warnings = Vec::new();
    for Signal { place, field, corners } in signals(file, model) {
        let variation = |times: &[f64]| {
            let values: Vec<f64> = times.iter().map(|&time| field.at_time(time).at([0.0; 3])).collect();
            values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
        };
        let mut dense: Vec<f64> =
            even(DENSE).chain(corners.into_iter().filter(|time| (0.0..end).contains(time))).collect();
        dense.sort_by(f64::total_cmp);
        let share = variation(&even(steps).collect::<Vec<_>>()) / variation(&dense);
        warnings.extend((share < SEEN).then(|| {
format!("{steps} steps follow only {:.0}% of the rise and fall of {place}, and miss what lies between them; take more", 100.0 * share)
}));
    }
    let jumps = |load: &Load| {
        (0..2).any(|axis| {
            load.region
                .extent(axis)
                .is_some_and(|[from, to]| load.velocity()[axis].abs() * end > 1.000_001 * (to - from) * steps as f64)
        })
    };
    warnings.extend(model.loads().iter().any(jumps).then(|| format!("in each of {steps} steps a load moves by more than its own length, and skips a part of its track; take more")));
    warnings
}

/// The first doubling of some `steps` of which a quarter still miss nothing.
pub(super) fn enough_steps(file: &StudyFile, model: &Model, mut steps: usize) -> usize {
    while 2 * steps <= MOST_AT_FIRST && !missed(file, model, steps / 4).is_empty() {
        steps *= 2;
    }
    steps
}

/// A value that varies in time, with the times at which it has a corner.
struct Signal {
    place: String,
    field: Field,
    corners: Vec<f64>,
}

/// The tables of amplitudes, and every formula in t as it is in the middle of the first load or of the model.
fn signals(file: &StudyFile, model: &Model) -> Vec<Signal> {
    let middle = |axis: usize| {
        let of_load =
            model.loads().first().filter(|_| axis + 1 < model.dim()).and_then(|load| load.region.extent(axis));
        of_load.or(model.bounds().get(axis).copied()).map_or(0.0, |[from, to]| (from + to) / 2.0)
    };
    let mut signals = Vec::new();
    find_formulas(&json!(file.model), "model", [0, 1, 2].map(middle), &mut signals);
    for (n, load) in (1..).zip(file.model.loads.iter().flatten()) {
        let (place, Some(table @ Amplitude::Table(points))) = (format!("model.loads.{n}.amplitude"), &load.amplitude)
        else {
            continue;
        };
        let corners = points.iter().map(|point| point[0].0).collect();
        signals.extend(table.field(&place).ok().map(|field| Signal { place, field, corners }));
    }
    signals
}

fn find_formulas(tree: &Value, place: &str, point: [f64; 3], signals: &mut Vec<Signal>) {
    match tree {
        Value::Object(keys) => {
            let values = keys
                .iter()
                .filter(|(key, _)| !["mesh", "region", "surface", "clamped", "roller"].contains(&key.as_str()));
            values.for_each(|(key, value)| find_formulas(value, &format!("{place}.{key}"), point, signals));
        }
        Value::Array(items) => {
            (1..).zip(items).for_each(|(n, item)| find_formulas(item, &format!("{place}.{n}"), point, signals))
        }
        Value::String(text) => {
            let axis = |name: char| if name == 't' { Some(TIME) } else { "xyzr".find(name).map(|axis| axis % 3) };
            let formula = Formula::parse(text)
                .ok()
                .filter(|formula| formula.uses("t"))
                .and_then(|formula| formula.bind(&axis).ok());
            let field = formula.map(|formula| Field::of_time(move |time| formula.at(point, time).0));
            signals.extend(field.map(|field| Signal { place: place.to_owned(), field, corners: Vec::new() }));
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}
