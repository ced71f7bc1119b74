//! The supports of a model by the names that its study gives them.

use super::model_keys::ModelKeys;
use super::quantity::FOUNDATION;
use interlayer_core::{Balance, Face, Kinematics, Model, Wall};

/// The axes along which a reaction is a resultant. Around an axis of symmetry, radial forces cancel.
pub(crate) fn reaction_axes(model: &Model) -> std::ops::Range<usize> {
    usize::from(model.kinematics() == Kinematics::Axisymmetric)..model.dim()
}

impl ModelKeys {
    /// None for the axis of symmetry, which is no support.
    fn name_of(&self, face: Face, model: &Model) -> Option<&str> {
        match face {
            Face::Wall(Wall::Left) if model.kinematics() == Kinematics::Axisymmetric => None,
            Face::Wall(wall) => Some(["left", "right", "front", "back", "floor"][wall as usize]),
            Face::Named(n) => self.face_names().nth(n),
            _ => Some("top"),
        }
    }

    /// The name of each support once, with the foundation last. Infinite layers have none.
    pub fn support_names(&self, model: &Model) -> Vec<String> {
        let held = (0..model.layers().len())
            .flat_map(|layer| model.boundaries(layer))
            .filter(|(_, boundary)| boundary.holds());
        let by_role = self.clamped.iter().chain(&self.roller).flatten().map(|name| &name.0[..]);
        let all = held
            .filter_map(|(face, _)| self.name_of(face, model))
            .chain(by_role)
            .chain(model.foundation().map(|_| FOUNDATION));
        let mut names: Vec<String> = Vec::new();
        for name in all.filter(|_| !model.is_infinite()) {
            names.extend((!names.iter().any(|own| own == name)).then(|| name.to_owned()));
        }
        names
    }

    /// The force of each of them.
    pub fn reactions(&self, model: &Model, balance: &Balance) -> Vec<(String, [f64; 3])> {
        let of_faces =
            balance.reactions.iter().filter_map(|(face, force)| Some((self.name_of((*face)?, model)?, *force)));
        let forces: Vec<(&str, [f64; 3])> =
            of_faces.chain(balance.foundation.map(|force| (FOUNDATION, force))).collect();
        let sum = |name: &str| {
            [0, 1, 2].map(|axis| forces.iter().filter(|own| own.0 == name).fold(0.0, |sum, own| sum + own.1[axis]))
        };
        self.support_names(model)
            .into_iter()
            .map(|name| (sum(&name), name))
            .map(|(force, name)| (name, force))
            .collect()
    }
}
