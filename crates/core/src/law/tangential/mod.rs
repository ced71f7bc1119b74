//! What a contact does along its faces.

mod coulomb;
mod frictionless;
mod no_slip;
mod spring;
mod tresca;

pub use coulomb::Coulomb;
pub use frictionless::Frictionless;
pub use no_slip::NoSlip;
pub use spring::Spring;
pub use tresca::Tresca;

use crate::field::Field;
use std::sync::Arc;

/// The tangential part of a law: the faces stick while the shear is below a bound, and slip at that bound.
pub trait TangentialLaw: std::fmt::Debug + Send + Sync {
    /// The bound at the point `x` under a pressure of 0 or more. It must not fall, nor grow ever faster, with the pressure.
    fn bound(&self, x: [f64; 3], pressure: f64) -> f64;

    /// Its derivative by the pressure. A bound that depends on the pressure anywhere must give it everywhere.
    fn bound_derivative(&self, _x: [f64; 3], _pressure: f64) -> Option<f64> {
        None
    }

    /// The shear per slip below the bound, if the contact yields.
    fn stiffness(&self) -> Option<f64> {
        None
    }

    /// Whether the bound is 0 everywhere or infinite everywhere, so that the shear is linear in the slip.
    fn is_linear(&self) -> bool {
        false
    }

    /// The numbers that have to be finite and not negative, each with its name for an error.
    fn parameters(&self) -> Vec<(&'static str, Field)> {
        Vec::new()
    }

    /// The law at another time of a history. One whose `parameters` vary in time has to give it.
    fn at_time(&self, _time: f64) -> Option<Arc<dyn TangentialLaw>> {
        None
    }
}
