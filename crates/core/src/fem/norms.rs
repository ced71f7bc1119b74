//! Exact norms of the difference between two displacement fields of a layer.

use super::quadrature::quadrature;
use super::{Body, Elasticity, Space};
use crate::mesh::{Grid, Interpolation, Simplex, kuhn_orders, overlay};
use crate::model::V3;
use crate::simd::dot;
use nalgebra::Matrix3;
use rayon::prelude::*;

/// The norms of a displacement field over one layer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// sqrt(½ a(v, v)).
    pub energy: f64,
    /// The paper's V-norm: the L² norm of the strain.
    pub v: f64,
    /// The L² norm.
    pub l2: f64,
    /// The full H¹ norm, sqrt(‖v‖² + ‖∇v‖²).
    pub h1: f64,
}

/// The integrals from which all norms follow: a(v, v), ∫ ε:ε, ∫ |v|² and ∫ |∇v|².
type Squares = nalgebra::Vector4<f64>;

/// Sums the parts in their order, so that the result does not depend on the number of threads.
fn norms(parts: Vec<Squares>) -> Norms {
    let [a, v, l2, gradient]: [f64; 4] = parts.iter().sum::<Squares>().into();
    Norms { energy: (a / 2.0).abs().sqrt(), v: v.abs().sqrt(), l2: l2.sqrt(), h1: (l2 + gradient).sqrt() }
}

/// The bilinear forms behind [`Squares`], at one point, for the gradients `g` and `h`.
fn forms(elasticity: &Elasticity, g: &Matrix3<f64>, h: &Matrix3<f64>) -> Squares {
    let energy = Elasticity::strain(g).dot(&(elasticity.c * Elasticity::strain(h)));
    Squares::new(energy, (g + g.transpose()).dot(h) / 2.0, 0.0, g.dot(h))
}

/// What a displacement field is compared with.
#[derive(Clone, Copy)]
pub(crate) enum Other<'a> {
    Zero,
    /// A field of another space. The meshes need not be nested.
    Discrete(&'a Space, &'a [f64]),
    /// A displacement and its gradient at any point.
    Exact(&'a (dyn Fn(&V3) -> (V3, Matrix3<f64>) + Sync)),
}

/// The norms of `u` minus `other`.
pub(crate) fn distance(body: &Body, u: &[f64], other: Other<'_>) -> Norms {
    let Some(grid) = body.space.linear_grid().filter(|grid| grid.even) else { return on_elements(body, u, other) };
    let coarse = match other {
        Other::Zero => None,
        Other::Discrete(space, v) => match space.linear_grid().filter(|coarse| grid.refines(coarse)) {
            Some(coarse) => Some((Interpolation::new(coarse, grid), v)),
            None => return on_elements(body, u, other),
        },
        Other::Exact(_) => return on_elements(body, u, other),
    };
    let difference = |k: usize, slab: &mut [f64]| {
        match &coarse {
            Some((interpolation, v)) => interpolation.slab(v, k, slab),
            None => slab.fill(0.0),
        }
        let start = k * slab.len();
        slab.iter_mut().zip(&u[start..]).for_each(|(e, u)| *e -= u);
    };
    match grid.dim() {
        2 => on_grid::<2>(grid, &body.elasticity, &difference),
        _ => on_grid::<3>(grid, &body.elasticity, &difference),
    }
}

