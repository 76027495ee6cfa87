//! Applying rules, and the derivation that this records.

use super::{Handle, Workspace};
use crate::base::{Error, ErrorKind, Result};
use crate::calculus::{RuleKind, SequentConstraint};
use crate::graph::Vertex;
use crate::proof::{Derivation, Inference, Step, Verifier, label_effects};

impl<S: SequentConstraint> Workspace<S> {
    /// Applies a rule bottom-up, records the step, and moves to its first premise.
    ///
    /// `vertices` are those of the conclusion; an expansion returns its fresh one. An initial rule and
    /// [`Inference::Open`] close the branch, after which [`next_premise`](Self::next_premise) goes on.
    ///
    /// # Errors
    /// [`Refused`](ErrorKind::Refused), with the condition that fails, if the rule does not apply.
    /// [`Misuse`](ErrorKind::Misuse) on a closed branch, and for path weakening, which no search needs.
    pub fn apply(
        &mut self,
        inference: impl Into<Inference>,
        vertices: &[Handle],
        bindings: &[u32],
    ) -> Result<Option<Handle>> {
        let inference = inference.into();
        if self.walk.at_leaf() {
            return Err(Error::misuse(
                "the branch is closed: move to the next premise, or roll back",
            ));
        }
        let expands = match inference {
            Inference::Weaken(_) => return Err(Error::misuse("a workspace cannot remove an edge")),
            Inference::Rule(rule) => self
                .calculus
                .rules()
                .get(rule.index())
                .is_some_and(|rule| rule.kind() == RuleKind::Expansion),
            _ => false,
        };
        let fresh = expands.then(|| Vertex(self.gsequent().graph().vertex_count() as u32));
        self.vertices.clear();
        for &handle in vertices {
            self.vertices.push(self.resolve(handle)?);
        }
        self.vertices.extend(fresh);

        let Workspace {
            calculus,
            store,
            budget,
            walk,
            steps,
            finder,
            names,
            ..
        } = self;
        let (step, index, before) = (
            Step::new(inference, &self.vertices, bindings),
            steps.len(),
            walk.mark(),
        );
        let mut verifier = Verifier {
            calculus,
            gsequent: &walk.gsequent,
            names,
            finder,
        };
        verifier
            .verify(step, store, budget)
            .map_err(|error| match error.kind() {
                ErrorKind::InvalidProof => Error::refused(error.message()),
                _ => error,
            })?;
        let taken = walk.take(
            calculus.skeleton(),
            names,
            (index, step),
            &mut label_effects(calculus, store),
        );
        taken
            .and_then(|()| steps.push(step))
            .inspect_err(|_| walk.roll_back(before))?;
        if index == 0 {
            self.goal = before.checkpoint;
        }
        Ok(fresh.map(|vertex| self.births.record(vertex)))
    }

    /// Whether the last step closed the current branch.
    pub fn is_branch_closed(&self) -> bool {
        self.walk.at_leaf()
    }

    /// Leaves a closed branch for the next premise that waits, and tells whether there was one. If
    /// not, the derivation is finished.
    ///
    /// The steps of the closed branch stay recorded, but its handles and marks go stale. To drop the
    /// branch after all, roll back to a mark from before the step that it is a premise of.
    ///
    /// # Errors
    /// The branch is not closed. If the rule's sequent constraint fails here, the closed branch's
    /// g-sequent is gone all the same.
    pub fn next_premise(&mut self) -> Result<bool> {
        if !self.walk.at_leaf() {
            return Err(Error::misuse("the current branch is not closed"));
        }
        let Some(fork) = self.walk.innermost_fork() else {
            return Ok(false);
        };
        while self.saved.pop_if(|saved| saved.steps > fork).is_some() {}
        self.walk.next_branch(
            &self.steps,
            &mut label_effects(&self.calculus, &mut self.store),
        )?;
        Ok(true)
    }

    /// A copy of the derivation so far, with an open leaf for each branch that is not closed.
    ///
    /// Its goal is the g-sequent that the first rule was applied to.
    ///
    /// # Errors
    /// The g-sequent was changed by hand after that, and the change was not rolled back.
    pub fn derivation(&self) -> Result<Derivation<S::Label>> {
        if self.tampered {
            return Err(Error::misuse(
                "the g-sequent was changed by hand after a rule was applied",
            ));
        }
        let mut goal = self.gsequent().clone();
        if self.steps.len() > 0 {
            goal.roll_back(self.goal);
        }
        let mut derivation = Derivation::new(goal);
        derivation.steps = self.steps.clone();
        (0..self.walk.unfinished())
            .try_for_each(|_| derivation.push(Step::new(Inference::Open, &[], &[])))?;
        Ok(derivation)
    }
}
