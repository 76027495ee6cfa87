//! Whether the use of a lemma is right.
//!
//! A use is accepted only where it could be replaced by the lemma's proof. That proof would then
//! stand in a larger g-sequent, so each step in it must allow weakening, and none may be `open` or
//! `pw`. Each edge of the lemma must be a path. What its labels must meet depends on its steps.
//!
//! Call a lemma, or a branch, *cumulative* if all its steps are [`Tolerance::Cumulative`].
//!
//! | lemma | branch | each fact must be | vertices may merge | may be in context |
//! | --- | --- | --- | --- | --- |
//! | cumulative | cumulative | present, or taken apart further down | yes | yes |
//! | cumulative | other | present | yes | no |
//! | other | any | present, with its copies | no | no |
//!
//! In the first two rows, a step of the copy can find its formula gone: the branch took it apart, or
//! a merged vertex did. The step that did so was this very step, so it is skipped, and the copy goes
//! on with the premise that the branch is in. In the last row every step finds what it found before.

use super::scope::{Stated, check_statement};
use super::{Inference, LemmaId, Statement, Step, Steps, Verifier, Walk};
use crate::base::{Budget, Error, Result};
use crate::bits::{StackTable, pair_key};
use crate::calculus::{Calculus, Footprint, Question, SequentConstraint, Tolerance};
use crate::graph::{Label, Vertex};

/// The positions of the steps that are not cumulative, ascending.
#[derive(Debug, Default)]
pub(crate) struct NonCumulative(Vec<u32>);

impl NonCumulative {
    pub fn push(&mut self, position: usize) {
        self.0.push(position as u32);
    }

    #[inline]
    pub fn contains(&self, position: usize) -> bool {
        self.0.binary_search(&(position as u32)).is_ok()
    }

    /// Whether none of them is in the proof of a lemma.
    #[inline]
    pub fn spares(&self, lemma: Stated) -> bool {
        let next = self.0.partition_point(|&position| position < lemma.start);
        self.0
            .get(next)
            .is_none_or(|&position| position >= lemma.end)
    }
}

/// What the checker keeps for a derivation that has lemmas.
#[derive(Debug, Default)]
pub(super) struct Lemmas {
    footprint: Footprint,
    non_cumulative: NonCumulative,
    /// The positions of the branch's cumulative rule steps, and of its steps that are not cumulative.
    cumulative_below: Vec<u32>,
    others_below: Vec<u32>,
    /// By vertex and fact, the steps among the first `indexed` cumulative ones that needed it. Most
    /// uses find all their facts present, so this is brought up to date only when one does not.
    needed: StackTable<u32>,
    indexed: usize,
    images: Vec<Vertex>,
}

#[cold]
fn fault<S>(calculus: &Calculus<S>, step: Step<'_>, cause: &str) -> Error {
    Error::invalid(format!("`{}`: {cause}", calculus.name_of(step.inference)))
}

