//! Why there is no solution, in words that claim only what was established.

use crate::discrete::MeshedModel;
use crate::error::ModelError;
use crate::solver::{Check, Failure};

/// A layer that only contact holds can be about this many times as stiff as its bed. Measured on a punch.
const LARGEST_CONTRAST: f64 = 1e9;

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
        /// Whether the V-cycle left linear systems unsolved, which a direct solve would not.
        multigrid_failed: bool,
    },
}

impl SolveError {
    pub(super) fn of(meshed: &MeshedModel, failure: Failure) -> Self {
        let no_equilibrium = matches!(failure, Failure::NoEquilibrium(_));
        let multigrid_failed = matches!(failure, Failure::Multigrid { .. });
        let mut reason = match failure {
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
            Failure::Nitsche { solves } => {
                format!("one step of Nitsche's method was not found in {solves} solves; a larger `gamma` takes fewer")
            }
            Failure::Singular => "a factor or a step had entries that are not finite".to_owned(),
            Failure::Multigrid { steps, unsolved } => {
                format!("multigrid left the linear systems of {unsolved} of the {steps} steps unsolved")
            }
            Failure::Stalled { steps, last } => {
                format!("after {steps} steps a step is still {last:.1e} of the solution{}", tolerance_for(last))
            }
            Failure::Check(check @ Check { equilibrium, penetration, friction_excess, complementarity }) => format!(
                "the self-check fails (equilibrium {equilibrium:.1e}, penetration {penetration:.1e}, friction excess \
                 {friction_excess:.1e}, complementarity {complementarity:.1e}){}",
                tolerance_for(check.least_tolerance())
            ),
        };
        let moduli = || meshed.bodies.iter().map(|body| body.elasticity.contact_modulus());
        let contrast = moduli().fold(0.0, f64::max) / moduli().fold(f64::INFINITY, f64::min);
        if !no_equilibrium && contrast > LARGEST_CONTRAST {
            reason += &format!(
                "; the moduli differ by a factor of {contrast:.0e}, and rounding allows about {LARGEST_CONTRAST:.0e}, \
                 so bring them closer"
            );
        }
        if let Some((gamma, [.., least])) =
            meshed.discretization.gamma.zip(meshed.gammas()).filter(|(gamma, own)| *gamma < own[2])
        {
            reason += &format!("; a `gamma` of {gamma} may be too small for coercivity, so give more than {least:.2}");
        }
        Self::NotConverged { h: meshed.h(), reason, no_equilibrium, multigrid_failed }
    }

    /// The same failure at a time of a history.
    pub(super) fn at_time(mut self, time: f64) -> Self {
        let (Self::Model(ModelError { message: words, .. }) | Self::NotConverged { reason: words, .. }) = &mut self;
        *words = format!("at t = {}, {words}", format!("{time:.5e}").parse().unwrap_or(time));
        self
    }

    /// The same failure of a step that was halved so many times.
    pub(super) fn after_cuts(mut self, cuts: u32) -> Self {
        if let Self::NotConverged { reason, no_equilibrium: false, .. } = &mut self {
            *reason += &format!("; the step had been cut to 1/{} of its length", 1 << cuts);
        }
        self
    }
}

/// Advice to raise the tolerance above what was `reached`, if there is such a tolerance.
fn tolerance_for(reached: f64) -> String {
    let tolerance = 10f64.powf((2.0 * reached).log10().ceil());
    if tolerance < 5e-4 { format!("; a `tolerance` of {tolerance:.0e} would accept that") } else { String::new() }
}
