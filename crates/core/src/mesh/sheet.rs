//! Facets on a body's outside, with their outward normals, and the shadow that two such sheets cast on each other.

use super::{Cell, Chart, Simplex, Simplices};
use crate::linalg::V3;
use std::sync::Arc;

/// Facets face each other where the cosine between their normals is below minus this.
const FACING: f64 = 0.1;

/// Two surfaces open sharply where they meet at more than this angle.
const WEDGE: f64 = 2f64.to_radians();

pub(crate) struct Sheet {
    pub mesh: Simplices,
    pub normals: Vec<V3>,
    /// The smooth surface over each facet. Empty if the facets themselves are meant.
    pub charts: Vec<Arc<Chart>>,
}

/// What the gap across a piece is measured between.
#[derive(Clone)]
pub(crate) enum Across {
    /// The flat facets.
    Chords,
    /// The smooth surfaces over the piece's facet and over its target, unless that is a plane.
    Charts(Arc<Chart>, Option<Arc<Chart>>),
    /// Nothing: the two are meshes of one surface.
    Touching,
}

/// A part of one facet that lies over one facet of another sheet, or over a plane.
#[derive(Clone)]
pub(crate) struct Piece {
    pub facet: usize,
    pub part: Simplex,
    /// The other sheet's facet.
    pub target: usize,
    /// A point of the target, and its outward normal.
    pub origin: V3,
    pub normal: V3,
    /// The measure of the part's shadow over its own.
    pub cosine: f64,
    pub across: Across,
}

impl Piece {
    /// The height of a point over the target's chord.
    fn height(&self, x: &V3) -> f64 {
        (x - self.origin).dot(&self.normal)
    }

    /// The distance between the faces at a point of the part.
    pub fn gap(&self, x: &V3) -> f64 {
        match &self.across {
            Across::Charts(own, other) if own.is_curved() || other.as_ref().is_some_and(|other| other.is_curved()) => {
                let x = own.foot(x).0;
                other
                    .as_ref()
                    .map(|other| other.foot(&x))
                    .map_or(self.height(&x), |(foot, normal)| (x - foot).dot(&normal))
            }
            Across::Chords | Across::Charts(..) => self.height(x),
            Across::Touching => 0.0,
        }
    }

    /// Whether the smooth surfaces meet at a point, and open from there as a wedge.
    pub fn opens_sharply_at(&self, x: &V3) -> bool {
        let Across::Charts(own, Some(other)) = &self.across else { return false };
        self.gap(x).abs() < 0.05 * self.gap(&self.part.centroid()) && own.foot(x).1.angle(&-other.foot(x).1) > WEDGE
    }

    pub fn shadow(&self) -> f64 {
        self.part.measure() * self.cosine
    }
}

impl Sheet {
    pub fn new(facets: &[Cell], point: impl Fn(usize) -> V3, normal: impl Fn(&Cell) -> V3) -> Self {
        Self {
            mesh: Simplices::extract(facets, point).0,
            normals: facets.iter().map(normal).collect(),
            charts: Vec::new(),
        }
    }

    fn across(&self, facet: usize, other: Option<&Arc<Chart>>) -> Across {
        self.charts.get(facet).map_or(Across::Chords, |own| Across::Charts(own.clone(), other.cloned()))
    }

    pub fn facets(&self) -> impl Iterator<Item = Simplex> {
        (0..self.normals.len()).map(|e| self.mesh.simplex(e))
    }

    pub fn measure(&self) -> f64 {
        self.facets().map(|facet| facet.measure()).sum()
    }

    /// The mean of the normal. Its length is 1 for a flat sheet, and less for any other.
    pub fn mean_normal(&self) -> V3 {
        self.facets().zip(&self.normals).map(|(facet, n)| n * facet.measure()).sum::<V3>() / self.measure()
    }

    /// The distance from `x` to the sheet.
    pub fn distance(&self, x: &V3) -> f64 {
        self.mesh.simplex(self.mesh.locate(x)).distance(x)
    }

