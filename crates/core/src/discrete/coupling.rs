//! The coupling matrix of one interface, (G u)_j = ∫ ψ_j (u_lower − u_upper), in each point's own frame.
//!
//! A multiplier has the components (tangent, tangent, normal), with the normal pointing up; in 2D the second is zero.
//! It is the traction on the upper layer, so K u + Gᵀλ = f and λ_N is the contact pressure.

use super::Space;
use crate::law::{AdmissibleSet, Law, PointLaw};
use crate::linalg::{Sparse, V3};
use crate::mesh::Piece;
use crate::model::Interface;
use nalgebra::Matrix3;
use std::ops::Range;
use std::sync::Arc;

pub(crate) const UPPER: usize = 0;
pub(crate) const LOWER: usize = 1;
pub(super) const SIGNS: [f64; 2] = [-1.0, 1.0];

/// One layer's side of an interface.
#[derive(Clone)]
pub(crate) struct Side {
    /// −1 above, +1 below.
    pub sign: f64,
    /// The traces of the layer's displacements.
    pub trace: Space,
    /// The layer's number of each node of `trace`.
    pub nodes: Vec<usize>,
    /// B_ji = ∫ ψ_j φ_i.
    pub matrix: Sparse<f64>,
    pub transposed: Sparse<f64>,
}

impl Side {
    /// `integrate` gives B for a space of traces.
    pub(super) fn new(
        side: usize,
        (trace, nodes): (Space, Vec<usize>),
        integrate: impl Fn(&Space) -> Sparse<f64>,
    ) -> Self {
        let matrix = integrate(&trace);
        Self { sign: SIGNS[side], trace, nodes, transposed: matrix.transposed(), matrix }
    }

    /// Whether every node of the layer that the displacement at `x` depends on is held.
    pub fn holds_at(&self, x: &V3, is_held: impl Fn(usize) -> bool) -> bool {
        self.trace.element_at(x).weights(x).all(|(n, phi)| phi.abs() < 1e-6 || is_held(self.nodes[n]))
    }
}

/// Where interface `i` lies in the multiplier.
pub(crate) fn points_of(couplings: &[Coupling], i: usize) -> Range<usize> {
    let start = couplings[..i].iter().map(Coupling::len).sum();
    start..start + couplings[i].len()
}

/// Each contact point in turn, as the number of its coupling and its number there.
pub(crate) fn all_points(couplings: &[Coupling]) -> Vec<(usize, usize)> {
    (0..couplings.len()).flat_map(|i| (0..couplings[i].len()).map(move |j| (i, j))).collect()
}

/// What a contact has whose points are quadrature points, as in Nitsche's and the penalty method.
pub(crate) struct Pointwise {
    /// The same contact with its points at the nodes of the traces on the side `host`. Results are given there.
    pub nodal: Coupling,
    pub host: usize,
    /// For each of those nodes, the nearest quadrature point.
    pub nearest: Vec<usize>,
    pub positions: Vec<V3>,
    /// Each point's weight over its γ.
    pub compliances: Vec<f64>,
    pub stress: Option<StressTerms>,
    /// The least and the greatest γ h / E, and that above which the form is sure to be coercive.
    pub gammas: [f64; 2],
    pub coercive_above: f64,
}

/// The traction t(u) = T u + t₀ of Nitsche's method, at each point and in its frame.
pub(crate) struct StressTerms {
    /// The side whose stress it is.
    pub side: usize,
    pub theta: f64,
    /// T, with a column for each node of that layer.
    pub matrix: Sparse<Matrix3<f64>>,
    /// t₀, which a free strain causes.
    pub at_rest: Vec<V3>,
    /// A bound on ∫ |T v|² / γ over a(v, v).
    pub strength: f64,
}

impl StressTerms {
    /// (T u)_j, given the displacement of each of the layer's nodes.
    pub fn times(&self, j: usize, u: impl Fn(usize) -> V3) -> V3 {
        self.matrix.row(j).map(|(node, block)| block * u(node)).sum()
    }
}

