//! Layers, materials, interface laws and loads. A [`Model`] is valid once constructed.

mod error;
mod interface;
mod layer_mesh;
mod load;
mod material;
mod stack;
mod support;

pub use error::ModelError;
pub(crate) use error::{finite, positive};
pub use interface::Interface;
pub use layer_mesh::{LayerMesh, Role};
pub use load::{Field, Load, Region};
pub use material::Material;
pub use stack::{Kinematics, Layer, Model};
pub use support::{Support, Wall};

/// A position or a direction. In 2D the third entry is zero.
pub(crate) type V3 = nalgebra::Vector3<f64>;
