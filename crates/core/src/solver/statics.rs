//! The layers as rigid bodies: which of their motions contact resists, and whether it can balance the load.

use crate::discrete::{MeshedModel, Motion, Stack, State, areas};
use crate::law::{PointLaw, shear_of};
use crate::linalg::{V3, axpy, distance_from_cone, distinct, least_within, null_space, sum};
use nalgebra::{DMatrix, DVector, Matrix3xX};

/// A load counts as unbalanced if what is left of it, in forces and moments, is more than this share of it.
const UNBALANCED: f64 = 1e-5;
/// A point whose friction can carry this many times the load counts as bonded. That only errs towards equilibrium.
const UNLIMITED: f64 = 100.0;
/// A pressure counts as none under this share of the stress that the largest displacement would make across the model.
const NO_FORCE: f64 = 1e-9;

pub(crate) struct Statics<'a> {
    meshed: &'a MeshedModel,
    /// The rigid motions that the supports leave free, each with its layer.
    motions: Vec<(usize, Motion)>,
    /// Empty if there are none.
    points: Vec<Point<'a>>,
}

struct Point<'a> {
    law: PointLaw<'a>,
    /// The mean jump that each motion makes here.
    jumps: Matrix3xX<f64>,
}

impl<'a> Statics<'a> {
    pub fn new(meshed: &'a MeshedModel) -> Self {
        let bodies = &meshed.bodies;
        let of_layer = |layer: usize| bodies[layer].free_motions().into_iter().map(move |motion| (layer, motion));
        let motions: Vec<(usize, Motion)> = (0..bodies.len()).flat_map(of_layer).collect();
        let jump = |(own, motion): &(usize, Motion)| {
            Stack::of(meshed)
                .jumps(|layer, node| if layer == *own { motion.at(&bodies[layer], node) } else { V3::zeros() })
        };
        let jumps: Vec<Vec<V3>> = motions.iter().map(jump).collect();
        let point = |(j, law): (usize, PointLaw<'a>)| {
            let jumps = Matrix3xX::from_fn(motions.len(), |c, k| jumps[k][j][c] * law.set.mask[c] / law.area);
            Point { law, jumps }
        };
        let laws = if motions.is_empty() { Vec::new() } else { Stack::of(meshed).laws() };
        Self { points: laws.into_iter().enumerate().map(point).collect(), meshed, motions }
    }

