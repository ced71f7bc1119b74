//! The stack of layers as a whole.

use super::{Interface, Load, Material, ModelError, positive};

/// How the model stands for a three-dimensional body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kinematics {
    /// 2D, with no strain out of the plane.
    PlaneStrain,
    /// 2D, with no stress out of the plane.
    PlaneStress,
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
}

impl Layer {
    /// A layer without body force.
    pub fn new(thickness: f64, material: Material) -> Self {
        Self { thickness, material, body_forces: Vec::new() }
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
/// The floor is at height 0. The side walls and the floor are clamped.
#[derive(Debug, Clone)]
pub struct Model {
    kinematics: Kinematics,
    size: Vec<f64>,
    layers: Vec<Layer>,
    interfaces: Vec<Interface>,
    loads: Vec<Load>,
}

impl Model {
    /// Checks and builds a model. `size` is the extent in plan: `[x]` in 2D, `[x, y]` in 3D.
    pub fn new(
        kinematics: Kinematics,
        size: &[f64],
        layers: Vec<Layer>,
        interfaces: Vec<Interface>,
        loads: Vec<Load>,
    ) -> Result<Self, ModelError> {
        let model = Self { kinematics, size: size.to_vec(), layers, interfaces, loads };
        model.validate_counts()?;
        model.validate_values()?;
        Ok(model)
    }

    fn validate_counts(&self) -> Result<(), ModelError> {
        let (n, given) = (self.layers.len(), self.interfaces.len());
        if self.size.len() + 1 != self.dim() {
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
            load.validate("traction", dim, &whole[..dim - 1]).map_err(|e| e.within(&format!("loads.{}", i + 1)))?;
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
