//! A solution as bytes: little-endian doubles, without the model or the mesh, which the reader rebuilds.
//!
//! The order is the statistics, λ point by point, then each layer's displacement as it lies in memory. Within a history,
//! what the solution keeps of the past follows.
//! Stored solutions depend on this order and on the numbering of nodes.

use super::Solver;
use crate::discrete::{AdaptedMesh, MeshSize, MeshedModel, Meshing, State};

use crate::model::Model;
use crate::post::{LayerMemory, Past, Solution, Statistics};
use crate::solver::{Check, Work};
use std::io::{self, Write};

impl Solution {
    /// Writes what [`Solver::restore`] needs.
    pub fn write_to(&self, writer: &mut dyn Write) -> io::Result<()> {
        let Statistics { steps, products, seconds, check, .. } = self.statistics;
        let head = [&[steps as f64, products as f64, seconds][..], &check.values()].concat();
        write(writer, &head)?;
        write_state(writer, &self.state)?;
        let Some(past) = &self.past else { return Ok(()) };
        write(writer, &[self.model().time(), past.steps as f64, past.cuts as f64, past.length])?;
        write_state(writer, &past.before)?;
        let memories = past.layers.iter().flat_map(LayerMemory::vectors);
        let lists = memories.chain(&past.indicators).chain([&past.dissipation]).map(Vec::as_slice);
        lists.chain([&past.largest[..], &past.reactions]).try_for_each(|values| write(writer, values))
    }
}

fn write(writer: &mut dyn Write, values: &[f64]) -> io::Result<()> {
    let bytes = |chunk: &[f64]| chunk.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    values.chunks(1 << 14).try_for_each(|chunk| writer.write_all(bytes(chunk).as_flattened()))
}

fn write_state(writer: &mut dyn Write, state: &State) -> io::Result<()> {
    write(writer, &state.lambda.iter().flatten().copied().collect::<Vec<f64>>())?;
    state.u.iter().try_for_each(|u| write(writer, u))
}

/// The bytes that are still to be read. Each method fills what has its length already.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn fill(&mut self, values: &mut [f64]) -> Option<()> {
        let bytes = self.0.split_off(..8 * values.len())?.as_chunks().0;
        values.iter_mut().zip(bytes).for_each(|(value, &bytes)| *value = f64::from_le_bytes(bytes));
        Some(())
    }

    fn take<const N: usize>(&mut self) -> Option<[f64; N]> {
        let mut values = [0.0; N];
        self.fill(&mut values).map(|()| values)
    }

    fn state(&mut self, state: &mut State) -> Option<()> {
        state.lambda.iter_mut().try_for_each(|lambda| self.fill(lambda.as_mut_slice()))?;
        state.u.iter_mut().try_for_each(|u| self.fill(u))
    }

    /// Returns the time.
    fn past(&mut self, past: &mut Past) -> Option<f64> {
        let [time, steps, cuts, length] = self.take()?;
        (past.steps, past.cuts, past.length) = (steps as usize, cuts as usize, length);
        self.state(&mut past.before)?;
        let memories = past.layers.iter_mut().flat_map(LayerMemory::vectors_mut);
        let lists = memories.chain(&mut past.indicators).chain([&mut past.dissipation]).map(Vec::as_mut_slice);
        lists.chain([&mut past.largest[..], &mut past.reactions]).try_for_each(|values| self.fill(values))?;
        Some(time)
    }
}

impl Solver {
    /// The solution that wrote `bytes`, given the same solver, model and mesh. `None` if the length does not fit them.
    pub fn restore(&self, model: &Model, size: MeshSize, bytes: &[u8]) -> Option<Solution> {
        self.restore_on(model, size.fitted_to(model).into(), bytes)
    }

    /// The same for a solution on an adapted mesh.
    pub fn restore_adapted(&self, model: &Model, mesh: &AdaptedMesh, bytes: &[u8]) -> Option<Solution> {
        self.restore_on(model, mesh.0.clone(), bytes)
    }

    fn restore_on(&self, model: &Model, meshing: Meshing, bytes: &[u8]) -> Option<Solution> {
        let meshed = MeshedModel::new(model, &self.discretization, meshing).ok()?;
        let (mut reader, mut state) = (Reader(bytes), State::zero(&meshed));
        let [steps, products, seconds, equilibrium, penetration, friction_excess, complementarity] = reader.take()?;
        reader.state(&mut state)?;
        let check = Check { equilibrium, penetration, friction_excess, complementarity };
        let work = Work { steps: steps as usize, products: products as usize, cycles: None, check, ..Work::default() };
        let statistics = Statistics::new(Some(self.backend_for(model).ok()?), work, seconds);
        let solution = match model.end().map(|_| Past::at_rest(&meshed)) {
            Some(mut past) => {
                let time = reader.past(&mut past)?;
                Solution::within_history(meshed.at_time(time).ok()?, state, past, statistics)
            }
            None => Solution::new(meshed.into(), state, statistics),
        };
        reader.0.is_empty().then_some(solution)
    }
}
