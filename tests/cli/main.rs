//! The `interlayer` command as a user runs it.

mod bad_input;
mod harness;
mod paper;
mod study;
