//! How a run ends.

use std::io;

use gseq::ErrorKind;

use crate::messages;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    Error(gseq::Error),
    /// Whoever reads the output has seen enough.
    ClosedPipe,
}

pub type Outcome<T = Status> = Result<T, Failure>;

impl Failure {
    pub fn bad_input(message: impl Into<String>) -> Self {
        gseq::Error::new(ErrorKind::BadInput, message).into()
    }

    pub fn undecided(message: impl Into<String>) -> Self {
        gseq::Error::new(ErrorKind::OutOfBudget, message).into()
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> Status {
        let Failure::Error(error) = self else {
            return Status::Yes;
        };
        messages::error(&error);
        match error.kind() {
            ErrorKind::InvalidProof => Status::No,
            ErrorKind::OutOfBudget | ErrorKind::Cancelled => Status::Undecided,
            _ => Status::BadInput,
        }
    }
}

impl From<gseq::Error> for Failure {
    fn from(error: gseq::Error) -> Self {
        Failure::Error(error)
    }
}

/// For writing. [`Output`](crate::output::Output) replaces this by its own account of the error.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        gseq::Error::new(ErrorKind::Output, error.to_string()).into()
    }
}
