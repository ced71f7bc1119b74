//! The units in which pages, figures and the terminal show results. Data files stay in SI.

use super::unit::Unit;
use crate::format::{grouped, mesh_size, significant};
use interlayer_core::Solution;

/// One unit. The default has no name, and changes nothing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shown {
    name: &'static str,
    /// What follows the name, as in mm².
    power: &'static str,
    /// In SI.
    size: f64,
}

impl Default for Shown {
    fn default() -> Self {
        Self { name: "", power: "", size: 1.0 }
    }
}

impl From<Unit> for Shown {
    fn from(unit: Unit) -> Self {
        Self { name: if unit.name == "um" { "µm" } else { unit.name }, power: "", size: unit.to_si(1.0) }
    }
}

impl Shown {
    pub const MICROSTRAIN: Self = Self { name: "µε", power: "", size: 1e-6 };

    /// In a plane model, work is per length.
    pub fn joules(is_plane: bool) -> Self {
        Self { name: if is_plane { "J/m" } else { "J" }, ..Self::default() }
    }

    pub fn squared(self) -> Self {
        if self.is_plain() { self } else { Self { power: "²", size: self.size * self.size, ..self } }
    }

    pub fn is_plain(self) -> bool {
        self.name.is_empty()
    }

    pub fn name(self) -> String {
        format!("{}{}", self.name, self.power)
    }

    /// A value in SI, in this unit.
    pub fn of(self, value: f64) -> f64 {
        value / self.size
    }

    /// A heading or an axis's title.
    pub fn title(self, title: &str) -> String {
        if self.is_plain() { title.to_owned() } else { format!("{title} ({})", self.name()) }
    }

    /// A value with its unit.
    pub fn text(self, value: f64, digits: usize) -> String {
        format!("{} {}", significant(self.of(value), digits), self.name()).trim_end().to_owned()
    }

    /// A mesh size.
    pub fn size(self, h: f64) -> String {
        if self.is_plain() { mesh_size(h) } else { self.text(h, 4) }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Units {
    pub length: Shown,
    pub displacement: Shown,
    pub stress: Shown,
    pub strain: Shown,
    /// In a plane model, an area is a length and a force is per length.
    pub area: Shown,
    pub force: Shown,
    pub work: Shown,
    pub time: Shown,
    /// Of H. On adapted meshes that is no length, and in a sweep of steps it is a time.
    pub size: Shown,
    /// Whether a solution is known by its degree too.
    pub names_degree: bool,
}

impl Units {
    /// That of a column or a quantity, by its name.
    pub fn of(&self, name: &str) -> Shown {
        let name = name.split(' ').next().unwrap_or_default();
        let has = |word: &str| name.split('_').any(|own| own == word);
        match name {
            "h" | "settled_from" | "settled_to" => self.size,
            "distance" | "depth" => self.length,
            "time" | "time_step" => self.time,
            "largest_slip" => self.displacement,
            "dissipation" => self.work,
            _ if name == "pressure_integral" || has("reaction") => self.force,
            _ if has("strain") => self.strain,
            _ if has("stress") || has("pressure") => self.stress,
            _ if has("displacement") => self.displacement,
            _ if has("area") => self.area,
            _ if has("force") => self.force,
            _ => Shown::default(),
        }
    }

    /// The mesh of a solution and its steps, in words.
    pub fn mesh_of(&self, solution: &Solution) -> String {
        let (order, dofs) = (solution.discretization().order, grouped(solution.dofs()));
        let mesh = match self.length.size(solution.h()) {
            _ if solution.is_adapted() => format!("{dofs} dofs"),
            _ if !solution.discretization().planes.is_empty() => format!("degree {} ({dofs} dofs)", order.degree()),
            h if self.names_degree => format!("H = {h} and degree {}", order.degree()),
            h => format!("H = {h}"),
        };
        solution
            .model()
            .end()
            .map_or(mesh.clone(), |_| format!("{mesh} with {} time steps", grouped(solution.discretization().steps)))
    }
}
