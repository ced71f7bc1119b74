//! Histories against closed forms, against the balance of energy, and against single solves.

use crate::mixtures::{draw, mixture};
use crate::models::*;
use interlayer_core::law::{Bilateral, Coulomb, Law, Spring, TangentialLaw, Tresca, Unilateral};
use interlayer_core::{
    Backend, Boundary, Discretization, Face, Field, Interface, Kinematics, Layer, Load, Material, MeshSize, Model,
    Order, PronyTerm, Region, Solution, Solver, Status, Stepper, Support, Wall,
};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub fn stepping(order: Order, steps: usize) -> Solver {
    let mut solver = Solver::default();
    (solver.discretization.order, solver.discretization.multiplier, solver.discretization.steps) =
        (order, order.multiplier(), steps);
    solver
}

/// The state at t = 0 and after every step.
pub fn states(solver: &Solver, model: &Model, h: f64) -> Vec<Solution> {
    let mut stepper = Stepper::new(solver);
    let first = stepper.start(model, MeshSize::new(h).unwrap(), &|_| ()).unwrap();
    std::iter::successors(Some(first), |last| stepper.next(last, &|_| ()).unwrap()).collect()
}

pub fn with_sides(model: Model, support: Support) -> Model {
    Wall::all(model.dim())
        .filter(|side| side.0 != Wall::Floor)
        .fold(model, |model, (wall, ..)| model.with_support(wall, support))
}

fn elastic(thickness: f64, young: f64, poisson: f64) -> Layer {
    Layer::new(thickness, Material::isotropic(young, poisson).unwrap())
}

/// E∞ = 2, E₀ = 10 and τ = 0.1, so it creeps with the retardation time 0.5.
pub fn standard_solid(poisson: f64) -> Layer {
    elastic(1.0, 2.0, poisson).with_prony([PronyTerm::new(8.0, 0.1, 2.0).unwrap()])
}

fn orders(errors: &[f64]) -> Vec<f64> {
    errors.windows(2).map(|pair| (pair[0] / pair[1]).log2()).collect()
}

#[test]
fn creep_under_a_sudden_and_then_rising_load_is_of_order_two() {
    let load = Load::new(Region::EVERYWHERE, [0.0, -1.0]).with_amplitude(Field::of_time(|t| 1.0 + t));
    let column = Model::new(Kinematics::PlaneStrain, &[1.0], vec![standard_solid(0.0)], vec![], vec![load]).unwrap();
    let column = with_sides(column, Support::Roller).with_history(1.0).unwrap();
    let exact = (0.5 - 0.4 * (-2f64).exp()) + (0.5 - 0.4 * 0.5 * (1.0 - (-2f64).exp()));
    for order in [Order::Linear, Order::Cubic, Order::Q2] {
        let error = |steps: usize| {
            let all = states(&stepping(order, steps), &column, 0.5);
            let [first, last] = [0, steps].map(|n| all[n].probe(0, [0.3, 1.0, 0.0]).unwrap());
            assert_close(first.displacement[1], -0.1, 1e-8, "the instantaneous modulus");
            assert_close(last.stress[1], -2.0, 1e-8, "the stress");
            assert_close(last.strain[1], last.displacement[1], 1e-8, "the strain");
            (last.displacement[1] + exact).abs()
        };
        let orders = orders(&[20, 40, 80, 160].map(error));
        assert!(orders.iter().all(|order| (order - 2.0).abs() < 0.02), "{order:?}: {orders:?}");
    }
}

