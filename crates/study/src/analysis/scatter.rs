//! The uncertainty of a value that does not follow a power of the mesh size.
//!
//! With contact that is the rule: a zone's edge, or a probe, falls differently within the cells of each mesh. Then no one
//! change tells the error, so the uncertainty is the root of the weighted squares of four signs of it. The weights of each
//! kind of quantity are empirical. `docs/rates.md` says what they were fitted to, and `tests/cli/bars.rs` checks them.

use super::uncertainty::{SLIGHT, remainder, spaced};
use super::{Cause, Series};
use crate::spec::{Kind, Measure};

/// A lower order would make too much of the changes that are carried on.
const LOWEST_ORDER: f64 = 0.5;
/// A zone is not resolved if the points at its edge stand for more than so many times its area.
const WIDEST_EDGE: f64 = 1.5;
/// A shear force is at a turning point if its last change goes against the earlier ones, and is below this share of them.
const TURNING: f64 = 0.2;

/// The weight of each sign of a value's error.
#[derive(Clone, Copy)]
struct Weights {
    /// The last change, carried on at first order. On adapted meshes it is the furthest that the value has strayed since then.
    last: f64,
    /// The two changes before that, carried on in the same way.
    earlier: f64,
    /// The last two changes of all the readings of its kind at its probe, carried on at their order.
    alike: f64,
    /// What the finest mesh shows alone: the distance to the recovered reading, or [`super::Record::resolution`].
    local: f64,
}

/// The kinds of quantity that are calibrated each on its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    /// A strain or a stress, with a recovered reading and without one.
    Gradient,
    BareGradient,
    Displacement,
    Energy,
    /// Any other integral.
    Force,
    ShearForce,
    PeakPressure,
    /// Areas whose edge is located within the facets, and one whose zone has no edge.
    ContactArea,
    StickArea,
    WholeArea,
    /// An area that is a sum over contact points.
    CountedArea,
}

impl Class {
    /// None for a value of which nothing is known.
    pub fn of(series: &Series) -> Option<Self> {
        Some(match (&series.quantity[..], series.kind) {
            ("peak_pressure", _) => Self::PeakPressure,
            ("shear_force", _) => Self::ShearForce,
            ("contact_area" | "stick_area", _) if resolution(series) == 0.0 => Self::WholeArea,
            ("contact_area", _) => Self::ContactArea,
            ("stick_area", _) => Self::StickArea,
            ("slip_fraction" | "slip_area" | "open_area", _) => Self::CountedArea,
            ("energy" | "h1_norm", _) => Self::Energy,
            (_, Kind::Value(Measure::Local)) if recovered(series).is_some() => Self::Gradient,
            (_, Kind::Value(Measure::Local)) => Self::BareGradient,
            (_, Kind::Value(Measure::Mean)) if series.is_reading() => Self::Displacement,
            (_, Kind::Value(Measure::Mean | Measure::Area)) => Self::Force,
            _ => return None,
        })
    }

    /// The weights, and a factor for a value whose last change has turned against the one before.
    fn weights(self) -> (Weights, f64) {
        let [last, earlier, alike, local, turned] = match self {
            Self::Gradient => [0.45, 0.13, 1.5, 1.5, 1.0],
            Self::BareGradient => [0.7, 0.3, 2.4, 0.0, 1.0],
            Self::Displacement => [0.85, 0.1, 0.3, 1.0, 1.0],
            Self::Energy => [0.7, 0.3, 1.4, 0.0, 1.0],
            Self::Force => [1.05, 0.42, 0.0, 0.0, 1.0],
            Self::ShearForce => [0.8, 0.35, 0.55, 0.0, 1.0],
            Self::PeakPressure => [0.8, 0.0, 0.32, 0.65, 1.0],
            Self::ContactArea => [0.0, 0.0, 0.0, 0.44, 1.4],
            Self::StickArea => [0.0, 0.0, 0.0, 0.62, 1.4],
            Self::WholeArea => [0.8, 0.1, 0.0, 0.0, 1.0],
            Self::CountedArea => [0.9, 0.2, 0.0, 0.45, 1.0],
        };
        (Weights { last, earlier, alike, local }, turned)
    }

