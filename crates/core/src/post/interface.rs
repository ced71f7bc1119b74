//! Tractions, gaps and slips along an interface.

use super::Solution;

use super::history::AT_BOUND;
use crate::discrete::{SpringCompliance, Stack};
use crate::linalg::V3;

/// A gap or slip below this fraction of the largest displacement counts as none.
const MOTION: f64 = 1e-6;
/// In one step of a history, this share of that counts already.
const STEP_SHARE: f64 = 0.01;

/// What a contact point does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Closed, without slip. Springs that have a friction bound stick until they reach it.
    Stick,
    /// Closed and slipping. Within a history, that is in the last step.
    Slip,
    /// Lifted off. Tresca friction still acts here.
    Open,
}

/// The state at one node of the multiplier space, or in Nitsche's and the penalty method at one of the traces. Vectors are along the model's axes.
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
    /// The initial gap and the normal part of u_upper − u_lower. Non-penetration holds on average, so it can dip below zero.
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
    /// The vertices of the contact mesh. With bricks, or a multiplier above degree 1, it is the mesh between the nodes.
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

/// What the contact conditions see at a point, in its own frame.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub lambda: V3,
    /// The slip and the gap beyond what springs take up, averaged with the point's basis function.
    pub mean: V3,
    pub slips: bool,
    pub status: Status,
}

impl Solution {
    pub(super) fn displacement(&self, layer: usize, node: usize) -> V3 {
        self.meshed.bodies[layer].space.value(&self.state.u[layer], node)
    }

    fn opening(&self, i: usize, j: usize) -> V3 {
        self.meshed.couplings[i].nodal().opening(j, |side, node| self.displacement(i + side, node))
    }

    /// At each node of a contact. Where its points are quadrature points, a node does what the nearest of them does.
    pub(super) fn readings(&self, i: usize) -> Vec<Reading> {
        let (coupling, at_points) = (&self.meshed.couplings[i], self.at_points(i));
        let at_node = |(node, traction): (usize, &V3)| Reading {
            lambda: traction + V3::z() * coupling.overburden,
            ..at_points[coupling.point_near(node)]
        };
        if coupling.pointwise.is_some() {
            self.nodal_tractions(i).iter().enumerate().map(at_node).collect()
        } else {
            at_points
        }
    }

    fn at_points(&self, i: usize) -> Vec<Reading> {
        let coupling = &self.meshed.couplings[i];
        let whole @ Stack { bodies, couplings, .. } = Stack::of(&self.meshed);
        let alone = Stack { bodies: &bodies[i..], couplings: &couplings[i..=i], ..whole };
        let moments = alone.jumps_of(&self.state.u[i..]);
        let springs = SpringCompliance::of(alone.couplings);
        let least = MOTION * self.largest_displacement();
        let reading = |(j, &lambda): (usize, &V3)| {
            // Springs that can yield are at rest until they do.
            let elastic = match coupling.law_at(j).is_linear() {
                true => lambda * coupling.penalty(j),
                false => springs.stretch(j, self.lambda(i)),
            };
            let mut mean =
                (elastic - moments[j] - coupling.offsets[j]).component_mul(&coupling.masks[j]) / coupling.areas[j];
            // A rim that a support holds has no multiplier, but may be open.
            if coupling.masks[j].z == 0.0 && coupling.gaps[j] != 0.0 {
                mean.z = self.opening(i, j).z;
            }
            // The slip of one short step may be no more than the solver's error, so a history asks the shear too.
            let slips = match self.past.is_some() && !coupling.law_at(j).tangential.is_linear() {
                true => {
                    mean.xy().norm() > STEP_SHARE * least
                        && lambda.xy().norm() >= (1.0 - AT_BOUND) * coupling.point_law(j).bound(lambda.z)
                }
                false => mean.xy().norm() > least,
            };
            let status = match (mean.z > least && coupling.law_at(j).lifts_off(), slips) {
                (true, _) => Status::Open,
                (false, true) => Status::Slip,
                (false, false) => Status::Stick,
            };
            Reading { lambda: lambda + V3::z() * coupling.overburden, mean, slips, status }
        };
        self.lambda(i).iter().enumerate().map(reading).collect()
    }

    /// The state along the contact under layer `i`. That under the last layer is the foundation.
    pub fn interface(&self, i: usize) -> InterfaceSolution {
        let coupling = self.meshed.couplings[..self.model().contacts()][i].nodal();
        let tractions = self.nodal_tractions(i);
        let point = |(j, Reading { status, .. }): (usize, Reading)| {
            let lambda = tractions[j] + V3::z() * coupling.overburden;
            let opening = self.opening(i, j);
            let tangential = |v: &V3| (coupling.frame(j) * V3::new(v.x, v.y, 0.0)).into();
            ContactPoint {
                position: coupling.space.position(j).into(),
                area: coupling.areas[j],
                pressure: lambda.z,
                shear: tangential(&lambda),
                gap: opening.z,
                slip: tangential(&opening),
                status,
            }
        };
        let mesh = coupling.space.shown_mesh();
        InterfaceSolution {
            vertices: (0..mesh.vertex_count()).map(|v| mesh.vertex(v).into()).collect(),
            facets: (0..mesh.cell_count()).map(|e| mesh.cell(e).to_vec()).collect(),
            points: self.readings(i).into_iter().enumerate().map(point).collect(),
            on_facets: !coupling.space.family.is_continuous(),
        }
    }
}
