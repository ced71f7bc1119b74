//! Newton's method with multigrid: its step counts, its threads, and meshes that have no coarser one.

use crate::models::*;
use crate::stacks::uniform;
use fastrand::Rng;
use interlayer_core::{
    Backend, Interface, Kinematics, Layer, LayerMesh, Load, Material, MeshSize, Method, Model, Multiplier, Order,
    Progress, Region, Role, Solver, Support, Wall,
};
use std::sync::Mutex;

fn on_rollers(model: Model) -> Model {
    model.with_support(Wall::Left, Support::Roller)
}

/// A unit square or cube of simplices with its bottom at `floor`. Its inner points are moved at random, and then all by `map`.
pub fn block(dim: usize, n: usize, floor: f64, map: impl Fn([f64; 3]) -> [f64; 3]) -> LayerMesh {
    let rng = &mut Rng::with_seed(n as u64);
    let strides = [1, n + 1, (n + 1) * (n + 1)];
    let index = |vertex: usize, axis: usize| vertex / strides[axis] % (n + 1);
    let vertices = 0..(n + 1).pow(dim as u32);
    let mut point = |vertex: usize| {
        let is_inner = (0..dim).all(|axis| index(vertex, axis) % n != 0);
        let mut x = [0.0; 3];
        (0..dim)
            .for_each(|a| x[a] = (index(vertex, a) as f64 + uniform(rng, -0.2, 0.2) * f64::from(is_inner)) / n as f64);
        x[dim - 1] += floor;
        map(x)
    };
    let walks: &[&[usize]] = if dim == 2 {
        &[&[0, 1], &[1, 0]]
    } else {
        &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]]
    };
    let corners = vertices.clone().filter(|&vertex| (0..dim).all(|axis| index(vertex, axis) < n));
    let cell = |corner: usize, walk: &[usize]| {
        (0..=dim).map(|steps| corner + walk[..steps].iter().map(|&axis| strides[axis]).sum::<usize>()).collect()
    };
    let cells = corners.flat_map(|corner| walks.iter().map(move |walk| cell(corner, walk))).collect();
    let mesh = LayerMesh::new(vertices.map(&mut point).collect(), cells).unwrap();
    let (bottom, top) = if floor == 0.0 { (Role::Clamped, Role::Top) } else { (Role::Bottom, Role::Loaded(0)) };
    [(bottom, dim - 1, 0), (top, dim - 1, n), (Role::Roller, 0, 0)].into_iter().fold(mesh, |mesh, (role, axis, at)| {
        let facets = mesh.boundary().iter().filter(|facet| facet.iter().all(|&vertex| index(vertex, axis) == at));
        let facets: Vec<Vec<usize>> = facets.cloned().collect();
        mesh.with_role(role, facets).unwrap()
    })
}

/// Two such blocks, whose faces do not match. Only contact holds the upper one.
fn meshed(dim: usize, n: usize) -> Model {
    let layer = |n: usize, floor: f64, young: f64| {
        Layer::meshed(block(dim, n, floor, |x| x), Material::isotropic(young, 0.3).unwrap())
    };
    let load = Load::new(Region::strip([0.0, 0.6]), [0.0, 0.0, -1.0][3 - dim..].to_vec());
    let kinematics = if dim == 2 { Kinematics::PlaneStrain } else { Kinematics::Solid };
    let layers = vec![layer(n, 1.0, 2e3), layer(n + 1, 0.0, 2e2)];
    Model::new(kinematics, &[], layers, vec![Interface::tresca(0.05)], vec![load]).unwrap()
}

#[test]
fn step_counts_do_not_grow_with_the_mesh() {
    let (plane, solid) = (on_rollers(four_layer().model()), on_rollers(three_layer().model()));
    for (model, cells) in [(&plane, 32.0), (&plane, 75.0), (&plane, 128.0), (&solid, 4.0), (&solid, 8.0)] {
        for order in [Order::Linear, Order::Quadratic] {
            let mut solver = Solver::default();
            solver.discretization.order = order;
            let h = if order == Order::Linear { 1.0 } else { 2.0 } / cells;
            let statistics = solver.solve(model, h).unwrap().statistics().clone();
            assert_eq!(statistics.backend, Backend::Multigrid);
            assert!(statistics.steps <= 14 && statistics.products <= 35, "{order:?}, H = {h}: {statistics:?}");
        }
    }
}

