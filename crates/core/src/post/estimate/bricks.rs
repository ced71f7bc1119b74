//! The bubbles' problem on bricks, one axis at a time.
//!
//! A bubble along x raises the degree in one cell of that axis, and is multiplied by every function along y and z. Those of
//! different cells hardly touch. Without the coupling between components, each cell's problem is a sum of three Kronecker
//! products, which the modes of one line and a banded factor along the other solve exactly, however flat the cells are.

use super::{Estimator, Squares};
use crate::discrete::{Body, Bricks, Forces, Lattice, Line, Moduli, Sampler, force_moments, symbols};
use crate::linalg::{Skylines, V3, axpy};
use crate::mesh::kuhn_orders;
use crate::parallel;

/// The bubbles hold only a part of the error. Fitted to the calibration's models.
const SAFETY: f64 = 1.3;
/// The bubbles of locking-free bricks would lock. So their bulk modulus is at most this times the shear modulus. Fitted.
const BULK: f64 = 10.0;

/// `surface` are the forces on the layer's faces.
pub(super) fn squares(estimator: Estimator<'_>, bricks: &Bricks, surface: &[Forces]) -> Squares {
    let body = &estimator.meshed.bodies[estimator.layer];
    let enriched = Lattice(bricks.lattice.0.clone().map(|line| Line { has_bubbles: true, ..line }));
    let mut residual = inner_residual(estimator, bricks, &enriched);
    for (x, force) in surface.iter().flatten() {
        let functions = [0, 1, 2].map(|axis| enriched.0[axis].at(x[axis]));
        enriched.products(&functions).for_each(|(place, value)| residual[place] += force * value);
    }
    let (elasticity, dim) = (&body.elasticity, body.space.dim);
    let relaxed =
        body.space.dilatation.as_ref().map(|_| elasticity.with_bulk(elasticity.bulk.min(BULK * elasticity.c.m44)));
    let moduli = Moduli::new(relaxed.as_ref().unwrap_or(elasticity), dim);
    let of = |n: usize| {
        let (axis, c) = (n / dim, n % dim);
        let stiffness = V3::from_fn(|j, _| moduli.between(j, j)[(c, c)]);
        let held = [0, 1, 2].map(|axis| body.held_sides(axis)[c]);
        Component { own: &bricks.lattice, enriched: &enriched, stiffness, held }
            .squares(axis, |place| residual[place][c])
    };
    let mut parts: Vec<Vec<f64>> = parallel::map(0..dim * dim, of);
    for (e, square) in lost_dilatation(estimator, bricks).into_iter().enumerate() {
        parts.iter_mut().for_each(|part| part[e] += square / (dim * dim) as f64);
    }

    let [nx, ny, _] = bricks.lattice.boxes();
    let mut strips = bricks.lattice.boxes().map(|count| vec![0.0; count]);
    for (n, part) in parts.iter().enumerate() {
        part.iter()
            .enumerate()
            .for_each(|(e, square)| strips[n / dim][[e % nx, e / nx % ny, e / nx / ny][n / dim]] += square);
    }
    let simplices = kuhn_orders(dim).len();
    let share = |e: usize| parts.iter().map(|part| part[e / simplices]).sum::<f64>() / simplices as f64;
    let elements: Vec<f64> = (0..body.space.mesh.cell_count()).map(share).collect();
    Squares { total: elements.iter().sum(), elements: Some(elements), strips: Some(strips) }
}

/// What the projection of locking-free bricks leaves of div u_h is an error that no bubble sees. This is its part of η²
/// in each box. Its stiffness is that of the bulk modulus in series with 4μ/3.
fn lost_dilatation(Estimator { meshed, stressed: [_, u, _], layer, .. }: Estimator<'_>, bricks: &Bricks) -> Vec<f64> {
    let body @ Body { space, elasticity, .. } = &meshed.bodies[layer];
    let Some(projection) = space.projected_trace(Some(u), body.free_strain.as_deref()) else { return Vec::new() };
    let (rule, [nx, ny, nz]) = (bricks.lattice.rule(2 * space.degree, [None; 3]), bricks.lattice.boxes());
    let (sampler, mut squares) = (Sampler::new(&bricks.lattice, &rule), vec![0.0; nx * ny * nz]);
    let [u, free_strain] =
        [Some(u), body.free_strain.as_deref()].map(|field| field.map(|own| space.by_place(bricks, own)));
    let stiffness = 1.0 / (1.0 / elasticity.bulk + 0.75 / elasticity.c.m44);
    for k in 0..rule.planes() {
        let [jets, swellings] =
            [&u, &free_strain].map(|field| field.as_ref().map_or(Vec::new(), |own| sampler.plane(own, k)));
        for (n, (jet, (x, weight))) in jets.into_iter().zip(rule.plane(k)).enumerate() {
            let trace = space.with_hoop(bricks, jet, &x).1.trace() - 3.0 * swellings.get(n).map_or(0.0, |own| own.0.x);
            let [i, j, k] = [0, 1, 2].map(|axis| bricks.lattice.0[axis].cell_at(x[axis]));
            squares[(k * ny + j) * nx + i] +=
                SAFETY.powi(2) * stiffness * (trace - projection.at(&x)).powi(2) * weight / 2.0;
        }
    }
    squares
}

