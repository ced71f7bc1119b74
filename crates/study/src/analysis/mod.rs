//! From solutions to one table of results, and from that to rates and verdicts.

mod accuracy;
mod baseline;
mod compare;
mod conditions;
mod degrees;
mod errors;
mod expect;
mod fit;
mod measure;
mod profiles;
mod rate;
mod reference;
mod resolution;
mod results;
mod richardson;
mod saved;
mod scatter;
mod settled;
mod sites;
mod time;
mod uncertainty;
mod value;
mod verdict;

pub(crate) use crate::spec::{ENERGY_ERROR, ERRORS, ErrorKind, TOTAL};
pub(crate) use accuracy::check_accuracy;
pub(crate) use baseline::Baseline;
pub(crate) use compare::{NodalDifference, energy_difference, nodal_differences};
pub(crate) use conditions::{Conditions, Setting};
pub(crate) use expect::{Finding, check_expectations};
pub(crate) use fit::power_law;
pub(crate) use interlayer_support::sites::LEAST_SHARE;
pub(crate) use measure::{bounded_areas, measure, measure_probes, total_errors};
pub(crate) use profiles::uncertainties_at;
pub(crate) use rate::Rate;
pub(crate) use results::{Record, Results, Series};
pub(crate) use richardson::Extrapolation;
pub(crate) use saved::{Ending, Failure, Saved, Slot, report_key};
pub(crate) use sites::{LocalRate, local_rates};
pub(crate) use time::share_of_steps;
pub(crate) use verdict::{Cause, Verdict};

use crate::spec::{FOUNDATION, Kind, Norm, Study};
use reference::{Witnesses, true_error};
use value::{judge_value, obstacle_to};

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
                    let is_total = norm == Norm::Energy
                        && !series.is_region
                        && total.is_some_and(|total| total.values == series.values);
                    let energies = results.find("energy", TOTAL).filter(|_| is_total && is_projection);
                    let witnesses = Witnesses {
                        energies,
                        ..Witnesses::of(&results, if norm == Norm::Traction { TOTAL } else { &series.part })
                    };
                    errors.push((series.clone(), Rate::new(series, norm, &conditions, witnesses)));
                }
                Kind::Value(_) => {
                    values.push((series.clone(), judge_value(series, &results.series, &results, &conditions)))
                }
                Kind::Companion => {}
            }
        }
        Self { results, conditions, errors, values }
    }

    pub fn of_study(mut results: Results, study: &Study) -> Self {
        for (probe, peak) in study.probes.iter().filter_map(|probe| Some((probe, probe.peak()?))) {
            let own = results
                .series
                .iter_mut()
                .filter(|series| series.part == probe.name && series.quantity == peak.column.name());
            own.for_each(|series| series.is_detail = false);
        }
        for series in results.series.iter_mut().filter(|series| series.is_error()) {
            series.is_region = study.regions.iter().any(|region| region.name == series.part);
        }
        for n in 0..results.series.len() {
            let Series { quantity, part, .. } = &results.series[n];
            let layer = match results.series[n].is_reading() {
                true => study.probes.iter().find(|probe| probe.name == *part).map(|probe| probe.layer),
                false if part == FOUNDATION => Some(study.model.layers().len() - 1),
                false => Some(part.parse::<usize>().map_or(0, |number| number.saturating_sub(1))),
            };
            results.series[n].obstacle = obstacle_to(study, &results, quantity, layer);
        }
        let conditions = Conditions::of_study(study, &results);
        Self::new(results, conditions)
    }

    pub fn value_of(&self, quantity: &str, part: &str) -> Option<&(Series, Extrapolation)> {
        self.values.iter().find(|(series, _)| series.quantity == quantity && series.part == part)
    }

    /// Differences in a value below this may be the solver's own.
    pub fn noise_of(&self, series: &Series) -> f64 {
        self.conditions.noise() * self.results.scale_of(series)
    }

    /// Any record of the solution at an abscissa. It tells its mesh size, its degree and its dofs.
    pub fn record_at(&self, abscissa: f64) -> Option<&Record> {
        self.results.records.iter().find(|record| record.abscissa() == abscissa)
    }

    /// The series of one kind of error, for each layer or contact and in total.
    pub fn errors_of<'a>(&'a self, quantity: &'a str) -> impl Iterator<Item = &'a (Series, Rate)> + Clone {
        self.errors.iter().filter(move |(series, _)| series.quantity == quantity && !series.is_region)
    }

    /// The same for each region.
    pub fn regional<'a>(&'a self, quantity: &'a str) -> impl Iterator<Item = &'a (Series, Rate)> + Clone {
        self.errors.iter().filter(move |(series, _)| series.quantity == quantity && series.is_region)
    }

    /// The relative total energy error at an abscissa, free of the reference's own. None if that hides too much of it.
    pub fn true_error(&self, abscissa: f64) -> Option<f64> {
        true_error(
            self.results.find(ENERGY_ERROR, TOTAL)?,
            abscissa,
            &self.conditions,
            Witnesses::of(&self.results, TOTAL),
        )
    }

    /// The energy error of a layer, or in total.
    pub fn energy_error(&self, part: &str) -> Option<&(Series, Rate)> {
        self.errors_of(ENERGY_ERROR).find(|(series, _)| series.part == part)
    }
}
