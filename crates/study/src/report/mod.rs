//! Tables, figures and pages.

mod answer;
mod balance;
mod columns;
mod compare;
mod convergence;
mod discretizations;
mod escape;
mod estimates;
mod family;
mod figure;
mod history;
mod junit;
mod latex;
mod page;
mod paper;
mod parquet;
mod probes;
mod profiles;
mod quantities;
mod regions;
mod solution;
mod table;
mod terminal;
mod vtu;

pub(crate) use answer::{accuracy_line, answer};
pub(crate) use balance::balance_table;
pub use columns::{Column, Entries};
pub(crate) use compare::comparison_section;
pub(crate) use convergence::{
    conclusion, convergence_section, energy_summary, finding_table, norm_section, rate_summary, table_error_section,
};
pub(crate) use discretizations::{discretization_section, discretization_summary};
pub(crate) use escape::terminal as for_terminal;
pub(crate) use estimates::{adaptive_section, estimate_line, estimate_section};
pub(crate) use family::{Variant, family_section, family_summary};
pub(crate) use history::{HISTORY_TABLES, history_line, history_section};
pub(crate) use junit::junit;
pub(crate) use page::Page;
pub(crate) use paper::{claims_section, table_1, table_1_latex};
pub(crate) use probes::{probe_summary, probe_table};
pub(crate) use profiles::profile_section;
pub(crate) use quantities::{inf_sup_section, quantity_section, quantity_table};
pub(crate) use regions::{region_section, region_summary, site_section};
pub(crate) use solution::{
    coercivity_warnings, contact_table, density_section, input_section, model_section, norm_table, shown_solves,
    solution_json, solution_section, timing_table,
};
pub(crate) use table::{Cell, Table};
pub(crate) use vtu::{write_series, write_vtu};

pub(crate) const VERSION: &str = concat!("Made by Interlayer ", env!("CARGO_PKG_VERSION"), ".");

/// The stem of the files about one interface or the foundation.
fn file_stem(model: &interlayer_core::Model, contact: usize) -> String {
    match crate::spec::contact_part(model, contact) {
        part if part == crate::spec::FOUNDATION => part,
        number => format!("interface-{number}"),
    }
}

/// The part of a result about one of them, for people.
fn contact_title(part: &str) -> String {
    if part == crate::spec::FOUNDATION { part.to_owned() } else { format!("interface {part}") }
}
