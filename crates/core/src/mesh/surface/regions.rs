//! The parts of a boundary whose nodes lie on one plane or one quadric. Each is grown from a facet while the fit holds.

use super::facets::Facets;
use super::precision::Precision;
use super::quadric::{Fit, Quadric};
use foldhash::HashSet;
use std::collections::VecDeque;
use std::sync::Arc;

/// A node fits if it misses by at most so many tolerances.
pub(super) const FITS: f64 = 4.0;
/// A finely meshed curve is flat to the tolerance over a few facets. Beside a true plane, nodes miss by at least this.
const MISSES_CLEARLY: f64 = 40.0;
/// A conic goes through any five points. So it takes six rows of nodes to show that a surface is a quadric.
const ROWS: usize = 6;

pub(super) struct Region {
    /// Its first facet.
    pub number: usize,
    pub quadric: Arc<Quadric>,
    /// The one that its nodes fit to. None if they do not show that the true surface is this one.
    pub tolerance: Option<Precision>,
}

/// The region of each facet that has one. The `tolerances` are tried in turn.
pub(super) fn regions(facets: &Facets<'_>, tolerances: &[Precision]) -> Vec<Option<Arc<Region>>> {
    let mut regions = vec![None; facets.cells.len()];
    // A short stretch is recognised only once its neighbours have been, so quadrics are sought twice.
    for (&tolerance, is_plane) in tolerances.iter().flat_map(|own| [true, false, false].map(|is_plane| (own, is_plane)))
    {
        let mut is_tried = vec![false; regions.len()];
        for seed in 0..regions.len() {
            if is_tried[seed] || regions[seed].is_some() {
                continue;
            }
            let growth = Growth::from(facets, seed, tolerance, is_plane, |f| regions[f].is_none());
            // In 2D every seed is cheap, and a curve may have only one that is far enough from its ends.
            growth.members.iter().filter(|_| is_plane || facets.cells[0].len() == 3).for_each(|&f| is_tried[f] = true);
            let quadric = Arc::new(growth.fit.quadric());
            let Some(is_sure) = (if is_plane { growth.as_plane() } else { growth.as_quadric() }) else { continue };
            let region = Arc::new(Region { number: seed, quadric, tolerance: is_sure.then_some(tolerance) });
            let lies_on = |&f: &usize| {
                facets.nodes_of(f).all(|(_, x)| {
                    let (value, gradient) = region.quadric.at(&x);
                    value.abs() <= 2.0 * FITS * tolerance.at(&x) * gradient.norm()
                        && facets.runs_along(f, &x, &gradient)
                })
            };
            let members: Vec<usize> = growth.members.iter().copied().filter(lies_on).collect();
            // A few may fail at the tip of a cone. If more do, the quadric is a pair of sheets.
            if members.contains(&seed) && 4 * members.len() > 3 * growth.members.len() {
                members.into_iter().for_each(|f| regions[f] = Some(region.clone()));
            }
        }
    }
    regions
}

struct Growth<'a> {
    facets: &'a Facets<'a>,
    fit: Fit,
    members: Vec<usize>,
    /// The rows of nodes that each facet adds, and those that fitted before the first facet did not.
    rows_per_facet: usize,
    rows_to_miss: Option<usize>,
    /// The least by which a facet missed, in tolerances.
    least_miss: f64,
}

impl<'a> Growth<'a> {
    fn from(
        facets: &'a Facets<'a>,
        seed: usize,
        tolerance: Precision,
        is_plane: bool,
        is_free: impl Fn(usize) -> bool,
    ) -> Self {
        let simplex = facets.simplex(seed);
        let mut fit = Fit::new(simplex.centroid(), &facets.normals[seed], simplex.diameter(), tolerance, is_plane);
        for &f in facets.links[seed].iter().chain([&seed]).filter(|&&f| !is_plane && is_free(f)) {
            facets.cells[f].iter().for_each(|&v| fit.lean_towards(&facets.points[v], &facets.normals[f]));
        }
        let rows_per_facet = 1 + usize::from(facets.is_quadratic(seed));
        let mut growth =
            Self { facets, fit, members: Vec::new(), rows_per_facet, rows_to_miss: None, least_miss: f64::INFINITY };
        let (mut seen, mut fitted, mut pending) =
            (HashSet::from_iter([seed]), HashSet::default(), VecDeque::from([(seed, 0)]));
        while let Some((f, steps)) = pending.pop_front() {
            let mut fit = growth.fit.clone();
            let miss = facets
                .nodes_of(f)
                .filter(|(name, _)| !fitted.contains(name))
                .map(|(_, x)| fit.add(&x))
                .fold(0.0, f64::max);
            if miss <= FITS {
                growth.fit = fit;
                growth.members.push(f);
                fitted.extend(facets.nodes_of(f).map(|(name, _)| name));
                pending
                    .extend(facets.links[f].iter().filter(|&&g| is_free(g) && seen.insert(g)).map(|&g| (g, steps + 1)));
                continue;
            }
            // It takes two triangles to cross from one row of vertices to the next.
            let rows = *growth.rows_to_miss.get_or_insert(1 + steps / simplex.dim() * rows_per_facet);
            growth.least_miss = growth.least_miss.min(miss);
            if !is_plane && simplex.dim() == 2 && rows < ROWS {
                break;
            }
        }
        growth
    }

    /// None if it is no plane. Otherwise whether that is sure, which takes a vertex inside it.
    fn as_plane(&self) -> Option<bool> {
        let members: HashSet<usize> = self.members.iter().copied().collect();
        let mut vertices = self.members.iter().flat_map(|&f| &self.facets.cells[f]);
        let is_sure = vertices.any(|&v| self.facets.surround(v, |f| members.contains(&f)));
        let may_be = is_sure
            || self.rows_per_facet > 1
            || self.members.iter().flat_map(|&f| &self.facets.links[f]).all(|g| members.contains(g));
        (may_be && !members.is_empty() && self.least_miss > MISSES_CLEARLY).then_some(is_sure)
    }

    /// A whole stretch between sharp edges and other regions needs one row fewer, since no other curve is known for it.
    fn as_quadric(&self) -> Option<bool> {
        let is_shown = match self.rows_to_miss {
            None => self.facets.have_directions(&self.members, (ROWS - 2) / self.rows_per_facet),
            Some(rows) => {
                rows >= ROWS || self.facets.cells[0].len() == 2 && self.members.len() * self.rows_per_facet >= ROWS
            }
        };
        is_shown.then_some(true)
    }
}
