//! Tables, figures and pages.

mod compare;
mod convergence;
mod escape;
mod figure;
mod page;
mod paper;
mod parquet;
mod solution;
mod table;
mod vtu;

pub(crate) use compare::comparison_section;
pub(crate) use convergence::{convergence_section, expectation_table, rate_table};
pub(crate) use page::Page;
pub(crate) use paper::{claims_section, table_1};
pub(crate) use parquet::write_parquet;
pub(crate) use solution::{model_section, norm_table, solution_json, solution_section, solve_table, timing_table};
pub(crate) use table::{Cell, Table};
pub(crate) use vtu::write_vtu;
