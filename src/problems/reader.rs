//! From the bytes of a file to its problems, or to the calculus that it asks for.

use std::borrow::Cow;
use std::fmt;

use super::scanner::{error_at, restated};
use super::specification::Specification;
use super::tptp::Loader;
use super::vocabulary::Vocabulary;
use super::{Format, Problem, dimacs, intohylo, ksp, lwb, tptp};
use crate::{Diagnostic, Document, Limits, Logic, Result, Terms, decode};

/// Reads problem files. [`read_problems`] is the short way.
///
/// It opens no file: TPTP's `include` is an error unless it is given a [loader](Self::with_loader).
#[derive(Default)]
#[must_use]
pub struct ProblemReader<'a> {
    format: Option<Format>,
    loader: Option<Box<Loader<'a>>>,
}

/// What a file holds.
struct Contents {
    problems: Vec<Problem>,
    specification: Option<Specification>,
}

impl<'a> ProblemReader<'a> {
    /// A reader that tells a file's format by its content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes every file to be of this format.
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Resolves `include('path')`. The loader gets the name of the file with that statement, and the
    /// path; it gives the name and the bytes of the file that is meant. One file should have one name.
    pub fn with_loader(
        mut self,
        loader: impl FnMut(&str, &str) -> std::io::Result<(String, Vec<u8>)> + 'a,
    ) -> Self {
        self.loader = Some(Box::new(loader));
        self
    }

    /// The problems of a file, fitted to a calculus. It is [decoded](decode) first, and `file` is the
    /// name that messages use. If the file specifies another logic, its problem has a
    /// [note](Problem::notes) that says so.
    ///
    /// # Errors
    /// The file is malformed, holds no problem, needs what gseq or the calculus lacks, or passes one
    /// of the store's limits.
    pub fn read(
        &mut self,
        logic: &Logic,
        terms: &mut Terms,
        file: &str,
        bytes: &[u8],
    ) -> Result<Vec<Problem>> {
        let mut names = Vocabulary::new(logic, terms);
        let mut contents = self.contents(&mut names, file, bytes)?;
        if let Some(specification) = &contents.specification {
            let contradictions = specification.contradictions(logic, &names.modalities)?;
            names.notes.extend(contradictions);
        }
        for problem in &mut contents.problems {
            problem.notes.extend_from_slice(&names.notes);
        }
        Ok(contents.problems)
    }

    /// The calculus of the logic that a file specifies, to [`read`](Self::read) the file with.
    ///
    /// It is a built-in one, or is composed of their rules. DIMACS, and TPTP with neither a
    /// specification nor a modality, are classical.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or the file does not say which logic it is in.
    pub fn specified_logic(&mut self, file: &str, bytes: &[u8], limits: &Limits) -> Result<Logic> {
        self.specified_logic_in(Terms::with_limits(limits.clone()), file, bytes)
    }

    /// As [`specified_logic`](Self::specified_logic), with the limits and the
    /// [budget](Terms::set_budget) of a store that it reads the file into and then drops.
    ///
    /// # Errors
    /// As for that, or the budget ends.
    pub fn specified_logic_in(
        &mut self,
        mut terms: Terms,
        file: &str,
        bytes: &[u8],
    ) -> Result<Logic> {
        let (any_modal_logic, limits) = (Document::builtin("k")?, &terms.limits().clone());
        let mut names = Vocabulary::new(any_modal_logic.logic(), &mut terms);
        names.is_survey = true;
        match self.contents(&mut names, file, bytes)?.specification {
            Some(specification) => specification.compose(&names.modalities, limits),
            None => Err(at_start(
                file,
                "the file has no logic specification: name a calculus",
            )),
        }
    }

    /// The format that it takes a file to be in.
    ///
    /// # Errors
    /// The file cannot be decoded, or holds nothing but comments.
    pub fn format_of(&self, file: &str, bytes: &[u8], limits: &Limits) -> Result<Format> {
        self.format_of_text(file, &decode_any(file, bytes, limits)?)
    }

    fn format_of_text(&self, file: &str, text: &str) -> Result<Format> {
        let guess =
            Format::guess(text).ok_or_else(|| at_start(file, "the file holds no formula"))?;
        Ok(self.format.unwrap_or(guess))
    }

    fn contents(
        &mut self,
        names: &mut Vocabulary<'_>,
        file: &str,
        bytes: &[u8],
    ) -> Result<Contents> {
        let text = decode_any(file, bytes, names.terms.limits())?;
        let (problem, specification) = match self.format_of_text(file, &text)? {
            Format::Gseq => (typed_goal(names, file, &text)?, None),
            Format::Ksp => ksp::read(names, file, &text)?,
            Format::Tptp => tptp::read(names, file, &text, self.loader.as_deref_mut())?,
            Format::InToHyLo => (intohylo::read(names, file, &text)?, None),
            Format::Dimacs => (
                dimacs::read(names, file, &text)?,
                Some(Specification::default()),
            ),
            Format::Lwb => {
                return Ok(Contents {
                    problems: lwb::read(names, file, &text)?,
                    specification: None,
                });
            }
        };
        Ok(Contents {
            problems: vec![problem],
            specification,
        })
    }
}

impl fmt::Debug for ProblemReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProblemReader")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

/// The problems of a file, as [`ProblemReader::read`] gives them, if each is one [formula](Problem::formula).
///
/// # Errors
/// As for that, or the file has global premises.
pub fn read_problems(
    logic: &Logic,
    terms: &mut Terms,
    file: &str,
    bytes: &[u8],
) -> Result<Vec<Problem>> {
    let problems = ProblemReader::new().read(logic, terms, file, bytes)?;
    let is_one_formula = |problem: &Problem| problem.entailment().global_premises().is_empty();
    if problems.iter().all(is_one_formula) {
        return Ok(problems);
    }
    let message = "the file has premises that hold at every world, which no one formula can say: \
        read it with a `ProblemReader`";
    Err(at_start(file, message))
}

fn at_start(file: &str, message: &str) -> crate::Error {
    error_at(Diagnostic::new(file, 1, "", 0..0, message))
}

/// The format is not known yet, so a legacy code page is allowed in the comments of any.
fn decode_any<'t>(file: &str, bytes: &'t [u8], limits: &Limits) -> Result<Cow<'t, str>> {
    decode(file, bytes, &['#', '%', '/'], limits).or_else(|error| {
        let text = decode(file, bytes, &[dimacs::COMMENT], limits).ok();
        text.filter(|text| dimacs::recognises(text)).ok_or(error)
    })
}

fn typed_goal(names: &mut Vocabulary<'_>, file: &str, text: &str) -> Result<Problem> {
    let in_file = |places: &[Diagnostic]| {
        let rename = |place: &Diagnostic| restated(place, file, place.message());
        places.iter().map(rename).collect()
    };
    let entailment = names
        .logic
        .parse_entailment(names.terms, text)
        .map_err(|error| {
            let diagnostics = in_file(error.diagnostics());
            error.with_diagnostics(diagnostics)
        })?;
    let mut problem = Problem::new(names.terms, entailment)?;
    problem.notes = in_file(&problem.notes);
    Ok(problem)
}
