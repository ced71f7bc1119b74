//! A [`Surface`] from the nodes of a mesh's boundary.

use super::chart::Chart;
use super::facets::Facets;
use super::precision::Precision;
use super::quadric::least_step;
use super::regions::{FITS, regions};
use super::sags::sags;
use super::shape::{Edge, Surface, place};
use crate::linalg::{V3, components};
use crate::mesh::{Cell, edges, local_edges, ordered};
use foldhash::HashMap;
use std::sync::Arc;

/// The true surface may be off by this share of a facet's sag, where that is estimated and where nodes give it. Empirical.
const DOUBT: [f64; 2] = [0.1, 0.02];
/// A parabola misses a cubic by a sixteenth of the change in the sag from facet to facet. This allows three times that.
const DOUBT_OF_CHANGE: f64 = 0.2;
/// Straight facets that turn by less than this may still stand for a curve.
pub(crate) const CORNER: f64 = 50f64.to_radians();

impl Surface {
    /// `cells` are the facets of the boundary in ascending order, and `nodes` the further nodes on any of their edges.
    pub fn new(
        points: Vec<V3>,
        cells: Vec<Cell>,
        normals: &[V3],
        nodes: &HashMap<[usize; 2], V3>,
        precision: Precision,
    ) -> Self {
        let reach = points.iter().map(V3::amax).fold(0.0, f64::max);
        let tolerances @ [_, loose] = precision.tight_and_loose(reach);
        let facets = Facets::new(&points, &cells, normals, nodes);
        let regions = regions(&facets, &tolerances);

        // What is on no quadric falls into patches between the sharp edges.
        let links = (0..cells.len()).flat_map(|f| facets.links[f].iter().map(move |&g| [f, g]));
        let patches = components(cells.len(), links.filter(|pair| pair.iter().all(|&f| regions[f].is_none())));
        let mut members = HashMap::<usize, Vec<usize>>::default();
        patches.iter().enumerate().for_each(|(f, &patch)| members.entry(patch).or_default().push(f));
        // Two directions may as well be a roof.
        // So may three segments be an embankment, unless they are as even as a mesher cuts an arc.
        let lengths = |members: &[usize]| members.iter().map(|&f| facets.simplex(f).diameter()).collect::<Vec<f64>>();
        let are_uneven =
            |members: &[usize]| matches!(lengths(members)[..], [a, b, c] if a.max(b).max(c) > 1.05 * a.min(b).min(c));
        members
            .retain(|_, members| facets.have_directions(members, 3) && !(cells[0].len() == 2 && are_uneven(members)));
        let estimated = |f: usize| match members.contains_key(&patches[f]) && !facets.is_quadratic(f) {
            true => sags(&facets, f, |g| patches[g] == patches[f]),
            false => V3::zeros(),
        };
        let sags: Vec<V3> = (0..cells.len()).map(estimated).collect();

        let chart = |f: usize| {
            let (region, tolerance) = (regions[f].as_ref(), regions[f].as_ref().and_then(|region| region.tolerance));
            Arc::new(Chart {
                number: f,
                patch: region.map_or(patches[f], |region| region.number),
                facet: facets.simplex(f),
                normal: normals[f],
                quadric: region.map(|region| region.quadric.clone()),
                is_sure: tolerance.is_some(),
                doubt: tolerance
                    .map_or(0.0, |own| FITS * cells[f].iter().map(|&v| own.at(&points[v])).fold(0.0, f64::max)),
            })
        };
        let charts: Vec<Arc<Chart>> = (0..cells.len()).map(chart).collect();
        let edges = facets.along.keys().map(|&ends| (ends, edge(&facets, &charts, &sags, ends))).collect();
        let mut surface = Self {
            points: points.clone(),
            facets: cells.clone(),
            precision: loose,
            flattened: Vec::new(),
            is_curved: false,
            extent: Default::default(),
            edges,
            charts,
        };
        surface.settle();
        let doubts: Vec<f64> = (0..cells.len()).map(|f| doubt(&facets, &surface.charts, f)).collect();
        surface.charts.iter_mut().zip(doubts).for_each(|(chart, doubt)| Arc::make_mut(chart).doubt = doubt);
        surface
    }

