//! Sets of the vertices of one branch.

use std::ops::{BitAnd, BitOr, Sub};

const WORDS: usize = 8;

/// A branch has at most this many vertices, so that a set of them needs no allocation.
pub const MOST_VERTICES: usize = WORDS * 64;

/// Vertices, by their positions on the branch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VertexSet([u64; WORDS]);

impl VertexSet {
    #[inline]
    pub fn set(&mut self, position: usize, is_member: bool) {
        let (word, bit) = (&mut self.0[position / 64], 1 << (position % 64));
        *word = if is_member { *word | bit } else { *word & !bit };
    }

    #[inline]
    pub fn contains(&self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    /// Takes out the least member.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let (number, word) = self
            .0
            .iter_mut()
            .enumerate()
            .find(|(_, word)| **word != 0)?;
        let bit = word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(64 * number + bit)
    }

    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || self.pop())
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        VertexSet(std::array::from_fn(|at| combine(self.0[at], other.0[at])))
    }
}

impl BitAnd for VertexSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |one, other| one & other)
    }
}

impl BitOr for VertexSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |one, other| one | other)
    }
}

impl Sub for VertexSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |one, other| one & !other)
    }
}
