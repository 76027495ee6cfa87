//! A position in a problem file, with the steps that every format's grammar takes.

use std::ops::Range;

use crate::{Diagnostic, Error, ErrorKind, Result};

/// What a format's words and comments look like. All have `/* ... */`.
#[derive(Debug)]
pub struct Lexicon {
    /// Each starts a comment that ends with its line.
    pub line_comments: &'static [&'static str],
    /// Whether `'` is part of a word, as in `p'`.
    pub has_primes: bool,
    pub ignores_case: bool,
}

/// It always rests at the start of a token: a word, or else one character.
#[derive(Clone, Copy, Debug)]
pub struct Scanner<'a> {
    file: &'a str,
    text: &'a str,
    lexicon: &'static Lexicon,
    at: usize,
    /// Where the last token that was taken ended.
    previous_end: usize,
}

/// Blanks, and what editors leave that looks like nothing.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

impl<'a> Scanner<'a> {
    /// Starts at byte `at` of the text.
    pub fn new(file: &'a str, text: &'a str, lexicon: &'static Lexicon, at: usize) -> Self {
        let mut scanner = Scanner {
            file,
            text,
            lexicon,
            at,
            previous_end: at,
        };
        scanner.advance(0);
        scanner
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// From `start` to the end of the last token that was taken.
    pub fn span_from(&self, start: usize) -> Range<usize> {
        start..self.previous_end.max(start)
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    /// Takes so many bytes, and then any blanks and comments. It stops at a comment that never ends.
    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
        self.previous_end = self.at;
        loop {
            let rest = self.rest().trim_start_matches(is_blank);
            self.at = self.text.len() - rest.len();
            let starts_with =
                |mark: &&str| rest.bytes().next() == mark.bytes().next() && rest.starts_with(mark);
            if self.lexicon.line_comments.iter().any(starts_with) {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(length) = rest.strip_prefix("/*").and_then(|body| body.find("*/")) {
                self.at += "/*".len() + length + "*/".len();
            } else {
                return;
            }
        }
    }

    pub fn skip_line(&mut self) {
        self.advance(self.rest().find('\n').unwrap_or(self.rest().len()));
    }

    fn is_word_character(&self, c: char) -> bool {
        c.is_alphanumeric() || c == '_' || (c == '\'' && self.lexicon.has_primes)
    }

    /// The next token, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        let rest = self.rest();
        let word = rest.find(|c| !self.is_word_character(c));
        let character = rest.chars().next().map_or(0, char::len_utf8);
        &rest[..word.unwrap_or(rest.len()).max(character)]
    }

    /// Takes the next token.
    pub fn bump(&mut self) -> &'a str {
        let token = self.peek();
        self.advance(token.len());
        token
    }

    /// Takes the next token if it is a word.
    pub fn word(&mut self) -> Option<&'a str> {
        let is_word = self.rest().starts_with(|c| self.is_word_character(c));
        is_word.then(|| self.bump())
    }

    /// Whether this comes next. If it ends in a word, that must be a whole word of the text.
    #[inline]
    pub fn is_at(&self, spelling: &str) -> bool {
        // Most spellings that are tried fail on their first byte.
        let next = self
            .text
            .as_bytes()
            .get(self.at)
            .map(u8::to_ascii_lowercase);
        next == spelling
            .bytes()
            .next()
            .map(|first| first.to_ascii_lowercase())
            && self.is_at_whole(spelling)
    }

    fn is_at_whole(&self, spelling: &str) -> bool {
        let Some((front, back)) = self.rest().split_at_checked(spelling.len()) else {
            return false;
        };
        let is_word = |c| self.is_word_character(c);
        (front == spelling || (self.lexicon.ignores_case && front.eq_ignore_ascii_case(spelling)))
            && !(spelling.ends_with(is_word) && back.starts_with(is_word))
    }

    #[inline]
    pub fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.is_at(spelling);
        if is_next {
            self.advance(spelling.len());
        }
        is_next
    }

    /// Takes the first of these that comes next.
    pub fn eat_any(&mut self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.eat(spelling))
    }

    /// Takes each of these in turn.
    pub fn expect(&mut self, spellings: &[&str]) -> Result<()> {
        for spelling in spellings {
            if !self.eat(spelling) {
                return Err(self.unexpected(&format!("`{spelling}`")));
            }
        }
        Ok(())
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        const LONGEST_QUOTE: usize = 40;
        if self.is_at_end() {
            let end = self.text.trim_end().len();
            return self.error(end..end, format!("expected {wanted}, but the file ends"));
        }
        if self.rest().starts_with("/*") {
            return self.error(self.at..self.at + 2, "this comment is never closed");
        }
        let token = self.peek();
        let found: String = token.chars().take(LONGEST_QUOTE).collect();
        let message = format!("expected {wanted}, found `{found}`");
        self.error(self.at..self.at + token.len(), message)
    }

    /// An error at what was taken from `start` on.
    pub fn error_from(&self, start: usize, message: impl Into<String>) -> Error {
        self.error(self.span_from(start), message)
    }

    /// An error at what was taken from `start` on, which is legal in its format.
    pub fn refuse(&self, start: usize, what: &str) -> Error {
        (self.error_from(start, format!("gseq does not read {what}"))).unsupported()
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        error_at(self.diagnostic(span, message))
    }

    /// It counts the lines before the span, so it is not for every token.
    pub fn diagnostic(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let start = self.text[..span.start].rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or("");
        let number = self.text[..start].matches('\n').count() + 1;
        Diagnostic::new(
            self.file,
            number,
            line,
            span.start - start..span.end - start,
            message,
        )
    }
}

pub fn error_at(diagnostic: Diagnostic) -> Error {
    Error::new(ErrorKind::BadInput, diagnostic.message()).with_diagnostics(vec![diagnostic])
}

/// The same line and columns, under this file name and with this message.
pub fn restated(place: &Diagnostic, file: &str, message: &str) -> Diagnostic {
    let line = place.source_line();
    let offset = |column: usize| {
        let found = line.char_indices().nth(column - 1);
        found.map_or(line.len(), |(offset, _)| offset)
    };
    let span = offset(place.column())..offset(place.column() + place.width());
    Diagnostic::new(file, place.line(), line, span, message)
}