fn on_elements(body: &Body, u: &[f64], other: Other<'_>) -> Norms {
    const BATCH: usize = 1024;
    let (space, count) = (&body.space, body.space.mesh.cell_count());
    let degree = match other {
        Other::Zero => 2 * space.degree,
        Other::Discrete(other, _) => 2 * space.degree.max(other.degree),
        Other::Exact(_) => 2 * space.degree + 2,
    };
    let is_polynomial = !matches!(other, Other::Exact(_));
    let on_element = |e: usize| {
        let element = space.element(e);
        let values = space.values(u, &element);
        let mut sum = Squares::zeros();
        let mut add = |pieces: &[Simplex], other: &dyn Fn(&V3) -> (V3, Matrix3<f64>)| {
            let difference = |x: &V3| {
                let ((u, du), (v, dv)) = (element.evaluate(&values, x), other(x));
                (u - v, du - dv)
            };
            if space.weighted_degree(degree) == 2 {
                // A linear difference needs one evaluation: its gradient gives the rest.
                let centre = element.simplex.centroid();
                let (e, de) = difference(&centre);
                let points = pieces.iter().flat_map(|piece| quadrature(piece, 2));
                let add_point = |(volume, square): (f64, f64), (x, weight): (V3, f64)| {
                    (volume + weight, square + (e + de * (x - centre)).norm_squared() * weight)
                };
                let (volume, square) = points.fold((0.0, 0.0), add_point);
                return sum += forms(&body.elasticity, &de, &de) * volume + Squares::z() * square;
            }
            for (x, weight) in pieces.iter().flat_map(|piece| space.quadrature_with(piece, degree, is_polynomial)) {
                let (e, de) = difference(&x);
                sum += (forms(&body.elasticity, &de, &de) + Squares::z() * e.norm_squared()) * weight;
            }
        };
        match other {
            Other::Zero => add(std::slice::from_ref(&element.simplex), &|_| (V3::zeros(), Matrix3::zeros())),
            Other::Exact(exact) => add(std::slice::from_ref(&element.simplex), &|x| {
                let (value, gradient) = exact(x);
                (value, element.with_hoop(gradient, value.x, x))
            }),
            Other::Discrete(space, v) => overlay(&element.simplex, &space.mesh, &mut |pieces, host| {
                let host = space.element(host);
                let values = space.values(v, &host);
                add(pieces, &|x| host.evaluate(&values, x));
            }),
        }
        sum
    };
    let batch = |b: usize| (b * BATCH..count.min((b + 1) * BATCH)).map(on_element).sum();
    norms((0..count.div_ceil(BATCH)).into_par_iter().map(batch).collect())
}

/// The fast path for a P1 field on a uniform grid, given slab by slab.
///
/// In a Kuhn simplex each partial derivative is the difference along one edge. The sums of their products
/// give every norm of the gradient at once.
fn on_grid<const D: usize>(grid: &Grid, elasticity: &Elasticity, field: &(impl Fn(usize, &mut [f64]) + Sync)) -> Norms {
    const BATCH: usize = 16;
    let (slab, rows, cells) = (grid.slab(), grid.cells(D - 1), grid.cells(0));
    let strides: [usize; D] = std::array::from_fn(|a| if a == D - 1 { D * slab } else { grid.stride(a) });
    let volume = (0..D).map(|a| grid.spacing(a)).product::<f64>() / kuhn_orders(D).len() as f64;
    let unit = |i: usize| V3::ith(i / D, 1.0) * V3::ith(i % D, 1.0 / grid.spacing(i % D)).transpose();
    let batch = |b: usize| {
        let mut pair = vec![0.0; 2 * D * slab];
        let mut edges = vec![vec![0.0; cells]; D * D];
        let mut corner_sum = vec![0.0; cells];
        let (mut products, mut l2) = (vec![0.0; D.pow(4)], 0.0);
        field(b * BATCH, &mut pair[D * slab..]);
        for k in b * BATCH..rows.min((b + 1) * BATCH) {
            pair.copy_within(D * slab.., 0);
            field(k + 1, &mut pair[D * slab..]);
            for (j, order) in
                (0..if D == 3 { grid.cells(1) } else { 1 }).flat_map(|j| kuhn_orders(D).iter().map(move |o| (j, o)))
            {
                for c in 0..D {
                    let mut start = c * slab + j * (cells + 1);
                    let mut here = &pair[start..start + cells];
                    corner_sum.copy_from_slice(here);
                    l2 += dot(here, here);
                    for &axis in *order {
                        start += strides[axis];
                        let next = &pair[start..start + cells];
                        edges[c * D + axis].iter_mut().zip(next.iter().zip(here)).for_each(|(e, (b, a))| *e = b - a);
                        corner_sum.iter_mut().zip(next).for_each(|(sum, value)| *sum += value);
                        l2 += dot(next, next);
                        here = next;
                    }
                    l2 += dot(&corner_sum, &corner_sum);
                }
                for (i, a) in edges.iter().enumerate() {
                    (0..=i).for_each(|j| products[i * D * D + j] += dot(a, &edges[j]) * if i == j { 1.0 } else { 2.0 });
                }
            }
        }
        let form = |(n, product): (usize, &f64)| forms(elasticity, &unit(n / (D * D)), &unit(n % (D * D))) * *product;
        (products.iter().enumerate().map(form).sum::<Squares>() + Squares::z() * l2 / ((D + 1) * (D + 2)) as f64)
            * volume
    };
    norms((0..rows.div_ceil(BATCH)).into_par_iter().map(batch).collect())
}
