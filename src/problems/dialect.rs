//! The formulas of one format, as a source of tokens for the precedence parser.

use super::scanner::Scanner;
use super::vocabulary::Vocabulary;
use crate::precedence::{Follow, Infix, Parser, Prefix, Start, Syntax};
use crate::{Error, Quantifier, Result, Term, Terms};

/// What a formula of a problem file can start with.
pub enum Opening {
    Atom(Term),
    Prefix(Prefix),
    /// A bracket, with the sign that closes it.
    Bracket(&'static str),
}

/// The operators and operands of one format.
pub trait Dialect {
    /// They are tried in this order, so no spelling may be the start of a later one.
    const INFIXES: &'static [Infix];

    fn start(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Opening>;

    /// Called when the scope of the innermost quantifier has ended.
    fn unbind(&mut self) {}
}

struct Tokens<'r, 's, 'n, D> {
    dialect: &'r mut D,
    scanner: &'r mut Scanner<'s>,
    names: &'r mut Vocabulary<'n>,
    /// The signs that close the open brackets.
    closers: Vec<&'static str>,
    /// Where the token that was taken last starts.
    last: usize,
}

/// Takes the longest formula that comes next.
pub fn formula(
    dialect: &mut impl Dialect,
    scanner: &mut Scanner<'_>,
    names: &mut Vocabulary<'_>,
) -> Result<Term> {
    Parser::default().formula(&mut Tokens {
        dialect,
        last: scanner.position(),
        scanner,
        names,
        closers: Vec::new(),
    })
}

impl<D: Dialect> Syntax for Tokens<'_, '_, '_, D> {
    type Fault = Error;

    fn terms(&mut self) -> &mut Terms {
        self.names.terms
    }

    fn start(&mut self) -> Result<Start> {
        self.last = self.scanner.position();
        Ok(match self.dialect.start(self.scanner, self.names)? {
            Opening::Atom(atom) => Start::Operand(atom),
            Opening::Prefix(prefix) => Start::Prefix(prefix),
            Opening::Bracket(closer) => {
                self.closers.push(closer);
                Start::Group
            }
        })
    }

    fn follow(&mut self, _: Term) -> Result<Follow> {
        self.last = self.scanner.position();
        if self.scanner.is_at(")") {
            return Ok(Follow::End);
        }
        let mut infixes = D::INFIXES.iter();
        let infix = infixes.find(|infix| self.scanner.eat_any(infix.spellings));
        Ok(infix.map_or(Follow::End, Follow::Infix))
    }

    fn close(&mut self, content: Term) -> Result<Start> {
        let closer = self.closers.pop().unwrap_or(")");
        match self.scanner.eat(closer) {
            true => Ok(Start::Operand(content)),
            false => Err((self.scanner).unexpected(&format!("a connective or `{closer}`"))),
        }
    }

    fn bind(&mut self, quantifier: Quantifier, variable: Term, body: Term) -> Result<Term> {
        self.dialect.unbind();
        self.names.terms.quantify(quantifier, variable, body)
    }

    fn blame(&self, error: Error) -> Error {
        let span = self.scanner.span_from(self.last);
        let place = self.scanner.diagnostic(span, error.message());
        error.with_diagnostics(vec![place])
    }
}
