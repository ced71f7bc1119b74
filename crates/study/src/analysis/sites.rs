//! Where the error sits when its rate is low, and how fast it falls at each such site.
//!
//! The estimate is local, so each cell's part of it is given to the nearest site within reach: a corner, the edge of a
//! load or a contact. What is left is searched for further points at which the estimate peaks.

use super::fit::power_law;
use super::{Conditions, Record, Results};
use crate::format::significant;
use crate::spec::{LOCAL_ESTIMATE, Study};
use crate::sweep::Solved;
use interlayer_core::{Kinematics, Model, Region};

/// A site reaches this share of the model's length, and at least so many cells of the coarser mesh.
const REACH: f64 = 0.125;
const FEWEST_CELLS: f64 = 2.0;
/// With a reach beyond this share of the length, the sites could not be told apart.
const LONGEST_REACH: f64 = 0.26;
/// A finer mesh would take long to tell the same.
const MOST_ELEMENTS: usize = 600_000;
/// At most so many further points are sought. One has to hold this share of η², and be this many times as dense as the rest.
const MOST_POINTS: usize = 4;
pub(crate) const LEAST_SHARE: f64 = 0.01;
const DENSER: f64 = 10.0;

type Point = [f64; 3];

struct Site {
    /// It follows "at".
    name: String,
    distance: Box<dyn Fn(&Point) -> f64>,
    /// A site of a higher rank gets only the cells that those of a lower one leave.
    rank: u8,
}

/// What the estimate does at one site.
#[derive(Debug, Clone)]
pub(crate) struct LocalRate {
    pub name: String,
    /// The mesh size, the site's share of η² there, and the rate of its η from the mesh before.
    pub h: f64,
    pub share: f64,
    pub rate: Option<f64>,
}

/// The sites that the results have, by falling share.
pub(crate) fn local_rates(results: &Results) -> Vec<LocalRate> {
    let all = || {
        results
            .series
            .iter()
            .filter(|own| own.quantity == LOCAL_ESTIMATE)
            .filter_map(|own| Some((own, *own.values.last()?)))
    };
    let whole: f64 = all().map(|(_, last)| last.1.powi(2)).sum();
    let mut rates: Vec<LocalRate> = all()
        .map(|(own, (h, last))| LocalRate {
            name: own.part.clone(),
            h,
            share: last * last / whole,
            rate: power_law(&own.values),
        })
        .collect();
    rates.sort_by(|a, b| b.share.total_cmp(&a.share));
    rates
}

/// The estimate at each site, on the last two meshes of the fit. There is none if those are too coarse.
pub(super) fn local_estimates(study: &Study, solutions: &[Solved], conditions: &Conditions) -> Vec<Record> {
    let is_used = |own: &&Solved| own.elements() <= MOST_ELEMENTS && !conditions.within(&[(own.h(), 0.0)]).is_empty();
    let &[.., coarse, fine] = &solutions.iter().filter(is_used).collect::<Vec<_>>()[..] else { return Vec::new() };
    let extents = if study.model.is_infinite() { study.window.to_vec() } else { study.model.bounds() };
    let length = extents.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
    let reach = (REACH * length).max(FEWEST_CELLS * coarse.h());
    let cells = [coarse, fine].map(|own| {
        (0..own.model().layers().len()).flat_map(|layer| own.estimate_squares(layer)).collect::<Vec<(Point, f64)>>()
    });
    if reach > LONGEST_REACH * length || cells.iter().flatten().any(|cell| !cell.1.is_finite()) {
        return Vec::new();
    }
    let mut sites = if study.model.is_meshed() { Vec::new() } else { of_boxes(fine.model()) };
    add_peaks(study, &mut sites, &cells[1], reach);
    let mut records = Vec::new();
    for (solution, cells) in [coarse, fine].into_iter().zip(&cells) {
        let mut sums = vec![0.0; sites.len() + 1];
        cells.iter().for_each(|(x, square)| sums[site_of(&sites, x, reach).unwrap_or(sites.len())] += square);
        let names = sites.iter().map(|site| site.name.clone()).chain(["all other places".to_owned()]);
        records.extend(names.zip(sums).map(|(name, sum)| Record {
            degree: None,
            time_step: None,
            ..Record::of(solution, LOCAL_ESTIMATE, name, sum.abs().sqrt())
        }));
    }
    records
}

