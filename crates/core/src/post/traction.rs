//! Norms of the multiplier's error on an interface.

use super::Solution;
use super::multiplier::with_moments;
use crate::discrete::{Space, laplacian, mass};
use crate::element::{Family, P2};
use crate::linalg::{Block, Cholesky, Sparse, V3, Vector, inner};
use crate::mesh::{Grid, extent};
use crate::parallel;

/// The norms of a traction field on one interface.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct TractionNorms {
    /// The L² norm.
    pub l2: f64,
    /// The discrete H^(−1/2) norm: ‖μ‖² = (μ, (−Δ + 1/L²)^(−1/2) μ) on the face's traces, with L the face's extent.
    pub dual: f64,
}

/// A face of an interface, with the nodes that no wall clamps.
struct Face<'a> {
    space: &'a Space,
    free: Vec<Vector<1>>,
    positions: Vec<V3>,
    mass: Sparse<f64>,
}

impl Face<'_> {
    /// A⁻¹ b for each component of each field b, on the free nodes.
    fn solve(&self, factor: &Cholesky<1>, fields: &[Vec<V3>]) -> Vec<Vec<V3>> {
        let solve = |field: &Vec<V3>| {
            let mut sides: Vec<_> = field.iter().map(V3::transpose).collect();
            factor.solve(&mut sides);
            sides.iter().map(|x| x.transpose()).collect()
        };
        fields.iter().map(solve).collect()
    }

    /// The squared dual norm of each functional in `moments`, from a^(−1/2) = (2/π) ∫ dt / (a + t²).
    ///
    /// The trapezoid rule in log t, with its geometric tails summed, is good to about 1e-4 at a step of 1.
    fn dual_squares(&self, moments: &[Vec<V3>]) -> Option<Vec<f64>> {
        let (m, k) = (&self.mass, laplacian(self.space));
        let [low, high] = extent(self.positions.iter().copied());
        let least = 1.0 / (high - low).amax();
        let largest = (0..m.height).map(|i| k.diagonal(i) / m.diagonal(i)).fold(0.0, f64::max);
        let last = (2.0 * largest.sqrt() / least).ln().ceil() as i32 + 2;
        // A thread keeps its factor from one t to the next, for the pattern.
        let terms_at = |factor: &mut Option<Cholesky<1>>, n: i32| {
            let t = least * f64::from(n).exp();
            let shifted = Sparse::from_rows(m.height, m.width, |i, row| {
                let entries = m.row(i).zip(k.row(i)).map(|((j, m), (_, k))| (j, k + (least * least + t * t) * m));
                entries.for_each(|(j, entry)| row.add(j, Block::repeat(entry)));
            });
            let factor = Cholesky::renew(factor, &shifted, &self.positions, &self.free).ok()?;
            let tail = if n == -2 || n == last { 1.0 / (1.0 - (-1f64).exp()) } else { 1.0 };
            let weight = std::f64::consts::FRAC_2_PI * t * tail;
            let solutions = self.solve(factor, moments);
            Some(moments.iter().zip(solutions).map(|(b, x)| weight * inner(b, &x)).collect())
        };
        let terms: Vec<Vec<f64>> =
            parallel::map_with(-2..=last, || None, terms_at).into_iter().collect::<Option<_>>()?;
        Some((0..moments.len()).map(|b| terms.iter().map(|terms| terms[b]).sum()).collect())
    }
}

/// ∫ |μ|² and ∫ φ μ on a `face`, for the difference μ of two tractions. Two meshes of a curved face differ in area, so
/// the square cannot be multiplied out.
fn difference_on(face: &Space, tractions: [(&Space, &[V3]); 2]) -> (f64, Vec<V3>) {
    let (mut square, mut moments) = (0.0, vec![V3::zeros(); face.node_count()]);
    for element in face.elements() {
        for (x, weight) in face.quadrature(&element.simplex, 2 * face.degree) {
            let [a, b] = tractions.map(|(space, values)| space.element_at(&x).interpolate(&x, |j| values[j]));
            square += (a - b).norm_squared() * weight;
            element.weights(&x).for_each(|(node, phi)| moments[node] += (a - b) * (phi * weight));
        }
    }
    (square, moments)
}

