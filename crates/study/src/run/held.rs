//! Results that are held in memory, for a program that goes on with them. No file is written unless `out` is set.

use super::Outcome;
use crate::analysis::total_errors;
use crate::error::{Error, Result};
use crate::report::{self, Column, Page};
use crate::spec::{Study, height_at};
use crate::sweep::Solved;
use interlayer_core::parallel;
use interlayer_core::{Sample, Solution};
use std::path::PathBuf;
use std::sync::Arc;

/// Where a study comes from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Input {
    /// A file, or the name of a study.
    Path(PathBuf),
    /// A study file's keys, as JSON. Its errors name no line, and a mesh file is sought in the working folder.
    Json(String),
}

/// A study's solution on one mesh.
#[derive(Clone)]
pub struct Solve {
    pub(super) study: Arc<Study>,
    pub(super) solved: Solved,
}

/// What a command found: its page, with the tables and figures that go with it.
pub struct Report {
    pub(super) page: Page,
    pub(super) outcome: Outcome,
    pub(super) solves: Vec<Solve>,
}

impl Solve {
    /// Its fields and norms.
    pub fn solution(&self) -> &Solution {
        &self.solved
    }

    /// The content of `solution.json`.
    pub fn json(&self) -> String {
        let inf_sup = self.study.wants_inf_sup().then(|| self.solved.inf_sup()).flatten();
        report::solution_json(&self.study, &self.solved, inf_sup)
    }

    /// Its absolute total errors against a solution for the same layers, by their names in `all_errors.csv`.
    pub fn errors(&self, reference: &Self) -> Result<Vec<(&'static str, f64)>> {
        total_errors(&self.solved, &reference.solved)
    }

    /// The columns of `probes.csv`.
    pub fn probes(&self) -> Vec<Column> {
        report::probe_table(&self.study, &self.solved).by_column()
    }

    /// The columns of `history.csv`, `contact_history.csv` or `loading.csv`, by the file's stem. `None` without a history.
    pub fn history(&self, name: &str) -> Option<Vec<Column>> {
        let (_, table) = report::HISTORY_TABLES.into_iter().find(|(own, _)| *own == name)?;
        Some(table(&self.study, &self.solved, self.solved.log.as_ref()?).by_column())
    }

    /// The vertical coordinate at a depth under the top of the stack.
    pub fn height_at(&self, depth: f64) -> f64 {
        height_at(depth, &self.study.model)
    }

    /// What a probe would read at each point: in `layer`, or else in the highest layer that holds it.
    pub fn read(&self, points: &[[f64; 3]], layer: Option<usize>) -> Result<Vec<Option<(usize, Sample)>>> {
        let count = self.study.model.layers().len();
        let layers = match layer {
            Some(layer) if layer < count => layer..layer + 1,
            Some(layer) => return Err(Error::Input(format!("layer: there is no {layer}; give 0 to {}", count - 1))),
            None => 0..count,
        };
        let read = |&point: &[f64; 3]| layers.clone().find_map(|layer| Some((layer, self.solved.probe(layer, point)?)));
        Ok(parallel::tabulate(points.len(), 1, |n| read(&points[n])))
    }

    /// Draws the report of `interlayer solve`.
    pub fn report(&self) -> Report {
        let Self { study, solved } = self;
        let units = &study.window.units;
        let mut page = Page::of_study(study);
        page.finding(report::estimate_line(solved, units));
        let history = report::history_line(study, solved, false);
        page.finding(history.clone().unwrap_or_default());
        report::model_section(&mut page, study);
        report::history_section(&mut page, study, solved);
        report::solution_section(&mut page, study, std::slice::from_ref(solved));
        report::profile_section(&mut page, study, solved, None);
        report::input_section(&mut page, study);

        let solves = report::shown_solves(study, std::slice::from_ref(solved));
        let mut summary =
            format!("{solves}\n{}\n{}\n", report::norm_table(solved), report::estimate_line(solved, units));
        summary.extend(history.map(|line| line + "\n"));
        if study.model.contacts() > 0 {
            summary += &format!("\n{}", report::contact_table(solved).in_units(units));
        }
        summary.extend(
            solved.balance().map(|balance| format!("\n{}", report::balance_table(study, balance).in_units(units))),
        );
        summary += &report::probe_summary(study, solved);
        Report { page, outcome: summary.into(), solves: vec![self.clone()] }
    }
}

impl Report {
    /// What the command prints, and its exit status.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The solutions of its sweep, coarsest first. A parameter sweep keeps none.
    pub fn solves(&self) -> &[Solve] {
        &self.solves
    }

    /// The sentences that the page opens with.
    pub fn findings(&self) -> &[String] {
        &self.page.findings
    }

    /// The stems of its data files.
    pub fn table_names(&self) -> Vec<&str> {
        self.page.table_names()
    }

    /// The columns of one of them, with all their digits.
    pub fn table(&self, name: &str) -> Option<Vec<Column>> {
        self.page.columns_of(name)
    }

    /// The name, the caption and the SVG of each figure.
    pub fn figures(&self) -> Vec<[&str; 3]> {
        self.page.all_figures().into_iter().map(|figure| [&*figure.name, &figure.caption, &figure.svg]).collect()
    }
}
