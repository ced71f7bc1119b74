//! Reading the values of keys, with errors that name their place.

use super::Fault;
use crate::value::number::{Number, Varying};
use interlayer_core::{Field, Kinematics};
use interlayer_support::formula::{Formula, TIME};

pub(super) const MAX_LOADS: usize = 1000;

pub(super) type Checked<T> = Result<T, Fault>;

pub(super) fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

pub(super) fn exactly<const N: usize>(place: &str, numbers: &[Number]) -> Checked<[f64; N]> {
    values(numbers)
        .try_into()
        .map_err(|given: Vec<f64>| Fault::new(place, format!("{} numbers given; give {N}", given.len())))
}

pub(super) fn at_most(place: &str, count: usize, limit: usize) -> Checked<()> {
    if count <= limit {
        Ok(())
    } else {
        Err(Fault::new(place, format!("{count} entries are past the limit of {limit}; give fewer")))
    }
}

/// `[from, to]` along x, y and z, where given.
pub(super) fn ranges(place: &str, given: [&Option<Vec<Number>>; 3]) -> Checked<[Option<[f64; 2]>; 3]> {
    let range = |axis: usize| {
        given[axis].as_ref().map(|range| exactly(&format!("{place}.{}", ["x", "y", "z"][axis]), range)).transpose()
    };
    Ok([range(0)?, range(1)?, range(2)?])
}

/// Refuses the first of these keys that is given.
pub(super) fn forbid(place: &str, keys: &[(&str, bool)], why: &str) -> Checked<()> {
    keys.iter()
        .find(|key| key.1)
        .map_or(Ok(()), |key| Err(Fault::new(format!("{place}.{}", key.0), format!("{why}; remove the key"))))
}

impl Varying {
    /// The formula, with its variables turned into the model's axes.
    pub(super) fn bound(&self, place: &str, kinematics: Kinematics) -> Checked<Formula> {
        let (names, axes): (&str, &[usize]) = match kinematics {
            Kinematics::Solid => ("xyz", &[0, 1, 2]),
            Kinematics::Axisymmetric => ("xyrz", &[0, 1, 0, 1]),
            _ => ("xy", &[0, 1]),
        };
        let refuse = |name| {
            Fault::new(
                place,
                format!(
                    "`{name}` is not a coordinate of this model, whose upright axis is its last; use one of `{names}`"
                ),
            )
        };
        self.formula
            .bind(&|name| if name == 't' { Some(TIME) } else { names.find(name).map(|n| axes[n]) })
            .map_err(refuse)
    }

    pub(super) fn field(&self, place: &str, kinematics: Kinematics) -> Checked<Field> {
        self.bound(place, kinematics).map(field_of)
    }
}

/// Of a formula whose variables are bound.
pub(super) fn field_of(formula: Formula) -> Field {
    match (formula.uses("xyzr"), formula.uses("t")) {
        (false, false) => formula.at([0.0; 3], 0.0).0.into(),
        (true, false) => Field::function(move |point| formula.at(point, 0.0).0),
        (false, true) => Field::of_time(move |time| formula.at([0.0; 3], time).0),
        (true, true) => Field::of_place_and_time(move |point, time| formula.at(point, time).0),
    }
}

pub(super) fn fields(components: &[Varying], place: &str, kinematics: Kinematics) -> Checked<Vec<Field>> {
    let (given, dim) = (components.len(), kinematics.dim());
    if given != dim {
        return Err(Fault::new(place, format!("{given} components in a {dim}D model; give {dim}")));
    }
    components.iter().map(|component| component.field(place, kinematics)).collect()
}
