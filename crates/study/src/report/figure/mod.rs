//! Figures. Each is drawn once as SVG; PNG and PDF are made from that.

mod axis;
mod canvas;
mod comparison;
mod convergence;
mod deformed;
mod dependence;
mod export;
mod fields;
mod guides;
mod history;
mod interfaces;
mod lines;
mod map;
mod mesh_sketch;
mod meshes;
mod profile;
mod projection;
mod sketch;
mod trends;
mod walls;

use interlayer_picture::{AXES, Raster, clip};

pub(crate) use comparison::{Costed, comparison_plot};
pub(crate) use convergence::{Abscissa, Curve, error_plot};
pub(crate) use deformed::deformed_shape;
pub(crate) use dependence::{Dependence, dependence_plots};
pub(crate) use fields::{density_map, displacement_maps, tensor_maps};
pub(crate) use history::{Graph, graphs, slip_figure};
pub(crate) use interfaces::{interface_figures, jump_figures};
pub(crate) use meshes::mesh_figure;
pub(crate) use profile::{Course, Stop, profile_figure};
pub(crate) use sketch::sketch;
pub(crate) use trends::{Trend, trend_plots};

#[derive(Debug, Clone)]
pub(crate) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub caption: String,
    pub svg: String,
    /// The part of `svg` that holds the white ground and the rasters.
    backdrop: std::ops::Range<usize>,
    rasters: Vec<Raster>,
}

impl Figure {
    pub fn renamed(&self, name: String, caption: String) -> Self {
        Self { name, caption, ..self.clone() }
    }
}
