//! The seeded mixtures again, with foundations, gaps, supports of each layer's own, and meshes that are turned or apart.

use crate::general::block;
use crate::mixtures::{compare, law, mixture, pick};
use crate::models::MULTIPLIERS;
use crate::stacks::{log_uniform, uniform};
use fastrand::Rng;
use interlayer_core::{
    Boundary, Face, Field, Interface, Kinematics, Layer, Load, Material, Model, Multiplier, Order, Region, Solver,
    Support, Wall,
};

/// A gap that is even, an interference, or a parabola about the middle.
pub fn gap(rng: &mut Rng, size: &[f64], motion: f64) -> Option<Field> {
    let (size, height) = (size.to_vec(), motion * log_uniform(rng, 0.01, 10.0));
    let parabola = move |x: [f64; 3]| size.iter().zip(x).map(|(l, x)| height * (2.0 * x / l - 1.0).powi(2)).sum();
    [None, Some(height.into()), Some((-0.1 * height).into()), Some(Field::function(parabola))][rng.usize(..4)].clone()
}

/// What is added only holds more, or pushes on a layer that it clamps, so the model keeps its equilibrium.
pub fn of_boxes(seed: u64) -> (Model, Solver, f64) {
    let (base, mut solver, h) = mixture(seed);
    let rng = &mut Rng::with_seed(!seed);
    let (dim, count) = (base.dim(), rng.usize(1..=base.layers().len().min(3)));
    let size: Vec<f64> = base.bounds()[..dim - 1].iter().map(|range| range[1]).collect();
    let pressure = -base.loads()[0].density[dim - 1].at([0.0; 3]);
    let motion = 1e-4 * size[0];
    let moved = |rng: &mut Rng, is_free: bool| {
        let component = |c: usize| (!is_free || c + 1 == dim).then(|| Field::from(motion * uniform(rng, -1.0, 1.0)));
        Boundary::displaced((0..dim).map(component).collect::<Vec<_>>())
    };
    let mut layers = base.layers()[..count].to_vec();
    for layer in &mut layers {
        let right = match rng.u8(..6) {
            0 => Boundary::from(Support::Clamped),
            1 => moved(rng, false),
            2 if base.support(Wall::Right) != Support::Clamped => moved(rng, true),
            _ => continue,
        };
        let is_clamped = right.displacement.iter().all(Option::is_some);
        *layer = layer.clone().with_boundary(Face::Wall(Wall::Right), right);
        if is_clamped && base.kinematics() != Kinematics::Axisymmetric {
            let push = Load::normal(Region::EVERYWHERE, dim, pressure * uniform(rng, -0.5, 0.5));
            *layer = layer.clone().with_boundary(Face::Wall(Wall::Left), Boundary::from(Support::Free).with_load(push));
        }
    }
    if rng.u8(..6) == 0 {
        let down = (0..dim).map(|c| (c + 1 == dim).then(|| Field::from(-30.0 * motion)));
        layers[0] = layers[0].clone().with_boundary(Face::Top, Boundary::displaced(down));
    }
    let laws = base.interfaces()[..count - 1].to_vec();
    let mut model = Model::new(base.kinematics(), &size, layers, laws, base.loads().to_vec()).unwrap();
    for (wall, ..) in Wall::all(dim) {
        model = model.with_support(wall, base.support(wall));
    }
    let stiffness = 1e3 * pressure / size[0];
    model = match rng.u8(..5) {
        0 if count > 1 => model,
        1 => model.with_foundation(Interface::Winkler(stiffness * log_uniform(rng, 1e-3, 1e2))).unwrap(),
        _ => model.with_foundation(law(rng, pressure, stiffness)).unwrap(),
    };
    for contact in 0..model.contacts() {
        if let Some(gap) = gap(rng, &size, motion) {
            model = model.with_gap(contact, gap).unwrap();
        }
    }
    solver.discretization.layer_scales.truncate(count);
    // Where the supports force a jump, the energy has no limit. Multipliers on that rim then need not converge.
    if model.remarks().iter().any(|remark| remark.is_warning) {
        solver.discretization.multiplier = Multiplier::P1;
    }
    (model, solver, h)
}

/// Two blocks with their own nodes, turned together so that their rollers slant. The upper may be narrow, or curved below.
pub fn of_meshes(seed: u64) -> (Model, Solver, f64) {
    let rng = &mut Rng::with_seed(seed);
    let dim = pick(rng, &[2, 2, 3]);
    let (sin, cos) = pick(rng, &[0.0f64, 0.3, 0.7]).sin_cos();
    let (width, curvature) = (pick(rng, &[1.0, 0.63, 1.2]), pick(rng, &[0.0, 0.004, 0.1]));
    let turned = move |mut x: [f64; 3]| {
        (x[0], x[dim - 1]) = (cos * x[0] - sin * x[dim - 1], sin * x[0] + cos * x[dim - 1]);
        x
    };
    let upper = |mut x: [f64; 3]| {
        x[0] *= width;
        x[dim - 1] += curvature * x[0] * x[0];
        turned(x)
    };
    let cells = if dim == 2 { 10..25 } else { 4..7 };
    let meshes = [block(dim, rng.usize(cells.clone()), 1.0, upper), block(dim, rng.usize(cells), 0.0, turned)];
    let layer = |mesh| Layer::meshed(mesh, Material::isotropic(log_uniform(rng, 1e3, 1e5), 0.3).unwrap());
    let layers = meshes.map(layer).to_vec();
    let kinematics = if dim == 2 { Kinematics::PlaneStrain } else { Kinematics::Solid };
    let loads = vec![Load::normal(Region::EVERYWHERE, dim, 1.0)];
    let model = Model::new(kinematics, &[], layers, vec![law(rng, 1.0, 1e3)], loads).unwrap();
    let mut solver = Solver::default();
    solver.discretization.multiplier = pick(rng, &MULTIPLIERS);
    solver.discretization.order = pick(rng, &[Order::Linear, Order::Quadratic]);
    (model, solver, 9.0)
}

#[test]
fn the_back_ends_agree_on_a_few_posed_models() {
    assert!(compare(0..12, of_boxes) + compare(0..8, of_meshes) >= 12);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_a_hundred_posed_boxes() {
    compare(100..200, of_boxes);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_sixty_posed_meshes() {
    compare(100..160, of_meshes);
}
