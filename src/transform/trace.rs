//! A translation in the paper's way, one move at a time.

use super::Translation;
use crate::base::{Budget, Result};
use crate::calculus::{Calculus, RuleId};
use crate::grammar::Pair;
use crate::graph::Label;
use crate::proof::{Derivation, Inference};

/// What one move of a [`Trace`] did. A position is that of a step before the move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// All path weakenings were [eliminated](Derivation::eliminate_weakening).
    #[non_exhaustive]
    EliminatedWeakening {
        /// How many there were.
        steps: usize,
    },
    /// A step was [simulated](Derivation::simulate_fractured) by its fractured rule.
    #[non_exhaustive]
    Simulated {
        /// Where it stood.
        position: usize,
        /// Its rule.
        rule: RuleId,
        /// How many Horn steps now saturate its conclusion.
        horn_steps: usize,
    },
    /// A Horn step was [permuted up](Derivation::permute_last_up). At a leaf it vanished.
    #[non_exhaustive]
    PermutedUp {
        /// Where it stood.
        position: usize,
        /// Its rule.
        pair: Pair,
        /// The step that it passed.
        past: Inference,
    },
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    Start,
    /// The steps before this position are simulated.
    Down(usize),
    Up,
}

/// A cursor that carries a derivation through a lattice as the paper's proofs do, for teaching.
///
/// Going down, each step is simulated by its fractured rule, and then path weakening is eliminated.
/// Going up, Horn steps are permuted upwards until the leaves absorb them. Each move takes at least
/// linear time, so use a [`Translation`] when only the result matters.
///
/// ```
/// use gseq::{Budget, Document, Trace};
///
/// # fn main() -> gseq::Result<()> {
/// let document = Document::builtin("g3s4")?;
/// let labelled = document.logic().calculus();
/// let proof = document.proofs()[0].derivation().clone();
/// let mut trace = Trace::new(labelled, &labelled.to_implicit(), proof)?;
/// let mut moves = 0;
/// while trace.advance(&mut Budget::unlimited())?.is_some() {
///     moves += 1;
/// }
/// assert_eq!((moves, trace.derivation().len()), (2, 5));
/// # Ok(()) }
/// ```
pub struct Trace<S, L: Label> {
    translation: Translation,
    calculus: Calculus<S>,
    derivation: Derivation<L>,
    phase: Phase,
}

impl<S, L: Label> Trace<S, L> {
    /// A cursor at a derivation that is valid in `from`.
    ///
    /// # Errors
    /// Those of [`Translation::new`], or the derivation has lemmas, which must be unfolded first.
    pub fn new(from: &Calculus<S>, to: &Calculus<S>, derivation: Derivation<L>) -> Result<Self> {
        derivation.require_tree()?;
        let translation = Translation::new(from, to)?;
        let calculus = from.with_horn_rules(&from.horn_rules().union(translation.fractured()))?;
        Ok(Trace {
            translation,
            calculus,
            derivation,
            phase: Phase::Start,
        })
    }

    /// The derivation so far. After the last move it is valid in the target.
    pub fn derivation(&self) -> &Derivation<L> {
        &self.derivation
    }

    /// A calculus in which the derivation so far is valid. It has the pairs that move both as Horn
    /// rules and in its constraints.
    pub fn calculus(&self) -> &Calculus<S> {
        &self.calculus
    }

    /// Makes the next move, or gives `None` once none is left.
    ///
    /// # Errors
    /// The derivation is malformed, or the budget ends.
    pub fn advance(&mut self, budget: &mut Budget) -> Result<Option<Move>> {
        budget.spend_on(self.derivation.len())?;
        loop {
            let made = match self.phase {
                Phase::Start => {
                    self.phase = Phase::Down(0);
                    self.eliminate_weakening()
                }
                Phase::Down(position)
                    if position < self.derivation.len()
                        && !self.translation.fractured().is_empty() =>
                {
                    self.simulate(position, budget)?
                }
                Phase::Down(_) => {
                    let lowest = self.calculus.fracture(self.translation.fractured())?;
                    self.calculus = lowest.absorb(self.translation.absorbed())?;
                    self.phase = Phase::Up;
                    self.eliminate_weakening()
                }
                Phase::Up => return self.permute(),
            };
            if made.is_some() {
                return Ok(made);
            }
        }
    }

    fn eliminate_weakening(&mut self) -> Option<Move> {
        let steps = self.derivation.eliminate_weakening();
        (steps > 0).then_some(Move::EliminatedWeakening { steps })
    }

    fn simulate(&mut self, position: usize, budget: &mut Budget) -> Result<Option<Move>> {
        let Some(Inference::Rule(rule)) = self.inference(position) else {
            self.phase = Phase::Down(position + 1);
            return Ok(None);
        };
        let fractured = self.translation.fractured();
        let moved_to =
            self.derivation
                .simulate_fractured(&self.calculus, position, fractured, budget)?;
        self.phase = Phase::Down(moved_to + 1);
        let horn_steps = moved_to - position;
        Ok((horn_steps > 0).then_some(Move::Simulated {
            position,
            rule,
            horn_steps,
        }))
    }

    fn permute(&mut self) -> Result<Option<Move>> {
        let absorbed = self.translation.absorbed();
        let next =
            self.derivation
                .steps()
                .enumerate()
                .rev()
                .find_map(|(position, step)| match step.inference {
                    Inference::Horn(pair) if absorbed.contains(pair) => Some((position, pair)),
                    _ => None,
                });
        let made = next.and_then(|(position, pair)| {
            Some(Move::PermutedUp {
                position,
                pair,
                past: self.inference(position + 1)?,
            })
        });
        self.derivation.permute_last_up(&self.calculus, absorbed)?;
        Ok(made)
    }

    fn inference(&self, position: usize) -> Option<Inference> {
        self.derivation.step(position).map(|step| step.inference)
    }
}
