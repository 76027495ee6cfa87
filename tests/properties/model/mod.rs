//! The paper's definitions, executed literally on values. It shares no code with gseq.

pub mod calculus;
pub mod grammar;
pub mod proof;
