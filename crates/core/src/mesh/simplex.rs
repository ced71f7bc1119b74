//! The geometry of one segment, triangle or tetrahedron in space.

use super::curve::Curve;
use crate::linalg::V3;
use arrayvec::ArrayVec;
use std::sync::Arc;

/// Barycentric coordinates. Entries past the simplex's vertex count are zero.
pub(crate) type Barycentric = [f64; 4];

/// A box, as `[from, to]` along x, y and z. An axis that is `None` is not limited.
pub(crate) type Ranges = [Option<[f64; 2]>; 3];

/// The edges of a simplex in VTK's order. A segment has the first, and a triangle the first three.
const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];

/// The pairs of corners that span the edges of a simplex with this many corners.
pub(crate) fn local_edges(corners: usize) -> &'static [[usize; 2]] {
    &EDGES[..corners * (corners - 1) / 2]
}

/// It is straight. With a `curve`, it is the chord of a curved cell or a part of that chord, and integrals over it are those
/// over its image.
#[derive(Debug, Clone)]
pub(crate) struct Simplex {
    pub points: ArrayVec<V3, 4>,
    pub curve: Option<Arc<Curve>>,
}

impl FromIterator<V3> for Simplex {
    fn from_iter<I: IntoIterator<Item = V3>>(points: I) -> Self {
        Self { points: points.into_iter().collect(), curve: None }
    }
}

impl Simplex {
    pub fn dim(&self) -> usize {
        self.points.len() - 1
    }

    /// The same simplex with the `bend` that each pair of its corners has, if any.
    pub fn bent(self, bend: impl Fn([usize; 2]) -> Option<V3>) -> Self {
        let edges = local_edges(self.points.len()).iter();
        let bends: ArrayVec<_, 6> = edges.filter_map(|&ends| Some((ends, bend(ends)?))).collect();
        Self { curve: (!bends.is_empty()).then(|| Curve::new(&self.points, self.gradients(), bends).into()), ..self }
    }

    /// Where a point of the chord lies on the curved simplex, and what becomes of its weight.
    #[inline(always)]
    pub fn image(&self, (x, weight): (V3, f64)) -> (V3, f64) {
        let Some((image, stretch)) = self.curve.as_ref().map(|curve| curve.image(&x)) else { return (x, weight) };
        (image, weight * stretch)
    }

    /// The unit normal of a facet at a point of its image, given that of the chord.
    pub fn normal_at(&self, x: &V3, chord_normal: &V3) -> V3 {
        self.curve
            .as_ref()
            .filter(|_| *chord_normal != V3::zeros())
            .map_or(*chord_normal, |own| own.foot(x, chord_normal).1)
    }

    /// Its corners, the middles of its edges, and its centroid.
    pub fn samples(&self) -> impl Iterator<Item = V3> {
        let middles = local_edges(self.points.len()).iter().map(|&[a, b]| (self.points[a] + self.points[b]) / 2.0);
        self.points.iter().copied().chain(middles).chain([self.centroid()])
    }

    /// The least factor by which its curve stretches a cell at those points. It is negative in a folded one.
    pub fn least_stretch(&self) -> f64 {
        self.curve.as_ref().map_or(1.0, |curve| self.samples().map(|x| curve.determinant(&x)).fold(f64::MAX, f64::min))
    }

    /// The length of its largest bend.
    pub fn sag(&self) -> f64 {
        self.curve.iter().flat_map(|curve| &curve.bends).map(|(_, bend)| bend.norm()).fold(0.0, f64::max)
    }

    fn edge(&self, i: usize) -> V3 {
        self.points[i] - self.points[0]
    }

    /// Length, area or volume.
    pub fn measure(&self) -> f64 {
        match self.dim() {
            1 => self.edge(1).norm(),
            2 => self.edge(1).cross(&self.edge(2)).norm() / 2.0,
            _ => self.edge(1).cross(&self.edge(2)).dot(&self.edge(3)).abs() / 6.0,
        }
    }

    /// The length of a segment, or the side of the square that two such triangles would fill.
    pub fn size(&self) -> f64 {
        if self.dim() == 1 { self.measure() } else { (2.0 * self.measure()).sqrt() }
    }

    /// The longest edge.
    pub fn diameter(&self) -> f64 {
        let from = |(i, a): (usize, &V3)| self.points[..i].iter().map(|b| (a - b).norm_squared()).fold(0.0, f64::max);
        self.points.iter().enumerate().map(from).fold(0.0, f64::max).sqrt()
    }

    /// The two sides of the cut through the middle of the longest edge.
    pub fn halves(&self) -> [Self; 2] {
        let length = |&[a, b]: &[usize; 2]| (self.points[a] - self.points[b]).norm();
        let edges = local_edges(self.points.len()).iter().copied();
        let [a, b] = edges.max_by(|one, other| length(one).total_cmp(&length(other))).unwrap_or_default();
        [a, b].map(|moved| {
            let mut half = self.clone();
            half.points[moved] = self.points[a].lerp(&self.points[b], 0.5);
            half
        })
    }

