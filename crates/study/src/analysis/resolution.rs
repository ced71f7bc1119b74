//! How finely the contact points resolve a quantity of their contact. Two meshes may agree on it by accident, but not on this.

use interlayer_core::{ContactPoint, InterfaceSolution, Status};

/// A contact's points, in groups of neighbours.
pub(super) struct Neighbours<'a> {
    points: &'a [ContactPoint],
    groups: Vec<Vec<usize>>,
}

impl<'a> Neighbours<'a> {
    pub fn of(interface: &'a InterfaceSolution) -> Self {
        let mut groups = interface.facets.clone();
        if interface.on_facets {
            groups = vec![Vec::new(); interface.vertices.len()];
            for (facet, vertices) in interface.facets.iter().enumerate() {
                vertices.iter().for_each(|&vertex| groups[vertex].push(facet));
            }
        }
        Self { points: &interface.points, groups }
    }

    /// The same without the groups that have a point which does not `count`.
    pub fn among(mut self, counts: impl Fn(&ContactPoint) -> bool) -> Self {
        self.groups.retain(|group| group.iter().all(|&j| counts(&self.points[j])));
        self
    }

    fn members(&self, is_wanted: impl Fn(&[usize]) -> bool) -> impl Iterator<Item = &ContactPoint> {
        let wanted = self.groups.iter().filter(|group| is_wanted(group));
        wanted.flatten().collect::<std::collections::BTreeSet<_>>().into_iter().map(|&j| &self.points[j])
    }

    /// The area of the points on both sides of the edge of the zone that has a status.
    pub fn edge_of(&self, status: Status) -> f64 {
        let is_in = |&j: &usize| self.points[j].status == status;
        let on_edge = self.members(|group| group.iter().any(is_in) && !group.iter().all(is_in));
        on_edge.fold(0.0, |sum, point| sum + point.area)
    }

    /// How far the pressure falls, on average, from its peak to the points next to that.
    pub fn drop_from_peak(&self) -> Option<f64> {
        let pressure = |&j: &usize| self.points[j].pressure;
        let peak = *self.groups.iter().flatten().max_by(|a, b| pressure(a).total_cmp(&pressure(b)))?;
        let drops: Vec<f64> =
            self.members(|group| group.contains(&peak)).map(|point| pressure(&peak) - point.pressure).collect();
        Some(drops.iter().sum::<f64>() / (drops.len() - 1).max(1) as f64)
    }
}
