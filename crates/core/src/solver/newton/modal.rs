//! Newton's system on a solid stack of bricks: K as Kronecker products, and the modal preconditioner.
//!
//! Contact holds at the nodes, so G only takes the difference of two of them. A component whose spring W is all but rigid is
//! therefore imposed exactly, and its δλ follows from the balance of its node. The others stay in K + GᵀWG.

use super::constraints::{Constraints, Spring};
use super::sliders::{Sliders, Yielding};
use super::system::{Accuracy, Gains, MAX_CYCLES, Step, System};
use crate::discrete::{Kronecker, Nodes, Stack, all_points};
use crate::law::Rotation;
use crate::linalg::{CgStep, Operator, Singular, V3, add_scaled, conjugate_gradients, inner, tabulate, update};
use crate::solver::preconditioner::{Base, Modal};
use nalgebra::Matrix3;

/// A spring that is this many times as stiff as the layers are at its point is rigid. Where a point sticks it is a million.
const RIGID: f64 = 3e5;
/// The springs count as new once one has changed by this fraction. Empirical.
const CHANGED: f64 = 0.1;
/// A cautious guess at how far an iteration cuts the error's energy.
const FIRST_CONTRACTION: f64 = 0.5;

pub(super) struct ModalSystem {
    nodes: Nodes<3>,
    constraints: Constraints<3>,
    k: Vec<Kronecker>,
    diagonal: Vec<V3>,
    modal: Modal,
    sliders: Sliders,
    points: Vec<Point>,
    /// As they were when they last counted as new.
    springs: Vec<Spring>,
    contraction: f64,
    cycles: usize,
}

struct Point {
    /// The node of the upper face, and the weight with which G takes it.
    node: usize,
    area: f64,
    bases: [Base; 3],
    /// W, and E.
    spring: Spring,
    compliance: V3,
    /// 1 for each component that is imposed exactly. A point that slips has a turned frame, and no such tangent.
    rigid: V3,
}

impl Point {
    /// What scales each component of a vector in the spring's own frame.
    fn scaled(&self, v: &V3, factors: &V3) -> V3 {
        self.spring.rotation.to_global(&self.spring.rotation.to_local(v).component_mul(factors))
    }

    /// δλ = (c + W G δu) / (1 + W E), on the components that are not rigid.
    fn traction(&self, known: &V3, jump: &V3) -> V3 {
        let shares = self
            .spring
            .stiffness
            .zip_zip_map(&self.compliance, &self.rigid, |w, e, rigid| (1.0 - rigid) / (1.0 + w * e));
        self.scaled(&(known + self.scaled(jump, &self.spring.stiffness)), &shares)
    }

    /// The G δu that the rigid components have to make.
    fn jump(&self, known: &V3) -> V3 {
        self.scaled(
            known,
            &self.spring.stiffness.zip_map(&self.rigid, |w, rigid| if rigid > 0.0 { -1.0 / w } else { 0.0 }),
        )
    }

    /// Takes a new spring, given D. A slider is in series with the springs of the base, and else has them in it.
    fn take(&mut self, spring: Spring, scale: f64) -> Yielding {
        let of_base = V3::from_fn(|c, _| if self.bases[c] == Base::Tied { 0.0 } else { self.compliance[c] });
        let (own, around) = (spring.in_series(&(self.compliance - of_base)), of_base.add_scalar(scale));
        let mut ratios = own.stiffness.component_mul(&around);
        if spring.rotation.sin != 0.0 {
            ratios.fixed_rows_mut::<2>(0).fill(own.stiffness.xy().min() * around.x);
        }
        let is_tied = V3::from_fn(|c, _| f64::from(self.bases[c] == Base::Tied));
        (self.spring, self.rigid) =
            (spring, ratios.zip_map(&is_tied, |ratio, is_tied| f64::from(ratio >= RIGID) * is_tied));
        let root = own.root::<3>() * self.area;
        let (stiffness, surroundings): (Matrix3<f64>, _) =
            (root * root.transpose(), around.map(|d| self.area.powi(2) / d));
        Yielding { node: self.node, stiffness, surroundings, is_locked: ratios.map(|ratio| ratio >= RIGID).into() }
    }
}

