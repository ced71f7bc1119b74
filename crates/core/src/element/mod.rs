//! Reference elements: their nodes, shape functions and quadrature. No other code knows one element from another.

mod disc;
mod p0;
mod p1;
mod p2;
mod quadrature;
mod reference;

pub(crate) use disc::points_in_disc;
pub(crate) use p0::P0;
pub(crate) use p1::P1;
pub(crate) use p2::P2;
pub(crate) use quadrature::{mapped, quadrature};
pub(crate) use reference::{Coordinates, MOST_NODES, PerNode, ReferenceElement, Shape};
