//! `vary`: one study file that stands for a family of studies.

use super::checked::at_most;
use super::comparison::{MOST_CURVES, OF_REFERENCE, best};
use super::file::Range;
use super::reading::{expand_words, read};
use super::study::Comparison;
use super::{Fault, Overrides, Source, Study, document};
use crate::error::Result;
use crate::format::{excerpt, significant};
use crate::value::choice::{Combine, ElementChoice, Spacing};
use crate::value::number::{Number, Text};
use crate::value::shown::Shown;
use crate::value::unit;
use serde_json::{Map, Value};
use std::sync::{Arc, OnceLock};

const MAX_PARAMETERS: usize = 16;
const MAX_VARIANTS: usize = 10_000;

type Checked<T> = std::result::Result<T, Fault>;

/// A value that a parameter takes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Setting {
    /// In SI if it had a unit.
    Number(f64),
    Text(String),
}

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&significant(*number, 6)),
            Self::Text(text) => f.write_str(text),
        }
    }
}

pub(crate) struct Parameter {
    /// A dotted place, in which `*` stands for every entry of a list.
    pub place: String,
    values: Vec<Value>,
    pub settings: Vec<Setting>,
    /// That which its values were typed in.
    pub unit: Shown,
}

impl Parameter {
    /// One of its settings as people are shown it.
    pub fn shown(&self, setting: &Setting) -> Setting {
        if let Setting::Number(number) = setting { Setting::Number(self.unit.of(*number)) } else { setting.clone() }
    }
}

/// A study file and its variants, which are numbered from 1. Without `vary` it has one.
pub(crate) struct Family {
    pub source: Source,
    pub overrides: Overrides,
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub is_paired: bool,
    tree: Value,
    /// The variant that the others are measured against, if they compare discretizations.
    best: OnceLock<Option<Arc<Study>>>,
}

impl Family {
    pub fn load(source: Source, overrides: &Overrides) -> Result<Self> {
        let mut tree = source.keys()?;
        let vary = tree.as_object_mut().and_then(|keys| keys.shift_remove("vary")).filter(|vary| !vary.is_null());
        let (parameters, is_paired) =
            vary.map_or(Ok((Vec::new(), false)), |vary| parameters(&vary)).map_err(|fault| source.error(fault))?;
        let name = read::<Text>(&tree["name"], "name").map_or_else(|_| source.stem(), |name| name.0);
        Ok(Self { source, overrides: overrides.clone(), name, parameters, is_paired, tree, best: OnceLock::new() })
    }

    pub fn varies(&self) -> bool {
        !self.parameters.is_empty()
    }

    pub fn numbers(&self) -> std::ops::RangeInclusive<usize> {
        1..=count(&self.parameters, self.is_paired)
    }

    /// Which value each parameter has in a variant. In a product the last parameter runs fastest.
    fn choices(&self, number: usize) -> impl Iterator<Item = (&Parameter, usize)> {
        self.parameters.iter().enumerate().map(move |(n, parameter)| {
            let period = if self.is_paired { 1 } else { count(&self.parameters[n + 1..], false) };
            (parameter, (number - 1) / period % parameter.values.len())
        })
    }

    pub fn settings(&self, number: usize) -> Vec<Setting> {
        self.choices(number).map(|(parameter, choice)| parameter.settings[choice].clone()).collect()
    }

    /// The file as it stands, without `vary`.
    pub fn base(&self) -> Result<Study> {
        Study::from_tree(&self.source, &self.tree, &self.overrides).map_err(|fault| self.source.error(fault))
    }

    /// The first variant that is a valid study, or else what is wrong with the first.
    pub fn first_valid(&self) -> Result<Study> {
        self.numbers().find_map(|number| self.variant(number).ok()).map_or_else(|| self.variant(1), Ok)
    }

    /// A variant's settings, as the name of a curve.
    pub fn curve_name(&self, number: usize) -> String {
        let word = |(parameter, choice): (&Parameter, usize)| {
            let (key, setting) = (parameter.place.rsplit('.').next().unwrap_or_default(), &parameter.settings[choice]);
            match setting {
                Setting::Text(word) if key == "element" => word.to_uppercase(),
                Setting::Text(word)
                    if word.starts_with(char::is_alphabetic) && !parameter.values[choice].is_boolean() =>
                {
                    word.clone()
                }
                _ => format!("{key} {} {}", parameter.shown(setting), parameter.unit.name()).trim_end().to_owned(),
            }
        };
        self.choices(number).map(word).collect::<Vec<String>>().join("/")
    }

