//! The comparison of a parameter sweep's variants.

use super::figure::{Abscissa, Curve, Dependence, dependence_plots, error_plot};
use super::quantities::is_shown;
use super::{Cell, Page, Table};
use crate::analysis::{Analysis, Ending, Finding, Record, TOTAL, check_expectations};
use crate::error::{Error, Result};
use crate::spec::{Family, Setting, Study};
use polars::prelude::{Column, DataFrame};

const PANELS_PER_FIGURE: usize = 8;
/// An error plot with more curves than this cannot be read.
const MOST_CURVES: usize = 14;

pub(crate) struct Variant {
    pub number: usize,
    pub settings: Vec<Setting>,
    pub ending: Ending,
    pub findings: Vec<Finding>,
}

impl Variant {
    /// It has a `study` if it is valid.
    pub fn new(family: &Family, number: usize, ending: Ending, study: Option<&Study>) -> Self {
        let judged = ending.as_ref().ok().zip(study.filter(|study| !study.cut_short));
        let findings = judged.map(|(analysis, study)| check_expectations(&study.expectations, analysis));
        Self { number, settings: family.settings(number), findings: findings.unwrap_or_default(), ending }
    }

    pub fn missed(&self) -> bool {
        !self.findings.iter().all(Finding::is_met)
    }

    fn head(&self) -> impl Iterator<Item = Cell> + '_ {
        let cell = |setting: &Setting| {
            if let Setting::Number(number) = setting { Cell::Number(*number, 6) } else { Cell::text(setting) }
        };
        [Cell::Count(self.number)].into_iter().chain(self.settings.iter().map(cell))
    }

    fn rate(&self) -> Option<&crate::analysis::Rate> {
        self.ending.as_ref().ok()?.energy_error(TOTAL).map(|(_, rate)| rate)
    }

    /// A quantity of interest on the finest mesh.
    fn value(&self, (quantity, part): &Quantity) -> Option<f64> {
        let series = self
            .ending
            .as_ref()
            .ok()?
            .results
            .series
            .iter()
            .find(|series| series.quantity == *quantity && series.part == *part)?;
        series.values.last().map(|point| point.1)
    }
}

/// A quantity's name and its part.
type Quantity = (String, String);

fn quantities(variants: &[Variant]) -> Vec<Quantity> {
    let mut all: Vec<Quantity> = Vec::new();
    let values = variants
        .iter()
        .filter_map(|variant| variant.ending.as_ref().ok())
        .flat_map(|analysis: &Analysis| &analysis.values);
    for (series, _) in values.filter(|judged| is_shown(judged) || judged.0.quantity == "inf_sup") {
        let quantity = (series.quantity.clone(), series.part.clone());
        all.extend((!all.contains(&quantity)).then_some(quantity));
    }
    all
}

fn head_columns(family: &Family) -> impl Iterator<Item = String> + '_ {
    ["variant".to_owned()].into_iter().chain(family.parameters.iter().map(|parameter| parameter.place.clone()))
}

/// A row per variant, with the total energy rate and the `quantities`.
fn variant_table(family: &Family, variants: &[Variant], quantities: &[Quantity]) -> Table {
    let row = |variant: &Variant| {
        let status = if variant.ending.is_err() {
            "failed"
        } else if variant.missed() {
            "missed"
        } else {
            "ok"
        };
        let rate = variant.rate();
        let rates = [rate.and_then(|rate| rate.fitted), rate.and_then(|rate| rate.corrected)].map(Cell::rate);
        let verdict = rate.map_or(Cell::Empty, |rate| Cell::text(rate.verdict));
        let values = quantities.iter().map(|quantity| Cell::number(variant.value(quantity), 5));
        variant.head().chain([Cell::text(status)]).chain(rates).chain([verdict]).chain(values).collect()
    };
    let names = quantities.iter().map(|(quantity, part)| format!("{quantity} {part}"));
    Table::new(
        head_columns(family).chain(["status", "rate", "corrected_rate", "verdict"].map(String::from)).chain(names),
        variants.iter().map(row),
    )
}

/// The table of variants, and why any failed.
pub(crate) fn family_summary(family: &Family, variants: &[Variant]) -> String {
    format!(
        "{}{}",
        variant_table(family, variants, &[]),
        failures(variants).map(|line| format!("\n{line}\n")).collect::<String>()
    )
}

fn failures(variants: &[Variant]) -> impl Iterator<Item = String> {
    variants.iter().filter_map(|variant| {
        Some(format!("Variant {} failed: {}", variant.number, variant.ending.as_ref().err()?.message))
    })
}

/// How the variants ended, and the range of their rates.
fn overview(variants: &[Variant]) -> String {
    let failed = variants.iter().filter(|variant| variant.ending.is_err()).count();
    let missed = variants.iter().filter(|variant| variant.missed()).count();
    let rates = variants.iter().filter_map(|variant| variant.rate()?.fitted);
    let range = rates.clone().reduce(f64::min).zip(rates.reduce(f64::max)).map(|(least, most)| {
        format!(" The fitted rates of the total energy error lie between {least:.3} and {most:.3}.")
    });
    let count = variants.len();
    format!(
        "Variants: {count}, of which {failed} failed and {missed} missed an expectation.{}",
        range.unwrap_or_default()
    )
}

