//! The objects that the C and Python bindings both offer.
//!
//! Neither language can borrow, so each object here owns what it needs, and they can be dropped in
//! any order. Formats and points of the lattice go by name.

mod calculus;
mod files;
mod paths;
mod proof;
mod style;

pub use calculus::{Answer, Calculus, Given, Posed, Question, Search};
pub use files::{load, parse};
pub use paths::{Mark, Paths};
pub use proof::{Point, Proof};
pub use style::Style;

use gseq::{Error, ErrorKind};

/// An error of the kind [`ErrorKind::BadInput`].
#[cold]
pub fn bad_input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadInput, message)
}

/// An error of the kind [`ErrorKind::Misuse`].
#[cold]
pub fn misuse(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Misuse, message)
}

/// What a call has found doubtful, for the host to show. The command line prints the same.
pub type Warnings = Vec<String>;
