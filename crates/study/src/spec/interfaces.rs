//! From the keys of an interface or a foundation to its law and its gap.

use super::Fault;
use super::file::{InterfaceKeys, ModelKeys};
use super::model::{Checked, MAX_LOADS, at_most, forbid, ranges};
use crate::value::number::Varying;
use interlayer_core::{Field, Interface, Kinematics, Model};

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
            check_patches(keys, &place, &model)?;
            for patch in keys.patches.iter().flatten() {
                let [x, y, _] = ranges(&place, [&patch.x, &patch.y, &None])?;
                model = model.with_patch([x, y]);
            }
            if let Some(gap) = &keys.gap {
                model = model
                    .with_gap(i, gap.field(&format!("{place}.gap"), kinematics)?)
                    .map_err(Fault::under("model"))?;
            }
        }
        Ok(model)
    }
}

impl InterfaceKeys {
    pub(super) fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Interface> {
        forbid(
            place,
            &[("patches", self.patches.is_some() && self.tresca.is_none())],
            "patches change a `tresca` bound, and there is none",
        )?;
        let laws = [
            self.tresca
                .as_ref()
                .map(|bound| self.bound(bound, place, kinematics).map(Interface::Tresca))
                .transpose()?,
            self.coulomb.map(|coefficient| Interface::Coulomb(coefficient.0)),
            self.spring.map(|stiffness| Interface::Spring(stiffness.0)),
            self.winkler.map(|modulus| Interface::Winkler(modulus.0)),
            (self.bonded == Some(true)).then_some(Interface::Bonded),
            (self.sliding == Some(true)).then_some(Interface::Sliding),
        ];
        let [law] = laws.into_iter().flatten().collect::<Vec<_>>().try_into().map_err(|laws: Vec<_>| {
            Fault::new(
                place,
                format!("{} laws given; give one of `tresca`, `coulomb`, `spring`, `bonded` and `sliding`, or for a foundation `winkler`", laws.len()),
            )
        })?;
        Ok(law)
    }

    /// The bound of the last patch that holds a point, or else `elsewhere`.
    fn bound(&self, elsewhere: &Varying, place: &str, kinematics: Kinematics) -> Checked<Field> {
        let (elsewhere, mut patches) = (elsewhere.field(&format!("{place}.tresca"), kinematics)?, Vec::new());
        at_most(&format!("{place}.patches"), self.patches.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        for (n, patch) in (1..).zip(self.patches.iter().flatten()) {
            let place = format!("{place}.patches.{n}");
            patches.push((
                ranges(&place, [&patch.x, &patch.y, &None])?,
                patch.tresca.field(&format!("{place}.tresca"), kinematics)?,
            ));
        }
        let within = |x: f64, [from, to]: [f64; 2]| (x - x.clamp(from, to.max(from))).abs() <= 1e-12 * (to - from);
        let holds = move |ranges: &[Option<[f64; 2]>; 3], point: [f64; 3]| {
            (0..3).all(|axis| ranges[axis].is_none_or(|range| within(point[axis], range)))
        };
        Ok(match patches.is_empty() {
            true => elsewhere,
            false => Field::function(move |point| {
                patches.iter().rfind(|patch| holds(&patch.0, point)).map_or(&elsewhere, |patch| &patch.1).at(point)
            }),
        })
    }
}

/// Refuses a friction patch that is empty, off the model or negative.
fn check_patches(keys: &InterfaceKeys, place: &str, model: &Model) -> Checked<()> {
    let bounds = &model.bounds()[..model.dim() - 1];
    for (n, patch) in (1..).zip(keys.patches.iter().flatten()) {
        let place = format!("{place}.patches.{n}");
        let fits = |(axis, range): (usize, &Option<[f64; 2]>)| {
            range.is_none_or(|[from, to]| {
                bounds.get(axis).is_some_and(|&[low, high]| low <= from && from < to && to <= high)
            })
        };
        if !ranges(&place, [&patch.x, &patch.y, &None])?.iter().enumerate().all(fits) {
            return Err(Fault::new(
                place,
                format!("the patch is empty or off the interface; give [from, to] within {bounds:?}"),
            ));
        }
        if let Some(bound) = patch.tresca.formula.constant().filter(|&bound| bound < 0.0) {
            return Err(Fault::new(format!("{place}.tresca"), format!("{bound} is out of range; give 0 or more")));
        }
    }
    Ok(())
}
