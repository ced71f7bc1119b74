//! The nodes of a stack of layers in one numbering, in which neighbours in space are near each other in memory.

use super::{Body, Space};
use crate::linalg::{V3, Vector, tabulate};
use crate::mesh::{Grid, halve};
use crate::parallel;
use std::ops::Range;

pub(crate) struct Nodes<const D: usize> {
    pub layers: Vec<LayerNodes>,
    pub positions: Vec<V3>,
    /// 1 for each component that is unknown, 0 for one that a support prescribes.
    pub free: Vec<Vector<D>>,
}

pub(crate) struct LayerNodes {
    pub range: Range<usize>,
    /// The stack's number of each node of the layer's space.
    pub numbers: Vec<usize>,
    /// The reverse: the space's number of each node in `range`.
    pub originals: Vec<usize>,
}

impl<const D: usize> Nodes<D> {
    pub fn new(bodies: &[Body]) -> Self {
        let mut nodes = Self { layers: Vec::new(), positions: Vec::new(), free: Vec::new() };
        for body in bodies {
            let space = &body.space;
            let range = nodes.len()..nodes.len() + space.node_count();
            let positions = tabulate(range.len(), |node| space.position(node));
            let mut originals: Vec<usize> = (0..range.len()).collect();
            match space.mesh.grid() {
                _ if let Some(bricks) = space.bricks() => {
                    originals.iter_mut().for_each(|place| *place = bricks.node(*place))
                }
                Some(_) if space.family.is_affine() => {}
                Some(grid) => {
                    let places = tabulate(range.len(), |node| place_on_grid(space, grid, node));
                    originals.sort_by_key(|&node| places[node]);
                }
                None => sort_by_halving(&mut originals, &positions),
            }
            let mut numbers = vec![0; range.len()];
            originals.iter().zip(range.clone()).for_each(|(&node, number)| numbers[node] = number);

            nodes.positions.extend(originals.iter().map(|&node| positions[node]));
            nodes.free.resize(range.end, Vector::repeat(1.0));
            for (node, component) in body.supports.dofs.iter().map(|&dof| space.node_of(dof)) {
                nodes.free[numbers[node]][component] = 0.0;
            }
            nodes.layers.push(LayerNodes { range, numbers, originals });
        }
        nodes
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The layer that holds a node, and the node's number in that layer's space.
    pub fn origin(&self, node: usize) -> (usize, usize) {
        let layer = self.layers.partition_point(|layer| layer.range.end <= node);
        (layer, self.layers[layer].originals[node - self.layers[layer].range.start])
    }

    /// One field on the stack from a field on each layer.
    pub fn gather(&self, bodies: &[Body], fields: &[Vec<f64>]) -> Vec<Vector<D>> {
        tabulate(self.len(), |node| {
            let (layer, original) = self.origin(node);
            bodies[layer].space.value(&fields[layer], original).fixed_resize(0.0)
        })
    }

    /// The reverse of [`Self::gather`].
    pub fn scatter(&self, bodies: &[Body], field: &[Vector<D>]) -> Vec<Vec<f64>> {
        let of_layer = |(body, layer): (&Body, &LayerNodes)| {
            let mut values = vec![0.0; body.space.dof_count()];
            for (node, &number) in layer.numbers.iter().enumerate() {
                body.space.add(&mut values, node, &field[number].fixed_resize(0.0));
            }
            values
        };
        parallel::map(bodies.iter().zip(&self.layers), of_layer)
    }
}

/// The nodes of a box form a grid themselves, with `degree` lines to a cell. This is the place on it, z first.
fn place_on_grid(space: &Space, grid: &Grid, node: usize) -> [usize; 3] {
    let parents: arrayvec::ArrayVec<_, 4> = space.parents(node).iter().map(|&vertex| grid.index(vertex)).collect();
    [2, 1, 0].map(|axis| parents.iter().map(|index| index[axis]).sum::<usize>() * space.degree / parents.len())
}

/// Cuts the nodes in two across their longest extent, and so on within each half.
fn sort_by_halving(nodes: &mut [usize], positions: &[V3]) {
    if nodes.len() <= 8 {
        return;
    }
    let (first, second) = halve(nodes, |&node| positions[node]);
    parallel::join(|| sort_by_halving(first, positions), || sort_by_halving(second, positions));
}
