//! Free strains against closed forms.

use crate::history::{standard_solid, states, stepping, with_sides};
use crate::models::assert_close;
use interlayer_core::{Field, Interface, Kinematics, Layer, Material, Model, Order, Support, Wall};

const EXPANSION: f64 = 1e-5;

fn warm(kinematics: Kinematics, layer: Layer, temperature: Field) -> Model {
    let layers = vec![layer.with_temperature(EXPANSION, temperature)];
    Model::new(kinematics, &[2.0; 2][..kinematics.dim() - 1], layers, vec![], vec![]).unwrap()
}

fn concrete() -> Layer {
    Layer::new(1.0, Material::isotropic(3e4, 0.2).unwrap())
}

#[test]
fn a_free_layer_expands_without_stress_but_for_that_across_a_plane_strain() {
    use Kinematics::*;
    for (kinematics, order) in [PlaneStrain, PlaneStress, Axisymmetric, Solid]
        .into_iter()
        .flat_map(|own| [(own, Order::Linear), (own, Order::Q2)])
    {
        let model = with_sides(warm(kinematics, concrete(), 10.0.into()), Support::Free)
            .with_support(Wall::Floor, Support::Roller);
        let solution = stepping(order, 0).solve(&model, 0.5).unwrap();
        let state = solution.probe(0, [0.7, 0.6, if kinematics == Solid { 0.4 } else { 0.0 }]).unwrap();
        let (strain, stress) = if kinematics == PlaneStrain { ([1.2e-4, 1.2e-4, 0.0], -3.0) } else { ([1e-4; 3], 0.0) };
        assert!((0..3).all(|c| (state.strain[c] - strain[c]).abs() < 1e-11), "{kinematics:?}: {state:?}");
        assert!(
            (0..6).all(|c| (state.stress[c] - if c == 2 { stress } else { 0.0 }).abs() < 1e-6),
            "{kinematics:?}: {state:?}"
        );
        assert!(solution.relative_estimate() < 1e-6, "{kinematics:?}, {order:?}");
    }
}

/// Between rollers it cannot curl, and has the stress −E α T / (1 − ν) of a slab without edges.
#[test]
fn a_layer_that_cannot_curl_has_westergaards_stress() {
    for (order, bed) in [(Order::Quadratic, Interface::Sliding), (Order::Q3, Interface::Winkler(50.0))] {
        let model =
            with_sides(warm(Kinematics::Solid, concrete(), Field::function(|x| 10.0 - 20.0 * x[2])), Support::Roller);
        let solution = stepping(order, 0).solve(&model.with_foundation(bed).unwrap(), 1.0).unwrap();
        for state in [solution.probe(0, [0.7, 0.6, 1.0]), solution.sample(0, [0.7, 0.6, 1.0])].map(Option::unwrap) {
            assert_close(state.stress[0], 3e4 * EXPANSION * 10.0 / 0.8, 1e-7, "the stress");
            assert_close(state.strain[2], -EXPANSION * 10.0 * 1.2 / 0.8, 1e-7, "the strain");
        }
    }
}

/// The paper's own path, on stencils, takes a temperature as any other load.
#[test]
fn clamped_boxes_converge_under_a_temperature() {
    let model = warm(Kinematics::PlaneStrain, concrete(), Field::function(|x| 10.0 * x[1] * (3.0 * x[0]).sin()));
    let [coarse, fine] = [(Order::Linear, 1.0 / 32.0), (Order::Q4, 1.0 / 16.0)]
        .map(|(order, h)| stepping(order, 0).solve(&model, h).unwrap());
    let effectivity = coarse.estimate(0) / fine.distance(&coarse, 0).energy;
    assert!((0.7..2.0).contains(&effectivity) && coarse.relative_estimate() < 0.15, "{effectivity}");
}

#[test]
fn the_stress_of_a_steady_cooling_relaxes() {
    for order in [Order::Linear, Order::Q2] {
        let model = with_sides(
            warm(Kinematics::PlaneStress, standard_solid(0.0), Field::of_time(|t| -1.0 - 3.0 * t)),
            Support::Roller,
        );
        for state in states(&stepping(order, 4), &model.with_history(0.4).unwrap(), 0.5) {
            let t = state.model().time();
            let exact = 2.0 + 8.0 * (-t / 0.1).exp() + 3.0 * (2.0 * t + 8.0 * 0.1 * (1.0 - (-t / 0.1).exp()));
            let top = state.probe(0, [0.7, 1.0, 0.0]).unwrap();
            assert_close(top.stress[0], EXPANSION * exact, 1e-7, "the stress");
            assert_close(top.strain[1], -EXPANSION * (1.0 + 3.0 * t), 1e-7, "the strain");
        }
    }
}
