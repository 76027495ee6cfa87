//! The tokens of one line.

use std::ops::Range;

use crate::base::{Error, ErrorKind};
use crate::formula::{Connective, Quantifier};
use crate::grammar::is_name_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// `$12`, without its sign.
    Let(&'a str),
    Infix(Connective),
    /// `∀` or `∃`. In ASCII they are names, until a variable follows.
    Quantifier(Quantifier),
    /// `□`
    Box,
    /// `◇`
    Diamond,
    /// `|-`
    Turnstile,
    /// `=>`
    Arrow,
    /// Three or more.
    Dashes,
    Sign(char),
    End,
}

/// What is wrong with a line, and at which of its bytes.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub span: Range<usize>,
    pub error: Error,
}

impl Fault {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Fault {
            span,
            error: Error::new(ErrorKind::BadInput, message),
        }
    }
}

pub(super) type Parsed<T> = Result<T, Fault>;

/// Blanks, and what editors leave that looks like nothing.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

#[inline]
fn skip_blanks(text: &str) -> &str {
    let rest = &text[text.bytes().take_while(|&byte| byte == b' ').count()..];
    match rest.as_bytes().first() {
        Some(byte) if !byte.is_ascii_graphic() => rest.trim_start_matches(is_blank),
        _ => rest,
    }
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—' | '─' | '−')
}

/// A line with one token of look-ahead.
#[derive(Clone, Debug)]
pub(super) struct Cursor<'a> {
    line: &'a str,
    token: Token<'a>,
    span: Range<usize>,
    /// Where the token before this one ended.
    previous_end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str) -> Self {
        let mut cursor = Cursor {
            line,
            token: Token::End,
            span: 0..0,
            previous_end: 0,
        };
        cursor.bump();
        cursor
    }

    #[inline]
    pub fn peek(&self) -> Token<'a> {
        self.token
    }

    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// From `start` to the end of the last token taken.
    pub fn span_from(&self, start: usize) -> Range<usize> {
        start..self.previous_end.max(start)
    }

    /// What is left before any comment, as it is typed.
    pub fn rest(&self) -> &'a str {
        let rest = &self.line[self.span.start..];
        rest.split('#')
            .next()
            .unwrap_or(rest)
            .trim_matches(is_blank)
    }

    /// Takes a text in double quotes, in which `#` starts no comment.
    pub fn quoted(&mut self) -> Option<&'a str> {
        let rest = self.line[self.span.start..].strip_prefix(['"', '“'])?;
        let (content, after) = rest.split_once(['"', '”'])?;
        self.span.end = self.line.len() - after.len();
        self.bump();
        Some(content)
    }

    /// Takes the token.
    #[inline]
    pub fn bump(&mut self) -> Token<'a> {
        self.previous_end = self.span.end;
        let rest = skip_blanks(&self.line[self.span.end..]);
        let start = self.line.len() - rest.len();
        let (token, len) = scan(rest);
        self.span = start..start + len;
        std::mem::replace(&mut self.token, token)
    }

    #[inline]
    pub fn eat(&mut self, token: Token<'_>) -> bool {
        let found = self.token == token;
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, token: Token<'_>, what: &str) -> Parsed<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.unexpected(what))
        }
    }

    #[inline]
    pub fn name(&mut self, what: &str) -> Parsed<&'a str> {
        let Token::Name(name) = self.token else {
            return Err(self.unexpected(what));
        };
        self.bump();
        Ok(name)
    }

    /// Takes one of some keywords, and returns its position among them.
    pub fn keyword(&mut self, words: &[&str]) -> Parsed<usize> {
        let found = words.iter().position(|word| self.eat(Token::Name(word)));
        found.ok_or_else(|| self.unexpected(&format!("`{}`", words.join("` or `"))))
    }

    pub fn end(&mut self) -> Parsed<()> {
        self.expect(Token::End, "the end of the line")
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Fault {
        let found = match self.token {
            Token::End => "the end of the line".to_owned(),
            Token::Sign(c) if !c.is_ascii_graphic() => {
                format!("`{}` (U+{:04X})", c.escape_debug(), c as u32)
            }
            _ => format!(
                "`{}`",
                self.line[self.span()].chars().take(40).collect::<String>()
            ),
        };
        Fault::new(self.span(), format!("expected {expected}, found {found}"))
    }

    /// Places an error of the library at what was read from `start` on.
    pub fn blame(&self, start: usize) -> impl FnOnce(Error) -> Fault + use<> {
        let span = self.span_from(start);
        |error| Fault { span, error }
    }
}

#[inline]
fn name_length(text: &str) -> usize {
    let ascii = text
        .bytes()
        .take_while(|&b| b.is_ascii_alphanumeric() || b == b'_' || b == b'\'')
        .count();
    match text.as_bytes().get(ascii) {
        Some(0x80..) => {
            ascii
                + text[ascii..]
                    .find(|c| !is_name_char(c))
                    .unwrap_or(text.len() - ascii)
        }
        _ => ascii,
    }
}

/// The token that `text` starts with, and its length.
#[inline]
fn scan(text: &str) -> (Token<'_>, usize) {
    let name = name_length(text);
    if name > 0 {
        return (Token::Name(&text[..name]), name);
    }
    let Some(first) = text.chars().next().filter(|&c| c != '#') else {
        return (Token::End, 0);
    };
    match text.as_bytes() {
        [b'<', b'-', b'>', ..] => return (Token::Infix(Connective::Iff), 3),
        [b'-', b'>', ..] => return (Token::Infix(Connective::Implies), 2),
        [b'-', b'<', ..] => return (Token::Infix(Connective::Excludes), 2),
        [b'=', b'>', ..] => return (Token::Arrow, 2),
        [b'|', b'-', ..] => return (Token::Turnstile, 2),
        [b'$', ..] if name_length(&text[1..]) > 0 => {
            let end = 1 + name_length(&text[1..]);
            return (Token::Let(&text[1..end]), end);
        }
        _ => {}
    }
    let dashes = if is_dash(first) {
        text.len() - text.trim_start_matches(is_dash).len()
    } else {
        0
    };
    let token = match first {
        // An editor that turns `---` into one long dash leaves three bytes too.
        _ if dashes >= 3 && first != '−' => return (Token::Dashes, dashes),
        '&' | '∧' => Token::Infix(Connective::And),
        '|' | '∨' => Token::Infix(Connective::Or),
        '→' | '⊃' | '⟶' => Token::Infix(Connective::Implies),
        '↔' | '⟷' => Token::Infix(Connective::Iff),
        '∀' => Token::Quantifier(Quantifier::Forall),
        '∃' => Token::Quantifier(Quantifier::Exists),
        '□' | '◻' | '☐' => Token::Box,
        '◇' | '◊' | '⋄' => Token::Diamond,
        '⊤' => Token::Name("true"),
        '⊥' => Token::Name("false"),
        '⊢' => Token::Turnstile,
        '⇒' | '⟹' => Token::Arrow,
        '¬' => Token::Sign('~'),
        '⟨' => Token::Sign('<'),
        '⟩' => Token::Sign('>'),
        other => Token::Sign(other),
    };
    (token, first.len_utf8())
}
