//! `interlayer figures`: every figure and table of the paper, each taken from an ordinary study's report.

use super::{Outcome, Workbench, publish, report_line};
use crate::error::Result;
use crate::folder::{Draft, Edition, Folder};
use crate::report::{self, Page};
use crate::spec::{FigureFormat, Overrides};
use std::path::Path;

impl Workbench<'_> {
    /// Runs the paper's three studies, and writes its figures, its table and an index page.
    pub fn figures(&self) -> Result<Outcome> {
        let folder = Folder::open(self.out.clone().unwrap_or_else(|| Path::new("reports").join("paper")))?;
        let overrides = Overrides { formats: Some(Vec::new()), ..Overrides::default() };
        let workbench = Workbench { overrides, out: None, ..self.clone() };
        let sketch = |name: &str| -> Result<Page> {
            let mut page = Page::new(name);
            report::model_section(&mut page, &workbench.load(Path::new(name))?);
            Ok(page)
        };
        let run = |name: &str| workbench.run_study(workbench.load(Path::new(name))?, Some(folder.path().join(name)));
        let (notation_3d, notation_2d) = (sketch("3d-notation")?, sketch("2d-notation")?);
        let (plane, solid, pavement) = (run("2d-four-layer")?, run("3d-three-layer")?, run("3d-pavement")?);

        self.observer.started("the paper's figures");
        let mut index = Page::new("The paper's results, regenerated");
        index.paragraph("Zhang et al., Mixed Finite Element Method for Multi-layer Elastic Contact Systems, arXiv 2406.04504. Each study's full report is in the folder of its name.");
        report::claims_section(
            &mut index,
            (&plane.sweep, &plane.analysis),
            (&solid.sweep, &solid.analysis),
            &pavement.sweep,
        );
        index.heading("What was inferred");
        for study in [&plane.study, &solid.study, &pavement.study] {
            index.paragraph(format!("{}: {}", study.name, study.notes().unwrap_or_default()));
        }
        index.heading("Table 1");
        index.paragraph("The Euclidean norm of the nodal difference between the p0 solution and a P1 one, on the pavement. The paper's P1 space is p1-rim.");
        let table = report::table_1(&pavement.sweep);
        let draft = Draft::new(&folder);
        draft.write("table1.md", table.markdown())?;
        draft.write("table1.tex", report::table_1_latex(&table))?;
        index.table_with_data("table1.csv", table);

        let maps = (1..=3).flat_map(|layer| ["x", "y", "z"].map(|axis| format!("displacement-layer{layer}-{axis}")));
        let jumps = (1..=2).flat_map(|i| ["ldm", "mixed"].map(|method| format!("jump-interface{i}-{method}")));
        let sketches = [
            (&notation_3d, "model".to_owned()),
            (&notation_2d, "model".to_owned()),
            (&pavement.page, "model".to_owned()),
        ];
        let plots = [(&solid.page, "errors"), (&plane.page, "model"), (&plane.page, "errors")]
            .map(|(page, name)| (page, name.to_owned()));
        index.heading("Figures");
        for (number, (page, name)) in
            (1..).zip(sketches.into_iter().chain(maps.chain(jumps).map(|name| (&pavement.page, name))).chain(plots))
        {
            if !index.borrow_figure(page, &name, number) {
                self.observer.warn(&format!("figure {number} is left out: the study's report has no `{name}`"));
            }
        }
        index.paragraph(report::VERSION);
        index.write(&draft, "index", &[FigureFormat::Pdf, FigureFormat::Png], self.observer)?;
        publish(draft, Edition::default(), self.observer)?;
        self.observer.finished("figures written");
        Ok(Outcome {
            summary: report_line(&folder, "index.html"),
            exit_status: plane.outcome.exit_status.max(solid.outcome.exit_status).max(pavement.outcome.exit_status),
        })
    }
}
