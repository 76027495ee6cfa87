//! The formulas of a file, as a source of tokens for the precedence parser.

use smallvec::SmallVec;

use crate::base::{Error, Result};
use crate::bits::Map;
use crate::formula::{Quantifier, Schema, Term, Terms};
use crate::grammar::{EdgeType, Grammar, Letter};
use crate::precedence::{Follow, Infix, Parser, Prefix, Start, Syntax};
use crate::text::lexer::{Cursor, Fault, Parsed, Token};

/// What the letters of a line mean.
#[derive(Clone, Copy)]
pub(in crate::text) struct Letters<'a> {
    pub grammar: &'a Grammar,
    /// The type of `[]` and `<>`.
    default: Option<EdgeType>,
    /// The `x` of `for x in`.
    pub variable: Option<&'a str>,
}

/// Takes any `~` signs, and tells whether they make a converse.
pub(super) fn converse_signs(cursor: &mut Cursor<'_>) -> bool {
    std::iter::from_fn(|| cursor.eat(Token::Sign('~')).then_some(())).count() % 2 == 1
}

/// Takes the name of an edge type, which may be in double quotes.
pub(super) fn edge_type_name<'a>(cursor: &mut Cursor<'a>) -> Parsed<&'a str> {
    match cursor.quoted() {
        Some(name) => Ok(name),
        None => cursor.name("an edge type"),
    }
}

impl<'a> Letters<'a> {
    pub fn new(grammar: &'a Grammar, default: Option<EdgeType>) -> Self {
        Letters {
            grammar,
            default,
            variable: None,
        }
    }

    pub fn letter(&self, cursor: &mut Cursor<'_>) -> Parsed<Letter> {
        let converse = converse_signs(cursor);
        let start = cursor.span().start;
        let letter = if self
            .variable
            .is_some_and(|variable| cursor.eat(Token::Name(variable)))
        {
            Schema::PLACEHOLDER.forward()
        } else {
            let name = edge_type_name(cursor)?;
            self.grammar.letter(name).map_err(cursor.blame(start))?
        };
        Ok(if converse { letter.converse() } else { letter })
    }

    /// Takes a modality, up to and with its closing sign if it has one, and gives its letter.
    #[inline(always)]
    pub fn of_modality(&self, cursor: &mut Cursor<'_>, close: Option<char>) -> Parsed<Letter> {
        let start = cursor.span().start;
        cursor.bump();
        if let Some(close) = close.filter(|&close| !cursor.eat(Token::Sign(close))) {
            let letter = self.letter(cursor)?;
            if !cursor.eat(Token::Sign(close)) {
                return Err(cursor.unexpected(&format!("`{close}`")));
            }
            return Ok(letter);
        }
        self.default.map(EdgeType::forward).ok_or_else(|| {
            let cause = match self.grammar.letter_count() {
                0 => {
                    "the calculus has no edge type for this modality: add a line such as `edges a`"
                }
                _ => {
                    "this modality could be of several edge types: name one, or add an `edges` line"
                }
            };
            Fault::new(cursor.span_from(start), cause)
        })
    }
}

/// The formulas that `let` lines have named.
#[derive(Debug, Default)]
struct Lets {
    /// `$1`, `$2`, ... as long as they come in order, as they do by the million in written files.
    numbered: Vec<Term>,
    others: Map<String, Term>,
}

impl Lets {
    fn position(name: &str) -> Option<usize> {
        name.parse::<usize>()
            .ok()
            .filter(|_| !name.starts_with('0'))
            .map(|number| number - 1)
    }

    fn get(&self, name: &str) -> Option<Term> {
        Self::position(name)
            .and_then(|at| self.numbered.get(at))
            .or_else(|| self.others.get(name))
            .copied()
    }

    fn set(&mut self, name: &str, value: Term) {
        match Self::position(name) {
            Some(at) if at < self.numbered.len() => self.numbered[at] = value,
            Some(at) if at == self.numbered.len() => self.numbered.push(value),
            _ => _ = self.others.insert(name.to_owned(), value),
        }
    }
}

/// Holds the `let` names of a file.
#[derive(Debug, Default)]
pub(super) struct FormulaParser {
    lets: Lets,
    parser: Parser,
    /// The arguments so far of the names whose brackets are open.
    arguments: Vec<Term>,
}

enum Group<'a> {
    Brackets,
    /// An argument of a name, with the position of its first among [`FormulaParser::arguments`].
    Argument(&'a str, usize),
    /// The `Y` of `A[Y/X]`, with the `A`.
    Substitution(Term),
}

struct FileFormula<'f, 'a> {
    cursor: &'f mut Cursor<'a>,
    terms: &'f mut Terms,
    letters: &'f Letters<'f>,
    lets: &'f Lets,
    arguments: &'f mut Vec<Term>,
    groups: SmallVec<[Group<'a>; 4]>,
}

impl FormulaParser {
    pub fn is_defined(&self, token: Token<'_>) -> bool {
        matches!(token, Token::Let(name) if self.lets.get(name).is_some())
    }

    /// The rest of a `let` line.
    pub fn define(
        &mut self,
        cursor: &mut Cursor<'_>,
        terms: &mut Terms,
        letters: &Letters<'_>,
    ) -> Parsed<()> {
        let Token::Let(name) = cursor.peek() else {
            return Err(cursor.unexpected("a name such as `$1`"));
        };
        cursor.bump();
        cursor.expect(Token::Sign('='), "`=`")?;
        let value = self.written(cursor, terms, letters)?;
        cursor.end().map(|()| self.lets.set(name, value))
    }

