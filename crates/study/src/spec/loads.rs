//! From the keys of a load to a traction on a region, for each of its wheels.

use super::Fault;
use super::checked::{Checked, exactly, field_of, fields, forbid, ranges};
use super::model_keys::{Circle, LoadKeys, ModelKeys};
use crate::value::number::Number;
use interlayer_core::{Field, Kinematics, Load, Region};
use interlayer_support::formula::Formula;
use std::f64::consts::PI;

fn positive(place: String, Number(value): Number) -> Checked<f64> {
    if value > 0.0 {
        Ok(value)
    } else {
        Err(Fault::new(place, format!("{value:?} is out of range; give a number above 0")))
    }
}

impl ModelKeys {
    /// Each wheel, with the number of the load that it belongs to.
    pub(super) fn wheels(&self, kinematics: Kinematics) -> Checked<Vec<(usize, Load)>> {
        let mut wheels = Vec::new();
        for (n, keys) in (1..).zip(self.loads.iter().flatten()) {
            let place = format!("model.loads.{n}");
            let spaced = [("dual", keys.dual.is_some()), ("tandem", keys.tandem.is_some())];
            forbid(
                &place,
                &spaced.map(|(key, given)| (key, given && kinematics == Kinematics::Axisymmetric)),
                "several wheels need 3D",
            )?;
            forbid(&place, &[("dual", keys.dual.is_some() && kinematics.dim() == 2)], "wheels side by side need 3D")?;
            forbid(
                &place,
                &[("force", keys.force.is_some() && self.mesh.is_some())],
                "on a Gmsh mesh, give the pressure",
            )?;
            let mut own = vec![keys.build(&place, kinematics)?];
            for (axis, key, spacing) in [(0, "tandem", keys.tandem), (1, "dual", keys.dual)] {
                let Some(spacing) = spacing else { continue };
                let half = positive(format!("{place}.{key}"), spacing)? / 2.0;
                let Some([from, to]) =
                    own[0].region.extent(axis).filter(|[from, to]| to - from <= 2.0 * half * (1.0 + 1e-9))
                else {
                    return Err(Fault::new(
                        format!("{place}.{key}"),
                        "the wheels would overlap; give the distance between their centres",
                    ));
                };
                // Of two wheels astride a plane of symmetry, the model holds one.
                let is_astride = from + to == 0.0 && self.is_mirrored(axis);
                let shifts = &[-half, half][usize::from(is_astride)..];
                own = own.iter().flat_map(|wheel| shifts.iter().map(move |&by| shifted(wheel, axis, by))).collect();
            }
            for wheel in own {
                wheels.push((n, keys.in_time(self.fitted_to_edges(keys, wheel), &place, kinematics)?));
            }
        }
        Ok(wheels)
    }
}

fn shifted(load: &Load, axis: usize, by: f64) -> Load {
    let mut load = load.clone();
    load.region = load.region.shifted(if axis == 0 { [by, 0.0] } else { [0.0, by] });
    load
}

impl LoadKeys {
    pub(super) fn speed_along(&self, axis: usize) -> f64 {
        self.velocity.as_ref().and_then(|velocity| velocity.get(axis)).map_or(0.0, |speed| speed.0)
    }

    /// Whether it has two wheels along x, or along y.
    pub(super) fn is_spaced_along(&self, axis: usize) -> bool {
        [self.tandem, self.dual][axis].is_some()
    }

    fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Load> {
        let dim = kinematics.dim();
        if let Some(force) = self.force {
            let (region, pressure) = self.by_force(place, kinematics, positive(format!("{place}.force"), force)?)?;
            return Ok(Load::new(region, [vec![0.0; dim - 1], vec![-pressure]].concat()));
        }
        let region = self.region(place, kinematics, None)?;
        match (&self.traction, &self.pressure, &self.normal_pressure) {
            (Some(traction), None, None) => {
                Ok(Load::new(region, fields(traction, &format!("{place}.traction"), kinematics)?))
            }
            (None, Some(pressure), None) => {
                let down =
                    field_of(Formula::Constant(-1.0).times(pressure.bound(&format!("{place}.pressure"), kinematics)?));
                Ok(Load::new(region, [vec![Field::from(0.0); dim - 1], vec![down]].concat()))
            }
            (None, None, Some(pressure)) => {
                Ok(Load::normal(region, dim, pressure.field(&format!("{place}.normal_pressure"), kinematics)?))
            }
            _ => Err(Fault::new(place, "give one of `traction`, `pressure` and `normal_pressure`, or a `force`")),
        }
    }

    /// The region and the pressure, from a force and one of them.
    fn by_force(&self, place: &str, kinematics: Kinematics, force: f64) -> Checked<(Region, f64)> {
        let others = [("traction", self.traction.is_some()), ("normal_pressure", self.normal_pressure.is_some())];
        forbid(place, &others, "a `force` acts straight down")?;
        let has_area =
            self.x.is_some() || self.y.is_some() || self.circle.as_ref().is_some_and(|circle| circle.radius.is_some());
        let two = || Fault::new(place, "give two of the area (a radius, or ranges), `pressure` and `force`");
        if let Some(pressure) = &self.pressure {
            let pressure = pressure.formula.constant().filter(|_| !has_area).ok_or_else(two)?;
            let pressure = positive(format!("{place}.pressure"), Number(pressure))?;
            return Ok((self.region(place, kinematics, Some((force / (PI * pressure)).sqrt()))?, pressure));
        }
        let region = self.region(place, kinematics, None)?;
        let width = |axis: usize| region.extent(axis).map(|[from, to]| to - from);
        let area = match (&region, kinematics) {
            (Region::Disc { radius, .. }, _) => Some(PI * radius * radius),
            (_, Kinematics::Axisymmetric) => region.extent(0).map(|[from, to]| PI * (to * to - from * from)),
            _ => (0..kinematics.dim() - 1).map(width).product(),
        };
        Ok((region, force / area.filter(|&area| area > 0.0).ok_or_else(two)?))
    }

    /// `radius` is that which a force and a pressure give.
    fn region(&self, place: &str, kinematics: Kinematics, radius: Option<f64>) -> Checked<Region> {
        let Some(circle) = self.circle.clone().or(radius.map(|_| Circle { centre: None, radius: None })) else {
            return Ok(Region::Patch(ranges(place, [&self.x, &self.y, &None])?));
        };
        forbid(place, &[("x", self.x.is_some()), ("y", self.y.is_some())], "this load acts on a circle")?;
        circle.region(place, kinematics, radius)
    }
}

impl Circle {
    /// `radius` stands in for its own. The centre is at the origin unless it is given.
    pub(super) fn region(&self, place: &str, kinematics: Kinematics, radius: Option<f64>) -> Checked<Region> {
        let missing = || Fault::new(format!("{place}.circle"), "missing key `radius`; add it");
        let radius =
            positive(format!("{place}.circle.radius"), self.radius.or(radius.map(Number)).ok_or_else(missing)?)?;
        let centre = self.centre.as_deref().unwrap_or(&[Number(0.0); 2]);
        let key = format!("{place}.circle.centre");
        let region = match kinematics {
            Kinematics::Axisymmetric if centre.iter().all(|x| x.0 == 0.0) => Region::strip([0.0, radius]),
            Kinematics::Axisymmetric => {
                return Err(Fault::new(
                    key,
                    "an axisymmetric load is centred on the axis; remove the key, or model in 3D",
                ));
            }
            Kinematics::Solid => Region::Disc { centre: exactly(&key, centre)?, radius },
            _ => {
                return Err(Fault::new(
                    format!("{place}.circle"),
                    "a plane model has no circles; give `x`, or `plane: axisymmetric`",
                ));
            }
        };
        Ok(region)
    }
}
