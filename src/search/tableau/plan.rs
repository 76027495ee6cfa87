//! How each rule is used, read off its patterns.

use crate::bits::{IdVec, Map, id};
use crate::search::rules::{Demand, Growth, Head, RuleView};
use crate::search::task::Task;
use crate::{Contexts, Inference, Occurrence, Result, Side, Term, Terms, Tracked};

id! { pub struct PlanId }

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Closing,
    /// The rule takes nothing out, or is the only one for its formula. It is applied at once, and never
    /// undone.
    Eager,
    /// It adds to the graph and has no principal formula, as seriality does: applied only where
    /// nothing else is left to do, and its premises do not hold already.
    OnDemand,
    /// The rule takes out a formula that could be used in another way, so the search may come back and
    /// try that.
    Choice,
}

#[derive(Clone, Copy, Debug)]
pub struct PlannedPath {
    pub from: usize,
    pub language: Tracked,
    pub to: usize,
}

#[derive(Debug)]
pub struct PlannedPremise {
    pub added: Vec<Occurrence>,
    /// The positions of the demands that it keeps.
    pub kept: Vec<usize>,
    pub keeps_output: bool,
    pub growth: Growth,
    /// For each edge that the premise adds, the language of the paths that would make the edge
    /// needless.
    pub paths: Vec<PlannedPath>,
}

pub struct RulePlan<'a> {
    pub inference: Inference,
    /// A Horn rule has none.
    pub view: Option<RuleView<'a>>,
    pub role: Role,
    /// The number of the conclusion's vertices, and of the fresh ones.
    pub slots: usize,
    pub fresh_slots: usize,
    /// The slots that something other than the output involves.
    pub involved: Vec<usize>,
    /// The formulas of the conclusion, with the principal formula first. If the rule fits any output,
    /// the output is not among them.
    pub demands: Vec<Demand>,
    /// If the rule fits any output, the rule's vertex and the metavariable that stand for it.
    pub output: Option<(usize, usize)>,
    pub paths: Vec<PlannedPath>,
    pub premises: Vec<PlannedPremise>,
    pub metavariables: usize,
    /// Positions among the metavariables: of the terms to substitute, and of the eigenvariables.
    pub substituted: Vec<usize>,
    pub eigenvariables: Vec<usize>,
    /// Whether each premise that keeps the output is provable whenever the conclusion is, as the second
    /// premise of the left rule for `->` is. If such a premise fails, no other choice can succeed.
    pub is_semi_invertible: bool,
}

impl RulePlan<'_> {
    pub fn instantiate(
        &self,
        terms: &mut Terms,
        at: Occurrence,
        bindings: &[Option<Term>],
    ) -> Result<Option<Term>> {
        self.view.map_or(Ok(None), |view| {
            view.patterns.instantiate(terms, at.formula, bindings)
        })
    }

    /// Matches a pattern, and tests `where atom`.
    pub fn fit(
        &self,
        terms: &mut Terms,
        at: Occurrence,
        formula: Term,
        bindings: &mut [Option<Term>],
    ) -> Result<bool> {
        self.view.map_or(Ok(false), |view| {
            view.fit(terms, at.formula, formula, bindings)
        })
    }

    pub fn is_analytic(&self) -> bool {
        self.view.is_none_or(|view| view.is_analytic)
    }

    pub fn has_output_as_principal(&self, has_one_output: bool) -> bool {
        has_one_output
            && self
                .demands
                .iter()
                .any(|demand| demand.at.side == Side::Right)
    }
}

/// A plan, and the position of one of its demands.
type Trigger = (PlanId, usize);

pub struct Plans<'a> {
    pub all: IdVec<PlanId, RulePlan<'a>>,
    /// The demands that a formula may fit, by its side and its head.
    triggers: Map<(Side, Head), Vec<Trigger>>,
}

impl<'a> Plans<'a> {
    pub fn new(task: &Task<'_>, all: IdVec<PlanId, RulePlan<'a>>) -> Self {
        let mut triggers: Map<_, Vec<_>> = Map::default();
        for id in all.ids() {
            for (position, demand) in all[id].demands.iter().enumerate() {
                triggers
                    .entry((demand.at.side, demand.head))
                    .or_default()
                    .push((id, position));
            }
        }
        let mut plans = Plans { all, triggers };
        plans.assign_roles(task);
        plans
    }

    pub fn triggered_by(&self, side: Side, head: Head) -> impl Iterator<Item = Trigger> + '_ {
        let lists = [head, Head::Any].map(|head| self.triggers.get(&(side, head)));
        lists.into_iter().flatten().flatten().copied()
    }

    /// Whether another rule could take the principal formula of this one apart.
    fn has_rival(&self, id: PlanId) -> bool {
        self.all[id].demands.iter().any(|demand| {
            let others = self.triggers[&(demand.at.side, demand.head)].iter();
            let mut others = others.filter(|&&(other, _)| other != id);
            demand.head == Head::Any
                || others.any(|&(other, _)| !self.all[other].premises.is_empty())
        })
    }

    fn assign_roles(&mut self, task: &Task<'_>) {
        for id in self.all.ids() {
            let is_sole = !self.has_rival(id) && self.all[id].demands.len() == 1;
            let plan = &mut self.all[id];
            plan.is_semi_invertible = is_sole && plan.output.is_some();
            let mut role = plan.inferred_role(is_sole, task.logic.contexts());
            for &(rule, backtracks) in &task.declarations.backtracking {
                role = match role {
                    _ if plan.inference != Inference::Rule(rule) => role,
                    Role::Eager | Role::Choice if backtracks => Role::Choice,
                    Role::Choice => Role::Eager,
                    _ => role,
                };
            }
            plan.role = role;
        }
    }
}

impl RulePlan<'_> {
    fn inferred_role(&self, is_sole: bool, contexts: Contexts) -> Role {
        let some = |test: &dyn Fn(&PlannedPremise) -> bool| self.premises.iter().any(test);
        let copies = |premise: &PlannedPremise| {
            let is_copy = |at: &Occurrence| self.demands.iter().any(|demand| demand.at == *at);
            contexts == Contexts::Multiset && premise.added.iter().any(is_copy)
        };
        let has_one_instance = self.involved.len() == 1
            && (self.view.is_none_or(|view| view.is_determined())
                || !self.eigenvariables.is_empty());
        if self.premises.is_empty() {
            Role::Closing
        } else if some(&copies) || some(&|premise| !premise.keeps_output) {
            Role::Choice
        } else if self.demands.is_empty()
            && self.view.is_some()
            && some(&|premise| !premise.growth.is_empty())
        {
            Role::OnDemand
        } else if !some(&|premise| premise.kept.len() < self.demands.len())
            || (is_sole && has_one_instance)
        {
            Role::Eager
        } else {
            Role::Choice
        }
    }
}