impl Lemmas {
    /// Judges a step as [`Verifier::verify`] does, with all that lemmas add.
    pub fn verify<S: SequentConstraint>(
        &mut self,
        verifier: &mut Verifier<'_, S>,
        (walk, steps): (&Walk<S::Label>, &Steps),
        position: usize,
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<()> {
        let calculus = verifier.calculus;
        let step = steps.at(position);
        let tolerance = match step.inference {
            Inference::Lemma => return verify_statement(verifier, step, store, budget),
            Inference::Use(lemma) => {
                self.verify_use(verifier, (walk, steps), (lemma, step), store, budget)?
            }
            Inference::Rule(rule) => {
                verifier.verify(step, store, budget)?;
                let footprint = self.footprint.ask(Question::Tolerance);
                let rule = &calculus.sequent_constraints()[rule.index()];
                rule.footprint(store, step.bindings, footprint)?;
                footprint.tolerance
            }
            Inference::Horn(_) => return verifier.verify(step, store, budget),
            Inference::Weaken(_) | Inference::Open => {
                verifier.verify(step, store, budget)?;
                Tolerance::None
            }
        };
        if tolerance == Tolerance::None && walk.scope.is_in_lemma() {
            let cause = "it cannot stand in a lemma, as it may not hold in a larger g-sequent";
            return Err(fault(calculus, step, cause));
        }
        if tolerance == Tolerance::Cumulative {
            self.cumulative_below.push(position as u32);
        } else {
            self.others_below.push(position as u32);
            self.non_cumulative.push(position);
        }
        Ok(())
    }

    /// Forgets the branch above the step at `fork`.
    pub fn resume(&mut self, fork: u32) {
        for below in [&mut self.cumulative_below, &mut self.others_below] {
            while below.pop_if(|position| *position > fork).is_some() {}
        }
        self.indexed = self.indexed.min(self.cumulative_below.len());
        self.needed.pop_while(|_, &position| position > fork);
    }

    /// Gives the tolerance of the lemma as a whole.
    fn verify_use<S: SequentConstraint>(
        &mut self,
        verifier: &mut Verifier<'_, S>,
        (walk, steps): (&Walk<S::Label>, &Steps),
        (lemma, step): (LemmaId, Step<'_>),
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<Tolerance> {
        let calculus = verifier.calculus;
        let labels = walk.gsequent.labels();
        let stated = walk.scope.check_use(steps, labels.len(), lemma, step)?;
        let statement = stated.statement(steps);
        budget.spend_on(1 + statement.facts().len())?;
        let frame = walk.scope.frame();
        let is_cumulative = self.non_cumulative.spares(stated);
        let has_only_grown = is_cumulative && self.others_below.last().copied() <= frame;
        if !statement.stands_alone() && !has_only_grown {
            let cause =
                "a lemma in context needs labels that only grow, in its proof and on this branch";
            return Err(fault(calculus, step, cause));
        }
        if !is_cumulative && self.merges(step.vertices) {
            let cause = "two vertices of the lemma go to one, and a step at either may take what the other needs";
            return Err(fault(calculus, step, cause));
        }
        let image = |vertex: Vertex| match statement.stands_alone() {
            true => step.vertices[vertex.index()],
            false => vertex,
        };
        for edge in statement.edges() {
            let language = calculus
                .skeleton()
                .lemma_system()
                .language(edge.edge_type())?;
            let ends = [image(edge.source()), image(edge.target())];
            verifier.verify_path(step, &language, ends, budget)?;
        }
        for (vertex, fact, earlier_copies) in statement.counted_facts() {
            let vertex = image(vertex);
            if labels[vertex.index()].copies_of(fact) > earlier_copies {
                continue;
            }
            if has_only_grown {
                self.index_needs(calculus, steps, store)?;
                let mut needers = self.needed.find(pair_key(vertex.0, fact));
                if needers.next().is_some_and(|(_, &by)| Some(by) > frame) {
                    continue;
                }
            }
            let name = verifier.name(vertex);
            let cause = format!("the label of {name} lacks a formula that the lemma has there");
            return Err(fault(calculus, step, &cause));
        }
        Ok(match is_cumulative {
            true => Tolerance::Cumulative,
            false => Tolerance::Weakening,
        })
    }

    fn merges(&mut self, images: &[Vertex]) -> bool {
        self.images.clear();
        self.images.extend(images);
        self.images.sort_unstable();
        self.images.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// A fact that a cumulative step needed is still there, or was taken apart by one.
    fn index_needs<S: SequentConstraint>(
        &mut self,
        calculus: &Calculus<S>,
        steps: &Steps,
        store: &mut S::Store,
    ) -> Result<()> {
        while let Some(&position) = self.cumulative_below.get(self.indexed) {
            let step = steps.at(position as usize);
            if let Inference::Rule(rule) = step.inference {
                let footprint = self.footprint.ask(Question::Needs);
                calculus.sequent_constraints()[rule.index()].footprint(
                    store,
                    step.bindings,
                    footprint,
                )?;
                for need in &footprint.needs {
                    if let Some(vertex) = step.vertices.get(need.slot) {
                        self.needed.push(pair_key(vertex.0, need.fact), position);
                    }
                }
            }
            self.indexed += 1;
        }
        Ok(())
    }
}

/// Any well-formed statement will do, since its proof follows.
fn verify_statement<S: SequentConstraint>(
    verifier: &Verifier<'_, S>,
    step: Step<'_>,
    store: &mut S::Store,
    budget: &mut Budget,
) -> Result<()> {
    let calculus = verifier.calculus;
    let vertex_count = verifier.gsequent.graph().vertex_count();
    let statement: Statement<'_> = check_statement(calculus.grammar(), vertex_count, step)?;
    budget.spend_on(1 + statement.vertex_count() + step.bindings.len())?;
    for (_, fact) in statement.facts() {
        let Some(edit) = S::Label::default().adding(fact) else {
            return Err(fault(
                calculus,
                step,
                "it states a fact that no label can hold",
            ));
        };
        calculus.check_edit(store, &edit)?;
    }
    Ok(())
}
