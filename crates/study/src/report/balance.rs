//! The reactions of the supports, and their balance with the loads.

use super::{Cell, Page, Table};
use crate::format::significant;
use crate::spec::{Study, reaction_axes};
use interlayer_core::Balance;

/// Forces balance if their sum is below this share of their sizes. A solve leaves far less.
const BALANCED: f64 = 1e-4;

/// A row for each support, one for the loads, and one for the sum.
pub(crate) fn balance_table(study: &Study, balance: &Balance) -> Table {
    let mut forces = study.file.model.reactions(&study.model, balance);
    forces.push(("all loads".to_owned(), balance.loads));
    forces.push(("sum".to_owned(), [0, 1, 2].map(|axis| forces.iter().map(|own| own.1[axis]).sum())));
    let axes = || reaction_axes(&study.model);
    let row = |(name, force): &(String, [f64; 3])| {
        [Cell::text(name)].into_iter().chain(axes().map(|axis| Cell::Number(force[axis], 5))).collect()
    };
    Table::new(
        ["source"].into_iter().chain(axes().map(|axis| ["force_x", "force_y", "force_z"][axis])),
        forces.iter().map(row),
    )
}

pub(super) fn balance_section(page: &mut Page, study: &Study, balance: &Balance) {
    page.heading("Reactions");
    let verdict = if balance.imbalance <= BALANCED { "balance" } else { "do not balance" };
    page.paragraph(format!(
        "These are the forces that the supports and the loads exert on the layers. They {verdict}: their resultant is \
         {} of the sum of their magnitudes.",
        significant(balance.imbalance, 1)
    ));
    page.table(balance_table(study, balance));
}
