//! The state of one search, and its main loop.

use super::analysis::Analysis;
use super::clauses::{ClauseId, Clauses, Node, Proofs, Warrant};
use super::expansion::Seeds;
use super::lemmas::Lemmas;
use super::propagation::Choice;
use super::strategy::Strategy;
use super::tables::Tables;
use super::trail::Trail;
use super::worlds::{Signature, WorldId, Worlds};
use crate::Letter;
use crate::search::ground::{Fact, Facts, Ground};
use crate::search::support::{Allowance, Halting, NONE, bytes_of};

/// A glance applies the rules to this many facts after each choice, and goes this deep.
const GLANCE_REACH: usize = 48;
const GLANCE_DEPTH: usize = 5;

/// So many looks at a clause make one unit of the budget.
const WORK_PER_UNIT: usize = 8;

/// The state just before a decision.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub trail: u32,
    pub agenda: usize,
    pub settled: usize,
}

/// A vertex of the current branch, with where its part of each stack starts.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    /// The expansion that made it.
    pub entrance: Option<(u32, Letter)>,
    pub origin: u64,
    pub world: WorldId,
    /// The earliest unfinished world that its successors lead to.
    pub support: WorldId,
    /// That of its label, while it is saturated.
    pub signature: Option<Signature>,
    pub start: u32,
    pub levels: usize,
    pub agenda: usize,
    pub label: usize,
    pub pending: usize,
    pub successors: usize,
}

pub enum End {
    Closed(Node),
    /// The root is this world, unless that was a glance.
    Open(WorldId),
}

pub struct Solver<'a> {
    pub ground: &'a Ground,
    pub tables: &'a Tables,
    /// Along these letters a model may have no loop.
    pub acyclic: &'a [Letter],
    pub clauses: Clauses,
    pub proofs: Proofs,
    pub lemmas: Lemmas,
    pub worlds: Worlds,
    pub strategy: Strategy,
    pub visits: Vec<Visit>,
    pub trail: Trail,
    pub propagated: u32,
    pub levels: Vec<Level>,
    /// The clauses that branch. The first `settled` of them have a head present.
    pub agenda: Vec<ClauseId>,
    pub settled: usize,
    /// For the saturated vertices: their public facts, the expansions left, and the successors found.
    pub labels: Vec<Fact>,
    pub pending: Vec<(u32, Letter)>,
    pub successors: Vec<(Letter, WorldId)>,
    pub seeds: Seeds,
    pub analysis: Analysis,
    /// Not yet charged to the budget.
    pub work: usize,
    pub conflicts: u64,
}

impl<'a> Solver<'a> {
    pub fn new(
        ground: &'a Ground,
        tables: &'a Tables,
        strategy: Strategy,
        acyclic: &'a [Letter],
    ) -> Self {
        let facts = tables.traits.len();
        Solver {
            ground,
            tables,
            acyclic,
            clauses: tables.clauses.clone(),
            proofs: Proofs::default(),
            lemmas: Lemmas::new(facts),
            worlds: Worlds::new(facts),
            strategy,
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
            conflicts: 0,
        }
    }

    /// Drops the branch, and begins with a root that has these facts.
    pub fn start(&mut self, facts: &[Fact]) {
        while !self.visits.is_empty() {
            self.leave(true);
        }
        self.enter(None, 0);
        facts
            .iter()
            .chain([&self.tables.top])
            .for_each(|&fact| self.seed(fact, NONE));
    }

    /// Does a little of the search. A glance is shallow and stores no world, so only its proofs count.
    #[inline]
    pub fn turn(&mut self, is_glance: bool, allowance: &mut Allowance<'_>) -> Halting<Option<End>> {
        allowance.spend(1 + std::mem::take(&mut self.work) / WORK_PER_UNIT)?;
        if self.visit().signature.is_none() {
            let reach = if is_glance { GLANCE_REACH } else { usize::MAX };
            match self
                .propagate(reach)
                .map_or_else(|| self.choose(), Choice::Conflict)
            {
                Choice::Made => return Ok(None),
                Choice::Saturated if self.raise_fences() => {}
                Choice::Saturated => self.publish(),
                Choice::Conflict(clause) => {
                    if let Some(proof) = self.back_jump(clause) {
                        return Ok(Some(End::Closed(proof)));
                    }
                }
            }
            return allowance.hold(self.bytes()).map(|()| None);
        }
        let Visit {
            entrance,
            world,
            pending,
            ..
        } = *self.visit();
        let may_expand =
            self.pending.len() > pending && !(is_glance && self.visits.len() == GLANCE_DEPTH);
        if let Some(expansion) = self.pending.pop_if(|_| may_expand) {
            self.expand(expansion, !is_glance);
            return Ok(None);
        }
        let support = if is_glance { NONE } else { self.store_world() };
        self.leave(is_glance);
        let Some((_, letter)) = entrance else {
            return Ok(Some(End::Open(world)));
        };
        self.add_successor(letter, world, support);
        Ok(None)
    }

    /// Learns from a closed branch, and goes back to the last vertex and decision that have another.
    /// Gives the proof if none has.
    fn back_jump(&mut self, mut conflict: ClauseId) -> Option<Node> {
        loop {
            self.conflicts += 1;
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
                self.lemma_of_blamed(proof);
            }
            conflict = self.abandon(instance, proof)?;
        }
    }

    pub fn lemma_of_blamed(&mut self, proof: Node) -> ClauseId {
        let entries = self
            .analysis
            .blamed
            .iter()
            .map(|&at| self.trail.entries[at as usize]);
        let facts: Facts = entries.map(|entry| entry.literal.fact()).collect();
        self.lemmas.add(&mut self.clauses, &facts, proof)
    }

    /// The last decision at this vertex that is no later than a position of the trail.
    #[inline]
    pub fn last_decision_up_to(&self, position: u32) -> Option<usize> {
        let first = self.visit().levels;
        let count = self.levels[first..].partition_point(|level| level.trail <= position);
        count.checked_sub(1).map(|last| first + last)
    }

    #[inline]
    pub fn visit(&self) -> &Visit {
        &self.visits[self.visits.len() - 1]
    }

    pub fn visit_mut(&mut self) -> &mut Visit {
        let last = self.visits.len() - 1;
        &mut self.visits[last]
    }

    pub fn enter(&mut self, entrance: Option<(u32, Letter)>, origin: u64) {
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
        self.strategy.forget_agenda();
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
    pub fn leave(&mut self, is_void: bool) {
        let world = self.visit().world;
        if is_void {
            self.worlds.retract(world, &mut self.work);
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
    pub fn withdraw(&mut self) {
        if self.visit().signature.is_some() {
            self.unpublish();
            self.visit_mut().support = self.worlds.retract(self.visit().world, &mut self.work);
        }
    }

    /// Takes back a decision, with all after it.
    fn undo(&mut self, level: usize) {
        self.withdraw();
        self.restore(self.levels[level], level);
    }

    pub fn clear_visit(&mut self) {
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
        self.strategy.forget_agenda();
        self.levels.truncate(levels);
        (self.propagated, self.settled) = (state.trail, state.settled);
    }

    pub fn bytes(&self) -> usize {
        let stores =
            self.clauses.bytes() + self.proofs.bytes() + self.lemmas.bytes() + self.worlds.bytes();
        let stacks = bytes_of(&self.visits) + bytes_of(&self.agenda) + bytes_of(&self.labels);
        let choices = bytes_of(&self.levels) + bytes_of(&self.pending);
        self.ground.bytes() + self.tables.bytes() + self.trail.bytes() + stores + stacks + choices
    }
}
