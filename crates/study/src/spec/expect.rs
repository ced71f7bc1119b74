//! The bands that a study expects its results in, and the meshes that its rates are fitted on.

use super::Fault;
use super::checked::exactly;
use super::file::{Bands, ExpectKeys, Span};
use super::probe::Probe;
use super::region::Region;
use super::{
    CONTACT_QUANTITIES, Column, ENERGY_ERROR, ERRORS, H1_NORM, HISTORY_QUANTITIES, OF_LOADS, PROBED, REACTIONS, TOTAL,
    contact_part,
};
use crate::format::{mesh_size, significant};
use crate::value::number::Number;
use interlayer_core::{MeshSize, Model};

/// A result about one series over the meshes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Expected {
    Rate,
    CorrectedRate,
    SettledRate,
    /// The relative error on the finest mesh that has one.
    Error,
    /// The value on the finest mesh.
    Value,
    CoarsestValue,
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

/// A probe's reading at a time of the history. It is followed over the meshes as a value of its own `part`.
#[derive(Debug, Clone)]
pub(crate) struct Timed {
    pub probe: usize,
    pub column: Column,
    pub time: f64,
    pub part: String,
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
fn parts(quantity: &str, model: &Model, regions: &[Region]) -> Vec<String> {
    let contacts = (0..model.contacts()).map(|i| contact_part(model, i));
    let total = [TOTAL.to_owned()];
    match quantity {
        "inf_sup" => total.to_vec(),
        "slip_fraction" | "slip_area" | "open_area" => contacts.collect(),
        _ if HISTORY_QUANTITIES.contains(&quantity) => contacts.collect(),
        _ if CONTACT_QUANTITIES.iter().any(|known| known.0 == quantity) => contacts.collect(),
        _ if ERRORS[4..].iter().any(|kind| kind.name == quantity) => contacts.chain(total).collect(),
        _ => {
            let regions = regions.iter().filter(|_| ERRORS.iter().any(|kind| kind.name == quantity));
            let layers = (1..=model.layers().len()).map(|layer| layer.to_string());
            layers.chain(total).chain(regions.map(|region| region.name.clone())).collect()
        }
    }
}

pub(super) fn expectations(
    keys: &ExpectKeys,
    model: &Model,
    probes: &[Probe],
    regions: &[Region],
    supports: &[String],
) -> Result<(Vec<Expectation>, Vec<Timed>), Fault> {
    let mut reader = Reader { model, probes, regions, supports, all: Vec::new() };
    let of_energy = [
        ("rate", Expected::Rate, &keys.rate),
        ("corrected_rate", Expected::CorrectedRate, &keys.corrected_rate),
        ("settled_rate", Expected::SettledRate, &keys.settled_rate),
        ("error", Expected::Error, &keys.error),
    ];
    for (key, what, bands) in of_energy {
        for (part, given) in bands.iter().flatten() {
            let place = format!("expect.{key}.{part}");
            let Ok(part) = &one_of(part, &parts(ENERGY_ERROR, model, regions), &place, "part") else {
                let (layers, or) = (model.layers().len(), if regions.is_empty() { "" } else { ", or a region's name" });
                return Err(Fault::new(
                    place,
                    format!("there is no such layer; use `total` or a number from 1 to {layers}{or}"),
                ));
            };
            let (name, band) = (format!("{key} {part}"), band(&place, given)?);
            reader.all.push(Expectation { name, what, quantity: ENERGY_ERROR.to_owned(), part: part.clone(), band });
        }
    }
    let values = [
        &["energy", H1_NORM, "slip_fraction", "inf_sup", "slip_area", "open_area"][..],
        &CONTACT_QUANTITIES.map(|known| known.0),
        &REACTIONS[super::reaction_axes(model)],
        if model.end().is_some() { &HISTORY_QUANTITIES } else { &[] },
    ]
    .concat();
    reader.of_quantities(&keys.rates, "expect.rates", Expected::Rate, &ERRORS.map(|kind| kind.name))?;
    reader.of_quantities(&keys.quantities, "expect.quantities", Expected::Value, &values)?;
    reader.of_probes(&keys.probes, "expect.probes", Expected::Value)?;
    if let Some(keys) = &keys.coarsest {
        reader.of_quantities(&keys.quantities, "expect.coarsest.quantities", Expected::CoarsestValue, &values)?;
        reader.of_probes(&keys.probes, "expect.coarsest.probes", Expected::CoarsestValue)?;
    }
    let timed = reader.of_history(keys)?;
    Ok((reader.all, timed))
}

struct Reader<'a> {
    model: &'a Model,
    probes: &'a [Probe],
    regions: &'a [Region],
    supports: &'a [String],
    all: Vec<Expectation>,
}

