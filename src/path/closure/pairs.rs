//! The answer to an all-pairs query.

use std::fmt;

use super::columns::{Column, Columns, Word};
use super::sets::{SetId, Sets};
use crate::base::{Budget, Result};
use crate::bits::{IdVec, Ones};
use crate::graph::Vertex;

/// Sorting one target costs about as much as passing over this many words of a bitset.
const SORTING_COST: usize = 8;

/// Every pair of vertices that a path in a language joins.
///
/// It is a snapshot, and borrows nothing. Vertices with the same targets share a row, and a row is
/// stored as runs where it can be, so the memory is often far below the number of pairs: linear for an
/// equivalence, or for the transitive closure of a tree. At worst it is a bit for each pair and state.
/// For one pair, one source or one target, see [`PathFinder`](crate::PathFinder).
///
/// ```
/// use gseq::{Budget, Closure, ESystem, Edge, Grammar, Graph};
///
/// # fn main() -> gseq::Result<()> {
/// let mut grammar = Grammar::new();
/// let a = grammar.add_edge_type("a")?.forward();
/// let tra = grammar.add_pair("tra", a, &[a, a])?;
/// let language = ESystem::new(grammar, [tra].into_iter().collect())?.language(a)?;
///
/// let mut graph = Graph::new();
/// let [w, u, v] = [graph.add_vertex()?, graph.add_vertex()?, graph.add_vertex()?];
/// graph.add_edge(Edge::new(w, a, u))?;
/// graph.add_edge(Edge::new(u, a, v))?;
///
/// let closure = Closure::new(&graph, &language, &mut Budget::unlimited())?;
/// assert_eq!(closure.count(), 3);
/// assert!(closure.pairs().eq([(w, u), (w, v), (u, v)]));
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Closure {
    rows: IdVec<Vertex, SetId>,
    sets: Sets,
    columns: Columns,
    count: u64,
}

impl Closure {
    pub(super) fn of_rows(rows: Vec<SetId>, sets: Sets, columns: Columns) -> Self {
        Closure {
            count: rows.iter().map(|&row| u64::from(sets.len(row))).sum(),
            rows: rows.into(),
            sets,
            columns,
        }
    }

    /// The number of pairs, in constant time.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether a path leads from `from` to `to`, in logarithmic time at worst. None does if either
    /// vertex was not in the graph.
    pub fn contains(&self, from: Vertex, to: Vertex) -> bool {
        let row = self.sets.view(self.row(from));
        let wanted = self.columns.of(to).map(Word::of);
        wanted.is_some_and(|word| row.bits(word.index) & word.bits != 0)
    }

    /// The vertices that `from` reaches, in order. They are collected and sorted at the call.
    pub fn targets(&self, from: Vertex) -> impl Iterator<Item = Vertex> + use<> {
        let mut targets = Vec::new();
        self.append_targets(from, &mut Vec::new(), &mut targets);
        targets.into_iter()
    }

    /// All pairs, by source and then by target. Only one source's are spelled out at a time.
    pub fn pairs(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let sources = self.rows.ids();
        sources.flat_map(|from| self.targets(from).map(move |to| (from, to)))
    }

    /// The bytes that it holds on the heap.
    pub fn memory(&self) -> usize {
        self.rows.bytes() + self.sets.bytes() + self.columns.bytes()
    }

    /// Appends the vertices that `from` reaches to `out`, in order. `bitset` is scratch.
    pub(crate) fn append_targets(
        &self,
        from: Vertex,
        bitset: &mut Vec<u64>,
        out: &mut Vec<Vertex>,
    ) {
        let row = self.row(from);
        let view = self.sets.view(row);
        let len = self.sets.len(row) as usize;
        let vertex = |column: Column| self.columns.vertices[column];
        let start = out.len();
        let words = self.rows.len().div_ceil(64);
        out.reserve(len);
        if words > SORTING_COST * len {
            view.for_each(|column| out.push(vertex(column)));
            return out[start..].sort_unstable();
        }
        bitset.clear();
        bitset.resize(words, 0);
        view.for_each(|column| {
            let target = vertex(column).index();
            bitset[target / 64] |= 1 << (target % 64);
        });
        for (index, &bits) in (0..).zip(&*bitset) {
            out.extend(Ones::new(index, bits).map(Vertex));
        }
    }

    /// The vertices that any of `sources` reaches, in order.
    pub(crate) fn image(&self, sources: &[Vertex], budget: &mut Budget) -> Result<Vec<Vertex>> {
        let mut reached = vec![0; self.columns.len().div_ceil(64)];
        for &source in sources {
            let row = self.sets.view(self.row(source));
            row.for_each_word(|word| reached[word.index as usize] |= word.bits);
            budget.spend_on(1 + row.cells.len())?;
        }
        let columns = (0..)
            .zip(reached)
            .flat_map(|(index, bits)| Word { index, bits }.columns());
        let mut targets: Vec<Vertex> = columns
            .map(|column| self.columns.vertices[column])
            .collect();
        targets.sort_unstable();
        Ok(targets)
    }

    fn row(&self, from: Vertex) -> SetId {
        self.rows.get(from.index()).copied().unwrap_or(Sets::EMPTY)
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Closure");
        fields.field("count", &self.count).finish_non_exhaustive()
    }
}
