//! Whether a stated exact solution meets the conditions on the model's boundaries. They are tested at sample points.

use super::remark::{Remark, near, short};
use crate::discrete::{Body, ContactGeometry, Discretization, MeshSize, MeshedModel, Order, Overlap, Traction};
use crate::element::quadrature;
use crate::linalg::V3;
use crate::mesh::{Cell, ascending};
use crate::model::{Exact, Model};
use std::collections::{HashMap, HashSet};

/// A violation of less than this share of the largest displacement or stress may come from rounded constants.
const ALLOWED: f64 = 1e-4;
/// Boxes are sampled on this many cells along their longest side.
const CELLS: f64 = 6.0;

/// By how much a condition is missed at some points.
type Violations = Vec<(f64, V3)>;

struct Sampler<'a> {
    meshed: &'a MeshedModel,
    exact: Vec<&'a Exact>,
}

pub(super) fn faults(model: &Model) -> Vec<Remark> {
    let Some(exact) = model.layers().iter().map(|layer| layer.exact.as_ref()).collect() else { return Vec::new() };
    // The stress of `exact` is known only in elastic layers without a temperature, and friction's state only without a history.
    let has_stress = !model.is_viscoelastic() && model.layers().iter().all(|layer| layer.thermal.is_none());
    let has_law = has_stress && !(model.end().is_some() && model.has_friction());
    // The nodes of P2 tell which facets are held.
    let discretization = Discretization { order: Order::Quadratic, ..Discretization::default() };

    let size = MeshSize::new(model.extent() / CELLS).unwrap_or(MeshSize::COARSEST);
    let Ok(meshed) = MeshedModel::new(model, &discretization, size.into()) else { return Vec::new() };
    let sampler = Sampler { meshed: &meshed, exact };
    let [displacement, stress] = sampler.scales();
    let mut remarks = Vec::new();
    let mut judge = |violations: Violations, scale: f64, what: String| {
        let beyond = violations.into_iter().filter(|&(size, _)| size > ALLOWED * scale);
        if let Some((size, at)) = beyond.min_by(|a, b| b.0.total_cmp(&a.0)) {
            remarks.push(Remark::warning(format!(
                "`exact` {what} by {} at {}, so it is not this model's solution and the errors will not go to zero; \
                 correct one of them{}",
                short(size),
                near(&at, model.dim()),
                if model.is_manufactured() { "" } else { ", or set `manufactured: true`" }
            )));
        }
    };
    for layer in 0..meshed.bodies.len() {
        let missed = |what: &str| format!("misses the {what} of layer {}", layer + 1);
        judge(sampler.on_supports(layer), displacement, missed("displacement of a wall"));
        if has_stress && !model.is_manufactured() {
            judge(sampler.on_free_faces(layer), stress, missed("traction on a face"));
        }
    }
    for contact in (0..model.contacts()).filter(|_| has_law) {
        let is_flush =
            |geometry: ContactGeometry| !geometry.has_gap && !matches!(geometry.overlap, Overlap::Projected { .. });
        if ContactGeometry::of(model, contact).is_ok_and(is_flush) {
            let violations = sampler.on_contact(contact, stress / displacement);
            judge(violations, stress, format!("breaks the law of {}, as a traction,", model.name_of(contact)));
        }
    }
    remarks
}

/// Some points of the surface over a facet, each with the outward normal.
fn points(body: &Body, facet: &[usize]) -> Vec<(V3, V3)> {
    let (simplex, chart) = (body.space.mesh.simplex(facet), body.chart(facet));
    let normal = body.outward(facet);
    quadrature(&simplex, 3).map(|(x, _)| chart.map_or((x, normal), |chart| chart.foot(&x))).collect()
}