    /// The combinations of the motions that make no jump in the components which `resisted` gives a 1.
    fn unresisted(&self, resisted: impl Fn(usize, &Point<'a>) -> V3) -> Vec<DVector<f64>> {
        let rows =
            |(j, point): (usize, &Point<'a>)| [0, 1, 2].map(|c| point.jumps.row(c).transpose() * resisted(j, point)[c]);
        null_space(self.motions.len(), self.points.iter().enumerate().flat_map(rows))
    }

    /// The layers that move in any of these combinations.
    fn layers_of(&self, combinations: &[DVector<f64>]) -> Vec<usize> {
        let moves = |k: usize| combinations.iter().any(|weights| weights[k].abs() > 1e-3 * weights.amax());
        distinct((0..self.motions.len()).filter(|&k| moves(k)).map(|k| self.motions[k].0))
    }

    /// The layers that can move although the supports hold, and so does every traction that has no limit.
    pub fn loose_layers(&self) -> Vec<usize> {
        self.layers_of(&self.unresisted(|_, point| point.unlimited()))
    }

    /// The layers of a rigid motion that the load drives and contact cannot resist, if one is found.
    ///
    /// The forces and moments that tractions in Λ exert form a convex set. Where the load's lie outside it, the way
    /// from the nearest point of the set to them is such a motion. With one more coordinate the set is a cone.
    pub fn unbalanced_layers(&self, loads: &[Vec<f64>]) -> Option<Vec<usize>> {
        let m = self.motions.len();
        let (mut work, mut total) = (DVector::zeros(m), 0.0);
        for (k, (layer, motion)) in self.motions.iter().enumerate() {
            let body = &self.meshed.bodies[*layer];
            let forces = (0..body.space.node_count()).map(|node| (node, body.space.value(&loads[*layer], node)));
            work[k] = forces.clone().map(|(node, force)| force.dot(&motion.at(body, node))).sum();
            total = forces.map(|(_, force)| force.norm()).sum::<f64>().max(total);
        }
        if total == 0.0 {
            return None;
        }
        let strongest = |direction: &DVector<f64>| {
            let mut friction = DVector::zeros(m);
            let mut ray = (0.0, DVector::zeros(m));
            for point in &self.points {
                let jump = &point.jumps * direction.rows(0, m);
                let (bounded, unbounded) = point.resistance(&jump, UNLIMITED * total);
                friction.gemv_tr(point.law.area / total, &point.jumps, &bounded, 1.0);
                if unbounded.dot(&jump) > ray.0 {
                    ray = (unbounded.dot(&jump), point.jumps.tr_mul(&unbounded));
                }
            }
            let friction = friction.push(1.0);
            if friction.dot(direction) > ray.0 { friction } else { ray.1.push(0.0) }
        };
        let motion = distance_from_cone(&(work / total).push(1.0), UNBALANCED, strongest)?;
        Some(self.layers_of(&[motion.rows(0, m).into()]))
    }

    /// A combination of the motions, as a displacement of every layer.
    fn field(&self, weights: &DVector<f64>) -> Vec<Vec<f64>> {
        let bodies = &self.meshed.bodies;
        let mut u: Vec<Vec<f64>> = bodies.iter().map(|body| vec![0.0; body.space.dof_count()]).collect();
        for ((layer, motion), &weight) in self.motions.iter().zip(weights) {
            let (body, u) = (&bodies[*layer], &mut u[*layer]);
            (0..body.space.node_count()).for_each(|node| body.space.add(u, node, &(motion.at(body, node) * weight)));
            body.supports.clear(u);
        }
        u
    }

    /// The rigid motions that nothing resists, each as a displacement of every layer.
    pub fn undetermined(&self) -> Vec<Vec<Vec<f64>>> {
        self.unresisted(|_, point| point.components()).iter().map(|weights| self.field(weights)).collect()
    }

    /// At each contact point, the jump that each of the layers' free motions makes. Empty if there are none.
    pub fn into_jumps(self) -> Vec<Matrix3xX<f64>> {
        self.points.into_iter().map(|point| point.jumps).collect()
    }

    /// Of the solutions that differ by a rigid motion, picks the one with the least displacement over the volume. Within a history,
    /// that displacement counts from the state `before`.
    ///
    /// Such a motion makes no jump where there is a force. Elsewhere it may close the gap, as when a layer was pushed clear.
    pub fn centre(&self, state: &mut State, before: Option<&State>) {
        if self.motions.is_empty() {
            return;
        }
        let (bodies, stack, largest) = (&self.meshed.bodies, Stack::of(self.meshed), state.largest_displacement());
        let softest = bodies.iter().map(|body| body.elasticity.contact_modulus()).fold(f64::INFINITY, f64::min);
        let no_force = NO_FORCE * softest * largest / self.meshed.model.extent();
        let is_slack = |j: usize| self.points[j].law.set.least_pressure == 0.0 && state.lambda[j].z <= no_force;
        let free = self.unresisted(|j, point| if is_slack(j) { point.cohesive() } else { point.components() });
        if free.is_empty() {
            return;
        }
        let motions: Vec<Vec<Vec<f64>>> = free.iter().map(|weights| self.field(weights)).collect();
        let volumes: Vec<Vec<f64>> = bodies.iter().map(|body| areas(&body.space)).collect();
        let product = |a: &[Vec<f64>], b: &[Vec<f64>]| -> f64 {
            let term = |i: usize, dof: usize| a[i][dof] * b[i][dof] * volumes[i][bodies[i].space.node_of(dof).0];
            (0..a.len()).map(|i| sum(a[i].len(), |dof| term(i, dof))).sum()
        };
        let gram = DMatrix::from_fn(motions.len(), motions.len(), |k, l| product(&motions[k], &motions[l]));
        let mean =
            |motion: &[Vec<f64>]| product(motion, &state.u) - before.map_or(0.0, |before| product(motion, &before.u));
        let means = DVector::from_fn(motions.len(), |k, _| mean(&motions[k]));

        let (jumps, offsets) = (stack.jumps_of(&state.u), stack.offsets());
        let limit = |(j, point): (usize, &Point<'_>)| {
            let closing = DVector::from_fn(free.len(), |k, _| (&point.jumps * &free[k]).z);
            (closing / largest, (jumps[j] + offsets[j]).z.min(0.0) / (-point.law.area * largest))
        };
        let limits: Vec<_> = self.points.iter().enumerate().filter(|&(j, _)| is_slack(j)).map(limit).collect();
        let Some(weights) = least_within(gram, &means, &limits) else { return };
        for (motion, &weight) in motions.iter().zip(&weights) {
            state.u.iter_mut().zip(motion).for_each(|(u, motion)| axpy(u, weight, motion));
        }
    }
}

impl Point<'_> {
    /// 1 for each component of the traction that need not be zero.
    fn components(&self) -> V3 {
        let shear = f64::from(self.law.has_friction());
        V3::new(shear, shear, 1.0)
    }

    /// The same where there is no pressure.
    fn cohesive(&self) -> V3 {
        let shear = f64::from(self.law.envelope()[0] > 0.0);
        V3::new(shear, shear, 0.0)
    }

    /// 1 for each component that the law does not limit.
    fn unlimited(&self) -> V3 {
        let shear = f64::from(self.law.envelope()[0].is_infinite());
        V3::new(shear, shear, f64::from(!self.law.set.lifts_off()))
    }

    /// What does the most work against a jump: a traction that the law limits, and a direction with no limit.
    fn resistance(&self, jump: &V3, unlimited: f64) -> (V3, V3) {
        let slip = V3::new(jump.x, jump.y, 0.0) / shear_of(jump).max(f64::MIN_POSITIVE);
        let ([cohesion, mu], lifts_off) = (self.law.envelope(), self.law.set.lifts_off());
        let is_limited = cohesion * self.law.area < unlimited;
        let directions = [
            Some(V3::z() * mu.atan().cos() + slip * mu.atan().sin()),
            (!lifts_off).then(|| -V3::z()),
            (!is_limited).then_some(slip),
        ];
        let strongest = directions.into_iter().flatten().max_by(|a, b| a.dot(jump).total_cmp(&b.dot(jump)));
        let shear = if is_limited { slip * cohesion } else { V3::zeros() };
        let pull = if lifts_off { V3::z() * self.law.least_pressure() } else { V3::zeros() };
        (shear + pull, strongest.unwrap_or_default())
    }
}
