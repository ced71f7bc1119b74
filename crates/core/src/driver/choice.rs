//! Which back end and method can solve a model.

use super::{Method, Solver};
use crate::discrete::{Body, Discretization, Elasticity, Formulation, MeshSize, MeshedModel, Multiplier, Order};
use crate::error::{ModelError, require};
use crate::law::Law;
use crate::model::{Interface, Kinematics, Layer, Model, Support, Wall};
use crate::post::Backend;
use crate::solver::{Algebra, ContactSolver, Decomposition, Newton, Statics, Uzawa, is_worth_condensing};

/// From this extent over its grading length on, the direct back end is the faster for a linear plane model. Empirical.
const FAR: f64 = 300.0;
/// And for any model from this confinement on, in 2D and in 3D. These are ν = 0.4967 and 0.49988. Empirical.
const INCOMPRESSIBLE: [f64; 2] = [38.0, 1000.0];

/// What a back end comes to for one model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Algorithm {
    /// Uzawa's loop, with a matrix-free V-cycle per layer and an FFT model of the interfaces.
    Stencils,
    /// Newton's loop, with a V-cycle on assembled matrices.
    Levels,
    /// Newton's loop, with a Cholesky factor.
    Factor,
    /// Newton's loop, with K as Kronecker products and the modal preconditioner.
    Modes,
}

impl Solver {
    /// The solver that these choices come to.
    pub(super) fn for_mesh(&self, meshed @ MeshedModel { model, .. }: &MeshedModel) -> Box<dyn ContactSolver> {
        let (algorithm, newton @ Newton { tolerance, algebra }) = (self.algorithm_on(meshed), self.newton_for(meshed));
        let coarse = Box::new(Newton { algebra: if model.dim() == 3 { algebra } else { Algebra::Factor }, ..newton });
        let by_layers =
            |layers, follow_pressure| Box::new(Decomposition { tolerance, layers, coarse, follow_pressure });
        match (self.method, algorithm == Algorithm::Stencils) {
            (Method::Mixed, true) => Box::new(Uzawa { tolerance }),
            (Method::Mixed, false) => Box::new(newton),
            (Method::Decomposition, true) => by_layers(Box::new(Uzawa { tolerance }), false),
            (Method::Decomposition, false) => by_layers(Box::new(newton), true),
        }
    }

    fn algorithm_on(&self, meshed: &MeshedModel) -> Algorithm {
        if meshed.is_adapted() { self.adapted_algorithm(&meshed.model) } else { self.algorithm(&meshed.model) }
    }

    /// Newton's loop on the back end that these choices come to.
    pub(super) fn newton_for(&self, meshed: &MeshedModel) -> Newton {
        let algebra = match self.algorithm_on(meshed) {
            Algorithm::Stencils | Algorithm::Levels => Algebra::Levels,
            Algorithm::Factor => Algebra::Factor,
            Algorithm::Modes => Algebra::Modes,
        };
        Newton { tolerance: self.tolerance(&meshed.model), algebra }
    }

