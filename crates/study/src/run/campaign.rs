//! A parameter sweep on disk: each variant leaves its results in the store, from where they are collected.

use super::{Outcome, Report, publish, report_line};
use crate::analysis::{Ending, Failure, Saved, Slot, report_key};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder, Inventory, variant_folder};
use crate::report::{self, Page, Variant};
use crate::spec::{Family, Study};
use crate::sweep::{Observer, sweep_memory};
use std::path::PathBuf;

/// What a sweep that cannot write leaves behind.
pub(super) const KEPT: &str =
    "The reports that could not be written are as they were, and so is the one that compares the variants";

/// A family, and where its files are.
pub(super) struct Campaign {
    pub family: Family,
    pub out: PathBuf,
    pub store: PathBuf,
}

/// A variant that has yet to run.
pub(super) struct Missing {
    pub number: usize,
    pub slot: Slot,
    /// Its memory estimate.
    pub bytes: f64,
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
        if self.family.varies() { variant_folder(&self.out, number) } else { self.out.clone() }
    }

    /// The list of the files in a variant's folder, if they were made from this input by this program.
    fn inventory(&self, number: usize, study: &Study) -> Option<Inventory> {
        Inventory::read(&self.folder(number)).filter(|inventory| inventory.edition == Some(report_key(study)))
    }

    /// Whether a variant has its results, and every file of the report that goes with them.
    fn is_done(&self, number: usize, study: &Study, slot: &Slot, observer: &dyn Observer) -> bool {
        match slot.load(study) {
            Saved::Current(Ok(_)) => {
                self.inventory(number, study).is_some_and(|inventory| inventory.is_intact(&self.folder(number)))
            }
            Saved::Unusable(reason) => {
                observer.warn(&format!("{reason}; variant {number} is run again"));
                false
            }
            Saved::Nothing | Saved::Former(_) | Saved::Current(Err(_)) => false,
        }
    }

    pub fn missing(&self, observer: &dyn Observer, fresh: bool) -> Result<Vec<Missing>> {
        let mut missing = Vec::new();
        let mut faults = Vec::new();
        for number in self.family.numbers() {
            match self.variant(number) {
                Ok((study, slot)) if !fresh && self.is_done(number, &study, &slot, observer) => {}
                Ok((study, slot)) => missing.push(Missing { number, slot, bytes: sweep_memory(&study)? }),
                Err(error) => faults.push((number, error)),
            }
        }
        if faults.len() == self.family.numbers().count() {
            return Err(faults.swap_remove(0).1);
        }
        faults.iter().for_each(|(number, error)| observer.warn(&format!("variant {number} is left out: {error}")));
        Ok(missing)
    }

    /// How a variant ended, and whether its folder stays. Only a failure of its own outdates an earlier report.
    fn ending(&self, number: usize, study: &Study, slot: &Slot, observer: &dyn Observer) -> (Ending, bool) {
        let unknown = |what: &str| Err(Failure::from(&Error::Cluster(format!("{what}; run the study again"))));
        match slot.load(study) {
            Saved::Nothing => (unknown("it has not finished"), true),
            Saved::Unusable(reason) => (unknown(&reason), true),
            Saved::Current(Err(failure)) | Saved::Former(Err(failure)) => {
                let stays = failure.is_of_output;
                (Err(failure), stays)
            }
            Saved::Former(ending) => {
                observer.warn(&format!("variant {number} was run by another version; run the study again to renew it"));
                (ending, true)
            }
            Saved::Current(ending) => {
                let has_report = self.inventory(number, study).is_some();
                if !has_report {
                    observer.warn(&format!("variant {number} has results but no report; run the study again"));
                }
                (ending, has_report)
            }
        }
    }

    /// Writes the tables and the report that compare the variants, from the store alone.
    pub fn collect(&self, observer: &dyn Observer) -> Result<Report> {
        let folder = Folder::open(&self.out)?;
        let mut edition = Edition::default();
        let mut variants = Vec::new();
        for number in self.family.numbers() {
            variants.push(match self.variant(number) {
                Err(error) => Variant::new(&self.family, number, Err(Failure::from(&error)), None),
                Ok((study, slot)) => {
                    let (ending, stays) = self.ending(number, &study, &slot, observer);
                    edition.variants.extend(stays.then_some(number));
                    Variant::new(&self.family, number, ending, Some(&study))
                }
            });
        }
        let mut failures = variants.iter().filter_map(|variant| variant.ending.as_ref().err());
        if let Some(failure) = failures.find(|failure| failure.is_of_output) {
            return Err(Error::Cluster(failure.message.clone()).followed_by(KEPT));
        }
        let mut report = compared(&self.family, &variants)?;
        if self.family.varies()
            && let Ok(first) = self.family.first_valid()
        {
            let draft = Draft::new(&folder);
            report.page.write(&draft, "report", &first.formats(), observer)?;
            publish(draft, edition, observer)?;
        }
        if self.family.varies() || variants.iter().all(|variant| variant.ending.is_ok()) {
            report.outcome.summary += &report_line(&folder, "report.html");
        }
        Ok(report)
    }
}

/// The report that compares a family's variants.
pub(super) fn compared(family: &Family, variants: &[Variant]) -> Result<Report> {
    let mut page = Page::new(&family.name);
    if let Ok(first) = family.first_valid() {
        (page.units, page.slopes) = (first.window.units, first.slopes.clone());
        first.notes().into_iter().flat_map(str::lines).for_each(|line| page.paragraph(line));
    }
    report::family_section(&mut page, family, variants)?;
    page.paragraph(report::VERSION);
    let failures = variants.iter().filter_map(|variant| variant.ending.as_ref().err());
    let worst = failures.map(|failure| failure.exit_status).max();
    let exit_status = worst.unwrap_or(u8::from(variants.iter().any(Variant::missed)));
    let outcome = Outcome { summary: report::family_summary(family, variants, &page.units), exit_status };
    Ok(Report { page, outcome, solves: Vec::new() })
}
