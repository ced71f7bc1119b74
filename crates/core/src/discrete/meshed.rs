//! A model on one mesh: the spaces, supports and couplings of all layers.

use super::formulation::require_coercivity;
use super::pairing::{ContactFace, Pairing, Rim};
use super::{Body, ContactGeometry, Coupling, Discretization, Formulation, Meshing, Overlap, UPPER};
use crate::error::{ModelError, require};
use crate::linalg::V3;
use crate::mesh::Cell;
use crate::model::{Interface, Model};
use crate::parallel;

/// All that a solution needs to be read.
#[derive(Clone)]
pub(crate) struct MeshedModel {
    pub model: Model,
    pub discretization: Discretization,
    pub meshing: Meshing,
    pub bodies: Vec<Body>,
    /// The interfaces and the foundation, in order. Joints and slanted rollers follow them.
    pub couplings: Vec<Coupling>,
}

impl MeshedModel {
    /// Meshes the model and integrates the coupling matrices.
    pub fn new(model: &Model, discretization: &Discretization, meshing: Meshing) -> Result<Self, ModelError> {
        discretization.require_countable(model, meshing.size)?;
        let fits = meshing.layers.is_empty() || meshing.layers.len() == model.layers().len();
        require(fits, "mesh", "it belongs to another model; pass one that was made for this one")?;
        let bodies = parallel::map(0..model.layers().len(), |i| Body::new(model, discretization, &meshing, i));
        for Body { space, .. } in &bodies {
            if let Some(x) = space.smoothing.as_ref().and_then(|smoothing| smoothing.fold(&space.mesh)) {
                let message = format!(
                    "a cell at {:?} folds when it is fitted to the curved surface; mesh it finer there, or give `geometry: polygon`",
                    &x.as_slice()[..space.dim]
                );
                return Err(ModelError::new("mesh", message));
            }
        }
        Self { model: model.clone(), discretization: discretization.clone(), meshing, bodies, couplings: Vec::new() }
            .coupled()
    }

    /// Integrates the coupling matrices between its bodies.
    pub fn coupled(self) -> Result<Self, ModelError> {
        let contacts = parallel::map(self.model.contact_laws().enumerate(), |(i, law)| self.contact(i, law));
        let others = (0..self.bodies.len()).flat_map(|layer| self.constraints(layer));
        Ok(Self { couplings: contacts.into_iter().chain(others).collect::<Result<_, _>>()?, ..self })
    }

    pub fn is_adapted(&self) -> bool {
        !self.meshing.layers.is_empty()
    }

    fn contact(&self, i: usize, law: &Interface) -> Result<Coupling, ModelError> {
        let Self { model, discretization, meshing, bodies, .. } = self;
        let (lower, geometry) = (bodies.get(i + 1), ContactGeometry::of(model, i)?);
        // A contact mesh of its own is the top of one more mesh of the lower layer, one cell thick.
        let carrier = discretization.contact_scale.map(|scale| {
            let (layer, up) = ((i + 1).min(bodies.len() - 1), model.dim() - 1);
            let mut grid = discretization.grid(model, meshing.size, layer, scale);
            grid.axes[up] = grid.bounds()[up].to_vec();
            Body::from_grid(model, discretization, layer, grid)
        });
        let is_plain = !model.has_own_boundaries() && geometry.overlap == Overlap::Whole && lower.is_some();
        let rim = match (is_plain, discretization.order.family().is_rich()) {
            (true, _) => Rim::OfHost,
            (false, false) => Rim::OfBoth,
            (false, true) => Rim::Kept,
        };
        let upper = ContactFace { body: &bodies[i], facets: &bodies[i].faces.bottom };
        let pairing = Pairing {
            layer: i,
            faces: [upper].into_iter().chain(lower.map(|body| ContactFace { body, facets: &body.faces.top })).collect(),
            carrier: carrier.as_ref(),
            gap: model.gap(i),
            multiplier: (discretization.formulation == Formulation::Mixed).then_some(discretization.multiplier),
            is_infinite: model.is_infinite(),
            lift_off_limit: model.lift_off_limit(i),
            geometry,
            law,
            rim,
        };
        let overburden = model.overburden(model.layer_bounds(i)[model.dim() - 1][0]);
        let mut coupling = pairing.couple().map(|coupling| Coupling { overburden, ..coupling });
        if pairing.multiplier.is_none() {
            coupling = coupling.and_then(|nodal| pairing.pointwise(nodal, model.layers(), discretization));
        }
        let coupling = coupling.map_err(|error| error.within(&model.place_of(i)))?;
        let coercive_above = coupling.pointwise.as_ref().map_or(0.0, |own| own.coercive_above);
        discretization.gamma.map_or(Ok(()), |gamma| require_coercivity(gamma, coercive_above)).map(|()| coupling)
    }

