//! What a mesh file holds.

use super::shape::Shape;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// An entity's or a physical group's number, which is unique within its dimension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Tag {
    pub(super) dim: usize,
    pub(super) number: usize,
}

/// Elements of one type.
pub(super) struct Block {
    pub(super) shape: Shape,
    pub(super) is_of_higher_order: bool,
    /// The node tags of each element's corners in turn.
    pub(super) corners: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Msh {
    pub nodes: HashMap<usize, [f64; 3]>,
    /// Of the file, whatever its encoding and line ends.
    pub hash: u128,
    pub(super) names: HashMap<Tag, String>,
    /// In the order of the file.
    pub(super) blocks: Vec<Block>,
    /// The blocks of each entity, by the first of them.
    pub(super) runs: HashMap<usize, Vec<usize>>,
    /// The entities of each physical group, by their first blocks.
    pub(super) groups: BTreeMap<Tag, BTreeSet<usize>>,
    /// Those that the elements of format 2 name. It does not say how many there are.
    pub(super) partitions: BTreeSet<usize>,
}
