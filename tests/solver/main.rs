//! The solver against independent values, exact solutions and itself.

mod composed;
mod conic;
mod decomposition;
mod elements;
mod estimates;
mod exact;
mod general;
mod history;
mod invariance;
mod manufactured;
mod mixtures;
mod models;
mod posed;
mod problem;
mod reference;
mod robustness;
mod stacks;
mod temperature;
mod unheld;
