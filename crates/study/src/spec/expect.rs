//! The bands that a study expects its results in, and the meshes that its rates are fitted on.

use super::Fault;
use super::file::{ExpectKeys, Span};
use super::model::exactly;
use super::probe::Probe;
use super::{CONTACT_QUANTITIES, ENERGY_ERROR, ERRORS, H1_NORM, PROBED, TOTAL, contact_part};
use crate::format::mesh_size;
use crate::value::number::Number;
use interlayer_core::{MeshSize, Model};

/// A result about one series over the meshes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Expected {
    Rate,
    CorrectedRate,
    /// The relative error on the finest mesh that has one.
    Error,
    /// The value on the finest mesh.
    Value,
}

#[derive(Debug, Clone)]
pub(crate) struct Expectation {
    /// For people.
    pub name: String,
    pub what: Expected,
    pub quantity: String,
    pub part: String,
    pub band: [f64; 2],
}

/// The one of `known` that a key names. Keys are in lower case.
fn one_of<T: AsRef<str>>(key: &str, known: &[T], place: &str, kind: &str) -> Result<String, Fault> {
    let names: Vec<&str> = known.iter().map(T::as_ref).collect();
    let found = names.iter().find(|name| name.trim().to_lowercase() == key);
    let remedy =
        if names.is_empty() { "this study has none".to_owned() } else { format!("use one of: {}", names.join(", ")) };
    found.map(|name| (*name).to_owned()).ok_or_else(|| Fault::new(place, format!("there is no such {kind}; {remedy}")))
}

fn band(place: &str, given: &[Number]) -> Result<[f64; 2], Fault> {
    match exactly(place, given)? {
        [low, high] if low > high => {
            Err(Fault::new(place, format!("the band [{low}, {high}] is empty; put the lower first")))
        }
        band => Ok(band),
    }
}

/// The parts that a quantity is measured on.
fn parts(quantity: &str, model: &Model) -> Vec<String> {
    let contacts = (0..model.contacts()).map(|i| contact_part(model, i));
    let total = [TOTAL.to_owned()];
    match quantity {
        "inf_sup" => total.to_vec(),
        "slip_fraction" => contacts.collect(),
        _ if CONTACT_QUANTITIES.iter().any(|known| known.0 == quantity) => contacts.collect(),
        _ if ERRORS[4..].iter().any(|kind| kind.name == quantity) => contacts.chain(total).collect(),
        _ => (1..=model.layers().len()).map(|layer| layer.to_string()).chain(total).collect(),
    }
}

pub(super) fn expectations(keys: &ExpectKeys, model: &Model, probes: &[Probe]) -> Result<Vec<Expectation>, Fault> {
    let mut expectations = Vec::new();
    let mut add = |name: String, what: Expected, quantity: &str, part: &str, band: [f64; 2]| {
        expectations.push(Expectation { name, what, quantity: quantity.to_owned(), part: part.to_owned(), band });
    };
    let of_energy = [
        ("rate", Expected::Rate, &keys.rate),
        ("corrected_rate", Expected::CorrectedRate, &keys.corrected_rate),
        ("error", Expected::Error, &keys.error),
    ];
    for (key, what, bands) in of_energy {
        for (part, given) in bands.iter().flatten() {
            let place = format!("expect.{key}.{part}");
            if !parts(ENERGY_ERROR, model).contains(part) {
                let layers = model.layers().len();
                return Err(Fault::new(
                    place,
                    format!("there is no such layer; use `total` or a number from 1 to {layers}"),
                ));
            }
            add(format!("{key} {part}"), what, ENERGY_ERROR, part, band(&place, given)?);
        }
    }
    let errors = ERRORS.map(|kind| kind.name).to_vec();
    let values =
        [&["energy", H1_NORM, "slip_fraction", "inf_sup"][..], &CONTACT_QUANTITIES.map(|known| known.0)].concat();
    let named = [
        ("rates", "rate of ", Expected::Rate, &keys.rates, errors),
        ("quantities", "", Expected::Value, &keys.quantities, values),
    ];
    for (key, prefix, what, quantities, known) in named {
        for (quantity, bands) in quantities.iter().flatten() {
            one_of(quantity, &known, &format!("expect.{key}.{quantity}"), "quantity")?;
            for (part, given) in bands {
                let place = format!("expect.{key}.{quantity}.{part}");
                one_of(part, &parts(quantity, model), &place, "part")?;
                add(format!("{prefix}{quantity} {part}"), what, quantity, part, band(&place, given)?);
            }
        }
    }
    let names: Vec<&str> = probes.iter().map(|probe| probe.name.as_str()).collect();
    for (key, bands) in keys.probes.iter().flatten() {
        let probe = one_of(key, &names, &format!("expect.probes.{key}"), "probe")?;
        for (reading, given) in bands {
            let place = format!("expect.probes.{key}.{reading}");
            one_of(reading, &PROBED.map(|known| known.0), &place, "reading")?;
            add(format!("{reading} {probe}"), Expected::Value, reading, &probe, band(&place, given)?);
        }
    }
    Ok(expectations)
}

/// The finest and the coarsest size of the fit.
pub(super) fn fit_range(Span { from, to }: &Span, meshes: &[MeshSize]) -> Result<[f64; 2], Fault> {
    let [fine, coarse] = [from.0.min(to.0), from.0.max(to.0)];
    if meshes.iter().filter(|mesh| 0.999 * fine <= mesh.h() && mesh.h() <= 1.001 * coarse).count() < 2 {
        let message =
            format!("fewer than two meshes lie from {} to {}; widen the range", mesh_size(coarse), mesh_size(fine));
        return Err(Fault::new("analysis.fit", message));
    }
    Ok([fine, coarse])
}
