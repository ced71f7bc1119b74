//! The choices that turn a model into a discrete problem.

use super::spacing::{Grading, Stretch, between, planes, stretches};
use super::{Formulation, Multiplier, Order};
use crate::element::rule;
use crate::error::{ModelError, positive, require};
use crate::mesh::{Grid, kuhn_orders};
use crate::model::Model;

/// Everything about the discrete problem but the mesh size H.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Discretization {
    /// How the contact laws are imposed.
    pub formulation: Formulation,
    /// The γ of Nitsche's and the penalty method, as a multiple of E/h with the softer layer's Young's modulus and facet.
    /// `None` takes for each facet five times what the symmetric variant needs to be coercive.
    pub gamma: Option<f64>,
    /// The space of the contact tractions, in the mixed method.
    pub multiplier: Multiplier,
    /// The space of the displacement.
    pub order: Order,
    /// Whether the divergence is projected on polynomials of one degree less, cell by cell. It needs bricks above degree 1.
    pub locking_free: bool,
    /// Each layer's mesh size as a multiple of H. Empty means 1 for all.
    pub layer_scales: Vec<f64>,
    /// Each layer's cells' height as a multiple of its mesh size. Empty means 1 for all.
    pub height_scales: Vec<f64>,
    /// The contact mesh's size as a multiple of H. `None` takes the coarser of the two layers' faces.
    pub contact_scale: Option<f64>,
    /// The distance from the loads and the interfaces at which cells are twice as large. `None` keeps them even.
    pub grading: Option<f64>,
    /// The mesh planes along each axis, ascending, in place of `grading`. The layers' faces are planes too. H is then the
    /// size of the narrowest cell in plan, and a smaller H cuts all cells alike. Empty if there are none.
    pub planes: Vec<Vec<f64>>,
    /// The number of even steps in which a model's [history](Model::with_history) is followed.
    pub steps: usize,
}

impl Discretization {
    /// Checks that these choices suit `model`.
    pub fn validate(&self, model: &Model) -> Result<(), ModelError> {
        // No integral takes more: two shape functions, a formula, and the weight of axisymmetry.
        rule(model.dim(), 2 * self.order.family().total_degree(model.dim()) + 9, false)?;
        self.validate_spaces(model)?;
        self.formulation.validate(self.gamma, model)?;
        let message = "only the mixed method has a contact mesh; remove the key";
        require(self.contact_scale.is_none() || self.formulation == Formulation::Mixed, "contact_scale", message)?;
        require(model.end().is_none() || self.steps > 0, "steps", "a history needs at least one; give their number")?;
        let is_sound = |planes: &Vec<f64>| planes.is_sorted() && planes.iter().all(|plane| plane.is_finite());
        let fits = !model.is_meshed() && self.planes.len() == model.dim() && self.planes.iter().all(is_sound);
        require(self.planes.is_empty() || fits, "planes", "give box layers an ascending list for each axis")?;
        let lists = [("layer_scales", &self.layer_scales), ("height_scales", &self.height_scales)];
        let layers = model.layers().len();
        for (place, given) in lists.map(|(place, list)| (place, list.len())) {
            require(
                given == 0 || given == layers,
                place,
                format!("{given} given for {layers} layers; give one for each"),
            )?;
        }
        let message = "an infinite model needs it; give about the width of a load";
        require(!model.is_infinite() || !self.is_even(), "grading", message)?;
        let scales = lists.into_iter().flat_map(|(place, list)| list.iter().map(move |&scale| (place, scale)));
        let others = [("contact_scale", self.contact_scale), ("grading", self.grading)];
        for (place, value) in scales.chain(others.into_iter().filter_map(|(place, value)| Some((place, value?)))) {
            positive(place, value)?;
            let message = "this model brings its own mesh; remove the key, and set the sizes in the mesher";
            require(!model.is_meshed(), place, message)?;
        }
        Ok(())
    }

    fn validate_spaces(&self, model: &Model) -> Result<(), ModelError> {
        let message = "bricks need box layers, and this model brings its own mesh; choose p1, p2, p3 or p4";
        require(!(self.order.is_brick() && model.is_meshed()), "element", message)?;
        let message = match model.is_meshed() {
            true => {
                "it needs bricks, and this model brings its own mesh; remove the key, and choose p4, which locks least"
            }
            false => "it needs bricks of degree 2 or more; choose an `element` from q2 to q6, or remove the key",
        };
        require(!self.locking_free || self.order.is_brick() && self.order.degree() > 1, "locking_free", message)
    }

    /// Whether the cells of a box layer are all alike.
    pub(crate) fn is_even(&self) -> bool {
        self.grading.is_none() && self.planes.is_empty()
    }

    /// Whether every element of the mesh `fine` lies in one of the mesh `coarse`.
    pub fn nests(&self, model: &Model, coarse: MeshSize, fine: MeshSize) -> bool {
        if coarse.base == fine.base {
            return coarse.halvings <= fine.halvings;
        }
        let divides = |(layer, scale): (usize, f64)| {
            let [few, many] = [coarse, fine].map(|size| self.cells(model, size, layer, scale));
            let ratio = (many[0] / few[0]).floor();
            few.iter().zip(many).all(|(few, many)| ratio * few == many)
        };
        self.is_even() && (0..model.layers().len()).map(|layer| (layer, self.scale(layer))).all(divides)
    }

