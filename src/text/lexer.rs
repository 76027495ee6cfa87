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
    /// `[]` or `□`
    Box,
    /// `<>` or `◇`
    Diamond,
    /// `|-`
    Turnstile,
    /// `=>`
    Arrow,
    /// A rule's line, of three or more dashes.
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

/// Whether a character is a blank, or one of the invisible characters that editors leave in a file.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—' | '─' | '−')
}

/// Finds the first token of a text in another notation than that of files, and says where it stands.
pub(super) type Scanner = fn(&str) -> (Token<'_>, Range<usize>);

/// A line with one token of look-ahead.
#[derive(Clone, Debug)]
pub(super) struct Cursor<'a> {
    line: &'a str,
    token: Token<'a>,
    span: Range<usize>,
    /// Where the token before this one ended.
    previous_end: usize,
    scanner: Option<Scanner>,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(line: &'a str) -> Self {
        // Leading blanks are skipped in bulk, because the lines of a proof are deeply indented.
        let mut start = 0;
        while line.as_bytes()[start..].starts_with(b"        ") {
            start += 8;
        }
        let mut cursor = Cursor {
            line,
            token: Token::End,
            span: start..start,
            previous_end: 0,
            scanner: None,
        };
        cursor.advance();
        cursor
    }

    pub fn with_scanner(line: &'a str, scanner: Scanner) -> Self {
        let mut cursor = Cursor::new("");
        (cursor.line, cursor.scanner) = (line, Some(scanner));
        cursor.advance();
        cursor
    }

    /// The line from the token on.
    pub fn text(&self) -> &'a str {
        &self.line[self.span.start..]
    }

    /// A cursor that has taken the token.
    pub fn after(&self) -> Self {
        let mut after = self.clone();
        after.bump();
        after
    }

    /// Takes so many bytes from the start of the token, whatever its own length.
    pub fn take_bytes(&mut self, length: usize) {
        self.span.end = self.span.start + length;
        self.bump();
    }

    #[inline]
    pub fn peek(&self) -> Token<'a> {
        self.token
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// From `start` to the end of the last token taken.
    #[inline]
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
        let token = self.token;
        self.previous_end = self.span.end;
        if self.span.end == self.line.len() {
            self.stand_at(Token::End, self.line.len()..self.line.len());
        } else {
            self.advance();
        }
        token
    }

    /// Finds the next token. The ASCII ones, of which written files consist, are found here.
    fn advance(&mut self) {
        if self.scanner.is_some() {
            return self.advance_slowly();
        }
        let bytes = self.line.as_bytes();
        let mut start = self.span.end;
        while start < bytes.len() && bytes[start] == b' ' {
            start += 1;
        }
        if start >= bytes.len() || !IN_NAME[bytes[start] as usize] {
            return match bytes.get(start..).and_then(ascii_sign) {
                Some((token, len)) => self.stand_at(token, start..start + len),
                None => self.advance_slowly(),
            };
        }
        let mut end = start + 1;
        while end < bytes.len() && IN_NAME[bytes[end] as usize] {
            end += 1;
        }
        match self.line.get(start..end) {
            Some(name) if bytes.get(end).is_none_or(u8::is_ascii) => {
                self.stand_at(Token::Name(name), start..end);
            }
            _ => self.advance_slowly(),
        }
    }

    #[inline(always)]
    fn stand_at(&mut self, token: Token<'a>, span: Range<usize>) {
        self.token = token;
        self.span = span;
    }

    #[inline(never)]
    fn advance_slowly(&mut self) {
        if let Some(scanner) = self.scanner {
            let offset = self.span.end;
            let (token, span) = scanner(&self.line[offset..]);
            return self.stand_at(token, offset + span.start..offset + span.end);
        }
        let rest = self.line[self.span.end..].trim_start_matches(is_blank);
        let start = self.line.len() - rest.len();
        let (token, len) = scan(rest);
        self.stand_at(token, start..start + len);
    }

    #[inline]
    pub fn eat(&mut self, token: Token<'_>) -> bool {
        let found = self.token == token;
        if found {
            self.bump();
        }
        found
    }

    #[inline]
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

    /// Whether the rest of the line has this token.
    pub fn has_ahead(&self, token: Token<'_>) -> bool {
        let mut rest = self.clone();
        while rest.peek() != token && rest.bump() != Token::End {}
        rest.peek() == token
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

    /// Places an error of the library at the arrow, or else the character, that was taken last.
    #[cold]
    pub fn blame_last(&self, error: Error) -> Fault {
        let taken = &self.line[..self.previous_end];
        let arrow = taken.strip_suffix("->").or(taken.strip_suffix("-<"));
        let before = arrow.or(taken.strip_suffix(|_| true));
        self.blame(before.map_or(0, str::len))(error)
    }

    /// Places an error of the library at what was read from `start` on.
    #[inline]
    pub fn blame(&self, start: usize) -> impl FnOnce(Error) -> Fault + use<> {
        let span = self.span_from(start);
        |error| Fault { span, error }
    }
}

/// The ASCII characters that names are made of.
const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        byte += 1;
    }
    table
};

/// The usual sign or end that `text` starts with, and its length.
#[inline(always)]
fn ascii_sign(text: &[u8]) -> Option<(Token<'static>, usize)> {
    Some(match *text {
        [] | [b'#', ..] => (Token::End, 0),
        [b'<', b'-', b'>', ..] => (Token::Infix(Connective::Iff), 3),
        [b'[', b']', ..] => (Token::Box, 2),
        [b'<', b'>', ..] => (Token::Diamond, 2),
        [b'-', b'>', ..] => (Token::Infix(Connective::Implies), 2),
        [b'-', b'<', ..] => (Token::Infix(Connective::Excludes), 2),
        [b'=', b'>', ..] => (Token::Arrow, 2),
        [b'|', b'-', ..] => (Token::Turnstile, 2),
        [b'|', ..] => (Token::Infix(Connective::Or), 1),
        [b'&', ..] => (Token::Infix(Connective::And), 1),
        [
            sign @ (b'(' | b')' | b'[' | b']' | b'<' | b'>' | b'~' | b'=' | b','),
            ..,
        ] => (Token::Sign(sign.into()), 1),
        _ => return None,
    })
}

fn name_length(text: &str) -> usize {
    text.find(|c| !is_name_char(c)).unwrap_or(text.len())
}

/// Whichever token `text` starts with, and its length.
pub(super) fn scan(text: &str) -> (Token<'_>, usize) {
    if let Some(found) = ascii_sign(text.as_bytes()) {
        return found;
    }
    let sigil = usize::from(text.starts_with('$'));
    let end = sigil + name_length(&text[sigil..]);
    match &text[sigil..end] {
        "" => {}
        name if sigil == 0 => return (Token::Name(name), end),
        name => return (Token::Let(name), end),
    }
    let Some(first) = text.chars().next() else {
        return (Token::End, 0);
    };
    let dashes = if is_dash(first) {
        text.len() - text.trim_start_matches(is_dash).len()
    } else {
        0
    };
    let token = match first {
        // An editor that turns `---` into one long dash leaves three bytes too.
        _ if dashes >= 3 && first != '−' => return (Token::Dashes, dashes),
        '∧' => Token::Infix(Connective::And),
        '∨' => Token::Infix(Connective::Or),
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
