//! The level that is left to Cholesky.

use super::level::Slabs;
use super::stencil::Blocks;
use crate::linalg::{Block, Cholesky, Singular, Sparse, V3, Vector};
use crate::mesh::Grid;
use nalgebra::DMatrix;

/// Takes b, and gives x = K⁻¹ b.
pub(super) type Coarsest = Box<dyn Fn(&[f32], &mut [f32]) + Send + Sync>;

/// `cell` is the stiffness matrix of one cell.
pub(super) fn coarsest<const D: usize>(grid: &Grid, cell: DMatrix<f64>, held: [bool; 2]) -> Result<Coarsest, Singular> {
    let blocks = Blocks::new(&cell);
    let slabs = Slabs::new(grid, held);
    let (count, slab) = (grid.vertex_count(), grid.slab());
    let matrix = Sparse::<Block<D>>::from_rows(count, count, |node, row| {
        let index = grid.index(node);
        for (offset, block) in &blocks.rows[slabs.kind(index[D - 1]) as usize] {
            let along = |axis: usize| {
                let place = index[axis].checked_add_signed(offset[axis]).filter(|&i| i <= grid.cells(axis))?;
                Some(place * grid.stride(axis))
            };
            if let Some(neighbour) = (0..D).map(along).sum() {
                row.add(neighbour, block.fixed_view::<D, D>(0, 0).into_owned());
            }
        }
    });
    let mut free = vec![1.0; D * count];
    free.chunks_mut(slabs.len).enumerate().for_each(|(k, slab)| slabs.clear_supports(k, slab));
    let dof = move |node: usize, c: usize| (node / slab * D + c) * slab + node % slab;
    let gather = move |field: &[f32]| -> Vec<Vector<D>> {
        (0..count).map(|node| Vector::from_fn(|c, _| field[dof(node, c)].into())).collect()
    };
    let positions: Vec<V3> = (0..count).map(|node| grid.vertex(node)).collect();
    let factor = Cholesky::<D>::new(&matrix, &positions, &gather(&free))?;
    Ok(Box::new(move |b, x| {
        let mut values = gather(b);
        factor.solve(&mut values);
        for (node, value) in values.iter().enumerate() {
            (0..D).for_each(|c| x[dof(node, c)] = value[c] as f32);
        }
    }))
}
