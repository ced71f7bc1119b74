//! What a report says about other multiplier spaces and methods.

use super::figure::jump_figures;
use super::{Cell, Page, Table};
use crate::analysis::{NodalDifference, energy_difference, nodal_differences};
use crate::spec::Window;
use crate::sweep::{Solved, Sweep};

pub(crate) fn comparison_section(page: &mut Page, sweep: &Sweep, window: &Window) {
    if sweep.multipliers.len() > 1 {
        page.heading("Multiplier spaces compared");
        page.paragraph(
            "The Euclidean norm of the difference between the nodal displacements that two multiplier spaces give.",
        );
        let row = |d: NodalDifference| {
            let numbers = [d.difference, d.difference / d.norm, d.norm].map(|value| Cell::Number(value, 4));
            [Cell::text(d.spaces[0]), Cell::text(d.spaces[1]), Cell::Size(d.h), Cell::text(d.layer + 1)]
                .into_iter()
                .chain(numbers)
                .collect()
        };
        let columns = ["multiplier", "against", "h", "layer", "difference", "relative_difference", "norm"];
        page.table_with_data("multipliers.csv", Table::new(columns, nodal_differences(sweep).into_iter().map(row)));
    }
    if let [(_, first), _, ..] = &sweep.methods[..] {
        page.heading(format!("Methods compared at {}", window.units.mesh_of(first)));
        page.paragraph(
            "The relative difference from the first method is in energy norm. Time and memory are in timings.csv.",
        );
        let row = |(method, solved): &(_, Solved)| {
            vec![
                Cell::text(method),
                Cell::Count(solved.statistics().steps),
                Cell::Number(energy_difference(first, solved), 1),
            ]
        };
        page.table_with_data(
            "methods.csv",
            Table::new(["method", "steps", "relative_difference"], sweep.methods.iter().map(row)),
        );
        let named: Vec<_> = sweep.methods.iter().map(|(method, solved)| (method.to_string(), &**solved)).collect();
        page.figures(jump_figures(&named, window));
    }
}
