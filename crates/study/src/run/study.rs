//! `interlayer study`: the sweep, its errors and rates, and the report.

use super::{Outcome, Workbench, publish, report_line};
use crate::analysis::{Analysis, ENERGY_ERROR, Slot, check_expectations, measure, report_key};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition};
use crate::report::{self, Page};
use crate::spec::Study;
use crate::sweep::Sweep;
use std::path::{Path, PathBuf};

pub(super) const CUT_SHORT: &str = "The sweep was ended early with --finest, so the study's expectations do not apply.";

/// A study that has been run and reported.
pub(super) struct Finished {
    pub study: Study,
    pub sweep: Sweep,
    pub analysis: Analysis,
    pub page: Page,
    pub outcome: Outcome,
}

impl Workbench<'_> {
    /// Solves on every mesh, measures the errors against the finest, and writes the report.
    ///
    /// With `vary`, does so for each variant and then compares them.
    pub fn study(&self, study: &Path) -> Result<Outcome> {
        let campaign = self.campaign(study)?;
        if campaign.family.varies() && self.variant.is_none() {
            return self.run_here(&campaign);
        }
        let study = self.one_of(&campaign.family)?;
        let finished = self.run_study(study.clone(), campaign.out);
        // `status` reads how it ended.
        if campaign.store.is_dir() && matches!(finished, Ok(_) | Err(Error::Solve(_))) {
            let ending = finished.as_ref().map(|finished| &finished.analysis);
            if let Err(error) = Slot::new(&campaign.store, &study).save(&study, ending) {
                self.observer.warn(&format!("the results are not saved: {error}"));
            }
        }
        Ok(finished?.outcome)
    }

    pub(super) fn run_study(&self, study: Study, out: PathBuf) -> Result<Finished> {
        let folder = self.prepare(&study, out)?;
        let sweep = self.runner(&folder).sweep(&study)?;

        self.observer.started("errors and report");
        let (analysis, fields) = measure_and_draw(&study, &sweep)?;
        let findings = if study.cut_short { Vec::new() } else { check_expectations(&study.expectations, &analysis) };
        let units = &study.window.units;
        let solves = report::solve_table(&sweep.solutions).in_units(units);
        let rates = report::rate_summary(analysis.errors_of(ENERGY_ERROR), "layer").in_units(units);
        let mut summary = format!(
            "{solves}\n{rates}\n{}\n{}\n",
            report::conclusion(&analysis),
            report::estimate_line(sweep.finest(), units)
        );
        summary += &report::probe_summary(&study, sweep.finest());
        let mut page = Page::of_study(&study);
        report::model_section(&mut page, &study);
        report::convergence_section(&mut page, &analysis);
        if study.cut_short {
            page.paragraph(CUT_SHORT);
            summary += &format!("\n{CUT_SHORT}\n");
        } else if !findings.is_empty() {
            page.table(report::finding_table("expectation", &findings));
            summary += &format!("\n{}", report::finding_table("expectation", &findings));
        }
        report::estimate_section(&mut page, &analysis);
        report::adaptive_section(&mut page, &study, &sweep, &analysis);
        report::density_section(&mut page, &study, &sweep, &analysis);
        report::norm_section(&mut page, sweep.finest(), &analysis);
        report::inf_sup_section(&mut page, &analysis);
        report::quantity_section(&mut page, &analysis);
        page.append(fields);
        report::input_section(&mut page, &study);
        page.data("timings.csv", report::timing_table(&study, &sweep));
        let draft = Draft::new(&folder);
        report::write_parquet(&analysis.results.frame, &draft, "results.parquet")?;
        page.write(&draft, "report", &study.formats(), self.observer)?;
        publish(draft, Edition { key: Some(report_key(&study)), ..Edition::default() }, self.observer)?;
        self.observer.finished("report written");
        let missed = !findings.iter().all(|finding| finding.is_met());
        Ok(Finished {
            study,
            sweep,
            analysis,
            page,
            outcome: Outcome { summary: summary + &report_line(&folder, "report.html"), exit_status: u8::from(missed) },
        })
    }
}

/// The analysis, and the sections of the report that do not wait for it. Each fills the other's idle moments.
fn measure_and_draw(study: &Study, sweep: &Sweep) -> Result<(Analysis, Page)> {
    // Both read the estimates, which are timed.
    sweep.solutions.iter().for_each(|solved| drop(solved.estimates()));
    let mut fields = Page::of_study(study);
    let draw = || {
        report::comparison_section(&mut fields, sweep, &study.window);
        report::solution_section(&mut fields, study, &sweep.solutions);
    };
    let (analysis, ()) = rayon::join(|| measure(study, &sweep.solutions, &sweep.uniform), draw);
    Ok((analysis?, fields))
}
