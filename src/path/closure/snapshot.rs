//! All pairs of a finite automaton, for a large graph on which single searches keep being long.

use super::Closure;
use super::meter::Meter;
use crate::base::{Budget, Result};
use crate::graph::{Bookmark, Graph, Vertex};
use crate::path::automata::Language;

/// On a graph no larger than this a search is short anyway, and must not allocate.
const LARGEST_SEARCHED: usize = 2048;
/// A search that costs no more than this is not worth saving.
const SHORT_SEARCH: u64 = 256;
/// All pairs are first tried when searches have cost so many passes over the graph.
const FIRST_ATTEMPT: u64 = 16;

/// It is taken once searches have cost as much as it does, so it at most doubles their work.
#[derive(Debug, Default)]
pub(crate) struct Snapshot {
    taken: Option<(Box<Closure>, Bookmark)>,
    /// The work of long searches since the last was taken, and what it was at the last failed attempt.
    searched: u64,
    failed_at: u64,
}

impl Snapshot {
    /// The answer, if the snapshot has it. A pair stays joined for as long as the graph only grows.
    #[inline]
    pub fn recall(&self, graph: &Graph, from: Vertex, to: Vertex) -> Option<bool> {
        let (closure, moment) = self
            .taken
            .as_ref()
            .filter(|taken| graph.has_grown_from(taken.1))?;
        let joined = closure.contains(from, to);
        (joined || *moment == graph.bookmark()).then_some(joined)
    }

    #[inline]
    pub fn note_search(
        &mut self,
        graph: &Graph,
        language: &Language,
        work: u64,
        budget: &mut Budget,
    ) -> Result<()> {
        if work <= SHORT_SEARCH || graph.vertex_count() <= LARGEST_SEARCHED {
            return Ok(());
        }
        self.searched += work;
        if self.searched >= (FIRST_ATTEMPT * graph.changes().len() as u64).max(2 * self.failed_at) {
            self.failed_at = self.searched;
            let all_pairs = |meter: &mut Meter| Closure::metered(graph, language, meter);
            if let Some(closure) = Meter::attempt(budget, self.searched, all_pairs)? {
                *self = Snapshot {
                    taken: Some((Box::new(closure), graph.bookmark())),
                    ..Self::default()
                };
            }
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.taken.as_ref().map_or(0, |taken| taken.0.memory())
    }
}
