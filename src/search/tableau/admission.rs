//! From a match to the agenda. A move is dropped if the focus, the guide or the outline excludes it. A
//! move that lacks a term becomes a template, from which one move is made for each term.

use super::agenda::{MoveId, Queue, TableauMove};
use super::branch::{CopyId, Place};
use super::plan::{Role, RulePlan};
use super::state::Worker;
use super::universe::CostedTerm;
use crate::search::hints::{HintedStep, HintedTerm};
use crate::search::support::Halting;
use crate::{Inference, Term};

const UNITS_PER_MOVE: usize = 8;

impl Worker<'_, '_> {
    pub fn admit(&mut self, step: TableauMove) -> Halting<()> {
        let plan = &self.plans.all[step.plan];
        if plan.role != Role::Closing && !(self.is_in_focus(&step) && self.is_hinted(plan, &step)) {
            return Ok(());
        }
        if plan
            .substituted
            .iter()
            .all(|&at| step.bindings[at].is_some())
        {
            return self.enqueue(step);
        }
        let template = self.state.agenda.moves.push(step);
        self.state.agenda.push(Queue::Templates, template);
        self.fill(template, None)
    }

    /// While a formula and its negation are taken apart in step, only those two are worked on. Each of
    /// their parts waits until its own negation appears, and then starts the next focus.
    fn is_in_focus(&self, step: &TableauMove) -> bool {
        self.state
            .progress
            .focus
            .filter(|_| self.state.is_in_step())
            .is_none_or(|focus| {
                let is_whole =
                    |id: &CopyId| focus.pair.contains(id) || !self.state.branch.facts[*id].is_part;
                step.demands.iter().any(is_whole)
            })
    }

    fn is_hinted(&self, plan: &RulePlan<'_>, step: &TableauMove) -> bool {
        let Inference::Rule(rule) = plan.inference else {
            return true;
        };
        let branch = &self.state.branch;
        let formula = step
            .demands
            .first()
            .map(|&id| branch.facts[id].place.formula);
        let Some(guide) = self.state.guide else {
            let steps =
                self.state
                    .outline
                    .as_ref()
                    .and_then(|outline| match self.state.progress.focus {
                        Some(focus) => outline.pairs[focus.outlined?].as_ref(),
                        None => Some(&outline.steps),
                    });
            return steps.is_none_or(|steps| steps.contains(&(rule, formula)));
        };
        let is_hinted_term = |term: Term| {
            formula
                .is_some_and(|formula| guide.hints.terms_for(formula).any(|hint| hint.term == term))
        };
        let mut terms = plan.substituted.iter().filter_map(|&at| step.bindings[at]);
        let is_hinted_step = || {
            let names = plan
                .involved
                .iter()
                .map(|&slot| branch.site(step.vertices[slot]).name);
            let vertices = names.collect::<Option<_>>();
            vertices.is_some_and(|vertices| {
                guide.hints.steps.contains(&HintedStep {
                    rule,
                    formula,
                    vertices,
                })
            })
        };
        terms.all(is_hinted_term) && (!guide.is_strict || is_hinted_step())
    }

    /// Gives a template each term that it may have, or only those that are new since the universe
    /// had so many.
    pub fn fill(&mut self, template: MoveId, since: Option<usize>) -> Halting<()> {
        let state = &*self.state;
        let step = &state.agenda.moves[template];
        self.allowance.spend(1)?;
        if !step.demands.iter().all(|&fact| state.is_present(fact)) {
            return Ok(());
        }
        let entries: Vec<CostedTerm> = match (state.guide, step.demands.first()) {
            (Some(guide), Some(&principal)) => {
                let new = &state.universe.entries[since.unwrap_or(0)..];
                let is_due = |hint: &&HintedTerm| {
                    hint.eigenvariables
                        .iter()
                        .all(|&own| state.universe.contains(own))
                        && (since.is_none()
                            || new.iter().any(|at| hint.eigenvariables.contains(&at.term)))
                };
                let hints = guide
                    .hints
                    .terms_for(state.branch.facts[principal].place.formula);
                hints
                    .filter(is_due)
                    .map(|hint| CostedTerm {
                        term: hint.term,
                        cost: 0,
                    })
                    .collect()
            }
            _ => {
                let oldest = state.progress.focus.map_or(0, |focus| focus.first_term);
                state.universe.entries[since.unwrap_or(oldest)..].to_vec()
            }
        };
        let substituted = &self.plans.all[step.plan].substituted;
        let mut open = substituted
            .iter()
            .copied()
            .filter(|&at| step.bindings[at].is_none());
        let Some(first) = open.next() else {
            return Ok(());
        };
        let is_last = open.all(|at| at == first);
        for CostedTerm { term, cost } in entries {
            let mut step = self.state.agenda.moves[template].clone();
            step.bindings[first] = Some(term);
            if self.state.progress.focus.is_none() {
                step.cost = step.cost.max(cost);
            }
            if is_last {
                self.enqueue(step)?;
            } else {
                let rest = self.state.agenda.moves.push(step);
                self.state.agenda.push(Queue::Templates, rest);
                self.fill(rest, None)?;
            }
        }
        Ok(())
    }

    fn enqueue(&mut self, step: TableauMove) -> Halting<()> {
        self.allowance.spend(UNITS_PER_MOVE)?;
        self.allowance.hold(self.state.agenda.moves.bytes())?;
        let plan = &self.plans.all[step.plan];
        if plan.view.is_some_and(|view| view.demands_an_instance) {
            for (demand, &fact) in plan.demands.iter().zip(&step.demands) {
                let wanted = plan.instantiate(self.terms, demand.at, &step.bindings)?;
                if wanted != Some(self.state.branch.facts[fact].place.formula) {
                    return Ok(());
                }
            }
        }
        let id = self.state.agenda.moves.push(step);
        self.schedule(id)
    }

    /// Puts a move in the queue for its role, once its stage has come.
    pub fn schedule(&mut self, id: MoveId) -> Halting<()> {
        let step = &mut self.state.agenda.moves[id];
        let plan = &self.plans.all[step.plan];
        let queue = match plan.role {
            Role::Closing => Queue::Closing,
            _ if step.cost > self.state.progress.stage => Queue::Later,
            Role::Eager if plan.premises.len() == 1 => Queue::Linear,
            Role::Eager => Queue::Branching,
            Role::OnDemand => Queue::OnDemand,
            Role::Choice => Queue::Choices,
        };
        if queue != Queue::Later && plan.fresh_slots == 0 && plan.eigenvariables.is_empty() {
            step.additions.clear();
            for &at in plan.premises.iter().flat_map(|premise| &premise.added) {
                let Some(formula) = plan.instantiate(self.terms, at, &step.bindings)? else {
                    return Ok(());
                };
                step.additions.push(Place {
                    vertex: step.vertices[at.slot],
                    side: at.side,
                    formula,
                });
            }
        }
        self.state.agenda.push(queue, id);
        Ok(())
    }
}
