//! The smooth surface that the facets of a mesh stand for, between its sharp edges.
//!
//! Where the nodes lie on a plane or a quadric, the surface is that. Elsewhere each edge is the parabola through its
//! mid-side node, or in a linear mesh one that is fitted to the vertices around it.

mod chart;
mod facets;
mod precision;
mod quadric;
mod reconstruction;
mod regions;
mod sags;
mod shape;
mod unfolding;

pub(crate) use chart::{Chart, lowest};
pub(crate) use precision::{Precision, ROUNDING};
pub(crate) use reconstruction::CORNER;
pub(crate) use shape::Surface;
