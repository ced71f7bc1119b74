//! The coupling matrix of one interface, (G u)_j = ∫ ψ_j (u_lower − u_upper), in each point's own frame.
//!
//! A multiplier has the components (tangent, tangent, normal), with the normal pointing up; in 2D the second is zero.
//! It is the traction on the upper layer, so K u + Gᵀλ = f and λ_N is the contact pressure.

use super::mass::{mass, multiply};
use super::surface::{areas, curved_frames, frame, require_touching};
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
    pub law: Interface,
    /// The multiplier's space. Its nodes are the contact points.
    pub space: Space,
    pub sides: [Side; 2],
    /// Each point's share of the area.
    pub areas: Vec<f64>,
    /// 1 for a component that the multiplier has, 0 for one that a support makes redundant.
    pub masks: Vec<V3>,
    /// The friction bound g at each point. Coulomb's starts infinite.
    pub bounds: Vec<f64>,
    /// For shear springs, E = M / k: their stretch under the traction λ is E λ_T.
    pub springs: Option<CsrMatrix<f64>>,
    /// Whether the traces are rich enough to determine λ.
    pub is_unique: bool,
    /// One for a flat interface, or one per point.
    frames: Vec<Matrix3<f64>>,
}

impl Coupling {
    /// The contact mesh is the top of `carrier`, or else the coarser of the two faces.
    pub fn new(
        upper: &Body,
        lower: &Body,
        carrier: Option<&Body>,
        law: &Interface,
        multiplier: Multiplier,
    ) -> Result<Self, ModelError> {
        let (host, facets, outward) = match carrier {
            None if upper.bottom.len() < lower.top.len() => (upper, &upper.bottom, -1.0),
            _ => (carrier.unwrap_or(lower), &carrier.unwrap_or(lower).top, 1.0),
        };
        let (trace, nodes) = host.space.trace(facets);
        let (degree, masked) = match multiplier {
            _ if !law.lifts_off() => (trace.degree, true),
            Multiplier::P0 => (0, false),
            other => (1, other == Multiplier::P1),
        };
        let space = Space::new(trace.mesh, degree, trace.kinematics);
        let side = |sign: f64, body: &Body, facets: &[Cell]| {
            let (trace, nodes) = body.space.trace(facets);
            require_touching(&space.mesh, &trace.mesh)?;
            let matrix = mass(&space, &trace);
            Ok(Side { sign, trace, nodes, transposed: matrix.transpose(), matrix })
        };
        let (above, below) = rayon::join(|| side(-1.0, upper, &upper.bottom), || side(1.0, lower, &lower.top));

        let (d, points) = (space.dim, 0..space.node_count());
        let frames = if host.space.mesh.grid().is_some() {
            vec![frame(&V3::ith(d - 1, 1.0), d)]
        } else {
            curved_frames(&space, &host.space.mesh, outward)
        };
        let mask = |j: usize| {
            let free = V3::from_fn(|c, _| f64::from(c < d && !(masked && host.is_supported(nodes[j], c))));
            frames[j % frames.len()].abs().tr_mul(&free).map(|share| f64::from(share > 1e-6))
        };
        let bound = |j: usize| match law {
            Interface::Tresca(bound) => {
                let (x, g) = (space.position(j), bound.at(space.position(j).into()));
                let at = |error: ModelError| {
                    ModelError::new("tresca", format!("at {:?}, {}", &x.as_slice()[..d], error.message))
                };
                Interface::check_bound("", g).map(|()| g).map_err(at)
            }
            Interface::Sliding => Ok(0.0),
            _ => Ok(f64::INFINITY),
        };
        Ok(Self {
            masks: points.clone().map(mask).collect(),
            bounds: points.map(bound).collect::<Result<_, _>>()?,
            springs: if let Interface::Spring(stiffness) = law {
                Some(mass(&space, &space) / *stiffness)
            } else {
                None
            },
            is_unique: (masked || host.space.degree == 2) && facets.len() <= upper.bottom.len().max(lower.top.len()),
            areas: areas(&space),
            sides: [above?, below?],
            law: law.clone(),
            space,
            frames,
        })
    }

    pub fn len(&self) -> usize {
        self.areas.len()
    }

    /// The columns are the directions of a point's components.
    pub fn frame(&self, point: usize) -> &Matrix3<f64> {
        self.frames.get(point).unwrap_or(&self.frames[0])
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
