//! One meshed layer: its space, its material, its supports and its faces.

use super::supports::{Dirichlet, Supports};
use super::{Discretization, Elasticity, Meshing, Projection, Space};
use crate::linalg::{V3, distinct};
use crate::mesh::{Cell, Chart, Grid, Mesh, Smoothing, Weights, ascending};
use crate::model::{Boundary, Face, Kinematics, LayerMesh, Load, Model, Role, Support};
use nalgebra::Matrix3;
use std::sync::Arc;

/// Rollers that meet at more than this angle are two surfaces. Otherwise they stand for one curved surface.
const ROLLER_CREASE: f64 = 40.0 * std::f64::consts::PI / 180.0;

#[derive(Clone)]
pub(crate) struct Body {
    pub space: Space,
    pub elasticity: Elasticity,
    /// How many times its long-term moduli that is. It is 1 for an elastic layer.
    pub stiffening: f64,
    /// The free strain θ in σ = C (ε − θ I), as the first component of a vector field.
    pub free_strain: Option<Vec<f64>>,
    pub supports: Supports,
    pub faces: Faces,
    /// The nodes of the joined facets, ascending.
    pub joined_nodes: Vec<usize>,
    /// The height of a box, or [`LayerMesh::thickness`].
    pub thickness: f64,
}

/// A load on some facets.
#[derive(Clone)]
pub(crate) struct Traction {
    pub load: Load,
    pub facets: Vec<Cell>,
    /// Where it is in the model.
    pub place: String,
}

/// What acts on a layer's facets.
#[derive(Clone, Default)]
pub(crate) struct Faces {
    pub held: Vec<Dirichlet>,
    pub top: Vec<Cell>,
    pub bottom: Vec<Cell>,
    /// The facets that are joined to the layer above, and to the layer below.
    pub joined: [Vec<Cell>; 2],
    /// Each roller surface that is not normal to an axis.
    pub slanted: Vec<Vec<Cell>>,
    pub tractions: Vec<Traction>,
    /// The faces that only give a name to facets which are clamped or on rollers.
    pub named: Vec<(Face, Vec<Cell>)>,
}

impl Faces {
    fn of_box(model: &Model, layer: usize, grid: &Grid) -> Self {
        let [bottom, top] = [0, 1].map(|end| grid.side(grid.dim() - 1, end));
        let mut faces = Self { top, bottom, ..Self::default() };
        if layer == 0 {
            faces.add_loads(model, |_| grid.side(grid.dim() - 1, 1));
        }
        for (face, boundary) in model.boundaries(layer) {
            let Some((axis, end)) = face.side(grid.dim()) else { continue };
            let roller = (boundary.support == Support::Roller).then(|| Dirichlet::along(axis, grid.side(axis, end)));
            faces.held.extend(roller.map(|held| Dirichlet { face: Some(face), ..held }));
            faces.add(face, &boundary, grid.side(axis, end), "walls");
        }
        faces
    }

    fn of_mesh(model: &Model, layer: usize, mesh: &LayerMesh) -> Self {
        let with_role = |role: Role| mesh.facets(role).map(ascending).collect::<Vec<Cell>>();
        let [top, bottom, above, below] =
            [Role::Top, Role::Bottom, Role::JoinedAbove, Role::JoinedBelow].map(with_role);
        let held = vec![Dirichlet::clamped(with_role(Role::Clamped))];
        let mut faces = Self { held, top, bottom, joined: [above, below], ..Self::default() };
        faces.add_loads(model, |i| with_role(Role::Loaded(i)));
        let mut rollers = with_role(Role::Roller);
        for (face, boundary) in model.boundaries(layer) {
            let Face::Named(n) = face else { continue };
            rollers.extend(with_role(Role::Named(n)).into_iter().filter(|_| boundary.support == Support::Roller));
            faces.add(face, &boundary, with_role(Role::Named(n)), &format!("supports.{}", n + 1));
        }
        let is_only_a_name = |&n: &usize| {
            model.boundaries(layer).iter().all(|(face, own)| *face != Face::Named(n) || own.support == Support::Roller)
        };
        faces.named = mesh
            .names()
            .into_iter()
            .filter(is_only_a_name)
            .map(|n| (Face::Named(n), with_role(Role::Named(n))))
            .collect();
        if model.kinematics() == Kinematics::Axisymmetric {
            let radius = mesh.bounds()[0][1];
            let is_on_axis = |facet: &Cell| facet.iter().all(|&v| mesh.points()[v][0] < 1e-12 * radius);
            rollers.retain(|facet| !is_on_axis(facet));
            let axis = mesh.boundary().iter().map(|facet| ascending(facet)).filter(is_on_axis);
            faces.held.push(Dirichlet::along(0, axis.collect()));
        }
        faces.add_rollers(mesh, &distinct(rollers.into_iter()));
        faces
    }

