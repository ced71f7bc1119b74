//! The stack of layers as a whole.

use super::{Interface, LayerMesh, Load, Material, ModelError, Role, Support, Wall, positive};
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
}

impl Layer {
    /// A box without body force.
    pub fn new(thickness: f64, material: Material) -> Self {
        Self { thickness, material, body_forces: Vec::new(), mesh: None }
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

    /// Adds a force per volume.
    #[must_use]
    pub fn with_body_force(mut self, force: Load) -> Self {
        self.body_forces.push(force);
        self
    }
}

/// Layers from the top down, the laws between them, and the tractions on the top face.
///
/// Box layers stand on a floor at height 0. Their walls and the floor are clamped unless [`Model::with_support`] says
/// otherwise.
#[derive(Debug, Clone)]
pub struct Model {
    kinematics: Kinematics,
    size: Vec<f64>,
    layers: Vec<Layer>,
    interfaces: Vec<Interface>,
    loads: Vec<Load>,
    /// By [`Wall`].
    supports: [Support; 5],
}

impl Model {
    /// Checks and builds a model. `size` is the extent in plan: `[x]` in 2D, `[x, y]` in 3D.
    /// It is empty for layers that have their own meshes.
    pub fn new(
        kinematics: Kinematics,
        size: &[f64],
        layers: Vec<Layer>,
        interfaces: Vec<Interface>,
        loads: Vec<Load>,
    ) -> Result<Self, ModelError> {
        let model = Self { kinematics, size: size.to_vec(), layers, interfaces, loads, supports: Default::default() };
        model.validate_counts()?;
        model.validate_meshes()?;
        model.validate_values()?;
        Ok(model)
    }

    /// The same model with one wall, or the floor, held in another way.
    #[must_use]
    pub fn with_support(mut self, wall: Wall, support: Support) -> Self {
        self.supports[wall as usize] = support;
        self
    }

    /// How a wall of the box layers is held. The axis of an axisymmetric model is always a roller.
    pub fn support(&self, wall: Wall) -> Support {
        if wall == Wall::Left && self.kinematics == Kinematics::Axisymmetric {
            Support::Roller
        } else {
            self.supports[wall as usize]
        }
    }

    /// Whether the layers have their own meshes.
    pub fn is_meshed(&self) -> bool {
        self.layers.iter().any(|layer| layer.mesh.is_some())
    }

    /// Refuses a model that nothing holds.
    pub fn validate_supports(&self) -> Result<(), ModelError> {
        let is_held = |mesh: &LayerMesh| mesh.facets(Role::Clamped).chain(mesh.facets(Role::Roller)).next().is_some();
        let is_axis = |wall: Wall| wall == Wall::Left && self.kinematics == Kinematics::Axisymmetric;
        let (place, remedy, held) = if self.is_meshed() {
            ("clamped", "name the surfaces that are held", self.layers.iter().filter_map(Layer::mesh).any(is_held))
        } else {
            let holds = |(wall, ..): (Wall, usize, usize)| !is_axis(wall) && self.support(wall) != Support::Free;
            ("walls", "clamp the floor or a wall", Wall::all(self.dim()).any(holds))
        };
        let message = format!("nothing is clamped or on rollers, so the model has no support; {remedy}");
        if held { Ok(()) } else { Err(ModelError::new(place, message)) }
    }

    fn validate_meshes(&self) -> Result<(), ModelError> {
        for (i, layer) in self.layers.iter().enumerate().filter(|_| self.is_meshed()) {
            let refuse = |message: &str| Err(ModelError::new(format!("layers.{}", i + 1), message));
            let Some(mesh) = layer.mesh().filter(|mesh| mesh.dim() == self.dim() && self.size.is_empty()) else {
                return refuse("give every layer a mesh of the model's dimension, and no size");
            };
            let lacks = |role: Role| mesh.facets(role).next().is_none();
            if (i > 0 && lacks(Role::Top)) || (i + 1 < self.layers.len() && lacks(Role::Bottom)) {
                return refuse("it has no facets in contact with a neighbour; name them");
            }
            if self.kinematics == Kinematics::Axisymmetric && mesh.bounds()[0][0] < -1e-12 * mesh.bounds()[0][1] {
                return refuse("it crosses the axis; mesh only the half with x ≥ 0");
            }
        }
        Ok(())
    }

    fn validate_counts(&self) -> Result<(), ModelError> {
        let (n, given) = (self.layers.len(), self.interfaces.len());
        if self.size.len() + 1 != self.dim() && !self.is_meshed() {
            let message = format!("{} lengths given; write [x] for 2D or [x, y] for 3D", self.size.len());
            return Err(ModelError::new("size", message));
        }
        if n == 0 {
            return Err(ModelError::new("layers", "the list is empty; give at least one layer"));
        }
        if given + 1 != n {
            let message = format!("{given} given for {n} layers; give {}, one between each two layers", n - 1);
            return Err(ModelError::new("interfaces", message));
        }
        Ok(())
    }

    fn validate_values(&self) -> Result<(), ModelError> {
        let dim = self.dim();
        self.size.iter().try_for_each(|&length| positive("size", length))?;
        for (i, layer) in self.layers.iter().enumerate() {
            positive(&format!("layers.{}.thickness", i + 1), layer.thickness)?;
        }
        let whole = self.bounds();
        let extent = whole.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        for (i, layer) in self.layers.iter().enumerate() {
            let place = format!("layers.{}", i + 1);
            if layer.thickness < 1e-9 * extent {
                let message = format!(
                    "{:?} is lost in rounding beside the model's extent of {extent:?}; check its unit",
                    layer.thickness
                );
                return Err(ModelError::new("thickness", message).within(&place));
            }
            for force in &layer.body_forces {
                force.validate("body_force", dim, &whole).map_err(|e| e.within(&place))?;
            }
        }
        for (i, interface) in self.interfaces.iter().enumerate() {
            interface.validate().map_err(|e| e.within(&format!("interfaces.{}", i + 1)))?;
        }
        for (i, load) in self.loads.iter().enumerate() {
            load.validate("traction", dim, &whole[..dim - usize::from(!self.is_meshed())])
                .map_err(|e| e.within(&format!("loads.{}", i + 1)))?;
        }
        Ok(())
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

    /// `[from, to]` of one layer along each axis.
    pub fn layer_bounds(&self, layer: usize) -> Vec<[f64; 2]> {
        if let Some(mesh) = self.layers[layer].mesh() {
            return mesh.bounds();
        }
        let height = |first: usize| self.layers[first..].iter().rev().fold(0.0, |z, layer| z + layer.thickness);
        self.size.iter().map(|&length| [0.0, length]).chain([[height(layer + 1), height(layer)]]).collect()
    }

    /// `[from, to]` of the whole stack along each axis.
    pub fn bounds(&self) -> Vec<[f64; 2]> {
        let union = |a: Vec<[f64; 2]>, b: Vec<[f64; 2]>| {
            a.iter().zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).collect()
        };
        (1..self.layers.len()).map(|i| self.layer_bounds(i)).fold(self.layer_bounds(0), union)
    }
}
