//! One layer of any kind on its own: its assembled stiffness, and a cycle or a Cholesky factor as V.

use super::{Assembled, System};
use crate::discrete::{Body, Multiplier, Stack};
use crate::linalg::{Singular, Vector, inner};
use crate::solver::preconditioner::LayerSolver;

struct Alone<const D: usize> {
    system: Assembled<D>,
    /// The dof of each component of the system's nodes, in the layer's space.
    dofs: Vec<[usize; D]>,
    unit: f64,
}

/// V is exact unless `coarsen`.
pub(super) fn alone<const D: usize>(body: &Body, coarsen: bool) -> Result<Box<dyn LayerSolver>, Singular> {
    let stack =
        Stack { bodies: std::slice::from_ref(body), couplings: &[], multiplier: Multiplier::P1, is_infinite: false };
    let mut system = Assembled::<D>::new(stack, coarsen, &[]);
    system.set_springs(&[])?;
    let originals = &system.nodes.layers[0].originals;
    let unit =
        (0..originals.len()).map(|i| system.k.matrix.diagonal(i).trace()).sum::<f64>() / (D * originals.len()) as f64;
    let dofs = originals.iter().map(|&node| std::array::from_fn(|c| body.space.dof(node, c))).collect();
    Ok(Box::new(Alone { system, dofs, unit }))
}

impl<const D: usize> Alone<D> {
    fn gather<T: Copy + Into<f64>>(&self, field: &[T]) -> Vec<Vector<D>> {
        self.dofs.iter().map(|dofs| dofs.map(|dof| field[dof].into()).into()).collect()
    }

    fn scatter(&self, values: impl Fn(usize) -> Vector<D>, field: &mut [f32]) {
        for (i, dofs) in self.dofs.iter().enumerate() {
            dofs.iter().zip(&values(i)).for_each(|(&dof, &value)| field[dof] = value as f32);
        }
    }
}

impl<const D: usize> LayerSolver for Alone<D> {
    fn unit(&self) -> f64 {
        self.unit
    }

    fn residual(&self, u: &[f64], f: &[f64], force: f64, r: &mut [f32]) -> f64 {
        let [u, f] = [u, f].map(|field| self.gather(field));
        let mut ku = u.clone();
        self.system.k.apply(&u, &mut ku, |_, ku| ku);
        self.scatter(|i| (f[i] - ku[i]).component_mul(&self.system.nodes.free[i]) / force, r);
        inner(&u, &ku)
    }

    fn correct(&mut self, r: &[f32], z: &mut [f32]) {
        let mut x = vec![Vector::zeros(); self.dofs.len()];
        self.system.precondition(&self.gather(r), &mut x);
        self.scatter(|i| x[i] * self.unit, z);
    }
}
