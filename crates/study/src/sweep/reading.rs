//! The state at a point, in all the parts that a report shows.

use crate::spec::{Column, Part};
use interlayer_core::Sample;

/// The state at a point.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub total: Sample,
    /// What the loads add to the state under the layers' weight, if they have one.
    pub of_loads: Option<Sample>,
}

impl Part {
    /// Its share of a state, which has to be the recovered one for that part.
    pub fn of_state(self, State { total, of_loads }: State) -> Option<Sample> {
        match self {
            Self::Total | Self::Recovered => Some(total),
            Self::Loads => of_loads,
            Self::Weight => Some(total.less(&of_loads?)),
        }
    }
}

/// A point that was read.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub layer: usize,
    pub point: [f64; 3],
    /// As the elements have it, and as it is recovered.
    pub states: [Option<State>; 2],
}

impl Reading {
    /// One column, in a model whose upright axis is `up`.
    pub fn value(&self, Column { part, probed }: &Column, up: usize) -> Option<f64> {
        Some((probed.read)(&part.of_state(self.states[usize::from(*part == Part::Recovered)]?)?, up))
    }

    /// The same, and what it is when it is recovered.
    pub fn values(&self, column: &Column, up: usize) -> [Option<f64>; 2] {
        let recovered = Self { states: [self.states[1], None], ..*self };
        [self, &recovered].map(|reading| reading.value(column, up))
    }
}
