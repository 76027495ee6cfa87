//! Automata that also rebuild derivations.

use super::{Production, Symbol};
use crate::bits::Lists;
use crate::grammar::Letter;

/// What an arc of a template does. The actions along an accepting run are a program for a stack of
/// derived edges, which ends with the one edge that the whole word derives.
///
/// Where a symmetric edge type turns up in the wrong direction, the machine turns it round unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Reads a symbol, and pushes its edge.
    Read(Symbol),
    Skip,
    /// Replaces the production's body, on top of the stack, by its head.
    Reduce(Production),
    /// Opens a scope for deferred reductions, which is how right recursion becomes a loop.
    Begin,
    Defer(Production),
    /// Makes the scope's deferred reductions, last first.
    Flush,
    /// Flushes, and closes the scope.
    End,
}

/// The arcs of a template under construction. None enters `ENTRY` or leaves `EXIT`, so a draft can
/// stand in for an arc of another.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub arcs: Vec<(u32, Action, u32)>,
    states: u32,
}

impl Draft {
    pub fn new() -> Self {
        Draft {
            arcs: Vec::new(),
            states: 2,
        }
    }

    pub fn state(&mut self) -> u32 {
        self.states += 1;
        self.states - 1
    }

    pub fn arc(&mut self, from: u32, action: Action, to: u32) {
        self.arcs.push((from, action, to));
    }

    /// An arc to a new state, which it returns.
    pub fn extend(&mut self, from: u32, action: Action) -> u32 {
        let to = self.state();
        self.arc(from, action, to);
        to
    }

    pub fn calls(&self) -> impl Iterator<Item = Letter> + '_ {
        self.arcs.iter().filter_map(|arc| arc.1.callee())
    }

    /// Replaces each call for which `callee` gives a draft by that draft, and so on in the copies.
    pub fn inline(&mut self, mut callee: impl FnMut(Letter) -> Option<Draft>) {
        let mut pending = std::mem::take(&mut self.arcs);
        while let Some((from, action, to)) = pending.pop() {
            let Some(inner) = action.callee().and_then(&mut callee) else {
                self.arc(from, action, to);
                continue;
            };
            let offset = self.states - 2;
            self.states += inner.states - 2;
            let place = |state| match state {
                Template::ENTRY => from,
                Template::EXIT => to,
                _ => state + offset,
            };
            pending.extend(
                inner
                    .arcs
                    .iter()
                    .map(|&(a, action, b)| (place(a), action, place(b))),
            );
        }
        self.arcs.reverse();
    }

    pub fn finish(self) -> Template {
        let (mut reads, mut silent) = (Vec::new(), Vec::new());
        for (from, action, to) in self.arcs {
            match action {
                Action::Read(symbol) => reads.push((from, (symbol, to))),
                _ => silent.push((from, (action, to))),
            }
        }
        reads.sort_by_key(|read| read.1.0);
        let states = self.states as usize;
        Template {
            reads: Lists::grouped(states, &reads),
            silent: Lists::grouped(states, &silent),
        }
    }
}

impl Action {
    fn callee(self) -> Option<Letter> {
        match self {
            Action::Read(symbol) if symbol.is_call() => Some(symbol.letter()),
            _ => None,
        }
    }
}

/// A letter's automaton with the actions left in. Only witnesses need it.
#[derive(Debug)]
pub(crate) struct Template {
    /// For each state, sorted by symbol.
    pub reads: Lists<(Symbol, u32)>,
    pub silent: Lists<(Action, u32)>,
}

impl Template {
    pub const ENTRY: u32 = 0;
    pub const EXIT: u32 = 1;

    pub fn state_count(&self) -> usize {
        self.reads.len()
    }
}
