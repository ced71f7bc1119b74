//! A layer of any shape, given by its own mesh.

use super::{ModelError, V3, finite};
use std::collections::HashMap;

/// What some facets on a layer's boundary do. Facets with no role are free.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// They touch the layer above.
    Top,
    /// They touch the layer below.
    Bottom,
    /// They do not move.
    Clamped,
    /// They slide in their own plane, which has to be normal to an axis.
    Roller,
    /// They carry the model's load of this number, counted from 0.
    Loaded(usize),
}

/// Triangles in the plane z = 0, or tetrahedra.
#[derive(Debug, Clone)]
pub struct LayerMesh {
    points: Vec<[f64; 3]>,
    cells: Vec<Vec<usize>>,
    boundary: Vec<Vec<usize>>,
    roles: Vec<(Role, Vec<usize>)>,
}

fn sorted(vertices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut vertices: Vec<usize> = vertices.collect();
    vertices.sort_unstable();
    vertices
}

fn fault<T>(message: impl Into<String>) -> Result<T, ModelError> {
    Err(ModelError::new("mesh", message))
}

impl LayerMesh {
    /// `cells` lists the 3 or 4 points of each triangle or tetrahedron. Every point has to be used.
    pub fn new(points: Vec<[f64; 3]>, cells: Vec<Vec<usize>>) -> Result<Self, ModelError> {
        let corners = cells.first().map_or(0, Vec::len);
        let mut used = sorted(cells.iter().flatten().copied());
        used.dedup();
        if !(3..=4).contains(&corners)
            || cells.iter().any(|cell| cell.len() != corners)
            || !used.into_iter().eq(0..points.len())
        {
            return fault("give only triangles or only tetrahedra, which together use every point and no other");
        }
        points.iter().flatten().try_for_each(|&x| finite("mesh", x))?;
        if let Some(point) = points.iter().find(|point| corners == 3 && point[2] != 0.0) {
            return fault(format!(
                "the point {point:?} of a triangle is off the plane z = 0; mesh a 2D model in x and y"
            ));
        }
        let mut sharing: HashMap<Vec<usize>, usize> = HashMap::new();
        for cell in &cells {
            let edge = |n: usize| {
                cell.get(n).map_or(V3::z(), |&v| (V3::from(points[v]) - V3::from(points[cell[0]])).normalize())
            };
            let flatness = edge(1).cross(&edge(2)).dot(&edge(3)).abs();
            if flatness < 1e-10 || flatness.is_nan() {
                return fault(format!("the element at {:?} is flat; mesh it again", points[cell[0]]));
            }
            for left_out in 0..corners {
                *sharing.entry(sorted((0..corners).filter(|&n| n != left_out).map(|n| cell[n]))).or_default() += 1;
            }
        }
        if let Some(facet) = sharing.iter().filter(|(_, count)| **count > 2).map(|(facet, _)| facet).min() {
            return fault(format!("elements overlap at {:?}; remove the repeated ones", points[facet[0]]));
        }
        let mut boundary: Vec<Vec<usize>> =
            sharing.into_iter().filter(|(_, count)| *count == 1).map(|(facet, _)| facet).collect();
        boundary.sort_unstable();
        Ok(Self { points, cells, boundary, roles: Vec::new() })
    }

    /// Gives a role to some facets of [`Self::boundary`].
    pub fn with_role(mut self, role: Role, facets: impl IntoIterator<Item = Vec<usize>>) -> Result<Self, ModelError> {
        let mut facets: Vec<Vec<usize>> = facets
            .into_iter()
            .map(|facet| sorted(facet.into_iter()))
            .chain(self.facets(role).map(<[_]>::to_vec))
            .collect();
        facets.sort_unstable();
        facets.dedup();
        self.roles.retain(|(given, _)| *given != role);
        for facet in facets {
            if self.boundary.binary_search(&facet).is_err() {
                return fault(format!("the facet {facet:?} is not on the layer's boundary; give only boundary facets"));
            }
            if role == Role::Roller && self.normal_axis(&facet).is_none() {
                return fault(format!(
                    "the roller at {:?} is not normal to an axis; turn the model, or clamp it",
                    self.points[facet[0]]
                ));
            }
            self.roles.push((role, facet));
        }
        Ok(self)
    }

    /// The points.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// The triangles or tetrahedra.
    pub fn cells(&self) -> &[Vec<usize>] {
        &self.cells
    }

    /// The segments or triangles of the boundary, each with its points in ascending order.
    pub fn boundary(&self) -> &[Vec<usize>] {
        &self.boundary
    }

    /// The facets that have a role.
    pub fn facets(&self, role: Role) -> impl Iterator<Item = &[usize]> {
        self.roles.iter().filter(move |(given, _)| *given == role).map(|(_, facet)| &facet[..])
    }

    /// The length of the longest edge.
    pub fn longest_edge(&self) -> f64 {
        let length = |a: usize, b: usize| (V3::from(self.points[a]) - V3::from(self.points[b])).norm();
        self.cells
            .iter()
            .flat_map(|cell| cell.iter().flat_map(move |&a| cell.iter().map(move |&b| length(a, b))))
            .fold(0.0, f64::max)
    }

    pub(crate) fn dim(&self) -> usize {
        self.cells[0].len() - 1
    }

    pub(crate) fn bounds(&self) -> Vec<[f64; 2]> {
        let range = |axis: usize| {
            self.points.iter().fold([f64::MAX, f64::MIN], |[low, high], p| [low.min(p[axis]), high.max(p[axis])])
        };
        (0..self.dim()).map(range).collect()
    }

    /// The axis along which a facet has no extent.
    pub(crate) fn normal_axis(&self, facet: &[usize]) -> Option<usize> {
        let extent = facet.iter().fold(V3::zeros(), |extent, &v| {
            extent.sup(&(V3::from(self.points[v]) - V3::from(self.points[facet[0]])).abs())
        });
        (0..self.dim()).find(|&axis| extent[axis] <= 1e-9 * extent.amax())
    }
}
