//! The discrete problem, as a value that anyone's solver can take.

use super::body::Body;
use super::{DofMap, MeshedModel, Nodes, SpringCompliance, Stack, State, all_points, assemble_stiffness};
use crate::error::ModelError;
use crate::law::PointLaw;
use crate::linalg::{Sparse, SparseMatrix, norm};
use crate::model::Model;
use std::sync::Arc;

/// A model on one mesh: find the displacement u and the contact traction λ with
///
/// ```text
/// K u + Gᵀλ = f,      λ = Π(λ + ρ (G u − E λ − gap))   at each contact point, for any ρ > 0
/// ```
///
/// where Π is the projection of that point's [law](Self::laws). Vectors and matrices are numbered by the
/// [dof map](Self::dof_map), and a matrix is assembled only when it is asked for.
///
/// The penalty method has a contact point at each quadrature point, with the compliance 1/γ in E. So has the symmetric
/// variant of Nitsche's method, which also takes ∫ t(u)·t(v) / γ off K, and adds t(u)/γ to the jump in G.
#[derive(Clone)]
pub struct DiscreteProblem {
    pub(crate) meshed: Arc<MeshedModel>,
    /// The load on each layer.
    pub(crate) loads: Vec<Vec<f64>>,
}

impl DiscreteProblem {
    pub(crate) fn of(meshed: MeshedModel) -> Result<Self, ModelError> {
        Ok(Self { loads: meshed.loads()?, meshed: Arc::new(meshed) })
    }

    pub(crate) fn force(&self) -> f64 {
        norm(self.loads.iter().map(Vec::as_slice))
    }

    /// The model that it stands for.
    pub fn model(&self) -> &Model {
        &self.meshed.model
    }

    /// What each entry of u and of λ stands for.
    pub fn dof_map(&self) -> DofMap {
        DofMap::of(&self.meshed)
    }

    /// The position of each node of a layer.
    pub fn nodes(&self, layer: usize) -> Vec<[f64; 3]> {
        let space = &self.meshed.bodies[layer].space;
        (0..space.node_count()).map(|node| space.position(node).into()).collect()
    }

    /// The law at each contact point: those of the interfaces, of the foundation, and of any joints and slanted rollers.
    pub fn laws(&self) -> Vec<PointLaw<'_>> {
        Stack::of(&self.meshed).laws()
    }

    /// K. It is symmetric, and singular if only contact holds a layer.
    pub fn stiffness(&self) -> SparseMatrix {
        let map = self.dof_map();
        stiffness_rows(&self.meshed, &map, map.displacements.len(), &free(&map))
    }

    /// G. A row holds the integrals of a multiplier's basis function against u_lower − u_upper.
    pub fn coupling(&self) -> SparseMatrix {
        let (map, couplings) = (self.dof_map(), &self.meshed.couplings);
        let (points, stresses) =
            (all_points(couplings), stress_rows(&self.meshed, &map, map.displacements.len(), &free(&map)));
        let matrix = Sparse::from_rows(map.multipliers.len(), map.displacements.len(), |n, row| {
            let [point, c] = map.multipliers[n];
            let (coupling, j) = (&couplings[points[point].0], points[point].1);
            for (side, layer) in coupling.sides.iter().zip(coupling.layer..) {
                let cosines = coupling.frame(j).column(c);
                for axis in (0..3).filter(|&axis| cosines[axis] != 0.0) {
                    let column = |node: usize| map.displacements.binary_search(&[layer, side.nodes[node], axis]).ok();
                    let entries = side.matrix.row(j).filter_map(|(node, entry)| Some((column(node)?, entry)));
                    entries.for_each(|(column, entry)| row.add(column, side.sign * entry * cosines[axis]));
                }
            }
            stresses.row(n).for_each(|(column, entry)| row.add(column, entry * coupling.penalty(j)));
        });
        SparseMatrix(matrix)
    }

    /// E, the compliance of the laws' springs. Without springs it has no entries.
    pub fn compliance(&self) -> SparseMatrix {
        let (rows, SpringCompliance { mass, roots }) =
            (self.dof_map().multipliers, SpringCompliance::of(&self.meshed.couplings));
        SparseMatrix(Sparse::from_rows(rows.len(), rows.len(), |n, row| {
            let [j, c] = rows[n];
            let entries = mass.row(j).filter(|&(k, _)| roots[j][c] * roots[k][c] > 0.0);
            for (k, entry, column) in
                entries.filter_map(|(k, entry)| Some((k, entry, rows.binary_search(&[k, c]).ok()?)))
            {
                row.add(column, roots[j][c] * entry * roots[k][c]);
            }
        }))
    }

    /// f, with the forces that prescribed displacements exert.
    pub fn load(&self) -> Vec<f64> {
        let (map, bodies) = (self.dof_map(), &self.meshed.bodies);
        let mut load = map.gather(&self.meshed, &self.loads);
        if bodies.iter().any(|body| !body.supports.values.is_empty()) {
            let held = State::at_rest(&self.meshed).u;
            let value = |[layer, node, axis]: [usize; 3]| Some((0, held[layer][bodies[layer].space.dof(node, axis)]));
            let forces = stiffness_rows(&self.meshed, &map, 1, &value);
            load.iter_mut().zip(forces.times(&[1.0])).for_each(|(load, force)| *load -= force);
        }
        let (points, stresses) =
            (all_points(&self.meshed.couplings), stress_rows(&self.meshed, &map, load.len(), &free(&map)));
        for (n, column, entry) in stresses.entries() {
            let [point, c] = map.multipliers[n];
            let (coupling, j) = (&self.meshed.couplings[points[point].0], points[point].1);
            load[column] +=
                entry * coupling.penalty(j) * coupling.stress_terms().map_or(0.0, |terms| terms.at_rest[j][c]);
        }
        load
    }

    /// The integrals of the initial gap, less what prescribed displacements close of it or shift along it.
    pub fn gap(&self) -> Vec<f64> {
        let stack = Stack::of(&self.meshed);
        let (moved, offsets) = (stack.jumps_of(&State::at_rest(&self.meshed).u), stack.offsets());
        self.dof_map().multipliers.iter().map(|&[j, c]| 0.0 - offsets[j][c] - moved[j][c]).collect()
    }

    /// u and λ.
    pub fn vectors(&self, state: &State) -> [Vec<f64>; 2] {
        self.dof_map().vectors(&self.meshed, state)
    }

    /// The reverse of [`Self::vectors`]. It refuses a wrong length, and a number that is not finite.
    pub fn state(&self, u: &[f64], multipliers: &[f64]) -> Result<State, ModelError> {
        self.dof_map().state(&self.meshed, u, multipliers)
    }
}

