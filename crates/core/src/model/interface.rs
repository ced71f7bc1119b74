//! The law between two neighbouring layers.

use super::Region;
use crate::error::{ModelError, require};
use crate::field::Field;
use crate::law::{Bilateral, Coulomb, Frictionless, Law, NoSlip, Spring, Tresca, Unilateral, Winkler};
use crate::linalg::V3;

/// How two layers act on each other: one of the usual laws by its name, or any [`Law`].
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
    MohrCoulomb {
        /// μ.
        coefficient: f64,
        /// The bound under no pressure.
        cohesion: f64,
    },
    /// The same as [`Self::MohrCoulomb`].
    #[deprecated(note = "it is called `MohrCoulomb`")]
    #[expect(missing_docs, reason = "the fields are those of `MohrCoulomb`")]
    Cohesive { coefficient: f64, cohesion: f64 },
    /// Any normal part with any tangential part.
    Composed(Law),
    /// A law with others on some patches. Each contact point takes that of the last patch which holds it.
    Patched(Box<Interface>, Vec<(Region, Interface)>),
}

impl Interface {
    /// Contact with Tresca friction, |λ_T| ≤ `bound`.
    pub fn tresca(bound: impl Into<Field>) -> Self {
        Self::Tresca(bound.into())
    }

    /// The law itself, or that outside its patches and then theirs.
    pub fn laws(&self) -> Vec<Law> {
        vec![match self {
            Self::Tresca(bound) => Law::new(Unilateral, Tresca(bound.clone())),
            Self::Coulomb(coefficient) => Law::new(Unilateral, Coulomb::new(*coefficient, 0.0)),
            #[expect(deprecated, reason = "the former name means the same")]
            Self::MohrCoulomb { coefficient, cohesion } | Self::Cohesive { coefficient, cohesion } => {
                Law::new(Unilateral, Coulomb::new(*coefficient, *cohesion))
            }
            Self::Bonded => Law::new(Bilateral, NoSlip),
            Self::Sliding => Law::new(Bilateral, Frictionless),
            Self::Spring(stiffness) => Law::new(Bilateral, Spring::new(*stiffness, NoSlip)),
            Self::Winkler(modulus) => Law::new(Winkler::new(*modulus, Bilateral), Frictionless),
            Self::Composed(law) => law.clone(),
            Self::Patched(base, patches) => {
                return [&**base].into_iter().chain(patches.iter().map(|(_, law)| law)).flat_map(Self::laws).collect();
            }
        }]
    }

    /// Whether the layers may part anywhere.
    pub fn lifts_off(&self) -> bool {
        self.laws().iter().any(Law::lifts_off)
    }

    /// Whether the traction is linear in the displacement everywhere.
    pub fn is_linear(&self) -> bool {
        self.laws().iter().all(Law::is_linear)
    }

    pub(crate) fn varies_in_time(&self) -> bool {
        self.laws().iter().flat_map(|law| law.tangential.parameters()).any(|(_, field)| field.varies_in_time())
    }

    pub(super) fn at_time(&self, time: f64) -> Self {
        if let Self::Patched(base, patches) = self {
            let patches = patches.iter().map(|(region, law)| (region.clone(), law.at_time(time)));
            return Self::Patched(Box::new(base.at_time(time)), patches.collect());
        }
        if self.varies_in_time() { self.laws()[0].at_time(time).into() } else { self.clone() }
    }

    /// Whether it is one such law throughout.
    pub(crate) fn is_uniformly_linear(&self) -> bool {
        self.is_linear() && self.patches().is_empty()
    }

    pub(crate) fn patches(&self) -> &[(Region, Self)] {
        if let Self::Patched(_, patches) = self { patches } else { &[] }
    }

    /// Which of [`Self::laws`] holds at a point.
    pub(crate) fn part_at(&self, x: &V3) -> usize {
        self.patches().iter().rposition(|(region, _)| region.holds(x)).map_or(0, |n| n + 1)
    }

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        let laws = self.laws();
        require(laws.len() == 1 + self.patches().len(), "patches", "a patch has none of its own; remove them")?;
        laws.iter().enumerate().try_for_each(|(n, law)| law.validate().map_err(Self::in_part(n)))
    }

    /// Places an error in one of [`Self::laws`].
    pub(crate) fn in_part(n: usize) -> impl Fn(ModelError) -> ModelError {
        move |error| if n == 0 { error } else { error.within(&format!("patches.{n}")) }
    }
}

impl From<Law> for Interface {
    fn from(law: Law) -> Self {
        Self::Composed(law)
    }
}
