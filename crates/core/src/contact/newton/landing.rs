//! The guess that a step from rest makes about each contact point.

use super::Newton;
use crate::contact::cone::Cone;
use crate::contact::points_of;
use crate::model::V3;

/// A layer that may float lands on at least this share of an interface's points, and this many.
const LANDING_SHARE: f64 = 0.1;
const FEWEST_POINTS: usize = 8;

impl<const D: usize> Newton<'_, D> {
    /// With no pressure to start from, Coulomb's points stick where they touch.
    ///
    /// A floating layer would fall for ever across a gap, so there the nearest points are taken to touch.
    pub(super) fn first_cones(&self, jumps: &[V3]) -> Vec<Cone> {
        let mut cones = self.cones.clone();
        for (i, coupling) in self.stack.couplings.iter().enumerate().filter(|(_, coupling)| coupling.law.lifts_off()) {
            let points = points_of(self.stack.couplings, i);
            let gaps: Vec<f64> =
                jumps[points.clone()].iter().zip(&coupling.areas).map(|(w, area)| -w.z / area).collect();
            let mut sorted = gaps.clone();
            sorted.sort_by(f64::total_cmp);
            let count = ((LANDING_SHARE * sorted.len() as f64) as usize).max(FEWEST_POINTS).min(sorted.len());
            let reach = if self.floats { sorted[count - 1] + 1e-6 * sorted[count - 1].abs() } else { 0.0 };
            for (j, gap) in points.zip(gaps).filter(|(_, gap)| *gap > 0.0) {
                cones[j] = if gap <= reach { Cone { floor: f64::NEG_INFINITY, ..cones[j] } } else { self.cone(j, 0.0) };
            }
        }
        cones
    }
}
