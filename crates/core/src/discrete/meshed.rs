//! A model on one mesh: the spaces, supports and couplings of all layers.

use super::loads::{add_body_force, add_traction};
use super::pairing::{ContactFace, Pairing, Rim};
use super::{AdaptedMesh, Body, ContactGeometry, Coupling, Discretization, MeshSize, Meshing, Overlap, UPPER};
use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::Cell;
use crate::model::{Interface, Model};
use rayon::prelude::*;

/// All that a solution needs to be read.
pub(crate) struct MeshedModel {
    pub model: Model,
    pub discretization: Discretization,
    /// Before any bisection.
    pub size: MeshSize,
    pub adapted: Option<AdaptedMesh>,
    pub bodies: Vec<Body>,
    /// The interfaces and the foundation, in order. Joints and slanted rollers follow them.
    pub couplings: Vec<Coupling>,
}

impl MeshedModel {
    /// Meshes the model and integrates the coupling matrices.
    pub fn new(model: &Model, discretization: &Discretization, size: MeshSize) -> Result<Self, ModelError> {
        Self::on(model, discretization, Meshing::Uniform(size))
    }

    pub fn on(model: &Model, discretization: &Discretization, meshing: Meshing<'_>) -> Result<Self, ModelError> {
        discretization.require_countable(model, meshing.size())?;
        let layers = (0..model.layers().len()).into_par_iter();
        Self::of_bodies(
            model,
            discretization,
            meshing,
            layers.map(|i| Body::on(model, discretization, meshing, i)).collect(),
        )
    }

    /// Integrates the coupling matrices between layers that are meshed already.
    pub fn of_bodies(
        model: &Model,
        discretization: &Discretization,
        meshing: Meshing<'_>,
        bodies: Vec<Body>,
    ) -> Result<Self, ModelError> {
        let mut meshed = Self {
            model: model.clone(),
            discretization: discretization.clone(),
            size: meshing.size(),
            adapted: meshing.adapted().cloned(),
            bodies,
            couplings: Vec::new(),
        };
        let laws: Vec<&Interface> = model.contact_laws().collect();
        let contact = |(i, law): (usize, &&Interface)| meshed.contact(i, law, ContactGeometry::of(model, i)?);
        let contacts: Vec<_> = laws.par_iter().enumerate().map(contact).collect();
        let others = (0..meshed.bodies.len()).flat_map(|layer| meshed.constraints(layer));
        meshed.couplings = contacts.into_iter().chain(others).collect::<Result<_, _>>()?;
        Ok(meshed)
    }

    fn contact(&self, i: usize, law: &Interface, geometry: ContactGeometry) -> Result<Coupling, ModelError> {
        let Self { model, discretization, size, bodies, .. } = self;
        let lower = bodies.get(i + 1);
        // A contact mesh of its own is the top of one more mesh of the lower layer, one cell thick.
        let carrier = discretization.contact_scale.map(|scale| {
            let (layer, up) = ((i + 1).min(bodies.len() - 1), model.dim() - 1);
            let mut grid = discretization.grid(model, *size, layer, scale);
            grid.axes[up] = grid.bounds()[up].to_vec();
            Body::from_grid(model, discretization, layer, grid, None)
        });
        let is_plain = !model.has_own_boundaries() && geometry.overlap == Overlap::Whole && lower.is_some();
        let rim = match (is_plain, discretization.order.element().is_affine()) {
            (true, _) => Rim::OfHost,
            (false, true) => Rim::OfBoth,
            (false, false) => Rim::Kept,
        };
        let upper = ContactFace { body: &bodies[i], facets: &bodies[i].bottom };
        let pairing = Pairing {
            layer: i,
            faces: [upper].into_iter().chain(lower.map(|body| ContactFace { body, facets: &body.top })).collect(),
            carrier: carrier.as_ref(),
            gap: model.gap(i),
            multiplier: discretization.multiplier,
            geometry,
            law,
            rim,
        };
        let coupling = pairing.couple().map_err(|error| error.within(&model.place_of(i)))?;
        Ok(Coupling { overburden: model.overburden(model.layer_bounds(i)[model.dim() - 1][0]), ..coupling })
    }

