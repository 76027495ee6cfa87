//! From a template to a small automaton without silent moves.

use bumpalo::Bump;

use super::{Move, Template};
use crate::bits::{Lists, Map};

/// Minimising is optional: it gives up after looking at this many transitions.
const EFFORT: usize = 1 << 22;

/// An automaton without silent moves. State 0 is the start, and each state's moves are sorted.
#[derive(Clone, Debug, Default)]
pub(super) struct Nfa {
    pub moves: Lists<Move>,
    pub accepting: Vec<bool>,
}

/// The minimal deterministic automaton where that is no larger, or else a reduced one.
pub(super) fn reduce(template: &Template) -> Nfa {
    let direct = Nfa::without_silent_moves(template).merged();
    match direct.determinised().map(Nfa::merged) {
        Some(dfa) if dfa.accepting.len() <= direct.accepting.len() => dfa,
        _ => direct,
    }
}

/// Numbers keys in order of first sight, and remembers them for a breadth-first walk.
struct StateNumbering<K> {
    numbers: Map<K, u32>,
    keys: Vec<K>,
}

impl<K: Copy + Eq + std::hash::Hash> StateNumbering<K> {
    fn from(start: K) -> Self {
        let mut discovery = StateNumbering {
            numbers: Map::default(),
            keys: Vec::new(),
        };
        discovery.number(start);
        discovery
    }

    fn number(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(*key);
            self.keys.len() as u32 - 1
        })
    }
}

impl Nfa {
    fn push_state(&mut self, accepting: bool, moves: &mut Vec<Move>) {
        moves.sort_unstable();
        moves.dedup();
        self.moves.push(moves.drain(..));
        self.accepting.push(accepting);
    }

    fn without_silent_moves(template: &Template) -> Nfa {
        // Thousands of productions may end in one state. Skipping to it keeps them from each
        // getting a copy of its transitions.
        let settled = |mut state: u32| {
            while let ([], &[(_, next)]) = (template.reads.get(state), template.silent.get(state)) {
                state = next;
            }
            state
        };
        let mut states = StateNumbering::from(settled(Template::ENTRY));
        let mut visited_for = vec![usize::MAX; template.state_count()];
        let (mut nfa, mut pending, mut moves) = (Nfa::default(), Vec::new(), Vec::new());
        while let Some(&origin) = states.keys.get(nfa.accepting.len()) {
            let number = nfa.accepting.len();
            pending.push(origin as usize);
            while let Some(state) = pending.pop() {
                if std::mem::replace(&mut visited_for[state], number) == number {
                    continue;
                }
                pending.extend(template.silent.get(state).iter().map(|arc| arc.1 as usize));
                for &(symbol, to) in template.reads.get(state) {
                    moves.push(Move {
                        symbol,
                        to: states.number(settled(to)),
                    });
                }
            }
            nfa.push_state(visited_for[Template::EXIT as usize] == number, &mut moves);
        }
        nfa
    }

    /// Merges bisimilar states, which minimises a deterministic automaton.
    fn merged(self) -> Nfa {
        let states = self.accepting.len();
        let (mut class_of, mut classes) = (vec![0; states], 1);
        let (mut signatures, mut moves) = (Bump::new(), Vec::new());
        for _ in 0..EFFORT / (4 * states + self.moves.items().len()) {
            signatures.reset();
            let mut signature = |state: usize| {
                let lift = |step: &Move| Move {
                    to: class_of[step.to as usize],
                    ..*step
                };
                moves.clear();
                moves.extend(self.moves.get(state).iter().map(lift));
                moves.sort_unstable();
                moves.dedup();
                (
                    class_of[state],
                    self.accepting[state],
                    &*signatures.alloc_slice_copy(&moves),
                )
            };
            let mut refined = StateNumbering::from(signature(0));
            class_of = (0..states)
                .map(&mut signature)
                .map(|key| refined.number(key))
                .collect();
            if refined.keys.len() == states {
                break;
            }
            if std::mem::replace(&mut classes, refined.keys.len()) == classes {
                let mut quotient = Nfa::default();
                for (_, accepting, moves) in refined.keys {
                    quotient.moves.push(moves.iter().copied());
                    quotient.accepting.push(accepting);
                }
                return quotient;
            }
        }
        self
    }

    /// The subset construction, unless it outgrows the automaton.
    fn determinised(&self) -> Option<Nfa> {
        let largest = 2 * self.accepting.len() + 16;
        let effort = 2 * self.moves.items().len() + 4096;
        let (members, mut all) = (Bump::new(), Vec::<Move>::new());
        let mut subsets = StateNumbering::from(&[0u32][..]);
        let (mut dfa, mut moves, mut work) = (Nfa::default(), Vec::new(), 0);
        while let Some(subset) = subsets.keys.get(dfa.accepting.len()) {
            let accepting = subset.iter().any(|&state| self.accepting[state as usize]);
            all.clear();
            all.extend(subset.iter().flat_map(|&state| self.moves.get(state)));
            work += all.len();
            if work > effort || subsets.keys.len() > largest {
                return None;
            }
            all.sort_unstable();
            all.dedup();
            for same in all.chunk_by(|one, next| one.symbol == next.symbol) {
                let to =
                    subsets.number(members.alloc_slice_fill_iter(same.iter().map(|step| step.to)));
                moves.push(Move {
                    symbol: same[0].symbol,
                    to,
                });
            }
            dfa.push_state(accepting, &mut moves);
        }
        Some(dfa)
    }
}
