//! The first iterate of a step of a plane history, from the contact problem condensed on its interfaces.
//!
//! K stays the same from step to step, so one factor serves them all: that of the layers with a fixed spring W₀ at each point
//! whose law is not linear. An offset d of those springs changes the tractions and the jumps there by
//!
//! ```text
//! δλ = P d,      δw = δλ / W₀ − d
//! ```
//!
//! P is dense but small. Newton's method on d finds the zones of stick, slip and lift-off without touching the layers, and
//! takes the rise of Coulomb's bound exactly. The loop on the whole problem then only has to confirm the result.

use super::assembled::Assembled;
use super::coulomb::Slipping;
use super::damping::Damping;
use super::iterate::Iterate;
use super::strip::Strip;
use super::system::{PointSystem, Step};
use super::{NewtonLoop, Spring};
use crate::discrete::State;
use crate::law::Rotation;
use crate::linalg::{V3, Vector, solve_dense, tabulate};
use crate::parallel;
use nalgebra::{DMatrix, DVector, Matrix2, Matrix3, SMatrix};

/// So many columns of P are solved for side by side.
const COLUMNS: usize = 8;
/// P pays for itself if it has at most so many columns for each step, and if their cube is at most so many times the dofs.
/// Empirical.
const PER_STEP: f64 = 60.0;
const PER_DOF: f64 = 8e3;
/// The second round mends what the springs of the linear laws, and rounding, have left.
const ROUNDS: usize = 2;

/// Whether to condense a history of so many `steps`, with so many `points` whose law is not linear.
pub(crate) fn is_worth_condensing(points: f64, dofs: f64, steps: usize) -> bool {
    points > 0.0 && 2.0 * points <= PER_STEP * steps as f64 && (2.0 * points).powi(3) <= PER_DOF * dofs
}

pub(super) struct Condensed {
    factor: Strip<2>,
    /// W₀, and at the other points the springs of their linear laws.
    springs: Vec<Spring>,
    /// The points whose law is not linear. Each has two unknowns: along the tangent, and along the normal.
    points: Vec<usize>,
    p: DMatrix<f64>,
}

/// The traction and the jump at every point.
#[derive(Clone)]
struct Contact {
    lambda: Vec<V3>,
    jumps: Vec<V3>,
}

/// How many of the factor's unknowns it takes to reach all these `points`.
fn reach(points: &[usize]) -> usize {
    points.last().map_or(0, |last| last + 1)
}

fn in_plane(v: &V3) -> Vector<2> {
    v.xz()
}

fn in_frame(v: &DVector<f64>, n: usize) -> V3 {
    V3::new(v[2 * n], 0.0, v[2 * n + 1])
}

