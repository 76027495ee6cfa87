//! A label made of formulas.

use smallvec::SmallVec;

use super::Term;
use crate::bits::{Map, mix};
use crate::graph::Label;

/// A sequent with more formulas than this looks them up in a table.
const LONGEST_SCAN: usize = 32;

/// A side of `=>`. A one-sided sequent has only a right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// The antecedent.
    Left,
    /// The succedent.
    Right,
}

/// What the formulas on one side of a label form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Contexts {
    /// Copies count.
    #[default]
    Multiset,
    /// A formula is there or not.
    Set,
}

/// A formula with its side.
#[inline]
fn member(side: Side, formula: Term) -> u32 {
    formula.0 << 1 | side as u32
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    member: u32,
    copies: u32,
}

/// Formulas on two sides: the built-in [`Label`]. Look-ups and edits take constant time.
#[derive(Clone, Debug, Default)]
pub struct Sequent {
    entries: SmallVec<[Entry; 2]>,
    positions: Option<Box<Map<u32, u32>>>,
    fingerprint: u128,
}

/// A change to a [`Sequent`].
#[derive(Clone, Copy, Debug)]
pub struct SequentEdit {
    member: u32,
    operation: Operation,
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Add(Contexts),
    Remove(Contexts),
    /// Puts a formula back where it stood, so that an undo restores the order too.
    Restore {
        copies: u32,
        position: u32,
    },
}

impl SequentEdit {
    /// Adds a formula, or in a multiset one more copy of it.
    #[inline]
    pub fn add(contexts: Contexts, side: Side, formula: Term) -> Self {
        SequentEdit {
            member: member(side, formula),
            operation: Operation::Add(contexts),
        }
    }

    /// Takes a formula out, or in a multiset one copy of it.
    #[inline]
    pub fn remove(contexts: Contexts, side: Side, formula: Term) -> Self {
        SequentEdit {
            member: member(side, formula),
            operation: Operation::Remove(contexts),
        }
    }
}

impl Sequent {
    /// The number of distinct formulas, one on both sides counting twice.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has no formula.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The number of copies of a formula on one side.
    #[inline]
    pub fn copies(&self, side: Side, formula: Term) -> usize {
        self.position(member(side, formula))
            .map_or(0, |at| self.entries[at].copies as usize)
    }

    /// Each distinct formula with its side, in an order that is the same on every run.
    pub fn members(&self) -> impl Iterator<Item = (Side, Term)> + Clone + '_ {
        (0..self.len()).map(|at| self.member_at(at))
    }

    /// The formulas on one side, each as often as it occurs.
    pub fn formulas(&self, side: Side) -> impl Iterator<Item = Term> + Clone + '_ {
        let own = self
            .entries
            .iter()
            .filter(move |entry| entry.member & 1 == side as u32);
        own.flat_map(|entry| std::iter::repeat_n(Term(entry.member >> 1), entry.copies as usize))
    }

    #[inline]
    pub(super) fn member_at(&self, at: usize) -> (Side, Term) {
        let member = self.entries[at].member;
        (
            if member & 1 == 0 {
                Side::Left
            } else {
                Side::Right
            },
            Term(member >> 1),
        )
    }

    #[inline]
    fn position(&self, member: u32) -> Option<usize> {
        match &self.positions {
            Some(positions) if self.len() > LONGEST_SCAN / 4 => {
                positions.get(&member).map(|&at| at as usize)
            }
            _ => self
                .entries
                .iter()
                .rposition(|entry| entry.member == member),
        }
    }

    #[inline]
    fn note_position(&mut self, at: usize) {
        if let (Some(positions), Some(entry)) = (&mut self.positions, self.entries.get(at)) {
            positions.insert(entry.member, at as u32);
        }
    }

    #[inline]
    fn insert(&mut self, entry: Entry, at: usize) {
        let last = self.len();
        self.entries.push(entry);
        if at < last {
            self.entries.swap(at, last);
            self.note_position(at);
        }
        self.note_position(last);
        if last == LONGEST_SCAN && self.positions.is_none() {
            let positions = self.entries.iter().map(|entry| entry.member).zip(0..);
            self.positions = Some(Box::new(positions.collect()));
        }
    }

    #[inline]
    fn delete(&mut self, at: usize) {
        let gone = self.entries.swap_remove(at);
        self.positions
            .as_mut()
            .map(|positions| positions.remove(&gone.member));
        self.note_position(at);
    }
}

impl Label for Sequent {
    type Edit = SequentEdit;

    #[inline]
    fn apply(&mut self, SequentEdit { member, operation }: SequentEdit) -> Option<SequentEdit> {
        let found = self.position(member);
        let before = found.map_or(0, |at| self.entries[at].copies);
        let (copies, position) = match operation {
            Operation::Add(Contexts::Set) => (before.max(1), u32::MAX),
            Operation::Add(Contexts::Multiset) => (before.saturating_add(1), u32::MAX),
            Operation::Remove(Contexts::Set) => (0, u32::MAX),
            Operation::Remove(Contexts::Multiset) => (before.saturating_sub(1), u32::MAX),
            Operation::Restore { copies, position } => (copies, position),
        };
        match found {
            _ if copies == before => return None,
            None => self.insert(Entry { member, copies }, position as usize),
            Some(at) if copies == 0 => self.delete(at),
            Some(at) => self.entries[at].copies = copies,
        }
        let gained = (i128::from(copies) - i128::from(before)) as u128;
        self.fingerprint = self
            .fingerprint
            .wrapping_add(mix(member.into()).wrapping_mul(gained));
        let position = found.map_or(u32::MAX, |at| at as u32);
        Some(SequentEdit {
            member,
            operation: Operation::Restore {
                copies: before,
                position,
            },
        })
    }

    #[inline]
    fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    fn memory(&self) -> usize {
        let spilled = if self.entries.spilled() {
            self.entries.capacity() * size_of::<Entry>()
        } else {
            0
        };
        spilled
            + self
                .positions
                .as_ref()
                .map_or(0, |positions| positions.allocation_size())
    }
}

impl PartialEq for Sequent {
    fn eq(&self, other: &Self) -> bool {
        let same = |(side, formula)| self.copies(side, formula) == other.copies(side, formula);
        self.len() == other.len() && self.members().all(same)
    }
}

impl Eq for Sequent {}
