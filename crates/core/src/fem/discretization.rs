//! The choices that turn a model into a discrete problem.

use crate::model::{Model, ModelError, positive};

/// The space of the contact tractions λ.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multiplier {
    /// Continuous and piecewise linear, zero on the clamped rim. λ is unique.
    #[default]
    P1,
    /// Continuous and piecewise linear on every contact node: the paper's Λ**. u is unique, λ is not.
    P1Rim,
    /// Constant on each contact face: the paper's Λ*. u is unique, λ is not.
    P0,
}

/// Everything about the discrete problem but the mesh size.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Discretization {
    /// The space of the contact tractions.
    pub multiplier: Multiplier,
}

/// A mesh of size H, halved some number of times. Halving gives nested meshes whatever the thicknesses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeshSize {
    base: f64,
    halvings: u32,
}

impl MeshSize {
    /// ceil(length / h) equal cells along each axis of each layer.
    pub fn new(h: f64) -> Result<Self, ModelError> {
        positive("h", h)?;
        Ok(Self { base: h, halvings: 0 })
    }

    /// The same mesh with every cell cut in two along each axis.
    #[must_use]
    pub fn halved(self) -> Self {
        Self { halvings: self.halvings + 1, ..self }
    }

    /// The nominal size H.
    pub fn h(self) -> f64 {
        self.base / self.factor()
    }

    /// How often the first mesh has been halved.
    pub fn halvings(self) -> u32 {
        self.halvings
    }

    /// The mesh that this one halves, or else an unrelated one twice as coarse.
    pub(crate) fn coarser(self) -> Self {
        match self.halvings {
            0 => Self { base: 2.0 * self.base, ..self },
            n => Self { halvings: n - 1, ..self },
        }
    }

    fn factor(self) -> f64 {
        2f64.powi(self.halvings as i32)
    }

    /// The cells along each axis of a layer. They are floats so that an absurd size can be refused, not overflow.
    pub(crate) fn cells(self, model: &Model, layer: usize) -> Vec<f64> {
        let count = |[from, to]: [f64; 2]| ((to - from) / self.base - 1e-9).ceil().max(1.0) * self.factor();
        model.layer_bounds(layer).into_iter().map(count).collect()
    }
}
