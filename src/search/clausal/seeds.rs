//! The *seeds* of a fresh vertex: the tokens that its parent sends, and the expansion's premise.

use super::clause::Fact;
use super::program::{Program, TokenMove};
use super::trail::Cause;
use crate::Letter;
use crate::bits::{IdVec, mix};
use crate::search::ground::subformulas::Subformula;

/// A Bloom filter of facts, for telling quickly that one set is not within another.
#[derive(Clone, Copy, Debug, Default)]
pub struct FactFilter([u64; 4]);

impl FactFilter {
    #[inline]
    pub fn insert(&mut self, fact: Fact) {
        let bit = fact.0.wrapping_mul(0x9E37_79B1) >> 24;
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    #[inline]
    fn may_be_within(&self, other: &FactFilter) -> bool {
        let extras = self.0.iter().zip(other.0).map(|(own, other)| own & !other);
        extras.fold(0, |all, extra| all | extra) == 0
    }
}

/// The edge from a vertex to a successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParentEdge {
    pub letter: Letter,
    /// Whether the successor is in a cluster, and leaves its demands to its parent.
    pub is_in_cluster: bool,
}

impl ParentEdge {
    pub fn cluster(self) -> Option<Letter> {
        self.is_in_cluster.then_some(self.letter)
    }

    #[inline]
    pub fn carries_down(self, step: &TokenMove) -> bool {
        step.letter == self.letter && (self.is_in_cluster || !step.is_demand)
    }

    #[inline]
    pub fn carries_up(self, step: &TokenMove) -> bool {
        step.letter == self.letter.converse() && (self.is_in_cluster || !step.is_demand)
    }
}

/// What is known of a list of facts without reading it.
#[derive(Clone, Copy, Debug, Default)]
struct Digest {
    len: usize,
    signature: FactFilter,
    /// A hash that does not depend on the order of the facts.
    hash: u64,
}

#[derive(Debug)]
pub struct Seeds {
    /// The tokens come first.
    facts: Vec<Fact>,
    reasons: Vec<Cause>,
    digest: Digest,
    /// If the tokens are still those of the parent's label, their link and their digest.
    tokens: Option<(ParentEdge, Digest)>,
    /// For each fact, the last comparison in which a label had it.
    stamps: IdVec<Fact, u64>,
    comparisons: u64,
}

impl Seeds {
    pub fn new(facts: usize) -> Self {
        Seeds {
            facts: Vec::new(),
            reasons: Vec::new(),
            digest: Digest::default(),
            tokens: None,
            stamps: vec![0; facts].into(),
            comparisons: 0,
        }
    }

    /// The next parent has another label.
    #[inline]
    pub fn forget_tokens(&mut self) {
        self.tokens = None;
    }

    #[inline]
    fn push(&mut self, fact: Fact, reason: Cause) {
        self.facts.push(fact);
        self.reasons.push(reason);
        self.digest.len += 1;
        self.digest.signature.insert(fact);
        self.digest.hash = self
            .digest
            .hash
            .wrapping_add(mix(u128::from(fact.0) + 1) as u64);
    }

    /// Lists the seeds of a successor of a vertex with this label. Counts its work.
    pub fn gather(
        &mut self,
        program: &Program,
        label: &[Fact],
        link: ParentEdge,
        premise: &[Subformula],
        work: &mut usize,
    ) {
        let known = self.tokens.filter(|known| known.0 == link);
        self.digest = known.map(|known| known.1).unwrap_or_default();
        self.facts.truncate(self.digest.len);
        self.reasons.truncate(self.digest.len);
        if known.is_none() {
            *work += label.len();
            for &token in label {
                for step in program
                    .moves(token)
                    .iter()
                    .filter(|step| link.carries_down(step))
                {
                    self.push(step.to, Cause::Carried(token));
                }
            }
            if let Some(successor) = program.successor(link.letter) {
                self.push(successor, Cause::Seed);
            }
            self.tokens = Some((link, self.digest));
        }
        for &formula in premise {
            self.push(formula.into(), Cause::Seed);
        }
    }

    /// The seeds. The last is the expansion's own formula, which the fewest worlds are likely to have.
    #[inline]
    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }

    #[inline]
    pub fn hash(&self) -> u64 {
        self.digest.hash
    }

    /// Each with its reason, the premise first.
    pub fn in_order(&self) -> impl Iterator<Item = (Fact, Cause)> + '_ {
        let tokens = self.tokens.map_or(0, |known| known.1.len);
        let order = (tokens..self.facts.len()).chain(0..tokens);
        order.map(|at| (self.facts[at], self.reasons[at]))
    }

    /// Whether a label with this signature has them all. Counts its work.
    #[inline]
    pub fn are_within(&mut self, label: &[Fact], signature: &FactFilter, work: &mut usize) -> bool {
        *work += 1;
        if !self.digest.signature.may_be_within(signature) {
            return false;
        }
        *work += label.len();
        self.comparisons += 1;
        for &fact in label {
            self.stamps[fact] = self.comparisons;
        }
        let mut facts = self.facts.iter();
        facts.all(|&fact| self.stamps[fact] == self.comparisons)
    }
}
