//! Following a history on one mesh. It is saved as it goes, and a finished one is a checkpoint at its last step.
//!
//! If the probes tell the loads from the layers' weight, the history under that weight alone runs beside it.

use super::clock::with_cpu_seconds;
use super::runner::stoppable;
use super::store::{Checkpoint, Key};
use super::{Cost, Frames, Log, Mesh, Runner, Solved, go_on};
use crate::error::Result;
use crate::format::{duration, grouped};
use crate::spec::Study;
use interlayer_core::{Progress, Solution, SolveError, Stepper};
use interlayer_support::heap::with_peak;
use std::time::{Duration, Instant};

/// The state is saved at most this often, and so that saving takes at most one part in so many of the time.
const PAUSE: Duration = Duration::from_secs(1);
const OF_SAVING: u32 = 20;

/// A history under way.
struct Course<'a> {
    runner: &'a Runner<'a>,
    study: &'a Study,
    mesh: Mesh<'a>,
    key: Key,
    /// The last state that was read into the log.
    now: Option<Solved>,
    log: Log,
    frames: Option<Frames>,
}

impl Runner<'_> {
    /// The last state of a history, with its log.
    pub(super) fn follow(&self, study: &Study, mesh: Mesh<'_>, title: &str) -> Result<Solved> {
        let steps = study.solver.discretization.steps;
        let title = format!("{title}, {} time steps", grouped(steps));
        self.observer.started(&title);
        let mut course = Course {
            runner: self,
            study,
            mesh,
            key: Key::new(study, mesh, None),
            now: None,
            log: Log::new(study),
            frames: None,
        };
        course.resume();
        let (done, earlier) =
            course.now.as_ref().map_or((None, Cost::default()), |now| (Some(now.steps_done()), now.cost));
        if done != Some(steps) {
            mesh.require_memory(study)?;
            done.into_iter().for_each(|done| self.observer.note(&format!("{title}: resuming after step {done}")));
            let ((ending, peak_bytes), cpu_seconds) = with_cpu_seconds(|| with_peak(|| course.run()));
            if let Some(now) = &mut course.now {
                let cpu_seconds = cpu_seconds.map(|own| own + earlier.cpu_seconds.unwrap_or(0.0));
                now.cost = Cost { peak_bytes, cpu_seconds, cycles: now.statistics().cycles };
            }
            course.save();
            ending?;
        }
        let mut solved = course.now.expect("a history that has ended has a state");
        (solved.log, solved.frames) = (Some(course.log.into()), course.frames);
        let work = format!("{} steps, {:.2} s", grouped(solved.statistics().steps), solved.statistics().seconds);
        self.observer.finished(&format!(
            "{title}: {} dofs, {}",
            grouped(solved.dofs()),
            if done == Some(steps) { "from the store" } else { &work }
        ));
        Ok(solved)
    }
}

impl Course<'_> {
    /// The state under all that acts, and any under the weight alone.
    fn solved(&self, solutions: Vec<Solution>, cost: Cost) -> Option<Solved> {
        let mut each =
            solutions.into_iter().map(|solution| Solved::new(solution, self.study, self.mesh, cost, self.key.clone()));
        let mut solved = each.next()?;
        solved.unloaded = each.next().map(Box::new);
        Some(solved)
    }

    fn frames_of(&self, solution: &Solution) -> Option<Frames> {
        Frames::new(self.runner.store.as_ref()?.path(&self.key).with_extension("frames"), self.study, solution)
    }

    /// Takes up what the store holds, if that is whole.
    fn resume(&mut self) {
        let Some(store) = self.runner.store.as_ref().filter(|_| !self.runner.fresh) else { return };
        let reason = match store.load_history(&self.key, self.study, self.mesh) {
            Ok(None) => return,
            Ok(Some(Checkpoint { solutions, log, cost })) => {
                let (frames, done) = (self.frames_of(&solutions[0]), solutions[0].steps_done());
                if frames.iter().all(|frames| {
                    frames.kept().take_while(|&step| step <= done).all(|step| frames.read(step).is_some())
                }) {
                    (self.now, self.log, self.frames) = (self.solved(solutions, cost), log, frames);
                    return;
                }
                "the file of its frames is damaged or missing".to_owned()
            }
            Err(reason) => reason,
        };
        self.runner.warn_of_unusable(&self.key, &reason);
    }

    fn save(&self) {
        let Some((store, now)) = self.runner.store.as_ref().zip(self.now.as_ref()) else { return };
        self.frames.iter().for_each(Frames::sync);
        if let Err(error) = store.save_history(&self.key, &states(now), &self.log, now.cost) {
            self.runner.observer.warn(&format!("this history is not saved: {error}"));
        }
    }

    fn run(&mut self) -> Result<()> {
        let (study, mesh, observer) = (self.study, self.mesh, self.runner.observer);
        let (unloaded, steps) = (study.unloaded(), study.solver.discretization.steps);
        let mut steppers: Vec<_> =
            std::iter::once(study).chain(&unloaded).map(|own| (own, Stepper::new(&own.solver))).collect();
        let (clock, first) = (Instant::now(), self.log.moments().len());
        let mut due = clock + PAUSE;
        for step in first..=steps {
            let pace = (step > first).then(|| clock.elapsed() / (step - first) as u32);
            let left = pace
                .map_or(String::new(), |pace| format!(", about {} left", duration(pace * (steps + 1 - step) as u32)));
            observer.reached(&format!("step {step} of {steps}{left}"));
            let last = self.now.as_ref().map(states).unwrap_or_default();
            let advance = |watch: &(dyn Fn(Progress) + Sync)| {
                let of = |(n, (own, stepper)): (usize, &mut (&Study, Stepper<'_>))| match last.get(n) {
                    Some(last) => stepper.next(last, watch).transpose(),
                    None => Some(mesh.start(stepper, &own.model, watch)),
                };
                steppers
                    .iter_mut()
                    .enumerate()
                    .filter_map(of)
                    .collect::<std::result::Result<Vec<Solution>, SolveError>>()
            };
            go_on(observer)?;
            let solutions = stoppable(observer, study, mesh, &|_| (), advance)?;
            self.solved(solutions, Cost::default()).map_or(Ok(()), |solved| self.record(solved))?;
            observer.advanced(step as f64 / steps as f64);
            if Instant::now() >= due && step < steps {
                let began = Instant::now();
                self.save();
                due = Instant::now() + PAUSE.max(OF_SAVING * began.elapsed());
            }
        }
        Ok(())
    }

    fn record(&mut self, solved: Solved) -> Result<()> {
        let places = self.study.probes.iter().zip(solved.places(self.study)?);
        self.log.record(&solved, places.map(|(probe, &point)| solved.reading(probe.layer, point)));
        if solved.steps_done() == 0 {
            self.frames = self.frames_of(&solved);
        }
        if let Some(Err(error)) = self.frames.as_ref().map(|frames| frames.offer(&solved)) {
            self.runner.observer.warn(&format!("the states for ParaView are not saved: {error}"));
            self.frames = None;
        }
        self.now = Some(solved);
        Ok(())
    }
}

fn states(solved: &Solved) -> Vec<&Solution> {
    std::iter::successors(Some(solved), |solved| solved.unloaded.as_deref()).map(|solved| &**solved).collect()
}
