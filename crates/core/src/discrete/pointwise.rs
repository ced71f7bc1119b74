//! Nitsche's and the penalty method as a [`Coupling`] with a contact point at each quadrature point.
//!
//! With its weight ω, such a point has (G u)_j = ω (w + t(u)/γ) and the compliance E_jj = ω/γ. The law for G u − E λ is then
//! λ = Π(t(u) + γ w). The penalty method leaves t(u) out.

use super::coupling::{Pointwise, Side, StressTerms};
use super::mass::intersections;
use super::pairing::Pairing;
use super::surface::frame;
use super::{Body, Coupling, Discretization, Element, Formulation, TensorRule};
use crate::error::ModelError;
use crate::linalg::{Sparse, V3, tabulate};
use crate::mesh::{Cell, Simplex};
use crate::model::{Interface, Layer};
use nalgebra::Matrix3;

/// The default γ is this many times the trace inequality's constant. That leaves room for a cell with several facets in
/// contact, and keeps Nitsche's terms a small correction to the matrix of the penalty method.
const MARGIN: f64 = 5.0;

/// An intersection of two facets below this share of the first is rounding.
const SLIVER: f64 = 1e-10;

struct Point {
    x: V3,
    weight: f64,
    /// Its facet on the host, and on the other side if there is one.
    facets: [usize; 2],
    /// The distance between the faces, where that is a gap.
    gap: f64,
}

/// A facet of the softer layer.
struct Facet {
    simplex: Simplex,
    /// The element that it belongs to, and the normal that points out of that.
    element: Element,
    outward: V3,
    /// E/h.
    unit: f64,
    /// C in the trace inequality ∫ |t(v)|² ≤ C a(v, v), over the facet and its element.
    constant: f64,
}

impl Facet {
    /// The constants for polynomials are those of Warburton and Hesthaven, Comput. Methods Appl. Mech. Engrg. 192, 2003.
    fn new(body: &Body, layer: &Layer, vertices: &Cell) -> Self {
        let (space, outward) = (&body.space, body.outward(vertices));
        let (simplex, element) = (space.mesh.simplex(vertices), space.element(body.cell_with(vertices)));
        let (k, d) = (space.degree as f64, space.dim as f64);
        let of_polynomials = if space.bricks().is_some() { (k + 1.0).powi(2) } else { k * (k + d - 1.0) };
        // At the axis, a facet's mean radius is up to 3/2 of its element's.
        let height = d * element.simplex.measure() / simplex.measure() / if space.is_radial() { 1.5 } else { 1.0 };
        let modulus = body.elasticity.largest_modulus_across(&outward) / body.stiffening * layer.relaxation(0.0);
        let unit = layer.young_along(space.dim - 1) / simplex.size();
        Self { constant: modulus * of_polynomials / height, simplex, element, outward, unit }
    }

    /// Its point that lies opposite `x`.
    fn foot(&self, x: &V3) -> V3 {
        let on_chord = || self.simplex.point(&self.simplex.barycentric(&self.simplex.gradients(), x));
        self.simplex.curve.as_ref().map_or_else(on_chord, |curve| curve.foot(x, &self.outward).0)
    }

    /// σ n at `x` for each node of the element, as a matrix on that node's displacement.
    fn tractions(&self, body: &Body, x: &V3) -> impl Iterator<Item = (usize, Matrix3<f64>)> {
        let (element, mut traces) = (&self.element, body.space.dilatation.as_ref().map(|own| own.of_basis(x)));
        let outward = self.simplex.normal_at(x, &self.outward);
        element.nodes.iter().zip(element.basis(x)).map(move |(&node, (value, slope))| {
            let trace = traces.as_mut().and_then(Iterator::next);
            let column = |c: usize| {
                let along = V3::ith(c, f64::from(c < body.space.dim));
                let gradient = element.with_hoop(along * slope.transpose(), along.x * value, x);
                let gradient = trace.map_or(gradient, |trace| body.elasticity.with_trace(&gradient, trace[c]));
                body.elasticity.stress(&gradient) * outward
            };
            (node, Matrix3::from_columns(&[0, 1, 2].map(column)))
        })
    }
}

