//! Elements, stiffness, loads, coupling matrices and norms.

mod body;
mod coupling;
mod disc;
mod discretization;
mod elasticity;
mod fit;
mod loads;
mod manufactured;
mod mass;
mod nodes;
mod norms;
mod pairing;
mod problem;
mod quadrature;
mod rigid;
mod space;
mod stiffness;
mod supports;
mod surface;

pub(crate) use body::{Body, Traction, plate_thickness};
pub(crate) use coupling::{Coupling, LOWER, UPPER, sides_of};
pub use discretization::{Discretization, MeshSize, Multiplier, Order};
pub(crate) use elasticity::Elasticity;
pub(crate) use fit::{Fit, Meeting, rounding, sheet_of};
pub(crate) use mass::{laplacian, mass, multiply, row_product};
pub(crate) use nodes::Nodes;
pub use norms::Norms;
pub(crate) use norms::{Other, distance};
pub(crate) use problem::Problem;
pub(crate) use quadrature::quadrature;
pub(crate) use rigid::{Motion, null_space};
pub(crate) use space::{Element, Space};
pub(crate) use stiffness::{assemble_stiffness, cell_stiffness};
pub(crate) use surface::areas;
