//! Geometric nested dissection: an elimination order that keeps a Cholesky factor sparse.

use crate::model::V3;
use nalgebra_sparse::pattern::SparsityPattern;

/// Parts this small are eliminated in any order.
const LEAF: usize = 32;

/// Orders the unknowns so that each separator comes after the two halves that it separates.
pub(super) fn nested_dissection(graph: &SparsityPattern, positions: &[V3]) -> Vec<usize> {
    // How far an unknown's neighbours reach along each axis tells whether a plane cuts one of its edges.
    let reach = |i: usize| {
        let widen = |(low, high): (V3, V3), &j: &usize| (low.inf(&positions[j]), high.sup(&positions[j]));
        graph.lane(i).iter().fold((positions[i], positions[i]), widen)
    };
    let dissection = Dissection { positions, reach: (0..positions.len()).map(reach).collect() };
    let mut order: Vec<usize> = (0..positions.len()).collect();
    dissection.sort(&mut order);
    order
}

struct Dissection<'a> {
    positions: &'a [V3],
    reach: Vec<(V3, V3)>,
}

/// A plane across an axis. The separator lies on its high side, or on its low side.
#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    at: f64,
    high: bool,
}

impl Dissection<'_> {
    /// 0 and 1 for the halves, 2 for the separator.
    fn part(&self, i: usize, cut: Cut) -> usize {
        let (low, high) = (self.reach[i].0[cut.axis], self.reach[i].1[cut.axis]);
        match (self.positions[i][cut.axis] >= cut.at, cut.high) {
            (true, true) if low < cut.at => 2,
            (false, false) if high >= cut.at => 2,
            (side, _) => usize::from(side),
        }
    }

    fn sort(&self, unknowns: &mut [usize]) {
        if unknowns.len() <= LEAF {
            return;
        }
        let mut best: Option<(f64, Cut, [usize; 3])> = None;
        for axis in 0..3 {
            let coordinate = |i: usize| self.positions[i][axis];
            let middle = unknowns.len() / 2;
            let median = *unknowns.select_nth_unstable_by(middle, |&a, &b| coordinate(a).total_cmp(&coordinate(b))).1;
            for high in [true, false] {
                let cut = Cut { axis, at: coordinate(median), high };
                let mut sizes = [0; 3];
                unknowns.iter().for_each(|&i| sizes[self.part(i, cut)] += 1);
                let cost = (sizes[2] + 1) as f64 / sizes[0].min(sizes[1]) as f64;
                if cost < best.map_or(f64::INFINITY, |best| best.0) {
                    best = Some((cost, cut, sizes));
                }
            }
        }
        let Some((_, cut, sizes)) = best else { return };
        unknowns.sort_by_cached_key(|&i| (self.part(i, cut), i));
        let (low, rest) = unknowns.split_at_mut(sizes[0]);
        self.sort(low);
        self.sort(&mut rest[..sizes[1]]);
    }
}
