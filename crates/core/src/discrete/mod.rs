//! Spaces, supports, stiffness, loads and coupling matrices.

mod body;
mod compliance;
mod coupling;
mod discretization;
mod elasticity;
mod geometry;
mod loads;
mod manufactured;
mod mass;
mod meshed;
mod meshing;
mod nodes;
mod pairing;
mod rigid;
mod space;
mod stack;
mod stiffness;
mod supports;
mod surface;

pub(crate) use body::{Body, Traction, plate_thickness};
pub(crate) use compliance::SpringCompliance;
pub(crate) use coupling::{Coupling, LOWER, Side, UPPER, sides_of};
pub use discretization::{Discretization, MeshSize, Multiplier, Order};
pub(crate) use elasticity::Elasticity;
pub(crate) use geometry::{ContactGeometry, Overlap, rounding, sheet_of};
pub(crate) use loads::forces_on;
pub(crate) use mass::{laplacian, mass, multiply, row_product};
pub(crate) use meshed::MeshedModel;
pub use meshing::AdaptedMesh;
pub(crate) use meshing::Meshing;
pub(crate) use nodes::Nodes;
pub(crate) use rigid::Motion;
pub(crate) use space::{Element, Space};
pub(crate) use stack::{Stack, State, jumps, offsets, points_of};
pub(crate) use stiffness::{Moduli, assemble_stiffness, cell_stiffness};
pub(crate) use surface::areas;
