//! One layer: its shape, its material, and what acts on it alone.

use super::layer_mesh::Role;
use super::{Boundary, Face, LayerMesh, Load, Material, PronyTerm};
use crate::field::Field;
use crate::linalg::V3;
use nalgebra::Matrix3;
use std::sync::Arc;

/// One layer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Layer {
    /// Its extent along the last axis.
    pub thickness: f64,
    /// Its material. If it is viscoelastic, this is what it relaxes to.
    pub material: Material,
    /// Forces per volume.
    pub body_forces: Vec<Load>,
    pub(super) mesh: Option<Arc<LayerMesh>>,
    pub(crate) boundaries: Vec<(Face, Boundary)>,
    pub(crate) exact: Option<Exact>,
    prony: Vec<PronyTerm>,
    /// The coefficient of thermal expansion, and the temperature.
    pub(crate) thermal: Option<(f64, Field)>,
}

/// Each component of a displacement at a point, with that component's gradient.
type Components = [(f64, [f64; 3]); 3];

/// A displacement that is known everywhere.
#[derive(Clone)]
pub(crate) struct Exact {
    function: Arc<dyn Fn([f64; 3], f64) -> Components + Send + Sync>,
    time: f64,
}

impl Exact {
    /// u and ∂u_i/∂x_j.
    pub fn at(&self, x: &V3) -> (V3, Matrix3<f64>) {
        Self::unpack((self.function)((*x).into(), self.time))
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
        Self {
            thickness,
            material,
            body_forces: Vec::new(),
            mesh: None,
            boundaries: Vec::new(),
            exact: None,
            prony: Vec::new(),
            thermal: None,
        }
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
        self.with_exact_in_time(move |point, _| exact(point))
    }

    /// The same for a displacement that varies in time too.
    #[must_use]
    pub fn with_exact_in_time(
        self,
        exact: impl Fn([f64; 3], f64) -> [(f64, [f64; 3]); 3] + Send + Sync + 'static,
    ) -> Self {
        Self { exact: Some(Exact { function: Arc::new(exact), time: 0.0 }), ..self }
    }

    /// Makes it viscoelastic. All its moduli relax alike, so Poisson's ratio is constant. The model needs a history.
    #[must_use]
    pub fn with_prony(self, terms: impl IntoIterator<Item = PronyTerm>) -> Self {
        Self { prony: terms.into_iter().collect(), ..self }
    }

    /// The terms of its Prony series. An elastic layer has none.
    pub fn prony(&self) -> &[PronyTerm] {
        &self.prony
    }

    /// Its relaxation modulus at a time after a sudden strain, over the long-term one.
    pub(crate) fn relaxation(&self, time: f64) -> f64 {
        self.prony.iter().fold(1.0, |sum, term| sum + term.ratio * (-time / term.time).exp())
    }

    /// Its Young's modulus under a sudden pull along an axis.
    pub(crate) fn young_along(&self, axis: usize) -> f64 {
        let compliance = self.material.stiffness.try_inverse().expect("a material is positive definite");
        self.relaxation(0.0) / compliance[(axis, axis)]
    }

    /// Its stiffness against a sudden strain along x.
    pub(crate) fn instantaneous_modulus(&self) -> f64 {
        self.material.stiffness.m11 * self.relaxation(0.0)
    }

    /// Gives it the free strain `expansion` × `temperature` in every direction. The temperature is the change from the
    /// state without stress.
    #[must_use]
    pub fn with_temperature(self, expansion: f64, temperature: impl Into<Field>) -> Self {
        Self { thermal: Some((expansion, temperature.into())), ..self }
    }

    /// That free strain at a point.
    pub(crate) fn free_strain(&self, x: &V3) -> f64 {
        self.thermal.as_ref().map_or(0.0, |(expansion, temperature)| expansion * temperature.at((*x).into()))
    }

    pub(super) fn at_time(&self, time: f64) -> Self {
        Self {
            body_forces: self.body_forces.iter().map(|force| force.at_time(time)).collect(),
            boundaries: self.boundaries.iter().map(|(face, boundary)| (*face, boundary.at_time(time))).collect(),
            exact: self.exact.clone().map(|exact| Exact { time, ..exact }),
            thermal: self.thermal.as_ref().map(|(expansion, temperature)| (*expansion, temperature.at_time(time))),
            ..self.clone()
        }
    }
}
