//! Linear elastic materials.

use super::{ModelError, positive};
use nalgebra::Matrix6;

/// The elasticity tensor σ = C ε, in the order xx, yy, zz, xy, yz, xz with engineering shear strains.
#[derive(Debug, Clone, PartialEq)]
pub struct Material {
    pub(crate) stiffness: Matrix6<f64>,
}

impl Material {
    /// σ = λ tr(ε) I + 2μ ε, from Young's modulus and Poisson's ratio.
    pub fn isotropic(young: f64, poisson: f64) -> Result<Self, ModelError> {
        positive("young", young)?;
        if !(poisson > -1.0 && poisson < 0.5) {
            let message = format!("{poisson:?} is out of range; give a Poisson's ratio above -1 and below 0.5");
            return Err(ModelError::new("poisson", message));
        }
        let mu = young / (2.0 * (1.0 + poisson));
        let lambda = 2.0 * mu * poisson / (1.0 - 2.0 * poisson);
        let stiffness = Matrix6::from_fn(|i, j| match (i < 3 && j < 3, i == j) {
            (true, true) => lambda + 2.0 * mu,
            (true, false) => lambda,
            (false, true) => mu,
            (false, false) => 0.0,
        });
        Ok(Self { stiffness })
    }
}
