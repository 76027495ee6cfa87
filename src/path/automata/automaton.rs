//! The automaton of one letter, as queries run it.

use super::reduction::Nfa;
use super::{Move, Symbol};
use crate::bits::Lists;
use crate::grammar::Letter;

/// A language that is all strings over some letters: the closure of a relation, as in K4, S4 and S5.
#[derive(Clone, Debug)]
pub(crate) struct Star {
    /// Sorted.
    pub letters: Vec<Letter>,
    /// Whether the empty string belongs to it.
    pub reflexive: bool,
    /// Whether the letters are closed under converse.
    pub symmetric: bool,
}

impl Star {
    fn recognise(nfa: &Nfa) -> Option<Star> {
        let (moves, last) = (nfa.moves.get(0_usize), nfa.accepting.len() - 1);
        let loops = moves
            .iter()
            .all(|step| step.to as usize == last && !step.symbol.is_call());
        if last > 1 || !loops || !nfa.accepting[last] || nfa.moves.get(last) != moves {
            return None;
        }
        let letters: Vec<Letter> = moves.iter().map(|step| step.symbol.letter()).collect();
        let symmetric = letters
            .iter()
            .all(|x| letters.binary_search(&x.converse()).is_ok());
        Some(Star {
            letters,
            reflexive: nfa.accepting[0],
            symmetric,
        })
    }

    #[inline]
    pub fn contains(&self, letter: Letter) -> bool {
        match self.letters[..] {
            [only] => only == letter,
            [one, other] => one == letter || other == letter,
            _ => self.letters.binary_search(&letter).is_ok(),
        }
    }
}

/// The compiled form of a [`Language`](crate::Language). State 0 is the start.
///
/// A transition follows one edge, or calls the automaton of a letter. The states and their numbers
/// may differ between releases; the language does not.
#[derive(Debug)]
pub struct Automaton {
    edges: Lists<Move>,
    calls: Lists<Move>,
    /// The edge transitions reversed, and so reading converse letters.
    reversed: Lists<Move>,
    accepting: Vec<bool>,
    finals: Vec<u32>,
    star: Option<Star>,
}

/// One transition of an [`Automaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub from: usize,
    /// The state that it enters.
    pub to: usize,
    /// The letter that it reads.
    pub letter: Letter,
    /// Whether it reads any string of that letter's language, rather than the letter alone.
    pub is_call: bool,
}

impl Automaton {
    pub(super) fn new(nfa: Nfa) -> Self {
        let (mut edges, mut calls, mut reversed) = (Lists::default(), Lists::default(), Vec::new());
        for (from, moves) in (0..).zip(nfa.moves.iter()) {
            let (plain, calling) = moves.split_at(moves.partition_point(|m| !m.symbol.is_call()));
            edges.push(plain.iter().copied());
            calls.push(calling.iter().copied());
            reversed.extend(plain.iter().map(|step| {
                (
                    step.to,
                    Move {
                        symbol: Symbol::edge(step.symbol.letter().converse()),
                        to: from,
                    },
                )
            }));
        }
        reversed.sort_unstable();
        Automaton {
            edges,
            calls,
            reversed: Lists::grouped(nfa.accepting.len(), &reversed),
            finals: (0..)
                .zip(&nfa.accepting)
                .filter(|state| *state.1)
                .map(|state| state.0)
                .collect(),
            star: Star::recognise(&nfa),
            accepting: nfa.accepting,
        }
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// Whether a state accepts.
    #[inline]
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepting
            .get(state)
            .is_some_and(|&accepting| accepting)
    }

    /// Whether it makes no call, and so is a plain finite automaton.
    ///
    /// That is so wherever the recursion provably goes away, unless the flat automaton would have
    /// thousands of states that the grammar does not spell out.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.calls.items().is_empty()
    }

    /// The transitions, by the state that they leave.
    pub fn transitions(&self) -> impl Iterator<Item = Transition> + '_ {
        (0..self.state_count()).flat_map(move |from| {
            self.edges
                .get(from)
                .iter()
                .chain(self.calls.get(from))
                .map(move |step| Transition {
                    from,
                    to: step.to as usize,
                    letter: step.symbol.letter(),
                    is_call: step.symbol.is_call(),
                })
        })
    }

    #[inline]
    pub(crate) fn edges(&self, state: u32) -> &[Move] {
        self.edges.get(state)
    }

    #[inline]
    pub(crate) fn calls(&self, state: u32) -> &[Move] {
        self.calls.get(state)
    }

    #[inline]
    pub(crate) fn reversed_edges(&self, state: u32) -> &[Move] {
        self.reversed.get(state)
    }

    pub(crate) fn finals(&self) -> &[u32] {
        &self.finals
    }

    #[inline]
    pub(crate) fn star(&self) -> Option<&Star> {
        self.star.as_ref()
    }

    /// Whether its language is the one letter, so that only an edge is a path.
    #[inline]
    pub(crate) fn is_single_edge(&self) -> bool {
        self.edges.items().len() == 1 && self.is_finite() && !self.accepting[0]
    }

    /// The letters that it calls, with repeats.
    pub(crate) fn callees(&self) -> impl Iterator<Item = Letter> + '_ {
        self.calls.items().iter().map(|step| step.symbol.letter())
    }
}
