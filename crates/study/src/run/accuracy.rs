//! `sweep.accuracy`: solve, judge, and take more steps, raise the degree or refine the mesh, until every probe is certified.
//!
//! On bricks the degree rises from 2 to 6. If that will not suffice, further planes halve the cells that hold most of
//! the estimated error and those at a probe that is not yet certified, and the degree starts again. Time steps are
//! doubled on the cheapest mesh until they take at most half of the accuracy. Where contact can slip or open, their
//! error is measured again on the last mesh but one.

use crate::analysis::{Finding, check_accuracy, measure_probes, share_of_steps};
use crate::error::Result;
use crate::spec::Study;
use crate::sweep::{Mesh, Runner, Solved, Sweep};
use interlayer_core::Interface;

/// An uncertainty needs so many solutions.
const FEWEST: usize = 3;
/// The time steps may take this share of the accuracy.
const OF_STEPS: f64 = 0.5;
/// Their error is measured again at most so often.
const ROUNDS: usize = 3;
/// Until two degrees have shown it, each is expected to leave this share of the uncertainty. Empirical.
const USUAL_GAIN: f64 = 0.35;
/// A mesh gains if it leaves at most this share of the least uncertainty so far. The study gives up after so many meshes of
/// bricks without a gain, or so many adapted ones.
const GAIN: f64 = 0.8;
const PATIENCE: [usize; 2] = [3, 8];

const NO_GAIN: &str = "Finer meshes have stopped lowering the uncertainty, as they do at a corner or at the edge of a load, \
                       where a strain or a stress has no single finite value";
const NO_GAIN_IN_TIME: &str =
    "Shorter time steps have stopped lowering the uncertainty, as they do just after a load jumps";
const TOO_FINE: &str = "The next mesh would be finer than --finest";
const NO_MEMORY: &str = "The next solve would not fit in the memory that is available";

/// The solutions of a study: those that its keys name, or those that its accuracy takes.
pub(super) fn sweep(runner: &Runner<'_>, study: &Study) -> Result<Sweep> {
    if study.accuracy.is_some() { search(runner, study) } else { runner.sweep(study) }
}

/// The same without those that only a report shows.
pub(super) fn solutions(runner: &Runner<'_>, study: &Study) -> Result<Sweep> {
    if study.accuracy.is_some() { search(runner, study) } else { runner.with_reference(study) }
}

/// With a history, the steps are chosen first, on the cheapest mesh. Where contact makes the error in time depend on the mesh,
/// it is measured again on the last mesh but one.
fn search(runner: &Runner<'_>, study: &Study) -> Result<Sweep> {
    let cheapest = study.degrees.first().map_or(study.clone(), |&degree| study.of_degree(degree));
    let (mut in_time, mut of_steps) = refine_steps(runner, &cheapest, Mesh::Uniform(cheapest.finest()))?;
    let is_linear = study.model.interfaces().iter().chain(study.model.foundation()).all(Interface::is_linear);
    let mut rounds = if in_time.is_empty() || is_linear && !study.degrees.is_empty() { 0 } else { ROUNDS };
    loop {
        let own = in_time.last().map_or(study.clone(), |last| study.of_steps(last.discretization().steps));
        // Steps that miss the accuracy by themselves leave the meshes to be judged on their own.
        let search = Search {
            runner,
            study: &own,
            in_time: &in_time,
            excused: of_steps.map_or(0.0, |_| share_of_steps(study, &in_time)),
        };
        let (solutions, obstacle) = if study.degrees.is_empty() { search.adapted() } else { search.on_bricks() }?;
        let obstacle = obstacle.or(of_steps);
        let witness = solutions.iter().rev().nth(1).filter(|_| rounds > 0 && obstacle.is_none());
        if let Some(witness) = witness {
            (in_time, of_steps) = refine_steps(runner, &study.discretized(witness.discretization()), witness.mesh())?;
            let has_its_steps =
                in_time.last().is_some_and(|last| last.discretization().steps == witness.discretization().steps);
            if !has_its_steps
                || (Search { runner, study: &own, in_time: &in_time, excused: 0.0 }).excess(&solutions)?.0 > 1.0
            {
                rounds -= 1;
                continue;
            }
        }
        return Ok(Sweep { obstacle, in_time, ..Sweep::of(solutions) });
    }
}

/// Doubles the steps of a history on one mesh until they take no more than their share of the accuracy. It returns the last
/// three solutions, and none without a history.
fn refine_steps(runner: &Runner<'_>, study: &Study, mesh: Mesh<'_>) -> Result<Ending> {
    let (mut steps, mut progress, mut solutions) = (study.solver.discretization.steps / 4, Progress::NONE, Vec::new());
    while study.model.end().is_some() {
        solutions.drain(..solutions.len().saturating_sub(FEWEST - 1));
        solutions.push(runner.solve(&study.of_steps(steps), mesh, None)?);
        steps *= 2;
        if solutions.len() == FEWEST {
            let excess = share_of_steps(study, &solutions) / (OF_STEPS * study.accuracy.unwrap_or(1.0));
            progress.record(excess);
            match excess <= 1.0 {
                true => break,
                false if steps > study.most_steps() => {
                    return Ok((solutions, Some("The number of time steps has reached its limit")));
                }
                false if progress.idle >= PATIENCE[0] => return Ok((solutions, Some(NO_GAIN_IN_TIME))),
                false => {}
            }
        }
    }
    Ok((solutions, None))
}

