//! Moving derivations between two points of a lattice.

use std::sync::Arc;

use super::outline::Outline;
use super::plan::Plan;
use super::reintroduction::Reintroduction;
use crate::base::{Budget, Error, Limits, Result};
use crate::calculus::{Calculus, Skeleton};
use crate::grammar::PairSet;
use crate::graph::Label;
use crate::path::ConstraintEdge;
use crate::proof::{Derivation, Statement};

/// Carries derivations from one calculus to another of its lattice, in place.
///
/// Going up deletes the absorbed Horn steps, in one pass. Going down inserts, directly below each step
/// that needs them, the Horn steps of one witness. The goal and all other steps stay as they are,
/// except that path weakening is eliminated. Lemmas stay lemmas: the edges of one are a constraint
/// at each use.
///
/// ```
/// use gseq::{Budget, Document, Translation};
///
/// # fn main() -> gseq::Result<()> {
/// let document = Document::builtin("g3s4")?;
/// let labelled = document.logic().calculus();
/// let nested = labelled.to_implicit();
/// let mut proof = document.proofs()[0].derivation().clone();
/// let changes = Translation::new(labelled, &nested)?.apply(&mut proof, &mut Budget::unlimited())?;
/// assert_eq!(changes.horn_steps_removed, 1);
/// proof.check(&nested, &mut document.terms().clone(), &mut Budget::unlimited())?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Translation {
    from: Arc<Skeleton>,
    /// After the move down, and before the move up.
    lowest: Arc<Skeleton>,
    fractured: PairSet,
    absorbed: PairSet,
    target: Arc<Skeleton>,
    saturate: bool,
    limits: Limits,
}

/// What a [`Translation`] did to one derivation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Horn steps that were absorbed, or that added an edge which an inserted step now adds.
    pub horn_steps_removed: usize,
    /// Horn steps that were inserted.
    pub horn_steps_inserted: usize,
    /// Path weakenings that were eliminated.
    pub weakenings_removed: usize,
    /// The open leaves, counted from 0, whose edges are not what they were.
    pub changed_assumptions: Vec<usize>,
}

/// A translation of one derivation that is planned and not yet made.
pub(crate) struct Rewrite {
    /// The fingerprint of the graph at each open leaf.
    assumptions: Vec<u128>,
    plan: Plan,
}

fn edges(skeleton: &Skeleton) -> impl Iterator<Item = &ConstraintEdge> {
    skeleton
        .rules
        .iter()
        .flat_map(|rule| rule.constraint().edges())
}

impl Translation {
    /// Prepares the move, in time linear in the calculus.
    ///
    /// # Errors
    /// The two do not come from one calculus by absorbing and fracturing, or no legal move down and
    /// then up leads from the first to the second, or to a stronger calculus.
    pub fn new<S>(from: &Calculus<S>, to: &Calculus<S>) -> Result<Self> {
        if !from.is_related_to(to) {
            return Err(Error::misuse(
                "the target must be made from the source, by `move_to` or another move",
            ));
        }
        let (from, to) = (from.skeleton(), to.skeleton());
        let lost = edges(from)
            .zip(edges(to))
            .map(|(old, new)| old.pairs().difference(new.pairs()));
        let fractured = lost.fold(PairSet::new(), |all, lost| all.union(&lost));
        let absorbed = from.horn.difference(&to.horn);
        from.check_move_down(&fractured)?;
        let lowest = if fractured.is_empty() {
            from.clone()
        } else {
            Arc::new(from.lowered(&fractured))
        };
        lowest.check_move_up(&absorbed)?;
        if !fractured.is_subset(&to.horn) || edges(to).any(|edge| !absorbed.is_subset(edge.pairs()))
        {
            return Err(Error::refused(
                "the target has lost a pair both as a Horn rule and in a constraint",
            ));
        }
        Ok(Translation {
            from: from.clone(),
            lowest,
            fractured,
            absorbed,
            target: to.clone(),
            saturate: false,
            limits: Limits::default(),
        })
    }

