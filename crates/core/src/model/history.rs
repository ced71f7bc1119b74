//! A model in time: its history, the model at one instant, and the tracks of its moving loads.

use super::{Kinematics, Layer, Load, Model, Region, Role};
use crate::error::{ModelError, finite, positive, require};
use crate::field::Field;
use crate::law::Law;
use crate::linalg::V3;
use crate::mesh::extent;

impl Model {
    /// Follows the model from t = 0 to `end`, in the [steps](crate::Discretization::steps) of a solver.
    ///
    /// What acts at t = 0 is applied at once, to the instantaneous moduli. After that, friction acts on each step's own slip.
    pub fn with_history(mut self, end: f64) -> Result<Self, ModelError> {
        positive("end", end)?;
        self.end = Some(end);
        self.place_far_walls();
        Ok(self)
    }

    /// The time at which its history ends, if it has one.
    pub fn end(&self) -> Option<f64> {
        self.end
    }

    /// The time at which its fields are read. It is 0, but in the model of a solution within a history.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The model at a time: with its loads where they are then, and every field read then.
    #[must_use]
    pub fn at_time(&self, time: f64) -> Self {
        Self {
            layers: self.layers.iter().map(|layer| layer.at_time(time)).collect(),
            interfaces: self.interfaces.iter().map(|law| law.at_time(time)).collect(),
            loads: self.loads.iter().map(|load| load.at_time(time)).collect(),
            foundation: self.foundation.as_ref().map(|law| law.at_time(time)),
            gaps: self.gaps.iter().map(|gap| Some(gap.as_ref()?.at_time(time))).collect(),
            time,
            ..self.clone()
        }
    }

    /// The ends of so many even parts of its history. Without a history, there is only t = 0.
    pub(crate) fn times(&self, parts: usize) -> impl Iterator<Item = f64> + use<> {
        let (end, last) = self.end.map_or((0.0, 0), |end| (end, parts));
        (0..=last).map(move |n| end * (n as f64 / parts as f64))
    }

    /// `[from, to]` along x or y of all that a load ever covers, if it is limited there.
    pub fn track(&self, load: &Load, axis: usize) -> Option<[f64; 2]> {
        let [first, last] = [0.0, self.end.unwrap_or(0.0)].map(|time| load.region_at(time).extent(axis));
        first.zip(last).map(|(first, last)| [first[0].min(last[0]), first[1].max(last[1])])
    }

    /// Where a load is when it comes nearest to a point in plan.
    pub(crate) fn nearest_region(&self, load: &Load, x: &V3) -> Region {
        let (start, velocity) = (load.region_at(0.0), load.velocity());
        let lead =
            |axis: usize| start.extent(axis).map_or(0.0, |[from, to]| (x[axis] - (from + to) / 2.0) * velocity[axis]);
        let time = (lead(0) + lead(1)) / (velocity[0].powi(2) + velocity[1].powi(2)).max(f64::MIN_POSITIVE);
        load.region_at(time.clamp(0.0, self.end.unwrap_or(0.0)))
    }

    /// Whether a point is on the top, and a moving load runs over it. Its strain and its stress then jump in time.
    pub fn runs_over(&self, point: [f64; 3]) -> bool {
        let (x, up) = (V3::from(point), self.dim() - 1);
        let is_on_top = || self.bounds()[up][1] - x[up] <= 1e-9 * self.layers[0].thickness.min(self.reach());
        self.loads.iter().any(|load| load.velocity() != [0.0; 2] && self.nearest_region(load, &x).holds(&x))
            && is_on_top()
    }

    /// Whether any layer is viscoelastic.
    pub fn is_viscoelastic(&self) -> bool {
        self.layers.iter().any(|layer| !layer.prony().is_empty())
    }

    /// Whether any contact has a friction bound, so that its state depends on the way in which the load came.
    pub fn has_friction(&self) -> bool {
        let can_slip = |law: Law| {
            let is_zero = |(_, field): &(&str, Field)| field.constant() == Some(0.0);
            let parameters = law.tangential.parameters();
            !law.tangential.is_linear() && (parameters.is_empty() || !parameters.iter().all(is_zero))
        };
        self.contact_laws().flat_map(|law| law.laws()).any(can_slip)
    }

    /// Whether anything in it varies in time, or creeps.
    pub(crate) fn varies_in_time(&self) -> bool {
        self.first_in_time().is_some()
    }

