//! The automata of one language, compiled again for one graph.
//!
//! Every call costs an all-pairs solver a relation of its own. So letters that the graph lacks are
//! dropped, calls are inlined until only enough are left to break the recursion, and a letter that
//! then reads the same as its converse, as "may alias" does, stands for both.

use super::reduction::{Nfa, reduce};
use super::template::Draft;
use super::{Action, Automaton, Language, Symbol, Template};
use crate::bits::{Components, Lists, Map};
use crate::grammar::Letter;

/// Inlining may make the automata this many times as large, all together.
const GROWTH: usize = 8;
/// Breaking cycles and refuting symmetries go round by round. After so many, they settle for less.
const MOST_ROUNDS: usize = 4;

/// Automata for `language` that are exact on every graph whose letters are `present`.
///
/// The first is that of the language itself. Each comes with the letter by which the others call it.
pub(crate) fn specialise(
    language: &Language,
    present: impl Fn(Letter) -> bool,
) -> Vec<(Letter, Automaton)> {
    let calls = CallGraph::new(language);
    let called = calls.left_as_calls();
    let kept: Vec<usize> = (0..called.len()).filter(|&x| x == 0 || called[x]).collect();
    // Symmetry is assumed until it is refuted: letters whose automata agree, given that the assumed
    // ones do, have the same least solution.
    let mut symmetric: Vec<bool> = (0..called.len())
        .map(|x| called[x] && calls.converse(x).is_some_and(|y| called[y]))
        .collect();
    let mut round = 0;
    loop {
        let compile = |x: usize| calls.compile(x, &called, &symmetric, &present);
        let mut compiled: Map<usize, Nfa> = kept.iter().map(|&x| (x, compile(x))).collect();
        let differ = |x: usize, y: usize| {
            let (one, other) = (&compiled[&x], &compiled[&y]);
            one.moves != other.moves || one.accepting != other.accepting
        };
        let refuted: Vec<usize> = (0..called.len())
            .filter(|&x| symmetric[x] && calls.converse(x).is_some_and(|y| differ(x, y)))
            .collect();
        if refuted.is_empty() {
            let finish = |&x: &usize| {
                let nfa = compiled.remove(&x)?;
                Some((calls.name(x, &symmetric), Automaton::new(nfa)))
            };
            return kept.iter().filter_map(finish).collect();
        }
        refuted.iter().for_each(|&x| symmetric[x] = false);
        round += 1;
        if round == MOST_ROUNDS {
            symmetric.fill(false);
        }
    }
}

/// Who calls whom, among the letters that a query may enter. They are numbered, the language's own 0.
struct CallGraph<'a> {
    letters: Vec<Letter>,
    numbers: Map<Letter, u32>,
    automata: Vec<&'a Automaton>,
    /// With repeats.
    callees: Lists<u32>,
}

impl<'a> CallGraph<'a> {
    fn new(language: &'a Language) -> Self {
        let letters = language.entered_letters();
        let numbers: Map<Letter, u32> = letters.iter().copied().zip(0..).collect();
        let automaton = |&letter: &Letter| language.system().automaton(letter);
        let automata: Vec<&Automaton> = letters.iter().map(automaton).collect();
        let mut callees = Lists::default();
        for automaton in &automata {
            callees.push(automaton.callees().map(|callee| numbers[&callee]));
        }
        CallGraph {
            letters,
            numbers,
            automata,
            callees,
        }
    }

    fn converse(&self, x: usize) -> Option<usize> {
        let found = self.numbers.get(&self.letters[x].converse());
        found.map(|&y| y as usize)
    }

    fn name(&self, x: usize, symmetric: &[bool]) -> Letter {
        match self.letters[x] {
            letter if symmetric[x] => letter.edge_type().forward(),
            letter => letter,
        }
    }

    /// The components of the calls that would be inlined.
    fn components(&self, called: &[bool]) -> Components {
        let inlined = |x: usize| if called[x] { &[] } else { self.callees.get(x) };
        Components::reached_from(0..called.len() as u32, called.len(), inlined)
    }

