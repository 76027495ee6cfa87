//! The recursive state machine of a language: its automaton and all that it calls, as one table.

use crate::bits::{IdVec, Lists, Map, heap_bytes, id};
use crate::grammar::Letter;
use crate::graph::Graph;
use crate::path::automata::{Automaton, Language, Move, specialise};

id! {
    /// A state of a [`Machine`].
    pub(super) struct State
}

/// All that a calling state does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    /// The callee's first state.
    pub entry: State,
    pub returns_to: State,
}

/// A state either makes one call, or else reads edges, jumps and may accept. To accept is to return
/// from the innermost call, if there is one. A call that nothing follows is a jump to its entry.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    moves: Lists<Move>,
    jumps: Lists<State>,
    calls: IdVec<State, Option<Call>>,
    accepting: IdVec<State, bool>,
    /// By letter: the vertices that have such an edge. Empty if the automaton was finite.
    tails: Vec<u32>,
}

impl Machine {
    pub(super) const START: State = State(0);

    /// A machine that is exact on this graph, though not on one with other letters.
    pub(super) fn new(graph: &Graph, language: &Language) -> Self {
        if language.automaton().is_finite() {
            return Self::of(&[(language.letter(), language.automaton())]);
        }
        let mut tails = vec![0; language.system().grammar().letter_count()];
        for adjacent in graph.vertices().flat_map(|vertex| graph.adjacent(vertex)) {
            if let Some(count) = tails.get_mut(adjacent.letter.index()) {
                *count += u32::from(!adjacent.row.is_empty());
            }
        }
        let automata = specialise(language, |letter| tails[letter.index()] > 0);
        let automata: Vec<_> = automata.iter().map(|(x, own)| (*x, own)).collect();
        Machine {
            tails,
            ..Self::of(&automata)
        }
    }

    fn of(automata: &[(Letter, &Automaton)]) -> Self {
        let mut entries: Map<Letter, State> = Map::default();
        let mut state_count = 0;
        for (letter, automaton) in automata {
            entries.entry(*letter).or_insert(State(state_count));
            state_count += automaton.state_count() as u32;
        }
        let mut machine = Machine::default();
        // A state that does more than one call jumps to an added state for each. Those come last.
        let mut added: Vec<Call> = Vec::new();
        let mut added_states: Map<Call, State> = Map::default();
        for (_, automaton) in automata {
            let offset = machine.state_count() as u32;
            let is_tail_call = |step: &Move| {
                let is_last = automaton.edges(step.to).len() + automaton.calls(step.to).len() == 0;
                is_last && automaton.is_accepting(step.to as usize)
            };
            let call_of = |step: &Move| Call {
                entry: entries[&step.symbol.letter()],
                returns_to: State(offset + step.to),
            };
            for state in 0..automaton.state_count() as u32 {
                let moves = automaton.edges(state);
                let accepts = automaton.is_accepting(state as usize);
                if let [only] = automaton.calls(state)
                    && moves.is_empty()
                    && !accepts
                    && !is_tail_call(only)
                {
                    machine.push_call(call_of(only));
                    continue;
                }
                machine
                    .jumps
                    .push(automaton.calls(state).iter().map(|step| {
                        if is_tail_call(step) {
                            return call_of(step).entry;
                        }
                        *added_states.entry(call_of(step)).or_insert_with(|| {
                            added.push(call_of(step));
                            State(state_count + added.len() as u32 - 1)
                        })
                    }));
                machine.moves.push(moves.iter().map(|&step| Move {
                    to: offset + step.to,
                    ..step
                }));
                machine.calls.push(None);
                machine.accepting.push(accepts);
            }
        }
        added.into_iter().for_each(|call| machine.push_call(call));
        machine
    }

    fn push_call(&mut self, call: Call) {
        self.moves.push([]);
        self.jumps.push([]);
        self.calls.push(Some(call));
        self.accepting.push(false);
    }

    pub(super) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// The edges that a state reads, sorted by letter.
    #[inline]
    pub(super) fn moves(&self, state: State) -> &[Move] {
        self.moves.get(state.index())
    }

    /// The states that are entered from this one without reading.
    #[inline]
    pub(super) fn jumps(&self, state: State) -> &[State] {
        self.jumps.get(state.index())
    }

    #[inline]
    pub(super) fn call(&self, state: State) -> Option<Call> {
        self.calls[state]
    }

    pub(super) fn calls(&self) -> impl Iterator<Item = Call> + '_ {
        self.calls.iter().flatten().copied()
    }

    #[inline]
    pub(super) fn accepts(&self, state: State) -> bool {
        self.accepting[state]
    }

    /// Whether a state neither calls nor jumps.
    pub(super) fn only_reads(&self, state: State) -> bool {
        self.call(state).is_none() && self.jumps(state).is_empty()
    }

    /// The number of vertices that an edge with this letter leaves. Only a machine with calls knows.
    pub(super) fn tail_count(&self, letter: Letter) -> usize {
        self.tails[letter.index()] as usize
    }

    heap_bytes!(calls, accepting, moves, jumps, tails);
}
