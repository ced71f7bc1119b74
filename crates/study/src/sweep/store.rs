//! Finished solves on disk, one file each, named by a hash of everything that affects them.
//!
//! A file holds a line with the format version, a line of JSON with the key, the solution's bytes,
//! and a 128-bit XXH3 checksum of all that. Files appear by renaming, so several processes can share a store.
//!
//! The file of a history holds its state after the last step that was saved. Its line of JSON gives the lengths of its log
//! and of each solution, which follow in that order.

use super::{Log, Mesh};
use crate::error::{Error, Result};
use crate::folder::{Folder, Summed, write_atomically};
use crate::spec::{BackendChoice, Study};
use interlayer_core::{Backend, Solution};
use interlayer_support::checksum::checksum_of;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;

const FIRST_LINE: &str = "interlayer solution, format 1";
const HISTORY_LINE: &str = "interlayer history, format 1";

/// Everything that affects a solve, down to its last bit.
#[derive(Debug, Clone)]
pub(super) struct Key {
    entries: Value,
    /// The same solve's key in version 0.1.0, where `auto` took the direct back end for all but the stencils' models.
    former: Option<Box<Key>>,
}

impl Key {
    /// `start` is the key of the solution that the solve starts from.
    pub fn new(study: &Study, mesh: Mesh<'_>, start: Option<&Self>) -> Self {
        let backend = study.solver.backend_for(&study.model).ok();
        let was_direct = study.solver.backend.is_none() && study.solver.stencil_obstacle(&study.model).is_some();
        let former = (was_direct && backend != Some(Backend::Direct)).then(|| {
            Box::new(Self::with(Some(Backend::Direct), study, mesh, start.and_then(|start| start.former.as_deref())))
        });
        Self { former, ..Self::with(backend, study, mesh, start) }
    }

    fn with(backend: Option<Backend>, study: &Study, mesh: Mesh<'_>, start: Option<&Self>) -> Self {
        let mut tree = study.tree();
        // The revision tells the two geometries apart wherever they differ.
        tree["model"].as_object_mut().and_then(|model| model.shift_remove("geometry"));
        let size = mesh.size(study);
        let mut entries = json!({
            "revision": study.revision(),
            "model": tree["model"],
            "mesh": study.mesh_hash().map(|hash| format!("{hash:032x}")),
            "discretization": tree["discretization"],
            "backend": backend.map(BackendChoice::of),
            "method": study.method(),
            "tolerance": study.solver.tolerance(&study.model),
            "h": size.h(),
            "halvings": size.halvings(),
            "start": start.map(Self::hash),
        });
        if let planes @ [_, ..] = &study.solver.discretization.planes[..] {
            entries["planes"] = json!(planes);
        }
        if let Some(end) = study.model.end() {
            let (steps, vtu) = (study.solver.discretization.steps, study.report().vtu.unwrap_or_default());
            entries["history"] =
                json!({"end": end, "steps": steps, "probes": tree["probes"], "weight": study.has_weight(), "vtu": vtu});
        }
        if study.is_unloaded {
            entries["loads"] = "off".into();
        }
        if let Some(fingerprint) = mesh.fingerprint() {
            entries["adapted"] = fingerprint.into();
        }
        Self { entries, former: None }
    }

    /// Where a solve may be found, best first. Each keeps the former key, for the solves that start from it.
    pub fn candidates(&self) -> impl Iterator<Item = Self> {
        let entries = std::iter::once(self).chain(self.former.as_deref()).map(|key| key.entries.clone());
        entries.map(|entries| Self { entries, former: self.former.clone() })
    }

    fn hash(&self) -> String {
        Store::hash(&self.entries.to_string())
    }
}

pub(crate) struct Store(Folder);

/// What a solve cost, beyond what its solution keeps.
#[derive(Debug, Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Cost {
    pub peak_bytes: Option<usize>,
    pub cycles: Option<usize>,
    /// Of the whole process, so other solves at the same time count too.
    pub cpu_seconds: Option<f64>,
}

type Stored = (Solution, Cost);

/// A history as far as it has come.
pub(super) struct Checkpoint {
    /// Under all that acts, and then any under the weight alone.
    pub solutions: Vec<Solution>,
    pub log: Log,
    pub cost: Cost,
}

/// What is found in the store, or why its file cannot be used.
type Found<T> = std::result::Result<Option<T>, String>;

