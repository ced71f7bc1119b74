//! From solutions to one table of results, and from that to rates and verdicts.

mod baseline;
mod compare;
mod conditions;
mod expect;
mod fit;
mod measure;
mod rate;
mod reference;
mod results;
mod richardson;
mod saved;
mod settled;
mod uncertainty;
mod verdict;

pub(crate) use crate::spec::{ENERGY_ERROR, ERRORS, ErrorKind, TOTAL};
pub(crate) use baseline::Baseline;
pub(crate) use compare::{NodalDifference, energy_difference, nodal_differences};
pub(crate) use conditions::Conditions;
pub(crate) use expect::{Finding, check_expectations};
pub(crate) use fit::power_law;
pub(crate) use measure::{bounded_areas, measure, total_errors};
pub(crate) use rate::Rate;
pub(crate) use results::{Record, Results, Series};
pub(crate) use richardson::Extrapolation;
pub(crate) use saved::{Ending, Failure, Saved, Slot, report_key};
pub(crate) use verdict::{Cause, Verdict};

use crate::spec::{ESTIMATE, Kind, Norm, Study, TRUNCATION};
use reference::Witnesses;

/// The table of results, with what each of its series shows.
pub(crate) struct Analysis {
    pub results: Results,
    pub conditions: Conditions,
    pub errors: Vec<(Series, Rate)>,
    pub values: Vec<(Series, Extrapolation)>,
}

impl Analysis {
    pub fn new(results: Results, conditions: Conditions) -> Self {
        let mut errors = Vec::new();
        let mut values = Vec::new();
        let is_projection = conditions.study.is_some_and(|study| study.is_projection);
        let total = results.find(ENERGY_ERROR, TOTAL);
        for series in &results.series {
            match series.kind {
                Kind::Error(norm) => {
                    // A single layer has the total error.
                    let is_total = norm == Norm::Energy && total.is_some_and(|total| total.values == series.values);
                    let energies = results.find("energy", TOTAL).filter(|_| is_total && is_projection);
                    let estimates = results.find(ESTIMATE, if norm == Norm::Traction { TOTAL } else { &series.part });
                    errors.push((
                        series.clone(),
                        Rate::new(series, norm, &conditions, Witnesses { energies, estimates }),
                    ));
                }
                Kind::Value(measure) => {
                    let mut found = Extrapolation::new(series, measure, results.scale_of(series), &conditions);
                    let parts = |word: &str| [word.to_owned(), format!("{word} at {}", series.part)];
                    let parts = series.quantity.split('_').flat_map(parts);
                    let truncations = parts.filter_map(|part| results.find(TRUNCATION, &part));
                    truncations.flat_map(|bound| &bound.values).for_each(|&(_, bound)| found.widen(bound));
                    values.push((series.clone(), found));
                }
                Kind::Companion => {}
            }
        }
        Self { results, conditions, errors, values }
    }

    pub fn of_study(results: Results, study: &Study) -> Self {
        let conditions = Conditions::of_study(study, &results);
        Self::new(results, conditions)
    }

    /// The series of one kind of error, one per part.
    pub fn errors_of<'a>(&'a self, quantity: &'a str) -> impl Iterator<Item = &'a (Series, Rate)> + Clone {
        self.errors.iter().filter(move |(series, _)| series.quantity == quantity)
    }

    /// The energy error of a layer, or in total.
    pub fn energy_error(&self, part: &str) -> Option<&(Series, Rate)> {
        self.errors_of(ENERGY_ERROR).find(|(series, _)| series.part == part)
    }
}
