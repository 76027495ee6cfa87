//! Ordered rule sets.

use fixedbitset::FixedBitSet;

use crate::base::{Error, Result};
use crate::bits::Set;
use crate::calculus::Calculus;
use crate::graph::Label;
use crate::proof::{Derivation, Inference, premise_count};

/// Sets of rules in the order in which a derivation may use them, from its leaves down to its goal.
///
/// ```
/// use gseq::{Document, Inference, OrderedRules};
///
/// # fn main() -> gseq::Result<()> {
/// let document = Document::builtin("ns4")?;
/// let calculus = document.logic().calculus();
/// let named = |names: &[&str]| -> Vec<Inference> {
///     names.iter().filter_map(|name| calculus.rule_named(name)).map(|rule| rule.id().into()).collect()
/// };
/// let order = OrderedRules::new().then_some(named(&["id"])).then_any(named(&["dia"])).then_any(named(&["box", "or"]));
/// assert!(order.is_followed_by(calculus, document.proofs()[0].derivation())?);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OrderedRules {
    /// Each set, and whether it must be used.
    stages: Vec<(Set<Inference>, bool)>,
}

impl OrderedRules {
    /// The order that allows no step.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes on with any number of steps from `rules`.
    pub fn then_any(mut self, rules: impl IntoIterator<Item = Inference>) -> Self {
        self.stages.push((rules.into_iter().collect(), false));
        self
    }

    /// Goes on with one or more steps from `rules`.
    pub fn then_some(mut self, rules: impl IntoIterator<Item = Inference>) -> Self {
        self.stages.push((rules.into_iter().collect(), true));
        self
    }

    /// Whether every branch keeps to the order. Open leaves count as no step. Linear time.
    ///
    /// # Errors
    /// The steps are no tree in this calculus.
    pub fn is_followed_by<S, L: Label>(
        &self,
        calculus: &Calculus<S>,
        derivation: &Derivation<L>,
    ) -> Result<bool> {
        // Branches are read from the goal up. Bit `i` says that the last step can be of stage `i`; the
        // bit past the last stage stands for "no step yet".
        let mut start = FixedBitSet::with_capacity(self.stages.len() + 1);
        start.insert(self.stages.len());
        let (mut waiting, mut follows) = (vec![(start, 1)], true);
        for (index, step) in derivation.steps().enumerate() {
            let ended = || Error::invalid("a step after the last branch closed").at_step(index);
            let (mut stages, branches) = waiting.pop().ok_or_else(ended)?;
            if branches > 1 {
                waiting.push((stages.clone(), branches - 1));
            }
            if step.inference != Inference::Open {
                self.read(&mut stages, step.inference);
            }
            match premise_count(calculus.skeleton(), step.inference)? {
                0 => {
                    follows &= stages
                        .ones()
                        .next()
                        .is_some_and(|i| self.stages[..i].iter().all(|s| !s.1))
                }
                premises => waiting.push((stages, premises)),
            }
        }
        if !waiting.is_empty() {
            return Err(
                Error::invalid("the derivation has an unfinished branch").at_step(derivation.len())
            );
        }
        Ok(follows)
    }

    fn read(&self, stages: &mut FixedBitSet, inference: Inference) {
        let mut can_enter = stages.contains(self.stages.len());
        stages.remove(self.stages.len());
        for (index, (rules, required)) in self.stages.iter().enumerate().rev() {
            let was_in = stages.contains(index);
            stages.set(index, (can_enter || was_in) && rules.contains(&inference));
            can_enter = was_in || (can_enter && !required);
        }
    }
}