/// An interface, or the foundation, or a constraint that is imposed in the same way: a joint or a slanted roller.
#[derive(Clone)]
pub(crate) struct Coupling {
    /// The upper layer's number.
    pub layer: usize,
    pub interface: Interface,
    /// The interface's laws, and for each point which of them holds there.
    pub(super) laws: Vec<Law>,
    pub(super) parts: Vec<usize>,
    /// The pressure of the weight above, where the solve leaves that out. λ is then what the loads add to it.
    pub overburden: f64,
    /// The space of the traction. Its nodes are the contact points, unless those are `pointwise`.
    pub space: Space,
    pub pointwise: Option<Arc<Pointwise>>,
    /// Whether its basis ψ is dual to that of the space. Each λ_j is then a mean of the traction.
    pub is_dual: bool,
    /// The points on the rim whose functions ψ were added to another's, each with that other point.
    pub heirs: Vec<[usize; 2]>,
    /// The upper side, and the lower unless that is rigid.
    pub sides: Vec<Side>,
    /// The side on whose traces the traction is measured.
    pub face: usize,
    /// The part of G u that is there at rest. A gap g₀ gives −∫ ψ_j g₀ along the normal, and within a history the slip so
    /// far is taken off along the tangents.
    pub offsets: Vec<V3>,
    /// g₀ at each point.
    pub gaps: Vec<f64>,
    /// For each facet, the area in which it faces the other side, over its own.
    pub coverage: Vec<f64>,
    /// Where the faces are not one surface, the parts of the side `face` that lie over the other. Otherwise none.
    pub pieces: Vec<Piece>,
    /// Whether the distance across those pieces is a gap.
    pub has_gap: bool,
    /// Each point's share of the area.
    pub areas: Vec<f64>,
    /// 1 for a component that the multiplier has, 0 for one that a support makes redundant.
    pub masks: Vec<V3>,
    /// The friction bound g at each point. One that follows the pressure starts infinite.
    pub(super) bounds: Vec<f64>,
    /// The multiplier's mass matrix, if any law has springs.
    pub(super) spring_mass: Option<Sparse<f64>>,
    /// Whether the traces are rich enough to determine λ.
    pub is_unique: bool,
    /// Whether some constraints may follow from others, or nearly so. They do if λ is not unique, and also where a roller meets a curved face
    /// at a slant, since λ keeps more components there than the displacement has.
    pub is_redundant: bool,
    /// One for a flat interface, or one per point.
    pub(super) frames: Vec<Matrix3<f64>>,
}

impl Coupling {
    pub fn len(&self) -> usize {
        self.areas.len()
    }

    /// The contact whose points are the nodes of its space.
    pub fn nodal(&self) -> &Self {
        self.pointwise.as_ref().map_or(self, |own| &own.nodal)
    }

    /// The contact point at a node of its space, or the nearest.
    pub fn point_near(&self, node: usize) -> usize {
        self.pointwise.as_ref().map_or(node, |own| own.nearest[node])
    }

    pub fn position(&self, j: usize) -> V3 {
        self.pointwise.as_ref().map_or_else(|| self.space.position(j), |own| own.positions[j])
    }

    /// The part of E_jj that comes from γ.
    pub fn penalty(&self, j: usize) -> f64 {
        self.pointwise.as_ref().map_or(0.0, |own| own.compliances[j])
    }

    pub fn stress_terms(&self) -> Option<&StressTerms> {
        self.pointwise.as_ref()?.stress.as_ref()
    }

    pub fn law_at(&self, j: usize) -> &Law {
        &self.laws[self.parts[j]]
    }

    /// The law at any place on the interface.
    pub fn law_near(&self, x: &V3) -> &Law {
        &self.laws[self.interface.part_at(x)]
    }

