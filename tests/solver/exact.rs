//! A model whose solution is known in closed form.

use interlayer_core::{Field, Interface, Kinematics, Layer, Load, Material, Model, Region};
use std::f64::consts::PI;

/// u = (0, −sin(πx) y) on the unit square, cut at y = ½, for λ = μ = 1. The interface is pressed shut and sticks.
pub fn manufactured_model() -> Model {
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
