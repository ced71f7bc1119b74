//! The `interlayer` command as a user runs it.

mod bad_input;
mod check;
mod harness;
mod limits;
mod manage;
mod models;
mod paper;
mod rates;
mod saved;
mod slurm;
mod store;
mod study;
mod vary;
