//! An estimate of a solve's memory, made before anything is allocated.
//!
//! It counts the unknowns, the entries of K and those of the Cholesky factors, and gives each a measured cost in bytes.
//! `just bench memory` compares the sum with the true peak.

use super::choice::Algorithm;
use super::sizes::{Counts, factor_entries};
use super::{Method, Solver};
use crate::discrete::{Formulation, MeshSize, Multiplier};
use crate::element::Family;
use crate::error::ModelError;
use crate::mesh::Grid;
use crate::model::{Kinematics, Model, Role};
use crate::post::estimate::{has_stencils, peak_bytes};
use crate::solver::preconditioner::{level_sizes, levels};
use crate::solver::starts_coarse;

/// Per dof: u, the load, the residual, Anderson's history, the V-cycle and the coarser solution.
const STENCIL_DOF: f64 = 72.0;
/// Per dof of a finished solution.
const SOLUTION_DOF: f64 = 30.0;
/// Per dof of a history, but for the memory of viscoelastic layers: the last solution and the two states before it.
const PAST_DOF: f64 = 60.0;
/// Per dof of a layer whose grids do not nest: the transfer matrices. Their rows repeat if the grids nest along x.
const TRANSFER_DOF: [f64; 2] = [25.0, 82.0];
/// Per dof on a face: the coupling matrices, the symbols and the QP's vectors.
const STENCIL_FACE: f64 = 740.0;
/// Per dof: the vectors of Newton's method and of conjugate gradients, with the cycle's and without.
const CYCLE_DOF: f64 = 270.0;
const DIRECT_DOF: f64 = 200.0;
/// Per entry of K: in two precisions for the cycle, and in the copies that a factorisation takes. The first of each pair is
/// for a row that repeats the one before it.
const CYCLE_ENTRY: [f64; 2] = [2.5, 15.0];
const DIRECT_ENTRY: [f64; 2] = [16.0, 54.0];
/// Per entry of a coarse level's K, with its share of the transfers and the vectors.
const COARSE_ENTRY: [f64; 2] = [2.5, 11.5];
/// Per entry of a factor. The coarsest level's is filled further by its springs.
const FACTOR_ENTRY: f64 = 10.0;
const COARSEST_ENTRY: f64 = 30.0;
/// Per entry of a whole stack's factor, with the fronts that it is made from, in 2D and in 3D.
const WHOLE_ENTRY: [f64; 2] = [12.0, 17.5];
/// Per contact point and entry of a block.
const POINT_ENTRY: f64 = 100.0;
/// The triangles in each cell of two faces laid over each other, where they match and where they do not.
const TRIANGLES: [f64; 2] = [2.0, 6.0];
/// Per quadrature point and node of its element, in Nitsche's and the penalty method.
const POINTWISE_ENTRY: f64 = 250.0;
/// Per element of a layer's own mesh: as it was given, and as it is refined and coarsened.
const MESH_ELEMENT: [f64; 2] = [500.0, 200.0];
/// Per element in a model with curved surfaces: the straight mesh, its vertices' weights, and the bends.
const CURVED_ELEMENT: f64 = 150.0;
/// Per element of an adapted mesh, with the coarser ones.
const ADAPTED_ELEMENT: f64 = 900.0;
/// The working space of the dense products in a factorisation, in 2D and in 3D.
const PRODUCTS: [f64; 2] = [0.0, 12e6];

/// Per dof on the modal back end, and per entry of its banded factors.
const MODAL_DOF: f64 = 220.0;
const BANDED_ENTRY: f64 = 8.0;
/// So many unknowns slip or open per node of a contact that can, and each entry of their dense matrix takes these bytes.
const LOOSE: f64 = 1.5;
const DENSE_ENTRY: f64 = 10.0;
/// Per function of the enriched bricks in the estimate of the error, with the plane of points that they are read at.
const ENRICHED_NODE: [f64; 2] = [400.0, 120.0];

/// A model on one mesh.
struct Plan<'a> {
    solver: &'a Solver,
    model: &'a Model,
    size: MeshSize,
    is_adapted: bool,
    layers: Vec<Layer>,
}

struct Layer {
    counts: Counts,
    /// Along each axis. For a mesh, those of a box with as many nodes in all and in contact.
    cells: Vec<f64>,
}

