//! The arguments of a call, and what they set.

use interlayer_study::{ColumnKind, Error, Input, TableOptions, Workbench, parse_mesh_size};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::str::FromStr;

/// A mesh size as it is written on the command line.
#[derive(FromPyObject)]
pub struct Size(String);

impl Size {
    pub fn read(&self, place: &str) -> Result<f64, Error> {
        parse_mesh_size(&self.0).map_err(|message| Error::Input(format!("{place}: {message}")))
    }
}

fn choice<T: FromStr<Err = String>>(place: &str, word: &str) -> Result<T, Error> {
    word.parse().map_err(|message| Error::Input(format!("{place}: {message}")))
}

#[derive(FromPyObject)]
pub struct Request {
    /// It counts if there are no `keys`.
    path: PathBuf,
    keys: Option<String>,
    /// The name and the text of each mesh that they hold.
    meshes: Vec<(String, String)>,
    out: Option<PathBuf>,
    store: Option<PathBuf>,
    fresh: bool,
    variant: Option<usize>,
    finest: Option<Size>,
    multiplier: Option<String>,
    backend: Option<String>,
    method: Option<String>,
}

impl Request {
    pub fn input(&self) -> Input {
        self.keys.clone().map_or_else(|| Input::Path(self.path.clone()), Input::Json)
    }

    pub fn applied_to<'a>(&self, mut workbench: Workbench<'a>) -> Result<Workbench<'a>, Error> {
        workbench.out.clone_from(&self.out);
        workbench.store.clone_from(&self.store);
        workbench.files = self.meshes.iter().map(|(name, text)| (name.clone(), text.clone().into_bytes())).collect();
        workbench.fresh = self.fresh;
        workbench.variant = self.variant;
        let overrides = &mut workbench.overrides;
        overrides.finest = self.finest.as_ref().map(|size| size.read("finest")).transpose()?;
        overrides.multiplier = self.multiplier.as_ref().map(|word| choice("multiplier", word)).transpose()?;
        overrides.backend = self.backend.as_ref().map(|word| choice("backend", word)).transpose()?;
        overrides.method = self.method.as_ref().map(|word| choice("method", word)).transpose()?;
        Ok(workbench)
    }
}

#[derive(FromPyObject)]
pub struct TableRequest {
    pub h: Vec<f64>,
    pub entries: Vec<f64>,
    are_errors: bool,
    reference: Option<Size>,
    fit: Option<(Size, Size)>,
    norm: String,
    order: Option<f64>,
}

impl TableRequest {
    pub fn options(&self) -> Result<TableOptions, Error> {
        let mut options = TableOptions::default();
        options.kind = if self.are_errors { ColumnKind::Errors } else { ColumnKind::Values };
        options.reference = self.reference.as_ref().map(|size| size.read("reference")).transpose()?;
        if let Some((from, to)) = &self.fit {
            options.fit = Some([from.read("fit")?, to.read("fit")?]);
        }
        options.norm = choice("norm", &self.norm)?;
        options.order = self.order;
        Ok(options)
    }
}