/// A plate is dragged by its top over springs that yield: along x until they do, and then along y. Their force turns as a
/// tractrix does, with a part along x of 1/cosh of the way over the springs' stretch.
#[test]
fn friction_that_turns_is_of_order_one() {
    let top = Boundary::displaced([Field::from(2.0), Field::of_time(|t| t), 0.0.into()].map(Some));
    let plate = elastic(0.01, 1e4, 0.0).with_boundary(Face::Top, top);
    let model =
        with_sides(Model::new(Kinematics::Solid, &[1.0, 1.0], vec![plate], vec![], vec![]).unwrap(), Support::Free);
    let model = model
        .with_foundation(Law::new(Bilateral, Spring::new(1.0, Tresca(1.0.into()))).into())
        .unwrap()
        .with_history(1.0)
        .unwrap();
    let error = |steps: usize| {
        let last = stepping(Order::Q1, steps).solve(&model, 0.5).unwrap();
        assert_close(last.dissipation(0).unwrap(), 1.0 + 1f64.cosh().ln(), 1.0 / steps as f64, "friction's work");
        (last.loading().unwrap().force[0] - 1.0 / 1f64.cosh()).abs()
    };
    let orders = orders(&[20, 40, 80].map(error));
    assert!(orders.iter().all(|order| (order - 1.0).abs() < 0.03), "{orders:?}");
}

/// A block whose top is pressed down and pushed to and fro, on a layer.
fn shuffled(law: Interface) -> Model {
    let motion = [Field::of_time(|t| 0.02 * (7.0 * t).sin()), Field::of_time(|t| -0.01 * (4.0 * t).min(1.0))];
    let layers = vec![
        elastic(0.5, 100.0, 0.3).with_boundary(Face::Top, Boundary::displaced(motion.map(Some))),
        elastic(0.5, 300.0, 0.2),
    ];
    with_sides(Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![law], vec![]).unwrap(), Support::Free)
        .with_history(1.0)
        .unwrap()
}

#[test]
fn friction_never_gives_work_back_and_closes_the_balance_of_energy() {
    let laws =
        [Interface::Coulomb(0.3), Interface::tresca(0.4), Interface::MohrCoulomb { coefficient: 0.2, cohesion: 0.1 }];
    for (law, order) in laws.into_iter().zip([Order::Quadratic, Order::Linear, Order::Q3]) {
        let imbalance = |steps: usize| {
            let all = states(&stepping(order, steps), &shuffled(law.clone()), 0.25);
            let mut work = 0.0;
            for pair in all.windows(2) {
                assert!(pair[1].dissipation(0) >= pair[0].dissipation(0));
                let [a, b] = [0, 1].map(|n| pair[n].loading().unwrap());
                work += (0..2)
                    .map(|c| (a.force[c] + b.force[c]) / 2.0 * (b.displacement[c] - a.displacement[c]))
                    .sum::<f64>();
            }
            let (stored, dissipated) = (
                over_layers(&all[steps], |layer| all[steps].norms(layer).energy).powi(2),
                all[steps].dissipation(0).unwrap(),
            );
            assert!(dissipated > 0.5 * work && stored > 0.1 * work, "{law:?}: {dissipated} and {stored} of {work}");
            ((stored + dissipated) / work - 1.0).abs()
        };
        let [coarse, fine] = [25, 200].map(imbalance);
        assert!(fine < 1e-3 && fine < coarse / 6.0, "{law:?}: {coarse} and {fine}");
    }
}

#[test]
fn a_contact_that_is_held_still_sticks_and_does_no_work() {
    let layers = vec![elastic(0.5, 100.0, 0.3), elastic(0.5, 30.0, 0.2)];
    let load = Load::new(Region::strip([0.8, 1.2]), [0.4, -1.0]);
    let model = Model::new(Kinematics::PlaneStrain, &[2.0], layers, vec![Interface::Coulomb(0.3)], vec![load]).unwrap();
    let all = states(&stepping(Order::Quadratic, 3), &model.with_history(1.0).unwrap(), 0.1);
    assert!(all[0].interface(0).fraction(Status::Slip) > 0.1 && all[3].interface(0).fraction(Status::Slip) == 0.0);
    assert_close(all[3].dissipation(0).unwrap(), all[0].dissipation(0).unwrap(), 1e-6, "friction's work");
}