impl Store {
    pub fn open(path: PathBuf) -> Result<Self> {
        let is_new = !path.exists();
        let folder = Folder::open(path)?;
        if is_new {
            folder.write(".gitignore", "*\n")?;
        }
        folder.remove_abandoned();
        Ok(Self(folder))
    }

    /// The name of whatever `text` describes.
    pub fn hash(text: &str) -> String {
        format!("{:032x}", checksum_of(text.as_bytes()))
    }

    pub(super) fn path(&self, key: &Key) -> PathBuf {
        let ending = if key.entries["history"].is_null() { "solution" } else { "history" };
        self.0.path().join(format!("{}.{ending}", key.hash()))
    }

    pub(super) fn save(&self, key: &Key, solution: &Solution, cost: Cost) -> Result<()> {
        self.write(key, FIRST_LINE, head(key, cost), |file| solution.write_to(file))
    }

    pub(super) fn save_history(&self, key: &Key, solutions: &[&Solution], log: &Log, cost: Cost) -> Result<()> {
        let mut parts = vec![log.to_bytes()];
        for solution in solutions {
            let mut bytes = Vec::new();
            solution.write_to(&mut bytes).map_err(|error| Error::output(self.path(key), error))?;
            parts.push(bytes);
        }
        let mut head = head(key, cost);
        head["lengths"] = parts.iter().map(Vec::len).collect();
        self.write(key, HISTORY_LINE, head, |file| parts.iter().try_for_each(|part| file.write_all(part)))
    }

    fn write(
        &self,
        key: &Key,
        line: &str,
        head: Value,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        write_atomically(&self.path(key), |file| {
            let mut summed = Summed::new(&mut *file);
            writeln!(summed, "{line}\n{head}")?;
            body(&mut summed)?;
            let checksum = summed.checksum();
            file.write_all(&checksum.to_le_bytes())
        })
    }

    pub(super) fn load(&self, key: &Key, study: &Study, mesh: Mesh<'_>) -> Found<Stored> {
        let mut solver = study.solver.clone();
        solver.backend = serde_json::from_value(key.entries["backend"].clone()).ok().and_then(BackendChoice::backend);
        self.read(key, FIRST_LINE, |_, bytes, cost| Some((mesh.restore(&solver, study, bytes)?, cost)))
    }

    pub(super) fn load_history(&self, key: &Key, study: &Study, mesh: Mesh<'_>) -> Found<Checkpoint> {
        self.read(key, HISTORY_LINE, |head, mut bytes, cost| {
            let mut parts =
                head["lengths"].as_array()?.iter().map(|length| bytes.split_off(..length.as_u64()? as usize));
            let (log, unloaded) = (Log::from_bytes(study, parts.next()??)?, study.unloaded());
            let restore = |own: &Study| mesh.restore(&own.solver, own, parts.next()??);
            Some(Checkpoint {
                solutions: std::iter::once(study).chain(&unloaded).map(restore).collect::<Option<_>>()?,
                log,
                cost,
            })
        })
    }

    /// What `parse` makes of a file's line of JSON, the bytes after it and its cost.
    fn read<T>(&self, key: &Key, line: &str, parse: impl FnOnce(&Value, &[u8], Cost) -> Option<T>) -> Found<T> {
        let bytes = match std::fs::read(self.path(key)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| error.to_string())?,
        };
        let intact =
            bytes.split_last_chunk().filter(|(content, checksum)| checksum_of(content).to_le_bytes() == **checksum);
        let mut parts = intact.ok_or("it is damaged or cut short")?.0.splitn(3, |&byte| byte == b'\n');
        if parts.next() != Some(line.as_bytes()) {
            return Err("it has another format".to_owned());
        }
        let head = parts
            .next()
            .and_then(|line| serde_json::from_slice::<Value>(line).ok())
            .filter(|head| head["key"] == key.entries);
        let (cost, head) = head
            .and_then(|head| Some((serde_json::from_value(head.clone()).ok()?, head)))
            .ok_or("it belongs to another solve")?;
        Ok(Some(parts.next().and_then(|bytes| parse(&head, bytes, cost)).ok_or("it does not fit the mesh")?))
    }
}

fn head(key: &Key, cost: Cost) -> Value {
    json!({"key": key.entries, "program": env!("CARGO_PKG_VERSION"), "peak_bytes": cost.peak_bytes, "cycles": cost.cycles, "cpu_seconds": cost.cpu_seconds})
}
