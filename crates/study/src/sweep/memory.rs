//! Refusing a mesh that would not fit in memory, before any work is done.

use crate::error::Result;
use crate::format::{bytes, mesh_size, significant};
use crate::spec::{PROBED, Study, outlined_triangles};
use interlayer_core::MeshSize;

/// The program itself, while it solves.
const PROGRAM_BYTES: f64 = 46e6;
/// The program with its fonts, while it writes a report, in 2D and in 3D.
const REPORT_BYTES: [f64; 2] = [59e6, 63e6];
/// Each thread draws a figure. A report has about this many large ones, in 2D and in 3D.
const FIGURES: [usize; 2] = [4, 12];
/// For a figure while it is drawn, in 2D and in 3D, and while it is converted to PDF or PNG.
const DRAWING_BYTES: [f64; 2] = [0.5e6, 2.2e6];
const CONVERSION_BYTES: f64 = 8.5e6;
/// While the drawings of a given mesh are converted: for each outlined triangle, or for the pixels that replace them.
const TRIANGLE_BYTES: f64 = 5e3;
const PIXELS_BYTES: f64 = 2e6;
/// For an element of a given mesh, which the report still needs.
const GIVEN_ELEMENT_BYTES: f64 = 800.0;
/// The allocator keeps this share of a solve's memory through the report, in 2D and in 3D, up to this many bytes.
const KEPT_SHARE: [f64; 2] = [0.6, 0.68];
const MOST_KEPT_BYTES: f64 = 50e6;
/// For the figure of the adapted meshes.
const MESH_FIGURE_BYTES: f64 = 45e6;
/// For a row of `history.csv`, as it is logged and as it is written.
const ROW_BYTES: f64 = 3e3;
/// For a point of a profile: its readings, its row of `profiles.csv` and its part of a figure. Then for each uncertainty in that row.
const STATION_BYTES: [f64; 2] = [5.2e3, 70.0];
/// The last adapted mesh may have this many times the dofs that were asked for.
const OVERSHOOT: f64 = 2.0;

/// An accuracy of about 1% is usually reached by this degree.
const USUAL_DEGREE: usize = 5;

/// The bytes that this process may still take: the least that the system, its control group, `ulimit -v` and
/// Slurm allow.
pub(crate) fn available_memory() -> f64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let [root, own] = [system.cgroup_limits(), own_group(&mut system)]
        .map(|group| group.map(|limits| limits.total_memory.saturating_sub(limits.rss).max(1)));
    let address_space = std::fs::read_to_string("/proc/self/limits").ok().and_then(|limits| {
        limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?.parse().ok()
    });
    // A system that does not tell reports 0.
    let known = [Some(system.available_memory()), root, own, address_space, slurm_grant()]
        .into_iter()
        .flatten()
        .filter(|&bytes| bytes > 0);
    known.min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

/// The least limit of this process's control group and of those above it.
fn own_group(system: &mut sysinfo::System) -> Option<sysinfo::CGroupLimits> {
    let own = sysinfo::get_current_pid().ok()?;
    let nothing = sysinfo::ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(sysinfo::ProcessesToUpdate::Some(&[own]), false, nothing);
    system.process(own)?.cgroup_limits()
}

/// The memory of the Slurm job that this runs in.
fn slurm_grant() -> Option<u64> {
    let number = |name: &str| std::env::var(name).ok()?.parse::<u64>().ok();
    let per_cpu = || Some(number("SLURM_MEM_PER_CPU")?.saturating_mul(number("SLURM_CPUS_ON_NODE").unwrap_or(1)));
    number("SLURM_MEM_PER_NODE").or_else(per_cpu).map(|megabytes| megabytes.saturating_mul(1 << 20))
}

pub(crate) fn memory_estimate(study: &Study, size: MeshSize) -> Result<f64> {
    let mut solver = study.solver.clone();
    if study.wants_inf_sup() {
        solver.backend = Some(interlayer_core::Backend::Direct);
    }
    let solve = solver.memory_estimate(&study.model, size).map_err(|error| study.explain(error.into()))?;
    Ok(with_program(study, solve))
}

fn with_program(study: &Study, solve: f64) -> f64 {
    // A history under the weight alone runs beside the other.
    let has_twin = study.model.end().is_some() && study.has_weight() && !study.model.is_infinite();
    let rows = study.solver.discretization.steps * (study.probes.len() + study.model.contacts().div_ceil(4));
    let solve = solve * if has_twin { 2.0 } else { 1.0 } + ROW_BYTES * rows as f64;
    // An absurd size can overflow to NaN.
    if solve.is_nan() {
        return f64::INFINITY;
    }
    let kept = (KEPT_SHARE[study.model.dim() - 2] * solve).min(MOST_KEPT_BYTES);
    (PROGRAM_BYTES + solve).max(report_bytes(study) + kept) + profile_bytes(study)
}