impl Sampler<'_> {
    /// The largest displacement and the largest stress, at the centres of the cells.
    fn scales(&self) -> [f64; 2] {
        let mut scales = [0.0f64; 2];
        for (body, exact) in self.meshed.bodies.iter().zip(&self.exact) {
            for x in body.space.mesh.simplices().map(|cell| cell.centroid()) {
                scales = [scales[0].max(exact.at(&x).0.norm()), scales[1].max(body.stress_of(exact, &x).amax())];
            }
        }
        scales
    }

    fn on_supports(&self, layer: usize) -> Violations {
        let (body, exact) = (&self.meshed.bodies[layer], self.exact[layer]);
        let prescribed = body.at_rest();
        let mut violations = Vec::new();
        for &dof in &body.supports.dofs {
            let (node, c) = body.space.node_of(dof);
            let x = body.space.position(node);
            violations.push(((exact.at(&x).0[c] - prescribed[dof]).abs(), x));
        }
        for facet in body.faces.slanted.iter().flatten().filter(|_| !self.meshed.model.is_manufactured()) {
            points(body, facet)
                .into_iter()
                .for_each(|(x, normal)| violations.push((exact.at(&x).0.dot(&normal).abs(), x)));
        }
        violations
    }

    /// σ(u) n against the loads, along every direction that is not held.
    fn on_free_faces(&self, layer: usize) -> Violations {
        let (model, body) = (&self.meshed.model, &self.meshed.bodies[layer]);
        let outside: Vec<Cell> = match (model.layers()[layer].mesh(), body.space.mesh.grid()) {
            (_, Some(grid)) => (0..2 * grid.dim()).flat_map(|side| grid.side(side / 2, side % 2)).collect(),
            (mesh, None) => mesh.iter().flat_map(|mesh| mesh.boundary()).map(|facet| ascending(facet)).collect(),
        };
        let in_contact: HashSet<Cell> = self.meshed.in_contact(layer).map(|facet| ascending(facet)).collect();
        let slanted: HashSet<Cell> = body.faces.slanted.iter().flatten().map(|facet| ascending(facet)).collect();
        let mut loads: HashMap<Cell, Vec<&Traction>> = HashMap::new();
        for traction in &body.faces.tractions {
            traction.facets.iter().for_each(|facet| loads.entry(ascending(facet)).or_default().push(traction));
        }
        let mut violations = Vec::new();
        for facet in outside.iter().map(|facet| ascending(facet)).filter(|facet| !in_contact.contains(facet)) {
            let is_free =
                |c: usize| c < model.dim() && !body.space.nodes_on(&facet).iter().all(|&n| body.is_supported(n, c));
            let free = V3::from_fn(|c, _| f64::from(is_free(c)));
            for (x, normal) in points(body, &facet).into_iter().filter(|(x, _)| body.space.weight(x) > 0.0) {
                let acting = loads.get(&facet).into_iter().flatten().filter(|traction| traction.load.region.holds(&x));
                let applied: V3 = acting.map(|traction| traction.load.on(&x, &normal)).sum();
                let left = (body.stress_of(self.exact[layer], &x) * normal - applied).component_mul(&free);
                violations.push((if slanted.contains(&facet) { left.cross(&normal).norm() } else { left.norm() }, x));
            }
        }
        violations
    }

    /// λ − Π(λ + ρ w), and the imbalance of the two layers' tractions. `rho` is a traction per displacement.
    fn on_contact(&self, i: usize, rho: f64) -> Violations {
        let (model, bodies) = (&self.meshed.model, &self.meshed.bodies);
        let coupling = &self.meshed.couplings[i];
        let mut violations = Vec::new();
        for facet in &bodies[i].faces.bottom {
            for (x, up) in points(&bodies[i], facet).into_iter().map(|(x, outward)| (x, -outward)) {
                let traction = |layer: usize| {
                    let mut traction = bodies[layer].stress_of(self.exact[layer], &x) * -up;
                    traction.z *= f64::from(model.dim() == 3);
                    traction
                };
                let lambda = traction(i);
                let mut w = -self.exact[i].at(&x).0 - up * model.gap(i).map_or(0.0, |gap| gap.at(x.into()));
                if i + 1 < bodies.len() {
                    w += self.exact[i + 1].at(&x).0;
                    violations.push(((traction(i + 1) - lambda).norm(), x));
                }
                violations.push(((lambda - coupling.law_near(&x).alart_curnier(&lambda, &w, &up, rho, &x)).norm(), x));
            }
        }
        violations
    }
}
