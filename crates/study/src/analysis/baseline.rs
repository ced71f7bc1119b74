//! A study's results as they were blessed, to notice when they move.

use super::{Analysis, Finding, Series, Verdict};
use crate::format::significant;
use crate::spec::{Kind, Measure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::HashMap;

const FORMAT: u32 = 1;
/// How far a rate may move, and by what fraction an error or a value may.
const RATE_TOLERANCE: f64 = 1e-3;
const RELATIVE_TOLERANCE: f64 = 1e-4;

#[derive(Debug, Serialize, Deserialize)]
struct Entry {
    name: String,
    value: Option<f64>,
    /// Absolute.
    tolerance: f64,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Baseline {
    entries: Vec<Entry>,
}

impl Baseline {
    pub fn of(analysis: &Analysis) -> Self {
        let round = |value: f64, digits: usize| significant(value, digits).parse().unwrap_or(f64::NAN);
        let entry = |name, value: f64, tolerance: f64| Entry {
            name,
            value: Some(round(value, 9)),
            tolerance: round(tolerance, 2),
        };
        let mut entries = Vec::new();
        for (series, rate) in analysis.errors.iter().filter(|(_, rate)| rate.verdict != Verdict::ToleranceLimited) {
            entries.extend(
                rate.fitted
                    .map(|rate| entry(format!("rate of {} {}", series.quantity, series.part), rate, RATE_TOLERANCE)),
            );
        }
        // Areas turn on whether a point that barely touches counts as closed, so rounding alone could move them.
        let is_steady = |series: &&Series| ![Kind::Value(Measure::Area), Kind::Companion].contains(&series.kind);
        for series in analysis.results.series.iter().filter(is_steady) {
            let (points, scale) = if series.is_error() {
                (&series.relative, 1.0)
            } else {
                (&series.values, analysis.results.scale_of(series))
            };
            for &(h, value) in points {
                let tolerance = RELATIVE_TOLERANCE * value.abs() + analysis.conditions.noise() * scale;
                let conditions = &analysis.conditions;
                let has_one_mesh = conditions.degrees().is_some() || conditions.in_time().is_some();
                let mesh = if has_one_mesh { conditions.name_of(h) } else { format!("H = {}", significant(h, 10)) };
                entries.push(entry(format!("{} {} at {mesh}", series.quantity, series.part), value, tolerance));
            }
        }
        Self { entries }
    }

    /// The baselines of a parameter sweep's variants as one, each entry named after its variant.
    pub fn of_variants(variants: Vec<(String, Self)>) -> Self {
        let named = |(prefix, baseline): (String, Self)| {
            baseline.entries.into_iter().map(move |entry| Entry { name: format!("{prefix}{}", entry.name), ..entry })
        };
        Self { entries: variants.into_iter().flat_map(named).collect() }
    }

    /// Reads a baseline file's text, or says what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let damaged =
            |error: serde_json::Error| format!("it is not a baseline ({error}); restore it, or renew it with --bless");
        match serde_json::from_str::<Value>(text).map_err(damaged)?["format"].as_u64() {
            Some(version) if version == u64::from(FORMAT) => {}
            Some(version) => {
                return Err(format!("it has format {version} and this program reads {FORMAT}; use a newer release"));
            }
            None => return Err("it has no `format`, so it is not a baseline; renew it with --bless".to_owned()),
        }
        let baseline: Self = serde_json::from_str(text).map_err(damaged)?;
        if baseline.entries.is_empty() {
            Err("it has no entries; renew it with --bless".to_owned())
        } else {
            Ok(baseline)
        }
    }

    /// JSON with one entry a line, so that a change reads well as a diff.
    pub fn to_text(&self) -> String {
        let lines: Vec<String> = self.entries.iter().map(|entry| format!("  {}", serde_json::json!(entry))).collect();
        format!("{{\"format\": {FORMAT}, \"entries\": [\n{}\n]}}\n", lines.join(",\n"))
    }

    /// One finding per entry of this baseline. Results that it does not know are not judged.
    pub fn compare(&self, now: &Self) -> Vec<Finding> {
        let values: HashMap<&str, Option<f64>> =
            now.entries.iter().map(|entry| (entry.name.as_str(), entry.value)).collect();
        let finding = |entry: &Entry| Finding {
            name: entry.name.clone(),
            value: values.get(entry.name.as_str()).copied().flatten(),
            band: [-entry.tolerance, entry.tolerance].map(|offset| entry.value.unwrap_or(f64::NAN) + offset),
        };
        self.entries.iter().map(finding).collect()
    }
}
