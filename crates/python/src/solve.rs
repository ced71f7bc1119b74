//! One solution's numbers and fields. Arrays are flat, with three entries to a vector and six to a tensor.

use crate::arrays::{Array, flat, numbers};
use crate::report::{Columns, Report, columns};
use crate::worker::{run, run_with};
use interlayer_core::{ContactPoint, Sample};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

#[pyclass(frozen, module = "interlayer._native")]
pub struct Solve(pub interlayer_study::Solve);

impl Solve {
    fn compute<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&interlayer_study::Solve) -> T + Send + 'static,
    ) -> PyResult<T> {
        let solve = self.0.clone();
        run(py, move || work(&solve))
    }
}

#[pymethods]
impl Solve {
    /// What costs nothing to tell.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let solution = self.0.solution();
        let facts = PyDict::new(py);
        facts.set_item("dim", solution.model().dim())?;
        facts.set_item("layers", solution.model().layers().len())?;
        facts.set_item("interfaces", solution.model().interfaces().len())?;
        facts.set_item("has_foundation", solution.model().foundation().is_some())?;
        facts.set_item("h", solution.h())?;
        facts.set_item("dofs", solution.dofs())?;
        facts.set_item("elements", solution.elements())?;
        facts.set_item("steps", solution.statistics().steps)?;
        facts.set_item("seconds", solution.statistics().seconds)?;
        facts.set_item("check", solution.statistics().check.values())?;
        facts.set_item("top", self.0.height_at(0.0))?;
        Ok(facts)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Self> {
        run_with(py, move |_| interlayer_study::Solve::from_bytes(&bytes)).map(Self)
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let solve = self.0.clone();
        run_with(py, move |_| solve.to_bytes())
    }

    /// u and λ, in the numbering of the discrete problem.
    fn vectors<'py>(&self, py: Python<'py>) -> PyResult<[Array<'py>; 2]> {
        Ok(self.compute(py, |solve| solve.solution().vectors())?.map(|vector| vector.into_pyarray(py)))
    }

    fn errors(&self, py: Python<'_>, reference: &Self) -> PyResult<Vec<(&'static str, f64)>> {
        let (solve, reference) = (self.0.clone(), reference.0.clone());
        run_with(py, move |_| solve.errors(&reference))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.compute(py, interlayer_study::Solve::json)
    }

    fn report(&self, py: Python<'_>) -> PyResult<Report> {
        self.compute(py, interlayer_study::Solve::report).map(Report)
    }

    fn probes(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, self.compute(py, interlayer_study::Solve::probes)?)
    }

    /// A table of its history, if it has one.
    fn history(&self, py: Python<'_>, name: String) -> PyResult<Option<Columns>> {
        self.compute(py, move |solve| solve.history(&name))?.map(|table| columns(py, table)).transpose()
    }

    /// The energy norm and the H¹ norm.
    fn norms(&self, py: Python<'_>, layer: usize) -> PyResult<(f64, f64)> {
        self.compute(py, move |solve| solve.solution().norms(layer)).map(|norms| (norms.energy, norms.h1))
    }

    fn displacement<'py>(&self, py: Python<'py>, layer: usize) -> PyResult<Array<'py>> {
        Ok(flat(py, self.compute(py, move |solve| solve.solution().displacements(layer))?))
    }

    fn indicators<'py>(&self, py: Python<'py>, layer: usize) -> PyResult<Array<'py>> {
        Ok(self.compute(py, move |solve| solve.solution().indicators(layer))?.into_pyarray(py))
    }

    fn layer<'py>(&self, py: Python<'py>, layer: usize) -> PyResult<Bound<'py, PyDict>> {
        let layer = self.compute(py, move |solve| solve.solution().layer(layer))?;
        let arrays = PyDict::new(py);
        arrays.set_item("points", flat(py, layer.nodes))?;
        arrays.set_item("cells", numbers(py, layer.elements))?;
        arrays.set_item("stress", flat(py, layer.stress))?;
        Ok(arrays)
    }

    fn contact<'py>(&self, py: Python<'py>, contact: usize) -> PyResult<Bound<'py, PyDict>> {
        let interface = self.compute(py, move |solve| solve.solution().interface(contact))?;
        let vectors = |read: fn(&ContactPoint) -> [f64; 3]| flat(py, interface.points.iter().map(read).collect());
        let scalars = |read: fn(&ContactPoint) -> f64| PyArray1::from_iter(py, interface.points.iter().map(read));
        let arrays = PyDict::new(py);
        arrays.set_item("points", vectors(|point| point.position))?;
        arrays.set_item("shear", vectors(|point| point.shear))?;
        arrays.set_item("slip", vectors(|point| point.slip))?;
        arrays.set_item("area", scalars(|point| point.area))?;
        arrays.set_item("pressure", scalars(|point| point.pressure))?;
        arrays.set_item("gap", scalars(|point| point.gap))?;
        arrays.set_item("status", numbers(py, interface.points.iter().map(|point| point.status as usize)))?;
        arrays.set_item("vertices", flat(py, interface.vertices))?;
        arrays.set_item("cells", numbers(py, interface.facets.concat()))?;
        Ok(arrays)
    }

    /// For each point: its layer, then 3 displacements, 6 strains and 6 stresses. All are NaN outside.
    fn read<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray1<'_, f64>,
        layer: Option<usize>,
    ) -> PyResult<Array<'py>> {
        let points = points.as_array().to_vec();
        let solve = self.0.clone();
        let row = |reading: Option<(usize, Sample)>| {
            let mut row = [f64::NAN; 16];
            if let Some((layer, sample)) = reading {
                row[0] = layer as f64;
                row[1..4].copy_from_slice(&sample.displacement);
                row[4..10].copy_from_slice(&sample.strain);
                row[10..].copy_from_slice(&sample.stress);
            }
            row
        };
        let rows = run_with(py, move |_| Ok(solve.read(points.as_chunks().0, layer)?.into_iter().map(row).collect()))?;
        Ok(flat(py, rows))
    }
}
