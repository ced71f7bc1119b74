//! Layers and their couplings as a solver sees them, and the unknowns on them.

use super::{Body, Coupling, MeshedModel, Multiplier, sides_of};
use crate::law::{AdmissibleSet, PointLaw};
use crate::linalg::V3;
use rayon::prelude::*;
use std::ops::Range;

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

    /// Λ at each of them, before any pressure is known.
    pub fn sets(self) -> Vec<AdmissibleSet> {
        self.laws().iter().map(|law| law.set).collect()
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
        let held = |body: &Body| {
            let mut u = vec![0.0; body.space.dof_count()];
            body.supports.impose(&mut u);
            u
        };
        Self { u: meshed.bodies.iter().map(held).collect(), lambda: vec![V3::zeros(); meshed.points()] }
    }

    pub(crate) fn largest_displacement(&self) -> f64 {
        self.u.iter().map(|u| u.par_iter().map(|u| u.abs()).reduce(|| 0.0, f64::max)).fold(0.0, f64::max)
    }
}

/// Where interface `i` lies in the multiplier.
pub(crate) fn points_of(couplings: &[Coupling], i: usize) -> Range<usize> {
    let start = couplings[..i].iter().map(Coupling::len).sum();
    start..start + couplings[i].len()
}

/// G u, from the displacement `u(layer, node)` of the first `layers` layers.
pub(crate) fn jumps(couplings: &[Coupling], layers: usize, u: impl Fn(usize, usize) -> V3 + Sync) -> Vec<V3> {
    let jump = |(i, coupling): (usize, &Coupling)| {
        let mut jump = vec![V3::zeros(); coupling.len()];
        for (side, layer) in sides_of(couplings, i, layers) {
            coupling.add_jump(side, |node| u(layer, node), &mut jump);
        }
        jump
    };
    couplings.par_iter().enumerate().map(jump).collect::<Vec<_>>().concat()
}

/// The part of G u that is there at rest.
pub(crate) fn offsets(couplings: &[Coupling]) -> Vec<V3> {
    couplings.iter().flat_map(|coupling| coupling.offsets.iter().copied()).collect()
}
