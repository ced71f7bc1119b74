//! Progress on standard error: a bar on a terminal, and a line for each finished piece of work.

use indicatif::{ProgressBar, ProgressStyle};
use interlayer_study::Observer;
use std::io::Write;
use std::time::Duration;

const LENGTH: u64 = 100;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg:24} {bar:30} {elapsed}");
        Self(ProgressBar::new(LENGTH).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    fn line(&self, text: &str) {
        // A closed standard error is no reason to stop a solve.
        self.0.suspend(|| drop(writeln!(std::io::stderr(), "{text}")));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

impl Observer for Progress {
    fn started(&self, what: &str) {
        self.0.set_message(what.to_owned());
        self.0.reset();
        self.0.enable_steady_tick(Duration::from_millis(200));
    }

    fn advanced(&self, fraction: f64) {
        self.0.set_position(self.0.position().max((fraction * LENGTH as f64) as u64));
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
