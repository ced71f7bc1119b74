//! One meshed layer: its space, its material, its supports and its faces.

use super::{Discretization, Elasticity, MeshSize, Space};
use crate::mesh::{Cell, Grid, Mesh, Simplex, Simplices};
use crate::model::{Kinematics, LayerMesh, Model, Role, Support, Wall};

#[derive(Clone)]
pub(crate) struct Body {
    pub space: Space,
    pub elasticity: Elasticity,
    /// The dofs whose displacement is prescribed, ascending.
    pub supports: Vec<usize>,
    pub top: Vec<Cell>,
    pub bottom: Vec<Cell>,
    /// The facets that each of the model's loads acts on, for a layer with its own mesh.
    pub loaded: Vec<Vec<Cell>>,
    /// The height of a box. For any other shape it is twice the volume over the surface, which is a plate's thickness.
    pub thickness: f64,
}

/// Some facets, and the one component that is held on them, or else all.
type Held = (Vec<Cell>, Option<usize>);

impl Body {
    pub fn new(model: &Model, discretization: &Discretization, size: MeshSize, layer: usize) -> Self {
        match model.layers()[layer].mesh() {
            Some(mesh) => Self::from_mesh(model, discretization, layer, mesh, size.halvings()),
            None => Self::from_grid(
                model,
                discretization,
                layer,
                discretization.grid(model, size, layer, discretization.scale(layer)),
            ),
        }
    }

    pub fn from_grid(model: &Model, discretization: &Discretization, layer: usize, grid: Grid) -> Self {
        let (d, is_last) = (model.dim(), layer + 1 == model.layers().len());
        let held = Wall::all(d).filter(|&(wall, ..)| wall != Wall::Floor || is_last).filter_map(|(wall, axis, end)| {
            let support = model.support(wall);
            (support != Support::Free).then(|| (grid.side(axis, end), (support == Support::Roller).then_some(axis)))
        });
        let space = Space::new(Mesh::Grid(grid.clone()), discretization.degree(), model.kinematics());
        let elasticity = Elasticity::new(&model.layers()[layer].material, model.kinematics());
        Self::of_box(space, &grid, elasticity, &held.collect::<Vec<Held>>())
    }

    fn from_mesh(
        model: &Model,
        discretization: &Discretization,
        layer: usize,
        given: &LayerMesh,
        refinements: u32,
    ) -> Self {
        let cell = |vertices: &[usize]| vertices.iter().copied().collect::<Cell>();
        let mut mesh = Simplices::new(
            given.points().iter().map(|&p| p.into()).collect(),
            given.cells().iter().map(|c| cell(c)).collect(),
        );
        mesh.order_for_refinement();
        let thickness = plate_thickness(given);
        let with_role = |role: Role| given.facets(role).map(cell).collect::<Vec<Cell>>();
        let radius = given.bounds()[0][1];
        let on_axis = |facet: &&Vec<usize>| {
            model.kinematics() == Kinematics::Axisymmetric
                && facet.iter().all(|&v| given.points()[v][0] < 1e-12 * radius)
        };
        let rollers = given.facets(Role::Roller).chain(given.boundary().iter().filter(on_axis).map(Vec::as_slice));
        let mut held: Vec<Held> =
            rollers.map(|facet| (vec![cell(facet)], given.normal_axis(facet).or(Some(0)))).collect();
        held.push((with_role(Role::Clamped), None));
        let (mut top, mut bottom) = (with_role(Role::Top), with_role(Role::Bottom));
        let mut loaded: Vec<Vec<Cell>> = (0..model.loads().len()).map(|load| with_role(Role::Loaded(load))).collect();

        let mut mesh = Mesh::Simplices(mesh);
        for _ in 0..refinements {
            let edges;
            (mesh, edges) = mesh.refined();
            for facets in held.iter_mut().map(|held| &mut held.0).chain([&mut top, &mut bottom]).chain(&mut loaded) {
                *facets = facets.iter().flat_map(|facet| edges.split(facet)).collect();
            }
        }
        let space = Space::new(mesh, discretization.degree(), model.kinematics());
        let elasticity = Elasticity::new(&model.layers()[layer].material, model.kinematics());
        Self { supports: held_dofs(&space, &held), space, elasticity, top, bottom, loaded, thickness }
    }

    /// A P1 box with its side walls clamped, and its bottom and top where `held` says so.
    pub fn clamped_box(grid: Grid, elasticity: &Elasticity, held: [bool; 2]) -> Self {
        let d = grid.dim();
        let sides = (0..d).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(|&(axis, end)| axis < d - 1 || held[end]);
        let held: Vec<Held> = sides.map(|(axis, end)| (grid.side(axis, end), None)).collect();
        Self::of_box(Space::linear(grid.clone()), &grid, elasticity.clone(), &held)
    }

    fn of_box(space: Space, grid: &Grid, elasticity: Elasticity, held: &[Held]) -> Self {
        let up = grid.dim() - 1;
        let [bottom, top] = [0, 1].map(|end| grid.side(up, end));
        let [low, high] = grid.bounds()[up];
        let supports = held_dofs(&space, held);
        Self { space, elasticity, supports, top, bottom, loaded: Vec::new(), thickness: high - low }
    }

    /// The facets of this body, which is layer `layer`, that a load acts on.
    pub fn loaded(&self, layer: usize, load: usize) -> &[Cell] {
        self.loaded.get(load).map_or(if layer == 0 { &self.top } else { &[] }, Vec::as_slice)
    }

    /// The same layer with the displacement of its top face prescribed too.
    pub fn with_top_held(&self) -> Self {
        Self {
            supports: sorted(
                held_dofs(&self.space, &[(self.top.clone(), None)]).into_iter().chain(self.supports.iter().copied()),
            ),
            ..self.clone()
        }
    }

    pub fn is_supported(&self, node: usize, component: usize) -> bool {
        self.supports.binary_search(&self.space.dof(node, component)).is_ok()
    }
}

/// Twice a mesh's volume over its surface.
pub(crate) fn plate_thickness(mesh: &LayerMesh) -> f64 {
    let measure = |cell: &Vec<usize>| cell.iter().map(|&v| mesh.points()[v].into()).collect::<Simplex>().measure();
    2.0 * mesh.cells().iter().map(measure).sum::<f64>() / mesh.boundary().iter().map(measure).sum::<f64>()
}

fn held_dofs(space: &Space, held: &[Held]) -> Vec<usize> {
    sorted(held.iter().flat_map(|(facets, only)| {
        let components = only.map_or(0..space.dim, |c| c..c + 1);
        facets
            .iter()
            .flat_map(|facet| space.nodes_on(facet))
            .flat_map(move |node| components.clone().map(move |c| space.dof(node, c)))
    }))
}

fn sorted(dofs: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut dofs: Vec<usize> = dofs.collect();
    dofs.sort_unstable();
    dofs.dedup();
    dofs
}
