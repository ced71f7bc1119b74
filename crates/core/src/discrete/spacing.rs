//! Where the mesh planes of a box layer lie along one axis: evenly, or graded.

use crate::field::Field;
use crate::model::Model;

/// A part of an axis with a mesh plane at each end.
///
/// Graded cells have the size H (1 + d/ℓ) at a distance d from the nearest fine end. So they are even, and of size H,
/// in the coordinate s = ℓ ln(1 + d/ℓ). In an infinite 3D model they grow as d^(1 + 1/n) beyond its reach, so that
/// few are needed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stretch {
    range: [f64; 2],
    /// The ends that the cells grow away from. With neither, they are even.
    fine: [bool; 2],
    /// ℓ.
    length: f64,
    reach: f64,
    /// n.
    tail: f64,
    /// The length that it counts as, if that is not its own.
    nominal: Option<f64>,
}

/// n for simplices, and for bricks. Those are meant to be more accurate than a few huge cells would let them be. Empirical.
const TAILS: [f64; 2] = [3.0, 8.0];

#[derive(Clone, Copy)]
pub(crate) struct Grading {
    pub length: f64,
    pub is_for_bricks: bool,
}

impl Stretch {
    fn even(range: [f64; 2]) -> Self {
        Self { range, fine: [false; 2], length: 1.0, reach: f64::INFINITY, tail: 1.0, nominal: None }
    }

    /// The length in s.
    fn span(&self) -> f64 {
        let (width, ends) = (self.range[1] - self.range[0], self.fine.iter().filter(|&&fine| fine).count() as f64);
        if ends == 0.0 { self.nominal.unwrap_or(width) } else { ends * self.coordinate(width / ends) }
    }

    /// s at a distance d.
    fn coordinate(&self, d: f64) -> f64 {
        let ratio = (self.length + self.reach) / (self.length + d);
        let beyond = if d > self.reach { self.tail * (1.0 - ratio.powf(1.0 / self.tail)) } else { 0.0 };
        self.length * ((d.min(self.reach) / self.length).ln_1p() + beyond)
    }

    /// The reverse.
    fn distance(&self, s: f64) -> f64 {
        match (s - self.coordinate(self.reach)) / self.length {
            beyond if beyond > 0.0 => {
                (self.length + self.reach) / (1.0 - beyond / self.tail).powf(self.tail) - self.length
            }
            _ => self.length * (s / self.length).exp_m1(),
        }
    }

    /// A float, so that an absurd count can be refused before it overflows.
    pub fn cells(&self, h: f64) -> f64 {
        (self.span() / h - 1e-9).ceil().max(1.0)
    }

    /// The position at the fraction `t` of the span.
    fn at(&self, t: f64) -> f64 {
        let ([from, to], distance) = (self.range, |t: f64| self.distance(t * self.span()));
        match self.fine {
            _ if t == 0.0 => from,
            [false, false] => from + (to - from) * t,
            [true, high] if !high || t <= 0.5 => from + distance(t),
            _ => to - distance(1.0 - t),
        }
    }
}

/// The planes of `stretches`, each cut into `cells(stretch)` cells.
pub(crate) fn planes(stretches: &[Stretch], cells: impl Fn(&Stretch) -> f64) -> Vec<f64> {
    let inner = stretches.iter().flat_map(|stretch| {
        let n = cells(stretch);
        (0..n as usize).map(move |i| stretch.at(i as f64 / n))
    });
    inner.chain([stretches[stretches.len() - 1].range[1]]).collect()
}

/// The stretches of a `range` between some planes, each of which counts as having the length `nominal`.
pub(crate) fn between(planes: &[f64], range @ [from, to]: [f64; 2], nominal: f64) -> Vec<Stretch> {
    let is_inside = |x: &f64| range.iter().all(|end| (x - end).abs() > 1e-9 * end.abs()) && from < *x && *x < to;
    let mut cuts: Vec<f64> = [from].into_iter().chain(planes.iter().copied().filter(is_inside)).chain([to]).collect();
    cuts.dedup();
    cuts.windows(2).map(|ends| Stretch { nominal: Some(nominal), ..Stretch::even([ends[0], ends[1]]) }).collect()
}

