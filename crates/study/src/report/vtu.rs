//! The solution as VTK unstructured grids, for ParaView: a file per layer and per interface, and an index of them.
//! A history has such files for each state that was kept of it.

use crate::error::{Error, Result};
use crate::folder::{Draft, FRAMES};
use crate::spec::Study;
use crate::sweep::Solved;

use interlayer_core::{ContactPoint, Solution};
use interlayer_mesh::vtk::{Piece, Values, head};

pub(crate) fn write_vtu(solution: &Solution, draft: &Draft<'_>) -> Result<()> {
    let names = write_pieces(solution, draft, |name| format!("{name}.vtu"), true)?;
    let block = |(n, name)| format!("<DataSet index=\"{n}\" name=\"{name}\" file=\"{name}.vtu\"/>\n");
    write_index(draft, "solution.vtm", "vtkMultiBlockDataSet", names.iter().enumerate().map(block).collect())
}

/// The series of a history, if its states were kept.
pub(crate) fn write_series(study: &Study, solved: &Solved, draft: &Draft<'_>) -> Result<()> {
    let Some(frames) = &solved.frames else { return Ok(()) };
    let (study, mut sets) = (study.discretized(solved.discretization()), String::new());
    for step in frames.kept() {
        let solution = frames.read(step).and_then(|bytes| solved.mesh().restore(&study.solver, &study, &bytes));
        let solution =
            solution.ok_or_else(|| Error::output(draft.path("solution.pvd"), "a saved state was lost meanwhile"))?;
        let (file, time) = (|name: &str| format!("{FRAMES}/{name}-{step:06}.vtu"), solution.model().time());
        for (n, name) in write_pieces(&solution, draft, file, false)?.iter().enumerate() {
            sets += &format!("<DataSet timestep=\"{time:e}\" part=\"{n}\" name=\"{name}\" file=\"{}\"/>\n", file(name));
        }
    }
    write_index(draft, "solution.pvd", "Collection", sets)
}

fn write_index(draft: &Draft<'_>, name: &str, kind: &str, entries: String) -> Result<()> {
    draft.write(name, format!("{}<{kind}>\n{entries}</{kind}>\n</VTKFile>\n", head(kind)))
}

/// Writes each layer and each contact to the `file` of its name, and returns those names.
fn write_pieces(
    solution: &Solution,
    draft: &Draft<'_>,
    file: impl Fn(&str) -> String,
    has_estimate: bool,
) -> Result<Vec<String>> {
    let (dim, mut names) = (solution.model().dim(), Vec::new());
    let mut save = |name: String, piece: Piece<'_>| {
        draft.stream(&file(&name), |file| piece.write(file)).map(|()| names.push(name))
    };
    for i in 0..solution.model().layers().len() {
        let (layer, displacements) = (solution.layer(i), solution.displacements(i));
        let point_data = vec![("displacement", 3, Values::Real(displacements.as_flattened()))];
        let indicators = has_estimate.then(|| solution.indicators(i));
        let mut cell_data = vec![("stress", 6, Values::Real(layer.stress.as_flattened()))];
        cell_data.extend(indicators.as_ref().map(|indicators| ("estimated_error", 1, Values::Real(indicators))));
        let (points, cells, nodes_per_cell) = (&layer.nodes, &layer.elements, layer.nodes_per_element);
        save(format!("layer-{}", i + 1), Piece { dim, points, cells, nodes_per_cell, point_data, cell_data })?;
    }
    for i in 0..solution.model().contacts() {
        let interface = solution.interface(i);
        let points =
            &interface.points[..if interface.on_facets { interface.facets.len() } else { interface.vertices.len() }];
        let gather = |value: fn(&ContactPoint) -> &[f64]| points.iter().flat_map(value).copied().collect::<Vec<f64>>();
        let (pressure, gap) = (gather(|p| std::slice::from_ref(&p.pressure)), gather(|p| std::slice::from_ref(&p.gap)));
        let (shear, slip) = (gather(|p| &p.shear), gather(|p| &p.slip));
        let status: Vec<u8> = points.iter().map(|point| point.status as u8).collect();
        let real = [("pressure", 1, &pressure), ("shear", 3, &shear), ("gap", 1, &gap), ("slip", 3, &slip)];
        let data = real
            .map(|(name, n, values)| (name, n, Values::Real(values)))
            .into_iter()
            .chain([("status", 1, Values::Byte(&status))])
            .collect();
        let (point_data, cell_data) = if interface.on_facets { (Vec::new(), data) } else { (data, Vec::new()) };
        let (points, cells) = (&interface.vertices, &interface.facets.concat());
        save(
            super::file_stem(solution.model(), i),
            Piece { dim: dim - 1, points, cells, nodes_per_cell: dim, point_data, cell_data },
        )?;
    }
    Ok(names)
}
