//! Looking into a term.

use super::{Connective, NONE, Quantifier, Tag, Term, Terms};
use crate::grammar::Letter;

/// The outermost operator of a term, and its parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// `true`
    True,
    /// `false`
    False,
    /// `name` or `name(arguments)`
    Name(&'a str, Arguments<'a>),
    /// `~A`
    Not(Term),
    /// `A & B` and the like.
    Binary(Connective, Term, Term),
    /// `[x]A`
    Box(Letter, Term),
    /// `<x>A`
    Diamond(Letter, Term),
    /// A quantified formula. Its variable has no name: see [`Terms::instantiate`] and [`Terms::named`].
    Quantified(Quantifier),
    /// A quantifier, its variable and its body, in a rule's pattern or a [named](Terms::named) term.
    Binder(Quantifier, Term, Term),
    /// `A[Y/X]` in a rule's pattern, as `A`, `Y` and `X`.
    Substitution(Term, Term, Term),
}

/// The arguments of a name, in order.
#[derive(Clone)]
pub struct Arguments<'a> {
    terms: &'a Terms,
    rest: u32,
}

impl Arguments<'_> {
    /// Whether none is left.
    pub fn is_empty(&self) -> bool {
        self.rest == NONE
    }
}

impl Iterator for Arguments<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let cell = (self.rest != NONE).then(|| self.terms.node(Term(self.rest)))?;
        self.rest = cell.second;
        Some(Term(cell.first))
    }
}

impl std::fmt::Debug for Arguments<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl Terms {
    /// The items of a list, which is `NONE` if it is empty.
    #[inline]
    pub(super) fn arguments(&self, list: u32) -> Arguments<'_> {
        Arguments {
            terms: self,
            rest: list,
        }
    }

    /// The outermost operator of a term, or `None` if it is not of this store.
    #[inline]
    pub fn view(&self, term: Term) -> Option<View<'_>> {
        let node = self.node(term);
        let (first, second) = (Term(node.first), Term(node.second));
        let list = |rest| self.arguments(rest);
        Some(match node.tag {
            _ if node.loose > 0 => return None,
            Tag::Name if node.is_bare_name() && node.second == 0 => View::True,
            Tag::Name if node.is_bare_name() && node.second == 1 => View::False,
            Tag::Name => View::Name(self.symbol_name(node.second), list(node.first)),
            Tag::Not => View::Not(first),
            Tag::Binary(connective) => View::Binary(connective, first, second),
            Tag::Box => View::Box(Letter(node.second), first),
            Tag::Diamond => View::Diamond(Letter(node.second), first),
            Tag::Quantified(quantifier) => View::Quantified(quantifier),
            Tag::Binder(quantifier) => View::Binder(quantifier, second, first),
            Tag::Substitution => {
                let mut parts = list(node.second);
                View::Substitution(first, parts.next()?, parts.next()?)
            }
            Tag::List | Tag::Bound | Tag::Metavariable => return None,
        })
    }
}
