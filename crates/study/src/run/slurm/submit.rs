//! Submitting the missing variants and their collector: all of them, or none.

use super::client::{self, Cluster, JobId, Queued, Refusal};
use super::job::{self, Job};
use super::ledger::Ledger;
use super::script::{Script, Scripts, SlurmOptions};
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::run::campaign::Missing;
use crate::run::{Outcome, Workbench};
use crate::sweep::Store;
use std::path::Path;

impl Workbench<'_> {
    /// Submits the variants that are neither done nor queued.
    pub fn submit(&self, study: &Path, options: &SlurmOptions) -> Result<Outcome> {
        let campaign = self.cluster_campaign(study)?;
        let ledger = Ledger::read(&campaign.out)?;
        let queued = ledger.queue()?;
        let states = ledger.states(&queued);
        let mut missing = campaign.missing(self.observer, self.fresh)?;
        missing.retain(|variant| !states.contains_key(variant.slot.key.as_str()));
        let job = Job::new(&campaign, self.fresh);
        let scripts = Scripts::new(&campaign, &job, options)?;
        // A job can wait only for jobs on its own cluster.
        let cluster = queued.first().map(|job| job.id.cluster.clone());
        let limit = array_limit(cluster.as_ref());
        if options.dry_run {
            return Ok(dry_run(&scripts, &missing, limit.unwrap_or(client::DEFAULT_ARRAY_LIMIT)).into());
        }
        let array_limit = limit?;

        Store::open(campaign.store.clone())?;
        let folder = Folder::open(campaign.out.join(job::FOLDER))?;
        job.write(&folder)?;
        job::forget_outcomes(&folder)?;
        missing.iter().try_for_each(|variant| variant.slot.clear())?;
        let (working, collectors): (Vec<&Queued>, Vec<&Queued>) =
            queued.iter().partition(|job| job.task.is_some() || !ledger.keys(job).is_empty());
        client::cancel(collectors.iter().map(|job| &job.id))?;
        let earlier = working.iter().map(|job| job.id.clone()).collect();
        let mut submission = Submission { scripts, folder, ledger, array_limit, cluster, earlier, arrays: Vec::new() };
        let submitted = submission.queue_all(&missing)?;
        if !options.wait {
            return Ok(format!("{submitted}\n").into());
        }
        self.observer.note(&submitted);
        self.wait(&campaign.out)
    }
}

/// The least limit among the clusters that may get the jobs.
fn array_limit(cluster: Option<&Cluster>) -> Result<usize> {
    let clusters = cluster.map_or_else(client::chosen_clusters, |cluster| vec![cluster.clone()]);
    clusters.iter().try_fold(usize::MAX, |least, cluster| Ok(least.min(client::array_limit(cluster)?)))
}

fn dry_run(scripts: &Scripts, missing: &[Missing], array_limit: usize) -> String {
    let tasks: Vec<&[Missing]> = missing.chunks(1).collect();
    let awaited = if tasks.is_empty() { Vec::new() } else { vec!["ARRAY_JOB_IDS".to_owned()] };
    let arrays = tasks.chunks(array_limit).map(|tasks| scripts.array(tasks));
    arrays.chain([scripts.collector(&awaited, &[])]).map(|script| script.text()).collect::<Vec<_>>().join("\n")
}

fn keys(variants: &[Missing]) -> Vec<String> {
    variants.iter().map(|variant| variant.slot.key.clone()).collect()
}

struct Submission {
    scripts: Scripts,
    folder: Folder,
    ledger: Ledger,
    array_limit: usize,
    /// Where the first job went.
    cluster: Option<Cluster>,
    /// The jobs of earlier submissions that still have variants to run.
    earlier: Vec<JobId>,
    /// This submission's, so far.
    arrays: Vec<JobId>,
}

type Attempt<T> = std::result::Result<T, Refusal>;

