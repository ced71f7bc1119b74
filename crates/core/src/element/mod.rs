//! Reference cells: their nodes, shape functions and quadrature.

mod disc;
mod quadrature;

pub(crate) use disc::points_in_disc;
pub(crate) use quadrature::{points, quadrature};
