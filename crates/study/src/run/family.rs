//! A parameter sweep: each variant runs as a study and leaves its results in the store, from where they are collected.

use super::{Outcome, Workbench, report_line};
use crate::analysis::{Failure, Slot, check_expectations};
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::format::bytes;
use crate::report::{self, Page, Variant};
use crate::spec::{Family, Study};
use crate::sweep::{Observer, Store, available_memory, memory_estimate, side_by_side};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A family, and where its files are.
pub(super) struct Campaign {
    pub family: Family,
    pub out: PathBuf,
    pub store: PathBuf,
}

impl Campaign {
    /// A variant that can be run, and its place in the store.
    pub fn variant(&self, number: usize) -> Result<(Study, Slot)> {
        let mut study = self.family.variant(number)?;
        study.require_sweep()?;
        if self.family.varies() {
            // The pages of many variants are enough, unless other formats are asked for.
            study.file.report.get_or_insert_default().formats.get_or_insert_default();
        }
        let slot = Slot::new(&self.store, &study);
        Ok((study, slot))
    }

    pub fn folder(&self, number: usize) -> PathBuf {
        if self.family.varies() { self.out.join("variants").join(number.to_string()) } else { self.out.clone() }
    }

    /// Whether a variant has its results, and the report that goes with them.
    pub fn is_done(&self, number: usize, study: &Study, slot: &Slot) -> bool {
        let report = std::fs::read_to_string(self.folder(number).join("report.md"));
        report.is_ok_and(|report| report.contains(&study.resolved()))
            && slot.load(study).is_some_and(|ending| ending.is_ok())
    }

    /// The variants that have yet to run, each with its key and its memory estimate.
    pub fn missing(&self, observer: &dyn Observer, fresh: bool) -> Result<Vec<(usize, Slot, f64)>> {
        let (mut missing, mut faults) = (Vec::new(), Vec::new());
        for number in self.family.numbers() {
            match self.variant(number) {
                Ok((study, slot)) if !fresh && self.is_done(number, &study, &slot) => {}
                Ok((study, slot)) => missing.push((number, slot, memory_estimate(&study, study.finest())?)),
                Err(error) => faults.push((number, error)),
            }
        }
        if faults.len() == self.family.numbers().count() {
            return Err(faults.swap_remove(0).1);
        }
        faults.iter().for_each(|(number, error)| observer.warn(&format!("variant {number} is left out: {error}")));
        Ok(missing)
    }

    fn endings(&self) -> Vec<Variant> {
        let variant = |number: usize| {
            let unfinished =
                || Failure { message: "it has not finished; run the study again".to_owned(), exit_status: 3 };
            let (ending, findings) = match self.variant(number) {
                Err(error) => (Err(Failure::from(&error)), Vec::new()),
                Ok((study, slot)) => {
                    let ending = slot.load(&study).unwrap_or_else(|| Err(unfinished()));
                    let judged = ending.as_ref().ok().filter(|_| !study.cut_short);
                    let findings =
                        judged.map(|analysis| check_expectations(&study.expectations, analysis)).unwrap_or_default();
                    (ending, findings)
                }
            };
            Variant { number, settings: self.family.settings(number), ending, findings }
        };
        self.family.numbers().map(variant).collect()
    }

    /// Writes the tables and the report that compare the variants, from the store alone.
    pub fn collect(&self) -> Result<Outcome> {
        let (folder, variants) = (Folder::open(&self.out)?, self.endings());
        let first = self.family.numbers().find_map(|number| self.family.variant(number).ok());
        if let (true, Some(first)) = (self.family.varies(), first) {
            let mut page = Page::new(&self.family.name);
            first.notes().into_iter().flat_map(str::lines).for_each(|line| page.paragraph(line));
            report::family_section(&mut page, &folder, &self.family, &variants)?;
            page.paragraph(report::VERSION);
            page.write(&folder, "report", &first.formats())?;
        }
        let failed = variants
            .iter()
            .filter_map(|variant| variant.ending.as_ref().err().map(|failure| failure.exit_status))
            .max();
        let summary = report::family_summary(&self.family, &variants) + &report_line(&folder, "report.html");
        Ok(Outcome { summary, exit_status: failed.unwrap_or(u8::from(variants.iter().any(Variant::missed))) })
    }
}

/// Passes on a variant's warnings, and nothing else.
struct Aside<'a>(&'a dyn Observer, usize);

impl Observer for Aside<'_> {
    fn warn(&self, warning: &str) {
        self.0.warn(&format!("variant {}: {warning}", self.1));
    }
}

impl Workbench<'_> {
    pub(super) fn campaign(&self, study: &Path) -> Result<Campaign> {
        let family = self.family(study)?;
        let out = self.out_path(&family.name);
        Ok(Campaign { store: self.store_path(&out), family, out })
    }

    /// Runs one variant and saves how it ended. The inner error is the variant's own.
    pub(super) fn run_variant(&self, campaign: &Campaign, number: usize) -> Result<Result<Outcome>> {
        let (study, slot) = campaign.variant(number)?;
        let workbench = Workbench { store: Some(campaign.store.clone()), ..self.clone() };
        let finished = workbench.run_study(study, campaign.folder(number));
        slot.save(finished.as_ref().map(|finished| &finished.analysis))?;
        Ok(finished.map(|finished| finished.outcome))
    }

    /// Runs the missing variants on this machine, then collects all.
    pub(super) fn run_here(&self, campaign: &Campaign) -> Result<Outcome> {
        let missing = campaign.missing(self.observer, self.fresh)?;
        Folder::open(&campaign.out)?;
        Store::open(campaign.store.clone())?;
        let budget = self.memory.unwrap_or(f64::INFINITY).min(available_memory());
        let mut jobs = Vec::new();
        for (number, slot, estimate) in missing {
            slot.clear()?;
            if estimate <= budget {
                jobs.push((number, estimate));
            } else {
                let message = format!(
                    "it needs about {} of memory, and the budget is {}; choose a coarser mesh",
                    bytes(estimate),
                    bytes(budget)
                );
                slot.save(Err(&Error::Input(message)))?;
            }
        }
        let (total, done) = (jobs.len(), AtomicUsize::new(0));
        self.observer.started(&format!("{total} variants"));
        side_by_side(jobs, self.jobs.unwrap_or_else(rayon::current_num_threads), budget, |number| {
            let aside = Workbench { observer: &Aside(self.observer, number), ..self.clone() };
            match aside.run_variant(campaign, number).flatten() {
                Ok(_) => self.observer.finished(&format!("variant {number} is done")),
                Err(error) => self.observer.warn(&format!("variant {number} failed: {error}")),
            }
            self.observer.advanced((done.fetch_add(1, Relaxed) + 1) as f64 / total as f64);
        });
        campaign.collect()
    }
}
