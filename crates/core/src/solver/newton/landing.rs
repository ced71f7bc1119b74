//! The guess that the first step makes about each contact point.
//!
//! Across a gap, the nearest tenth of the points are taken to touch, so that a layer which only contact holds can land.

use super::NewtonLoop;
use super::iterate::Iterate;
use crate::discrete::points_of;
use crate::law::{AdmissibleSet, shear_of};
use crate::linalg::V3;

/// A layer that may float lands on at least this share of an interface's points, and this many. Empirical.
const LANDING_SHARE: f64 = 0.1;
const FEWEST_POINTS: usize = 8;

impl<const D: usize> NewtonLoop<'_, D> {
    /// The set that each point is given in the first step. It is empty where the usual sets will do.
    pub(super) fn first_sets(&self, start: &Iterate<D>) -> Vec<AdmissibleSet> {
        if start.lambda.iter().all(|lambda| *lambda == V3::zeros()) {
            self.landing_sets(&self.jumps(start))
        } else if self.task.stack.is_infinite {
            self.resting_sets(&start.lambda)
        } else {
            Vec::new()
        }
    }

    /// A start from another mesh has small false jumps. Far out in an infinite model they would let go of the weight on
    /// a vast area, which dwarfs the load. So a point stays as it is while it has half of its pressure or friction left.
    fn resting_sets(&self, lambda: &[V3]) -> Vec<AdmissibleSet> {
        let resting = |(set, lambda): (AdmissibleSet, &V3)| {
            let stays_closed = lambda.z > set.least_pressure / 2.0 && set.least_pressure < 0.0;
            let least_pressure = if stays_closed { f64::NEG_INFINITY } else { set.least_pressure };
            let bound = if shear_of(lambda) < set.bound / 2.0 { f64::INFINITY } else { set.bound };
            AdmissibleSet { least_pressure, bound, ..set }
        };
        self.task.sets_under(lambda).into_iter().zip(lambda).map(resting).collect()
    }

    /// With no pressure to start from, Coulomb's points stick where they touch.
    ///
    /// A floating layer would fall for ever across a gap, so there the nearest points are taken to touch.
    fn landing_sets(&self, jumps: &[V3]) -> Vec<AdmissibleSet> {
        let (mut sets, couplings) = (self.task.sets.clone(), self.task.stack.couplings);
        for (i, coupling) in couplings.iter().enumerate().filter(|(_, coupling)| coupling.interface.lifts_off()) {
            let points = points_of(couplings, i);
            let gaps: Vec<f64> =
                jumps[points.clone()].iter().zip(&coupling.areas).map(|(w, area)| -w.z / area).collect();
            let mut sorted = gaps.clone();
            sorted.sort_by(f64::total_cmp);
            let count = ((LANDING_SHARE * sorted.len() as f64) as usize).max(FEWEST_POINTS).min(sorted.len());
            let reach = if !self.task.rigid_jumps.is_empty() {
                sorted[count - 1] + 1e-6 * sorted[count - 1].abs()
            } else {
                0.0
            };
            for (j, gap) in points.zip(gaps).filter(|&(j, gap)| gap > 0.0 && self.task.sets[j].lifts_off()) {
                let touching = AdmissibleSet { least_pressure: f64::NEG_INFINITY, ..sets[j] };
                sets[j] = if gap <= reach { touching } else { self.task.set(j, 0.0) };
            }
        }
        sets
    }
}