/// The contact points of an interface, the nodes of both faces, and the lines of nodes on the coarser face.
struct Interface {
    points: f64,
    /// The points that have rows in a factor. Quadrature points are springs between the nodes, and have none.
    factored_points: f64,
    nodes: f64,
    lines: Vec<f64>,
}

fn product(numbers: &[f64]) -> f64 {
    numbers.iter().product()
}

impl Solver {
    fn plan<'a>(&'a self, model: &'a Model, size: MeshSize) -> Plan<'a> {
        let plan = Plan { solver: self, model, size: size.fitted_to(model), is_adapted: false, layers: Vec::new() };
        Plan { layers: (0..model.layers().len()).map(|layer| plan.layer(layer)).collect(), ..plan }
    }

    /// About how many entries K has on this mesh, if it is assembled.
    pub fn stiffness_entries(&self, model: &Model, size: MeshSize) -> f64 {
        self.plan(model, size).stiffness_entries()
    }

    /// The most bytes that a solve on this mesh holds at once. It errs on the high side, usually by less than half.
    pub fn memory_estimate(&self, model: &Model, size: MeshSize) -> Result<f64, ModelError> {
        let plan = self.plan(model, size);
        // Layer decomposition has two solvers for each layer, and none for the stack. That costs this much in 2D and 3D.
        let (bytes, by_layers) = match self.algorithm(model) {
            Algorithm::Stencils => (plan.on_stencils(), [1.35, 1.7]),
            Algorithm::Levels => (plan.on_levels(), [1.55, 1.25]),
            Algorithm::Factor => (plan.factored(), [1.5, 1.0]),
            Algorithm::Modes => (plan.in_modes(), [1.0, 1.0]),
        };
        let bytes = match self.method {
            Method::Mixed => bytes,
            Method::Decomposition => by_layers[model.dim() - 2] * bytes + plan.coarse_problem(),
        };
        Ok(plan.estimating().max(bytes) + plan.past())
    }

    /// The same for an adapted mesh with this many elements. It is less sure, since it cannot know where they lie.
    pub fn adapted_memory_estimate(&self, model: &Model, elements: f64) -> f64 {
        let (d, count) = (model.dim(), model.layers().len());
        let boxes = elements / count as f64 / if d == 2 { 2.0 } else { 6.0 };
        let cells = vec![boxes.powf(1.0 / d as f64).max(1.0); d];
        let layers = (0..count).map(|_| Layer { counts: Counts::of_box(&cells), cells: cells.clone() }).collect();
        let plan = Plan { solver: self, model, size: MeshSize::COARSEST, is_adapted: true, layers };
        ADAPTED_ELEMENT * elements
            + plan.past()
            + if self.adapted_algorithm(model) == Algorithm::Factor { plan.factored() } else { plan.on_levels() }
    }
}

