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
    assert!(compare(&pavement(), 0.4, Multiplier::P1, Backend::Multigrid) <= 80);
}

/// Thin layers and contrasts of hundreds are outside the method's documented range.
#[test]
fn the_methods_agree_on_random_stacks_of_moderate_layers() {
    for seed in 0..16 {
        let mut stack = Stack::random(seed, 2, 1..=4);
        stack
            .layers
            .iter_mut()
            .for_each(|[thickness, young, _]| (*thickness, *young) = (thickness.max(0.15), young.sqrt()));
        compare(&stack, 1.0 / 12.0, Multiplier::P1, Backend::Multigrid);
    }
}
