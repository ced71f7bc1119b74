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
//!
//! The safety factor makes up for what the bubbles miss, and is fitted to known errors. Cubic bubbles lock in a nearly
//! incompressible layer, so above ν = 0.4 they get a lower bulk modulus. So do those of locking-free bricks, whose
//! estimate also counts what their projection leaves of div u.

mod bricks;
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

use crate::discrete::Forces;
use crate::mesh::Cell;
use bubbles::{Force, moments, names};
use contact::LawResidual;
use stencil::Stencils;

impl Estimator<'_> {
    pub fn squares(self, wants_elements: bool) -> Squares {
        let space = &self.meshed.bodies[self.layer].space;
        let (mut squares, law_residuals) = match space.bricks() {
            Some(bricks) => {
                let (forces, law_residuals) = self.on_faces(|_, forces| forces);
                (bricks::squares(self, bricks, &forces), law_residuals)
            }
            None => {
                let test =
                    |facet: &Cell, forces| names(space, facet).into_iter().zip(moments(space, facet, forces)).collect();
                let (forces, law_residuals): (Vec<Vec<Force>>, _) = self.on_faces(test);
                let mut forces = forces.concat();
                forces.sort_by_key(|(bubble, _)| *bubble);
                let on_stencils = Stencils::new(self).map(|stencils| stencils.squares(&forces, wants_elements));
                (on_stencils.unwrap_or_else(|| correction::squares(self, &forces)), law_residuals)
            }
        };
        for LawResidual { element, square } in law_residuals {
            squares.total += square;
            squares.elements.iter_mut().for_each(|elements| elements[element] += square);
            if let Some((strips, bricks)) = squares.strips.as_mut().zip(space.bricks()) {
                let (centre, up) = (space.mesh.simplex(&space.mesh.cell(element)).centroid(), space.dim - 1);
                (0..up)
                    .for_each(|axis| strips[axis][bricks.lattice.0[axis].cell_at(centre[axis])] += square / up as f64);
            }
        }
        squares
    }

    /// A `test` of the forces on each facet in contact or under a load, and what is left of the laws.
    fn on_faces<T: Send>(self, test: impl Fn(&Cell, Forces) -> T + Sync) -> (Vec<T>, Vec<LawResidual>) {
        let space = &self.meshed.bodies[self.layer].space;
        let (mut tested, law_residuals) = contact::terms(self, &test);
        let loaded =
            self.meshed.face_forces(self.layer, space.degree_on(space.dim) + 1).filter(|own| !own.2.is_empty());
        tested.extend(loaded.map(|(_, facet, forces)| test(facet, forces)));
        (tested, law_residuals)
    }
}
