//! Which objects a world has, read off the quantifier rules.

use super::head::Head;
use super::table::Rules;
use crate::{FormulaRule, Letter, Occurrence, Term, View};

/// How the rules record which objects a world has.
#[derive(Clone, Debug)]
pub struct Existence {
    /// What a rule asserts of its eigenvariable, beside the instance.
    pub predicate: String,
    /// The relation along which an object goes on existing.
    pub along: Option<Letter>,
    /// Whether some rule takes any term for an instance, so that every object exists everywhere.
    pub is_universal: bool,
}

impl Existence {
    pub fn infer(rules: &Rules) -> Option<Existence> {
        let predicate = rules.iter().find_map(|view| {
            let mut said = view
                .all_additions()
                .filter_map(|at| said_of(view.patterns, at));
            Some(
                said.find(|(_, argument)| view.patterns.fresh().contains(argument))?
                    .0,
            )
        })?;
        let mut existence = Existence {
            predicate: predicate.to_owned(),
            along: None,
            is_universal: false,
        };
        for view in rules.iter().filter(|view| view.patterns.fresh().is_empty()) {
            if !view
                .demands
                .iter()
                .any(|demand| matches!(demand.head, Head::Quantifier(_)))
            {
                continue;
            }
            let is_guard = |at: &Occurrence| {
                said_of(view.patterns, *at).is_some_and(|said| said.0 == predicate)
            };
            let Some(guard) = view.patterns.conclusion().find(is_guard) else {
                existence.is_universal |= !view.is_determined();
                continue;
            };
            for &(from, letter, to) in &view.edges {
                if from == guard.slot {
                    existence.along = existence.along.or(Some(letter));
                } else if to == guard.slot {
                    existence.along = existence.along.or(Some(letter.converse()));
                }
            }
        }
        Some(existence)
    }
}

/// The predicate and the argument of a pattern `name(T)` or `~name(T)`.
fn said_of(rule: &FormulaRule, at: Occurrence) -> Option<(&str, Term)> {
    let atom = match rule.patterns().view(at.formula)? {
        View::Not(body) => body,
        _ => at.formula,
    };
    let View::Name(name, mut arguments) = rule.patterns().view(atom)? else {
        return None;
    };
    Some((name, arguments.next().filter(|_| arguments.is_empty())?))
}
