//! A path index that follows the graph of a workspace.

use crate::base::{Budget, Result};
use crate::bits::{Id, bytes_of};
use crate::grammar::Grammar;
use crate::graph::{Bookmark, Change, Graph, Vertex};
use crate::path::{Language, PathFinder, PathIndex};
use crate::proof::PathOracle;

#[derive(Debug)]
pub(super) struct Paths {
    index: PathIndex,
    /// For languages that are not tracked, and for witnesses.
    pub finder: PathFinder,
    bookmark: Bookmark,
    /// For each change of the index, the length of the graph's trail after it.
    ends: Vec<u32>,
}

impl Paths {
    pub fn new(grammar: &Grammar) -> Self {
        Paths {
            index: PathIndex::new(grammar),
            finder: PathFinder::new(),
            bookmark: Bookmark::default(),
            ends: Vec::new(),
        }
    }

    /// The index, for what does not depend on the graph.
    pub fn tracking(&mut self) -> &mut PathIndex {
        &mut self.index
    }

    /// Asks the index, which is first brought up to `graph`, and lends it `budget` meanwhile.
    #[inline(always)]
    pub fn ask<T>(
        &mut self,
        graph: &Graph,
        budget: &mut Budget,
        question: impl FnOnce(&mut PathIndex) -> Result<T>,
    ) -> Result<T> {
        self.follow(graph)?;
        std::mem::swap(self.index.budget(), budget);
        let answer = question(&mut self.index);
        std::mem::swap(self.index.budget(), budget);
        answer
    }

    #[inline(always)]
    pub fn follow(&mut self, graph: &Graph) -> Result<&mut PathIndex> {
        if self.bookmark != graph.bookmark() {
            self.catch_up(graph)?;
        }
        Ok(&mut self.index)
    }

    fn catch_up(&mut self, graph: &Graph) -> Result<()> {
        let kept = graph.kept_since(self.bookmark);
        while self.ends.pop_if(|end| *end as usize > kept).is_some() {}
        self.index.truncate(self.ends.len());
        let mut followed = self.ends.last().map_or(0, |&end| end as usize);
        self.bookmark = graph.bookmark().cut_to(followed);
        while followed < graph.changes().len() {
            followed += self.copy(&graph.changes()[followed..])?;
            self.ends.push(followed as u32);
            self.bookmark = self.bookmark.cut_to(followed);
        }
        Ok(())
    }

    /// Makes the first of the changes, or the first two if they add a leaf, and tells how many.
    #[inline]
    fn copy(&mut self, changes: &[Change]) -> Result<usize> {
        let next = Vertex::at(self.index.vertex_count());
        if let [Change::AddVertex, Change::AddEdge(edge), ..] = *changes {
            let mut ways = edge.both_ways().into_iter();
            if let Some((parent, letter, _)) = ways.find(|way| way.0 < next && way.2 == next) {
                return self.index.add_leaf(parent, letter).map(|_| 2);
            }
        }
        match changes[0] {
            Change::AddEdge(edge) => self.index.add_edge(edge).map(|_| 1),
            _ => self.index.add_vertex().map(|_| 1),
        }
    }

    pub fn bytes(&self) -> usize {
        self.index.memory() + self.finder.memory() + bytes_of(&self.ends)
    }
}

impl PathOracle for Paths {
    #[inline]
    fn joins(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<bool> {
        match self.index.tracked(language) {
            Some(view) => self.ask(graph, budget, |index| index.reaches_in(view, from, to)),
            None => self.finder.reaches(graph, language, from, to, budget),
        }
    }
}