    /// Replaces each facet by its pieces.
    fn split(&mut self, pieces: impl Fn(&Cell) -> Vec<Cell>) {
        let held = self.held.iter_mut().map(|held| &mut held.facets);
        let loaded = self.tractions.iter_mut().map(|traction| &mut traction.facets);
        let others = [&mut self.top, &mut self.bottom].into_iter().chain(&mut self.joined).chain(&mut self.slanted);
        let named = self.named.iter_mut().map(|(_, facets)| facets);
        held.chain(loaded)
            .chain(others)
            .chain(named)
            .for_each(|facets| *facets = facets.iter().flat_map(&pieces).collect());
    }

    fn add(&mut self, face: Face, boundary: &Boundary, facets: Vec<Cell>, place: &str) {
        if let Some(load) = boundary.load.clone() {
            self.tractions.push(Traction { load, facets: facets.clone(), place: place.to_owned() });
        }
        if boundary.holds() {
            self.held.push(Dirichlet::of(face, boundary, facets));
        }
    }

    /// Adds the model's loads, each on the facets that `loaded` gives for its number.
    fn add_loads(&mut self, model: &Model, loaded: impl Fn(usize) -> Vec<Cell>) {
        for (i, load) in model.loads().iter().enumerate() {
            let place = format!("loads.{}.traction", i + 1);
            self.tractions.push(Traction { load: load.clone(), facets: loaded(i), place });
        }
    }

    /// A flat roller that is normal to an axis holds one dof of each node. Any other needs a multiplier.
    fn add_rollers(&mut self, mesh: &LayerMesh, facets: &[Cell]) {
        for patch in mesh.sheet(facets.iter()).smooth_patches(ROLLER_CREASE) {
            let patch: Vec<Cell> = patch.into_iter().map(|e| facets[e].clone()).collect();
            match patch.iter().map(|facet| mesh.normal_axis(facet)).collect::<Option<Vec<usize>>>() {
                Some(axes) => self.held.push(Dirichlet::along(axes[0], patch)),
                None => self.slanted.push(patch),
            }
        }
    }
}

impl Body {
    pub fn new(model: &Model, discretization: &Discretization, meshing: &Meshing, layer: usize) -> Self {
        let (mut faces, mut mesh) = match model.layers()[layer].mesh() {
            Some(given) => {
                (Faces::of_mesh(model, layer, given), Mesh::Simplices(given.simplices().ordered_for_refinement()))
            }
            None => {
                let grid = discretization.grid(model, meshing.size, layer, discretization.scale(layer));
                (Faces::of_box(model, layer, &grid), Mesh::Grid(grid))
            }
        };
        let surface = model.surfaces().find(|own| own.0 == layer && model.is_curved()).map(|own| own.1.clone());
        // The ends of the edge that each new vertex halves.
        let (given, mut halved) = (mesh.vertex_count(), Vec::<[usize; 2]>::new());
        for _ in 0..if model.is_meshed() { meshing.size.halvings() } else { 0 } {
            let edges;
            (mesh, edges) = mesh.refined();
            faces.split(|facet| edges.split(facet));
            halved
                .extend(edges.numbers().filter(|_| surface.is_some()).map(|v| [0, 1].map(|end| edges.parents(v)[end])));
        }
        if let Some(bisected) = meshing.layers.get(layer) {
            faces.split(|facet| bisected.split(facet));
            mesh = bisected.mesh();
            halved.extend(surface.iter().flat_map(|_| bisected.cut_edges()));
        }
        let family = discretization.order.family();
        let Some(surface) = surface else {
            return Self::with_faces(model, discretization, layer, Space::new(mesh, family, model.kinematics()), faces);
        };
        let mut weights: Vec<Weights> = (0..given).map(Weights::of_vertex).collect();
        halved.into_iter().for_each(|[a, b]| weights.push(weights[a].halfway_to(&weights[b])));
        let smoothing = Smoothing::new(surface, mesh, weights);
        let mut space = Space::new(smoothing.mesh(family.degree()), family, model.kinematics());
        space.smoothing = Some(smoothing.into());
        Self::with_faces(model, discretization, layer, space, faces)
    }

    /// A box layer on a grid of any shape.
    pub fn from_grid(model: &Model, discretization: &Discretization, layer: usize, grid: Grid) -> Self {
        let faces = Faces::of_box(model, layer, &grid);
        let space = Space::new(Mesh::Grid(grid), discretization.order.family(), model.kinematics());
        Self::with_faces(model, discretization, layer, space, faces)
    }

    fn with_faces(model: &Model, discretization: &Discretization, layer: usize, space: Space, faces: Faces) -> Self {
        let (given, [bottom, top]) = (&model.layers()[layer], model.layer_bounds(layer)[model.dim() - 1]);
        let space = if discretization.locking_free { space.locking_free() } else { space };
        Self {
            elasticity: Elasticity::new(&given.material, model.kinematics()),
            stiffening: 1.0,
            free_strain: space.free_strain_of(given),
            supports: Supports::new(&space, &faces.held, model.manufactured_from(layer)),
            joined_nodes: distinct(faces.joined.iter().flatten().flat_map(|facet| space.nodes_on(facet))),
            thickness: given.mesh().map_or(top - bottom, LayerMesh::thickness),
            space,
            faces,
        }
    }

