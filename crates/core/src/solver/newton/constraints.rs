//! The coupling G of all interfaces, on the nodes of the whole stack: G = (each point's frame)ᵀ B.

use crate::discrete::{Nodes, SpringCompliance, Stack, all_points};
use crate::law::Rotation;
use crate::linalg::{Block, Sparse, V3, Vector, tabulate};
use nalgebra::SMatrix;

pub(crate) struct Constraints<const D: usize> {
    /// B, with a row per contact point and a column per node.
    pub b: Sparse<f64>,
    pub transposed: Sparse<f64>,
    pub springs: SpringCompliance,
    frames: Vec<SMatrix<f64, D, 3>>,
    pub positions: Vec<V3>,
    /// D: at each point, the size of G K⁻¹ Gᵀ for a traction that varies from point to point.
    pub scales: Vec<f64>,
    /// For each node that B touches, about how far it yields to a force that varies from node to node.
    flexibilities: Vec<f64>,
    /// A compliance that is put in series with each point, over its D. Only the start on coarse levels has one.
    pub softening: f64,
}

/// W at one point: a stiffness along each axis of a turned frame.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spring {
    pub rotation: Rotation,
    pub stiffness: V3,
}

impl Spring {
    /// T, with W = T Tᵀ. In 2D it leaves out the second tangent.
    pub(super) fn root<const D: usize>(&self) -> SMatrix<f64, 3, D> {
        let axis = |column: usize| if column + 1 == D { 2 } else { column };
        let column = |c: usize| self.rotation.to_global(&V3::ith(axis(c), self.stiffness[axis(c)].sqrt()));
        SMatrix::from_columns(&std::array::from_fn::<_, D, _>(column))
    }

    /// W v.
    pub(super) fn times(&self, v: &V3) -> V3 {
        self.rotation.to_global(&self.rotation.to_local(v).component_mul(&self.stiffness))
    }

    /// The same with a compliance in series along each axis.
    pub(super) fn in_series(&self, compliance: &V3) -> Self {
        Self { stiffness: self.stiffness.zip_map(compliance, |w, compliance| w / (1.0 + w * compliance)), ..*self }
    }

    /// Whether this differs from `other` by at most `fraction` of itself, in every direction.
    pub(super) fn is_near(&self, other: &Self, fraction: f64) -> bool {
        let turned = self.rotation.cos * other.rotation.sin - self.rotation.sin * other.rotation.cos;
        let (along, around) = (self.stiffness.x, self.stiffness.y);
        (self.stiffness - other.stiffness).abs() <= self.stiffness * fraction
            && (turned * (along - around)).abs() <= fraction * along.max(around)
    }
}

impl<const D: usize> Constraints<D> {
    /// `diagonal` gives that of K at a node.
    pub fn new(stack: Stack<'_>, nodes: &Nodes<D>, diagonal: impl Fn(usize) -> Vector<D> + Sync + Send) -> Self {
        let couplings = stack.couplings;
        let points = all_points(couplings);
        let b = Sparse::from_rows(points.len(), nodes.len(), |point, row| {
            let (i, j) = points[point];
            for (side, layer) in stack.sides(i) {
                let side = &couplings[i].sides[side];
                for (node, entry) in side.matrix.row(j) {
                    row.add(nodes.layers[layer].numbers[side.nodes[node]], side.sign * entry);
                }
            }
        });
        let transposed = b.transposed();
        let flexibility = |node: usize| 2.0 * diagonal(node).map(f64::recip).mean();
        let flexibilities = tabulate(nodes.len(), |i| transposed.columns(i).next().map_or(0.0, |_| flexibility(i)));
        let scale = |j: usize| b.row(j).map(|(node, entry)| entry * entry * flexibilities[node]).sum::<f64>();
        Self {
            frames: points.iter().map(|&(i, j)| couplings[i].frame(j).fixed_resize(0.0)).collect(),
            positions: points.iter().map(|&(i, j)| couplings[i].position(j)).collect(),
            springs: SpringCompliance::of(couplings),
            scales: tabulate(points.len(), scale),
            flexibilities,
            softening: 0.0,
            transposed,
            b,
        }
    }

    /// (G u)_j.
    pub fn jump(&self, j: usize, u: &[Vector<D>]) -> V3 {
        self.frames[j].tr_mul(&self.b.row_times(j, u))
    }

    /// D + E_jj: how far each component of a point yields to its own traction. Soft springs yield far more than the layers.
    pub fn compliance(&self, j: usize) -> V3 {
        self.springs.diagonal(j).add_scalar(self.scales[j] + self.series(j))
    }

    /// The compliance that the softening adds at a point.
    pub fn series(&self, j: usize) -> f64 {
        self.softening * self.scales[j]
    }

    /// Moves the `free` components of each node of a point by as much as it would yield, on its own, to a `traction` there.
    pub fn yield_to(&self, j: usize, traction: &V3, free: &[Vector<D>], u: &mut [Vector<D>]) {
        let force = self.frames[j] * traction;
        self.b.row(j).for_each(|(node, &entry)| {
            u[node] -= force.component_mul(&free[node]) * (entry * self.flexibilities[node])
        });
    }

    /// Gᵀλ, as a function of the node.
    pub fn forces(&self, lambda: &[V3]) -> impl Fn(usize) -> Vector<D> + Sync + use<'_, D> {
        let tractions = tabulate(lambda.len(), |j| self.frames[j] * lambda[j]);
        move |node| self.transposed.row_times(node, &tractions)
    }

    /// S, with W = S Sᵀ along the model's axes.
    pub fn root(&self, j: usize, spring: &Spring) -> Block<D> {
        self.frames[j] * spring.root::<D>()
    }
}
