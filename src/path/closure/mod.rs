//! All pairs at once.

use super::{Language, PathFinder};
use crate::base::{Budget, Result};
use crate::bits::Lists;
use crate::graph::{Graph, Vertex};

/// Every pair of vertices that a path in a language joins.
#[derive(Clone, Debug)]
pub struct Closure {
    targets: Lists<Vertex>,
}

impl Closure {
    /// Solves the all-pairs query.
    ///
    /// # Errors
    /// The budget ends.
    pub fn new(graph: &Graph, language: &Language, budget: &mut Budget) -> Result<Self> {
        let (mut finder, mut targets) = (PathFinder::new(), Lists::default());
        for from in graph.vertices() {
            targets.push(
                finder
                    .targets(graph, language, from, budget)?
                    .iter()
                    .copied(),
            );
        }
        Ok(Closure { targets })
    }

    /// The number of pairs.
    pub fn count(&self) -> u64 {
        self.targets.items().len() as u64
    }

    /// Whether a path leads from `from` to `to`. None does if either is not in the graph.
    pub fn contains(&self, from: Vertex, to: Vertex) -> bool {
        self.row(from).binary_search(&to).is_ok()
    }

    /// The vertices that `from` reaches, in order.
    pub fn targets(&self, from: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        self.row(from).iter().copied()
    }

    /// All pairs, in order.
    pub fn pairs(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let sources = (0..self.targets.len() as u32).map(Vertex);
        sources.flat_map(|from| self.targets(from).map(move |to| (from, to)))
    }

    /// The bytes that it holds on the heap.
    pub fn memory(&self) -> usize {
        self.targets.bytes()
    }

    fn row(&self, from: Vertex) -> &[Vertex] {
        if from.index() < self.targets.len() {
            self.targets.get(from.index())
        } else {
            &[]
        }
    }
}
