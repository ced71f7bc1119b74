//! Energy norms against `tests/reference`.

use crate::models::*;
use crate::stacks::Stack;
use interlayer_core::{Backend, Multiplier};
use serde_json::Value;

/// Compares every reference solution whose mesh is no finer than `finest`.
fn compare(reference: &str, stack: &Stack, backend: Backend, finest: f64) {
    let reference: Value = serde_json::from_str(reference).unwrap();
    let cases: Vec<_> = reference["solutions"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|case| case["h"].as_f64().unwrap() >= finest)
        .collect();
    assert!(cases.len() >= 3);
    for case in cases {
        let (multiplier, tolerance) = match case["multiplier"].as_str().unwrap() {
            "p1" => (Multiplier::P1, 1e-6),
            "p1-rim" => (Multiplier::P1Rim, 1e-5),
            _ => (Multiplier::P0, 1e-5),
        };
        let solution = solver(multiplier, backend).solve(&stack.model(), case["h"].as_f64().unwrap()).unwrap();
        for (layer, norm) in case["energy_norms"].as_array().unwrap().iter().enumerate() {
            assert_close(
                solution.norms(layer).energy,
                norm.as_f64().unwrap(),
                tolerance,
                &format!("{backend:?}, {case}"),
            );
        }
    }
}

#[test]
fn four_layers_in_2d() {
    let reference = include_str!("../reference/2d-four-layer.json");
    compare(reference, &four_layer(), Backend::Multigrid, 1.0 / 256.0);
    compare(reference, &four_layer(), Backend::Direct, 1.0 / 32.0);
}

const THREE_LAYER: &str = include_str!("../reference/3d-three-layer.json");
const PAVEMENT: &str = include_str!("../reference/3d-pavement.json");

#[test]
fn three_layers_in_3d() {
    compare(THREE_LAYER, &three_layer(), Backend::Multigrid, 1.0 / 16.0);
    compare(THREE_LAYER, &three_layer(), Backend::Direct, 1.0 / 2.0);
}

#[test]
fn the_pavement() {
    compare(PAVEMENT, &pavement(), Backend::Multigrid, 0.4);
}

#[test]
#[ignore = "full size"]
fn every_reference_solution() {
    compare(include_str!("../reference/2d-four-layer.json"), &four_layer(), Backend::Multigrid, 0.0);
    compare(THREE_LAYER, &three_layer(), Backend::Multigrid, 0.0);
    compare(THREE_LAYER, &three_layer(), Backend::Direct, 1.0 / 4.0);
    compare(PAVEMENT, &pavement(), Backend::Multigrid, 0.0);
    compare(PAVEMENT, &pavement(), Backend::Direct, 0.4);
}
