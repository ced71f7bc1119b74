//! P1 interpolation from one grid to the vertices of another, one slab at a time.

use super::Grid;

/// For each mesh plane of the target, the interval of the source that holds it.
pub(crate) struct Interpolation<'a> {
    source: &'a Grid,
    intervals: Vec<Vec<(usize, f64)>>,
}

impl<'a> Interpolation<'a> {
    pub fn new(source: &'a Grid, target: &Grid) -> Self {
        let along = |(axis, planes): (usize, &Vec<f64>)| planes.iter().map(|&x| source.interval(axis, x)).collect();
        Self { source, intervals: target.axes.iter().enumerate().map(along).collect() }
    }

    /// Slab `k` of the target from the source's vector field. Both store a slab component after component.
    pub fn slab(&self, field: &[f64], k: usize, out: &mut [f64]) {
        match self.source.dim() {
            2 => self.slab_in::<2>(field, k, out),
            _ => self.slab_in::<3>(field, k, out),
        }
    }

    /// With the fractions t sorted downwards, v = v₀ + Σ t_m (v_m − v_{m−1}) along the Kuhn walk.
    fn slab_in<const D: usize>(&self, field: &[f64], k: usize, out: &mut [f64]) {
        let (from, to, row) = (self.source.slab(), out.len() / D, self.intervals[0].len());
        let strides: [usize; D] = std::array::from_fn(|a| if a == D - 1 { D * from } else { self.source.stride(a) });
        for j in 0..to / row {
            let mut at: [(usize, f64); D] =
                std::array::from_fn(|a| self.intervals[a][if a == D - 1 { k } else { j * a }]);
            for (i, &interval) in self.intervals[0].iter().enumerate() {
                at[0] = interval;
                let mut steps: [(f64, usize); D] = std::array::from_fn(|a| (at[a].1, strides[a]));
                for pass in (1..D).rev() {
                    for m in 0..pass {
                        let (a, b) = (steps[m], steps[m + 1]);
                        (steps[m], steps[m + 1]) = if a.0 < b.0 { (b, a) } else { (a, b) };
                    }
                }
                let corner: usize = (0..D).map(|a| at[a].0 * strides[a]).sum();
                for c in 0..D {
                    let mut vertex = corner + c * from;
                    let mut value = field[vertex];
                    for (t, stride) in steps {
                        value += t * (field[vertex + stride] - field[vertex]);
                        vertex += stride;
                    }
                    out[c * to + j * row + i] = value;
                }
            }
        }
    }
}
