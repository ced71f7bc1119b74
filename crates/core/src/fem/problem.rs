//! The discrete problem on one mesh: the spaces, supports and couplings of all layers.

use super::loads::{add_body_force, add_traction};
use super::{Body, Coupling, Discretization, MeshSize};
use crate::model::{Model, ModelError};
use rayon::prelude::*;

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
        let cells: f64 = layers
            .clone()
            .map(|i| discretization.cells(model, size, i, discretization.scale(i)).iter().product::<f64>())
            .sum();
        if cells > 1e11 {
            return Err(ModelError::new("h", format!("{:?} gives {cells:.1e} cells; choose a coarser mesh", size.h())));
        }
        let bodies: Vec<Body> = layers.into_par_iter().map(|i| Body::new(model, discretization, size, i)).collect();
        let couple = |(i, law)| {
            // A contact mesh of its own is the top of one more mesh of the lower layer, one cell thick.
            let carrier = discretization.contact_scale.map(|scale| {
                let (mut grid, up) = (discretization.grid(model, size, i + 1, scale), model.dim() - 1);
                grid.axes[up] = grid.bounds()[up].to_vec();
                Body::from_grid(model, discretization, i + 1, grid)
            });
            Coupling::new(&bodies[i], &bodies[i + 1], carrier.as_ref(), law, discretization.multiplier)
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
        for (i, load) in self.model.loads().iter().enumerate() {
            add_traction(&body.space, body.loaded(layer, i), load, &mut f)
                .map_err(at(format!("loads.{}.traction", i + 1)))?;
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
