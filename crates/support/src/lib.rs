//! The parts of the study runner that work on every byte, pixel or cell.
//!
//! They are a crate of their own so that they alone are optimised. Optimising the rest of the study runner would
//! lengthen the build by a quarter, and gain little. Only `interlayer-study` should depend on this crate.

#![deny(unsafe_code)]

pub mod checksum;
pub mod formula;
pub mod heap;
pub mod mesh;
pub mod picture;
pub mod sites;
pub mod text;
pub mod vtk;
