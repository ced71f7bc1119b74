//! A layer of any shape, given by its own mesh.

use crate::error::{ModelError, finite};
use crate::linalg::{V3, components};

/// What some facets on a layer's boundary do. Facets with no role are free.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// They touch the layer above.
    Top,
    /// They touch the layer below, or the foundation.
    Bottom,
    /// They do not move.
    Clamped,
    /// They slide in their own plane.
    Roller,
    /// They carry the model's load of this number, counted from 0.
    Loaded(usize),
    /// They are the face [`super::Face::Named`] of this number.
    Named(usize),
    /// They are bonded to the layer above, beside its interface.
    JoinedAbove,
    /// They are bonded to the layer below, beside its interface.
    JoinedBelow,
}

/// Triangles in the plane z = 0, or tetrahedra.
#[derive(Debug, Clone)]
pub struct LayerMesh {
    points: Vec<[f64; 3]>,
    cells: Vec<Vec<usize>>,
    boundary: Vec<Vec<usize>>,
    /// For each facet of the boundary, the other point of its cell.
    apexes: Vec<usize>,
    pieces: usize,
    roles: Vec<(Role, Vec<usize>)>,
}

/// A facet of a cell, with the cell's other point. A segment's third entry is zero.
struct Side {
    facet: [usize; 3],
    cell: usize,
    apex: usize,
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
        let mut sides: Vec<Side> = Vec::new();
        for (e, cell) in cells.iter().enumerate() {
            let edge = |n: usize| {
                cell.get(n).map_or(V3::z(), |&v| (V3::from(points[v]) - V3::from(points[cell[0]])).normalize())
            };
            let flatness = edge(1).cross(&edge(2)).dot(&edge(3)).abs();
            if flatness < 1e-10 || flatness.is_nan() {
                return fault(format!("the element at {:?} is flat; mesh it again", points[cell[0]]));
            }
            for left_out in 0..corners {
                let mut facet = [0; 3];
                facet
                    .iter_mut()
                    .zip(cell.iter().take(left_out).chain(&cell[left_out + 1..]))
                    .for_each(|(a, b)| *a = *b);
                facet[..corners - 1].sort_unstable();
                sides.push(Side { facet, cell: e, apex: cell[left_out] });
            }
        }
        sides.sort_unstable_by_key(|side| side.facet);
        let mut mesh = Self { points, cells, boundary: Vec::new(), apexes: Vec::new(), pieces: 0, roles: Vec::new() };
        let mut links = Vec::new();
        for sharing in sides.chunk_by(|a, b| a.facet == b.facet) {
            let facet = &sharing[0].facet[..corners - 1];
            let at = mesh.points[facet[0]];
            match sharing {
                [only] => {
                    mesh.boundary.push(facet.to_vec());
                    mesh.apexes.push(only.apex);
                }
                [a, b] if mesh.away_from(facet, a.apex).dot(&mesh.away_from(facet, b.apex)) < 0.0 => {
                    links.push([a.cell, b.cell])
                }
                [_, _] => return fault(format!("elements are folded over each other at {at:?}; mesh it again")),
                _ => return fault(format!("elements overlap at {at:?}; remove the repeated ones")),
            }
        }
        mesh.pieces =
            components(mesh.cells.len(), links.into_iter()).iter().enumerate().filter(|(e, first)| e == *first).count();
        Ok(mesh)
    }

    /// The unit normal of a facet that points away from a point of the mesh.
    fn away_from(&self, facet: &[usize], apex: usize) -> V3 {
        let edge = |v: usize| V3::from(self.points[v]) - V3::from(self.points[facet[0]]);
        let normal = edge(facet[1]).cross(&facet.get(2).map_or(V3::z(), |&v| edge(v))).normalize();
        if normal.dot(&edge(apex)) > 0.0 { -normal } else { normal }
    }

    /// The outward unit normal of a facet of [`Self::boundary`], and zero for any other.
    pub fn normal(&self, facet: &[usize]) -> [f64; 3] {
        let found = self.boundary.binary_search_by(|own| own[..].cmp(facet));
        found.map_or([0.0; 3], |n| self.away_from(facet, self.apexes[n]).into())
    }

    /// The number of parts that share no facet with each other.
    pub(crate) fn pieces(&self) -> usize {
        self.pieces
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
