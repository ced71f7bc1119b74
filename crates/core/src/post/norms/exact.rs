//! The distance from a formula, whose gradient may be singular.
//!
//! A fixed rule misses a part of the error of an element at a singular point, and such elements may hold most of the
//! error. So those that hold much of it are bisected, for the integral alone, until no piece does.

use super::squares::{Formula, Norms, Squares, norms, squares_at};
use crate::discrete::{Body, Bricks, Jet, Line, Space, TensorRule};
use crate::linalg::V3;
use crate::mesh::Simplex;
use rayon::prelude::*;

/// A piece is cut while it holds more than this share of the error's energy. Empirical.
const HEAVY: f64 = 3e-3;
/// The rounds of cuts end here if the energy is not finite.
const ROUNDS: usize = 48;
/// Where the pieces confirm the fixed rule's energy to this fraction, its values stand. Stored baselines hold those.
const AGREEMENT: f64 = 0.01;

/// A part of an element, which can be cut in two.
trait Part: Sized + Send + Sync {
    fn halves(&self) -> [Self; 2];

    /// Points with their weights, and a field of the space at each.
    fn read(&self, space: &Space, u: &[f64], take: impl FnMut(V3, f64, Jet));
}

/// A simplex in the element of this number.
impl Part for (usize, Simplex) {
    fn halves(&self) -> [Self; 2] {
        self.1.halves().map(|half| (self.0, half))
    }

    fn read(&self, space: &Space, u: &[f64], mut take: impl FnMut(V3, f64, Jet)) {
        let element = space.element(self.0);
        space
            .quadrature(&self.1, 2 * space.degree + 2)
            .for_each(|(x, weight)| take(x, weight, space.evaluate(u, &element, &x)));
    }
}

/// A box, by its range along each axis, in the brick with this number along each.
impl Part for (&Bricks, [usize; 3], [[f64; 2]; 3]) {
    fn halves(&self) -> [Self; 2] {
        let axis = V3::from(self.2.map(|[from, to]| to - from)).imax();
        [0, 1].map(|end| {
            let mut half = *self;
            half.2[axis][end] = (self.2[axis][0] + self.2[axis][1]) / 2.0;
            half
        })
    }

    fn read(&self, space: &Space, u: &[f64], mut take: impl FnMut(V3, f64, Jet)) {
        let &(bricks, cells, ranges) = self;
        let rule =
            TensorRule([0, 1, 2].map(|axis| bricks.lattice.0[axis].rule_between(&ranges[axis], 2 * space.degree + 2)));
        rule.points().for_each(|(x, weight)| take(x, weight, space.evaluate_box(bricks, u, cells, &x)));
    }
}

/// A part, and the integrals over it.
struct Piece<P> {
    part: P,
    squares: Squares,
}

pub(crate) fn error(body: &Body, u: &[f64], exact: Formula<'_>) -> Norms {
    let mesh = &body.space.mesh;
    let Some(bricks) = body.space.bricks() else {
        return over_parts(body, u, exact, mesh.cell_count(), |e| (e, mesh.simplex(&mesh.cell(e))));
    };
    let [nx, ny, nz] = bricks.lattice.boxes();
    over_parts(body, u, exact, nx * ny * nz, |e| {
        let cells = [e % nx, e / nx % ny, e / nx / ny];
        let range = |line: &Line, cell: usize| [cell, cell + 1].map(|plane| line.planes[plane.min(line.cells())]);
        (bricks, cells, [0, 1, 2].map(|axis| range(&bricks.lattice.0[axis], cells[axis])))
    })
}

fn over_parts<P: Part>(
    body: &Body,
    u: &[f64],
    exact: Formula<'_>,
    count: usize,
    element: impl Fn(usize) -> P + Sync,
) -> Norms {
    let piece = |part: P| Piece { squares: integrate(body, u, exact, &part), part };
    let whole = |e: usize| piece(element(e));
    let fixed: Vec<Squares> = (0..count).into_par_iter().map(|e| whole(e).squares).collect();
    let energy: f64 = fixed.iter().map(|squares| squares.x).sum();
    let is_heavy = |squares: &Squares| squares.x > HEAVY * energy;

    let mut parts: Vec<Squares> = fixed.iter().copied().filter(|squares| !is_heavy(squares)).collect();
    let mut heavy: Vec<Piece<P>> = (0..fixed.len()).filter(|&e| is_heavy(&fixed[e])).map(whole).collect();
    for _ in 0..ROUNDS {
        let halves = heavy.par_iter().flat_map_iter(|old| old.part.halves().map(piece));
        let mut halves: Vec<Piece<P>> = halves.collect();
        let total: f64 = halves.iter().map(|half| half.squares.x).sum();
        let is_light = |half: &mut Piece<P>| half.squares.x <= HEAVY * energy.max(total);
        parts.extend(halves.extract_if(.., is_light).map(|half| half.squares));
        heavy = halves;
    }
    parts.extend(heavy.iter().map(|piece| piece.squares));
    let closer: f64 = parts.iter().map(|squares| squares.x).sum();
    norms(if (closer - energy).abs() <= AGREEMENT * energy { fixed } else { parts }.iter().sum())
}

fn integrate(body: &Body, u: &[f64], exact: Formula<'_>, part: &impl Part) -> Squares {
    let mut sum = Squares::zeros();
    part.read(&body.space, u, |x, weight, (own, own_gradient)| {
        let (value, mut gradient) = exact(&x);
        if body.space.is_radial() {
            gradient.m33 = value.x / x.x;
        }
        sum += squares_at(&body.elasticity, &(own - value), &(own_gradient - gradient)) * weight;
    });
    sum
}