    /// Whether the gaps or the friction bounds vary in time.
    pub(crate) fn has_varying_contact(&self) -> bool {
        self.gaps.iter().flatten().any(Field::varies_in_time) || self.contact_laws().any(|law| law.varies_in_time())
    }

    /// Refuses what needs a history if there is none, and a load that leaves the model in the course of one.
    pub fn validate_history(&self) -> Result<(), ModelError> {
        let has_no_formula = |layer: &Layer| layer.thermal.is_some() || !layer.prony().is_empty();
        let message = "loads can be derived only for elastic layers without a temperature; remove one of them";
        require(!(self.is_manufactured() && self.layers.iter().any(has_no_formula)), "manufactured", message)?;
        match (self.end, self.first_in_time()) {
            (Some(end), _) => (0..self.loads.len())
                .try_for_each(|n| self.validate_track(n, end).map_err(|e| e.within(&format!("loads.{}", n + 1)))),
            (None, Some(place)) => Err(ModelError::new(
                place,
                "it varies in time, and there is no history; add one, such as `history: {end: 1, steps: 20}`",
            )),
            (None, None) => Ok(()),
        }
    }

    /// The place of the first thing that varies in time.
    fn first_in_time(&self) -> Option<String> {
        let of_layer = |(layer, number): (&Layer, usize)| {
            let keys = [
                ("prony", !layer.prony().is_empty()),
                ("temperature", layer.thermal.iter().any(|(_, temperature)| temperature.varies_in_time())),
                ("body_force", layer.body_forces.iter().any(Load::varies_in_time)),
            ];
            let moves = layer.boundaries.iter().any(|(_, boundary)| boundary.varies_in_time());
            let own = keys.into_iter().find(|key| key.1).map(|(key, _)| format!("layers.{number}.{key}"));
            own.or(moves.then(|| if self.is_meshed() { "supports" } else { "walls" }.to_owned()))
        };
        let of_contact = self
            .contact_laws()
            .zip(&self.gaps)
            .position(|(law, gap)| law.varies_in_time() || gap.iter().any(Field::varies_in_time));
        let of_load = self.loads.iter().position(Load::varies_in_time).map(|n| format!("loads.{}", n + 1));
        self.layers.iter().zip(1..).find_map(of_layer).or(of_contact.map(|i| self.place_of(i))).or(of_load)
    }

    fn validate_track(&self, n: usize, end: f64) -> Result<(), ModelError> {
        let (load, last) = (&self.loads[n], self.loads[n].region_at(end));
        for (axis, speed) in load.velocity().into_iter().enumerate().filter(|&(_, speed)| speed != 0.0) {
            finite("velocity", speed * end)?;
            let (name, can_move) =
                (["x", "y"][axis], axis + 1 < self.dim() && self.kinematics() != Kinematics::Axisymmetric);
            require(
                can_move,
                "velocity",
                format!("nothing in this model can move along {name}; remove the key, or model in 3D"),
            )?;
            let message = format!("the load has no ends along {name}; give it a range there, or a circle");
            let [from, to] = last.extent(axis).ok_or_else(|| ModelError::new("velocity", message))?;
            // A circle may lie astride a plane of symmetry.
            let [from, to] = if let Region::Disc { centre, .. } = last { [centre[axis]; 2] } else { [from, to] };
            let [low, high] = self.surface_of(n, axis);
            let beyond = if speed > 0.0 { to - high } else { low - from };
            let message = format!(
                "the load leaves the surface, which spans {low} ≤ {name} ≤ {high}, at t = {:.4e}; end the history by then, or lower the velocity",
                (end - beyond / speed.abs()).max(0.0)
            );
            require(beyond <= 1e-9 * (speed * end).abs(), "velocity", message)?;
        }
        Ok(())
    }

    /// `[from, to]` along an axis of the facets that may carry a load.
    fn surface_of(&self, load: usize, axis: usize) -> [f64; 2] {
        if !self.is_meshed() {
            return self.bounds()[axis];
        }
        let meshes = self.layers.iter().filter_map(Layer::mesh);
        let points =
            meshes.flat_map(|mesh| mesh.facets(Role::Loaded(load)).flatten().map(|&v| mesh.points()[v].into()));
        extent(points).map(|corner| corner[axis])
    }
}