/// The body forces less a(u_h, φ), for each function φ of the `enriched` lattice.
fn inner_residual(
    Estimator { meshed, stressed: [_, u, _], layer, .. }: Estimator<'_>,
    bricks: &Bricks,
    enriched: &Lattice,
) -> Vec<V3> {
    let (body, exact) = (&meshed.bodies[layer], meshed.model.manufactured_from(layer));
    let rule = enriched.rule(2 * body.space.degree + if exact.is_some() { 4 } else { 1 }, [None; 3]);
    let projection = body.space.projected_trace(Some(u), None);
    let (sampler, u) = (Sampler::new(&bricks.lattice, &rule), body.space.by_place(bricks, u));
    let swellings = body.swellings(&sampler);
    let acting = |k: usize| {
        let at = |((jet, (x, _)), swelling): ((_, (V3, f64)), _)| {
            let own = body.elasticity.stress(&body.straining(
                projection.as_ref(),
                body.space.with_hoop(bricks, jet, &x).1,
                &x,
            ));
            body.acting(body.prestress(exact, &swelling, &x) - own, &x)
        };
        sampler.plane(&u, k).into_iter().zip(rule.plane(k)).zip(swellings(k)).map(at).collect()
    };
    let mut residual = Sampler::new(enriched, &rule).moments(acting);
    for force in meshed.model.acting_forces(layer) {
        residual.iter_mut().zip(force_moments(enriched, force)).for_each(|(sum, moment)| *sum += moment);
    }
    residual
}

/// One component of the displacement.
struct Component<'a> {
    own: &'a Lattice,
    enriched: &'a Lattice,
    /// Against its slope along each axis.
    stiffness: V3,
    /// At the two ends of each axis.
    held: [[bool; 2]; 3],
}

impl Component<'_> {
    /// SAFETY² · ½ a(e, e) in each box, for the bubbles along the axis `a`.
    fn squares(&self, a: usize, residual: impl Fn(usize) -> f64) -> Vec<f64> {
        // The modes are those of the shorter of the other two lines.
        let mut others = [(a + 1) % 3, (a + 2) % 3];
        others.sort_by_key(|&axis| std::cmp::Reverse(self.own.0[axis].len()));
        let ([b, c], degree) = (others, self.own.0[a].degree);
        let (long, short, along) = (&self.own.0[b], &self.own.0[c], &self.enriched.0[a]);
        let modes = short.modes(self.held[c]);
        let (eigenvalues, count) = (symbols(&modes, &short.stiffness(), &modes), modes.ncols());
        let by_node = modes.transpose();
        let ([mass, stiffness], of_bubbles) =
            ([long.mass(long), long.stiffness()], [along.mass(along), along.stiffness()]);
        let is_free = |j: usize| !(j == 0 && self.held[b][0] || j + 1 == long.len() && self.held[b][1]);

        let boxes = self.own.boxes();
        let mut squares = vec![0.0; boxes.iter().product()];
        for cell in (0..along.cells()).filter(|_| count > 0) {
            let bubble = cell * along.stride() + degree;
            let [m, s] = of_bubbles.each_ref().map(|matrix| matrix.diagonal(bubble));
            let shifts: Vec<f64> =
                eigenvalues.iter().map(|l| self.stiffness[a] * s + self.stiffness[c] * m * l.abs()).collect();
            let mut matrices =
                Skylines::zeros((0..long.len()).map(|j| mass.columns(j).next().unwrap_or(j)).collect(), count);
            for ((j, n, entry), (.., slope)) in mass.entries().zip(stiffness.entries()) {
                if n <= j && is_free(j) && is_free(n) {
                    let own = matrices.entry_mut(j, n).iter_mut().zip(&shifts);
                    own.for_each(|(own, shift)| *own = shift * entry + self.stiffness[b] * m * slope);
                }
            }
            matrices.eliminate(long.len());
            let mut e = vec![0.0; long.len() * count];
            for (j, k) in (0..long.len()).flat_map(|j| (0..short.len()).map(move |k| (j, k))) {
                let mut index = [0; 3];
                (index[a], index[b], index[c]) = (bubble, j + j / degree, k + k / degree);
                axpy(&mut e[j * count..][..count], residual(self.enriched.place(index)), by_node.column(k).as_slice());
            }
            matrices.forward(&mut e);
            let square = SAFETY.powi(2) * e.iter().map(|y| y * y).sum::<f64>() / 2.0;
            matrices.backward(&mut e);

            // It is shared among the boxes as ∫ e² roughly is.
            let at =
                |j: usize, k: usize| crate::linalg::dot(&e[j * count..][..count], by_node.column(k).as_slice()).powi(2);
            let weight = |n: usize| {
                let [(js, width), (ks, height)] =
                    [(long, n % boxes[b]), (short, n / boxes[b])].map(|(line, cell)| match line.cells() {
                        0 => (0..1, 1.0),
                        _ => (cell * degree..(cell + 1) * degree + 1, line.width(cell)),
                    });
                width * height * js.flat_map(|j| ks.clone().map(move |k| at(j, k))).sum::<f64>()
            };
            let weights: Vec<f64> = (0..boxes[b] * boxes[c]).map(weight).collect();
            let whole = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            for (n, weight) in weights.into_iter().enumerate() {
                let mut index = [0; 3];
                (index[a], index[b], index[c]) = (cell, n % boxes[b], n / boxes[b]);
                squares[(index[2] * boxes[1] + index[1]) * boxes[0] + index[0]] = square * (weight / whole);
            }
        }
        squares
    }
}
