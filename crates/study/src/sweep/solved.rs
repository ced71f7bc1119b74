//! A solution with what it cost, and the state that it has at a point.

use super::store::{Cost, Key};
use super::{Frames, Log, Mesh, Reading, State};
use crate::spec::{Column, Part, Study};
use interlayer_core::{AdaptedMesh, MeshSize, Solution};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

#[derive(Clone)]
pub(crate) struct Solved {
    solution: Arc<Solution>,
    pub cost: Cost,
    pub(super) key: Key,
    /// The size of its mesh, or of the one that `adapted` was refined from.
    pub size: MeshSize,
    pub adapted: Option<AdaptedMesh>,
    /// The solution on the same mesh under the body forces alone, if the study asks for it.
    pub unloaded: Option<Box<Solved>>,
    /// What was read at each step of its history, and the states that were kept of it.
    pub log: Option<Arc<Log>>,
    pub frames: Option<Frames>,
    estimate_seconds: Arc<OnceLock<f64>>,
    /// Those of the probes.
    pub(super) places: Arc<OnceLock<Vec<[f64; 3]>>>,
}

impl std::ops::Deref for Solved {
    type Target = Solution;

    fn deref(&self) -> &Solution {
        &self.solution
    }
}

impl Solved {
    pub(super) fn new(solution: Solution, study: &Study, mesh: Mesh<'_>, cost: Cost, key: Key) -> Self {
        let (size, adapted) = (mesh.size(study), mesh.adapted().cloned());
        Self {
            solution: Arc::new(solution),
            cost,
            key,
            size,
            adapted,
            unloaded: None,
            log: None,
            frames: None,
            estimate_seconds: Arc::default(),
            places: Arc::default(),
        }
    }

    /// A solution that came from elsewhere than a solve or the store.
    pub fn given(solution: Solution, study: &Study, mesh: Mesh<'_>, cost: Cost) -> Self {
        Self::new(solution, study, mesh, cost, Key::new(study, mesh, None))
    }

    pub fn mesh(&self) -> Mesh<'_> {
        self.adapted.as_ref().map_or(Mesh::Uniform(self.size), Mesh::Adapted)
    }

    /// The estimate of each layer's error. The first call makes it, and is timed.
    pub fn estimates(&self) -> Vec<f64> {
        let clock = Instant::now();
        let estimates = (0..self.model().layers().len()).map(|layer| self.estimate(layer)).collect();
        self.estimate_seconds.get_or_init(|| clock.elapsed().as_secs_f64());
        estimates
    }

    pub fn estimate_seconds(&self) -> Option<f64> {
        self.estimate_seconds.get().copied()
    }

    /// As the elements have it, or as it is recovered.
    pub fn state(&self, layer: usize, point: [f64; 3], is_recovered: bool) -> Option<State> {
        let read = if is_recovered { Solution::recovered } else { Solution::probe };
        let total = read(self, layer, point)?;
        let weight =
            self.unloaded.as_ref().map_or_else(|| self.weight_at(layer, point), |other| read(other, layer, point));
        Some(State { total, of_loads: weight.map(|weight| total.less(&weight)) })
    }

    /// Both.
    pub fn reading(&self, layer: usize, point: [f64; 3]) -> Reading {
        Reading { layer, point, states: [false, true].map(|is_recovered| self.state(layer, point, is_recovered)) }
    }

    pub fn read(&self, Column { part, probed }: &Column, layer: usize, point: [f64; 3]) -> Option<f64> {
        let sample = part.of_state(self.state(layer, point, *part == Part::Recovered)?)?;
        Some((probed.read)(&sample, self.model().dim() - 1))
    }
}