/// One axis of a layer. With `grading`, cells are finest under the loads, where a gap closes first, at the edges of
/// friction patches, and at the top, the interfaces and the foundation.
/// A patch's edge gets a mesh plane. So does a load's, unless that would leave a sliver thinner than a quarter of `h`.
pub(crate) fn stretches(model: &Model, layer: usize, axis: usize, grading: Option<Grading>, h: f64) -> Vec<Stretch> {
    let range = model.layer_bounds(layer)[axis];
    let reach = if model.is_infinite() && model.dim() == 3 { model.reach() } else { f64::INFINITY };
    let Some(Grading { length, is_for_bricks }) = grading else { return vec![Stretch::even(range)] };
    let graded =
        |range, fine| Stretch { range, fine, length, reach, tail: TAILS[usize::from(is_for_bricks)], nominal: None };
    if axis + 1 == model.dim() {
        return vec![graded(range, [layer < model.contacts(), true])];
    }
    let mut loaded: Vec<[f64; 2]> = model.loads().iter().map(|load| model.track(load, axis).unwrap_or(range)).collect();
    let touching: Vec<[f64; 2]> = (0..model.contacts()).filter_map(|i| first_touch(model, i, axis)).collect();
    if !touching.is_empty() {
        // A load over the whole width says nothing of where the stress is.
        loaded.retain(|&shadow| shadow != range);
        loaded.extend(touching);
    }
    let patches = &model.patch_edges[axis];
    let mut edges = loaded.concat();
    edges.sort_by(f64::total_cmp);
    let mut cuts = range.to_vec();
    for (x, sliver) in patches.iter().map(|&x| (x, 1e-4 * h)).chain(edges.into_iter().map(|x| (x, h / 4.0))) {
        if range[0] < x && x < range[1] && cuts.iter().all(|&cut| x > cut + sliver || x < cut - sliver) {
            cuts.push(x);
        }
    }
    cuts.sort_by(f64::total_cmp);
    loaded.extend(patches.iter().map(|&x| [x, x]));
    let near_load = |x: f64, margin: f64| loaded.iter().any(|[from, to]| from - margin <= x && x <= to + margin);
    let stretch = |pair: &[f64]| {
        let fine = [pair[0], pair[1]].map(|end| near_load(end, h / 4.0) && !near_load((pair[0] + pair[1]) / 2.0, 0.0));
        graded([pair[0], pair[1]], fine)
    };
    cuts.windows(2).map(stretch).collect()
}

/// The range along an axis in which a contact's gap is ever least, unless that is the whole width.
pub(super) fn first_touch(model: &Model, contact: usize, axis: usize) -> Option<[f64; 2]> {
    /// A gap that varies in time is sampled at the ends of so many parts of the history.
    const PARTS: usize = 8;
    let (gap, bounds) = (model.gap(contact)?, model.layer_bounds(contact));
    let times = model.times(PARTS).take(if gap.varies_in_time() { PARTS + 1 } else { 1 });
    let ranges = times.filter_map(|time| least_gap(&gap.at_time(time), &bounds, axis));
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The same at one time, under a layer with these `bounds`.
fn least_gap(gap: &Field, bounds: &[[f64; 2]], axis: usize) -> Option<[f64; 2]> {
    let up = bounds.len() - 1;
    let steps = if up == 1 { 2000 } else { 120 };
    let along = |axis: usize| {
        let [from, to] = bounds[axis];
        (0..=steps).map(move |n| from + (to - from) * f64::from(n) / f64::from(steps))
    };
    let least_across = |x: f64| match up {
        1 => gap.at([x, bounds[1][0], 0.0]),
        _ => {
            let point = |other: f64| if axis == 0 { [x, other, bounds[2][0]] } else { [other, x, bounds[2][0]] };
            along(1 - axis).map(|other| gap.at(point(other))).fold(f64::INFINITY, f64::min)
        }
    };
    let samples: Vec<(f64, f64)> = along(axis).map(|x| (x, least_across(x))).collect();
    let least = samples.iter().map(|sample| sample.1).fold(f64::INFINITY, f64::min);
    let mut touching = samples.iter().filter(|sample| sample.1 <= least + 1e-12 * least.abs()).map(|sample| sample.0);
    let first = touching.next()?;
    let last = touching.next_back().unwrap_or(first);
    (last - first < 0.999 * (bounds[axis][1] - bounds[axis][0])).then_some([first, last])
}