#[test]
fn an_elastic_bonded_model_does_not_depend_on_its_path() {
    let with = |load: Load, law: &Interface| {
        Model::new(
            Kinematics::PlaneStrain,
            &[3.0],
            vec![elastic(0.3, 500.0, 0.3), elastic(0.7, 50.0, 0.4)],
            vec![law.clone()],
            vec![load],
        )
        .unwrap()
    };
    let wandering = Load::new(Region::strip([0.5, 0.9]), [0.3, -1.0])
        .with_amplitude(Field::of_time(|t| 1.0 + 3.0 * (1.0 - t) * (9.0 * t).sin()))
        .moving([1.0, 0.0]);
    for (law, is_the_same) in
        [(Interface::Bonded, true), (Interface::Spring(100.0), true), (Interface::tresca(0.05), false)]
    {
        let at_once = stepping(Order::Quadratic, 0)
            .solve(&with(Load::new(Region::strip([1.5, 1.9]), [0.3, -1.0]), &law), 0.13)
            .unwrap();
        let followed = stepping(Order::Quadratic, 7)
            .solve(&with(wandering.clone(), &law).with_history(1.0).unwrap(), 0.13)
            .unwrap();
        let distance = relative_distance(&at_once, &followed);
        assert!(if is_the_same { distance < 1e-7 } else { distance > 1e-2 }, "{law:?}: {distance}");
    }
}

#[test]
fn one_step_is_the_solve_without_a_history() {
    for seed in 0..10 {
        let (model, mut solver, h) = mixture(seed);
        let at_once = solver.solve(&model, h).unwrap();
        let rising = |load: Load| load.with_amplitude(Field::of_time(|t| t));
        let of_layer = |mut layer: Layer| {
            layer.body_forces = layer.body_forces.into_iter().map(rising).collect();
            layer
        };
        solver.discretization.steps = 1;
        let allowed = if at_once.has_unique_tractions() { 1e-6 } else { 1e-2 };
        for history in [model.clone(), draw(seed, of_layer, |load, _| rising(load)).0] {
            let distance = relative_distance(&at_once, &solver.solve(&history.with_history(1.0).unwrap(), h).unwrap());
            assert!(distance < allowed, "seed {seed}: {distance}");
        }
    }
}

#[test]
fn a_gap_and_a_friction_bound_follow_the_time() {
    let top = Boundary::displaced([Some(Field::of_time(|t| t)), Some(0.0.into())]);
    let model = Model::new(
        Kinematics::PlaneStrain,
        &[1.0],
        vec![elastic(0.1, 1e3, 0.0).with_boundary(Face::Top, top)],
        vec![],
        vec![],
    )
    .unwrap();
    let law = Law::new(Unilateral, Spring::new(1e4, Coulomb::new(Field::of_time(|t| 0.1 * t), 0.0)));
    let model = with_sides(model, Support::Free)
        .with_foundation(law.into())
        .unwrap()
        .with_gap(0, Field::of_time(|t| 0.001 * (1.0 - 4.0 * t)))
        .unwrap();
    for state in states(&stepping(Order::Quadratic, 8), &model.with_history(1.0).unwrap(), 0.1) {
        let (t, contact) = (state.model().time(), state.contact_quantities(0));
        assert!(
            (contact.normal_force - 10.0 * (4.0 * t - 1.0).max(0.0)).abs() <= 0.01 * contact.normal_force + 1e-9,
            "{t}: {contact:?}"
        );
        assert!((contact.shear_force - 0.1 * t * contact.normal_force).abs() < 1e-7, "{t}: {contact:?}");
    }
}

