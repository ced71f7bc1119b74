//! Seeded random models that mix every feature, on both back ends.

use crate::models::*;
use crate::stacks::{log_uniform, uniform};
use fastrand::Rng;
use interlayer_core::{
    Field, Formulation, Interface, Kinematics, Layer, Load, Material, Model, Multiplier, Order, PronyTerm, Region,
    Solver, Support, Wall,
};

pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn material(rng: &mut Rng, young: f64) -> Material {
    if rng.u8(..5) > 0 {
        let poisson = if rng.u8(..6) == 0 { 0.49 } else { uniform(rng, 0.0, 0.45) };
        return Material::isotropic(young, poisson).unwrap();
    }
    let e = [(); 3].map(|()| young * log_uniform(rng, 0.25, 4.0));
    let poisson = [(0, 1), (1, 2), (0, 2)].map(|(i, j)| uniform(rng, 0.05, 0.4) * (e[i] / e[j]).sqrt());
    Material::orthotropic(e, poisson, [(); 3].map(|()| young * uniform(rng, 0.05, 0.3))).unwrap()
}

pub fn law(rng: &mut Rng, pressure: f64, stiffness: f64) -> Interface {
    match rng.u8(..11) {
        0..=3 => Interface::tresca(pressure * log_uniform(rng, 1e-3, 3.0)),
        4 => Interface::tresca(0.0),
        5..=7 => Interface::Coulomb(uniform(rng, 0.05, 1.0)),
        8 => Interface::Bonded,
        9 => Interface::Sliding,
        _ => Interface::Spring(stiffness * log_uniform(rng, 1e-2, 1e4)),
    }
}

/// A well-posed model, the spaces and a mesh size. Where no wall is clamped, the loads press straight down, well inside.
pub fn mixture(seed: u64) -> (Model, Solver, f64) {
    draw(seed, |layer| layer, |load, _| load)
}

/// The same by Nitsche's method, by the penalty method or with the dual multiplier.
fn by_another_method((model, mut solver, h): (Model, Solver, f64), seed: u64) -> (Model, Solver, f64) {
    let (rng, spaces) = (&mut Rng::with_seed(!seed ^ 2), &mut solver.discretization);
    let [symmetric, incomplete, skew] = [1, 0, -1].map(|theta| Formulation::Nitsche { theta });
    spaces.formulation = pick(rng, &[symmetric, symmetric, incomplete, skew, Formulation::Penalty, Formulation::Mixed]);
    spaces.gamma = (spaces.formulation == Formulation::Penalty && rng.bool()).then(|| log_uniform(rng, 0.5, 1e3));
    (spaces.multiplier, spaces.contact_scale) = (Multiplier::Dual, None);
    // Nitsche's method follows no history of a layer that relaxes or warms up.
    if model.end().is_some() && solver.validate(&model).is_err() {
        solver.discretization.formulation = Formulation::Penalty;
    }
    (model, solver, h)
}

/// The same with a short history: layers that relax or warm up, and loads that pulse, reverse their shear or move.
fn mixture_in_time(seed: u64) -> (Model, Solver, f64) {
    let (rng, other) = (&mut Rng::with_seed(!seed), &mut Rng::with_seed(!seed ^ 1));
    let layer = |layer: Layer| match rng.u8(..5) {
        0 | 1 => {
            layer.with_prony([0.1, 1.0].map(|time| PronyTerm::new(log_uniform(rng, 0.1, 20.0), time, 1.0).unwrap()))
        }
        2 => layer.with_temperature(log_uniform(rng, 1e-7, 1e-5), Field::of_time(|t| (4.0 * t).sin())),
        _ => layer,
    };
    let load = |load: Load, can_move: bool| match other.u8(..4) {
        0 => load.with_amplitude(Field::of_time(|t| (std::f64::consts::PI * t).sin().max(0.0) + 0.1)),
        1 if can_move => {
            let [from, to] = load.region.extent(0).unwrap();
            load.moving([uniform(other, -0.3, 0.3) * (to - from), 0.0])
        }
        2 => load.with_amplitude(Field::of_time(|t| t)),
        _ => {
            let (mut load, shear) = (load.clone(), load.density[0].constant().unwrap());
            load.density[0] = Field::of_time(move |t| shear * (1.0 - 2.0 * t));
            load
        }
    };
    let (model, mut solver, h) = draw(seed, layer, load);
    solver.discretization.steps = 2 + seed as usize % 4;
    (model.with_history(1.0).unwrap(), solver, h)
}

