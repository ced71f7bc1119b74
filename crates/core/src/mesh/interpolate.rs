//! P1 interpolation from one grid to the vertices of another, one slab at a time.
//!
//! Let a point lie the fraction t_a into its cell along each axis a. On Kuhn simplices, its value is the mean over
//! 0 < θ < 1 of the value at the corner that is one step along each axis with t_a > θ.

use super::Grid;
use crate::linalg::vectorised;

pub(crate) struct Interpolation<'a> {
    source: &'a Grid,
    /// For each mesh plane of the target, the interval of the source that holds it, and the fraction.
    intervals: Vec<Vec<(usize, f64)>>,
    /// The same along x, as runs of planes that share an interval.
    runs: Vec<Run>,
}

struct Run {
    interval: usize,
    fractions: Vec<f64>,
}

/// A row of the source along x, and the range of θ for which the corner lies on it.
#[derive(Clone, Copy)]
struct Row<'a> {
    values: &'a [f64],
    from: f64,
    to: f64,
}

impl<'a> Interpolation<'a> {
    pub fn new(source: &'a Grid, target: &Grid) -> Self {
        let along = |(axis, planes): (usize, &Vec<f64>)| planes.iter().map(|&x| source.interval(axis, x)).collect();
        let intervals: Vec<Vec<(usize, f64)>> = target.axes.iter().enumerate().map(along).collect();
        let run = |planes: &[(usize, f64)]| Run {
            interval: planes[0].0,
            fractions: planes.iter().map(|&(_, fraction)| fraction).collect(),
        };
        Self { source, runs: intervals[0].chunk_by(|a, b| a.0 == b.0).map(run).collect(), intervals }
    }

    /// Slab `k` of the target from the source's vector field. Both store a slab component after component.
    pub fn slab(&self, field: &[f64], k: usize, out: &mut [f64]) {
        let d = self.source.dim();
        let rows_per_component = out.len() / d / self.intervals[0].len();
        let (height, t_z) = self.intervals[d - 1][k];
        let up = d * self.source.slab();
        for (n, out) in out.chunks_mut(self.intervals[0].len()).enumerate() {
            let first = height * up + n / rows_per_component * self.source.slab();
            let row = |offset: usize, from: f64, to: f64| Row { values: &field[first + offset..], from, to };
            if d == 2 {
                along_x([row(0, t_z, 1.0), row(up, 0.0, t_z)], &self.runs, out);
                continue;
            }
            let (j, t_y) = self.intervals[1][n % rows_per_component];
            let across = self.source.stride(1);
            let (low, high) = (t_y.min(t_z), t_y.max(t_z));
            let between = if t_y > t_z { across } else { up };
            let rows = [(0, high, 1.0), (between, low, high), (across + up, 0.0, low)];
            along_x(rows.map(|(offset, from, to)| row(j * across + offset, from, to)), &self.runs, out);
        }
    }
}

vectorised! {
    fn along_x<const ROWS: usize>(rows: [Row<'_>; ROWS], runs: &[Run], mut out: &mut [f64]) {
        for Run { interval, fractions } in runs {
            let mut left = 0.0;
            let mut rises = [0.0; ROWS];
            for (rise, row) in rises.iter_mut().zip(&rows) {
                left += (row.to - row.from) * row.values[*interval];
                *rise = row.values[interval + 1] - row.values[*interval];
            }
            let (own, rest) = out.split_at_mut(fractions.len());
            for (value, &t) in own.iter_mut().zip(fractions) {
                *value = left;
                for (rise, row) in rises.iter().zip(&rows) {
                    let reach = if t < row.to { t } else { row.to } - row.from;
                    *value += rise * if reach > 0.0 { reach } else { 0.0 };
                }
            }
            out = rest;
        }
    }
}
