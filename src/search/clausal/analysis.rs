//! Conflict analysis: from a reason that fails to a lemma, with its proof.
//!
//! The *frontier* is the set of present facts that the proof so far rests on. The latest of them is
//! replaced by what its reason rests on, and that reason's step goes below the proof. A doomed fact
//! never enters the frontier: its own reason is followed at once, and its proof becomes a side branch.
//!
//! This stops at the first unique implication point, when one fact is left of the last level. If the
//! frontier holds only the vertex's context, it goes on to the seeds, and the vertex is closed.
//!
//! A lemma that would list much of the context is made *local* instead: it lists none, and its needs
//! are kept here. When the vertex closes, the local lemmas that were used are woven into its proof,
//! each directly above the steps that made its context.

use std::collections::BinaryHeap;
use std::mem::take;

use super::assignment::Assignment;
use super::clause::{ClauseId, Fact, LemmaId, Literal, Warrant};
use super::proof::{Action, Owner, Position, Proof, VisitId};
use super::trail::{Doom, Reason};
use crate::bits::{Lists, Set, bytes_of};

/// A lemma that rests on more of the context than this is local.
const MOST_CONTEXT_FACTS: usize = 32;
/// The proof of a doomed fact is copied wherever it is needed, so a larger one becomes a lemma.
const LARGEST_DOOM: u32 = 64;

/// A local lemma. It uses only those that are less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Local {
    anchor: Position,
    lemma: LemmaId,
}

/// What a local lemma needs beside its facts.
#[derive(Clone, Copy, Debug)]
enum Need {
    Context(Position),
    Lemma(Local),
}

/// A lemma that is not yet watched, unless it was known.
pub enum Learned {
    /// It dooms this fact once the search is back at this level.
    Asserting {
        lemma: LemmaId,
        fact: Fact,
        level: u32,
    },
    /// It has seeds alone.
    Closing(LemmaId),
}

#[derive(Debug, Default)]
pub struct Analysis {
    /// Whether every lemma lists all that it rests on, however much that is.
    has_no_locals: bool,
    is_seen: Vec<bool>,
    seen: Vec<Position>,
    frontier: BinaryHeap<Position>,
    /// Doomed entries whose reasons are yet to be followed.
    doomed: Vec<Position>,
    /// The local lemmas that the proof so far uses, perhaps with repeats.
    used: BinaryHeap<Local>,
    /// The result, latest first.
    cut: Vec<Position>,
    facts: Vec<Fact>,
    subproofs: Vec<Doom>,
    /// The local lemmas of the branch's vertices, ascending, and their needs.
    locals: Vec<(LemmaId, VisitId)>,
    needs: Lists<Need>,
}

/// Visits the entries that make the other literals of a reason fail.
#[inline(always)]
fn for_each_antecedent(
    state: &Assignment<'_>,
    reason: Reason,
    implied: Option<Literal>,
    mut visit: impl FnMut(Literal, Position),
) {
    let mut consider = |literal: Literal| {
        if Some(literal) != implied {
            visit(literal.opposite(), state.trail.position(literal.opposite()));
        }
    };
    match reason {
        Reason::Clause(clause) => state
            .clauses
            .literals(clause)
            .iter()
            .copied()
            .for_each(consider),
        Reason::Lemma(lemma) => {
            for &fact in state.proofs.facts(lemma) {
                consider(Literal::doomed(fact));
            }
        }
        Reason::Decision | Reason::Seed | Reason::Carried(_) => {}
    }
}

fn local_lemma(state: &Assignment<'_>, reason: Reason) -> Option<Local> {
    let Reason::Lemma(lemma) = reason else {
        return None;
    };
    let anchor = state.proofs.lemmas()[lemma].owner?.anchor;
    Some(Local { anchor, lemma })
}

impl Analysis {
    pub fn without_local_lemmas() -> Self {
        Analysis {
            has_no_locals: true,
            ..Analysis::default()
        }
    }

    /// The entries of the facts of the last lemma.
    pub fn cut(&self) -> &[Position] {
        &self.cut
    }

    pub fn analyse(&mut self, state: &mut Assignment<'_>, conflict: Reason) -> Learned {
        self.is_seen
            .resize(self.is_seen.len().max(state.trail.entries.len()), false);
        self.cut.clear();
        self.used.clear();
        let mut proof = self.resolve(state, conflict, None);
        while let Some(position) = self.frontier.peek().copied() {
            let entry = state.trail.entries[position];
            if entry.level == state.base_level() {
                break;
            }
            self.frontier.pop();
            let next = self.frontier.peek();
            if next.is_none_or(|&next| state.trail.entries[next].level < entry.level) {
                self.cut.push(position);
                self.cut.extend(self.frontier.drain());
            } else {
                proof = self.resolve(state, entry.reason, Some((entry.literal.fact(), proof)));
            }
        }
        let is_closed = self.cut.is_empty();
        if is_closed {
            proof = self.close_vertex(state, proof);
        }
        self.bump_seen(state);
        // The second watch goes to the latest of the other facts.
        if let Some(latest) = (1..self.cut.len()).max_by_key(|&at| self.cut[at]) {
            self.cut.swap(1, latest);
        }
        let lemma = match proof {
            Proof::Lemma(known) if conflict == Reason::Lemma(known) => known,
            _ => {
                let (cut, used) = (take(&mut self.cut), take(&mut self.used));
                let anchor = (!is_closed).then(|| state.end_of_context());
                let lemma = self.add_lemma(state, proof, None, (&cut, used.as_slice()), anchor);
                (self.cut, self.used) = (cut, used);
                lemma
            }
        };
        if is_closed {
            return Learned::Closing(lemma);
        }
        let entries = &state.trail.entries;
        Learned::Asserting {
            lemma,
            fact: entries[self.cut[0]].literal.fact(),
            level: self
                .cut
                .get(1)
                .map_or(state.base_level(), |&at| entries[at].level),
        }
    }

