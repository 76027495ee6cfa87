//! Which rules may be applied without regret, read off their patterns.

use crate::search::ground::Forms;
use crate::search::syntax::{Head, additions, consumes, is_determined, subterms};
use crate::{Contexts, FormulaRule, Logic, Occurrence, Rule, RuleId, RuleKind, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Closing,
    /// The one way to take its formula apart: applied at once.
    Splitting,
    /// It takes nothing out, so no harm comes of it: applied in rounds, to be fair.
    Keeping,
    /// An expansion that demands nothing, such as seriality.
    Spontaneous,
    /// It uses up a formula that could be used otherwise: backtracked over.
    Choosing,
    /// It invents a formula, as cut does: never applied.
    Inventing,
}

/// By rule.
#[derive(Clone, Debug)]
pub struct Roles(Vec<Role>);

/// Whether a metavariable is neither in the conclusion, nor fresh, nor a term to substitute.
fn invents(rule: &FormulaRule, premises: usize) -> bool {
    let store = rule.patterns();
    let mut settled = subterms(store, rule.conclusion().map(|at| at.formula));
    let above = (0..premises).flat_map(|premise| rule.premise(premise));
    for part in subterms(store, above.map(|at| at.formula)) {
        if let Some(View::Substitution(_, new, _)) = store.view(part) {
            settled.push(new);
        }
    }
    (rule.metavariables().iter())
        .any(|open| !settled.contains(open) && !rule.fresh().contains(open))
}

fn role(logic: &Logic, forms: &Forms, rule: &Rule, patterns: &FormulaRule) -> Role {
    let consumed: Vec<Occurrence> = patterns
        .conclusion()
        .filter(|&at| consumes(rule, patterns, at))
        .collect();
    let premises = 0..rule.premise_count();
    let copies = |premise| patterns.premise(premise).count() - additions(patterns, premise).count();
    let contracts = logic.contexts() == Contexts::Multiset
        && premises
            .clone()
            .any(|premise| copies(premise) > patterns.conclusion().count());
    let has_rival = |own: &Occurrence| {
        let head = Head::of_pattern(patterns, own.formula);
        let others = forms.with_head(own.side, head.clone()).iter();
        let mut others = others.map(|&(number, _)| &logic.calculus().rules()[number]);
        head == Head::Any
            || others.any(|other| other.id() != rule.id() && other.kind() != RuleKind::Initial)
    };
    let is_unique = rule.constraint().vertex_count() == 1
        && patterns.conclusion().count() == 1
        && (is_determined(patterns) || !patterns.fresh().is_empty());
    match rule.kind() {
        _ if invents(patterns, rule.premise_count()) => Role::Inventing,
        RuleKind::Initial => Role::Closing,
        RuleKind::Expansion
            if patterns.metavariables().is_empty() && patterns.conclusion().next().is_none() =>
        {
            Role::Spontaneous
        }
        _ if contracts => Role::Choosing,
        _ if consumed.is_empty() => Role::Keeping,
        _ if is_unique && !consumed.iter().any(has_rival) => Role::Splitting,
        _ => Role::Choosing,
    }
}

impl Roles {
    pub fn new(logic: &Logic, forms: &Forms, backtracking: &[(RuleId, bool)]) -> Self {
        let rules = logic
            .calculus()
            .rules()
            .iter()
            .zip(logic.calculus().sequent_constraints());
        let inferred: Vec<Role> = rules
            .map(|(rule, patterns)| role(logic, forms, rule, patterns))
            .collect();
        let mut roles = inferred.clone();
        for &(rule, backtrack) in backtracking {
            roles[rule.index()] = match (inferred[rule.index()], backtrack) {
                (role @ (Role::Closing | Role::Inventing), _) => role,
                (_, true) => Role::Choosing,
                (Role::Choosing, false) => Role::Splitting,
                (role, false) => role,
            };
        }
        Roles(roles)
    }

    pub fn of(&self, rule: RuleId) -> Role {
        self.0[rule.index()]
    }
}
