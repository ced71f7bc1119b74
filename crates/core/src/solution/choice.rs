//! Which back end and method can solve a model.

use super::Solver;
use crate::contact::{Backend, Method};
use crate::fem::{Body, MeshSize, Multiplier, Order};
use crate::model::{Kinematics, Model, ModelError, Support, Wall};

impl Solver {
    /// What rules the multigrid back end out for `model`, if anything does.
    pub fn multigrid_obstacle(&self, model: &Model) -> Option<&'static str> {
        let discretization = &self.discretization;
        let has_linear_law = model.interfaces().iter().any(|law| !law.lifts_off());
        let obstacles = [
            (model.is_meshed(), "the layers have their own mesh"),
            (model.kinematics() == Kinematics::Axisymmetric, "the model is axisymmetric"),
            (discretization.order != Order::Linear, "the elements are P2"),
            (discretization.grading.is_some(), "the mesh is graded"),
            (!discretization.is_matching(), "the meshes do not match"),
            (Wall::all(model.dim()).any(|(wall, ..)| model.support(wall) != Support::Clamped), "a wall is not clamped"),
            (
                has_linear_law && discretization.multiplier != Multiplier::P1,
                "the interfaces differ in their multiplier spaces",
            ),
        ];
        obstacles.into_iter().find_map(|(applies, obstacle)| applies.then_some(obstacle))
    }

    /// The back end that a solve of `model` uses.
    pub fn backend_for(&self, model: &Model) -> Result<Backend, ModelError> {
        match (self.backend, self.multigrid_obstacle(model)) {
            (Some(Backend::Multigrid), Some(obstacle)) => Err(ModelError::new(
                "backend",
                format!("multigrid does not apply, because {obstacle}; choose auto or direct"),
            )),
            (None, Some(_)) => Ok(Backend::Direct),
            (choice, _) => Ok(choice.unwrap_or(Backend::Multigrid)),
        }
    }

    /// Checks that these choices can be used on `model`.
    pub fn validate(&self, model: &Model) -> Result<(), ModelError> {
        self.discretization.validate(model)?;
        if !(1e-13..=1e-3).contains(&self.tolerance(model)) {
            let message = format!("{:?} is out of range; give a number from 1e-13 to 1e-3", self.tolerance(model));
            return Err(ModelError::new("tolerance", message));
        }
        if self.method == Method::Decomposition {
            let refuse = |reason: String| Err(ModelError::new("method", format!("{reason}; choose the mixed method")));
            if model.is_meshed() || !self.discretization.is_matching() {
                return refuse("layer decomposition needs box layers with matching meshes".to_owned());
            }
            if let Some(layer) = model.floating_layers().first() {
                return refuse(format!(
                    "layer {} is held only by contact, which layer decomposition cannot solve",
                    layer + 1
                ));
            }
        }
        self.backend_for(model).map(drop)
    }
}

impl Model {
    /// The layers, counted from 0, that no wall or floor keeps from moving as a rigid body.
    pub fn floating_layers(&self) -> Vec<usize> {
        let floats = |layer: &usize| Body::new(self, &Default::default(), MeshSize::COARSEST, *layer).floats();
        (0..self.layers().len()).filter(floats).collect()
    }
}
