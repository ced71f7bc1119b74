//! One layer: its shape, its material, and what acts on it alone.

use super::layer_mesh::Role;
use super::{Boundary, Face, LayerMesh, Load, Material};
use crate::linalg::V3;
use nalgebra::Matrix3;
use std::sync::Arc;

/// One elastic layer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Layer {
    /// Its extent along the last axis.
    pub thickness: f64,
    /// Its material.
    pub material: Material,
    /// Forces per volume.
    pub body_forces: Vec<Load>,
    mesh: Option<Arc<LayerMesh>>,
    pub(crate) boundaries: Vec<(Face, Boundary)>,
    pub(crate) exact: Option<Exact>,
}

/// Each component of a displacement at a point, with that component's gradient.
type Components = [(f64, [f64; 3]); 3];

/// A displacement that is known everywhere.
#[derive(Clone)]
pub(crate) struct Exact(Arc<dyn Fn([f64; 3]) -> Components + Send + Sync>);

impl Exact {
    /// u and ∂u_i/∂x_j.
    pub fn at(&self, x: &V3) -> (V3, Matrix3<f64>) {
        Self::unpack(self.0((*x).into()))
    }

    pub fn unpack(components: Components) -> (V3, Matrix3<f64>) {
        (V3::from_fn(|c, _| components[c].0), Matrix3::from_fn(|c, axis| components[c].1[axis]))
    }
}

impl std::fmt::Debug for Exact {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("<function>")
    }
}

impl Layer {
    /// A box without body force.
    pub fn new(thickness: f64, material: Material) -> Self {
        Self { thickness, material, body_forces: Vec::new(), mesh: None, boundaries: Vec::new(), exact: None }
    }

    /// A layer of any shape. Its mesh also says where it is held, loaded and in contact.
    pub fn meshed(mesh: LayerMesh, material: Material) -> Self {
        let [bottom, top] = mesh.bounds()[mesh.dim() - 1];
        Self { mesh: Some(Arc::new(mesh)), ..Self::new(top - bottom, material) }
    }

    /// Its own mesh, unless it is a box.
    pub fn mesh(&self) -> Option<&LayerMesh> {
        self.mesh.as_deref()
    }

    /// Whether it has a mesh in which some facets have this role.
    pub(crate) fn has(&self, role: Role) -> bool {
        self.mesh().is_some_and(|mesh| mesh.facets(role).next().is_some())
    }

    /// Adds a force per volume.
    #[must_use]
    pub fn with_body_force(mut self, force: Load) -> Self {
        self.body_forces.push(force);
        self
    }

    /// Holds or loads one face, in place of what the model says of it.
    #[must_use]
    pub fn with_boundary(mut self, face: Face, boundary: Boundary) -> Self {
        self.boundaries.retain(|(given, _)| *given != face);
        self.boundaries.push((face, boundary));
        self
    }

    /// States the true displacement: each component at a point, with that component's gradient.
    ///
    /// [`super::Model::remarks`] compares it with the model, and [`super::Model::manufactured`] derives the loads from it.
    #[must_use]
    pub fn with_exact(self, exact: impl Fn([f64; 3]) -> [(f64, [f64; 3]); 3] + Send + Sync + 'static) -> Self {
        Self { exact: Some(Exact(Arc::new(exact))), ..self }
    }
}
