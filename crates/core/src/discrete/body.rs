//! One meshed layer: its space, its material, its supports and its faces.

use super::geometry::sheet_of;
use super::supports::{Dirichlet, Supports};
use super::{Discretization, Elasticity, MeshSize, Meshing, Space};
use crate::linalg::V3;
use crate::mesh::{Bisected, Cell, Grid, Mesh, Simplex, Simplices};
use crate::model::{Boundary, Face, Kinematics, LayerMesh, Load, Model, Role, Support};

/// Rollers that meet at more than this angle are two surfaces. Otherwise they stand for one curved surface.
const ROLLER_CREASE: f64 = 40.0 * std::f64::consts::PI / 180.0;

#[derive(Clone)]
pub(crate) struct Body {
    pub space: Space,
    pub elasticity: Elasticity,
    pub supports: Supports,
    pub top: Vec<Cell>,
    pub bottom: Vec<Cell>,
    /// The facets that are joined to the layer above, and to the layer below.
    pub joined: [Vec<Cell>; 2],
    /// The nodes of those facets, ascending.
    pub joined_nodes: Vec<usize>,
    /// Each roller surface that is not normal to an axis.
    pub slanted: Vec<Vec<Cell>>,
    pub tractions: Vec<Traction>,
    /// The height of a box. For any other shape it is twice the volume over the surface, which is a plate's thickness.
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
#[derive(Default)]
struct BoundaryFacets {
    held: Vec<Dirichlet>,
    top: Vec<Cell>,
    bottom: Vec<Cell>,
    joined: [Vec<Cell>; 2],
    slanted: Vec<Vec<Cell>>,
    tractions: Vec<Traction>,
}

impl BoundaryFacets {
    fn of_box(grid: &Grid) -> Self {
        let [bottom, top] = [0, 1].map(|end| grid.side(grid.dim() - 1, end));
        Self { top, bottom, ..Self::default() }
    }

    fn add(&mut self, boundary: &Boundary, facets: Vec<Cell>, place: &str) {
        if let Some(load) = boundary.load.clone() {
            self.tractions.push(Traction { load, facets: facets.clone(), place: place.to_owned() });
        }
        if boundary.holds() {
            self.held.push(Dirichlet::of(boundary, facets));
        }
    }

    /// Adds the model's loads, each on the facets that `loaded` gives for its number.
    fn add_loads(&mut self, model: &Model, loaded: impl Fn(usize) -> Vec<Cell>) {
        for (i, load) in model.loads().iter().enumerate() {
            self.tractions.push(Traction {
                load: load.clone(),
                facets: loaded(i),
                place: format!("loads.{}.traction", i + 1),
            });
        }
    }

    /// A flat roller that is normal to an axis holds one dof of each node. Any other needs a multiplier.
    fn add_rollers(&mut self, mesh: &LayerMesh, facets: &[Cell]) {
        for patch in sheet_of(mesh, facets).smooth_patches(ROLLER_CREASE) {
            let patch: Vec<Cell> = patch.into_iter().map(|e| facets[e].clone()).collect();
            match patch.iter().map(|facet| mesh.normal_axis(facet)).collect::<Option<Vec<usize>>>() {
                Some(axes) => self.held.push(Dirichlet::along(axes[0], patch)),
                None => self.slanted.push(patch),
            }
        }
    }

    /// Follows a mesh's bisections, if it has any, and returns the mesh that they give.
    fn adapt(&mut self, mesh: Mesh, bisected: Option<&Bisected>) -> Mesh {
        let Some(bisected) = bisected else { return mesh };
        self.facets().for_each(|facets| *facets = facets.iter().flat_map(|facet| bisected.split(facet)).collect());
        bisected.mesh()
    }

    fn facets(&mut self) -> impl Iterator<Item = &mut Vec<Cell>> {
        let held = self.held.iter_mut().map(|held| &mut held.facets);
        let loaded = self.tractions.iter_mut().map(|traction| &mut traction.facets);
        held.chain(loaded).chain([&mut self.top, &mut self.bottom]).chain(&mut self.joined).chain(&mut self.slanted)
    }
}

impl Body {
    pub fn new(model: &Model, discretization: &Discretization, size: MeshSize, layer: usize) -> Self {
        Self::on(model, discretization, Meshing::Uniform(size), layer)
    }

