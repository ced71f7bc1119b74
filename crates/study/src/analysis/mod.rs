//! From solutions to one table of results, and from that to rates and verdicts.

mod baseline;
mod compare;
mod expect;
mod fit;
mod measure;
mod rate;
mod results;
mod richardson;
mod saved;

pub(crate) use crate::spec::{ENERGY_ERROR, ERRORS, ErrorKind, PROBED, TOTAL};
pub(crate) use baseline::Baseline;
pub(crate) use compare::{NodalDifference, energy_difference, nodal_differences};
pub(crate) use expect::{Finding, check_expectations};
pub(crate) use fit::{Reference, power_law};
pub(crate) use measure::measure;
pub(crate) use rate::{Conditions, Rate, Verdict};
pub(crate) use results::{Record, Results, Series};
pub(crate) use richardson::Extrapolation;
pub(crate) use saved::{Ending, Failure, Saved, Slot, report_key};

/// The table of results, with what each of its series shows.
pub(crate) struct Analysis {
    pub results: Results,
    pub conditions: Conditions,
    pub errors: Vec<(Series, Rate)>,
    pub values: Vec<(Series, Extrapolation)>,
}

impl Analysis {
    pub fn new(results: Results, conditions: Conditions) -> Self {
        let (errors, values): (Vec<&Series>, Vec<&Series>) =
            results.series.iter().partition(|series| series.is_error());
        let rate = |series: &Series| {
            let power = ERRORS.iter().find(|kind| kind.name == series.quantity).map(|kind| kind.power);
            let reference = conditions
                .reference
                .map(|reference| Reference { power: power.unwrap_or(reference.power), ..reference });
            let reference = reference.filter(|_| {
                if series.quantity.starts_with("multiplier") { !conditions.exact_tractions } else { !conditions.exact }
            });
            (series.clone(), Rate::new(&series.relative, &Conditions { reference, ..conditions }))
        };
        let extrapolation = |series: &Series| {
            (series.clone(), Extrapolation::new(&series.values, results.scale_of(series), &conditions))
        };
        let (errors, values) =
            (errors.into_iter().map(rate).collect(), values.into_iter().map(extrapolation).collect());
        Self { results, conditions, errors, values }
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