    /// A layer's joint with the next is a bonded interface, and each slanted roller a sliding foundation of its shape.
    fn constraints(&self, layer: usize) -> Vec<Result<Coupling, ModelError>> {
        let body = &self.bodies[layer];
        let couple = |faces: Vec<ContactFace<'_>>, law: &Interface| {
            let multiplier = Some(self.discretization.multiplier);
            let (geometry, rim) =
                (ContactGeometry::WHOLE, if body.space.family.is_rich() { Rim::Kept } else { Rim::OfBoth });
            Pairing {
                layer,
                faces,
                geometry,
                carrier: None,
                law,
                gap: None,
                multiplier,
                rim,
                is_infinite: false,
                lift_off_limit: None,
            }
            .couple()
        };
        let joint = self.bodies.get(layer + 1).filter(|_| !body.faces.joined[1].is_empty()).map(|lower| {
            let upper = ContactFace { body, facets: &body.faces.joined[1] };
            couple(vec![upper, ContactFace { body: lower, facets: &lower.faces.joined[0] }], &Interface::Bonded)
        });
        let roller = |facets: &Vec<Cell>| {
            let mut coupling = couple(vec![ContactFace { body, facets }], &Interface::Sliding)?;
            coupling.masks.iter_mut().for_each(|mask| *mask = V3::z() * mask.z);
            if let Some(exact) = self.model.manufactured_from(layer) {
                let mut offsets = std::mem::take(&mut coupling.offsets);
                coupling.add_jump(UPPER, |node| -exact.at(&body.space.position(node)).0, &mut offsets);
                coupling.offsets = offsets;
            }
            Ok(coupling)
        };
        joint.into_iter().chain(body.faces.slanted.iter().map(roller)).collect()
    }

    /// The facets of a layer on which another layer or the foundation acts.
    pub fn in_contact(&self, layer: usize) -> impl Iterator<Item = &Cell> {
        let body = &self.bodies[layer];
        let top = body.faces.top.iter().filter(move |_| layer > 0);
        let bottom = body.faces.bottom.iter().filter(move |_| layer < self.model.contacts());
        top.chain(bottom).chain(body.faces.joined.iter().flatten())
    }

    /// The least and the greatest γ h / E of its contacts, and that above which the form is sure to be coercive.
    pub fn gammas(&self) -> Option<[f64; 3]> {
        let each = self.couplings.iter().filter_map(|coupling| coupling.pointwise.as_deref());
        let each = each.map(|own| [own.gammas[0], own.gammas[1], own.coercive_above]);
        each.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1]), a[2].max(b[2])])
    }

    pub fn points(&self) -> usize {
        self.couplings.iter().map(Coupling::len).sum()
    }

    pub fn dofs(&self) -> usize {
        self.bodies.iter().map(|body| body.space.dof_count()).sum()
    }

    /// The nominal mesh size H. An adapted mesh has none, and takes dofs^(−1/d).
    pub fn h(&self) -> f64 {
        if self.is_adapted() {
            (self.dofs() as f64).powf(-1.0 / self.model.dim() as f64)
        } else {
            self.meshing.size.h()
        }
    }
}
