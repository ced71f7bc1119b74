//! Layers, materials, interface laws and loads. A [`Model`] is valid once constructed.

mod conditions;
mod error;
mod infinite;
mod interface;
mod layer;
mod layer_mesh;
mod load;
mod material;
mod stack;
mod support;

pub use error::ModelError;
pub(crate) use error::{finite, positive};
pub use interface::Interface;
pub(crate) use layer::Exact;
pub use layer::Layer;
pub use layer_mesh::{LayerMesh, Role};
pub use load::{Field, Load, Region};
pub use material::Material;
pub use stack::{Kinematics, Model};
pub use support::{Boundary, Face, Support, Wall};

/// A position or a direction. In 2D the third entry is zero.
pub(crate) type V3 = nalgebra::Vector3<f64>;
