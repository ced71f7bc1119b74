//! Forces, and the regions on which they act.

use crate::error::{ModelError, finite, positive, require};
use crate::field::Field;
use crate::linalg::V3;

/// Where a load acts.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// `[from, to]` along x, y and z. An axis that is `None` is not limited.
    Patch([Option<[f64; 2]>; 3]),
    /// A circle in plan, for a traction in 3D. What overhangs the top face carries no load.
    Disc {
        /// Its x and y.
        centre: [f64; 2],
        /// Its radius.
        radius: f64,
    },
}

impl Region {
    /// The whole top face, or the whole layer.
    pub const EVERYWHERE: Self = Self::Patch([None; 3]);

    /// The strip `from ≤ x ≤ to`.
    pub fn strip(x: [f64; 2]) -> Self {
        Self::Patch([Some(x), None, None])
    }

    /// A rectangle in plan.
    pub fn rectangle(x: [f64; 2], y: [f64; 2]) -> Self {
        Self::Patch([Some(x), Some(y), None])
    }

    /// A point that rounding has moved off the edge is still in.
    pub(crate) fn holds(&self, x: &V3) -> bool {
        let is_in = |x: f64, [from, to]: [f64; 2]| (x - x.max(from).min(to)).abs() <= 1e-9 * (to - from);
        match *self {
            Self::Patch(ranges) => (0..3).all(|axis| ranges[axis].is_none_or(|range| is_in(x[axis], range))),
            Self::Disc { centre, radius } => is_in((x.x - centre[0]).hypot(x.y - centre[1]), [0.0, radius]),
        }
    }

    /// Its `[from, to]` along x or y, if it is limited there.
    pub fn extent(&self, axis: usize) -> Option<[f64; 2]> {
        match *self {
            Self::Patch(ranges) => ranges[axis],
            Self::Disc { centre, radius } => Some([centre[axis] - radius, centre[axis] + radius]),
        }
    }

    /// `bounds` holds the body's `[from, to]` along each axis that the region may limit.
    fn validate(&self, bounds: &[[f64; 2]]) -> Result<(), ModelError> {
        let ranges = match *self {
            Self::Patch(ranges) => ranges,
            Self::Disc { centre, radius } => {
                let is_on = centre.iter().zip(bounds).all(|(x, [low, high])| (low..=high).contains(&x));
                require(
                    is_on,
                    "circle.centre",
                    format!("{centre:?} is off the surface; give a point within {bounds:?}"),
                )?;
                return positive("circle.radius", radius);
            }
        };
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let Some([from, to]) = ranges[axis] else { continue };
            require(axis < bounds.len(), name, format!("this load has no extent along {name}; remove the key"))?;
            let [low, high] = bounds[axis];
            let slack = 1e-12 * (high - low);
            let remedy = format!("give [from, to] with {low} ≤ from < to ≤ {high}");
            let fits = low - slack <= from && from < to && to <= high + slack;
            require(fits, name, format!("the patch [{from}, {to}] is empty or off the body; {remedy}"))?;
        }
        Ok(())
    }
}

/// A force density on a region: per area on the top face, per volume inside a layer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Load {
    /// Where it acts.
    pub region: Region,
    /// One component per axis.
    pub density: Vec<Field>,
    /// On a face, a further pressure along its inward normal.
    pub normal_pressure: Option<Field>,
}

impl Load {
    /// A load with one component per axis of the model.
    pub fn new(region: Region, density: impl IntoIterator<Item = impl Into<Field>>) -> Self {
        Self { region, density: density.into_iter().map(Into::into).collect(), normal_pressure: None }
    }

    /// A pressure along the inward normal of a face, in a model of `dim` dimensions.
    pub fn normal(region: Region, dim: usize, pressure: impl Into<Field>) -> Self {
        Self { normal_pressure: Some(pressure.into()), ..Self::new(region, vec![0.0; dim]) }
    }

    /// The density at a point of a face with this outward normal. Inside a layer, the normal is zero.
    pub fn density_at(&self, point: [f64; 3], normal: [f64; 3]) -> [f64; 3] {
        let pressure = self.normal_pressure.as_ref().map_or(0.0, |pressure| pressure.at(point));
        [0, 1, 2].map(|c| self.density.get(c).map_or(0.0, |field| field.at(point)) - pressure * normal[c])
    }

    pub(crate) fn on(&self, x: &V3, normal: &V3) -> V3 {
        self.density_at((*x).into(), (*normal).into()).into()
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.density.iter().chain(&self.normal_pressure)
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.fields().all(|field| field.constant().is_some())
    }

    pub(crate) fn is_uniform(&self) -> bool {
        self.is_constant() && self.region == Region::EVERYWHERE
    }

    pub(super) fn validate(&self, key: &str, dim: usize, bounds: &[[f64; 2]]) -> Result<(), ModelError> {
        let (given, is_traction) = (self.density.len(), key == "traction");
        require(given == dim, key, format!("{given} components in a {dim}D model; give {dim}"))?;
        self.fields().filter_map(Field::constant).try_for_each(|value| finite(key, value))?;
        require(is_traction || self.normal_pressure.is_none(), key, "only a face has a normal; give the components")?;
        let fits = (is_traction && dim == 3) || !matches!(self.region, Region::Disc { .. });
        require(fits, "circle", "only a traction in 3D can act on a circle; give a range along x")?;
        self.region.validate(bounds)
    }
}
