//! A whole law, from its two parts.

use super::{AdmissibleSet, Bilateral, NormalLaw, TangentialLaw, Winkler};
use crate::error::{ModelError, positive, require};
use crate::linalg::V3;
use std::sync::Arc;

/// How two faces act on each other.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Law {
    /// What it does along the normal.
    pub normal: Arc<dyn NormalLaw>,
    /// What it does along the faces.
    pub tangential: Arc<dyn TangentialLaw>,
}

impl Law {
    /// Any normal part goes with any tangential part.
    pub fn new(normal: impl NormalLaw + 'static, tangential: impl TangentialLaw + 'static) -> Self {
        Self { normal: Arc::new(normal), tangential: Arc::new(tangential) }
    }

    /// Whether the faces may part.
    pub fn lifts_off(&self) -> bool {
        self.normal.least_pressure().is_finite()
    }

    /// The same law, but for faces that cannot part.
    pub(crate) fn closed(&self) -> Self {
        let of_bed = |modulus: f64| Arc::new(Winkler::new(modulus, Bilateral)) as Arc<dyn NormalLaw>;
        Self { normal: self.normal.stiffness().map_or(Arc::new(Bilateral), of_bed), ..self.clone() }
    }

    /// The law at a time of a history.
    pub(crate) fn at_time(&self, time: f64) -> Self {
        Self { tangential: self.tangential.at_time(time).unwrap_or_else(|| self.tangential.clone()), ..self.clone() }
    }

    /// Whether the traction is linear in the displacement.
    pub fn is_linear(&self) -> bool {
        !self.lifts_off() && self.tangential.is_linear()
    }

    /// Whether the friction bound depends on the pressure, as Coulomb's does.
    pub fn follows_pressure(&self) -> bool {
        self.tangential.bound_derivative([0.0; 3], 0.0).is_some()
    }

    /// 1/k for each component of the traction, with the normal one last. It is 0 where there are no springs.
    pub(crate) fn compliance(&self) -> V3 {
        let [shear, normal] = [self.tangential.stiffness(), self.normal.stiffness()].map(|k| k.map_or(0.0, f64::recip));
        V3::new(shear, shear, normal)
    }

    /// The Alart–Curnier projection of λ + ρ w at the point `x`, which equals λ just where the law holds.
    ///
    /// The vectors are along the model's axes. `up` is the normal, and ρ any stiffness.
    pub(crate) fn alart_curnier(&self, lambda: &V3, w: &V3, up: &V3, rho: f64, x: &V3) -> V3 {
        let z = lambda + w * rho;
        let shear = z - up * z.dot(up);
        // Springs in series with ρ take this share of z.
        let share = self.compliance().map(|compliance| 1.0 / (1.0 + rho * compliance));
        let trial = V3::new(shear.norm(), 0.0, z.dot(up)).component_mul(&share);
        let bound = self.tangential.bound((*x).into(), trial.z.max(0.0));
        let set = AdmissibleSet { mask: V3::repeat(1.0), bound, least_pressure: self.normal.least_pressure() };
        let projected = set.project(&trial);
        up * projected.z + shear.try_normalize(0.0).unwrap_or_default() * projected.x
    }

    /// Refuses a constant parameter that is out of range.
    pub(crate) fn validate(&self) -> Result<(), ModelError> {
        self.normal.stiffness().map_or(Ok(()), |modulus| positive("winkler", modulus))?;
        self.tangential.stiffness().map_or(Ok(()), |stiffness| positive("spring", stiffness))?;
        let least = self.normal.least_pressure();
        require(least <= 0.0, "least_pressure", format!("{least:?} is out of range; give 0 or less"))?;
        let parameters = self.tangential.parameters();
        parameters.iter().try_for_each(|(name, field)| not_negative(name, field.constant().unwrap_or(0.0), &[]))
    }

    /// Refuses a parameter that is out of range at any of some points, which have `dim` coordinates.
    pub(crate) fn validate_at(&self, points: impl Iterator<Item = V3> + Clone, dim: usize) -> Result<(), ModelError> {
        for (name, field) in self.tangential.parameters().iter().filter(|(_, field)| field.constant().is_none()) {
            points.clone().try_for_each(|x| not_negative(name, field.at(x.into()), &x.as_slice()[..dim]))?;
        }
        let is_level = |x: V3| self.tangential.bound(x.into(), 0.0) == self.tangential.bound(x.into(), 1e50);
        let message = "the bound changes with the pressure, or is NaN; give its derivative";
        require(self.follows_pressure() || points.clone().all(is_level), "bound_derivative", message)
    }
}

fn not_negative(name: &str, value: f64, point: &[f64]) -> Result<(), ModelError> {
    if value >= 0.0 && value.is_finite() {
        return Ok(());
    }
    let at = if point.is_empty() { String::new() } else { format!("at {point:?}, ") };
    Err(ModelError::new(name, format!("{at}{value:?} is out of range; give a finite number, 0 or more")))
}