    /// For each letter, whether it stays a call.
    fn left_as_calls(&self) -> Vec<bool> {
        let count = self.letters.len();
        let mut uses = vec![0; count];
        (self.callees.items().iter()).for_each(|&x| uses[x as usize] += 1);
        let mut called: Vec<bool> = (0..count)
            .map(|x| self.callees.get(x).contains(&(x as u32)))
            .collect();
        let open = self.called_without_a_closing_edge();
        // The busiest letter breaks the most cycles.
        let merit = |&x: &usize| (uses[x] * self.callees.get(x).len(), !open[x]);
        for round in 0..=MOST_ROUNDS {
            let components = self.components(&called);
            for cycle in components.members.iter().filter(|cycle| cycle.len() > 1) {
                let members = cycle.iter().map(|&x| x as usize);
                if round == MOST_ROUNDS {
                    members.for_each(|x| called[x] = true);
                } else if let Some(best) = members.max_by_key(merit) {
                    called[best] = true;
                    self.converse(best).inspect(|&y| called[y] = true);
                }
            }
        }

        let mut sizes: Vec<usize> = (self.automata.iter())
            .map(|automaton| automaton.transitions().count())
            .collect();
        let mut room = GROWTH * sizes.iter().sum::<usize>();
        for &x in self.components(&called).members.items() {
            let x = x as usize;
            let callees = self.callees.get(x).iter().map(|&y| y as usize);
            sizes[x] += (callees.filter(|&y| !called[y]).map(|y| sizes[y])).sum::<usize>();
            let growth = sizes[x].saturating_mul(uses[x].saturating_sub(1));
            if growth > room {
                called[x] = true;
            } else if !called[x] {
                room -= growth;
            }
        }
        called
    }

    /// For each letter, whether a call of it may return to any vertex at all, which is dearer.
    fn called_without_a_closing_edge(&self) -> Vec<bool> {
        let mut open = vec![false; self.letters.len()];
        for automaton in &self.automata {
            for call in automaton.transitions().filter(|step| step.is_call) {
                open[self.numbers[&call.letter] as usize] |=
                    automaton.is_accepting(call.to) || !automaton.calls(call.to as u32).is_empty();
            }
        }
        open
    }

    fn compile(
        &self,
        x: usize,
        called: &[bool],
        symmetric: &[bool],
        present: impl Fn(Letter) -> bool,
    ) -> Nfa {
        let number = |letter: Letter| self.numbers[&letter] as usize;
        let draft_of = |x: usize| {
            let (automaton, mut draft) = (self.automata[x], Draft::new());
            let states: Vec<u32> = (0..automaton.state_count())
                .map(|_| draft.state())
                .collect();
            draft.arc(Template::ENTRY, Action::Skip, states[0]);
            for &state in automaton.finals() {
                draft.arc(states[state as usize], Action::Skip, Template::EXIT);
            }
            for step in automaton.transitions() {
                let symbol = match step.is_call {
                    true => Symbol::call(self.name(number(step.letter), symmetric)),
                    false if present(step.letter) => Symbol::edge(step.letter),
                    false => continue,
                };
                draft.arc(states[step.from], Action::Read(symbol), states[step.to]);
            }
            draft
        };
        let mut draft = draft_of(x);
        draft.inline(|callee| (!called[number(callee)]).then(|| draft_of(number(callee))));
        drop_dead_ends(&mut draft);
        reduce(&draft.finish())
    }
}

/// Keeps the arcs from which the exit can be reached.
fn drop_dead_ends(draft: &mut Draft) {
    let reversed: Vec<(u32, u32)> = draft.arcs.iter().map(|arc| (arc.2, arc.0)).collect();
    let last = reversed.iter().map(|arc| arc.0.max(arc.1)).max();
    let states = last.unwrap_or(0).max(Template::EXIT) as usize + 1;
    let before = Lists::grouped(states, &reversed);
    let exit = std::iter::once(Template::EXIT);
    let alive = Components::reached_from(exit, states, |state| before.get(state)).of;
    (draft.arcs).retain(|arc| alive[arc.2 as usize] != Components::UNREACHED);
}
