//! The crate's one error type.

use std::fmt;

use super::limit::Limit;

/// The result of every fallible operation in gseq.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for a program to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that cannot be read, or a calculus or rule that is not well formed.
    BadInput,
    /// A step of a derivation is no application of its rule.
    InvalidProof,
    /// The theory does not allow this move or permutation. Nothing was changed.
    Refused,
    /// A stale or foreign handle, or a call that makes no sense in the current state.
    Misuse,
    /// A [`Limit`] was passed, or an id would not fit in 32 bits.
    Limit,
    /// The [`Budget`](crate::Budget) ran out.
    OutOfBudget,
    /// The budget's cancel callback asked to stop.
    Cancelled,
    /// The writer that output was sent to failed.
    Output,
    /// A fault of gseq's own, such as a proof that the prover found and the checker rejects.
    Internal,
}

/// A failure, with a message for people and a [kind](Error::kind) for programs.
///
/// The wording of messages may change between releases.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    step: Option<usize>,
    limit: Option<Limit>,
    is_unsupported: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// An error of the host's own, such as a sequent constraint that does not hold.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            step: None,
            limit: None,
            is_unsupported: false,
            diagnostics: Vec::new(),
        }))
    }

    /// Shorthand for an error of kind [`ErrorKind::InvalidProof`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidProof, message)
    }

    pub(crate) fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, message)
    }

    pub(crate) fn misuse(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Misuse, message)
    }

    #[cold]
    pub(crate) fn overflow(what: &str) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("too many {what}: their ids would overflow"),
        )
    }

    pub(crate) fn at_step(mut self, step: usize) -> Self {
        self.0.step = Some(step);
        self
    }

    pub(crate) fn past_limit(mut self, limit: Limit) -> Self {
        self.0.limit = Some(limit);
        self
    }

    /// The same cause, said of a file.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.message = format!("{file}: {}", self.0.message);
        self
    }

    /// The same error, pointing at these places in a file.
    #[must_use]
    pub fn with_diagnostics(mut self, diagnostics: Vec<Diagnostic>) -> Self {
        self.0.diagnostics = diagnostics;
        self
    }

    /// The same error, said of input that is legal in its format and asks for what gseq lacks.
    #[must_use]
    pub fn unsupported(mut self) -> Self {
        self.0.is_unsupported = true;
        self
    }

    /// Whether the input is legal in its format, and asks for what gseq or the calculus lacks.
    pub fn is_unsupported(&self) -> bool {
        self.0.is_unsupported
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without a location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The index of the step at fault, for an error about a derivation.
    ///
    /// It equals the number of steps when branches are left unfinished.
    pub fn step(&self) -> Option<usize> {
        self.0.step
    }

    /// The limit that was passed, if it is one that the caller can raise.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// The places at fault, for an error about text. A reader reports several at once.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.diagnostics().split_first() else {
            return f.write_str(self.message());
        };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|next| write!(f, "\n{next}"))
    }
}

impl std::error::Error for Error {}

/// A message about one place in a text. It displays as `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    line: usize,
    column: usize,
    width: usize,
    source_line: String,
    message: String,
}

impl Diagnostic {
    /// Points at the bytes `span` of `source_line`, which is line number `line` of `file`.
    ///
    /// A span that leaves the line or splits a character is narrowed to fit.
    pub fn new(
        file: &str,
        line: usize,
        source_line: &str,
        span: std::ops::Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        let offsets = || source_line.char_indices().map(|(at, _)| at);
        let before = offsets().take_while(|&at| at < span.start).count();
        let through = offsets().take_while(|&at| at < span.end).count();
        Diagnostic {
            file: file.to_owned(),
            line,
            column: before + 1,
            width: through.saturating_sub(before),
            source_line: source_line.to_owned(),
            message: message.into(),
        }
    }

    /// The same place, with another message.
    pub(crate) fn saying(self, message: &str) -> Self {
        Diagnostic {
            message: message.to_owned(),
            ..self
        }
    }

    /// The name that the text was read under.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// How many characters are at fault.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The whole line, for a caller that shows the source.
    pub fn source_line(&self) -> &str {
        &self.source_line
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}: {}",
            self.file, self.line, self.column, self.message
        )
    }
}

/// The tail of a message about an unknown name: the nearest known one, or nothing.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    // Edit distance is quadratic, and nobody mistypes a name this long by hand.
    const LONGEST: usize = 64;
    if name.len() > LONGEST {
        return String::new();
    }
    let typed = name.to_lowercase();
    let distance = |other: &str| match other.split_once('[') {
        Some((schema, _)) if schema == name => 0,
        _ => strsim::osa_distance(&typed, &other.to_lowercase()),
    };
    let tolerance = (name.chars().count() + 1) / 3;
    known
        .into_iter()
        .filter(|other| other.len() <= 2 * LONGEST)
        .map(|other| (distance(other), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(String::new, |(_, near)| format!("; did you mean `{near}`?"))
}

/// Joins names with commas, and counts those past the first few dozen.
pub(crate) fn list_briefly<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 40;
    let mut names = names.into_iter();
    let shown = names.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
