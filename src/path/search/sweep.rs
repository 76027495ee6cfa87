//! Everything that a set of sources reaches in a finite automaton's language, a word at a time.

use crate::base::{Budget, Result};
use crate::bits::{Ones, Row, Rows, bytes_of};
use crate::graph::{Graph, Vertex};
use crate::path::automata::{Automaton, Move};

#[derive(Debug, Default)]
pub(crate) struct Sweep {
    rows: Rows,
    /// The vertices reached in each state.
    reached: Vec<Row>,
    /// The vertices reached in any accepting state.
    accepted: Row,
    /// `(state, word index, bits)`: what is reached and not yet followed.
    pending: Vec<(u32, u32, u64)>,
}

impl Sweep {
    /// Appends the vertices reached to `out`, in order.
    pub fn run(
        &mut self,
        graph: &Graph,
        automaton: &Automaton,
        sources: impl Iterator<Item = Vertex>,
        out: &mut Vec<Vertex>,
        budget: &mut Budget,
    ) -> Result<()> {
        let Sweep {
            rows,
            reached,
            accepted,
            pending,
        } = self;
        reached
            .iter_mut()
            .chain([&mut *accepted])
            .for_each(|row| rows.clear(row));
        reached.resize(automaton.state_count(), Row::default());
        pending.clear();
        for source in sources.filter(|source| rows.insert(&mut reached[0], source.0)) {
            pending.push((0, source.0 / 64, 1 << (source.0 % 64)));
        }
        while let Some((state, index, bits)) = pending.pop() {
            if automaton.is_accepting(state as usize) {
                rows.set_bits(accepted, index, bits);
            }
            let mut work = 1;
            for vertex in Ones::new(index, bits) {
                Move::join(
                    automaton.edges(state),
                    graph.adjacent(Vertex(vertex)),
                    |step, row| {
                        for (index, bits) in graph.rows().words(row) {
                            work += 1;
                            let new = rows.set_bits(&mut reached[step.to as usize], index, bits);
                            if new != 0 {
                                pending.push((step.to, index, new));
                            }
                        }
                    },
                );
            }
            budget.spend(work)?;
        }
        out.extend(rows.members(accepted).map(Vertex));
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes() + bytes_of(&self.reached) + bytes_of(&self.pending)
    }
}