impl NewtonLoop<'_, 2> {
    /// `None` where constraints are redundant, which Newton's method on d cannot settle, or if the factor fails.
    pub(super) fn condense(&self, unresisted: &[Vec<Vec<f64>>]) -> Option<Condensed> {
        if !self.regularisation.redundant.is_empty() {
            return None;
        }
        let (laws, rest) = (&self.task.laws, [V3::zeros(); 2]);
        let spring = |j: usize| match laws[j].law.is_linear() {
            true => self.linearise(j, &rest, &rest, &self.task.sets[j]).spring,
            false => Spring {
                rotation: Rotation::NONE,
                stiffness: laws[j].set.mask.component_div(&self.system.constraints().compliance(j)),
            },
        };
        let (mut whole, springs) =
            (Assembled::<2>::new(self.task.stack, false, unresisted), tabulate(laws.len(), spring));
        whole.renew(&springs).ok()?;
        let (factor, points): (_, Vec<usize>) =
            (whole.strips.pop()?, (0..laws.len()).filter(|&j| !laws[j].law.is_linear()).collect());
        drop(whole);
        let size = 2 * points.len();
        let mut p = DMatrix::zeros(size, size);
        parallel::for_each(p.as_mut_slice().chunks_mut(COLUMNS * size).enumerate(), |(batch, columns)| {
            let unknowns = batch * COLUMNS..size.min((batch + 1) * COLUMNS);
            let mut g = vec![SMatrix::<f64, 2, COLUMNS>::zeros(); springs.len()];
            for (column, (j, c)) in unknowns.map(|unknown| (points[unknown / 2], unknown % 2)).enumerate() {
                g[j][(c, column)] = -in_plane(&springs[j].stiffness)[c].sqrt();
            }
            let y = factor.solve_for_first(reach(&points), |j| g[j], |_| SMatrix::zeros());
            for (n, entry) in columns.iter_mut().enumerate() {
                let (j, c) = (points[n % size / 2], n % 2);
                *entry = in_plane(&springs[j].stiffness)[c].sqrt() * y[j][(c, n / size)];
            }
        });
        Some(Condensed { factor, springs, points, p })
    }

    /// Moves `state` to the solution, as far as Newton's method on d converges.
    pub(super) fn approach(&mut self, condensed: &Condensed, state: &mut State, tolerance: f64) {
        let mut iterate = Iterate::new(&*self.system, self.task.stack.bodies, state);
        for _ in 0..ROUNDS {
            let now = Contact { lambda: iterate.lambda.clone(), jumps: self.jumps(&iterate) };
            let known = |j: usize| match self.task.laws[j].law.is_linear() {
                true => {
                    self.linearise(
                        j,
                        &[now.lambda[j], now.jumps[j]],
                        &[now.lambda[j], now.jumps[j]],
                        &self.task.sets[j],
                    )
                    .known
                }
                false => V3::zeros(),
            };
            let (r, c) = (self.residual(&iterate, &iterate.lambda), tabulate(now.lambda.len(), known));
            let (_, of_loads) =
                self.respond(condensed, reach(&condensed.points), &r, &c, &DVector::zeros(condensed.p.nrows()));
            let Some(d) = self.settle(condensed, now, &of_loads, tolerance * self.energy(&iterate).sqrt()) else {
                break;
            };
            let (u, lambda) = self.respond(condensed, c.len() + r.len(), &r, &c, &d);
            let mut ku = u.clone();
            self.system.times(&u, &mut ku);
            iterate.advance(1.0, &Step { u, ku, lambda, is_accurate: true });
        }
        (state.u, state.lambda) = (self.system.nodes().scatter(self.task.stack.bodies, &iterate.u), iterate.lambda);
    }

    /// δu and δλ for the residual `r`, the known part `c` of the linear laws, and the offsets `d`. It solves for the first
    /// `wanted` unknowns, of which the points come before the nodes.
    fn respond(
        &self,
        Condensed { factor, springs, points, .. }: &Condensed,
        wanted: usize,
        r: &[Vector<2>],
        c: &[V3],
        d: &DVector<f64>,
    ) -> (Vec<Vector<2>>, Vec<V3>) {
        let constraints = self.system.constraints();
        let (forces, mut stretches) = (constraints.forces(c), tabulate(c.len(), |j| constraints.springs.stretch(j, c)));
        points.iter().enumerate().for_each(|(n, &j)| stretches[j] -= in_frame(d, n));
        let mut y =
            factor.solve_for_first(wanted, |j| springs[j].root::<2>().tr_mul(&stretches[j]), |i| r[i] - forces(i));
        (y.split_off(c.len().min(wanted)), tabulate(y.len(), |j| c[j] + springs[j].root::<2>() * y[j]))
    }

    /// The d at which the laws hold, to a length in energy norm that is `negligible`. It starts from the contact as it is `now`,
    /// whose tractions change by `of_loads` where d = 0.
    fn settle(
        &mut self,
        condensed: &Condensed,
        mut now: Contact,
        of_loads: &[V3],
        negligible: f64,
    ) -> Option<DVector<f64>> {
        let (start, points) = (now.clone(), &condensed.points);
        let under = |d: &DVector<f64>| {
            let (mut contact, change) = (start.clone(), &condensed.p * d);
            for (n, &j) in points.iter().enumerate() {
                let change = of_loads[j] + in_frame(&change, n);
                contact.lambda[j] += change;
                contact.jumps[j] += change.component_mul(&condensed.compliance(j)) - in_frame(d, n);
            }
            contact
        };
        let (at_zero, mut damping) = (under(&DVector::zeros(2 * points.len())), Damping::new(&(), false));
        while !damping.has_given_up() {
            let (mut systems, slipping) = self.linearise_all(&now.lambda, &now.jumps, &[]);
            let mut springs: Vec<Spring> = systems.iter().map(|system| system.spring).collect();
            self.hold_floating_layers(&mut springs);
            systems.iter_mut().zip(springs).for_each(|(system, spring)| system.spring = spring);
            let d = condensed.newton_step(&systems, &slipping, &now, &at_zero);
            let next = under(&d);
            let square = |&j: &usize| {
                let (compliance, force, jump) =
                    (condensed.compliance(j), next.lambda[j] - now.lambda[j], next.jumps[j] - now.jumps[j]);
                force.component_mul(&force).dot(&compliance) + force.dot(&jump).abs()
            };
            let length = points.iter().map(square).sum::<f64>().sqrt();
            if length <= negligible || !length.is_finite() {
                return length.is_finite().then_some(d);
            }
            let share = damping.share(&(), length);
            for &j in points {
                (now.lambda[j], now.jumps[j]) =
                    (now.lambda[j].lerp(&next.lambda[j], share), now.jumps[j].lerp(&next.jumps[j], share));
            }
        }
        None
    }
}

