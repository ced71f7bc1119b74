//! Where the error sits when its rate is low, and how fast it falls at each such site.
//!
//! The estimate is local, so each cell's part of it is given to the nearest site within reach: a corner, the edge of a
//! load or a contact. What is left is searched for further points at which the estimate peaks.

use super::fit::power_law;
use super::{Conditions, Record, Results};
use crate::format::significant;
use crate::spec::{LOCAL_ESTIMATE, Study};
use crate::sweep::Solved;
use interlayer_support::sites::{Point, of_boxes, sums};

/// A site reaches this share of the model's length, and at least so many cells of the coarser mesh.
const REACH: f64 = 0.125;
const FEWEST_CELLS: f64 = 2.0;
/// With a reach beyond this share of the length, the sites could not be told apart.
const LONGEST_REACH: f64 = 0.26;
/// A finer mesh would take long to tell the same.
const MOST_ELEMENTS: usize = 600_000;

/// What the estimate does at one site.
#[derive(Debug, Clone)]
pub(crate) struct LocalRate {
    pub name: String,
    /// The mesh size, the site's share of η² there, and the rate of its η from the mesh before.
    pub h: f64,
    pub share: f64,
    pub rate: Option<f64>,
}

/// The sites that the results have, by falling share.
pub(crate) fn local_rates(results: &Results) -> Vec<LocalRate> {
    let all = || {
        results
            .series
            .iter()
            .filter(|own| own.quantity == LOCAL_ESTIMATE)
            .filter_map(|own| Some((own, *own.values.last()?)))
    };
    let whole: f64 = all().map(|(_, last)| last.1.powi(2)).sum();
    let mut rates: Vec<LocalRate> = all()
        .map(|(own, (h, last))| LocalRate {
            name: own.part.clone(),
            h,
            share: last * last / whole,
            rate: power_law(&own.values),
        })
        .collect();
    rates.sort_by(|a, b| b.share.total_cmp(&a.share));
    rates
}

/// The estimate at each site, on the last two meshes of the fit. There is none if those are too coarse.
pub(super) fn local_estimates(study: &Study, solutions: &[Solved], conditions: &Conditions) -> Vec<Record> {
    let is_used = |own: &&Solved| own.elements() <= MOST_ELEMENTS && !conditions.within(&[(own.h(), 0.0)]).is_empty();
    let &[.., coarse, fine] = &solutions.iter().filter(is_used).collect::<Vec<_>>()[..] else { return Vec::new() };
    let extents = if study.model.is_infinite() { study.window.to_vec() } else { study.model.bounds() };
    let length = extents.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
    let reach = (REACH * length).max(FEWEST_CELLS * coarse.h());
    if reach > LONGEST_REACH * length {
        return Vec::new();
    }
    let mut sites = if study.model.is_meshed() { Vec::new() } else { of_boxes(fine.model()) };
    let name = |peak: Point| name_of(study, peak, reach);
    let Some([on_coarse, on_fine]) = sums(&mut sites, [coarse, fine], reach, &name) else { return Vec::new() };
    let mut records = Vec::new();
    for (solution, sums) in [(coarse, on_coarse), (fine, on_fine)] {
        let names = sites.iter().map(|site| site.name.clone()).chain(["all other places".to_owned()]);
        records.extend(names.zip(sums).map(|(name, sum)| Record {
            degree: None,
            time_step: None,
            ..Record::of(solution, LOCAL_ESTIMATE, name, sum.abs().sqrt())
        }));
    }
    records
}

/// A peak is the centre of a cell, so its digits below the reach say little.
fn name_of(study: &Study, peak: Point, reach: f64) -> String {
    let length = study.window.units.length;
    let step = 10f64.powf((length.of(reach) / 2.0).log10().floor());
    let place = peak[..study.model.dim()].iter().map(|&x| significant((length.of(x) / step).round() * step, 9));
    format!("about ({}) {}", place.collect::<Vec<_>>().join(", "), length.name()).trim_end().to_owned()
}
