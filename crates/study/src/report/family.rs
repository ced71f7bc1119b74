//! The comparison of a parameter sweep's variants.

use super::answer::reading_table;
use super::convergence::{axes, plotted};
use super::discretizations::{Compared, add_comparison, compared};
use super::figure::{Curve, Dependence, dependence_plots, error_plot};
use super::quantities::is_shown;
use super::{Cell, Page, Table};
use crate::analysis::{
    Analysis, Ending, Extrapolation, Finding, Record, Series, TOTAL, check_accuracy, check_expectations,
};
use crate::error::{Error, Result};
use crate::spec::{Family, MOST_CURVES, Setting, Study};
use crate::value::shown::Units;
use polars::prelude::{Column, DataFrame};

/// A value, and its uncertainty if it has one.
type WithBar = (f64, Option<f64>);

const PANELS_PER_FIGURE: usize = 8;

pub(crate) struct Variant {
    pub number: usize,
    pub settings: Vec<Setting>,
    pub ending: Ending,
    pub findings: Vec<Finding>,
    probes: Vec<String>,
    /// Its study, if it is one of the discretizations that the sweep compares.
    compared: Option<Study>,
}

impl Variant {
    /// It has a `study` if it is valid.
    pub fn new(family: &Family, number: usize, ending: Ending, study: Option<&Study>) -> Self {
        let judged = ending.as_ref().ok().zip(study.filter(|study| !study.cut_short));
        let findings = judged.map(|(analysis, study)| {
            [check_accuracy(study, analysis), check_expectations(&study.expectations, analysis)].concat()
        });
        let probes = study.iter().flat_map(|study| &study.probes).map(|probe| probe.name.clone()).collect();
        let compared =
            study.filter(|study| study.comparison.as_ref().is_some_and(|own| own.compared.len() == 1)).cloned();
        Self {
            number,
            probes,
            compared,
            settings: family.settings(number),
            findings: findings.unwrap_or_default(),
            ending,
        }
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

    fn judged(&self, (quantity, part): &Quantity) -> Option<&(Series, Extrapolation)> {
        self.ending.as_ref().ok()?.value_of(quantity, part)
    }

    /// A quantity of interest on the finest mesh.
    fn value(&self, quantity: &Quantity) -> Option<f64> {
        self.judged(quantity)?.0.values.last().map(|point| point.1)
    }

    /// Its uncertainty, unless the fit ends on a coarser mesh.
    fn uncertainty(&self, quantity: &Quantity) -> Option<f64> {
        let own = self.judged(quantity)?.1.own;
        own.uncertainty.filter(|_| own.value == self.value(quantity))
    }

    /// Whether it has that quantity, and that can be told from zero.
    fn has_sizeable(&self, quantity: &Quantity) -> bool {
        let noise =
            self.ending.as_ref().ok().zip(self.judged(quantity)).map(|(analysis, judged)| analysis.noise_of(&judged.0));
        self.value(quantity).zip(noise).is_some_and(|(value, noise)| value.abs() > noise)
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
        let values = values.chain(quantities.iter().map(|quantity| Cell::number(variant.uncertainty(quantity), 2)));
        variant.head().chain([Cell::text(status)]).chain(rates).chain([verdict]).chain(values).collect()
    };
    let names = ["", "uncertainty_"]
        .into_iter()
        .flat_map(|prefix| quantities.iter().map(move |(quantity, part)| format!("{prefix}{quantity} {part}")));
    Table::new(
        head_columns(family).chain(["status", "rate", "corrected_rate", "verdict"].map(String::from)).chain(names),
        variants.iter().map(row),
    )
}

/// A table that begins with the variants' numbers and settings, with those in the units that were typed.
fn as_typed(family: &Family, mut table: Table) -> Table {
    for (column, parameter) in (1..).zip(&family.parameters) {
        table.rows.iter_mut().for_each(|row| row[column] = row[column].clone().in_unit(parameter.unit));
        table.columns[column] = parameter.unit.title(&parameter.place);
    }
    table
}

/// The readings at each probe, with a row for each variant that has results.
fn answer(family: &Family, variants: &[Variant], units: &Units) -> Vec<(String, Table)> {
    let of_probe = |probe: &String| {
        let (mut columns, mut rows) = (Vec::new(), Vec::new());
        for (variant, analysis) in variants.iter().filter_map(|variant| Some((variant, variant.ending.as_ref().ok()?)))
        {
            let own = reading_table(analysis, std::iter::once(&probe[..]), "").in_units(units);
            columns = head_columns(family).chain(own.columns[1..].iter().cloned()).collect();
            rows.push(variant.head().chain(own.rows[0][1..].iter().cloned()).collect());
        }
        (
            format!("The readings at the probe “{probe}”, with their uncertainties."),
            as_typed(family, Table::new(columns, rows)),
        )
    };
    variants
        .iter()
        .find(|variant| variant.ending.is_ok())
        .iter()
        .flat_map(|first| &first.probes)
        .map(of_probe)
        .collect()
}

/// The readings at the probes, the table of variants, and why any failed.
pub(crate) fn family_summary(family: &Family, variants: &[Variant], units: &Units) -> String {
    let answer = answer(family, variants, units)
        .into_iter()
        .map(|(words, table)| format!("{}\n{table}\n", super::for_terminal(&words)));
    format!(
        "{}{}{}",
        answer.collect::<String>(),
        as_typed(family, variant_table(family, variants, &[])),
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
    page.open_with(answer(family, variants, &page.units), String::new());
    page.data("variants.csv", variant_table(family, variants, &quantities));
    let mut shown = variant_table(family, variants, &[]);
    shown.columns.extend(quantities.iter().map(|(quantity, part)| format!("{quantity} {part}")));
    for (row, variant) in shown.rows.iter_mut().zip(variants) {
        row.extend(
            quantities
                .iter()
                .map(|q| variant.value(q).map_or(Cell::Empty, |value| Cell::Measured(value, variant.uncertainty(q)))),
        );
    }
    page.table(as_typed(family, shown));
    failures(variants).for_each(|line| page.paragraph(line));
    let records = variants.iter().flat_map(|variant| {
        variant.ending.iter().flat_map(|a| &a.results.records).map(move |record| (variant, record))
    });
    let records: Vec<(&Variant, &Record)> = records.collect();
    page.data("results.csv", result_table(family, &records));
    page.results = Some(result_frame(family, &records).map_err(|e| Error::output("results.parquet", e))?);

    error_section(page, family, variants);
    (0..family.parameters.len()).for_each(|n| parameter_section(page, family, variants, &quantities, n));
    Ok(())
}

/// The total energy errors: against one reference if the variants are discretizations of one model, and else each against its own.
fn error_section(page: &mut Page, family: &Family, variants: &[Variant]) {
    let finished = || variants.iter().filter_map(|variant| Some((variant, variant.ending.as_ref().ok()?)));
    let all: Vec<Compared<'_>> =
        finished().filter_map(|(variant, analysis)| compared(variant.compared.as_ref()?, analysis).next()).collect();
    if !all.is_empty() {
        return add_comparison(page, "errors", &all);
    }
    let curve = |(variant, analysis): (&Variant, &Analysis)| {
        let (series, rate) = analysis.energy_error(TOTAL)?;
        Some(Curve {
            name: family.curve_name(variant.number),
            points: plotted(analysis, &series.relative),
            rate: rate.fitted,
        })
    };
    let curves: Vec<Curve> = finished().filter_map(curve).collect();
    if let Some((_, first)) = finished().next().filter(|_| (1..=MOST_CURVES).contains(&curves.len())) {
        let caption = "The total energy error of each variant.".to_owned();
        page.figures([error_plot("errors", caption, "relative energy error", &curves, axes(page, first))]);
    }
}

/// Plots against parameter `n`, with a curve for each choice of the other parameters.
fn parameter_section(page: &mut Page, family: &Family, variants: &[Variant], quantities: &[Quantity], n: usize) {
    let others = |variant: &Variant| {
        let settings = variant.settings.iter().enumerate().filter(|&(other, _)| other != n && !family.is_paired);
        settings
            .map(|(other, setting)| {
                format!("{} {}", family.parameters[other].shown(setting), family.parameters[other].unit.name())
                    .trim_end()
                    .to_owned()
            })
            .collect::<Vec<_>>()
            .join("; ")
    };
    let parameter = &family.parameters[n];
    let panel = |title: String, quantity: String, value: &dyn Fn(&Variant) -> Option<WithBar>| {
        let point = |variant: &Variant| {
            value(variant).map(|(value, bar)| (others(variant), parameter.shown(&variant.settings[n]), value, bar))
        };
        Dependence { title, quantity, points: variants.iter().filter_map(point).collect() }
    };
    let rate =
        panel("total energy error".to_owned(), "rate".to_owned(), &|variant| Some((variant.rate()?.fitted?, None)));
    let values = quantities.iter().filter(|q| variants.iter().any(|variant| variant.has_sizeable(q))).map(|q| {
        let unit = page.units.of(&q.0);
        panel(super::quantities::part_title(&q.0, &q.1), unit.title(&q.0.replace('_', " ")), &|variant| {
            Some((unit.of(variant.value(q)?), variant.uncertainty(q).map(|bar| unit.of(bar))))
        })
    });
    let panels: Vec<Dependence> = values.chain([rate]).filter(|panel| !panel.points.is_empty()).collect();
    let settings: Vec<Setting> = parameter.settings.iter().map(|setting| parameter.shown(setting)).collect();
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
        let caption = format!("Results against {}, with a bar for each uncertainty.{legend}", parameter.place);
        dependence_plots(
            &format!("parameter{}-{part}", n + 1),
            caption,
            &parameter.unit.title(&parameter.place),
            &settings,
            panels,
        )
    }));
}

fn result_table(family: &Family, records: &[(&Variant, &Record)]) -> Table {
    let has_degrees = records.iter().any(|(_, record)| record.degree.is_some());
    let row = |(variant, record): &(&Variant, &Record)| {
        let names = [
            Cell::text(&record.quantity),
            Cell::text(&record.part),
            Cell::Size(record.h),
            record.dofs.map_or(Cell::Empty, Cell::Count),
        ];
        let degree = has_degrees.then(|| record.degree.map_or(Cell::Empty, Cell::Count));
        variant
            .head()
            .chain(names)
            .chain([Cell::Number(record.value, 6), Cell::number(record.relative, 6)])
            .chain(degree)
            .collect()
    };
    let names =
        ["quantity", "part", "h", "dofs", "value", "relative"].into_iter().chain(has_degrees.then_some("degree"));
    Table::new(head_columns(family).chain(names.map(String::from)), records.iter().map(row))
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
