//! Variants as Slurm job arrays, with a dependent job that collects the report. Slurm does all the scheduling.

mod client;
mod job;
mod script;

pub use script::SlurmOptions;

use super::campaign::Campaign;
use super::{Outcome, Workbench};
use crate::analysis::Saved;
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::report::{Cell, Table};
use crate::sweep::Store;
use client::Queued;
use job::{Job, Ledger};
use script::Scripts;
use std::collections::HashMap;
use std::path::Path;

impl Campaign {
    /// This campaign's jobs that Slurm still has, and the state of each variant among them by its key.
    fn queue(&self) -> Result<(Vec<Queued>, HashMap<String, String>)> {
        let ledger = Ledger::read(&self.out)?;
        let queued = if ledger.is_empty() { Vec::new() } else { client::queue(&script::job_name(self))? };
        let states =
            queued.iter().filter_map(|job| Some((ledger.key(job)?.to_owned(), job.state.to_lowercase()))).collect();
        Ok((queued, states))
    }
}

impl Workbench<'_> {
    /// A campaign whose paths hold wherever a job starts, and however the user spelt them.
    fn cluster_campaign(&self, study: &Path) -> Result<Campaign> {
        let mut campaign = self.campaign(study)?;
        for path in [&mut campaign.out, &mut campaign.store, &mut campaign.family.source.path] {
            *path = resolve(path).map_err(|e| Error::output(&path, e))?;
        }
        Ok(campaign)
    }

    /// Submits the variants that are neither done nor queued.
    pub fn submit(&self, study: &Path, options: &SlurmOptions) -> Result<Outcome> {
        let campaign = self.cluster_campaign(study)?;
        let (queued, states) = campaign.queue()?;
        let mut missing = campaign.missing(self.observer, self.fresh)?;
        missing.retain(|variant| !states.contains_key(&variant.slot.key));
        let job = Job::new(&campaign, self.fresh);
        let scripts = Scripts::new(&campaign, &job, options)?;
        let limit = client::array_limit()
            .or_else(|error| if options.dry_run { Ok(client::DEFAULT_ARRAY_LIMIT) } else { Err(error) })?;
        let arrays: Vec<_> = missing.chunks(limit).map(|tasks| (tasks, scripts.array(tasks))).collect();
        if options.dry_run {
            let collector = scripts.collector(&["ARRAY_JOB_IDS".to_owned()][..arrays.len().min(1)]);
            return Ok(arrays
                .into_iter()
                .map(|array| array.1)
                .chain([collector])
                .collect::<Vec<_>>()
                .join("\n")
                .into());
        }

        Store::open(campaign.store.clone())?;
        let folder = Folder::open(campaign.out.join(job::FOLDER))?;
        job.write(&folder)?;
        let (running, collectors): (Vec<&Queued>, Vec<&Queued>) = queued.iter().partition(|job| job.task.is_some());
        client::cancel(collectors.into_iter())?;
        let (mut ledger, mut awaited) =
            (Ledger::read(&campaign.out)?, running.iter().map(|job| job.id.clone()).collect::<Vec<_>>());
        for (tasks, script) in &arrays {
            tasks.iter().try_for_each(|variant| variant.slot.clear())?;
            let id = client::submit(script, folder.path())?;
            ledger.record(&id, tasks.iter().map(|variant| variant.slot.key.clone()).collect(), &folder)?;
            awaited.push(id);
        }
        awaited.sort();
        awaited.dedup();
        let collector = client::submit(&scripts.collector(&awaited), folder.path())?;
        ledger.record(&collector, Vec::new(), &folder)?;
        let submitted = format!(
            "Submitted {} variants in {} job arrays. Job {collector} will collect the report.\n",
            missing.len(),
            arrays.len()
        );
        if !options.wait {
            return Ok(submitted.into());
        }
        self.observer.note(submitted.trim_end());
        while !campaign.queue()?.0.is_empty() {
            std::thread::sleep(std::time::Duration::from_secs(5));
        }
        campaign.collect(self.observer)
    }

    /// Whether each variant is done, failed, in Slurm's queue, or missing.
    pub fn status(&self, study: &Path) -> Result<Outcome> {
        let campaign = self.cluster_campaign(study)?;
        let (queued, states) = campaign.queue()?;
        let state = |number: usize| match campaign.variant(number) {
            Err(error) if !campaign.family.varies() => Err(error),
            Err(_) => Ok("invalid"),
            Ok((study, slot)) => Ok(match (states.get(&slot.key), slot.load(&study)) {
                (_, Saved::Current(Ok(_)) | Saved::Former(Ok(_))) => "done",
                (_, Saved::Current(Err(_)) | Saved::Former(Err(_))) => "failed",
                (Some(state), _) => state.as_str(),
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
        let (queued, _) = self.cluster_campaign(study)?.queue()?;
        client::cancel(queued.iter())?;
        Ok(format!("Cancelled {} jobs.\n", queued.len()).into())
    }

    /// What a Slurm job runs: one variant of the submission in `job`, or without a variant the collection.
    pub fn task(&self, job: &Path, variant: Option<usize>) -> Result<Outcome> {
        let (campaign, fresh) = Job::read(job, self.shipped)?;
        match variant {
            None => campaign.collect(self.observer),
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