    pub fn on(model: &Model, discretization: &Discretization, meshing: Meshing<'_>, layer: usize) -> Self {
        let size = meshing.size();
        let bisected = meshing.adapted().map(|mesh| &mesh.layers[layer]);
        match model.layers()[layer].mesh() {
            Some(mesh) => Self::from_mesh(model, discretization, layer, mesh, size.halvings(), bisected),
            None => {
                let grid = discretization.grid(model, size, layer, discretization.scale(layer));
                Self::from_grid(model, discretization, layer, grid, bisected)
            }
        }
    }

    pub fn from_grid(
        model: &Model,
        discretization: &Discretization,
        layer: usize,
        grid: Grid,
        bisected: Option<&Bisected>,
    ) -> Self {
        let mut outside = BoundaryFacets::of_box(&grid);
        if layer == 0 {
            outside.add_loads(model, |_| grid.side(grid.dim() - 1, 1));
        }
        for (face, boundary) in model.boundaries(layer) {
            let Some((axis, end)) = face.side(grid.dim()) else { continue };
            outside
                .held
                .extend((boundary.support == Support::Roller).then(|| Dirichlet::along(axis, grid.side(axis, end))));
            outside.add(&boundary, grid.side(axis, end), "walls");
        }
        let thickness = height(&grid);
        let mesh = outside.adapt(Mesh::Grid(grid), bisected);
        Self::of_layer(
            model,
            layer,
            Space::new(mesh, discretization.order.element(), model.kinematics()),
            outside,
            thickness,
        )
    }

    fn from_mesh(
        model: &Model,
        discretization: &Discretization,
        layer: usize,
        given: &LayerMesh,
        refinements: u32,
        bisected: Option<&Bisected>,
    ) -> Self {
        let cell = |vertices: &[usize]| vertices.iter().copied().collect::<Cell>();
        let with_role = |role: Role| given.facets(role).map(cell).collect::<Vec<Cell>>();
        let mut outside = BoundaryFacets {
            held: vec![Dirichlet::clamped(with_role(Role::Clamped))],
            top: with_role(Role::Top),
            bottom: with_role(Role::Bottom),
            joined: [Role::JoinedAbove, Role::JoinedBelow].map(with_role),
            ..BoundaryFacets::default()
        };
        outside.add_loads(model, |i| with_role(Role::Loaded(i)));
        let mut rollers = with_role(Role::Roller);
        for (face, boundary) in model.boundaries(layer) {
            let Face::Named(n) = face else { continue };
            rollers.extend(with_role(Role::Named(n)).into_iter().filter(|_| boundary.support == Support::Roller));
            outside.add(&boundary, with_role(Role::Named(n)), &format!("supports.{}", n + 1));
        }
        rollers.sort_unstable();
        rollers.dedup();
        if model.kinematics() == Kinematics::Axisymmetric {
            let radius = given.bounds()[0][1];
            let is_on_axis = |facet: &[usize]| facet.iter().all(|&v| given.points()[v][0] < 1e-12 * radius);
            rollers.retain(|facet| !is_on_axis(facet));
            let axis = given.boundary().iter().filter(|facet| is_on_axis(facet));
            outside.held.push(Dirichlet::along(0, axis.map(|facet| cell(facet)).collect()));
        }
        outside.add_rollers(given, &rollers);

        let mut mesh = Simplices::new(
            given.points().iter().map(|&p| p.into()).collect(),
            given.cells().iter().map(|c| cell(c)).collect(),
        );
        mesh.order_for_refinement();
        let mut mesh = Mesh::Simplices(mesh);
        for _ in 0..refinements {
            let edges;
            (mesh, edges) = mesh.refined();
            outside.facets().for_each(|facets| *facets = facets.iter().flat_map(|facet| edges.split(facet)).collect());
        }
        let space = Space::new(outside.adapt(mesh, bisected), discretization.order.element(), model.kinematics());
        Self::of_layer(model, layer, space, outside, plate_thickness(given))
    }