    /// For each facet, the facets that share a vertex with it and turn from it by less than `crease` radians.
    pub fn smooth_neighbours(&self, crease: f64) -> Vec<Vec<usize>> {
        let mut around = vec![Vec::new(); self.mesh.points.len()];
        self.mesh.cells.iter().enumerate().for_each(|(e, cell)| cell.iter().for_each(|&v| around[v].push(e)));
        let neighbours = |(e, cell): (usize, &Cell)| {
            let touching = cell.iter().flat_map(|&v| around[v].iter().copied());
            touching.filter(|&other| self.normals[e].angle(&self.normals[other]) < crease).collect()
        };
        self.mesh.cells.iter().enumerate().map(neighbours).collect()
    }

    /// The facets of each stretch that has no crease in it.
    pub fn smooth_patches(&self, crease: f64) -> Vec<Vec<usize>> {
        let neighbours = self.smooth_neighbours(crease);
        let links = neighbours.iter().enumerate().flat_map(|(e, others)| others.iter().map(move |&other| [e, other]));
        let mut patches = std::collections::BTreeMap::<usize, Vec<usize>>::new();
        for (e, first) in crate::linalg::components(neighbours.len(), links).into_iter().enumerate() {
            patches.entry(first).or_default().push(e);
        }
        patches.into_values().collect()
    }

    /// The parts of this sheet that face `other` and lie over it, seen along its normals.
    pub fn over(&self, other: &Self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (facet, simplex) in self.facets().enumerate() {
            let centre = simplex.centroid();
            for target in other.mesh.within(&centre, other.distance(&centre) + 2.0 * simplex.diameter()) {
                let (base, normal) = (other.mesh.simplex(target), other.normals[target]);
                let cosine = -normal.dot(&self.normals[facet]);
                if cosine < FACING {
                    continue;
                }
                let curved = other.charts.get(target).filter(|chart| chart.is_curved());
                let image = curved.and_then(|chart| cast(&base, chart, &simplex, &self.normals[facet]));
                for part in simplex
                    .over(image.as_ref().unwrap_or(&base))
                    .into_iter()
                    .filter(|part| part.measure() > 1e-8 * simplex.measure())
                {
                    let across = self.across(facet, other.charts.get(target));
                    let of_charts = |(own, other): (&Arc<Chart>, &Arc<Chart>)| {
                        -own.foot(&part.centroid()).1.dot(&other.foot(&part.centroid()).1)
                    };
                    let cosine = self
                        .charts
                        .get(facet)
                        .zip(curved)
                        .map(of_charts)
                        .filter(|&own| own >= FACING)
                        .unwrap_or(cosine);
                    let piece = Piece { facet, part, target, origin: base.points[0], normal, cosine, across };
                    // A nearer part of the other sheet may be in the way.
                    let x = piece.part.centroid();
                    if 0.7 * piece.height(&x).abs() <= other.distance(&x) + 1e-6 * simplex.diameter() {
                        pieces.push(piece);
                    }
                }
            }
        }
        pieces
    }

    /// The facets that face the plane through `origin`, whose `normal` points towards them.
    pub fn over_plane(&self, origin: V3, normal: V3) -> Vec<Piece> {
        let facets = self.facets().zip(&self.normals).enumerate();
        let pieces = facets.map(|(facet, (part, own))| Piece {
            facet,
            part,
            target: 0,
            origin,
            normal,
            cosine: -normal.dot(own),
            across: self.across(facet, None),
        });
        pieces.filter(|piece| piece.cosine >= FACING).collect()
    }
}

/// A facet of a curved surface, cast along that surface's normals on the plane of another facet. The images of neighbours
/// fit together, where their shadows along their own normals would overlap or leave gaps.
fn cast(base: &Simplex, chart: &Chart, on: &Simplex, normal: &V3) -> Option<Simplex> {
    let corner = |x: &V3| {
        let along = Some(chart.foot(x).1).filter(|along| along.dot(normal) < -FACING)?;
        Some(x + along * ((on.points[0] - x).dot(normal) / along.dot(normal)))
    };
    base.points.iter().map(corner).collect::<Option<Simplex>>().filter(|image| image.measure() > 1e-3 * base.measure())
}
