//! The answers of one language, kept up on a graph that only grows and rolls back.

use super::follow::{Follower, ProductIndex, Shortcut};
use super::{Language, PathFinder};
use crate::base::{Budget, Result};
use crate::graph::{Change, Edge, Graph, Vertex};

/// Past this many vertices the product index, which can be quadratic, is built only for the one
/// question that needs it: which pairs are new.
const LARGEST_INDEXED: usize = 2048;

/// Picks the cheapest way to answer for the language and the graph at hand.
#[derive(Debug)]
pub(crate) struct Tracker {
    language: Language,
    shortcut: Option<Follower<Shortcut>>,
    product: Option<Box<Follower<ProductIndex>>>,
}

impl Tracker {
    pub fn new(language: &Language) -> Self {
        Tracker {
            language: language.clone(),
            shortcut: Shortcut::of(language),
            product: None,
        }
    }

    pub fn language(&self) -> &Language {
        &self.language
    }

    fn product(&mut self, graph: &Graph, budget: &mut Budget) -> Result<&mut ProductIndex> {
        let fresh = || Box::new(Follower::new(ProductIndex::new(&self.language)));
        self.product.get_or_insert_with(fresh).on(graph, budget)
    }

    fn worth_indexing(&self, graph: &Graph) -> bool {
        graph.vertex_count() <= LARGEST_INDEXED && !self.language.automaton().is_single_edge()
    }

    /// Both vertices must be in the graph, here and below.
    #[inline]
    pub fn holds(
        &mut self,
        graph: &Graph,
        finder: &mut PathFinder,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<bool> {
        if let Some(shortcut) = &mut self.shortcut
            && let Some(answer) = shortcut.on(graph, budget)?.holds(from, to)
        {
            return Ok(answer);
        }
        self.holds_without_shortcut(graph, finder, [from, to], budget)
    }

    fn holds_without_shortcut(
        &mut self,
        graph: &Graph,
        finder: &mut PathFinder,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<bool> {
        if self.worth_indexing(graph) {
            return Ok(self.product(graph, budget)?.holds(from, to));
        }
        finder.reaches(graph, &self.language, from, to, budget)
    }

    /// Appends the vertices that `vertex` reaches, or with `backward` that reach it, in order.
    pub fn image(
        &mut self,
        graph: &Graph,
        finder: &mut PathFinder,
        (vertex, backward): (Vertex, bool),
        out: &mut Vec<Vertex>,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.language.automaton().is_finite() || !self.worth_indexing(graph) {
            let language = if backward {
                self.language.converse()
            } else {
                self.language.clone()
            };
            return finder.image(graph, &language, std::iter::once(vertex), out, budget);
        }
        let index = self.product(graph, budget)?;
        if backward {
            out.extend(index.sources(vertex))
        } else {
            out.extend(index.targets(vertex))
        }
        Ok(())
    }

    /// Visits, once each, the pairs that the changes from `position` on have joined.
    pub fn pairs_since(
        &mut self,
        graph: &Graph,
        position: usize,
        mut visit: impl FnMut(Vertex, Vertex),
        budget: &mut Budget,
    ) -> Result<()> {
        let mut counted = |budget: &mut Budget, from, to| budget.spend(1).map(|()| visit(from, to));
        if self.language.automaton().is_single_edge() {
            let added = graph.changes()[position..]
                .iter()
                .filter_map(|change| match *change {
                    Change::AddEdge(edge) => Some(edge),
                    _ => None,
                });
            let mut ways = added
                .flat_map(Edge::both_ways)
                .filter(|way| way.1 == self.language.letter());
            return ways.try_for_each(|(from, _, to)| counted(budget, from, to));
        }
        if let Some(shortcut) = &mut self.shortcut {
            let index = shortcut.on(graph, budget)?;
            if let Some(outcome) = index.pairs_since(position, |from, to| counted(budget, from, to))
            {
                return outcome;
            }
        }
        self.product(graph, budget)?
            .pairs_since(position, |from, to| counted(budget, from, to))
    }

    pub fn bytes(&self) -> usize {
        self.shortcut
            .as_ref()
            .map_or(0, |shortcut| shortcut.index.bytes())
            + self
                .product
                .as_ref()
                .map_or(0, |product| product.index.bytes())
    }
}
