//! From the keys under `discretization` to the core's choices.

use super::checked::{Checked, forbid, values};
use super::file::DiscretizationKeys;
use super::{Fault, MultiplierChoice};
use crate::value::choice::FormulationChoice;
use crate::value::number::Number;
use interlayer_core::{Discretization, Formulation, Order};

const PLACE: &str = "discretization";

impl DiscretizationKeys {
    pub(super) fn is_mixed(&self) -> bool {
        self.formulation.unwrap_or_default() == FormulationChoice::Mixed
    }

    /// With elements of this `order`.
    pub(super) fn build(&self, order: Order) -> Checked<Discretization> {
        let mut built = Discretization::default();
        built.formulation = self.build_formulation()?;
        built.gamma = self.gamma.map(|gamma| gamma.0);
        built.multiplier = self.multiplier.map_or(order.multiplier(), MultiplierChoice::space);
        built.order = order;
        built.locking_free = self.locking_free == Some(true);
        built.layer_scales = values(self.layer_scales.as_deref().unwrap_or_default());
        built.height_scales = values(self.height_scales.as_deref().unwrap_or_default());
        built.contact_scale = self.contact_scale.map(|scale| scale.0);
        built.grading = self.grading.map(|length| length.0);
        Ok(built)
    }

    fn build_formulation(&self) -> Checked<Formulation> {
        let choice = self.formulation.unwrap_or_default();
        let why = format!("the formulation is {choice}, and only the mixed one has a multiplier");
        forbid(PLACE, &[("multiplier", self.multiplier.is_some() && !self.is_mixed())], &why)?;
        let why = format!("the formulation is {choice}, and only nitsche has variants");
        forbid(PLACE, &[("theta", self.theta.is_some() && choice != FormulationChoice::Nitsche)], &why)?;
        Ok(match (choice, self.theta.unwrap_or(Number(1.0)).0) {
            (FormulationChoice::Mixed, _) => Formulation::Mixed,
            (FormulationChoice::Penalty, _) => Formulation::Penalty,
            (FormulationChoice::Nitsche, theta @ (-1.0 | 0.0 | 1.0)) => Formulation::Nitsche { theta: theta as i8 },
            (FormulationChoice::Nitsche, theta) => {
                let message = format!("{theta} is no variant of Nitsche's method; give 1, 0 or -1");
                return Err(Fault::new("discretization.theta", message));
            }
        })
    }
}
