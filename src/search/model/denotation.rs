//! Replacing the terms of a formula by the objects that they denote.
//!
//! If `c` is `e1` and `f(e1)` is `e2`, then `forall x. r(f(x), f(c))` is *reduced* to
//! `forall x. r(f(x), e2)`. Infinitely many formulas of a derivation so become finitely many.

use smallvec::SmallVec;

use super::structure::Structure;
use crate::bits::{Map, Set};
use crate::search::support::{Allowance, Halting};
use crate::search::task::FreshNames;
use crate::search::task::Task;
use crate::{Result, Term, Terms, View};

const UNITS_PER_PART: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Sort {
    Formula,
    Term,
}

pub struct Reducer<'a> {
    task: &'a Task<'a>,
    objects: &'a [Term],
    values: Map<Term, usize>,
    reduced: Map<(Sort, Term), Term>,
    names: FreshNames<'a>,
    /// The name of each quantified formula's variable, while its body is reduced.
    opened: Map<Term, Term>,
    bound: Set<Term>,
    /// Names that denote nothing.
    placeholders: Vec<Term>,
    /// The functions and constants that it has met, with their numbers of arguments.
    pub symbols: Vec<(String, usize)>,
}

impl<'a> Reducer<'a> {
    pub fn new(task: &'a Task<'a>, structure: &'a Structure) -> Self {
        Reducer {
            task,
            objects: &structure.objects,
            values: structure.values.iter().copied().collect(),
            reduced: Map::default(),
            names: task.fresh_names("bound"),
            opened: Map::default(),
            bound: Set::default(),
            placeholders: Vec::new(),
            symbols: Vec::new(),
        }
    }

    /// A name that no reduced formula has.
    pub fn placeholder(&mut self, terms: &mut Terms) -> Result<Term> {
        let name = self.names.next(terms)?;
        self.placeholders.push(name);
        Ok(name)
    }

    /// The position of the value of a function applied to objects.
    pub fn value(&self, application: Term) -> usize {
        self.values.get(&application).copied().unwrap_or(0)
    }

    /// `None` if it has a variable or an object for a formula, a formula for a term, or a placeholder.
    pub fn reduce(
        &mut self,
        terms: &mut Terms,
        formula: Term,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Term>> {
        if self.objects.is_empty() {
            return Ok(Some(formula));
        }
        let mut pending = vec![(Sort::Formula, formula)];
        while let Some(&(sort, term)) = pending.last() {
            allowance.spend(UNITS_PER_PART)?;
            if self.reduced.contains_key(&(sort, term)) {
                pending.pop();
                continue;
            }
            let is_individual = self.objects.contains(&term) || self.bound.contains(&term);
            let inner = match (sort, terms.view(term)) {
                _ if self.placeholders.contains(&term) => return Ok(None),
                (Sort::Formula, _) if is_individual => return Ok(None),
                (Sort::Formula, Some(View::Name(name, _)))
                    if self.task.rules.sorts.is_predicate(name) =>
                {
                    Sort::Term
                }
                (Sort::Formula, _) | (Sort::Term, Some(View::Name(..))) => sort,
                (Sort::Term, _) => return Ok(None),
            };
            let below = self.open(terms, term)?;
            let known = below
                .iter()
                .map(|&part| self.reduced.get(&(inner, part)).copied());
            let Some(below) = known.collect::<Option<SmallVec<[Term; 3]>>>() else {
                pending.extend(below.iter().map(|&part| (inner, part)));
                continue;
            };
            let mut result = self.rebuild(terms, term, &below)?;
            if sort == Sort::Term && !is_individual {
                self.note_symbol(terms, term, below.len());
                if below.iter().all(|part| self.objects.contains(part)) {
                    result = self.objects[self.value(result)];
                }
            }
            self.reduced.insert((sort, term), result);
        }
        allowance.hold(terms.memory() + self.reduced.allocation_size())?;
        Ok(Some(self.reduced[&(Sort::Formula, formula)]))
    }

    fn note_symbol(&mut self, terms: &Terms, term: Term, arity: usize) {
        if let Some(View::Name(name, _)) = terms.view(term)
            && !self
                .symbols
                .iter()
                .any(|known| known.0 == name && known.1 == arity)
        {
            self.symbols.push((name.to_owned(), arity));
        }
    }

    /// The parts of a term, with a name for the variable if it is quantified.
    fn open(&mut self, terms: &mut Terms, term: Term) -> Result<SmallVec<[Term; 3]>> {
        if !matches!(terms.view(term), Some(View::Quantified(_))) {
            return Ok(terms.parts(term).collect());
        }
        if !self.opened.contains_key(&term) {
            let variable = self.names.next(terms)?;
            self.opened.insert(term, variable);
            self.bound.insert(variable);
        }
        Ok(SmallVec::from_elem(
            terms.instantiate(term, self.opened[&term])?,
            1,
        ))
    }

    fn rebuild(&self, terms: &mut Terms, term: Term, below: &[Term]) -> Result<Term> {
        match terms.view(term) {
            Some(View::Quantified(quantifier)) => {
                terms.quantify(quantifier, self.opened[&term], below[0])
            }
            _ => terms.with_parts(term, below),
        }
    }
}
