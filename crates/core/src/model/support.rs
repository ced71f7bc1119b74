//! The outer faces of a layer, and how they are held and loaded.

use super::Load;
use crate::error::{ModelError, finite, require};
use crate::field::Field;

/// A boundary condition.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    /// No displacement.
    #[default]
    Clamped,
    /// No normal displacement and no shear traction, as on a plane of symmetry.
    Roller,
    /// No traction.
    Free,
}

/// A side of the stack other than its top.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wall {
    /// At x = 0.
    Left,
    /// At the largest x.
    Right,
    /// At y = 0, in 3D.
    Front,
    /// At the largest y, in 3D.
    Back,
    /// Under the last layer.
    Floor,
}

impl Wall {
    /// The walls that a model of this dimension has, each with its axis and its end (0 or 1) of that axis.
    pub fn all(dim: usize) -> impl Iterator<Item = (Self, usize, usize)> {
        let sides = [(Self::Left, 0, 0), (Self::Right, 0, 1), (Self::Front, 1, 0), (Self::Back, 1, 1)];
        sides.into_iter().take(2 * (dim - 1)).chain([(Self::Floor, dim - 1, 0)])
    }
}

/// A part of one layer's boundary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Face {
    /// A side of a box, or the underside of the last one.
    Wall(Wall),
    /// The top of the first box. It is free by default.
    Top,
    /// The facets of a mesh that have the role [`super::Role::Named`] with this number.
    Named(usize),
}

impl Face {
    /// The axis that a box's face is normal to, and its end (0 or 1) of that axis.
    pub fn side(self, dim: usize) -> Option<(usize, usize)> {
        match self {
            Self::Wall(wall) => Wall::all(dim).find(|side| side.0 == wall).map(|(_, axis, end)| (axis, end)),
            Self::Top => Some((dim - 1, 1)),
            Self::Named(_) => None,
        }
    }
}

/// What holds and what loads a face.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Boundary {
    /// What is held at zero.
    pub support: Support,
    /// For each axis, the displacement along it if that is prescribed. Empty if none is.
    pub displacement: Vec<Option<Field>>,
    /// A force per area.
    pub load: Option<Load>,
}

impl From<Support> for Boundary {
    fn from(support: Support) -> Self {
        Self { support, displacement: Vec::new(), load: None }
    }
}

impl Boundary {
    /// A face that is moved along some axes, and free along the others.
    pub fn displaced(displacement: impl IntoIterator<Item = Option<Field>>) -> Self {
        Self { displacement: displacement.into_iter().collect(), ..Support::Free.into() }
    }

    /// The same face under a load.
    #[must_use]
    pub fn with_load(self, load: Load) -> Self {
        Self { load: Some(load), ..self }
    }

    /// Whether it prescribes any displacement, zero or not.
    pub fn holds(&self) -> bool {
        self.support != Support::Free || self.displacement.iter().any(Option::is_some)
    }

    pub(super) fn at_time(&self, time: f64) -> Self {
        let displacement = self.displacement.iter().map(|by| Some(by.as_ref()?.at_time(time))).collect();
        Self { displacement, load: self.load.as_ref().map(|load| load.at_time(time)), ..*self }
    }

    pub(super) fn varies_in_time(&self) -> bool {
        self.displacement.iter().flatten().any(Field::varies_in_time) || self.load.iter().any(Load::varies_in_time)
    }

    pub(super) fn validate(&self, dim: usize, bounds: &[[f64; 2]]) -> Result<(), ModelError> {
        let given = self.displacement.len();
        require(
            given == 0 || given == dim,
            "displacement",
            format!("{given} components in a {dim}D model; give {dim}"),
        )?;
        self.displacement.iter().flatten().filter_map(Field::constant).try_for_each(|u| finite("displacement", u))?;
        self.load.iter().try_for_each(|load| load.validate("traction", dim, bounds))
    }
}
