//! From a layer's keys to its material.

use super::Fault;
use super::checked::{Checked, at_most, exactly};
use super::model_keys::{LayerKeys, PronyKeys, Transverse};
use interlayer_core::{Kinematics, Layer, Material, PronyTerm};

const MAX_TERMS: usize = 50;

impl LayerKeys {
    /// `up` is the upright axis.
    pub(super) fn material(&self, place: &str, up: usize) -> Result<Material, Fault> {
        let forms = [
            self.young.is_some() || self.poisson.is_some(),
            self.orthotropic.is_some(),
            self.transverse.is_some(),
            self.stiffness.is_some(),
        ];
        if forms.iter().filter(|&&given| given).count() > 1 {
            return Err(Fault::new(
                place,
                "it has two materials; keep one of `young` with `poisson`, `orthotropic`, `transverse` and `stiffness`",
            ));
        }
        if let Some(keys) = &self.orthotropic {
            let place = format!("{place}.orthotropic");
            let [young, poisson, shear] = [("young", &keys.young), ("poisson", &keys.poisson), ("shear", &keys.shear)];
            let three = |(key, numbers): (&str, &Vec<_>)| exactly(&format!("{place}.{key}"), numbers);
            return Material::orthotropic(three(young)?, three(poisson)?, three(shear)?).map_err(Fault::under(&place));
        }
        if let Some(keys) = &self.transverse {
            return keys.material(up).map_err(Fault::under(&format!("{place}.transverse")));
        }
        if let Some(rows) = &self.stiffness {
            let key = format!("{place}.stiffness");
            let rows: Vec<[f64; 6]> = rows.iter().map(|row| exactly(&key, row)).collect::<Result<_, _>>()?;
            let rows = rows
                .try_into()
                .map_err(|rows: Vec<_>| Fault::new(key, format!("{} rows given; give 6", rows.len())))?;
            return Material::general(rows).map_err(Fault::under(place));
        }
        let missing = |key: &str| Fault::new(place, format!("missing key `{key}`; add it"));
        Material::isotropic(
            self.young.ok_or_else(|| missing("young"))?.0,
            self.poisson.ok_or_else(|| missing("poisson"))?.0,
        )
        .map_err(Fault::under(place))
    }

    /// The terms of its Prony series.
    pub(super) fn prony(&self, place: &str) -> Checked<Vec<PronyTerm>> {
        let Some(terms) = &self.prony else { return Ok(Vec::new()) };
        let place = format!("{place}.prony");
        let long_term = self.young.ok_or_else(|| {
            Fault::new(&place, "it adds to `young`, and there is none; give the material by `young` and `poisson`")
        })?;
        at_most(&place, terms.len(), MAX_TERMS)?;
        let term = |(n, keys): (usize, &PronyKeys)| {
            PronyTerm::new(keys.young.0, keys.time.0, long_term.0).map_err(Fault::under(&format!("{place}.{n}")))
        };
        (1..).zip(terms).map(term).collect()
    }

    pub(super) fn with_temperature(&self, layer: Layer, place: &str, kinematics: Kinematics) -> Checked<Layer> {
        let Some(temperature) = &self.temperature else { return Ok(layer) };
        let expansion = self.expansion.ok_or_else(|| {
            Fault::new(place, "missing key `expansion`; add it, since `temperature` acts only through it")
        })?;
        Ok(layer.with_temperature(expansion.0, temperature.field(&format!("{place}.temperature"), kinematics)?))
    }
}

impl Transverse {
    fn material(&self, up: usize) -> Result<Material, interlayer_core::ModelError> {
        let (across, along) = (self.young_horizontal.0, self.young_vertical.0);
        let (in_plan, vertical, shear) = (self.poisson_horizontal.0, self.poisson_vertical.0, self.shear_vertical.0);
        let (reciprocal, plan_shear) = (vertical * across / along, across / (2.0 + 2.0 * in_plan));
        match up {
            1 => Material::orthotropic(
                [across, along, across],
                [reciprocal, vertical, in_plan],
                [shear, shear, plan_shear],
            ),
            _ => Material::orthotropic(
                [across, across, along],
                [in_plan, reciprocal, reciprocal],
                [plan_shear, shear, shear],
            ),
        }
    }
}
