//! From the keys of one law to that law.

use super::Fault;
use super::checked::{Checked, forbid};
use super::model_keys::InterfaceKeys;
use crate::value::number::Varying;
use interlayer_core::law::{
    Bilateral, Coulomb, Frictionless, Law, NoSlip, NormalLaw, Spring, TangentialLaw, Tresca, Unilateral, Winkler,
};
use interlayer_core::{Interface, Kinematics};
use std::sync::Arc;

impl InterfaceKeys {
    /// The law outside any patches.
    pub(super) fn own_law(&self, place: &str, kinematics: Kinematics) -> Checked<Interface> {
        self.check_law(place)?;
        let field = |key: &str, value: &Option<Varying>| {
            value.as_ref().map(|value| value.field(&format!("{place}.{key}"), kinematics)).transpose()
        };
        let (tresca, coulomb) = (field("tresca", &self.tresca)?, field("coulomb", &self.coulomb)?);
        let [cohesion, spring, winkler] =
            [self.cohesion, self.spring, self.winkler].map(|key| key.map(|number| number.0));
        // The usual laws go by their names, which the fastest solver knows.
        let is_usual =
            winkler.is_none() && self.lifts_off() == self.has_bound() && !(self.has_bound() && spring.is_some());
        Ok(match (tresca, coulomb, spring) {
            (Some(bound), ..) if is_usual => Interface::Tresca(bound),
            (Some(bound), ..) => self.composed(Tresca(bound)),
            (_, Some(mu), _) => match (mu.constant().filter(|_| is_usual), cohesion) {
                (Some(coefficient), None) => Interface::Coulomb(coefficient),
                (Some(coefficient), Some(cohesion)) => Interface::MohrCoulomb { coefficient, cohesion },
                (None, _) => self.composed(Coulomb::new(mu, cohesion.unwrap_or(0.0))),
            },
            (.., Some(stiffness)) if is_usual => Interface::Spring(stiffness),
            _ if self.is_bonded() && is_usual => Interface::Bonded,
            _ if self.is_bonded() || spring.is_some() => self.composed(NoSlip),
            _ if is_usual => Interface::Sliding,
            _ if let (Some(modulus), None, None) = (winkler, self.lift_off, self.sliding) => {
                Interface::Winkler(modulus)
            }
            _ => self.composed(Frictionless),
        })
    }

    pub(super) fn has_bound(&self) -> bool {
        self.tresca.is_some() || self.coulomb.is_some()
    }

    pub(super) fn is_bonded(&self) -> bool {
        self.bonded == Some(true)
    }

    pub(super) fn lifts_off(&self) -> bool {
        self.lift_off.unwrap_or(self.has_bound() && self.winkler.is_none())
    }

    /// The law whose shear has this `limit`, with the springs and the normal part that the keys give.
    fn composed(&self, limit: impl TangentialLaw + 'static) -> Interface {
        let mut law = match self.spring {
            Some(stiffness) => Law::new(Unilateral, Spring::new(stiffness.0, limit)),
            None => Law::new(Unilateral, limit),
        };
        law.normal = if self.lifts_off() { self.normal(Unilateral) } else { self.normal(Bilateral) };
        law.into()
    }

    fn normal(&self, limit: impl NormalLaw + 'static) -> Arc<dyn NormalLaw> {
        match self.winkler {
            Some(modulus) => Arc::new(Winkler::new(modulus.0, limit)),
            None => Arc::new(limit),
        }
    }

    /// Refuses keys that contradict each other, or that give no law.
    fn check_law(&self, place: &str) -> Checked<()> {
        let has_idle_cohesion = self.cohesion.is_some() && self.coulomb.is_none();
        forbid(place, &[("cohesion", has_idle_cohesion)], "it adds to `coulomb`, and there is none")?;
        let has_spring_alone = self.spring.is_some() && !self.has_bound();
        let tangential = [
            self.tresca.is_some(),
            self.coulomb.is_some(),
            has_spring_alone,
            self.is_bonded(),
            self.sliding == Some(true),
        ];
        match tangential.into_iter().filter(|&is_given| is_given).count() {
            1 => Ok(()),
            0 if self.winkler.is_some() => Ok(()),
            count => Err(Fault::new(
                place,
                format!(
                    "{count} laws given; give one of `tresca`, `coulomb`, `spring`, `bonded` and `sliding`. `spring` may \
                     go with the first two, and `winkler` with any or none"
                ),
            )),
        }
    }
}
