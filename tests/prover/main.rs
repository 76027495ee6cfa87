//! The prover.

mod brute_force;
mod calculi;
#[cfg(feature = "cli")]
mod cli;
mod goals;
mod hard;
mod kripke;
mod models;
mod premises;
mod problems;
mod readings;
mod semantics;
mod tableaux;
mod tense_example;
