//! What a study or one of its variants leaves in the store: its results, or why it failed.
//!
//! A file is JSON with a format version, the resolved input, which also names it, the program that made it, and a
//! checksum. Format 1 has neither of the last two.

use super::{Analysis, Record, Results};
use crate::error::{Error, Result};
use crate::folder::{remove_file, seal, unseal, write_file};
use crate::spec::Study;
use crate::sweep::Store;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::{Path, PathBuf};

const FORMAT: u32 = 2;
/// Raised when the same solves come to give other results or another report.
const REVISION: u32 = 10;

/// Everything about this program that results depend on.
fn program(study: &Study) -> String {
    // The variant of a sweep that the others are compared against is no part of their input.
    let against = study.comparison.iter().flat_map(|own| own.compared.iter().chain(&own.reference));
    let against: String =
        against.map(|own| format!(", {}", Store::hash(&(own.identity() + own.curve_name())))).collect();
    format!("{}, solves {}, results {REVISION}{against}", env!("CARGO_PKG_VERSION"), study.revision())
}

/// Why a variant has no results.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub message: String,
    pub exit_status: u8,
    /// Whether its files could not be written, which says nothing of the variant itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_of_output: bool,
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        Self {
            message: error.to_string(),
            exit_status: error.exit_status(),
            is_of_output: matches!(error, Error::Output { .. }),
        }
    }
}

pub(crate) type Ending = std::result::Result<Analysis, Failure>;

#[derive(Serialize, Deserialize)]
struct File {
    format: u32,
    input: String,
    program: Option<String>,
    ending: std::result::Result<Vec<Record>, Failure>,
}

/// What a slot holds.
pub(crate) enum Saved {
    Nothing,
    /// A file that cannot be used, and why.
    Unusable(String),
    /// An ending that another version saved.
    Former(Ending),
    Current(Ending),
}

/// A variant's place in the store.
#[derive(Clone)]
pub(crate) struct Slot {
    /// A hash of the input.
    pub key: String,
    path: PathBuf,
}

/// The version in it stays as it is, so that every later one finds the same slot.
fn input(study: &Study) -> String {
    format!("{}# 0.1.0 {:?} {:?}\n", study.resolved(), study.mesh_hash(), study.report().formats)
}

/// A hash of everything that a study's report depends on.
pub(crate) fn report_key(study: &Study) -> String {
    Store::hash(&format!("{}{}", input(study), program(study)))
}

impl Slot {
    /// It need not exist, and neither need the store.
    pub fn new(store: &Path, study: &Study) -> Self {
        let key = Store::hash(&input(study));
        Self { path: store.join(format!("{key}.results")), key }
    }

    pub fn save(&self, study: &Study, ending: std::result::Result<&Analysis, &Error>) -> Result<()> {
        let ending = ending.map(|analysis| analysis.results.records.clone()).map_err(Failure::from);
        write_file(
            &self.path,
            &seal(&File { format: FORMAT, input: input(study), program: Some(program(study)), ending }),
        )
    }

    pub fn load(&self, study: &Study) -> Saved {
        let saved = match std::fs::read(&self.path) {
            Err(_) if !self.path.exists() => Ok(Saved::Nothing),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => parse(&bytes, study).map_err(str::to_owned),
        };
        saved.unwrap_or_else(|reason| Saved::Unusable(format!("{} cannot be used, as {reason}", self.path.display())))
    }

    /// Forgets an earlier ending, so that it is not taken for that of a new run.
    pub fn clear(&self) -> Result<()> {
        remove_file(&self.path)
    }
}

fn parse(bytes: &[u8], study: &Study) -> std::result::Result<Saved, &'static str> {
    const DAMAGED: &str = "it is damaged or cut short";
    let content: Value = serde_json::from_slice(bytes).map_err(|_| DAMAGED)?;
    let is_first_format = content["format"] == 1 && content.get("checksum").is_none();
    let content = if is_first_format { content } else { unseal(content).ok_or(DAMAGED)? };
    if !is_first_format && content["format"] != FORMAT {
        return Err("it is from a newer release");
    }
    let file: File = serde_json::from_value(content).map_err(|_| DAMAGED)?;
    if file.input != input(study) {
        return Err("it belongs to another study");
    }
    let ending = match file.ending {
        Ok(records) => Ok(Analysis::of_study(Results::new(records).map_err(|_| DAMAGED)?, study)),
        Err(failure) => Err(failure),
    };
    Ok(if file.program == Some(program(study)) { Saved::Current(ending) } else { Saved::Former(ending) })
}
