//! Work runs on other threads, while the caller's waits without the GIL, passes on messages and watches for Ctrl-C.

use interlayer_study::{Error, Observer, Workbench};
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pyo3::import_exception!(interlayer._errors, InputError);
pyo3::import_exception!(interlayer._errors, NotConverged);

/// How often signals are looked for.
const POLL: Duration = Duration::from_millis(50);
/// How long an interrupted call waits for the solver's step to end. A longer step ends in the background.
const GRACE: Duration = Duration::from_secs(2);

struct Threads {
    /// 0 for one per core, or per CPU of the Slurm job.
    count: usize,
    /// With the process that it was started in. A forked child has none of its parent's threads.
    pool: Option<(u32, Arc<ThreadPool>)>,
}

static THREADS: Mutex<Threads> = Mutex::new(Threads { count: 0, pool: None });

pub fn set_threads(count: usize) {
    *THREADS.lock().unwrap_or_else(PoisonError::into_inner) = Threads { count, pool: None };
}

fn pool() -> PyResult<Arc<ThreadPool>> {
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = threads.pool.as_ref().filter(|(process, _)| *process == std::process::id()) {
        return Ok(pool.clone());
    }
    let count = Some(threads.count).filter(|&count| count > 0).or_else(interlayer::slurm_cpus);
    let pool = ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).build();
    let pool = Arc::new(pool.map_err(|error| PyOSError::new_err(format!("cannot start the threads: {error}")))?);
    // Dropping the parent's pool would try to wake its threads.
    std::mem::forget(threads.pool.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

enum Message<T> {
    Note(String),
    Warning(String),
    Ended(std::thread::Result<Result<T, Error>>),
}

struct Relay<T> {
    sender: Sender<Message<T>>,
    stop: Arc<AtomicBool>,
}

impl<T: Send> Observer for Relay<T> {
    fn finished(&self, result: &str) {
        self.note(result);
    }

    fn note(&self, note: &str) {
        _ = self.sender.send(Message::Note(note.to_owned()));
    }

    fn warn(&self, warning: &str) {
        _ = self.sender.send(Message::Warning(warning.to_owned()));
    }

    fn wants_stop(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

pub fn run<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    run_with(py, |_| Ok(work()))
}

pub fn run_with<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Workbench<'_>) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = channel();
    let stop = Arc::new(AtomicBool::new(false));
    let relay = Relay { sender, stop: stop.clone() };
    pool()?.spawn(move || {
        let ending = catch_unwind(AssertUnwindSafe(|| work(Workbench::new(interlayer::STUDIES, &relay))));
        _ = relay.sender.send(Message::Ended(ending));
    });
    let ending = listen(py, &mut receiver);
    if ending.is_err() {
        stop.store(true, Relaxed);
        let deadline = Instant::now() + GRACE;
        py.detach(move || while receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())).is_ok() {});
    }
    ending?.map_err(exception)
}

/// The work's own result, or what Python raised meanwhile.
fn listen<T: Send>(py: Python<'_>, receiver: &mut Receiver<Message<T>>) -> PyResult<Result<T, Error>> {
    let pass_on = |function: &str, text: String| py.import("interlayer._errors")?.call_method1(function, (text,));
    loop {
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(Message::Note(text)) => drop(pass_on("note", text)?),
            Ok(Message::Warning(text)) => drop(pass_on("warn", text)?),
            Ok(Message::Ended(ending)) => return Ok(ending.unwrap_or_else(|panic| resume_unwind(panic))),
            Err(_) => {}
        }
        py.check_signals()?;
    }
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(message),
        Error::Solve(message) => NotConverged::new_err(message),
        Error::Stopped => PyKeyboardInterrupt::new_err(()),
        other => PyOSError::new_err(other.to_string()),
    }
}
