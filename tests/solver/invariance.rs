//! What must not change the result: the back end, the thread count, the units. And what must not grow: the step count.

use crate::models::*;
use crate::stacks::Stack;
use interlayer_core::{Backend, Kinematics, Model, Multiplier, Solver};

#[test]
fn the_back_ends_agree_on_any_cell_counts() {
    for (seed, h) in [(1, 1.0 / 37.0), (2, 0.0413), (3, 1.0 / 24.0), (4, 0.3), (5, 0.9)] {
        let model = Stack::random(seed, 2, 2..=4).model();
        for multiplier in MULTIPLIERS {
            let [multigrid, direct] = BACKENDS.map(|backend| solver(multiplier, backend).solve(&model, h).unwrap());
            let distance = relative_distance(&direct, &multigrid);
            assert!(distance < 1e-6, "seed {seed}, {multiplier:?}: {distance}");
        }
    }
}

#[test]
fn p0_takes_about_as_much_work() {
    let solver = solver(Multiplier::P0, Backend::Multigrid);
    for cells in [32.0, 100.0, 256.0] {
        let statistics = solver.solve(&four_layer().model(), 1.0 / cells).unwrap().statistics().clone();
        assert!(statistics.steps <= 20 && statistics.products <= 300, "H = 1/{cells}: {statistics:?}");
    }
}

#[test]
fn layers_that_bend_take_few_cycles() {
    for (stack, h, most) in [(three_layer(), 1.0 / 8.0, 24), (pavement(), 0.1, 30)] {
        let solution = solver(Multiplier::P1, Backend::Multigrid).solve(&stack.model(), h).unwrap();
        assert!(solution.statistics().cycles.unwrap() <= most, "H = {h}: {:?}", solution.statistics());
    }
}

#[test]
fn step_counts_do_not_grow_with_the_mesh() {
    for cells in [64.0, 128.0, 256.0, 512.0, 75.0, 301.0] {
        let statistics = Solver::default().solve(&four_layer().model(), 1.0 / cells).unwrap().statistics().clone();
        assert!(statistics.steps <= 20 && statistics.products <= 300, "H = 1/{cells}: {statistics:?}");
    }
}

#[test]
fn one_and_two_threads_give_identical_results() {
    for (backend, h) in [(Backend::Multigrid, 1.0 / 200.0), (Backend::Direct, 1.0 / 16.0)] {
        let [one, two] = [1, 2].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let solution = solver(Multiplier::P1, backend).solve(&four_layer().model(), h).unwrap();
                (solution.norms(0), solution.norms(3), solution.interface(1), solution.statistics().check)
            })
        });
        assert!(one == two, "{backend:?}");
    }
}

#[test]
fn pascals_and_millimetres_work_as_well_as_megapascals_and_metres() {
    let plain = Solver::default().solve(&four_layer().model(), 1.0 / 32.0).unwrap();
    for (stress, length) in [(1e6, 1.0), (1e-9, 1e3), (1e12, 1e-6)] {
        let mut stack = four_layer();
        stack.size[0] *= length;
        stack.layers.iter_mut().for_each(|layer| (layer[0], layer[1]) = (layer[0] * length, layer[1] * stress));
        stack.bounds.iter_mut().for_each(|bound| *bound *= stress);
        stack.loads = vec![(vec![[0.9 * length, 1.1 * length]], vec![0.0, -450.0 * stress])];
        let scaled = Solver::default().solve(&stack.model(), length / 32.0).unwrap();
        assert_close(scaled.norms(3).energy, plain.norms(3).energy * stress.sqrt() * length, 1e-7, "energy norm");
        assert!(scaled.statistics().steps.abs_diff(plain.statistics().steps) <= 2);
        assert!(scaled.statistics().check.passes(1e-7));
    }
}

#[test]
fn plane_stress_is_plane_strain_with_other_constants() {
    let strain = four_layer().model();
    let (layers, interfaces, loads) = (strain.layers().to_vec(), strain.interfaces().to_vec(), strain.loads().to_vec());
    let stress = Model::new(Kinematics::PlaneStress, &[2.0], layers, interfaces, loads).unwrap();
    let mut equivalent = four_layer();
    for [_, young, poisson] in &mut equivalent.layers {
        (*young, *poisson) = (*young * (1.0 + 2.0 * *poisson) / (1.0 + *poisson).powi(2), *poisson / (1.0 + *poisson));
    }
    let [a, b] = [stress, equivalent.model()].map(|model| Solver::default().solve(&model, 1.0 / 16.0).unwrap());
    assert!(relative_distance(&a, &b) < 1e-7);
    let sample = a.sample(0, [1.03, 1.9, 0.0]).unwrap();
    assert!(sample.stress[2].abs() < 1e-9);
    assert_close(sample.strain[2], -0.3 / 1e4 * (sample.stress[0] + sample.stress[1]), 1e-12, "ε_zz");
}

#[test]
fn a_mesh_with_no_free_node_is_at_rest() {
    for (multiplier, backend) in MULTIPLIERS.into_iter().flat_map(|m| BACKENDS.map(|b| (m, b))) {
        assert_eq!(solver(multiplier, backend).solve(&four_layer().model(), 5.0).unwrap().norms(0).energy, 0.0);
    }
}
