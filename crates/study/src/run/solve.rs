//! `interlayer solve`: one mesh.

use super::{Input, Outcome, Solve, Workbench, publish, report_line};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder};
use crate::report;
use crate::spec::{Study, VtuChoice};
use crate::sweep::{Mesh, require_memory};
use interlayer_core::MeshSize;
use std::path::{Path, PathBuf};

/// Past this the VTU files would take about half a gigabyte.
const MOST_VTU_ELEMENTS: usize = 3_000_000;

impl Workbench<'_> {
    /// Solves on the mesh of size `h`, and writes `solution.json` and a report.
    pub fn solve(&self, study: &Path, h: f64) -> Result<Outcome> {
        let study = self.load(study)?;
        // A folder of its own keeps a solve from replacing the study's report.
        let out = self.out.clone().unwrap_or_else(|| self.out_path(&study.name).join("solve"));
        self.write_solve(&self.solve_one(study, h, Some(out.clone()))?, out)
    }

    /// The same, but it keeps the solution, and writes only if `out` is set.
    pub fn solve_held(&self, input: &Input, h: f64) -> Result<Solve> {
        let solve = self.solve_one(self.one_of(&self.family_of(input)?)?, h, self.out.clone())?;
        self.out.clone().map(|out| self.write_solve(&solve, out)).transpose()?;
        Ok(solve)
    }

    fn solve_one(&self, study: Study, h: f64, out: Option<PathBuf>) -> Result<Solve> {
        let size =
            MeshSize::new(h).map_err(|error| Error::Input(format!("--h: {}", error.message)))?.fitted_to(&study.model);
        require_memory(&study, size)?;
        self.announce(&study);
        let folder = out.map(Folder::open).transpose()?;
        let solved = self.runner(folder.as_ref()).solve(&study, Mesh::Uniform(size), None)?;
        study.sample_probes(&solved)?;
        Ok(Solve { study: study.into(), solved })
    }

    fn write_solve(&self, solve: &Solve, out: PathBuf) -> Result<Outcome> {
        let folder = Folder::open(out)?;
        let draft = Draft::new(&folder);
        draft.write("solution.json", solve.json())?;
        match solve.study.report().vtu.unwrap_or_default() {
            VtuChoice::Never => {}
            VtuChoice::Auto if solve.solved.elements() > MOST_VTU_ELEMENTS => {
                self.observer.warn("this mesh is too large for VTU files by default; add `--vtu always` to write them");
            }
            _ => report::write_vtu(&solve.solved, &draft)?,
        }
        let report = solve.report();
        report.page.write(&draft, "report", &solve.study.formats(), self.observer)?;
        publish(draft, Edition::default(), self.observer)?;
        Ok((report.outcome.summary + &report_line(&folder, "report.html")).into())
    }
}
