//! `interlayer solve`: one mesh.

use super::{Input, Outcome, Solve, Workbench, publish, report_line};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder};
use crate::report;
use crate::spec::{Study, VtuChoice};
use crate::sweep::{Mesh, require_memory};
use interlayer_core::MeshSize;
use std::path::Path;
use std::sync::Arc;

/// Past this the VTU files would take about half a gigabyte.
const MOST_VTU_ELEMENTS: usize = 3_000_000;

impl Workbench<'_> {
    /// Solves on the mesh of size `h`, and writes `solution.json` and a report.
    pub fn solve(&self, study: &Path, h: f64) -> Result<Outcome> {
        let study = self.load(study)?.for_one_mesh()?;
        // A folder of its own keeps a solve from replacing the study's report.
        let out = self.out.clone().unwrap_or_else(|| self.out_path(&study.name).join("solve"));
        let size = self.prepare_one(&study, h)?;
        let folder = Folder::open(out)?;
        self.write_solve(&self.solve_one(study.into(), size, Some(&folder))?, &folder)
    }

    /// The same, but it keeps the solution, and writes only if `out` is set.
    pub fn solve_held(&self, input: &Input, h: f64) -> Result<Solve> {
        let study = self.one_of(&self.family_of(input)?)?.for_one_mesh()?;
        let size = self.prepare_one(&study, h)?;
        let folder = self.out.clone().map(Folder::open).transpose()?;
        let solve = self.solve_one(study.into(), size, folder.as_ref())?;
        folder.map(|folder| self.write_solve(&solve, &folder)).transpose()?;
        Ok(solve)
    }

    /// Refuses a mesh that cannot be solved, before any folder is made.
    pub(super) fn prepare_one(&self, study: &Study, h: f64) -> Result<MeshSize> {
        let size =
            MeshSize::new(h).map_err(|error| Error::Input(format!("--h: {}", error.message)))?.fitted_to(&study.model);
        require_memory(study, size)?;
        self.announce(study);
        Ok(size)
    }

    pub(super) fn solve_one(&self, study: Arc<Study>, size: MeshSize, folder: Option<&Folder>) -> Result<Solve> {
        let solved = self.runner(folder).solve(&study, Mesh::Uniform(size), None)?;
        solved.places(&study)?;
        self.review(&study, &solved);
        Ok(Solve { study, solved })
    }

    fn write_solve(&self, solve: &Solve, folder: &Folder) -> Result<Outcome> {
        let draft = Draft::new(folder);
        draft.write("solution.json", solve.json())?;
        match solve.study.report().vtu.unwrap_or_default() {
            VtuChoice::Never => {}
            VtuChoice::Auto if solve.solved.elements() > MOST_VTU_ELEMENTS => {
                self.observer.warn("this mesh is too large for VTU files by default; add `--vtu always` to write them");
            }
            VtuChoice::Auto | VtuChoice::Always => report::write_vtu(&solve.solved, &draft)?,
        }
        report::write_series(&solve.study, &solve.solved, &draft)?;
        let report = solve.report();
        report.page.write(&draft, "report", &solve.study.formats(), self.observer)?;
        publish(draft, Edition::default(), self.observer)?;
        Ok((report.outcome.summary + &report_line(folder, "report.html")).into())
    }
}
