//! The free strain θ of a temperature, with σ = C (ε − θ I). It is interpolated in the layer's own space.

use super::{Body, Jet, Sampler, Space};
use crate::linalg::{V3, tabulate};
use crate::model::Layer;
use nalgebra::Matrix3;

impl Space {
    /// A layer's θ as the first component of a vector field, so that whatever reads a displacement reads it too.
    pub fn free_strain_of(&self, layer: &Layer) -> Option<Vec<f64>> {
        layer.thermal.as_ref()?;
        let values = tabulate(self.node_count(), |node| layer.free_strain(&self.position(node)));
        let mut field = vec![0.0; self.dof_count()];
        values.into_iter().enumerate().for_each(|(node, value)| self.add(&mut field, node, &(V3::x() * value)));
        Some(field)
    }
}

impl Body {
    /// θ I at the point where `read` reads a field.
    #[inline]
    pub fn swelling(&self, read: impl FnOnce(&[f64]) -> Jet) -> Matrix3<f64> {
        self.free_strain.as_ref().map_or(Matrix3::zeros(), |field| Matrix3::from_diagonal_element(read(field).0.x))
    }

    /// The same at the points of each plane of a `sampler` of its bricks. Locking-free ones project it as they do div u.
    pub fn swellings<'a>(
        &'a self,
        sampler: &'a Sampler<'a>,
    ) -> impl Fn(usize) -> Box<dyn Iterator<Item = Matrix3<f64>>> + Sync + use<'a> {
        let field = self
            .free_strain
            .as_ref()
            .zip(self.space.bricks())
            .map(|(field, bricks)| self.space.by_place(bricks, field));
        let projection = self.free_strain.as_deref().and_then(|field| self.space.projected_trace(None, Some(field)));
        move |k| {
            let Some(field) = &field else { return Box::new(std::iter::repeat(Matrix3::zeros())) };
            let at = |(jet, (x, _)): (Jet, (V3, f64))| {
                let own = Matrix3::from_diagonal_element(jet.0.x);
                projection.as_ref().map_or(own, |projection| self.elasticity.with_trace(&own, -projection.at(&x)))
            };
            Box::new(
                sampler.plane(field, k).into_iter().zip(sampler.rule.plane(k)).map(at).collect::<Vec<_>>().into_iter(),
            )
        }
    }
}
