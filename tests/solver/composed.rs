//! The seeded mixtures again, with laws that are composed at random from a normal and a tangential part.

use crate::mixtures::{compare, law, mixture};
use crate::posed::gap;
use crate::stacks::{log_uniform, uniform};
use fastrand::Rng;
use interlayer_core::law::{
    Bilateral, Coulomb, Frictionless, Law, NoSlip, Spring, TangentialLaw, Tresca, Unilateral, Winkler,
};
use interlayer_core::{Field, Interface, Model, Multiplier, Solver, Wall};

fn with_normal(rng: &mut Rng, stiffness: f64, tangential: impl TangentialLaw + 'static) -> Law {
    let modulus = stiffness * log_uniform(rng, 1e-2, 1e3);
    match rng.u8(..6) {
        0 | 1 => Law::new(Unilateral, tangential),
        2 => Law::new(Bilateral, tangential),
        3 => Law::new(Winkler::new(modulus, Bilateral), tangential),
        _ => Law::new(Winkler::new(modulus, Unilateral), tangential),
    }
}

fn with_springs(rng: &mut Rng, stiffness: f64, limit: impl TangentialLaw + 'static) -> Law {
    let spring = stiffness * log_uniform(rng, 1e-2, 1e4);
    if rng.bool() {
        with_normal(rng, stiffness, Spring::new(spring, limit))
    } else {
        with_normal(rng, stiffness, limit)
    }
}

fn composed_law(rng: &mut Rng, pressure: f64, length: f64) -> Interface {
    let (stiffness, bound, mu) =
        (1e3 * pressure / length, pressure * log_uniform(rng, 1e-3, 1.0), uniform(rng, 0.05, 1.0));
    let varying = Field::function(move |x| mu * (0.2 + 0.8 * x[0] / length));
    match rng.u8(..9) {
        0 => return law(rng, pressure, stiffness),
        1 => with_normal(rng, stiffness, Frictionless),
        2 => with_springs(rng, stiffness, NoSlip),
        3 | 4 => with_springs(rng, stiffness, Tresca(bound.into())),
        5 => with_springs(rng, stiffness, Coulomb::new(mu, 0.0)),
        6 => with_springs(rng, stiffness, Coulomb::new(varying, 0.0)),
        _ => with_springs(rng, stiffness, Coulomb::new(mu, bound)),
    }
    .into()
}

fn composed(seed: u64) -> (Model, Solver, f64) {
    let (base, mut solver, h) = mixture(seed);
    let (rng, dim) = (&mut Rng::with_seed(!seed), base.dim());
    let size: Vec<f64> = base.bounds()[..dim - 1].iter().map(|range| range[1]).collect();
    let pressure = -base.loads()[0].density[dim - 1].at([0.0; 3]);
    let laws = base.interfaces().iter().map(|_| composed_law(rng, pressure, size[0])).collect();
    let model = Model::new(base.kinematics(), &size, base.layers().to_vec(), laws, base.loads().to_vec()).unwrap();
    let mut model = Wall::all(dim).fold(model, |model, (wall, ..)| model.with_support(wall, base.support(wall)));
    if rng.bool() {
        model = model.with_foundation(composed_law(rng, pressure, size[0])).unwrap();
    }
    if let Some(gap) = gap(rng, &size, 1e-4 * size[0]).filter(|_| rng.bool()) {
        model = model.with_gap(0, gap).unwrap();
    }
    // Where the supports force a jump, the energy has no limit. Multipliers on that rim then need not converge.
    if model.remarks().iter().any(|remark| remark.is_warning) {
        solver.discretization.multiplier = Multiplier::P1;
    }
    (model, solver, h)
}

#[test]
fn the_back_ends_agree_on_a_few_composed_laws() {
    assert!(compare(0..16, composed) >= 10);
}

#[test]
#[ignore = "full size"]
fn the_back_ends_agree_on_a_hundred_composed_laws() {
    compare(100..200, composed);
}
