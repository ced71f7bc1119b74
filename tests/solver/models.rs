//! The paper's models, and helpers that all tests share.

use crate::stacks::Stack;
use interlayer_core::{Backend, Multiplier, Solution, Solver};

pub const MULTIPLIERS: [Multiplier; 3] = [Multiplier::P1, Multiplier::P1Rim, Multiplier::P0];
pub const BACKENDS: [Backend; 2] = [Backend::Multigrid, Backend::Direct];

pub fn four_layer() -> Stack {
    Stack {
        size: vec![2.0],
        layers: vec![[0.5, 1e4, 0.3], [0.5, 1.5e4, 0.3], [0.5, 8e3, 0.3], [0.5, 6.5e3, 0.35]],
        bounds: vec![20.0, 15.0, 5.0],
        body_force: vec![0.0; 2],
        loads: vec![(vec![[0.9, 1.1]], vec![0.0, -450.0])],
    }
}

pub fn pavement() -> Stack {
    Stack {
        size: vec![8.0, 4.0],
        layers: vec![[0.4, 5e3, 0.25], [0.8, 2e3, 0.25], [1.6, 2e2, 0.4]],
        bounds: vec![0.2, 0.05],
        body_force: vec![0.0, 0.0, -0.05],
        loads: vec![(vec![[3.8, 4.4], [1.8, 2.2]], vec![0.0, -4.5, -22.5])],
    }
}

pub fn three_layer() -> Stack {
    let layers = pavement().layers.iter().map(|&[_, young, poisson]| [0.5, young, poisson]).collect();
    Stack {
        size: vec![4.0, 2.0],
        layers,
        loads: vec![(vec![[1.8, 2.4], [0.8, 1.2]], vec![0.0, -4.5, -22.5])],
        ..pavement()
    }
}

pub fn solver(multiplier: Multiplier, backend: Backend) -> Solver {
    let mut solver = Solver::default();
    solver.discretization.multiplier = multiplier;
    solver.backend = Some(backend);
    solver
}

/// The Euclidean norm of one number per layer.
pub fn over_layers(solution: &Solution, value: impl Fn(usize) -> f64) -> f64 {
    (0..solution.model().layers().len()).map(|layer| value(layer).powi(2)).sum::<f64>().sqrt()
}

/// ‖a − b‖ / ‖a‖ in energy norm, and 0 for two solutions at rest.
pub fn relative_distance(a: &Solution, b: &Solution) -> f64 {
    let distance = over_layers(a, |layer| a.distance(b, layer).energy);
    if distance == 0.0 { 0.0 } else { distance / over_layers(a, |layer| a.norms(layer).energy) }
}

#[track_caller]
pub fn assert_close(value: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((value - expected).abs() <= tolerance * expected.abs(), "{what}: {value} for {expected}");
}
