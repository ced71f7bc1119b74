//! A study's discretization, by its names and in words.

use super::{ElementChoice, MultiplierChoice, Study};
use crate::format::{excerpt, significant};
use crate::value::choice::FormulationChoice;
use interlayer_core::{Discretization, Formulation};

impl Study {
    pub fn element(&self) -> ElementChoice {
        ElementChoice::of(self.solver.discretization.order)
    }

    pub fn formulation(&self) -> FormulationChoice {
        match self.solver.discretization.formulation {
            Formulation::Mixed => FormulationChoice::Mixed,
            Formulation::Nitsche { .. } => FormulationChoice::Nitsche,
            _ => FormulationChoice::Penalty,
        }
    }

    /// None unless the formulation has one.
    pub fn multiplier(&self) -> Option<MultiplierChoice> {
        let Discretization { formulation, multiplier, .. } = self.solver.discretization;
        (formulation == Formulation::Mixed).then(|| MultiplierChoice::of(multiplier))
    }

    /// The rate that its energy errors are set beside: the paper's 3/4 for a problem like the paper's, and else the degree.
    pub fn guide(&self) -> f64 {
        let has_contact = self.model.interfaces().iter().chain(self.model.foundation()).any(|law| !law.is_linear());
        let is_the_papers = self.element() == ElementChoice::P1 && self.multiplier().is_some() && has_contact;
        if is_the_papers && self.exact.is_none() && self.adaptive.is_none() { 0.75 } else { self.degree() as f64 }
    }

    /// Its elements and its formulation, as in a sentence.
    pub fn discretization_in_words(&self) -> String {
        let Discretization { formulation, gamma, locking_free, .. } = self.solver.discretization;
        let gamma = gamma.map(|gamma| format!("gamma = {}", significant(gamma, 6)));
        let contact = match (self.multiplier(), formulation) {
            (Some(multiplier), _) => format!("{multiplier} multipliers"),
            (None, Formulation::Nitsche { theta }) => {
                let gamma = gamma.map_or(String::new(), |gamma| format!(", {gamma}"));
                format!("Nitsche's method (θ = {}{gamma})", theta.to_string().replace('-', "−"))
            }
            (None, _) => format!("the penalty method{}", gamma.map_or(String::new(), |gamma| format!(" ({gamma})"))),
        };
        let kind = if locking_free { "locking-free " } else { "" };
        format!("{kind}{} displacements and {contact}", self.element().title())
    }

    /// What a line about it begins with, if it is the reference of another study or one of those that that compares.
    pub fn prefix(&self) -> String {
        self.origin.as_ref().map_or(String::new(), |origin| format!("{}: ", excerpt(&origin.name)))
    }

    /// A warning if its `gamma` is not above the one that is sure to make the form coercive on some mesh.
    pub fn coercivity_warning(&self, coercive_above: f64) -> Option<String> {
        let gamma = self.solver.discretization.gamma.filter(|&gamma| gamma <= coercive_above)?;
        Some(format!(
            "{}a `gamma` of {gamma} may be too small for coercivity, which these elements, materials and cells are sure to \
             have only above {coercive_above:.2}, so the solution may be unstable; give more, or remove the key",
            self.prefix()
        ))
    }
}
