//! Strain and stress of a layer under the model's kinematics.

use crate::linalg::V3;
use crate::model::{Kinematics, Material};
use nalgebra::{Matrix3, Matrix6, Vector6};

/// The components of a symmetric tensor that leave the plane of a 2D model: zz, yz, xz.
const OUT_OF_PLANE: [usize; 3] = [2, 4, 5];
const IDENTITY: Vector6<f64> = Vector6::new(1.0, 1.0, 1.0, 0.0, 0.0, 0.0);
const HALVED_SHEARS: Vector6<f64> = Vector6::new(1.0, 1.0, 1.0, 0.5, 0.5, 0.5);

#[derive(Debug, Clone)]
pub(crate) struct Elasticity {
    /// σ = C ε. In plane stress the out-of-plane components are eliminated.
    pub c: Matrix6<f64>,
    /// The full strain from the one that the displacement gives. Only plane stress adds to it.
    completion: Matrix6<f64>,
    /// The bulk modulus κ, and the strain of trace 1 under a stress κ I.
    pub bulk: f64,
    expansion: Matrix3<f64>,
}

impl Elasticity {
    /// Against the softest strain in the x-y plane. It is the shear modulus of most materials.
    pub fn least_plane_modulus(&self) -> f64 {
        const IN_PLANE: [usize; 3] = [0, 1, 3];
        Matrix3::from_fn(|i, j| self.c[(IN_PLANE[i], IN_PLANE[j])]).symmetric_eigenvalues().min()
    }

    pub fn new(material: &Material, kinematics: Kinematics) -> Self {
        let (mut c, mut completion) = (material.stiffness, Matrix6::identity());
        if kinematics == Kinematics::PlaneStress {
            for k in OUT_OF_PLANE {
                // σ_k = 0 gives ε_k in terms of the other components.
                let mut elimination = Matrix6::identity();
                elimination.set_row(k, &(-c.row(k) / c[(k, k)]));
                elimination[(k, k)] = 0.0;
                c = elimination.transpose() * c * elimination;
                completion *= elimination;
            }
        }
        let under_pressure = material.stiffness.lu().solve(&IDENTITY).expect("a material is positive definite");
        let bulk = 1.0 / IDENTITY.dot(&under_pressure);
        Self { c, completion, bulk, expansion: tensor(&(under_pressure.component_mul(&HALVED_SHEARS) * bulk)) }
    }

    /// The same material with another bulk modulus, and every other stiffness as it was.
    pub fn with_bulk(&self, bulk: f64) -> Self {
        Self { c: self.c + IDENTITY * IDENTITY.transpose() * (bulk - self.bulk), bulk, ..*self }
    }

    /// The gradient that has this `trace`, and whose stress differs from that of `gradient` by a pressure alone.
    #[inline]
    pub fn with_trace(&self, gradient: &Matrix3<f64>, trace: f64) -> Matrix3<f64> {
        gradient + self.expansion * (trace - gradient.trace())
    }

    /// The "material" for which a(v, v) is the square of the V-norm, ∫ ε:ε.
    pub fn of_strain_norm() -> Self {
        Self::new(&Material { stiffness: Matrix6::from_diagonal(&HALVED_SHEARS) }, Kinematics::Solid)
    }

    /// E / (1 − ν²) for an isotropic material: the stiffness along x of a skin that is free to thicken.
    pub fn contact_modulus(&self) -> f64 {
        self.c.m11 - self.c.m12.powi(2) / self.c.m22
    }

    /// How many times stiffer that skin is if it cannot thicken. It is about 1 / (4 (1 − 2ν)) as ν nears ½.
    pub fn confinement(&self) -> f64 {
        self.c.m11 / self.contact_modulus()
    }

    /// The least M for which |σ n|² ≤ M σ : ε under any strain. For most materials it is λ + 2μ.
    pub fn largest_modulus_across(&self, normal: &V3) -> f64 {
        let response = |c: usize| self.stress(&(V3::ith(c, 1.0) * normal.transpose())) * normal;
        Matrix3::from_columns(&[0, 1, 2].map(response)).symmetric_eigenvalues().max()
    }

    /// σ = C ε, from the gradient of the displacement. Every stress and every stiffness comes from here.
    #[inline]
    pub fn stress(&self, gradient: &Matrix3<f64>) -> Matrix3<f64> {
        tensor(&(self.c * engineering_strain(gradient)))
    }

    /// The gradient of a displacement that varies with height alone, and has this `traction` σ n on a level plane.
    pub fn across(&self, traction: &V3, dim: usize) -> Matrix3<f64> {
        let up = V3::ith(dim - 1, 1.0);
        let response = |c: usize| if c < dim { self.stress(&(V3::ith(c, 1.0) * up.transpose())) * up } else { V3::z() };
        let mut slope = Matrix3::from_columns(&[0, 1, 2].map(response)).try_inverse().unwrap_or_default() * traction;
        slope.z *= f64::from(dim == 3);
        slope * up.transpose()
    }

    /// The tensor components of ε, with those that plane stress adds.
    pub fn strain(&self, gradient: &Matrix3<f64>) -> Vector6<f64> {
        (self.completion * engineering_strain(gradient)).component_mul(&HALVED_SHEARS)
    }
}

#[inline]
fn tensor(s: &Vector6<f64>) -> Matrix3<f64> {
    Matrix3::new(s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2])
}

/// ε = ½(∇u + ∇uᵀ), with each shear doubled.
fn engineering_strain(h: &Matrix3<f64>) -> Vector6<f64> {
    let shear = |i, j| h[(i, j)] + h[(j, i)];
    Vector6::new(h[(0, 0)], h[(1, 1)], h[(2, 2)], shear(0, 1), shear(1, 2), shear(0, 2))
}

/// Puts the hoop strain u_r / r in the last entry of an axisymmetric gradient. On the axis it is ∂u_r/∂r.
pub(super) fn with_hoop(mut gradient: Matrix3<f64>, radial: f64, radius: f64, is_on_axis: bool) -> Matrix3<f64> {
    gradient.m33 = if is_on_axis { gradient.m11 } else { radial / radius };
    gradient
}
