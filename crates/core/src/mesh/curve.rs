//! The map from a straight simplex, its chord, to the curved one whose edges are parabolas,
//!
//! ```text
//! F(x) = x + Σ 4 b_i b_j d_ij
//! ```
//!
//! with the barycentric coordinates b of x. The bend d_ij leads from the middle of a straight edge to that of the curved one.

use crate::linalg::V3;
use arrayvec::ArrayVec;
use nalgebra::Matrix3;

/// A cap. Newton's method takes three or four steps to invert F.
const STEPS: usize = 12;

#[derive(Debug)]
pub(crate) struct Curve {
    origin: V3,
    /// Of the barycentric coordinates.
    gradients: [V3; 4],
    /// The projection on the chord's own line, plane or space.
    tangential: Matrix3<f64>,
    /// Each with the corners of its edge.
    pub bends: ArrayVec<([usize; 2], V3), 6>,
}

impl Curve {
    pub(super) fn new(corners: &[V3], gradients: [V3; 4], bends: ArrayVec<([usize; 2], V3), 6>) -> Self {
        let tangential = corners.iter().zip(gradients).map(|(x, g)| (x - corners[0]) * g.transpose()).sum();
        Self { origin: corners[0], gradients, tangential, bends }
    }

    /// F and its derivative J along the chord.
    fn at(&self, x: &V3) -> (V3, Matrix3<f64>) {
        let (g, mut b) = (&self.gradients, self.gradients.map(|g| g.dot(&(x - self.origin))));
        b[0] += 1.0;
        self.bends.iter().fold((*x, self.tangential), |(image, jacobian), &([i, j], bend)| {
            (image + bend * (4.0 * b[i] * b[j]), jacobian + bend * (4.0 * (g[i] * b[j] + g[j] * b[i])).transpose())
        })
    }

    /// JᵀJ, with 1 in the directions that leave the chord.
    fn metric(&self, jacobian: &Matrix3<f64>) -> Matrix3<f64> {
        jacobian.tr_mul(jacobian) + Matrix3::identity() - self.tangential
    }

    fn pseudo_inverse(&self, jacobian: &Matrix3<f64>) -> Matrix3<f64> {
        self.metric(jacobian).try_inverse().unwrap_or_default() * jacobian.transpose()
    }

    /// F(x), and the factor by which it stretches a length, an area or a volume there.
    pub fn image(&self, x: &V3) -> (V3, f64) {
        let (image, jacobian) = self.at(x);
        (image, self.metric(&jacobian).determinant().sqrt())
    }

    /// det J of a cell. It is negative where the cell is folded.
    pub fn determinant(&self, x: &V3) -> f64 {
        (self.at(x).1 + Matrix3::identity() - self.tangential).determinant()
    }

    /// The point of the chord whose image is nearest to `target`, and the inverse of J there.
    pub fn preimage(&self, target: &V3) -> (V3, Matrix3<f64>) {
        let mut x = self.origin + self.tangential * (target - self.origin);
        let (mut image, jacobian) = self.at(&x);
        let mut inverse = self.pseudo_inverse(&jacobian);
        for _ in 0..STEPS {
            let step = inverse * (target - image);
            let (next, jacobian) = self.at(&(x + step));
            if (target - next).norm_squared() >= (target - image).norm_squared() {
                break;
            }
            (x, image, inverse) = (x + step, next, self.pseudo_inverse(&jacobian));
            // What is left is about the square of this step.
            if self.gradients.iter().all(|g| g.dot(&step).abs() < 1e-7) {
                break;
            }
        }
        (x, inverse)
    }

    /// The point of a curved facet that is nearest to `target`, and the unit normal there, on the side of the chord's.
    pub fn foot(&self, target: &V3, chord_normal: &V3) -> (V3, V3) {
        let (x, inverse) = self.preimage(target);
        let (image, jacobian) = self.at(&x);
        (image, (chord_normal - jacobian * (inverse * chord_normal)).normalize())
    }
}
