//! The laws that hold between neighbouring layers.

use super::Region;
use crate::error::{ModelError, positive};
use crate::field::Field;
use crate::linalg::V3;

/// How two layers act on each other.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Interface {
    /// No penetration, free lift-off, and a shear traction of at most this bound, open or closed.
    Tresca(Field),
    /// No penetration, free lift-off, and a shear traction of at most this coefficient times the pressure.
    Coulomb(f64),
    /// No relative motion.
    Bonded,
    /// No friction and no lift-off.
    Sliding,
    /// No lift-off, and a shear traction of this stiffness times the slip.
    Spring(f64),
    /// For a foundation only: no friction, and a pressure of this modulus times the deflection, in tension too.
    Winkler(f64),
    /// Coulomb's law, with a cohesion added to its bound. Like Tresca's bound, that acts open or closed.
    Cohesive {
        /// μ.
        coefficient: f64,
        /// The bound under no pressure.
        cohesion: f64,
    },
    /// A law with others on some patches. Each contact point takes that of the last patch which holds it.
    Patched(Box<Interface>, Vec<(Region, Interface)>),
}

impl Interface {
    /// Contact with Tresca friction, |λ_T| ≤ `bound`.
    pub fn tresca(bound: impl Into<Field>) -> Self {
        Self::Tresca(bound.into())
    }

    /// The law at a point.
    pub(crate) fn at(&self, x: &V3) -> &Self {
        self.parts().nth(self.part_at(x)).unwrap_or(self)
    }

    /// The law itself, or that outside its patches and then theirs.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let (base, patches) = match self {
            Self::Patched(base, patches) => (&**base, &patches[..]),
            _ => (self, &[][..]),
        };
        [base].into_iter().chain(patches.iter().map(|(_, law)| law))
    }

    /// Which of [`Self::parts`] holds at a point.
    pub(crate) fn part_at(&self, x: &V3) -> usize {
        let Self::Patched(_, patches) = self else { return 0 };
        patches.iter().rposition(|(region, _)| region.touches(x)).map_or(0, |n| n + 1)
    }

    /// Whether the layers may part anywhere. If not, the law is linear.
    pub fn lifts_off(&self) -> bool {
        self.parts().any(|law| matches!(law, Self::Tresca(_) | Self::Coulomb(_) | Self::Cohesive { .. }))
    }

    /// The coefficient of Coulomb's law.
    pub(crate) fn coulomb(&self) -> Option<f64> {
        match *self {
            Self::Coulomb(coefficient) | Self::Cohesive { coefficient, .. } => Some(coefficient),
            _ => None,
        }
    }

    pub(crate) fn cohesion(&self) -> f64 {
        if let Self::Cohesive { cohesion, .. } = *self { cohesion } else { 0.0 }
    }

    /// The stiffness of the law's springs, and 1 for each component of the traction that they carry.
    pub(crate) fn springs(&self) -> Option<(f64, V3)> {
        match *self {
            Self::Spring(stiffness) => Some((stiffness, V3::new(1.0, 1.0, 0.0))),
            Self::Winkler(modulus) => Some((modulus, V3::z())),
            _ => None,
        }
    }

    /// Π(λ + ρ w) at the point `x`, which equals λ just where the law holds. `up` is the normal, and ρ any stiffness.
    pub(crate) fn due(&self, lambda: &V3, w: &V3, up: &V3, rho: f64, x: &V3) -> V3 {
        let z = lambda + w * rho;
        let pressure = z.dot(up);
        let shear = z - up * pressure;
        match self {
            Self::Tresca(bound) => up * pressure.max(0.0) + shear.cap_magnitude(bound.at((*x).into())),
            Self::Coulomb(mu) => up * pressure.max(0.0) + shear.cap_magnitude(mu * pressure.max(0.0)),
            Self::Cohesive { coefficient, cohesion } => {
                up * pressure.max(0.0) + shear.cap_magnitude(cohesion + coefficient * pressure.max(0.0))
            }
            Self::Patched(..) => self.at(x).due(lambda, w, up, rho, x),
            Self::Bonded => z,
            Self::Sliding => up * pressure,
            Self::Spring(k) => up * pressure + shear * (k / (k + rho)),
            Self::Winkler(k) => up * (pressure * k / (k + rho)),
        }
    }

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        match self {
            Self::Tresca(bound) => bound.constant().map_or(Ok(()), |g| Self::check_bound("tresca", g)),
            Self::Coulomb(coefficient) => Self::check_bound("coulomb", *coefficient),
            Self::Spring(stiffness) => positive("spring", *stiffness),
            Self::Winkler(modulus) => positive("winkler", *modulus),
            Self::Cohesive { coefficient, cohesion } => {
                Self::check_bound("coulomb", *coefficient).and(Self::check_bound("cohesion", *cohesion))
            }
            Self::Patched(..) if self.parts().any(|law| matches!(law, Self::Winkler(_) | Self::Patched(..))) => {
                Err(ModelError::new("patches", "a Winkler bed has none, and neither has a patch; remove them"))
            }
            Self::Patched(..) => self.parts().enumerate().try_for_each(|(n, law)| {
                law.validate().map_err(|error| if n == 0 { error } else { error.within(&format!("patches.{n}")) })
            }),
            Self::Bonded | Self::Sliding => Ok(()),
        }
    }

    pub(crate) fn check_bound(place: &str, value: f64) -> Result<(), ModelError> {
        if value >= 0.0 && value.is_finite() {
            return Ok(());
        }
        Err(ModelError::new(place, format!("{value:?} is out of range; give a finite number, 0 or more")))
    }
}
