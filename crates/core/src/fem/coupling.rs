//! The coupling matrix of one interface, (G u)_j = ∫ ψ_j (u_lower − u_upper), in each point's own frame.
//!
//! A multiplier has the components (tangent, tangent, normal), with the normal pointing up; in 2D the second is zero.
//! It is the traction on the upper layer, so K u + Gᵀλ = f and λ_N is the contact pressure.

use super::mass::{mass, multiply};
use super::{Body, Multiplier, Space};
use crate::mesh::Cell;
use crate::model::{Interface, ModelError, V3};
use nalgebra::Matrix3;
use nalgebra_sparse::CsrMatrix;

pub(crate) const UPPER: usize = 0;
pub(crate) const LOWER: usize = 1;

/// One layer's side of an interface.
pub(crate) struct Side {
    /// −1 above, +1 below.
    pub sign: f64,
    /// The traces of the layer's displacements.
    pub trace: Space,
    /// The layer's number of each node of `trace`.
    pub nodes: Vec<usize>,
    /// B_ji = ∫ ψ_j φ_i.
    pub matrix: CsrMatrix<f64>,
    pub transposed: CsrMatrix<f64>,
}

pub(crate) struct Coupling {
    /// The multiplier's space. Its nodes are the contact points.
    pub space: Space,
    pub sides: [Side; 2],
    /// Each point's share of the area.
    pub areas: Vec<f64>,
    /// 1 for a component that the multiplier has, 0 for one that a support makes redundant.
    pub masks: Vec<V3>,
    /// The friction bound g at each point.
    pub bounds: Vec<f64>,
    frame: Matrix3<f64>,
}

impl Coupling {
    pub fn new(upper: &Body, lower: &Body, law: &Interface, multiplier: Multiplier) -> Result<Self, ModelError> {
        let dim = upper.space.dim;
        let (trace, nodes) = lower.space.trace(&lower.top);
        let space = Space::new(trace.mesh, usize::from(multiplier != Multiplier::P0), dim);
        let side = |sign: f64, body: &Body, facets: &[Cell]| {
            let (trace, nodes) = body.space.trace(facets);
            let matrix = mass(&space, &trace);
            Side { sign, trace, nodes, transposed: matrix.transpose(), matrix }
        };
        let sides = rayon::join(|| side(-1.0, upper, &upper.bottom), || side(1.0, lower, &lower.top)).into();

        let frame =
            if dim == 3 { Matrix3::identity() } else { Matrix3::from_columns(&[V3::x(), V3::zeros(), V3::y()]) };
        let mask = |j: usize| {
            let free = |c| multiplier != Multiplier::P1 || !lower.is_supported(nodes[j], c);
            frame.transpose() * V3::from_fn(|c, _| f64::from(c < dim && free(c)))
        };
        let Interface::Tresca(bound) = law;
        let bounds: Vec<f64> = (0..space.node_count()).map(|j| bound.at(space.position(j).into())).collect();
        bounds.iter().try_for_each(|&g| Interface::check_bound("tresca", g))?;
        let masks = (0..space.node_count()).map(mask).collect();
        Ok(Self { areas: areas(&space), space, sides, masks, bounds, frame })
    }

    pub fn len(&self) -> usize {
        self.areas.len()
    }

    /// The columns are the directions of a point's components.
    pub fn frame(&self, _point: usize) -> &Matrix3<f64> {
        &self.frame
    }

    /// Adds one side's part of G u to `out`, given the displacement of each of the layer's nodes.
    pub fn add_jump(&self, side: usize, u: impl Fn(usize) -> V3, out: &mut [V3]) {
        let side = &self.sides[side];
        let trace: Vec<V3> = side.nodes.iter().map(|&node| u(node)).collect();
        for (j, (out, moment)) in out.iter_mut().zip(multiply(&side.matrix, &trace)).enumerate() {
            *out += self.frame(j).tr_mul(&moment) * side.sign;
        }
    }

    /// Adds the contact forces −Gᵀλ to one layer's load vector.
    pub fn add_forces(&self, side: usize, lambda: &[V3], space: &Space, f: &mut [f64]) {
        let side = &self.sides[side];
        let tractions: Vec<V3> = lambda.iter().enumerate().map(|(j, l)| self.frame(j) * l * -side.sign).collect();
        for (&node, force) in side.nodes.iter().zip(multiply(&side.transposed, &tractions)) {
            space.add(f, node, &force);
        }
    }

    /// The traction of the multiplier `lambda` at any point of the interface, along the model's axes.
    pub fn traction_at(&self, lambda: &[V3], x: &V3) -> V3 {
        let element = self.space.element_at(x);
        element.nodes.iter().zip(element.basis(x)).map(|(&j, (psi, _))| self.frame(j) * lambda[j] * psi).sum()
    }
}

fn areas(space: &Space) -> Vec<f64> {
    let mut areas = vec![0.0; space.node_count()];
    for e in 0..space.mesh.cell_count() {
        let element = space.element(e);
        let share = element.simplex.measure() / element.nodes.len() as f64;
        element.nodes.iter().for_each(|&j| areas[j] += share);
    }
    areas
}
