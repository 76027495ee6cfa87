//! How the engine is called: its errors become exceptions, and a long call can be interrupted.

use std::ffi::CString;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use gseq::render::printable;
use gseq::{Budget, ErrorKind};
use gseq_common::{Warnings, bad_input};
use pyo3::exceptions::{PyException, PyUserWarning};
use pyo3::prelude::*;

/// Looking for a signal takes the interpreter lock, which another thread may be slow to give.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    gseq,
    Error,
    PyException,
    "Bad input or misuse. `kind` is `bad-input`, `invalid-proof`, `refused`, `misuse`, `limit`, `timeout` or `internal`."
);

pyo3::create_exception!(
    gseq,
    InputWarning,
    PyUserWarning,
    "A calculus or a goal is legal, and may not mean what its author meant."
);

/// Runs a call that can warn, and then issues its warnings. A filter may turn one into an exception.
pub fn warning<T>(call: impl FnOnce(&mut Warnings) -> Outcome<T>) -> Outcome<T> {
    let mut warnings = Warnings::new();
    let value = call(&mut warnings)?;
    for warning in warnings {
        let message = CString::new(printable(&warning).as_bytes()).unwrap_or_default();
        Python::attach(|py| PyErr::warn(py, &py.get_type::<InputWarning>(), &message, 1))?;
    }
    Ok(value)
}

/// What `?` makes of the engine's errors and of Python's. One of the engine becomes an exception only
/// on the way out, since that may run Python code, which must not happen while a store is locked.
pub enum Failure {
    Engine(gseq::Error),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<gseq::Error> for Failure {
    fn from(error: gseq::Error) -> Self {
        Failure::Engine(error)
    }
}

impl From<PyErr> for Failure {
    fn from(exception: PyErr) -> Self {
        Failure::Python(exception)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let error = match failure {
            Failure::Engine(error) => error,
            Failure::Python(exception) => return exception,
        };
        let (kind, message) = match error.kind() {
            ErrorKind::Cancelled => ("timeout", "the time ran out".to_owned()),
            ErrorKind::InvalidProof => ("invalid-proof", error.to_string()),
            ErrorKind::Refused => ("refused", error.to_string()),
            ErrorKind::Misuse => ("misuse", error.to_string()),
            ErrorKind::Limit | ErrorKind::OutOfBudget => ("limit", error.to_string()),
            ErrorKind::Internal => ("internal", error.to_string()),
            _ => ("bad-input", error.to_string()),
        };
        let exception = Error::new_err(message);
        let marked = Python::attach(|py| exception.value(py).setattr("kind", kind));
        marked.err().unwrap_or(exception)
    }
}

/// Runs `work` without the interpreter lock. If a signal's handler raises meanwhile, as that of Ctrl-C
/// does, the budget ends and that exception is the outcome.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut Budget) -> gseq::Result<T> + Send,
) -> Outcome<T> {
    within(py, None, work)
}

/// As [`interruptibly`], and the budget also ends after so many seconds.
pub fn within<T: Send>(
    py: Python<'_>,
    seconds: Option<f64>,
    work: impl FnOnce(&mut Budget) -> gseq::Result<T> + Send,
) -> Outcome<T> {
    let seconds = seconds.unwrap_or(f64::INFINITY);
    if seconds.is_nan() || seconds < 0.0 {
        return Err(bad_input("a timeout is a number of seconds, 0 or more").into());
    }
    let start = Instant::now();
    let last_look = Mutex::new(start);
    let raised = Arc::new(OnceLock::new());
    let seen = raised.clone();
    let mut budget = Budget::unlimited().cancel_when(move || {
        if let Ok(mut last_look) = last_look.try_lock()
            && last_look.elapsed() >= BETWEEN_LOOKS
        {
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                seen.get_or_init(|| exception);
            }
            *last_look = Instant::now();
        }
        seen.get().is_some() || start.elapsed().as_secs_f64() >= seconds
    });
    let outcome = py.detach(|| work(&mut budget));
    match raised.get() {
        Some(exception) => Err(exception.clone_ref(py).into()),
        None => Ok(outcome?),
    }
}