impl Submission {
    /// Returns what was queued, in words.
    ///
    /// Slurm has many limits on the number of jobs, and users may not read them all. So where one is met, the
    /// variants are packed into half as many tasks, and at last into the collector's own job.
    fn queue_all(&mut self, missing: &[Missing]) -> Result<String> {
        let mut tasks = missing.len();
        loop {
            let refusal = match self.queue_in(tasks, missing) {
                Ok(collector) => return Ok(self.describe(tasks, missing.len(), &collector)),
                Err(refusal) => refusal,
            };
            self.withdraw()?;
            match refusal {
                Refusal::TooManyJobs(_) if tasks > 0 => tasks /= 2,
                Refusal::TooManyJobs(complaint) => {
                    return Err(
                        self.failure(Error::Input(format!("{complaint}; submit again when other jobs have ended")))
                    );
                }
                Refusal::Other(error) => return Err(self.failure(error)),
            }
        }
    }

    /// Shares the variants evenly among this many tasks. Returns the collector.
    fn queue_in(&mut self, tasks: usize, missing: &[Missing]) -> Attempt<JobId> {
        let start = |task: usize| task * missing.len() / tasks;
        let shares: Vec<&[Missing]> = (0..tasks).map(|task| &missing[start(task)..start(task + 1)]).collect();
        for shares in shares.chunks(self.array_limit) {
            let id = self.send(&self.scripts.array(shares))?;
            self.arrays.push(id.clone());
            self.ledger.record(&id, shares.iter().map(|share| keys(share)).collect(), Vec::new(), &self.folder)?;
        }
        self.queue_collector(if tasks == 0 { missing } else { &[] })
    }

    fn queue_collector(&mut self, runs: &[Missing]) -> Attempt<JobId> {
        let mut awaited: Vec<String> =
            self.earlier.iter().chain(&self.arrays).map(|id| id.number.to_string()).collect();
        awaited.sort();
        awaited.dedup();
        let id = self.send(&self.scripts.collector(&awaited, runs))?;
        if let Err(error) = self.ledger.record(&id, Vec::new(), keys(runs), &self.folder) {
            client::cancel([&id])?;
            return Err(error.into());
        }
        Ok(id)
    }

    fn send(&mut self, script: &Script) -> Attempt<JobId> {
        let id = client::submit(&script.options(), &script.text(), self.folder.path(), self.cluster.as_ref())?;
        self.cluster = Some(id.cluster.clone());
        Ok(id)
    }

    /// Takes this submission's arrays out of the queue. Whatever they have solved stays in the store.
    fn withdraw(&mut self) -> Result<()> {
        let arrays = std::mem::take(&mut self.arrays);
        client::cancel(&arrays).map_err(|error| {
            let numbers: Vec<String> = arrays.iter().map(|id| id.number.to_string()).collect();
            error.followed_by(&format!("Jobs {} may be queued with no collector; submit again.", numbers.join(", ")))
        })
    }

    /// Adds what is in the queue. The earlier jobs get a collector back, if Slurm takes one.
    fn failure(&mut self, error: Error) -> Error {
        let earlier = match (!self.earlier.is_empty()).then(|| self.queue_collector(&[])) {
            None => String::new(),
            Some(Ok(id)) => format!(" Job {} will collect the report of the earlier jobs.", id.number),
            Some(Err(_)) => " The earlier jobs go on with no collector; submit again to get their report.".to_owned(),
        };
        // A controller that did not answer may have taken a job.
        let own =
            if matches!(error, Error::Cluster(_)) { "No other variant was queued." } else { "No variant was queued." };
        error.followed_by(&format!("{own}{earlier}"))
    }

    fn describe(&self, tasks: usize, variants: usize, collector: &JobId) -> String {
        let packing = match tasks {
            _ if tasks == variants => String::new(),
            0 => " The cluster has room for one job only, so that job first runs them all, within its time limit."
                .to_owned(),
            _ => format!(
                " The cluster limits the number of jobs, so they run in {tasks} tasks, up to {} after one another within a task's time limit.",
                variants.div_ceil(tasks)
            ),
        };
        let place = collector.cluster.as_ref().map_or(String::new(), |name| format!(" on {name}"));
        format!(
            "Submitted {variants} variants in {} job arrays{place}. Job {} will collect the report.{packing}",
            self.arrays.len(),
            collector.number
        )
    }
}
