//! The functions and predicates of some formulas, and the axioms of equality for them.

use super::{Connective::Implies, NONE, Quantifier, Tag, Term, Terms};
use crate::base::{Limit, Result};
use crate::bits::{Set, Tuples};

/// A symbol with up to this many arguments gets an axiom of congruence for each argument. Such axioms
/// are the easier ones to search with, but their size together is cubic in the number of arguments.
const MOST_SEPARATE_ARGUMENTS: usize = 4;

/// A function or a predicate. A constant is a function without arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol {
    /// One term that has the symbol outermost.
    pub example: Term,
    pub arity: usize,
}

/// The symbols of some formulas, each once, in the order of their first occurrence.
#[derive(Debug, Default)]
pub(crate) struct UsedSymbols {
    /// The names that stand as an argument.
    pub functions: Vec<Symbol>,
    /// The names that stand as a formula.
    pub predicates: Vec<Symbol>,
    pub has_modality: bool,
}

impl Terms {
    pub(crate) fn vocabulary(&mut self, formulas: &[Term]) -> Result<UsedSymbols> {
        formulas
            .iter()
            .try_for_each(|&formula| self.check(formula))?;
        let mut found = UsedSymbols::default();
        let mut seen = Set::default();
        let mut new_symbol = |terms: &Terms, example: Term, is_function: bool| {
            let node = terms.node(example);
            let arity = (node.tag == Tag::Name).then(|| terms.parts(example).count())?;
            let is_new = seen.insert((node.second, arity, is_function));
            is_new.then_some(Symbol { example, arity })
        };
        self.explore(formulas.iter().copied(), |terms, part| {
            found.has_modality |= terms.node(part).letter().is_some();
            found.predicates.extend(new_symbol(terms, part, false));
            terms.node(part).tag != Tag::Name
        });
        self.explore(formulas.iter().copied(), |terms, part| {
            // Each argument of a name is the head of a list.
            let node = terms.node(part);
            if node.tag == Tag::List && node.first != NONE {
                (found.functions).extend(new_symbol(terms, Term(node.first), true));
            }
            true
        });
        Ok(found)
    }

    /// The variables `{stem}1`, `{stem}2` and so on.
    pub(super) fn numbered_variables(&mut self, stem: &str, count: usize) -> Result<Vec<Term>> {
        let variable = |number| self.name(&format!("{stem}{number}"));
        (1..=count).map(variable).collect()
    }

    pub(super) fn for_all(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        let bind = |body, &variable| self.quantify(Quantifier::Forall, variable, body);
        variables.iter().rev().try_fold(body, bind)
    }

    /// The axioms that make the predicate `equals` an equivalence, and a congruence for each function
    /// and predicate of `formulas`. They serve classical and intuitionistic logic without modalities.
    ///
    /// # Errors
    /// A formula is of another store, or a limit is passed.
    pub fn equality_axioms(&mut self, equals: &str, formulas: &[Term]) -> Result<Vec<Term>> {
        let vocabulary = self.vocabulary(formulas)?;
        self.equality_instances(equals, &vocabulary, &[])
    }

    /// The axioms of equality, and their instances for some constants. A free logic needs those,
    /// since its quantifiers may not range over what a constant denotes.
    pub(crate) fn equality_instances(
        &mut self,
        equals: &str,
        vocabulary: &UsedSymbols,
        constants: &[Term],
    ) -> Result<Vec<Term>> {
        let mut closed = Vec::new();
        for Axiom { variables, body } in self.open_axioms(equals, vocabulary)? {
            self.limits().check(Limit::Binders, variables.len())?;
            // A quantifier must not capture a constant that has the name of its variable.
            let quantified = self.for_all(&variables, body)?;
            let mut choices = Tuples::new(variables.len(), 1 + constants.len());
            while let Some(choice) = choices.next() {
                let work = closed.len().saturating_mul(variables.len().pow(2));
                self.limits().check(Limit::FormulaWork, work)?;
                closed.push(self.partial_instance(quantified, choice, constants)?);
            }
        }
        Ok(closed)
    }

    /// Each variable stays quantified where `choice` has 0, and becomes a constant elsewhere.
    fn partial_instance(
        &mut self,
        mut formula: Term,
        choice: &[usize],
        constants: &[Term],
    ) -> Result<Term> {
        let mut kept = Vec::new();
        let needed = choice.iter().rposition(|&chosen| chosen > 0);
        for &chosen in &choice[..needed.map_or(0, |last| last + 1)] {
            let value = match chosen.checked_sub(1) {
                Some(constant) => constants[constant],
                None => {
                    let taken = constants.iter().chain(&kept).copied();
                    let variable = self.fresh_variable("X", taken)?;
                    kept.push(variable);
                    variable
                }
            };
            formula = self.instantiate(formula, value)?;
        }
        self.for_all(&kept, formula)
    }

    fn open_axioms(&mut self, equals: &str, vocabulary: &UsedSymbols) -> Result<Vec<Axiom>> {
        let (x, y, z) = (self.name("X")?, self.name("Y")?, self.name("Z")?);
        let mut axiom = |variables: &[Term], given: &[[Term; 2]], then: [Term; 2]| {
            let then = self.apply(equals, &then)?;
            self.implication(equals, variables.to_vec(), given, then)
        };
        let mut axioms = vec![
            axiom(&[x], &[], [x, x])?,
            axiom(&[x, y], &[[x, y]], [y, x])?,
            axiom(&[x, y, z], &[[x, y], [y, z]], [x, z])?,
        ];
        let equation = self.apply(equals, &[x, y])?;
        let functions = vocabulary.functions.iter().map(|symbol| (symbol, true));
        let predicates = vocabulary.predicates.iter().map(|symbol| (symbol, false));
        for (&Symbol { example, arity }, is_function) in functions.chain(predicates) {
            if arity == 2 && self.with_parts(example, &[x, y])? == equation {
                continue;
            }
            let width = if arity <= MOST_SEPARATE_ARGUMENTS {
                1
            } else {
                arity
            };
            for first in (0..arity).step_by(width) {
                let others = self.numbered_variables("X", arity - width)?;
                let [old, new] = match width {
                    1 => [vec![x], vec![y]],
                    _ => [
                        self.numbered_variables("X", arity)?,
                        self.numbered_variables("Y", arity)?,
                    ],
                };
                let with =
                    |changed: &[Term]| [&others[..first], changed, &others[first..]].concat();
                let before = self.with_parts(example, &with(&old))?;
                let after = self.with_parts(example, &with(&new))?;
                let then = match is_function {
                    true => self.apply(equals, &[before, after])?,
                    false => self.binary(Implies, before, after)?,
                };
                let given: Vec<[Term; 2]> = (0..width).map(|at| [old[at], new[at]]).collect();
                let variables = [old, new, others].concat();
                axioms.push(self.implication(equals, variables, &given, then)?);
            }
        }
        Ok(axioms)
    }

    /// The axiom that `then` follows from the equations `given`.
    fn implication(
        &mut self,
        equals: &str,
        variables: Vec<Term>,
        given: &[[Term; 2]],
        then: Term,
    ) -> Result<Axiom> {
        let body = given.iter().rev().try_fold(then, |then, sides| {
            let equation = self.apply(equals, sides)?;
            self.binary(Implies, equation, then)
        })?;
        Ok(Axiom { variables, body })
    }
}

/// A formula that holds for all values of its variables.
struct Axiom {
    variables: Vec<Term>,
    body: Term,
}
