//! Readers of the field's problem files: TPTP, QMLTP, KSP, LWB, InToHyLo and DIMACS.
//!
//! Each format is read by its own grammar, into [`Problem`]s for the [prover](crate::search). A file's
//! names are fitted to the calculus, so that none collides with another or with one of the calculus's.
//! Like the prover, the readers use only what the crate exports.
//!
//! ```
//! use gseq::problems::ProblemReader;
//! use gseq::{Limits, Terms};
//!
//! # fn main() -> gseq::Result<()> {
//! let file = b"tff(frames, logic, $modal == [$modalities == $modal_system_S4]).
//!              tff(always, axiom, p => q).
//!              tff(goal, conjecture, [.] p => [.] [.] q).";
//! let (mut reader, mut terms) = (ProblemReader::new(), Terms::new());
//! let logic = reader.specified_logic("sample.p", file, &Limits::default())?;
//! assert_eq!(logic.name(), Some("S4"));
//!
//! let problems = reader.read(&logic, &mut terms, "sample.p", file)?;
//! assert_eq!(problems[0].entailment().global_premises().len(), 1);
//! # Ok(()) }
//! ```

mod cube;
mod dialect;
mod dimacs;
mod domains;
mod format;
mod frames;
mod intohylo;
mod ksp;
mod lwb;
mod problem;
mod reader;
mod scanner;
mod specification;
mod tptp;
mod vocabulary;

pub use format::Format;
pub use problem::Problem;
pub use reader::{ProblemReader, read_problems};
