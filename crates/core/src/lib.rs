//! Stacked elastic layers with frictional contact, by the mixed finite element method of
//! [Zhang et al.](https://arxiv.org/abs/2406.04504)
//!
//! Build a [`Model`], hand it to a [`Solver`], and read the [`Solution`]:
//!
//! ```
//! use interlayer_core::{Interface, Kinematics, Layer, Load, Material, Model, Region, Solver};
//!
//! let layers = vec![
//!     Layer::new(0.25, Material::isotropic(5000.0, 0.35)?),
//!     Layer::new(0.75, Material::isotropic(200.0, 0.4)?),
//! ];
//! let load = Load::new(Region::strip([0.875, 1.125]), [0.0, -0.7]);
//! let model = Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![Interface::tresca(0.02)], vec![load])?;
//!
//! let coarse = Solver::default().solve(&model, 1.0 / 32.0)?;
//! let fine = Solver::default().solve(&model, 1.0 / 64.0)?;
//! let change = fine.distance(&coarse, 0).energy / fine.norms(0).energy;
//! println!("halving the mesh changed the top layer by {change:.2}");
//! assert!(fine.statistics().check.passes(1e-7));
//! # Ok::<(), interlayer_core::SolveError>(())
//! ```
//!
//! The layers are linear elastic or viscoelastic, and stacked from the top down, with an [`Interface`] between each two. A
//! [`Discretization`] turns them into a [`DiscreteProblem`], which any [`ContactSolver`] can take. The [`law`] module
//! shows how to add a law. A solve that does not converge and pass its [`Check`] is a [`SolveError`], never a solution.
//! A model may have a [history](Model::with_history), which a [`Stepper`] follows one step at a time.
//!
//! # Conventions
//!
//! - The last axis points up. Points have three coordinates, and in 2D the third is zero.
//! - Layers and interfaces are numbered from 0, top first; a method given a number that does not exist panics.
//!   Error messages count from 1.
//! - Any consistent units will do.
//! - Work runs on the current rayon pool, and results do not depend on its size.

#![warn(missing_docs)]
// A variant that is added must not be taken for another without a word.
#![warn(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
#![forbid(unsafe_code)]

mod discrete;
mod driver;
mod element;
mod error;
mod field;
pub mod law;
mod linalg;
mod mesh;
mod model;
#[doc(hidden)]
pub mod parallel;
mod post;
mod solver;

pub use discrete::{
    AdaptedMesh, DiscreteProblem, Discretization, DofMap, Formulation, MeshSize, Multiplier, Order, State,
};
pub use driver::{Method, Progress, Remark, SolveError, Solver, Stepper};
pub use error::ModelError;
pub use field::Field;
pub use linalg::SparseMatrix;
pub use model::{
    Boundary, Face, Interface, Kinematics, Layer, LayerMesh, Load, Material, Model, PronyTerm, Region, Role, Support,
    Wall,
};
pub use post::{
    Backend, Balance, ContactPoint, ContactQuantities, Errors, InterfaceSolution, LayerSolution, Loading, Norms,
    Sample, Seen, Solution, Statistics, Status, TractionNorms, Truncation, Within,
};
pub use solver::{Check, ContactSolver, Failure, Work};
