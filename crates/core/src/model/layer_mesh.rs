//! A layer of any shape, given by its own mesh.

use crate::error::{ModelError, finite, require};
use crate::linalg::{V3, components, distinct};
use crate::mesh::{Cell, Precision, Sheet, Simplex, Simplices, Surface, ascending, extent, ordered};
use std::sync::Arc;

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
    /// They are the face [`super::Face::Named`] of this number. Without a [`super::Boundary`], that only names the
    /// [reaction](crate::Solution::balance) on those that are clamped or on rollers.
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
    /// The number of parts that share no facet with each other.
    pub(crate) pieces: usize,
    roles: Vec<(Role, Vec<usize>)>,
    /// None if its facets themselves are meant.
    pub(crate) surface: Option<Arc<Surface>>,
}

/// A facet of a cell, with the cell's other point.
struct Side {
    facet: Cell,
    cell: usize,
    apex: usize,
}

fn fault<T>(message: impl Into<String>) -> Result<T, ModelError> {
    Err(ModelError::new("mesh", message))
}

impl LayerMesh {
    /// `cells` lists the 3 or 4 points of each triangle or tetrahedron. Every point has to be used.
    pub fn new(points: Vec<[f64; 3]>, cells: Vec<Vec<usize>>) -> Result<Self, ModelError> {
        let corners = cells.first().map_or(0, Vec::len);
        let uses_all = distinct(cells.iter().flatten().copied()).into_iter().eq(0..points.len());
        let is_regular = (3..=4).contains(&corners) && cells.iter().all(|cell| cell.len() == corners);
        require(
            uses_all && is_regular,
            "mesh",
            "give only triangles or only tetrahedra, which together use every point and no other",
        )?;
        points.iter().flatten().try_for_each(|&x| finite("mesh", x))?;
        if let Some(point) = points.iter().find(|point| corners == 3 && point[2] != 0.0) {
            return fault(format!(
                "the point {point:?} of a triangle is off the plane z = 0; mesh a 2D model in x and y"
            ));
        }
        let mut sides: Vec<Side> = Vec::new();
        for (e, cell) in cells.iter().enumerate() {
            let corner = |n: usize| V3::from(points[cell[n]]);
            let edge = |n: usize| if n < corners { (corner(n) - corner(0)).normalize() } else { V3::z() };
            let flatness = edge(1).cross(&edge(2)).dot(&edge(3)).abs();
            if flatness < 1e-10 || flatness.is_nan() {
                return fault(format!("the element at {:?} is flat; mesh it again", points[cell[0]]));
            }
            for left_out in 0..corners {
                let mut facet: Cell = cell.iter().copied().collect();
                facet.remove(left_out);
                sides.push(Side { facet: ascending(&facet), cell: e, apex: cell[left_out] });
            }
        }
        sides.sort_unstable_by(|a, b| a.facet.cmp(&b.facet));
        let mut mesh = Self {
            points,
            cells,
            boundary: Vec::new(),
            apexes: Vec::new(),
            pieces: 0,
            roles: Vec::new(),
            surface: None,
        };
        let mut links = Vec::new();
        for sharing in sides.chunk_by(|a, b| a.facet == b.facet) {
            let facet = &sharing[0].facet[..];
            let (at, normal) = (mesh.points[facet[0]], |side: &Side| mesh.away_from(facet, side.apex));
            match sharing {
                [only] => {
                    mesh.boundary.push(facet.to_vec());
                    mesh.apexes.push(only.apex);
                }
                [a, b] if normal(a).dot(&normal(b)) < 0.0 => links.push([a.cell, b.cell]),
                [_, _] => return fault(format!("elements are folded over each other at {at:?}; mesh it again")),
                _ => return fault(format!("elements overlap at {at:?}; remove the repeated ones")),
            }
        }
        mesh.pieces = distinct(components(mesh.cells.len(), links.into_iter()).into_iter()).len();
        Ok(mesh)
    }

    fn simplex(&self, vertices: &[usize]) -> Simplex {
        vertices.iter().map(|&v| self.points[v].into()).collect()
    }

    /// The unit normal of a facet that points away from a point of the mesh.
    fn away_from(&self, facet: &[usize], apex: usize) -> V3 {
        self.simplex(facet).normal_away_from(&self.points[apex].into())
    }

    pub(crate) fn simplices(&self) -> Simplices {
        let cells = self.cells.iter().map(|cell| cell.iter().copied().collect());
        Simplices::new(self.points.iter().map(|&point| point.into()).collect(), cells.collect())
    }

