//! Short descriptions of a model's parts, for sketches and tables.

use super::file::{InterfaceKeys, LayerKeys, LoadKeys, ModelKeys};
use crate::format::significant;
use crate::value::number::Varying;

#[derive(Debug, Clone)]
pub(crate) struct Labels {
    pub layers: Vec<String>,
    /// The foundation is the last.
    pub interfaces: Vec<String>,
    pub loads: Vec<String>,
}

impl ModelKeys {
    pub(super) fn labels(&self, has_units: bool) -> Labels {
        let show = |value: f64, size: f64, unit: &str| {
            if has_units { format!("{} {unit}", significant(value / size, 4)) } else { significant(value, 6) }
        };
        let stress =
            |value: &Varying| value.formula.constant().map_or("varying".to_owned(), |value| show(value, 1e6, "MPa"));
        let layer = |keys: &LayerKeys| {
            let shape = keys
                .thickness
                .map(|t| format!("t = {}", show(t.0, 1.0, "m")))
                .or(keys.region.clone().map(|name| name.0));
            let material = match (keys.young.zip(keys.poisson), &keys.orthotropic, &keys.transverse) {
                (Some((young, poisson)), ..) => {
                    format!("E = {}, ν = {}", show(young.0, 1e6, "MPa"), significant(poisson.0, 6))
                }
                (_, Some(_), _) => "orthotropic".to_owned(),
                (.., Some(_)) => "transversely isotropic".to_owned(),
                _ => "anisotropic".to_owned(),
            };
            format!("{}, {material}", shape.unwrap_or_default())
        };
        let law = |keys: &InterfaceKeys| match (&keys.tresca, keys.coulomb, keys.spring.or(keys.winkler)) {
            (Some(bound), ..) => {
                format!("Tresca, g = {}{}", stress(bound), if keys.patches.is_some() { ", with patches" } else { "" })
            }
            (_, Some(coefficient), _) => format!("Coulomb, μ = {}", significant(coefficient.0, 6)),
            (.., Some(stiffness)) => format!(
                "{}, k = {}",
                if keys.spring.is_some() { "springs" } else { "Winkler bed" },
                show(stiffness.0, 1e6, "MPa/m")
            ),
            _ => if keys.bonded == Some(true) { "bonded" } else { "sliding" }.to_owned(),
        };
        let interface = |keys: &InterfaceKeys| match keys.gap.as_ref().map(|gap| gap.formula.constant()) {
            None => law(keys),
            Some(None) => format!("{}, varying gap", law(keys)),
            Some(Some(gap)) => format!("{}, gap {}", law(keys), show(gap, 1e-3, "mm")),
        };
        let load = |keys: &LoadKeys| match keys.pressure.as_ref().or(keys.normal_pressure.as_ref()) {
            Some(pressure) => format!("pressure {}", stress(pressure)),
            None => format!("traction ({})", keys.traction.iter().flatten().map(stress).collect::<Vec<_>>().join(", ")),
        };
        Labels {
            layers: self.layers.iter().map(layer).collect(),
            interfaces: self.contacts().map(|(_, keys)| interface(keys)).collect(),
            loads: self.loads.iter().flatten().map(load).collect(),
        }
    }
}
