//! Stacked elastic layers with frictional contact, by the mixed finite element method.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod contact;
mod fem;
mod linear;
mod mesh;
mod model;
mod simd;
mod solution;

pub use contact::{Backend, Check, Method};
pub use fem::{Discretization, MeshSize, Multiplier, Norms, Order};
pub use model::{
    Field, Interface, Kinematics, Layer, LayerMesh, Load, Material, Model, ModelError, Region, Role, Support, Wall,
};
pub use solution::{
    ContactPoint, InterfaceSolution, LayerSolution, Sample, Solution, SolveError, Solver, Statistics, Status,
    TractionNorms,
};
