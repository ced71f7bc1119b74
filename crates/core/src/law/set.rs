//! The set Λ = {λ_N ≥ p₀, |λ_T| ≤ g} for a given bound g: its projection Π, and Π's derivative.

use crate::linalg::V3;

/// The admissible tractions at one contact point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AdmissibleSet {
    /// 1 for each component that exists, else 0.
    pub mask: V3,
    /// The radius g of the friction disc.
    pub bound: f64,
    /// The least normal traction.
    pub least_pressure: f64,
}

/// cos 45°. A slip whose direction would turn by more than that in one step is taken to stick for that step.
const SWING_COSINE: f64 = 0.7;

/// Π near a point: its value, and the eigenvalues of its derivative in a frame turned about the normal.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Linearised {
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
pub(crate) fn shear_of(v: &V3) -> f64 {
    (v.x * v.x + v.y * v.y).sqrt()
}

impl AdmissibleSet {
    /// Whether the normal traction has a least value, at which the faces part.
    pub fn lifts_off(&self) -> bool {
        self.least_pressure.is_finite()
    }

    pub fn project(&self, z: &V3) -> V3 {
        let z = z.component_mul(&self.mask);
        let shear = shear_of(&z);
        let shrink = if shear > self.bound { self.bound / shear } else { 1.0 };
        V3::new(z.x * shrink, z.y * shrink, if z.z < self.least_pressure { self.least_pressure } else { z.z })
    }

    /// Π with its kinks rounded off over a traction of about `widths`, part by part. It is still the gradient of a convex function.
    pub(crate) fn smoothed(&self, z: &V3, widths: &V3) -> Linearised {
        if widths.z == 0.0 {
            return Linearised { value: self.project(z), ..self.linearise(z, None) };
        }
        let z = z.component_mul(&self.mask);
        let rounded = |x: f64, width: f64| (x * x + 4.0 * width * width).sqrt();
        // max(x, 0) = (x + |x|) / 2, written so that it does not cancel. Its slope is itself over |x|.
        let ramp = |x: f64, width: f64| x.max(0.0) + 2.0 * width * width / (rounded(x, width) + x.abs());
        let slope = |x: f64, width: f64| ramp(x, width) / rounded(x, width);

        // min(r, g) = (|r + g| − |r − g|) / 2. As under a barrier, a small disc is rounded off over a longer slip.
        let (r, g) = (shear_of(&z), self.bound.min(1e100));
        let wide = widths.x * (widths.x / g).clamp(1.0, 1e30);
        let shrink = 2.0 * g / (rounded(r + g, wide) + rounded(r - g, wide));
        let along = (slope(g - r, wide) - slope(-g - r, wide)).max(0.0);
        let (rotation, sides) = if r > 0.0 {
            (Rotation { cos: z.x / r, sin: z.y / r }, V3::new(1.0, self.mask.x * self.mask.y, self.mask.z))
        } else {
            (Rotation::NONE, self.mask)
        };
        let above = z.z - self.least_pressure;
        let pressure = if self.lifts_off() { self.least_pressure + ramp(above, widths.z) } else { z.z };
        let normal = if self.lifts_off() { slope(above, widths.z) } else { 1.0 };
        Linearised {
            value: V3::new(z.x * shrink, z.y * shrink, pressure * self.mask.z),
            rotation,
            slopes: V3::new(along, shrink, normal).component_mul(&sides),
        }
    }

    /// Outside the disc, the slope of Π is 0 along the radius and g/|z| around it.
    ///
    /// Newton's method cycles when a slip swings round. So where z points well away from the `current` traction,
    /// the point is taken to stick.
    pub(crate) fn linearise(&self, z: &V3, current: Option<&V3>) -> Linearised {
        let (value, z) = (self.project(z), z.component_mul(&self.mask));
        let (shear, normal) = (shear_of(&z), f64::from(z.z >= self.least_pressure) * self.mask.z);
        let swings = current.is_some_and(|now| now.x * z.x + now.y * z.y < SWING_COSINE * shear * shear_of(now));
        let (value, rotation, [along, around]) = if self.bound == 0.0 {
            (value, Rotation::NONE, [0.0; 2])
        } else if shear <= self.bound || swings {
            (V3::new(z.x, z.y, value.z), Rotation::NONE, [self.mask.x, self.mask.y])
        } else {
            let around = self.bound / shear * self.mask.x * self.mask.y;
            (value, Rotation { cos: z.x / shear, sin: z.y / shear }, [0.0, around])
        };
        Linearised { value, rotation, slopes: V3::new(along, around, normal) }
    }
}
