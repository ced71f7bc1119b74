//! Variants as Slurm job arrays, with a dependent job that collects the report. Slurm does all the scheduling.

mod client;
mod job;
mod ledger;
mod script;
mod submit;
mod wait;

pub use script::SlurmOptions;

use super::campaign::Campaign;
use super::{Outcome, Workbench};
use crate::analysis::Saved;
use crate::error::{Error, Result};
use crate::report::{Cell, Table};
use job::Job;
use ledger::Ledger;
use std::path::Path;

impl Workbench<'_> {
    /// A campaign whose paths hold wherever a job starts, and however the user spelt them.
    fn cluster_campaign(&self, study: &Path) -> Result<Campaign> {
        let mut campaign = self.campaign(study)?;
        for path in [&mut campaign.out, &mut campaign.store, &mut campaign.family.source.path] {
            *path = resolve(path).map_err(|e| Error::output(&path, e))?;
        }
        Ok(campaign)
    }

    /// Whether each variant is done, failed, in Slurm's queue, damaged or missing.
    pub fn status(&self, study: &Path) -> Result<Outcome> {
        let campaign = self.cluster_campaign(study)?;
        let ledger = Ledger::read(&campaign.out)?;
        let queued = ledger.queue()?;
        let states = ledger.states(&queued);
        let state = |number: usize| match campaign.variant(number) {
            Err(error) if !campaign.family.varies() => Err(error),
            Err(_) => Ok("invalid"),
            Ok((study, slot)) => Ok(match (states.get(slot.key.as_str()), slot.load(&study)) {
                (_, Saved::Current(Ok(_)) | Saved::Former(Ok(_))) => "done",
                (_, Saved::Current(Err(_)) | Saved::Former(Err(_))) => "failed",
                (Some(state), _) => *state,
                (None, Saved::Unusable(_)) => "damaged",
                (None, Saved::Nothing) => "missing",
            }),
        };
        let all: Vec<&str> = campaign.family.numbers().map(state).collect::<Result<_>>()?;
        let row = |(number, state): (usize, &&str)| {
            [Cell::Count(number)]
                .into_iter()
                .chain(campaign.family.settings(number).iter().map(Cell::text))
                .chain([Cell::text(state)])
                .collect()
        };
        let columns = ["variant"]
            .into_iter()
            .chain(campaign.family.parameters.iter().map(|parameter| &parameter.place[..]))
            .chain(["state"]);
        let done = all.iter().filter(|&&state| state == "done").count();
        let table = Table::new(columns, (1..).zip(&all).map(row));
        Ok(format!("{table}\n{done} of {} variants are done, and {} jobs are in the queue.\n", all.len(), queued.len())
            .into())
    }

    /// Cancels the study's jobs. What has finished stays in the store.
    pub fn cancel(&self, study: &Path) -> Result<Outcome> {
        // The folder alone names the jobs, so they can be cancelled even when the study has been edited.
        let queued = Ledger::read(&self.cluster_campaign(study)?.out)?.queue()?;
        client::cancel(queued.iter().map(|job| &job.id))?;
        Ok(format!("Cancelled {} jobs.\n", queued.len()).into())
    }

    /// What a Slurm job runs: one variant of the submission in `job`, or without a variant the collection.
    pub fn task(&self, job: &Path, variant: Option<usize>) -> Result<Outcome> {
        let (campaign, fresh) = Job::read(job, self.shipped)?;
        match variant {
            None => {
                let outcome = campaign.collect(self.observer).map(|report| report.outcome);
                job::write_outcome(&campaign.out, &outcome).and(outcome)
            }
            Some(number) if campaign.family.numbers().contains(&number) => {
                Workbench { fresh, ..self.clone() }.run_variant(&campaign, number)?
            }
            Some(number) => {
                Err(Error::Input(format!("{}: it has no variant {number}; submit the study again", job.display())))
            }
        }
    }
}

/// The canonical form of a path whose last components need not exist yet.
fn resolve(path: &Path) -> std::io::Result<std::path::PathBuf> {
    let path = std::path::absolute(path)?;
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !path.is_dir() => Ok(resolve(parent)?.join(name)),
        _ => path.canonicalize(),
    }
}
