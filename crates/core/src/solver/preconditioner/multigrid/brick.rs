//! The matrix of a cell on a coarse level.
//!
//! P1 cells lock: a mode that bends a layer, or keeps its volume, gets too much energy, in proportion to h². A coarse
//! level of such cells would correct those modes far too little. So it takes only the finest level's share of that
//! excess, and for the rest a brick that does not lock (Wilson and others, Incompatible displacement models, 1973).

use crate::discrete::{Elasticity, cell_stiffness};
use crate::linalg::V3;
use crate::mesh::Grid;
use nalgebra::DMatrix;

/// Numbered like [`cell_stiffness`], which it is on the `finest` grid itself.
pub(super) fn cell_on(grid: &Grid, finest: &Grid, elasticity: &Elasticity) -> DMatrix<f64> {
    let in_plan = (0..grid.dim() - 1).map(|axis| finest.spacing(axis) / grid.spacing(axis));
    let share = in_plan.fold(0.0, f64::max).powi(2);
    let linear = cell_stiffness(grid, elasticity);
    match (share < 1.0).then(|| brick(grid, elasticity)).flatten() {
        Some(brick) => linear * share + brick * (1.0 - share),
        None => linear,
    }
}

/// A multilinear cell with a mode 1 − ξ² along each axis, which is eliminated.
fn brick(grid: &Grid, elasticity: &Elasticity) -> Option<DMatrix<f64>> {
    let d = grid.dim();
    let corners = 1 << d;
    let sign = |corner: usize, axis: usize| if corner >> axis & 1 == 1 { 1.0 } else { -1.0 };
    let weight = (0..d).map(|axis| grid.spacing(axis) / 2.0).product::<f64>();
    let mut matrix = DMatrix::zeros(d * (corners + d), d * (corners + d));
    // A Gauss point lies towards each corner.
    for point in 0..corners {
        let xi = |axis: usize| sign(point, axis) / 3f64.sqrt();
        let slope = |shape: usize, axis: usize| match shape.checked_sub(corners) {
            Some(own) => -2.0 * xi(axis) * f64::from(own == axis),
            None => {
                (0..d).map(|a| if a == axis { sign(shape, a) } else { 1.0 + sign(shape, a) * xi(a) } / 2.0).product()
            }
        };
        let gradient = |dof: usize| {
            let gradient = V3::from_fn(|a, _| if a < d { slope(dof / d, a) * 2.0 / grid.spacing(a) } else { 0.0 });
            V3::ith(dof % d, 1.0) * gradient.transpose()
        };
        let gradients: Vec<_> = (0..matrix.nrows()).map(gradient).collect();
        let stresses: Vec<_> = gradients.iter().map(|gradient| elasticity.stress(gradient) * weight).collect();
        matrix += DMatrix::from_fn(gradients.len(), gradients.len(), |i, j| gradients[i].dot(&stresses[j]));
    }
    let n = d * corners;
    let across = matrix.view_range(n.., ..n).into_owned();
    let followed = matrix.view_range(n.., n..).into_owned().cholesky()?.solve(&across);
    Some(matrix.view_range(..n, ..n) - across.tr_mul(&followed))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Kinematics, Material};
    use nalgebra::DVector;

    #[test]
    fn a_long_brick_bends_like_a_beam() {
        let (young, length, height) = (7.0, 5.0, 0.2);
        let elasticity = Elasticity::new(&Material::isotropic(young, 0.3).unwrap(), Kinematics::PlaneStress);
        let matrix = brick(&Grid::uniform(&[[0.0, length], [0.0, height]], &[1, 1]), &elasticity).unwrap();
        // u = x y about the centre is a curvature of 1.
        let u = DVector::from_vec(vec![1.0, 0.0, -1.0, 0.0, -1.0, 0.0, 1.0, 0.0]) * (length * height / 4.0);
        assert!((u.dot(&(matrix * &u)) / (young * height.powi(3) / 12.0 * length) - 1.0).abs() < 1e-9);
    }
}