    /// Gives each facet that two layers share one shape: that of the layer whose nodes tell more of it.
    pub fn agree(&mut self, other: &mut Self) {
        let numbers: HashMap<[u64; 3], usize> =
            other.facets.iter().flatten().map(|&v| (place(&other.points[v]), v)).collect();
        let mut has_shared = false;
        for (facet, own) in self.facets.iter().zip(&mut self.charts) {
            let twin: Option<Cell> = facet.iter().map(|&v| numbers.get(&place(&self.points[v])).copied()).collect();
            let Some((opposite, twin)) = twin.and_then(|twin| Some((other.chart(&twin)?.number, twin))) else {
                continue;
            };
            let opposite = &mut other.charts[opposite];
            let rank = |chart: &Chart| (chart.is_sure, chart.is_curved());
            let is_own = rank(own) >= rank(opposite);
            let best = Chart::clone(if is_own { own } else { opposite });
            for chart in [own, opposite].map(Arc::make_mut) {
                (chart.quadric, chart.is_sure, chart.doubt) = (best.quadric.clone(), best.is_sure, best.doubt);
            }
            for (ends, twin_ends) in edges(facet).zip(edges(&twin)) {
                let (Some(a), Some(b)) = (self.edges.get_mut(&ends), other.edges.get_mut(&twin_ends)) else { continue };
                let (first, second) = if is_own { (a, b) } else { (b, a) };
                first.on.extend(
                    second
                        .on
                        .iter()
                        .filter(|new| !first.on.iter().any(|old| Arc::ptr_eq(old, new)))
                        .cloned()
                        .collect::<Vec<_>>(),
                );
                first.on.sort_by_key(|quadric| !quadric.is_plane);
                *second = first.clone();
            }
            has_shared = true;
        }
        [self, other].into_iter().filter(|_| has_shared).for_each(Self::settle);
    }
}

/// The curve of an edge of the boundary, before it is put on its quadrics.
fn edge(facets: &Facets<'_>, charts: &[Arc<Chart>], sags: &[V3], ends: [usize; 2]) -> Edge {
    let mut sides: Vec<&Chart> = facets.along[&ends].iter().map(|&f| &*charts[f]).collect();
    sides.sort_by_key(|chart| chart.quadric.as_ref().map_or(2, |quadric| usize::from(!quadric.is_plane)));
    let is_inside = sides.iter().all(|chart| chart.patch == sides[0].patch);
    let mut on: Vec<_> = sides.iter().filter_map(|chart| chart.quadric.clone()).collect();
    on.dedup_by(|a, b| Arc::ptr_eq(a, b));

    let [a, b] = ends.map(|v| facets.points[v]);
    // What each side asks of the bend: its product with a direction.
    let condition = |chart: &&Chart| match &chart.quadric {
        Some(quadric) => {
            let (value, gradient) = quadric.at(&((a + b) / 2.0));
            (gradient, (quadric.at(&a).0 + quadric.at(&b).0) / 2.0 - value)
        }
        None => {
            let own = edges(&facets.cells[chart.number]).position(|edge| edge == ordered(ends));
            (chart.normal, own.map_or(0.0, |n| sags[chart.number][n]))
        }
    };
    let bend = match facets.given.get(&ends) {
        Some(bend) => *bend,
        None if is_inside && on.is_empty() => {
            sides.iter().map(condition).map(|(normal, sag)| normal * sag).sum::<V3>() / sides.len() as f64
        }
        None => least_step(sides.iter().map(condition), 0.3),
    };
    Edge { bend, is_free: is_inside && sides.len() > 1 && on.first().is_some_and(|quadric| quadric.is_plane), on }
}

/// A facet that turns by θ from its neighbours may lie θ/4 of its length off the curve that they stand for.
fn doubt(facets: &Facets<'_>, charts: &[Arc<Chart>], f: usize) -> f64 {
    let chart = &charts[f];
    if chart.is_sure {
        return chart.doubt;
    }
    let turn = |&(g, _): &(usize, f64)| {
        let shared = facets.cells[f].iter().filter(|v| facets.cells[g].contains(v)).map(|&v| facets.points[v]);
        shared.map(|x| chart.foot(&x).1.angle(&charts[g].foot(&x).1)).fold(0.0, f64::max)
    };
    let is_alike = |g: usize| !charts[g].is_sure && (charts[g].patch == chart.patch || !chart.is_curved());
    let turns = facets.neighbours[f].iter().filter(|own| is_alike(own.0)).map(turn).filter(|&turn| turn < CORNER);
    let of_sag = if chart.is_curved() { DOUBT[usize::from(facets.is_quadratic(f))] * chart.facet.sag() } else { 0.0 };
    let changes = facets.links[f]
        .iter()
        .filter(|&&g| charts[g].patch == chart.patch)
        .map(|&g| (curvature(&charts[g]) - curvature(chart)).abs());
    let length = chart.facet.diameter();
    turns.fold(0.0, f64::max) * length / 4.0 + of_sag + DOUBT_OF_CHANGE * changes.fold(0.0, f64::max) * length * length
}

/// The sags of a facet's edges over the squares of their lengths, in the mean.
fn curvature(Chart { facet, normal, .. }: &Chart) -> f64 {
    let sags = facet.curve.iter().flat_map(|curve| &curve.bends).map(|(_, bend)| bend.dot(normal));
    sags.sum::<f64>()
        / local_edges(facet.points.len())
            .iter()
            .map(|&[a, b]| (facet.points[a] - facet.points[b]).norm_squared())
            .sum::<f64>()
}
