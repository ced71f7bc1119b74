//! Layers and their couplings as a solver sees them, and the unknowns on them.

use super::{Body, Coupling, MeshedModel, Multiplier};
use crate::law::PointLaw;
use crate::linalg::{CHUNK, V3};
use crate::parallel;

/// Some neighbouring layers. Coupling `i` lies under body `i`; where no body lies under it, its lower side is given.
#[derive(Clone, Copy)]
pub(crate) struct Stack<'a> {
    pub bodies: &'a [Body],
    pub couplings: &'a [Coupling],
    pub multiplier: Multiplier,
    /// Whether the layers stand for ones without end.
    pub is_infinite: bool,
}

impl<'a> Stack<'a> {
    /// All the layers of a problem.
    pub fn of(meshed: &'a MeshedModel) -> Self {
        let MeshedModel { bodies, couplings, discretization, model, .. } = meshed;
        Self { bodies, couplings, multiplier: discretization.multiplier, is_infinite: model.is_infinite() }
    }

    /// The law at each contact point, interface after interface.
    pub fn laws(self) -> Vec<PointLaw<'a>> {
        self.couplings.iter().flat_map(|coupling| (0..coupling.len()).map(|j| coupling.point_law(j))).collect()
    }

    /// G u, from the displacement `u(layer, node)`. Layers count from the stack's first.
    pub fn jumps(self, u: impl Fn(usize, usize) -> V3 + Sync) -> Vec<V3> {
        let jump = |(i, coupling): (usize, &Coupling)| {
            let mut jump = vec![V3::zeros(); coupling.len()];
            self.sides(i).for_each(|(side, layer)| coupling.add_jump(side, |node| u(layer, node), &mut jump));
            jump
        };
        parallel::map(self.couplings.iter().enumerate(), jump).concat()
    }

    pub fn jumps_of(self, u: &[Vec<f64>]) -> Vec<V3> {
        self.jumps(|layer, node| self.bodies[layer].space.value(&u[layer], node))
    }

    /// The part of G u that is there at rest.
    pub fn offsets(self) -> Vec<V3> {
        self.couplings.iter().flat_map(|coupling| coupling.offsets.iter().copied()).collect()
    }

    /// The sides of coupling `i` that lie in the stack, each with its number and its layer.
    pub fn sides(self, i: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.couplings[i].sides.len()).zip(self.couplings[i].layer - self.couplings[0].layer..self.bodies.len())
    }

    /// The couplings that touch a layer, each with the layer's side of it.
    pub fn sides_of(self, layer: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.couplings.len()).filter_map(move |i| Some((i, self.sides(i).find(|side| side.1 == layer)?.0)))
    }

    /// The layer and node of each node on one side of the interfaces, interface after interface.
    pub fn face_nodes(self, side: usize) -> impl Iterator<Item = (usize, usize)> + 'a {
        let couplings = self.couplings.iter().enumerate();
        couplings.flat_map(move |(i, coupling)| coupling.sides[side].nodes.iter().map(move |&node| (i + side, node)))
    }

    /// Whether a support or an interference moves the layers even without a load.
    pub fn is_forced(self) -> bool {
        self.bodies.iter().any(|body| !body.supports.values.is_empty())
            || self.couplings.iter().any(|coupling| (0..coupling.len()).any(|j| coupling.misfit(j) != 0.0))
    }
}

/// The unknowns (u, λ), as the solvers store them. [`super::DiscreteProblem::vectors`] reads them.
#[derive(Clone)]
pub struct State {
    /// Layer by layer, with the supported dofs.
    pub(crate) u: Vec<Vec<f64>>,
    /// At the points of all interfaces in turn.
    pub(crate) lambda: Vec<V3>,
}

impl State {
    /// No traction, and no displacement but that of the supports.
    pub(crate) fn at_rest(meshed: &MeshedModel) -> Self {
        Self { u: meshed.bodies.iter().map(Body::at_rest).collect(), lambda: vec![V3::zeros(); meshed.points()] }
    }

    /// Before even the supports have moved.
    pub(crate) fn zero(meshed: &MeshedModel) -> Self {
        Self {
            u: meshed.bodies.iter().map(|body| vec![0.0; body.space.dof_count()]).collect(),
            lambda: vec![V3::zeros(); meshed.points()],
        }
    }

    pub(crate) fn largest_displacement(&self) -> f64 {
        let largest = |part: &[f64]| part.iter().map(|u| u.abs()).fold(0.0, f64::max);
        parallel::map(self.u.iter().flat_map(|u| u.chunks(CHUNK)), largest).into_iter().fold(0.0, f64::max)
    }
}
