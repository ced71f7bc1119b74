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

    /// The same region, moved by this along x and y.
    #[must_use]
    pub fn shifted(&self, by: [f64; 2]) -> Self {
        match *self {
            Self::Patch([x, y, z]) => {
                Self::Patch([x.map(|x| x.map(|x| x + by[0])), y.map(|y| y.map(|y| y + by[1])), z])
            }
            Self::Disc { centre: [x, y], radius } => Self::Disc { centre: [x + by[0], y + by[1]], radius },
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
    /// A factor on all of it.
    amplitude: Field,
    track: Option<Track>,
}

/// How a load moves.
#[derive(Debug, Clone)]
struct Track {
    /// Its region at t = 0.
    start: Region,
    velocity: [f64; 2],
    /// How far it has come.
    shift: [f64; 2],
}

impl Load {
    /// A load with one component per axis of the model.
    pub fn new(region: Region, density: impl IntoIterator<Item = impl Into<Field>>) -> Self {
        let density = density.into_iter().map(Into::into).collect();
        Self { region, density, normal_pressure: None, amplitude: 1.0.into(), track: None }
    }

    /// A pressure along the inward normal of a face, in a model of `dim` dimensions.
    pub fn normal(region: Region, dim: usize, pressure: impl Into<Field>) -> Self {
        Self { normal_pressure: Some(pressure.into()), ..Self::new(region, vec![0.0; dim]) }
    }

    /// The same load times a factor, which is usually [a function of time](Field::of_time).
    #[must_use]
    pub fn with_amplitude(self, amplitude: impl Into<Field>) -> Self {
        Self { amplitude: amplitude.into(), ..self }
    }

    /// The same load, moving from its region at this velocity along x and y. A density that varies in space travels with it.
    #[must_use]
    pub fn moving(self, velocity: [f64; 2]) -> Self {
        let track = (velocity != [0.0; 2]).then(|| Track { start: self.region.clone(), velocity, shift: [0.0; 2] });
        Self { track, ..self }
    }

    /// Along x and y.
    pub fn velocity(&self) -> [f64; 2] {
        self.track.as_ref().map_or([0.0; 2], |track| track.velocity)
    }

    /// Where it acts at a time.
    pub fn region_at(&self, time: f64) -> Region {
        self.track.as_ref().map_or(self.region.clone(), |track| track.start.shifted(track.velocity.map(|v| v * time)))
    }

    pub(crate) fn at_time(&self, time: f64) -> Self {
        Self {
            region: self.region_at(time),
            density: self.density.iter().map(|field| field.at_time(time)).collect(),
            normal_pressure: self.normal_pressure.as_ref().map(|field| field.at_time(time)),
            amplitude: self.amplitude.at_time(time),
            track: self.track.clone().map(|track| Track { shift: track.velocity.map(|v| v * time), ..track }),
        }
    }

    pub(crate) fn varies_in_time(&self) -> bool {
        self.track.is_some() || self.fields().any(Field::varies_in_time)
    }

    /// The density at a point of a face with this outward normal. Inside a layer, the normal is zero.
    pub fn density_at(&self, point: [f64; 3], normal: [f64; 3]) -> [f64; 3] {
        let [dx, dy] = self.track.as_ref().map_or([0.0; 2], |track| track.shift);
        let (amplitude, point) = (self.amplitude.at(point), [point[0] - dx, point[1] - dy, point[2]]);
        let pressure = self.normal_pressure.as_ref().map_or(0.0, |pressure| pressure.at(point));
        [0, 1, 2].map(|c| amplitude * (self.density.get(c).map_or(0.0, |field| field.at(point)) - pressure * normal[c]))
    }

    pub(crate) fn on(&self, x: &V3, normal: &V3) -> V3 {
        self.density_at((*x).into(), (*normal).into()).into()
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.density.iter().chain(&self.normal_pressure).chain([&self.amplitude])
    }

    /// Whether it is the same all over its region.
    pub(crate) fn is_constant(&self) -> bool {
        !self.fields().any(Field::varies_in_space)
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
