//! The patches and loads of a model that a solution's mesh does not see, or sees badly.

use crate::format::significant;
use crate::spec::Study;
use interlayer_core::{Load, Region, Seen, Solution};

/// A patch may be solved with up to this many times its area, or as many times less. A formula's integral may be off by this share.
const AREA_FACTOR: f64 = 2.5;
const LOAD_SHARE: f64 = 0.1;

pub(crate) struct Overlooked {
    pub warning: String,
    /// Whether finer meshes would see what this one all but ignores, so that the changes so far bound no error.
    pub is_hidden: bool,
}

pub(crate) fn overlooked(study: &Study, solution: &Solution) -> Vec<Overlooked> {
    let patches = study.file.model.patch_regions(study.model.kinematics());
    let of_patches = patches.iter().filter_map(|(contact, n, region)| of_patch(study, solution, *contact, *n, region));
    let of_loads =
        study.wheels().into_iter().enumerate().filter_map(|(k, (n, wheel))| of_load(study, solution, k, n, &wheel));
    let of_layers = (0..study.model.layers().len()).filter_map(|layer| of_body_forces(solution, layer));
    of_patches.chain(of_loads).chain(of_layers).collect()
}

/// Patch `n` of a contact.
fn of_patch(study: &Study, solution: &Solution, contact: usize, n: usize, region: &Region) -> Option<Overlooked> {
    let Seen { given, solved, .. } = solution.seen_of_patch(contact, region);
    let patch = match study.model.interfaces().get(contact) {
        Some(_) => format!("patch {n} of interface {}", contact + 1),
        None => format!("patch {n} of the foundation"),
    };
    let remedy = if study.model.is_meshed() { "mesh it finer there" } else { "refine, or set `grading`" };
    let (mesh, times) = (study.window.units.mesh_of(solution), solved / given);
    let warning = if given == 0.0 {
        format!("{patch} covers none of that contact, and does nothing; check its place")
    } else if solved == 0.0 {
        format!("{patch} holds no contact point at {mesh}, so the solution does not show its effect; {remedy}")
    } else if !(1.0 / AREA_FACTOR..=AREA_FACTOR).contains(&times) {
        format!("the contact points in {patch} stand for {} times its area at {mesh}; {remedy}", significant(times, 2))
    } else {
        return None;
    };
    Some(Overlooked { warning, is_hidden: given > 0.0 && solved == 0.0 })
}

/// The model's load `k`, which is a `wheel` of the study file's load `n`.
fn of_load(study: &Study, solution: &Solution, k: usize, n: usize, wheel: &Load) -> Option<Overlooked> {
    let is_constant = wheel.density.iter().chain(&wheel.normal_pressure).all(|field| field.constant().is_some());
    // A constant is integrated exactly, and on box layers its place has been checked.
    if is_constant && (!study.model.is_meshed() || wheel.density_at([0.0; 3], [1.0; 3]) == [0.0; 3]) {
        return None;
    }
    let Seen { given, solved, .. } = solution.seen_of_load(k)?;
    let is_hidden = (solved - given).abs() > LOAD_SHARE * given;
    let warning = match (is_hidden, is_constant) {
        (true, _) => format!(
            "the formula of load {n} varies too fast for the mesh at {}, which takes {} times the force that a finer rule \
             finds; refine, or give the load a range or a circle",
            study.window.units.mesh_of(solution),
            significant(solved / given, 2)
        ),
        _ if given > 0.0 => return None,
        (_, true) => format!("load {n} covers none of its `surface`, and does nothing; check its place"),
        (_, false) => format!("load {n} is zero at every quadrature point, and does nothing; check its formula"),
    };
    Some(Overlooked { warning, is_hidden })
}

fn of_body_forces(solution: &Solution, layer: usize) -> Option<Overlooked> {
    let misses = solution.model().layers()[layer].body_forces.iter().any(|force| !solution.reaches_layer(layer, force));
    let warning = format!("a patch of layer {} lies outside that layer, and does nothing; check its ranges", layer + 1);
    misses.then_some(Overlooked { warning, is_hidden: false })
}
