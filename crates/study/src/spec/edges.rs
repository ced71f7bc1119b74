//! Loads and patches that reach a wall of box layers: a roller, which is a plane of symmetry, or a free edge.

use super::Fault;
use super::checked::Checked;
use super::forms::WordOr;
use super::model_keys::{LoadKeys, ModelKeys};
use crate::value::choice::Plane;
use interlayer_core::{Face, Load, Model, Region, Support, Wall};

/// A side of the top layer.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub name: &'static str,
    pub axis: usize,
    /// Where it is along that axis, and the sign of the direction out of the model.
    pub at: f64,
    outward: f64,
    /// None if it has conditions of its own.
    support: Option<Support>,
}

impl Edge {
    /// The share of its width by which a region reaches beyond it.
    fn overhang(&self, region: &Region) -> f64 {
        let beyond =
            |[from, to]: [f64; 2]| ((from - self.at) * self.outward).max((to - self.at) * self.outward) / (to - from);
        region.extent(self.axis).map_or(f64::NEG_INFINITY, beyond)
    }

    pub fn cuts(&self, region: &Region) -> bool {
        self.overhang(region) > 1e-12
    }

    pub fn halves(&self, region: &Region) -> bool {
        (self.overhang(region) - 0.5).abs() < 1e-9
    }

    pub fn is_mirror(&self) -> bool {
        self.support == Some(Support::Roller)
    }
}

