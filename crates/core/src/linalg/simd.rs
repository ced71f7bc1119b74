//! Vector operations, compiled for several instruction sets and chosen at run time.
//!
//! Sums use a fixed number of lanes and fixed chunks, so they do not depend on the processor or the thread count.

use super::Vector;
use crate::parallel;

/// Compiles a function for AVX-512, for AVX2 and for the baseline.
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw+avx2+fma", "x86_64+avx2+fma"))]
        $function
    };
}
pub(crate) use vectorised;

/// Whether those functions run with the 32 registers of AVX-512.
pub(crate) fn has_many_registers() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// The number of vector entries in one parallel task.
pub(crate) const CHUNK: usize = 1 << 13;

vectorised! {
    pub(crate) fn dot<T: Copy + Into<f64>>(a: &[T], b: &[T]) -> f64 {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
        let mut sums = [0.0; 16];
        for (a, b) in a.iter().zip(b) {
            for lane in 0..16 {
                sums[lane] += a[lane].into() * b[lane].into();
            }
        }
        for half in [8, 4, 2, 1] {
            (0..half).for_each(|lane| sums[lane] += sums[half + lane]);
        }
        sums[0] + a_rest.iter().zip(b_rest).map(|(&a, &b)| a.into() * b.into()).sum::<f64>()
    }
}

/// The products of `b` with each of `vectors`, in one pass over memory.
pub(crate) fn dots<T: Copy + Into<f64> + Sync>(vectors: &[&[T]], b: &[T]) -> Vec<f64> {
    let part = |(n, b): (usize, &[T])| vectors.iter().map(|a| dot(&a[n * CHUNK..][..b.len()], b)).collect();
    let parts: Vec<Vec<f64>> = parallel::map(b.chunks(CHUNK).enumerate(), part);
    (0..vectors.len()).map(|i| parts.iter().map(|part| part[i]).sum()).collect()
}

/// The Euclidean norm of a vector that is stored in parts.
pub(crate) fn norm<'a, T: Copy + Into<f64> + Sync + 'a>(parts: impl Iterator<Item = &'a [T]>) -> f64 {
    parts.map(|part| dots(&[part], part)[0]).sum::<f64>().sqrt()
}

vectorised! {
    /// y ← y + a x.
    pub(crate) fn axpy<T, S>(y: &mut [T], a: T, x: &[S])
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
        S: Copy + Into<T>,
    {
        for (y, &x) in y.iter_mut().zip(x) {
            *y = *y + a * x.into();
        }
    }
}

/// The number of nodes or contact points in one parallel task.
pub(crate) const POINTS: usize = 1024;

/// Σ term(j) for j below `n`, in parallel but in a fixed order.
pub(crate) fn sum(n: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    sum_in_batches(n, POINTS, term)
}

/// The same for any terms, with so many in each task.
pub(crate) fn sum_in_batches<T: Send + num_traits::Zero>(
    n: usize,
    batch: usize,
    term: impl Fn(usize) -> T + Sync,
) -> T {
    let part = |chunk: usize| (chunk * batch..n.min((chunk + 1) * batch)).fold(T::zero(), |sum, j| sum + term(j));
    parallel::map(0..n.div_ceil(batch), part).into_iter().fold(T::zero(), T::add)
}

/// Calls `update(j, &mut vector[j])` on every entry, in parallel.
pub(crate) fn update<T: Send>(vector: &mut [T], update: impl Fn(usize, &mut T) + Sync) {
    // A number is far less work than a node.
    let batch = if size_of::<T>() <= size_of::<f64>() { CHUNK } else { POINTS };
    let parts = vector.chunks_mut(batch).enumerate();
    parallel::for_each(parts, |(chunk, part)| (chunk * batch..).zip(part).for_each(|(j, entry)| update(j, entry)));
}

/// The same for the rows of a table that is `width` wide, with `batch` rows in each task.
pub(crate) fn update_rows<T: Send>(
    table: &mut [T],
    width: usize,
    batch: usize,
    update: impl Fn(usize, &mut [T]) + Sync,
) {
    parallel::for_each(table.chunks_mut(batch * width).enumerate(), |(chunk, rows)| {
        (chunk * batch..).zip(rows.chunks_mut(width)).for_each(|(n, row)| update(n, row));
    });
}

/// The vector of `entry(j)` for j below `n`, made in parallel.
pub(crate) fn tabulate<T: Send>(n: usize, entry: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    parallel::tabulate(n, POINTS, entry)
}

/// Makes `part(e)` for e below `n` in parallel, a few thousand at a time, and hands them to `take` in their order.
pub(crate) fn in_order<T: Send>(n: usize, part: impl Fn(usize) -> T + Sync, mut take: impl FnMut(usize, &T)) {
    const BATCH: usize = 64;
    for first in (0..n).step_by(4 * POINTS) {
        let batch = |start: usize| Vec::from_iter((start..n.min(start + BATCH)).map(&part));
        let batches = parallel::map((first..n.min(first + 4 * POINTS)).step_by(BATCH), batch);
        (first..).zip(batches.iter().flatten()).for_each(|(e, part)| take(e, part));
    }
}

/// The inner product of two vector fields, each given by its values at some points.
pub(crate) fn inner<const D: usize>(a: &[Vector<D>], b: &[Vector<D>]) -> f64 {
    sum(a.len(), |j| a[j].dot(&b[j]))
}

/// y ← y + a x, for two such fields.
pub(crate) fn add_scaled<const D: usize>(y: &mut [Vector<D>], a: f64, x: &[Vector<D>]) {
    update(y, |j, y| *y += x[j] * a);
}
