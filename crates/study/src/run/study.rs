//! `interlayer study`: the sweep, its errors and rates, and the report.

use super::{Outcome, Workbench, report_line};
use crate::analysis::{check_expectations, measure};
use crate::error::Result;
use crate::folder::Folder;
use crate::report::{self, Page};
use crate::sweep::{Runner, require_memory};
use interlayer_core::Solution;
use std::path::Path;

const CUT_SHORT: &str = "The sweep was ended early with --finest, so the study's expectations do not apply.";

impl Workbench<'_> {
    /// Solves on every mesh, measures the errors against the finest, and writes the report.
    pub fn study(&self, study: &Path) -> Result<Outcome> {
        let study = self.load(study)?;
        study.require_sweep()?;
        require_memory(&study, study.meshes[study.meshes.len() - 1])?;
        let folder = Folder::open(self.out_path(&study))?;
        let solutions = Runner { observer: self.observer }.sweep(&study)?;

        self.observer.started("errors and report");
        let results = measure(&solutions)?;
        let findings = if study.cut_short { Vec::new() } else { check_expectations(&study.expectations, &results) };
        let solutions: Vec<&Solution> = solutions.iter().collect();
        let mut summary = format!("{}\n{}", report::solve_table(&solutions), report::rate_table(&results));
        let mut page = Page::new(&study.name);
        report::model_section(&mut page, &study);
        report::convergence_section(&mut page, &results, solutions[solutions.len() - 1].h());
        if study.cut_short {
            page.paragraph(CUT_SHORT);
            summary += &format!("\n{CUT_SHORT}\n");
        } else if !findings.is_empty() {
            page.table(report::expectation_table(&findings));
            summary += &format!("\n{}", report::expectation_table(&findings));
        }
        report::solution_section(&mut page, &study, &solutions);
        page.data("timings.csv", report::timing_table(&solutions));
        report::write_parquet(&results.frame, &folder, "results.parquet")?;
        page.write(&folder, "report", &study.formats())?;
        self.observer.finished("report written");
        Ok(Outcome {
            summary: summary + &report_line(&folder, "report.html"),
            missed: !findings.iter().all(|f| f.is_met()),
        })
    }
}
