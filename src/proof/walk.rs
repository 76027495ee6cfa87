//! Replays steps on one g-sequent, undoing each branch before it starts the next.

use super::{Inference, Step, Steps, VertexNames};
use crate::base::{Error, Result};
use crate::bits::bytes_of;
use crate::calculus::{Calculus, Premise, RuleId, SequentConstraint, Skeleton};
use crate::graph::{Checkpoint, Edge, GSequent, Label};

/// A step with premises that are still to be derived.
#[derive(Clone, Copy, Debug)]
struct Fork {
    conclusion: Checkpoint,
    step: u32,
    rule: RuleId,
    next_premise: usize,
    premises: usize,
}

/// A state of a [`Walk`] to return to. It lasts until a fork that is older moves on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WalkMark {
    pub checkpoint: Checkpoint,
    forks: u32,
    expansions: u32,
    at_leaf: bool,
}

/// What rules do to labels. A walk that cares for graphs alone passes one that does nothing.
pub(crate) trait Effects<L: Label>:
    FnMut(RuleId, &mut Premise<'_, L>, &[u32]) -> Result<()>
{
}

impl<L: Label, F: FnMut(RuleId, &mut Premise<'_, L>, &[u32]) -> Result<()>> Effects<L> for F {}

#[inline]
pub(crate) fn label_effects<'a, S: SequentConstraint>(
    calculus: &'a Calculus<S>,
    store: &'a mut S::Store,
) -> impl FnMut(RuleId, &mut Premise<'_, S::Label>, &[u32]) -> Result<()> + 'a {
    |rule, premise, bindings| {
        calculus.sequent_constraints()[rule.index()].apply(store, premise, bindings)
    }
}

/// The g-sequent that the next step must conclude. The walk applies steps; it does not judge them.
pub(crate) struct Walk<L: Label> {
    pub gsequent: GSequent<L>,
    forks: Vec<Fork>,
    expansions: u32,
    /// Whether the last step closed its branch.
    at_leaf: bool,
}

impl<L: Label> Walk<L> {
    pub fn new(goal: GSequent<L>) -> Self {
        Walk {
            gsequent: goal,
            forks: Vec::new(),
            expansions: 0,
            at_leaf: false,
        }
    }

    #[inline]
    pub fn at_leaf(&self) -> bool {
        self.at_leaf
    }

    /// The branches that no step has closed, the current one included.
    pub fn unfinished(&self) -> usize {
        let waiting = self
            .forks
            .iter()
            .map(|fork| fork.premises - fork.next_premise);
        waiting.fold(usize::from(!self.at_leaf), usize::saturating_add)
    }

    /// The position of the step whose premise [`Self::next_branch`] would move to.
    pub fn innermost_fork(&self) -> Option<usize> {
        self.forks.last().map(|fork| fork.step as usize)
    }

    /// The key that the next fresh vertex gets.
    #[inline]
    pub fn fresh_key(&self, names: &VertexNames) -> u32 {
        names.fresh_key(
            self.expansions as usize,
            self.gsequent.graph().vertex_count(),
        )
    }

    /// Step `index`, or `None` after the last. An error if the steps end too early or too late.
    #[inline]
    pub fn expect<'a>(&self, steps: &'a Steps, index: usize) -> Result<Option<Step<'a>>> {
        let step = steps.get(index);
        if step.is_none() == self.at_leaf {
            Ok(step)
        } else {
            Err(self.mismatch().at_step(index))
        }
    }

    #[cold]
    fn mismatch(&self) -> Error {
        Error::invalid(match self.unfinished() {
            0 => "a step after the last branch closed".to_owned(),
            1 => "the proof ends with 1 branch unfinished".to_owned(),
            count => format!("the proof ends with {count} branches unfinished"),
        })
    }

    /// Takes a step that has passed `check_shape`, and moves to its first premise if it has one.
    #[inline]
    pub fn take(
        &mut self,
        skeleton: &Skeleton,
        names: &VertexNames,
        (index, step): (usize, Step<'_>),
        effects: &mut impl Effects<L>,
    ) -> Result<()> {
        let ends = |letter| {
            Edge::new(
                step.vertices[0],
                letter,
                step.vertices[step.vertices.len() - 1],
            )
        };
        let rule = match step.inference {
            Inference::Rule(rule) => &skeleton.rules[rule.index()],
            Inference::Horn(pair) => {
                return self
                    .gsequent
                    .add_edge(ends(skeleton.grammar().head(pair)))
                    .map(drop);
            }
            Inference::Weaken(edge_type) => {
                return self
                    .gsequent
                    .remove_edge(ends(edge_type.forward()))
                    .map(drop);
            }
            Inference::Open => {
                self.at_leaf = true;
                return Ok(());
            }
        };
        match rule.premise_count() {
            0 => {
                self.at_leaf = true;
                return Ok(());
            }
            1 => {}
            premises => {
                let (conclusion, step) = (self.gsequent.checkpoint(), index as u32);
                self.forks.push(Fork {
                    conclusion,
                    step,
                    rule: rule.id(),
                    next_premise: 1,
                    premises,
                });
            }
        }
        if let Some((&(parent, letter), other_links)) = rule.links().split_first() {
            let fresh =
                self.gsequent
                    .add_leaf(step.vertices[parent], letter, self.fresh_key(names))?;
            self.expansions += 1;
            for &(old, letter) in other_links {
                self.gsequent
                    .add_edge(Edge::new(step.vertices[old], letter, fresh))?;
            }
        }
        effects(
            rule.id(),
            &mut Premise::new(&mut self.gsequent, step.vertices, 0),
            step.bindings,
        )
    }

    /// From a leaf, moves to the next premise that waits, if there is one.
    #[inline]
    pub fn next_branch(&mut self, steps: &Steps, effects: &mut impl Effects<L>) -> Result<()> {
        let Some(fork) = self.forks.last_mut().filter(|_| self.at_leaf) else {
            return Ok(());
        };
        let (step, rule) = (steps.at(fork.step as usize), fork.rule);
        self.gsequent.roll_back(fork.conclusion);
        effects(
            rule,
            &mut Premise::new(&mut self.gsequent, step.vertices, fork.next_premise),
            step.bindings,
        )?;
        fork.next_premise += 1;
        if fork.next_premise == fork.premises {
            self.forks.pop();
        }
        self.at_leaf = false;
        Ok(())
    }

    /// Takes step `index` and moves to the conclusion of the one after it.
    #[inline]
    pub fn pass(
        &mut self,
        skeleton: &Skeleton,
        (steps, names): (&Steps, &VertexNames),
        index: usize,
        effects: &mut impl Effects<L>,
    ) -> Result<()> {
        self.take(skeleton, names, (index, steps.at(index)), effects)?;
        self.next_branch(steps, effects)
    }

    #[inline]
    pub fn mark(&mut self) -> WalkMark {
        let (checkpoint, forks) = (self.gsequent.checkpoint(), self.forks.len() as u32);
        WalkMark {
            checkpoint,
            forks,
            expansions: self.expansions,
            at_leaf: self.at_leaf,
        }
    }

    #[inline]
    pub fn roll_back(&mut self, mark: WalkMark) {
        self.gsequent.roll_back(mark.checkpoint);
        self.forks.truncate(mark.forks as usize);
        (self.expansions, self.at_leaf) = (mark.expansions, mark.at_leaf);
    }

    pub fn bytes(&self) -> usize {
        self.gsequent.memory() + bytes_of(&self.forks)
    }
}
