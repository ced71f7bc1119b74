//! Layers without end, and their weight.
//!
//! An infinite size or thickness ends at a clamped wall that is ten thousand times as far off as the loads reach.
//! The cells grow with their distance, so that takes few of them.
//!
//! The weight of such layers would settle them without limit. Its stress is known, σ_zz = −Σ ρ g t, so the solve leaves
//! it out, and only the interfaces feel its pressure. Displacements are from the state under that weight.

use super::{Face, Kinematics, Load, Model, Region, Support, Wall};
use crate::error::{ModelError, require};

const FAR: f64 = 1e4;
/// Layers without weight stay in contact beyond so many of their thicknesses, and at least so many reaches. A plate that
/// is far more slender loses its bending stiffness in rounding.
const SLENDEREST: f64 = 1e3;
const FEWEST_REACHES: f64 = 30.0;

impl Model {
    /// Whether its size in plan is infinite. Its last layer may then be infinitely thick too.
    pub fn is_infinite(&self) -> bool {
        self.size.iter().any(|length| length.is_infinite())
    }

    /// Whether its last layer is infinitely thick. Heights then count from the surface, and are negative.
    pub fn is_half_space(&self) -> bool {
        self.layers()[self.layers().len() - 1].thickness == f64::INFINITY
    }

    /// How far from the loads an infinite model's layers still act as a plate: the widest load, Odemark's equivalent
    /// thickness, or the radius of relative stiffness on a Winkler bed.
    pub fn reach(&self) -> f64 {
        let modulus = |i: usize| self.layers()[i].instantaneous_modulus();
        let last = self.layers().len() - 1;
        let finite = || (0..=last).filter(|&i| self.layers()[i].thickness.is_finite());
        let equivalent: f64 = finite().map(|i| self.layers()[i].thickness * (modulus(i) / modulus(last)).cbrt()).sum();
        let bed = self.foundation().and_then(|foundation| foundation.laws()[0].normal.stiffness());
        let of_bed = bed.map_or(0.0, |k| 3.0 * (modulus(last) * equivalent.powi(3) / (12.0 * k)).powf(0.25));
        let widths = self.loads().iter().flat_map(|load| (0..2).filter_map(|axis| load.region_at(0.0).extent(axis)));
        widths.map(|[from, to]| 2.0 * (to - from)).fold(equivalent.max(of_bed), f64::max)
    }

    pub(super) fn place_far_walls(&mut self) {
        self.far = FAR * self.reach() + self.furthest_load();
    }

    fn furthest_load(&self) -> f64 {
        let ends = self.loads().iter().flat_map(|load| (0..2).filter_map(|axis| self.track(load, axis))).flatten();
        ends.map(f64::abs).fold(0.0, f64::max)
    }

    /// The distance in plan beyond which a contact is kept closed, if the layers on it have no weight and no end.
    ///
    /// They would else lift off all the way to the far wall.
    pub fn lift_off_limit(&self, contact: usize) -> Option<f64> {
        let lifts_off = |i: usize| self.contact_laws().nth(i).is_some_and(|law| law.laws()[0].lifts_off());
        let is_weightless = || self.overburden(self.layer_bounds(contact)[self.dim() - 1][0]) == 0.0;
        (self.is_infinite() && lifts_off(contact) && is_weightless()).then(|| {
            let plate = (0..=contact).rev().take_while(|&i| i == contact || !lifts_off(i));
            let thickness: f64 = plate.map(|i| self.layers()[i].thickness).sum();
            (SLENDEREST * thickness).max(FEWEST_REACHES * self.reach()) + self.furthest_load()
        })
    }

    /// `[from, to]` along an axis in plan. A roller at the low end of an infinite one is a plane of symmetry at 0.
    pub(super) fn range_in_plan(&self, axis: usize) -> [f64; 2] {
        match self.support([Wall::Left, Wall::Front][axis]) {
            _ if self.size[axis].is_finite() => [0.0, self.size[axis]],
            Support::Roller => [0.0, self.far],
            Support::Clamped | Support::Free => [-self.far, self.far],
        }
    }

    /// The body forces that a solve integrates.
    pub(crate) fn acting_forces(&self, layer: usize) -> &[Load] {
        if self.is_infinite() { &[] } else { &self.layers()[layer].body_forces }
    }

