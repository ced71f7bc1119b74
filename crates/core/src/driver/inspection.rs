//! What a user should know about a model before it is solved.

use super::remark::{Remark, near, short};
use super::{Solver, exact};
use crate::discrete::{
    Body, ContactGeometry, Coupling, Discretization, MeshSize, MeshedModel, Multiplier, Overlap, State, rounding,
};
use crate::error::{ModelError, require};
use crate::law::Law;
use crate::mesh::Sheet;
use crate::model::{Interface, LayerMesh, Model, Role};
use std::collections::HashSet;

/// What may vary in time is inspected at the ends of so many parts of the history. An odd number misses no usual pulse.
pub(super) const SAMPLED_PARTS: usize = 7;

impl Model {
    /// Refuses meshes whose contact faces do not lie opposite each other.
    pub fn validate_contacts(&self) -> Result<(), ModelError> {
        for contact in 0..self.contacts() {
            let ContactGeometry { overlap, has_gap, .. } = ContactGeometry::of(self, contact)?;
            let are_apart = has_gap || matches!(overlap, Overlap::Projected { .. });
            let message = format!("the faces of {} are not one surface; mesh them so", self.name_of(contact));
            require(!(self.is_manufactured() && are_apart), "manufactured", message)?;
        }
        Ok(())
    }

    /// Refuses infinite layers that the loads pull off their contact, since only their weight could hold them down.
    pub(super) fn validate_weight(&self) -> Result<(), ModelError> {
        let lets_go = |(i, law): &(usize, &Interface)| {
            self.lift_off_limit(*i).is_some() && law.laws().iter().all(|law| law.normal.least_pressure() == 0.0)
        };
        let Some((contact, _)) = self.contact_laws().enumerate().find(lets_go) else { return Ok(()) };
        let meshed = MeshedModel::new(self, &Default::default(), MeshSize::COARSEST.into())?;
        let is_held_at = |time: f64| {
            let (space, load) = (&meshed.bodies[0].space, meshed.at_time(time)?.loads()?.swap_remove(0));
            let lifts = || (0..space.node_count()).map(|node| space.value(&load, node)[self.dim() - 1]);
            Ok(lifts().sum::<f64>() <= 1e-6 * lifts().map(f64::abs).sum::<f64>())
        };
        let message = format!(
            "in sum the loads pull this layer up, and nothing holds it down on {}, so there is no solution; the layer \
             needs its weight: give it a `body_force`",
            self.name_of(contact)
        );
        self.times(SAMPLED_PARTS)
            .try_for_each(|time| require(is_held_at(time)?, format!("layers.{}", contact + 1), &message))
    }

