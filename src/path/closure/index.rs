//! Finding the node of a state and a vertex.

use crate::bits::{Map, bytes_of};
use crate::graph::Vertex;

const ABSENT: u32 = u32::MAX;
/// A state gets a table once it has been met at one vertex in this many.
const TABLE_SHARE: usize = 32;

#[derive(Clone, Debug, Default)]
struct OfState {
    /// By vertex, or empty while the state is rare.
    table: Vec<u32>,
    /// The nodes in the hash map, which the table takes over.
    hashed: Vec<(Vertex, u32)>,
}

/// Tables for the few states that occur all over the graph, one hash map for the many that do not.
#[derive(Debug)]
pub(super) struct NodeIndex {
    states: Vec<OfState>,
    rare: Map<(u32, Vertex), u32>,
    vertex_count: usize,
}

impl NodeIndex {
    pub fn new(state_count: usize, vertex_count: usize) -> Self {
        NodeIndex {
            states: vec![OfState::default(); state_count],
            rare: Map::default(),
            vertex_count,
        }
    }

    /// The node that is known for the pair, which from now on is `fresh` if there was none.
    #[inline]
    pub fn get_or_insert(&mut self, state: u32, vertex: Vertex, fresh: u32) -> u32 {
        let Some(known) = self.states[state as usize].table.get_mut(vertex.index()) else {
            return self.get_or_insert_rare(state, vertex, fresh);
        };
        if *known == ABSENT {
            *known = fresh;
        }
        *known
    }

    fn get_or_insert_rare(&mut self, state: u32, vertex: Vertex, fresh: u32) -> u32 {
        let node = *self.rare.entry((state, vertex)).or_insert(fresh);
        let OfState { table, hashed } = &mut self.states[state as usize];
        if node == fresh {
            hashed.push((vertex, node));
            if hashed.len() * TABLE_SHARE > self.vertex_count {
                *table = vec![ABSENT; self.vertex_count];
                for (vertex, node) in std::mem::take(hashed) {
                    table[vertex.index()] = node;
                }
            }
        }
        node
    }

    pub fn bytes(&self) -> usize {
        let own = |state: &OfState| bytes_of(&state.table) + bytes_of(&state.hashed);
        let states = bytes_of(&self.states) + self.states.iter().map(own).sum::<usize>();
        states + self.rare.allocation_size()
    }
}