    /// Some facets of its boundary, with their normals.
    pub(crate) fn sheet(&self, facets: impl Iterator<Item = impl AsRef<[usize]>>) -> Sheet {
        let facets: Vec<Cell> = facets.map(|facet| ascending(facet.as_ref())).collect();
        let charts = facets.iter().filter_map(|facet| self.surface.as_ref()?.chart(facet).cloned()).collect();
        Sheet { charts, ..Sheet::new(&facets, |v| self.points[v].into(), |facet| self.normal(facet).into()) }
    }

    /// Twice its volume over its surface, which for a plate is its thickness.
    pub(crate) fn thickness(&self) -> f64 {
        let measure = |cells: &[Vec<usize>]| cells.iter().map(|cell| self.simplex(cell).measure()).sum::<f64>();
        2.0 * measure(&self.cells) / measure(&self.boundary)
    }

    /// The outward unit normal of a facet of [`Self::boundary`], and zero for any other.
    pub fn normal(&self, facet: &[usize]) -> [f64; 3] {
        let found = self.boundary.binary_search_by(|own| own[..].cmp(facet));
        found.map_or([0.0; 3], |n| self.away_from(facet, self.apexes[n]).into())
    }

    /// Takes its boundary as the smooth surface through its nodes, between its sharp edges. Refinement then puts new nodes on
    /// that surface, and elements from degree 2 on are curved to it.
    ///
    /// `nodes` are the further nodes of a mesh of higher order: at most one for an edge, with the points at its ends.
    /// A file with few digits has a `precision`: its coordinates may be off by the first number, or by the second times
    /// their size. Both may be zero.
    pub fn smoothed(
        self,
        nodes: impl IntoIterator<Item = ([usize; 2], [f64; 3])>,
        precision: [f64; 2],
    ) -> Result<Self, ModelError> {
        let nodes: foldhash::HashMap<[usize; 2], V3> =
            nodes.into_iter().map(|(ends, x)| (ordered(ends), x.into())).collect();
        nodes.values().flatten().chain(&precision).try_for_each(|&x| finite("mesh", x))?;
        let normals: Vec<V3> =
            self.boundary.iter().zip(&self.apexes).map(|(facet, &apex)| self.away_from(facet, apex)).collect();
        let (points, facets) =
            (self.points.iter().map(|&x| x.into()), self.boundary.iter().map(|facet| ascending(facet)));
        let precision = Precision { absolute: precision[0], relative: precision[1] };
        let surface = Surface::new(points.collect(), facets.collect(), &normals, &nodes, precision);
        Ok(Self { surface: Some(surface.into()), ..self })
    }

    /// Whether a facet of [`Self::boundary`] is taken as a part of a curved surface.
    pub fn is_curved(&self, facet: &[usize]) -> bool {
        self.surface.as_ref().and_then(|surface| surface.chart(facet)).is_some_and(|chart| chart.is_curved())
    }

    /// The numbers of its named faces.
    pub(crate) fn names(&self) -> Vec<usize> {
        distinct(self.roles.iter().filter_map(|(role, _)| if let Role::Named(n) = role { Some(*n) } else { None }))
    }

    /// Gives a role to some facets of [`Self::boundary`].
    pub fn with_role(mut self, role: Role, facets: impl IntoIterator<Item = Vec<usize>>) -> Result<Self, ModelError> {
        let sorted = facets.into_iter().map(|facet| distinct(facet.into_iter()));
        let facets = distinct(sorted.chain(self.facets(role).map(<[_]>::to_vec)));
        self.roles.retain(|(given, _)| *given != role);
        for facet in facets {
            let message = || format!("the facet {facet:?} is not on the layer's boundary; give only boundary facets");
            self.boundary.binary_search(&facet).or_else(|_| fault(message()))?;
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
        self.cells.iter().map(|cell| self.simplex(cell).diameter()).fold(0.0, f64::max)
    }

    pub(crate) fn dim(&self) -> usize {
        self.cells[0].len() - 1
    }

    pub(crate) fn bounds(&self) -> Vec<[f64; 2]> {
        let of_points = || extent(self.points.iter().map(|&point| point.into()));
        let [low, high] = self.surface.as_ref().map_or_else(of_points, |surface| surface.extent);
        (0..self.dim()).map(|axis| [low[axis], high[axis]]).collect()
    }

    /// The axis along which a facet has no extent.
    pub(crate) fn normal_axis(&self, facet: &[usize]) -> Option<usize> {
        let [low, high] = extent(self.simplex(facet).points);
        (0..self.dim()).find(|&axis| (high - low)[axis] <= 1e-9 * (high - low).amax())
    }
}