impl Pairing<'_> {
    /// The contact at its quadrature points, from the same contact with its points at the `nodal` traces of the host.
    pub fn pointwise(
        &self,
        nodal: Coupling,
        layers: &[Layer],
        choices: &Discretization,
    ) -> Result<Coupling, ModelError> {
        let (host, dim) = (self.host_side(), nodal.space.dim);
        let points = quadrature_points(&nodal, host);
        let facet_on = |side: usize, j: usize| points[j].facets[usize::from(side != host)];

        // Of two layers that are as soft, the host has the larger facets.
        let young = |side: usize| layers[self.layer + side].young_along(dim - 1);
        let softer = (0..self.faces.len()).find(|&side| young(side) < young(host)).unwrap_or(host);
        let (body, Side { trace, nodes, sign, .. }) = (self.faces[softer].body, &nodal.sides[softer]);
        let facet = |e: usize| {
            Facet::new(body, &layers[self.layer + softer], &trace.mesh.cell(e).iter().map(|&v| nodes[v]).collect())
        };
        let facets: Vec<Facet> = tabulate(trace.mesh.cell_count(), facet);
        let facet = |j: usize| &facets[facet_on(softer, j)];
        let gamma = |j: usize| choices.gamma.unwrap_or(MARGIN * facet(j).constant / facet(j).unit);
        let greatest = |of: &dyn Fn(usize) -> f64| (0..points.len()).map(of).fold(0.0, f64::max);
        let coercive_above =
            choices.formulation.share_for_coercivity() * greatest(&|j| facet(j).constant / facet(j).unit);

        let compliances: Vec<f64> = (0..points.len()).map(|j| points[j].weight / (gamma(j) * facet(j).unit)).collect();

        let frames = frames(&nodal, &points);
        let frame = |j: usize| frames.get(j).unwrap_or(&frames[0]).transpose() * -*sign;
        let stress = match choices.formulation {
            Formulation::Mixed | Formulation::Penalty => None,
            Formulation::Nitsche { theta } => Some(StressTerms {
                side: softer,
                theta: theta.into(),
                strength: greatest(&|j| facet(j).constant / (gamma(j) * facet(j).unit)),
                matrix: Sparse::from_rows(points.len(), body.space.node_count(), |j, row| {
                    let x = facet(j).foot(&points[j].x);
                    facet(j).tractions(body, &x).for_each(|(node, block)| row.add(node, frame(j) * block));
                }),
                at_rest: {
                    let projection = body.space.projected_trace(None, body.free_strain.as_deref());
                    tabulate(points.len(), |j| {
                        let x = facet(j).foot(&points[j].x);
                        let swelling = body.swelling(|field| body.space.evaluate(field, &facet(j).element, &x));
                        frame(j)
                            * body.elasticity.stress(&body.straining(projection.as_ref(), -swelling, &x))
                            * facet(j).simplex.normal_at(&x, &facet(j).outward)
                    })
                },
            }),
        };

        let positions: Vec<V3> = points.iter().map(|point| point.x).collect();
        let gaps: Vec<f64> = points.iter().map(|point| point.gap + self.given_gap(&point.x)).collect();
        positions.iter().zip(&gaps).try_for_each(|(x, &gap)| nodal.space.require_finite("gap", x, gap))?;
        let offset = |j: usize| {
            let of_free_strain = stress.as_ref().map_or(V3::zeros(), |stress| stress.at_rest[j] * compliances[j]);
            of_free_strain - V3::z() * (points[j].weight * gaps[j])
        };
        let side = |(n, side): (usize, &Side)| {
            Side::new(n, (side.trace.clone(), side.nodes.clone()), |trace| {
                Sparse::from_rows(points.len(), trace.node_count(), |j, row| {
                    let element = trace.element(facet_on(n, j));
                    element.weights(&points[j].x).for_each(|(node, phi)| row.add(node, points[j].weight * phi));
                })
            })
        };
        let (laws, parts) = self.laws_at(&positions, dim);
        for (n, law) in laws.iter().enumerate() {
            let own = positions.iter().zip(&parts).filter(|(_, part)| **part == n).map(|(x, _)| *x);
            law.validate_at(own, dim).map_err(Interface::in_part(n))?;
        }
        let bound = |(x, &part): (&V3, &usize)| match laws[part].follows_pressure() {
            true => f64::INFINITY,
            false => laws[part].tangential.bound((*x).into(), 0.0),
        };
        let weights = points.iter().enumerate().map(|(j, point)| (j, j, point.weight));
        Ok(Coupling {
            sides: nodal.sides.iter().enumerate().map(side).collect(),
            offsets: (0..points.len()).map(offset).collect(),
            areas: points.iter().map(|point| point.weight).collect(),
            masks: vec![V3::new(1.0, f64::from(dim == 3), 1.0); points.len()],
            bounds: positions.iter().zip(&parts).map(bound).collect(),
            spring_mass: Some(Sparse::from_entries(points.len(), points.len(), weights)),
            is_dual: false,
            is_unique: true,
            is_redundant: false,
            pointwise: Some(std::sync::Arc::new(Pointwise {
                nearest: nearest_points(&nodal, &points),
                gammas: [greatest(&|j| gamma(j).recip()).recip(), greatest(&gamma)],
                nodal: nodal.clone(),
                host,
                positions,
                compliances,
                stress,
                coercive_above,
            })),
            laws,
            parts,
            gaps,
            frames,
            ..nodal
        })
    }
}

