//! The search for rules that bear on one vertex at a time.
//!
//! It saturates a vertex as a SAT solver would, learning from each closed branch, and then visits the
//! vertex's successors depth first. Paths are followed by tokens that travel along edges. Facts only
//! accumulate, so what it finds is a proof unless a formula is needed after a rule has consumed it.

mod analysis;
mod clauses;
mod expansion;
mod lemmas;
mod preferences;
mod propagation;
mod routes;
mod tables;
mod trail;
mod unfolding;
mod worlds;

pub use tables::Tables;

use super::ground::{Fact, Facts, Ground};
use super::model::Saturation;
use super::support::{Allowance, Halting, NONE, bytes_of};
use crate::Letter;
use analysis::Analysis;
use clauses::{ClauseId, Clauses, Node, Proofs, Warrant};
use expansion::Seeds;
use lemmas::Lemmas;
use preferences::Preferences;
use propagation::Choice;
use trail::Trail;
use worlds::{Signature, WorldId, Worlds};

/// A search for an identity sees this many facts after each choice, goes this deep, and takes this
/// many turns. It has those of the formula's parts to stand on.
const GLANCE_REACH: usize = 48;
const GLANCE_DEPTH: usize = 3;
const GLANCE_TURNS: usize = 256;

/// So many looks at a clause make one unit of the budget.
const WORK_PER_UNIT: usize = 8;

/// The state just before a decision.
#[derive(Clone, Copy, Debug)]
struct Level {
    trail: u32,
    agenda: usize,
    settled: usize,
}

/// A vertex of the current branch, with where its part of each stack starts.
#[derive(Clone, Copy, Debug)]
struct Visit {
    /// The expansion that made it.
    entrance: Option<(u32, Letter)>,
    origin: u64,
    world: WorldId,
    /// The earliest unfinished world that its successors lead to.
    support: WorldId,
    /// That of its label, while it is saturated.
    signature: Option<Signature>,
    start: u32,
    levels: usize,
    agenda: usize,
    label: usize,
    pending: usize,
    successors: usize,
}

pub enum Outcome {
    Closed(Node),
    Open(Saturation),
}

pub struct Solver<'a> {
    ground: &'a Ground,
    tables: &'a Tables,
    /// Along these letters a model may have no loop.
    acyclic: &'a [Letter],
    clauses: Clauses,
    proofs: Proofs,
    lemmas: Lemmas,
    worlds: Worlds,
    preferences: Preferences,
    visits: Vec<Visit>,
    trail: Trail,
    propagated: u32,
    levels: Vec<Level>,
    /// The clauses that branch. The first `settled` of them have a head present.
    agenda: Vec<ClauseId>,
    settled: usize,
    /// For the saturated vertices: their public facts, the expansions left, and the successors found.
    labels: Vec<Fact>,
    pending: Vec<(u32, Letter)>,
    successors: Vec<(Letter, WorldId)>,
    seeds: Seeds,
    analysis: Analysis,
    /// Not yet charged to the budget.
    work: usize,
}

impl<'a> Solver<'a> {
    pub fn new(
        ground: &'a Ground,
        tables: &'a Tables,
        clauses: Clauses,
        acyclic: &'a [Letter],
    ) -> Self {
        let facts = tables.traits.len();
        Solver {
            ground,
            tables,
            acyclic,
            clauses,
            proofs: Proofs::default(),
            lemmas: Lemmas::new(facts),
            worlds: Worlds::new(facts),
            preferences: Preferences::new(facts),
            visits: Vec::new(),
            trail: Trail::new(facts),
            propagated: 0,
            levels: Vec::new(),
            agenda: Vec::new(),
            settled: 0,
            labels: Vec::new(),
            pending: Vec::new(),
            successors: Vec::new(),
            seeds: Seeds::default(),
            analysis: Analysis::default(),
            work: 0,
        }
    }

