//! One bit matrix for each relation, and the queue of the facts that are new.

use super::consequences::{Consequence, Consequences};
use super::linear::Relation;
use super::panels::{BitMatrix, LINE_WORDS, Line};
use crate::bits::{Id, IdVec, bytes_of, kernel};
use crate::path::closure::columns::{Column, Word};

/// Following up one fact costs about as much as a pass spends on this many words. With more facts
/// waiting than that pays for, the queue overflows.
const WORDS_FOR_A_FACT: usize = 32;
/// The queue is followed up in portions of about so many units of work.
const PORTION: usize = 1024;

/// Sources and targets are numbered alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub relation: Relation,
    pub source: Column,
    pub target: Column,
}

#[derive(Debug)]
pub(super) struct Facts {
    pub matrices: IdVec<Relation, BitMatrix>,
    /// The rows and columns of a matrix.
    pub size: usize,
    /// Oldest first. Those from `followed` on are waiting.
    queue: Vec<Fact>,
    followed: usize,
    most_waiting: usize,
}

impl Facts {
    /// Empty matrices, or `None` if the system has no room for them.
    pub fn new(relation_count: usize, size: usize) -> Option<Self> {
        let matrices = (0..relation_count).map(|_| BitMatrix::new(size));
        Some(Facts {
            matrices: matrices.collect::<Option<Vec<_>>>()?.into(),
            size,
            queue: Vec::new(),
            followed: 0,
            most_waiting: relation_count * BitMatrix::word_count(size) / WORDS_FOR_A_FACT + size,
        })
    }

    /// Sets or clears a fact's bit, and tells whether that changed it. Nothing is queued.
    pub fn set(&mut self, fact: Fact, holds: bool) -> bool {
        self.matrices[fact.relation].set(fact.source, fact.target, holds)
    }

    /// Adds what follows from the empty path at each vertex, and returns the work.
    pub fn seed(&mut self, consequences: &Consequences) -> usize {
        let vertices = (0..self.size).map(Column::at);
        self.queue.extend(vertices.map(|vertex| Fact {
            relation: consequences.empty_path,
            source: vertex,
            target: vertex,
        }));
        // A pass knows nothing of the empty path, so none of these may be left to one.
        let is_seed = |fact: &Fact| fact.relation == consequences.empty_path;
        let mut work = 0;
        while self.queue.get(self.followed).is_some_and(is_seed) {
            work += self.follow_up(consequences);
        }
        work
    }

    /// Whether so many facts are waiting that a pass is cheaper. New ones may then go unqueued.
    #[inline]
    pub fn has_overflowed(&self) -> bool {
        self.queue.len() - self.followed > self.most_waiting
    }

    pub fn clear_queue(&mut self) {
        self.queue.clear();
        self.followed = 0;
    }

    /// Adds what follows from a portion of the queue. Returns the work, which is 0 if none was waiting.
    // Inlined, this loop would share its registers with a pass.
    #[inline(never)]
    pub fn follow_up(&mut self, consequences: &Consequences) -> usize {
        let matrices: &mut [BitMatrix] = &mut self.matrices;
        let queue = &mut self.queue;
        let mut followed = self.followed;
        let mut work = 0;
        while work < PORTION
            && let Some(&Fact {
                relation,
                source,
                target,
            }) = queue.get(followed)
        {
            let mut add = |fact: Fact| {
                if matrices[fact.relation.index()].set(fact.source, fact.target, true) {
                    queue.push(fact);
                }
                work += 1;
            };
            for &Consequence { head, end } in consequences.of_source(relation, source) {
                add(Fact {
                    relation: head,
                    source: end,
                    target,
                });
            }
            for &Consequence { head, end } in consequences.of_target(relation, target) {
                add(Fact {
                    relation: head,
                    source,
                    target: end,
                });
            }
            followed += 1;
            work += 1;
        }
        if 2 * followed >= queue.len() {
            queue.drain(..followed);
            followed = 0;
        }
        self.followed = followed;
        work
    }

    /// Adds the facts of one source in one panel.
    #[inline]
    pub fn add_line(&mut self, relation: Relation, panel: usize, source: Column, line: &Line) {
        let has_overflowed = self.has_overflowed();
        let known = self.matrices[relation].line_mut(panel, source);
        if !has_overflowed {
            let indices = (panel * LINE_WORDS) as u32..;
            for ((index, known), bits) in indices.zip(known.0).zip(line.0) {
                for target in (Word { index, bits }).masked(!known).columns() {
                    self.queue.push(Fact {
                        relation,
                        source,
                        target,
                    });
                }
            }
        }
        kernel::portable::union(&mut known.0, &line.0);
    }

    pub fn bytes(&self) -> usize {
        self.matrices.iter().map(BitMatrix::bytes).sum::<usize>() + bytes_of(&self.queue)
    }
}
