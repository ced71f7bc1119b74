//! Seeded random stacks.

use fastrand::Rng;
use interlayer_core::{Interface, Kinematics, Layer, Load, Material, Model, Region};

/// A model in plain numbers, so that an independent solver can read it too.
#[derive(Debug, Clone)]
pub struct Stack {
    pub size: Vec<f64>,
    /// Thickness, Young's modulus and Poisson's ratio.
    pub layers: Vec<[f64; 3]>,
    pub bounds: Vec<f64>,
    pub body_force: Vec<f64>,
    /// A range per axis in plan, and the traction.
    pub loads: Vec<(Vec<[f64; 2]>, Vec<f64>)>,
}

pub fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn log_uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    uniform(rng, low.ln(), high.ln()).exp()
}

impl Stack {
    /// Moduli up to 1,000 times apart, ν up to 0.49, thin layers, bounds from 0 to effectively infinite,
    /// and loads that press, pull, shear or are absent.
    pub fn random(seed: u64, dim: usize, layers: std::ops::RangeInclusive<usize>) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let size: Vec<f64> = (1..dim).map(|_| uniform(rng, 1.0, 3.0)).collect();
        let layer = |rng: &mut Rng| {
            let thickness = if rng.u8(..4) == 0 { log_uniform(rng, 0.01, 0.1) } else { uniform(rng, 0.15, 0.8) };
            let poisson = if rng.u8(..5) == 0 { 0.49 } else { uniform(rng, 0.0, 0.45) };
            let young = [1e2, 1e5, log_uniform(rng, 1e2, 1e5), log_uniform(rng, 1e2, 1e5)][rng.usize(..4)];
            [thickness, young, poisson]
        };
        let layers: Vec<[f64; 3]> = (0..rng.usize(layers)).map(|_| layer(rng)).collect();
        let bound = |rng: &mut Rng| match rng.u8(..8) {
            0 => 0.0,
            1 => 1e12,
            2 => 1e-7,
            _ => log_uniform(rng, 0.01, 10.0),
        };
        let load = |rng: &mut Rng| {
            let patch = size.iter().map(|l| [l * uniform(rng, 0.0, 0.48), l * uniform(rng, 0.52, 1.0)]).collect();
            let mut traction: Vec<f64> = (1..dim).map(|_| uniform(rng, -6.0, 6.0) * f64::from(rng.bool())).collect();
            traction.push(uniform(rng, 2.0, 20.0) * if rng.u8(..4) == 0 { 1.0 } else { -1.0 });
            (patch, traction)
        };
        let loads = (0..[0, 1, 1, 1, 1, 1, 2, 2, 3][rng.usize(..9)]).map(|_| load(rng)).collect();
        let mut body_force = vec![0.0; dim];
        body_force[dim - 1] = -uniform(rng, 0.0, 2.0) * f64::from(rng.bool());
        Self { bounds: (1..layers.len()).map(|_| bound(rng)).collect(), size, layers, body_force, loads }
    }

    pub fn model(&self) -> Model {
        let layer = |&[thickness, young, poisson]: &[f64; 3]| {
            Layer::new(thickness, Material::isotropic(young, poisson).unwrap())
                .with_body_force(Load::new(Region::EVERYWHERE, self.body_force.clone()))
        };
        let load = |(patch, traction): &(Vec<[f64; 2]>, Vec<f64>)| {
            Load::new(Region::Patch([Some(patch[0]), patch.get(1).copied(), None]), traction.clone())
        };
        Model::new(
            if self.size.len() == 1 { Kinematics::PlaneStrain } else { Kinematics::Solid },
            &self.size,
            self.layers.iter().map(layer).collect(),
            self.bounds.iter().map(|&bound| Interface::tresca(bound)).collect(),
            self.loads.iter().map(load).collect(),
        )
        .unwrap()
    }
}
