//! A solution: its displacement, strain and stress, and its norms.

use super::inf_sup::inf_sup;
use super::norms::{Norms, WHOLE, distance, error};
use super::{Balance, Past, Statistics};
use crate::discrete::{Body, Discretization, DofMap, Jet, MeshedModel, Projection, Space, State};
use crate::linalg::V3;
use crate::model::{Exact, Model};
use crate::post::estimate::Squares;
use nalgebra::Matrix3;
use std::sync::{Arc, OnceLock};

/// The state at one point. Tensors are in the order xx, yy, zz, xy, yz, xz, and tension is positive.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// In 2D, y points up and the third entry is zero.
    pub displacement: [f64; 3],
    /// Tensor components: a shear is half the engineering one.
    pub strain: [f64; 6],
    /// The Cauchy stress.
    pub stress: [f64; 6],
}

impl Sample {
    /// From the largest down.
    pub fn principal_strains(&self) -> [f64; 3] {
        principal(self.strain)
    }

    /// From the largest down.
    pub fn principal_stresses(&self) -> [f64; 3] {
        principal(self.stress)
    }

    /// The largest strain along any horizontal direction, in a model of `dim` dimensions. In 2D, z is one of them.
    pub fn largest_horizontal_strain(&self, dim: usize) -> f64 {
        let [xx, yy, zz, xy, _, xz] = self.strain;
        let (across, shear) = if dim == 3 { (yy, xy) } else { (zz, xz) };
        (xx + across) / 2.0 + ((xx - across) / 2.0).hypot(shear)
    }

    /// What it adds to another state.
    #[must_use]
    pub fn less(&self, other: &Self) -> Self {
        Self {
            displacement: std::array::from_fn(|c| self.displacement[c] - other.displacement[c]),
            strain: std::array::from_fn(|c| self.strain[c] - other.strain[c]),
            stress: std::array::from_fn(|c| self.stress[c] - other.stress[c]),
        }
    }
}

fn principal([xx, yy, zz, xy, yz, xz]: [f64; 6]) -> [f64; 3] {
    let mut values: [f64; 3] = Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz).symmetric_eigenvalues().into();
    values.sort_by(|a, b| b.total_cmp(a));
    values
}

/// The tractions of one contact, in each node's own frame.
#[derive(Clone)]
pub(super) struct Tractions {
    /// In the basis of the contact's space. None if they are λ itself.
    pub coefficients: Option<Vec<V3>>,
    pub at_nodes: Vec<V3>,
}

/// A solution, with its [self-check](Statistics::check). Layers and interfaces are numbered from 0, top first.
pub struct Solution {
    pub(crate) meshed: Arc<MeshedModel>,
    pub(crate) state: State,
    pub(crate) statistics: Statistics,
    /// None without a history.
    pub(crate) past: Option<Past>,
    /// For each viscoelastic layer, the field whose strain gives the stress.
    pub(super) pseudo: Vec<Option<Vec<f64>>>,
    /// The estimate of each layer, once it has been asked for.
    pub(super) squares: OnceLock<Vec<Squares>>,
    norms: Vec<OnceLock<Norms>>,
    /// For each layer of locking-free bricks, the trace of the strain that gives its stress.
    traces: Vec<OnceLock<Option<Projection>>>,
    /// Those of each coupling.
    pub(super) tractions: Vec<OnceLock<Tractions>>,
    pub(super) balance: OnceLock<Option<Balance>>,
    largest_displacement: f64,
}

/// The displacement at a point, its gradient, and the gradient that gives the stress there.
#[derive(Default)]
pub(super) struct Local {
    pub u: V3,
    pub gradient: Matrix3<f64>,
    pub elastic: Matrix3<f64>,
}