#[test]
fn a_wheel_that_crosses_cells_keeps_its_force_and_its_moment() {
    let wheel = Load::new(
        Region::Disc { centre: [0.4, 0.5], radius: 0.23 },
        [0.0.into(), 0.0.into(), Field::function(|x| -1.0 - (x[0] - 0.4))],
    );
    let model = Model::new(
        Kinematics::Solid,
        &[2.0, 1.5],
        vec![elastic(0.2, 100.0, 0.2)],
        vec![],
        vec![wheel.moving([1.1, 0.3])],
    )
    .unwrap();
    let model =
        with_sides(model, Support::Free).with_foundation(Interface::Winkler(10.0)).unwrap().with_history(1.0).unwrap();
    let force = std::f64::consts::PI * 0.23 * 0.23;
    for state in states(&stepping(Order::Q2, 7), &model, 0.3) {
        let (t, bed) = (state.model().time(), state.interface(0).points);
        let sum = |arm: &dyn Fn([f64; 3]) -> f64| {
            bed.iter().map(|point| point.pressure * point.area * arm(point.position)).sum::<f64>()
        };
        assert_close(-state.loading().unwrap().force[2], force, 1e-10, "the load");
        assert_close(sum(&|_| 1.0), force, 1e-7, "the force");
        assert_close(sum(&|x| x[0]), force * (0.4 + 1.1 * t + 0.23 * 0.23 / 4.0), 1e-7, "the moment about y");
        assert_close(sum(&|x| x[1]), force * (0.5 + 0.3 * t), 1e-7, "the moment about x");
    }
}

fn rolling(dim: usize, law: Interface) -> Model {
    let load = Load::new(
        Region::Patch([Some([0.6, 1.0]), (dim == 3).then_some([0.8, 1.2]), None]),
        [0.3, 0.0][..dim - 1].iter().copied().chain([-1.0]),
    );
    let kinematics = if dim == 2 { Kinematics::PlaneStrain } else { Kinematics::Solid };
    let top = elastic(0.2, 50.0, 0.3)
        .with_prony([PronyTerm::new(400.0, 0.3, 50.0).unwrap()])
        .with_temperature(1e-4, Field::of_time(|t| -t));
    Model::new(
        kinematics,
        &[2.0; 2][..dim - 1],
        vec![top, elastic(0.6, 100.0, 0.3)],
        vec![law],
        vec![load.moving([0.4, 0.0])],
    )
    .unwrap()
    .with_history(1.0)
    .unwrap()
}

#[test]
#[ignore = "full size"]
fn every_element_and_back_end_finds_the_same_history() {
    let model = rolling(2, Interface::Coulomb(0.4));
    let reference = stepping(Order::Q4, 4).solve(&model, 0.025).unwrap();
    for order in
        (1..=6).flat_map(|degree| [Order::Linear, Order::Q1].map(|family| family.with_degree(degree))).flatten()
    {
        let (mut solver, h) = (stepping(order, 4), 0.0125 * order.degree().next_power_of_two() as f64);
        let [multigrid, direct] = BACKENDS.map(|backend| {
            solver.backend = Some(backend);
            solver.solve(&model, h).unwrap()
        });
        assert!(relative_distance(&direct, &multigrid) < 1e-6, "{order:?}");
        assert_close(direct.dissipation(0).unwrap(), reference.dissipation(0).unwrap(), 0.03, &format!("{order:?}"));
    }
}

#[test]
fn even_steps_build_the_stiffness_once_and_a_restored_state_goes_on_with_the_same_bits() {
    let cases = [
        (2, None),
        (2, Some(Backend::Multigrid)),
        (2, Some(Backend::Direct)),
        (3, Some(Backend::Multigrid)),
        (3, Some(Backend::Modal)),
    ];
    for ((dim, backend), law) in
        cases.into_iter().flat_map(|case| [(case, Interface::Coulomb(0.4)), (case, Interface::Bonded)])
    {
        let (model, mut solver) = (rolling(dim, law), stepping(Order::Q2, 5));
        let size = MeshSize::new(if dim == 2 { 0.04 } else { 0.25 }).unwrap();
        solver.backend = backend;
        let mut stepper = Stepper::new(&solver);
        let mut now = stepper.start(&model, size, &|_| ()).unwrap();
        while let Some(next) = stepper.next(&now, &|_| ()).unwrap() {
            let mut bytes = Vec::new();
            now.write_to(&mut bytes).unwrap();
            let resumed =
                Stepper::new(&solver).next(&solver.restore(&model, size, &bytes).unwrap(), &|_| ()).unwrap().unwrap();
            assert!(
                resumed.vectors() == next.vectors() && resumed.dissipation(0) == next.dissipation(0),
                "{dim}D, {backend:?}"
            );
            assert_eq!(resumed.probe(0, [0.9, 0.8, 0.0]), next.probe(0, [0.9, 0.8, 0.0]));
            now = next;
        }
        // One is for the instantaneous moduli at t = 0.
        assert_eq!(stepper.assemblies(), 2, "{dim}D, {backend:?}");
    }
}

