//! What a user should know about a study before trusting its results.

use super::signals::missed;
use super::{MultiplierChoice, Study};
use crate::format::excerpt;
use interlayer_core::law::Law;
use interlayer_core::{Interface, Kinematics, Load, Region};

/// A load, counted from 1, and the largest H that puts a whole element under it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NarrowLoad {
    pub number: usize,
    pub resolved_at: f64,
}

/// A layer, counted from 1, whose elements are too stiff while H is above some size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Locking {
    pub layer: usize,
    /// None if it is the layer's thinness that locks them, in bending.
    pub poisson: Option<f64>,
    pub above: f64,
    /// What to do about a ν near ½, as a clause.
    pub remedy: &'static str,
}

impl Study {
    pub fn degree(&self) -> usize {
        self.solver.discretization.order.degree()
    }

    /// Its own, and then any that only its reference or a discretization that it compares deserves.
    pub fn warnings(&self) -> Vec<String> {
        let own = self.own_warnings();
        let of_other = |other: &Self| {
            let new = other.on_discretization().filter(|warning| !own.contains(warning));
            new.map(|warning| other.prefix() + &warning).collect::<Vec<String>>()
        };
        own.iter().cloned().chain(self.others().flat_map(of_other)).collect()
    }

    fn locking_remedy(&self) -> &'static str {
        match (self.model.is_meshed(), self.solver.discretization.order.is_brick(), self.degree()) {
            (true, _, 1) => "use `element: p2` or a higher degree, since `locking_free` needs box layers",
            (true, ..) => "compare with another degree, or with ν = 0.49, since `locking_free` needs box layers",
            (false, true, 2..) => "set `locking_free: true`",
            (false, ..) => "use `element: q2` with `locking_free: true`",
        }
    }

    fn on_discretization(&self) -> impl Iterator<Item = String> {
        let remedy = self.locking_remedy();
        let locking = self.nearly_incompressible().map(move |(i, poisson)| {
            let element = self.element().title();
            format!(
                "layer {} has ν = {poisson}, so {element} elements may lock and come out too stiff; {remedy}",
                i + 1
            )
        });
        let unstable = self.has_unstable_tractions().then(|| {
            "the contact mesh is finer than the layers' faces can determine, so the tractions are unreliable and may \
             zigzag, though the displacement is sound; raise `contact_scale`, or remove it"
                .to_owned()
        });
        locking.chain(unstable)
    }

    fn own_warnings(&self) -> Vec<String> {
        let floating = self.model.loose_layers().into_iter().map(|layer| {
            format!(
                "no wall holds layer {}; a rigid motion that contact does not resist is left undetermined",
                layer + 1
            )
        });
        let of_mesh = self.mesh.iter().flat_map(|mesh| mesh.warnings.iter().cloned());
        self.on_discretization()
            .chain(floating)
            .chain(self.unrefined_layers())
            .chain(self.drifting())
            .chain(self.file.model.warnings_on_mirrors(&self.wheels()))
            .chain(missed(&self.file, &self.model, self.solver.discretization.steps))
            .chain(of_mesh)
            .chain(self.remarks(true))
            .chain(self.source.guess.clone())
            .collect()
    }

    /// Each of the model's loads, with the number that the study file gives it.
    pub fn wheels(&self) -> Vec<(usize, Load)> {
        self.file.model.wheels(self.model.kinematics()).unwrap_or_default()
    }

    /// How many layers, from the top, the far walls hold against a horizontal force.
    pub fn drifting_layers(&self) -> usize {
        *self.drifting_layers.get_or_init(|| self.model.drifting_layers())
    }

    fn drifting(&self) -> Option<String> {
        let last = Some(self.drifting_layers()).filter(|&count| count > 0)?;
        Some(format!(
            "far from the loads, nothing under layer {last} can hold their horizontal force, so all or part of it goes \
             to the far walls at which the infinite layers are cut off; the horizontal displacement of that layer and \
             those above it, and the energy, depend on the walls' distance and get no uncertainty. Give that face \
             friction and the layers a weight, or give a finite size"
        ))
    }

    /// A list of sizes can leave a thin layer with the same cells through it. That part of its error then never shows.
    fn unrefined_layers(&self) -> impl Iterator<Item = String> {
        let layers = (0..self.model.layers().len()).filter(|_| self.has_one_size());
        layers.filter_map(|layer| {
            let &[.., coarse, _, fine] = &self.meshes[..] else { return None };
            let [few, many] =
                [coarse, fine].map(|size| self.solver.discretization.cells_through(&self.model, size, layer));
            (few == many).then(|| {
                format!(
                    "the three finest meshes all cut the thickness of layer {} into {many}, so the uncertainties leave \
                     out the error of that; spread the sizes further, or lower its `height_scales`",
                    layer + 1
                )
            })
        })
    }

    /// How the mesh was understood, in sentences.
    pub fn readings(&self) -> Vec<String> {
        let notes = self
            .mesh
            .iter()
            .flat_map(|mesh| mesh.notes.iter().cloned())
            .chain(self.remarks(false))
            .chain(self.file.model.notes_on_edges(&self.wheels()))
            .chain(self.curved_to_degree_two())
            .chain(self.unused_keys())
            .chain(self.on_references())
            .chain(self.sudden_load())
            .chain(self.probes_run_over());
        notes.map(|note| format!("Note: {note}.")).collect()
    }

    fn curved_to_degree_two(&self) -> Option<String> {
        let note = "the cells are curved as quadratics, which may hold the rate of a higher degree to 2.5, and to 1.5 where a \
                    curved contact slips under a multiplier above `p1`";
        (self.model.is_curved() && self.solver.discretization.order.degree() > 2).then(|| note.to_owned())
    }

    fn probes_run_over(&self) -> Option<String> {
        let probes = self.probes.iter().filter(|probe| probe.point().is_some_and(|point| self.model.runs_over(point)));
        let names = probes.map(|probe| format!("`{}`", excerpt(&probe.name))).reduce(|a, b| a + ", " + &b)?;
        let consequence = if self.accuracy.is_some() {
            "the accuracy holds for the displacement alone"
        } else {
            "those converge slowly"
        };
        Some(format!(
            "a load runs over {names}, where the strain and the stress jump as its edge passes, so {consequence}"
        ))
    }

    fn on_references(&self) -> impl Iterator<Item = String> {
        let notes = [
            (
                self.reference.is_some() && self.exact.is_some(),
                "errors are measured against `reference`, not against `exact`",
            ),
            (
                self.wants_inf_sup() && self.multiplier().is_none(),
                "this formulation has no multiplier, and so no inf-sup constant",
            ),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned())
    }

    fn sudden_load(&self) -> Option<String> {
        let mut laws = self.model.interfaces().iter().chain(self.model.foundation()).flat_map(Interface::laws);
        let note = "the load is applied at once, in one increment, so Coulomb's friction takes no account of the way in which it came; give the study a history to follow that";
        (self.model.end().is_none() && self.model.has_friction() && laws.any(|law| law.follows_pressure()))
            .then(|| note.to_owned())
    }

    fn unused_keys(&self) -> Option<String> {
        let names =
            self.accuracy.and(self.mesh_keys.iter().map(|key| format!("`{key}`")).reduce(|a, b| a + ", " + &b))?;
        Some(format!("`sweep.accuracy` chooses elements and meshes, so it ignores {names}"))
    }

    fn remarks(&self, are_warnings: bool) -> impl Iterator<Item = String> {
        let remarks = self.remarks.get_or_init(|| self.model.remarks()).iter();
        remarks.filter(move |remark| remark.is_warning == are_warnings).map(|remark| remark.text.clone())
    }

    /// A layer's mesh size as a multiple of H.
    fn scale(&self, layer: usize) -> f64 {
        self.solver.discretization.layer_scales.get(layer).copied().unwrap_or(1.0)
    }

    /// The layers, counted from 0, with their Poisson's ratios.
    fn nearly_incompressible(&self) -> impl Iterator<Item = (usize, f64)> {
        let ratios = self.file.model.layers.iter().enumerate().filter_map(|(i, layer)| Some((i, layer.poisson?.0)));
        let can_lock = self.model.kinematics() != Kinematics::PlaneStress && !self.solver.discretization.locking_free;
        ratios.filter(move |&(_, poisson)| can_lock && poisson > self.element().facts().locks_above)
    }

    /// Whether a contact mesh has more nodes than the finer of its two faces.
    pub fn has_unstable_tractions(&self) -> bool {
        let Some((own, multiplier)) = self.solver.discretization.contact_scale.zip(self.multiplier()) else {
            return false;
        };
        let last = self.model.layers().len() - 1;
        self.model.interfaces().iter().chain(self.model.foundation()).enumerate().any(|(i, law)| {
            // Under a linear law, the multiplier has the displacement's degree.
            let own_degree = match multiplier {
                MultiplierChoice::P0 | MultiplierChoice::P1 | MultiplierChoice::P1Rim => 1,
                MultiplierChoice::P2 => 2,
                MultiplierChoice::P3 => 3,
                MultiplierChoice::Dual => self.degree(),
            };
            let nodes_per_cell = if law.is_linear() { 1.0 } else { self.degree() as f64 / own_degree as f64 };
            own * nodes_per_cell < 0.999 * self.scale(i).min(self.scale((i + 1).min(last)))
        })
    }

    /// Whether the problem is linear, driven by forces alone, and solved in a subspace of the true one.
    pub fn is_projection(&self) -> bool {
        let model = &self.model;
        let is_linear = |law: &Interface| {
            let is_rigid = |law: &Law| law.normal.stiffness().or(law.tangential.stiffness()).is_none();
            matches!(&law.laws()[..], [law] if law.is_linear() && is_rigid(law))
        };
        let is_moved = |i: usize| {
            let faces = model.boundaries(i);
            faces.iter().flat_map(|(_, face)| face.displacement.iter().flatten()).any(|by| by.constant() != Some(0.0))
        };
        let is_plain = |i: usize| !is_moved(i) && model.gap(i).is_none() && self.scale(i) == self.scale(0);
        model.interfaces().iter().chain(model.foundation()).all(is_linear)
            && (0..model.layers().len()).all(is_plain)
            && self.solver.discretization.contact_scale.is_none()
            && self.multiplier().is_some()
            && !self.solver.discretization.locking_free
            && !model.is_viscoelastic()
    }

    /// Whether its sweep is one of mesh sizes.
    pub fn refines_evenly(&self) -> bool {
        self.adaptive.is_none() && self.degrees.is_empty() && self.step_counts.is_empty()
    }

    /// Whether H is the size of the elements that matter.
    fn has_one_size(&self) -> bool {
        !self.model.is_meshed() && self.refines_evenly()
    }

    pub fn narrowest_load(&self) -> Option<NarrowLoad> {
        let width = |region: &Region| match region {
            Region::Patch(ranges) => ranges.iter().flatten().map(|[from, to]| to - from).reduce(f64::min),
            Region::Disc { radius, .. } => Some(2.0 * radius),
            _ => None,
        };
        let loads = (1..).zip(self.model.loads()).filter(|_| self.has_one_size());
        let narrow = loads.filter_map(|(number, load)| {
            Some(NarrowLoad { number, resolved_at: width(&load.region)? / self.scale(0) })
        });
        narrow.min_by(|a, b| a.resolved_at.total_cmp(&b.resolved_at))
    }

    /// The layer that locks down to the finest mesh.
    ///
    /// Volume is kept at the cost of an error of about H sqrt(λ/μ) over the thickness. P1 bends stiffly while a cell is
    /// wider than the layer is thick.
    pub fn locking(&self) -> Option<Locking> {
        let remedy = self.locking_remedy();
        let thickness = |i: usize| self.model.layers()[i].thickness / self.scale(i);
        let of_volume = self.nearly_incompressible().map(|(i, poisson)| {
            let ratio = 2.0 * poisson / (1.0 - 2.0 * poisson);
            Locking { layer: i + 1, poisson: Some(poisson), above: thickness(i) / (4.0 * ratio.sqrt()), remedy }
        });
        let thin =
            (0..self.model.layers().len()).filter(|_| self.element().facts().locks_in_bending && self.has_one_size());
        let of_bending = thin.map(|i| Locking { layer: i + 1, poisson: None, above: thickness(i), remedy });
        of_volume.chain(of_bending).filter(|_| self.refines_evenly()).min_by(|a, b| a.above.total_cmp(&b.above))
    }
}
