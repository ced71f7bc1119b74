//! A solve or a discrete problem as bytes that need no other file, for Python's pickles.
//!
//! They hold a line with the format, a line of JSON, the mesh file and the solutions whose lengths that line gives, and
//! a 128-bit XXH3 checksum of all that.

use super::{Assembled, Solve};
use crate::error::{Error, Result};
use crate::spec::{BackendChoice, ElementChoice, MultiplierChoice, Study};
use crate::sweep::{Cost, Log, Mesh, Solved};
use interlayer_core::MeshSize;
use interlayer_support::checksum::checksum_of;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const FIRST_LINE: &str = "interlayer packed solve, format 1";

#[derive(Serialize, Deserialize)]
struct Head {
    study: serde_json::Value,
    mesh_bytes: usize,
    /// The mesh's size, and how often it was halved to get there.
    h: f64,
    halvings: u32,
    /// Those of an adapted mesh.
    cuts: Option<Vec<[Vec<usize>; 2]>>,
    /// The element, the multiplier and the planes, where a sweep changes them.
    #[serde(default)]
    spaces: Option<(ElementChoice, MultiplierChoice, Vec<Vec<f64>>)>,
    /// The solution, if there is one, and then any under the weight alone.
    solutions: Vec<Entry>,
    /// Of a history. Its log takes up the bytes after the solutions.
    #[serde(default)]
    steps: usize,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    bytes: usize,
    cost: Cost,
    /// `None` for the caller's own vectors. They are stored as u and then λ, and u has `unknowns` entries.
    backend: Option<BackendChoice>,
    unknowns: usize,
}

fn unusable(reason: &str) -> Error {
    Error::Input(format!("this stored result cannot be used, as {reason}"))
}

fn damaged() -> Error {
    unusable("it is damaged or cut short; solve again")
}

fn pack(study: &Study, size: MeshSize, solved: Option<&Solved>) -> Result<Vec<u8>> {
    let (keys, mut body) = study.packed()?;
    let cuts = solved.and_then(|solved| Some(solved.adapted.as_ref()?.cuts()));
    let mut head = Head {
        study: keys,
        mesh_bytes: body.len(),
        h: size.h(),
        halvings: size.halvings(),
        cuts,
        spaces: Some((
            study.element(),
            MultiplierChoice::of(study.solver.discretization.multiplier),
            study.solver.discretization.planes.clone(),
        )),
        solutions: Vec::new(),
        steps: study.solver.discretization.steps,
    };
    for solved in std::iter::successors(solved, |solved| solved.unloaded.as_deref()) {
        let (start, statistics, mut unknowns) = (body.len(), solved.statistics(), 0);
        if statistics.is_external {
            let vectors = solved.vectors();
            unknowns = vectors[0].len();
            body.extend(vectors.iter().flatten().flat_map(|value| value.to_le_bytes()));
        } else {
            solved.write_to(&mut body).map_err(|error| Error::Input(error.to_string()))?;
        }
        let backend = (!statistics.is_external).then(|| BackendChoice::of(statistics.backend));
        head.solutions.push(Entry { bytes: body.len() - start, cost: solved.cost, backend, unknowns });
    }
    body.extend(solved.and_then(|solved| solved.log.as_deref()).map(Log::to_bytes).unwrap_or_default());
    let mut bytes = [format!("{FIRST_LINE}\n{}\n", serde_json::json!(head)).into_bytes(), body].concat();
    bytes.extend(checksum_of(&bytes).to_le_bytes());
    Ok(bytes)
}

/// The head, the study, the mesh's size, and the bytes of the solutions.
fn unpack(bytes: &[u8]) -> Result<(Head, Arc<Study>, MeshSize, &[u8])> {
    let intact =
        bytes.split_last_chunk().filter(|(content, checksum)| checksum_of(content).to_le_bytes() == **checksum);
    let mut parts = intact.ok_or_else(damaged)?.0.splitn(3, |&byte| byte == b'\n');
    if parts.next() != Some(FIRST_LINE.as_bytes()) {
        return Err(unusable("it has another format; use a newer release"));
    }
    let head: Head = parts.next().and_then(|line| serde_json::from_slice(line).ok()).ok_or_else(damaged)?;
    let (mesh, solutions) = parts.next().and_then(|body| body.split_at_checked(head.mesh_bytes)).ok_or_else(damaged)?;
    let mut study = Study::unpacked(&head.study, mesh)?;
    if let Some((element, multiplier, planes)) = head.spaces.clone() {
        let mut own = study.solver.discretization.clone();
        (own.order, own.multiplier, own.planes, own.steps) = (element.order(), multiplier.space(), planes, head.steps);
        study = study.discretized(&own);
    }
    let first = MeshSize::new(head.h * 2f64.powf(head.halvings.into())).map_err(|_| damaged())?;
    let size = (0..head.halvings).fold(first, |size, _| size.halved());
    Ok((head, study.into(), size, solutions))
}

impl Assembled {
    /// All that [`Self::from_bytes`] needs, in this release or a later one.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        pack(&self.study, self.size, None)
    }

    /// The problem that gave these bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        unpack(bytes).and_then(|(_, study, size, _)| Self::new(study, size))
    }
}

impl Solve {
    /// All that [`Self::from_bytes`] needs, in this release or a later one.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        pack(&self.study, self.solved.size, Some(&self.solved))
    }

    /// The solve that gave these bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (head, study, size, mut rest) = unpack(bytes)?;
        let adapt = |cuts: &Vec<_>| study.solver.first_mesh(&study.model, size).ok()?.with_cuts(cuts);
        let adapted = head.cuts.as_ref().map(|cuts| adapt(cuts).ok_or_else(damaged)).transpose()?;
        let mesh = adapted.as_ref().map_or(Mesh::Uniform(size), Mesh::Adapted);
        let mut restore = |entry: &Entry, own: &Study| {
            let bytes = rest.split_off(..entry.bytes).ok_or_else(damaged)?;
            let Some(backend) = entry.backend else {
                let values: Vec<f64> = bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect();
                let (u, multipliers) = values.split_at_checked(entry.unknowns).ok_or_else(damaged)?;
                return Ok(Assembled::new(study.clone(), size)?.solution(u, multipliers)?.solved);
            };
            let mut solver = own.solver.clone();
            solver.backend = backend.backend();
            Ok::<_, Error>(Solved::given(mesh.restore(&solver, own, bytes).ok_or_else(damaged)?, own, mesh, entry.cost))
        };
        let mut solved = restore(head.solutions.first().ok_or_else(damaged)?, &study)?;
        if let Some((entry, unloaded)) = head.solutions.get(1).zip(study.unloaded()) {
            solved.unloaded = Some(Box::new(restore(entry, &unloaded)?));
        }
        if head.steps > 0 {
            solved.log = Some(Log::from_bytes(&study, rest).ok_or_else(damaged)?.into());
        }
        Ok(Self { study, solved })
    }
}
