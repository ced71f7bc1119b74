//! The set Λ = {λ_N ≥ 0, |λ_T| ≤ g}: its projection Π, and Π's derivative.

use crate::fem::Coupling;
use crate::model::V3;

/// The admissible tractions at one contact point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cone {
    /// 1 for each component that exists, else 0.
    pub mask: V3,
    /// The radius g of the friction disc.
    pub bound: f64,
    /// The least normal traction.
    pub floor: f64,
}

/// The derivative of Π at a point: its eigenvalues, in a frame turned about the normal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Derivative {
    pub turn: Turn,
    pub slopes: V3,
}

/// A rotation of the tangent plane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub cos: f64,
    pub sin: f64,
}

impl Turn {
    pub const NONE: Self = Self { cos: 1.0, sin: 0.0 };

    pub fn inward(self, v: &V3) -> V3 {
        V3::new(self.cos * v.x + self.sin * v.y, self.cos * v.y - self.sin * v.x, v.z)
    }

    pub fn outward(self, v: &V3) -> V3 {
        V3::new(self.cos * v.x - self.sin * v.y, self.cos * v.y + self.sin * v.x, v.z)
    }
}

/// The length of the tangential part.
pub(super) fn tangential(v: &V3) -> f64 {
    (v.x * v.x + v.y * v.y).sqrt()
}

impl Cone {
    /// The sets of all points of some interfaces, in order.
    pub fn of(couplings: &[Coupling]) -> Vec<Self> {
        let cones = |coupling: &Coupling| {
            let floor = if coupling.law.lifts_off() { 0.0 } else { f64::NEG_INFINITY };
            coupling
                .masks
                .iter()
                .zip(&coupling.bounds)
                .map(|(&mask, &bound)| Self { mask, bound, floor })
                .collect::<Vec<_>>()
        };
        couplings.iter().flat_map(cones).collect()
    }

    pub fn project(&self, z: &V3) -> V3 {
        let z = z.component_mul(&self.mask);
        let shear = tangential(&z);
        let shrink = if shear > self.bound { self.bound / shear } else { 1.0 };
        V3::new(z.x * shrink, z.y * shrink, if z.z < self.floor { self.floor } else { z.z })
    }

    /// Π′(z). Outside the disc it is 0 along the radius and g/|z| around it.
    ///
    /// Newton's method cycles when the slip direction swings round. So the radial slope grows with the angle
    /// between z and the `current` traction, which leads such a point back through stick.
    pub(super) fn derivative(&self, z: &V3, current: &V3) -> Derivative {
        let z = z.component_mul(&self.mask);
        let (shear, normal) = (tangential(&z), f64::from(z.z >= self.floor) * self.mask.z);
        if shear <= self.bound {
            let free = f64::from(self.bound > 0.0);
            return Derivative { turn: Turn::NONE, slopes: V3::new(free * self.mask.x, free * self.mask.y, normal) };
        }
        let turn = Turn { cos: z.x / shear, sin: z.y / shear };
        let (around, size) = (self.bound / shear, tangential(current));
        let swing = if size > 0.0 { 1.0 - turn.inward(current).x / size } else { 0.0 };
        let radial = if swing > crate::knob("SWING", 0.3) { 1.0 } else { 0.0 };
        let around = if radial > 0.0 { 1.0 } else { around };
        Derivative {
            turn,
            slopes: V3::new(
                radial * f64::from(self.bound > 0.0),
                around * self.mask.x * self.mask.y * f64::from(self.bound > 0.0),
                normal,
            ),
        }
    }
}
