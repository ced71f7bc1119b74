//! Seeded layers without weight that only contact holds, across gaps that have to close, with μ up to 5.

use crate::mixtures::{compare, pick};
use crate::models::relative_distance;
use crate::stacks::{log_uniform, uniform};
use fastrand::Rng;
use interlayer_core::{
    Backend, Field, Interface, Kinematics, Layer, Load, Material, MeshSize, Model, Order, Region, Solver, Support, Wall,
};

/// The load presses down well inside, and friction can carry five times its horizontal part.
fn unheld(seed: u64) -> (Model, Solver, f64) {
    use Kinematics::*;
    let rng = &mut Rng::with_seed(seed);
    let kinematics = pick(rng, &[PlaneStrain, PlaneStrain, Axisymmetric, Solid]);
    let (dim, friction) = (kinematics.dim(), uniform(rng, 0.1, 5.0));
    let layer = |rng: &mut Rng| {
        let material = Material::isotropic(log_uniform(rng, 1e3, 1e5), uniform(rng, 0.1, 0.45)).unwrap();
        Layer::new(uniform(rng, 0.2, 0.5), material)
    };
    let layers = vec![layer(rng), layer(rng)];
    let (centre, half) = (uniform(rng, 0.8, 1.2), uniform(rng, 0.1, 0.4));
    let range = |axis: usize| (axis + 1 < dim).then_some([centre - half, centre + half]);
    let mut traction = [0.2 * uniform(rng, -1.0, 1.0) * friction.min(1.0), 0.0, 0.0];
    traction[dim - 1] = -1.0;
    let load = Load::new(Region::Patch([range(0), range(1), None]), traction[..dim].to_vec());
    let model = Model::new(kinematics, &[2.0; 2][..dim - 1], layers, vec![Interface::Coulomb(friction)], vec![load]);

    let (support, clearance) = (pick(rng, &[Support::Free, Support::Roller]), log_uniform(rng, 1e-5, 1e-2));
    let curvature = pick(rng, &[0.0, 1e-4]);
    let gap = Field::function(move |x| clearance + curvature * (x[0] - 1.0).powi(2));
    let is_side = |wall: &Wall| *wall != Wall::Floor && (*wall != Wall::Left || kinematics != Axisymmetric);
    let walls = Wall::all(dim).map(|(wall, ..)| wall).filter(is_side);
    let model = walls.fold(model.unwrap(), |model, wall| model.with_support(wall, support)).with_gap(0, gap).unwrap();

    let mut solver = Solver::default();
    solver.discretization.order = pick(rng, &[Order::Linear, Order::Quadratic]);
    let spacing = if dim == 2 { uniform(rng, 0.03, 0.05) } else { uniform(rng, 0.15, 0.2) };
    let h = spacing * solver.discretization.order.degree() as f64;
    (model, solver, h)
}

#[test]
fn the_back_ends_agree_on_a_few_unheld_layers() {
    assert!(compare(0..12, unheld) >= 9);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_sixty_unheld_layers() {
    compare(100..TWO_SOLUTIONS, unheld);
    compare(TWO_SOLUTIONS + 1..161, unheld);
}

/// With μ = 4.75, this seed's discrete problem has two solutions. They are 0.4% apart, at the edge of the contact.
const TWO_SOLUTIONS: u64 = 140;

#[test]
fn where_large_friction_has_two_solutions_each_back_end_keeps_the_others() {
    let (model, mut solver, h) = unheld(TWO_SOLUTIONS);
    for [first, second] in [[Backend::Multigrid, Backend::Direct], [Backend::Direct, Backend::Multigrid]] {
        (solver.backend, solver.tolerance) = (Some(first), Some(1e-11));
        let found = solver.solve(&model, h).unwrap();
        (solver.backend, solver.tolerance) = (Some(second), None);
        let kept = solver.solve_from(&model, MeshSize::new(h).unwrap(), Some(&found), &|_| ()).unwrap();
        let distance = relative_distance(&found, &kept);
        assert!(distance < 1e-6, "{first:?}: {distance}");
    }
}
