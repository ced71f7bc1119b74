//! From the keys of a history to its steps, and from a load's keys to how it changes in time.

use super::Fault;
use super::checked::{Checked, at_most, values};
use super::file::{Span, StudyFile};
use super::forms::Amplitude;
use super::meshes::MAX_MESHES;
use super::model_keys::LoadKeys;
use super::reading::read;
use super::signals::enough_steps;
use crate::format::{grouped, significant};
use crate::value::number::Number;
use interlayer_core::{Field, Kinematics, Load, Model};

const MAX_STEPS: usize = 100_000;
/// `history.csv` has a row for each step and probe, and is held in memory.
const MAX_ROWS: usize = 200_000;
const MAX_POINTS: usize = 100_000;

/// The most steps that a study with so many probes may take.
pub(super) fn most_steps(probes: usize) -> usize {
    MAX_STEPS.min(MAX_ROWS / probes.max(1))
}

fn count(place: &str, count: f64, probes: usize) -> Checked<usize> {
    let most = most_steps(probes);
    let message = match count {
        _ if count < 1.0 || count.fract() != 0.0 => format!("{count} is not a count; give a whole number, 1 or more"),
        _ if count <= most as f64 => return Ok(count as usize),
        _ if most < MAX_STEPS => {
            format!("{count} steps are past the limit of {} for {probes} probes; give fewer of either", grouped(most))
        }
        _ => format!("{count} steps are past the limit of {}; give fewer", grouped(most)),
    };
    Err(Fault::new(place, message))
}

/// The number of steps of the history, which is 0 without one, and those of a sweep of steps, ascending.
pub(super) fn steps(file: &StudyFile, model: &Model, probes: usize) -> Checked<(usize, Vec<usize>)> {
    let swept = swept(file, probes)?;
    let Some(history) = &file.history else {
        let refusal =
            Fault::new("sweep.steps", "there is no history to step through; add one, such as `history: {end: 1}`");
        return if swept.is_empty() { Ok((0, swept)) } else { Err(refusal) };
    };
    let given = history.steps.map(|Number(steps)| count("history.steps", steps, probes)).transpose()?;
    let has_accuracy = file.sweep.as_ref().is_some_and(|sweep| sweep.accuracy.is_some());
    let steps = match (swept.last(), given) {
        (Some(&most), _) => most,
        // Three counts in a row show the error in time, and the first has to see the loads.
        (None, _) if has_accuracy => {
            enough_steps(file, model, given.map_or(40, |given| given * (4 >> given.trailing_zeros().min(2))))
        }
        (None, Some(given)) => given,
        (None, None) => {
            return Err(Fault::new("history", "missing key `steps`; add it, or let `sweep.accuracy` choose"));
        }
    };
    let steps = count("history.steps", steps as f64, probes)?;
    require_finite_amplitudes(file, history.end.0, steps)?;
    Ok((steps, swept))
}

fn require_finite_amplitudes(file: &StudyFile, end: f64, steps: usize) -> Checked<()> {
    for (n, load) in (1..).zip(file.model.loads.iter().flatten()) {
        let (place, Some(amplitude)) = (format!("model.loads.{n}.amplitude"), &load.amplitude) else { continue };
        let (field, mut times) = (amplitude.field(&place)?, (0..=steps).map(|step| end * (step as f64 / steps as f64)));
        if let Some(time) = times.find(|&time| !field.at_time(time).at([0.0; 3]).is_finite()) {
            return Err(Fault::new(
                place,
                format!("it is not finite at t = {}; correct the formula", significant(time, 6)),
            ));
        }
    }
    Ok(())
}