impl ModelKeys {
    /// Those that are at a finite distance. The axis of an axisymmetric model is none.
    pub(super) fn edges(&self) -> Vec<Edge> {
        let walls = [(Wall::Left, "left"), (Wall::Right, "right"), (Wall::Front, "front"), (Wall::Back, "back")];
        let edge = |(n, (wall, name)): (usize, (Wall, &'static str))| {
            let (size, is_low) = (self.size.as_ref()?.get(n / 2)?.0, n % 2 == 0);
            let said = [&self.layers.first()?.walls, &self.walls]
                .into_iter()
                .find_map(|walls| walls.as_ref()?.of(Face::Wall(wall)));
            let support = match said {
                Some((_, WordOr::Word(word))) => Some(word.support()),
                Some((_, WordOr::Keys(_))) => None,
                None => Some(Support::Clamped),
            };
            let edge = Edge {
                name,
                axis: n / 2,
                at: if is_low { 0.0 } else { size },
                outward: if is_low { -1.0 } else { 1.0 },
                support,
            };
            (size.is_finite() || is_low && edge.is_mirror()).then_some(edge)
        };
        let first = usize::from(self.plane == Some(Plane::Axisymmetric));
        walls.into_iter().enumerate().skip(first).filter_map(edge).collect()
    }

    /// The free edges on which the `keys` put the centre of a circle.
    fn free_edges_under(&self, keys: &LoadKeys, region: &Region) -> Vec<Edge> {
        let is_placed =
            matches!(region, Region::Disc { .. }) && keys.circle.as_ref().is_some_and(|circle| circle.centre.is_some());
        self.edges()
            .into_iter()
            .filter(|edge| is_placed && edge.support == Some(Support::Free) && edge.halves(region))
            .collect()
    }

    /// Puts the whole `force` of a circle on its part within free edges, and cuts a rectangle at a plane of symmetry that halves it.
    pub(super) fn fitted_to_edges(&self, keys: &LoadKeys, mut wheel: Load) -> Load {
        let parts = 2f64.powi(self.free_edges_under(keys, &wheel.region).len() as i32);
        let is_finite = self.size.iter().flatten().all(|length| length.0.is_finite());
        let mirrors =
            self.edges().into_iter().filter(|edge| is_finite && edge.is_mirror() && edge.halves(&wheel.region));
        let mirrors: Vec<Edge> = mirrors.filter(|edge| keys.speed_along(edge.axis) == 0.0).collect();
        match &mut wheel.region {
            Region::Disc { radius, .. } if keys.force.is_some() && keys.pressure.is_some() => *radius *= parts.sqrt(),
            Region::Disc { .. } if keys.force.is_some() => {
                wheel.density = wheel.density.iter().map(|density| (parts * density.at([0.0; 3])).into()).collect();
            }
            Region::Patch(ranges) => {
                for edge in mirrors {
                    ranges[edge.axis].iter_mut().for_each(|range| range[usize::from(edge.outward > 0.0)] = edge.at);
                }
            }
            _ => {}
        }
        wheel
    }

    fn keys_of(&self, number: usize) -> &LoadKeys {
        &self.loads.as_deref().unwrap_or_default()[number - 1]
    }

    /// A circle may overhang only a plane of symmetry, or a free edge through its centre.
    pub(super) fn check_overhang(&self, model: &Model, wheels: &[(usize, Load)]) -> Checked<()> {
        let ends = [("circle", 0.0), ("velocity", model.end().unwrap_or(0.0))];
        for ((n, load), (key, time)) in wheels.iter().flat_map(|wheel| ends.map(|end| (wheel, end))) {
            let region @ Region::Disc { .. } = &load.region_at(time) else { continue };
            let free = self.free_edges_under(self.keys_of(*n), region);
            let is_meant =
                |edge: &Edge| free.iter().any(|own| own.name == edge.name && load.velocity()[edge.axis] == 0.0);
            if let Some(edge) =
                self.edges().iter().find(|edge| edge.cuts(region) && !edge.is_mirror() && !is_meant(edge))
            {
                let message = match time {
                    0.0 => format!(
                        "it reaches off the surface at the {} wall; move it, make that wall a `roller` for a plane of symmetry, or \
                         for a half circle put its `centre` on a `free` edge",
                        edge.name
                    ),
                    _ => "the load leaves the surface before the history ends; end that sooner, or lower the velocity"
                        .to_owned(),
                };
                return Err(Fault::new(format!("model.loads.{n}.{key}"), message));
            }
        }
        Ok(())
    }

    /// How circles on free edges were understood.
    pub(super) fn notes_on_edges(&self, wheels: &[(usize, Load)]) -> Vec<String> {
        let note = |(n, wheel): &(usize, Load)| {
            let part = ["half", "quarter"]
                .get(self.free_edges_under(self.keys_of(*n), &wheel.region).len().checked_sub(1)?)?;
            let force = if self.keys_of(*n).force.is_some() { ", which carries the whole `force`" } else { "" };
            Some(format!("load {n} is centred on a free edge, so it acts on a {part} circle{force}"))
        };
        wheels.iter().filter_map(note).collect()
    }

    /// Loads whose mirror images are unlikely to be meant.
    pub(super) fn warnings_on_mirrors(&self, wheels: &[(usize, Load)]) -> Vec<String> {
        let (edges, mut warnings) = (self.edges(), Vec::new());
        for (edge, (n, wheel)) in
            edges.iter().filter(|edge| edge.is_mirror()).flat_map(|edge| wheels.iter().map(move |wheel| (edge, wheel)))
        {
            let Edge { name, axis, .. } = *edge;
            let (region, direction) = (&wheel.region, ["x", "y"][axis]);
            let middle = |axis: usize| region.extent(axis).map_or(0.0, |[from, to]| (from + to) / 2.0);
            let mut centre = [middle(0), middle(1), 0.0];
            let touches = edge.overhang(region) > -1e-12;
            centre[axis] = if touches { edge.at } else { centre[axis] };
            // Between two walls of a finite box, a roller that no load touches may be meant as a wall.
            let is_alone = edges.iter().filter(|other| other.axis == axis).count() == 1;
            let pushes = wheel.density[axis].at(centre) != 0.0;
            if (touches || is_alone || self.keys_of(*n).is_spaced_along(axis))
                && (pushes || wheel.velocity()[axis] != 0.0)
            {
                let verb = if pushes { "pushes" } else { "moves" };
                warnings.push(format!(
                    "load {n} {verb} along {direction}, and the {name} roller is a plane of symmetry, so its mirror image {verb} the \
                     other way in what is solved; if all wheels go one way, model both sides of that plane"
                ));
            } else if edge.cuts(region) && !edge.halves(region) {
                warnings.push(format!(
                    "load {n} crosses the {name} plane of symmetry off its centre, so what is solved is the part within the model and \
                     that part's mirror image; centre it on the plane, or model both sides"
                ));
            }
        }
        warnings.dedup();
        warnings
    }
}
