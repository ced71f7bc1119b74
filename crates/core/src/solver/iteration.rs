//! What the three loops have in common, which is also all that layer decomposition knows of the loops that it is given.

use super::preconditioner::LayerSolver;
use super::{Check, Failure, Statics, Work};
use crate::discrete::{Body, DiscreteProblem, SpringCompliance, Stack, State};
use crate::law::{AdmissibleSet, PointLaw};
use crate::linalg::{Singular, V3, tabulate};
use nalgebra::Matrix3xX;

/// A solver that can be set up on any part of a stack.
pub(crate) trait Subsolver: Sync {
    fn prepare<'a>(&self, task: Task<'a>) -> Result<Box<dyn Iteration<'a> + 'a>, Singular>;

    /// K and V ≈ K⁻¹ of a layer that its supports hold.
    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular>;
}

/// A loop that is set up. It can be run again after its task has changed.
pub(crate) trait Iteration<'a>: Send {
    fn task(&mut self) -> &mut Task<'a>;

    fn iterate(&mut self, state: &mut State, goal: Goal<'_>) -> Result<(), Failure>;

    fn check(&mut self, state: &State) -> Check;

    /// Returns the tolerance that was reached. If that is not the one asked for, `state` is the last iterate.
    fn attempt(&mut self, state: &mut State, tolerance: f64) -> Result<f64, Failure> {
        match self.iterate(state, Goal { tolerance, checked: false, progress: &|_| () }) {
            Err(Failure::Stalled { last, .. }) if last.is_finite() => Ok(last),
            ending => ending.map(|()| tolerance),
        }
    }
}

/// A loop ends when a step is shorter than `tolerance` times the solution. `progress` hears each step's length.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub tolerance: f64,
    /// Whether the self-check has to pass as well.
    pub checked: bool,
    pub progress: &'a dyn Fn(f64),
}

/// Some layers, and what acts on them.
pub(crate) struct Task<'a> {
    pub stack: Stack<'a>,
    /// New loads, which the loop takes over when it next runs, and the norm of the whole model's.
    pub loads: Option<Vec<Vec<f64>>>,
    pub force: f64,
    pub laws: Vec<PointLaw<'a>>,
    pub springs: SpringCompliance,
    /// Λ at each point. Coulomb's bounds are those given here, unless the loop is to let them `follow_pressure`.
    pub sets: Vec<AdmissibleSet>,
    pub follow_pressure: bool,
    /// The part of G u that comes from a gap, or from a given face under the last layer.
    pub offset: Vec<V3>,
    /// The rigid motions that nothing resists.
    pub unresisted: Vec<Vec<Vec<f64>>>,
    /// At each point, the jump of each rigid motion that the supports leave free. Empty if there are none.
    pub rigid_jumps: Vec<Matrix3xX<f64>>,
    /// Stands in for uᵀKu, as the scale of a step, where that is smaller.
    pub least_energy: f64,
    /// The same for the largest displacement, as a scale of the self-check.
    pub least_displacement: f64,
    pub work: Work,
}

impl<'a> Task<'a> {
    pub fn new(stack: Stack<'a>, loads: Vec<Vec<f64>>, force: f64, follow_pressure: bool) -> Self {
        let laws = stack.laws();
        Self {
            stack,
            loads: Some(loads),
            force,
            sets: laws.iter().map(|law| law.set).collect(),
            laws,
            springs: SpringCompliance::of(stack.couplings),
            follow_pressure,
            offset: stack.offsets(),
            unresisted: Vec::new(),
            rigid_jumps: Vec::new(),
            least_energy: 0.0,
            least_displacement: 0.0,
            work: Work::default(),
        }
    }

    /// A whole problem, whose loads it takes over.
    pub fn whole(problem: &'a mut DiscreteProblem, follow_pressure: bool) -> Self {
        let (force, loads) = (problem.force(), std::mem::take(&mut problem.loads));
        let task = Self::new(Stack::of(&problem.meshed), loads, force, follow_pressure);
        let statics = Statics::new(&problem.meshed);
        Self { unresisted: statics.undetermined(), rigid_jumps: statics.into_jumps(), ..task }
    }

    /// Λ at a point, under a normal traction.
    pub fn set(&self, j: usize, normal: f64) -> AdmissibleSet {
        if self.follow_pressure { self.laws[j].under(normal) } else { self.sets[j] }
    }

    pub fn sets_under(&self, lambda: &[V3]) -> Vec<AdmissibleSet> {
        tabulate(lambda.len(), |j| self.set(j, lambda[j].z))
    }

    pub fn projected(&self, lambda: &[V3]) -> Vec<V3> {
        tabulate(lambda.len(), |j| self.set(j, lambda[j].z).project(&lambda[j]))
    }

    /// G u − E λ with the offset, which is what the laws hold for, given G u at each point.
    pub fn net_jumps(&self, jump: impl Fn(usize) -> V3 + Sync + Send, lambda: &[V3]) -> Vec<V3> {
        tabulate(lambda.len(), |j| jump(j) - self.springs.stretch(j, lambda) + self.offset[j])
    }

    /// Adds the contact conditions to what a loop has measured with its K: uᵀKu and the residual of equilibrium.
    pub fn check(&self, state: &State, energy: f64, equilibrium: f64) -> Check {
        let jumps = self.stack.jumps_of(&state.u);
        let w = self.net_jumps(|j| jumps[j], &state.lambda);
        let displacement = state.largest_displacement().max(self.least_displacement);
        Check {
            equilibrium,
            ..Check::of(&self.laws, &self.sets_under(&state.lambda), &w, &state.lambda, [energy, displacement])
        }
    }

    /// The length of a step with this energy, relative to a solution with that one. It is at most 1.
    pub fn relative_length(&self, step: f64, solution: f64) -> f64 {
        if step == 0.0 { 0.0 } else { (step / solution.max(self.least_energy).max(step)).sqrt() }
    }
}