    /// A P1 box with its side walls clamped, and its bottom and top where `held` says so.
    pub fn clamped_box(grid: Grid, elasticity: &Elasticity, held: [bool; 2]) -> Self {
        let d = grid.dim();
        let sides = (0..d).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(|&(axis, end)| axis < d - 1 || held[end]);
        let held = sides.map(|(axis, end)| Dirichlet::clamped(grid.side(axis, end))).collect();
        let (outside, thickness) = (BoundaryFacets { held, ..BoundaryFacets::of_box(&grid) }, height(&grid));
        let space = Space::linear(grid);
        let supports = Supports::new(&space, &outside.held, None);
        Self::of_parts(space, elasticity.clone(), supports, outside, thickness)
    }

    fn of_layer(model: &Model, layer: usize, space: Space, outside: BoundaryFacets, thickness: f64) -> Self {
        let layer = &model.layers()[layer];
        let supports = Supports::new(&space, &outside.held, layer.exact.as_ref().filter(|_| model.is_manufactured()));
        Self::of_parts(space, Elasticity::new(&layer.material, model.kinematics()), supports, outside, thickness)
    }

    fn of_parts(
        space: Space,
        elasticity: Elasticity,
        supports: Supports,
        outside: BoundaryFacets,
        thickness: f64,
    ) -> Self {
        let BoundaryFacets { top, bottom, joined, slanted, tractions, .. } = outside;
        let mut joined_nodes: Vec<usize> = joined.iter().flatten().flat_map(|facet| space.nodes_on(facet)).collect();
        joined_nodes.sort_unstable();
        Self { space, elasticity, supports, top, bottom, joined, joined_nodes, slanted, tractions, thickness }
    }

    /// The same layer with the displacement of its top face prescribed too.
    pub fn with_top_held(&self) -> Self {
        let mut body = self.clone();
        body.supports.dofs.extend(Supports::new(&self.space, &[Dirichlet::clamped(self.top.clone())], None).dofs);
        body.supports.dofs.sort_unstable();
        body.supports.dofs.dedup();
        body
    }

    pub fn is_supported(&self, node: usize, component: usize) -> bool {
        self.supports.dofs.binary_search(&self.space.dof(node, component)).is_ok()
    }

    /// A box's grid, and whether all of its bottom face and all of its top face are supported.
    pub fn grid_and_held_faces(&self) -> Option<(&Grid, [bool; 2])> {
        let held = |facets: &[Cell]| facets.iter().flatten().all(|&node| self.is_supported(node, 0));
        Some((self.space.mesh.grid()?, [held(&self.bottom), held(&self.top)]))
    }

    pub fn is_joined(&self, node: usize) -> bool {
        self.joined_nodes.binary_search(&node).is_ok()
    }

    /// The outward normal of a loaded facet, or zero if the load has no use for it.
    pub fn normal_for(&self, load: &Load, facet: &[usize]) -> V3 {
        if load.normal_pressure.is_some() { self.outward(facet) } else { V3::zeros() }
    }

    /// The unit normal of a facet on the boundary, pointing out.
    pub fn outward(&self, facet: &[usize]) -> V3 {
        let mesh = &self.space.mesh;
        let simplex = mesh.simplex(facet);
        let cell = mesh.cell(mesh.locate(&simplex.centroid()));
        let away = simplex.normal_away_from(&mesh.simplex(&cell).centroid());
        // In a slit, the cell that is found may be the one opposite.
        if mesh.grid().is_some() || facet.iter().all(|v| cell.contains(v)) { away } else { -away }
    }
}

fn height(grid: &Grid) -> f64 {
    let [low, high] = grid.bounds()[grid.dim() - 1];
    high - low
}

/// Twice a mesh's volume over its surface.
pub(crate) fn plate_thickness(mesh: &LayerMesh) -> f64 {
    let measure = |cell: &Vec<usize>| cell.iter().map(|&v| mesh.points()[v].into()).collect::<Simplex>().measure();
    2.0 * mesh.cells().iter().map(measure).sum::<f64>() / mesh.boundary().iter().map(measure).sum::<f64>()
}
