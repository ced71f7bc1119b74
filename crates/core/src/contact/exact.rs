//! The compliance F = G K⁻¹ Gᵀ itself, from the layers' Cholesky factors.

use super::compliance::{Accuracy, Compliance, Freedom};
use crate::fem::{Body, Coupling};
use crate::linear::{Cholesky, Direct, Singular};
use crate::model::V3;
use nalgebra::Matrix3;
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use rayon::prelude::*;
use std::sync::Arc;

pub(super) struct Exact {
    layers: Vec<Arc<Direct>>,
    /// G on the dofs of all layers in turn, with three rows a point.
    g: CsrMatrix<f64>,
    transposed: CsrMatrix<f64>,
    scales: Vec<f64>,
    /// The springs W = κ⁻¹ of an earlier Newton system, and the factor of K + GᵀWG.
    springs: Vec<Matrix3<f64>>,
    factor: Option<Cholesky>,
}

impl Exact {
    /// Coupling `i` lies under body `i`. A last coupling with no body under it has a prescribed lower side.
    pub fn new(bodies: &[Body], couplings: &[Coupling], layers: Vec<Arc<Direct>>) -> Self {
        let first_dof = |layer: usize| bodies[..layer].iter().map(|body| body.space.dof_count()).sum::<usize>();
        let points: usize = couplings.iter().map(Coupling::len).sum();
        let (mut g, mut scales) = (CooMatrix::new(3 * points, first_dof(bodies.len())), Vec::new());
        for (i, coupling) in couplings.iter().enumerate() {
            let mut diagonal = vec![0.0; coupling.len()];
            for (side, layer) in coupling.sides.iter().zip(i..bodies.len()) {
                let (space, direct, first) = (&bodies[layer].space, &layers[layer], first_dof(layer));
                for (j, node, &entry) in side.matrix.triplet_iter() {
                    for (c, dof) in (0..space.dim).map(|c| (c, space.dof(side.nodes[node], c))) {
                        diagonal[j] += entry * entry / direct.diagonal[dof] / space.dim as f64;
                        for m in (0..3).filter(|&m| coupling.frame(j)[(c, m)] != 0.0 && !direct.supported[dof]) {
                            g.push(
                                3 * (scales.len() + j) + m,
                                first + dof,
                                side.sign * entry * coupling.frame(j)[(c, m)],
                            );
                        }
                    }
                }
            }
            scales.extend(diagonal.iter().map(|d| 2.0 * d));
        }
        let g = CsrMatrix::from(&g);
        Self { layers, transposed: g.transpose(), g, scales, springs: Vec::new(), factor: None }
    }

    /// out = G A⁻¹ Gᵀ λ, where `solve` applies A⁻¹.
    fn sandwich(&self, lambda: &[V3], solve: impl FnOnce(&mut [f64]), out: &mut [V3]) {
        let row = |matrix: &CsrMatrix<f64>, i: usize, x: &dyn Fn(usize) -> f64| -> f64 {
            let row = matrix.row(i);
            row.col_indices().iter().zip(row.values()).map(|(&j, entry)| entry * x(j)).sum()
        };
        let mut u: Vec<f64> =
            (0..self.g.ncols()).map(|i| row(&self.transposed, i, &|j| lambda[j / 3][j % 3])).collect();
        solve(&mut u);
        out.iter_mut().enumerate().for_each(|(j, out)| *out = V3::from_fn(|m, _| row(&self.g, 3 * j + m, &|i| u[i])));
    }

    /// K + GᵀWG. Its pattern does not depend on W.
    fn stack_matrix(&self) -> CsrMatrix<f64> {
        let (mut offsets, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for matrix in self.layers.iter().map(|layer| layer.matrix()) {
            let (first_row, first_entry) = (offsets.len() - 1, values.len());
            offsets.extend(matrix.row_offsets()[1..].iter().map(|offset| first_entry + offset));
            columns.extend(matrix.col_indices().iter().map(|column| first_row + column));
            values.extend(matrix.values());
        }
        let n = self.g.ncols();
        let k = CsrMatrix::try_from_csr_data(n, n, offsets, columns, values).expect("the layers' rows are sorted");
        let mut w = CooMatrix::new(self.g.nrows(), self.g.nrows());
        self.springs.iter().enumerate().for_each(|(j, block)| w.push_matrix(3 * j, 3 * j, block));
        &k + &(&self.transposed * &(&CsrMatrix::from(&w) * &self.g))
    }
}

/// W at one point, in its unturned frame.
fn spring(point: &Freedom) -> Matrix3<f64> {
    let axes = Matrix3::from_columns(&[V3::x(), V3::y(), V3::z()].map(|axis| point.turn.outward(&axis)));
    axes * Matrix3::from_diagonal(&point.free.component_div(&point.kappa)) * axes.transpose()
}

impl Compliance for Exact {
    fn scales(&self) -> &[f64] {
        &self.scales
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy {
            regularisation: 1e-6,
            safe_regularisation: 1e-6,
            reduction: 1e-6,
            forcing: 0.01,
            newton_steps: usize::MAX,
            acceptable: 0.0,
        }
    }

    fn apply(&mut self, lambda: &[V3], out: &mut [V3]) {
        let solve = |mut u: &mut [f64]| {
            let parts: Vec<_> =
                self.layers.iter().filter_map(|layer| u.split_off_mut(..layer.diagonal.len())).collect();
            parts.into_par_iter().zip(&self.layers).for_each(|(u, layer)| layer.solve(u));
        };
        self.sandwich(lambda, solve, out);
    }

    /// Keeps the old factor while no spring has changed by more than a fraction of itself.
    fn prepare(&mut self, system: &[Freedom]) -> Result<(), Singular> {
        let springs: Vec<Matrix3<f64>> = system.iter().map(spring).collect();
        let close = |(new, old): (&Matrix3<f64>, &Matrix3<f64>)| {
            let tangential = |w: &Matrix3<f64>| w.fixed_view::<2, 2>(0, 0).norm();
            tangential(&(new - old)) <= 0.2 * tangential(new) && (new.m33 - old.m33).abs() <= 0.2 * new.m33
        };
        if self.factor.is_some() && springs.iter().zip(&self.springs).all(close) {
            return Ok(());
        }
        self.springs = springs;
        let matrix = self.stack_matrix();
        match &mut self.factor {
            Some(factor) => factor.refactor(&matrix)?,
            None => {
                let positions: Vec<V3> = self.layers.iter().flat_map(|layer| layer.positions.iter().copied()).collect();
                self.factor = Some(Cholesky::new(&matrix, &positions)?);
            }
        }
        Ok(())
    }

    /// Woodbury's identity: (F + W⁻¹)⁻¹ = W − W G (K + GᵀWG)⁻¹ Gᵀ W.
    fn precondition(&mut self, system: &[Freedom], r: &[V3], z: &mut [V3]) {
        let pulled = |((w, point), r): ((&Matrix3<f64>, &Freedom), &V3)| w * point.turn.outward(r);
        let forces: Vec<V3> = self.springs.iter().zip(system).zip(r).map(pulled).collect();
        self.sandwich(&forces, |u| self.factor.iter().for_each(|factor| factor.solve(u)), z);
        for (j, point) in system.iter().enumerate() {
            z[j] = point.turn.inward(&(forces[j] - self.springs[j] * z[j])).component_mul(&point.free);
        }
    }
}
