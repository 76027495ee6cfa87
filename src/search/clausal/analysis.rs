//! Conflict analysis: from a clause or lemma that the label violates to a new lemma, with its proof.
//!
//! A *clause* is a rule instance: if its *triggers* are present, one of its *heads* can be added, and
//! each head is a premise. A *flattened* clause joins nested splits, so that `(a & b) & c` has three
//! heads. The *reason* of a fact is the clause or lemma that added it. A *lemma* is a set of facts that
//! closes any vertex which has them all. A fact is *doomed* if adding it is known to close the branch.
//! The *seeds* of a vertex are the facts that it started with, and its *context* is all that it had
//! before its first decision. Each decision starts a new *level*.
//!
//! The proof is built from its leaf towards its root. The *frontier* is the set of present facts that
//! the proof so far needs. The fact that was added last is replaced by the facts that its reason needs,
//! and the reason's step goes below the proof. A doomed fact never enters the frontier, because a
//! sequent cannot say that a formula is doomed. Instead its own reason is followed at once, and gives
//! the proof of a side branch.
//!
//! This stops at the first unique implication point, which is when only one fact of the last level is
//! left. The frontier is then the new lemma. If the frontier has no fact beyond the context, no
//! decision is to blame. The analysis then goes on back to the seeds, and the lemma closes the whole
//! vertex.
//!
//! For example, let the label have `p & q`, `~p & r`, `~q` and `~r`, with `q` doomed by `~q`. The
//! conflict is between `r` and `~r`. Then `r` is replaced by `~p & r` and by `p`, which doomed `~p`.
//! And `p` is replaced by `p & q` and by `~q`.
//!
//! A context may have hundreds of facts, and a lemma that lists many of them is slow to watch. Such a
//! lemma is made *local* instead: it lists no fact of the context, and is used only until the search
//! leaves this vertex. What it needs of the context is recorded here. When the vertex closes, each
//! local lemma that was used is stated in the vertex's proof at its *anchor*, the point of the trail by
//! which all that it needs had been added.

use std::collections::BinaryHeap;
use std::mem::take;

use super::assignment::Assignment;
use super::clause::{ClauseId, Fact, LemmaId, Literal, Warrant};
use super::proof::{Owner, Position, ProofAction, Subproof, VisitId};
use super::trail::{Cause, Doom};
use crate::bits::{Lists, Set, heap_bytes};

/// A lemma that needs more facts of the context than this is made local.
const MOST_CONTEXT_FACTS: usize = 32;
/// The proof that a fact is doomed is copied to wherever it is needed. If it has more nodes than this,
/// it becomes a lemma, so that only a reference is copied.
const LARGEST_DOOM: u32 = 64;

/// A lemma that holds only in the context of the current vertex. Its proof may use only local lemmas
/// that sort before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Local {
    anchor: Position,
    lemma: LemmaId,
}

/// Something that a local lemma needs and does not list: an entry of the context, or another local
/// lemma.
#[derive(Clone, Copy, Debug)]
enum Need {
    Context(Position),
    Lemma(Local),
}

/// The result of an analysis. The caller has to watch the lemma, which is new unless the conflict was
/// that very lemma.
pub enum Learned {
    /// Once the search has gone back to `level`, all facts of the lemma but `fact` are present, so
    /// `fact` is doomed.
    Asserting {
        lemma: LemmaId,
        fact: Fact,
        level: u32,
    },
    /// All facts of the lemma are seeds, so the vertex is closed.
    Closing(LemmaId),
}

#[derive(Debug, Default)]
pub struct ConflictAnalysis {
    /// Whether every lemma lists all that it rests on, however much that is.
    has_no_locals: bool,
    /// For each entry of the trail, whether this analysis has met it. `seen` lists those entries.
    is_seen: Vec<bool>,
    seen: Vec<Position>,
    frontier: BinaryHeap<Position>,
    /// Doomed entries whose reasons are yet to be followed.
    doomed: Vec<Position>,
    /// The local lemmas that the proof so far uses, perhaps with repeats.
    used: BinaryHeap<Local>,
    /// The entries of the facts of the new lemma. The first is the one that was added last.
    cut: Vec<Position>,
    facts: Vec<Fact>,
    /// A stack of the proofs of the inner splits of a flattened clause.
    subproofs: Vec<Doom>,
    /// The local lemmas of the vertices on the branch, oldest first. `needs` has a list for each.
    locals: Vec<(LemmaId, VisitId)>,
    needs: Lists<Need>,
}

/// Visits the entries of the trail that made a reason apply: those that contradict its literals other
/// than `implied`.
#[inline(always)]
fn for_each_antecedent(
    state: &Assignment<'_>,
    reason: Cause,
    implied: Option<Literal>,
    mut visit: impl FnMut(Literal, Position),
) {
    let mut consider = |literal: Literal| {
        if Some(literal) != implied {
            visit(literal.opposite(), state.trail.position(literal.opposite()));
        }
    };
    match reason {
        Cause::Clause(clause) => state
            .clauses
            .literals(clause)
            .iter()
            .copied()
            .for_each(consider),
        Cause::Lemma(lemma) => {
            for &fact in state.proofs.facts(lemma) {
                consider(Literal::doomed(fact));
            }
        }
        Cause::Decision | Cause::Seed | Cause::Carried(_) => {}
    }
}

