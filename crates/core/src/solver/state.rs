//! The unknowns of the contact problem, and how an iteration for them can end.

use super::Check;
use crate::discrete::{Coupling, sides_of};
use crate::linalg::{Singular, V3};
use rayon::prelude::*;
use std::ops::Range;

/// The displacement of each layer, and the multiplier at the points of all interfaces in turn.
#[derive(Clone, Default)]
pub(crate) struct State {
    pub u: Vec<Vec<f64>>,
    pub lambda: Vec<V3>,
}

impl State {
    pub fn largest_displacement(&self) -> f64 {
        self.u.iter().map(|u| u.par_iter().map(|u| u.abs()).reduce(|| 0.0, f64::max)).fold(0.0, f64::max)
    }
}

#[derive(Default)]
pub(crate) struct Work {
    pub steps: usize,
    pub products: usize,
    pub cycles: Option<usize>,
    pub check: Check,
}

#[derive(Debug)]
pub(crate) enum Failure {
    Singular,
    /// The load drives a rigid motion of these layers, and contact cannot resist it.
    NoEquilibrium(Vec<usize>),
    Stalled {
        steps: usize,
        last: f64,
    },
    /// Coulomb's fixed point still changed the friction bound by this fraction of the traction.
    Friction {
        change: f64,
    },
    Check(Check),
}

impl From<Singular> for Failure {
    fn from(_: Singular) -> Self {
        Self::Singular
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
