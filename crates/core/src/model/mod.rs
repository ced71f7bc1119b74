//! Layers, materials, interface laws and loads. A [`Model`] is valid once constructed.

mod error;
mod interface;
mod load;
mod material;
mod stack;

pub use error::ModelError;
pub(crate) use error::{finite, positive};
pub use interface::Interface;
pub use load::{Field, Load, Region};
pub use material::Material;
pub use stack::{Kinematics, Layer, Model};

/// A position or a direction. In 2D the third entry is zero.
pub(crate) type V3 = nalgebra::Vector3<f64>;
