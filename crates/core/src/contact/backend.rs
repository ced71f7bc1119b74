//! The two ways to get V ≈ K⁻¹ and F̃ ≈ F.

use super::compliance::Compliance;
use super::exact::Exact;
use super::spectral::Spectral;
use crate::fem::{Body, Coupling, Multiplier};
use crate::linear::{Direct, LayerSolver, Multigrid, Singular};
use crate::mesh::Grid;
use rayon::prelude::*;
use std::sync::Arc;

/// How the linear algebra is done. Both give the same discrete solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A matrix-free V-cycle per layer, and an FFT model of the interfaces.
    Multigrid,
    /// Sparse Cholesky factors of the assembled matrices.
    Direct,
}

/// Some neighbouring layers. Coupling `i` lies under body `i`; where no body lies under it, its lower side is given.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    pub bodies: &'a [Body],
    pub couplings: &'a [Coupling],
    pub multiplier: Multiplier,
}

pub(super) type Operators = (Vec<Box<dyn LayerSolver>>, Option<Box<dyn Compliance>>);

impl Backend {
    /// A solver for each layer, and the compliance if there are interfaces.
    pub(super) fn operators(self, stack: Stack<'_>) -> Result<Operators, Singular> {
        let Stack { bodies, couplings, multiplier } = stack;
        let layers: Option<Vec<(&Grid, [bool; 2])>> = bodies.iter().map(grid_and_held_faces).collect();
        if let (Self::Multigrid, Some(layers)) = (self, layers) {
            let cycle = |(body, &(grid, held)): (&Body, &(&Grid, _))| {
                Multigrid::new(grid, &body.elasticity, held).map(|cycle| Box::new(cycle) as Box<dyn LayerSolver>)
            };
            let (solvers, compliance) = rayon::join(
                || bodies.par_iter().zip(&layers).map(cycle).collect::<Result<_, _>>(),
                || (!couplings.is_empty()).then(|| Spectral::new(bodies, &layers, couplings, multiplier)).transpose(),
            );
            return Ok((solvers?, compliance?.map(|compliance| Box::new(compliance) as _)));
        }
        // A layer with its own mesh may consist of several pieces, of which some float.
        let floats = |body: &Body| body.space.mesh.grid().is_none() || body.floats();
        let factor =
            |body: &Body| Direct::new(&body.space, &body.elasticity, &body.supports, floats(body)).map(Arc::new);
        let factors: Vec<Arc<Direct>> = bodies.par_iter().map(factor).collect::<Result<_, _>>()?;
        let compliance = (!couplings.is_empty()).then(|| Box::new(Exact::new(bodies, couplings, factors.clone())) as _);
        Ok((factors.into_iter().map(|factor| Box::new(factor) as _).collect(), compliance))
    }
}

/// A body's grid, and whether all of its bottom face and all of its top face are supported.
fn grid_and_held_faces(body: &Body) -> Option<(&Grid, [bool; 2])> {
    let held = |facets: &[_]| facets.iter().flatten().all(|&node| body.is_supported(node, 0));
    Some((body.space.mesh.grid()?, [held(&body.bottom), held(&body.top)]))
}
