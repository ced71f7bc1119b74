//! An estimate of the error of (u_h, λ_h), from that solution alone.
//!
//! The bubbles W are what raises each element's degree by one. The part of the error that they hold solves
//!
//! ```text
//! a(e, w) = L(w) − a(u_h, w) + ∫ λ_h · (w_upper − w_lower)      for all w in W
//! ```
//!
//! in each layer on its own. What u_h and λ_h leave of the contact law, R, is added:
//!
//! ```text
//! η² = SAFETY² · ½ a(e, e) + ½ ∫ |R|² / ρ
//! ```

mod bubbles;
mod contact;
mod correction;
mod estimator;
mod marking;
mod numbering;
mod stencil;

pub(crate) use correction::peak_bytes;
pub(crate) use estimator::{Estimator, Squares, Traction};
pub(crate) use marking::mark;
pub(crate) use stencil::has_stencils;

use bubbles::{moments, names};
use stencil::Stencils;

impl Estimator<'_> {
    pub fn squares(self, wants_elements: bool) -> Squares {
        let (space, (mut forces, law_residuals)) = (&self.meshed.bodies[self.layer].space, contact::terms(self));
        for (_, facet, acting) in self.meshed.face_forces(self.layer, space.degree + 1).filter(|own| !own.2.is_empty())
        {
            forces.extend(names(space, facet).into_iter().zip(moments(space, facet, acting)));
        }
        forces.sort_by_key(|(bubble, _)| *bubble);
        let on_stencils = Stencils::new(self).map(|stencils| stencils.squares(&forces, wants_elements));
        let mut squares = on_stencils.unwrap_or_else(|| correction::squares(self, &forces));
        for residual in law_residuals {
            squares.total += residual.square;
            squares.elements.iter_mut().for_each(|elements| elements[residual.element] += residual.square);
        }
        squares
    }
}

#[cfg(test)]
mod tests {
    use crate::{Kinematics, Layer, Material, Model, Solver};

    /// The estimate and the true error, for the manufactured u = (x^power + y, 0) on one box.
    fn estimate_and_error(width: f64, power: i32) -> [f64; 2] {
        let exact = move |[x, y, _]: [f64; 3]| {
            let along_x = (x.powi(power) + y, [f64::from(power) * x.powi(power - 1), 1.0, 0.0]);
            [along_x, (0.0, [0.0; 3]), (0.0, [0.0; 3])]
        };
        let layer = Layer::new(1.0, Material::isotropic(1.0, 0.3).unwrap()).with_exact(exact);
        let model = Model::new(Kinematics::PlaneStrain, &[width], vec![layer], vec![], vec![]).unwrap();
        let solution = Solver::default().solve(&model.manufactured().unwrap(), 0.125).unwrap();
        [solution.estimate(0), solution.error(0, &exact)[0].energy]
    }

    #[test]
    fn a_field_that_the_elements_hold_leaves_nothing_to_estimate() {
        assert!(estimate_and_error(1.0, 1)[0] < 1e-7);
    }

    #[test]
    fn the_bubbles_hold_all_of_a_quadratic_fields_error_but_that_on_the_supports() {
        let [estimate, error] = estimate_and_error(2.0, 2);
        assert!((0.85..=1.05).contains(&(estimate / 1.3 / error)), "{estimate} for {error}");
    }
}
