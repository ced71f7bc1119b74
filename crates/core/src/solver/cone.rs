//! The set Λ = {λ_N ≥ 0, |λ_T| ≤ g}: its projection Π, and Π's derivative.

use crate::discrete::Coupling;
use crate::linalg::V3;

/// The admissible tractions at one contact point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cone {
    /// 1 for each component that exists, else 0.
    pub mask: V3,
    /// The radius g of the friction disc.
    pub bound: f64,
    /// The least normal traction.
    pub floor: f64,
    /// Under Coulomb's law, μ and the cohesion.
    pub coulomb: Option<[f64; 2]>,
}

/// A slip whose direction would turn by more than 45° is led back through stick.
const SWING_COSINE: f64 = 0.7;

/// Π near a point: its value, and the eigenvalues of its derivative in a frame turned about the normal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Linearised {
    pub value: V3,
    pub rotation: Rotation,
    pub slopes: V3,
}

/// A rotation of the tangent plane.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rotation {
    pub cos: f64,
    pub sin: f64,
}

impl Rotation {
    pub const NONE: Self = Self { cos: 1.0, sin: 0.0 };

    pub fn to_local(self, v: &V3) -> V3 {
        V3::new(self.cos * v.x + self.sin * v.y, self.cos * v.y - self.sin * v.x, v.z)
    }

    pub fn to_global(self, v: &V3) -> V3 {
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
        let cone = |coupling: &Coupling, j: usize| {
            let law = coupling.law_at(j);
            Self {
                mask: coupling.masks[j],
                bound: coupling.bounds[j],
                floor: if law.lifts_off() { 0.0 - coupling.overburden } else { f64::NEG_INFINITY },
                coulomb: law.coulomb().map(|mu| [mu, law.cohesion()]),
            }
        };
        couplings.iter().flat_map(|coupling| (0..coupling.len()).map(move |j| cone(coupling, j))).collect()
    }

    /// Whether the normal traction cannot pull. If it can, the law is linear.
    pub fn lifts_off(&self) -> bool {
        self.floor.is_finite()
    }

    /// Whether the point can ever carry a shear.
    pub fn has_friction(&self) -> bool {
        self.coulomb.map_or(self.bound, |[mu, cohesion]| mu + cohesion) > 0.0
    }

    /// The set that Coulomb's law leaves under a normal traction.
    pub fn under(&self, normal: f64) -> Self {
        let bound = |[mu, cohesion]: [f64; 2]| cohesion + mu * self.mask.z * (normal - self.floor).max(0.0);
        Self { bound: self.coulomb.map_or(self.bound, bound), ..*self }
    }

    pub fn project(&self, z: &V3) -> V3 {
        let z = z.component_mul(&self.mask);
        let shear = tangential(&z);
        let shrink = if shear > self.bound { self.bound / shear } else { 1.0 };
        V3::new(z.x * shrink, z.y * shrink, if z.z < self.floor { self.floor } else { z.z })
    }

    /// Π with its kinks rounded off over a traction of about `width`. It is still the gradient of a convex function.
    pub(super) fn smoothed(&self, z: &V3, width: f64) -> Linearised {
        if width == 0.0 {
            return Linearised { value: self.project(z), ..self.linearise(z, None) };
        }
        let z = z.component_mul(&self.mask);
        let rounded = |x: f64, width: f64| (x * x + 4.0 * width * width).sqrt();
        // max(x, 0) = (x + |x|) / 2, written so that it does not cancel. Its slope is itself over |x|.
        let ramp = |x: f64, width: f64| x.max(0.0) + 2.0 * width * width / (rounded(x, width) + x.abs());
        let slope = |x: f64, width: f64| ramp(x, width) / rounded(x, width);

        // min(r, g) = (|r + g| − |r − g|) / 2. As under a barrier, a small disc is rounded off over a longer slip.
        let (r, g) = (tangential(&z), self.bound.min(1e100));
        let wide = width * (width / g).clamp(1.0, 1e30);
        let shrink = 2.0 * g / (rounded(r + g, wide) + rounded(r - g, wide));
        let along = (slope(g - r, wide) - slope(-g - r, wide)).max(0.0);
        let (rotation, sides) = if r > 0.0 {
            (Rotation { cos: z.x / r, sin: z.y / r }, V3::new(1.0, self.mask.x * self.mask.y, self.mask.z))
        } else {
            (Rotation::NONE, self.mask)
        };
        Linearised {
            value: V3::new(z.x * shrink, z.y * shrink, (self.floor + ramp(z.z - self.floor, width)) * self.mask.z),
            rotation,
            slopes: V3::new(along, shrink, slope(z.z - self.floor, width)).component_mul(&sides),
        }
    }

    /// Outside the disc, the slope of Π is 0 along the radius and g/|z| around it.
    ///
    /// Newton's method cycles when a slip swings round. So where z points well away from the `current` traction,
    /// the point is taken to stick.
    pub(super) fn linearise(&self, z: &V3, current: Option<&V3>) -> Linearised {
        let (value, z) = (self.project(z), z.component_mul(&self.mask));
        let (shear, normal) = (tangential(&z), f64::from(z.z >= self.floor) * self.mask.z);
        let swings = current.is_some_and(|now| now.x * z.x + now.y * z.y < SWING_COSINE * shear * tangential(now));
        if self.bound == 0.0 {
            Linearised { value, rotation: Rotation::NONE, slopes: V3::new(0.0, 0.0, normal) }
        } else if shear <= self.bound || swings {
            Linearised {
                value: V3::new(z.x, z.y, value.z),
                rotation: Rotation::NONE,
                slopes: V3::new(self.mask.x, self.mask.y, normal),
            }
        } else {
            let around = self.bound / shear * self.mask.x * self.mask.y;
            Linearised {
                value,
                rotation: Rotation { cos: z.x / shear, sin: z.y / shear },
                slopes: V3::new(0.0, around, normal),
            }
        }
    }
}