/// The search for a mesh, with the steps fixed.
struct Search<'a> {
    runner: &'a Runner<'a>,
    study: &'a Study,
    in_time: &'a [Solved],
    /// A share of the largest readings that does not count against the meshes.
    excused: f64,
}

/// The least excess so far, and how many meshes in a row have not gained on it.
struct Progress {
    least: f64,
    idle: usize,
}

impl Progress {
    const NONE: Self = Self { least: f64::INFINITY, idle: 0 };

    fn record(&mut self, excess: f64) {
        self.idle = if excess < GAIN * self.least { 0 } else { self.idle + 1 };
        self.least = self.least.min(excess);
    }
}

type Ending = (Vec<Solved>, Option<&'static str>);

impl Search<'_> {
    /// How many times the accuracy the worst uncertainty of some solutions is, and the probes that miss it.
    fn excess(&self, solutions: &[Solved]) -> Result<(f64, Vec<usize>)> {
        if solutions.len() < 2 {
            return Ok((f64::INFINITY, Vec::new()));
        }
        let findings = check_accuracy(self.study, &measure_probes(self.study, solutions, self.in_time)?);
        let times = |finding: &Finding| {
            finding
                .value
                .filter(|value| value.is_finite())
                .map_or(f64::INFINITY, |value| (value - self.excused) / finding.band[1])
        };
        let missed = (0..self.study.probes.len()).filter(|&n| times(&findings[n]) > 1.0);
        Ok((findings.iter().map(times).fold(0.0, f64::max), missed.collect()))
    }

    fn on_bricks(&self) -> Result<Ending> {
        let Self { runner, study, .. } = *self;
        let (mut discretization, mut progress) = (study.solver.discretization.clone(), Progress::NONE);
        let mut best = Vec::<Solved>::new();
        loop {
            let (mut solutions, mut reached, mut missed) = (Vec::<Solved>::new(), f64::INFINITY, Vec::new());
            let mut fits = true;
            for (n, &degree) in study.degrees.iter().enumerate() {
                let own = study.discretized(&discretization).of_degree(degree);
                let mesh = Mesh::Uniform(own.finest());
                fits = mesh.require_memory(&own).is_ok() || best.is_empty() && n < 2;
                if !fits {
                    break;
                }
                let known = self.in_time.last().filter(|last| *last.discretization() == own.solver.discretization);
                solutions.push(
                    known.cloned().map_or_else(|| runner.solve(&own, mesh, solutions.last().or(best.last())), Ok)?,
                );
                let before = reached;
                (reached, missed) = self.excess(&solutions)?;
                let gain = if before.is_finite() { reached / before } else { USUAL_GAIN };
                let is_hopeless = reached * gain.powi((study.degrees.len() - 1 - n) as i32) > 1.0;
                if reached <= 1.0 || solutions.len() >= FEWEST && is_hopeless {
                    break;
                }
            }
            if best.is_empty() || reached <= progress.least && (solutions.len() >= FEWEST || reached <= 1.0) {
                best.clone_from(&solutions);
            }
            progress.record(reached);
            if reached <= 1.0 || !fits {
                return Ok((best, (reached > 1.0).then_some(NO_MEMORY)));
            }
            let next = solutions.last().filter(|_| progress.idle < PATIENCE[0]).and_then(|last| {
                let places = last.places(study).ok()?;
                last.next_planes(&missed.iter().map(|&n| places[n]).collect::<Vec<_>>())
            });
            let Some(planes) = next else { return Ok((best, Some(NO_GAIN))) };
            discretization.planes = planes;
            if !study.allows(study.discretized(&discretization).finest()) {
                return Ok((best, Some(TOO_FINE)));
            }
        }
    }

    fn adapted(&self) -> Result<Ending> {
        let Self { runner, study, .. } = *self;
        let (mut progress, mut obstacle) = (Progress::NONE, None);
        let solutions = runner.adapt_until(study, |solutions| {
            let (last, excess) = (&solutions[solutions.len() - 1], self.excess(solutions)?.0);
            // The first adapted meshes are too coarse for their changes to mean much.
            let excess = if study.probes.is_empty() || solutions.len() > FEWEST + 1 { excess } else { f64::INFINITY };
            progress.record(excess);
            if excess <= 1.0 {
                return Ok(None);
            }
            obstacle = match last.next_mesh() {
                Some(next) if solutions.len() < 2 => return Ok(Some(next)),
                _ if study.adaptive.is_some_and(|goals| goals.are_reached(last.dofs(), f64::INFINITY)) => {
                    Some(TOO_FINE)
                }
                Some(next) if Mesh::Adapted(&next).require_memory(study).is_err() => Some(NO_MEMORY),
                Some(next) if progress.idle < PATIENCE[1] => return Ok(Some(next)),
                _ => Some(NO_GAIN),
            };
            Ok(None)
        })?;
        Ok((solutions, obstacle))
    }
}
