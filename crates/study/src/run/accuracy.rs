//! `sweep.accuracy`: solve, judge, and raise the degree or refine the mesh, until every probe is certified.

use crate::analysis::{Finding, check_accuracy, measure_probes};
use crate::error::Result;
use crate::spec::Study;
use crate::sweep::{Mesh, Runner, Solved, Sweep};

/// An uncertainty needs so many solutions.
const FEWEST: usize = 3;
/// Until two degrees have shown it, each is expected to leave this share of the uncertainty. Empirical.
const USUAL_GAIN: f64 = 0.35;
/// A mesh gains if it leaves at most this share of the least uncertainty so far. The study gives up after so many meshes of
/// bricks without a gain, or so many adapted ones.
const GAIN: f64 = 0.8;
const PATIENCE: [usize; 2] = [3, 8];

const NO_GAIN: &str = "Finer meshes have stopped lowering the uncertainty, as they do at a corner or at the edge of a load, \
                       where a strain or a stress has no single finite value";
const NO_MEMORY: &str = "The next solve would not fit in the memory that is available";

/// The solutions of a study: those that its keys name, or those that its accuracy takes.
pub(super) fn sweep(runner: &Runner<'_>, study: &Study) -> Result<Sweep> {
    if study.accuracy.is_some() { search(runner, study) } else { runner.sweep(study) }
}

/// The same without those that only a report shows.
pub(super) fn solutions(runner: &Runner<'_>, study: &Study) -> Result<Vec<Solved>> {
    if study.accuracy.is_some() { search(runner, study).map(|sweep| sweep.solutions) } else { runner.meshes(study) }
}

fn search(runner: &Runner<'_>, study: &Study) -> Result<Sweep> {
    let (solutions, obstacle) =
        if study.degrees.is_empty() { adapted(runner, study) } else { on_bricks(runner, study) }?;
    Ok(Sweep { obstacle, ..Sweep::of(solutions) })
}

/// How many times the accuracy the worst uncertainty of some solutions is, and the probes that miss it.
fn excess(study: &Study, solutions: &[Solved]) -> Result<(f64, Vec<usize>)> {
    if solutions.len() < 2 {
        return Ok((f64::INFINITY, Vec::new()));
    }
    let findings = check_accuracy(study, &measure_probes(study, solutions)?);
    let times = |finding: &Finding| {
        finding.value.filter(|value| value.is_finite()).map_or(f64::INFINITY, |value| value / finding.band[1])
    };
    let missed = (0..study.probes.len()).filter(|&n| !findings[n].is_met());
    Ok((findings.iter().map(times).fold(0.0, f64::max), missed.collect()))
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

fn on_bricks(runner: &Runner<'_>, study: &Study) -> Result<Ending> {
    let (mut discretization, mut progress) = (study.solver.discretization.clone(), Progress::NONE);
    let mut best = Vec::<Solved>::new();
    loop {
        let (mut solutions, mut excesses, mut missed) = (Vec::<Solved>::new(), vec![f64::INFINITY], Vec::new());
        let mut fits = true;
        for (n, &degree) in study.degrees.iter().enumerate() {
            let own = study.discretized(&discretization).of_degree(degree);
            let mesh = Mesh::Uniform(own.finest());
            fits = mesh.require_memory(&own).is_ok() || best.is_empty() && n < 2;
            if !fits {
                break;
            }
            solutions.push(runner.solve(&own, mesh, solutions.last().or(best.last()))?);
            let (now, before);
            ((now, missed), before) = (excess(study, &solutions)?, excesses[n]);
            excesses.push(now);
            let gain = if before.is_finite() { now / before } else { USUAL_GAIN };
            let is_hopeless = now * gain.powi((study.degrees.len() - 1 - n) as i32) > 1.0;
            if now <= 1.0 || solutions.len() >= FEWEST && is_hopeless {
                break;
            }
        }
        let reached = excesses[solutions.len()];
        if best.is_empty() || reached <= progress.least && (solutions.len() >= FEWEST || reached <= 1.0) {
            best.clone_from(&solutions);
        }
        progress.record(reached);
        let next = || {
            let last = solutions.last()?;
            let places = last.places(study).ok()?;
            last.next_planes(&missed.iter().map(|&n| places[n]).collect::<Vec<_>>())
        };
        let obstacle = match next() {
            _ if reached <= 1.0 => None,
            _ if !fits => Some(NO_MEMORY),
            Some(planes) if progress.idle < PATIENCE[0] => {
                discretization.planes = planes;
                match study.allows(study.discretized(&discretization).finest()) {
                    true => continue,
                    false => Some("The next mesh would be finer than --finest"),
                }
            }
            _ => Some(NO_GAIN),
        };
        return Ok((best, obstacle));
    }
}

fn adapted(runner: &Runner<'_>, study: &Study) -> Result<Ending> {
    let (mut progress, mut obstacle) = (Progress::NONE, None);
    let solutions = runner.adapt_until(study, |solutions| {
        let (last, excess) = (&solutions[solutions.len() - 1], excess(study, solutions)?.0);
        // The first adapted meshes are too coarse for their changes to mean much.
        let excess = if study.probes.is_empty() || solutions.len() > FEWEST + 1 { excess } else { f64::INFINITY };
        progress.record(excess);
        obstacle = match last.next_mesh() {
            _ if excess <= 1.0 => return Ok(None),
            Some(next) if solutions.len() < 2 => return Ok(Some(next)),
            _ if study.adaptive.is_some_and(|goals| goals.are_reached(last.dofs(), f64::INFINITY)) => {
                Some("The next mesh would be finer than --finest")
            }
            Some(next) if Mesh::Adapted(&next).require_memory(study).is_err() => Some(NO_MEMORY),
            Some(next) if progress.idle < PATIENCE[1] => return Ok(Some(next)),
            _ => Some(NO_GAIN),
        };
        Ok(None)
    })?;
    Ok((solutions, obstacle))
}
