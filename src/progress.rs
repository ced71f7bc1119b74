//! Progress on standard error: a line for each finished piece of work, and on a terminal a bar.
//!
//! A log gets no bar, but a line now and then from a piece of work that takes long.

use indicatif::{ProgressBar, ProgressStyle};
use interlayer_study::Observer;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const LENGTH: u64 = 100;
/// The seconds before a log's first such line, and the most between two. The pause doubles from one to the other.
const PAUSES: [u64; 2] = [2, 30];

pub struct Progress {
    bar: ProgressBar,
    /// When the next line for a log is due, in seconds since the work began.
    due: AtomicU64,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {prefix}\n  {bar:30} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new(LENGTH).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar, due: AtomicU64::new(PAUSES[0]) }
    }

    fn line(&self, text: &str) {
        // A closed standard error is no reason to stop a solve.
        self.bar.suspend(|| drop(writeln!(std::io::stderr(), "{text}")));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn started(&self, what: &str) {
        self.bar.set_prefix(what.to_owned());
        self.bar.set_message("");
        self.due.store(PAUSES[0], Relaxed);
        self.bar.reset();
        self.bar.enable_steady_tick(Duration::from_millis(200));
    }

    fn advanced(&self, fraction: f64) {
        self.bar.set_position(self.bar.position().max((fraction * LENGTH as f64) as u64));
    }

    fn reached(&self, stage: &str) {
        self.bar.set_message(stage.to_owned());
        let seconds = self.bar.elapsed().as_secs();
        if self.bar.is_hidden() && seconds >= self.due.load(Relaxed) {
            self.due.store(seconds + seconds.min(PAUSES[1]), Relaxed);
            self.line(&format!("  after {seconds} s of {}: {stage}", self.bar.prefix()));
        }
    }

    fn finished(&self, result: &str) {
        self.line(result);
    }

    fn note(&self, note: &str) {
        self.line(note);
    }

    fn warn(&self, warning: &str) {
        self.line(&format!("warning: {warning}"));
    }
}
