//! The parts of the study runner that work on every byte or cell.
//!
//! They are kept out of it, as are `interlayer-mesh` and `interlayer-picture`, so that they alone are optimised.
//! Optimising the rest of the study runner would lengthen the build by a quarter, and gain little.

#![deny(unsafe_code)]

pub mod checksum;
pub mod formula;
pub mod heap;
pub mod nodal;
pub mod sites;
pub mod text;