    fn bump_seen(&mut self, state: &mut Assignment<'_>) {
        for position in self.seen.drain(..) {
            self.is_seen[position.index()] = false;
            let literal = state.trail.entries[position].literal;
            if !literal.is_doomed() {
                state.branching.bump(literal.fact());
            }
        }
        state.branching.note_conflict();
    }

    /// A lemma of the fact `first` and the facts of some entries, whose proof uses some local lemmas.
    /// It can be local only if it has an anchor.
    fn add_lemma(
        &mut self,
        state: &mut Assignment<'_>,
        proof: Proof,
        first: Option<Fact>,
        (entries, used): (&[Position], &[Local]),
        anchor: Option<Position>,
    ) -> LemmaId {
        let end_of_context = state.end_of_context();
        let context = entries.iter().copied().filter(|&at| at < end_of_context);
        let is_long = || !self.has_no_locals && context.clone().count() > MOST_CONTEXT_FACTS;
        let anchor = anchor.filter(|_| !used.is_empty() || is_long());
        let listed = entries
            .iter()
            .filter(|&&at| at >= end_of_context || anchor.is_none());
        self.facts.clear();
        self.facts.extend(first);
        self.facts
            .extend(listed.map(|&at| state.trail.entries[at].literal.fact()));
        let visit = state.visit();
        let owner = anchor.map(|anchor| Owner { visit, anchor });
        let lemma = state.proofs.add_lemma(&self.facts, proof, owner);
        if owner.is_some() && state.proofs.is_recording() {
            let used = used.iter().copied().map(Need::Lemma);
            self.needs.push(context.map(Need::Context).chain(used));
            self.locals.push((lemma, visit));
        }
        lemma
    }

    /// Forgets the needs of the local lemmas of a visit that is over.
    pub fn end_visit(&mut self, visit: VisitId) {
        while self.locals.pop_if(|local| local.1 == visit).is_some() {}
        self.needs.truncate(self.locals.len());
    }

    pub fn stop_recording(&mut self) {
        self.locals = Vec::new();
        self.needs = Lists::default();
    }

    /// Follows a frontier that lies in the context back to the seeds, which become the cut.
    fn close_vertex(&mut self, state: &mut Assignment<'_>, mut proof: Proof) -> Proof {
        loop {
            let latest = self.frontier.peek().copied();
            if let Some(&local) = self.used.peek()
                && latest.is_none_or(|latest| latest < local.anchor)
            {
                while self.used.peek() == Some(&local) {
                    self.used.pop();
                }
                proof = state.proofs.add(Action::State(local.lemma), [proof]);
                self.see_needs(state, local.lemma);
                continue;
            }
            let Some(position) = self.frontier.pop() else {
                return proof;
            };
            let entry = state.trail.entries[position];
            match entry.reason {
                reason if reason.is_seed() => self.cut.push(position),
                reason => proof = self.resolve(state, reason, Some((entry.literal.fact(), proof))),
            }
        }
    }

    fn see_needs(&mut self, state: &mut Assignment<'_>, lemma: LemmaId) {
        let Ok(number) = self.locals.binary_search_by_key(&lemma, |local| local.0) else {
            // Its needs were not recorded, so it may need every seed.
            self.used.clear();
            for position in (state.trail.start.0..state.end_of_context().0).map(Position) {
                if state.trail.entries[position].reason.is_seed() {
                    self.see_present(position);
                }
            }
            return;
        };
        state.work += self.needs.get(number).len();
        for at in 0..self.needs.get(number).len() {
            match self.needs.get(number)[at] {
                Need::Context(position) => self.see_present(position),
                Need::Lemma(earlier) => self.used.push(earlier),
            }
        }
    }

    /// Tells whether an entry is new to this analysis.
    #[inline]
    fn see(&mut self, position: Position) -> bool {
        let is_new = !std::mem::replace(&mut self.is_seen[position.index()], true);
        if is_new {
            self.seen.push(position);
        }
        is_new
    }

    #[inline]
    fn see_present(&mut self, position: Position) {
        if self.see(position) {
            self.frontier.push(position);
        }
    }