    /// Whether its variants are a few discretizations of one model.
    fn compares_discretizations(&self) -> bool {
        let under = |root: &'static str| self.parameters.iter().filter(move |own| own.place.starts_with(root)).count();
        under("discretization.") > 0
            && under("discretization.") + under("solver.") == self.parameters.len()
            && (2..=MOST_CURVES).contains(self.numbers().end())
    }

    pub fn variant(&self, number: usize) -> Result<Study> {
        let mut study = self.on_its_own(number)?;
        let is_comparable =
            |study: &Study| study.refines_evenly() || study.adaptive.is_some() && study.accuracy.is_none();
        if self.compares_discretizations() && study.comparison.is_none() && is_comparable(&study) {
            let all = || self.numbers().filter_map(|n| Some(self.on_its_own(n).ok()?.named(self.curve_name(n)).into()));
            let reference = study.reference_for_all(|| self.best.get_or_init(|| best(all())).clone());
            study.comparison =
                Some(Comparison { compared: vec![study.named(self.curve_name(number)).into()], reference });
        }
        Ok(study)
    }

    /// Gives a `reference` one value for each key that it would take from a variant, so that all variants share it.
    fn pin_reference(&self, tree: &mut Value) {
        let Some(reference) = tree.get("reference").and_then(Value::as_object).cloned() else { return };
        let own_element = reference.get("element").and_then(|word| read::<ElementChoice>(word, "").ok());
        for Parameter { place, values, .. } in &self.parameters {
            let key = place.strip_prefix("discretization.").and_then(|rest| rest.split('.').next()).unwrap_or_default();
            let degree = |word: &&Value| read::<ElementChoice>(word, "").map_or(0, |own| own.order().degree());
            let value = match key {
                _ if !OF_REFERENCE.contains(&key) || reference.get(key).is_some_and(|own| !own.is_null()) => continue,
                "element" => values.iter().rev().max_by_key(degree).cloned(),
                "locking_free" => {
                    Some((values.contains(&true.into()) && own_element.is_none_or(|own| own.order().is_brick())).into())
                }
                _ => Some(tree["discretization"][key].clone()).filter(|own| !own.is_null()).or(values.first().cloned()),
            };
            tree["reference"][key] = value.unwrap_or_default();
        }
    }

    fn on_its_own(&self, number: usize) -> Result<Study> {
        let mut tree = self.tree.clone();
        expand_words(&mut tree);
        self.pin_reference(&mut tree);
        let mut room = document::MAX_TEXT;
        for (parameter, choice) in self.choices(number) {
            let steps: Vec<&str> = parameter.place.split('.').collect();
            let fault = |message| self.source.error(Fault::new(format!("vary.{}", parameter.place), message));
            set(&mut tree, &steps, &parameter.values[choice], &mut room).map_err(fault)?;
        }
        Study::from_tree(&self.source, &tree, &self.overrides).map_err(|fault| {
            // A fault in a value that is varied belongs to the line of its list.
            let covers = |parameter: &&Parameter| {
                let mut steps = fault.place.split('.');
                parameter.place.split('.').all(|step| steps.next().is_some_and(|other| step == other || step == "*"))
            };
            let place = self.parameters.iter().find(covers).map(|parameter| format!("vary.{}", parameter.place));
            self.source.error(Fault { place: place.unwrap_or_else(|| fault.place.clone()), ..fault })
        })
    }
}

fn count(parameters: &[Parameter], is_paired: bool) -> usize {
    let lengths = parameters.iter().map(|parameter| parameter.values.len());
    if is_paired { lengths.max().unwrap_or(1) } else { lengths.fold(1, usize::saturating_mul) }
}

