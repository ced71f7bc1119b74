//! The face-to-face compliance of a periodic layer, for one wave vector.

use super::fourier::Complex;
use nalgebra::{DMatrix, Matrix3};

/// A block of components against components. In 2D the third is a dummy that nothing couples to.
type Block = Matrix3<Complex>;

/// A Hermitian matrix on the bottom and the top face.
#[derive(Clone, Copy)]
pub(super) struct Faces {
    bottom: Block,
    /// Rows on the bottom face, columns on the top.
    across: Block,
    top: Block,
}

fn inverse(block: Block) -> Block {
    let inverse = block.try_inverse().unwrap_or_default();
    (inverse + inverse.adjoint()).scale(0.5)
}

impl Faces {
    /// The stiffness of `rows` rows of cells with the matrix `cell`, for u = û exp(i θ·index).
    pub fn stiffness(cell: &DMatrix<f64>, d: usize, angles: [f64; 2], rows: usize) -> Self {
        let corners = 1 << (d - 1);
        let phase = |corner: usize| Complex::cis((corner & 1) as f64 * angles[0] + (corner >> 1) as f64 * angles[1]);
        let phases = [0, 1, 2, 3].map(phase);
        let block = |from: usize, to: usize| {
            let mut block = Block::zeros();
            block[(2, 2)] = f64::from(d == 2 && from == to).into();
            for (a, b) in (0..corners).flat_map(|a| (0..corners).map(move |b| (a, b))) {
                let (phase, row, column) =
                    (phases[a].conj() * phases[b], (from * corners + a) * d, (to * corners + b) * d);
                (0..d).for_each(|j| (0..d).for_each(|i| block[(i, j)] += phase * cell[(row + i, column + j)]));
            }
            block
        };
        Self { bottom: block(0, 0), across: block(0, 1), top: block(1, 1) }.repeated(rows)
    }

    fn repeated(self, rows: usize) -> Self {
        if rows == 1 {
            return self;
        }
        let half = self.repeated(rows / 2);
        if rows.is_multiple_of(2) { half.under(&half) } else { half.under(&half).under(&self) }
    }

    /// Stacks `upper` on this and eliminates the face between them.
    fn under(&self, upper: &Self) -> Self {
        let middle = inverse(self.top + upper.bottom);
        let down = self.across * middle;
        Self {
            bottom: self.bottom - down * self.across.adjoint(),
            across: -down * upper.across,
            top: upper.top - upper.across.adjoint() * middle * upper.across,
        }
    }

    /// Adds springs to the bottom face, one per component.
    pub fn with_springs(mut self, springs: [f64; 3]) -> Self {
        (0..3).for_each(|c| self.bottom[(c, c)] += springs[c]);
        self
    }

    /// The inverse, on the faces that are not `held`.
    pub fn compliance(&self, held: [bool; 2]) -> Self {
        let top = if held[1] { Block::zeros() } else { inverse(self.top) };
        let carried = self.across * top;
        // The last term keeps rounding from making the bending stiffness of a very thin layer negative.
        let condensed = self.bottom - carried * self.across.adjoint() + self.bottom.scale(1e-14);
        let bottom = if held[0] { Block::zeros() } else { inverse(condensed) };
        Self { bottom, across: -bottom * carried, top: top + carried.adjoint() * bottom * carried }
    }

    /// The entry for (face, component) against (face, component).
    pub fn entry(&self, (a, i): (usize, usize), (b, j): (usize, usize)) -> Complex {
        match (a, b) {
            (0, 0) => self.bottom[(i, j)],
            (0, _) => self.across[(i, j)],
            (_, 0) => self.across[(j, i)].conj(),
            _ => self.top[(i, j)],
        }
    }
}
