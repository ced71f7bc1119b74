//! From the keys of a load to a traction on a region.

use super::Fault;
use super::file::LoadKeys;
use super::model::{Checked, exactly, fields, forbid, ranges};
use interlayer_core::{Field, Kinematics, Load, Model, Region, Support};

impl LoadKeys {
    pub(super) fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Load> {
        let (region, dim) = (self.region(place, kinematics)?, kinematics.dim());
        match (&self.traction, &self.pressure, &self.normal_pressure) {
            (Some(traction), None, None) => {
                Ok(Load::new(region, fields(traction, &format!("{place}.traction"), kinematics)?))
            }
            (None, Some(pressure), None) => {
                let pressure = pressure.field(&format!("{place}.pressure"), kinematics)?;
                let down = pressure
                    .constant()
                    .map_or_else(|| Field::function(move |point| -pressure.at(point)), |value| Field::from(-value));
                Ok(Load::new(region, [vec![Field::from(0.0); dim - 1], vec![down]].concat()))
            }
            (None, None, Some(pressure)) => {
                Ok(Load::normal(region, dim, pressure.field(&format!("{place}.normal_pressure"), kinematics)?))
            }
            _ => Err(Fault::new(place, "give one of `traction`, `pressure` and `normal_pressure`")),
        }
    }

    fn region(&self, place: &str, kinematics: Kinematics) -> Checked<Region> {
        let Some(circle) = &self.circle else {
            return Ok(Region::Patch(ranges(place, [&self.x, &self.y, &None])?));
        };
        forbid(place, &[("x", self.x.is_some()), ("y", self.y.is_some())], "this load acts on a circle")?;
        let (centre, radius, key) =
            (circle.centre.as_deref().unwrap_or_default(), circle.radius.0, format!("{place}.circle.centre"));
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

/// A circle may overhang only a roller, which stands for a plane of symmetry through its centre.
pub(super) fn check_overhang(model: &Model) -> Checked<()> {
    for (i, load) in (1..).zip(model.loads()).filter(|_| !model.is_meshed()) {
        let Region::Disc { centre, radius } = load.region else { continue };
        for (face, boundary) in model.boundaries(0) {
            let Some((axis @ 0..2, end)) = face.side(3) else { continue };
            let distance = (centre[axis] - model.bounds()[axis][end]).abs();
            if distance < radius * (1.0 - 1e-12) && boundary.support != Support::Roller {
                let message =
                    "it reaches off the surface; move it, or make that wall a `roller` for a plane of symmetry";
                return Err(Fault::new(format!("model.loads.{i}.circle"), message));
            }
        }
    }
    Ok(())
}
