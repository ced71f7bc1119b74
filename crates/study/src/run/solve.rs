//! `interlayer solve`: one mesh.

use super::{Outcome, Workbench, publish, report_line};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder};
use crate::report::{self, Page};
use crate::spec::VtuChoice;
use crate::sweep::{Mesh, require_memory};
use interlayer_core::MeshSize;
use std::path::Path;

/// Past this the VTU files would take about half a gigabyte.
const MOST_VTU_ELEMENTS: usize = 3_000_000;

impl Workbench<'_> {
    /// Solves on the mesh of size `h`, and writes `solution.json` and a report.
    pub fn solve(&self, study: &Path, h: f64) -> Result<Outcome> {
        let study = self.load(study)?;
        let size =
            MeshSize::new(h).map_err(|error| Error::Input(format!("--h: {}", error.message)))?.fitted_to(&study.model);
        require_memory(&study, size)?;
        self.announce(&study);
        // A folder of its own keeps a solve from replacing the study's report.
        let folder = Folder::open(self.out.clone().unwrap_or_else(|| self.out_path(&study.name).join("solve")))?;
        let solution = self.runner(&folder).solve(&study, Mesh::Uniform(size), None)?;

        study.sample_probes(&solution)?;
        let inf_sup = study.wants_inf_sup().then(|| solution.inf_sup()).flatten();
        let draft = Draft::new(&folder);
        draft.write("solution.json", report::solution_json(&study, &solution, inf_sup))?;
        match study.report().vtu.unwrap_or_default() {
            VtuChoice::Never => {}
            VtuChoice::Auto if solution.elements() > MOST_VTU_ELEMENTS => {
                self.observer.warn("this mesh is too large for VTU files by default; add `--vtu always` to write them");
            }
            _ => report::write_vtu(&solution, &draft)?,
        }
        let mut page = Page::of_study(&study);
        report::model_section(&mut page, &study);
        report::solution_section(&mut page, &study, std::slice::from_ref(&solution));
        report::input_section(&mut page, &study);
        page.write(&draft, "report", &study.formats(), self.observer)?;
        publish(draft, Edition::default(), self.observer)?;
        let units = &study.window.units;
        let solves = report::solve_table(std::slice::from_ref(&solution)).in_units(units);
        let mut tables =
            format!("{solves}\n{}\n{}\n", report::norm_table(&solution), report::estimate_line(&solution, units));
        if study.model.contacts() > 0 {
            tables += &format!("\n{}", report::contact_table(&solution).in_units(units));
        }
        tables += &report::probe_summary(&study, &solution);
        Ok((tables + &report_line(&folder, "report.html")).into())
    }
}
