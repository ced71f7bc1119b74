//! The force of each support, and its balance with the loads.
//!
//! A support exerts K u + Gᵀλ − f on the dofs that it holds. That is as accurate as the energy, and far more so than the
//! stress at the support. The stress only decides how two supports share a node.

use super::fields::cached;
use super::{Balance, Solution};
use crate::discrete::{Body, Element, Sampler, Stack, UPPER, points_of};
use crate::element::PerNode;
use crate::linalg::{V3, distinct, in_order};
use crate::mesh::{Cell, Mesh, ascending, extent};
use crate::model::Face;
use foldhash::HashMap;
use nalgebra::Matrix3;

/// The forces so far, and the sum of their lengths.
#[derive(Default)]
struct Sums {
    reactions: Vec<(Option<Face>, V3)>,
    size: f64,
}

impl Sums {
    fn add(&mut self, face: Option<Face>, force: V3) {
        self.size += force.norm();
        match self.reactions.iter_mut().find(|own| own.0 == face) {
            Some(own) => own.1 += force,
            None => self.reactions.push((face, force)),
        }
    }
}

/// Some facets of one face, with 1 for each axis along which it holds them.
type Holder<'a> = (Option<Face>, V3, &'a Cell);

impl Solution {
    /// `None` for infinite layers, whose far walls are no part of the model.
    pub fn balance(&self) -> Option<&Balance> {
        cached(&self.balance, || self.balanced()).as_ref()
    }