impl Reader<'_> {
    fn add(&mut self, what: Expected, quantity: &str, part: &str, band: [f64; 2]) {
        let name = match what {
            Expected::Rate => format!("rate of {quantity} {part}"),
            Expected::CoarsestValue => format!("{quantity} {part}, coarsest"),
            Expected::CorrectedRate | Expected::SettledRate | Expected::Error | Expected::Value => {
                format!("{quantity} {part}")
            }
        };
        self.all.push(Expectation { name, what, quantity: quantity.to_owned(), part: part.to_owned(), band });
    }

    fn of_quantities(
        &mut self,
        bands: &Option<Bands>,
        place: &str,
        what: Expected,
        known: &[&str],
    ) -> Result<(), Fault> {
        for (quantity, of_parts) in bands.iter().flatten() {
            one_of(quantity, known, &format!("{place}.{quantity}"), "quantity")?;
            for (part, given) in of_parts {
                let place = format!("{place}.{quantity}.{part}");
                let parts = if REACTIONS.contains(&&**quantity) {
                    self.supports.to_vec()
                } else {
                    parts(quantity, self.model, self.regions)
                };
                let part = one_of(part, &parts, &place, "part")?;
                self.add(what, quantity, &part, band(&place, given)?);
            }
        }
        Ok(())
    }

    /// The probe that a key names.
    fn probe(&self, place: &str, key: &str) -> Result<usize, Fault> {
        let names: Vec<&str> = self.probes.iter().map(|probe| probe.name.as_str()).collect();
        let name = one_of(key, &names, &format!("{place}.{key}"), "probe")?;
        Ok(names.iter().position(|own| *own == name).unwrap_or(0))
    }

    /// Its column of the name `reading`.
    fn column(&self, probe: usize, reading: &str, place: &str) -> Result<Column, Fault> {
        if self.probes[probe].peak().is_none_or(|peak| peak.column.name() != reading) {
            one_of(
                reading.strip_prefix(OF_LOADS).unwrap_or(reading),
                &PROBED.map(|known| known.name),
                place,
                "reading",
            )?;
        }
        Ok(Column::named(reading).expect("it is one of the columns"))
    }

    fn of_probes(&mut self, bands: &Option<Bands>, place: &str, what: Expected) -> Result<(), Fault> {
        for (key, readings) in bands.iter().flatten() {
            let probe = self.probe(place, key)?;
            for (reading, given) in readings {
                let place = format!("{place}.{key}.{reading}");
                self.column(probe, reading, &place)?;
                self.add(what, reading, &self.probes[probe].name, band(&place, given)?);
            }
        }
        Ok(())
    }

    fn of_history(&mut self, keys: &ExpectKeys) -> Result<Vec<Timed>, Fault> {
        const PLACE: &str = "expect.history";
        let mut timed: Vec<Timed> = Vec::new();
        for (key, readings) in keys.history.iter().flatten() {
            let end =
                self.model.end().ok_or_else(|| Fault::new(PLACE, "the study has no history; use `expect.probes`"))?;
            let probe = self.probe(PLACE, key)?;
            for (reading, (n, [Number(time), ends @ ..])) in
                readings.iter().flat_map(|(reading, rows)| (1..).zip(rows).map(move |row| (reading, row)))
            {
                let column = self.column(probe, reading, &format!("{PLACE}.{key}.{reading}"))?;
                let place = format!("{PLACE}.{key}.{reading}.{n}");
                if !(0.0..=end).contains(time) {
                    return Err(Fault::new(
                        place,
                        format!("the time {time} is outside the history; give one from 0 to {end}"),
                    ));
                }
                let part = format!("{} at t = {}", self.probes[probe].name, significant(*time, 6));
                self.add(Expected::Value, reading, &part, band(&place, ends)?);
                if !timed.iter().any(|other| other.part == part && other.column.name() == *reading) {
                    timed.push(Timed { probe, column, time: *time, part });
                }
            }
        }
        Ok(timed)
    }
}

/// The finest and the coarsest size of the fit. An adaptive study does not know its `meshes` beforehand.
pub(super) fn fit_range(Span { from, to }: &Span, meshes: Option<&[MeshSize]>) -> Result<[f64; 2], Fault> {
    let [fine, coarse] = [from.0.min(to.0), from.0.max(to.0)];
    let is_inside = |mesh: &&MeshSize| 0.999 * fine <= mesh.h() && mesh.h() <= 1.001 * coarse;
    if meshes.is_some_and(|meshes| meshes.iter().filter(is_inside).count() < 2) {
        let message =
            format!("fewer than two meshes lie from {} to {}; widen the range", mesh_size(coarse), mesh_size(fine));
        return Err(Fault::new("analysis.fit", message));
    }
    Ok([fine, coarse])
}
