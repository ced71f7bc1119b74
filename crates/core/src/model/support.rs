//! How the walls and the floor of a stack of boxes are held.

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
