//! The undo trail of a graph, and bookmarks that let a cache learn what happened in its absence.

use super::Edge;
use crate::bits::{heap_bytes, unique_number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    AddVertex,
    AddEdge(Edge),
    RemoveEdge(Edge),
}

/// A moment in the life of one graph. The default is a moment of no graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bookmark {
    graph: u64,
    rollbacks: u64,
    len: usize,
}

impl Bookmark {
    /// The length of the trail at that moment.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// The same moment, for a reader that got only so far along the trail.
    #[inline]
    pub fn cut_to(self, len: usize) -> Self {
        Bookmark { len, ..self }
    }
}

#[derive(Debug)]
pub(super) struct History {
    pub changes: Vec<Change>,
    /// Tells this graph from every other in the process. It never shows in output.
    identity: u64,
    rollbacks: u64,
    /// `(rollback number, length that it left)` for each rollback that no later one has undercut.
    /// Both parts increase along the vector.
    low_water: Vec<(u64, usize)>,
}

impl Default for History {
    fn default() -> Self {
        History {
            changes: Vec::new(),
            identity: unique_number(),
            rollbacks: 0,
            low_water: Vec::new(),
        }
    }
}

impl Clone for History {
    fn clone(&self) -> Self {
        History {
            changes: self.changes.clone(),
            ..History::default()
        }
    }
}

impl History {
    pub fn identity(&self) -> u64 {
        self.identity
    }

    /// Records that the trail was just cut back.
    #[inline]
    pub fn note_rollback(&mut self) {
        let len = self.changes.len();
        while self.low_water.last().is_some_and(|&(_, left)| left >= len) {
            self.low_water.pop();
        }
        self.rollbacks += 1;
        self.low_water.push((self.rollbacks, len));
    }

    #[inline]
    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            graph: self.identity,
            rollbacks: self.rollbacks,
            len: self.changes.len(),
        }
    }

    #[inline]
    pub fn kept_since(&self, bookmark: Bookmark) -> usize {
        if bookmark.graph != self.identity {
            return 0;
        }
        let later = self
            .low_water
            .iter()
            .rev()
            .take_while(|mark| mark.0 > bookmark.rollbacks);
        later
            .last()
            .map_or(bookmark.len, |&(_, left)| left.min(bookmark.len))
    }

    heap_bytes!(changes, low_water);
}