    /// The unit normal of a segment in the plane, or of a triangle in space, on the side where `x` is not.
    pub fn normal_away_from(&self, x: &V3) -> V3 {
        let normal = self.edge(1).cross(&if self.dim() == 2 { self.edge(2) } else { V3::z() }).normalize();
        if normal.dot(&(x - self.points[0])) > 0.0 { -normal } else { normal }
    }

    /// Whether a triangle in the plane, or a tetrahedron, has negative orientation.
    pub fn is_inverted(&self) -> bool {
        self.edge(1).cross(&self.edge(2)).dot(&if self.dim() == 3 { self.edge(3) } else { V3::z() }) < 0.0
    }

    pub fn centroid(&self) -> V3 {
        self.points.iter().sum::<V3>() / self.points.len() as f64
    }

    pub fn point(&self, b: &Barycentric) -> V3 {
        self.points.iter().zip(b).map(|(p, &b)| p * b).sum()
    }

    /// The gradients of the barycentric coordinates, within the simplex's own line or plane.
    #[inline]
    pub fn gradients(&self) -> [V3; 4] {
        let mut g = [V3::zeros(); 4];
        let a = self.edge(1);
        if self.dim() == 1 {
            g[1] = a / a.norm_squared();
        } else {
            let b = self.edge(2);
            let normal = a.cross(&b);
            let c = if self.dim() == 3 { self.edge(3) } else { normal };
            let determinant = normal.dot(&c);
            (g[1], g[2]) = (b.cross(&c) / determinant, c.cross(&a) / determinant);
            if self.dim() == 3 {
                g[3] = normal / determinant;
            }
        }
        g[0] = -(g[1] + g[2] + g[3]);
        g
    }

    /// The barycentric coordinates of `x`, or of its foot on the simplex's line or plane.
    pub fn barycentric(&self, gradients: &[V3; 4], x: &V3) -> Barycentric {
        let offset = x - self.points[0];
        let mut b = gradients.map(|g| g.dot(&offset));
        b[0] += 1.0;
        b
    }

    /// The distance from `x` to a point of the simplex near it. It is the least one when `x` is in or over the simplex.
    pub fn distance(&self, x: &V3) -> f64 {
        let inside = self.barycentric(&self.gradients(), x).map(|b| b.max(0.0));
        (self.point(&inside) / inside.iter().sum::<f64>() - x).norm()
    }

    /// Cuts the simplex along `level(x) = 0`, for an affine `level`, and hands over each piece with whether
    /// `level ≥ 0` on it. Vertices within `slack` of the cut count as on it.
    pub fn cut(&self, level: &impl Fn(&V3) -> f64, slack: f64, piece: &mut impl FnMut(Self, bool)) {
        self.clone().split(std::array::from_fn(|n| self.points.get(n).map_or(0.0, level)), slack, piece);
    }

    /// The pieces on which all the `levels` are 0 or more.
    pub fn clipped(&self, levels: impl Iterator<Item = impl Fn(&V3) -> f64>, slack: f64) -> Vec<Self> {
        levels.fold(vec![self.clone()], |pieces, level| {
            let mut kept = Vec::new();
            pieces
                .iter()
                .for_each(|own| own.cut(&level, slack, &mut |piece, inside| kept.extend(inside.then_some(piece))));
            kept
        })
    }

    /// The pieces that lie in a box.
    pub fn within(&self, ranges: &Ranges) -> Vec<Self> {
        let limits =
            (0..3).flat_map(|axis| ranges[axis].into_iter().flat_map(move |[a, b]| [(axis, a, 1.0), (axis, b, -1.0)]));
        let levels = limits.map(|(axis, limit, sign)| move |x: &V3| sign * (x[axis] - limit));
        let is_outside = levels.clone().any(|level| self.points.iter().all(|x| level(x) < 0.0));
        if is_outside { Vec::new() } else { self.clipped(levels, 0.0) }
    }

    /// The pieces whose feet on the line or plane of `base` lie in it.
    pub fn over(&self, base: &Self) -> Vec<Self> {
        let gradients = &base.gradients();
        self.clipped((0..=base.dim()).map(|side| move |x: &V3| base.barycentric(gradients, x)[side]), 1e-10)
    }

    /// Splits an edge that crosses the cut, which gives two simplices with fewer such edges.
    fn split(self, values: [f64; 4], slack: f64, piece: &mut impl FnMut(Self, bool)) {
        let Some(below) = values.iter().position(|&v| v < -slack) else { return piece(self, true) };
        let Some(above) = values.iter().position(|&v| v > slack) else { return piece(self, false) };
        let crossing = self.points[above].lerp(&self.points[below], values[above] / (values[above] - values[below]));
        for moved in [below, above] {
            let (mut half, mut values) = (self.clone(), values);
            (half.points[moved], values[moved]) = (crossing, 0.0);
            half.split(values, slack, piece);
        }
    }
}
