//! Tractions, gaps and slips along an interface.

use super::Solution;
use crate::contact::{jumps, points_of};
use crate::fem::{LOWER, UPPER};
use crate::model::V3;

/// A gap or slip below this fraction of the largest displacement counts as none.
const MOTION: f64 = 1e-6;

/// What a contact point does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Closed, without slip.
    Stick,
    /// Closed and slipping.
    Slip,
    /// Lifted off. Tresca friction still acts here.
    Open,
}

/// The state at one node of the multiplier space. Vectors are along the model's axes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ContactPoint {
    /// Where it is.
    pub position: [f64; 3],
    /// Its share of the interface's area.
    pub area: f64,
    /// λ_N, positive in compression.
    pub pressure: f64,
    /// λ_T, the shear traction on the upper layer.
    pub shear: [f64; 3],
    /// The normal part of u_upper − u_lower. Non-penetration holds on average, so it can dip below zero.
    pub gap: f64,
    /// The tangential part of u_upper − u_lower.
    pub slip: [f64; 3],
    /// Judged by the averages that the contact conditions constrain.
    pub status: Status,
}

/// One interface of a solution.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct InterfaceSolution {
    /// The vertices of the contact mesh.
    pub vertices: Vec<[f64; 3]>,
    /// Its segments or triangles.
    pub facets: Vec<Vec<usize>>,
    /// One per facet if `on_facets`. Otherwise one per vertex, and then any further nodes.
    pub points: Vec<ContactPoint>,
    /// Whether the multiplier is constant on each facet.
    pub on_facets: bool,
}

impl InterfaceSolution {
    /// The share of the area that has a status.
    pub fn fraction(&self, status: Status) -> f64 {
        let area = |point: &ContactPoint| if point.status == status { point.area } else { 0.0 };
        self.points.iter().map(area).sum::<f64>() / self.points.iter().map(|point| point.area).sum::<f64>()
    }
}

impl Solution {
    /// The state along the interface under layer `i`.
    pub fn interface(&self, i: usize) -> InterfaceSolution {
        let (bodies, coupling) = (&self.problem.bodies, &self.problem.couplings[i]);
        let u = |side: usize, node: usize| bodies[i + side].space.value(&self.state.u[i + side], node);
        let moments = jumps(std::slice::from_ref(coupling), 2, u);
        let lambda = &self.state.lambda[points_of(&self.problem.couplings, i)];
        let least = MOTION * self.state.largest_displacement();
        let point = |j: usize| {
            let (x, frame, area) = (coupling.space.position(j), coupling.frame(j), coupling.areas[j]);
            let face = |side: usize| {
                let element = coupling.sides[side].trace.element_at(&x);
                let values: Vec<V3> = element.nodes.iter().map(|&n| u(side, coupling.sides[side].nodes[n])).collect();
                element.evaluate(&values, &x).0
            };
            let jump = frame.tr_mul(&(face(UPPER) - face(LOWER)));
            let tangential = |v: &V3| (frame * V3::new(v.x, v.y, 0.0)).into();
            let mean = -moments[j].component_mul(&coupling.masks[j]) / area;
            let status = match (mean.z > least, mean.xy().norm() > least) {
                (true, _) => Status::Open,
                (false, true) => Status::Slip,
                (false, false) => Status::Stick,
            };
            let (pressure, shear) = (lambda[j].z, tangential(&lambda[j]));
            ContactPoint { position: x.into(), area, pressure, shear, gap: jump.z, slip: tangential(&jump), status }
        };
        let mesh = &coupling.space.mesh;
        InterfaceSolution {
            vertices: (0..mesh.vertex_count()).map(|v| mesh.vertex(v).into()).collect(),
            facets: (0..mesh.cell_count()).map(|e| mesh.cell(e).to_vec()).collect(),
            points: (0..coupling.len()).map(point).collect(),
            on_facets: coupling.space.degree == 0,
        }
    }
}