    /// The same layer with the displacement of its top face prescribed too.
    pub fn with_top_held(&self) -> Self {
        let mut body = self.clone();
        let top = Supports::new(&self.space, &[Dirichlet::clamped(self.faces.top.clone())], None);
        body.supports.dofs = distinct(self.supports.dofs.iter().copied().chain(top.dofs));
        body
    }

    /// No displacement but that of the supports.
    pub fn at_rest(&self) -> Vec<f64> {
        let mut u = vec![0.0; self.space.dof_count()];
        self.supports.impose(&mut u);
        u
    }

    /// The gradient that gives the stress at `x`. Locking-free bricks have a `projection` of its trace.
    #[inline]
    pub fn straining(&self, projection: Option<&Projection>, gradient: Matrix3<f64>, x: &V3) -> Matrix3<f64> {
        projection.map_or(gradient, |projection| self.elasticity.with_trace(&gradient, projection.at(x)))
    }

    pub fn is_supported(&self, node: usize, component: usize) -> bool {
        self.supports.dofs.binary_search(&self.space.dof(node, component)).is_ok()
    }

    /// A box's grid, and whether all of its bottom face and all of its top face are supported.
    pub fn grid_and_held_faces(&self) -> Option<(&Grid, [bool; 2])> {
        let held = |facets: &[Cell]| facets.iter().flatten().all(|&node| self.is_supported(node, 0));
        Some((self.space.mesh.grid()?, [held(&self.faces.bottom), held(&self.faces.top)]))
    }

    /// For each component, whether it is held on the low and on the high side of a box along an axis.
    pub fn held_sides(&self, axis: usize) -> [[bool; 2]; 3] {
        let mesh = &self.space.mesh;
        let ends = [0, mesh.vertex_count() - 1].map(|corner| mesh.vertex(corner)[axis]);
        let lies_on =
            |held: &Dirichlet, end: f64| held.facets[0].iter().all(|&vertex| mesh.vertex(vertex)[axis] == end);
        let is_held =
            |c: usize, end: f64| self.faces.held.iter().any(|held| held.components[c].is_some() && lies_on(held, end));
        [0, 1, 2].map(|c| ends.map(|end| axis < self.space.dim && is_held(c, end)))
    }

    pub fn is_joined(&self, node: usize) -> bool {
        self.joined_nodes.binary_search(&node).is_ok()
    }

    /// The cell that has this facet of the boundary.
    pub fn cell_with(&self, facet: &[usize]) -> usize {
        let mesh = &self.space.mesh;
        let centre = mesh.simplex(facet).centroid();
        let has_it = |e: &usize| facet.iter().all(|v| mesh.cell(*e).contains(v));
        // In a slit, the cell that is found first may be the one opposite.
        let first = mesh.locate(&centre);
        let around = || mesh.cells_within(&mesh.vertex(facet[0]), 0.0).into_iter().find(has_it);
        Some(first).filter(has_it).or_else(around).unwrap_or(first)
    }

    /// The smooth surface over a facet of the boundary, in a model with curved surfaces.
    pub fn chart(&self, facet: &[usize]) -> Option<&Arc<Chart>> {
        Some(self.space.smoothing.as_ref()?.chart(facet))
    }

    /// The unit normal of a facet's chord on the boundary, pointing out.
    pub fn outward(&self, facet: &[usize]) -> V3 {
        let mesh = &self.space.mesh;
        let simplex = mesh.simplex(facet);
        // The chords of two faces of a slit may cross, so no search tells a curved one's side.
        if let Some(chart) = self.chart(facet) {
            return simplex
                .normal_away_from(&(simplex.centroid() - chart.foot(&simplex.centroid()).1 * simplex.diameter()));
        }
        let cell = mesh.cell(mesh.locate(&simplex.centroid()));
        let away = simplex.normal_away_from(&mesh.simplex(&cell).centroid());
        // In a slit, the cell that is found may be the one opposite.
        if mesh.grid().is_some() || facet.iter().all(|v| cell.contains(v)) { away } else { -away }
    }
}

#[cfg(test)]
impl Body {
    /// A free P1 box.
    pub fn sample(grid: Grid) -> Self {
        let space = Space::linear(grid);
        let elasticity = Elasticity::new(&crate::Material::isotropic(3.0, 0.3).unwrap(), space.kinematics);
        Self {
            space,
            elasticity,
            stiffening: 1.0,
            free_strain: None,
            supports: Supports::default(),
            faces: Faces::default(),
            joined_nodes: Vec::new(),
            thickness: 1.0,
        }
    }
}
