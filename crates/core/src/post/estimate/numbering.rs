//! A number for each bubble of a layer.

use super::bubbles::{Bubble, local_names, names};
use crate::discrete::Space;
use crate::element::PerNode;
use crate::linalg::{POINTS, in_order};
use crate::mesh::{Midpoints, ascending};
use crate::parallel;
use num_traits::Zero;
use std::ops::AddAssign;

pub(super) struct Numbering {
    bubbles: Midpoints<5>,
    /// The numbers of each element's bubbles in turn.
    numbers: Vec<u32>,
    per_element: usize,
}

impl Numbering {
    pub fn new(space: &Space) -> Self {
        let (cell, count) = (|e: usize| ascending(&space.mesh.cell(e)), space.mesh.cell_count());
        let corners = local_names(space, cell(0).len());
        let numbering = Self {
            bubbles: Midpoints::of((0..count).map(cell), 0, &corners),
            numbers: Vec::new(),
            per_element: corners.len(),
        };
        let of_cell = |e: usize| names(space, &cell(e)).into_iter().map(|bubble| numbering.find(bubble) as u32);
        let batch = |first: usize| Vec::from_iter((first..count.min(first + POINTS)).flat_map(of_cell));
        Self { numbers: parallel::map((0..count).step_by(POINTS), batch).concat(), ..numbering }
    }

    pub fn len(&self) -> usize {
        self.bubbles.numbers().len()
    }

    pub fn find(&self, bubble: Bubble) -> usize {
        self.bubbles.between(bubble.into_iter().map(|vertex| vertex as usize))
    }

    pub fn of_element(&self, e: usize) -> impl Iterator<Item = usize> + Clone {
        self.numbers[e * self.per_element..][..self.per_element].iter().map(|&number| number as usize)
    }

    /// For each bubble, the sum of what the elements around it give. It takes the place of what `sums` holds.
    pub fn sum_into<T: Copy + Send + AddAssign + Zero>(
        &self,
        sums: &mut [T],
        part: impl Fn(usize) -> PerNode<T> + Sync,
    ) {
        sums.fill(T::zero());
        in_order(self.numbers.len() / self.per_element, part, |e, parts| {
            self.of_element(e).zip(parts).for_each(|(number, part)| sums[number] += *part)
        });
    }
}
