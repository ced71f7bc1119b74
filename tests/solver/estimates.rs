//! The estimate and the adapted meshes, on seeded models that mix every feature.

use crate::mixtures::mixture;
use crate::models::*;
use crate::posed::{of_boxes, of_meshes};
use interlayer_core::{Interface, MeshSize, Model, Multiplier, Solver};

/// Refines each model until its estimate has fallen enough to measure the first mesh's error. Returns the effectivities.
fn effectivities(seeds: std::ops::Range<u64>, mixture: fn(u64) -> (Model, Solver, f64)) -> Vec<f64> {
    const MOST_DOFS: usize = 15_000;
    let of_seed = |seed: u64| {
        let (model, mut solver, h) = mixture(seed);
        solver.discretization.contact_scale = None;
        // Where Coulomb's bound follows a pressure that is not unique, there is no one solution to converge to.
        if model.interfaces().iter().chain(model.foundation()).any(|law| matches!(law, Interface::Coulomb(_))) {
            solver.discretization.multiplier = Multiplier::P1;
        }
        let solve = |mesh: &_, start| {
            solver.solve_adapted(&model, mesh, start, &|_| ()).unwrap_or_else(|e| panic!("seed {seed}: {e}"))
        };
        let first = solve(&solver.first_mesh(&model, MeshSize::new(h).unwrap()).unwrap(), None);
        assert!(relative_distance(&solver.solve(&model, h).unwrap(), &first) < 1e-2, "seed {seed}");
        let estimate = over_layers(&first, |layer| first.estimate(layer));
        let mut last = solve(&first.next_mesh().unwrap(), Some(&first));
        let remaining = |last: &_| over_layers(last, |layer| last.estimate(layer));
        while remaining(&last) > 0.4 * estimate && last.dofs() < MOST_DOFS {
            last = solver
                .solve_adapted(&model, &last.next_mesh().unwrap(), Some(&last), &|_| ())
                .unwrap_or_else(|e| panic!("seed {seed}: {e}"));
        }
        let error = over_layers(&first, |layer| last.distance(&first, layer).energy);
        let is_known = remaining(&last) <= 0.6 * estimate && first.relative_estimate() > 1e-5;
        is_known.then(|| (estimate.powi(2) - remaining(&last).powi(2)).sqrt() / error)
    };
    seeds.filter_map(|seed| of_seed(seed).inspect(|effectivity| println!("seed {seed}: {effectivity:.2}"))).collect()
}

fn assert_error_bars(effectivities: &[f64], least_count: usize) {
    let within = effectivities.iter().filter(|effectivity| (0.7..=2.0).contains(*effectivity)).count();
    println!("{within} of {} lie between 0.7 and 2", effectivities.len());
    assert!(effectivities.len() >= least_count && 10 * within >= 9 * effectivities.len(), "{effectivities:?}");
}

#[test]
fn a_few_mixtures_are_adapted() {
    assert_error_bars(&effectivities(0..12, mixture), 6);
}

#[test]
#[ignore = "full size"]
fn many_mixtures_are_adapted() {
    let all = [effectivities(100..160, mixture), effectivities(100..140, of_boxes), effectivities(100..130, of_meshes)];
    assert_error_bars(&all.concat(), 60);
}

#[test]
fn the_elements_add_up_to_their_layer() {
    for seed in 0..16 {
        let (model, solver, h) = mixture(seed);
        let solution = solver.solve(&model, h).unwrap();
        for layer in 0..model.layers().len() {
            let sum = solution.indicators(layer).iter().map(|eta| eta * eta).sum::<f64>().sqrt();
            assert!((sum - solution.estimate(layer)).abs() <= 1e-9 * sum, "seed {seed}");
        }
    }
}
