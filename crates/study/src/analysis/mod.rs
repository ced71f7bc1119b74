//! From solutions to one table of results, and from that to rates and verdicts.

mod compare;
mod expect;
mod fit;
mod measure;
mod results;

pub(crate) use compare::{NodalDifference, energy_difference, nodal_differences};
pub(crate) use expect::{Finding, check_expectations};
pub(crate) use fit::{power_law, successive_rates};
pub(crate) use measure::measure;
pub(crate) use results::{ENERGY_ERROR, Results, Series, TOTAL};