    /// The pressure at a height of the weight that the solve leaves out.
    pub(crate) fn overburden(&self, height: f64) -> f64 {
        let up = self.dim() - 1;
        let of_layer = |i: usize| {
            let [bottom, top] = self.layer_bounds(i)[up];
            let weight: f64 = self.layers()[i].body_forces.iter().map(|force| -force.density[up].at([0.0; 3])).sum();
            weight * (top - height.clamp(bottom, top))
        };
        (0..self.layers().len()).filter(|_| self.is_infinite()).map(of_layer).fold(0.0, |sum, part| sum + part)
    }

    /// Refuses what has no finite answer, before any length is used.
    pub(super) fn validate_infinite(&self) -> Result<(), ModelError> {
        let up = self.dim() - 1;
        let last = format!("layers.{}.thickness", self.layers().len());
        let is_plane = up == 1 && self.kinematics() != Kinematics::Axisymmetric;
        let message = "under a net force, a plane model of infinite depth has no finite deflection: it grows as the \
                           logarithm of the depth; give a finite thickness, or use `plane: axisymmetric` or 3D";
        require(!(self.is_half_space() && is_plane), last, message)?;
        if !self.is_infinite() && !self.is_half_space() {
            return Ok(());
        }
        let message = "a model is infinite in all of its plan or in none; make every length `infinite`";
        require(self.size.iter().all(|length| *length == f64::INFINITY), "size", message)?;
        require(
            !self.loads().is_empty(),
            "loads",
            "an infinite model is meshed around its loads, and has none; add one",
        )?;
        for (n, load) in self.loads().iter().enumerate() {
            let ends = (0..up).all(|axis| load.region.extent(axis).is_some());
            require(ends, format!("loads.{}", n + 1), "it has no end; give it a circle, or a range along each axis")?;
        }
        let is_weight = |force: &Load| {
            let constant = |c: usize| force.density.get(c).and_then(|field| field.constant());
            let is_down = constant(up).is_some_and(|force| force <= 0.0) && (0..up).all(|c| constant(c) == Some(0.0));
            is_down && force.region == Region::EVERYWHERE && !force.varies_in_time()
        };
        let message =
            "in an infinite model this can only be a weight; give a constant force straight down, without patches";
        self.layers().iter().zip(1..).try_for_each(|(layer, i)| {
            require(layer.body_forces.iter().all(is_weight), format!("layers.{i}.body_force"), message)
        })
    }

    /// Refuses supports that an infinite model cannot have.
    pub(super) fn validate_far_walls(&self) -> Result<(), ModelError> {
        if !self.is_infinite() {
            return Ok(());
        }
        let is_allowed = |(wall, axis, end): (Wall, usize, usize)| match self.support(wall) {
            _ if wall == Wall::Floor && !self.is_half_space() => true,
            Support::Roller => end == 0 && axis + 1 < self.dim(),
            Support::Clamped => true,
            Support::Free => false,
        };
        let has_own =
            self.layers().iter().flat_map(|layer| &layer.boundaries).any(|(face, _)| *face != Face::Wall(Wall::Floor));
        let message = "the last layer has no bottom; remove the key, or give that layer a thickness";
        require(!(self.is_half_space() && self.foundation().is_some()), "foundation", message)?;
        let has_own = has_own || self.is_half_space() && self.has_own_boundaries();
        let message =
            "an infinite model has only planes of symmetry; give `roller` for `left` or `front`, and no other wall";
        require(!has_own && Wall::all(self.dim()).all(is_allowed), "walls", message)?;
        let is_plain = self.gaps.iter().all(Option::is_none) && self.layers().iter().all(|layer| layer.exact.is_none());
        require(
            is_plain,
            "size",
            "an infinite model can have no `gap` and no `exact`; remove them, or give a finite size",
        )?;
        let message = "it lies beyond the plane of symmetry; give its mirror image alone";
        self.loads().iter().zip(1..).try_for_each(|(load, n)| {
            let reaches = |axis: usize| load.region.extent(axis).is_none_or(|[_, to]| to > self.range_in_plan(axis)[0]);
            require((0..self.size.len()).all(reaches), format!("loads.{n}"), message)
        })
    }
}
