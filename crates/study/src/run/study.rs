//! `interlayer study`: the sweep, its errors and rates, and the report.

use super::{Outcome, Workbench, report_line};
use crate::analysis::{Results, check_expectations, measure};
use crate::error::Result;
use crate::folder::Folder;
use crate::report::{self, Page};
use crate::spec::Study;
use crate::sweep::{Runner, Sweep, require_memory};
use std::path::{Path, PathBuf};

const CUT_SHORT: &str = "The sweep was ended early with --finest, so the study's expectations do not apply.";

/// A study that has been run and reported.
pub(super) struct Finished {
    pub study: Study,
    pub sweep: Sweep,
    pub results: Results,
    pub page: Page,
    pub outcome: Outcome,
}

impl Workbench<'_> {
    /// Solves on every mesh, measures the errors against the finest, and writes the report.
    pub fn study(&self, study: &Path) -> Result<Outcome> {
        let study = self.load(study)?;
        let out = self.out_path(&study);
        Ok(self.run_study(study, out)?.outcome)
    }

    pub(super) fn run_study(&self, study: Study, out: PathBuf) -> Result<Finished> {
        study.require_sweep()?;
        require_memory(&study, study.finest())?;
        let folder = Folder::open(out)?;
        let sweep = Runner { observer: self.observer }.sweep(&study)?;

        self.observer.started("errors and report");
        let results = measure(&sweep.solutions)?;
        let findings = if study.cut_short { Vec::new() } else { check_expectations(&study.expectations, &results) };
        let mut summary = format!("{}\n{}", report::solve_table(&sweep.solutions), report::rate_table(&results));
        let mut page = Page::new(&study.name);
        report::model_section(&mut page, &study);
        report::convergence_section(&mut page, &results, sweep.finest().h());
        if study.cut_short {
            page.paragraph(CUT_SHORT);
            summary += &format!("\n{CUT_SHORT}\n");
        } else if !findings.is_empty() {
            page.table(report::expectation_table(&findings));
            summary += &format!("\n{}", report::expectation_table(&findings));
        }
        report::comparison_section(&mut page, &sweep);
        report::solution_section(&mut page, &study, &sweep.solutions);
        page.data("timings.csv", report::timing_table(&study, &sweep));
        report::write_parquet(&results.frame, &folder, "results.parquet")?;
        page.write(&folder, "report", &study.formats())?;
        self.observer.finished("report written");
        let outcome = Outcome {
            summary: summary + &report_line(&folder, "report.html"),
            missed: !findings.iter().all(|f| f.is_met()),
        };
        Ok(Finished { study, sweep, results, page, outcome })
    }
}
