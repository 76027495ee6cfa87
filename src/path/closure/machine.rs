//! The automata of a language and of all that it calls, as one table of states.

use crate::bits::{Lists, Map, bytes_of};
use crate::grammar::Letter;
use crate::graph::Graph;
use crate::path::automata::{Automaton, Language, Move, specialise};

/// All that a calling state does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    /// The callee's first state.
    pub entry: u32,
    pub returns_to: u32,
}

/// A recursive automaton in which a state either makes one call, or else reads edges and jumps.
#[derive(Debug, Default)]
pub(super) struct Machine {
    pub edges: Lists<Move>,
    /// The states that are entered without reading.
    pub jumps: Lists<u32>,
    pub calls: Vec<Option<Call>>,
    pub accepting: Vec<bool>,
}

impl Machine {
    pub const START: u32 = 0;

    /// A machine that is exact on this graph, though not on one with other letters.
    pub fn new(graph: &Graph, language: &Language) -> Self {
        if language.automaton().is_finite() {
            return Self::of(&[(language.letter(), language.automaton())]);
        }
        let mut present = vec![false; language.system().grammar().letter_count()];
        for adjacent in graph.vertices().flat_map(|vertex| graph.adjacent(vertex)) {
            if let Some(seen) = present.get_mut(adjacent.letter.index()) {
                *seen |= !adjacent.row.is_empty();
            }
        }
        let automata = specialise(language, |letter| present[letter.index()]);
        let automata: Vec<_> = automata.iter().map(|(x, own)| (*x, own)).collect();
        Self::of(&automata)
    }

    fn of(automata: &[(Letter, &Automaton)]) -> Self {
        let (mut entries, mut bases, mut states) = (Map::default(), Vec::new(), 0);
        for (letter, automaton) in automata {
            entries.entry(*letter).or_insert(states);
            bases.push(states);
            states += automaton.state_count() as u32;
        }
        let mut machine = Machine::default();
        // A state that does more than one call jumps to a state for each. Those come last.
        let (mut calling_states, mut added) = (Map::default(), Vec::new());
        for ((_, automaton), base) in automata.iter().zip(bases) {
            let only_calls = |state| {
                automaton.edges(state).is_empty() && !automaton.is_accepting(state as usize)
            };
            let is_tail = |step: &Move| {
                let is_last = automaton.edges(step.to).len() + automaton.calls(step.to).len() == 0;
                is_last && automaton.is_accepting(step.to as usize)
            };
            let call_of = |step: &Move| Call {
                entry: entries[&step.symbol.letter()],
                returns_to: base + step.to,
            };
            for state in 0..automaton.state_count() as u32 {
                let (call, others) = match automaton.calls(state) {
                    [only] if only_calls(state) && !is_tail(only) => (Some(call_of(only)), &[][..]),
                    all => (None, all),
                };
                machine.jumps.push(others.iter().map(|step| {
                    if is_tail(step) {
                        return call_of(step).entry;
                    }
                    *calling_states.entry(call_of(step)).or_insert_with(|| {
                        added.push(call_of(step));
                        states + added.len() as u32 - 1
                    })
                }));
                let shifted = |step: &Move| Move {
                    to: base + step.to,
                    ..*step
                };
                let (edges, accepts) = (
                    automaton.edges(state),
                    automaton.is_accepting(state as usize),
                );
                machine.edges.push(edges.iter().map(shifted));
                machine.calls.push(call);
                machine.accepting.push(accepts);
            }
        }
        for call in added {
            machine.edges.push([]);
            machine.jumps.push([]);
            machine.calls.push(Some(call));
            machine.accepting.push(false);
        }
        machine
    }

    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// Whether a run in this state can only go on along an edge.
    pub fn must_read(&self, state: usize) -> bool {
        !self.accepting[state] && self.calls[state].is_none() && self.jumps.get(state).is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.edges.bytes() + self.jumps.bytes() + bytes_of(&self.calls) + bytes_of(&self.accepting)
    }
}
