//! Formulas in the syntax of files.

use super::{Connective, NONE, Schema, Sequent, Side, Tag, Term, Terms};
use crate::base::Result;
use crate::grammar::{Grammar, Letter};

/// How many bytes of a formula a message shows.
pub(crate) const BRIEF: usize = 200;

/// An equation needs brackets after a prefix operator, and none beside a connective.
const EQUATION: u8 = 5;
/// Binds tighter than any infix operator.
const PREFIX: u8 = 6;
/// Binds tighter than a prefix operator, as `A[Y/X]` does.
const POSTFIX: u8 = 7;

#[derive(Clone, Copy)]
enum SpellingTask {
    Sign(char),
    /// An infix operator, and its right operand as in `Term`.
    Infix(Connective, Term, u8),
    /// A term, in brackets if it binds less tightly than this.
    Term(Term, u8),
    /// The rest of an argument list.
    Arguments(u32),
}

/// Writes named terms with as few brackets as reading them back needs.
pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    /// What to call the placeholder of a `for x in` rule.
    pub variable: &'a str,
    /// For each term, the number of the `let` that names it, or 0.
    pub lets: &'a [u32],
    /// The predicate that is written as `=`, between its two arguments.
    pub equals: Option<&'a str>,
    tasks: Vec<SpellingTask>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Speller {
            grammar,
            variable: "x",
            lets: &[],
            equals: None,
            tasks: Vec::new(),
        }
    }

    pub fn letter(&self, letter: Letter, out: &mut String) {
        out.push_str(if letter.is_converse() { "~" } else { "" });
        match letter.edge_type() {
            Schema::PLACEHOLDER => out.push_str(self.variable),
            edge_type => self.grammar.spell_edge_type(edge_type, out),
        }
    }

    /// Appends a term. It stops once `out` is longer than `limit`.
    pub fn term(&mut self, terms: &Terms, term: Term, out: &mut String, limit: usize) {
        self.tasks.push(SpellingTask::Term(term, 0));
        self.run(terms, out, limit);
    }

    /// Appends a term as the right side of its own `let`.
    pub fn definition(&mut self, terms: &Terms, term: Term, out: &mut String) {
        self.unfold(terms, term, 0, out);
        self.run(terms, out, usize::MAX);
    }

    fn run(&mut self, terms: &Terms, out: &mut String, limit: usize) {
        while let Some(task) = self.tasks.pop() {
            if out.len() > limit {
                self.tasks.clear();
                return out.push_str("...");
            }
            match task {
                SpellingTask::Sign(sign) => out.push(sign),
                SpellingTask::Term(term, floor) => self.mention(terms, term, floor, out),
                SpellingTask::Infix(connective, right, floor) => {
                    out.push(' ');
                    connective.symbol().chars().for_each(|sign| out.push(sign));
                    out.push(' ');
                    self.mention(terms, right, floor, out);
                }
                SpellingTask::Arguments(list) => {
                    let cell = terms.node(Term(list));
                    if cell.second != NONE {
                        self.tasks.extend([
                            SpellingTask::Arguments(cell.second),
                            SpellingTask::Sign(' '),
                            SpellingTask::Sign(','),
                        ]);
                    }
                    self.tasks.push(SpellingTask::Term(Term(cell.first), 0));
                }
            }
        }
    }

    /// Writes the name of a term's `let`, or else starts on the term.
    #[inline(always)]
    fn mention(&mut self, terms: &Terms, term: Term, floor: u8, out: &mut String) {
        match self.lets.get(term.index()) {
            None | Some(0) => self.unfold(terms, term, floor, out),
            Some(number) => crate::bits::push_number(out, "$", *number),
        }
    }

    /// Writes what comes before the term's first part, and schedules the rest.
    #[inline(always)]
    fn unfold(&mut self, terms: &Terms, term: Term, floor: u8, out: &mut String) {
        let node = terms.node(term);
        let (first, second) = (Term(node.first), Term(node.second));
        let precedence = match node.tag {
            Tag::Binder(_) => 0,
            Tag::Binary(connective) => connective.precedence(),
            Tag::Not | Tag::Box | Tag::Diamond => PREFIX,
            Tag::Name if self.is_equation(terms, term) => EQUATION,
            _ => POSTFIX,
        };
        if precedence < floor {
            out.push('(');
            self.tasks.push(SpellingTask::Sign(')'));
        }
        match node.tag {
            Tag::Name if precedence == EQUATION => {
                let list = terms.node(first);
                self.tasks.push(SpellingTask::Arguments(list.second));
                self.tasks.extend([' ', '=', ' '].map(SpellingTask::Sign));
                self.tasks.push(SpellingTask::Term(Term(list.first), 0));
            }
            Tag::Name => {
                out.push_str(terms.symbol_name(node.second));
                if node.first != NONE {
                    out.push('(');
                    self.tasks
                        .extend([SpellingTask::Sign(')'), SpellingTask::Arguments(node.first)]);
                }
            }
            Tag::Not => {
                out.push('~');
                self.tasks.push(SpellingTask::Term(first, PREFIX));
            }
            Tag::Box | Tag::Diamond => {
                let [open, close] = if node.tag == Tag::Box {
                    ['[', ']']
                } else {
                    ['<', '>']
                };
                out.push(open);
                if node.second != 0 || self.grammar.letter_count() != 2 {
                    self.letter(Letter(node.second), out);
                }
                out.push(close);
                self.tasks.push(SpellingTask::Term(first, PREFIX));
            }
            Tag::Binary(connective) => {
                // Only a chain of one operator, on the side that it associates to, goes unbracketed.
                let floor = |part: Term, chains: bool| {
                    let same = chains && terms.node(part).tag == node.tag;
                    precedence + u8::from(!same)
                };
                let rightward = connective == Connective::Implies;
                self.tasks.push(SpellingTask::Infix(
                    connective,
                    second,
                    floor(second, rightward),
                ));
                self.tasks
                    .push(SpellingTask::Term(first, floor(first, !rightward)));
            }
            Tag::Binder(quantifier) => {
                out.extend([
                    quantifier.keyword(),
                    " ",
                    terms.symbol_name(terms.node(second).second),
                    ". ",
                ]);
                self.tasks.push(SpellingTask::Term(first, 0));
            }
            Tag::Substitution => {
                let list = terms.node(second);
                let (new, variable) = (Term(list.first), Term(terms.node(Term(list.second)).first));
                self.tasks.extend([
                    SpellingTask::Sign(']'),
                    SpellingTask::Term(variable, 0),
                    SpellingTask::Sign('/'),
                    SpellingTask::Term(new, 0),
                ]);
                self.tasks
                    .extend([SpellingTask::Sign('['), SpellingTask::Term(first, POSTFIX)]);
            }
            _ => out.push('?'),
        }
    }

    #[inline]
    fn is_equation(&self, terms: &Terms, term: Term) -> bool {
        self.equals.is_some_and(|equals| {
            terms.symbol_name(terms.node(term).second) == equals && terms.parts(term).count() == 2
        })
    }

    /// Appends a label: `(A, B)`, or `(A => B)` if `two_sided`.
    pub fn label(
        &mut self,
        terms: &Terms,
        [left, right]: [&[Term]; 2],
        two_sided: bool,
        out: &mut String,
        limit: usize,
    ) {
        out.push('(');
        self.list(terms, left, out, limit);
        if two_sided || !left.is_empty() {
            out.extend([
                if left.is_empty() { "" } else { " " },
                "=>",
                if right.is_empty() { "" } else { " " },
            ]);
        }
        self.list(terms, right, out, limit);
        out.push(')');
    }

    /// Appends formulas with commas between them.
    pub fn list(&mut self, terms: &Terms, formulas: &[Term], out: &mut String, limit: usize) {
        for (index, &formula) in formulas.iter().enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            if out.len() > limit {
                return out.push_str("...");
            }
            self.term(terms, formula, out, limit);
        }
    }

    pub fn briefly(&mut self, terms: &mut Terms, term: Term, limit: usize) -> String {
        let (named, mut out) = (terms.named(term).unwrap_or(term), String::new());
        self.term(terms, named, &mut out, limit);
        out
    }
}

impl Terms {
    /// A formula in the ASCII syntax of files, cut off with `...` after about `limit` bytes. A limit is
    /// needed, since shared parts are spelled out.
    pub fn spell(&mut self, grammar: &Grammar, formula: Term, limit: usize) -> String {
        Speller::new(grammar).briefly(self, formula, limit)
    }

    /// The named formulas on each side of a label.
    pub(crate) fn named_sides(&mut self, label: &Sequent) -> Result<[Vec<Term>; 2]> {
        let mut side = |side| {
            label
                .formulas(side)
                .map(|formula| self.named(formula))
                .collect::<Result<Vec<_>>>()
        };
        Ok([side(Side::Left)?, side(Side::Right)?])
    }
}
