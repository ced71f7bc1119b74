//! Layers, materials, interface laws and loads. A [`Model`] is valid once constructed.

mod conditions;
mod history;
mod infinite;
mod interface;
mod layer;
mod layer_mesh;
mod load;
mod material;
mod stack;
mod support;

pub use interface::Interface;
pub(crate) use layer::Exact;
pub use layer::Layer;
pub use layer_mesh::{LayerMesh, Role};
pub use load::{Load, Region};
pub use material::{Material, PronyTerm};
pub use stack::{Kinematics, Model};
pub use support::{Boundary, Face, Support, Wall};
