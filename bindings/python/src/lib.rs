//! The native module of the Python package. Its doc comments are the docstrings, `gseq/_gseq.pyi` has
//! its types, and `docs/python.md` is its manual.

mod answer;
mod calculus;
mod calls;
mod convert;
mod formula;
mod lattice;
mod log;
mod paths;
mod proof;
mod query;

#[pyo3::pymodule]
mod _gseq {
    #[pymodule_export]
    use crate::{
        answer::{Answer, Countermodel},
        calculus::{Calculus, builtins, load, parse},
        calls::{Error, InputWarning},
        formula::Formula,
        lattice::Lattice,
        log::SearchLog,
        paths::{Mark, PathIndex, Paths},
        proof::{Measures, Proof},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
