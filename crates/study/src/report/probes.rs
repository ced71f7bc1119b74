//! The state of a solution at some points, as the rows of `probes.csv` and `profiles.csv`.

use super::{Cell, Page, Table};
use crate::spec::{OF_LOADS, PROBED, Part, Probed, Study};
use crate::sweep::{Reading, Solved};

/// A column's name, and how a reading fills it.
struct Column(String, Box<dyn Fn(&Reading) -> Cell>);

/// What follows a point's name.
fn columns(study: &Study, solution: &Solved) -> Vec<Column> {
    let (up, h) = (study.model.dim() - 1, solution.h());
    let probed = |part: Part, all: &[Probed]| -> Vec<Column> {
        part.columns(all)
            .map(|column| Column(column.name(), Box::new(move |reading| Cell::number(reading.value(&column, up), 5))))
            .collect()
    };
    let layer = |reading: &Reading| reading.states[0].map_or(Cell::Empty, |_| Cell::Count(reading.layer + 1));
    let coordinate = |axis: usize| {
        Column(["x", "y", "z"][axis].to_owned(), Box::new(move |reading| Cell::number(Some(reading.point[axis]), 5)))
    };
    let with_weight: &[Probed] = if study.has_weight() { &PROBED } else { &[] };
    let groups = [
        vec![Column("layer".to_owned(), Box::new(layer)), Column("h".to_owned(), Box::new(move |_| Cell::Size(h)))],
        probed(Part::Total, &Probed::TENSORS),
        probed(Part::Total, &Probed::DISPLACEMENTS),
        [0, 1, 2].map(coordinate).into(),
        probed(Part::Total, &Probed::COMPONENTS),
        probed(Part::Total, &[Probed::STRAIN_HORIZONTAL_MAX]),
        probed(Part::Total, &Probed::PRINCIPAL),
        probed(Part::Recovered, &PROBED),
        probed(Part::Loads, with_weight),
        probed(Part::Weight, with_weight),
    ];
    groups.into_iter().flatten().collect()
}

/// Each row has its cells under the `leading` names, and then its reading.
pub(super) fn table(
    study: &Study,
    solution: &Solved,
    leading: &[&str],
    rows: impl Iterator<Item = (Vec<Cell>, Reading)>,
) -> Table {
    let columns = columns(study, solution);
    let row = |(cells, reading): (Vec<Cell>, Reading)| {
        cells.into_iter().chain(columns.iter().map(|column| column.1(&reading))).collect()
    };
    Table::new(leading.iter().copied().chain(columns.iter().map(|column| &column.0[..])), rows.map(row))
}

pub(crate) fn probe_table(study: &Study, solution: &Solved) -> Table {
    let rows = study
        .probes
        .iter()
        .zip(solution.places(study).unwrap_or_default())
        .map(|(probe, &point)| (vec![Cell::text(&probe.name)], solution.reading(probe.layer, point)));
    table(study, solution, &["name"], rows)
}

/// For people: the readings, and if the layers have weight what the loads add to it.
fn shown_tables(study: &Study, solution: &Solved) -> Vec<Table> {
    let whole = probe_table(study, solution);
    let shown = |prefix: &&str| {
        let names = Probed::SHOWN.map(|probed| format!("{prefix}{}", probed.name));
        whole.select(&["name", "layer"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>())
    };
    let prefixes: &[&str] = if study.has_weight() { &["", OF_LOADS] } else { &[""] };
    prefixes.iter().filter(|_| !study.probes.is_empty()).map(shown).collect()
}

pub(crate) fn probe_summary(study: &Study, solution: &Solved) -> String {
    shown_tables(study, solution)
        .into_iter()
        .map(|table| format!("\n{}", table.in_units(&study.window.units)))
        .collect()
}

pub(super) fn probe_section(page: &mut Page, study: &Study, solution: &Solved) {
    if study.probes.is_empty() {
        return;
    }
    shown_tables(study, solution).into_iter().for_each(|table| page.table(table));
    page.paragraph(format!(
        "Horizontal is along x, and the horizontal max is the largest strain in any horizontal direction.{}",
        if study.has_weight() {
            " The second table has what the loads add to the state under the layers' own weight."
        } else {
            ""
        }
    ));
    page.data("probes.csv", probe_table(study, solution));
}
