//! The discrete problem in a caller's hands.

use crate::models::{assert_close, four_layer};
use interlayer_core::{
    ContactSolver, DiscreteProblem, Discretization, Failure, Formulation, MeshSize, ModelError, SolveError, Solver,
    State, Work,
};

fn assemble(h: f64) -> DiscreteProblem {
    DiscreteProblem::assemble(&four_layer().model(), &Discretization::default(), MeshSize::new(h).unwrap()).unwrap()
}

/// Returns the solution that it was given, times a factor.
struct Scaled([Vec<f64>; 2], f64);

impl ContactSolver for Scaled {
    fn solve(&self, problem: DiscreteProblem, state: &mut State, _: &dyn Fn(f64)) -> Result<Work, Failure> {
        let [u, lambda] = self.0.each_ref().map(|vector| vector.iter().map(|x| x * self.1).collect::<Vec<_>>());
        *state = problem.state(&u, &lambda).unwrap();
        Ok(Work::default())
    }
}

#[test]
fn our_solution_balances_the_assembled_matrices() {
    for formulation in [Formulation::Mixed, Formulation::Penalty, Formulation::Nitsche { theta: 1 }] {
        assert_balance(&by(formulation).unwrap());
    }
    assert_eq!(by(Formulation::Nitsche { theta: -1 }).err().unwrap().place, "theta");
}

fn by(formulation: Formulation) -> Result<DiscreteProblem, ModelError> {
    let mut discretization = Discretization::default();
    (discretization.formulation, discretization.layer_scales) = (formulation, vec![1.0, 1.3, 1.0, 0.75]);
    DiscreteProblem::assemble(&four_layer().model(), &discretization, MeshSize::new(0.125).unwrap())
}

#[test]
fn the_assembled_gap_of_a_pointwise_method_is_closed_where_there_is_pressure() {
    for problem in [Formulation::Penalty, Formulation::Nitsche { theta: 1 }].map(|own| by(own).unwrap()) {
        let [u, lambda] = problem.solve().unwrap().vectors();
        let (jumps, springs, gaps) = (problem.coupling().times(&u), problem.compliance().times(&lambda), problem.gap());
        let (rows, scale) = (problem.dof_map().multipliers, springs.iter().fold(0.0, |a: f64, b| a.max(b.abs())));
        let pressed: Vec<usize> = (0..rows.len()).filter(|&n| rows[n][1] == 2 && lambda[n] > 0.0).collect();
        assert!(!pressed.is_empty() && pressed.iter().all(|&n| (jumps[n] - springs[n] - gaps[n]).abs() < 1e-5 * scale));
    }
}

fn assert_balance(problem: &DiscreteProblem) {
    let [u, lambda] = problem.solve().unwrap().vectors();
    let (mut forces, coupling) = (problem.stiffness().times(&u), problem.coupling());
    assert_eq!(coupling.shape(), [lambda.len(), u.len()]);
    for (j, lambda) in lambda.iter().enumerate() {
        coupling.row(j).for_each(|(i, entry)| forces[i] += entry * lambda);
    }
    let load = problem.load();
    let largest = load.iter().fold(0.0, |a: f64, f| a.max(f.abs()));
    assert!(largest > 0.0 && forces.iter().zip(&load).all(|(force, f)| (force - f).abs() < 1e-7 * largest));
}

#[test]
fn a_callers_solver_is_checked_and_a_callers_vectors_are_scored() {
    let problem = assemble(0.125);
    let reference = Solver::default().solve(problem.model(), 0.125).unwrap();
    assert!(problem.solve_with(&Scaled(reference.vectors(), 1.0)).unwrap().statistics().is_external);
    assert!(matches!(problem.solve_with(&Scaled(reference.vectors(), 1.01)), Err(SolveError::NotConverged { .. })));

    let [u, lambda] = reference.vectors();
    let half = problem.solution(&u.iter().map(|u| u / 2.0).collect::<Vec<_>>(), &lambda).unwrap();
    assert!(half.statistics().check.equilibrium > 0.1);
    let energy = (0..4).map(|layer| reference.norms(layer).energy.powi(2)).sum::<f64>().sqrt();
    assert_close(half.errors(&reference).unwrap().displacement.energy, energy / 2.0, 1e-12, "half the solution");
}

#[test]
fn vectors_that_do_not_fit_are_refused() {
    let problem = assemble(0.25);
    let [mut u, lambda] = problem.solve().unwrap().vectors();
    assert_eq!(problem.solution(&u, &lambda[1..]).err().unwrap().place, "multipliers");
    u[3] = f64::NAN;
    assert_eq!(problem.solution(&u, &lambda).err().unwrap().place, "u[3]");
}