    /// Goes down the paper's way: below each step with a fractured constraint, adds every edge that
    /// can be derived, not only those of one witness.
    #[must_use]
    pub fn saturating(self) -> Self {
        Translation {
            saturate: true,
            ..self
        }
    }

    /// Holds the result to these limits instead of the default ones.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Translation { limits, ..self }
    }

    /// The pairs that leave the constraints and become Horn rules.
    pub fn fractured(&self) -> &PairSet {
        &self.fractured
    }

    /// The Horn rules that go.
    pub fn absorbed(&self) -> &PairSet {
        &self.absorbed
    }

    /// Rewrites a derivation that is valid in the source to one that is valid in the target.
    ///
    /// It does not check the derivation: a wrong one gives an error or another wrong one.
    ///
    /// # Errors
    /// The derivation is malformed, it would pass [`Limit::Steps`](crate::Limit::Steps), or the budget
    /// ends. Or a calculus is off the lattice and a lemma has edges, so that it must be
    /// [unfolded](Derivation::unfold) first. It is unchanged then.
    pub fn apply<L: Label>(
        &self,
        derivation: &mut Derivation<L>,
        budget: &mut Budget,
    ) -> Result<Changes> {
        self.carry_out(self.plan(derivation, budget)?, derivation)
    }

    /// All that can fail for want of budget.
    pub(crate) fn plan<L: Label>(
        &self,
        derivation: &Derivation<L>,
        budget: &mut Budget,
    ) -> Result<Rewrite> {
        self.check_lemmas(derivation)?;
        let assumptions = self.assumptions(derivation, budget)?;
        budget.spend_on(derivation.len() / 16 + 1)?;
        let Translation {
            from,
            lowest,
            fractured,
            saturate,
            limits,
            ..
        } = self;
        let down = Reintroduction {
            before: from,
            after: lowest,
            fractured,
            saturate: *saturate,
            limits,
        };
        let plan = if fractured.is_empty() {
            Plan::default()
        } else {
            down.plan(derivation, budget)?
        };
        Ok(Rewrite { assumptions, plan })
    }

    /// The edges of a lemma absorb and fracture with the constraints, so there must be some, on the lattice.
    fn check_lemmas<L: Label>(&self, derivation: &Derivation<L>) -> Result<()> {
        if derivation.lemma_count() == 0 || (self.fractured.is_empty() && self.absorbed.is_empty())
        {
            return Ok(());
        }
        let follows = |skeleton: &Skeleton| *skeleton.lemma_system().pairs() == skeleton.absorbed;
        let mut statements = derivation.steps().filter_map(Statement::of);
        if [&self.from, &self.lowest, &self.target]
            .into_iter()
            .all(|at| follows(at))
            || statements.all(|statement| statement.edges().len() == 0)
        {
            return Ok(());
        }
        Err(Error::refused(
            "off the lattice, or where no rule asks for an edge, a lemma that has edges cannot follow a move: unfold the lemmas first",
        ))
    }

    pub(crate) fn carry_out<L: Label>(
        &self,
        rewrite: Rewrite,
        derivation: &mut Derivation<L>,
    ) -> Result<Changes> {
        let Rewrite {
            assumptions: before,
            plan,
        } = rewrite;
        plan.carry_out(&mut derivation.steps)?;
        let (weakenings_removed, absorbed) = derivation.steps.delete(&self.absorbed);
        // The rewrite is made, so this second walk, as long as the first, must not be stopped.
        let after = self.assumptions(derivation, &mut Budget::unlimited())?;
        Ok(Changes {
            horn_steps_removed: plan.removed.len() + absorbed,
            horn_steps_inserted: plan.inserted.len(),
            weakenings_removed,
            changed_assumptions: (0..after.len())
                .filter(|&leaf| before[leaf] != after[leaf])
                .collect(),
        })
    }

    fn assumptions<L: Label>(
        &self,
        derivation: &Derivation<L>,
        budget: &mut Budget,
    ) -> Result<Vec<u128>> {
        match derivation.steps.open_leaves() {
            0 => Ok(Vec::new()),
            _ => Outline::new(&self.from, derivation).assumptions(budget),
        }
    }
}
