//! Straight lines along which a solution is sampled.

use super::Fault;
use super::checked::{Checked, at_most};
use super::file::{PlaceKeys, ProfileKeys};
use super::probe::{height_at, holds, layer_of, point_of};
use interlayer_core::Model;

const MAX_PROFILES: usize = 50;
const USUAL_POINTS: f64 = 101.0;
const MAX_POINTS: f64 = 2000.0;

#[derive(Debug, Clone)]
pub(crate) struct Profile {
    pub name: String,
    pub ends: [[f64; 3]; 2],
    /// In order. Where the line crosses an interface of boxes, there is one on each side.
    pub stations: Vec<Station>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Station {
    pub distance: f64,
    pub point: [f64; 3],
    /// Counted from 0. In a Gmsh mesh, only a solution can tell.
    pub layer: Option<usize>,
}

pub(super) fn profiles(keys: &[ProfileKeys], model: &Model) -> Checked<Vec<Profile>> {
    at_most("profiles", keys.len(), MAX_PROFILES)?;
    let profile = |(n, own): (usize, &ProfileKeys)| match keys[..n].iter().any(|other| other.name.0 == own.name.0) {
        true => Err(Fault::new(format!("profiles.{}.name", n + 1), "it names an earlier profile too; rename one")),
        false => own.build(&format!("profiles.{}", n + 1), model),
    };
    keys.iter().enumerate().map(profile).collect()
}

impl ProfileKeys {
    fn build(&self, place: &str, model: &Model) -> Checked<Profile> {
        let layer = self.layer.map(|number| layer_of(number, place, model)).transpose()?;
        let layers = || (0..model.layers().len()).filter(|&i| layer.is_none_or(|layer| layer == i));
        let end = |key: &str, PlaceKeys { at, depth }: &PlaceKeys| {
            let place = format!("{place}.{key}");
            let point = point_of(at, depth.map(|depth| height_at(depth.0, model)), &place, model)?;
            let within = layer.map_or(model.bounds(), |layer| model.layer_bounds(layer));
            let outside = || {
                Fault::new(&place, format!("{:?} is outside; give a point within {within:?}", &point[..model.dim()]))
            };
            layers().any(|i| holds(model, i, point)).then_some(point).ok_or_else(outside)
        };
        let ends = [end("from", &self.from)?, end("to", &self.to)?];
        let length = (0..3).map(|axis| (ends[1][axis] - ends[0][axis]).powi(2)).sum::<f64>().sqrt();
        let count = self.points.map_or(USUAL_POINTS, |count| count.0);
        if length == 0.0 {
            return Err(Fault::new(format!("{place}.to"), "it is the same point as `from`; use a probe for one point"));
        }
        if !(2.0..=MAX_POINTS).contains(&count) || count.fract() != 0.0 {
            return Err(Fault::new(
                format!("{place}.points"),
                format!("{count} is out of range; give a count from 2 to {MAX_POINTS}"),
            ));
        }
        let station = |t: f64, layer: Option<usize>| Station {
            distance: t * length,
            point: [0, 1, 2].map(|axis| (1.0 - t) * ends[0][axis] + t * ends[1][axis]),
            layer,
        };
        let even = || (0..count as usize).map(|n| n as f64 / (count - 1.0));
        if model.is_meshed() {
            return Ok(Profile {
                name: self.name.0.clone(),
                ends,
                stations: even().map(|t| station(t, layer)).collect(),
            });
        }

        // Each layer holds one stretch of the line.
        let up = model.dim() - 1;
        let rise = ends[1][up] - ends[0][up];
        let mut stretches: Vec<([f64; 2], usize)> = Vec::new();
        for i in layers() {
            let [a, b] = model.layer_bounds(i)[up].map(|height| ((height - ends[0][up]) / rise).clamp(0.0, 1.0));
            match rise.abs() <= 1e-12 * length {
                true => stretches.extend(holds(model, i, ends[0]).then_some(([0.0, 1.0], i))),
                false => stretches.extend(((a - b).abs() > 1e-9).then_some(([a.min(b), a.max(b)], i))),
            }
        }
        if let [([0.0, 1.0], a), ([0.0, 1.0], b)] = stretches[..] {
            return Err(Fault::new(
                place,
                format!("it runs between layers {} and {}, whose strains differ; add `layer`", a + 1, b + 1),
            ));
        }
        stretches.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let of_stretch = |([from, to], i): ([f64; 2], usize)| {
            let inner = even().filter(move |&t| from + 1e-9 < t && t < to - 1e-9);
            [from].into_iter().chain(inner).chain([to]).map(move |t| (t, i))
        };
        let stations = stretches.into_iter().flat_map(of_stretch).map(|(t, i)| station(t, Some(i))).collect();
        Ok(Profile { name: self.name.0.clone(), ends, stations })
    }
}
