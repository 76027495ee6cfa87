//! Everything that a set of sources reaches in a finite automaton's language, a word at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Budget, Result};
use crate::bits::{Ones, Row, Rows, bytes_of};
use crate::graph::{Graph, Vertex};
use crate::path::automata::{Automaton, Move};

/// The vertices that are reached in one state, and those of them whose edges have been followed.
#[derive(Clone, Copy, Debug, Default)]
struct StateFrontier {
    reached: Row,
    followed: Row,
}

#[derive(Debug, Default)]
pub(crate) struct Sweep {
    rows: Rows,
    states: Vec<StateFrontier>,
    /// The vertices reached in any accepting state.
    accepted: Row,
    /// `(word index, state)` of each word with vertices to follow. Taking the lowest first lets bits
    /// gather in a word, and reads a graph that grew from its root in the order of its memory.
    pending: BinaryHeap<Reverse<(u32, u32)>>,
    /// `(state, word index, bits)` for the edges of one word of vertices.
    gathered: Vec<(u32, u32, u64)>,
}

impl Sweep {
    #[inline]
    fn reach(&mut self, state: u32, index: u32, bits: u64) {
        let StateFrontier { reached, followed } = &mut self.states[state as usize];
        let before = self.rows.word(reached, index);
        if bits & !before != 0 {
            self.rows.set_bits(reached, index, bits);
            if before == self.rows.word(followed, index) {
                self.pending.push(Reverse((index, state)));
            }
        }
    }

    /// Appends the vertices reached to `out`, in order.
    pub fn run(
        &mut self,
        graph: &Graph,
        automaton: &Automaton,
        sources: impl Iterator<Item = Vertex>,
        out: &mut Vec<Vertex>,
        budget: &mut Budget,
    ) -> Result<()> {
        let used = self
            .states
            .iter_mut()
            .flat_map(|state| [&mut state.reached, &mut state.followed]);
        used.chain([&mut self.accepted])
            .for_each(|row| self.rows.clear(row));
        self.states
            .resize(automaton.state_count(), StateFrontier::default());
        self.pending.clear();
        sources.for_each(|source| self.reach(0, source.0 / 64, 1 << (source.0 % 64)));
        while let Some(Reverse((index, state))) = self.pending.pop() {
            let StateFrontier { reached, followed } = &mut self.states[state as usize];
            let bits = self
                .rows
                .set_bits(followed, index, self.rows.word(reached, index));
            if automaton.is_accepting(state as usize) {
                self.rows.set_bits(&mut self.accepted, index, bits);
            }
            // Gathering first lets the reads of 64 vertices' rows overlap, where each may miss the cache.
            let mut gathered = std::mem::take(&mut self.gathered);
            for vertex in Ones::new(index, bits) {
                Move::join(
                    automaton.edges(state),
                    graph.adjacent(Vertex(vertex)),
                    |step, row| {
                        gathered.extend(
                            graph
                                .rows()
                                .words(row)
                                .map(|(index, bits)| (step.to, index, bits)),
                        );
                    },
                );
            }
            budget.spend_on(1 + gathered.len())?;
            gathered
                .drain(..)
                .for_each(|(state, index, bits)| self.reach(state, index, bits));
            self.gathered = gathered;
        }
        out.extend(self.rows.members(&self.accepted).map(Vertex));
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes()
            + bytes_of(&self.states)
            + bytes_of(&self.gathered)
            + self.pending.capacity() * size_of::<(u32, u32)>()
    }
}
