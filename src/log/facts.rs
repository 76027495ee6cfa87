//! Which entry of the branch put each fact at each vertex.

use crate::bits::{StackTable, heap_bytes, pair_key};
use crate::graph::Vertex;

/// Of the copies of one fact at one vertex, only so many of the latest are looked at for an older
/// one. A step that adds and removes a formula over and over would otherwise take quadratic time.
const LONGEST_SEARCH: usize = 32;

#[derive(Clone, Copy, Debug)]
struct Copy {
    /// The position after the entry that added it, so that those of the goal have 0.
    added_by: u32,
    is_present: bool,
}

#[derive(Clone, Copy, Debug)]
struct Removal {
    entry: u32,
    copy: u32,
}

#[derive(Debug, Default)]
pub(super) struct FactIndex {
    copies: StackTable<Copy>,
    removals: Vec<Removal>,
    /// For each entry whose changes are unknown, the number of copies before it. Those may be gone,
    /// so they are out of sight. All that is before such an entry is kept anyway.
    horizons: Vec<Horizon>,
}

#[derive(Clone, Copy, Debug)]
struct Horizon {
    entry: u32,
    copies: usize,
}

impl FactIndex {
    #[inline]
    fn visible(&self, vertex: Vertex, fact: u32) -> impl Iterator<Item = (usize, &Copy)> {
        let first = self.horizons.last().map_or(0, |horizon| horizon.copies);
        let copies = self.copies.find(pair_key(vertex.0, fact));
        copies.take_while(move |&(position, _)| position >= first)
    }

    /// The oldest copy that is present, or the next oldest after `skipped`.
    #[inline]
    fn oldest(&self, vertex: Vertex, fact: u32, skipped: usize) -> Option<(usize, &Copy)> {
        let present = || {
            let present = self.visible(vertex, fact).filter(|copy| copy.1.is_present);
            present.take(LONGEST_SEARCH.max(skipped + 1))
        };
        if skipped == 0 {
            return present().last();
        }
        present().nth(present().count().checked_sub(skipped + 1)?)
    }

    /// Adds a copy for an entry, or with `None` for the goal.
    #[inline]
    pub fn add_copy(&mut self, entry: Option<u32>, vertex: Vertex, fact: u32) {
        let copy = Copy {
            added_by: entry.map_or(0, |entry| entry + 1),
            is_present: true,
        };
        self.copies.push(pair_key(vertex.0, fact), copy);
    }

    /// Adds a fact to a set. In one, only the latest copy can be present.
    #[inline(always)]
    pub fn insert(&mut self, entry: u32, vertex: Vertex, fact: u32) {
        let latest = self.visible(vertex, fact).next().map(|copy| *copy.1);
        if !latest.is_some_and(|copy| copy.is_present) {
            self.add_copy(Some(entry), vertex, fact);
        }
    }

    /// Takes out the copy that [`adder`](Self::adder) gives first.
    pub fn remove(&mut self, entry: u32, vertex: Vertex, fact: u32, is_multiset: bool) {
        let found = match is_multiset {
            true => self.oldest(vertex, fact, 0),
            false => self.visible(vertex, fact).next(),
        };
        if let Some((position, _)) = found.filter(|copy| copy.1.is_present) {
            self.copies.get_mut(position).is_present = false;
            let copy = position as u32;
            self.removals.push(Removal { entry, copy });
        }
    }

    /// The entry that added a fact, unless the goal has it or it was never there. In a multiset,
    /// `skipped` copies are spoken for. A fact that is gone counts, since a lemma may need only that.
    #[inline]
    pub fn adder(&self, vertex: Vertex, fact: u32, skipped: Option<usize>) -> Option<u32> {
        let oldest = skipped.and_then(|skipped| self.oldest(vertex, fact, skipped));
        let (_, copy) = oldest.or_else(|| self.visible(vertex, fact).next())?;
        copy.added_by.checked_sub(1)
    }

    pub fn lose_sight(&mut self, entry: u32) {
        let copies = self.copies.len();
        self.horizons.push(Horizon { entry, copies });
    }

    /// Undoes what the entries from `entry` on have done.
    #[inline]
    pub fn undo_from(&mut self, entry: u32) {
        while let Some(removal) = self.removals.pop_if(|removal| removal.entry >= entry) {
            self.copies.get_mut(removal.copy as usize).is_present = true;
        }
        self.copies.pop_while(|_, copy| copy.added_by > entry);
        while self.horizons.pop_if(|last| last.entry >= entry).is_some() {}
    }

    pub fn clear(&mut self) {
        self.undo_from(0);
        self.copies.truncate(0);
    }

    /// Every fact that any vertex of the branch has had.
    pub fn all(&self) -> impl Iterator<Item = u32> + '_ {
        self.copies.keys().map(|key| key as u32)
    }

    heap_bytes!(copies, removals, horizons);
}
