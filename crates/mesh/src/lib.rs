//! Mesh files. It reads those of Gmsh, Abaqus and CalculiX, and writes those of VTK.

#![forbid(unsafe_code)]

mod content;
mod gmsh;
mod inp;
mod shape;
pub mod vtk;

pub use content::Content;
pub use inp::{Files, MAX_MESH_BYTES};

/// The mesh in the file of this name, whatever its ending. An error begins with a file's name and its line.
pub fn read_mesh(name: &str, bytes: &[u8], files: Files<'_>) -> Result<Content, String> {
    if gmsh::has_header(bytes) {
        return gmsh::parse(bytes).map_err(|message| format!("{name}:{message}"));
    }
    if inp::is_input(name, bytes) {
        return inp::parse(name, bytes, files);
    }
    Err(format!(
        "{name}:1: this is not a Gmsh mesh in format 2 or 4, nor an .inp file; read Exodus, MED, XDMF, VTU and other formats \
         in Python, and give the `meshio.Mesh` from `meshio.read` as `model.mesh`"
    ))
}
