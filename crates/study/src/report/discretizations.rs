//! Several discretizations of one model against one reference: one figure, and one table.

use super::figure::{Abscissa, Costed, Curve, comparison_plot};
use super::page::COMPARISON;
use super::{Cell, Page, Table, for_terminal};
use crate::analysis::{Analysis, Record, power_law};
use crate::format::significant;
use crate::spec::{COMPARED_ERROR, COMPARED_REFERENCE, SECONDS, Study};

/// An error that is less than this many times the reference's own is not told well by it.
const CLEAR: f64 = 3.0;
/// A plot has at most so many dashed lines of its own choice.
const MOST_GUIDES: usize = 3;

/// One discretization, and the results that hold its errors.
#[derive(Clone, Copy)]
pub(super) struct Compared<'a> {
    pub study: &'a Study,
    pub analysis: &'a Analysis,
}

impl<'a> Compared<'a> {
    fn records(self, quantity: &'a str) -> impl Iterator<Item = &'a Record> {
        self.analysis
            .results
            .records
            .iter()
            .filter(move |own| own.quantity == quantity && own.part == self.study.curve_name())
    }

    /// The mesh size with the relative error, and the record of the time.
    fn points(self) -> impl Iterator<Item = ((f64, f64), &'a Record)> {
        self.records(COMPARED_ERROR)
            .zip(self.records(SECONDS))
            .filter_map(|(own, time)| Some(((own.h, own.relative?), time)))
    }

    fn curve(self) -> Curve {
        let points: Vec<(f64, f64)> = self.points().map(|(point, _)| point).collect();
        Curve {
            name: self.study.curve_name().to_owned(),
            rate: power_law(&self.analysis.conditions.within(&points)),
            points,
        }
    }

    fn reference(self) -> Option<&'a Record> {
        self.analysis.results.records.iter().find(|own| own.quantity == COMPARED_REFERENCE)
    }
}

/// Those that a study compares and that have errors.
pub(super) fn compared<'a>(study: &'a Study, analysis: &'a Analysis) -> impl Iterator<Item = Compared<'a>> {
    let all = study.comparison.iter().flat_map(|own| &own.compared);
    all.map(move |study| Compared { study, analysis }).filter(|own| own.points().next().is_some())
}

fn table(all: &[Compared<'_>]) -> Table {
    let rows = |own: &Compared<'_>| {
        let Curve { name, points, .. } = own.curve();
        let row = |(n, ((h, error), time)): (usize, ((f64, f64), &Record))| {
            let rate = Cell::rate(n.checked_sub(1).and_then(|before| power_law(&points[before..=n])));
            vec![
                Cell::text(&name),
                Cell::Size(h),
                time.dofs.map_or(Cell::Empty, Cell::Count),
                Cell::Scientific(error),
                rate,
            ]
        };
        own.points().enumerate().map(row).collect::<Vec<_>>()
    };
    Table::new(["name", "h", "dofs", "relative_error", "successive_rate"], all.iter().flat_map(rows))
}

/// What the errors are measured against, and which of them are too near to its own.
fn on_reference(all: &[Compared<'_>]) -> String {
    let Some(reference) = all[0].reference() else { return "All errors are against the exact solution.".to_owned() };
    let lead = format!("All errors are against {}.", reference.part);
    let Some(estimate) = reference.relative else { return lead };
    let near = all.iter().filter(|own| own.points().any(|((_, error), _)| error < CLEAR * estimate));
    let warning = near.map(|own| own.study.curve_name().to_owned()).reduce(|a, b| a + "; " + &b).map(|names| {
        format!(
            " Errors below {} are too close to the reference's error to be relied on, and so are their rates. That \
             concerns these curves: {names}. Give a finer `reference`.",
            significant(CLEAR * estimate, 2)
        )
    });
    format!(
        "{lead} Its own relative error is estimated at {}.{}",
        significant(estimate, 2),
        warning.unwrap_or_default()
    )
}

/// Adds their figure under a `name`, and their table.
pub(super) fn add_comparison(page: &mut Page, name: &str, all: &[Compared<'_>]) {
    let conditions = &all[0].analysis.conditions;
    let abscissa = conditions.adaptive().map_or(Abscissa::Size(conditions.length), Abscissa::Adapted);
    let mut degrees: Vec<usize> = all.iter().map(|own| own.study.degree()).collect();
    degrees.sort_unstable();
    degrees.dedup();
    let slopes = page.slopes.clone().unwrap_or(degrees.into_iter().take(MOST_GUIDES).map(|k| k as f64).collect());
    let costed = |own: &Compared<'_>| Costed {
        curve: own.curve(),
        costs: own.points().map(|(_, time)| [time.dofs.unwrap_or_default() as f64, time.value]).collect(),
    };
    let caption = "The relative error in the energy norm against the mesh size, the dofs and the time, with least-squares rates \
                   in H. A time includes the coarser meshes that the solve started from, and differs from run to run.";
    page.heading("Discretizations compared");
    page.paragraph(on_reference(all));
    page.figures([comparison_plot(
        name,
        caption.to_owned(),
        &all.iter().map(costed).collect::<Vec<_>>(),
        (abscissa, slopes),
    )]);
    let in_words =
        |own: &Compared<'_>| vec![Cell::text(own.study.curve_name()), Cell::text(own.study.discretization_in_words())];
    page.table(Table::new(["name", "discretization"], all.iter().map(in_words)));
    page.table_with_data(&format!("{COMPARISON}.csv"), table(all));
}

/// Those under `compare.discretizations`. A variant of a sweep is compared in that sweep's report.
fn of_study<'a>(study: &'a Study, analysis: &'a Analysis) -> Option<Vec<Compared<'a>>> {
    let all: Vec<Compared<'a>> = compared(study, analysis).collect();
    (study.comparison.as_ref()?.compared.len() > 1 && !all.is_empty()).then_some(all)
}

pub(crate) fn discretization_section(page: &mut Page, study: &Study, analysis: &Analysis) {
    of_study(study, analysis).inspect(|all| add_comparison(page, COMPARISON, all));
}

/// For the terminal: each one's finest error, and its rates.
pub(crate) fn discretization_summary(study: &Study, analysis: &Analysis) -> String {
    let Some(all) = of_study(study, analysis) else { return String::new() };
    let row = |own: &Compared<'_>| {
        let (Curve { name, points, rate }, ((h, error), time)) = (own.curve(), own.points().last()?);
        let cost = [Cell::Size(h), time.dofs.map_or(Cell::Empty, Cell::Count), Cell::Number(time.value, 2)];
        let rates = [rate, power_law(&points[points.len().saturating_sub(2)..])].map(Cell::rate);
        Some([Cell::text(name)].into_iter().chain(cost).chain([Cell::Scientific(error)]).chain(rates).collect())
    };
    let table =
        Table::new(["name", "h", "dofs", "seconds", "relative_error", "rate", "last_rate"], all.iter().filter_map(row));
    format!("\n{}\n{}\n", table.in_units(&study.window.units), for_terminal(&on_reference(&all)))
}
