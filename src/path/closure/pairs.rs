//! The answer to an all-pairs query.

use std::fmt;

use super::log::Log;
use super::meter::Meter;
use super::sets::{EMPTY, SetId, Sets};
use super::solver::Solver;
use super::wave::{Columns, Roots, Wave};
use crate::base::{Budget, Result};
use crate::bits::{Ones, bytes_of};
use crate::graph::{Graph, Vertex};
use crate::path::automata::Language;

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
    /// By source.
    rows: Vec<SetId>,
    sets: Sets,
    columns: Columns,
    count: u64,
}

impl Closure {
    /// Solves the query, in time cubic in the number of vertices at worst.
    ///
    /// # Errors
    /// The budget ends, or the product of the graph with the automata outgrows its ids.
    pub fn new(graph: &Graph, language: &Language, budget: &mut Budget) -> Result<Self> {
        Self::metered(graph, language, &mut Meter::new(budget))
    }

    pub(super) fn metered(graph: &Graph, language: &Language, meter: &mut Meter) -> Result<Self> {
        meter.spend(graph.vertex_count())?;
        let mut solver = Solver::new(graph, language, Log(None));
        let sources = solver.solve(graph, graph.vertices(), meter)?;
        let roots = &mut Roots::from(sources.clone());
        let wave = Wave::new(&solver.product, roots, sources.len(), |_| true, meter)?;
        let rows: Vec<SetId> = sources.iter().map(|&source| wave.row(source)).collect();
        Ok(Closure {
            count: rows.iter().map(|&row| u64::from(wave.sets.len(row))).sum(),
            rows,
            sets: wave.sets,
            columns: wave.columns,
        })
    }

    /// The number of pairs, in constant time.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether a path leads from `from` to `to`, in logarithmic time at worst. None does if either
    /// vertex was not in the graph.
    pub fn contains(&self, from: Vertex, to: Vertex) -> bool {
        let row = self.sets.view(self.row(from));
        let is_set = |column: u32| row.word(column / 64) >> (column % 64) & 1 == 1;
        self.columns.of(to).is_some_and(is_set)
    }

    /// The vertices that `from` reaches, in order. They are collected and sorted at the call.
    pub fn targets(&self, from: Vertex) -> impl Iterator<Item = Vertex> + use<> {
        let mut targets = Vec::new();
        self.append_targets(from, &mut Vec::new(), &mut targets);
        targets.into_iter()
    }

    /// All pairs, by source and then by target. Only one source's are spelled out at a time.
    pub fn pairs(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let sources = (0..self.rows.len() as u32).map(Vertex);
        sources.flat_map(|from| self.targets(from).map(move |to| (from, to)))
    }

    /// The bytes that it holds on the heap.
    pub fn memory(&self) -> usize {
        bytes_of(&self.rows) + self.sets.bytes() + self.columns.bytes()
    }

    /// Appends the vertices that `from` reaches to `out`, in order. `bitset` is scratch.
    pub(super) fn append_targets(
        &self,
        from: Vertex,
        bitset: &mut Vec<u64>,
        out: &mut Vec<Vertex>,
    ) {
        let row = self.row(from);
        let (view, len) = (self.sets.view(row), self.sets.len(row) as usize);
        let vertex = |column: u32| self.columns.vertices[column as usize];
        let (start, words) = (out.len(), self.rows.len().div_ceil(64));
        out.reserve(len);
        if words > 8 * len {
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

    fn row(&self, from: Vertex) -> SetId {
        self.rows.get(from.index()).copied().unwrap_or(EMPTY)
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Closure");
        fields.field("count", &self.count).finish_non_exhaustive()
    }
}