#[test]
fn a_contact_mesh_far_coarser_than_the_faces_takes_a_few_cycles_a_step() {
    for (model, h) in [(four_layer().model(), 1.0 / 24.0), (three_layer().model(), 0.25)] {
        let mut solver = solver(Multiplier::P0, Backend::Multigrid);
        solver.discretization.order = Order::Quadratic;
        solver.discretization.contact_scale = Some(4.0);
        let statistics = solver.solve(&model, h).unwrap().statistics().clone();
        assert!(statistics.steps <= 12 && statistics.products <= 60, "{statistics:?}");
    }
}

#[test]
fn a_mesh_with_no_coarser_one_takes_a_few_cycles_a_step() {
    for (dim, n, order, h) in [
        (2, 70, Order::Linear, 9.0),
        (2, 30, Order::Quadratic, 9.0),
        (2, 16, Order::Linear, 0.04),
        (3, 10, Order::Linear, 9.0),
        (3, 5, Order::Quadratic, 9.0),
    ] {
        let [multigrid, direct] = BACKENDS.map(|backend| {
            let mut solver = solver(Multiplier::P1, backend);
            solver.discretization.order = order;
            solver.solve(&meshed(dim, n), h).unwrap()
        });
        let statistics = multigrid.statistics();
        assert!(relative_distance(&direct, &multigrid) < 1e-7, "{dim}D, {order:?}");
        // One a step would mean that the mesh was not coarsened.
        assert!((statistics.steps + 1..=6 * statistics.steps).contains(&statistics.products), "{dim}D: {statistics:?}");
    }
}

#[test]
fn any_number_of_threads_gives_identical_results() {
    for (model, h) in [(on_rollers(three_layer().model()), 1.0 / 6.0), (meshed(2, 50), 9.0)] {
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let solution = pool.install(|| Solver::default().solve(&model, h).unwrap());
            (solution.displacements(0), solution.displacements(1), solution.interface(0))
        });
        assert!(one == two && one == three);
    }
}

#[test]
fn layer_decomposition_works_on_assembled_matrices() {
    let model = on_rollers(four_layer().model());
    for backend in BACKENDS {
        let mut solver = solver(Multiplier::P1, backend);
        solver.discretization.order = Order::Quadratic;
        let mixed = solver.solve(&model, 1.0 / 12.0).unwrap();
        solver.method = Method::Decomposition;
        assert!(relative_distance(&mixed, &solver.solve(&model, 1.0 / 12.0).unwrap()) < 1e-6, "{backend:?}");
    }
}

/// Its top is held and its bottom bonded, so its own problem starts with no motion at all.
#[test]
fn layer_decomposition_takes_a_heavy_layer_one_cell_thick() {
    let weight = Load::new(Region::EVERYWHERE, [0.0, -1.0]);
    let layer =
        |thickness: f64| Layer::new(thickness, Material::isotropic(1e3, 0.3).unwrap()).with_body_force(weight.clone());
    let layers = vec![layer(0.4), layer(0.05), layer(0.4)];
    let model = Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![Interface::Bonded; 2], Vec::new()).unwrap();
    let mut solver = solver(Multiplier::P1, Backend::Direct);
    let mixed = solver.solve(&model, 0.25).unwrap();
    solver.method = Method::Decomposition;
    assert!(relative_distance(&mixed, &solver.solve(&model, 0.25).unwrap()) < 1e-6);
}

#[test]
fn progress_begins_with_the_set_up_and_covers_the_coarser_meshes() {
    let heard = Mutex::new(Vec::<Progress>::new());
    let (model, size) = (on_rollers(four_layer().model()), MeshSize::new(1.0 / 16.0).unwrap());
    let solution = Solver::default().solve_watched(&model, size, None, &|now| heard.lock().unwrap().push(now)).unwrap();
    let heard = heard.into_inner().unwrap();
    assert_eq!((heard[0].h, heard[0].is_start, heard[0].step), (size.h(), false, None));
    assert!(heard.iter().any(|now| now.is_start && now.h == 1.0 / 8.0 && now.step.is_some()));
    assert_eq!(heard.iter().filter(|now| !now.is_start && now.step.is_some()).count(), solution.statistics().steps);
}
