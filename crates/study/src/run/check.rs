//! `interlayer check`: a study's results against its expectations and its baseline.

use super::{Outcome, Workbench, accuracy};
use crate::analysis::{Baseline, Finding, check_accuracy, check_expectations, measure};
use crate::error::{Error, Result};
use crate::folder::write_file;
use crate::import::read_text;
use crate::report;
use crate::spec::{Family, Study};
use std::path::{Path, PathBuf};

const MAX_BASELINE_BYTES: u64 = 16 << 20;
/// The table of what moved stops here. The JUnit file has everything.
const MOST_ROWS: usize = 40;

/// The flags of `check`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The baseline file, in place of the one beside the study.
    pub baseline: Option<PathBuf>,
    /// Renew the baseline instead of comparing with it.
    pub bless: bool,
    /// Where to write the findings as JUnit XML.
    pub junit: Option<PathBuf>,
}

impl Workbench<'_> {
    /// Runs a study without its report, and compares.
    pub fn check(&self, study: &Path, options: &CheckOptions) -> Result<Outcome> {
        let family = self.family(study)?;
        let (study, _) = &self.largest_of(&family)?;
        let path = options.baseline.clone().unwrap_or_else(|| study.source.path.with_extension("baseline.json"));
        let baseline = if options.bless { None } else { read_baseline(study, &path, options.baseline.is_some())? };
        if baseline.is_none()
            && (study.cut_short || study.expectations.is_empty())
            && study.accuracy.is_none()
            && !options.bless
        {
            return Err(Error::Input(format!(
                "nothing to check: no `expect` applies and {} does not exist; make it with --bless",
                path.display()
            )));
        }
        let (expected, now) = self.run_all(&family)?;
        // Against itself, a baseline fails only where a value is not finite.
        let compared = baseline.as_ref().unwrap_or(&now).compare(&now);
        let moved: Vec<Finding> = compared.iter().filter(|finding| !finding.is_met()).cloned().collect();
        let missed = !(moved.is_empty() && expected.iter().all(Finding::is_met));

        let mut summary = if study.cut_short { format!("{}\n", super::study::CUT_SHORT) } else { String::new() };
        for (heading, findings) in [("expectation", &expected[..]), ("moved", &moved[..moved.len().min(MOST_ROWS)])] {
            if !findings.is_empty() {
                summary += &format!("{}\n", report::finding_table(heading, findings));
            }
        }
        summary += &match (options.bless, missed, &baseline) {
            (true, true, _) => format!("{} was not renewed, because of the misses above.\n", path.display()),
            (true, false, _) => write_file(&path, &now.to_text())
                .map(|()| format!("Renewed {} with {} results.\n", path.display(), compared.len()))?,
            (false, _, Some(_)) => {
                format!("{} of {} results moved from {}.\n", moved.len(), compared.len(), path.display())
            }
            (false, _, None) => format!("There is no baseline at {}; --bless makes one.\n", path.display()),
        };
        if baseline.is_some() && !moved.is_empty() && study.model.is_curved() {
            summary += "The mesh has curved surfaces. If the baseline was made on its flat facets, either keep those with \
                        `geometry: polygon` under `model`, or renew the baseline with --bless.\n";
        }
        if let Some(junit) = &options.junit {
            let compared = if baseline.is_some() { &compared } else { &moved };
            write_file(junit, &report::junit(&study.name, &[("expectations", &expected), ("baseline", compared)]))?;
        }
        Ok(Outcome { summary, exit_status: u8::from(missed) })
    }

    /// The findings on the expectations, and the results as a baseline.
    fn run_all(&self, family: &Family) -> Result<(Vec<Finding>, Baseline)> {
        let (mut expected, mut baselines) = (Vec::new(), Vec::new());
        for next in self.each_of(family) {
            let (prefix, study) = &next?;
            let folder = self.prepare(study, Some(self.out_path(&study.name)))?;
            let sweep = accuracy::solutions(&self.runner(folder.as_ref()), study)?;
            self.review(study, sweep.finest());
            let analysis = measure(study, &sweep)?;
            let mut findings = check_accuracy(study, &analysis);
            findings.extend(check_expectations(if study.cut_short { &[] } else { &study.expectations }, &analysis));
            expected.extend(
                findings.into_iter().map(|finding| Finding { name: format!("{prefix}{}", finding.name), ..finding }),
            );
            baselines.push((prefix.clone(), Baseline::of(&analysis)));
        }
        Ok((expected, Baseline::of_variants(baselines)))
    }
}

fn read_baseline(study: &Study, path: &Path, required: bool) -> Result<Option<Baseline>> {
    let text = if required || path.exists() {
        Some(read_text(path, MAX_BASELINE_BYTES)?.text)
    } else {
        study.source.shipped.and_then(|shipped| shipped.baseline).map(str::to_owned)
    };
    text.map(|text| Baseline::parse(&text).map_err(|message| Error::Input(format!("{}: {message}", path.display()))))
        .transpose()
}
