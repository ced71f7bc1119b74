//! Contact laws. A [`Law`] is a [normal part](NormalLaw) and a [tangential part](TangentialLaw), in any combination.
//!
//! With w = u_lower − u_upper, every law says that the traction λ on the upper layer satisfies
//!
//! ```text
//! λ = Π(λ + ρ (w − λ/k))   for any ρ > 0,      Π the projection on  Λ = {λ_N ≥ p₀,  |λ_T| ≤ g(x, λ_N)}
//! ```
//!
//! The normal part gives the least pressure p₀, and the tangential part the bound g. Either may have springs of
//! stiffness k. No other code knows one law from another.
//!
//! ```
//! use interlayer_core::Interface;
//! use interlayer_core::law::{Coulomb, Law, Spring, Unilateral};
//!
//! // A tack coat: elastic until the shear reaches 0.02 + 0.6 times the pressure, and then it slips.
//! let tack_coat = Law::new(Unilateral, Spring::new(1.0, Coulomb::new(0.6, 0.02)));
//! assert!(Interface::from(tack_coat).lifts_off());
//! ```

mod composed;
mod normal;
mod point;
mod set;
mod tangential;

pub use composed::Law;
pub use normal::{Bilateral, NormalLaw, Unilateral, Winkler};
pub use point::PointLaw;
pub(crate) use set::{AdmissibleSet, Linearised, Rotation, shear_of};
pub use tangential::{Coulomb, Frictionless, NoSlip, Spring, TangentialLaw, Tresca};
