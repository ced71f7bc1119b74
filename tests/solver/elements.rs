//! Every element, under every law, wall and foundation.

use crate::mixtures::{mixture, pick};
use crate::models::*;
use fastrand::Rng;
use interlayer_core::law::{Bilateral, Coulomb, Law, Spring, Unilateral, Winkler};
use interlayer_core::{
    Backend, DiscreteProblem, Discretization, Interface, Kinematics, Layer, Load, Material, MeshSize, Model, Order,
    Region, Solver, Support, Wall,
};

const HIGHER: [Order; 8] =
    [Order::Cubic, Order::Quartic, Order::Q1, Order::Q2, Order::Q3, Order::Q4, Order::Q5, Order::Q6];

fn solver_of(order: Order) -> Solver {
    let mut solver = Solver::default();
    (solver.discretization.order, solver.discretization.multiplier) = (order, order.multiplier());
    solver
}

fn laws() -> Vec<Interface> {
    let tack_coat = Law::new(Unilateral, Spring::new(30.0, Coulomb::new(0.6, 0.01)));
    let bed = Law::new(Winkler::new(40.0, Unilateral), Coulomb::new(0.3, 0.0));
    let usual = [
        Interface::tresca(0.1),
        Interface::Coulomb(0.4),
        Interface::Bonded,
        Interface::Sliding,
        Interface::Spring(20.0),
    ];
    usual
        .into_iter()
        .chain([tack_coat, bed, Law::new(Bilateral, Coulomb::new(0.2, 0.0))].map(Interface::from))
        .collect()
}

/// Two layers between rollers on a foundation, under a pressure of 2 and across a gap where the law can open.
fn pressed(kinematics: Kinematics, law: &Interface, foundation: &Interface) -> Model {
    let dim = kinematics.dim();
    let layers =
        [(0.4, 100.0, 0.3), (0.5, 20.0, 0.4)].map(|(t, e, nu)| Layer::new(t, Material::isotropic(e, nu).unwrap()));
    let load = Load::new(Region::EVERYWHERE, [0.0, 0.0, -2.0][3 - dim..].to_vec());
    let model = Model::new(kinematics, &[1.0, 0.7][..dim - 1], layers.into(), vec![law.clone()], vec![load]).unwrap();
    let sides = Wall::all(dim).map(|(wall, ..)| wall).filter(|&wall| wall != Wall::Floor);
    let model = sides.fold(model, |model, wall| model.with_support(wall, Support::Roller));
    let model = model.with_foundation(foundation.clone()).unwrap();
    if law.lifts_off() { model.with_gap(0, 1e-3).unwrap() } else { model }
}

#[test]
fn the_patch_test_holds_for_every_element() {
    use Kinematics::*;
    let laws = laws();
    for (n, order) in [Order::Linear, Order::Quadratic].into_iter().chain(HIGHER).enumerate() {
        for (k, kinematics) in [PlaneStrain, PlaneStress, Axisymmetric, Solid].into_iter().enumerate() {
            // In 3D each element takes two of the laws, which is all of them over the elements.
            for l in (0..laws.len()).filter(|l| kinematics != Solid || l % 4 == n % 4) {
                let (model, mut solver) =
                    (pressed(kinematics, &laws[l], &laws[(l + n + k) % laws.len()]), solver_of(order));
                let are_matching = (l / 4 + n) % 2 == 0 || kinematics == Solid && order.degree() > 4;
                solver.discretization.layer_scales = if are_matching { Vec::new() } else { vec![0.6, 1.0] };
                let what = format!("{order:?}, {kinematics:?}, law {l}");
                let solution = solver.solve(&model, 0.75).unwrap_or_else(|error| panic!("{what}: {error}"));
                let up = model.dim() - 1;
                for (layer, height) in [(0, 0.77), (1, 0.5), (1, 0.13)] {
                    let mut point = [0.31, 0.23, 0.0];
                    point[up] = height;
                    let sample = solution.sample(layer, point).unwrap();
                    assert_close(sample.stress[up], -2.0, 1e-6, &what);
                    assert_close(
                        solution.displacement_at(layer, point).unwrap()[up],
                        sample.displacement[up],
                        1e-12,
                        &what,
                    );
                    assert_eq!(solution.displacement_at(layer, [0.31, -7.0, 0.0]), None, "{what}");
                    assert_close(solution.probe(layer, point).unwrap().stress[up], -2.0, 1e-6, &what);
                }
                solution.interface(0).points.iter().for_each(|point| assert_close(point.pressure, 2.0, 1e-5, &what));
                assert!(solution.relative_estimate() < 1e-5, "{what}: {}", solution.relative_estimate());
            }
        }
    }
}

/// A seeded mixture with one of the higher elements, on about as many nodes.
fn higher(seed: u64) -> (Model, Solver, f64) {
    let ((model, mut solver, h), rng) = (mixture(seed), &mut Rng::with_seed(seed));
    let (linear, order) = (solver.discretization.order == Order::Linear, pick(rng, &HIGHER));
    let order = if model.dim() == 3 { order.with_degree(order.degree().min(3)).unwrap() } else { order };
    (solver.discretization.order, solver.discretization.multiplier) = (order, order.multiplier());
    // A contact mesh of its own that is too coarse for a high degree is a choice of the user's.
    solver.discretization.contact_scale =
        solver.discretization.contact_scale.filter(|_| order.degree() > 1).map(|_| 1.3);
    let foundation = (rng.u8(..3) == 0).then(|| pick(rng, &[Interface::Bonded, Interface::Coulomb(0.9)]));
    let model = foundation.into_iter().fold(model, |model, law| model.with_foundation(law).unwrap());
    (model, solver, h * order.degree() as f64 / if linear { 1.0 } else { 2.0 })
}

