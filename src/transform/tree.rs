//! Where each sub-proof of a derivation ends, and which lemma each use refers to.

use super::outline::Outline;
use crate::base::{Budget, Result};
use crate::calculus::Skeleton;
use crate::graph::Label;
use crate::proof::{Derivation, Inference, Stated, Statement, premise_count};

#[derive(Clone, Copy, Debug)]
pub(super) struct UsedLemma {
    pub stated: Stated,
    /// The number of vertices where it was stated.
    pub context_vertices: u32,
}

#[derive(Clone, Copy, Debug)]
struct StepNode {
    /// The position after its sub-proof.
    end: u32,
    fresh_before: u32,
    /// For a use, the ordinal of its lemma. For another step, how many lemmas are stated before it.
    lemma: u32,
}

/// Random access to a derivation that is well formed.
#[derive(Debug)]
pub(super) struct Tree {
    nodes: Vec<StepNode>,
    /// By ordinal.
    lemmas: Vec<UsedLemma>,
    fresh_count: usize,
}

impl Tree {
    /// Fails on a derivation that cannot be replayed.
    pub fn new<L: Label>(
        skeleton: &Skeleton,
        derivation: &Derivation<L>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut tree = Tree {
            nodes: Vec::with_capacity(derivation.len()),
            lemmas: Vec::new(),
            fresh_count: 0,
        };
        let mut outline = Outline::new(skeleton, derivation);
        while let Some(step) = outline.step(budget)? {
            let mut node = StepNode {
                end: 0,
                fresh_before: tree.fresh_count as u32,
                lemma: tree.lemmas.len() as u32,
            };
            match step.inference {
                Inference::Rule(rule) => {
                    tree.fresh_count += skeleton.rules[rule.index()].fresh_count()
                }
                Inference::Lemma => {
                    tree.fresh_count += Statement::of_checked(step).vertex_count();
                    tree.lemmas.push(UsedLemma {
                        stated: Stated::default(),
                        context_vertices: outline.gsequent().graph().vertex_count() as u32,
                    });
                }
                Inference::Use(lemma) => {
                    let stated = outline.lemma(lemma);
                    node.lemma = stated.ordinal;
                    tree.lemmas[stated.ordinal as usize].stated = stated;
                }
                _ => {}
            }
            tree.nodes.push(node);
            outline.advance()?;
        }
        for (position, step) in derivation.steps().enumerate().rev() {
            let premises = 0..premise_count(skeleton, step.inference)?;
            tree.nodes[position].end = premises.fold(position + 1, |at, _| tree.end_of(at)) as u32;
        }
        Ok(tree)
    }

    /// The position after the sub-proof that starts at `position`.
    #[inline]
    pub fn end_of(&self, position: usize) -> usize {
        self.nodes[position].end as usize
    }

    /// The fresh vertices of all steps, with the lemmas' own.
    pub fn fresh_count(&self) -> usize {
        self.fresh_count
    }

    #[inline]
    pub fn fresh_before(&self, position: usize) -> u32 {
        self.nodes[position].fresh_before
    }

    /// For a step that states a lemma, that lemma's ordinal.
    pub fn lemmas_before(&self, position: usize) -> u32 {
        self.nodes[position].lemma
    }

    pub fn lemma_used_at(&self, position: usize) -> UsedLemma {
        self.lemmas[self.nodes[position].lemma as usize]
    }
}
