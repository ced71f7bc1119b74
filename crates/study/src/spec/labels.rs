//! Short descriptions of a model's parts, for sketches and tables.

use super::model_keys::{InterfaceKeys, LayerKeys, LoadKeys, ModelKeys};
use crate::format::significant;
use crate::value::number::Varying;
use crate::value::shown::{Shown, Units};

#[derive(Debug, Clone)]
pub(crate) struct Labels {
    pub layers: Vec<String>,
    /// The foundation is the last.
    pub interfaces: Vec<String>,
    pub loads: Vec<String>,
}

impl ModelKeys {
    pub(super) fn labels(&self, units: &Units) -> Labels {
        let show = |value: f64, unit: Shown| match value.is_finite() {
            true => unit.text(value, if unit.is_plain() { 6 } else { 4 }),
            false => "∞".to_owned(),
        };
        let per_length = |value: f64| match (units.stress.is_plain(), units.length.of(1.0)) {
            (true, _) => significant(value, 6),
            (false, per_metre) => format!("{}/{}", show(value / per_metre, units.stress), units.length.name()),
        };
        let stress =
            |value: &Varying| value.formula.constant().map_or("varying".to_owned(), |value| show(value, units.stress));
        let layer = |keys: &LayerKeys| {
            let shape = keys.thickness.map(|t| format!("t = {}", show(t.0, units.length))).or(keys
                .region
                .as_ref()
                .map(|names| names.list().iter().map(|name| &name.0[..]).collect::<Vec<_>>().join(" + ")));
            let material = match (keys.young.zip(keys.poisson), &keys.orthotropic, &keys.transverse) {
                (Some((young, poisson)), ..) => {
                    let name = if keys.prony.is_some() { "E∞" } else { "E" };
                    format!("{name} = {}, ν = {}", show(young.0, units.stress), significant(poisson.0, 6))
                }
                (_, Some(_), _) => "orthotropic".to_owned(),
                (.., Some(_)) => "transversely isotropic".to_owned(),
                _ => "anisotropic".to_owned(),
            };
            format!("{}, {material}", shape.unwrap_or_default())
        };
        let law = |keys: &InterfaceKeys| {
            let coulomb = |coefficient: &Varying| {
                let mu = coefficient.formula.constant().map_or("varying".to_owned(), |mu| significant(mu, 6));
                let cohesion = keys.cohesion.map(|cohesion| format!(", c = {}", show(cohesion.0, units.stress)));
                format!("Coulomb, μ = {mu}{}", cohesion.unwrap_or_default())
            };
            let has_usual_normal = keys.lifts_off() == (keys.has_bound() && keys.winkler.is_none());
            let parts = [
                keys.winkler.map(|modulus| format!("Winkler bed, k = {}", per_length(modulus.0))),
                keys.spring.map(|stiffness| format!("springs, k = {}", per_length(stiffness.0))),
                keys.tresca.as_ref().map(|bound| format!("Tresca, g = {}", stress(bound))),
                keys.coulomb.as_ref().map(coulomb),
                keys.is_bonded().then(|| if keys.lifts_off() { "no slip" } else { "bonded" }.to_owned()),
                (keys.sliding == Some(true)).then(|| "sliding".to_owned()),
                (!has_usual_normal).then(|| if keys.lifts_off() { "lifts off" } else { "no lift-off" }.to_owned()),
            ];
            parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
        };
        let law = |keys: &InterfaceKeys| law(keys) + if keys.patches.is_some() { ", with patches" } else { "" };
        let interface = |keys: &InterfaceKeys| match keys.gap.as_ref().map(|gap| gap.formula.constant()) {
            None => law(keys),
            Some(None) => format!("{}, varying gap", law(keys)),
            Some(Some(gap)) => format!("{}, gap {}", law(keys), show(gap, units.displacement)),
        };
        let load = |keys: &LoadKeys| match keys.pressure.as_ref().or(keys.normal_pressure.as_ref()) {
            _ if let Some(force) = keys.force => format!("force {}", show(force.0, units.force)),
            Some(pressure) => format!("pressure {}", stress(pressure)),
            None => format!("traction ({})", keys.traction.iter().flatten().map(stress).collect::<Vec<_>>().join(", ")),
        };
        Labels {
            layers: self.layers.iter().map(layer).collect(),
            interfaces: self.contacts().map(|(_, keys)| interface(keys)).collect(),
            loads: self.loads.iter().flatten().map(|keys| load(keys) + in_time(keys)).collect(),
        }
    }
}

fn in_time(keys: &LoadKeys) -> &'static str {
    match (&keys.velocity, &keys.amplitude) {
        (Some(_), _) => ", moving",
        (None, Some(_)) => ", in time",
        (None, None) => "",
    }
}
