//! Saturation: applying inverse Horn rules until none adds an edge.

use crate::base::{Budget, Result};
use crate::bits::{Ones, Row, Rows};
use crate::grammar::{Grammar, Letter, Pair, PairSet};
use crate::graph::{Edge, GSequent, Graph, Label, Vertex};

/// The vertices that a word leads to from one start, each with one path.
#[derive(Debug, Default)]
pub(super) struct Paths {
    rows: Rows,
    /// Each vertex reached, with the index of the one before it. The layers follow each other.
    reached: Vec<(Vertex, usize)>,
    path: Vec<Vertex>,
}

impl Paths {
    /// Follows `word` from `start`, and returns where in `reached` the last layer lies.
    fn follow(
        &mut self,
        graph: &Graph,
        start: Vertex,
        word: &[Letter],
        budget: &mut Budget,
    ) -> Result<std::ops::Range<usize>> {
        self.reached.clear();
        self.reached.push((start, 0));
        let mut layer = 0..1;
        for &letter in word {
            let mut seen = Row::default();
            for before in layer.clone() {
                let row = graph.row(self.reached[before].0, letter);
                for (index, bits) in row.into_iter().flat_map(|row| graph.rows().words(row)) {
                    let new = self.rows.set_bits(&mut seen, index, bits);
                    self.reached
                        .extend(Ones::new(index, new).map(|vertex| (Vertex(vertex), before)));
                }
            }
            self.rows.clear(&mut seen);
            layer = layer.end..self.reached.len();
        }
        budget.spend_on(self.reached.len()).map(|()| layer)
    }

    fn path_to(&mut self, mut at: usize) -> &[Vertex] {
        self.path.clear();
        self.path.push(self.reached[at].0);
        while at != 0 {
            at = self.reached[at].1;
            self.path.push(self.reached[at].0);
        }
        self.path.reverse();
        &self.path
    }

    /// Adds every edge that the Horn rules of `pairs` derive, and reports each step that adds one.
    pub fn saturate<L: Label>(
        &mut self,
        gsequent: &mut GSequent<L>,
        (grammar, pairs): (&Grammar, &PairSet),
        budget: &mut Budget,
        mut report: impl FnMut(Pair, &[Vertex], Edge) -> Result<()>,
    ) -> Result<()> {
        loop {
            let edges = gsequent.graph().edge_count();
            for pair in pairs.iter() {
                for start in gsequent.graph().vertices() {
                    for at in self.follow(gsequent.graph(), start, grammar.body(pair), budget)? {
                        let edge = Edge::new(start, grammar.head(pair), self.reached[at].0);
                        if gsequent.add_edge(edge)? {
                            report(pair, self.path_to(at), edge)?;
                        }
                    }
                }
            }
            if gsequent.graph().edge_count() == edges {
                return Ok(());
            }
        }
    }
}

impl Graph {
    /// Whether `word` spells a path from `from` to `to`. At most linear in the graph for each letter.
    ///
    /// # Errors
    /// A vertex is not in the graph, or the budget ends.
    pub fn has_path(
        &self,
        from: Vertex,
        word: &[Letter],
        to: Vertex,
        budget: &mut Budget,
    ) -> Result<bool> {
        self.check_vertex(from.max(to))?;
        let mut paths = Paths::default();
        let last = paths.follow(self, from, word, budget)?;
        Ok(paths.reached[last].iter().any(|&(vertex, _)| vertex == to))
    }

    /// Whether no inverse of a Horn rule of `pairs` adds an edge.
    ///
    /// # Errors
    /// A pair is of another grammar, or the budget ends.
    pub fn is_saturated(
        &self,
        grammar: &Grammar,
        pairs: &PairSet,
        budget: &mut Budget,
    ) -> Result<bool> {
        grammar.check_pairs(pairs)?;
        let mut paths = Paths::default();
        for (pair, start) in pairs
            .iter()
            .flat_map(|pair| self.vertices().map(move |start| (pair, start)))
        {
            let last = paths.follow(self, start, grammar.body(pair), budget)?;
            let derived = |&(end, _): &(Vertex, usize)| {
                self.has_edge(Edge::new(start, grammar.head(pair), end))
            };
            if !paths.reached[last].iter().all(derived) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