    /// A formula of a goal or a step.
    pub fn resolved(
        &mut self,
        cursor: &mut Cursor<'_>,
        terms: &mut Terms,
        letters: &Letters<'_>,
    ) -> Parsed<Term> {
        let start = cursor.span().start;
        let written = self.written(cursor, terms, letters)?;
        terms.unnamed(written).map_err(cursor.blame(start))
    }

    /// A formula with its binders and substitutions as they are written, as rules need them.
    pub fn written<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        terms: &mut Terms,
        letters: &Letters<'_>,
    ) -> Parsed<Term> {
        self.arguments.clear();
        self.parser.formula(&mut FileFormula {
            cursor,
            terms,
            letters,
            lets: &self.lets,
            arguments: &mut self.arguments,
            groups: SmallVec::new(),
        })
    }
}

impl Syntax for FileFormula<'_, '_> {
    type Fault = Fault;

    #[inline]
    fn terms(&mut self) -> &mut Terms {
        self.terms
    }

    #[inline]
    fn start(&mut self) -> Parsed<Start> {
        let (cursor, letters) = (&mut *self.cursor, self.letters);
        let start = cursor.span().start;
        Ok(Start::Prefix(match cursor.peek() {
            Token::Name(name) => {
                cursor.bump();
                match (cursor.peek(), name) {
                    (Token::Name(_), "forall") => self.binder(Quantifier::Forall)?,
                    (Token::Name(_), "exists") => self.binder(Quantifier::Exists)?,
                    _ if cursor.eat(Token::Sign('(')) => {
                        self.groups
                            .push(Group::Argument(name, self.arguments.len()));
                        return Ok(Start::Group);
                    }
                    _ => {
                        return self
                            .terms
                            .name(name)
                            .map(Start::Operand)
                            .map_err(cursor.blame(start));
                    }
                }
            }
            Token::Let(name) => {
                let Some(value) = self.lets.get(name) else {
                    let cause = format!("no `let` before this line defines `${name}`");
                    return Err(Fault::new(cursor.span(), cause));
                };
                cursor.bump();
                return Ok(Start::Operand(value));
            }
            Token::Quantifier(quantifier) => {
                cursor.bump();
                self.binder(quantifier)?
            }
            Token::Sign('[') => Prefix::Box(letters.of_modality(cursor, Some(']'))?),
            Token::Sign('<') => Prefix::Diamond(letters.of_modality(cursor, Some('>'))?),
            Token::Box => Prefix::Box(letters.of_modality(cursor, None)?),
            Token::Diamond => Prefix::Diamond(letters.of_modality(cursor, None)?),
            _ if cursor.eat(Token::Sign('~')) => Prefix::Not,
            _ if cursor.eat(Token::Sign('(')) => {
                self.groups.push(Group::Brackets);
                return Ok(Start::Group);
            }
            _ => return Err(cursor.unexpected("a formula")),
        }))
    }

    #[inline]
    fn follow(&mut self, operand: Term) -> Parsed<Follow> {
        let next = match self.cursor.peek() {
            Token::Infix(connective) => Follow::Infix(Infix::of(connective)),
            Token::Sign('[') => {
                self.groups.push(Group::Substitution(operand));
                Follow::Group
            }
            _ => return Ok(Follow::End),
        };
        self.cursor.bump();
        Ok(next)
    }

    fn close(&mut self, content: Term) -> Parsed<Start> {
        let cursor = &mut *self.cursor;
        let start = cursor.span().start;
        let built = match self.groups.pop() {
            Some(Group::Argument(name, first)) => {
                self.arguments.push(content);
                if cursor.eat(Token::Sign(',')) {
                    self.groups.push(Group::Argument(name, first));
                    return Ok(Start::Group);
                }
                cursor.expect(Token::Sign(')'), "`,` or `)`")?;
                self.terms
                    .apply(name, self.arguments.drain(first..).as_slice())
            }
            Some(Group::Substitution(body)) => {
                let expected = "the `/` of `A[Y/X]`, or an operator before `[`";
                cursor.expect(Token::Sign('/'), expected)?;
                let variable = variable(cursor, self.terms)?;
                cursor.expect(Token::Sign(']'), "`]`")?;
                self.terms.substitution(body, content, variable)
            }
            _ => Ok(cursor
                .expect(Token::Sign(')'), "an operator or `)`")
                .map(|()| content)?),
        };
        built.map(Start::Operand).map_err(cursor.blame(start))
    }

    fn bind(&mut self, quantifier: Quantifier, variable: Term, body: Term) -> Result<Term> {
        self.terms.binder(quantifier, variable, body)
    }

    fn blame(&self, error: Error) -> Fault {
        self.cursor.blame_last(error)
    }
}

impl FileFormula<'_, '_> {
    /// Takes the rest of a binder, after its quantifier.
    fn binder(&mut self, quantifier: Quantifier) -> Parsed<Prefix> {
        let variable = variable(self.cursor, self.terms)?;
        self.cursor
            .expect(Token::Sign('.'), "`.` after the variable")?;
        Ok(Prefix::WideBinder(quantifier, variable))
    }
}

fn variable(cursor: &mut Cursor<'_>, terms: &mut Terms) -> Parsed<Term> {
    let start = cursor.span().start;
    if let Token::Name("true" | "false") = cursor.peek() {
        return Err(cursor.unexpected("a variable"));
    }
    terms
        .name(cursor.name("a variable")?)
        .map_err(cursor.blame(start))
}