    /// How the meshes were understood, and whatever suggests that the model is not the one that was meant.
    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks: Vec<Remark> = (0..self.contacts()).flat_map(|i| self.remarks_on_contact(i)).collect();
        let instants = || self.times(SAMPLED_PARTS).map(|time| self.at_time(time));
        for (i, layer) in self.layers().iter().enumerate() {
            if let Some(pieces) = layer.mesh().map(|mesh| mesh.pieces).filter(|&pieces| pieces > 1) {
                remarks.push(Remark::warning(format!(
                    "layer {} is in {pieces} unconnected pieces, which pass through each other; if they are one body, \
                     join them in the mesher",
                    i + 1
                )));
            }
            let conflict =
                |model: Self| Body::new(&model, &Default::default(), &MeshSize::COARSEST.into(), i).supports.conflict;
            if let Some(x) = instants().filter(Self::has_own_boundaries).find_map(conflict) {
                remarks.push(Remark::warning(format!(
                    "two supports of layer {} prescribe different displacements at {}, so the energy grows without \
                     limit as the mesh is refined; make them agree, or free one",
                    i + 1,
                    near(&x, self.dim())
                )));
            }
        }
        remarks.extend(instants().map(|model| model.forced_rims()).find(|found| !found.is_empty()).unwrap_or_default());
        remarks.extend(self.remarks_on_surfaces());
        remarks.extend(self.unnamed_touch());
        remarks.extend(exact::faults(&self.at_time(self.end().unwrap_or(0.0))));
        remarks
    }

    pub(super) fn name_of(&self, contact: usize) -> String {
        self.interfaces().get(contact).map_or("the foundation".to_owned(), |_| format!("interface {}", contact + 1))
    }

    /// Where a curved surface is less than exact.
    fn remarks_on_surfaces(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for (i, surface) in self.surfaces() {
            let estimated = surface.charts.iter().filter(|chart| chart.is_curved() && !chart.is_sure);
            remarks.extend(estimated.max_by(|a, b| a.doubt.total_cmp(&b.doubt)).map(|chart| {
                Remark::note(format!(
                    "the curved surface of layer {} is interpolated between its nodes, and may be off by {} near {}; \
                     refinement does not lessen that, and the uncertainties leave it out",
                    i + 1,
                    short(chart.doubt),
                    near(&chart.facet.centroid(), self.dim())
                ))
            }));
            remarks.extend(surface.flattened().next().map(|x| {
                Remark::warning(format!(
                    "{} edges on the curved surface of layer {}, as at {}, stay straight, since their cells would fold; mesh it \
                     finer there",
                    surface.flattened().count(),
                    i + 1,
                    near(&x, self.dim())
                ))
            }));
        }
        remarks
    }

    fn remarks_on_contact(&self, contact: usize) -> Vec<Remark> {
        let (Ok(geometry), Some(law)) = (ContactGeometry::of(self, contact), self.contact_laws().nth(contact)) else {
            return Vec::new();
        };
        let (name, [least, greatest]) = (self.name_of(contact), geometry.distances);
        let furthest = short(least.abs().max(greatest));
        let mut remarks = Vec::new();
        match geometry.overlap {
            Overlap::Projected { .. } => remarks.push(Remark::note(format!("{name} is where its two faces overlap"))),
            Overlap::Plane { origin, normal } => remarks.push(Remark::note(format!(
                "the foundation is the plane {} = {}",
                ["x", "y", "z"][normal.iamax()],
                short(origin[normal.iamax()])
            ))),
            Overlap::Whole => {}
        }
        remarks.extend(match (geometry.has_gap, law.lifts_off()) {
            (true, true) => {
                let mut ends = [least, greatest].map(short).to_vec();
                ends.dedup();
                Some(Remark::note(format!("the mesh gives {name} a gap of {}", ends.join(" to "))))
            }
            (true, false) => Some(Remark::warning(format!(
                "the faces of {name} are up to {furthest} apart, but its law cannot open, so they are tied across that \
                 gap; for contact, choose `tresca` or `coulomb`"
            ))),
            (false, _) => (geometry.distances != [0.0; 2]).then(|| {
                Remark::note(format!(
                    "the faces of {name} are up to {furthest} apart, as two meshes of one curved surface would be, and \
                     are taken to touch; a clearance that small has to be given as `gap`"
                ))
            }),
        });
        remarks.extend(geometry.touching.doubted.map(|distance| {
            let text = format!(
                "{} the faces of {name} are up to {} apart, which the meshes cannot tell from two meshes of one surface, so they \
                 are taken to touch; if that is a clearance or an interference, give it as `gap`, or mesh both faces finer",
                if geometry.has_gap { "in places" } else { "between their nodes" },
                short(distance)
            );
            if geometry.has_gap { Remark::warning(text) } else { Remark::note(text) }
        }));
        remarks.extend(self.lift_off_limit(contact).map(|limit| {
            Remark::note(format!(
                "the layers on {name} have no weight, so they may lift off it without end; it is kept closed beyond a \
                 distance of {}. For a real pavement, give a `body_force`",
                short(limit)
            ))
        }));
        if self.layers()[contact].has(Role::JoinedBelow) {
            remarks.push(Remark::note(format!("outside {name}, its layers stay joined where they share their nodes")));
        }
        remarks
    }

    /// Contacts whose normal condition the supports break where they hold both faces.
    fn forced_rims(&self) -> Vec<Remark> {
        let may_be_forced = self.irregularity().is_some() || self.is_meshed();
        let meshed = may_be_forced
            .then(|| MeshedModel::new(self, &Default::default(), MeshSize::COARSEST.into()).ok())
            .flatten();
        let Some(meshed) = meshed else { return Vec::new() };
        let u = State::at_rest(&meshed).u;
        let largest = |values: &mut dyn Iterator<Item = &f64>| values.fold(0.0, |a: f64, b| a.max(b.abs()));
        let remark = |(i, coupling): (usize, &Coupling)| {
            let bodies = &meshed.bodies[i..];
            let least = 1e-6 * largest(&mut u.iter().flatten().chain(&coupling.gaps));
            let is_broken = |&j: &usize| {
                let (x, axis) = (coupling.space.position(j), coupling.frame(j).column(2).iamax());
                let gap = || coupling.opening(j, |side, node| bodies[side].space.value(&u[i + side], node)).z;
                coupling.sides.iter().zip(bodies).all(|(side, body)| side.holds_at(&x, |n| body.is_supported(n, axis)))
                    && if coupling.law_at(j).lifts_off() { gap() < -least } else { gap().abs() > least }
            };
            let j = (0..coupling.len()).filter(|&j| coupling.law_at(j).compliance().z == 0.0).find(is_broken)?;
            Some(Remark::warning(format!(
                "at {}, the supports hold the faces of {} where its law does not let them be, so the energy grows \
                 without limit as the mesh is refined; change the gap or the supports there",
                near(&coupling.space.position(j), self.dim()),
                self.name_of(i)
            )))
        };
        meshed.couplings[..self.contacts()].iter().enumerate().filter_map(remark).collect()
    }

    /// Two layers that touch where nothing couples them.
    fn unnamed_touch(&self) -> Option<Remark> {
        let uncoupled = |mesh: &LayerMesh| {
            let roles = [Role::Top, Role::Bottom, Role::JoinedAbove, Role::JoinedBelow];
            let coupled: HashSet<&[usize]> = roles.into_iter().flat_map(|role| mesh.facets(role)).collect();
            mesh.sheet(mesh.boundary().iter().filter(|facet| !coupled.contains(&facet[..])))
        };
        let sheets: Vec<Sheet> = self.layers().iter().filter_map(|layer| layer.mesh()).map(uncoupled).collect();
        let rounding = rounding(self);
        let mut pairs = (0..sheets.len()).flat_map(|i| (0..sheets.len()).filter(move |&j| j != i).map(move |j| (i, j)));
        pairs.find_map(|(i, j)| {
            let mut centres =
                sheets[i].facets().map(|facet| facet.centroid()).filter(|_| !sheets[j].normals.is_empty());
            let x = centres.find(|x| sheets[j].distance(x) <= rounding)?;
            Some(Remark::warning(format!(
                "layers {} and {} touch at {}, outside any interface, and pass through each other there; add those \
                 faces to an interface's `surface`",
                i.min(j) + 1,
                i.max(j) + 1,
                near(&x, self.dim())
            )))
        })
    }
}

