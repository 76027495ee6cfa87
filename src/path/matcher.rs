//! Enumerates the maps of a constraint: semi-joins on bitsets along a spanning forest, as in
//! Yannakakis's algorithm, and a backtracking join for the edges that close cycles.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;

use super::{Constraint, ConstraintEdge, Language, PathFinder};
use crate::base::{Budget, Result};
use crate::bits::{Id, bytes_of};
use crate::graph::{Graph, Vertex};

impl Constraint {
    /// Visits every map with which `graph` satisfies it, until `visit` breaks.
    ///
    /// Semi-joins first remove each vertex that no map uses, so on a forest the search meets no dead
    /// end: after one sweep for each edge, a map costs at most one more for each edge. An edge that
    /// closes a cycle is joined in as soon as both its ends are mapped.
    ///
    /// # Errors
    /// The budget ends.
    pub fn for_each_map(
        &self,
        graph: &Graph,
        finder: &mut PathFinder,
        budget: &mut Budget,
        mut visit: impl FnMut(&[Vertex]) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut matcher = Matcher::default();
        matcher.start(self, graph, |_, _| true, finder, budget)?;
        while matcher.advance(self, graph, finder, budget)? && visit(matcher.map()).is_continue() {}
        Ok(())
    }
}

/// A cursor over the maps of one constraint. It keeps its memory from one constraint to the next.
#[derive(Debug, Default)]
pub(crate) struct Matcher {
    /// For each vertex of the constraint, where it can go so that everything below it can follow.
    candidates: Vec<FixedBitSet>,
    supported: FixedBitSet,
    /// A stack of the untried choices of each level that is entered, the next one last.
    choices: Vec<Vertex>,
    /// Where each entered level's choices start.
    levels: Vec<usize>,
    map: Vec<Vertex>,
    /// Whether the first map is still to come.
    fresh: bool,
}

/// The other end of an edge, and the language that leads there from `vertex`.
fn leaving(edge: &ConstraintEdge, vertex: usize) -> (usize, Language) {
    if edge.from() == vertex {
        (edge.to(), edge.language().clone())
    } else {
        (edge.from(), edge.language().converse())
    }
}

fn members(set: &FixedBitSet) -> impl Iterator<Item = Vertex> + '_ {
    set.ones().map(Vertex::at)
}

impl Matcher {
    /// Prepares to list the maps that send each vertex of the constraint to one that it `admits`.
    pub fn start(
        &mut self,
        constraint: &Constraint,
        graph: &Graph,
        mut admits: impl FnMut(usize, Vertex) -> bool,
        finder: &mut PathFinder,
        budget: &mut Budget,
    ) -> Result<()> {
        let count = constraint.vertex_count();
        self.fresh = false;
        self.levels.clear();
        self.map.resize(count, Vertex(0));
        self.candidates
            .resize_with(count.max(self.candidates.len()), FixedBitSet::new);
        for (slot, set) in self.candidates[..count].iter_mut().enumerate() {
            budget.spend_on(graph.vertex_count())?;
            set.clear();
            set.grow(graph.vertex_count());
            set.extend(
                graph
                    .vertices()
                    .filter(|&vertex| admits(slot, vertex))
                    .map(Vertex::index),
            );
        }
        for &(slot, above) in constraint.order().iter().rev() {
            if self.candidates[slot].is_clear() {
                return Ok(());
            }
            let Some(edge) = above else { continue };
            let (parent, upward) = leaving(&constraint.edges()[edge], slot);
            self.choices.clear();
            finder.image(
                graph,
                &upward,
                members(&self.candidates[slot]),
                &mut self.choices,
                budget,
            )?;
            self.supported.clear();
            self.supported
                .extend(self.choices.iter().map(|vertex| vertex.index()));
            self.candidates[parent].intersect_with(&self.supported);
        }
        self.choices.clear();
        self.fresh = true;
        Ok(())
    }

    /// Moves to the next map, and tells whether there is one.
    pub fn advance(
        &mut self,
        constraint: &Constraint,
        graph: &Graph,
        finder: &mut PathFinder,
        budget: &mut Budget,
    ) -> Result<bool> {
        budget.spend(1)?;
        if !std::mem::take(&mut self.fresh) && !self.choose(constraint) {
            return Ok(false);
        }
        while let Some(&(slot, above)) = constraint.order().get(self.levels.len()) {
            let start = self.choices.len();
            let candidates = &self.candidates[slot];
            match above {
                None => self.choices.extend(members(candidates)),
                Some(edge) => {
                    let (parent, upward) = leaving(&constraint.edges()[edge], slot);
                    let source = std::iter::once(self.map[parent]);
                    finder.image(graph, &upward.converse(), source, &mut self.choices, budget)?;
                    let unsupported = |vertex: &mut Vertex| !candidates.contains(vertex.index());
                    self.choices.extract_if(start.., unsupported).for_each(drop);
                }
            }
            for chord in constraint.chords_at(self.levels.len()) {
                self.join(chord, slot, start, graph, finder, budget)?;
            }
            self.choices[start..].reverse();
            self.levels.push(start);
            // Only a chord can leave a level without a choice.
            if !self.choose(constraint) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Keeps those of the choices for `slot`, which begin at `start`, that satisfy a chord.
    fn join(
        &mut self,
        chord: &ConstraintEdge,
        slot: usize,
        start: usize,
        graph: &Graph,
        finder: &mut PathFinder,
        budget: &mut Budget,
    ) -> Result<()> {
        let mut kept = start;
        for at in start..self.choices.len() {
            budget.spend(1)?;
            self.map[slot] = self.choices[at];
            let (from, to) = (self.map[chord.from()], self.map[chord.to()]);
            if finder.reaches(graph, chord.language(), from, to, budget)? {
                self.choices[kept] = self.map[slot];
                kept += 1;
            }
        }
        self.choices.truncate(kept);
        Ok(())
    }

    /// Takes the next choice of the deepest level that has one, and leaves the deeper ones.
    fn choose(&mut self, constraint: &Constraint) -> bool {
        while self
            .levels
            .pop_if(|start| *start == self.choices.len())
            .is_some()
        {}
        let Some(level) = self.levels.len().checked_sub(1) else {
            return false;
        };
        self.choices
            .pop()
            .map(|vertex| self.map[constraint.order()[level].0] = vertex)
            .is_some()
    }

    /// The map that `advance` last found.
    pub fn map(&self) -> &[Vertex] {
        &self.map
    }

    pub fn bytes(&self) -> usize {
        let sets = self
            .candidates
            .iter()
            .chain([&self.supported])
            .map(|set| set.len() / 8);
        sets.sum::<usize>() + bytes_of(&self.choices)
    }
}