/// The parameters, and whether they are paired.
fn parameters(vary: &Value) -> Checked<(Vec<Parameter>, bool)> {
    let example = "write, for example, `model.interfaces.1.tresca: [5, 10, 20]`";
    let keys = vary.as_object().filter(|keys| keys.keys().any(|key| key != "combine"));
    let keys = keys.ok_or_else(|| Fault::new("vary", format!("it names no value to vary; {example}")))?;
    at_most("vary", keys.keys().filter(|key| *key != "combine").count(), MAX_PARAMETERS)?;
    let is_paired = read::<Option<Combine>>(&vary["combine"], "vary.combine")? == Some(Combine::Paired);
    let mut parameters: Vec<Parameter> = Vec::new();
    for (key, given) in keys.iter().filter(|(key, _)| *key != "combine") {
        let place = format!("vary.{key}");
        if !["model.", "history.", "discretization.", "solver."].iter().any(|root| key.starts_with(root))
            || key.contains('[')
            || key.matches('.').count() > 8
        {
            return Err(Fault::new(
                place,
                format!("this is no place under `model`, `history`, `discretization` or `solver`; {example}"),
            ));
        }
        let values = match given {
            Value::Array(values) if !values.is_empty() => values.clone(),
            Value::Object(_) => range(given, &place)?,
            _ => return Err(Fault::new(place, "there are no values; give a list, or {from, to, count}")),
        };
        if let Some(first) = parameters.first().filter(|first| is_paired && first.values.len() != values.len()) {
            return Err(Fault::new(
                place,
                format!("{} values are paired with {}; give each as many", values.len(), first.values.len()),
            ));
        }
        let typed = given.as_array().map_or(vec![&given["from"], &given["to"]], |values| values.iter().collect());
        let unit =
            typed.into_iter().find_map(|value| unit::split(value.as_str()?).1).map(Shown::from).unwrap_or_default();
        parameters.push(Parameter { unit, place: key.clone(), settings: values.iter().map(setting).collect(), values });
    }
    at_most("vary", count(&parameters, is_paired), MAX_VARIANTS)?;
    Ok((parameters, is_paired))
}

fn setting(value: &Value) -> Setting {
    let text = || Setting::Text(value.to_string().replace('"', "").replace(':', ": ").replace(',', ", "));
    read::<Number>(value, "").map_or_else(|_| text(), |number| Setting::Number(number.0))
}

fn range(given: &Value, place: &str) -> Checked<Vec<Value>> {
    let Range { from: Number(from), to: Number(to), count: Number(count), spacing } = read(given, place)?;
    let is_log = spacing == Some(Spacing::Log);
    if count < 2.0 || count.fract() != 0.0 || (is_log && from * to <= 0.0) {
        return Err(Fault::new(
            place,
            "give a whole `count` of 2 or more, and for `spacing: log` two ends of one sign",
        ));
    }
    at_most(place, count as usize, MAX_VARIANTS)?;
    let unit = |end: &str| given[end].as_str().and_then(|text| unit::split(text).1).map(|unit| unit.dimension);
    if unit("from") != unit("to") && ((from != 0.0 && to != 0.0) || unit("from").and(unit("to")).is_some()) {
        return Err(Fault::new(place, "the two ends differ in their kind of unit; give both one, or neither"));
    }
    let value = |n: usize| {
        let t = n as f64 / (count - 1.0);
        // Rounding keeps 0.3 from coming out as 0.30000000000000004.
        let number = significant(if is_log { from * (to / from).powf(t) } else { from * (1.0 - t) + to * t }, 12);
        Value::from(
            unit("from")
                .or(unit("to"))
                .map_or_else(|| number.clone(), |dimension| format!("{number} {}", dimension.si())),
        )
    };
    Ok((0..count as usize).map(value).collect())
}

/// Puts `value` at a place, making any mapping on the way. `room` is the bytes that values may still take.
fn set(tree: &mut Value, steps: &[&str], value: &Value, room: &mut usize) -> std::result::Result<(), String> {
    let Some((&step, rest)) = steps.split_first() else {
        let past = || format!("with `*` expanded it is past the limit of {} MiB; shorten it", document::MAX_TEXT >> 20);
        *room = room.checked_sub(value.to_string().len()).ok_or_else(past)?;
        *tree = value.clone();
        return Ok(());
    };
    if tree.is_null() {
        *tree = Map::new().into();
    }
    match tree {
        Value::Object(keys) => set(keys.entry(step).or_insert(Value::Null), rest, value, room),
        Value::Array(items) if step == "*" => items.iter_mut().try_for_each(|item| set(item, rest, value, room)),
        Value::Array(items) => {
            let message =
                format!("the list has no entry `{}`; give a number from 1 to {}, or *", excerpt(step), items.len());
            set(
                step.parse::<usize>().ok().and_then(|n| items.get_mut(n.checked_sub(1)?)).ok_or(message)?,
                rest,
                value,
                room,
            )
        }
        _ => Err(format!("`{}` is under a single value; shorten the place", excerpt(step))),
    }
}
