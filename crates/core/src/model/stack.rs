//! The stack of layers as a whole.

use super::{Interface, Layer, Load, Role, Support};
use crate::error::{ModelError, finite, positive, require};
use crate::field::Field;
use crate::mesh::{Cell, Surface};
use std::sync::Arc;

/// How the model stands for a three-dimensional body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kinematics {
    /// 2D, with no strain out of the plane.
    PlaneStrain,
    /// 2D, with no stress out of the plane.
    PlaneStress,
    /// 2D, turned about the axis x = 0. The zz components of strain and stress are the hoop ones.
    Axisymmetric,
    /// 3D.
    Solid,
}

impl Kinematics {
    /// 2 or 3. The last axis points up.
    pub fn dim(self) -> usize {
        if self == Self::Solid { 3 } else { 2 }
    }
}

/// Layers from the top down, the laws between them, and the tractions on the top face.
///
/// Box layers stand on a floor at height 0. Their walls and the floor are clamped unless [`Model::with_support`] says
/// otherwise.
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) kinematics: Kinematics,
    pub(super) size: Vec<f64>,
    pub(super) layers: Vec<Layer>,
    pub(super) interfaces: Vec<Interface>,
    pub(super) loads: Vec<Load>,
    /// By [`super::Wall`].
    pub(super) supports: [Support; 5],
    pub(super) foundation: Option<Interface>,
    /// Under each layer.
    pub(super) gaps: Vec<Option<Field>>,
    /// Along x and y.
    pub(crate) patch_edges: [Vec<f64>; 2],
    /// The distance at which whatever is infinite ends.
    pub(crate) far: f64,
    pub(super) is_manufactured: bool,
    /// The end of its history, and the time at which it is read.
    pub(super) end: Option<f64>,
    pub(super) time: f64,
}

impl Model {
    /// Checks and builds a model. `size` is the extent in plan: `[x]` in 2D, `[x, y]` in 3D.
    /// It is empty for layers that have their own meshes. It may be [infinite](Self::is_infinite), and so may the
    /// thickness of the last layer.
    pub fn new(
        kinematics: Kinematics,
        size: &[f64],
        layers: Vec<Layer>,
        interfaces: Vec<Interface>,
        loads: Vec<Load>,
    ) -> Result<Self, ModelError> {
        let mut model = Self {
            far: 0.0,
            kinematics,
            size: size.to_vec(),
            gaps: vec![None; layers.len()],
            layers,
            interfaces,
            loads,
            supports: Default::default(),
            foundation: None,
            patch_edges: Default::default(),
            is_manufactured: false,
            end: None,
            time: 0.0,
        };
        model.validate_counts()?;
        model.validate_meshes()?;
        model.fit_surfaces();
        model.validate_infinite()?;
        model.place_far_walls();
        model.validate_values()?;
        Ok(model)
    }

    /// Whether the layers have their own meshes.
    pub fn is_meshed(&self) -> bool {
        self.layers.iter().any(|layer| layer.mesh().is_some())
    }

    /// Whether any of those is [smoothed](super::LayerMesh::smoothed), and then has a curved surface or edge.
    pub fn is_curved(&self) -> bool {
        self.surfaces().any(|(_, surface)| surface.is_curved)
    }

    /// Each with the number of its layer.
    pub(crate) fn surfaces(&self) -> impl Iterator<Item = (usize, &Arc<Surface>)> {
        self.layers.iter().enumerate().filter_map(|(i, layer)| Some((i, layer.mesh()?.surface.as_ref()?)))
    }

    /// Fits the curved surfaces of neighbours to each other, and each to its layer's cells.
    fn fit_surfaces(&mut self) {
        if !self.is_curved() {
            return;
        }
        let meshes = self.layers.iter_mut().filter_map(|layer| layer.mesh.as_mut()).map(Arc::make_mut);
        let smoothed = meshes.filter_map(|mesh| Some((mesh.simplices().cells, Arc::make_mut(mesh.surface.as_mut()?))));
        let mut smoothed: Vec<(Vec<Cell>, &mut Surface)> = smoothed.collect();
        for lower in 1..smoothed.len() {
            let (above, below) = smoothed.split_at_mut(lower);
            above[lower - 1].1.agree(below[0].1);
        }
        smoothed.iter_mut().for_each(|(cells, surface)| surface.unfold(cells));
    }

    fn validate_meshes(&self) -> Result<(), ModelError> {
        for (i, layer) in self.layers.iter().enumerate().filter(|_| self.is_meshed()) {
            let (place, is_last) = (&format!("layers.{}", i + 1), i + 1 == self.layers.len());
            let fits = layer.mesh().is_some_and(|mesh| mesh.dim() == self.dim()) && self.size.is_empty();
            require(fits, place, "give every layer a mesh of the model's dimension, and no size")?;
            let touches = (i == 0 || layer.has(Role::Top)) && (is_last || layer.has(Role::Bottom));
            require(touches, place, "it has no facets in contact with a neighbour; name them")?;
            let is_joined_above = i > 0 && self.layers[i - 1].has(Role::JoinedBelow);
            let are_paired =
                is_joined_above == layer.has(Role::JoinedAbove) && !(is_last && layer.has(Role::JoinedBelow));
            require(
                are_paired,
                place,
                "a joined face has no partner in the next layer; name the facets on both sides",
            )?;
            let to = self.layer_bounds(i)[0][1];
            let mut points = layer.mesh().into_iter().flat_map(|mesh| mesh.points());
            let crosses = self.kinematics == Kinematics::Axisymmetric && points.any(|point| point[0] < -1e-12 * to);
            require(!crosses, place, "it crosses the axis; mesh only the half with x ≥ 0")?;
        }
        Ok(())
    }