    pub fn point_law(&self, j: usize) -> PointLaw<'_> {
        let (law, overburden) = (self.law_at(j), self.overburden);
        let least_pressure = law.normal.least_pressure() - overburden;
        let set = AdmissibleSet { mask: self.masks[j], bound: self.bounds[j], least_pressure };
        let (position, frame) = (self.position(j).into(), (*self.frame(j)).into());
        let (area, follows_pressure) = (self.areas[j], law.follows_pressure());
        PointLaw { law, position, frame, area, overburden, set, follows_pressure }
    }

    /// The traction nearest to `traction` that the law allows at a point, whatever supports hold there.
    pub fn admissible(&self, j: usize, traction: &V3) -> V3 {
        let mut law = self.point_law(j);
        law.set.mask = V3::repeat(1.0);
        law.set.bound = law.law.tangential.bound(law.position, 0.0);
        law.project((*traction).into()).into()
    }

    /// The part of a point's offset that has to be undone even without a load.
    pub fn misfit(&self, j: usize) -> f64 {
        let offset = self.offsets[j].z * self.masks[j].z;
        if self.law_at(j).normal.least_pressure() == 0.0 { offset.max(0.0) } else { offset }
    }

    /// The columns are the directions of a point's components.
    pub fn frame(&self, point: usize) -> &Matrix3<f64> {
        self.frames.get(point).unwrap_or(&self.frames[0])
    }

    /// Adds one side's part of G u to `out`, given the displacement of each of the layer's nodes.
    pub fn add_jump(&self, side: usize, u: impl Fn(usize) -> V3, out: &mut [V3]) {
        if let Some(terms) = self.stress_terms().filter(|terms| terms.side == side) {
            out.iter_mut()
                .take(self.len())
                .enumerate()
                .for_each(|(j, out)| *out += terms.times(j, &u) * self.penalty(j));
        }
        let side = &self.sides[side];
        let trace: Vec<V3> = side.nodes.iter().map(|&node| u(node)).collect();
        for (j, (out, moment)) in out.iter_mut().zip(side.matrix.apply(&trace)).enumerate() {
            *out += self.frame(j).tr_mul(&moment) * side.sign;
        }
    }

    /// u_upper − u_lower at a point, in its frame and with the initial gap, given the displacement `u(side, node)`.
    pub fn opening(&self, j: usize, u: impl Fn(usize, usize) -> V3) -> V3 {
        let x = self.space.position(j);
        let of_side = |(n, side): (usize, &Side)| match j < side.nodes.len() && side.trace.position(j) == x {
            true => u(n, side.nodes[j]) * -side.sign,
            false => side.trace.element_at(&x).interpolate(&x, |node| u(n, side.nodes[node])) * -side.sign,
        };
        self.frame(j).tr_mul(&self.sides.iter().enumerate().map(of_side).sum::<V3>()) + V3::z() * self.gaps[j]
    }

    /// The contact forces −Gᵀλ at the nodes of one side.
    pub fn forces(&self, side: usize, lambda: &[V3]) -> Vec<V3> {
        let side = &self.sides[side];
        let tractions: Vec<V3> = lambda.iter().enumerate().map(|(j, l)| self.frame(j) * l * -side.sign).collect();
        side.transposed.apply(&tractions)
    }

    /// Adds them to that layer's load vector.
    pub fn add_forces(&self, side: usize, lambda: &[V3], space: &Space, f: &mut [f64]) {
        for (&node, force) in self.sides[side].nodes.iter().zip(self.forces(side, lambda)) {
            space.add(f, node, &force);
        }
    }

    /// Adds the forces −θ Tᵀ E (λ − t(u)) of Nitsche's method to the same.
    pub fn add_stress_forces(&self, side: usize, lambda: &[V3], (space, u): (&Space, &[f64]), f: &mut [f64]) {
        let Some(terms) = self.stress_terms().filter(|terms| terms.side == side) else { return };
        for (j, lambda) in lambda.iter().enumerate() {
            let excess = lambda - terms.times(j, |node| space.value(u, node)) - terms.at_rest[j];
            let moment = excess * (-terms.theta * self.penalty(j));
            terms.matrix.row(j).for_each(|(node, block)| space.add(f, node, &block.tr_mul(&moment)));
        }
    }

    /// The traction of the multiplier `lambda` at any point of the interface, along the model's axes.
    pub fn traction_at(&self, lambda: &[V3], x: &V3) -> V3 {
        self.space.element_at(x).interpolate(x, |j| self.frame(j) * lambda[j])
    }
}
