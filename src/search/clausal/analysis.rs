//! From a closed branch to the facts that closed it, with their proof.
//!
//! A doomed fact is only shorthand for a subproof, so what is learned speaks of present facts alone
//! and needs no cut.

use std::collections::BinaryHeap;

use super::clauses::{ClauseId, Literal, Node, Warrant};
use super::solver::Solver;
use super::trail::NO_REASON;
use crate::search::support::NONE;

/// Scratch, in trail positions.
#[derive(Debug, Default)]
pub struct Analysis {
    is_seen: Vec<bool>,
    seen: Vec<u32>,
    /// The present facts that the proof so far rests on.
    frontier: BinaryHeap<u32>,
    doomed: Vec<u32>,
    /// The result: the facts, latest first.
    pub blamed: Vec<u32>,
}

impl Solver<'_> {
    /// Blames a failed clause on earlier facts, until only one is left of those since the last
    /// decision among them, or, if none came after a decision, on those that the vertex started with.
    pub(super) fn analyse(&mut self, conflict: ClauseId) -> Node {
        self.analysis
            .is_seen
            .resize(self.trail.entries.len(), false);
        self.analysis.blamed.clear();
        let mut proof = self.resolve(conflict, None);
        while let Some(position) = self.analysis.frontier.pop() {
            let (entry, next) = (
                self.trail.entries[position as usize],
                self.analysis.frontier.peek(),
            );
            let decision = self.last_decision_up_to(position);
            if decision
                .is_some_and(|level| next.is_none_or(|&next| next < self.levels[level].trail))
            {
                let Analysis {
                    blamed, frontier, ..
                } = &mut self.analysis;
                blamed.push(position);
                blamed.extend(frontier.drain());
            } else if entry.reason == NO_REASON {
                self.analysis.blamed.push(position);
            } else {
                proof = self.resolve(entry.reason, Some((entry.literal, proof)));
            }
        }
        for position in self.analysis.seen.drain(..) {
            self.analysis.is_seen[position as usize] = false;
            self.strategy
                .note_blame(self.trail.entries[position as usize].literal.fact());
        }
        self.strategy.note_conflict();
        proof
    }

    /// The proof that applies a clause, goes on from the head `pivot` as given, and closes the others.
    fn resolve(&mut self, clause: ClauseId, pivot: Option<(Literal, Node)>) -> Node {
        self.blame(clause, pivot.map(|pivot| pivot.0));
        let mut next = 0;
        while let Some(&position) = self.analysis.doomed.get(next) {
            let entry = self.trail.entries[position as usize];
            self.blame(entry.reason, Some(entry.literal));
            next += 1;
        }
        let mut doomed = std::mem::take(&mut self.analysis.doomed);
        doomed.retain(|&position| self.trail.entries[position as usize].link == NONE);
        doomed.sort_unstable();
        for position in doomed.drain(..).map(|position| position as usize) {
            self.trail.entries[position].link =
                self.join(self.trail.entries[position].reason, None);
        }
        self.analysis.doomed = doomed;
        self.join(clause, pivot)
    }

    fn blame(&mut self, clause: ClauseId, implied: Option<Literal>) {
        if matches!(self.clauses.warrant(clause), Warrant::Lemma(_)) {
            self.lemmas.note_use(clause);
        }
        let (literals, analysis) = (self.clauses.literals(clause), &mut self.analysis);
        self.work += 4 * literals.len();
        for &literal in literals.iter().filter(|&&literal| Some(literal) != implied) {
            let position = self.trail.position(literal.opposite());
            if !std::mem::replace(&mut analysis.is_seen[position as usize], true) {
                analysis.seen.push(position);
                match literal.is_doomed() {
                    true => analysis.frontier.push(position),
                    false => analysis.doomed.push(position),
                }
            }
        }
    }

    fn join(&mut self, clause: ClauseId, pivot: Option<(Literal, Node)>) -> Node {
        if let Warrant::Lemma(proof) = self.clauses.warrant(clause) {
            return proof;
        }
        let subproofs = self.clauses.heads(clause).iter().map(|&head| match pivot {
            Some((literal, proof)) if literal == head => proof,
            _ => self.trail.entries[self.trail.position(head.opposite()) as usize].link,
        });
        self.proofs.add(clause, subproofs)
    }
}
