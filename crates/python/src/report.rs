//! A report's words, tables and figures.

use interlayer_study::{Column, Entries};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

/// Each column's name, its kind and the list of its entries. So no version of polars binds the user's.
pub type Columns = Vec<(String, &'static str, Py<PyAny>)>;

pub fn columns(py: Python<'_>, table: Vec<Column>) -> PyResult<Columns> {
    let column = |Column { name, entries, .. }| {
        Ok(match entries {
            Entries::Numbers(numbers) => (name, "number", numbers.into_py_any(py)?),
            Entries::Counts(counts) => (name, "count", counts.into_py_any(py)?),
            Entries::Texts(texts) => (name, "text", texts.into_py_any(py)?),
        })
    };
    table.into_iter().map(column).collect()
}

#[pyclass(frozen, module = "interlayer._native")]
pub struct Report(pub interlayer_study::Report);

#[pymethods]
impl Report {
    fn summary(&self) -> &str {
        &self.0.outcome().summary
    }

    fn exit_status(&self) -> u8 {
        self.0.outcome().exit_status
    }

    fn findings(&self) -> Vec<String> {
        self.0.findings().to_vec()
    }

    fn table_names(&self) -> Vec<&str> {
        self.0.table_names()
    }

    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Columns>> {
        self.0.table(name).map(|table| columns(py, table)).transpose()
    }

    fn figures(&self) -> Vec<[&str; 3]> {
        self.0.figures()
    }
}
