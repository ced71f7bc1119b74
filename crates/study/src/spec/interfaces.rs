//! From the keys of an interface or a foundation to its law and its gap.

use super::Fault;
use super::checked::{Checked, MAX_LOADS, at_most, forbid, ranges};
use super::edges::Edge;
use super::model_keys::{InterfaceKeys, LawPatch, ModelKeys};
use interlayer_core::{Field, Interface, Kinematics, Model, Region};

impl ModelKeys {
    /// The interfaces and then the foundation, each with its place.
    pub(super) fn contacts(&self) -> impl Iterator<Item = (String, &InterfaceKeys)> {
        let interfaces =
            (1..).zip(self.interfaces.iter().flatten()).map(|(i, keys)| (format!("model.interfaces.{i}"), keys));
        interfaces.chain(self.foundation.iter().map(|keys| ("model.foundation".to_owned(), keys)))
    }

    /// Adds the foundation and the gaps to a model that has its interfaces.
    pub(super) fn with_contacts(&self, mut model: Model) -> Checked<Model> {
        let kinematics = model.kinematics();
        if let Some(keys) = &self.foundation {
            model =
                model.with_foundation(keys.build("model.foundation", kinematics)?).map_err(Fault::under("model"))?;
        }
        for (i, (place, keys)) in self.contacts().enumerate() {
            self.check_patches(keys, &place, &model)?;
            for patch in keys.patches.iter().flatten() {
                let region = patch.region(&place, kinematics)?;
                model = model.with_patch([0, 1].map(|axis| region.extent(axis)));
            }
            if let Some(gap) = &keys.gap {
                model = model
                    .with_gap(i, gap.field(&format!("{place}.gap"), kinematics)?)
                    .map_err(Fault::under("model"))?;
            }
        }
        Ok(model)
    }

    /// Refuses a friction patch that is empty, off the model or negative. A plane of symmetry may halve it.
    fn check_patches(&self, keys: &InterfaceKeys, place: &str, model: &Model) -> Checked<()> {
        let (bounds, edges) = (&model.bounds()[..model.dim() - 1], self.edges());
        for (n, patch) in (1..).zip(keys.patches.iter().flatten()) {
            let place = format!("{place}.patches.{n}");
            let region = patch.region(&place, model.kinematics())?;
            let is_round = matches!(region, Region::Disc { .. });
            let mirrors = || edges.iter().filter(|edge| edge.is_mirror() && edge.cuts(&region));
            let fits = |axis: usize| {
                let (Some([from, to]), Some(&[low, high])) = (region.extent(axis), bounds.get(axis)) else {
                    return region.extent(axis).is_none();
                };
                let is_in = |x: f64| (low..=high).contains(&x);
                let is_halved = mirrors().any(|edge| edge.axis == axis && edge.halves(&region));
                from < to
                    && if is_round {
                        is_in((from + to) / 2.0)
                    } else {
                        is_in(from) && is_in(to) || is_halved && (is_in(from) || is_in(to))
                    }
            };
            if let Some(axis) = (0..2).find(|&axis| !fits(axis)) {
                let message = match mirrors().find(|edge| edge.axis == axis) {
                    Some(Edge { name, at, .. }) => format!(
                        "the patch reaches beyond the {name} plane of symmetry, at {at}; centre it on that plane, or give its part on this side"
                    ),
                    None => format!("the patch is empty or off the interface; give [from, to] within {bounds:?}"),
                };
                return Err(Fault::new(place, message));
            }
            if let Some(bound @ ..0.0) = patch.tresca.as_ref().and_then(|bound| bound.formula.constant()) {
                return Err(Fault::new(format!("{place}.tresca"), format!("{bound} is out of range; give 0 or more")));
            }
        }
        Ok(())
    }

    /// The region of each patch, with the number of its contact from 0 and its own from 1.
    pub(crate) fn patch_regions(&self, kinematics: Kinematics) -> Vec<(usize, usize, Region)> {
        let patches = self
            .contacts()
            .enumerate()
            .flat_map(|(i, (_, keys))| (1..).zip(keys.patches.iter().flatten()).map(move |own| (i, own)));
        patches.filter_map(|(i, (n, patch))| Some((i, n, patch.region("", kinematics).ok()?))).collect()
    }
}

impl LawPatch {
    pub(super) fn law(&self) -> InterfaceKeys {
        let Self { tresca, coulomb, cohesion, spring, bonded, sliding, winkler, lift_off, .. } = self.clone();
        InterfaceKeys {
            tresca,
            coulomb,
            cohesion,
            spring,
            bonded,
            sliding,
            patches: None,
            winkler,
            lift_off,
            gap: None,
            surface: None,
        }
    }

    fn region(&self, place: &str, kinematics: Kinematics) -> Checked<Region> {
        let Some(circle) = &self.circle else { return Ok(Region::Patch(ranges(place, [&self.x, &self.y, &None])?)) };
        forbid(place, &[("x", self.x.is_some()), ("y", self.y.is_some())], "this patch is a circle")?;
        circle.region(place, kinematics, None)
    }
}

impl InterfaceKeys {
    pub(super) fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Interface> {
        let law = self.own_law(place, kinematics)?;
        at_most(&format!("{place}.patches"), self.patches.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        let patch = |(n, patch): (usize, &LawPatch)| {
            let place = format!("{place}.patches.{n}");
            Ok((patch.region(&place, kinematics)?, patch.law().own_law(&place, kinematics)?))
        };
        let patches: Vec<(Region, Interface)> =
            (1..).zip(self.patches.iter().flatten()).map(patch).collect::<Checked<_>>()?;
        Ok(match varying_bound(&law, &patches) {
            _ if patches.is_empty() => law,
            Some(bound) => Interface::Tresca(bound),
            None => Interface::Patched(Box::new(law), patches),
        })
    }
}

/// Where every law is Tresca's and every patch a box, they are one law: with the bound of the last patch that holds a point.
fn varying_bound(law: &Interface, patches: &[(Region, Interface)]) -> Option<Field> {
    let bound = |law: &Interface| {
        if let Interface::Tresca(bound) = law { (!bound.varies_in_time()).then(|| bound.clone()) } else { None }
    };
    let boxed = |(region, law): &(Region, Interface)| {
        if let Region::Patch(ranges) = region { Some((*ranges, bound(law)?)) } else { None }
    };
    let elsewhere = bound(law)?;
    let patches: Vec<_> = patches.iter().map(boxed).collect::<Option<_>>()?;
    let within = |x: f64, [from, to]: [f64; 2]| (x - x.clamp(from, to.max(from))).abs() <= 1e-12 * (to - from);
    let holds = move |ranges: &[Option<[f64; 2]>; 3], point: [f64; 3]| {
        (0..3).all(|axis| ranges[axis].is_none_or(|range| within(point[axis], range)))
    };
    Some(Field::function(move |point| {
        patches.iter().rfind(|patch| holds(&patch.0, point)).map_or(&elsewhere, |patch| &patch.1).at(point)
    }))
}
