//! Keeping Newton's matrix regular while contact does not hold a layer, because it is open or slips throughout.
//!
//! Each rigid motion that is left free gets one soft spring. That support is statically determinate: unless the load
//! drives the motion, the spring carries no force, and the step is exact. It is in W alone, so it moves no fixed point.

use super::{NewtonLoop, Spring};
use crate::linalg::{V3, null_space};
use nalgebra::DVector;

/// The stiffness of such a spring, times D. A softer one does not count as holding anything. Empirical.
const SOFTEST: f64 = 1e-7;

impl<const D: usize> NewtonLoop<'_, D> {
    /// Stiffens as few of the `springs` as it takes to resist every rigid motion that contact ever could.
    ///
    /// Returns the point and the direction of each.
    pub(super) fn hold_floating_layers(&self, springs: &mut [Spring]) -> Vec<(usize, V3)> {
        let Some(motions) = self.task.rigid_jumps.first().map(|jumps| jumps.ncols()) else { return Vec::new() };
        let softest = |&(j, c): &(usize, usize)| SOFTEST / self.system.constraints().compliance(j)[c];
        let can_resist = |&(j, c): &(usize, usize)| c == 2 || self.task.laws[j].has_friction();
        let axes = (0..springs.len()).flat_map(|j| (0..3).map(move |c| (j, c))).filter(can_resist);
        let (stiff, soft): (Vec<_>, Vec<_>) = axes.partition(|axis @ &(j, c)| springs[j].stiffness[c] >= softest(axis));
        let stretches = |springs: &[Spring], &(j, c): &(usize, usize)| {
            self.task.rigid_jumps[j].tr_mul(&springs[j].rotation.to_global(&V3::ith(c, 1.0)))
        };
        let mut free: Vec<DVector<f64>> = null_space(motions, stiff.iter().map(|axis| stretches(springs, axis)));
        let mut held = Vec::new();
        while let Some(motion) = free.pop() {
            let stretched = soft.iter().map(|axis| (axis, stretches(springs, axis).dot(&motion)));
            let most = stretched.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let Some((axis @ &(j, c), stretch)) = most.filter(|(_, stretch)| stretch.abs() > 1e-6) else { continue };
            springs[j].stiffness[c] = softest(axis);
            held.push((j, springs[j].rotation.to_global(&V3::ith(c, 1.0))));
            // What is left free are the combinations that do not stretch this spring.
            free.iter_mut().for_each(|other| *other -= &motion * (stretches(springs, axis).dot(other) / stretch));
        }
        held
    }
}
