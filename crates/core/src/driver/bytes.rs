//! A solution as bytes: little-endian doubles, without the model or the mesh, which the reader rebuilds.
//!
//! The order is the statistics, λ point by point, then each layer's displacement as it lies in memory.
//! Stored solutions depend on this order and on the numbering of nodes.

use super::Solver;
use crate::discrete::{AdaptedMesh, MeshSize, MeshedModel, Meshing, State};
use crate::linalg::V3;
use crate::model::Model;
use crate::post::{Solution, Statistics};
use crate::solver::{Check, Work};
use std::io::{self, Write};

impl Solution {
    /// Writes what [`Solver::restore`] needs.
    pub fn write_to(&self, writer: &mut dyn Write) -> io::Result<()> {
        let Statistics { steps, products, seconds, check, .. } = self.statistics;
        let head = [&[steps as f64, products as f64, seconds][..], &check.values()].concat();
        let lambda: Vec<f64> = self.state.lambda.iter().flatten().copied().collect();
        for chunk in [&head, &lambda].into_iter().chain(&self.state.u).flat_map(|values| values.chunks(1 << 14)) {
            writer.write_all(chunk.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
        }
        Ok(())
    }
}

impl Solver {
    /// The solution that wrote `bytes`, given the same solver, model and mesh. `None` if the length does not fit them.
    pub fn restore(&self, model: &Model, size: MeshSize, bytes: &[u8]) -> Option<Solution> {
        self.restore_on(model, size.fitted_to(model).into(), bytes)
    }

    /// The same for a solution on an adapted mesh.
    pub fn restore_adapted(&self, model: &Model, mesh: &AdaptedMesh, bytes: &[u8]) -> Option<Solution> {
        self.restore_on(model, mesh.0.clone(), bytes)
    }

    fn restore_on(&self, model: &Model, meshing: Meshing, mut bytes: &[u8]) -> Option<Solution> {
        let meshed = MeshedModel::new(model, &self.discretization, meshing).ok()?;
        let mut take = |count: usize| -> Option<Vec<f64>> {
            Some(bytes.split_off(..8 * count)?.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect())
        };
        let [steps, products, seconds, equilibrium, penetration, friction_excess, complementarity] =
            take(7)?.try_into().ok()?;
        let lambda = take(3 * meshed.points())?.chunks(3).map(V3::from_column_slice).collect();
        let u = meshed.bodies.iter().map(|body| take(body.space.dof_count())).collect::<Option<_>>()?;
        let check = Check { equilibrium, penetration, friction_excess, complementarity };
        let work = Work { steps: steps as usize, products: products as usize, cycles: None, check };
        let statistics = Statistics::new(Some(self.backend_for(model).ok()?), work, seconds);
        bytes.is_empty().then(|| Solution::new(meshed.into(), State { u, lambda }, statistics))
    }
}
