//! The distance from a formula, whose gradient may be singular.
//!
//! A fixed rule misses a part of the error of an element at a singular point, and such elements may hold most of the
//! error. So those that hold much of it are bisected, for the integral alone, until no piece does.

use super::squares::{Formula, Norms, Squares, excess, norms, squares_with};
use crate::discrete::{Body, Bricks, Jet, Line, Projection, Space, TensorRule};
use crate::linalg::V3;
use crate::mesh::{Ranges, Simplex};
use crate::parallel;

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

/// The norms of `u` less a formula, over the part of the layer `within` a box.
pub(crate) fn error(body: &Body, u: &[f64], exact: Formula<'_>, within: &Ranges) -> Norms {
    let mesh = &body.space.mesh;
    let Some(bricks) = body.space.bricks() else {
        let whole = |e: usize| (e, mesh.simplex(&mesh.cell(e)));
        if within.iter().all(Option::is_none) {
            return over_parts(body, u, exact, mesh.cell_count(), whole);
        }
        let parts = |e: usize| whole(e).1.within(within).into_iter().map(move |part| (e, part));
        let parts: Vec<(usize, Simplex)> = (0..mesh.cell_count()).flat_map(parts).collect();
        return over_parts(body, u, exact, parts.len(), |n| parts[n].clone());
    };
    let [xs, ys, zs] = [0, 1, 2].map(|axis| cells_within(&bricks.lattice.0[axis], within[axis]));
    over_parts(body, u, exact, xs.len() * ys.len() * zs.len(), |e| {
        let own = [xs[e % xs.len()], ys[e / xs.len() % ys.len()], zs[e / xs.len() / ys.len()]];
        (bricks, own.map(|own| own.0), own.map(|own| own.1))
    })
}

/// The cells of a line that reach into a `range`, each with its part there.
fn cells_within(line: &Line, range: Option<[f64; 2]>) -> Vec<(usize, [f64; 2])> {
    let [from, to] = range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
    let part = |cell: usize| [cell, cell + 1].map(|plane| line.planes[plane.min(line.cells())].clamp(from, to));
    let parts = (0..line.cells().max(1)).map(|cell| (cell, part(cell)));
    parts.filter(|(_, [from, to])| from < to || line.cells() == 0).collect()
}

fn over_parts<P: Part>(
    body: &Body,
    u: &[f64],
    exact: Formula<'_>,
    count: usize,
    element: impl Fn(usize) -> P + Sync,
) -> Norms {
    let projection = body.space.projected_trace(Some(u), None);
    let piece = |part: P| Piece { squares: integrate(body, u, projection.as_ref(), exact, &part), part };
    let whole = |e: usize| piece(element(e));
    let fixed: Vec<Squares> = parallel::tabulate(count, 1, |e| whole(e).squares);
    let energy: f64 = fixed.iter().map(|squares| squares.x).sum();
    let is_heavy = |squares: &Squares| squares.x > HEAVY * energy;

    let mut parts: Vec<Squares> = fixed.iter().copied().filter(|squares| !is_heavy(squares)).collect();
    let mut heavy: Vec<Piece<P>> = (0..fixed.len()).filter(|&e| is_heavy(&fixed[e])).map(whole).collect();
    for _ in 0..ROUNDS {
        let halves = parallel::map(&heavy, |old| Vec::from_iter(old.part.halves().into_iter().map(piece)));
        let mut halves: Vec<Piece<P>> = halves.into_iter().flatten().collect();
        let total: f64 = halves.iter().map(|half| half.squares.x).sum();
        let is_light = |half: &mut Piece<P>| half.squares.x <= HEAVY * energy.max(total);
        parts.extend(halves.extract_if(.., is_light).map(|half| half.squares));
        heavy = halves;
    }
    parts.extend(heavy.iter().map(|piece| piece.squares));
    let closer: f64 = parts.iter().map(|squares| squares.x).sum();
    norms(if (closer - energy).abs() <= AGREEMENT * energy { fixed } else { parts }.iter().sum())
}

fn integrate(body: &Body, u: &[f64], projection: Option<&Projection>, exact: Formula<'_>, part: &impl Part) -> Squares {
    let mut sum = Squares::zeros();
    part.read(&body.space, u, |x, weight, (own, own_gradient)| {
        let (value, mut gradient) = exact(&x);
        if body.space.is_radial() {
            gradient.m33 = value.x / x.x;
        }
        let excess = excess(projection, &own_gradient, &x);
        sum += squares_with(&body.elasticity, &(own - value), &(own_gradient - gradient), excess) * weight;
    });
    sum
}