fn compare(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let (model, mut solver, h) = higher(seed);
        let modal = solver.modal_obstacle(&model).is_none().then_some(Backend::Modal);
        let mut solutions = [Backend::Direct, Backend::Multigrid].into_iter().chain(modal).map(|backend| {
            solver.backend = Some(backend);
            solver.solve(&model, h).unwrap_or_else(|error| panic!("seed {seed}, {backend:?}: {error}"))
        });
        let direct = solutions.next().unwrap();
        solutions.for_each(|other| assert!(relative_distance(&direct, &other) < 1e-5, "seed {seed}"));
        if model.dim() == 2 {
            // P2 on a far finer mesh shares nothing with it but the model.
            let reference =
                solver_of(Order::Quadratic).solve(&model, h / direct.discretization().order.degree() as f64).unwrap();
            let size = over_layers(&reference, |layer| reference.norms(layer).energy);
            let distance = direct.errors(&reference).unwrap().displacement.energy / size;
            let allowed = 3.0 * (direct.relative_estimate() + reference.relative_estimate());
            assert!(distance < allowed, "seed {seed}: {distance} for an estimate of {allowed}");
        }
    }
}

#[test]
fn the_back_ends_and_another_element_agree_on_a_few_mixtures() {
    compare(0..12);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_and_another_element_agree_on_more_mixtures() {
    compare(12..80);
}

/// Two layers with clamped walls, and a wheel that pushes along x.
fn braking(law: &Interface, foundation: Option<&Interface>) -> Model {
    let layers = [(0.1, 300.0), (0.4, 40.0)].map(|(t, e)| Layer::new(t, Material::isotropic(e, 0.35).unwrap()));
    let load = Load::new(Region::Disc { centre: [0.55, 0.0], radius: 0.2 }, [0.3, 0.0, -1.0]);
    let model = Model::new(Kinematics::Solid, &[1.2, 0.7], layers.into(), vec![law.clone()], vec![load]).unwrap();
    foundation.into_iter().fold(model.with_support(Wall::Front, Support::Roller), |model, law| {
        model.with_foundation(law.clone()).unwrap()
    })
}

#[test]
fn the_modal_back_end_solves_every_law_as_the_direct_one_does() {
    let mut laws = laws();
    laws.push(Interface::Patched(Interface::Bonded.into(), vec![(Region::strip([0.3, 0.8]), Interface::Coulomb(0.2))]));
    laws.push(Interface::Coulomb(2.0));
    for (n, law) in laws.iter().enumerate() {
        let (model, mut solver) = (braking(law, laws.get(laws.len() + 2 - n)), solver_of(Order::Q3));
        let [direct, modal] = [Backend::Direct, Backend::Modal].map(|backend| {
            solver.backend = Some(backend);
            solver.solve(&model, 0.3).unwrap_or_else(|error| panic!("law {n}, {backend:?}: {error}"))
        });
        assert!(relative_distance(&direct, &modal) < 1e-6, "law {n}");
        assert!(modal.statistics().steps <= 45, "law {n}: {} steps", modal.statistics().steps);
    }
}

#[test]
fn the_modal_back_end_gives_the_same_bits_on_any_number_of_threads() {
    let (model, mut solver) = (braking(&Interface::Coulomb(0.3), None), solver_of(Order::Q4));
    solver.backend = Some(Backend::Modal);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            solver.solve(&model, 0.15).map(|solution| (solution.vectors(), solution.relative_estimate())).unwrap()
        })
    });
    assert!(one == three);
}

#[test]
fn a_half_space_takes_few_iterations_whatever_the_degree() {
    let layers = [(0.15, 4e9), (0.3, 2.5e8), (f64::INFINITY, 8e7)]
        .map(|(t, e)| Layer::new(t, Material::isotropic(e, 0.35).unwrap()));
    let load = Load::new(Region::Disc { centre: [0.0; 2], radius: 0.15 }, [0.0, 0.0, -7e5]);
    let laws = vec![Interface::Bonded, Interface::Sliding];
    let model = Model::new(Kinematics::Solid, &[f64::INFINITY; 2], layers.into(), laws, vec![load]).unwrap();
    let model = model.with_support(Wall::Left, Support::Roller).with_support(Wall::Front, Support::Roller);
    let mut solver = Solver::default();
    (solver.discretization, solver.tolerance) = (Discretization::for_boxes(&model, &[]), Some(1e-6));
    for order in [Order::Q2, Order::Q4] {
        solver.discretization.order = order;
        let solution = solver.solve(&model, solver.discretization.size_of_planes().unwrap().h()).unwrap();
        assert!(
            solution.statistics().backend == Backend::Modal && solution.statistics().products <= 90,
            "{:?}",
            solution.statistics()
        );
    }
}

#[test]
fn a_solution_on_bricks_meets_the_assembled_equations() {
    let (model, solver) = (braking(&Interface::Sliding, None), solver_of(Order::Q2));
    let problem = DiscreteProblem::assemble(&model, &solver.discretization, MeshSize::new(0.3).unwrap()).unwrap();
    let [u, multipliers] = problem.solve().unwrap().vectors();
    assert!(problem.solution(&u, &multipliers).unwrap().statistics().check.passes(1e-6));
    assert!(!problem.solution(&u, &vec![0.0; multipliers.len()]).unwrap().statistics().check.passes(1e-3));
}
