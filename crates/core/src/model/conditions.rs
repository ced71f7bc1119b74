//! What holds a model: its walls, its foundation and the gaps that it starts with.

use super::layer::Exact;
use super::{Boundary, Face, Interface, Kinematics, Model, Role, Support, Wall};
use crate::error::{ModelError, finite, require};
use crate::field::Field;

impl Model {
    /// The same model with one wall, or the floor, held in another way.
    #[must_use]
    pub fn with_support(mut self, wall: Wall, support: Support) -> Self {
        self.supports[wall as usize] = support;
        self
    }

    /// How a wall is held in the box layers that have no [`Boundary`] of their own there.
    ///
    /// The axis of an axisymmetric model is always a roller, and a foundation frees the floor.
    pub fn support(&self, wall: Wall) -> Support {
        match wall {
            _ if self.is_axis(Face::Wall(wall)) => Support::Roller,
            Wall::Floor if self.foundation.is_some() => Support::Free,
            Wall::Left | Wall::Right | Wall::Front | Wall::Back | Wall::Floor => self.supports[wall as usize],
        }
    }

    fn is_axis(&self, face: Face) -> bool {
        face == Face::Wall(Wall::Left) && self.kinematics() == Kinematics::Axisymmetric
    }

    /// Every outer face of a box layer with what acts there, or the named faces of a mesh.
    pub fn boundaries(&self, layer: usize) -> Vec<(Face, Boundary)> {
        let own = &self.layers()[layer].boundaries;
        if self.is_meshed() {
            return own.clone();
        }
        let has_floor = layer == self.contacts();
        let walls = Wall::all(self.dim()).map(|(wall, ..)| wall).filter(|&wall| wall != Wall::Floor || has_floor);
        let shared = walls.map(|wall| (Face::Wall(wall), self.support(wall)));
        let boundary = |(face, support): (Face, Support)| {
            own.iter().find(|(given, _)| *given == face).cloned().unwrap_or((face, support.into()))
        };
        shared.chain((layer == 0).then_some((Face::Top, Support::Free))).map(boundary).collect()
    }

    /// Puts a rigid plane under the last layer, in place of the floor.
    ///
    /// Under a mesh, it touches the facets with the role [`Role::Bottom`], and is normal to the axis that they face most.
    pub fn with_foundation(mut self, law: Interface) -> Result<Self, ModelError> {
        law.validate().map_err(|error| error.within("foundation"))?;
        let last = &self.layers()[self.layers().len() - 1];
        let touches = last.mesh().is_none() || last.has(Role::Bottom);
        require(touches, "foundation", "the last layer has no facets on it; name them")?;
        let has_floor = last.boundaries.iter().any(|(face, _)| *face == Face::Wall(Wall::Floor));
        require(!has_floor, "foundation", "it takes the place of the floor; remove that wall's condition")?;
        self.foundation = Some(law);
        self.place_far_walls();
        Ok(self)
    }

    /// The law between the last layer and a rigid plane, if there is one.
    pub fn foundation(&self) -> Option<&Interface> {
        self.foundation.as_ref()
    }

    /// The number of interfaces, with the foundation as the last. Each has the number of the layer above it.
    pub fn contacts(&self) -> usize {
        self.contact_laws().count()
    }

    pub(crate) fn contact_laws(&self) -> impl Iterator<Item = &Interface> {
        self.interfaces().iter().chain(&self.foundation)
    }

    /// Whether any friction bound depends on the pressure.
    pub(crate) fn follows_pressure(&self) -> bool {
        self.contact_laws().flat_map(Interface::laws).any(|law| law.follows_pressure())
    }

    /// A contact's place in the model, for errors.
    pub(crate) fn place_of(&self, contact: usize) -> String {
        if contact < self.interfaces().len() { format!("interfaces.{}", contact + 1) } else { "foundation".to_owned() }
    }

    /// Opens one of the [`Self::contacts`] by this distance before the load comes. A negative gap is an interference.
    ///
    /// It adds to the gap that two meshes leave.
    pub fn with_gap(mut self, contact: usize, gap: impl Into<Field>) -> Result<Self, ModelError> {
        assert!(contact < self.contacts(), "there is no contact {contact}");
        let gap = gap.into();
        finite("gap", gap.constant().unwrap_or(0.0)).map_err(|error| error.within(&self.place_of(contact)))?;
        self.gaps[contact] = Some(gap);
        Ok(self)
    }

