//! The patches and loads of a model that a solution's mesh does not see, or sees badly.

use crate::format::significant;
use crate::spec::Study;
use interlayer_core::{Seen, Solution};

/// A patch may be solved with up to this many times its area, or as many times less. A formula's integral may be off by this share.
const AREA_FACTOR: f64 = 2.5;
const LOAD_SHARE: f64 = 0.1;

pub(crate) struct Overlooked {
    pub warning: String,
    /// Whether finer meshes would see what this one all but ignores, so that the changes so far bound no error.
    pub is_hidden: bool,
}

pub(crate) fn overlooked(study: &Study, solution: &Solution) -> Vec<Overlooked> {
    let (mesh, mut all) = (study.window.units.mesh_of(solution), Vec::new());
    let mut add = |is_hidden: bool, warning: String| all.push(Overlooked { warning, is_hidden });
    let refine = if study.model.is_meshed() {
        "mesh it finer there"
    } else {
        "refine, or set `grading`, which puts mesh lines on edges"
    };
    for (i, n, region) in study.file.model.patch_regions(study.model.kinematics()) {
        let contact =
            study.model.interfaces().get(i).map_or("the foundation".to_owned(), |_| format!("interface {}", i + 1));
        let (patch, Seen { given, solved, .. }) =
            (format!("patch {n} of {contact}"), solution.seen_of_patch(i, &region));
        if given == 0.0 {
            add(false, format!("{patch} covers none of that contact, and does nothing; check its place"));
        } else if solved == 0.0 {
            add(
                true,
                format!("{patch} holds no contact point at {mesh}, so the solution does not show its effect; {refine}"),
            );
        } else if !(1.0 / AREA_FACTOR..=AREA_FACTOR).contains(&(solved / given)) {
            let times = significant(solved / given, 2);
            add(false, format!("the contact points in {patch} stand for {times} times its area at {mesh}; {refine}"));
        }
    }
    for (k, (n, wheel)) in study.wheels().into_iter().enumerate() {
        let is_constant = wheel.density.iter().chain(&wheel.normal_pressure).all(|field| field.constant().is_some());
        let is_zero = wheel.density.iter().chain(&wheel.normal_pressure).all(|field| field.constant() == Some(0.0));
        // A constant is integrated exactly, and on box layers its place has been checked.
        if is_zero || is_constant && !study.model.is_meshed() {
            continue;
        }
        let Some(Seen { given, solved, .. }) = solution.seen_of_load(k) else { continue };
        if given == 0.0 && solved == 0.0 {
            let why = if is_constant { "covers none of its `surface`" } else { "is zero wherever the mesh reads it" };
            add(false, format!("load {n} {why}, and does nothing; check its place"));
        } else if (solved - given).abs() > LOAD_SHARE * given {
            let times = significant(solved / given, 2);
            add(
                true,
                format!(
                    "the formula of load {n} varies too fast for the mesh at {mesh}, which takes {times} times the force that a finer rule finds; refine, or give the load a range or a circle"
                ),
            );
        }
    }
    for (i, layer) in study.model.layers().iter().enumerate() {
        if layer.body_forces.iter().any(|force| !solution.reaches_layer(i, force)) {
            add(
                false,
                format!(
                    "one of the `patches` of layer {} lies outside that layer, and does nothing; check its ranges",
                    i + 1
                ),
            );
        }
    }
    all
}
