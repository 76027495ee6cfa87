//! Path queries that start from given vertices.

use super::closure::{Handover, Snapshot};
use super::follow::{Follower, Shortcut};
use super::search::{Meeting, Sweep};
use super::witness::Parser;
use super::{Dag, Language, Witness};
use crate::base::{Budget, Result};
use crate::bits::{Map, bytes_of};
use crate::grammar::Letter;
use crate::graph::{Edge, Graph, Vertex};

/// A finder that has met more languages than this starts afresh, so that it keeps none alive for ever.
const MOST_LANGUAGES: usize = 1 << 14;
/// Catching a shortcut up by this many changes costs about as much as the shortest search.
const FREE_BACKLOG: u64 = 8;

/// What the finder has learnt about one language.
#[derive(Debug)]
struct Known {
    /// Held so that no other language can take its identity.
    _language: Language,
    shortcut: Option<Follower<Shortcut>>,
    /// The work that searches have cost since the shortcut last caught up. It catches up when that
    /// would cost no more, so a language that is rarely asked never pays for an index.
    searched: u64,
    snapshot: Snapshot,
}

/// Runs a search, which counts as a no if it needs more than `effort`.
#[inline]
fn within(
    effort: Option<u64>,
    budget: &mut Budget,
    search: impl FnOnce(&mut Budget) -> Result<bool>,
) -> Result<bool> {
    let Some(effort) = effort else {
        return search(budget);
    };
    let mut part = Budget::of(effort);
    let found = search(&mut part).unwrap_or(false);
    budget.spend(part.spent().min(effort)).map(|()| found)
}

/// Scratch memory for path queries on one pair, one source or one target.
///
/// A finder works on any graph and language, and allocates nothing once it is warm. Each query looks
/// only at the part of the graph that it can reach: with a finite automaton that takes linear time, and
/// with a recursive one cubic time at worst. There, a query that outgrows the graph is handed to the
/// solver behind [`Closure`](crate::Closure), which does allocate, and is never much dearer than all pairs.
/// So are many long searches on one large graph.
///
/// Every query fails on a vertex that is not in the graph, and when the budget ends.
///
/// ```
/// use gseq::{Budget, ESystem, Edge, Grammar, Graph, PathFinder};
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
/// let (mut finder, budget) = (PathFinder::new(), &mut Budget::unlimited());
/// assert_eq!(finder.targets(&graph, &language, w, budget)?, [u, v]);
/// assert!(!finder.reaches(&graph, &language, v, w, budget)?);
/// # Ok(()) }
/// ```
#[derive(Debug, Default)]
pub struct PathFinder {
    meeting: Meeting,
    sweep: Sweep,
    recursive: Handover,
    parser: Parser,
    dag: Dag,
    numbers: Map<(usize, Letter), u32>,
    known: Vec<Known>,
    found: Vec<Vertex>,
}

impl PathFinder {
    /// A finder that holds no memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a string of the language spells a path from `from` to `to`.
    #[inline]
    pub fn reaches(
        &mut self,
        graph: &Graph,
        language: &Language,
        from: Vertex,
        to: Vertex,
        budget: &mut Budget,
    ) -> Result<bool> {
        graph.check_vertex(from.max(to))?;
        if graph.has_edge(Edge::new(from, language.letter(), to)) {
            return Ok(true);
        }
        self.reaches_by_more_than_an_edge(graph, language, [from, to], None, budget)
    }