impl Solution {
    /// `space` is on the face that the traction of contact `i` is measured on.
    fn face<'a>(&self, i: usize, space: &'a Space) -> Face<'a> {
        let coupling = &self.meshed.couplings[i];
        let (side, body) = (&coupling.sides[coupling.face], &self.meshed.bodies[i + coupling.face]);
        let is_clamped = |node: usize| (0..body.space.dim).all(|c| body.is_supported(node, c));
        let positions: Vec<V3> = (0..space.node_count()).map(|node| space.position(node)).collect();
        let is_held = |(node, x): (usize, &V3)| match std::ptr::eq(space, &side.trace) {
            true => is_clamped(side.nodes[node]),
            false => side.holds_at(x, is_clamped),
        };
        let free = positions.iter().enumerate().map(|node| Vector::repeat(f64::from(!is_held(node)))).collect();
        Face { space, free, positions, mass: mass(space, space) }
    }

    fn own_face(&self, i: usize) -> Face<'_> {
        let coupling = &self.meshed.couplings[i];
        self.face(i, &coupling.sides[coupling.face].trace)
    }

    /// The even P1 grid of the layer on whose face contact `i` is measured, if `space` is that layer's traces.
    fn grid_under(&self, i: usize, space: &Space) -> Option<&Grid> {
        let coupling = &self.meshed.couplings[i];
        self.meshed.bodies[i + coupling.face]
            .space
            .even_grid()
            .filter(|_| space.is_like(&coupling.sides[coupling.face].trace))
    }

    /// The traction on interface `i` as a function. Where λ is not unique, this is its unique part:
    /// the L² projection on the traces, which exerts the same nodal forces.
    pub(super) fn traction(&self, i: usize) -> Option<(&Space, Vec<V3>)> {
        let coupling = self.meshed.couplings[i].nodal();
        let along_axes =
            |own: &[V3]| -> Vec<V3> { own.iter().enumerate().map(|(j, own)| coupling.frame(j) * own).collect() };
        if coupling.is_unique {
            return Some((&coupling.space, along_axes(self.coefficients(i))));
        }
        let face = self.own_face(i);
        let moments = coupling.sides[coupling.face].transposed.apply(&along_axes(self.acting(i)));
        Some((face.space, with_moments(face.space, &face.free, &moments))).filter(|(_, values)| !values[0].x.is_nan())
    }

    /// The norms of this solution's traction on interface `i`, then of its difference from each of `others`.
    ///
    /// Call it on the finest solution. Where λ is not unique, its projection on the displacement's traces is measured,
    /// which is. `None` if the face's mesh is too distorted to factor its mass matrix.
    pub fn traction_norms(&self, i: usize, others: &[&Self]) -> Option<Vec<TractionNorms>> {
        let face = self.own_face(i);
        let (squares, moments): (Vec<f64>, Vec<_>) = self.traction_moments(i, &face, others)?.into_iter().unzip();
        let norms = |(l2, dual): (f64, f64)| TractionNorms { l2: l2.abs().sqrt(), dual: dual.sqrt() };
        Some(squares.into_iter().zip(face.dual_squares(&moments)?).map(norms).collect())
    }

    /// The L² norms among them alone, which cost far less.
    pub fn traction_l2_norms(&self, i: usize, others: &[&Self]) -> Option<Vec<f64>> {
        Some(
            self.traction_moments(i, &self.own_face(i), others)?
                .iter()
                .map(|(square, _)| square.abs().sqrt())
                .collect(),
        )
    }

    /// For each of those tractions μ: ∫ |μ|², and ∫ φ μ for each function φ of the `face`.
    fn traction_moments(&self, i: usize, face: &Face<'_>, others: &[&Self]) -> Option<Vec<(f64, Vec<V3>)>> {
        let (space, own) = self.traction(i)?;
        // ∫ φ_i μ for the basis of `rows`, and a field μ of the space `columns`.
        let moments =
            |rows: &Space, columns: &Space, field: &[V3]| match rows.is_like(face.space) && columns.is_like(rows) {
                true => face.mass.apply(field),
                false => mass(rows, columns).apply(field),
            };
        let (own_moments, own_square) = (moments(face.space, space, &own), inner(&own, &moments(space, space, &own)));
        let difference = |other: &&Self| {
            let (coarse, values) = other.traction(i)?;
            let (is_alike, grids) = (coarse.is_like(space), self.grid_under(i, space).zip(other.grid_under(i, coarse)));
            if is_alike || grids.is_some_and(|(fine, coarse)| fine.refines(coarse)) {
                // The difference lies in the finer space. The sum below would leave 1e-8 of the traction in rounding.
                let at = |j: usize| match is_alike {
                    true => values[j],
                    false => coarse.element_at(&face.positions[j]).interpolate(&face.positions[j], |j| values[j]),
                };
                let change: Vec<V3> = own.iter().enumerate().map(|(j, own)| at(j) - own).collect();
                return Some((inner(&change, &moments(space, space, &change)), moments(face.space, space, &change)));
            }
            if self.model().is_curved() {
                return Some(difference_on(face.space, [(coarse, &values), (space, &own)]));
            }
            let across = moments(space, coarse, &values);
            let square = own_square - 2.0 * inner(&own, &across) + inner(&values, &moments(coarse, coarse, &values));
            let moments = if space.is_like(face.space) { across } else { moments(face.space, coarse, &values) };
            Some((square, moments.iter().zip(&own_moments).map(|(a, b)| a - b).collect()))
        };
        let differences: Vec<(f64, Vec<V3>)> = parallel::map(others, difference).into_iter().collect::<Option<_>>()?;
        Some([(own_square, own_moments)].into_iter().chain(differences).collect())
    }

    /// The norms of λ − σ(u) n on contact `i`, and of σ(u) n, where u is the upper layer's exact displacement.
    ///
    /// `None` if the layer has none. The dual norm is taken on a mesh twice as fine, which sees what λ cannot resolve.
    pub fn traction_error(&self, i: usize) -> Option<[TractionNorms; 2]> {
        let (coupling, body) = (self.meshed.couplings[i].nodal(), &self.meshed.bodies[i]);
        let degree = body.space.degree.max(2) + 2;
        let exact = self.model().layers()[i].exact.as_ref()?;
        let (space, values) = self.traction(i)?;
        let fine = Space::new(
            coupling.sides[coupling.face].trace.shown_mesh().refined().0,
            Family::Simplex(&P2),
            space.kinematics,
        );
        let mut moments = [(); 2].map(|()| vec![V3::zeros(); fine.node_count()]);
        let mut squares = [0.0; 2];
        let in_plane = V3::from_fn(|c, _| f64::from(c < space.dim));
        for element in fine.elements() {
            let centre = element.simplex.centroid();
            let up = coupling.frame(coupling.space.element_at(&centre).nodes[0]).column(2);
            let outward = element.simplex.normal_away_from(&(centre + up));
            let on_curve = |x: &V3| {
                -coupling.space.element_at(x).interpolate(x, |j| coupling.frame(j).column(2).into()).normalize()
            };
            let outward = |x: &V3| if self.model().is_curved() { on_curve(x) } else { outward };
            let truth = |x: &V3| (body.stress_of(exact, x) * outward(x)).component_mul(&in_plane);
            let error = |x: &V3| space.element_at(x).interpolate(x, |j| values[j]) - truth(x);
            for (n, field) in [&error as &dyn Fn(&V3) -> V3, &truth].into_iter().enumerate() {
                fine.add_moments(&element, &element.simplex, degree, field, &mut moments[n]);
                let points = fine.quadrature(&element.simplex, 2 * degree);
                squares[n] += points.map(|(x, w)| field(&x).norm_squared() * w).sum::<f64>();
            }
        }
        let duals = self.face(i, &fine).dual_squares(&moments)?;
        Some([0, 1].map(|n| TractionNorms { l2: squares[n].sqrt(), dual: duals[n].sqrt() }))
    }
}
