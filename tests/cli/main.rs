//! The `interlayer` command as a user runs it.

mod accuracy;
mod adaptive;
mod bad_input;
mod bars;
mod calibration;
mod check;
mod comparisons;
mod composed;
mod curved;
mod degrees;
#[path = "../solver/exact.rs"]
mod exact;
mod exports;
mod folders;
mod formulations;
mod gmsh;
mod hard;
mod harness;
mod history;
mod infinite;
mod inp;
mod known;
mod laws;
mod limits;
mod locking;
mod manage;
mod meant;
mod models;
mod newton;
mod paper;
mod patches;
mod pavements;
mod peaks;
mod posed;
mod profiles;
mod rates;
mod reactions;
mod regions;
mod release;
mod saved;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod slurm_faults;
mod steps;
mod store;
mod study;
mod tables;
mod units;
mod vary;
mod verdicts;
mod wheels;
