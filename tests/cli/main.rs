//! The `interlayer` command as a user runs it.

mod bad_input;
mod check;
mod harness;
mod limits;
mod manage;
mod paper;
mod rates;
mod saved;
mod store;
mod study;
