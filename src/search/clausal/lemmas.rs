//! Sets of facts that are known to close any vertex that has them all.
//!
//! Each is watched through two of its facts. One pair of watches serves every vertex, so an ancestor
//! may miss a lemma; that costs time only, as the rules alone are complete.

use super::clauses::{ClauseId, Clauses, Literal, Node, Warrant};
use super::trail::Trail;
use crate::search::ground::Fact;
use crate::search::support::{NONE, bytes_of};

/// Lemmas this short are watched for ever.
const SHORT: usize = 3;
const FIRST_CULL: usize = 2000;
const CULL_GROWTH: usize = 200;

#[derive(Clone, Copy, Debug)]
struct Watch {
    clause: ClauseId,
    /// Another literal of the lemma. While it holds there is nothing to do.
    blocker: Literal,
}

#[derive(Debug)]
pub struct Lemmas {
    watches: Vec<Vec<Watch>>,
    /// For each fact, the lemma that it makes up alone.
    units: Vec<ClauseId>,
    /// The long ones that are watched.
    long: Vec<ClauseId>,
    /// By clause, the time of its last use; `NONE` once it is culled.
    last_use: Vec<u32>,
    clock: u32,
    next_cull: usize,
}

impl Lemmas {
    pub fn new(facts: usize) -> Self {
        Lemmas {
            watches: vec![Vec::new(); facts],
            units: vec![NONE; facts],
            long: Vec::new(),
            last_use: Vec::new(),
            clock: 0,
            next_cull: FIRST_CULL,
        }
    }

    /// The two facts that will be taken back soonest should come first.
    pub fn add(&mut self, clauses: &mut Clauses, facts: &[Fact], proof: Node) -> ClauseId {
        if self.long.len() >= self.next_cull {
            self.cull();
        }
        let clause = clauses.add(facts, &[], Warrant::Lemma(proof));
        self.clock += 1;
        self.last_use.resize(clauses.len(), self.clock);
        match *facts {
            [] => {}
            [only] => self.units[only as usize] = clause,
            [first, second, ..] => {
                for (fact, other) in [(first, second), (second, first)] {
                    let blocker = Literal::doomed(other);
                    self.watches[fact as usize].push(Watch { clause, blocker });
                }
            }
        }
        self.long.extend((facts.len() > SHORT).then_some(clause));
        clause
    }

    #[inline]
    pub fn unit(&self, fact: Fact) -> Option<ClauseId> {
        Some(self.units[fact as usize]).filter(|&clause| clause != NONE)
    }

    pub fn note_use(&mut self, lemma: ClauseId) {
        let last = &mut self.last_use[lemma as usize];
        *last = self.clock.max(*last);
    }

    /// Stops watching the half of the long lemmas that was used least lately.
    fn cull(&mut self) {
        self.long
            .sort_by_key(|&clause| self.last_use[clause as usize]);
        for clause in self.long.drain(..self.long.len() / 2) {
            self.last_use[clause as usize] = NONE;
        }
        for watches in &mut self.watches {
            watches.retain(|watch| self.last_use[watch.clause as usize] != NONE);
        }
        self.next_cull += CULL_GROWTH;
    }

    /// Dooms what a new fact lets it, or gives a lemma that is wholly present. Counts its work.
    #[inline]
    pub fn propagate(
        &mut self,
        fact: Fact,
        (clauses, trail): (&mut Clauses, &mut Trail),
        work: &mut usize,
    ) -> Option<ClauseId> {
        if self.watches[fact as usize].is_empty() || self.unit(fact).is_some() {
            return self.unit(fact);
        }
        let (mut watches, mut conflict) = (std::mem::take(&mut self.watches[fact as usize]), None);
        *work += watches.len();
        watches.retain_mut(|watch| {
            if conflict.is_some() || trail.holds(watch.blocker) {
                return true;
            }
            let literals = clauses.literals_mut(watch.clause);
            if literals[0].fact() == fact {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if trail.holds(watch.blocker) {
                return true;
            }
            if let Some(absent) = literals[2..].iter().position(|&other| !trail.fails(other)) {
                literals.swap(1, 2 + absent);
                self.watches[literals[1].fact() as usize].push(*watch);
                return false;
            }
            match trail.fails(watch.blocker) {
                true => conflict = Some(watch.clause),
                false => trail.push(watch.blocker, watch.clause),
            }
            true
        });
        self.watches[fact as usize] = watches;
        conflict
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.watches) + 9 * bytes_of(&self.last_use)
    }
}