    #[inline]
    fn blame(&mut self, state: &mut Assignment<'_>, reason: Reason, implied: Option<Literal>) {
        if let Reason::Lemma(lemma) = reason {
            state.watches.note_use(lemma);
            self.used.extend(local_lemma(state, reason));
        }
        let mut count = 0;
        for_each_antecedent(state, reason, implied, |literal, position| {
            count += 1;
            if !literal.is_doomed() {
                self.see_present(position);
            } else if self.see(position) {
                self.doomed.push(position);
            }
        });
        state.work += 4 * count;
    }

    /// The proof that applies a reason, goes on from the head `pivot` as given, and closes the others.
    fn resolve(
        &mut self,
        state: &mut Assignment<'_>,
        reason: Reason,
        pivot: Option<(Fact, Proof)>,
    ) -> Proof {
        self.blame(state, reason, pivot.map(|pivot| Literal::present(pivot.0)));
        let mut next = 0;
        while let Some(&position) = self.doomed.get(next) {
            let entry = state.trail.entries[position];
            self.blame(state, entry.reason, Some(entry.literal));
            next += 1;
        }
        let mut doomed = take(&mut self.doomed);
        doomed.retain(|&position| state.trail.entries[position].doom.is_none());
        doomed.sort_unstable();
        for position in doomed.drain(..) {
            let mut doom = self.join(state, state.trail.entries[position].reason, None);
            if doom.size > LARGEST_DOOM && state.proofs.is_recording() {
                doom = self.make_lemma_of_doom(state, position, doom.proof);
            }
            state.trail.entries[position].doom = Some(doom);
        }
        self.doomed = doomed;
        self.join(state, reason, pivot).proof
    }

    /// Makes the proof of a doomed fact a lemma, which is not watched, and that lemma its reason.
    #[cold]
    fn make_lemma_of_doom(
        &mut self,
        state: &mut Assignment<'_>,
        position: Position,
        proof: Proof,
    ) -> Doom {
        let (mut present, mut used) = (Vec::new(), Vec::new());
        let mut seen = Set::default();
        let mut pending = vec![position];
        while let Some(doomed) = pending.pop() {
            let entry = state.trail.entries[doomed];
            used.extend(local_lemma(state, entry.reason));
            for_each_antecedent(
                state,
                entry.reason,
                Some(entry.literal),
                |literal, position| match literal.is_doomed() {
                    _ if !seen.insert(position) => {}
                    true => pending.push(position),
                    false => present.push(position),
                },
            );
        }
        state.work += 8 * seen.len();
        let fact = state.trail.entries[position].literal.fact();
        // It must be stated before what was derived from its fact, not where it was made.
        let anchor = state.end_of_context().min(position);
        let lemma = self.add_lemma(state, proof, Some(fact), (&present, &used), Some(anchor));
        state.trail.entries[position].reason = Reason::Lemma(lemma);
        self.used.extend(local_lemma(state, Reason::Lemma(lemma)));
        Doom {
            proof: Proof::Lemma(lemma),
            size: 1,
        }
    }

    /// The proof by one reason, whose heads other than the pivot are doomed and have their proofs.
    #[inline]
    fn join(
        &mut self,
        state: &mut Assignment<'_>,
        reason: Reason,
        pivot: Option<(Fact, Proof)>,
    ) -> Doom {
        let clause = match reason {
            Reason::Clause(clause) => clause,
            Reason::Lemma(lemma) => {
                let proof = Proof::Lemma(lemma);
                return Doom { proof, size: 1 };
            }
            _ => unreachable!("a decision or a seed is never resolved"),
        };
        match state.clauses.warrant(clause) {
            Warrant::Splits(tree) => {
                for &part in state.program.trees.get(tree as usize) {
                    self.apply(state, part, true, pivot);
                }
            }
            _ => self.apply(state, clause, false, pivot),
        }
        debug_assert_eq!(self.subproofs.len(), 1);
        self.subproofs.swap_remove(0)
    }

    /// Pushes the proof by one clause. In a tree, those of its inlined heads are on the stack.
    #[inline]
    fn apply(
        &mut self,
        state: &mut Assignment<'_>,
        clause: ClauseId,
        is_in_tree: bool,
        pivot: Option<(Fact, Proof)>,
    ) {
        let is_inlined = |head: Fact| is_in_tree && state.program.is_inlined[head];
        let heads = state.clauses.heads(clause);
        let first = self.subproofs.len() - heads.clone().filter(|&head| is_inlined(head)).count();
        let mut inlined = self.subproofs.drain(first..);
        let mut size = 1u32;
        let subproofs = heads.filter_map(|head| {
            let doom = match pivot {
                _ if is_inlined(head) => inlined.next(),
                Some((fact, proof)) if fact == head => Some(Doom { proof, size: 1 }),
                _ => state.trail.entries[state.trail.position(Literal::doomed(head))].doom,
            };
            debug_assert!(doom.is_some());
            size = size.saturating_add(doom?.size);
            Some(doom?.proof)
        });
        let proof = state.proofs.add(Action::Apply(clause), subproofs);
        drop(inlined);
        self.subproofs.push(Doom { proof, size });
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.is_seen) + bytes_of(&self.locals) + self.needs.bytes()
    }
}
