//! The working memory that a store of terms keeps between calls.

use super::Term;
use crate::bits::{Map, forget};

/// Scratch for walks over a term. A place is a subterm with the number of quantifiers above it.
#[derive(Clone, Debug, Default)]
pub(super) struct Rewriter {
    pub pending: Vec<(Term, u32)>,
    pub done: Map<(Term, u32), Term>,
    pub visited: Vec<(Term, u32)>,
}

/// What turning names into indices and back has found, so that a shared formula costs that once.
#[derive(Clone, Debug, Default)]
pub(super) struct Conversions {
    pub resolved: Map<Term, Term>,
    pub named: Map<Term, Term>,
    /// How deep the binders of each resolved text nest.
    pub heights: Map<Term, usize>,
    /// The subterms that walks have visited since they were last charged to a budget.
    pub work: usize,
}

impl Rewriter {
    pub fn reset(&mut self) {
        forget(&mut self.done, self.visited.iter().copied());
        self.visited.clear();
        self.pending.clear();
    }

    pub fn finish(&mut self, place: (Term, u32), result: Term) -> bool {
        let new = self.done.insert(place, result).is_none();
        self.visited.extend(new.then_some(place));
        new
    }
}

/// Scratch for matching, which has one level for each formula of the conclusion.
#[derive(Clone, Debug, Default)]
pub(super) struct Backtracking {
    /// The bindings on entering each level, end to end.
    pub bindings: Vec<u32>,
    /// How many of its label's formulas each level has tried.
    pub tried: Vec<usize>,
}
