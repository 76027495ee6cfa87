//! The rules that cannot tell two formulas apart if their terms denote the same objects.

use super::sorts::Sorts;
use super::view::RuleView;
use crate::{Term, View};

/// Whether a rule never looks into a term, and never puts one quantifier's body, or its variable, to
/// a second use. Only for such a rule can a model stand in one formula for all that mean the same.
pub fn is_blind_to_terms(sorts: &Sorts, view: RuleView<'_>) -> bool {
    let store = view.patterns.patterns();
    let metavariable = |at: Term| Some(view.metavariables[view.position(at)?]);
    let is_term = |at: Term| metavariable(at).is_some_and(|own| !own.is_formula);
    let below = store.subterms(view.demands.iter().map(|demand| demand.at.formula));
    let is_plain = |formula: Term| match store.view(formula) {
        Some(View::Name(name, mut arguments)) if sorts.is_predicate(name) => arguments.all(is_term),
        Some(View::Substitution(_, new, variable)) => {
            is_term(new)
                && metavariable(variable).is_some_and(|own| own.is_bound)
                && !below.contains(&formula)
        }
        Some(View::Binder(_, variable, _)) => {
            let is_binder = |part: &&Term| matches!(store.view(**part), Some(View::Binder(..)));
            is_term(variable)
                && below.iter().filter(is_binder).eq([&formula])
                && !is_written_outside(view, formula)
        }
        _ => true,
    };
    let formulas = sorts.formulas(view.rule, view.patterns);
    formulas.into_iter().all(is_plain) && view.patterns.fresh().iter().all(|&fresh| is_term(fresh))
}

/// Whether the conclusion also has one of the metavariables of a quantified pattern outside it.
fn is_written_outside(view: RuleView<'_>, quantified: Term) -> bool {
    let store = view.patterns.patterns();
    let mut inside = store.subterms([quantified]);
    inside.retain(|&part| view.position(part).is_some());
    let mut pending: Vec<Term> = view.demands.iter().map(|own| own.at.formula).collect();
    while let Some(part) = pending.pop() {
        if inside.contains(&part) {
            return true;
        } else if part != quantified {
            pending.extend(store.parts(part));
        }
    }
    false
}