    /// The gap that a contact was given.
    pub fn gap(&self, contact: usize) -> Option<&Field> {
        self.gaps[contact].as_ref()
    }

    /// States that a law or its friction bound jumps at the edges of this patch, `[from, to]` along x and y.
    ///
    /// A graded mesh has a plane there, and is fine around it.
    #[must_use]
    pub fn with_patch(mut self, ranges: [Option<[f64; 2]>; 2]) -> Self {
        let bounds = self.bounds();
        for (axis, range) in ranges.into_iter().enumerate().take(self.dim() - 1) {
            let is_inside = |x: &f64| bounds[axis][0] < *x && *x < bounds[axis][1];
            self.patch_edges[axis].extend(range.into_iter().flatten().filter(is_inside));
        }
        self
    }

    /// Adds the loads under which the layers' exact displacements are in balance, and moves every support with them.
    ///
    /// The tractions on the interfaces and the foundation are left to contact.
    pub fn manufactured(mut self) -> Result<Self, ModelError> {
        let is_known = self.layers().iter().all(|layer| layer.exact.is_some());
        require(is_known, "manufactured", "there is nothing to derive the loads from; give `exact`")?;
        self.is_manufactured = true;
        Ok(self)
    }

    /// Whether [`Self::manufactured`] made it.
    pub fn is_manufactured(&self) -> bool {
        self.is_manufactured
    }

    /// The displacement that a layer's loads are derived from, if they are.
    pub(crate) fn manufactured_from(&self, layer: usize) -> Option<&Exact> {
        self.layers()[layer].exact.as_ref().filter(|_| self.is_manufactured)
    }

    /// Whether anything but the model's own walls, held at zero, acts on the layers' outsides.
    pub(crate) fn has_own_boundaries(&self) -> bool {
        self.is_manufactured || self.layers().iter().any(|layer| !layer.boundaries.is_empty())
    }

    /// What sets the model apart from a stack of layers that touch between common walls, if anything does.
    pub(crate) fn irregularity(&self) -> Option<&'static str> {
        let irregularities = [
            (self.end.is_some(), "there is a history"),
            (self.is_infinite(), "the layers are infinite"),
            (self.contact_laws().any(|law| !law.patches().is_empty()), "a patch has a law of its own"),
            (self.foundation.is_some(), "there is a foundation"),
            (self.gaps.iter().any(Option::is_some), "there is a gap"),
            (self.is_manufactured, "the solution is manufactured"),
            (self.has_own_boundaries(), "a wall has a condition of its own"),
        ];
        irregularities.into_iter().find_map(|(applies, irregularity)| applies.then_some(irregularity))
    }

    /// Refuses a model that nothing holds.
    pub fn validate_supports(&self) -> Result<(), ModelError> {
        self.validate_far_walls()?;
        let is_held = |i: usize| {
            [Role::Clamped, Role::Roller].into_iter().any(|role| self.layers()[i].has(role))
                || self.boundaries(i).iter().any(|(face, boundary)| boundary.holds() && !self.is_axis(*face))
        };

        let place = if self.is_meshed() { "clamped" } else { "walls" };
        let remedy = if self.is_meshed() { "name the surfaces that are held" } else { "clamp the floor or a wall" };
        let message = format!("nothing is clamped or on rollers, so the model has no support; {remedy}");
        require(self.foundation.is_some() || (0..self.layers().len()).any(is_held), place, message)
    }

    pub(super) fn validate_boundaries(&self, layer: usize) -> Result<(), ModelError> {
        let faces = self.boundaries(layer);
        for (face, boundary) in &self.layers()[layer].boundaries {
            let exists = matches!(face, Face::Named(_)) == self.is_meshed() && faces.iter().any(|own| own.0 == *face);
            require(
                exists && !self.is_axis(*face),
                "walls",
                format!("{face:?} is no outer face of this layer; remove it"),
            )?;
            boundary.validate(self.dim(), &self.bounds()).map_err(|error| error.within("walls"))?;
        }
        Ok(())
    }
}
