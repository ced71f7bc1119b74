//! The assembled stiffness of a layer and its exact inverse.

use super::{Cholesky, LayerSolver, Singular};
use crate::fem::{Elasticity, Space, assemble_stiffness};
use crate::model::V3;
use nalgebra_sparse::CsrMatrix;
use std::sync::Arc;

/// The springs that hold a floating layer in V, relative to the stiffness of the layer as a whole.
/// They are not in K, so they do not change the solution.
const WEAK_SPRINGS: f64 = 1e-5;

pub(crate) struct Direct {
    stiffness: CsrMatrix<f64>,
    pub supported: Vec<bool>,
    /// Where each dof lies.
    pub positions: Vec<V3>,
    pub diagonal: Vec<f64>,
    factor: Cholesky,
    unit: f64,
    /// What the factor adds to the diagonal, as a fraction of it.
    shift: f64,
}

impl Direct {
    /// `floats` says that the supports may leave K singular.
    pub fn new(space: &Space, elasticity: &Elasticity, supports: &[usize], floats: bool) -> Result<Self, Singular> {
        let stiffness = assemble_stiffness(space, elasticity);
        let n = space.dof_count();
        let (mut supported, mut positions) = (vec![false; n], vec![V3::zeros(); n]);
        supports.iter().for_each(|&dof| supported[dof] = true);
        for node in 0..space.node_count() {
            (0..space.dim).for_each(|c| positions[space.dof(node, c)] = space.position(node));
        }
        let diagonal = stiffness.diagonal_as_csr().values().to_vec();
        let shift = if floats { WEAK_SPRINGS / (space.node_count() as f64).powf(2.0 / space.dim as f64) } else { 0.0 };
        let factor = Cholesky::new(&decouple(&stiffness, &supported, shift), &positions)?;
        let unit = diagonal.iter().sum::<f64>() / n as f64;
        Ok(Self { stiffness, supported, positions, diagonal, factor, unit, shift })
    }

    /// The matrix that was factored.
    pub fn matrix(&self) -> CsrMatrix<f64> {
        decouple(&self.stiffness, &self.supported, self.shift)
    }

    /// x ← K⁻¹ x, for the free dofs; zero on the others.
    pub fn solve(&self, x: &mut [f64]) {
        x.iter_mut().zip(&self.supported).filter(|(_, supported)| **supported).for_each(|(x, _)| *x = 0.0);
        self.factor.solve(x);
    }

    /// z = unit · K⁻¹ r.
    pub fn solve_scaled(&self, unit: f64, r: &[f32], z: &mut [f32]) {
        let mut x: Vec<f64> = r.iter().map(|&r| unit * f64::from(r)).collect();
        self.solve(&mut x);
        z.iter_mut().zip(x).for_each(|(z, x)| *z = x as f32);
    }
}

/// K with nothing but the diagonal in the rows and columns of the supports.
fn decouple(stiffness: &CsrMatrix<f64>, supported: &[bool], shift: f64) -> CsrMatrix<f64> {
    let mut matrix = stiffness.filter(|i, j, _| i == j || !(supported[i] || supported[j]));
    matrix.triplet_iter_mut().filter(|(i, j, _)| i == j).for_each(|(_, _, entry)| *entry *= 1.0 + shift);
    matrix
}

impl LayerSolver for Arc<Direct> {
    fn unit(&self) -> f64 {
        self.unit
    }

    fn residual(&self, u: &[f64], f: &[f64], force: f64, r: &mut [f32]) -> f64 {
        let mut energy = 0.0;
        for (i, row) in self.stiffness.row_iter().enumerate() {
            let ku: f64 = row.col_indices().iter().zip(row.values()).map(|(&j, k)| k * u[j]).sum();
            energy += u[i] * ku;
            r[i] = if self.supported[i] { 0.0 } else { ((f[i] - ku) / force) as f32 };
        }
        energy
    }

    fn correct(&mut self, r: &[f32], z: &mut [f32]) {
        self.solve_scaled(self.unit, r, z);
    }
}
