//! An estimate of a solve's memory, made before anything is allocated.

use super::Solver;
use crate::contact::{Backend, Method};
use crate::fem::MeshSize;
use crate::linear::coarsest_cells;
use crate::model::{Model, ModelError};

/// Bytes per dof of the outer loop: u, the load, the residual, Anderson's history and the coarser solution.
const LOOP_BYTES: f64 = 72.0;
/// Bytes per dof of a V-cycle's vectors, and of its transfer matrices where the grids do not nest.
const CYCLE_BYTES: [f64; 2] = [10.0, 70.0];
/// Bytes per contact point: the coupling matrices, the symbols and the QP's vectors.
const POINT_BYTES: f64 = 4000.0;

/// The entries of a nested dissection factor on a box of nodes, with `d` unknowns each.
///
/// A separator of s unknowns holds s²/2 entries itself, and s for each unknown on the earlier cuts around its box.
fn factor_entries(nodes: &[f64], cut_sides: &[f64], d: f64) -> f64 {
    let (count, axis) =
        (nodes.iter().product::<f64>(), (0..nodes.len()).fold(0, |a, b| if nodes[b] > nodes[a] { b } else { a }));
    let border: f64 = (0..nodes.len()).map(|a| d * cut_sides[a] * count / nodes[a]).sum();
    let eliminate = |unknowns: f64| unknowns * (unknowns / 2.0 + border);
    if nodes[axis] <= 3.0 {
        return eliminate(d * count);
    }
    let (mut half, mut sides) = (nodes.to_vec(), cut_sides.to_vec());
    (half[axis], sides[axis]) = ((nodes[axis] - 1.0) / 2.0, 1.0 + cut_sides[axis] / 2.0);
    eliminate(d * count / nodes[axis]) + 2.0 * factor_entries(&half, &sides, d)
}

/// The assembled matrix, its working copies, and its factor. A row of P2 is about twice as long as one of P1.
fn cholesky_bytes(nodes: &[f64], degree: f64) -> f64 {
    let d = nodes.len() as f64;
    let row = degree * d * (2f64.powf(d + 1.0) - 1.0);
    64.0 * row * d * nodes.iter().product::<f64>() + 12.0 * factor_entries(nodes, &vec![0.0; nodes.len()], d)
}

impl Solver {
    /// Roughly the most bytes that a solve on this mesh holds at once.
    pub fn memory_estimate(&self, model: &Model, size: MeshSize) -> Result<f64, ModelError> {
        let (d, backend, size) = (model.dim(), self.backend_for(model)?, size.fitted_to(model));
        let (discretization, degree) = (&self.discretization, self.discretization.degree() as f64);
        let nodes_of = |cells: &[f64]| cells.iter().map(|n| degree * n + 1.0).collect::<Vec<f64>>();
        let (mut bytes, mut stack) = (0.0, vec![0.0f64; d]);
        for layer in 0..model.layers().len() {
            let cells = discretization.cells(model, size, layer, discretization.scale(layer));
            if let Some(scale) = discretization.contact_scale {
                bytes += POINT_BYTES
                    * nodes_of(&discretization.cells(model, size, layer, scale))[..d - 1].iter().product::<f64>();
            }
            let nodes = nodes_of(&cells);
            let dofs = d as f64 * nodes.iter().product::<f64>();
            bytes += LOOP_BYTES * dofs + POINT_BYTES * nodes[..d - 1].iter().product::<f64>();
            bytes += match backend {
                Backend::Direct => cholesky_bytes(&nodes, degree),
                Backend::Multigrid => {
                    let lengths: Vec<f64> = model.layer_bounds(layer).iter().map(|[from, to]| to - from).collect();
                    let odd = cells.iter().any(|n| n % 2.0 != 0.0);
                    CYCLE_BYTES[usize::from(odd)] * dofs
                        + cholesky_bytes(&nodes_of(&coarsest_cells(&lengths, &cells)), 1.0)
                }
            };
            (0..d).for_each(|a| stack[a] = if a + 1 == d { stack[a] + nodes[a] } else { stack[a].max(nodes[a]) });
        }
        if backend == Backend::Direct && model.layers().len() > 1 {
            bytes += 1.5 * cholesky_bytes(&stack, degree);
        }
        // Layer decomposition has two solvers for each layer.
        Ok(if self.method == Method::Mixed { bytes } else { 1.6 * bytes })
    }
}
