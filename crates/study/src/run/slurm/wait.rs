//! `--wait`: watching the queue until it is empty, and passing on what the collector found.

use super::job;
use super::ledger::Ledger;
use crate::error::{Error, Result};
use crate::run::{Outcome, Workbench};
use std::path::Path;
use std::time::{Duration, Instant};

/// The pause between two looks at the queue grows by a second at a time, up to this many.
const LONGEST_PAUSE: u64 = 5;
/// How long the controller may be silent. A restart takes less.
const PATIENCE: Duration = Duration::from_secs(30 * 60);
/// For how many seconds the collector's outcome is looked for.
const LOOKS: u64 = 15;

impl Workbench<'_> {
    /// This machine reads none of the variants' files: NFS may remember for a while that they were missing.
    pub(super) fn wait(&self, out: &Path) -> Result<Outcome> {
        let mut silent_since: Option<Instant> = None;
        for seconds in 1.. {
            match Ledger::read(out)?.queue() {
                Ok(queued) if queued.is_empty() => break,
                Ok(_) => silent_since = None,
                Err(error @ Error::Cluster(_)) if silent_since.is_some_and(|since| since.elapsed() > PATIENCE) => {
                    return Err(error.followed_by("The jobs were not cancelled; `status` shows them."));
                }
                Err(Error::Cluster(_)) if silent_since.is_some() => {}
                Err(Error::Cluster(complaint)) => {
                    self.observer
                        .warn(&format!("still waiting, though {}", complaint.split(';').next().unwrap_or_default()));
                    silent_since = Some(Instant::now());
                }
                Err(error) => return Err(error),
            }
            std::thread::sleep(Duration::from_secs(LONGEST_PAUSE.min(seconds)));
        }
        let collector = Ledger::read(out)?.collector().unwrap_or_default();
        for _ in 0..LOOKS {
            if let Some(outcome) = job::read_outcome(out, collector) {
                return outcome;
            }
            std::thread::sleep(Duration::from_secs(1));
        }
        Err(Error::Cluster(format!(
            "job {collector} has left the queue without saying whether it wrote the report; see the logs in {}, and submit again",
            out.join(job::FOLDER).display()
        )))
    }
}
