//! Elements, stiffness, loads, coupling matrices and norms.

mod coupling;
mod discretization;
mod elasticity;
mod loads;
mod mass;
mod norms;
mod problem;
mod quadrature;
mod space;
mod stiffness;

pub(crate) use coupling::{Coupling, LOWER, UPPER};
pub use discretization::{Discretization, MeshSize, Multiplier};
pub(crate) use elasticity::Elasticity;
pub(crate) use mass::{laplacian, mass, multiply, row_product};
pub use norms::Norms;
pub(crate) use norms::distance;
pub(crate) use problem::{Body, Problem, box_supports};
pub(crate) use space::{Element, Space};
pub(crate) use stiffness::{assemble_stiffness, cell_stiffness};
