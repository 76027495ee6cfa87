//! Calculi, and all that starts from one.

use std::path::PathBuf;

use gseq::render::printable;
use gseq::{Builtin, View};
use gseq_common::{Question, Search, Style};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList, PyTuple};

use crate::answer::Answer;
use crate::calls::{Outcome, interruptibly, warning, within};
use crate::convert::{Names, names, point, preformatted};
use crate::formula::{Formula, Given, each, terms};
use crate::lattice::Lattice;
use crate::proof::Proof;
use crate::query::Query;

/// Takes the built-in calculus of this name, or else reads the `.gs` file at this path.
#[pyfunction]
pub fn load(py: Python<'_>, source: PathBuf) -> Outcome<Calculus> {
    warning(|warnings| interruptibly(py, |budget| gseq_common::load(&source, budget, warnings)))
        .map(Calculus)
}

/// Reads a calculus from the text of a `.gs` file. It opens no file.
#[pyfunction]
pub fn parse(py: Python<'_>, text: &str) -> Outcome<Calculus> {
    warning(|warnings| interruptibly(py, |budget| gseq_common::parse(text, budget, warnings)))
        .map(Calculus)
}

/// The name of each built-in calculus, with a line on what it is.
#[pyfunction]
pub fn builtins(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    Builtin::all()
        .map(|builtin| (builtin.name(), builtin.summary()))
        .into_py_dict(py)
}

/// A calculus at one point of its lattice, from `load` or `parse`. Threads may share it.
#[pyclass(frozen, module = "gseq")]
pub struct Calculus(pub gseq_common::Calculus);

#[pymethods]
impl Calculus {
    /// The name on its `calculus` line.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.logic().name()
    }

    /// The names of its edge types. A letter is one of them, or its converse, such as `~a`.
    #[getter]
    fn edge_types(&self) -> Vec<&str> {
        let grammar = self.0.logic().grammar();
        grammar
            .edge_types()
            .map(|at| grammar.edge_type_name(at))
            .collect()
    }

    /// Its rules other than Horn rules, each with its metavariables in the order of a step's bindings.
    #[getter]
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let calculus = self.0.logic().calculus();
        let rules = PyDict::new(py);
        for (rule, patterns) in calculus.rules().iter().zip(calculus.sequent_constraints()) {
            let name = |&metavariable| match patterns.patterns().view(metavariable) {
                Some(View::Name(name, _)) => name,
                _ => "?",
            };
            rules.set_item(
                rule.name(),
                Vec::from_iter(patterns.metavariables().iter().map(name)),
            )?;
        }
        Ok(rules)
    }

    /// The Horn rules that it keeps, which are its point in the lattice.
    #[getter]
    fn horn_rules<'py>(&self, py: Python<'py>) -> PyResult<Names<'py>> {
        let logic = self.0.logic();
        names(py, logic.grammar(), logic.calculus().horn_rules())
    }

    /// `None`, or why its translations may prove more than it does.
    #[getter]
    fn off_lattice(&self) -> Option<String> {
        self.0.logic().calculus().off_lattice()
    }

    /// The proofs of its file, right or wrong.
    #[getter]
    fn proofs(&self) -> Vec<Proof> {
        self.0.proofs().iter().cloned().map(Proof).collect()
    }

    /// Reads a formula, or takes over one of another calculus, whose modalities keep their names.
    fn formula(&self, formula: Given) -> Outcome<Formula> {
        Ok(Formula::new(&self.0, formula.term(&self.0)?))
    }

    /// `name(arguments)`. With no argument it is an atom, a variable, `true` or `false`.
    #[pyo3(signature = (name, *arguments))]
    fn atom(&self, name: &str, arguments: &Bound<'_, PyTuple>) -> Outcome<Formula> {
        let arguments = terms(&self.0, Some(arguments.as_any()))?;
        let term = self.0.terms().apply(name, &arguments)?;
        Ok(Formula::new(&self.0, term))
    }

    /// Searches for a proof or a countermodel of a formula, a sequent such as `"A, B |- C"`, or a g-sequent.
    ///
    /// The formulas of `assume` hold at the root, and those of `assume_globally` everywhere. `lemmas`
    /// lets the proof have lemmas, which can make it exponentially smaller. After `timeout` seconds,
    /// or at `memory` MiB (1024 by default), the answer is unknown.
    #[pyo3(signature = (goal, *, assume=None, assume_globally=None, lemmas=false, timeout=None, memory=None))]
    #[allow(clippy::too_many_arguments, reason = "they are keywords")]
    fn prove(
        &self,
        py: Python<'_>,
        goal: Given,
        assume: Option<&Bound<'_, PyAny>>,
        assume_globally: Option<&Bound<'_, PyAny>>,
        lemmas: bool,
        timeout: Option<f64>,
        memory: Option<u64>,
    ) -> Outcome<Answer> {
        let in_question = |given: Given| given.in_question(&self.0);
        let question = Question {
            goal: in_question(goal)?,
            local: each(assume, in_question)?,
            global: each(assume_globally, in_question)?,
        };
        let mut posed = warning(|warnings| Ok(self.0.pose(&question, warnings)?))?;
        let reading = posed.reading.take();
        let search = Search {
            lemmas,
            mebibytes: memory,
        };
        let answer = within(py, timeout, |budget| self.0.prove(posed, search, budget))?;
        Ok(Answer(answer, reading))
    }

    /// The calculus at another point: `"implicit"`, `"explicit"`, or the Horn rules to keep.
    ///
    /// It shares this one's formulas, and has no proofs.
    fn translate(&self, to: &Bound<'_, PyAny>) -> Outcome<Self> {
        warning(|warnings| Ok(Calculus(self.0.translate(&point(to)?, warnings)?)))
    }

    /// The lattice that it sits in.
    fn lattice(&self) -> Lattice {
        Lattice(self.0.logic().clone())
    }

    /// The pairs of vertices that a path in the language of `letter` joins.
    ///
    /// `edges` gives triples `(source, edge type, target)`, whose vertices are any hashable values.
    /// `source` and `target` fix an end. After `timeout` seconds it raises `Error`.
    #[pyo3(signature = (edges, letter, *, source=None, target=None, timeout=None))]
    fn query<'py>(
        &self,
        edges: &Bound<'py, PyAny>,
        letter: &str,
        source: Option<&Bound<'py, PyAny>>,
        target: Option<&Bound<'py, PyAny>>,
        timeout: Option<f64>,
    ) -> Outcome<Bound<'py, PyList>> {
        Query::new(self.0.logic(), letter, edges)?.pairs(source, target, timeout)
    }

    /// Its rules, in the formats and with the options of `Proof.render`.
    #[pyo3(signature = (format="text", *, nested=false, labelled=false, standalone=false))]
    fn render(
        &self,
        py: Python<'_>,
        format: &str,
        nested: bool,
        labelled: bool,
        standalone: bool,
    ) -> Outcome<String> {
        let style = Style {
            nested,
            labelled,
            standalone,
            ..Style::plain(format)
        };
        interruptibly(py, |budget| self.0.render(style, budget))
    }

    fn __repr__(&self) -> String {
        format!(
            "<Calculus {}>",
            printable(self.name().unwrap_or("without a name"))
        )
    }

    fn _repr_html_(&self, py: Python<'_>) -> Outcome<String> {
        let text = interruptibly(py, |budget| self.0.render(Style::plain("text"), budget))?;
        Ok(preformatted(&text))
    }
}