    /// A layer's joint with the next is a bonded interface, and each slanted roller a sliding foundation of its shape.
    fn constraints(&self, layer: usize) -> Vec<Result<Coupling, ModelError>> {
        let body = &self.bodies[layer];
        let couple = |faces: Vec<ContactFace<'_>>, law: &Interface| {
            let multiplier = self.discretization.multiplier;
            Pairing {
                layer,
                faces,
                geometry: ContactGeometry::WHOLE,
                carrier: None,
                law,
                gap: None,
                multiplier,
                rim: Rim::OfBoth,
            }
            .couple()
        };
        let joint = self.bodies.get(layer + 1).filter(|_| !body.joined[1].is_empty()).map(|lower| {
            let faces = vec![
                ContactFace { body, facets: &body.joined[1] },
                ContactFace { body: lower, facets: &lower.joined[0] },
            ];
            couple(faces, &Interface::Bonded)
        });
        let roller = |facets: &Vec<Cell>| {
            let mut coupling = couple(vec![ContactFace { body, facets }], &Interface::Sliding)?;
            coupling.masks.iter_mut().for_each(|mask| *mask = V3::z() * mask.z);
            if let Some(exact) = self.model.layers()[layer].exact.as_ref().filter(|_| self.model.is_manufactured()) {
                let mut offsets = std::mem::take(&mut coupling.offsets);
                coupling.add_jump(UPPER, |node| -exact.at(&body.space.position(node)).0, &mut offsets);
                coupling.offsets = offsets;
            }
            Ok(coupling)
        };
        joint.into_iter().chain(body.slanted.iter().map(roller)).collect()
    }

    /// The facets of a layer on which another layer or the foundation acts.
    pub fn in_contact(&self, layer: usize) -> impl Iterator<Item = &Cell> {
        let body = &self.bodies[layer];
        let top = body.top.iter().filter(move |_| layer > 0);
        let bottom = body.bottom.iter().filter(move |_| layer < self.model.contacts());
        top.chain(bottom).chain(body.joined.iter().flatten())
    }

    pub fn points(&self) -> usize {
        self.couplings.iter().map(Coupling::len).sum()
    }

    pub fn dofs(&self) -> usize {
        self.bodies.iter().map(|body| body.space.dof_count()).sum()
    }

    /// The nominal mesh size H. An adapted mesh has none, and takes dofs^(−1/d).
    pub fn h(&self) -> f64 {
        if self.adapted.is_some() { (self.dofs() as f64).powf(-1.0 / self.model.dim() as f64) } else { self.size.h() }
    }

    /// The load vector f of each layer, zero on its supports.
    pub fn loads(&self) -> Result<Vec<Vec<f64>>, ModelError> {
        let loads: Vec<_> = (0..self.bodies.len()).into_par_iter().map(|layer| self.load(layer)).collect();
        loads.into_iter().collect()
    }

    fn load(&self, layer: usize) -> Result<Vec<f64>, ModelError> {
        let body = &self.bodies[layer];
        let at = |place: String| move |error: ModelError| ModelError::new(place, error.message);
        let mut f = vec![0.0; body.space.dof_count()];
        for force in self.model.acting_forces(layer) {
            add_body_force(&body.space, force, &mut f).map_err(at(format!("layers.{}.body_force", layer + 1)))?;
        }
        for traction in &body.tractions {
            add_traction(body, &traction.facets, &traction.load, &mut f).map_err(at(traction.place.clone()))?;
        }
        let not_finite = |place: &str, dof: usize| {
            let x = body.space.position(body.space.node_of(dof).0);
            let near = &x.as_slice()[..body.space.dim];
            Err(ModelError::new(place, format!("a value is not finite near {near:?}; correct the formula")))
        };
        if let Some(exact) = self.model.layers()[layer].exact.as_ref().filter(|_| self.model.is_manufactured()) {
            body.add_manufactured(exact, self.in_contact(layer), &mut f);
            if let Some(dof) = f.iter().position(|f| !f.is_finite()) {
                return not_finite("exact", dof);
            }
        }
        if let Some(&(dof, _)) = body.supports.values.iter().find(|(_, value)| !value.is_finite()) {
            return not_finite(if self.model.is_meshed() { "supports" } else { "walls" }, dof);
        }
        body.supports.clear(&mut f);
        Ok(f)
    }
}
