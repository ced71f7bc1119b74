//! The discrete problem on one mesh: the spaces, supports and couplings of all layers.

use super::loads::{add_body_force, add_traction};
use super::{Coupling, Discretization, Elasticity, MeshSize, Space};
use crate::mesh::{Cell, Grid, Mesh};
use crate::model::{Model, ModelError};
use rayon::prelude::*;

/// One meshed layer.
#[derive(Clone)]
pub(crate) struct Body {
    pub space: Space,
    pub elasticity: Elasticity,
    /// The dofs whose displacement is prescribed, ascending.
    pub supports: Vec<usize>,
    pub top: Vec<Cell>,
    pub bottom: Vec<Cell>,
}

impl Body {
    fn new(model: &Model, size: MeshSize, layer: usize) -> Self {
        let d = model.dim();
        let cells: Vec<usize> = size.cells(model, layer).into_iter().map(|n| n as usize).collect();
        let grid = Grid::uniform(&model.layer_bounds(layer), &cells);
        let space = Space::new(Mesh::Grid(grid.clone()), 1, d);
        Self {
            elasticity: Elasticity::new(&model.layers()[layer].material, model.kinematics()),
            supports: box_supports(&space, &grid, [layer + 1 == model.layers().len(), false]),
            top: grid.side(d - 1, 1),
            bottom: grid.side(d - 1, 0),
            space,
        }
    }

    /// The same layer with the displacement of its top face prescribed too.
    pub fn with_top_held(&self) -> Self {
        let space = &self.space;
        let top = self
            .top
            .iter()
            .flat_map(|facet| space.nodes_on(facet))
            .flat_map(|node| (0..space.dim).map(move |c| space.dof(node, c)));
        Self { supports: sorted(top.chain(self.supports.iter().copied())), ..self.clone() }
    }

    pub fn is_supported(&self, node: usize, component: usize) -> bool {
        self.supports.binary_search(&self.space.dof(node, component)).is_ok()
    }
}

/// The dofs on the side walls of a box, and on its bottom and top where `held` says so.
pub(crate) fn box_supports(space: &Space, grid: &Grid, held: [bool; 2]) -> Vec<usize> {
    let d = grid.dim();
    let sides = (0..d).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(|&(axis, end)| axis < d - 1 || held[end]);
    let nodes = sides.flat_map(|(axis, end)| grid.side(axis, end)).flat_map(|facet| space.nodes_on(&facet));
    sorted(nodes.flat_map(|node| (0..d).map(move |c| space.dof(node, c))))
}

fn sorted(dofs: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut dofs: Vec<usize> = dofs.collect();
    dofs.sort_unstable();
    dofs.dedup();
    dofs
}

/// A model on one mesh: K u + Gᵀλ = f, with (μ − λ)ᵀ G u ≤ 0 for all μ in Λ.
pub(crate) struct Problem {
    pub model: Model,
    pub discretization: Discretization,
    pub size: MeshSize,
    pub bodies: Vec<Body>,
    pub couplings: Vec<Coupling>,
}

impl Problem {
    /// Meshes the model and integrates the coupling matrices.
    pub fn new(model: &Model, discretization: &Discretization, size: MeshSize) -> Result<Self, ModelError> {
        let layers = 0..model.layers().len();
        let cells: f64 = layers.clone().map(|i| size.cells(model, i).iter().product::<f64>()).sum();
        if cells > 1e11 {
            return Err(ModelError::new("h", format!("{:?} gives {cells:.1e} cells; choose a coarser mesh", size.h())));
        }
        let bodies: Vec<Body> = layers.into_par_iter().map(|i| Body::new(model, size, i)).collect();
        let couple = |(i, law)| {
            Coupling::new(&bodies[i], &bodies[i + 1], law, discretization.multiplier)
                .map_err(|e| e.within(&format!("interfaces.{}", i + 1)))
        };
        let couplings: Vec<_> = model.interfaces().par_iter().enumerate().map(couple).collect();
        let couplings = couplings.into_iter().collect::<Result<_, _>>()?;
        Ok(Self { model: model.clone(), discretization: discretization.clone(), size, bodies, couplings })
    }

    /// The nominal mesh size H.
    pub fn h(&self) -> f64 {
        self.size.h()
    }

    /// The load vector f of each layer, zero on its supports.
    pub fn loads(&self) -> Result<Vec<Vec<f64>>, ModelError> {
        let loads: Vec<_> = (0..self.bodies.len()).into_par_iter().map(|layer| self.load(layer)).collect();
        loads.into_iter().collect()
    }

    fn load(&self, layer: usize) -> Result<Vec<f64>, ModelError> {
        let body = &self.bodies[layer];
        let at = |place: String| move |error: ModelError| ModelError::new(place, error.message);
        let mut f = vec![0.0; body.space.dof_count()];
        for force in &self.model.layers()[layer].body_forces {
            add_body_force(&body.space, force, &mut f).map_err(at(format!("layers.{}.body_force", layer + 1)))?;
        }
        for (i, load) in self.model.loads().iter().enumerate().filter(|_| layer == 0) {
            add_traction(&body.space, &body.top, load, &mut f).map_err(at(format!("loads.{}.traction", i + 1)))?;
        }
        // Only loaded entries are written, so that the pages of an unloaded layer are never mapped.
        for &dof in &body.supports {
            if f[dof] != 0.0 {
                f[dof] = 0.0;
            }
        }
        Ok(f)
    }
}
