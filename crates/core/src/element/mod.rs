//! Reference elements: their nodes, shape functions and quadrature. No other code knows one element from another.

mod bernstein;
mod disc;
mod family;
mod lagrange;
mod lobatto;
mod p0;
mod p1;
mod p2;
mod polynomial;
mod quadrature;
mod reference;

pub(crate) use bernstein::{B2, B3, B4};
pub(crate) use disc::points_in_disc;
pub(crate) use family::Family;
pub(crate) use lagrange::{P3, P4};
pub(crate) use lobatto::{Lobatto, Shapes1d};
pub(crate) use p0::P0;
pub(crate) use p1::P1;
pub(crate) use p2::P2;
pub(crate) use polynomial::multisets;
pub(crate) use quadrature::{curving_order, gauss, mapped, quadrature, rule};
pub(crate) use reference::{BubbleName, Coordinates, PerNode, ReferenceElement, Shape, accumulate};