impl Plan<'_> {
    fn dim(&self) -> f64 {
        self.model.dim() as f64
    }

    fn element(&self) -> Family {
        self.solver.discretization.order.family()
    }

    /// The lines of nodes along each axis of a box.
    fn lines(&self, cells: &[f64]) -> Vec<f64> {
        cells.iter().map(|n| self.element().degree() as f64 * n + 1.0).collect()
    }

    fn nodes_of(&self, layer: &Layer) -> f64 {
        self.element().simplex().map_or(product(&self.lines(&layer.cells)), |own| layer.counts.nodes(own))
    }

    fn nodes(&self) -> f64 {
        self.layers.iter().map(|layer| self.nodes_of(layer)).sum()
    }

    fn stiffness_entries(&self) -> f64 {
        let degree = self.element().degree() as f64;
        let of_bricks = |layer: &Layer| layer.cells.iter().map(|n| n * degree * (degree + 2.0) + 1.0).product();
        let of_layer =
            |layer: &Layer| self.element().simplex().map_or_else(|| of_bricks(layer), |own| layer.counts.blocks(own));
        self.dim().powi(2) * self.layers.iter().map(of_layer).sum::<f64>()
    }

    /// The mean cost of an entry. On an even grid, only the first and last few rows of a line along x are stored in full.
    fn per_entry(&self, [repeated, own]: [f64; 2]) -> f64 {
        let is_even = self.solver.discretization.is_even()
            && self.element().degree() <= 2
            && !self.model.is_meshed()
            && !self.is_adapted;
        let repeats = is_even && self.model.kinematics() != Kinematics::Axisymmetric;
        let fewest = self.layers.iter().map(|layer| layer.cells[0]).fold(f64::INFINITY, f64::min);
        if repeats { own.min(repeated + own * 3.0 / fewest) } else { own }
    }

    fn layer(&self, layer: usize) -> Layer {
        let discretization = &self.solver.discretization;
        let Some(mesh) = self.model.layers()[layer].mesh() else {
            let cells = discretization.cells(self.model, self.size, layer, discretization.scale(layer));
            return Layer { counts: Counts::of_box(&cells), cells };
        };
        let (d, halvings) = (self.model.dim(), self.size.halvings());
        let given = Counts::new(d, mesh.points().len() as f64, mesh.cells().len() as f64, mesh.boundary().len() as f64);
        let counts = (0..halvings.min(64)).fold(given, |counts, _| counts.refined());
        let facets = mesh.facets(Role::Top).count().max(mesh.facets(Role::Bottom).count()) as f64;
        let of_cube = counts.cells(0).powf(1.0 / self.dim()) - 1.0;
        let in_contact = (facets / (self.dim() - 1.0)).powf(1.0 / (self.dim() - 1.0)) * 2f64.powi(halvings as i32);
        let mut cells = vec![if facets == 0.0 { of_cube } else { in_contact }; d];
        cells[d - 1] = (counts.cells(0) / (cells[0] + 1.0).powi(d as i32 - 1) - 1.0).max(1.0);
        Layer { counts, cells }
    }

    fn interfaces(&self) -> impl Iterator<Item = Interface> {
        let (discretization, plan) = (&self.solver.discretization, ..self.model.dim() - 1);
        self.model.contact_laws().enumerate().map(move |(i, law)| {
            let below = (i + 1).min(self.layers.len() - 1);
            let [upper, lower] = [i, below].map(|layer| &self.layers[layer].cells[plan]);
            let coarser = if product(upper) < product(lower) { upper } else { lower };
            let own =
                discretization.contact_scale.map(|scale| discretization.cells(self.model, self.size, below, scale));
            let carrier = own.as_ref().map_or(coarser, |cells| &cells[plan]);
            let points = match discretization.multiplier {
                _ if discretization.formulation != Formulation::Mixed => self.quadrature_points([upper, lower]),
                _ if law.is_linear() => product(&self.lines(carrier)),
                Multiplier::P0 => (self.dim() - 1.0) * product(carrier),
                Multiplier::P1 | Multiplier::P1Rim | Multiplier::P2 | Multiplier::P3 | Multiplier::Dual => {
                    let degree = discretization.multiplier.family().unwrap_or(self.element()).degree() as f64;
                    carrier.iter().map(|n| degree * n + 1.0).product()
                }
            };
            let nodes = product(&self.lines(upper)) + f64::from(below > i) * product(&self.lines(lower));
            let factored_points = if discretization.formulation == Formulation::Mixed { points } else { 0.0 };
            Interface { points, factored_points, nodes, lines: self.lines(coarser) }
        })
    }

    /// Those on the intersections of the facets of two faces with these cells.
    fn quadrature_points(&self, [upper, lower]: [&[f64]; 2]) -> f64 {
        let boxes: f64 = upper.iter().zip(lower).map(|(a, b)| if a == b { *a } else { a + b }).product();
        let per_line =
            (self.element().degree() + 1 + 2 * usize::from(self.model.kinematics() == Kinematics::Axisymmetric)) as f64;
        let parts = match self.element().simplex().filter(|_| self.model.dim() == 3) {
            None => 1.0,
            Some(_) => TRIANGLES[usize::from(upper != lower)],
        };
        boxes * parts * per_line.powi(upper.len() as i32)
    }

    /// The solution and a coarser one, with the estimate of its error in the largest layer.
    fn estimating(&self) -> f64 {
        let is_even = self.element().is_affine() && self.solver.discretization.is_even();
        let of_layer = |(i, layer): (usize, &Layer)| {
            let spacings =
                self.model.layer_bounds(i).into_iter().zip(&layer.cells).map(|([from, to], n)| (to - from) / n);
            match self.element().simplex() {
                _ if is_even && has_stencils(self.model, i, &spacings.collect::<Vec<f64>>()) => 0.0,
                Some(own) => peak_bytes(layer.counts.bubbles(own), layer.counts.cells(self.model.dim())),
                None => {
                    ENRICHED_NODE[self.model.dim() - 2]
                        * layer.cells.iter().map(|n| n * (self.element().degree() + 1) as f64 + 1.0).product::<f64>()
                }
            }
        };
        SOLUTION_DOF * self.dim() * self.nodes() + self.layers.iter().enumerate().map(of_layer).fold(0.0, f64::max)
    }

    /// What a history holds beyond one solve: two states, and any condensed problem.
    fn past(&self) -> f64 {
        let of_layer = |(given, layer): (&crate::model::Layer, &Layer)| {
            let fields = 1 + usize::from(given.thermal.is_some());
            (PAST_DOF + 2.0 * 8.0 * (fields * (given.prony().len() + 1)) as f64) * self.dim() * self.nodes_of(layer)
        };
        let laws = self.interfaces().zip(self.model.contact_laws()).filter(|(_, law)| !law.is_linear());
        let points = laws.fold(0.0, |sum, (interface, _)| sum + interface.points);
        // P, Newton's matrix and its factor each have two rows for a point.
        let condensed = self
            .solver
            .condenses(self.model, points, self.dim() * self.nodes())
            .then(|| self.factored() + 3.0 * 8.0 * (2.0 * points).powi(2));
        self.model
            .layers()
            .iter()
            .zip(&self.layers)
            .filter(|_| self.model.end().is_some())
            .map(of_layer)
            .chain(condensed)
            .fold(0.0, |sum, bytes| sum + bytes)
    }

    /// That of layer decomposition, where it is sure to be needed.
    fn coarse_problem(&self) -> f64 {
        let thinned = |layer: &Layer| {
            let mut cells = layer.cells.clone();
            cells.last_mut().into_iter().for_each(|n| *n = n.min(2.0 * (*n / 2.0 + 1.0).log2().ceil()));
            Layer { counts: Counts::of_box(&cells), cells }
        };
        let coarse = Plan { layers: self.layers.iter().map(thinned).collect(), ..*self };
        match starts_coarse(self.model) {
            false => 0.0,
            true if self.model.dim() == 2 || self.solver.algorithm(self.model) == Algorithm::Factor => {
                coarse.factored()
            }
            true => coarse.on_levels(),
        }
    }

    fn on_stencils(&self) -> f64 {
        let of_layer = |(i, layer): (usize, &Layer)| {
            let lengths: Vec<f64> = self.model.layer_bounds(i).iter().map(|[from, to]| to - from).collect();
            let coarsest = levels(&lengths, &layer.cells).last().unwrap_or_default();
            let odd_axis = layer.cells.iter().position(|n| n % 2.0 != 0.0);
            let transfers = odd_axis.map_or(0.0, |axis| TRANSFER_DOF[usize::from(axis == 0)]);
            (STENCIL_DOF + transfers) * self.dim() * layer.counts.cells(0)
                + FACTOR_ENTRY * factor_entries(&self.lines(&coarsest), self.dim())
        };
        let of_interface =
            |interface: Interface| self.dim() * (STENCIL_FACE * interface.nodes + POINT_ENTRY * interface.points);
        self.layers.iter().enumerate().map(of_layer).chain(self.interfaces().map(of_interface)).sum()
    }

    /// What the layers' own meshes and Newton's loop hold on either back end, but for the factors.
    fn assembled(&self, is_direct: bool) -> f64 {
        let of_mesh = |(given, layer): (&crate::model::Layer, &Layer)| {
            let refined = if is_direct { 0.0 } else { MESH_ELEMENT[1] * layer.counts.cells(self.model.dim()) };
            let curved =
                if self.model.is_curved() { CURVED_ELEMENT * layer.counts.cells(self.model.dim()) } else { 0.0 };
            given.mesh().map_or(0.0, |mesh| MESH_ELEMENT[0] * mesh.cells().len() as f64 + refined + curved)
        };
        // Beyond degree 2, ever more entries of a plane model's K are counted with those of its factor.
        let share = if self.model.dim() == 2 { (2.0 / self.element().degree() as f64).clamp(0.5, 1.0) } else { 1.0 };
        let (per_dof, per_entry) =
            if is_direct { (DIRECT_DOF, DIRECT_ENTRY.map(|bytes| share * bytes)) } else { (CYCLE_DOF, CYCLE_ENTRY) };
        let per_element = self.element().simplex().map_or(product(&self.lines(&vec![1.0; self.model.dim()])), |own| {
            own.nodes(self.model.dim() + 1).len() as f64
        });
        let is_pointwise = self.solver.discretization.formulation != Formulation::Mixed;
        self.model.layers().iter().zip(&self.layers).map(of_mesh).sum::<f64>()
            + self
                .interfaces()
                .filter(|_| is_pointwise)
                .map(|own| POINTWISE_ENTRY * per_element * own.points)
                .sum::<f64>()
            + per_dof * self.dim() * self.nodes()
            + self.per_entry(per_entry) * self.stiffness_entries()
            + self.interfaces().map(|interface| POINT_ENTRY * self.dim().powi(2) * interface.points).sum::<f64>()
    }

    fn in_modes(&self) -> f64 {
        let band = self.dim() * (self.element().degree() as f64 + 3.0) / 2.0;
        let sliding = self.interfaces().zip(self.model.contact_laws()).filter(|(_, law)| !law.is_uniformly_linear());
        let loose: f64 = sliding.map(|(interface, _)| LOOSE * interface.points).sum();
        (MODAL_DOF + BANDED_ENTRY * band) * self.dim() * self.nodes()
            + self.interfaces().map(|interface| POINT_ENTRY * self.dim().powi(2) * interface.points).sum::<f64>()
            + DENSE_ENTRY * loose * loose
            + PRODUCTS[1]
    }

    fn factored(&self) -> f64 {
        let plans = self.layers.iter().map(|layer| self.lines(&layer.cells[..self.model.dim() - 1]));
        let plan = plans.max_by(|a, b| product(a).total_cmp(&product(b))).unwrap_or_default();
        let nodes = self.nodes() + self.interfaces().map(|interface| interface.factored_points).sum::<f64>();
        let d = self.model.dim() - 2;
        self.assembled(true) + WHOLE_ENTRY[d] * self.block_entries(plan, nodes) + PRODUCTS[d]
    }

    /// The entries of the factor on a box with these lines in plan and this many nodes.
    fn block_entries(&self, mut lines: Vec<f64>, nodes: f64) -> f64 {
        lines.push(nodes / product(&lines));
        factor_entries(&lines, self.dim())
    }

    fn on_levels(&self) -> f64 {
        let Some([coarse_nodes, coarsest_entries]) = self.coarse_levels() else { return self.factored() };
        let strip = |Interface { factored_points: points, nodes, lines, .. }| {
            factor_entries(&lines, self.dim() * (points + nodes) / product(&lines))
        };
        self.assembled(false)
            + self.per_entry(COARSE_ENTRY) * self.dim().powi(2) * 3f64.powf(self.dim()) * coarse_nodes
            + FACTOR_ENTRY * self.interfaces().map(strip).sum::<f64>()
            + COARSEST_ENTRY * coarsest_entries
            + PRODUCTS[self.model.dim() - 2]
    }

    /// The nodes of all coarse levels, and the entries of the last one's factor. `None` if there is no such level.
    fn coarse_levels(&self) -> Option<[f64; 2]> {
        let discretization = &self.solver.discretization;
        let is_huge = self.layers.iter().flat_map(|layer| &layer.cells).any(|&n| n > 1e6);
        if self.model.is_meshed() || self.is_adapted || is_huge {
            // A thin layer keeps two faces of nodes about a thickness apart.
            let of_plate = |(given, layer): (&crate::model::Layer, &Layer)| {
                let mesh = given.mesh()?;
                let across = mesh.bounds().iter().map(|[from, to]| to - from).fold(0.0, f64::max) / mesh.thickness();
                let lines = vec![across.min(self.lines(&layer.cells)[0]); self.model.dim() - 1];
                Some(factor_entries(&lines, 2.0 * self.dim()))
            };
            let coarsest = self.model.layers().iter().zip(&self.layers).filter_map(of_plate).sum();
            return Some([self.nodes() / (2.0 * self.dim() - 1.0), coarsest]);
        }
        let grid = |layer: usize| discretization.grid(self.model, self.size, layer, discretization.scale(layer));
        let grids: Vec<Grid> = (0..self.layers.len()).map(grid).collect();
        let levels = level_sizes(&grids.iter().collect::<Vec<_>>(), self.element());
        let nodes = |planes: &Vec<Vec<f64>>| planes.iter().map(|lines| product(lines)).sum::<f64>();
        let coarsest = levels[1..].last()?;
        let finest_plane = coarsest.iter().max_by(|a, b| product(a).total_cmp(&product(b)))?;
        Some([levels[1..].iter().map(nodes).sum(), self.block_entries(finest_plane.clone(), nodes(coarsest))])
    }
}
