//! `interlayer rates`: the analysis of anyone's table.

use super::{Outcome, Report, Workbench, publish, report_line};
use crate::analysis::{Analysis, Conditions, ENERGY_ERROR, Record, Results};
use crate::error::{Error, Result};
use crate::folder::{Draft, Edition, Folder, file_name};
use crate::format::excerpt;
use crate::import::{ReadTable, TableOptions, TableSeries, read_table, series_of};
use crate::report::{self, Cell, Page, Table};
use crate::spec::{FigureFormat, L2_ERROR};
use crate::value::choice::NormChoice;
use std::path::Path;

/// The terminal gets so many remarks on a table, and twice as many of its rows.
const MOST_SHOWN: usize = 20;

impl Workbench<'_> {
    /// Rates for a table's errors, and Richardson extrapolation for its values.
    pub fn rates(&self, table: &Path, options: &TableOptions) -> Result<Outcome> {
        let ReadTable { series, account, remarks } = read_table(table, options)?;
        remarks.iter().take(MOST_SHOWN).for_each(|remark| self.observer.warn(remark));
        if let Some(more @ 1..) = remarks.len().checked_sub(MOST_SHOWN) {
            self.observer.warn(&format!("the report has {more} more remarks on how the table was read"));
        }
        let analysis = analyse(&series, options, &table.display().to_string())?;

        let name = table.file_stem().unwrap_or_default().to_string_lossy();
        let folder = Folder::open(
            self.out.clone().unwrap_or_else(|| Path::new("reports").join(format!("{}-rates", file_name(&name)))),
        )?;
        if ["rates.csv", "quantities.csv"]
            .iter()
            .any(|name| folder.path().join(name).canonicalize().ok() == table.canonicalize().ok())
            && table.is_file()
        {
            return Err(Error::Input(format!(
                "{}: the results would overwrite this table; choose another --out",
                table.display()
            )));
        }
        let Report { mut page, outcome, .. } = report_on(&name, &analysis);
        let mut understood = understood(&series);
        page.heading("The table as it was read");
        page.paragraph(&account);
        page.table(understood.clone());
        remarks.iter().for_each(|line| page.paragraph(line));
        page.paragraph(report::VERSION);
        let more = understood.rows.split_off(understood.rows.len().min(2 * MOST_SHOWN)).len();
        let more = if more > 0 { format!("The report has the other {more} rows.\n") } else { String::new() };
        let summary = format!("{}\n{understood}{more}\n{}", report::for_terminal(&account), outcome.summary);
        let draft = Draft::new(&folder);
        let formats = self.overrides.formats.as_deref().unwrap_or(&[FigureFormat::Pdf, FigureFormat::Png]);
        page.write(&draft, "report", formats, self.observer)?;
        publish(draft, Edition { source: Some(table.to_owned()), ..Edition::default() }, self.observer)?;
        Ok((summary + &report_line(&folder, "report.html")).into())
    }

    /// The same for one series of errors or values, on meshes of the sizes `h`. It writes nothing.
    pub fn rates_held(&self, h: &[f64], entries: &[f64], options: &TableOptions) -> Result<Report> {
        let series = series_of(h, entries, options).map_err(Error::Input)?;
        let mut report = report_on("Rates", &analyse(&[series], options, "h")?);
        report.page.paragraph(report::VERSION);
        Ok(report)
    }
}

/// The series side by side, with a row for each mesh size.
fn understood(series: &[TableSeries]) -> Table {
    let mut sizes: Vec<f64> = series.iter().flat_map(|series| &series.points).map(|point| point.0).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    sizes.dedup();
    let entry = |h: f64, series: &TableSeries| {
        let found = series.points.binary_search_by(|point| h.total_cmp(&point.0));
        Cell::number(found.ok().map(|n| series.points[n].1), 9)
    };
    let row = |h: f64| [Cell::Size(h)].into_iter().chain(series.iter().map(|series| entry(h, series))).collect();
    Table::new(["h"].into_iter().chain(series.iter().map(|series| &series.name[..])), sizes.into_iter().map(row))
}

/// `origin` says where the series are from.
fn analyse(series: &[TableSeries], options: &TableOptions, origin: &str) -> Result<Analysis> {
    let mut records = Vec::new();
    for series in series {
        let quantity = match (series.is_error, series.is_l2) {
            (true, true) => L2_ERROR,
            (true, false) => ENERGY_ERROR,
            (false, _) => "value",
        };
        records.extend(series.points.iter().map(|&(h, value)| Record {
            quantity: quantity.to_owned(),
            part: series.name.clone(),
            relative: series.is_error.then_some(value),
            h,
            value,
            ..Record::default()
        }));
    }
    // A table does not say whether its meshes are nested. Whole ratios of sizes suggest it, and --norm claims it.
    let divides = |reference: f64, h: f64| (h / reference / (h / reference).round() - 1.0).abs() < 0.01;
    let is_whole = options.reference.is_some_and(|reference| records.iter().all(|row| divides(reference, row.h)));
    let conditions = Conditions {
        range: options.fit.map(|[a, b]| [a.min(b), a.max(b)]),
        reference: options.reference,
        is_nested: is_whole || options.norm != NormChoice::Auto,
        order: options.order,
        ..Conditions::default()
    };
    if series.iter().all(|series| conditions.within(&series.points).len() < 2) {
        return Err(Error::Input(format!("{origin}: --fit holds fewer than two of its meshes; widen the range")));
    }
    Ok(Analysis::new(Results::new(records)?, conditions))
}

fn report_on(title: &str, analysis: &Analysis) -> Report {
    let mut page = Page::new(title);
    let mut summary = String::new();
    if !analysis.errors.is_empty() {
        report::table_error_section(&mut page, analysis);
        summary += &format!("{}\n", report::rate_summary(analysis.errors.iter(), "name"));
    }
    if !analysis.values.is_empty() {
        report::quantity_section(&mut page, analysis);
        summary += &format!("{}\n", report::quantity_table(analysis));
    }
    let of_errors = analysis.errors.iter().map(|(series, rate)| (&series.part, rate.verdict, &rate.explanation));
    let of_values = analysis.values.iter().map(|(series, found)| (&series.part, found.verdict, &found.explanation));
    for (name, verdict, explanation) in of_errors.chain(of_values) {
        page.finding(format!("{name}: {verdict}. {explanation}"));
        summary += &format!("{}: {explanation}\n", excerpt(name));
    }

    Report { page, outcome: summary.into(), solves: Vec::new() }
}
