//! The shortcut for P1 fields on two even grids of one box that are not nested.
//!
//! Along each axis, the way in which they cut each other repeats as often as the greatest common divisor of their
//! cell counts. So only the cells of one period are intersected.

use crate::discrete::Space;

/// The finer space's elements in the first period, and what each period adds to the number of a dof of either space.
pub(super) type Periods = (Vec<usize>, Vec<[usize; 2]>);

pub(super) fn periods(spaces: [&Space; 2]) -> Option<Periods> {
    let grids @ [fine, coarse] = [spaces[0].even_grid()?, spaces[1].even_grid()?];
    let (mut shifts, mut corner) = (vec![[0; 2]], fine.vertex(0));
    for axis in (0..fine.dim()).rev() {
        let repeats = num_integer::gcd(fine.cells(axis), coarse.cells(axis));
        let step = [0, 1].map(|n| spaces[n].dof(grids[n].cells(axis) / repeats * grids[n].stride(axis), 0));
        shifts =
            shifts.iter().flat_map(|[a, b]| (0..repeats).map(move |n| [a + n * step[0], b + n * step[1]])).collect();
        corner[axis] = fine.axes[axis][fine.cells(axis) / repeats] - fine.spacing(axis) / 2.0;
    }
    (fine.bounds() == coarse.bounds()).then(|| (fine.cells_between(&fine.vertex(0), &corner), shifts))
}