fn profile_bytes(study: &Study) -> f64 {
    let stations: usize = study.profiles.iter().map(|profile| profile.stations.len()).sum();
    let columns = study.followed_columns().len() + if study.has_weight() { 2 * PROBED.len() } else { 0 };
    stations as f64 * (STATION_BYTES[0] + STATION_BYTES[1] * columns as f64)
}

fn adapted_memory(study: &Study, elements: f64) -> f64 {
    MESH_FIGURE_BYTES + with_program(study, study.solver.adapted_memory_estimate(&study.model, elements))
}

/// The elements that an adaptive study's last mesh may have, if its dofs are limited.
fn most_elements(study: &Study) -> Option<f64> {
    let dofs_per_element = study.element().facts().dofs_per_element[study.model.dim() - 2];
    Some(OVERSHOOT * study.adaptive?.dofs? / dofs_per_element)
}

/// What the largest solve of a study takes, as far as its mesh is known.
pub(crate) fn sweep_memory(study: &Study) -> Result<f64> {
    study.others().try_fold(own_sweep_memory(study)?, |most, other| Ok(most.max(own_sweep_memory(other)?)))
}

fn own_sweep_memory(study: &Study) -> Result<f64> {
    if study.accuracy.is_some() && !study.degrees.is_empty() {
        return memory_estimate(&study.of_degree(USUAL_DEGREE), study.finest());
    }
    let uniform = study.meshes.last().map_or(Ok(0.0), |&size| memory_estimate(study, size))?;
    Ok(most_elements(study).map_or(uniform, |elements| adapted_memory(study, elements).max(uniform)))
}

fn report_bytes(study: &Study) -> f64 {
    let kind = study.model.dim() - 2;
    let is_converted = study.formats().iter().any(|format| format.is_converted());
    let figure = DRAWING_BYTES[kind] + if is_converted { CONVERSION_BYTES } else { 0.0 };
    let elements: usize = study.model.layers().iter().filter_map(|layer| Some(layer.mesh()?.cells().len())).sum();
    let mesh_drawing = match outlined_triangles(&study.model) {
        0 if elements > 0 => PIXELS_BYTES,
        triangles => TRIANGLE_BYTES * triangles as f64,
    };
    REPORT_BYTES[kind]
        + figure * rayon::current_num_threads().min(FIGURES[kind]) as f64
        + GIVEN_ELEMENT_BYTES * elements as f64
        + if is_converted { mesh_drawing } else { 0.0 }
}

pub(crate) fn require_memory(study: &Study, size: MeshSize) -> Result<()> {
    let what = format!("H = {}", mesh_size(size.h()));
    require(study, memory_estimate(study, size)?, &what, "choose a coarser mesh (--finest, --h)")
}

/// For K as a matrix, which the solve of the paper's boxes does without.
pub(crate) fn require_matrix_memory(study: &Study, size: MeshSize) -> Result<()> {
    // An entry is held in blocks, in rows, and twice while those are handed over: 8, 12 and twice 16 bytes.
    let needed = 52.0 * study.solver.stiffness_entries(&study.model, size);
    require(study, needed, &format!("the stiffness matrix at H = {}", mesh_size(size.h())), "choose a coarser mesh")
}

pub(super) fn require_adapted_memory(study: &Study, elements: f64) -> Result<()> {
    let what = format!("an adapted mesh of {} elements", significant(elements, 2));
    require(study, adapted_memory(study, elements), &what, "lower the `dofs` of `adaptive`, or raise its `error`")
}

/// With a goal for the error too, an adaptive study may never come near its dofs, so each mesh is judged in turn.
pub(crate) fn require_sweep_memory(study: &Study) -> Result<()> {
    study.others().try_for_each(require_sweep_memory)?;
    // An accuracy takes two solves at least, and goes on while they fit.
    let second = study.accuracy.and(study.degrees.get(1)).map(|&degree| study.of_degree(degree));
    require_memory(second.as_ref().unwrap_or(study), study.finest())?;
    let elements = most_elements(study).filter(|_| study.adaptive.is_some_and(|goals| goals.error.is_none()));
    elements.map_or(Ok(()), |elements| require_adapted_memory(study, elements))
}

fn require(study: &Study, needed: f64, what: &str, remedy: &str) -> Result<()> {
    let available = available_memory();
    if needed <= available {
        return Ok(());
    }
    let [needed, available] = [needed, available].map(bytes);
    Err(study.source.refusal(
        "",
        &format!("{}{what} needs about {needed} of memory, and {available} is available; {remedy}", study.prefix()),
    ))
}
