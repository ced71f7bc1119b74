//! What a contact does along its normal.

mod bilateral;
mod unilateral;
mod winkler;

pub use bilateral::Bilateral;
pub use unilateral::Unilateral;
pub use winkler::Winkler;

/// The normal part of a law: the faces stay together while the pressure is above a least value, and part at that value.
pub trait NormalLaw: std::fmt::Debug + Send + Sync {
    /// That value, which is 0 or less. It is −∞ if the faces never part.
    fn least_pressure(&self) -> f64;

    /// The pressure per penetration, if the contact yields.
    fn stiffness(&self) -> Option<f64> {
        None
    }
}
