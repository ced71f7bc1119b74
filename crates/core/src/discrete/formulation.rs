//! The ways in which a contact law enters the discrete problem.

use crate::error::{ModelError, require};
use crate::model::Model;

/// Beyond this the tractions γ w would be lost in the rounding of w.
const LARGEST_GAMMA: f64 = 1e8;
/// On a box mesh, the bound that we have for the trace inequality's constant is at most this many times the true one.
const OVERESTIMATE: f64 = 4.0;

/// How the laws of the interfaces and of the foundation are imposed. With w = u_lower − u_upper, and the projection Π of
/// a [law](crate::law), each gives the traction λ in its own way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// The paper's: λ is a [multiplier](super::Multiplier).
    #[default]
    Mixed,
    /// λ = Π(t(u) + γ w) at each quadrature point, where t(u) = −σ(u) n is the softer layer's own traction. The balance of
    /// forces gains θ ∫ (λ − t(u)) · t(v) / γ.
    Nitsche {
        /// 1 for the symmetric variant, 0 for the incomplete one, or −1 for the skew-symmetric one.
        theta: i8,
    },
    /// λ = Π(γ w) at each quadrature point.
    Penalty,
}

impl Formulation {
    /// Checks that it suits a model, with this `gamma` if one is given.
    pub(super) fn validate(self, gamma: Option<f64>, model: &Model) -> Result<(), ModelError> {
        if let Some(gamma) = gamma {
            let message =
                "the mixed method has no parameter; remove the key, or choose the `formulation` nitsche or penalty";
            require(self != Self::Mixed, "gamma", message)?;
            let message =
                format!("{gamma:?} is out of range; give a number from 1e-6 to {LARGEST_GAMMA:e}, or remove the key");
            require((1e-6..=LARGEST_GAMMA).contains(&gamma), "gamma", message)?;
        }
        let Self::Nitsche { theta } = self else { return Ok(()) };
        require(
            (-1..=1).contains(&theta),
            "theta",
            format!("{theta} is no variant of Nitsche's method; give 1, 0 or -1"),
        )?;
        let has_temperature = model.layers().iter().any(|layer| layer.thermal.is_some());
        let message =
            "Nitsche's method follows a history only in elastic layers without a temperature; choose mixed or penalty";
        require(model.end().is_none() || !(model.is_viscoelastic() || has_temperature), "formulation", message)
    }

    /// Whether the problem has the form K u + Gᵀλ = f, with the same G as in the law.
    pub(crate) fn is_symmetric(self) -> bool {
        !matches!(self, Self::Nitsche { theta: 0 | -1 })
    }

    /// The share of the trace inequality's constant that γ has to exceed for coercivity: (1 + θ)² / 4 (Chouly, Hild and
    /// Renard, Math. Comp. 84, 2015).
    pub(super) fn share_for_coercivity(self) -> f64 {
        if let Self::Nitsche { theta } = self { f64::from(1 + theta).powi(2) / 4.0 } else { 0.0 }
    }
}

/// Refuses a `gamma` far below the one above which the form is sure to be coercive.
pub(super) fn require_coercivity(gamma: f64, coercive_above: f64) -> Result<(), ModelError> {
    let message = format!(
        "{gamma:?} is too small for coercivity, which these elements, materials and cells are sure to have only above \
         {coercive_above:.2}; give more than that, remove the key, or take `theta: -1`, which is coercive for any gamma"
    );
    require(OVERESTIMATE * gamma >= coercive_above, "gamma", message)
}
