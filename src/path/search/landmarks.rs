//! Points on long paths that were found before.
//!
//! A proof that sends one diamond down a chain of boxes asks for ever longer paths from one vertex.
//! With landmarks each search ends where the last one passed, so the whole proof is linear.

use crate::bits::{Set, heap_bytes};
use crate::graph::{Bookmark, Graph, Vertex};

/// A product state that is connected to one end of a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Landmark {
    /// The finder's number for the language, doubled, plus 1 if `end` is the target.
    pub search: u32,
    pub end: Vertex,
    pub state: u32,
    pub vertex: Vertex,
}

#[derive(Debug, Default)]
pub(super) struct Landmarks {
    known: Set<Landmark>,
    /// Each with the length that the graph's trail had when it was found.
    by_age: Vec<(Landmark, usize)>,
    bookmark: Bookmark,
}

impl Landmarks {
    /// Forgets those that may rest on an edge that is gone, and all once they outgrow the graph.
    #[inline]
    pub fn catch_up(&mut self, graph: &Graph) {
        if !self.by_age.is_empty() {
            let usable = graph.only_grew() && self.by_age.len() <= graph.changes().len();
            self.keep(if usable {
                graph.kept_since(self.bookmark)
            } else {
                0
            });
        }
        self.bookmark = graph.bookmark();
    }

    /// Forgets those that were found when the trail was longer than `kept`.
    pub fn keep(&mut self, kept: usize) {
        while let Some((landmark, _)) = self.by_age.pop_if(|entry| entry.1 > kept) {
            self.known.remove(&landmark);
        }
    }

    #[inline]
    pub fn contains(&self, landmark: Landmark) -> bool {
        !self.by_age.is_empty() && self.look_up(landmark)
    }

    #[inline(never)]
    fn look_up(&self, landmark: Landmark) -> bool {
        self.known.contains(&landmark)
    }

    pub fn insert(&mut self, graph: &Graph, landmark: Landmark) {
        if graph.only_grew() && self.known.insert(landmark) {
            self.by_age.push((landmark, graph.changes().len()));
        }
    }

    heap_bytes!(known, by_age);
}
