//! The load vector, L(v) = ∫ f₀·v + ∫ f₁·v. Patches are clipped against each element, so constants are exact.

use super::{Body, Space};
use crate::element::{points_in_disc, quadrature};
use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::{Cell, Grid, Simplex};
use crate::model::{Load, Region};

/// Degrees of quadrature spent on a density that is not constant.
const FUNCTION_DEGREE: usize = 4;

pub(crate) fn add_traction(body: &Body, facets: &[Cell], load: &Load, f: &mut [f64]) -> Result<(), ModelError> {
    add(&body.space, facets.iter().map(|facet| (facet.clone(), body.normal_for(load, facet))), load, f)
}

pub(crate) fn add_body_force(space: &Space, load: &Load, f: &mut [f64]) -> Result<(), ModelError> {
    match space.linear_grid() {
        Some(grid) if load.is_constant() && load.region == Region::EVERYWHERE => {
            add_uniform(space, grid, &load.on(&V3::zeros(), &V3::zeros()), f);
            Ok(())
        }
        _ => add(space, (0..space.mesh.cell_count()).map(|e| (space.mesh.cell(e), V3::zeros())), load, f),
    }
}

/// Each cell comes with its outward normal.
fn add(space: &Space, cells: impl Iterator<Item = (Cell, V3)>, load: &Load, f: &mut [f64]) -> Result<(), ModelError> {
    for (cell, normal) in cells {
        let forces = forces_on(space, &space.mesh.simplex(&cell), load, &normal, space.degree);
        if forces.is_empty() {
            continue;
        }
        let element = space.element_on(&cell);
        for (x, force) in forces {
            if !force.iter().all(|value| value.is_finite()) {
                let message = format!("it is not finite at {:?}; correct the formula", &x.as_slice()[..space.dim]);
                return Err(ModelError::new("", message));
            }
            for (&node, (n, _)) in element.nodes.iter().zip(element.basis(&x)) {
                space.add(f, node, &(force * n));
            }
        }
    }
    Ok(())
}

/// Points of a simplex, each with a force, that do the same work as `load` on polynomials of `degree`.
pub(crate) fn forces_on(space: &Space, simplex: &Simplex, load: &Load, normal: &V3, degree: usize) -> Vec<(V3, V3)> {
    let degree = space.weighted_degree(degree + if load.is_constant() { 0 } else { FUNCTION_DEGREE });
    let force = |(x, weight): (V3, f64)| (x, load.on(&x, normal) * (weight * space.weight(&x)));
    points_within(simplex, &load.region, degree).into_iter().map(force).collect()
}

/// Quadrature points on the part of `simplex` inside `region`.
fn points_within(simplex: &Simplex, region: &Region, degree: usize) -> Vec<(V3, f64)> {
    let ranges = match *region {
        Region::Patch(ranges) => ranges,
        Region::Disc { centre, radius } => return points_in_disc(simplex, centre, radius, degree),
    };
    let mut pieces = vec![simplex.clone()];
    for (axis, range) in ranges.iter().enumerate() {
        for (limit, sign) in range.iter().flat_map(|&[from, to]| [(from, 1.0), (to, -1.0)]) {
            pieces = pieces.iter().flat_map(|piece| piece.where_positive(&|x| sign * (x[axis] - limit), 0.0)).collect();
        }
    }
    pieces.iter().flat_map(|piece| quadrature(piece, degree)).collect()
}

/// A constant force on a P1 grid. Of a cell's d! simplices, m!(d−m)! touch a corner that is high on m axes.
fn add_uniform(space: &Space, grid: &Grid, density: &V3, f: &mut [f64]) {
    let d = grid.dim();
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let shares: Vec<f64> = (0..=d).map(|m| factorial(m) * factorial(d - m) / factorial(d + 1)).collect();
    for node in 0..grid.vertex_count() {
        // by_count[m] sums the volumes of the cells in which this node is high on m axes.
        let mut by_count = [1.0, 0.0, 0.0, 0.0];
        for (planes, i) in grid.axes.iter().zip(grid.index(node)) {
            let before = planes[i] - planes[i.saturating_sub(1)];
            let after = planes[(i + 1).min(planes.len() - 1)] - planes[i];
            by_count =
                std::array::from_fn(|m| by_count[m] * after + if m > 0 { by_count[m - 1] * before } else { 0.0 });
        }
        space.add(f, node, &(density * shares.iter().zip(by_count).map(|(share, v)| share * v).sum::<f64>()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn brick() -> Space {
        Space::linear(Grid::uniform(&[[0.0, 3.0], [0.0, 2.0], [0.0, 1.0]], &[4, 3, 2]))
    }

    #[test]
    fn a_patch_off_the_mesh_lines_keeps_its_force_and_moment() {
        let space = brick();
        let mut f = vec![0.0; space.dof_count()];
        let load = Load::new(Region::rectangle([0.31, 1.7], [0.9, 1.03]), [0.0, 0.0, 2.0]);
        add(&space, space.mesh.grid().unwrap().side(2, 1).into_iter().map(|facet| (facet, V3::z())), &load, &mut f)
            .unwrap();
        let sum = |weight: &dyn Fn(V3) -> f64| -> f64 {
            (0..space.node_count()).map(|i| space.value(&f, i).z * weight(space.position(i))).sum()
        };
        let force = 2.0 * 1.39 * 0.13;
        assert!((sum(&|_| 1.0) - force).abs() < 1e-14);
        assert!((sum(&|x| x.x) - force * 1.005).abs() < 1e-14);
        assert!((sum(&|x| x.y) - force * 0.965).abs() < 1e-14);
    }

    #[test]
    fn the_closed_form_of_a_constant_body_force_equals_its_quadrature() {
        let space = brick();
        let (mut closed, mut summed) = (vec![0.0; space.dof_count()], vec![0.0; space.dof_count()]);
        add_body_force(&space, &Load::new(Region::EVERYWHERE, [1.0, 2.0, 3.0]), &mut closed).unwrap();
        add_body_force(&space, &Load::new(Region::strip([0.0, 3.0]), [1.0, 2.0, 3.0]), &mut summed).unwrap();
        assert!(closed.iter().zip(&summed).all(|(a, b)| *a > 0.0 && (a - b).abs() < 1e-14));
    }
}
