//! Two layers with friction between them, under a strip load.

use interlayer_core::{Interface, Kinematics, Layer, Load, Material, Model, Region, SolveError, Solver, Status};

fn main() -> Result<(), SolveError> {
    let layers =
        vec![Layer::new(0.25, Material::isotropic(5000.0, 0.35)?), Layer::new(0.75, Material::isotropic(200.0, 0.4)?)];
    let load = Load::new(Region::strip([0.875, 1.125]), [0.0, -0.7]);
    let model = Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![Interface::tresca(0.02)], vec![load])?;

    let solution = Solver::default().solve(&model, 1.0 / 128.0)?;

    if let Some(sample) = solution.probe(0, [1.0, 0.75, 0.0]) {
        println!("strain under the top layer: {:.3e}", sample.strain[0]);
    }
    println!("slipping share of the interface: {:.2}", solution.interface(0).fraction(Status::Slip));
    println!("self-check: {:?}", solution.statistics().check);
    Ok(())
}