fn swept(file: &StudyFile, probes: usize) -> Checked<Vec<usize>> {
    const PLACE: &str = "sweep.steps";
    let Some(given) = file.sweep.as_ref().and_then(|sweep| sweep.steps.as_ref()) else { return Ok(Vec::new()) };
    let counts =
        |numbers: Vec<f64>| numbers.into_iter().map(|n| count(PLACE, n, probes)).collect::<Checked<Vec<usize>>>();
    let counts = match given.is_array() {
        true => counts(values(&read::<Vec<Number>>(given, PLACE)?))?,
        false => {
            let ends = read::<Span>(given, PLACE).and_then(|Span { from, to }| counts(vec![from.0, to.0]))?;
            let all: Vec<usize> = (0..).map(|n| ends[0] << n).take_while(|&count| count < 2 * ends[1]).collect();
            if all.last() != Some(&ends[1]) {
                let near = all.last().map_or(2 * ends[0], |&last| last.max(2 * ends[0]));
                return Err(Fault::new(
                    format!("{PLACE}.to"),
                    format!("doubling {} never gives {}; end at {near}, or list the counts", ends[0], ends[1]),
                ));
            }
            all
        }
    };
    at_most(PLACE, counts.len(), MAX_MESHES)?;
    if counts.len() < 2 || counts.windows(2).any(|pair| pair[0] >= pair[1]) {
        return Err(Fault::new(PLACE, "give two or more counts that rise, such as {from: 10, to: 160}"));
    }
    let others = [
        ("compare", file.compare.is_some()),
        ("analysis.fit", file.analysis.as_ref().is_some_and(|keys| keys.fit.is_some())),
    ];
    let refusal = |(key, _): (&str, bool)| {
        Err(Fault::new(key, "it needs a sweep of meshes, and `sweep.steps` has one mesh; remove the key"))
    };
    others.into_iter().find(|other| other.1).map_or(Ok(counts), refusal)
}

impl LoadKeys {
    /// Gives one of its wheels its amplitude and its velocity.
    pub(super) fn in_time(&self, mut load: Load, place: &str, kinematics: Kinematics) -> Checked<Load> {
        if let Some(amplitude) = &self.amplitude {
            load = load.with_amplitude(amplitude.field(&format!("{place}.amplitude"))?);
        }
        match (self.velocity.as_deref(), kinematics.dim()) {
            (None, _) => Ok(load),
            (Some(&[x]), 2) => Ok(load.moving([x.0, 0.0])),
            (Some(&[x, y]), 3) => Ok(load.moving([x.0, y.0])),
            (Some(given), dim) => {
                let message = format!(
                    "{} components in a {dim}D model; give {}, one for each axis in plan",
                    given.len(),
                    dim - 1
                );
                Err(Fault::new(format!("{place}.velocity"), message))
            }
        }
    }
}

impl Amplitude {
    pub(super) fn field(&self, place: &str) -> Checked<Field> {
        let points: Vec<[f64; 2]> = match self {
            Self::Formula(given) if given.formula.uses("xyzr") => {
                return Err(Fault::new(
                    place,
                    "an amplitude varies only in time; move the coordinates into the load itself",
                ));
            }
            Self::Formula(given) => return given.field(place, Kinematics::Solid),
            Self::Table(points) => points.iter().map(|point| point.map(|number| number.0)).collect(),
        };
        at_most(place, points.len(), MAX_POINTS)?;
        if points.is_empty() {
            return Err(Fault::new(place, "the table is empty; give points such as [[0, 0], [1, 1]]"));
        }
        if let Some(n) = points.windows(2).position(|pair| pair[0][0] >= pair[1][0]) {
            let message = format!(
                "its time {} does not come after the {} before it; list the points in order, each time once",
                points[n + 1][0],
                points[n][0]
            );
            return Err(Fault::new(format!("{place}.{}", n + 2), message));
        }
        Ok(Field::of_time(move |time| {
            let next = points.partition_point(|point| point[0] <= time);
            let ([from, low], [to, high]) = (points[next.saturating_sub(1)], points[next.min(points.len() - 1)]);
            if from < to { low + (high - low) * (time - from) / (to - from) } else { low }
        }))
    }
}
