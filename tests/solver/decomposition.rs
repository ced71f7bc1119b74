//! Layer decomposition against the mixed method.

use crate::models::*;
use crate::stacks::Stack;
use interlayer_core::{Backend, Method, Multiplier};

/// Returns the decomposition's step count.
fn compare(stack: &Stack, h: f64, multiplier: Multiplier, backend: Backend) -> usize {
    let mut solver = solver(multiplier, backend);
    let mixed = solver.solve(&stack.model(), h).unwrap();
    solver.method = Method::Decomposition;
    let layers = solver.solve(&stack.model(), h).unwrap();
    let distance = relative_distance(&mixed, &layers);
    assert!(distance < 1e-6, "{multiplier:?}, {backend:?}, {stack:?}: {distance}");
    layers.statistics().steps
}

#[test]
fn the_methods_agree_in_2d() {
    for (multiplier, backend) in MULTIPLIERS.into_iter().flat_map(|m| BACKENDS.map(|b| (m, b))) {
        compare(&four_layer(), 1.0 / 16.0, multiplier, backend);
    }
    assert!(compare(&four_layer(), 1.0 / 128.0, Multiplier::P1, Backend::Multigrid) <= 30);
}

#[test]
fn the_methods_agree_on_the_pavement() {
    assert!(compare(&pavement(), 0.4, Multiplier::P1, Backend::Multigrid) <= 55);
}

/// They have thin layers, moduli 1,000 times apart, and ν up to 0.49.
#[test]
fn the_methods_agree_on_random_stacks() {
    for seed in 0..40 {
        let steps = compare(&Stack::random(seed, 2, 1..=4), 1.0 / 12.0, Multiplier::P1, Backend::Multigrid);
        assert!(steps <= 150, "seed {seed}: {steps} steps");
    }
}

#[test]
#[ignore = "full size"]
fn the_methods_agree_on_finer_meshes_and_in_3d() {
    for seed in 40..80 {
        let (dim, h) = if seed % 4 == 0 { (3, 1.0 / 6.0) } else { (2, 1.0 / 64.0) };
        compare(&Stack::random(seed, dim, 2..=4), h, Multiplier::P1, Backend::Multigrid);
    }
}

#[test]
fn a_thin_layer_that_sticks_takes_few_steps_on_any_mesh() {
    let stack = Stack {
        size: vec![1.48],
        layers: vec![[0.00627, 3000.0, 0.3], [0.093, 3000.0, 0.3]],
        bounds: vec![1e12],
        body_force: vec![0.0, -1.0],
        loads: vec![(vec![[1.0, 1.29]], vec![0.0, -0.877])],
    };
    for h in [0.131, 0.01, 0.004] {
        let steps = compare(&stack, h, Multiplier::P1, Backend::Multigrid);
        assert!(steps <= 20, "H = {h}: {steps} steps");
    }
}