#[test]
fn a_plane_step_starts_from_the_condensed_problem() {
    let mut solver = stepping(Order::Quadratic, 20);
    let condensed = solver.solve(&rolling(2, Interface::Coulomb(0.4)), 0.03).unwrap();
    solver.backend = Some(Backend::Multigrid);
    let plain = solver.solve(&rolling(2, Interface::Coulomb(0.4)), 0.03).unwrap();
    assert!(relative_distance(&plain, &condensed) < 1e-6);
    assert!(
        condensed.statistics().steps < 60 && plain.statistics().steps > 150,
        "{:?}",
        [condensed, plain].map(|own| own.statistics().steps)
    );
}

/// Coulomb's law, whose bound is not a number on the first few occasions that it is read at t = 0.5.
#[derive(Debug, Clone)]
struct Faulty {
    failures: Arc<AtomicUsize>,
    fails: bool,
}

impl TangentialLaw for Faulty {
    fn bound(&self, _: [f64; 3], pressure: f64) -> f64 {
        if self.fails { f64::NAN } else { 0.4 * pressure }
    }

    fn bound_derivative(&self, _: [f64; 3], _: f64) -> Option<f64> {
        Some(if self.fails { f64::NAN } else { 0.4 })
    }

    fn parameters(&self) -> Vec<(&'static str, Field)> {
        vec![("time", Field::of_time(|t| t))]
    }

    fn at_time(&self, time: f64) -> Option<Arc<dyn TangentialLaw>> {
        let fails = time == 0.5 && self.failures.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok();
        Some(Arc::new(Self { fails, ..self.clone() }))
    }
}

#[test]
fn a_step_that_fails_is_cut_and_one_that_fails_on_is_an_error() {
    let solve = |failures: usize, steps: usize| {
        let law = Law::new(Unilateral, Faulty { failures: Arc::new(failures.into()), fails: false });
        stepping(Order::Linear, steps).solve(&rolling(2, law.into()), 0.1)
    };
    let (whole, cut) = (solve(0, 2).unwrap(), solve(2, 2).unwrap());
    assert_eq!([whole.steps_cut(), cut.steps_cut(), cut.steps_done()], [0, 1, 2]);
    let finer = solve(0, 16).unwrap();
    assert!(relative_distance(&finer, &cut) < relative_distance(&finer, &whole));
    let message = solve(100, 2).err().unwrap().to_string();
    assert!(message.contains("at t = 0.5") && message.contains("cut to 1/32"), "{message}");
}

#[test]
fn the_mesh_is_fine_along_the_whole_track() {
    let planes = Discretization::for_boxes(&rolling(3, Interface::Bonded), &[]).planes.swap_remove(0);
    let on_track: Vec<f64> = planes
        .windows(2)
        .filter(|ends| ends[0] >= 0.6 && ends[1] <= 1.4 + 1e-12)
        .map(|ends| ends[1] - ends[0])
        .collect();
    assert_close(on_track.iter().sum(), 0.8, 1e-12, "the track");
    assert!(on_track.iter().all(|&width| width < 0.17), "{on_track:?}");
}
