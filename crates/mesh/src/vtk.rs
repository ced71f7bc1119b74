//! VTK's XML format for an unstructured grid.

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use std::io::{self, BufWriter, Write};

pub enum Values<'a> {
    Real(&'a [f64]),
    Index(&'a [usize]),
    Byte(&'a [u8]),
}

/// A name, a number of components, and the values.
pub type Array<'a> = (&'a str, usize, Values<'a>);

/// The cells of one file, and the values on them.
pub struct Piece<'a> {
    pub dim: usize,
    pub points: &'a [[f64; 3]],
    pub cells: &'a [usize],
    pub nodes_per_cell: usize,
    pub point_data: Vec<Array<'a>>,
    pub cell_data: Vec<Array<'a>>,
}

/// The first lines of any VTK file.
pub fn head(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

impl Piece<'_> {
    pub fn write(self, file: &mut dyn Write) -> io::Result<()> {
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
