//! A friction law of one's own, in one file.

use interlayer_core::law::{Coulomb, Law, TangentialLaw, Unilateral};
use interlayer_core::{Field, Kinematics, Layer, Load, Material, Model, Region, SolveError, Solver, Status};

/// The Coulomb–Orowan law: Coulomb's bound μ p, but no more than the shear strength k.
#[derive(Debug)]
struct Orowan {
    coefficient: f64,
    strength: f64,
}

impl TangentialLaw for Orowan {
    fn bound(&self, _: [f64; 3], pressure: f64) -> f64 {
        (self.coefficient * pressure).min(self.strength)
    }

    fn bound_derivative(&self, _: [f64; 3], pressure: f64) -> Option<f64> {
        Some(if self.coefficient * pressure < self.strength { self.coefficient } else { 0.0 })
    }

    fn parameters(&self) -> Vec<(&'static str, Field)> {
        vec![("coefficient", self.coefficient.into()), ("strength", self.strength.into())]
    }
}

/// The largest shear between two layers under a strip load, and the share of their interface that slips.
fn shear_and_slip(law: Law) -> Result<(f64, f64), SolveError> {
    let layers =
        vec![Layer::new(0.25, Material::isotropic(5000.0, 0.35)?), Layer::new(0.75, Material::isotropic(200.0, 0.4)?)];
    let load = Load::new(Region::strip([0.875, 1.125]), [0.0, -0.7]);
    let model = Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![law.into()], vec![load])?;
    let interface = Solver::default().solve(&model, 1.0 / 64.0)?.interface(0);
    let largest = interface.points.iter().map(|point| point.shear[0].abs()).fold(0.0, f64::max);
    Ok((largest, interface.fraction(Status::Slip)))
}

fn main() -> Result<(), SolveError> {
    for (name, law) in [
        ("Coulomb", Law::new(Unilateral, Coulomb::new(0.5, 0.0))),
        ("Coulomb–Orowan", Law::new(Unilateral, Orowan { coefficient: 0.5, strength: 0.01 })),
    ] {
        let (shear, share) = shear_and_slip(law)?;
        println!("{name}: the largest shear is {shear:.4}, and {:.0}% of the interface slips", 100.0 * share);
    }
    Ok(())
}

#[test]
fn the_strength_caps_the_shear_and_a_high_one_gives_coulombs_law() {
    let orowan = |strength| shear_and_slip(Law::new(Unilateral, Orowan { coefficient: 0.5, strength })).unwrap().0;
    let coulomb = shear_and_slip(Law::new(Unilateral, Coulomb::new(0.5, 0.0))).unwrap().0;
    assert!(coulomb > 0.015 && (orowan(0.01) - 0.01).abs() < 1e-12);
    assert!((orowan(1e3) / coulomb - 1.0).abs() < 1e-6);
}