    fn validate_counts(&self) -> Result<(), ModelError> {
        let (n, given) = (self.layers.len(), self.interfaces.len());
        let message = format!("{} lengths given; write [x] for 2D or [x, y] for 3D", self.size.len());
        require(self.size.len() + 1 == self.dim() || self.is_meshed(), "size", message)?;
        require(n > 0, "layers", "the list is empty; give at least one layer")?;
        let message = format!("{given} given for {n} layers; give {}, one between each two layers", n - 1);
        require(given + 1 == n, "interfaces", message)
    }

    fn validate_values(&self) -> Result<(), ModelError> {
        let dim = self.dim();
        self.size.iter().filter(|_| !self.is_infinite()).try_for_each(|&length| positive("size", length))?;
        for (i, layer) in self.layers.iter().enumerate().take(self.layers.len() - usize::from(self.is_half_space())) {
            positive(&format!("layers.{}.thickness", i + 1), layer.thickness)?;
        }
        let (whole, extent) = (self.bounds(), self.extent());
        for (i, layer) in self.layers.iter().enumerate() {
            let (place, thickness) = (format!("layers.{}", i + 1), layer.thickness);
            let message =
                format!("{thickness:?} is lost in rounding beside the model's extent of {extent:?}; check its unit");
            require(thickness >= 1e-9 * extent, format!("{place}.thickness"), message)?;
            let forces = layer.body_forces.iter().try_for_each(|force| force.validate("body_force", dim, &whole));
            forces.and_then(|()| self.validate_boundaries(i)).map_err(|e| e.within(&place))?;
            self.validate_temperature(layer).map_err(|e| e.within(&place))?;
        }
        for (i, interface) in self.interfaces.iter().enumerate() {
            interface.validate().map_err(|e| e.within(&self.place_of(i)))?;
            let message = "a Winkler bed lies under the last layer; make it the `foundation`, or for a contact \
                               that yields between layers, say with `lift_off` whether it lets go";
            require(!matches!(interface, Interface::Winkler(_)), format!("{}.winkler", self.place_of(i)), message)?;
        }
        for (i, load) in self.loads.iter().enumerate() {
            load.validate("traction", dim, &whole[..dim - usize::from(!self.is_meshed())])
                .map_err(|e| e.within(&format!("loads.{}", i + 1)))?;
        }
        Ok(())
    }

    fn validate_temperature(&self, layer: &Layer) -> Result<(), ModelError> {
        let Some((expansion, temperature)) = &layer.thermal else { return Ok(()) };
        finite("expansion", *expansion)?;
        finite("temperature", temperature.constant().unwrap_or(0.0))?;
        let message = "an infinite layer cannot curl or expand in plan; remove the key, or give a finite size";
        require(!self.is_infinite(), "temperature", message)
    }

    /// 2 or 3.
    pub fn dim(&self) -> usize {
        self.kinematics.dim()
    }

    /// How the model stands for a three-dimensional body.
    pub fn kinematics(&self) -> Kinematics {
        self.kinematics
    }

    /// The layers, top first.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The interfaces, top first.
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// The tractions on the top face.
    pub fn loads(&self) -> &[Load] {
        &self.loads
    }

    /// The same model on the same meshes, with every traction on the top set to zero.
    #[must_use]
    pub fn unloaded(mut self) -> Self {
        self.loads = self.loads.into_iter().map(|load| load.with_amplitude(0.0)).collect();
        self
    }

    /// `[from, to]` of one layer along each axis. What is infinite ends far off.
    pub fn layer_bounds(&self, layer: usize) -> Vec<[f64; 2]> {
        if let Some(mesh) = self.layers[layer].mesh() {
            return mesh.bounds();
        }
        let height = |first: usize| match self.is_half_space() {
            true if first == self.layers.len() => -self.far,
            true => self.layers[..first].iter().fold(0.0, |z, layer| z - layer.thickness),
            false => self.layers[first..].iter().rev().fold(0.0, |z, layer| z + layer.thickness),
        };
        (0..self.size.len()).map(|axis| self.range_in_plan(axis)).chain([[height(layer + 1), height(layer)]]).collect()
    }

    /// Its longest side.
    pub(crate) fn extent(&self) -> f64 {
        self.bounds().iter().map(|[from, to]| to - from).fold(0.0, f64::max)
    }

    /// `[from, to]` of the whole stack along each axis.
    pub fn bounds(&self) -> Vec<[f64; 2]> {
        let union = |a: Vec<[f64; 2]>, b: Vec<[f64; 2]>| {
            a.iter().zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).collect()
        };
        (1..self.layers.len()).map(|i| self.layer_bounds(i)).fold(self.layer_bounds(0), union)
    }
}
