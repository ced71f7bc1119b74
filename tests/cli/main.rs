//! The `interlayer` command as a user runs it.

mod adaptive;
mod bad_input;
mod calibration;
mod check;
#[path = "../solver/exact.rs"]
mod exact;
mod exports;
mod folders;
mod gmsh;
mod hard;
mod harness;
mod known;
mod laws;
mod limits;
mod manage;
mod models;
mod paper;
mod pavements;
mod posed;
mod rates;
mod release;
mod saved;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod slurm_faults;
mod store;
mod study;
mod tables;
mod vary;
mod verdicts;