/// What `cell` holds, once `make` has filled it.
///
/// No lock is held meanwhile, since a thread that waits for its tasks may take up another caller's.
pub(super) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl Solution {
    pub(crate) fn new(meshed: Arc<MeshedModel>, state: State, statistics: Statistics) -> Self {
        let (largest_displacement, norms) = (state.largest_displacement(), vec![OnceLock::new(); meshed.bodies.len()]);
        let tractions = vec![OnceLock::new(); meshed.couplings.len()];
        Self {
            traces: vec![OnceLock::new(); meshed.bodies.len()],
            meshed,
            state,
            statistics,
            past: None,
            pseudo: Vec::new(),
            tractions,
            squares: OnceLock::new(),
            balance: OnceLock::new(),
            norms,
            largest_displacement,
        }
    }

    /// The largest component of the displacement at any node.
    pub fn largest_displacement(&self) -> f64 {
        self.largest_displacement
    }

    /// The model that was solved. Within a history, it is [at the solution's time](Model::time).
    pub fn model(&self) -> &Model {
        &self.meshed.model
    }

    /// The nominal mesh size H, or dofs^(−1/d) on an adapted mesh.
    pub fn h(&self) -> f64 {
        self.meshed.h()
    }

    /// Every node times the dimension, clamped nodes too.
    pub fn dofs(&self) -> usize {
        self.meshed.dofs()
    }

    /// The number of triangles, tetrahedra or bricks.
    pub fn elements(&self) -> usize {
        let count = |space: &Space| {
            space.bricks().map_or(space.mesh.cell_count(), |bricks| bricks.lattice.boxes().iter().product())
        };
        self.meshed.bodies.iter().map(|body| count(&body.space)).sum()
    }

    /// The choices that it was made with.
    pub fn discretization(&self) -> &Discretization {
        &self.meshed.discretization
    }

    /// How the solve went.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// u and λ, numbered as in its [`crate::DiscreteProblem`].
    pub fn vectors(&self) -> [Vec<f64>; 2] {
        DofMap::of(&self.meshed).vectors(&self.meshed, &self.state)
    }

    fn pseudo(&self, layer: usize) -> Option<&[f64]> {
        self.pseudo.get(layer)?.as_deref()
    }

    /// The field whose strain gives a layer's stress. It is the displacement, unless the layer is viscoelastic.
    pub(super) fn stressed(&self, layer: usize) -> &[f64] {
        self.pseudo(layer).unwrap_or(&self.state.u[layer])
    }

    /// The norms of one layer's displacement. The energy norm of a viscoelastic layer is that of its stress.
    pub fn norms(&self, layer: usize) -> Norms {
        *cached(&self.norms[layer], || self.norms_within(None, layer, WHOLE))
    }

    /// The exact norms of the difference from `other` in one layer. Call it on the finer of the two.
    ///
    /// Between histories of different steps, the energy norm is that of the stress or of the displacement, whichever is larger.
    pub fn distance(&self, other: &Self, layer: usize) -> Norms {
        self.norms_within(Some(other), layer, WHOLE)
    }

    /// The norms of the displacement, less that of any `other` solution, over the part of a layer that lies in a box.
    ///
    /// The box is `[from, to]` along x, y and z, with the lower end first. An axis that is `None` is not limited.
    pub fn norms_within(&self, other: Option<&Self>, layer: usize, ranges: [Option<[f64; 2]>; 3]) -> Norms {
        let of = |field: &dyn Fn(&Self) -> &[f64]| {
            distance(
                &self.meshed.bodies[layer],
                field(self),
                other.map(|other| (&other.meshed.bodies[layer].space, field(other))),
                &ranges,
            )
        };
        let norms = of(&|solution| &solution.state.u[layer]);
        let Some(_) = self.pseudo(layer) else { return norms };
        let of_stress = of(&|solution| solution.stressed(layer)).energy;
        // Under given forces the stress may be right at any step's length, while the layer creeps by the wrong amount.
        let has_other_steps = other.is_some_and(|other| other.discretization().steps != self.discretization().steps);
        Norms { energy: if has_other_steps && norms.energy > of_stress { norms.energy } else { of_stress }, ..norms }
    }

    /// The norms of the error in one layer, and of the exact solution itself.
    ///
    /// `exact` gives each component of the displacement at a point, with that component's gradient.
    pub fn error(&self, layer: usize, exact: &(dyn Fn([f64; 3]) -> [(f64, [f64; 3]); 3] + Sync)) -> [Norms; 2] {
        self.error_within(layer, exact, WHOLE)
    }

    /// The same over the part of the layer that lies in a box, as for [`Self::norms_within`].
    pub fn error_within(
        &self,
        layer: usize,
        exact: &(dyn Fn([f64; 3]) -> [(f64, [f64; 3]); 3] + Sync),
        ranges: [Option<[f64; 2]>; 3],
    ) -> [Norms; 2] {
        let field = |x: &V3| Exact::unpack(exact((*x).into()));
        let (body, u) = (&self.meshed.bodies[layer], &self.state.u[layer]);
        [u, &vec![0.0; u.len()]].map(|u| error(body, u, &field, &ranges))
    }

    /// The discrete inf-sup constant of this mesh's spaces, over all interfaces: 0 where λ is not unique.
    ///
    /// It costs about as much as a solve with the direct back end. `None` without a free multiplier.
    pub fn inf_sup(&self) -> Option<f64> {
        inf_sup(&self.meshed)
    }

    /// The least and the greatest `gamma` on its facets, and the one above which its form is sure to be coercive. That is 0
    /// where any will do. `None` in the mixed method, and without a contact.
    pub fn gammas(&self) -> Option<[f64; 3]> {
        self.meshed.gammas()
    }

    /// Whether the spaces determine the contact tractions, as they always do the stresses.
    pub fn has_unique_tractions(&self) -> bool {
        self.meshed.couplings[..self.model().contacts()].iter().all(|coupling| coupling.is_unique)
    }

    /// The state at a point, or `None` if the point is outside the layer.
    ///
    /// Strain and stress jump between elements. On their common boundary this reads one of them.
    pub fn sample(&self, layer: usize, point: [f64; 3]) -> Option<Sample> {
        let (x, space) = (V3::from(point), &self.meshed.bodies[layer].space);
        let local = match space.bricks() {
            Some(bricks) => {
                let cells = bricks.boxes_at(&x)?.map(|cells| cells.start);
                self.local(layer, &x, |field| space.evaluate_box(bricks, field, cells, &x))
            }
            None => self.local(layer, &x, space.reader(&space.element_holding(&x)?, x)),
        };
        Some(self.sample_of(layer, &x, local))
    }

    /// The displacement of that [`Self::sample`], which costs far less.
    pub fn displacement_at(&self, layer: usize, point: [f64; 3]) -> Option<[f64; 3]> {
        let (x, space, u) = (V3::from(point), &self.meshed.bodies[layer].space, &self.state.u[layer]);
        let displacement = match space.bricks() {
            Some(bricks) => space.evaluate_box(bricks, u, bricks.boxes_at(&x)?.map(|cells| cells.start), &x).0,
            None => space.element_holding(&x)?.interpolate(&x, |node| space.value(u, node)),
        };
        Some(displacement.into())
    }

    /// The state at the point `x`, where `read` reads a field of a layer.
    #[inline]
    pub(super) fn local(&self, layer: usize, x: &V3, read: impl Fn(&[f64]) -> Jet) -> Local {
        let (body, (u, gradient)) = (&self.meshed.bodies[layer], read(&self.state.u[layer]));
        let stressed = self.pseudo(layer).map_or(gradient, |field| read(field).1);
        let project = || body.space.projected_trace(Some(self.stressed(layer)), body.free_strain.as_deref());
        let trace = cached(&self.traces[layer], project).as_ref();
        Local { u, gradient, elastic: body.straining(trace, stressed - body.swelling(read), x) }
    }

    pub(super) fn sample_of(&self, layer: usize, x: &V3, Local { u, gradient, elastic }: Local) -> Sample {
        let Body { elasticity, stiffening, .. } = &self.meshed.bodies[layer];
        // An infinite layer has had time to settle under its weight.
        let settling = self.settling(elasticity, x);
        let s = elasticity.stress(&(elastic + settling));
        // In plane stress, a free strain swells the layer out of its plane too.
        let swelling = self.model().layers()[layer].free_strain(x);
        let mut strain =
            elasticity.strain(&(gradient + settling * *stiffening - Matrix3::from_diagonal_element(swelling)));
        strain.fixed_rows_mut::<3>(0).add_scalar_mut(swelling);
        Sample { displacement: u.into(), strain: strain.into(), stress: [s.m11, s.m22, s.m33, s.m12, s.m23, s.m13] }
    }
}
