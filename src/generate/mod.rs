//! Seeded synthetic calculi, graphs, search traces and proofs, for tests and benchmarks.
//!
//! The same settings give the same result on every run and machine. Another release may give another.
//!
//! ```
//! use gseq::generate::{Calculi, Dependencies, Proofs};
//! use gseq::{Budget, Terms};
//!
//! # fn main() -> gseq::Result<()> {
//! let logic = Calculi::new(6, 10).dependencies(Dependencies::Fan).generate()?;
//! let (mut terms, budget) = (Terms::new(), &mut Budget::unlimited());
//! let proof = Proofs::new(1000).seed(7).generate(&logic, &mut terms, budget)?;
//! assert_eq!(proof.len(), 1000);
//! proof.check(logic.calculus(), &mut terms, budget)?;
//! # Ok(()) }
//! ```

mod calculi;
mod graphs;
mod proofs;
mod random;
mod traces;

pub use calculi::{Calculi, Dependencies};
pub use graphs::{GraphShape, Graphs};
pub use proofs::Proofs;
pub use traces::{Operation, Traces};

use crate::{Error, ErrorKind};

fn impossible(cause: &str) -> Error {
    Error::new(ErrorKind::BadInput, cause)
}
