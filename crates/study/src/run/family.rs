//! Running the variants of a parameter sweep on this machine.

use super::campaign::{Campaign, KEPT, Missing, compared};
use super::{Outcome, Report, Workbench, accuracy};
use crate::analysis::{Failure, measure};
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::format::bytes;
use crate::report::Variant;
use crate::spec::Family;
use crate::sweep::{Observer, Shared, Store, available_memory, go_on, side_by_side, sweep_memory};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Passes on a variant's warnings, and nothing else.
struct Aside<'a>(&'a dyn Observer, usize);

impl Observer for Aside<'_> {
    fn warn(&self, warning: &str) {
        self.0.warn(&format!("variant {}: {warning}", self.1));
    }

    fn wants_stop(&self) -> bool {
        self.0.wants_stop()
    }
}

impl Workbench<'_> {
    pub(super) fn campaign(&self, study: &Path) -> Result<Campaign> {
        self.family(study).map(|family| self.campaign_of(family))
    }

    pub(super) fn campaign_of(&self, family: Family) -> Campaign {
        let out = self.out_path(&family.name);
        Campaign { store: self.store_path(&out), family, out }
    }

    /// Runs one variant and saves how it ended. The inner error is the variant's own.
    pub(super) fn run_variant(&self, campaign: &Campaign, number: usize) -> Result<Result<Outcome>> {
        let (study, slot) = campaign.variant(number)?;
        let workbench = Workbench { store: Some(campaign.store.clone()), ..self.clone() };
        let finished = workbench.run_study(study.clone(), Some(campaign.folder(number)));
        go_on(self.observer)?;
        slot.save(&study, finished.as_ref().map(|finished| &finished.analysis))?;
        Ok(finished.map(|finished| finished.outcome))
    }

    /// Solves the reference of a `first` variant before any of them runs, if the model is the same in all.
    fn share_reference(&self, family: &Family, first: Option<usize>, budget: f64) -> Result<Option<Arc<Shared>>> {
        let is_one_model =
            family.parameters.iter().all(|own| !own.place.starts_with("model.") && !own.place.starts_with("history."));
        let Some(study) = first.filter(|_| is_one_model).map(|number| family.variant(number)).transpose()? else {
            return Ok(None);
        };
        let of_variants = study.comparison.filter(|own| own.compared.len() == 1).and_then(|own| own.reference);
        let Some(reference) = study.reference.or(of_variants) else { return Ok(None) };
        let solved = match sweep_memory(&reference)? <= budget {
            true => {
                self.runner(None).last_of(&reference).inspect_err(|error| self.observer.warn(&error.to_string())).ok()
            }
            false => None,
        };
        go_on(self.observer).map(|()| Some(Arc::new((reference.identity(), solved))))
    }

    /// Runs the missing variants on this machine, then collects all.
    pub(super) fn run_here(&self, campaign: &Campaign) -> Result<Report> {
        let missing = campaign.missing(self.observer, self.fresh)?;
        Folder::open(&campaign.out)?;
        Store::open(campaign.store.clone())?;
        let budget = self.memory.unwrap_or(f64::INFINITY).min(available_memory());
        let mut jobs = Vec::new();
        for Missing { number, slot, bytes: estimate } in missing {
            slot.clear()?;
            if estimate <= budget {
                jobs.push((number, estimate));
            } else {
                let message = format!(
                    "it needs about {} of memory, and the budget is {}; choose a coarser mesh",
                    bytes(estimate),
                    bytes(budget)
                );
                slot.save(&campaign.variant(number)?.0, Err(&Error::Input(message)))?;
            }
        }
        let stored = Workbench { store: Some(campaign.store.clone()), ..self.clone() };
        let sharing = Workbench {
            shared: stored.share_reference(&campaign.family, jobs.first().map(|job| job.0), budget)?,
            ..self.clone()
        };
        let (total, done, unwritten) = (jobs.len(), AtomicUsize::new(0), OnceLock::new());
        self.observer.started(&format!("{total} variants"));
        side_by_side(jobs, self.jobs.unwrap_or_else(rayon::current_num_threads), budget, |number| {
            let aside = Workbench { observer: &Aside(self.observer, number), ..sharing.clone() };
            match aside.run_variant(campaign, number).flatten() {
                Ok(_) => self.observer.finished(&format!("variant {number} is done")),
                Err(Error::Stopped) => {}
                Err(error) => {
                    self.observer.warn(&format!("variant {number} failed: {error}"));
                    if matches!(error, Error::Output { .. }) {
                        _ = unwritten.set(error);
                    }
                }
            }
            self.observer.advanced((done.fetch_add(1, Relaxed) + 1) as f64 / total as f64);
        });
        go_on(self.observer)?;
        unwritten.into_inner().map_or_else(|| campaign.collect(self.observer), |error| Err(error.followed_by(KEPT)))
    }

    /// Runs every variant in turn, and keeps only what compares them.
    pub(super) fn run_held(&self, family: &Family) -> Result<Report> {
        family.first_valid()?.require_sweep()?;
        let sharing = Workbench {
            shared: self.share_reference(
                family,
                family.numbers().find(|&n| family.variant(n).is_ok()),
                f64::INFINITY,
            )?,
            ..self.clone()
        };
        let mut variants = Vec::new();
        for number in family.numbers() {
            let aside = Workbench { observer: &Aside(self.observer, number), ..sharing.clone() };
            let ending = family.variant(number).and_then(|study| {
                aside.prepare(&study, None)?;
                let sweep = accuracy::sweep(&aside.runner(None), &study)?;
                aside.review(&study, sweep.finest());
                Ok((measure(&study, &sweep)?, study))
            });
            go_on(self.observer)?;
            variants.push(match ending {
                Ok((analysis, study)) => Variant::new(family, number, Ok(analysis), Some(&study)),
                Err(error) => {
                    self.observer.warn(&format!("variant {number} failed: {error}"));
                    Variant::new(family, number, Err(Failure::from(&error)), None)
                }
            });
        }
        compared(family, &variants)
    }
}