/// Gauss's points on the intersections of the two faces' facets, for products of two traces.
fn quadrature_points(nodal: &Coupling, host: usize) -> Vec<Point> {
    let (space, mut points) = (&nodal.space, Vec::new());
    let (other, order) = (nodal.sides.get(1 - host).map_or(space, |side| &side.trace), 2 * space.degree);
    if let Some((own, opposite)) = space.bricks().zip(other.bricks()) {
        let along = |axis: usize| {
            let line = &own.lattice.0[axis];
            line.rule_between(&line.planes_with(&opposite.lattice.0[axis]), order)
        };
        let point = |(x, weight)| Point { x, weight, facets: [space, other].map(|own| own.mesh.locate(&x)), gap: 0.0 };
        return TensorRule([0, 1, 2].map(along)).points().map(point).collect();
    }
    for piece in &nodal.pieces {
        points.extend(space.quadrature(&piece.part, order).map(|(x, weight)| Point {
            x,
            weight: weight * piece.cosine,
            facets: [piece.facet, piece.target],
            gap: if nodal.has_gap { piece.gap(&x) } else { 0.0 },
        }));
    }
    if nodal.pieces.is_empty() {
        intersections(space, other, &mut |part, facets, _| {
            if part.measure() > SLIVER * space.mesh.simplex(&space.mesh.cell(facets[0])).measure() {
                points.extend(space.quadrature(part, order).map(|(x, weight)| Point { x, weight, facets, gap: 0.0 }));
            }
        });
    }
    points
}

/// On a curved face, the normal is linear between the vertices. Those of the facets would keep the faces from sliding.
fn frames(nodal: &Coupling, points: &[Point]) -> Vec<Matrix3<f64>> {
    let at = |point: &Point| {
        let element = nodal.space.element(point.facets[0]);
        let corners = element.nodes[..nodal.space.dim].iter().zip(element.barycentric(&point.x));
        frame(&corners.map(|(&v, b)| nodal.frame(v).column(2) * b).sum::<V3>().normalize(), nodal.space.dim)
    };
    if nodal.frames.len() == 1 { nodal.frames.clone() } else { points.iter().map(at).collect() }
}

/// For each node, the nearest point on the facets around it.
fn nearest_points(nodal: &Coupling, points: &[Point]) -> Vec<usize> {
    let (space, mut nearest) = (&nodal.space, vec![(f64::INFINITY, 0); nodal.len()]);
    for (j, point) in points.iter().enumerate() {
        for node in space.nodes_on(&space.mesh.cell(point.facets[0])) {
            let distance = (space.position(node) - point.x).norm();
            nearest[node] = if distance < nearest[node].0 { (distance, j) } else { nearest[node] };
        }
    }
    nearest.into_iter().map(|(_, j)| j).collect()
}
