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

/// A cell with its part of η², and the number of its site once it has one.
struct Cell {
    centre: Point,
    square: f64,
    site: Option<u32>,
}

/// The cells of a solution, layer by layer.
struct Cells(Vec<Vec<Cell>>);

impl Cells {
    /// `None` unless every part of η² is finite.
    fn of(solution: &Solution) -> Option<Self> {
        let cell = |(centre, square)| Cell { centre, square, site: None };
        let of_layer = |layer: usize| solution.estimate_squares(layer).map(cell).collect();
        let cells = Self(parallel::map(0..solution.model().layers().len(), of_layer));
        let are_finite = cells.iter().all(|cell| cell.square.is_finite());
        are_finite.then_some(cells)
    }

    fn iter(&self) -> impl Iterator<Item = &Cell> {
        self.0.iter().flatten()
    }

    /// Gives each cell that has no site the nearest within `reach`, of those from number `first` on.
    fn assign(&mut self, sites: &[Site], first: usize, reach: f64) {
        let site_of = |x: &Point| {
            let all = sites.iter().zip(0..).skip(first).map(|(site, n)| (n, site.rank, (site.distance)(x)));
            all.filter(|own| own.2 <= reach).min_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2))).map(|own| own.0)
        };
        parallel::for_each(self.0.iter_mut().flat_map(|layer| layer.chunks_mut(4096)), |cells| {
            cells.iter_mut().for_each(|cell| cell.site = cell.site.or_else(|| site_of(&cell.centre)));
        });
    }

    /// The part of η² at each of so many sites, and last the part that none has.
    fn sums(&self, sites: usize) -> Vec<f64> {
        let mut sums = vec![0.0; sites + 1];
        self.iter().for_each(|cell| sums[cell.site.map_or(sites, |site| site as usize)] += cell.square);
        sums
    }
}

/// For a coarse solution and a fine one, the part of η² at each site, and last the part that is out of their `reach`.
///
/// The points at which the fine one peaks outside the `sites` join them, and `name` names those. `None` if an estimate is
/// not finite.
pub fn sums(
    sites: &mut Vec<Site>,
    [coarse, fine]: [&Solution; 2],
    reach: f64,
    name: &dyn Fn(Point) -> String,
) -> Option<[Vec<f64>; 2]> {
    let (on_coarse, on_fine) = parallel::join(|| Cells::of(coarse), || Cells::of(fine));
    let (mut on_coarse, mut on_fine, given) = (on_coarse?, on_fine?, sites.len());
    on_fine.assign(sites, 0, reach);
    add_peaks(sites, &on_fine, reach, name);
    on_fine.assign(sites, given, reach);
    on_coarse.assign(sites, 0, reach);
    Some([on_coarse, on_fine].map(|cells| cells.sums(sites.len())))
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
fn add_peaks(sites: &mut Vec<Site>, cells: &Cells, reach: f64, name: &dyn Fn(Point) -> String) {
    let whole: f64 = cells.iter().map(|cell| cell.square).sum();
    let mut left: Vec<&Cell> = cells.iter().filter(|cell| cell.site.is_none()).collect();
    for _ in 0..MOST_POINTS {
        let Some(cell) = left.iter().max_by(|a, b| a.square.total_cmp(&b.square)) else { return };
        let (peak, largest) = (cell.centre, cell.square);
        let distance = move |x: &Point| (0..3).map(|a| (x[a] - peak[a]).powi(2)).sum::<f64>().sqrt();
        let is_near = |cell: &mut &Cell| distance(&cell.centre) <= reach;
        let near: Vec<f64> = left.extract_if(.., is_near).map(|cell| cell.square).collect();
        let sum: f64 = near.iter().sum();
        if sum < LEAST_SHARE * whole || largest * (near.len() as f64) < DENSER.min(near.len() as f64 / 3.0) * sum {
            return;
        }
        sites.push(Site { name: name(peak), distance: Box::new(distance), rank: 2 });
    }
}