    /// Tries to learn that two facts clash, as a formula and its opposite do. Pairs should come after
    /// those of their parts. Löb's rule terminates only with these, and all else is faster.
    pub fn learn_clash(&mut self, pair: [Fact; 2], allowance: &mut Allowance<'_>) -> Halting<()> {
        let found = self.run(&pair, true, allowance)?;
        let proof = match (found, self.tables.shortcuts.get(&pair[1])) {
            (Some(Outcome::Closed(proof)), None) => return Ok(self.learn_blamed(proof)),
            (Some(Outcome::Closed(proof)), Some(&instance)) => (instance, proof),
            (_, Some(&instance)) => (instance, NONE),
            (_, None) => return Ok(()),
        };
        let clause = self.clauses.add(&pair, &[], Warrant::Shortcut(proof.0));
        let proof = self.proofs.add(clause, [proof.1]);
        self.lemmas.add(&mut self.clauses, &pair, proof);
        Ok(())
    }

    pub fn solve(&mut self, allowance: &mut Allowance<'_>) -> Halting<Outcome> {
        let outcome = self.run(&[0], false, allowance)?;
        Ok(outcome.unwrap_or(Outcome::Open(Saturation::default())))
    }

    /// A glance is short, stores no world, and gives `None` unless it closes the root.
    fn run(
        &mut self,
        facts: &[Fact],
        glance: bool,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Outcome>> {
        while !self.visits.is_empty() {
            self.leave(true);
        }
        self.enter(None, 0);
        facts
            .iter()
            .chain([&self.tables.top])
            .for_each(|&fact| self.seed(fact, NONE));
        let (reach, turns) = if glance {
            (GLANCE_REACH, GLANCE_TURNS)
        } else {
            (usize::MAX, usize::MAX)
        };
        for _ in 0..turns {
            allowance.spend(1 + std::mem::take(&mut self.work) / WORK_PER_UNIT)?;
            if self.visit().signature.is_none() {
                match self
                    .propagate(reach)
                    .map_or_else(|| self.choose(), Choice::Conflict)
                {
                    Choice::Made => continue,
                    Choice::Saturated if self.raise_fences() => {}
                    Choice::Saturated => self.publish(),
                    Choice::Conflict(clause) => {
                        if let Some(proof) = self.back_jump(clause) {
                            return Ok(Some(Outcome::Closed(proof)));
                        }
                    }
                }
                allowance.hold(self.bytes())?;
                continue;
            }
            let Visit {
                entrance,
                world,
                pending,
                ..
            } = *self.visit();
            if self.pending.len() > pending && !(glance && self.visits.len() == GLANCE_DEPTH) {
                self.pending
                    .pop()
                    .into_iter()
                    .for_each(|next| self.expand(next, !glance));
                continue;
            }
            let support = if glance { NONE } else { self.store_world() };
            self.leave(glance);
            let Some((_, letter)) = entrance else {
                let saturation = || Outcome::Open(self.worlds.saturation(world, self.tables.top));
                return Ok((!glance).then(saturation));
            };
            self.add_successor(letter, world, support);
        }
        Ok(None)
    }

    /// Learns from a closed branch, and goes back to the last vertex and decision that have another.
    /// Gives the proof if none has.
    fn back_jump(&mut self, mut conflict: ClauseId) -> Option<Node> {
        loop {
            let proof = self.analyse(conflict);
            let blamed = &mut self.analysis.blamed;
            // The second watch goes to the latest of the other facts.
            if let Some(latest) = (1..blamed.len()).max_by_key(|&at| blamed[at]) {
                blamed.swap(1, latest);
            }
            let (last, next) = (blamed[0], blamed.get(1).copied());
            let is_known = self.clauses.warrant(conflict) == Warrant::Lemma(proof);
            if self.last_decision_up_to(last).is_some() {
                let lemma = if is_known {
                    conflict
                } else {
                    self.lemma_of_blamed(proof)
                };
                let culprit = self.trail.entries[last as usize].literal;
                let kept = next.and_then(|position| self.last_decision_up_to(position));
                self.undo(kept.map_or(self.visit().levels, |level| level + 1));
                self.trail.push(culprit.opposite(), lemma);
                return None;
            }
            let Some((instance, _)) = self.visit().entrance else {
                return Some(proof);
            };
            if !is_known {
                self.learn_blamed(proof);
            }
            conflict = self.abandon(instance, proof)?;
        }
    }

    fn lemma_of_blamed(&mut self, proof: Node) -> ClauseId {
        let entries = self
            .analysis
            .blamed
            .iter()
            .map(|&at| self.trail.entries[at as usize]);
        let facts: Facts = entries.map(|entry| entry.literal.fact()).collect();
        self.lemmas.add(&mut self.clauses, &facts, proof)
    }

    fn learn_blamed(&mut self, proof: Node) {
        self.lemma_of_blamed(proof);
    }

    /// The last decision at this vertex that is no later than a position of the trail.
    #[inline]
    fn last_decision_up_to(&self, position: u32) -> Option<usize> {
        let first = self.visit().levels;
        let count = self.levels[first..].partition_point(|level| level.trail <= position);
        count.checked_sub(1).map(|last| first + last)
    }

    #[inline]
    fn visit(&self) -> &Visit {
        &self.visits[self.visits.len() - 1]
    }

    fn visit_mut(&mut self) -> &mut Visit {
        let last = self.visits.len() - 1;
        &mut self.visits[last]
    }

    fn enter(&mut self, entrance: Option<(u32, Letter)>, origin: u64) {
        self.visits.push(Visit {
            entrance,
            origin,
            world: self.worlds.reserve(),
            support: NONE,
            signature: None,
            start: self.trail.len(),
            levels: self.levels.len(),
            agenda: self.agenda.len(),
            label: self.labels.len(),
            pending: self.pending.len(),
            successors: self.successors.len(),
        });
        self.trail.start = self.trail.len();
    }

    fn store_world(&mut self) -> WorldId {
        let visit = *self.visit();
        let label = (
            &self.labels[visit.label..],
            visit.signature.unwrap_or_default(),
        );
        let identity = (visit.world, visit.origin, visit.support);
        self.worlds.finish(
            self.tables,
            identity,
            label,
            &self.successors[visit.successors..],
        )
    }

    /// Goes back to the parent, which is saturated.
    fn leave(&mut self, is_void: bool) {
        let world = self.visit().world;
        if is_void {
            self.worlds.retract(world);
            self.worlds.release(world);
        }
        self.unpublish();
        self.clear_visit();
        self.visits.pop();
        self.trail.start = self.visits.last().map_or(0, |parent| parent.start);
    }

    fn unpublish(&mut self) {
        let visit = self.visit_mut();
        (visit.signature, visit.support) = (None, NONE);
        let visit = *visit;
        self.labels.truncate(visit.label);
        self.pending.truncate(visit.pending);
        self.successors.truncate(visit.successors);
        self.seeds.forget_tokens();
    }

    /// The label is about to change, so its successors are to be found again.
    fn withdraw(&mut self) {
        if self.visit().signature.is_some() {
            self.worlds.retract(self.visit().world);
            self.unpublish();
        }
    }

    /// Takes back a decision, with all after it.
    fn undo(&mut self, level: usize) {
        self.withdraw();
        self.restore(self.levels[level], level);
    }

    fn clear_visit(&mut self) {
        let Visit {
            start,
            levels,
            agenda,
            ..
        } = *self.visit();
        let empty = Level {
            trail: start,
            agenda,
            settled: agenda,
        };
        self.restore(empty, levels);
    }

    fn restore(&mut self, state: Level, levels: usize) {
        self.trail.truncate(state.trail);
        self.agenda.truncate(state.agenda);
        self.levels.truncate(levels);
        (self.propagated, self.settled) = (state.trail, state.settled);
    }

    fn bytes(&self) -> usize {
        let stores =
            self.clauses.bytes() + self.proofs.bytes() + self.lemmas.bytes() + self.worlds.bytes();
        let stacks = bytes_of(&self.visits) + bytes_of(&self.agenda) + bytes_of(&self.labels);
        let choices = bytes_of(&self.levels) + bytes_of(&self.pending);
        self.ground.bytes() + self.tables.bytes() + self.trail.bytes() + stores + stacks + choices
    }
}
