//! The states of a history that are kept on disk, for ParaView.
//!
//! Their file holds a line with its format, and then records of one length: a solution's bytes, and their 128-bit XXH3
//! checksum. Each has its place, so a run that resumes writes over whatever a killed one left.

use crate::spec::{Study, VtuChoice};
use interlayer_core::Solution;
use interlayer_support::checksum::checksum_of;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

const FIRST_LINE: &[u8] = b"interlayer frames, format 1\n";
/// By default the files for ParaView take about so many bytes at most, and show at most so many steps.
const BUDGET: f64 = 100e6;
const MOST_STEPS: usize = 200;
/// What they take for a dof, in 2D and in 3D.
const DOF_BYTES: [f64; 2] = [100.0, 250.0];

#[derive(Clone)]
pub(crate) struct Frames {
    path: PathBuf,
    /// Every so many steps are kept, and the last.
    pub stride: usize,
    steps: usize,
    record: usize,
}

fn bytes_of(solution: &Solution) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    solution.write_to(&mut bytes)?;
    bytes.extend(checksum_of(&bytes).to_le_bytes());
    Ok(bytes)
}

impl Frames {
    /// For the history of any of its solutions. `None` if the study wants none, or two would be too large.
    pub(super) fn new(path: PathBuf, study: &Study, solution: &Solution) -> Option<Self> {
        let steps = solution.discretization().steps;
        let shown = match study.report().vtu.unwrap_or_default() {
            VtuChoice::Never => 0,
            VtuChoice::Auto => {
                MOST_STEPS.min((BUDGET / (DOF_BYTES[study.model.dim() - 2] * solution.dofs() as f64)) as usize)
            }
            VtuChoice::Always => steps,
        };
        (shown > 0).then(|| {
            Some(Self { path, stride: steps.div_ceil(shown), steps, record: bytes_of(solution).ok()?.len() })
        })?
    }

    fn start_of(&self, step: usize) -> SeekFrom {
        SeekFrom::Start((FIRST_LINE.len() + step.div_ceil(self.stride) * self.record) as u64)
    }

    /// The steps that are kept.
    pub fn kept(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.steps).step_by(self.stride).chain([self.steps])
    }

    /// Writes a solution, if its step is kept.
    pub(super) fn offer(&self, solution: &Solution) -> io::Result<()> {
        let step = solution.steps_done();
        if !step.is_multiple_of(self.stride) && step != self.steps {
            return Ok(());
        }
        let mut file = File::options().write(true).create(true).truncate(false).open(&self.path)?;
        file.write_all(FIRST_LINE)?;
        file.seek(self.start_of(step))?;
        file.write_all(&bytes_of(solution)?)
    }

    /// The bytes of the solution after a step that is kept, unless they are lost or damaged.
    pub fn read(&self, step: usize) -> Option<Vec<u8>> {
        let (mut file, mut line, mut bytes) =
            (File::open(&self.path).ok()?, [0; FIRST_LINE.len()], vec![0; self.record]);
        file.read_exact(&mut line)
            .and_then(|()| file.seek(self.start_of(step)))
            .and_then(|_| file.read_exact(&mut bytes))
            .ok()?;
        let checksum = bytes.split_off(self.record - 16);
        (line == FIRST_LINE && checksum == checksum_of(&bytes).to_le_bytes()).then_some(bytes)
    }

    /// Makes what was written last through a loss of power.
    pub(super) fn sync(&self) {
        // A frame that is lost all the same is found out by its checksum.
        _ = File::options().write(true).open(&self.path).and_then(|file| file.sync_all());
    }
}