/// `of_layer` and `of_load` change what is drawn. The second hears whether a load can move.
pub fn draw(
    seed: u64,
    of_layer: impl FnMut(Layer) -> Layer,
    mut of_load: impl FnMut(Load, bool) -> Load,
) -> (Model, Solver, f64) {
    use Kinematics::*;
    let rng = &mut Rng::with_seed(seed);
    let kinematics = pick(rng, &[PlaneStrain, PlaneStress, Axisymmetric, Solid, Solid]);
    let (dim, count) = (kinematics.dim(), rng.usize(2..=4));
    let (length, young) = pick(rng, &[(1.0, 1.0), (2.0, 1e8), (1000.0, 100.0), (0.01, 1e9)]);
    let size: Vec<f64> = (1..dim).map(|_| length * uniform(rng, 1.5, 2.5)).collect();
    let supports = [Support::Clamped, Support::Roller, Support::Free];
    let (everywhere, mixed) = (pick(rng, &supports), rng.bool());
    let walls: Vec<(Wall, Support)> = (Wall::all(dim).map(|(wall, ..)| wall))
        .filter(|&wall| wall != Wall::Floor && (wall != Wall::Left || kinematics != Axisymmetric))
        .map(|wall| (wall, if mixed { pick(rng, &supports) } else { everywhere }))
        .collect();
    let floats = walls.iter().all(|&(_, support)| support != Support::Clamped);

    let (pressure, contrast, weight) = (1e-3 * young, pick(rng, &[3.0, 30.0, 1e4]), pick(rng, &[0.0, 0.0, 0.1]));
    let gravity = Load::new(Region::EVERYWHERE, [0.0, 0.0, -weight * pressure / length][3 - dim..].to_vec());
    let layer = |rng: &mut Rng| {
        let thickness = if rng.u8(..8) == 0 { log_uniform(rng, 0.006, 0.06) } else { uniform(rng, 0.12, 0.6) };
        let young = young * log_uniform(rng, 1.0, contrast);
        Layer::new(length * thickness, material(rng, young)).with_body_force(gravity.clone())
    };
    let load = |rng: &mut Rng| {
        let centre: Vec<f64> = size.iter().map(|extent| extent * uniform(rng, 0.35, 0.65)).collect();
        let half = length * uniform(rng, 0.05, 0.3);
        let range = |axis: usize| centre.get(axis).map(|centre| [centre - half, centre + half]);
        let mut traction: Vec<f64> =
            (1..dim).map(|_| pressure * uniform(rng, -0.7, 0.7) * f64::from(!floats)).collect();
        traction.push(-pressure);
        Load::new(Region::Patch([range(0), range(1), None]), traction)
    };
    let layers: Vec<Layer> = (0..count).map(|_| layer(rng)).map(of_layer).collect();
    let height: f64 = layers.iter().map(|layer| layer.thickness).sum();
    let laws = (1..count).map(|_| law(rng, pressure, young / length)).collect();
    let loads = (0..rng.usize(1..=2)).map(|_| of_load(load(rng), kinematics != Axisymmetric)).collect();
    let model = Model::new(kinematics, &size, layers, laws, loads).unwrap();
    let model = walls.into_iter().fold(model, |model, (wall, support)| model.with_support(wall, support));

    let mut solver = Solver::default();
    let spaces = &mut solver.discretization;
    spaces.multiplier = pick(rng, &MULTIPLIERS);
    spaces.order = pick(rng, &[Order::Linear, Order::Linear, Order::Quadratic]);
    if rng.u8(..4) == 0 {
        spaces.layer_scales = (0..count).map(|_| pick(rng, &[0.75, 1.0, 1.3])).collect();
    }
    spaces.contact_scale = (rng.u8(..6) == 0).then(|| pick(rng, &[1.0, 1.3]));
    spaces.grading = (rng.u8(..4) == 0).then(|| length * uniform(rng, 0.4, 1.0));
    // Large enough for multigrid to have coarse levels.
    let nodes = if dim == 2 { log_uniform(rng, 800.0, 3000.0) } else { log_uniform(rng, 300.0, 600.0) };
    let spacing = (size.iter().product::<f64>() * height / nodes).powf(1.0 / dim as f64);
    let h = spacing * if spaces.order == Order::Linear { 1.0 } else { 2.0 };
    (model, solver, h.min(0.375 * length))
}

/// Returns how many of the models took a cycle of several levels.
pub fn compare(seeds: std::ops::Range<u64>, mixture: fn(u64) -> (Model, Solver, f64)) -> usize {
    let has_levels = |seed: &u64| {
        let (model, mut solver, h) = mixture(*seed);
        let [multigrid, direct] = BACKENDS.map(|backend| {
            solver.backend = Some(backend);
            solver.solve(&model, h).unwrap_or_else(|error| panic!("seed {seed}, {backend:?}: {error}"))
        });
        // Coulomb's bound follows the pressure, so where that is not unique, neither is the displacement.
        let contacts = model.interfaces().iter().chain(model.foundation());
        let has_coulomb = contacts.flat_map(Interface::laws).any(|law| law.follows_pressure());
        let allowed = match (solver.discretization.multiplier, direct.has_unique_tractions()) {
            (_, false) if has_coulomb => 1e-2,
            (Multiplier::P1, _) => 1e-6,
            _ => 1e3 * solver.tolerance(&model),
        };
        let distance = relative_distance(&direct, &multigrid);
        assert!(
            distance < allowed && over_layers(&direct, |layer| direct.norms(layer).energy) > 0.0,
            "seed {seed}: {distance}"
        );
        multigrid.statistics().products > multigrid.statistics().steps
    };
    seeds.filter(has_levels).count()
}

#[test]
fn the_back_ends_agree_on_a_few_mixtures() {
    assert!(compare(0..16, mixture) >= 12);
}

/// A layer one cell thick slides freely between two others.
#[test]
fn the_back_ends_agree_on_a_loose_sheet() {
    assert_eq!(compare(233..234, mixture), 1);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_a_hundred_mixtures() {
    compare(100..200, mixture);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_another_hundred_mixtures() {
    compare(200..300, mixture);
}

#[test]
fn the_back_ends_agree_on_a_few_short_histories() {
    assert!(compare(0..10, mixture_in_time) >= 7);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_sixty_short_histories() {
    compare(100..160, mixture_in_time);
}

#[test]
fn the_back_ends_agree_on_a_few_mixtures_by_other_methods() {
    assert!(compare(0..16, |seed| by_another_method(mixture(seed), seed)) >= 12);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_a_hundred_mixtures_and_twenty_histories_by_other_methods() {
    compare(100..200, |seed| by_another_method(mixture(seed), seed));
    compare(100..120, |seed| by_another_method(mixture_in_time(seed), seed));
}
