//! The commands.

mod check;
mod figures;
mod manage;
mod rates;
mod solve;
mod study;

pub use check::CheckOptions;

use crate::error::Result;
use crate::folder::{Folder, file_name};
use crate::spec::{Overrides, Shipped, Source, Study};
use crate::sweep::{Observer, Runner, Store, require_memory};
use std::path::{Path, PathBuf};

/// Runs commands. Each takes a study by its path or name.
#[non_exhaustive]
pub struct Workbench<'a> {
    /// The studies that can be run by name alone.
    pub shipped: &'a [Shipped],
    /// Hears of progress and warnings.
    pub observer: &'a dyn Observer,
    /// Choices that replace the study file's.
    pub overrides: Overrides,
    /// The output folder, in place of the command's default.
    pub out: Option<PathBuf>,
    /// The folder of saved solves, in place of `.store` in the output folder.
    pub store: Option<PathBuf>,
    /// Solve again what is saved.
    pub fresh: bool,
}

/// What a command has to say when it ends.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The results, for standard output.
    pub summary: String,
    /// Whether an expectation was missed.
    pub missed: bool,
}

impl From<String> for Outcome {
    fn from(summary: String) -> Self {
        Self { summary, missed: false }
    }
}

impl<'a> Workbench<'a> {
    /// A workbench with no overrides.
    pub fn new(shipped: &'a [Shipped], observer: &'a dyn Observer) -> Self {
        Self { shipped, observer, overrides: Overrides::default(), out: None, store: None, fresh: false }
    }

    fn load(&self, study: &Path) -> Result<Study> {
        Study::load(Source::find(study, self.shipped)?, &self.overrides)
    }

    /// Tells the user what they should know about a study before it runs.
    fn announce(&self, study: &Study) {
        self.observer.note(&study.backend_note());
        study.warnings().iter().for_each(|warning| self.observer.warn(warning));
    }

    /// Refuses a sweep that cannot run, and opens its folder.
    fn prepare(&self, study: &Study, out: PathBuf) -> Result<Folder> {
        study.require_sweep()?;
        require_memory(study, study.finest())?;
        self.announce(study);
        Folder::open(out)
    }

    fn runner(&self, folder: &Folder) -> Runner<'a> {
        let store = Store::open(self.store.clone().unwrap_or_else(|| folder.path().join(".store")));
        let store = store.inspect_err(|error| self.observer.warn(&format!("solves are not saved: {error}"))).ok();
        Runner { observer: self.observer, store, fresh: self.fresh }
    }

    /// `--out`, or else the study's own folder under `reports`.
    fn out_path(&self, study: &Study) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new("reports").join(file_name(&study.name)))
    }
}

fn report_line(folder: &Folder, page: &str) -> String {
    format!("\nReport: {}\n", folder.path().join(page).display())
}
