//! The dependency graph of an E-system.

use super::{Grammar, Pair, PairSet};
use crate::base::Result;
use crate::bits::Lists;

/// Which pairs of an E-system see which: `h` sees `h'` when the body of `h` mentions, in either
/// direction, the edge type that `h'` produces.
///
/// Every edge is routed through a node for its edge type, so the graph is as large as the grammar
/// even where the relation is quadratic. Each operation is linear in that size.
#[derive(Clone, Debug)]
pub struct DependencyGraph {
    pairs: PairSet,
    /// Nodes are the grammar's pairs, then its edge types.
    first_type: u32,
    sees: Lists<u32>,
    seen_by: Lists<u32>,
}

impl DependencyGraph {
    /// The dependency graph of the E-system `pairs`.
    ///
    /// # Errors
    /// A pair is not of this grammar.
    pub fn new(grammar: &Grammar, pairs: &PairSet) -> Result<Self> {
        grammar.check_pairs(pairs)?;
        Ok(Self::of_checked(grammar, pairs))
    }

    pub(crate) fn of_checked(grammar: &Grammar, pairs: &PairSet) -> Self {
        let first_type = grammar.pairs().len() as u32;
        let (mut edges, mut mentioned) = (Vec::new(), Vec::new());
        for pair in pairs.iter() {
            edges.push((first_type + grammar.head(pair).edge_type().0, pair.0));
            mentioned.extend(
                grammar
                    .body(pair)
                    .iter()
                    .map(|x| first_type + x.edge_type().0),
            );
            mentioned.sort_unstable();
            mentioned.dedup();
            edges.extend(mentioned.drain(..).map(|node| (pair.0, node)));
        }
        let nodes = first_type as usize + grammar.edge_types().len();
        let reversed: Vec<(u32, u32)> = edges.iter().map(|&(from, to)| (to, from)).collect();
        DependencyGraph {
            pairs: pairs.clone(),
            first_type,
            sees: Lists::grouped(nodes, &edges),
            seen_by: Lists::grouped(nodes, &reversed),
        }
    }

    /// Its vertices.
    pub fn pairs(&self) -> &PairSet {
        &self.pairs
    }

    /// The other pairs that `pair` sees in one step.
    pub fn sees(&self, pair: Pair) -> impl Iterator<Item = Pair> + '_ {
        let types = if self.pairs.contains(pair) {
            self.sees.get(pair.index())
        } else {
            &[]
        };
        let producers = types.iter().flat_map(|&node| self.sees.get(node));
        producers
            .map(|&node| Pair(node))
            .filter(move |&other| other != pair)
    }

    /// The least fracturable set that holds those of `pairs` that are in the graph.
    pub fn fracturable_closure(&self, pairs: &PairSet) -> PairSet {
        self.reach(&self.sees, pairs)
    }

    /// The least anti-fracturable set that holds those of `pairs` that are in the graph.
    pub fn anti_fracturable_closure(&self, pairs: &PairSet) -> PairSet {
        self.reach(&self.seen_by, pairs)
    }

    /// Whether `pairs` is a subset of the graph that sees nothing outside itself.
    pub fn is_fracturable(&self, pairs: &PairSet) -> bool {
        self.fracturable_closure(pairs) == *pairs
    }

    /// Whether `pairs` is the complement of a fracturable set.
    pub fn is_anti_fracturable(&self, pairs: &PairSet) -> bool {
        self.anti_fracturable_closure(pairs) == *pairs
    }

    /// The graph as it is stored, and the first node that is an edge type.
    pub(crate) fn routed(&self) -> (&Lists<u32>, u32) {
        (&self.sees, self.first_type)
    }

    fn reach(&self, edges: &Lists<u32>, start: &PairSet) -> PairSet {
        let mut pending: Vec<u32> = start
            .intersection(&self.pairs)
            .iter()
            .map(|p| p.0)
            .collect();
        let mut visited = vec![false; edges.len()];
        let mut reached = PairSet::new();
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut visited[node as usize], true) {
                continue;
            }
            if node < self.first_type {
                reached.insert(Pair(node));
            }
            pending.extend(edges.get(node));
        }
        reached
    }
}
