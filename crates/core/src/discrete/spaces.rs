//! The spaces that users choose among, for the displacement and for the contact tractions.

use crate::element::{B2, B3, Family, P0, P1, P2, P3, P4};

/// The space of the contact tractions λ. A bonded, sliding or spring interface always uses the displacement's traces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multiplier {
    /// Continuous and piecewise linear, zero on the clamped rim. λ is unique.
    #[default]
    P1,
    /// Continuous and piecewise linear on every contact node: the paper's Λ**. u is unique, λ is not.
    P1Rim,
    /// Constant on each contact face: the paper's Λ*. u is unique, λ is not.
    P0,
    /// Continuous and piecewise quadratic, in Bernstein's basis. Linear elements determine it only on a coarser contact mesh.
    P2,
    /// The same, but cubic.
    P3,
    /// Biorthogonal to the traces, so that the law holds for each of their coefficients where the meshes match.
    Dual,
}

/// The polynomials of the displacement: Lagrange's on each triangle or tetrahedron, or bricks.
///
/// A brick is a whole cell of a box layer. It holds the products of a polynomial along each axis, with its nodes on Lobatto's
/// points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// P1.
    #[default]
    Linear,
    /// P2.
    Quadratic,
    /// P3.
    Cubic,
    /// P4.
    Quartic,
    /// Bricks of degree 1.
    Q1,
    /// Bricks of degree 2.
    Q2,
    /// Bricks of degree 3.
    Q3,
    /// Bricks of degree 4.
    Q4,
    /// Bricks of degree 5.
    Q5,
    /// Bricks of degree 6.
    Q6,
}

impl Multiplier {
    /// None for one that has the nodes of the traces.
    pub(crate) fn family(self) -> Option<Family> {
        match self {
            Self::P1 | Self::P1Rim => Some(Family::Simplex(&P1)),
            Self::P0 => Some(Family::Simplex(&P0)),
            Self::P2 => Some(Family::Simplex(&B2)),
            Self::P3 => Some(Family::Simplex(&B3)),
            Self::Dual => None,
        }
    }

    /// Whether it has more unknowns than linear traces can determine, or a higher degree than the elements.
    pub(crate) fn may_be_redundant(self, order: Order) -> bool {
        [Self::P1Rim, Self::P0].contains(&self) || self.family().is_some_and(|own| own.degree() > order.degree())
    }
}

impl Order {
    /// The degree of the polynomials.
    pub fn degree(self) -> usize {
        self.family().degree()
    }

    /// Whether its elements are bricks.
    pub fn is_brick(self) -> bool {
        self.family().simplex().is_none()
    }

    /// The element of the same family with another degree, if there is one.
    pub fn with_degree(self, degree: usize) -> Option<Self> {
        let family: &[Self] = match self.is_brick() {
            true => &[Self::Q1, Self::Q2, Self::Q3, Self::Q4, Self::Q5, Self::Q6],
            false => &[Self::Linear, Self::Quadratic, Self::Cubic, Self::Quartic],
        };
        family.get(degree.checked_sub(1)?).copied()
    }

    /// The multiplier that keeps its order of convergence.
    pub fn multiplier(self) -> Multiplier {
        match self {
            Self::Linear | Self::Quadratic => Multiplier::P1,
            Self::Cubic => Multiplier::P2,
            Self::Quartic => Multiplier::P3,
            Self::Q1 | Self::Q2 | Self::Q3 | Self::Q4 | Self::Q5 | Self::Q6 => Multiplier::Dual,
        }
    }

    pub(crate) fn family(self) -> Family {
        match self {
            Self::Linear => Family::Simplex(&P1),
            Self::Quadratic => Family::Simplex(&P2),
            Self::Cubic => Family::Simplex(&P3),
            Self::Quartic => Family::Simplex(&P4),
            Self::Q1 => Family::Brick(1),
            Self::Q2 => Family::Brick(2),
            Self::Q3 => Family::Brick(3),
            Self::Q4 => Family::Brick(4),
            Self::Q5 => Family::Brick(5),
            Self::Q6 => Family::Brick(6),
        }
    }
}