    /// Refuses a size whose cells could not even be counted.
    pub(crate) fn require_countable(&self, model: &Model, size: MeshSize) -> Result<(), ModelError> {
        let of_layer = |i: usize| self.cells(model, size, i, self.scale(i)).iter().product::<f64>();
        let cells: f64 = (0..model.layers().len()).map(of_layer).sum();
        require(cells <= 1e11, "h", format!("{:?} gives {cells:.1e} cells; choose a coarser mesh", size.h()))
    }

    pub(crate) fn scale(&self, layer: usize) -> f64 {
        self.layer_scales.get(layer).copied().unwrap_or(1.0)
    }

    /// Whether box layers and their contact meshes have the same faces.
    pub(crate) fn is_matching(&self) -> bool {
        self.layer_scales.iter().chain(&self.contact_scale).all(|&scale| scale == self.scale(0))
    }

    /// The width of the narrowest cell in plan between its `planes`.
    pub(super) fn narrowest(&self) -> f64 {
        let cells = self.planes[..self.planes.len() - 1].iter().flat_map(|planes| planes.windows(2));
        cells.map(|ends| ends[1] - ends[0]).filter(|&width| width > 0.0).fold(1e50, f64::min)
    }

    /// Each axis of a box layer, with the size of its cells before any halving.
    fn axes(&self, model: &Model, layer: usize, h: f64) -> impl Iterator<Item = (Vec<Stretch>, f64)> {
        (0..model.dim()).map(move |axis| {
            let h = h * self.height_scales.get(layer).filter(|_| axis + 1 == model.dim()).unwrap_or(&1.0);
            let grading = self.grading.map(|length| Grading { length, is_for_bricks: self.order.is_brick() });
            match self.planes.is_empty() {
                true => (stretches(model, layer, axis, grading, h), h),
                false => (between(&self.planes[axis], model.layer_bounds(layer)[axis], self.narrowest()), h),
            }
        })
    }

    /// The grid of a box layer, with cells `scale` times as large as `size`.
    pub(crate) fn grid(&self, model: &Model, size: MeshSize, layer: usize, scale: f64) -> Grid {
        let axes = self.axes(model, layer, size.base * scale);
        let axes = axes.map(|(axis, h)| planes(&axis, |stretch| stretch.cells(h) * size.factor()));
        Grid { axes: axes.collect(), even: self.is_even() }
    }

    /// The cells through the thickness of a box layer.
    pub fn cells_through(&self, model: &Model, size: MeshSize, layer: usize) -> usize {
        self.cells(model, size, layer, self.scale(layer))[model.dim() - 1] as usize
    }

    /// The cells along each axis of that grid, or of a cube with as many elements as a layer's own mesh.
    pub(crate) fn cells(&self, model: &Model, size: MeshSize, layer: usize, scale: f64) -> Vec<f64> {
        if let Some(mesh) = model.layers()[layer].mesh() {
            let (cubes, d) = (mesh.cells().len() as f64 / kuhn_orders(model.dim()).len() as f64, model.dim());
            return vec![cubes.powf(1.0 / d as f64) * size.factor(); d];
        }
        let axes = self.axes(model, layer, size.base * scale);
        axes.map(|(axis, h)| axis.iter().map(|stretch| stretch.cells(h) * size.factor()).sum()).collect()
    }
}

/// A mesh of size H, halved some number of times. Halving gives nested meshes whatever the thicknesses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeshSize {
    base: f64,
    halvings: u32,
}

impl MeshSize {
    /// One cell per box, or a layer's own mesh as it is.
    pub(crate) const COARSEST: Self = Self { base: f64::MAX, halvings: 0 };

    /// ceil(length / h) equal cells along each axis of each layer.
    pub fn new(h: f64) -> Result<Self, ModelError> {
        positive("h", h)?;
        Ok(Self { base: h, halvings: 0 })
    }

    /// The same mesh with every cell cut in two along each axis.
    #[must_use]
    pub fn halved(self) -> Self {
        Self { halvings: self.halvings + 1, ..self }
    }

    /// For a model with its own mesh, that mesh, halved until its longest edge is at most this size. Otherwise itself.
    #[must_use]
    pub fn fitted_to(self, model: &Model) -> Self {
        let longest =
            model.layers().iter().filter_map(|layer| layer.mesh()).map(|mesh| mesh.longest_edge()).reduce(f64::max);
        longest.map_or(self, |base| Self { base, halvings: ((base / self.h()).log2() - 1e-3).ceil() as u32 })
    }

    /// The nominal size H.
    pub fn h(self) -> f64 {
        self.base / self.factor()
    }

    /// How often the first mesh has been halved.
    pub fn halvings(self) -> u32 {
        self.halvings
    }

    /// The mesh that this one halves, or else an unrelated one twice as coarse.
    pub(crate) fn coarser(self) -> Self {
        match self.halvings {
            0 => Self { base: 2.0 * self.base, ..self },
            n => Self { halvings: n - 1, ..self },
        }
    }

    fn factor(self) -> f64 {
        2f64.powi(self.halvings as i32)
    }
}