    /// Whether a path is found by a search of at most `effort`. The vertices must be in the graph.
    #[inline]
    pub(crate) fn reaches_within(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool> {
        if graph.has_edge(Edge::new(from, language.letter(), to)) {
            return Ok(true);
        }
        self.reaches_by_more_than_an_edge(graph, language, [from, to], Some(effort), budget)
    }

    fn reaches_by_more_than_an_edge(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        effort: Option<u64>,
        budget: &mut Budget,
    ) -> Result<bool> {
        let automaton = language.automaton();
        if from == to && automaton.is_accepting(0) {
            return Ok(true);
        }
        if automaton.is_single_edge() {
            return Ok(false);
        }
        if !automaton.is_finite() {
            return within(effort, budget, |budget| {
                self.recursive.reaches(graph, language, [from, to], budget)
            });
        }
        let number = self.number(language);
        let known = &mut self.known[number as usize];
        if let Some(shortcut) = &mut known.shortcut
            && graph.only_grew()
            && shortcut.backlog(graph) as u64 <= known.searched + FREE_BACKLOG
        {
            known.searched = 0;
            if let Some(answer) = shortcut.on(graph, budget)?.holds(from, to) {
                return Ok(answer);
            }
        }
        if let Some(answer) = known.snapshot.recall(graph, from, to) {
            return Ok(answer);
        }
        let before = budget.spent();
        let answer = within(effort, budget, |budget| {
            self.meeting
                .run(graph, automaton, [from, to], Some(number), budget)
        })?;
        let work = budget.spent() - before;
        known.searched += work + FREE_BACKLOG;
        known
            .snapshot
            .note_search(graph, language, work, budget)
            .map(|()| answer)
    }

    fn number(&mut self, language: &Language) -> u32 {
        if self.known.len() >= MOST_LANGUAGES {
            self.numbers.clear();
            self.known.clear();
            self.meeting.forget_landmarks();
        }
        *self.numbers.entry(language.identity()).or_insert_with(|| {
            let shortcut = Shortcut::of(language);
            self.known.push(Known {
                _language: language.clone(),
                shortcut,
                searched: 0,
                snapshot: Snapshot::default(),
            });
            self.known.len() as u32 - 1
        })
    }

    /// The vertices that `from` reaches, in order.
    pub fn targets(
        &mut self,
        graph: &Graph,
        language: &Language,
        from: Vertex,
        budget: &mut Budget,
    ) -> Result<&[Vertex]> {
        graph.check_vertex(from)?;
        let mut found = std::mem::take(&mut self.found);
        found.clear();
        self.image(graph, language, std::iter::once(from), &mut found, budget)?;
        self.found = found;
        Ok(&self.found)
    }

    /// The vertices that reach `to`, in order.
    pub fn sources(
        &mut self,
        graph: &Graph,
        language: &Language,
        to: Vertex,
        budget: &mut Budget,
    ) -> Result<&[Vertex]> {
        self.targets(graph, &language.converse(), to, budget)
    }

    /// A path from `from` to `to` with its derivation, if there is one. It is short, though not
    /// always the shortest.
    pub fn witness(
        &mut self,
        graph: &Graph,
        language: &Language,
        from: Vertex,
        to: Vertex,
        budget: &mut Budget,
    ) -> Result<Option<Witness>> {
        let dag = self.derive(graph, language, [from, to], budget)?;
        Ok(dag.map(|dag| Witness::new(language, dag)))
    }

    /// The bytes that it holds on the heap.
    pub fn memory(&self) -> usize {
        let shortcuts = self
            .known
            .iter()
            .filter_map(|known| known.shortcut.as_ref());
        let searches = self.meeting.bytes() + self.sweep.bytes() + self.recursive.bytes();
        let witnesses = self.parser.bytes() + self.dag.bytes();
        searches
            + witnesses
            + bytes_of(&self.found)
            + self
                .known
                .iter()
                .map(|known| known.snapshot.bytes())
                .sum::<usize>()
            + shortcuts.map(|s| s.index.bytes()).sum::<usize>()
    }

    /// Appends the vertices that any of `sources` reaches to `out`, in order.
    pub(crate) fn image(
        &mut self,
        graph: &Graph,
        language: &Language,
        sources: impl Iterator<Item = Vertex>,
        out: &mut Vec<Vertex>,
        budget: &mut Budget,
    ) -> Result<()> {
        match language.automaton() {
            finite if finite.is_finite() => self.sweep.run(graph, finite, sources, out, budget),
            _ => self.recursive.image(graph, language, sources, out, budget),
        }
    }

    /// A witness in the finder's own memory. An edge may be derived in it more than once.
    pub(crate) fn derive(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<Option<&Dag>> {
        graph.check_vertex(from.max(to))?;
        let PathFinder {
            meeting,
            recursive,
            parser,
            dag,
            ..
        } = self;
        let (system, automaton) = (language.system(), language.automaton());
        let edge = Edge::new(from, language.letter(), to);
        dag.clear();
        if graph.has_edge(edge) {
            dag.push(edge, None, []);
        } else if automaton.is_finite() {
            if !meeting.run(graph, automaton, [from, to], None, budget)? {
                return Ok(None);
            }
            parser.word.clear();
            meeting.spell(&mut parser.word);
            parser.parse(system, language.letter(), from, dag, budget)?;
        } else if !recursive.derive(graph, language, [from, to], (parser, dag), budget)? {
            return Ok(None);
        }
        Ok(Some(dag))
    }
}
