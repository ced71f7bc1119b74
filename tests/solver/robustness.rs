//! Random stacks converge and pass the self-check.

use crate::stacks::Stack;
use interlayer_core::Solver;

/// Even seeds are 2D and odd ones 3D. The mesh size varies with the seed, so cell counts are odd as often as even.
fn solve_all(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let (dim, cells) = if seed % 2 == 0 { (2, 17 + seed % 47) } else { (3, 5 + seed % 7) };
        let stack = Stack::random(seed, dim, 1..=6);
        let solution =
            Solver::default().solve(&stack.model(), 1.0 / cells as f64).unwrap_or_else(|e| panic!("seed {seed}: {e}"));
        assert!(solution.statistics().check.passes(1e-6), "seed {seed}");
        let loaded = !stack.loads.is_empty() || stack.body_force.iter().any(|&f| f != 0.0);
        assert_eq!(solution.norms(0).energy > 0.0, loaded, "seed {seed}");
    }
}

#[test]
fn a_few_random_stacks_converge() {
    solve_all(0..24);
}

#[test]
#[ignore = "full size"]
fn the_first_hundred_random_stacks_converge() {
    solve_all(0..100);
}

#[test]
#[ignore = "full size"]
fn the_second_hundred_random_stacks_converge() {
    solve_all(100..200);
}
