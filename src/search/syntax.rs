//! The outermost operators and the parts of formulas, and what a rule's patterns say at a glance.

use fixedbitset::FixedBitSet;
use smallvec::{SmallVec, smallvec};

use crate::{
    Connective, FormulaRule, Grammar, Letter, Occurrence, Quantifier, Rule, Term, Terms, View,
};

/// The outermost operator of a formula or pattern, in terms that hold across stores.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A metavariable or a substitution, which may be anything.
    Any,
    Constant(bool),
    /// With its number of arguments.
    Name(String, usize),
    Not,
    Binary(Connective),
    Box(Letter),
    Diamond(Letter),
    Quantifier(Quantifier),
}

impl Head {
    pub fn of(terms: &Terms, formula: Term) -> Head {
        match terms.view(formula) {
            Some(View::True) => Head::Constant(true),
            Some(View::False) => Head::Constant(false),
            Some(View::Name(name, arguments)) => Head::Name(name.to_owned(), arguments.count()),
            Some(View::Not(_)) => Head::Not,
            Some(View::Binary(connective, ..)) => Head::Binary(connective),
            Some(View::Box(letter, _)) => Head::Box(letter),
            Some(View::Diamond(letter, _)) => Head::Diamond(letter),
            Some(View::Quantified(binder) | View::Binder(binder, ..)) => Head::Quantifier(binder),
            _ => Head::Any,
        }
    }

    pub fn of_pattern(rule: &FormulaRule, pattern: Term) -> Head {
        match rule.metavariables().contains(&pattern) {
            true => Head::Any,
            false => Head::of(rule.patterns(), pattern),
        }
    }

    pub fn spell(&self, grammar: &Grammar) -> String {
        match self {
            Head::Any => "?".to_owned(),
            Head::Constant(value) => value.to_string(),
            Head::Name(name, _) => name.clone(),
            Head::Not => "~".to_owned(),
            Head::Binary(connective) => connective.symbol().to_owned(),
            Head::Box(letter) => format!("[{}]", grammar.spell_letter(*letter)),
            Head::Diamond(letter) => format!("<{}>", grammar.spell_letter(*letter)),
            Head::Quantifier(Quantifier::Forall) => "forall".to_owned(),
            Head::Quantifier(_) => "exists".to_owned(),
        }
    }
}

/// The parts of a term. Those of a quantified formula show only once it is [named](Terms::named).
pub fn parts(terms: &Terms, term: Term) -> SmallVec<[Term; 3]> {
    match terms.view(term) {
        Some(View::Name(_, arguments)) => arguments.collect(),
        Some(View::Not(body) | View::Box(_, body) | View::Diamond(_, body)) => smallvec![body],
        Some(View::Binary(_, left, right) | View::Binder(_, left, right)) => smallvec![left, right],
        Some(View::Substitution(body, new, variable)) => smallvec![body, new, variable],
        _ => SmallVec::new(),
    }
}

/// The roots and all that they are made of, each after its parts.
pub fn subterms(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = FixedBitSet::with_capacity(terms.len());
    let mut found: Vec<Term> = roots.into_iter().filter(|t| !seen.put(t.index())).collect();
    let mut next = 0;
    while let Some(&term) = found.get(next) {
        found.extend(
            parts(terms, term)
                .into_iter()
                .filter(|t| !seen.put(t.index())),
        );
        next += 1;
    }
    found.sort_unstable();
    found
}

/// Whether some premise lacks this formula of the conclusion.
pub fn consumes(rule: &Rule, patterns: &FormulaRule, demand: Occurrence) -> bool {
    (0..rule.premise_count()).any(|premise| patterns.premise(premise).all(|kept| kept != demand))
}

/// The formulas of a premise that the conclusion lacks.
pub fn additions(rule: &FormulaRule, premise: usize) -> impl Iterator<Item = Occurrence> + '_ {
    rule.premise(premise)
        .filter(|&occurrence| rule.conclusion().all(|demand| demand != occurrence))
}

/// Whether the formulas of a rule's conclusion settle every metavariable.
pub fn is_determined(rule: &FormulaRule) -> bool {
    let written = subterms(rule.patterns(), rule.conclusion().map(|at| at.formula));
    (rule.metavariables().iter()).all(|metavariable| written.binary_search(metavariable).is_ok())
}