fn local_lemma(state: &Assignment<'_>, reason: Cause) -> Option<Local> {
    let Cause::Lemma(lemma) = reason else {
        return None;
    };
    let anchor = state.proofs.lemmas()[lemma].owner?.anchor;
    Some(Local { anchor, lemma })
}

impl ConflictAnalysis {
    pub fn without_local_lemmas() -> Self {
        ConflictAnalysis {
            has_no_locals: true,
            ..ConflictAnalysis::default()
        }
    }

    /// The entries of the facts of the last lemma.
    pub fn cut(&self) -> &[Position] {
        &self.cut
    }

    pub fn analyse(&mut self, state: &mut Assignment<'_>, conflict: Cause) -> Learned {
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
            Subproof::Lemma(known) if conflict == Cause::Lemma(known) => known,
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

    /// Adds a lemma with the fact `first` and the facts of `entries`, whose proof uses the local lemmas
    /// `used`. If an `anchor` is given, the lemma is made local where it is long or uses a local lemma.
    fn add_lemma(
        &mut self,
        state: &mut Assignment<'_>,
        proof: Subproof,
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

    /// Follows a frontier that lies within the context back to the seeds, which become the new lemma's
    /// facts. On the way it states each local lemma that was used, once the frontier is before its
    /// anchor.
    fn close_vertex(&mut self, state: &mut Assignment<'_>, mut proof: Subproof) -> Subproof {
        loop {
            let latest = self.frontier.peek().copied();
            if let Some(&local) = self.used.peek()
                && latest.is_none_or(|latest| latest < local.anchor)
            {
                while self.used.peek() == Some(&local) {
                    self.used.pop();
                }
                proof = state.proofs.add(ProofAction::State(local.lemma), [proof]);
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

    /// Adds what a local lemma needs to the frontier, and to the lemmas that are used.
    fn see_needs(&mut self, state: &mut Assignment<'_>, lemma: LemmaId) {
        let Ok(number) = self.locals.binary_search_by_key(&lemma, |local| local.0) else {
            // Recording has stopped for lack of memory, so no proof will be written and no local lemma
            // has to be stated. The new lemma must still be true, so it lists every seed.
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

    /// Adds the present facts that a reason needs to the frontier, and queues the doomed ones.
    #[inline]
    fn blame(&mut self, state: &mut Assignment<'_>, reason: Cause, implied: Option<Literal>) {
        if let Cause::Lemma(lemma) = reason {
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

    /// The proof that takes the step of a reason. `pivot` is a pair: the head that the search went on
    /// with, and the proof of that head's premise. The other premises are closed by the proofs that
    /// their heads are doomed.
    fn resolve(
        &mut self,
        state: &mut Assignment<'_>,
        reason: Cause,
        pivot: Option<(Fact, Subproof)>,
    ) -> Subproof {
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

    /// Turns the proof that a fact is doomed into a lemma, and makes that lemma the entry's reason. The
    /// lemma is not watched, since it serves only to keep the proof small.
    #[cold]
    fn make_lemma_of_doom(
        &mut self,
        state: &mut Assignment<'_>,
        position: Position,
        proof: Subproof,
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
        // A fact of the context may have been derived from this doom, so the lemma is anchored no later
        // than the doomed entry.
        let anchor = state.end_of_context().min(position);
        let lemma = self.add_lemma(state, proof, Some(fact), (&present, &used), Some(anchor));
        state.trail.entries[position].reason = Cause::Lemma(lemma);
        self.used.extend(local_lemma(state, Cause::Lemma(lemma)));
        Doom {
            proof: Subproof::Lemma(lemma),
            size: 1,
        }
    }

    /// The proof by one reason, whose heads other than the pivot are doomed and have their proofs.
    #[inline]
    fn join(
        &mut self,
        state: &mut Assignment<'_>,
        reason: Cause,
        pivot: Option<(Fact, Subproof)>,
    ) -> Doom {
        let clause = match reason {
            Cause::Clause(clause) => clause,
            Cause::Lemma(lemma) => {
                let proof = Subproof::Lemma(lemma);
                return Doom { proof, size: 1 };
            }
            _ => unreachable!("a decision or a seed is never resolved"),
        };
        match state.clauses.warrant(clause) {
            Warrant::Splits(tree) => {
                for &part in state.program.trees.get(tree) {
                    self.apply(state, part, true, pivot);
                }
            }
            _ => self.apply(state, clause, false, pivot),
        }
        debug_assert_eq!(self.subproofs.len(), 1);
        self.subproofs.swap_remove(0)
    }

    /// Pushes the proof by one clause on `subproofs`. If the clause is one split of a flattened clause,
    /// the proofs of the splits nested in it are on that stack already, and are taken off.
    #[inline]
    fn apply(
        &mut self,
        state: &mut Assignment<'_>,
        clause: ClauseId,
        is_in_tree: bool,
        pivot: Option<(Fact, Subproof)>,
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
        let proof = state.proofs.add(ProofAction::Apply(clause), subproofs);
        drop(inlined);
        self.subproofs.push(Doom { proof, size });
    }

    heap_bytes!(is_seen, locals, needs);
}
