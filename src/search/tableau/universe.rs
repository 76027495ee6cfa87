//! The terms that a branch may give a quantifier, when no hint says which.

use super::branch::Cost;
use crate::bits::{Map, Set, heap_bytes};
use crate::search::rules::Sorts;
use crate::{Result, Term, Terms, View};

#[derive(Clone, Copy, Debug)]
pub struct CostedTerm {
    pub term: Term,
    pub cost: Cost,
}

/// A stack of terms, each once.
#[derive(Debug, Default)]
pub struct TermStack {
    pub entries: Vec<CostedTerm>,
    members: Set<Term>,
    /// Whether a function with arguments was met, so that an instance may have new terms.
    pub has_functions: bool,
}

impl TermStack {
    pub fn contains(&self, term: Term) -> bool {
        self.members.contains(&term)
    }

    pub fn add(&mut self, term: Term, cost: Cost) {
        if self.members.insert(term) {
            self.entries.push(CostedTerm { term, cost });
        }
    }

    /// Adds the arguments of a formula's atoms, and their parts, if they have no bound variable.
    /// Returns the number of subterms that it looked at.
    pub fn add_terms_of(
        &mut self,
        terms: &mut Terms,
        sorts: &Sorts,
        formula: Term,
        cost: Cost,
    ) -> Result<usize> {
        let named = terms.named(formula)?;
        let mut pending = vec![named];
        let mut seen = Set::default();
        let mut arguments = Vec::new();
        // Whether a term has a bound variable.
        let mut is_open: Map<Term, bool> = Map::default();
        while let Some(part) = pending.pop() {
            match terms.view(part) {
                _ if !seen.insert(part) => {}
                Some(View::Name(name, own)) if sorts.is_predicate(name) => arguments.extend(own),
                Some(View::Binder(_, variable, body)) => {
                    is_open.insert(variable, !terms.occurs(variable, [formula]));
                    pending.push(body);
                }
                _ => pending.extend(terms.parts(part)),
            }
        }
        let arguments = terms.subterms(arguments);
        for &term in &arguments {
            let has_open_part = terms.parts(term).any(|part| is_open[&part]);
            self.has_functions |= terms.parts(term).next().is_some();
            if !*is_open.entry(term).or_insert(has_open_part)
                && terms.bound(term.binding()).is_some()
            {
                self.add(term, cost);
            }
        }
        Ok(seen.len() + arguments.len())
    }

    pub fn truncate(&mut self, len: usize) {
        for entry in self.entries.drain(len..) {
            self.members.remove(&entry.term);
        }
    }

    heap_bytes!(entries, members);
}
