//! One layer of any kind on its own: its assembled stiffness, and a cycle or a Cholesky factor as V.

use super::{Cycle, LayerSolver};
use crate::discrete::{Body, Nodes, assemble_stiffness};
use crate::linalg::{Block, Cholesky, Singular, Sparse, Stiffness, Vector, inner};

struct Assembled<const D: usize> {
    /// The dof of each of `nodes`' components, in the layer's space.
    dofs: Vec<[usize; D]>,
    free: Vec<Vector<D>>,
    k: Stiffness<f64, D>,
    inverse: Inverse<D>,
    unit: f64,
}

enum Inverse<const D: usize> {
    Cycle(Box<Cycle<D>>),
    Factor(Box<Cholesky<D>>),
}

/// V is exact unless `coarsen`.
pub(crate) fn assembled(body: &Body, coarsen: bool) -> Result<Box<dyn LayerSolver>, Singular> {
    Ok(match body.space.dim {
        2 => Box::new(Assembled::<2>::new(body, coarsen)?),
        _ => Box::new(Assembled::<3>::new(body, coarsen)?),
    })
}

impl<const D: usize> Assembled<D> {
    fn new(body: &Body, coarsen: bool) -> Result<Self, Singular> {
        let bodies = std::slice::from_ref(body);
        let nodes = Nodes::<D>::new(bodies);
        let k = Stiffness::new(assemble_stiffness(bodies, &nodes), body.space.is_radial());
        let no_contact = Sparse::from_rows(0, nodes.len(), |_, _| ());
        let inverse = match coarsen.then(|| Cycle::new(bodies, &nodes, &k, &no_contact, &[])).flatten() {
            Some(mut cycle) => cycle.set_springs(|_, _, _| Block::zeros()).map(|()| Inverse::Cycle(Box::new(cycle)))?,
            None => Inverse::Factor(Box::new(Cholesky::new(&k.matrix, &nodes.positions, &nodes.free)?)),
        };
        let unit = (0..nodes.len()).map(|i| k.matrix.diagonal(i).trace()).sum::<f64>() / (D * nodes.len()) as f64;
        let dofs = nodes.layers[0].originals.iter().map(|&node| std::array::from_fn(|c| body.space.dof(node, c)));
        Ok(Self { dofs: dofs.collect(), unit, free: nodes.free, k, inverse })
    }

    fn gather<T: Copy + Into<f64>>(&self, field: &[T]) -> Vec<Vector<D>> {
        self.dofs.iter().map(|dofs| dofs.map(|dof| field[dof].into()).into()).collect()
    }

    fn scatter(&self, values: impl Fn(usize) -> Vector<D>, field: &mut [f32]) {
        for (i, dofs) in self.dofs.iter().enumerate() {
            dofs.iter().zip(&values(i)).for_each(|(&dof, &value)| field[dof] = value as f32);
        }
    }
}

impl<const D: usize> LayerSolver for Assembled<D> {
    fn unit(&self) -> f64 {
        self.unit
    }

    fn residual(&self, u: &[f64], f: &[f64], force: f64, r: &mut [f32]) -> f64 {
        let [u, f] = [u, f].map(|field| self.gather(field));
        let mut ku = u.clone();
        self.k.apply(&u, &mut ku, |_, ku| ku);
        self.scatter(|i| (f[i] - ku[i]).component_mul(&self.free[i]) / force, r);
        inner(&u, &ku)
    }

    fn correct(&mut self, r: &[f32], z: &mut [f32]) {
        let mut x = self.gather(r);
        match &mut self.inverse {
            Inverse::Cycle(cycle) => cycle.apply(&x.clone(), &mut x),
            Inverse::Factor(factor) => factor.solve(&mut x),
        }
        self.scatter(|i| x[i] * self.unit, z);
    }
}
