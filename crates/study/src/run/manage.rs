//! `init`, `list`, `validate` and `schema`: the commands that solve nothing.

use super::{Outcome, Workbench};
use crate::error::{Error, Result};
use crate::folder::write_file;
use crate::format::{bytes, excerpt, significant};
use crate::report::{Cell, Table};
use crate::spec::{Family, Shipped, Source, Study, TEMPLATE, schema};
use crate::sweep::{available_memory, memory_estimate, require_memory, sweep_memory};
use interlayer_core::MeshSize;
use std::path::Path;

impl Workbench<'_> {
    /// Writes a commented study to start from, or a copy of a shipped one. It never replaces a file.
    pub fn init(&self, path: &Path, from: Option<&str>) -> Result<Outcome> {
        let path = if path.extension().is_some() { path.to_owned() } else { path.with_extension("yaml") };
        if path.symlink_metadata().is_ok() {
            return Err(Error::Input(format!("{} exists already; give another name, or remove it", path.display())));
        }
        let copy = from.map(|name| Source::find(Path::new(name), self.shipped)).transpose()?;
        if let Some((name, text)) = copy.as_ref().and_then(|source| source.shipped?.mesh) {
            let beside = path.with_file_name(name);
            if !beside.exists() {
                write_file(&beside, text)?;
            }
        }
        // Without its name, a copy reports into a folder of its own.
        let unnamed = |source: Source| {
            source.text.lines().filter(|line| !line.starts_with("name:")).map(|line| format!("{line}\n")).collect()
        };
        write_file(&path, &copy.map_or(TEMPLATE.to_owned(), unnamed))?;
        let offer = if from.is_none() { "For a pavement with no mesh to choose, add `--from pavement`.\n" } else { "" };
        Ok(format!("Wrote {0}. Edit it, then run: interlayer study {0}\n{offer}", path.display()).into())
    }

    /// The shipped studies, group by group.
    pub fn list(&self) -> Result<Outcome> {
        let row = |shipped: &Shipped| {
            let study = Family::load(Source::from(shipped), &self.overrides)?.base()?;
            let first_sentence = study.notes().and_then(|notes| notes.split_inclusive(". ").next()?.lines().next());
            Ok(vec![Cell::text(shipped.name), Cell::text(first_sentence.unwrap_or_default().trim())])
        };
        let mut groups = Vec::new();
        for group in self.shipped.chunk_by(|a, b| a.group == b.group) {
            let rows: Vec<Vec<Cell>> = group.iter().map(row).collect::<Result<_>>()?;
            let heading = group[0].group.map_or(String::new(), |heading| format!("{heading}:\n"));
            groups.push(format!("{heading}{}", Table::new(["study", "about"], rows)));
        }
        Ok(groups.join("\n").into())
    }

    /// A study's keys as JSON, unchecked.
    pub fn keys(&self, study: &Path) -> Result<String> {
        Ok(Source::find(study, self.shipped)?.keys()?.to_string())
    }

    /// Checks a study, and estimates the memory of each of its meshes.
    pub fn validate(&self, study: &Path) -> Result<Outcome> {
        let family = self.family(study)?;
        let (study, count) = &self.largest_of(&family)?;
        self.announce(study);
        for next in self.each_of(&family) {
            let (prefix, own) = &next?;
            [own].into_iter().chain(own.others()).try_for_each(|own| self.check_gamma(prefix, own))?;
        }
        let (model, available) = (&study.model, available_memory());
        let meshes = match (study.accuracy, &study.degrees[..]) {
            (Some(accuracy), _) => format!("an accuracy of {}%", significant(100.0 * accuracy, 3)),
            (None, [first, .., last]) => format!("degrees {first} to {last}"),
            (None, _) if study.adaptive.is_some() => "adaptive meshes".to_owned(),
            (None, _) => match study.meshes.len() {
                0 => "no sweep".to_owned(),
                1 => "1 mesh".to_owned(),
                count => format!("{count} meshes"),
            },
        };
        let steps = match (study.model.end(), &study.step_counts[..]) {
            (_, [first, .., last]) => format!(", {first} to {last} time steps"),
            (Some(_), _) => format!(
                ", {} time steps{}",
                study.solver.discretization.steps,
                study.accuracy.map_or("", |_| " or more")
            ),
            (None, _) => String::new(),
        };
        let layers = match model.layers().len() {
            1 => "1 layer".to_owned(),
            count => format!("{count} layers"),
        };
        let mut summary = format!("{} is valid: {}D, {layers}, {meshes}{steps}.\n", excerpt(&study.name), model.dim());
        if *count > 1 {
            summary += &format!("So are all {count} variants. These figures are for the largest.\n");
        }
        let largest = sweep_memory(study)?;
        let row = |&size: &MeshSize| Ok(vec![Cell::Size(size.h()), Cell::text(bytes(memory_estimate(study, size)?))]);
        let rows: Vec<Vec<Cell>> = study.meshes.iter().map(row).collect::<Result<_>>()?;
        let of_degree = |&degree: &usize| {
            Ok(vec![Cell::Count(degree), Cell::text(bytes(memory_estimate(&study.of_degree(degree), study.finest())?))])
        };
        if !study.degrees.is_empty() {
            let rows: Vec<Vec<Cell>> = study.degrees.iter().map(of_degree).collect::<Result<_>>()?;
            summary += &format!("\n{}", Table::new(["degree", "memory"], rows));
        } else if !rows.is_empty() {
            summary += &format!("\n{}", Table::new(["h", "memory"], rows).in_units(&study.window.units));
        }
        if study.accuracy.is_some() {
            summary += "\nThat is for the first mesh. The study ends at its accuracy, or where the memory does.\n";
        }
        if study.adaptive.is_some_and(|goals| goals.dofs.is_some()) {
            summary += &format!("\nThe last adapted mesh takes up to about {}.\n", bytes(largest));
        }
        if study.others().next().is_some() {
            summary += &format!(
                "\nWith its reference and all that it compares, the largest known solve takes about {}.\n",
                bytes(largest)
            );
        }
        if largest > available && !study.meshes.is_empty() {
            let [largest, available] = [largest, available].map(bytes);
            self.observer.warn(&format!("the finest mesh needs about {largest}, and {available} is available here"));
        }
        Ok(summary.into())
    }

    /// Tries a given `gamma` on the first mesh, unless that is too large to be solved.
    fn check_gamma(&self, prefix: &str, study: &Study) -> Result<()> {
        let first = study
            .meshes
            .first()
            .filter(|&&size| study.solver.discretization.gamma.is_some() && require_memory(study, size).is_ok());
        let Some(&size) = first else { return Ok(()) };
        let least = study.solver.coercive_above(&study.model, size).map_err(|error| study.explain(error.into()))?;
        study.coercivity_warning(least).inspect(|warning| self.observer.warn(&format!("{prefix}{warning}")));
        Ok(())
    }

    /// The JSON Schema of study files.
    pub fn schema(&self) -> Outcome {
        format!("{:#}\n", schema()).into()
    }
}
