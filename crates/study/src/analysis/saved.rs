//! What a variant of a parameter sweep leaves in the store: its results, or why it failed.
//!
//! A file is JSON with a format version and the variant's resolved input, which also names it.

use super::{Analysis, Record, Results, measure::conditions};
use crate::error::{Error, Result};
use crate::folder::write_file;
use crate::spec::Study;
use crate::sweep::Store;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

const FORMAT: u32 = 1;

/// Why a variant has no results.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub message: String,
    pub exit_status: u8,
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        Self { message: error.to_string(), exit_status: error.exit_status() }
    }
}

pub(crate) type Ending = std::result::Result<Analysis, Failure>;

#[derive(Serialize, Deserialize)]
struct File {
    format: u32,
    input: String,
    ending: std::result::Result<Vec<Record>, Failure>,
}

/// A variant's place in the store.
pub(crate) struct Slot {
    input: String,
    /// A hash of the input.
    pub key: String,
    path: PathBuf,
}

impl Slot {
    /// It need not exist, and neither need the store.
    pub fn new(store: &std::path::Path, study: &Study) -> Self {
        let input = format!(
            "{}# {} {:?} {:?}\n",
            study.resolved(),
            env!("CARGO_PKG_VERSION"),
            study.mesh_hash,
            study.report().formats
        );
        let key = Store::hash(&input);
        Self { path: store.join(format!("{key}.results")), input, key }
    }

    pub fn save(&self, ending: std::result::Result<&Analysis, &Error>) -> Result<()> {
        let ending = ending.map(|analysis| analysis.results.records.clone()).map_err(Failure::from);
        write_file(
            &self.path,
            &serde_json::json!(File { format: FORMAT, input: self.input.clone(), ending }).to_string(),
        )
    }

    /// None if the variant has not ended, or its file is damaged.
    pub fn load(&self, study: &Study) -> Option<Ending> {
        let file: File = serde_json::from_slice(&std::fs::read(&self.path).ok()?).ok()?;
        match Some(file).filter(|file| file.format == FORMAT && file.input == self.input)?.ending {
            Ok(records) => Some(Ok(Analysis::new(Results::new(records).ok()?, conditions(study)))),
            Err(failure) => Some(Err(failure)),
        }
    }

    /// Forgets an earlier ending, so that it is not taken for that of a new run.
    pub fn clear(&self) -> Result<()> {
        std::fs::remove_file(&self.path)
            .or_else(|e| if self.path.exists() { Err(Error::output(&self.path, e)) } else { Ok(()) })
    }
}
