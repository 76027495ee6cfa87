//! A language as a finite automaton, for tokens to follow from vertex to vertex.

use crate::search::support::{Allowance, Halting, Map, NONE};
use crate::{Language, Letter};

/// Unrolling calls stops at this many states.
const MOST_STATES: usize = 1 << 12;

/// A finite automaton for a language, or for the strings that need only so many open calls.
#[derive(Debug, Default)]
pub struct Route {
    pub accepting: Vec<bool>,
    /// From a state, along an edge or on the spot, to a state. 0 is the start.
    pub moves: Vec<(usize, Option<Letter>, usize)>,
    /// Whether strings were left out that more open calls would take in.
    pub is_shallow: bool,
}

/// A state of one letter's automaton, under a stack of calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    letter: Letter,
    state: usize,
    /// The place to return to.
    caller: u32,
    depth: usize,
}

impl Route {
    /// Only edges of letters that `occurs` accepts are followed.
    pub fn new(
        language: &Language,
        occurs: impl Fn(Letter) -> bool,
        most_calls: usize,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Route> {
        let start = Place {
            letter: language.letter(),
            state: 0,
            caller: NONE,
            depth: 0,
        };
        let (mut route, mut places) = (Route::default(), vec![start]);
        let mut numbers: Map<Place, usize> = Map::from_iter([(start, 0)]);
        while let Some(&place) = places.get(route.accepting.len()) {
            let from = route.accepting.len();
            let own = language.system().language(place.letter)?;
            let accepts = own.automaton().is_accepting(place.state);
            route.accepting.push(accepts && place.caller == NONE);
            if accepts && place.caller != NONE {
                route.moves.push((from, None, place.caller as usize));
            }
            let is_full = places.len() >= MOST_STATES;
            let mut number = |place: Place| {
                *numbers.entry(place).or_insert_with(|| {
                    places.push(place);
                    places.len() - 1
                })
            };
            for step in own.automaton().transitions() {
                allowance.spend(1)?;
                let next = Place {
                    state: step.to,
                    ..place
                };
                match (step.from == place.state, step.is_call) {
                    (true, false) if occurs(step.letter) => {
                        route.moves.push((from, Some(step.letter), number(next)));
                    }
                    (true, true) if place.depth >= most_calls => route.is_shallow = true,
                    (true, true) if !is_full => {
                        let callee = Place {
                            letter: step.letter,
                            state: 0,
                            caller: number(next) as u32,
                            depth: place.depth + 1,
                        };
                        route.moves.push((from, None, number(callee)));
                    }
                    _ => {}
                }
            }
        }
        route.is_shallow &= places.len() < MOST_STATES;
        Ok(route)
    }
}
