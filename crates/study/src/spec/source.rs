//! Where a study's text comes from, and errors that point into it.

use super::{Fault, document};
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::import::{Decoded, MAX_MESH_BYTES, read_bytes, read_text};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

const MAX_BYTES: u64 = 1 << 20;

/// A study that is built into a program.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Shipped {
    /// The name that it is run by.
    pub name: &'static str,
    /// Its study file.
    pub text: &'static str,
    /// Its baseline file.
    pub baseline: Option<&'static str>,
    /// The name and the text of its mesh file.
    pub mesh: Option<(&'static str, &'static str)>,
    /// The heading that it is listed under.
    pub group: Option<&'static str>,
}

impl Shipped {
    /// A study file and its name.
    pub const fn new(name: &'static str, text: &'static str) -> Self {
        Self { name, text, baseline: None, mesh: None, group: None }
    }

    /// The same study, listed under a heading.
    #[must_use]
    pub const fn in_group(self, group: &'static str) -> Self {
        Self { group: Some(group), ..self }
    }

    /// The same study with the mesh file that it names.
    #[must_use]
    pub const fn with_mesh(self, name: &'static str, text: &'static str) -> Self {
        Self { mesh: Some((name, text)), ..self }
    }

    /// The same study with the baseline that `check` compares it with.
    #[must_use]
    pub const fn with_baseline(self, baseline: &'static str) -> Self {
        Self { baseline: Some(baseline), ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Source {
    /// For a shipped study, where it would be if it were a file.
    pub path: PathBuf,
    pub text: Arc<str>,
    /// A warning, if its encoding had to be guessed.
    pub guess: Option<String>,
    /// The built-in study that this is, if it is not a file.
    pub shipped: Option<Shipped>,
    /// The mesh files by name, as they were read, if they are to be kept.
    pub kept: Option<Arc<Mutex<Files>>>,
}

type Files = BTreeMap<String, Vec<u8>>;

impl From<&Shipped> for Source {
    fn from(shipped: &Shipped) -> Self {
        Self {
            path: local_path(Path::new(shipped.name)),
            text: shipped.text.into(),
            guess: None,
            shipped: Some(*shipped),
            kept: None,
        }
    }
}

fn local_path(name: &Path) -> PathBuf {
    Path::new("studies").join(format!("{}.yaml", name.display()))
}

impl Source {
    /// A path, else `studies/NAME.yaml`, else the shipped study of that name.
    pub fn find(study: &Path, shipped: &[Shipped]) -> Result<Self> {
        let local = local_path(study);
        if let Some(path) = [study, &local].into_iter().find(|path| path.exists() && !path.is_dir()) {
            let Decoded { text, guess } = read_text(path, MAX_BYTES)?;
            return Ok(Self { text: text.into(), guess, path: path.to_owned(), shipped: None, kept: None });
        }
        match shipped.iter().find(|shipped| study.as_os_str() == shipped.name) {
            Some(shipped) => Ok(shipped.into()),
            None => Err(Error::Input(format!(
                "{}: no such file or study; give the path of a study file, or one of: {}",
                study.display(),
                shipped.iter().map(|shipped| shipped.name).collect::<Vec<_>>().join(", ")
            ))),
        }
    }

    /// Keys that a program has handed over. They have no path, and no lines that it would know.
    pub fn of_json(text: &str) -> Self {
        Self { path: PathBuf::new(), text: text.into(), guess: None, shipped: None, kept: None }
    }

    /// The same, but it keeps each mesh file that it reads, so that a result can be stored whole. It starts with `files`.
    pub fn keeping(self, files: Files) -> Self {
        Self { kept: Some(Arc::new(Mutex::new(files))), ..self }
    }

    /// The mesh file that the study names, relative to the study.
    pub fn companion(&self, name: &str) -> Result<Vec<u8>> {
        let mut kept = self.kept.as_ref().map(|files| files.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(bytes) = kept.as_ref().and_then(|files| files.get(name)) {
            return Ok(bytes.clone());
        }
        let bytes = match self.shipped.and_then(|shipped| shipped.mesh).filter(|mesh| mesh.0 == name) {
            Some((_, text)) => text.into(),
            None => read_bytes(&self.path.parent().unwrap_or(Path::new("")).join(name), MAX_MESH_BYTES)?,
        };
        kept.iter_mut().for_each(|files| drop(files.insert(name.to_owned(), bytes.clone())));
        Ok(bytes)
    }

    /// The files that it has kept.
    pub fn kept_files(&self) -> Files {
        self.kept.as_ref().map(|files| files.lock().unwrap_or_else(PoisonError::into_inner).clone()).unwrap_or_default()
    }

    pub fn keys(&self) -> Result<serde_json::Value> {
        document::parse(&self.text).map_err(|(line, message)| self.error_at(line, &message))
    }

    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or("study".as_ref()).to_string_lossy().into_owned()
    }

    /// `file:line: place: message`.
    pub fn error(&self, fault: Fault) -> Error {
        let place = if fault.place.is_empty() { String::new() } else { format!("{}: ", excerpt(&fault.place)) };
        self.error_at(document::line_of(&self.text, &fault.place), &format!("{place}{}", fault.message))
    }

    pub fn error_at(&self, line: usize, message: &str) -> Error {
        let message: String = message.chars().take(600).map(|c| if c.is_control() { ' ' } else { c }).collect();
        self.refusal(&format!(":{line}"), &message)
    }

    /// An error that starts with the file's path, if there is a file, and `suffix`.
    pub fn refusal(&self, suffix: &str, message: &str) -> Error {
        match self.path.as_os_str().is_empty() {
            true => Error::Input(message.to_owned()),
            false => Error::Input(format!("{}{suffix}: {message}", self.path.display())),
        }
    }
}
