//! Reading goals from files in gseq's syntax and in those of the field's benchmarks.

mod infix;
mod ksp;
mod lwb;
#[cfg(feature = "tptp")]
mod tptp;

use std::ops::Range;

use crate::{Connective, Diagnostic, Error, ErrorKind, Logic, Result, Term, Terms, decode};

/// A formula to prove, from a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    number: Option<u64>,
    formula: Term,
}

impl Problem {
    /// Its number, in a file that numbers them.
    pub fn number(&self) -> Option<u64> {
        self.number
    }

    /// What is to be proved.
    pub fn formula(&self) -> Term {
        self.formula
    }
}

/// A decoded file, to point into.
#[derive(Clone, Copy)]
struct Source<'a> {
    file: &'a str,
    text: &'a str,
}

impl<'a> Source<'a> {
    fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        let (message, at) = (
            message.into(),
            (0..=span.start)
                .rfind(|&at| self.text.is_char_boundary(at))
                .unwrap_or(0),
        );
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or("");
        let number = self.text[..start].matches('\n').count() + 1;
        let within = at - start..span.end.max(at) - start;
        let diagnostic = Diagnostic::new(self.file, number, line, within, message.as_str());
        Error::new(ErrorKind::BadInput, message).with_diagnostics(vec![diagnostic])
    }

    /// The first position from `at` on that is neither blank nor in a comment.
    fn skip_blanks(&self, mut at: usize) -> usize {
        loop {
            let rest = self.text[at..].trim_start();
            at = self.text.len() - rest.len();
            at += match rest.strip_prefix("/*") {
                Some(comment) => comment.find("*/").map_or(rest.len(), |end| end + 4),
                None if rest.starts_with(['%', '#']) => rest.find('\n').unwrap_or(rest.len()),
                None => return at,
            };
        }
    }

    /// The next word, or the next other character, with where it starts. Empty at the end.
    fn token(&self, at: usize) -> (usize, &'a str) {
        let at = self.skip_blanks(at);
        let rest = &self.text[at..];
        let word = rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
        (
            at,
            &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))],
        )
    }

    fn tokens(&self, mut at: usize) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let source = *self;
        std::iter::from_fn(move || {
            let (start, token) = source.token(at);
            at = start + token.len();
            Some((start, token)).filter(|_| !token.is_empty())
        })
    }

    /// The position after these tokens, which must come next.
    fn expect(&self, at: usize, tokens: &[&str]) -> Result<usize> {
        tokens
            .iter()
            .try_fold(at, |at, wanted| match self.token(at) {
                (at, found) if found.eq_ignore_ascii_case(wanted) => Ok(at + found.len()),
                (at, found) => Err(self.unexpected((at, found), &format!("`{wanted}`"))),
            })
    }

    fn unexpected(&self, (at, found): (usize, &str), wanted: &str) -> Error {
        match found {
            "" => {
                let end = self.text.trim_end().len();
                self.error(end..end, format!("expected {wanted}, but the file ends"))
            }
            _ => self.error(
                at..at + found.len(),
                format!("expected {wanted}, found `{found}`"),
            ),
        }
    }
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// The formulas joined to the left, if there is one.
fn joined(terms: &mut Terms, connective: Connective, formulas: &[Term]) -> Result<Option<Term>> {
    let Some((&first, rest)) = formulas.split_first() else {
        return Ok(None);
    };
    rest.iter()
        .try_fold(first, |left, &right| terms.binary(connective, left, right))
        .map(Some)
}

/// The problems of a file, whose form is told by its content:
///
/// - one formula in gseq's syntax;
/// - an LWB file of numbered formulas, each to be proved;
/// - a KSP file, whose formulas are to be refuted together, so the problem is their negation;
/// - with the `tptp` feature, a TPTP `fof` problem, whose axioms are to imply its conjectures.
///
/// It is [decoded](decode) first. `box` and `[]` take the first edge type. `file` is for messages.
///
/// # Errors
/// The file is malformed, holds no problem, or passes one of the store's limits.
pub fn read_problems(
    logic: &Logic,
    terms: &mut Terms,
    file: &str,
    bytes: &[u8],
) -> Result<Vec<Problem>> {
    let text = decode(file, bytes, &['#', '%'], terms.limits())?;
    let source = Source { file, text: &text };
    let start: Vec<String> = source
        .tokens(0)
        .take(6)
        .map(|token| token.1.to_lowercase())
        .collect();
    let start: Vec<&str> = start.iter().map(String::as_str).collect();
    let formula = match start[..] {
        [] => return Err(source.error(0..0, "the file holds no formula")),
        ["sos" | "usable", "(", _, ")", ".", ..] => ksp::read(logic, terms, source)?,
        ["fof" | "cnf" | "tff" | "thf" | "tcf" | "include", "(", ..]
            if source.tokens(0).any(|t| t.1 == ".") =>
        {
            read_tptp(terms, source)?
        }
        _ => match lwb::start(source) {
            Some(at) => return lwb::read(logic, terms, source, at),
            None => logic
                .parse_formula(terms, &text)
                .map_err(|error| in_file(error, source))?,
        },
    };
    Ok(vec![Problem {
        number: None,
        formula,
    }])
}

/// The same error, under the file's name.
fn in_file(error: Error, source: Source<'_>) -> Error {
    let rename = |found: &Diagnostic| {
        let line = found.source_line();
        let offset = |column: usize| {
            line.char_indices()
                .nth(column - 1)
                .map_or(line.len(), |c| c.0)
        };
        let span = offset(found.column())..offset(found.column() + found.width());
        Diagnostic::new(source.file, found.line(), line, span, found.message())
    };
    let diagnostics = error.diagnostics().iter().map(rename).collect();
    error.with_diagnostics(diagnostics)
}

#[cfg(feature = "tptp")]
use tptp::read as read_tptp;

#[cfg(not(feature = "tptp"))]
fn read_tptp(_: &mut Terms, source: Source<'_>) -> Result<Term> {
    Err(source.error(
        0..0,
        "this build reads no TPTP: it lacks the `tptp` feature",
    ))
}
