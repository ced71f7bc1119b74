//! The places of a model at which the error may sit, and the part of the estimate that each holds.

use interlayer_core::{Kinematics, Model, Region, Solution, parallel};

/// At most so many further points are sought. One has to hold this share of η², and be this many times as dense as the rest.
const MOST_POINTS: usize = 4;
pub const LEAST_SHARE: f64 = 0.01;
const DENSER: f64 = 10.0;

pub type Point = [f64; 3];

pub struct Site {
    /// It follows "at".
    pub name: String,
    distance: Box<dyn Fn(&Point) -> f64 + Sync>,
    /// A site of a higher rank gets only the cells that those of a lower one leave.
    rank: u8,
}

/// The centre of each cell with its part of η², if all of those are finite.
pub fn cells_of(solution: &Solution) -> Option<Vec<(Point, f64)>> {
    let mut cells = Vec::with_capacity(solution.elements());
    (0..solution.model().layers().len()).for_each(|layer| cells.extend(solution.estimate_squares(layer)));
    cells.iter().all(|cell| cell.1.is_finite()).then_some(cells)
}

/// The part of η² at each site, and last the part that is out of their `reach`.
pub fn sums(sites: &[Site], cells: &[(Point, f64)], reach: f64) -> Vec<f64> {
    let mut sums = vec![0.0; sites.len() + 1];
    cells
        .iter()
        .zip(sites_of(sites, cells, reach))
        .for_each(|(cell, site)| sums[site.unwrap_or(sites.len())] += cell.1);
    sums
}

/// The site of each cell, if one is within reach.
fn sites_of(sites: &[Site], cells: &[(Point, f64)], reach: f64) -> Vec<Option<usize>> {
    parallel::tabulate(cells.len(), 1024, |n| site_of(sites, &cells[n].0, reach))
}

fn site_of(sites: &[Site], x: &Point, reach: f64) -> Option<usize> {
    let near =
        sites.iter().enumerate().map(|(n, site)| (n, site.rank, (site.distance)(x))).filter(|own| own.2 <= reach);
    near.min_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2))).map(|own| own.0)
}

/// The corners, the contacts and their ends, and the edges of the loads.
pub fn of_boxes(model: &Model) -> Vec<Site> {
    let (up, bounds) = (model.dim() - 1, model.bounds());
    let has_axis = model.kinematics() == Kinematics::Axisymmetric;
    let walls: Vec<(usize, f64)> =
        (0..up).flat_map(|a| bounds[a].map(|end| (a, end))).skip(usize::from(has_axis)).collect();
    let on_walls = |name: String, height: f64| {
        let walls = walls.clone();
        let across =
            move |x: &Point| walls.iter().map(|&(axis, at)| (x[axis] - at).abs()).fold(f64::INFINITY, f64::min);
        Site { name, distance: Box::new(move |x| length(across(x), x[up] - height)), rank: 0 }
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
    sites.push(Site { name, distance: Box::new(move |x| length(across(x), x[up] - top)), rank: 0 });
    sites
}

/// `hypot` guards against overflow, and takes several times as long.
fn length(a: f64, b: f64) -> f64 {
    (a * a + b * b).sqrt()
}

/// The distance in plan from the edge of a load.
fn from_edge(region: &Region, x: &Point) -> f64 {
    if let Region::Disc { centre, radius } = region {
        return (length(x[0] - centre[0], x[1] - centre[1]) - radius).abs();
    }
    let [a, b] = [0, 1].map(|a| region.extent(a).map_or(f64::NEG_INFINITY, |[from, to]| (from - x[a]).max(x[a] - to)));
    if a.max(b) > 0.0 { length(a.max(0.0), b.max(0.0)) } else { -a.max(b) }
}

/// Adds the points at which the estimate peaks in the `cells` that no site has.
pub fn add_peaks(sites: &mut Vec<Site>, cells: &[(Point, f64)], reach: f64, name: &dyn Fn(Point) -> String) {
    let whole: f64 = cells.iter().map(|cell| cell.1).sum();
    let mut left: Vec<&(Point, f64)> =
        cells.iter().zip(sites_of(sites, cells, reach)).filter(|(_, site)| site.is_none()).map(|own| own.0).collect();
    for _ in 0..MOST_POINTS {
        let Some(&&(peak, largest)) = left.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let distance = move |x: &Point| (0..3).map(|a| (x[a] - peak[a]).powi(2)).sum::<f64>().sqrt();
        let near: Vec<f64> = left.extract_if(.., |cell| distance(&cell.0) <= reach).map(|cell| cell.1).collect();
        let sum: f64 = near.iter().sum();
        if sum < LEAST_SHARE * whole || largest * (near.len() as f64) < DENSER.min(near.len() as f64 / 3.0) * sum {
            return;
        }
        sites.push(Site { name: name(peak), distance: Box::new(distance), rank: 2 });
    }
}
