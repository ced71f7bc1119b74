//! The solution as VTK unstructured grids, for ParaView: a file per layer and per interface, and an index of them.
//! A history has such files for each state that was kept of it.

use crate::error::{Error, Result};
use crate::folder::{Draft, FRAMES};
use crate::spec::Study;
use crate::sweep::Solved;
use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use interlayer_core::{ContactPoint, Solution};
use std::io::{self, BufWriter, Write};

enum Values<'a> {
    Real(&'a [f64]),
    Index(&'a [usize]),
    Byte(&'a [u8]),
}

/// A name, a number of components, and the values.
type Array<'a> = (&'a str, usize, Values<'a>);

struct Piece<'a> {
    dim: usize,
    points: &'a [[f64; 3]],
    cells: &'a [usize],
    nodes_per_cell: usize,
    point_data: Vec<Array<'a>>,
    cell_data: Vec<Array<'a>>,
}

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

fn head(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

impl Piece<'_> {
    fn write(self, file: &mut dyn Write) -> io::Result<()> {
        let count = self.cells.len() / self.nodes_per_cell;
        // VTK's numbers for the segment, triangle and tetrahedron, and for their quadratic forms.
        let kind = if self.nodes_per_cell == self.dim + 1 { [3, 5, 10] } else { [21, 22, 24] }[self.dim - 1];
        let (offsets, kinds) = ((1..=count).map(|n| n * self.nodes_per_cell).collect::<Vec<_>>(), vec![kind; count]);
        let cells = vec![
            ("connectivity", 1, Values::Index(self.cells)),
            ("offsets", 1, Values::Index(&offsets)),
            ("types", 1, Values::Byte(&kinds)),
        ];
        let points = vec![("Points", 3, Values::Real(self.points.as_flattened()))];
        writeln!(file, "{}<UnstructuredGrid>", head("UnstructuredGrid"))?;
        writeln!(file, "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{count}\">", self.points.len())?;
        for (tag, arrays) in
            [("Points", points), ("Cells", cells), ("PointData", self.point_data), ("CellData", self.cell_data)]
        {
            writeln!(file, "<{tag}>")?;
            arrays.into_iter().try_for_each(|array| write_array(file, array))?;
            writeln!(file, "</{tag}>")?;
        }
        writeln!(file, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
    }
}

/// The length in bytes and then the values, together in base64.
fn write_array(file: &mut dyn Write, (name, components, values): Array<'_>) -> io::Result<()> {
    let (kind, length) = match values {
        Values::Real(values) => ("Float64", 8 * values.len()),
        Values::Index(values) => ("Int64", 8 * values.len()),
        Values::Byte(values) => ("UInt8", values.len()),
    };
    let components = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    write!(file, "<DataArray type=\"{kind}\" Name=\"{name}\"{components} format=\"binary\">")?;
    let mut encoder = BufWriter::new(EncoderWriter::new(&mut *file, &STANDARD));
    encoder.write_all(&(length as u64).to_le_bytes())?;
    match values {
        Values::Real(values) => values.iter().try_for_each(|value| encoder.write_all(&value.to_le_bytes()))?,
        Values::Index(values) => {
            values.iter().try_for_each(|&value| encoder.write_all(&(value as u64).to_le_bytes()))?
        }
        Values::Byte(values) => encoder.write_all(values)?,
    }
    encoder.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
    writeln!(file, "</DataArray>")
}
