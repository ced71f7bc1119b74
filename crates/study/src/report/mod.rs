//! Tables, figures and pages.

mod convergence;
mod escape;
mod figure;
mod page;
mod parquet;
mod solution;
mod table;

pub(crate) use convergence::{convergence_section, expectation_table, rate_table};
pub(crate) use page::Page;
pub(crate) use parquet::write_parquet;
pub(crate) use solution::{model_section, norm_table, solution_json, solution_section, solve_table, timing_table};
pub(crate) use table::{Cell, Table};
