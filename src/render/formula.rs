//! Formulas, with as few brackets as the file format's precedences allow.

use super::notation::Notation;
use crate::{Connective, Grammar, Letter, Term, Terms, View};

const PREFIX: u8 = 5;
const POSTFIX: u8 = 6;

fn precedence(view: &View<'_>) -> u8 {
    match view {
        View::Binder(..) => 0,
        View::Binary(Connective::Iff, ..) => 1,
        View::Binary(Connective::Implies | Connective::Excludes, ..) => 2,
        View::Binary(Connective::Or, ..) => 3,
        View::Binary(Connective::And, ..) => 4,
        View::Not(_) | View::Box(..) | View::Diamond(..) => PREFIX,
        _ => POSTFIX,
    }
}

enum Piece {
    Symbol(&'static str),
    Name(String),
    Part(Term),
}

/// Spells the [named](Terms::named) terms of one store, and knows their length without doing so.
pub(super) struct Formulas<'a> {
    notation: Notation,
    grammar: &'a Grammar,
    /// By term, in bytes; 0 where it is not yet known.
    lengths: Vec<usize>,
}

impl<'a> Formulas<'a> {
    pub fn new(notation: Notation, grammar: &'a Grammar) -> Self {
        Formulas {
            notation,
            grammar,
            lengths: Vec::new(),
        }
    }

    /// The bytes that [`spell`](Self::spell) would give, saturating. Linear in the distinct parts.
    pub fn length(&mut self, terms: &Terms, formula: Term) -> usize {
        self.lengths.resize(terms.len().max(formula.index() + 1), 0);
        let mut pending = vec![formula];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            if self.lengths[term.index()] == 0 {
                let mut total = 0usize;
                for piece in self.pieces(terms, term) {
                    total = total.saturating_add(match piece {
                        Piece::Symbol(text) => text.len(),
                        Piece::Name(text) => text.len(),
                        Piece::Part(part) => {
                            pending.extend((self.lengths[part.index()] == 0).then_some(part));
                            self.lengths[part.index()]
                        }
                    });
                }
                if pending.len() > waiting {
                    continue;
                }
                self.lengths[term.index()] = total;
            }
            pending.pop();
        }
        self.lengths[formula.index()]
    }

    pub fn spell(&self, terms: &Terms, formula: Term) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Part(formula)]);
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Symbol(symbol) => text.push_str(symbol),
                Piece::Name(name) => text.push_str(&name),
                Piece::Part(term) => pending.extend(self.pieces(terms, term).into_iter().rev()),
            }
        }
        text
    }

    /// The outermost operator and its parts, from left to right.
    fn pieces(&self, terms: &Terms, term: Term) -> Vec<Piece> {
        use Piece::{Name, Part, Symbol};
        let notation = self.notation;
        let symbol = |text, latex| Symbol(notation.pick(text, latex));
        let operand = |part: Term, floor: u8| match terms.view(part) {
            Some(view) if precedence(&view) < floor => vec![Symbol("("), Part(part), Symbol(")")],
            _ => vec![Part(part)],
        };
        let prefixed = |operator: Piece, body: Term| {
            std::iter::once(operator)
                .chain(operand(body, PREFIX))
                .collect()
        };
        let Some(view) = terms.view(term) else {
            return vec![Symbol("?")];
        };
        let own = precedence(&view);
        match view {
            View::True => vec![symbol("⊤", "\\top ")],
            View::False => vec![symbol("⊥", "\\bot ")],
            View::Name(name, arguments) => {
                let mut pieces = vec![Name(notation.name(name))];
                for (index, argument) in arguments.enumerate() {
                    pieces.extend([Symbol(if index == 0 { "(" } else { ", " }), Part(argument)]);
                }
                pieces.extend((pieces.len() > 1).then_some(Symbol(")")));
                pieces
            }
            View::Not(body) => prefixed(symbol("¬", "\\neg "), body),
            View::Box(letter, body) => {
                let plain = notation.pick("□", "\\Box ");
                prefixed(self.modality(letter, plain, ["[", "]"]), body)
            }
            View::Diamond(letter, body) => {
                let angles = [
                    notation.pick("⟨", "\\langle "),
                    notation.pick("⟩", "\\rangle "),
                ];
                prefixed(
                    self.modality(letter, notation.pick("◇", "\\Diamond "), angles),
                    body,
                )
            }
            View::Binary(connective, left, right) => {
                // Only a chain of one operator, on the side that it associates to, goes unbracketed.
                let side = |part: Term, chains: bool| {
                    let same = matches!(terms.view(part), Some(View::Binary(inner, ..)) if inner == connective);
                    operand(part, own + u8::from(!(chains && same)))
                };
                let rightward = connective == Connective::Implies;
                let mut pieces = side(left, !rightward);
                pieces.push(Symbol(notation.connective(connective)));
                pieces.extend(side(right, rightward));
                pieces
            }
            View::Binder(quantifier, variable, body) => vec![
                Symbol(notation.quantifier(quantifier)),
                Part(variable),
                symbol(". ", ".\\,"),
                Part(body),
            ],
            View::Substitution(body, new, variable) => {
                let mut pieces = operand(body, POSTFIX);
                pieces.extend([
                    Symbol("["),
                    Part(new),
                    Symbol("/"),
                    Part(variable),
                    Symbol("]"),
                ]);
                pieces
            }
            View::Quantified(_) => vec![Symbol("?")],
        }
    }

    fn modality(&self, letter: Letter, plain: &'static str, [open, close]: [&str; 2]) -> Piece {
        match is_default(self.grammar, letter) {
            true => Piece::Symbol(plain),
            false => {
                Piece::Name([open, &self.notation.letter(self.grammar, letter), close].concat())
            }
        }
    }
}

/// Whether a letter goes without saying: it is the only edge type, forwards.
pub(super) fn is_default(grammar: &Grammar, letter: Letter) -> bool {
    grammar.edge_types().len() == 1 && !letter.is_converse()
}