    /// From so many meshes on, a reading's trend is sure enough that its uncertainty may not fall below Richardson's estimate.
    /// The weights alone fall short where a singularity keeps the order at 1 or below.
    pub fn meshes_for_trend(self) -> Option<usize> {
        let of_readings = [(Self::Displacement, 4), (Self::Gradient, 5), (Self::BareGradient, 5)];
        of_readings.into_iter().find(|(class, _)| *class == self).map(|(_, meshes)| meshes)
    }

    fn has_located_edge(self) -> bool {
        matches!(self, Self::ContactArea | Self::StickArea)
    }

    /// Whether two orders that agree are enough to trust Richardson's estimate. For the others, that is too often an accident.
    pub fn trusts_orders(self) -> bool {
        matches!(self, Self::Displacement | Self::Energy | Self::Force | Self::ShearForce)
    }
}

/// The recovered readings, if the finest mesh has one.
fn recovered(series: &Series) -> Option<&[(f64, f64)]> {
    let is_there = series.recovered.last()?.0 == series.values.last()?.0;
    is_there.then_some(&series.recovered)
}

/// The resolution of a series on its finest mesh.
pub(super) fn resolution(series: &Series) -> f64 {
    series.resolutions.last().map_or(0.0, |last| last.1)
}

fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    (sum / f64::max(count, 1.0)).sqrt()
}

/// The changes of some points, the last first, each carried on to the limit at an order.
fn remainders(points: &[(f64, f64)], order: f64) -> Vec<f64> {
    let points = spaced(points);
    points.windows(2).rev().map(|pair| remainder(pair, points[points.len() - 1].0, order).abs()).collect()
}

/// `orders` are the highest of the values and of the recovered ones, with elements of a `degree`.
pub(super) fn uncertainty(
    class: Class,
    series: &Series,
    alike: &[Series],
    orders: [f64; 2],
    degree: f64,
) -> Result<f64, Cause> {
    let &[.., (_, third), (coarser, second), (finest, value)] = &spaced(&series.values)[..] else {
        return Err(Cause::NoShrinking);
    };
    let since = series.values.iter().filter(|point| point.0 <= coarser);
    let strayed = since.map(|point| (point.1 - value).abs()).fold(0.0, f64::max);
    if class.has_located_edge() && resolution(series) > WIDEST_EDGE * value {
        return Err(Cause::NarrowZone);
    }
    let has_to_shrink = class.has_located_edge() || class == Class::ShearForce;
    if has_to_shrink && strayed >= (second - third).abs() && strayed > SLIGHT * value.abs() {
        return Err(Cause::NoShrinking);
    }
    let of_peer = |other: &Series| match recovered(other).filter(|points| class == Class::Gradient && points.len() >= 3)
    {
        Some(points) => remainders(points, orders[1].max(LOWEST_ORDER)),
        None => remainders(&other.values, orders[0].max(LOWEST_ORDER)),
    };
    let peers: Vec<Vec<f64>> = alike.iter().map(of_peer).filter(|changes| changes.len() >= 2).collect();
    let [of_last, of_one_before] = [0, 1].map(|n| root_mean_square(peers.iter().map(|changes| changes[n])));
    let last = strayed / (coarser / finest - 1.0);
    let earlier = root_mean_square(remainders(&series.values, 1.0).into_iter().skip(1).take(2));
    let has_turned = (value - second) * (second - third) <= 0.0;
    if class == Class::ShearForce && has_turned && last <= TURNING * earlier {
        return Err(Cause::TurningPoint);
    }
    let local = match recovered(series) {
        Some(points) => (points[points.len() - 1].1 - value).abs(),
        // The error of such an edge is well below the facets' size, and the changes alone may miss it. So both count.
        None if class.has_located_edge() => (resolution(series) * last.hypot(earlier / 3.0)).sqrt() / degree.min(2.0),
        None => resolution(series),
    };
    let (weights, turned) = class.weights();
    let terms = [
        weights.last * last,
        weights.earlier * earlier,
        weights.alike * (of_last * of_one_before).sqrt(),
        weights.local * local,
    ];
    let factor = if has_turned { turned } else { 1.0 };
    Some(factor * terms.into_iter().fold(0.0, f64::hypot))
        .filter(|sum| (sum + value).is_finite())
        .ok_or(Cause::NoShrinking)
}
