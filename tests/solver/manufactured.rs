//! A solution known in closed form, with a contact interface in it.

use crate::exact::manufactured_model as model;
use crate::models::*;
use interlayer_core::{Solution, Solver};
use std::f64::consts::PI;

/// The root mean square errors of the displacement and of the strain, over an even scatter of points.
fn errors(solution: &Solution) -> [f64; 2] {
    const POINTS: usize = 20_000;
    let mut sums = [0.0; 2];
    for n in 0..POINTS {
        let (x, y) = ((n as f64 * 0.754_877_666_246_692_7).fract(), (n as f64 * 0.569_840_290_998_053_2).fract());
        let sample = solution.sample(usize::from(y < 0.5), [x, y, 0.0]).unwrap();
        let (sin, cos) = (PI * x).sin_cos();
        sums[0] += sample.displacement[0].powi(2) + (sample.displacement[1] + sin * y).powi(2);
        sums[1] += sample.strain[0].powi(2)
            + (sample.strain[1] + sin).powi(2)
            + 2.0 * (sample.strain[3] + PI * cos * y / 2.0).powi(2);
    }
    sums.map(|sum| (sum / POINTS as f64).sqrt())
}

#[test]
fn p1_converges_at_rate_one_in_strain_and_two_in_displacement() {
    for multiplier in MULTIPLIERS {
        let mut solver = Solver::default();
        solver.discretization.multiplier = multiplier;
        let [coarse, fine] = [32.0, 64.0].map(|cells| errors(&solver.solve(&model(), 1.0 / cells).unwrap()));
        assert_close((coarse[0] / fine[0]).log2(), 2.0, 0.03, "L² rate");
        assert_close((coarse[1] / fine[1]).log2(), 1.0, 0.03, "strain rate");
        assert!(fine[0] < 3e-4 && fine[1] < 0.03, "{multiplier:?}: {fine:?}");
    }
}

#[test]
fn the_multiplier_is_the_traction_on_the_upper_layer() {
    let interface = Solver::default().solve(&model(), 1.0 / 64.0).unwrap().interface(0);
    let point = &interface.points[16];
    assert_eq!(point.position, [0.25, 0.5, 0.0]);
    assert_close(point.pressure, 3.0 * (PI / 4.0).sin(), 0.01, "pressure");
    assert_close(point.shear[0], PI * (PI / 4.0).cos() / 2.0, 0.01, "shear");
}

/// The traction is (π/2 cos πx, 3 sin πx), and its normal part is an eigenfunction of −Δ.
#[test]
fn the_tractions_norms_are_those_of_the_exact_one() {
    let cosine = |k: f64| (PI / 2.0 * 4.0 * k / (PI * (k * k - 1.0))).powi(2) / 2.0 / (1.0 + (PI * k).powi(2)).sqrt();
    let dual = 4.5 / (1.0 + PI * PI).sqrt() + (1..10_000).map(|n| cosine(2.0 * f64::from(n))).sum::<f64>();
    for multiplier in MULTIPLIERS {
        let solver = solver(multiplier, interlayer_core::Backend::Multigrid);
        let [coarse, middle, fine] = [10.0, 20.0, 256.0].map(|cells| solver.solve(&model(), 1.0 / cells).unwrap());
        let norms = fine.traction_norms(0, &[&coarse, &middle]).unwrap();
        assert_close(norms[0].l2, (4.5 + PI * PI / 8.0).sqrt(), 2e-3, "L² norm");
        assert_close(norms[0].dual, dual.sqrt(), 1e-3, "dual norm");
        assert!(norms[2].dual < 0.55 * norms[1].dual && norms[2].dual < middle.h() * norms[0].dual, "{norms:?}");
    }
}

#[test]
fn distances_between_meshes_that_are_not_nested_are_exact() {
    for (stack, sizes) in [(four_layer(), [0.125, 0.07]), (three_layer(), [0.5, 0.3])] {
        let [a, b] = sizes.map(|h| Solver::default().solve(&stack.model(), h).unwrap());
        // Cutting either mesh by the other has to give the same integrals.
        let (one, other) = (a.distance(&b, 0), b.distance(&a, 0));
        for (one, other) in [(one.energy, other.energy), (one.l2, other.l2), (one.h1, other.h1), (one.v, other.v)] {
            assert_close(one, other, 1e-9, "distance");
        }
        // A coarse mesh's cells are cut by a nested finer one, while the finer one takes the fast path.
        let nested = Solver::default().solve(&stack.model(), sizes[0] / 2.0).unwrap();
        let (cut, fast) = (a.distance(&nested, 1), nested.distance(&a, 1));
        for (cut, fast) in [(cut.energy, fast.energy), (cut.l2, fast.l2), (cut.h1, fast.h1), (cut.v, fast.v)] {
            assert_close(cut, fast, 1e-9, "nested distance");
        }
    }
}
