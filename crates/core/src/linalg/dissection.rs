//! Geometric nested dissection: an elimination order that keeps a Cholesky factor sparse.

use super::V3;
use crate::parallel;

/// A part with no more unknowns than this is not dissected. Empirical.
const LEAF: usize = 24;
const NONE: usize = usize::MAX;

/// Some nodes, ascending, and the edges among them by their places in that list.
pub(super) struct Graph {
    nodes: Vec<usize>,
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

/// Some nodes, as two halves and the separator between them. A small part is all separator.
pub(super) struct Dissection {
    pub halves: Option<Box<[Dissection; 2]>>,
    pub separator: Vec<usize>,
    /// The number of all its nodes.
    pub size: usize,
}

impl Dissection {
    /// The nodes, with each separator after the halves that it separates.
    pub fn order(&self) -> Vec<usize> {
        let halves = self.halves.as_deref().into_iter().flatten();
        halves.flat_map(Self::order).chain(self.separator.iter().copied()).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Low,
    High,
    Separator,
}

impl Graph {
    /// `neighbours(i)` lists the places of the neighbours of `nodes[i]`.
    pub fn new<I: Iterator<Item = usize>>(nodes: Vec<usize>, neighbours: impl Fn(usize) -> I) -> Self {
        let mut graph = Self { starts: vec![0], neighbours: Vec::new(), nodes };
        for i in 0..graph.nodes.len() {
            graph.neighbours.extend(neighbours(i).map(|j| j as u32));
            graph.starts.push(graph.neighbours.len());
        }
        graph
    }

    fn neighbours(&self, i: usize) -> impl Iterator<Item = usize> {
        self.neighbours[self.starts[i]..self.starts[i + 1]].iter().map(|&j| j as usize)
    }

    /// Dissects nodes that have so many `unknowns` each.
    pub fn dissect(self, positions: &[V3], unknowns: usize) -> Dissection {
        let size = self.nodes.len();
        let whole = |graph: Self| Dissection { halves: None, separator: graph.nodes, size };
        if size * unknowns <= LEAF {
            return whole(self);
        }
        let cost = |parts: &[Part]| {
            let size = |part: Part| parts.iter().filter(|&&other| other == part).count() as f64;
            (size(Part::Separator) + 1.0) / size(Part::Low).min(size(Part::High))
        };
        let cuts = (0..3).map(|axis| self.separate(self.halves(axis, positions))).map(|parts| (cost(&parts), parts));
        let best = cuts.filter(|(cost, _)| cost.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, parts)) = best else { return whole(self) };
        let [low, high, separator] = [Part::Low, Part::High, Part::Separator].map(|part| self.part(&parts, part));
        drop(self);
        let halves = parallel::join(|| low.dissect(positions, unknowns), || high.dissect(positions, unknowns));
        Dissection { halves: Some(Box::new(halves.into())), separator: separator.nodes, size }
    }

    /// The two sides of the plane through the median along an axis.
    fn halves(&self, axis: usize, positions: &[V3]) -> Vec<Part> {
        let mut coordinates: Vec<f64> = self.nodes.iter().map(|&node| positions[node][axis]).collect();
        let median = *coordinates.select_nth_unstable_by(self.nodes.len() / 2, f64::total_cmp).1;
        self.nodes.iter().map(|&node| if positions[node][axis] < median { Part::Low } else { Part::High }).collect()
    }

    /// Moves the fewest nodes to the separator that leave no edge between the halves.
    ///
    /// By König's theorem they follow from a largest matching of those edges. Each low node looks for a partner along
    /// alternating paths. The separator is the high nodes that the failed searches reach, and the matched low nodes
    /// that they do not.
    fn separate(&self, mut parts: Vec<Part>) -> Vec<Part> {
        let mut partner = vec![NONE; parts.len()];
        // For each high node that a search has reached, the low node that it came from.
        let mut source = vec![NONE; parts.len()];
        let mut reached: Vec<usize> = Vec::new();
        for root in (0..parts.len()).filter(|&i| parts[i] == Part::Low) {
            reached.clear();
            let (mut low, mut visited) = (root, 0);
            let unmatched = loop {
                let known = reached.len();
                for high in self.neighbours(low).filter(|&j| parts[j] == Part::High) {
                    if source[high] == NONE {
                        source[high] = low;
                        reached.push(high);
                    }
                }
                let found = reached[known..].iter().copied().find(|&high| partner[high] == NONE);
                if found.is_some() || visited == reached.len() {
                    break found;
                }
                low = partner[reached[visited]];
                visited += 1;
            };
            if let Some(mut high) = unmatched {
                while high != NONE {
                    partner[high] = source[high];
                    high = std::mem::replace(&mut partner[source[high]], high);
                }
                reached.iter().for_each(|&high| source[high] = NONE);
            }
        }
        for high in 0..parts.len() {
            if parts[high] == Part::High && partner[high] != NONE {
                parts[if source[high] == NONE { partner[high] } else { high }] = Part::Separator;
            }
        }
        parts
    }

    fn part(&self, parts: &[Part], part: Part) -> Self {
        let members: Vec<usize> = (0..parts.len()).filter(|&i| parts[i] == part).collect();
        let mut places = vec![NONE; parts.len()];
        members.iter().enumerate().for_each(|(place, &i)| places[i] = place);
        let neighbours = |place: usize| self.neighbours(members[place]).map(|j| places[j]).filter(|&j| j != NONE);
        Self::new(members.iter().map(|&i| self.nodes[i]).collect(), neighbours)
    }
}
