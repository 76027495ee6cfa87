//! The formulas of LWB and KSP files, read without recursion.

use super::{Source, is_word_character};
use crate::{Connective, Letter, Limit, Logic, Result, Term, Terms};

#[derive(Clone, Copy)]
enum Operator {
    Bracket,
    Not,
    Box(Letter),
    Diamond(Letter),
    /// With its left operand.
    Binary(Connective, Term),
}

/// The spellings of both formats. None is the start of a later one.
const CONNECTIVES: [(&str, Connective); 7] = [
    ("&", Connective::And),
    ("|", Connective::Or),
    ("v", Connective::Or),
    ("->", Connective::Implies),
    ("=>", Connective::Implies),
    ("<->", Connective::Iff),
    ("<=>", Connective::Iff),
];

fn precedence(connective: Connective) -> u8 {
    match connective {
        Connective::And => 4,
        Connective::Or => 3,
        Connective::Implies => 2,
        _ => 1,
    }
}

struct Parser<'a> {
    logic: &'a Logic,
    terms: &'a mut Terms,
    source: Source<'a>,
    at: usize,
    open: Vec<Operator>,
}

/// The formula that starts at `at`, and the position after it.
pub fn formula(
    logic: &Logic,
    terms: &mut Terms,
    source: Source<'_>,
    at: usize,
) -> Result<(Term, usize)> {
    let mut parser = Parser {
        logic,
        terms,
        source,
        at,
        open: Vec::new(),
    };
    let mut operand = parser.operand()?;
    loop {
        let (at, token) = source.token(parser.at);
        let is_next = |spelling: &str| match token.starts_with(is_word_character) {
            true => token == spelling,
            false => source.text[at..].starts_with(spelling),
        };
        if let Some(&(spelling, connective)) = CONNECTIVES.iter().find(|known| is_next(known.0)) {
            let to_the_right = u8::from(connective == Connective::Implies);
            let left = parser.reduce(operand, precedence(connective) + to_the_right)?;
            parser.open.push(Operator::Binary(connective, left));
            parser.at = at + spelling.len();
            operand = parser.operand()?;
            continue;
        }
        operand = parser.reduce(operand, 0)?;
        match (parser.open.pop(), token) {
            (None, _) => return Ok((operand, parser.at)),
            (Some(_), ")") => parser.at = at + 1,
            (Some(_), _) => return Err(source.unexpected((at, token), "a connective or `)`")),
        }
    }
}

impl Parser<'_> {
    /// Applies the open operators down to the last bracket, or to one that binds less than `weakest`.
    fn reduce(&mut self, mut operand: Term, weakest: u8) -> Result<Term> {
        while let Some(&operator) = self.open.last() {
            operand = match operator {
                Operator::Not => self.terms.not(operand)?,
                Operator::Box(letter) => self.terms.boxed(letter, operand)?,
                Operator::Diamond(letter) => self.terms.diamond(letter, operand)?,
                Operator::Binary(connective, left) if precedence(connective) >= weakest => {
                    self.terms.binary(connective, left, operand)?
                }
                _ => break,
            };
            self.open.pop();
        }
        Ok(operand)
    }

    /// Opens the prefix operators and brackets before the next atom, and gives that.
    fn operand(&mut self) -> Result<Term> {
        loop {
            self.terms.limits().check(Limit::Nesting, self.open.len())?;
            let (at, token) = self.source.token(self.at);
            self.at = at + token.len();
            let operator = match token {
                "(" => Operator::Bracket,
                "~" | "-" => Operator::Not,
                "box" => Operator::Box(self.letter(at, 1)?),
                "dia" => Operator::Diamond(self.letter(at, 1)?),
                "[" => Operator::Box(self.indexed_letter(at, "]")?),
                "<" => Operator::Diamond(self.indexed_letter(at, ">")?),
                "$" if ["true", "false"].contains(&self.source.token(self.at).1) => continue,
                _ if token.starts_with(char::is_alphabetic) => return self.terms.name(token),
                _ => return Err(self.source.unexpected((at, token), "a formula")),
            };
            self.open.push(operator);
        }
    }

    /// The rest of `[]` or `[2]`.
    fn indexed_letter(&mut self, start: usize, closer: &str) -> Result<Letter> {
        let (at, token) = self.source.token(self.at);
        let index = token.parse().ok();
        self.at = self
            .source
            .expect(index.map_or(at, |_| at + token.len()), &[closer])?;
        self.letter(start, index.unwrap_or(1))
    }

    /// The edge type with this number, counted from 1.
    fn letter(&self, start: usize, number: usize) -> Result<Letter> {
        let found = number
            .checked_sub(1)
            .and_then(|at| self.logic.grammar().edge_types().nth(at));
        found.map(Letter::from).ok_or_else(|| {
            let spelled = &self.source.text[start..self.at];
            let message = format!(
                "the calculus has no edge type, and so no rule, for the connective `{spelled}`"
            );
            self.source.error(start..self.at, message)
        })
    }
}
