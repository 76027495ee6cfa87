//! The steps from the goal to where the search is, and what they have done to the graph and labels.

use super::facts::FactIndex;
use crate::base::Result;
use crate::bits::bytes_of;
use crate::calculus::{
    Calculus, Footprint, Placed, Question, Renaming, Rule, SequentConstraint, Skeleton, Tolerance,
};
use crate::graph::{Edge, GSequent, Label, Vertex};
use crate::path::PathIndex;
use crate::proof::{Inference, LemmaId, Step, Steps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EntryKind {
    Step,
    Lemma(LemmaId),
    /// One part of a lemma's goal. Each has an entry, so that the unneeded ones can be dropped.
    Assumption(Assumption),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assumption {
    Vertex(Vertex),
    Edge(Edge),
    /// With the number of copies that stand before it.
    Fact(Vertex, u32, u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub kind: EntryKind,
    /// When it was written, or last moved to another premise. Stamps ascend along the branch.
    pub stamp: u64,
    /// The changes and the vertices of the graph before it.
    pub changes: u32,
    pub vertex_count: u32,
    /// The premise that the branch goes through.
    pub premise: u16,
    /// Whether the proof of the closed part of the branch needs something that it added.
    pub is_needed: bool,
    /// Whether its footprint is unknown, so that it needs all that is before it. Set with its facts.
    pub needs_all: bool,
    pub tag: u32,
}

/// Entries and steps run in parallel. An entry that is no step has a blank one.
#[derive(Debug)]
pub(super) struct Branch {
    pub entries: Vec<Entry>,
    pub steps: Steps,
    pub paths: PathIndex,
    pub facts: FactIndex,
    /// How many entries `facts` knows of. It catches up when a branch closes.
    indexed: usize,
    pub stamp: u64,
    /// Whether cumulative steps lose their facts too, as they must for a host that regains them.
    pub tracks_all_losses: bool,
    pub footprint: Footprint,
    /// The vertices of the step at hand, as one premise has them.
    placed: Vec<Vertex>,
    bindings: Vec<u32>,
}

impl Branch {
    pub fn new(paths: PathIndex) -> Self {
        Branch {
            entries: Vec::new(),
            steps: Steps::default(),
            paths,
            facts: FactIndex::default(),
            indexed: 0,
            stamp: 0,
            tracks_all_losses: false,
            footprint: Footprint::default(),
            placed: Vec::new(),
            bindings: Vec::new(),
        }
    }

    /// Starts again from a goal whose edge types are those of the index.
    pub fn restart<L: Label>(&mut self, goal: &GSequent<L>) -> Result<()> {
        self.truncate(0);
        self.paths.truncate(0);
        self.facts.clear();
        for label in goal.labels() {
            let vertex = self.paths.add_vertex()?;
            label.facts(&mut |fact| self.facts.add_copy(None, vertex, fact));
        }
        for edge in goal.graph().edges() {
            self.paths.add_edge(edge)?;
        }
        Ok(())
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Appends an entry, without changing the graph. A step lists only its old vertices.
    #[inline(always)]
    pub fn push(&mut self, kind: EntryKind, step: Step<'_>, tag: u32) -> Result<()> {
        self.steps.push(step)?;
        self.stamp += 1;
        self.entries.push(Entry {
            kind,
            stamp: self.stamp,
            changes: self.paths.len() as u32,
            vertex_count: self.paths.vertex_count() as u32,
            premise: 0,
            is_needed: false,
            needs_all: false,
            tag,
        });
        Ok(())
    }

    pub fn push_blank(&mut self, kind: EntryKind) -> Result<()> {
        self.push(kind, Step::new(Inference::Open, &[], &[]), 0)
    }

    pub fn assume(&mut self, assumption: Assumption) -> Result<()> {
        self.push_blank(EntryKind::Assumption(assumption))?;
        match assumption {
            Assumption::Vertex(_) => self.paths.add_vertex().map(drop),
            Assumption::Edge(edge) => self.paths.add_edge(edge).map(drop),
            Assumption::Fact(..) => Ok(()),
        }
    }

    /// Adds to the graph what one premise of a rule gains.
    #[inline]
    pub fn extend(&mut self, rule: &Rule, premise: usize, old: &[Vertex]) -> Result<()> {
        if let [(parent, letter)] = *rule.links() {
            return self.paths.add_leaf(old[parent], letter).map(drop);
        }
        rule.place(premise, old, self.paths.vertex_count(), &mut self.placed);
        extend_graph(&mut self.paths, rule, premise, &self.placed)
    }

    /// Moves the last entry, whose changes are undone, on to its next premise.
    pub fn enter_next_premise(&mut self, skeleton: &Skeleton) -> Result<()> {
        let position = self.len() - 1;
        self.stamp += 1;
        let entry = &mut self.entries[position];
        entry.stamp = self.stamp;
        entry.premise += 1;
        entry.is_needed = false;
        let step = self.steps.at(position);
        let Inference::Rule(rule) = step.inference else {
            return Ok(());
        };
        let (rule, premise) = (&skeleton.rules[rule.index()], entry.premise.into());
        if rule.grows() {
            rule.place(
                premise,
                step.vertices,
                self.paths.vertex_count(),
                &mut self.placed,
            );
            extend_graph(&mut self.paths, rule, premise, &self.placed)?;
        }
        Ok(())
    }

    /// Undoes what the entries from `position` on have done, and leaves them there.
    #[inline]
    pub fn undo_from(&mut self, position: usize) {
        if let Some(entry) = self.entries.get(position) {
            self.paths.truncate(entry.changes as usize);
            self.facts.undo_from(position as u32);
            self.indexed = self.indexed.min(position);
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.undo_from(len);
        self.entries.truncate(len);
        self.steps.truncate(len);
    }

    /// The entry that made a change to the graph, unless the goal did.
    #[inline]
    pub fn author(&self, change: u32) -> Option<u32> {
        let later = self
            .entries
            .partition_point(|entry| entry.changes <= change);
        (later as u32).checked_sub(1)
    }

    /// Brings `facts` up to date. After a failure it has only got less far.
    pub fn index_facts<S: SequentConstraint>(
        &mut self,
        calculus: &Calculus<S>,
        store: &mut S::Store,
    ) -> Result<()> {
        while let Some(entry) = self.entries.get(self.indexed) {
            let position = self.indexed as u32;
            match entry.kind {
                EntryKind::Step => self.index_step(calculus, store)?,
                EntryKind::Assumption(Assumption::Fact(vertex, fact, 0)) => {
                    self.facts.insert(position, vertex, fact);
                }
                EntryKind::Assumption(Assumption::Fact(vertex, fact, _)) => {
                    self.facts.add_copy(Some(position), vertex, fact);
                }
                EntryKind::Assumption(_) | EntryKind::Lemma(_) => {}
            }
            self.indexed += 1;
        }
        Ok(())
    }

    #[inline]
    fn index_step<S: SequentConstraint>(
        &mut self,
        calculus: &Calculus<S>,
        store: &mut S::Store,
    ) -> Result<()> {
        let position = self.indexed as u32;
        let entry = &mut self.entries[self.indexed];
        let step = self.steps.at(self.indexed);
        let Inference::Rule(id) = step.inference else {
            entry.needs_all = step.inference == Inference::Open;
            return Ok(());
        };
        let premise = entry.premise.into();
        let footprint = self.footprint.ask(match self.tracks_all_losses {
            true => Question::Changes(premise),
            false => Question::Gains(premise),
        });
        let constraint = &calculus.sequent_constraints()[id.index()];
        constraint.footprint(store, step.bindings, footprint)?;
        entry.needs_all = match footprint.tolerance {
            Tolerance::Cumulative => false,
            Tolerance::None => true,
            // Were the step that took a formula out dropped, an eigenvariable in it would be stale.
            Tolerance::Weakening => {
                let mut renaming = Renaming::new();
                self.bindings.clear();
                self.bindings.extend(step.bindings);
                let context = &mut self.facts.all();
                constraint.rename_apart(store, &mut self.bindings, &mut renaming, context)?;
                !renaming.is_empty()
            }
        };
        if entry.needs_all {
            self.facts.lose_sight(position);
        }
        let rule = &calculus.rules()[id.index()];
        let mut vertices = step.vertices;
        if rule.grows() {
            rule.place(
                premise,
                vertices,
                entry.vertex_count as usize,
                &mut self.placed,
            );
            vertices = &self.placed;
        }
        let at = |placed: &Placed| Some((*vertices.get(placed.slot)?, placed.fact));
        for (vertex, fact) in footprint.losses.iter().filter_map(at) {
            self.facts
                .remove(position, vertex, fact, footprint.counts_copies);
        }
        for (vertex, fact) in footprint.gains.iter().filter_map(at) {
            match footprint.counts_copies {
                true => self.facts.add_copy(Some(position), vertex, fact),
                false => self.facts.insert(position, vertex, fact),
            }
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.entries) + self.steps.bytes() + self.paths.memory() + self.facts.bytes()
    }
}

fn extend_graph(paths: &mut PathIndex, rule: &Rule, premise: usize, at: &[Vertex]) -> Result<()> {
    let extension = rule.extension(premise);
    for _ in extension.fresh() {
        paths.add_vertex()?;
    }
    for &(from, letter, to) in extension.edges() {
        paths.add_edge(Edge::new(at[from], letter, at[to]))?;
    }
    Ok(())
}