    fn balanced(&self) -> Option<Balance> {
        let (meshed, model) = (&*self.meshed, Some(self.model()).filter(|model| !model.is_infinite())?);
        let (mut sums, mut loads, mut foundation) = (Sums::default(), V3::zeros(), V3::zeros());
        for (layer, body @ Body { space, .. }) in meshed.bodies.iter().enumerate() {
            let mut unbalanced = meshed.load(layer).ok()?;
            for (dof, &force) in unbalanced.iter().enumerate().filter(|(_, force)| **force != 0.0) {
                loads[space.node_of(dof).1] += force;
                sums.size += force.abs();
            }
            let named = |(face, facets): &(Face, Vec<Cell>)| {
                facets.iter().map(|facet| (ascending(facet), *face)).collect::<Vec<_>>()
            };
            let names: HashMap<Cell, Face> = body.faces.named.iter().rev().flat_map(named).collect();
            let name = |facet: &[usize]| names.get(&ascending(facet)).copied();
            for (i, number) in Stack::of(meshed).sides_of(layer) {
                let (coupling, lambda) = (&meshed.couplings[i], &self.state.lambda[points_of(&meshed.couplings, i)]);
                coupling.add_forces(number, lambda, space, &mut unbalanced);
                coupling.add_stress_forces(number, lambda, (space, &self.state.u[layer]), &mut unbalanced);
                // One with a single side is the foundation, or a slanted roller.
                let [side] = &coupling.sides[..] else { continue };
                let mut forces: Vec<Option<V3>> = coupling.forces(UPPER, lambda).into_iter().map(Some).collect();
                for facet in side.trace.mesh.cells() {
                    let force: V3 =
                        side.trace.nodes_on(&facet).into_iter().filter_map(|node| forces[node].take()).sum();
                    match i < model.contacts() {
                        true => (foundation, sums.size) = (foundation + force, sums.size + force.norm()),
                        false => sums.add(name(&facet.iter().map(|&v| side.nodes[v]).collect::<Cell>()), force),
                    }
                }
            }
            self.subtract_inner_forces(layer, &mut unbalanced);
            let held = body.faces.held.iter().flat_map(|held| {
                held.facets
                    .iter()
                    .map(|facet| (held.face.or_else(|| name(facet)), held.free().map(|free| 1.0 - free), facet))
            });
            self.share_out(layer, &held.collect::<Vec<Holder<'_>>>(), &unbalanced, &mut sums);
        }
        let is_radial = meshed.bodies[0].space.is_radial();
        let resultant = |force: V3| if is_radial { V3::y() * force.y } else { force };
        let sum = resultant(loads + foundation + sums.reactions.iter().map(|own| own.1).sum::<V3>());
        Some(Balance {
            loads: resultant(loads).into(),
            reactions: sums.reactions.into_iter().map(|(face, force)| (face, resultant(force).into())).collect(),
            foundation: model.foundation().map(|_| resultant(foundation).into()),
            imbalance: if sum == V3::zeros() { 0.0 } else { sum.norm() / sums.size },
        })
    }

    /// Takes K u off some forces. The result is right only at the nodes that supports hold.
    fn subtract_inner_forces(&self, layer: usize, forces: &mut [f64]) {
        let (body @ Body { space, .. }, u) = (&self.meshed.bodies[layer], self.stressed(layer));
        let projection = space.projected_trace(Some(u), None);
        let acting = |gradient: Matrix3<f64>, x: &V3| {
            body.acting(-body.elasticity.stress(&body.straining(projection.as_ref(), gradient, x)), x)
        };
        if let Some(bricks) = space.bricks() {
            let (rule, field) = (bricks.lattice.rule(2 * space.degree, [None; 3]), space.by_place(bricks, u));
            let sampler = Sampler::new(&bricks.lattice, &rule);
            let plane = |k: usize| {
                sampler
                    .plane(&field, k)
                    .into_iter()
                    .zip(rule.plane(k))
                    .map(|(jet, (x, _))| acting(space.with_hoop(bricks, jet, &x).1, &x))
                    .collect()
            };
            return space.add_by_place(bricks, forces, &sampler.moments(plane));
        }
        let cells = cells_at_supports(body);
        let of_cell = |n: usize| {
            let element = space.element(cells[n]);
            let mut own: PerNode<(usize, V3)> = element.nodes.iter().map(|&node| (node, V3::zeros())).collect();
            for (x, weight) in space.quadrature(&element.simplex, 2 * space.degree - 2) {
                let (hoop, stress) = acting(space.evaluate(u, &element, &x).1, &x);
                own.iter_mut()
                    .zip(element.basis(&x))
                    .for_each(|(own, (value, slope))| own.1 += (stress * slope + hoop * value) * weight);
            }
            own
        };
        in_order(cells.len(), of_cell, |_, own| own.iter().for_each(|(node, force)| space.add(forces, *node, force)));
    }

    /// Where faces share a dof, each gets what its stress exerts there, and an equal part of the rest.
    fn share_out(&self, layer: usize, held: &[Holder<'_>], unbalanced: &[f64], sums: &mut Sums) {
        let body @ Body { space, .. } = &self.meshed.bodies[layer];
        let dofs = |&(_, axes, facet): &Holder<'_>| {
            let of_node =
                move |node: usize| (0..space.dim).filter(move |&c| axes[c] > 0.0).map(move |c| space.dof(node, c));
            space.nodes_on(facet).into_iter().flat_map(of_node)
        };
        // By the place of each supported dof in their list.
        let mut places = vec![0; space.dof_count()];
        body.supports.dofs.iter().zip(0..).for_each(|(&dof, place): (_, u32)| places[dof] = place);
        let place = |dof: usize| places[dof] as usize;
        let mut shares = vec![smallvec::SmallVec::<[(Option<Face>, f64); 1]>::new(); body.supports.dofs.len()];
        for holder in held {
            for own in dofs(holder).map(place) {
                if shares[own].iter().all(|share| share.0 != holder.0) {
                    shares[own].push((holder.0, 0.0));
                }
            }
        }
        let sharing: Vec<&Holder<'_>> =
            held.iter().filter(|holder| dofs(holder).any(|dof| shares[place(dof)].len() > 1)).collect();
        for &(face, axes, facet) in sharing {
            let (on_facet, cell, outward) =
                (space.element_on(facet), space.element(body.cell_with(facet)), body.outward(facet));
            for (x, weight) in space.quadrature(&on_facet.simplex, space.degree_on(facet.len()) + space.degree - 1) {
                let force = self.stress_in(layer, &cell, &x) * on_facet.simplex.normal_at(&x, &outward) * weight;
                for ((node, phi), c) in on_facet
                    .weights(&x)
                    .flat_map(|own| (0..space.dim).map(move |c| (own, c)))
                    .filter(|own| axes[own.1] > 0.0)
                {
                    shares[place(space.dof(node, c))]
                        .iter_mut()
                        .filter(|share| share.0 == face)
                        .for_each(|share| share.1 += force[c] * phi);
                }
            }
        }
        for (&dof, shares) in body.supports.dofs.iter().zip(shares) {
            let rest = (-unbalanced[dof] - shares.iter().map(|share| share.1).sum::<f64>()) / shares.len() as f64;
            shares.into_iter().for_each(|(face, own)| sums.add(face, V3::ith(space.node_of(dof).1, own + rest)));
        }
    }

    fn stress_in(&self, layer: usize, element: &Element, x: &V3) -> Matrix3<f64> {
        let body = &self.meshed.bodies[layer];
        body.elasticity.stress(&self.local(layer, x, body.space.reader(element, *x)).elastic)
    }
}

/// At least the cells that have a vertex on a support. A box is held on whole sides, so it needs no search.
fn cells_at_supports(body: &Body) -> Vec<usize> {
    let (mesh, held) = (&body.space.mesh, body.faces.held.iter().filter(|held| !held.facets.is_empty()));
    if let Mesh::Grid(grid) = mesh {
        let corners =
            |facets: &[Cell]| extent(facets[0].iter().chain(&facets[facets.len() - 1]).map(|&v| grid.vertex(v)));
        return distinct(
            held.map(|held| corners(&held.facets)).flat_map(|[low, high]| grid.cells_between(&low, &high)),
        );
    }
    let mut is_held = vec![false; mesh.vertex_count()];
    held.flat_map(|held| &held.facets).flatten().for_each(|&vertex| is_held[vertex] = true);
    (0..mesh.cell_count()).filter(|&e| mesh.cell(e).iter().any(|&vertex| is_held[vertex])).collect()
}