impl ModalSystem {
    pub fn new(stack: Stack<'_>) -> Self {
        let nodes = Nodes::new(stack.bodies);
        let of_layer =
            |body: &crate::discrete::Body| Kronecker::new(body, &body.space.bricks().expect("they are bricks").lattice);
        let k: Vec<Kronecker> = stack.bodies.iter().map(of_layer).collect();
        let diagonal: Vec<V3> = k.iter().flat_map(Kronecker::diagonal).collect();
        let constraints = Constraints::new(stack, &nodes, |node| diagonal[node]);
        let bases: Vec<[Base; 3]> = stack.couplings.iter().map(Base::of).collect();
        let spring = Spring { rotation: Rotation::NONE, stiffness: V3::repeat(f64::NAN) };
        let point = |(j, (i, _)): (usize, (usize, usize))| {
            let (node, &entry) = constraints.b.row(j).next().expect("a point has its node");
            Point {
                node,
                area: -entry,
                bases: bases[i],
                spring,
                compliance: constraints.springs.diagonal(j),
                rigid: V3::zeros(),
            }
        };
        let points: Vec<Point> = all_points(stack.couplings).into_iter().enumerate().map(point).collect();
        let (modal, springs) = (Modal::new(stack, &k, &bases), vec![spring; points.len()]);
        let (sliders, contraction) = (Sliders::default(), FIRST_CONTRACTION);
        Self { nodes, constraints, k, diagonal, modal, sliders, points, springs, contraction, cycles: 0 }
    }

    /// δλ on the components that are not rigid.
    fn tractions(&self, known: impl Fn(usize) -> V3 + Sync + Send, u: &[V3]) -> Vec<V3> {
        tabulate(self.points.len(), |j| self.points[j].traction(&known(j), &self.constraints.jump(j, u)))
    }
}

impl System<3> for ModalSystem {
    fn nodes(&self) -> &Nodes<3> {
        &self.nodes
    }

    fn constraints(&self) -> &Constraints<3> {
        &self.constraints
    }

    fn times(&self, x: &[V3], out: &mut [V3]) {
        for (k, layer) in self.k.iter().zip(&self.nodes.layers) {
            k.apply(&x[layer.range.clone()], &mut out[layer.range.clone()]);
        }
    }

    fn stiffness(&self, node: usize) -> f64 {
        self.diagonal[node].sum()
    }

    fn iterations(&self) -> usize {
        self.cycles
    }

    fn restart(&mut self, keeps_factors: bool) {
        (self.cycles, self.contraction) = (0, FIRST_CONTRACTION);
        self.springs.iter_mut().for_each(|spring| spring.stiffness.fill(f64::NAN));
        if !keeps_factors {
            self.sliders = Sliders::default();
        }
    }

    fn set_springs(&mut self, springs: &[Spring]) -> Result<bool, Singular> {
        let points = self.points.iter_mut().zip(springs).zip(&self.constraints.scales);
        let yielding: Vec<Yielding> = points.map(|((point, &spring), &scale)| point.take(spring, scale)).collect();
        self.sliders.update(&self.modal, &yielding, &self.nodes.free);
        let are_new = !springs.iter().zip(&self.springs).all(|(new, old)| new.is_near(old, CHANGED));
        if are_new {
            self.springs = springs.to_vec();
        }
        Ok(are_new)
    }

    fn solve(&mut self, r: Vec<V3>, c: &[V3], accuracy: Accuracy) -> Step<3> {
        let mut u = vec![V3::zeros(); r.len()];
        self.points.iter().zip(c).for_each(|(point, c)| u[point.node] -= point.jump(c) / point.area);
        let (mut ku, mut a) = (u.clone(), StepOperator { kx: u.clone(), system: self });
        self.times(&u, &mut ku);
        let forces = self.constraints.forces(&self.tractions(|j| c[j], &u));
        let left = tabulate(r.len(), |i| (r[i] - ku[i] - forces(i)).component_mul(&self.nodes.free[i]));
        drop(forces);

        let mut gains = Gains::new(self.contraction);
        let cycles = conjugate_gradients(&mut a, left, MAX_CYCLES, |a, CgStep { alpha, direction, slope, .. }| {
            add_scaled(&mut u, alpha, direction);
            add_scaled(&mut ku, alpha, &a.kx);
            gains.suffice(alpha * slope, inner(&u, &ku), accuracy)
        });
        (self.cycles, self.contraction) = (self.cycles + cycles, gains.contraction);
        let mut lambda = self.tractions(|j| c[j], &u);
        for (lambda, Point { node, area, rigid, .. }) in lambda.iter_mut().zip(&self.points) {
            *lambda += (ku[*node] - r[*node]).component_mul(rigid) / *area;
        }
        Step { u, ku, lambda, is_accurate: gains.are_enough }
    }
}

/// K + GᵀWG, on the displacements that keep the rigid components as they are.
struct StepOperator<'a> {
    system: &'a ModalSystem,
    /// K x, for the last x that it was applied to.
    kx: Vec<V3>,
}

impl Operator<V3> for StepOperator<'_> {
    fn apply(&mut self, x: &[V3], out: &mut [V3]) {
        self.system.times(x, &mut self.kx);
        let forces = self.system.constraints.forces(&self.system.tractions(|_| V3::zeros(), x));
        update(out, |i, out| *out = (self.kx[i] + forces(i)).component_mul(&self.system.nodes.free[i]));
    }

    fn precondition(&mut self, r: &[V3], z: &mut [V3]) {
        self.system.modal.apply(r, z, |forces| self.system.sliders.solve(&forces));
    }
}
