//! The lines of one file, and the faults found in them.

use crate::base::{Diagnostic, Error, ErrorKind, Result};
use crate::text::lexer::{Cursor, Fault, Parsed, Token};

/// Reading stops after this many faults.
const MOST_FAULTS: usize = 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct SourceLine<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> SourceLine<'a> {
    pub fn cursor(&self) -> Cursor<'a> {
        Cursor::new(self.text)
    }

    pub fn error(&self, file: &str, Fault { span, error }: Fault) -> Error {
        let diagnostic = Diagnostic::new(file, self.number, self.text, span, error.message());
        error.with_diagnostics(vec![diagnostic])
    }
}

/// Yields the lines that are neither blank nor a comment.
#[derive(Clone, Debug)]
pub(super) struct Source<'a> {
    pub file: &'a str,
    rest: &'a str,
    number: usize,
    errors: Vec<Error>,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Source {
            file,
            rest: text,
            number: 0,
            errors: Vec::new(),
        }
    }

    /// The bytes that are still to be read.
    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    /// The text, comments included, from here to where a later copy of this source stands.
    pub fn text_up_to(&self, later: &Source<'_>) -> &'a str {
        &self.rest[..self.rest.len() - later.rest.len()]
    }

    /// The lines from here on, to look ahead.
    pub fn remainder(&self) -> Source<'a> {
        Source {
            errors: Vec::new(),
            ..*self
        }
    }

    /// Records a fault and lets reading go on, so that later lines can show theirs too. It fails once
    /// there are too many faults, or the error is not about the input.
    #[inline]
    pub fn note<T>(&mut self, line: SourceLine<'_>, outcome: Parsed<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(fault) => self.keep(line.error(self.file, fault)).map(|()| None),
        }
    }

    #[cold]
    pub fn keep(&mut self, error: Error) -> Result<()> {
        let fatal = error.kind() != ErrorKind::BadInput;
        self.errors.push(error);
        if fatal || self.errors.len() >= MOST_FAULTS {
            self.verdict()
        } else {
            Ok(())
        }
    }

    /// Fails with all the faults so far, if there is one.
    pub fn verdict(&mut self) -> Result<()> {
        let mut diagnostics: Vec<Diagnostic> = self
            .errors
            .iter()
            .flat_map(Error::diagnostics)
            .cloned()
            .collect();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.file() == self.file, diagnostic.line()));
        let fatal = self
            .errors
            .iter()
            .find(|error| error.kind() != ErrorKind::BadInput);
        match fatal.or(self.errors.first()) {
            Some(error) => Err(error.clone().with_diagnostics(diagnostics)),
            None => Ok(()),
        }
    }
}

impl<'a> Iterator for Source<'a> {
    type Item = (SourceLine<'a>, Cursor<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
            let text = &self.rest[..end];
            self.rest = self.rest.get(end + 1..).unwrap_or_default();
            self.number += 1;
            let cursor = Cursor::new(text);
            if cursor.peek() != Token::End {
                return Some((
                    SourceLine {
                        number: self.number,
                        text,
                    },
                    cursor,
                ));
            }
        }
        None
    }
}
