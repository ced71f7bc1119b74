//! From the keys of walls and supports to what holds and loads each layer's outside.

use super::Fault;
use super::checked::{Checked, fields, forbid};
use super::forms::{Component, WordOr};
use super::model_keys::{BoundaryKeys, LayerKeys, ModelKeys, WallKeys};
use crate::value::choice::SupportChoice;
use interlayer_core::{Boundary, Face, Kinematics, Layer, Load, Model, Region, Role, Support, Wall};

pub(super) type WallValue = WordOr<SupportChoice, BoundaryKeys>;

impl BoundaryKeys {
    pub(super) fn is_loaded(&self) -> bool {
        self.traction.is_some() || self.normal_pressure.is_some()
    }

    fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Boundary> {
        let dim = kinematics.dim();
        let key = format!("{place}.displacement");
        let component = |component: &Component| component.0.as_ref().map(|u| u.field(&key, kinematics)).transpose();
        let displacement: Vec<_> = self.displacement.iter().flatten().map(component).collect::<Checked<_>>()?;
        if self.displacement.is_some() && displacement.len() != dim {
            let message =
                format!("{} components in a {dim}D model; give {dim}, each a value or `free`", displacement.len());
            return Err(Fault::new(key, message));
        }
        if self.is_loaded() && !displacement.is_empty() && displacement.iter().all(Option::is_some) {
            return Err(Fault::new(key, "every component is held, so the load would do nothing; make one `free`"));
        }
        let boundary = Boundary::displaced(displacement);
        match (&self.traction, &self.normal_pressure) {
            (None, None) if self.displacement.is_some() => Ok(boundary),
            (None, None) => Err(Fault::new(place, "it is empty; give `displacement`, `traction` or `normal_pressure`")),
            (traction, pressure) => {
                let zero = || Ok(vec![0.0.into(); dim]);
                let density =
                    traction.as_ref().map_or_else(zero, |t| fields(t, &format!("{place}.traction"), kinematics))?;
                let mut load = Load::new(Region::EVERYWHERE, density);
                let key = format!("{place}.normal_pressure");
                load.normal_pressure =
                    pressure.as_ref().map(|pressure| pressure.field(&key, kinematics)).transpose()?;
                Ok(boundary.with_load(load))
            }
        }
    }
}

impl WallKeys {
    /// Each face with its key, and what that key says.
    fn named(&self) -> [(Face, &'static str, &Option<WallValue>); 6] {
        [
            (Face::Wall(Wall::Left), "left", &self.left),
            (Face::Wall(Wall::Right), "right", &self.right),
            (Face::Wall(Wall::Front), "front", &self.front),
            (Face::Wall(Wall::Back), "back", &self.back),
            (Face::Wall(Wall::Floor), "floor", &self.floor),
            (Face::Top, "top", &self.top),
        ]
    }

    /// What is said of a face, and under which key.
    pub(super) fn of(&self, face: Face) -> Option<(&'static str, &WallValue)> {
        let own = self
            .named()
            .into_iter()
            .find(|named| named.0 == face)
            .and_then(|(_, key, value)| Some((key, value.as_ref()?)));
        let is_side = !matches!(face, Face::Top | Face::Wall(Wall::Floor));
        own.or(self.sides.as_ref().filter(|_| is_side).map(|value| ("sides", value)))
    }

    pub(super) fn mappings(&self) -> impl Iterator<Item = (&'static str, &BoundaryKeys)> {
        let all = self.named().into_iter().map(|(_, key, value)| (key, value)).chain([("sides", &self.sides)]);
        all.filter_map(|(key, value)| if let Some(WordOr::Keys(keys)) = value { Some((key, keys)) } else { None })
    }

    fn check(&self, place: &str, kinematics: Kinematics, has_foundation: bool) -> Checked<()> {
        let is_plane = kinematics.dim() == 2;
        let absent = [("front", is_plane && self.front.is_some()), ("back", is_plane && self.back.is_some())];
        forbid(place, &absent, "a 2D model has no such wall")?;
        let holds_axis = self.left.as_ref().is_some_and(|left| !matches!(left, WordOr::Word(SupportChoice::Roller)));
        forbid(place, &[("left", kinematics == Kinematics::Axisymmetric && holds_axis)], "this is the axis")?;
        forbid(place, &[("floor", has_foundation && self.floor.is_some())], "the foundation takes the floor's place")?;
        self.mappings().try_for_each(|(key, keys)| {
            forbid(&format!("{place}.{key}"), &[("surface", keys.surface.is_some())], "this key needs `model.mesh`")
        })
    }
}

impl ModelKeys {
    /// Gives a layer whatever is more than a word that holds for all layers.
    pub(super) fn with_boundaries(&self, mut layer: Layer, i: usize, kinematics: Kinematics) -> Checked<Layer> {
        for (n, keys) in self.supports.iter().flatten().enumerate() {
            let boundary = keys.build(&format!("model.supports.{}", n + 1), kinematics)?;
            if layer.mesh().is_some_and(|mesh| mesh.facets(Role::Named(n)).next().is_some()) {
                layer = layer.with_boundary(Face::Named(n), boundary);
            }
        }
        let LayerKeys { walls, .. } = &self.layers[i];
        let [own, shared] = [walls, &self.walls].map(|walls| walls.clone().unwrap_or_default());
        let place = format!("model.layers.{}.walls", i + 1);
        let (is_first, is_last) = (i == 0, i + 1 == self.layers.len());
        own.check(&place, kinematics, self.foundation.is_some())?;
        let inner = [("top", !is_first && own.top.is_some()), ("floor", !is_last && own.floor.is_some())];
        forbid(&place, &inner, "this face is an interface")?;
        shared.check("model.walls", kinematics, self.foundation.is_some())?;

        let exists = |face: Face| match face {
            Face::Top => is_first,
            Face::Wall(Wall::Floor) => is_last,
            Face::Wall(Wall::Left) => kinematics != Kinematics::Axisymmetric,
            _ => face.side(kinematics.dim()).is_some(),
        };
        for face in own.named().map(|named| named.0).into_iter().filter(|&face| exists(face)) {
            let boundary = match (own.of(face), shared.of(face)) {
                (Some((key, WordOr::Keys(keys))), _) => keys.build(&format!("{place}.{key}"), kinematics)?,
                (None, Some((key, WordOr::Keys(keys)))) => keys.build(&format!("model.walls.{key}"), kinematics)?,
                (Some((_, WordOr::Word(word))), _) => word.support().into(),
                (None, Some((_, WordOr::Word(word)))) if face == Face::Top && word.support() != Support::Free => {
                    word.support().into()
                }
                _ => continue,
            };
            layer = layer.with_boundary(face, boundary);
        }
        Ok(layer)
    }

    /// Whether the wall at the low end of an axis in plan is a roller.
    pub(super) fn is_mirrored(&self, axis: usize) -> bool {
        let wall = self.walls.as_ref().and_then(|walls| walls.of(Face::Wall([Wall::Left, Wall::Front][axis])));
        matches!(wall, Some((_, WordOr::Word(SupportChoice::Roller))))
    }

    /// Gives the model the words that hold for all layers.
    pub(super) fn with_supports(&self, model: Model) -> Model {
        let word = |wall: Wall| match self.walls.as_ref()?.of(Face::Wall(wall))? {
            (_, WordOr::Word(word)) => Some((wall, word.support())),
            _ => None,
        };
        let words = Wall::all(3).filter_map(|(wall, ..)| word(wall));
        words.fold(model, |model, (wall, support)| model.with_support(wall, support))
    }
}