    /// What rules the multigrid back end out for a model. Nothing does.
    #[deprecated(note = "it is always `None`")]
    pub fn multigrid_obstacle(&self, _model: &Model) -> Option<&'static str> {
        None
    }

    /// What keeps multigrid from its fastest form for `model`, on stencils, if anything does.
    pub fn stencil_obstacle(&self, model: &Model) -> Option<&'static str> {
        let (discretization, is_redundant) = (&self.discretization, self.discretization.multiplier != Multiplier::P1);
        let has_linear_law = model.interfaces().iter().any(Interface::is_linear);
        let has_cohesion = |law: Law| law.follows_pressure() && law.tangential.bound([0.0; 3], 0.0) > 0.0;
        let obstacles = [
            (model.contact_laws().flat_map(Interface::laws).any(has_cohesion), "there is cohesion"),
            (model.contact_laws().any(|law| matches!(law, Interface::Composed(_))), "a law is composed of others"),
            (discretization.formulation != Formulation::Mixed, "the formulation is not the mixed one"),
            (model.is_meshed(), "the layers have their own mesh"),
            (model.kinematics() == Kinematics::Axisymmetric, "the model is axisymmetric"),
            (discretization.order == Order::Quadratic, "the elements are P2"),
            (!discretization.order.family().is_affine(), "the elements are not P1"),
            (discretization.multiplier.family().is_none_or(|own| own.degree() > 1), "the multiplier is not P0 or P1"),
            (!discretization.is_even(), "the mesh is graded"),
            (discretization.height_scales.iter().any(|&scale| scale != 1.0), "the cells have heights of their own"),
            (!discretization.is_matching(), "the meshes do not match"),
            (Wall::all(model.dim()).any(|(wall, ..)| model.support(wall) != Support::Clamped), "a wall is not clamped"),
            (model.follows_pressure() && is_redundant, "Coulomb's bound follows a pressure that is not unique"),
            (has_linear_law && is_redundant, "the interfaces differ in their multiplier spaces"),
        ];
        model.irregularity().or(obstacles.into_iter().find_map(|(applies, obstacle)| applies.then_some(obstacle)))
    }

    /// What rules the modal back end out for `model`, if anything does.
    pub fn modal_obstacle(&self, model: &Model) -> Option<&'static str> {
        let discretization = &self.discretization;
        let is_nodal = discretization.multiplier == Multiplier::Dual || model.contact_laws().all(Interface::is_linear);
        let is_free =
            |wall: Wall| model.support(wall) == Support::Free && !(wall == Wall::Floor && model.foundation().is_some());
        let obstacles = [
            (model.dim() != 3, "the model is not 3D"),
            (!discretization.order.is_brick(), "the elements are not bricks"),
            (discretization.formulation != Formulation::Mixed, "the formulation is not the mixed one"),
            (!is_nodal, "the multiplier is not `dual`"),
            (discretization.locking_free, "the bricks are locking-free"),
            (!discretization.is_matching(), "the meshes do not match"),
            (Wall::all(model.dim()).any(|(wall, ..)| is_free(wall)), "a wall is free"),
            (model.has_own_boundaries(), "a wall has a condition of its own"),
            (self.method != Method::Mixed, "the method is layer decomposition"),
        ];
        obstacles.into_iter().find_map(|(applies, obstacle)| applies.then_some(obstacle))
    }

    /// The back end that a solve of `model` uses.
    pub fn backend_for(&self, model: &Model) -> Result<Backend, ModelError> {
        Ok(match self.algorithm(model) {
            Algorithm::Stencils | Algorithm::Levels => Backend::Multigrid,
            Algorithm::Factor => Backend::Direct,
            Algorithm::Modes => Backend::Modal,
        })
    }

    pub(super) fn algorithm(&self, model: &Model) -> Algorithm {
        // On an even mesh, most of a face may slip, and the modal preconditioner's dense matrix would hold all of it.
        let slips_little = !self.discretization.is_even() || model.contact_laws().all(Interface::is_uniformly_linear);
        let automatic = || match self.modal_obstacle(model) {
            None if slips_little => Backend::Modal,
            _ if self.is_faster_factored(model) => Backend::Direct,
            _ => Backend::Multigrid,
        };
        match self.backend.unwrap_or_else(automatic) {
            Backend::Direct => Algorithm::Factor,
            Backend::Modal => Algorithm::Modes,
            Backend::Multigrid if self.stencil_obstacle(model).is_some() => Algorithm::Levels,
            Backend::Multigrid => Algorithm::Stencils,
        }
    }

    /// Whether the steps of a history start from the problem condensed on so many contact `points`. That takes a factor of its
    /// own, so it is left out where multigrid is asked for.
    pub(super) fn condenses(&self, model: &Model, points: f64, dofs: f64) -> bool {
        model.dim() == 2
            && model.varies_in_time()
            && self.discretization.formulation == Formulation::Mixed
            && self.backend != Some(Backend::Multigrid)
            && is_worth_condensing(points, dofs, self.discretization.steps)
    }

    /// An adapted mesh has no stencils.
    pub(super) fn adapted_algorithm(&self, model: &Model) -> Algorithm {
        if self.algorithm(model) == Algorithm::Factor { Algorithm::Factor } else { Algorithm::Levels }
    }

    /// A plane model with linear laws needs one cheap factor. That beats the many levels of a mesh graded over a long way.
    /// A plate that lifts off far out takes many cycles. So do elements of a high degree, and a layer whose bulk modulus far
    /// exceeds its shear modulus. Nitsche's method with a small `gamma` solves many times with each matrix.
    fn is_faster_factored(&self, model: &Model) -> bool {
        let is_far = self.discretization.grading.is_some_and(|length| model.extent() > FAR * length);
        let is_incompressible = |layer: &Layer| {
            Elasticity::new(&layer.material, model.kinematics()).confinement() > INCOMPRESSIBLE[model.dim() - 2]
        };
        let lifts_far = (0..model.contacts()).any(|i| model.lift_off_limit(i).is_some());
        let is_high = self.discretization.order.degree() > 2 || !self.discretization.planes.is_empty();
        let Discretization { formulation, gamma, .. } = self.discretization;
        let solves_often = matches!(formulation, Formulation::Nitsche { .. }) && gamma.is_some_and(|gamma| gamma < 2.0);
        let is_linear_and_far = is_far && model.contact_laws().all(Interface::is_linear);
        model.dim() == 2 && (is_linear_and_far || lifts_far || is_high || solves_often)
            || model.layers().iter().any(is_incompressible)
    }

    /// Checks that these choices can be used on adapted meshes of `model`.
    pub fn validate_adaptive(&self, model: &Model) -> Result<(), ModelError> {
        self.validate(model)?;
        let message = "layer decomposition cannot use adapted meshes; choose the mixed method";
        require(self.method != Method::Decomposition, "method", message)?;
        let message = "bricks are not bisected; choose p1, p2, p3 or p4, or give `sweep.accuracy`";
        require(!self.discretization.order.is_brick(), "element", message)?;
        let message = "a contact mesh of its own is not adapted; remove the key";
        require(self.discretization.contact_scale.is_none(), "contact_scale", message)?;
        let message = "bisection would spread along the long cells of an infinite 3D model; sweep over `h`, or give a finite size";
        require(!(model.is_infinite() && model.dim() == 3), "size", message)
    }

    /// The `gamma` above which Nitsche's form is sure to be coercive on a mesh, and 0 for any other. It refuses what a solve
    /// on that mesh would, such as a `gamma` far below it.
    pub fn coercive_above(&self, model: &Model, size: MeshSize) -> Result<f64, ModelError> {
        let meshed = MeshedModel::new(model, &self.discretization, size.fitted_to(model).into())?;
        Ok(meshed.gammas().map_or(0.0, |[.., coercive_above]| coercive_above))
    }

    /// Checks that these choices can be used on `model`.
    pub fn validate(&self, model: &Model) -> Result<(), ModelError> {
        model.validate_supports()?;
        model.validate_contacts()?;
        model.validate_history()?;
        self.discretization.validate(model)?;
        model.validate_weight()?;
        if let Some(obstacle) = self.modal_obstacle(model).filter(|_| self.backend == Some(Backend::Modal)) {
            return Err(ModelError::new("backend", format!("`modal` cannot be used, as {obstacle}; choose `auto`")));
        }
        let message = format!("{:?} is out of range; give a number from 1e-13 to 1e-3", self.tolerance(model));
        require((1e-13..=1e-3).contains(&self.tolerance(model)), "tolerance", message)?;
        let need = match model.irregularity() {
            _ if self.method == Method::Mixed => return Ok(()),
            _ if model.end().is_some() => "a model without a history".to_owned(),
            _ if self.discretization.formulation != Formulation::Mixed => "the mixed formulation".to_owned(),
            _ if model.is_meshed() || !self.discretization.is_matching() => {
                "box layers with matching meshes".to_owned()
            }
            Some(irregularity) => format!("layers that touch between common walls, and {irregularity}"),
            None => match model.floating_layers().first() {
                Some(layer) => format!("walls that hold layer {} by themselves", layer + 1),
                None => return Ok(()),
            },
        };
        Err(ModelError::new("method", format!("layer decomposition needs {need}; choose the mixed method")))
    }
}

impl Model {
    /// The layers, counted from 0, that no wall or floor keeps from moving as a rigid body.
    pub fn floating_layers(&self) -> Vec<usize> {
        let body = |layer: usize| Body::new(self, &Default::default(), &MeshSize::COARSEST.into(), layer);
        (0..self.layers().len()).filter(|&layer| !body(layer).free_motions().is_empty()).collect()
    }

    /// Those of [`Self::floating_layers`] that neither slanted rollers nor laws without lift-off hold.
    pub fn loose_layers(&self) -> Vec<usize> {
        let floating = self.floating_layers();
        if floating.is_empty()
            || !self.is_meshed() && self.contact_laws().flat_map(Interface::laws).all(|law| law.lifts_off())
        {
            return floating;
        }
        let meshed = MeshedModel::new(self, &Default::default(), MeshSize::COARSEST.into());
        meshed.map_or(floating, |meshed| Statics::new(&meshed).loose_layers())
    }
}
