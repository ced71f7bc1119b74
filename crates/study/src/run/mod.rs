//! The commands.

mod accuracy;
mod assembled;
mod campaign;
mod check;
mod family;
mod figures;
mod held;
mod manage;
mod packed;
mod rates;
mod slurm;
mod solve;
mod study;

pub use assembled::Assembled;
pub use check::CheckOptions;
pub use held::{Input, Report, Solve};
pub use slurm::SlurmOptions;

use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder, folder_under, variant_folder};
use crate::spec::{Family, Overrides, Shipped, Source, Study};
use crate::sweep::{Observer, Runner, Shared, Solved, Store, go_on, overlooked, require_sweep_memory, sweep_memory};
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    /// Mesh files that are held in memory, by the names that a study gives them. They serve the methods that take an [`Input`].
    pub files: std::collections::BTreeMap<String, Vec<u8>>,
    /// The reference of a sweep's variants, once it is solved.
    shared: Option<Arc<Shared>>,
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
            files: Default::default(),
            shared: None,
        }
    }

    fn family(&self, study: &Path) -> Result<Family> {
        Family::load(Source::find(study, self.shipped)?, &self.overrides)
    }

    fn family_of(&self, input: &Input) -> Result<Family> {
        let source = match input {
            Input::Path(study) => Source::find(study, self.shipped)?,
            Input::Json(keys) => Source::of_json(keys),
        };
        Family::load(source.keeping(self.files.clone()), &self.overrides)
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

    /// The studies that a command is about, one at a time, each with a prefix for its results' names.
    fn each_of<'b>(&'b self, family: &'b Family) -> impl Iterator<Item = Result<(String, Study)>> + 'b {
        let is_single = !family.varies() || self.variant.is_some();
        family.numbers().take(if is_single { 1 } else { usize::MAX }).map(move |number| match is_single {
            true => Ok((String::new(), self.one_of(family)?)),
            false => Ok((format!("variant {number}: "), family.variant(number)?)),
        })
    }

    /// Checks them all. Returns the one that takes the most memory, and how many they are.
    fn largest_of(&self, family: &Family) -> Result<(Study, usize)> {
        let mut largest: Option<(f64, Study)> = None;
        let mut count = 0;
        for next in self.each_of(family) {
            let (_, study) = next?;
            let bytes = sweep_memory(&study)?;
            largest = largest.filter(|(most, _)| *most >= bytes).or(Some((bytes, study)));
            count += 1;
        }
        Ok((largest.map_or_else(|| family.base(), |(_, study)| Ok(study))?, count))
    }

    /// Tells the user what they should know about a study before it runs.
    fn announce(&self, study: &Study) {
        study
            .solver
            .backend_for(&study.model)
            .into_iter()
            .for_each(|backend| self.observer.note(&study.backend_note(backend)));
        study.readings().iter().for_each(|note| self.observer.note(note));
        study.warnings().iter().for_each(|warning| self.observer.warn(warning));
    }

    /// Tells the user what the mesh of a study's last solution has overlooked.
    fn review(&self, study: &Study, solution: &Solved) {
        overlooked(study, solution).iter().for_each(|feature| self.observer.warn(&feature.warning));
    }

    /// Refuses a sweep that cannot run, and opens its folder if it has one.
    fn prepare(&self, study: &Study, out: Option<PathBuf>) -> Result<Option<Folder>> {
        study.require_sweep()?;
        require_sweep_memory(study)?;
        self.announce(study);
        out.map(Folder::open).transpose()
    }

    fn runner(&self, folder: Option<&Folder>) -> Runner<'a> {
        let path = folder.map(|folder| self.store_path(folder.path())).or_else(|| self.store.clone());
        let warn = |error: &Error| self.observer.warn(&format!("solves are not saved: {error}"));
        let store = path.and_then(|path| Store::open(path).inspect_err(warn).ok());
        Runner { observer: self.observer, store, fresh: self.fresh, shared: self.shared.clone() }
    }

    /// `--out`, or else the study's own folder under `reports`.
    fn out_path(&self, name: &str) -> PathBuf {
        let own = folder_under("reports", name);
        self.out
            .clone()
            .unwrap_or_else(|| self.variant.map_or_else(|| own.clone(), |number| variant_folder(&own, number)))
    }

    fn store_path(&self, out: &Path) -> PathBuf {
        self.store.clone().unwrap_or_else(|| out.join(".store"))
    }
}

/// Puts a finished report in the place of the last one.
fn publish(draft: Draft<'_>, edition: Edition, observer: &dyn Observer) -> Result<()> {
    go_on(observer)?;
    draft.publish(edition)?.iter().for_each(|warning| observer.warn(warning));
    Ok(())
}

fn report_line(folder: &Folder, page: &str) -> String {
    format!("\nReport: {}\n", folder.path().join(page).display())
}
