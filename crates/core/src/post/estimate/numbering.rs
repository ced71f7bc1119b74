//! A number for each bubble of a layer.

use super::bubbles::{Bubble, names};
use crate::discrete::Space;
use crate::element::MOST_NODES;
use crate::linalg::{POINTS, bucket_sort, distinct, in_order};
use num_traits::Zero;
use rayon::prelude::*;
use std::ops::AddAssign;

pub(super) struct Numbering {
    /// Ascending.
    bubbles: Vec<Bubble>,
    /// Where those that begin with each vertex start.
    starts: Vec<usize>,
    /// The numbers of each element's bubbles in turn.
    numbers: Vec<u32>,
    per_element: usize,
}

impl Numbering {
    pub fn new(space: &Space) -> Self {
        let mesh = &space.mesh;
        let of_cell = |e: usize| names(space, &mesh.cell(e));
        let corners = (0..mesh.cell_count()).flat_map(|e| mesh.cell(e).into_iter().map(move |v| (v, e as u32)));
        let (first_cell, cells) = bucket_sort(mesh.vertex_count(), corners);
        let beginning_with = |v: usize| {
            let around = cells[first_cell[v]..first_cell[v + 1]].iter().flat_map(|&e| of_cell(e as usize));
            distinct(around.filter(|bubble| bubble[0] as usize == v))
        };
        let bubbles: Vec<Bubble> = (0..mesh.vertex_count()).into_par_iter().flat_map_iter(beginning_with).collect();
        let (starts, _) = bucket_sort(mesh.vertex_count(), bubbles.iter().map(|bubble| (bubble[0] as usize, ())));

        let per_element = of_cell(0).len();
        let mut numbering = Self { bubbles, starts, numbers: Vec::new(), per_element };
        let mut numbers = vec![0; per_element * mesh.cell_count()];
        numbers.par_chunks_mut(per_element).enumerate().with_min_len(POINTS).for_each(|(e, numbers)| {
            numbers.iter_mut().zip(of_cell(e)).for_each(|(number, bubble)| *number = numbering.find(bubble) as u32);
        });
        numbering.numbers = numbers;
        numbering
    }

    pub fn len(&self) -> usize {
        self.bubbles.len()
    }

    pub fn find(&self, bubble: Bubble) -> usize {
        let range = self.starts[bubble[0] as usize]..self.starts[bubble[0] as usize + 1];
        range.start + self.bubbles[range].partition_point(|&other| other < bubble)
    }

    pub fn of_element(&self, e: usize) -> impl Iterator<Item = usize> + Clone {
        self.numbers[e * self.per_element..][..self.per_element].iter().map(|&number| number as usize)
    }

    /// For each bubble, the sum of what the elements around it give. It takes the place of what `sums` holds.
    pub fn sum_into<T: Copy + Send + AddAssign + Zero>(
        &self,
        sums: &mut [T],
        part: impl Fn(usize) -> [T; MOST_NODES] + Sync,
    ) {
        sums.fill(T::zero());
        in_order(self.numbers.len() / self.per_element, part, |e, parts| {
            self.of_element(e).zip(parts).for_each(|(number, part)| sums[number] += *part)
        });
    }
}
