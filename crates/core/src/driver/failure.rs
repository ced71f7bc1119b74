//! Why there is no solution, in words that claim only what was established.

use crate::error::ModelError;
use crate::solver::{Check, Failure};

/// Why there is no solution.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The model or the mesh cannot be used.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The iteration stopped short of its tolerance, or had nothing to converge to.
    #[error("the solve at H = {h} {}: {reason}", if *no_equilibrium { "has no equilibrium" } else { "did not converge" })]
    #[non_exhaustive]
    NotConverged {
        /// The mesh size.
        h: f64,
        /// What happened, and what to try.
        reason: String,
        /// Whether it was shown that this mesh has no solution, so that no other solver would find one.
        no_equilibrium: bool,
    },
}

impl SolveError {
    pub(super) fn of(h: f64, failure: Failure) -> Self {
        let no_equilibrium = matches!(failure, Failure::NoEquilibrium(_));
        let reason = match failure {
            Failure::NoEquilibrium(layers) => {
                let names: Vec<String> = layers.iter().map(|layer| format!("layer {}", layer + 1)).collect();
                format!(
                    "the load drives a rigid motion of {} that neither the supports nor contact can resist; change the \
                     load, raise the friction or add a support, or refine the mesh if a layer is about to tip over",
                    names.join(" and ")
                )
            }
            Failure::Friction { change } => {
                format!("Coulomb's fixed point still changes the friction bound by {change:.1e} of the traction")
            }
            Failure::Singular => {
                "the linear algebra broke down in rounding; look for extreme moduli or very flat cells".to_owned()
            }
            Failure::Stalled { steps, last } => {
                format!("after {steps} steps a step is still {last:.1e} of the solution; try a larger tolerance")
            }
            Failure::Check(Check { equilibrium, penetration, friction_excess, complementarity }) => format!(
                "the self-check fails (equilibrium {equilibrium:.1e}, penetration {penetration:.1e}, friction excess \
                 {friction_excess:.1e}, complementarity {complementarity:.1e}); try a larger tolerance"
            ),
        };
        Self::NotConverged { h, reason, no_equilibrium }
    }
}
