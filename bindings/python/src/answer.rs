//! The prover's answers, and countermodels.

use std::sync::Arc;

use gseq::search::{self, Reason};
use gseq_common::Answer::{Proved, Refuted, Unknown};
use gseq_common::Style;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyFrozenSet};

use crate::calls::{Outcome, interruptibly};
use crate::convert::{Names, Triple, triple};
use crate::proof::Proof;

/// What `Calculus.prove` came to. It is true if the goal was proved.
#[pyclass(frozen, module = "gseq")]
pub struct Answer(pub gseq_common::Answer, pub Option<String>);

#[pymethods]
impl Answer {
    /// `proved`, `refuted` or `unknown`.
    #[getter]
    fn status(&self) -> &'static str {
        match self.0 {
            Proved(_) => "proved",
            Refuted(_) => "refuted",
            Unknown(_) => "unknown",
        }
    }

    /// How the goal was read, in the syntax of files, if it was given as text.
    #[getter]
    fn goal(&self) -> Option<&str> {
        self.1.as_deref()
    }

    /// If it was proved, the proof, which the checker has accepted.
    #[getter]
    fn proof(&self) -> Option<Proof> {
        match &self.0 {
            Proved(proof) => Some(Proof(proof.clone())),
            _ => None,
        }
    }

    /// If it was refuted, the countermodel, which the model checker has accepted.
    #[getter]
    fn model(&self) -> Option<Countermodel> {
        match &self.0 {
            Refuted(model) => Some(Countermodel(model.clone())),
            _ => None,
        }
    }

    /// If it is unknown, one word on why, such as `timeout`, `memory` or `exhausted`.
    #[getter]
    fn reason(&self) -> Option<&'static str> {
        match self.0 {
            Unknown(Reason::Cancelled) => Some("timeout"),
            Unknown(reason) => Some(reason.name()),
            _ => None,
        }
    }

    fn __bool__(&self) -> bool {
        matches!(self.0, Proved(_))
    }

    fn __repr__(&self) -> String {
        match self.reason() {
            Some(reason) => format!("<Answer unknown: {reason}>"),
            None => format!("<Answer {}>", self.status()),
        }
    }
}

/// A finite Kripke model in which the goal fails at world 0.
#[pyclass(frozen, module = "gseq")]
pub struct Countermodel(Arc<search::Countermodel>);

#[pymethods]
impl Countermodel {
    /// If the goal is a g-sequent, the world of each of its vertices.
    #[getter]
    fn vertices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.vertices().into_py_dict(py)
    }

    /// For each world, the atoms that are true there.
    #[getter]
    fn worlds<'py>(&self, py: Python<'py>) -> PyResult<Vec<Names<'py>>> {
        (0..self.0.world_count())
            .map(|world| PyFrozenSet::new(py, self.0.atoms(world)))
            .collect()
    }

    /// Triples `(world, edge type, world)`. The relations are their closure under the productions.
    #[getter]
    fn edges(&self) -> Vec<Triple> {
        let grammar = self.0.logic().grammar();
        self.0
            .edges()
            .iter()
            .map(|&edge| triple(grammar, edge))
            .collect()
    }

    /// The strict intuitionistic order, where the calculus has no edge type for it.
    #[getter]
    fn order(&self) -> Vec<(usize, usize)> {
        self.0.order().to_vec()
    }

    /// For each world, the objects that quantifiers range over.
    #[getter]
    fn domains<'py>(&self, py: Python<'py>) -> PyResult<Vec<Names<'py>>> {
        (0..self.0.world_count())
            .map(|world| PyFrozenSet::new(py, self.0.domain(world)))
            .collect()
    }

    /// The object that each constant, and each function applied to objects, denotes.
    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.values().into_py_dict(py)
    }

    /// If false, it shows only that the rules cannot derive the goal.
    #[getter]
    fn is_of_declared_semantics(&self) -> bool {
        self.0.is_of_declared_semantics()
    }

    /// Writes it as `text`, `json`, `dot`, `svg` or `latex`, which `standalone` makes a whole document.
    #[pyo3(signature = (format="text", *, standalone=false))]
    fn render(&self, py: Python<'_>, format: &str, standalone: bool) -> Outcome<String> {
        let style = Style {
            standalone,
            ..Style::plain(format)
        };
        interruptibly(py, |budget| style.model(&self.0, budget))
    }

    fn __repr__(&self) -> String {
        format!("<Countermodel worlds={}>", self.0.world_count())
    }

    fn _repr_svg_(&self) -> Option<String> {
        self.0.to_svg().ok()
    }
}
