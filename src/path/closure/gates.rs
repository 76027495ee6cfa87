//! Where a call may usefully return.
//!
//! After the call in `a S b`, only a vertex with a `b` edge leads on. The letters that a state must
//! read next are its *gate*, and a vertex that passes no gate needs no column while calls are solved.

use super::machine::Machine;
use super::wave::Columns;
use crate::bits::{Lists, Map, Row, Rows, bytes_of};
use crate::grammar::Letter;
use crate::graph::{Graph, Vertex};

#[derive(Debug, Default)]
pub(super) struct Gates {
    /// For each state that a call returns to, its gate, or `None` if every vertex leads on.
    of_state: Vec<Option<u32>>,
    count: usize,
    any_state_is_open: bool,
    /// For each vertex, the gates that it passes.
    passed: Lists<u32>,
}

impl Gates {
    pub fn new(machine: &Machine, graph: &Graph) -> Self {
        let mut gates = Gates {
            of_state: vec![None; machine.state_count()],
            ..Gates::default()
        };
        let mut numbers: Map<Vec<Letter>, u32> = Map::default();
        let mut by_letter = Vec::new();
        for call in machine.calls.iter().flatten() {
            let state = call.returns_to as usize;
            if !machine.must_read(state) {
                gates.any_state_is_open = true;
            } else if gates.of_state[state].is_none() {
                let moves = machine.edges.get(state).iter();
                let letters = moves.map(|step| step.symbol.letter()).collect();
                let fresh = numbers.len() as u32;
                let gate = numbers.entry(letters).or_insert_with_key(|letters| {
                    by_letter.extend(letters.iter().map(|letter| (letter.0, fresh)));
                    fresh
                });
                gates.of_state[state] = Some(*gate);
            }
        }
        gates.count = numbers.len();
        let Some(last) = by_letter.iter().map(|entry| entry.0 as usize).max() else {
            return gates;
        };
        let by_letter = Lists::grouped(last + 1, &by_letter);
        for vertex in graph.vertices() {
            let adjacent = graph.adjacent(vertex).iter();
            let read = adjacent.filter(|at| at.letter.index() <= last && !at.row.is_empty());
            let passed = read.flat_map(|at| by_letter.get(at.letter.index()));
            gates.passed.push(passed.copied());
        }
        gates
    }

    #[inline]
    fn passed_by(&self, vertex: Vertex) -> &[u32] {
        if vertex.index() < self.passed.len() {
            self.passed.get(vertex.index())
        } else {
            &[]
        }
    }

    /// Whether any call may usefully return to this vertex.
    #[inline]
    pub fn admit(&self, vertex: Vertex) -> bool {
        self.any_state_is_open || !self.passed_by(vertex).is_empty()
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.of_state) + self.passed.bytes()
    }
}

/// For each gate, the columns of one wave that pass it.
pub(super) struct Masks<'a> {
    gates: &'a Gates,
    by_gate: Vec<Row>,
    pub rows: Rows,
}

impl<'a> Masks<'a> {
    pub fn new(gates: &'a Gates, columns: &Columns) -> Self {
        let mut masks = Masks {
            gates,
            by_gate: vec![Row::default(); gates.count],
            rows: Rows::default(),
        };
        for (column, &vertex) in (0..).zip(&columns.vertices) {
            masks.add(column, vertex);
        }
        masks
    }

    pub fn admit(&self, vertex: Vertex) -> bool {
        self.gates.admit(vertex)
    }

    pub fn add(&mut self, column: u32, vertex: Vertex) {
        for &gate in self.gates.passed_by(vertex) {
            self.rows.insert(&mut self.by_gate[gate as usize], column);
        }
    }

    /// The columns where a return to `state` leads on, or `None` for all.
    #[inline]
    pub fn of(&self, state: u32) -> Option<&Row> {
        self.gates.of_state[state as usize].map(|gate| &self.by_gate[gate as usize])
    }

    /// Those of `bits`, in word `index`, where a return to `state` leads on.
    #[inline]
    pub fn filter(&self, state: u32, index: u32, bits: u64) -> u64 {
        (self.of(state)).map_or(bits, |mask| bits & self.rows.word(mask, index))
    }
}
