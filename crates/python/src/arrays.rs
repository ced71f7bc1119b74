//! Rust's vectors as flat NumPy arrays.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

pub type Array<'py> = Bound<'py, PyArray1<f64>>;
pub type Integers<'py> = Bound<'py, PyArray1<i64>>;

pub fn flat<const N: usize>(py: Python<'_>, rows: Vec<[f64; N]>) -> Array<'_> {
    rows.into_flattened().into_pyarray(py)
}

pub fn numbers(py: Python<'_>, numbers: impl IntoIterator<Item = usize>) -> Integers<'_> {
    numbers.into_iter().map(|n| n as i64).collect::<Vec<i64>>().into_pyarray(py)
}