pub(crate) fn family_section(page: &mut Page, family: &Family, variants: &[Variant]) -> Result<()> {
    let quantities = quantities(variants);
    page.finding(overview(variants));
    page.heading("Variants");
    page.paragraph("The rate is that of the total energy error, and the quantities are from each variant's finest mesh. Each variant's own report is in the folder of its number under variants.");
    page.table_with_data("variants.csv", variant_table(family, variants, &quantities));
    failures(variants).for_each(|line| page.paragraph(line));
    let records = variants.iter().flat_map(|variant| {
        variant.ending.iter().flat_map(|a| &a.results.records).map(move |record| (variant, record))
    });
    let records: Vec<(&Variant, &Record)> = records.collect();
    page.data("results.csv", result_table(family, &records));
    page.results = Some(result_frame(family, &records).map_err(|e| Error::output("results.parquet", e))?);

    let curve = |variant: &Variant| {
        let (series, rate) = variant.ending.as_ref().ok()?.energy_error(TOTAL)?;
        Some(Curve { name: format!("variant {}", variant.number), points: series.relative.clone(), rate: rate.fitted })
    };
    let curves: Vec<Curve> = variants.iter().filter_map(curve).collect();
    if (1..=MOST_CURVES).contains(&curves.len()) {
        page.figures([error_plot(
            "errors",
            "The total energy error of each variant.".to_owned(),
            "relative energy error",
            &curves,
            (Abscissa::Size(page.units.size), Some((0.75, "3/4"))),
        )]);
    }
    (0..family.parameters.len()).for_each(|n| parameter_section(page, family, variants, &quantities, n));
    Ok(())
}

/// Plots against parameter `n`, with a curve for each choice of the other parameters.
fn parameter_section(page: &mut Page, family: &Family, variants: &[Variant], quantities: &[Quantity], n: usize) {
    let others = |variant: &Variant| {
        let settings = variant.settings.iter().enumerate().filter(|&(other, _)| other != n && !family.is_paired);
        settings.map(|(_, setting)| setting.to_string()).collect::<Vec<_>>().join("; ")
    };
    let panel = |title: String, quantity: String, value: &dyn Fn(&Variant) -> Option<f64>| {
        let points =
            variants.iter().filter_map(|variant| Some((others(variant), variant.settings[n].clone(), value(variant)?)));
        Dependence { title, quantity, points: points.collect() }
    };
    let rate = panel("total energy error".to_owned(), "rate".to_owned(), &|variant| variant.rate()?.fitted);
    let values = quantities.iter().map(|q| {
        let unit = page.units.of(&q.0);
        panel(super::quantities::part_title(&q.0, &q.1), unit.title(&q.0.replace('_', " ")), &|variant| {
            variant.value(q).map(|value| unit.of(value))
        })
    });
    let panels: Vec<Dependence> = [rate].into_iter().chain(values).collect();
    let parameter = &family.parameters[n];
    let rest: Vec<&str> = family
        .parameters
        .iter()
        .map(|other| &other.place[..])
        .filter(|place| *place != parameter.place && !family.is_paired)
        .collect();
    let legend =
        if rest.is_empty() { String::new() } else { format!(" Each curve is for one choice of {}.", rest.join("; ")) };
    page.heading(format!("Against {}", parameter.place));
    page.figures((1..).zip(panels.chunks(PANELS_PER_FIGURE)).map(|(part, panels): (usize, _)| {
        let caption = format!("Results against {}.{legend}", parameter.place);
        dependence_plots(&format!("parameter{}-{part}", n + 1), caption, &parameter.place, &parameter.settings, panels)
    }));
}

fn result_table(family: &Family, records: &[(&Variant, &Record)]) -> Table {
    let row = |(variant, record): &(&Variant, &Record)| {
        let names = [
            Cell::text(&record.quantity),
            Cell::text(&record.part),
            Cell::Size(record.h),
            record.dofs.map_or(Cell::Empty, Cell::Count),
        ];
        variant.head().chain(names).chain([Cell::Number(record.value, 6), Cell::number(record.relative, 6)]).collect()
    };
    Table::new(
        head_columns(family).chain(["quantity", "part", "h", "dofs", "value", "relative"].map(String::from)),
        records.iter().map(row),
    )
}

fn result_frame(family: &Family, records: &[(&Variant, &Record)]) -> polars::prelude::PolarsResult<DataFrame> {
    let mut columns = vec![Column::new(
        "variant".into(),
        records.iter().map(|(variant, _)| variant.number as u64).collect::<Vec<u64>>(),
    )];
    for (n, parameter) in family.parameters.iter().enumerate() {
        let (name, settings) =
            (parameter.place.as_str().into(), records.iter().map(|(variant, _)| &variant.settings[n]));
        let number = |setting: &Setting| if let Setting::Number(number) = setting { Some(*number) } else { None };
        columns.push(match parameter.settings.iter().all(|setting| number(setting).is_some()) {
            true => Column::new(name, settings.map(number).collect::<Vec<Option<f64>>>()),
            false => Column::new(name, settings.map(Setting::to_string).collect::<Vec<String>>()),
        });
    }
    columns.extend(Record::columns(records.iter().map(|(_, record)| *record)));
    DataFrame::new(records.len(), columns)
}
