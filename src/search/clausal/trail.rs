//! The labels of the current branch, from the root to the vertex that is being worked on.

use super::clauses::{ClauseId, Literal};
use crate::search::ground::Fact;
use crate::search::support::{NONE, bytes_of};

/// The reason of a decision, and of a fact that a vertex starts with.
pub const NO_REASON: ClauseId = NONE;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub literal: Literal,
    pub reason: ClauseId,
    /// The literal's stamp at an ancestor, which this entry hides.
    pub hidden: u32,
    /// For a doomed fact, the node that proves it so, once built. For a token that came from the
    /// parent, what it was there.
    pub link: u32,
}

/// Only the last vertex's label is in view, so entering a child takes constant time.
#[derive(Debug)]
pub struct Trail {
    pub entries: Vec<Entry>,
    /// For each literal, the position after its last entry, or 0.
    stamps: Vec<u32>,
    /// Where the last vertex's entries start.
    pub start: u32,
}

impl Trail {
    pub fn new(facts: usize) -> Self {
        Trail {
            entries: Vec::new(),
            stamps: vec![0; 2 * facts],
            start: 0,
        }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.stamps[literal.0 as usize] > self.start
    }

    #[inline]
    pub fn fails(&self, literal: Literal) -> bool {
        self.holds(literal.opposite())
    }

    #[inline]
    pub fn has(&self, fact: Fact) -> bool {
        self.holds(Literal::present(fact))
    }

    /// Where a literal that holds stands.
    #[inline]
    pub fn position(&self, literal: Literal) -> u32 {
        self.stamps[literal.0 as usize] - 1
    }

    /// Where a fact is present, at the last vertex and then at each ancestor.
    #[inline]
    pub fn sightings(&self, fact: Fact) -> impl Iterator<Item = u32> + '_ {
        let last = self.stamps[Literal::present(fact).0 as usize].checked_sub(1);
        std::iter::successors(last, |&at| self.entries[at as usize].hidden.checked_sub(1))
    }

    /// The facts that are present at the last vertex, in order.
    pub fn label(&self) -> impl Iterator<Item = Fact> + '_ {
        let literals = self.entries[self.start as usize..]
            .iter()
            .map(|entry| entry.literal);
        literals
            .filter(|literal| !literal.is_doomed())
            .map(Literal::fact)
    }

    #[inline]
    pub fn push(&mut self, literal: Literal, reason: ClauseId) {
        self.push_linked(literal, reason, NONE);
    }

    #[inline]
    pub fn push_linked(&mut self, literal: Literal, reason: ClauseId, link: u32) {
        let stamp = self.len() + 1;
        let hidden = std::mem::replace(&mut self.stamps[literal.0 as usize], stamp);
        self.entries.push(Entry {
            literal,
            reason,
            hidden,
            link,
        });
    }

    pub fn truncate(&mut self, len: u32) {
        for entry in self.entries.drain(len as usize..).rev() {
            self.stamps[entry.literal.0 as usize] = entry.hidden;
        }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.stamps)
    }
}