/// Where the entry of K for any dof goes, and by what it is multiplied.
type Column<'a> = &'a (dyn Fn([usize; 3]) -> Option<(usize, f64)> + Sync);

/// Each free dof has a column of its own.
fn free(map: &DofMap) -> impl Fn([usize; 3]) -> Option<(usize, f64)> + Sync {
    |dof| Some((map.displacements.binary_search(&dof).ok()?, 1.0))
}

/// T of Nitsche's method, with a row for each entry of λ. In other methods it has no entries.
fn stress_rows(meshed: &MeshedModel, map: &DofMap, width: usize, column: Column<'_>) -> Sparse<f64> {
    let points = all_points(&meshed.couplings);
    Sparse::from_rows(map.multipliers.len(), width, |n, row| {
        let [point, c] = map.multipliers[n];
        let (coupling, j) = (&meshed.couplings[points[point].0], points[point].1);
        let Some(terms) = coupling.stress_terms() else { return };
        for (node, block) in terms.matrix.row(j) {
            let columns = (0..meshed.model.dim())
                .filter_map(|axis| Some((axis, column([coupling.layer + terms.side, node, axis])?)));
            columns.for_each(|(axis, (column, factor))| row.add(column, block[(c, axis)] * factor));
        }
    })
}

/// The free rows of the whole K.
fn stiffness_rows(meshed: &MeshedModel, map: &DofMap, width: usize, column: Column<'_>) -> SparseMatrix {
    let rows = if meshed.model.dim() == 2 { rows_in::<2> } else { rows_in::<3> };
    let elastic = rows(&meshed.bodies, map, width, column);
    if meshed.couplings.iter().all(|coupling| coupling.stress_terms().is_none()) {
        return SparseMatrix(elastic);
    }
    let (points, trial) = (all_points(&meshed.couplings), stress_rows(meshed, map, width, column));
    let test = stress_rows(meshed, map, elastic.height, &free(map)).transposed();
    SparseMatrix(Sparse::from_rows(elastic.height, width, |i, row| {
        elastic.add_row(i, &1.0, row);
        for (n, entry) in test.row(i) {
            let (coupling, j) = points[map.multipliers[n][0]];
            trial.add_row(n, &(-entry * meshed.couplings[coupling].penalty(j)), row);
        }
    }))
}

fn rows_in<const D: usize>(bodies: &[Body], map: &DofMap, width: usize, column: Column<'_>) -> Sparse<f64> {
    let nodes = Nodes::<D>::new(bodies);
    let whole = assemble_stiffness(bodies, &nodes);
    Sparse::from_rows(map.displacements.len(), width, |n, row| {
        let [layer, node, axis] = map.displacements[n];
        for (other, block) in whole.row(nodes.layers[layer].numbers[node]) {
            let columns = (0..D).filter_map(|c| Some((c, column([layer, nodes.origin(other).1, c])?)));
            columns.for_each(|(c, (column, factor))| row.add(column, block[(axis, c)] * factor));
        }
    })
}
