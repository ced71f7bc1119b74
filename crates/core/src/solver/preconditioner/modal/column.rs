//! The unknowns of one mode: a displacement at each level of nodes, from the bottom up.
//!
//! Where a contact ties a component, its two faces share one unknown. Where it may slip or open, the upper face gets one
//! more, the slider, which adds to its displacement. Sliders come last.

use crate::discrete::{Body, Coupling};
use crate::law::Law;

/// What one component of a contact does wherever it neither slips nor opens.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Base {
    Tied,
    /// A traction per jump. It is zero without friction.
    Spring(f64),
}

impl Base {
    /// By component.
    pub fn of(coupling: &Coupling) -> [Self; 3] {
        let is_smooth = (0..coupling.len()).all(|j| !coupling.point_law(j).has_friction());
        let compliance = coupling.law_at(0).compliance();
        let is_even = |c: usize| (0..coupling.len()).all(|j| Law::compliance(coupling.law_at(j))[c] == compliance[c]);
        [0, 1, 2].map(|c| match compliance[c] {
            _ if c < 2 && is_smooth => Self::Spring(0.0),
            compliance if compliance > 0.0 && is_even(c) => Self::Spring(1.0 / compliance),
            _ => Self::Tied,
        })
    }
}

/// One component of one level.
#[derive(Clone, Copy)]
pub(crate) struct Slider {
    pub level: usize,
    pub component: usize,
}

pub(super) struct Column {
    /// The unknown of each component of each level, unless it is held. Levels are in the order of the stack's nodes.
    pub unknowns: Vec<[Option<usize>; 3]>,
    /// The component of each unknown but the sliders, and the levels that share it.
    pub sources: Vec<(usize, Vec<usize>)>,
    pub sliders: Vec<Slider>,
    /// The lowest level of each layer, and then the number of levels.
    pub firsts: Vec<usize>,
}

impl Column {
    /// `heights` are the layers' numbers of levels.
    pub fn new(bodies: &[Body], couplings: &[Coupling], bases: &[[Base; 3]], heights: &[usize]) -> Self {
        let mut firsts = vec![0];
        heights.iter().enumerate().for_each(|(layer, height)| firsts.push(firsts[layer] + height));
        let mut column =
            Self { unknowns: vec![[None; 3]; firsts[heights.len()]], sources: Vec::new(), sliders: Vec::new(), firsts };
        for (layer, body) in bodies.iter().enumerate().rev() {
            let (lowest, under) = (column.firsts[layer], column.under(layer));
            for (level, c) in (lowest..column.firsts[layer + 1]).flat_map(|level| (0..3).map(move |c| (level, c))) {
                let unknown = match bases.get(layer).map(|bases| bases[c]) {
                    Some(Base::Tied) if level == lowest => under.and_then(|under| column.unknowns[under][c]),
                    None if level == lowest && body.held_sides(2)[c][0] => None,
                    Some(Base::Tied | Base::Spring(_)) | None => {
                        column.sources.push((c, Vec::new()));
                        Some(column.sources.len() - 1)
                    }
                };
                column.unknowns[level][c] = unknown;
                unknown.into_iter().for_each(|unknown| column.sources[unknown].1.push(level));
            }
            if couplings.get(layer).is_some_and(|coupling| !coupling.interface.is_uniformly_linear()) {
                let slides = (0..3).filter(|&c| bases[layer][c] != Base::Spring(0.0));
                column.sliders.extend(slides.map(|component| Slider { level: lowest, component }));
            }
        }
        column
    }

    /// The top level of the layer under this one, if there is one.
    pub fn under(&self, layer: usize) -> Option<usize> {
        self.firsts.get(layer + 2).map(|end| end - 1)
    }

    pub fn len(&self) -> usize {
        self.sources.len() + self.sliders.len()
    }

    /// The unknowns whose sum is the displacement of a level.
    pub fn parts(&self, level: usize, c: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let slider = self.sliders.iter().position(|slider| (slider.level, slider.component) == (level, c));
        self.unknowns[level][c].into_iter().chain(slider.map(|slider| self.sources.len() + slider))
    }
}
