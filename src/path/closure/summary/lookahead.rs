//! Where a call may usefully return.
//!
//! After the call in `a S b`, only a vertex with a `b` edge leads on. The letters that a state must
//! read next are its *lookahead*. A vertex that has none of any lookahead's letters needs no column
//! while returns are sought.

use crate::bits::{Id, IdVec, Lists, Map, Row, Rows, heap_bytes, id};
use crate::grammar::Letter;
use crate::graph::{Graph, Vertex};
use crate::path::closure::columns::{Column, Columns, Word};
use crate::path::closure::machine::{Machine, State};

id! {
    /// A distinct set of letters.
    struct LookaheadId
}

#[derive(Debug, Default)]
pub(super) struct Lookaheads {
    /// For each state that a call returns to, its lookahead, or `None` if it need not read an edge.
    of_state: IdVec<State, Option<LookaheadId>>,
    count: usize,
    /// Whether some call can return to any vertex.
    admits_all: bool,
    /// By vertex: the lookaheads that it has a letter of. There may be no list at all.
    met: Lists<LookaheadId>,
}

impl Lookaheads {
    pub fn new(machine: &Machine, graph: &Graph) -> Self {
        let mut lookaheads = Lookaheads {
            of_state: vec![None; machine.state_count()].into(),
            ..Lookaheads::default()
        };
        let mut ids: Map<Vec<Letter>, LookaheadId> = Map::default();
        let mut by_letter = Vec::new();
        for state in machine.calls().map(|call| call.returns_to) {
            if machine.accepts(state) || !machine.only_reads(state) {
                lookaheads.admits_all = true;
            } else if lookaheads.of_state[state].is_none() {
                let moves = machine.moves(state).iter();
                let letters = moves.map(|step| step.symbol.letter()).collect();
                let fresh = LookaheadId::at(ids.len());
                let id = ids.entry(letters).or_insert_with_key(|letters| {
                    by_letter.extend(letters.iter().map(|letter| (letter.0, fresh)));
                    fresh
                });
                lookaheads.of_state[state] = Some(*id);
            }
        }
        lookaheads.count = ids.len();
        let Some(last) = by_letter.iter().map(|&(letter, _)| letter as usize).max() else {
            return lookaheads;
        };
        let by_letter = Lists::grouped(last + 1, &by_letter);
        for vertex in graph.vertices() {
            let adjacent = graph.adjacent(vertex).iter();
            let read = adjacent.filter(|at| at.letter.index() <= last && !at.row.is_empty());
            let met = read.flat_map(|at| by_letter.get(at.letter.index()));
            lookaheads.met.push(met.copied());
        }
        lookaheads
    }

    #[inline]
    fn met_at(&self, vertex: Vertex) -> &[LookaheadId] {
        if vertex.index() < self.met.len() {
            self.met.get(vertex.index())
        } else {
            &[]
        }
    }

    /// Whether any call may usefully return to this vertex.
    #[inline]
    pub fn admit(&self, vertex: Vertex) -> bool {
        self.admits_all || !self.met_at(vertex).is_empty()
    }

    heap_bytes!(of_state, met);
}

/// For each lookahead, the columns of one wave that meet it.
pub(super) struct Masks<'a> {
    pub lookaheads: &'a Lookaheads,
    masks: IdVec<LookaheadId, Row>,
    pub rows: Rows,
}

impl<'a> Masks<'a> {
    pub fn new(lookaheads: &'a Lookaheads, columns: &Columns) -> Self {
        let mut masks = Masks {
            lookaheads,
            masks: vec![Row::default(); lookaheads.count].into(),
            rows: Rows::default(),
        };
        for column in columns.vertices.ids() {
            masks.add(column, columns.vertices[column]);
        }
        masks
    }

    pub fn add(&mut self, column: Column, vertex: Vertex) {
        for &lookahead in self.lookaheads.met_at(vertex) {
            self.rows.insert(&mut self.masks[lookahead], column.0);
        }
    }

    /// The columns where a return to `state` leads on, or `None` for all.
    #[inline]
    pub fn of(&self, state: State) -> Option<&Row> {
        self.lookaheads.of_state[state].map(|lookahead| &self.masks[lookahead])
    }

    /// The part of a word where a return to `state` leads on.
    #[inline]
    pub fn filter(&self, state: State, word: Word) -> Word {
        match self.of(state) {
            Some(mask) => word.masked(self.rows.word(mask, word.index)),
            None => word,
        }
    }
}
