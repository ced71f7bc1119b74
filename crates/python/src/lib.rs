//! `interlayer._native`: the study crate's commands and results, in the plainest types that Python has.
//!
//! What users see is the package beside this folder.

#![deny(unsafe_code)]

mod arrays;
mod problem;
mod report;
mod request;
mod solve;
mod worker;

use interlayer_study::CountingAllocator;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

#[pymodule]
mod _native {
    use crate::request::{Request, Size, TableRequest};
    use crate::worker::{run, run_with};
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use crate::{problem::Problem, report::Report, solve::Solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn solve(py: Python<'_>, request: Request, h: Size) -> PyResult<Solve> {
        run_with(py, move |workbench| request.applied_to(workbench)?.solve_held(&request.input(), h.read("h")?))
            .map(Solve)
    }

    #[pyfunction]
    fn study(py: Python<'_>, request: Request) -> PyResult<(Report, Vec<Solve>)> {
        let report = run_with(py, move |workbench| request.applied_to(workbench)?.study_held(&request.input()))?;
        let solves = report.solves().iter().cloned().map(Solve).collect();
        Ok((Report(report), solves))
    }

    #[pyfunction]
    fn assemble(py: Python<'_>, request: Request, h: Size) -> PyResult<Problem> {
        run_with(py, move |workbench| request.applied_to(workbench)?.assemble(&request.input(), h.read("h")?))
            .map(Problem)
    }

    #[pyfunction]
    fn rates(py: Python<'_>, request: TableRequest) -> PyResult<Report> {
        run_with(py, move |workbench| workbench.rates_held(&request.h, &request.entries, &request.options()?))
            .map(Report)
    }

    /// A study's keys, as JSON.
    #[pyfunction]
    fn load(py: Python<'_>, study: PathBuf) -> PyResult<String> {
        run_with(py, move |workbench| workbench.keys(&study))
    }

    #[pyfunction]
    fn set_threads(py: Python<'_>, count: usize) -> PyResult<usize> {
        crate::worker::set_threads(count);
        run(py, rayon::current_num_threads)
    }

    /// The `interlayer` command. `program` starts it again, as a Slurm job has to.
    #[pyfunction]
    fn command(py: Python<'_>, program: PathBuf, arguments: Vec<OsString>) -> u8 {
        py.detach(|| interlayer::command(arguments, Some(program)))
    }
}
