//! From a closed branch back to the last choice that it depended on: dependency-directed
//! backtracking, or backjumping, as in the tableau provers of Horrocks and Patel-Schneider.
//!
//! The branch is unwound from its leaf. A step is *needed* if a needed step above it reads a fact,
//! a vertex or an edge that it added; the leaf is needed. A needed step is kept, and flags the
//! entries that it reads from in turn. Any other is dropped.
//!
//! A step with several premises is a *choice*. If the proof of one premise did not need the choice,
//! it proves the conclusion, so the choice is dropped with its other premises, tried or not.
//! Otherwise the flags are put aside, and the search resumes at the next premise. After the last,
//! the flags of all premises are joined.
//!
//! With `or`, `and`, `box`, `id` on the branch, where `id` reads only what `box` added and `box`
//! only what `or` added, the proof is `or`, `box`, `id`, and the second premise of `and` is never
//! visited.
//!
//! Invariants:
//! - Between calls no entry is flagged.
//! - When an entry is looked at, the graph and the facts are those of its conclusion.

use std::collections::BinaryHeap;

use super::branch::{Assumption, Branch, Entry, EntryKind};
use super::kept::{Kept, KeptNode, Proved};
use crate::base::Result;
use crate::bits::{Map, heap_bytes};
use crate::calculus::{Calculus, Question, SequentConstraint, Skeleton};
use crate::grammar::Letter;
use crate::graph::{Edge, Vertex};
use crate::path::{Language, Tracked};
use crate::proof::{Inference, LemmaId, Statement, Step, arity, premise_count};

/// A choice copies at most so many flags aside and back. More go into a heap, which is moved whole, so
/// that a chain of choices that all need each other's entries does not take quadratic time.
const MOST_COPIED: usize = 64;

/// An entry with several premises, and what those that are closed have left.
#[derive(Clone, Copy, Debug)]
struct OpenFork {
    entry: usize,
    /// Where its part of `set_aside` and of `subproofs` starts.
    set_aside: usize,
    subproofs: usize,
    all_before: usize,
}

/// Where unwinding stopped.
pub(super) enum Unwound {
    /// The last entry, which is the choice with this number, has moved to its next premise.
    Choice(usize),
    Goal(KeptNode),
}

#[derive(Debug, Default)]
pub(super) struct Analysis {
    choices: Vec<OpenFork>,
    /// The entries that are flagged, and perhaps some that were unwound since.
    flagged: Vec<u32>,
    /// Every entry before this one is needed, flagged or not.
    all_before: usize,
    set_aside: Vec<u32>,
    /// Entries that are needed, though they are flagged only once the unwinding comes to them.
    deferred: BinaryHeap<u32>,
    /// The deferred entries that choices have put aside, each with the entry of its choice.
    deferred_aside: Vec<(usize, BinaryHeap<u32>)>,
    subproofs: Vec<KeptNode>,
    /// The needed parts of the lemma's goal that is being unwound, the last first.
    assumptions: Vec<Assumption>,
    languages: Map<(usize, Letter), Tracked>,
    changes: Vec<u32>,
    vertices: Vec<Vertex>,
}

