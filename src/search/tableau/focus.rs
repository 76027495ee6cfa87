//! Setting all else aside once two formulas at one vertex are known to close the branch.
//!
//! If they are a formula and its own negation, the two are taken apart in step. Each of their parts then
//! meets its own negation, so `F -> F` takes linear time. If they are a pair of the
//! [outline](crate::search::hints::Outline), the search goes on among the steps that this pair needs.

use super::agenda::{Queue, TableauMove};
use super::branch::{CopyId, Place};
use super::plan::RulePlan;
use super::state::{BranchState, Focus, Mark, Worker};
use crate::search::support::Halting;
use crate::{Side, Term, View};

impl BranchState<'_> {
    /// A fact that closes the branch together with this one, and the position of the two in the outline.
    fn partner(&self, fact: CopyId) -> Option<(CopyId, Option<usize>)> {
        let Place {
            vertex,
            side,
            formula,
        } = self.branch.facts[fact].place;
        let find = |side, formula| {
            self.present(Place {
                vertex,
                side,
                formula,
            })
            .next()
        };
        let opposite = match side {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        };
        let negation = match self.task.logic.wants_nnf_goals() {
            true => self
                .complements
                .get(&formula)
                .and_then(|&other| find(side, other)),
            false => find(opposite, formula),
        };
        negation.map(|other| (other, None)).or_else(|| {
            let outline = self.outline.as_ref().filter(|_| !self.is_in_step())?;
            let mut partners = outline.partners.get(&(side, formula))?.iter();
            partners.find_map(|&(side, other, pair)| Some((find(side, other)?, Some(pair))))
        })
    }
}

impl Worker<'_, '_> {
    /// Starts a focus if a fact that was added since `before` has a partner.
    pub fn focus_on_new_pair(&mut self, before: &Mark) -> Halting<()> {
        let state = &mut *self.state;
        if !state.may_focus || !state.agenda.waiting(Queue::Closing).is_empty() {
            return Ok(());
        }
        let mut new = state.branch.facts.ids().skip(before.branch.facts.index());
        let Some((fact, (partner, outlined))) =
            new.find_map(|fact| Some((fact, state.partner(fact)?)))
        else {
            return Ok(());
        };
        let pair = [fact, partner];
        state.agenda.skip_all();
        state.progress.is_context_unchanged = false;
        state.progress.focus = Some(Focus {
            pair,
            first_fact: state.branch.facts.next_id(),
            first_term: state.universe.entries.len(),
            outlined,
            stage: state.progress.stage,
        });
        if outlined.is_some() {
            state.progress.choices = 0;
        }
        if state.task.logic.wants_nnf_goals() {
            let [own, other] = pair
                .map(|id| Vec::from_iter(self.terms.parts(state.branch.facts[id].place.formula)));
            own.into_iter()
                .zip(other)
                .for_each(|(own, other)| self.note_complements(own, other));
        }
        pair.into_iter().try_for_each(|id| self.notice_fact(id))
    }

    /// The instances of a quantified formula and of its negation are each other's negations too.
    pub fn pair_instances(&mut self, plan: &RulePlan<'_>, step: &TableauMove) -> Halting<()> {
        let variable = plan
            .eigenvariables
            .first()
            .and_then(|&at| step.bindings[at]);
        let Some((focus, variable)) = self.state.progress.focus.zip(variable) else {
            return Ok(());
        };
        let terms = &mut *self.terms;
        let [own, other] = focus
            .pair
            .map(|id| self.state.branch.facts[id].place.formula);
        if own != other && matches!(terms.view(own), Some(View::Quantified(_))) {
            let own = terms.instantiate(own, variable)?;
            let other = terms.instantiate(other, variable)?;
            self.note_complements(own, other);
        }
        Ok(())
    }

    pub fn note_complements(&mut self, one: Term, other: Term) {
        self.state.complements.insert(one, other);
        self.state.complements.insert(other, one);
    }
}
