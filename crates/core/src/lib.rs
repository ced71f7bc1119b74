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

pub(crate) fn knob(name: &'static str, default: f64) -> f64 {
    static K: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    K.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}
