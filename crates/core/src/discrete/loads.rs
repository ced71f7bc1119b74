//! The load vector, L(v) = ∫ f₀·v + ∫ f₁·v. Patches are clipped against each element, so constants are exact.
//!
//! The paper's patches do not lie on mesh lines. Sampling them at quadrature points would move the energy norm by
//! several percent on coarse meshes.

use super::body::Traction;
use super::meshed::MeshedModel;
use super::space::Forces;
use super::{Body, Lattice, Sampler, Space};
use crate::element::{points_in_disc, quadrature};
use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::{Cell, Grid, Simplex};
use crate::model::{Load, Region};
use crate::parallel;

/// Degrees of quadrature spent on a density that is not constant.
const FUNCTION_DEGREE: usize = 4;

impl MeshedModel {
    /// The load vector f of each layer, zero on its supports.
    pub fn loads(&self) -> Result<Vec<Vec<f64>>, ModelError> {
        let on_free_dofs = |layer: usize| {
            let mut f = self.load(layer)?;
            self.bodies[layer].supports.clear(&mut f);
            Ok(f)
        };
        parallel::map(0..self.bodies.len(), on_free_dofs).into_iter().collect()
    }

    /// That of one layer, with what goes straight into its supports.
    pub fn load(&self, layer: usize) -> Result<Vec<f64>, ModelError> {
        let body @ Body { space, .. } = &self.bodies[layer];
        let mut f = vec![0.0; space.dof_count()];
        let place = format!("layers.{}.body_force", layer + 1);
        for load in self.model.acting_forces(layer) {
            match space.linear_grid().filter(|_| load.is_uniform()) {
                _ if let Some(bricks) = space.bricks() => {
                    let moments = force_moments(&bricks.lattice, load);
                    let mut nodes = moments.iter().enumerate().filter(|(_, force)| !force.sum().is_finite());
                    nodes.try_for_each(|(n, force)| {
                        space.require_finite(&place, &bricks.position(bricks.node(n)), force.sum())
                    })?;
                    space.add_by_place(bricks, &mut f, &moments);
                }
                Some(grid) => add_uniform(space, grid, &load.on(&V3::zeros(), &V3::zeros()), &mut f),
                None => space.mesh.cells().try_for_each(|cell| {
                    add(space, &cell, forces_on(space, &cell, load, &V3::zeros(), space.degree), &place, &mut f)
                })?,
            }
        }
        for (place, facet, forces) in self.face_forces(layer, space.degree_on(space.dim)) {
            add(space, facet, forces, place, &mut f)?;
        }
        let check = |place: &str, dof: usize, value: f64| {
            space.require_finite(place, &space.position(space.node_of(dof).0), value)
        };
        let exact = self.model.manufactured_from(layer);
        if exact.is_some() || body.free_strain.is_some() {
            body.add_prestress(exact, &mut f);
            let place = exact.map_or(format!("layers.{}.temperature", layer + 1), |_| "exact".to_owned());
            f.iter().enumerate().filter(|(_, f)| !f.is_finite()).try_for_each(|(dof, &f)| check(&place, dof, f))?;
        }
        let place = if self.model.is_meshed() { "supports" } else { "walls" };
        body.supports.values.iter().try_for_each(|&(dof, value)| check(place, dof, value))?;
        Ok(f)
    }

    /// What acts on each loaded facet of a layer, as polynomials of `degree` feel it, with its place in the model.
    pub fn face_forces(&self, layer: usize, degree: usize) -> impl Iterator<Item = (&str, &Cell, Forces)> {
        let body @ Body { space, .. } = &self.bodies[layer];
        let given = body.faces.tractions.iter().flat_map(move |Traction { load, facets, place }| {
            let normal = move |facet| if load.normal_pressure.is_some() { body.outward(facet) } else { V3::zeros() };
            facets.iter().map(move |facet| (&place[..], facet, forces_on(space, facet, load, &normal(facet), degree)))
        });
        // A manufactured load leaves the faces in contact to λ.
        let manufactured = self.model.manufactured_from(layer).into_iter().flat_map(move |exact| {
            self.in_contact(layer).map(move |facet| ("exact", facet, body.manufactured_forces(exact, facet)))
        });
        given.chain(manufactured)
    }
}

fn add(space: &Space, cell: &[usize], forces: Forces, place: &str, f: &mut [f64]) -> Result<(), ModelError> {
    let Some(element) = (!forces.is_empty()).then(|| space.element_on(cell)) else { return Ok(()) };
    for (x, force) in forces {
        space.require_finite(place, &x, force.sum())?;
        element.weights(&x).for_each(|(node, n)| space.add(f, node, &(force * n)));
    }
    Ok(())
}

/// The forces on a cell, or on a facet with this outward normal, that do the same work as `load` on polynomials of `degree`.
pub(crate) fn forces_on(space: &Space, cell: &[usize], load: &Load, normal: &V3, degree: usize) -> Forces {
    let degree = space.weighted_degree(degree + if load.is_constant() { 0 } else { FUNCTION_DEGREE });
    let simplex = space.mesh.simplex(cell);
    let force = |(x, weight): (V3, f64)| (x, load.on(&x, &simplex.normal_at(&x, normal)) * (weight * space.weight(&x)));
    points_within(&simplex, &load.region, degree).into_iter().map(force).collect()
}

/// ∫ f φ for a force per volume, and each function φ of a lattice.
pub(crate) fn force_moments(lattice: &Lattice, load: &Load) -> Vec<V3> {
    let order = lattice.0[0].stride() + if load.is_constant() { 0 } else { FUNCTION_DEGREE };
    let rule = lattice.rule(order, [0, 1, 2].map(|axis| load.region.extent(axis)));
    let acting = |k: usize| rule.plane(k).map(|(x, _)| (load.on(&x, &V3::zeros()), Default::default())).collect();
    Sampler::new(lattice, &rule).moments(acting)
}

/// Quadrature points on the part of `simplex` inside `region`.
pub(crate) fn points_within(simplex: &Simplex, region: &Region, degree: usize) -> Vec<(V3, f64)> {
    let ranges = match *region {
        Region::Patch(ranges) => ranges,
        Region::Disc { centre, radius } => return points_in_disc(simplex, centre, radius, degree),
    };
    simplex.within(&ranges).iter().flat_map(|piece| quadrature(piece, degree)).collect()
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
        for facet in space.mesh.grid().unwrap().side(2, 1) {
            add(&space, &facet, forces_on(&space, &facet, &load, &V3::z(), 1), "load", &mut f).unwrap();
        }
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
        add_uniform(&space, space.mesh.grid().unwrap(), &V3::new(1.0, 2.0, 3.0), &mut closed);
        let load = Load::new(Region::EVERYWHERE, [1.0, 2.0, 3.0]);
        for cell in (0..space.mesh.cell_count()).map(|e| space.mesh.cell(e)) {
            add(&space, &cell, forces_on(&space, &cell, &load, &V3::zeros(), 1), "load", &mut summed).unwrap();
        }
        assert!(closed.iter().zip(&summed).all(|(a, b)| *a > 0.0 && (a - b).abs() < 1e-14));
    }
}
