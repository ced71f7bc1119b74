//! A solution known in closed form, with a contact interface in it.

use crate::models::*;
use interlayer_core::{Field, Interface, Kinematics, Layer, Load, Material, Model, Region, Solution, Solver};
use std::f64::consts::PI;

/// u = (0, −sin(πx) y) on the unit square, cut at y = ½, for λ = μ = 1. The interface is pressed shut and sticks.
fn model() -> Model {
    let force = [
        Field::function(|[x, ..]| 2.0 * PI * (PI * x).cos()),
        Field::function(|[x, y, _]| -PI * PI * (PI * x).sin() * y),
    ];
    let layer =
        Layer::new(0.5, Material::isotropic(2.5, 0.25).unwrap()).with_body_force(Load::new(Region::EVERYWHERE, force));
    let traction = [Field::function(|[x, ..]| -PI * (PI * x).cos()), Field::function(|[x, ..]| -3.0 * (PI * x).sin())];
    let loads = vec![Load::new(Region::EVERYWHERE, traction)];
    Model::new(Kinematics::PlaneStrain, &[1.0], vec![layer.clone(), layer], vec![Interface::tresca(100.0)], loads)
        .unwrap()
}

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
