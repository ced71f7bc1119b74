//! The commands.

mod check;
mod family;
mod figures;
mod manage;
mod rates;
mod slurm;
mod solve;
mod study;

pub use check::CheckOptions;
pub use slurm::SlurmOptions;

use crate::error::{Error, Result};
use crate::folder::{Folder, file_name};
use crate::spec::{Family, Overrides, Shipped, Source, Study};
use crate::sweep::{Observer, Runner, Store, require_memory};
use std::path::{Path, PathBuf};

/// Runs commands. Each takes a study by its path or name.
#[derive(Clone)]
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
    /// Take this one variant of a parameter sweep as an ordinary study. They count from 1.
    pub variant: Option<usize>,
    /// How many variants run side by side. The default is one per thread.
    pub jobs: Option<usize>,
    /// The bytes that they may take together. The default is what is available.
    pub memory: Option<f64>,
}

/// What a command has to say when it ends.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The results, for standard output.
    pub summary: String,
    /// 0, or 1 if an expectation was missed, or that of the worst failure among a sweep's variants.
    pub exit_status: u8,
}

impl From<String> for Outcome {
    fn from(summary: String) -> Self {
        Self { summary, exit_status: 0 }
    }
}

impl<'a> Workbench<'a> {
    /// A workbench with no overrides.
    pub fn new(shipped: &'a [Shipped], observer: &'a dyn Observer) -> Self {
        Self {
            shipped,
            observer,
            overrides: Overrides::default(),
            out: None,
            store: None,
            fresh: false,
            variant: None,
            jobs: None,
            memory: None,
        }
    }

    fn family(&self, study: &Path) -> Result<Family> {
        Family::load(Source::find(study, self.shipped)?, &self.overrides)
    }

    /// One study: the chosen variant, or else the file without its `vary`.
    fn load(&self, study: &Path) -> Result<Study> {
        self.one_of(&self.family(study)?)
    }

    fn one_of(&self, family: &Family) -> Result<Study> {
        match self.variant {
            Some(number) if family.numbers().contains(&number) => family.variant(number),
            Some(number) => Err(Error::Input(format!(
                "--variant: there is no variant {number}; give one from 1 to {}",
                family.numbers().end()
            ))),
            None if family.varies() => family
                .base()
                .inspect(|_| self.observer.note("`vary` is left out; --variant picks one of its variants.")),
            None => family.base(),
        }
    }

    /// The studies that a command is about, each with a prefix for its results' names.
    fn each_of(&self, family: &Family) -> Result<Vec<(String, Study)>> {
        if !family.varies() || self.variant.is_some() {
            return Ok(vec![(String::new(), self.one_of(family)?)]);
        }
        family.numbers().map(|number| Ok((format!("variant {number}: "), family.variant(number)?))).collect()
    }

    /// Tells the user what they should know about a study before it runs.
    fn announce(&self, study: &Study) {
        study
            .solver
            .backend_for(&study.model)
            .into_iter()
            .for_each(|backend| self.observer.note(&study.backend_note(backend)));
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
        let store = Store::open(self.store_path(folder.path()));
        let store = store.inspect_err(|error| self.observer.warn(&format!("solves are not saved: {error}"))).ok();
        Runner { observer: self.observer, store, fresh: self.fresh }
    }

    /// `--out`, or else the study's own folder under `reports`.
    fn out_path(&self, name: &str) -> PathBuf {
        let own = Path::new("reports").join(file_name(name));
        self.out.clone().unwrap_or_else(|| {
            self.variant.map_or_else(|| own.clone(), |number| own.join("variants").join(number.to_string()))
        })
    }

    fn store_path(&self, out: &Path) -> PathBuf {
        self.store.clone().unwrap_or_else(|| out.join(".store"))
    }
}

fn report_line(folder: &Folder, page: &str) -> String {
    format!("\nReport: {}\n", folder.path().join(page).display())
}
