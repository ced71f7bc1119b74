//! The modes of a stack in plan, and the transforms between them and the nodes of one level.
//!
//! Along x and along y, the component across the walls has modes like sines, and the other two have modes like cosines.
//! They are paired by their order, so that the slope of one is nearly its partner.

use crate::discrete::{Body, Lattice, Line};
use crate::linalg::{View, ViewMut, multiply, view, view_mut};
use crate::parallel;

use nalgebra::DMatrix;

/// Each has a row for every node of a line, and as many columns. Those of the modes that supports take away are zero.
pub(super) struct Plan {
    /// V, by axis and component.
    pub modes: [[DMatrix<f64>; 3]; 2],
    /// M V, whose transpose is V⁻¹.
    pub duals: [[DMatrix<f64>; 3]; 2],
}

fn whole(matrix: &DMatrix<f64>) -> View<'_> {
    view(matrix.as_slice(), matrix.nrows())
}

/// out = a b c.
fn triple(out: ViewMut<'_>, a: View<'_>, b: View<'_>, c: View<'_>) {
    let mut ab = vec![0.0; a.nrows() * b.ncols()];
    multiply(view_mut(&mut ab, a.nrows()), 0.0, 1.0, a, b);
    multiply(out, 0.0, 1.0, view(&ab, a.nrows()), c);
}

impl Plan {
    /// Every side wall is clamped or a roller.
    pub fn new(body: &Body, lattice: &Lattice) -> Self {
        let of = |axis: usize, c: usize| {
            let (line, held): (&Line, _) = (&lattice.0[axis], body.held_sides(axis)[c]);
            let (own, mut modes) = (line.modes(held), DMatrix::zeros(line.len(), line.len()));
            // A held end takes a long wave away. The kth sine is the slope of the kth cosine, which counts from 0.
            let first = held.iter().filter(|&&is_held| is_held).count() - usize::from(c == axis);
            modes.columns_mut(first, own.ncols()).copy_from(&own);
            modes
        };
        let (x, y) = parallel::join(|| [0, 1, 2].map(|c| of(0, c)), || [0, 1, 2].map(|c| of(1, c)));
        let dual = |line: &Line, modes: &DMatrix<f64>| {
            let mass = line.mass(line);
            DMatrix::from_fn(line.len(), line.len(), |i, k| mass.row(i).map(|(j, entry)| entry * modes[(j, k)]).sum())
        };
        let duals = [(0, &x), (1, &y)].map(|(axis, modes)| modes.each_ref().map(|modes| dual(&lattice.0[axis], modes)));
        Self { modes: [x, y], duals }
    }

    pub fn shape(&self) -> [usize; 2] {
        self.modes.each_ref().map(|modes| modes[0].nrows())
    }

    /// out = Xᵀ `level` Y, for the matrices of component `c` among some `bases`.
    pub fn to_modes(bases: &[[DMatrix<f64>; 3]; 2], c: usize, level: &[f64], out: ViewMut<'_>) {
        let level = view(level, out.nrows());
        triple(out, whole(&bases[0][c]).t(), level, whole(&bases[1][c]));
    }

    /// X `modes` Yᵀ.
    pub fn to_nodes(bases: &[[DMatrix<f64>; 3]; 2], c: usize, modes: View<'_>) -> Vec<f64> {
        let mut level = vec![0.0; modes.nrows() * modes.ncols()];
        let out = view_mut(&mut level, modes.nrows());
        triple(out, whole(&bases[0][c]), modes, whole(&bases[1][c]).t());
        level
    }
}
