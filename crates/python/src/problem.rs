//! A discrete problem's matrices, vectors, laws and dof map.

use crate::arrays::{Array, Integers, flat, numbers};
use crate::solve::Solve;
use crate::worker::run_with;
use interlayer_core::SparseMatrix;
use interlayer_core::law::PointLaw;
use interlayer_study::{Assembled, Error, Workbench};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

/// Compressed sparse rows: the entries, their columns, where each row begins, and the shape.
type Rows<'py> = (Array<'py>, Integers<'py>, Integers<'py>, [usize; 2]);

fn rows(py: Python<'_>, matrix: SparseMatrix) -> Rows<'_> {
    let (mut columns, mut values, mut offsets) = (Vec::new(), Vec::new(), vec![0]);
    for i in 0..matrix.shape()[0] {
        for (column, value) in matrix.row(i) {
            columns.push(column);
            values.push(value);
        }
        offsets.push(values.len());
    }
    (values.into_pyarray(py), numbers(py, columns), numbers(py, offsets), matrix.shape())
}

#[pyclass(frozen, module = "interlayer._native")]
pub struct Problem(pub Assembled);

impl Problem {
    fn compute<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Assembled, Workbench<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let assembled = self.0.clone();
        run_with(py, move |workbench| work(&assembled, workbench))
    }
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Self> {
        run_with(py, move |_| Assembled::from_bytes(&bytes)).map(Self)
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.compute(py, |own, _| own.to_bytes())
    }

    fn dim(&self) -> usize {
        self.0.problem().model().dim()
    }

    fn stiffness<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        Ok(rows(py, self.compute(py, |own, _| own.stiffness())?))
    }

    fn coupling<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        Ok(rows(py, self.compute(py, |own, _| Ok(own.problem().coupling()))?))
    }

    fn compliance<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        Ok(rows(py, self.compute(py, |own, _| Ok(own.problem().compliance()))?))
    }

    fn load<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(self.compute(py, |own, _| Ok(own.problem().load()))?.into_pyarray(py))
    }

    fn gap<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(self.compute(py, |own, _| Ok(own.problem().gap()))?.into_pyarray(py))
    }

    /// The layer, node and axis of each entry of u, its node's position, and the point and component of each entry of λ.
    fn dof_map<'py>(&self, py: Python<'py>) -> PyResult<(Integers<'py>, Array<'py>, Integers<'py>)> {
        let (map, positions) = self.compute(py, |own, _| {
            let (problem, map) = (own.problem(), own.problem().dof_map());
            let nodes: Vec<_> = (0..problem.model().layers().len()).map(|layer| problem.nodes(layer)).collect();
            let positions = map.displacements.iter().map(|&[layer, node, _]| nodes[layer][node]).collect();
            Ok((map, positions))
        })?;
        Ok((numbers(py, map.displacements.concat()), flat(py, positions), numbers(py, map.multipliers.concat())))
    }

    /// Every bound that a study can state is linear in the pressure.
    fn laws<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let laws = self.0.problem().laws();
        let scalars = |read: fn(&PointLaw<'_>) -> f64| PyArray1::from_iter(py, laws.iter().map(read));
        let arrays = PyDict::new(py);
        arrays.set_item("position", flat(py, laws.iter().map(|law| law.position).collect()))?;
        arrays.set_item("frame", flat(py, laws.iter().flat_map(|law| law.frame).collect()))?;
        arrays.set_item("area", scalars(|law| law.area))?;
        arrays.set_item("least_pressure", scalars(|law| law.least_pressure()))?;
        arrays.set_item("overburden", scalars(|law| law.overburden))?;
        arrays.set_item("bound", scalars(|law| law.bound(-law.overburden)))?;
        arrays
            .set_item("friction", scalars(|at| at.law.tangential.bound_derivative(at.position, 0.0).unwrap_or(0.0)))?;
        Ok(arrays)
    }

    fn solve(&self, py: Python<'_>) -> PyResult<Solve> {
        self.compute(py, |own, workbench| workbench.solve_assembled(own)).map(Solve)
    }

    fn solution(
        &self,
        py: Python<'_>,
        u: PyReadonlyArray1<'_, f64>,
        multipliers: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Solve> {
        let [u, multipliers] = [u, multipliers].map(|vector| vector.as_array().to_vec());
        self.compute(py, move |own, _| own.solution(&u, &multipliers)).map(Solve)
    }
}
