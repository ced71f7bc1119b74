//! Newton's system with K assembled. It holds the matrices, the factors of the strips and the levels of the cycle, and keeps them
//! up to date with W.

use super::constraints::{Constraints, Spring};
use super::strip::{Strip, leaders};
use crate::discrete::{Nodes, Stack, assemble_stiffness};
use crate::law::Rotation;
use crate::linalg::{Singular, Stiffness, V3};
use crate::parallel;
use crate::solver::preconditioner::Cycle;

/// A strip keeps its factor and its springs while none of them has changed by more than this fraction. Empirical.
const STALE: f64 = 0.1;
/// On a coarse level each spring is in series with an empirical compliance. Where the faces match, it is this times D.
const MATCHED_SERIES: f64 = 0.005;
/// Elsewhere it is this times 2ⁿ⁻¹ D on level n. That suits a point smoother, and keeps the faces from locking.
const SERIES: f64 = 0.1;
/// A P1 mass matrix's row sum over its diagonal is 1.5 on a line, and 2 on a plane. Coarse levels see E lumped.
const LUMPING: f64 = 1.75;

/// A cautious guess at a cycle's contraction, until conjugate gradients have measured it.
const FIRST_CONTRACTION: f64 = 0.3;

pub(crate) struct Assembled<const D: usize> {
    pub(super) nodes: Nodes<D>,
    pub(super) k: Stiffness<D>,
    pub(super) constraints: Constraints<D>,
    pub(super) springs: Vec<Spring>,
    pub(super) strips: Vec<Strip<D>>,
    /// Whether K couples a node to a strip.
    pub(super) is_near_strip: Vec<bool>,
    /// None where one strip holds every node.
    pub(super) cycle: Option<Cycle<D>>,
    /// By how much the last cycles each cut the error's energy.
    pub(super) contraction: f64,
    pub cycles: usize,
    /// The level of the cycle to whose displacements the steps are confined. The finest is 0.
    pub(super) level: usize,
    is_factored: bool,
}

impl<const D: usize> Assembled<D> {
    /// Without `coarsen`, or on a mesh that has no coarser level, the solve is a direct one.
    ///
    /// `unresisted` are the rigid motions that no spring will resist, as displacements of each layer.
    pub fn new(stack: Stack<'_>, coarsen: bool, unresisted: &[Vec<Vec<f64>>]) -> Self {
        let nodes = Nodes::new(stack.bodies);
        let k: Stiffness<D> =
            Stiffness::new(assemble_stiffness(stack.bodies, &nodes), stack.bodies[0].space.is_radial());
        let constraints = Constraints::new(stack, &nodes, |node| k.matrix.diagonal(node).diagonal());
        let unresisted: Vec<_> = unresisted.iter().map(|motion| nodes.gather(stack.bodies, motion)).collect();
        let leaders = leaders(stack.bodies, &nodes, &k.matrix, &constraints);
        let cycle = || Cycle::new(stack.bodies, &nodes, &k, &constraints.b, &leaders, &unresisted);
        let cycle = coarsen.then(cycle).flatten();
        let strips = match cycle {
            Some(_) => Strip::per_interface(stack, &nodes, &k.matrix, &constraints, &leaders, &unresisted),
            None => vec![Strip::whole(constraints.b.height, &nodes, &unresisted)],
        };
        let mut is_near_strip = vec![false; nodes.len()];
        let in_strips = strips.iter().flat_map(|strip| &strip.nodes);
        in_strips.flat_map(|&node| k.matrix.columns(node)).for_each(|node| is_near_strip[node] = true);
        let springs = vec![Spring { rotation: Rotation::NONE, stiffness: V3::repeat(f64::NAN) }; constraints.b.height];
        let contraction = first_contraction(cycle.is_some());
        Self {
            nodes,
            k,
            constraints,
            springs,
            strips,
            is_near_strip,
            contraction,
            cycle,
            cycles: 0,
            level: 0,
            is_factored: false,
        }
    }

    /// The same system with E = 0.
    pub fn without_compliance(mut self) -> Self {
        self.constraints.springs.roots.fill(V3::zeros());
        self
    }

    /// What [`super::System::restart`] does.
    pub(super) fn forget(&mut self, keeps_factors: bool) {
        (self.cycles, self.contraction) = (0, first_contraction(self.cycle.is_some()));
        if !keeps_factors {
            self.is_factored = false;
            self.cycle.iter_mut().for_each(Cycle::forget_springs);
        }
    }

    /// Confines the steps to a level. A coarse one cannot meet every point's constraint, so those are softened.
    pub(super) fn confine(&mut self, level: usize) {
        self.cycles = 0;
        (self.level, self.is_factored, self.contraction) = (level, false, FIRST_CONTRACTION);
        self.constraints.softening = if level == 0 { 0.0 } else { series(level, false) };
    }

    /// The compliance in series with a point's spring for that reason. It includes E, which only the strips take exactly.
    pub(super) fn series_at(&self, j: usize) -> V3 {
        if self.level == 0 { V3::zeros() } else { in_series(&self.constraints, j, self.constraints.softening) }
    }

    /// Takes new springs wherever the old ones are not near them. Returns whether there were any.
    pub(super) fn renew(&mut self, new: &[Spring]) -> Result<bool, Singular> {
        let Self { nodes, k, constraints, springs, strips, cycle, level, .. } = self;
        let is_first = !std::mem::replace(&mut self.is_factored, true);
        let is_stale = |strip: &Strip<D>| is_first || !strip.points.clone().all(|j| new[j].is_near(&springs[j], STALE));
        let stale: Vec<&mut Strip<D>> = strips.iter_mut().filter(|strip| is_stale(strip)).collect();
        if stale.is_empty() && !is_first {
            return Ok(false);
        }
        stale.iter().flat_map(|strip| strip.points.clone()).for_each(|j| springs[j] = new[j]);
        let on_level = |n: usize, j: usize, matched: bool| {
            // On the level to which the steps are confined, the springs are soft already.
            let compliance = if n == *level { V3::zeros() } else { in_series(constraints, j, series(n, matched)) };
            let root = constraints.root(j, &springs[j].in_series(&compliance));
            root * root.transpose()
        };
        let (fine, coarse) = parallel::join(
            || {
                let stale = stale.into_iter().filter(|_| *level == 0);
                parallel::map(stale, |strip| strip.factor(nodes, &k.matrix, constraints, springs))
                    .into_iter()
                    .collect::<Result<(), _>>()
            },
            || cycle.as_mut().map_or(Ok(()), |cycle| cycle.set_springs(on_level)),
        );
        fine.and(coarse).map(|()| true).inspect_err(|_| self.is_factored = false)
    }
}

/// What a coarse level has in series with a point's spring, given the `factor` of D.
fn in_series<const D: usize>(constraints: &Constraints<D>, j: usize, factor: f64) -> V3 {
    (constraints.springs.diagonal(j) * LUMPING).add_scalar(factor * constraints.scales[j])
}

/// The factor of D that is in series with a spring on level `n`.
fn series(n: usize, matched: bool) -> f64 {
    if matched { MATCHED_SERIES } else { SERIES * 2f64.powi(n as i32 - 1) }
}

fn first_contraction(has_cycle: bool) -> f64 {
    if has_cycle { FIRST_CONTRACTION } else { 0.01 }
}
