//! The processor time that a solve takes.

/// Runs `work`, and returns the seconds that all threads of this process were busy meanwhile, if the system tells.
pub(super) fn with_cpu_seconds<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let before = cpu_seconds();
    let result = work();
    (result, cpu_seconds().zip(before).map(|(after, before)| after - before))
}

#[cfg(unix)]
fn cpu_seconds() -> Option<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    Some(1e-6 * (usage.user_time() + usage.system_time()).num_microseconds() as f64)
}

#[cfg(not(unix))]
fn cpu_seconds() -> Option<f64> {
    None
}
