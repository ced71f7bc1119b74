//! `interlayer study`: the sweep, its errors and rates, and the report.

use super::campaign::Campaign;
use super::{Input, Outcome, Report, Solve, Workbench, accuracy, publish, report_line};
use crate::analysis::{Analysis, Finding, Slot, check_accuracy, check_expectations, measure, report_key};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition};
use crate::report::{self, Page};
use crate::spec::Study;
use crate::sweep::{Solved, Sweep};
use interlayer_core::parallel;
use interlayer_support::heap::release_free_pages;
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
        self.write_study(self.campaign(study)?).map(|report| report.outcome)
    }

    /// The same, but it keeps the results, and writes only if `out` is set.
    pub fn study_held(&self, input: &Input) -> Result<Report> {
        let family = self.family_of(input)?;
        match self.out {
            Some(_) => self.write_study(self.campaign_of(family)),
            None if family.varies() && self.variant.is_none() => self.run_held(&family),
            None => self.run_study(self.one_of(&family)?, None).map(Report::from),
        }
    }

    fn write_study(&self, campaign: Campaign) -> Result<Report> {
        if campaign.family.varies() && self.variant.is_none() {
            return self.run_here(&campaign);
        }
        let study = self.one_of(&campaign.family)?;
        let finished = self.run_study(study.clone(), Some(campaign.out));
        // `status` reads how it ended.
        if campaign.store.is_dir() && matches!(finished, Ok(_) | Err(Error::Solve(_))) {
            let ending = finished.as_ref().map(|finished| &finished.analysis);
            if let Err(error) = Slot::new(&campaign.store, &study).save(&study, ending) {
                self.observer.warn(&format!("the results are not saved: {error}"));
            }
        }
        finished.map(Report::from)
    }

    pub(super) fn run_study(&self, study: Study, out: Option<PathBuf>) -> Result<Finished> {
        let folder = self.prepare(&study, out)?;
        let sweep = accuracy::sweep(&self.runner(folder.as_ref()), &study)?;

        self.review(&study, sweep.finest());

        self.observer.started("errors and report");
        let (analysis, fields) = measure_and_draw(&study, &sweep)?;
        let findings = if study.cut_short { Vec::new() } else { check_expectations(&study.expectations, &analysis) };
        let (answer, on_accuracy) =
            (report::answer(&study, &analysis, sweep.finest().places(&study)?), check_accuracy(&study, &analysis));
        let verdict = report::accuracy_line(&study, &on_accuracy, sweep.obstacle);
        let mut summary: String = answer.iter().map(|(words, table)| format!("{words}\n{table}\n")).collect();
        if !verdict.is_empty() {
            summary += &format!("{}\n\n", report::for_terminal(&verdict));
        }
        summary += &summary_of(&study, &sweep, &analysis, &findings);
        let mut page = page_of(&study, &sweep, &analysis, &findings, fields);
        page.open_with(answer, verdict);
        if let Some(folder) = &folder {
            let draft = Draft::new(folder);
            report::write_series(&study, sweep.finest(), &draft)?;
            page.write(&draft, "report", &study.formats(), self.observer)?;
            publish(draft, Edition { key: Some(report_key(&study)), ..Edition::default() }, self.observer)?;
            self.observer.finished("report written");
            summary += &report_line(folder, "report.html");
        }
        let exit_status = u8::from(!findings.iter().chain(&on_accuracy).all(Finding::is_met));
        Ok(Finished { study, sweep, analysis, page, outcome: Outcome { summary, exit_status } })
    }
}

impl From<Finished> for Report {
    fn from(Finished { study, sweep, page, outcome, .. }: Finished) -> Self {
        let solve = |solved: Solved| Solve { study: Arc::new(study.discretized(solved.discretization())), solved };
        let solves = sweep.solutions.into_iter().map(solve).collect();
        Self { page, outcome, solves }
    }
}

/// `fields` are the sections on the finest solution.
fn page_of(study: &Study, sweep: &Sweep, analysis: &Analysis, findings: &[Finding], fields: Page) -> Page {
    let mut page = Page::of_study(study);
    if study.accuracy.is_none() {
        page.finding(report::conclusion(analysis));
    }
    report::coercivity_warnings(study, sweep).into_iter().for_each(|warning| page.finding(warning));
    page.finding(report::estimate_line(sweep.finest(), &study.window.units));
    page.finding(report::history_line(study, sweep.finest(), true).unwrap_or_default());
    report::model_section(&mut page, &study.discretized(sweep.finest().discretization()));
    report::history_section(&mut page, study, sweep.finest());
    report::profile_section(&mut page, study, sweep.finest(), Some((analysis, sweep)));
    report::discretization_section(&mut page, study, analysis);
    report::convergence_section(&mut page, analysis);
    if study.cut_short {
        page.finding(CUT_SHORT);
    } else if !findings.is_empty() {
        let met = findings.iter().filter(|finding| finding.is_met()).count();
        page.finding(format!("Expectations met: {met} of {}.", findings.len()));
        page.heading("Expectations");
        page.table(report::finding_table("expectation", findings));
    }
    if study.step_counts.is_empty() {
        report::estimate_section(&mut page, analysis);
    }
    report::adaptive_section(&mut page, study, sweep, analysis);
    report::density_section(&mut page, study, sweep, analysis);
    report::site_section(&mut page, analysis);
    report::region_section(&mut page, analysis);
    report::norm_section(&mut page, sweep.finest(), analysis);
    report::inf_sup_section(&mut page, analysis);
    report::quantity_section(&mut page, analysis);
    page.append(fields);
    report::input_section(&mut page, study);
    page.data("timings.csv", report::timing_table(study, sweep));
    page.results = Some(analysis.results.frame.clone());
    page
}

fn summary_of(study: &Study, sweep: &Sweep, analysis: &Analysis, findings: &[Finding]) -> String {
    let units = &study.window.units;
    let solves = report::shown_solves(study, &sweep.solutions);
    let rates = report::energy_summary(analysis).in_units(units);
    let estimate = report::estimate_line(sweep.finest(), units);
    // Who asks for an accuracy has no meshes to add, whatever a rate would need.
    let verdict =
        if study.accuracy.is_none() { format!("{rates}\n{}\n", report::conclusion(analysis)) } else { String::new() };
    let mut summary = format!("{solves}\n{verdict}{estimate}\n");
    summary.extend(report::history_line(study, sweep.finest(), true).map(|line| line + "\n"));
    summary += &report::region_summary(analysis, units);
    summary += &report::discretization_summary(study, analysis);

    if study.cut_short {
        summary += &format!("\n{CUT_SHORT}\n");
    } else if !findings.is_empty() {
        summary += &format!("\n{}", report::finding_table("expectation", findings));
    }
    summary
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
    let (analysis, ()) = parallel::join(|| measure(study, sweep), draw);
    release_free_pages();
    Ok((analysis?, fields))
}
