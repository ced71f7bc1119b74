//! Linear elastic materials, and the terms by which a viscoelastic one relaxes.

use crate::error::{ModelError, finite, positive, require};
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
        let message = format!("{poisson:?} is out of range; give a Poisson's ratio above -1 and below 0.5");
        require(poisson > -1.0 && poisson < 0.5, "poisson", message)?;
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

    /// A material whose axes of symmetry are x, y and z.
    ///
    /// `poisson` and `shear` are for the planes xy, yz and xz. A pull along i gives ε_j = −ν_ij ε_i.
    pub fn orthotropic(young: [f64; 3], poisson: [f64; 3], shear: [f64; 3]) -> Result<Self, ModelError> {
        young.iter().try_for_each(|&modulus| positive("young", modulus))?;
        shear.iter().try_for_each(|&modulus| positive("shear", modulus))?;
        let mut compliance = Matrix6::zeros();
        for (plane, (i, j)) in [(0, 1), (1, 2), (0, 2)].into_iter().enumerate() {
            (compliance[(plane, plane)], compliance[(plane + 3, plane + 3)]) = (1.0 / young[plane], 1.0 / shear[plane]);
            (compliance[(i, j)], compliance[(j, i)]) = (-poisson[plane] / young[i], -poisson[plane] / young[i]);
        }
        let message = "with these moduli some strain would have no positive energy; give smaller Poisson's ratios";
        Ok(Self { stiffness: compliance.cholesky().ok_or_else(|| ModelError::new("poisson", message))?.inverse() })
    }

    /// Any symmetric positive definite tensor, by its rows.
    pub fn general(rows: [[f64; 6]; 6]) -> Result<Self, ModelError> {
        rows.iter().flatten().try_for_each(|&entry| finite("stiffness", entry))?;
        let c = Matrix6::from_fn(|i, j| rows[i][j]);
        let (i, j) = (c - c.transpose()).iamax_full();
        let (entry, mirror) = (c[(i, j)], c[(j, i)]);
        let message =
            format!("row {}, column {} is {entry}, and its mirror image is {mirror}; make them equal", i + 1, j + 1);
        require((entry - mirror).abs() <= 1e-9 * c.amax(), "stiffness", message)?;
        let stiffness = (c + c.transpose()) / 2.0;
        let message = "it is not positive definite, so some strain would have no positive energy; check its entries";
        stiffness.cholesky().map(|_| Self { stiffness }).ok_or_else(|| ModelError::new("stiffness", message))
    }
}

/// One term of a Prony series, E(t) = E∞ (1 + Σ ratio · exp(−t / time)).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PronyTerm {
    /// Its modulus over the long-term one.
    pub ratio: f64,
    /// Its relaxation time.
    pub time: f64,
}

impl PronyTerm {
    /// A term with the modulus `young`, in a material whose long-term modulus is `long_term`.
    pub fn new(young: f64, time: f64, long_term: f64) -> Result<Self, ModelError> {
        positive("young", young)?;
        positive("time", time)?;
        positive("young", young / long_term).map(|()| Self { ratio: young / long_term, time })
    }
}