impl Condensed {
    /// 1/W₀, and 0 for a component that the multiplier lacks.
    fn compliance(&self, j: usize) -> V3 {
        self.springs[j].stiffness.map(|w| if w > 0.0 { 1.0 / w } else { 0.0 })
    }

    /// The d that meets each point's linearised law, δλ = c + W δw + rise (excess + δλ_N), with the changes counted from `now`.
    fn newton_step(
        &self,
        systems: &[PointSystem],
        slipping: &[Slipping],
        now: &Contact,
        at_zero: &Contact,
    ) -> DVector<f64> {
        let mut rises = vec![(V3::zeros(), 0.0); systems.len()];
        slipping.iter().for_each(|slip| rises[slip.point] = (slip.rise, slip.excess));
        let plane = |m: Matrix3<f64>| Matrix2::new(m.m11, m.m13, m.m31, m.m33);
        let (mut of_p, mut of_d, mut b) = (Vec::new(), Vec::new(), DVector::zeros(self.p.nrows()));
        for (n, &j) in self.points.iter().enumerate() {
            let (PointSystem { spring, known }, (rise, excess), compliance) =
                (systems[j], rises[j], self.compliance(j));
            let (w, a) =
                (spring.root::<2>() * spring.root::<2>().transpose(), Matrix3::identity() - rise * V3::z().transpose());
            let side =
                known + rise * excess + w * (at_zero.jumps[j] - now.jumps[j]) - a * (at_zero.lambda[j] - now.lambda[j]);
            // Each row is scaled to the size of d. A component that the multiplier lacks has d = 0.
            let scale = Matrix3::from_diagonal(
                &compliance.zip_map(&w.diagonal(), |compliance, w| compliance / (1.0 + w * compliance)),
            );
            of_p.push(plane(scale * (a - w * Matrix3::from_diagonal(&compliance))));
            of_d.push(plane(
                scale * w + Matrix3::from_diagonal(&compliance.map(|compliance| f64::from(compliance == 0.0))),
            ));
            b.fixed_rows_mut::<2>(2 * n).copy_from(&in_plane(&(scale * side)));
        }
        let mut matrix = self.p.clone();
        for column in matrix.as_mut_slice().chunks_mut(b.len()) {
            column
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&of_p)
                .for_each(|(rows, factor)| *rows = (factor * Vector::<2>::from(*rows)).into());
        }
        for (n, block) in of_d.iter().enumerate() {
            let mut own = matrix.fixed_view_mut::<2, 2>(2 * n, 2 * n);
            own += block;
        }
        solve_dense(&matrix, &b)
    }
}