impl Solver {
    /// Rises when a correction changes what a solve of this model returns, so that a saved one is not reused.
    ///
    /// It is 2 for a varying friction bound with P2, and for meshes whose faces are not one surface or are joined.
    /// It is 3 for a graded mesh with a friction patch. It is 4 for infinite layers that lift off without their weight,
    /// and for `p1-rim` at a far wall, or around a patch whose surroundings cannot open or slip.
    /// It is 5 for curved surfaces, and for a gap that the facets alone would hide.
    pub fn revision(&self, model: &Model) -> u32 {
        let is_hidden = |i: usize| {
            let [own, of_polygons] =
                [ContactGeometry::of, ContactGeometry::of_polygons].map(|of| of(model, i).is_ok_and(|own| own.has_gap));
            own != of_polygons
        };
        if model.is_curved() || model.surfaces().next().is_some() && (0..model.contacts()).any(is_hidden) {
            return 5;
        }
        let is_tied = |law: &Law| !law.lifts_off() || law.tangential.is_linear();
        let has_tied_rim = |law: &Interface| !law.is_linear() && law.laws().len() > 1 && law.laws().iter().any(is_tied);
        let Discretization { multiplier, order, .. } = self.discretization;
        let is_rim = multiplier == Multiplier::P1Rim && order.family().is_affine();
        let is_far = model.is_infinite() && !model.contact_laws().all(Interface::is_linear);
        if is_rim && (is_far || model.contact_laws().any(has_tied_rim))
            || (0..model.contacts()).any(|i| model.lift_off_limit(i).is_some())
        {
            return 4;
        }
        if self.discretization.grading.is_some() && model.patch_edges.iter().any(|edges| !edges.is_empty()) {
            return 3;
        }
        let varies = |law: &Interface| matches!(law, Interface::Tresca(bound) if bound.constant().is_none());
        let is_reread = |i: usize| {
            ContactGeometry::of(model, i).is_ok_and(|geometry| geometry.overlap != Overlap::Whole)
                || model.layers()[i].has(Role::JoinedBelow)
        };
        let is_integrated = !self.discretization.order.family().is_affine() && model.contact_laws().any(varies);
        1 + u32::from(is_integrated || (0..model.contacts()).any(is_reread))
    }
}
