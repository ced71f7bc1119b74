//! From the `model` keys to a model.

use super::Fault;
use super::choice::Plane;
use super::file::{LayerKeys, LoadKeys, ModelKeys};
use super::number::Number;
use crate::format::significant;
use interlayer_core::{Interface, Kinematics, Layer, Load, Material, Model, Region};

const MAX_LAYERS: usize = 64;
const MAX_LOADS: usize = 1000;

/// Short descriptions for sketches and tables.
#[derive(Debug, Clone)]
pub(crate) struct Labels {
    pub layers: Vec<String>,
    pub interfaces: Vec<String>,
    pub loads: Vec<String>,
}

pub(super) fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

/// `[from, to]`.
pub(super) fn pair(place: &str, numbers: &[Number]) -> Result<[f64; 2], Fault> {
    let wrong_count =
        |given: Vec<f64>| Fault::new(place, format!("{} numbers given; give two, the lower first", given.len()));
    values(numbers).try_into().map_err(wrong_count)
}

pub(super) fn at_most(place: &str, count: usize, limit: usize) -> Result<(), Fault> {
    if count <= limit {
        Ok(())
    } else {
        Err(Fault::new(place, format!("{count} entries are past the limit of {limit}; give fewer")))
    }
}

impl ModelKeys {
    pub fn build(&self) -> Result<Model, Fault> {
        at_most("model.layers", self.layers.len(), MAX_LAYERS)?;
        at_most("model.loads", self.loads.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        let kinematics = match (self.size.len(), self.plane) {
            (2, Some(_)) => {
                return Err(Fault::new("model.plane", "this model is 3D; remove the key, or give `size: [x]`"));
            }
            (2, None) => Kinematics::Solid,
            (_, Some(Plane::Stress)) => Kinematics::PlaneStress,
            _ => Kinematics::PlaneStrain,
        };
        let layers =
            self.layers.iter().enumerate().map(|(i, keys)| self.layer(keys, &format!("model.layers.{}", i + 1)));
        let loads =
            self.loads.iter().flatten().enumerate().map(|(i, keys)| keys.build(&format!("model.loads.{}", i + 1)));
        let interfaces = self.interfaces.iter().flatten().map(|keys| Interface::tresca(keys.tresca.0)).collect();
        let (layers, loads) = (layers.collect::<Result<_, _>>()?, loads.collect::<Result<_, _>>()?);
        Model::new(kinematics, &values(&self.size), layers, interfaces, loads).map_err(|error| {
            match error.place.ends_with("body_force") {
                true => Fault::new("model.body_force", error.message),
                false => Fault::under("model")(error),
            }
        })
    }

    fn layer(&self, keys: &LayerKeys, place: &str) -> Result<Layer, Fault> {
        let layer = Layer::new(
            keys.thickness.0,
            Material::isotropic(keys.young.0, keys.poisson.0).map_err(Fault::under(place))?,
        );
        Ok(self
            .body_force
            .iter()
            .map(|force| Load::new(Region::EVERYWHERE, values(force)))
            .fold(layer, Layer::with_body_force))
    }

    pub fn labels(&self) -> Labels {
        let show = |number: &Number| significant(number.0, 6);
        let layer = |keys: &LayerKeys| {
            format!("t = {}, E = {}, ν = {}", show(&keys.thickness), show(&keys.young), show(&keys.poisson))
        };
        let load = |keys: &LoadKeys| format!("({})", keys.traction.iter().map(show).collect::<Vec<_>>().join(", "));
        Labels {
            layers: self.layers.iter().map(layer).collect(),
            interfaces: self
                .interfaces
                .iter()
                .flatten()
                .map(|keys| format!("Tresca, g = {}", show(&keys.tresca)))
                .collect(),
            loads: self.loads.iter().flatten().map(load).collect(),
        }
    }
}

impl LoadKeys {
    fn build(&self, place: &str) -> Result<Load, Fault> {
        let range = |axis: &str, range: &Option<Vec<Number>>| {
            range.as_ref().map(|r| pair(&format!("{place}.{axis}"), r)).transpose()
        };
        Ok(Load::new(Region::Patch([range("x", &self.x)?, range("y", &self.y)?, None]), values(&self.traction)))
    }
}