impl Analysis {
    #[inline]
    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }

    #[inline]
    pub fn open_choice(&mut self, entry: usize) {
        self.choices.push(OpenFork {
            entry,
            set_aside: self.set_aside.len(),
            subproofs: self.subproofs.len(),
            all_before: 0,
        });
    }

    /// Forgets the choices from the entry at `position` on.
    #[inline]
    pub fn forget_from(&mut self, position: usize) {
        while let Some(choice) = self.choices.pop_if(|last| last.entry >= position) {
            self.set_aside.truncate(choice.set_aside);
            self.subproofs.truncate(choice.subproofs);
            self.deferred_aside.pop_if(|aside| aside.0 == choice.entry);
        }
    }

    /// Unwinds a branch whose last entry is a leaf, and whose facts are indexed.
    pub fn unwind<S: SequentConstraint>(
        &mut self,
        branch: &mut Branch,
        kept: &mut Kept,
        calculus: &Calculus<S>,
        store: &mut S::Store,
    ) -> Result<Unwound> {
        self.flagged.clear();
        self.deferred.clear();
        self.assumptions.clear();
        self.all_before = 0;
        let mut position = branch.len() - 1;
        let mut proof = self.keep(branch, kept, (calculus, store), position, None)?;
        while position > 0 {
            position -= 1;
            while self
                .deferred
                .peek()
                .is_some_and(|&last| last as usize >= position)
            {
                let entry = self.deferred.pop();
                self.flag(branch, entry);
            }
            let entry = &branch.entries[position];
            let is_needed = entry.is_needed || entry.needs_all || position < self.all_before;
            match entry.kind {
                EntryKind::Step if !is_needed => {}
                EntryKind::Step => {
                    let inference = branch.steps.at(position).inference;
                    if usize::from(entry.premise) + 1
                        < premise_count(calculus.skeleton(), inference)?
                    {
                        return self.resume(branch, calculus.skeleton(), position, Some(proof));
                    }
                    proof = self.keep(branch, kept, (calculus, store), position, Some(proof))?;
                }
                EntryKind::Assumption(part) => self.assumptions.extend(is_needed.then_some(part)),
                EntryKind::Lemma(lemma) if entry.premise == 0 => {
                    if self.conclude_lemma(branch, kept, lemma, proof) {
                        return self.resume(branch, calculus.skeleton(), position, None);
                    }
                }
                EntryKind::Lemma(lemma) if entry.is_needed => {
                    self.forget_from(position + 1);
                    self.join_premises(branch, position);
                    let own = kept.lemmas[lemma].proved.as_ref().map(|own| own.proof);
                    let step = Step::new(Inference::Lemma, &[], &[]);
                    proof = kept.push(step, lemma.0, own.as_slice(), Some(proof))?;
                }
                EntryKind::Lemma(_) => {}
            }
        }
        self.forget_from(0);
        branch.truncate(0);
        Ok(Unwound::Goal(proof))
    }

    /// Puts the flags aside with the proof of a premise, and moves the choice at `position` to its next premise.
    fn resume(
        &mut self,
        branch: &mut Branch,
        skeleton: &Skeleton,
        position: usize,
        proof: Option<KeptNode>,
    ) -> Result<Unwound> {
        self.forget_from(position + 1);
        self.subproofs.extend(proof);
        branch.truncate(position + 1);
        branch.undo_from(position);
        let first = self.set_aside.len();
        for needed in self.flagged.drain(..) {
            if (needed as usize) < position {
                branch.entries[needed as usize].is_needed = false;
                self.set_aside.push(needed);
            }
        }
        if self.set_aside.len() - first > MOST_COPIED || !self.deferred.is_empty() {
            self.deferred.extend(self.set_aside.drain(first..));
            self.take_deferred_back(position);
            self.deferred_aside
                .push((position, std::mem::take(&mut self.deferred)));
        }
        let number = self.choices.len() - 1;
        let choice = &mut self.choices[number];
        debug_assert_eq!(choice.entry, position);
        choice.all_before = choice.all_before.max(self.all_before);
        branch.enter_next_premise(skeleton)?;
        Ok(Unwound::Choice(number))
    }

    #[inline]
    fn take_deferred_back(&mut self, choice: usize) {
        if let Some((_, mut aside)) = self.deferred_aside.pop_if(|aside| aside.0 == choice) {
            self.deferred.append(&mut aside);
        }
    }

    /// If the entry at `position` is the last choice, flags what its earlier premises needed, and
    /// gives where their proofs start.
    fn join_premises(&mut self, branch: &mut Branch, position: usize) -> Option<usize> {
        let choice = *self.choices.last()?;
        if choice.entry != position {
            return None;
        }
        for at in choice.set_aside..self.set_aside.len() {
            self.flag(branch, Some(self.set_aside[at]));
        }
        self.take_deferred_back(position);
        self.all_before = self.all_before.max(choice.all_before);
        Some(choice.subproofs)
    }

    /// Keeps the step at `position`, given the proof of its last premise, and flags what it needs.
    fn keep<S: SequentConstraint>(
        &mut self,
        branch: &mut Branch,
        kept: &mut Kept,
        (calculus, store): (&Calculus<S>, &mut S::Store),
        position: usize,
        last_premise: Option<KeptNode>,
    ) -> Result<KeptNode> {
        self.forget_from(position + 1);
        branch.undo_from(position);
        let first = self.join_premises(branch, position);
        let entry = branch.entries[position];
        // Whatever goes wrong here, keeping more is safe, and the checker will say what it was.
        if entry.needs_all
            || self
                .flag_needs(branch, kept, calculus, store, position)
                .is_err()
        {
            self.all_before = self.all_before.max(position);
        }
        let step = branch.steps.at(position);
        self.vertices.clear();
        self.vertices.extend(step.vertices);
        if let Inference::Rule(_) = step.inference {
            let fresh = arity(calculus.skeleton(), step.inference)?.fresh as u32;
            self.vertices
                .extend((0..fresh).map(|offset| Vertex(entry.vertex_count + offset)));
        }
        let step = Step::new(step.inference, &self.vertices, step.bindings);
        let earlier = &self.subproofs[first.unwrap_or(self.subproofs.len())..];
        kept.push(step, entry.tag, earlier, last_premise)
    }

    #[inline]
    fn flag(&mut self, branch: &mut Branch, entry: Option<u32>) {
        flag(&mut self.flagged, &mut branch.entries, entry);
    }

    fn flag_needs<S: SequentConstraint>(
        &mut self,
        branch: &mut Branch,
        kept: &Kept,
        calculus: &Calculus<S>,
        store: &mut S::Store,
        position: usize,
    ) -> Result<()> {
        let step = branch.steps.at(position);
        let inference = step.inference;
        self.vertices.clear();
        self.vertices.extend(step.vertices);
        self.changes.clear();
        self.changes.extend(
            step.vertices
                .iter()
                .map(|&vertex| branch.paths.change_of_vertex(vertex)),
        );
        match inference {
            Inference::Rule(rule) => {
                let footprint = branch.footprint.ask(Question::Needs);
                let constraint = &calculus.sequent_constraints()[rule.index()];
                constraint.footprint(store, step.bindings, footprint)?;
                self.flag_facts(branch);
                for edge in calculus.rules()[rule.index()].constraint().edges() {
                    self.note_support(branch, edge.language(), [edge.from(), edge.to()])?;
                }
            }
            Inference::Horn(pair) => {
                for (ends, &letter) in self.vertices.windows(2).zip(calculus.grammar().body(pair)) {
                    let edge = Edge::new(ends[0], letter, ends[1]);
                    self.changes.extend(branch.paths.change_of_edge(edge));
                }
            }
            Inference::Use(lemma) => self.flag_lemma(branch, kept, calculus.skeleton(), lemma)?,
            _ => {}
        }
        for at in 0..self.changes.len() {
            let author = branch.author(self.changes[at]);
            self.flag(branch, author);
        }
        Ok(())
    }

    /// Flags the entries that added the needs in the branch's footprint.
    #[inline]
    fn flag_facts(&mut self, branch: &mut Branch) {
        let footprint = &branch.footprint;
        for (number, need) in footprint.needs.iter().enumerate() {
            let Some(&vertex) = self.vertices.get(need.slot) else {
                continue;
            };
            let skipped = footprint.counts_copies.then(|| {
                let earlier = footprint.needs[..number].iter();
                let same = earlier.filter(|other| other.fact == need.fact);
                same.filter(|other| self.vertices.get(other.slot) == Some(&vertex))
                    .count()
            });
            let adder = branch.facts.adder(vertex, need.fact, skipped);
            flag(&mut self.flagged, &mut branch.entries, adder);
        }
    }

    fn flag_lemma(
        &mut self,
        branch: &mut Branch,
        kept: &Kept,
        skeleton: &Skeleton,
        lemma: LemmaId,
    ) -> Result<()> {
        let lemma = &kept.lemmas[lemma];
        let Some(Proved { statement, .. }) = &lemma.proved else {
            return Ok(());
        };
        if !statement.stands_alone() {
            self.flag(branch, Some(lemma.entry));
        }
        for (mut vertex, fact, earlier_copies) in statement.counted_facts() {
            let mut skipped = None;
            if statement.stands_alone() {
                vertex = self.vertices[vertex.index()];
                skipped = Some(earlier_copies);
            }
            let adder = branch.facts.adder(vertex, fact, skipped);
            self.flag(branch, adder);
        }
        for edge in statement.edges() {
            let language = skeleton.lemma_system().language(edge.edge_type())?;
            let ends = [edge.source().index(), edge.target().index()];
            self.note_support(branch, &language, ends)?;
        }
        Ok(())
    }

    /// Appends the changes that one path between two of the step's vertices rests on.
    fn note_support(
        &mut self,
        branch: &mut Branch,
        language: &Language,
        [from, to]: [usize; 2],
    ) -> Result<()> {
        let tracked = *self
            .languages
            .entry(language.identity())
            .or_insert_with(|| branch.paths.track(language));
        let (from, to) = (self.vertices[from], self.vertices[to]);
        let support = branch.paths.supporting_changes(tracked, from, to)?;
        self.changes.extend(support.unwrap_or_default());
        Ok(())
    }

    /// Records a lemma with the assumptions that its proof needed. Tells whether the search goes on
    /// beside it: a proof of a lemma in context that needed none of them closes the context itself.
    fn conclude_lemma(
        &mut self,
        branch: &mut Branch,
        kept: &mut Kept,
        id: LemmaId,
        proof: KeptNode,
    ) -> bool {
        let lemma = &mut kept.lemmas[id];
        let stands_alone = lemma.vertex_count > 0;
        if self.assumptions.is_empty() && !stands_alone {
            return false;
        }
        let (mut vertices, mut edges, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for assumption in self.assumptions.drain(..).rev() {
            match assumption {
                Assumption::Vertex(vertex) => vertices.push(vertex.0 - lemma.first_vertex.0),
                Assumption::Edge(edge) => edges.push(edge),
                Assumption::Fact(vertex, fact, _) => facts.push((vertex, fact)),
            }
        }
        if stands_alone {
            // An edge is needed with its ends, and a lemma without a vertex would be one in context.
            let ends = edges.iter().flat_map(|edge| [edge.source, edge.target]);
            let mentioned = ends.chain(facts.iter().map(|fact| fact.0));
            vertices.extend(mentioned.map(|vertex| vertex.0 - lemma.first_vertex.0));
            vertices.extend(vertices.is_empty().then_some(0));
            vertices.sort_unstable();
            vertices.dedup();
            let renumber = |vertex: &mut Vertex| {
                let stated = vertex.0 - lemma.first_vertex.0;
                vertex.0 = vertices.partition_point(|&other| other < stated) as u32;
            };
            let ends = edges
                .iter_mut()
                .flat_map(|edge| [&mut edge.source, &mut edge.target]);
            ends.chain(facts.iter_mut().map(|fact| &mut fact.0))
                .for_each(renumber);
            // It owes nothing to the branch where it happened to be proved.
            for needed in self.flagged.drain(..) {
                branch.entries[needed as usize].is_needed = false;
            }
            self.deferred.clear();
            self.all_before = 0;
            kept.library.push(id);
        }
        let statement = Statement::new(vertices.len(), edges, facts);
        kept.statement_words += statement.step().bindings.len() + vertices.len();
        lemma.proved = Some(Proved {
            statement,
            vertices,
            proof,
        });
        true
    }

    heap_bytes!(flagged, set_aside, deferred_aside, choices, subproofs);
}

#[inline]
fn flag(flagged: &mut Vec<u32>, entries: &mut [Entry], entry: Option<u32>) {
    if let Some(position) = entry
        && !std::mem::replace(&mut entries[position as usize].is_needed, true)
    {
        flagged.push(position);
    }
}