fn site_of(sites: &[Site], x: &Point, reach: f64) -> Option<usize> {
    let near =
        sites.iter().enumerate().map(|(n, site)| (n, site.rank, (site.distance)(x))).filter(|own| own.2 <= reach);
    near.min_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2))).map(|own| own.0)
}

fn of_boxes(model: &Model) -> Vec<Site> {
    let (up, bounds) = (model.dim() - 1, model.bounds());
    let has_axis = model.kinematics() == Kinematics::Axisymmetric;
    let walls: Vec<(usize, f64)> =
        (0..up).flat_map(|a| bounds[a].map(|end| (a, end))).skip(usize::from(has_axis)).collect();
    let on_walls = |name: String, height: f64| {
        let walls = walls.clone();
        let across =
            move |x: &Point| walls.iter().map(|&(axis, at)| (x[axis] - at).abs()).fold(f64::INFINITY, f64::min);
        Site { name, distance: Box::new(move |x| across(x).hypot(x[up] - height)), rank: 0 }
    };
    let ([floor, top], [corners, ends]) = (bounds[up], if up == 1 { ["corners", "ends"] } else { ["edges", "rim"] });
    let mut sites = vec![on_walls(format!("the top {corners}"), top)];
    if model.foundation().is_none() {
        sites.push(on_walls(format!("the bottom {corners}"), floor));
    }
    for i in 0..model.contacts() {
        let name =
            if i < model.interfaces().len() { format!("interface {}", i + 1) } else { "the foundation".to_owned() };
        let height = model.layer_bounds(i)[up][0];
        sites.push(on_walls(format!("the {ends} of {name}"), height));
        sites.push(Site { name, distance: Box::new(move |x| (x[up] - height).abs()), rank: 1 });
    }
    let regions: Vec<Region> = model.loads().iter().map(|load| load.region.clone()).collect();
    let name = if regions.len() == 1 { "the load's edges" } else { "the loads' edges" }.to_owned();
    let across = move |x: &Point| regions.iter().map(|region| from_edge(region, x)).fold(f64::INFINITY, f64::min);
    sites.push(Site { name, distance: Box::new(move |x| across(x).hypot(x[up] - top)), rank: 0 });
    sites
}

/// The distance in plan from the edge of a load.
fn from_edge(region: &Region, x: &Point) -> f64 {
    if let Region::Disc { centre, radius } = region {
        return ((x[0] - centre[0]).hypot(x[1] - centre[1]) - radius).abs();
    }
    let [a, b] = [0, 1].map(|a| region.extent(a).map_or(f64::NEG_INFINITY, |[from, to]| (from - x[a]).max(x[a] - to)));
    if a.max(b) > 0.0 { a.max(0.0).hypot(b.max(0.0)) } else { -a.max(b) }
}

/// Adds the points at which the estimate peaks in the `cells` that no site has.
fn add_peaks(study: &Study, sites: &mut Vec<Site>, cells: &[(Point, f64)], reach: f64) {
    let whole: f64 = cells.iter().map(|cell| cell.1).sum();
    let mut left: Vec<&(Point, f64)> = cells.iter().filter(|cell| site_of(sites, &cell.0, reach).is_none()).collect();
    for _ in 0..MOST_POINTS {
        let Some(&&(peak, largest)) = left.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let distance = move |x: &Point| (0..3).map(|a| (x[a] - peak[a]).powi(2)).sum::<f64>().sqrt();
        let near: Vec<f64> = left.extract_if(.., |cell| distance(&cell.0) <= reach).map(|cell| cell.1).collect();
        let sum: f64 = near.iter().sum();
        if sum < LEAST_SHARE * whole || largest * (near.len() as f64) < DENSER.min(near.len() as f64 / 3.0) * sum {
            return;
        }
        // The peak is the centre of a cell, so its digits below the reach say little.
        let step = 10f64.powf((study.window.units.length.of(reach) / 2.0).log10().floor());
        let place = peak[..study.model.dim()]
            .iter()
            .map(|&x| significant((study.window.units.length.of(x) / step).round() * step, 9));
        let name = format!("about ({}) {}", place.collect::<Vec<_>>().join(", "), study.window.units.length.name());
        sites.push(Site { name: name.trim_end().to_owned(), distance: Box::new(distance), rank: 2 });
    }
}
