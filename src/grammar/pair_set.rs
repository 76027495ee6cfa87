//! Production pairs and sets of them.

use std::fmt;
use std::hash::{Hash, Hasher};

use bitvec::vec::BitVec;

use crate::bits::{Id, id};

id! {
    /// A production together with its converse. It also stands for the Horn rule of that pair.
    pub struct Pair
}

/// A set of production pairs as a bit set: an E-system, or the Horn rules of one.
///
/// Set operations cost a word for every 64 pairs of the grammar.
#[derive(Clone, Default)]
pub struct PairSet {
    /// Always a whole number of words, the last of which is not 0: equal sets have equal words.
    bits: BitVec<usize>,
}

impl PairSet {
    /// The empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether `pair` is a member.
    #[inline]
    pub fn contains(&self, pair: Pair) -> bool {
        let word = self.words().get(pair.index() / usize::BITS as usize);
        word.is_some_and(|word| word >> (pair.0 % usize::BITS) & 1 == 1)
    }

    /// Adds a pair, and tells whether it is new.
    pub fn insert(&mut self, pair: Pair) -> bool {
        if self.bits.len() <= pair.index() {
            self.bits.resize(
                (pair.index() + 1).next_multiple_of(usize::BITS as usize),
                false,
            );
        }
        !self.bits.replace(pair.index(), true)
    }

    /// Takes a pair out, and tells whether it was there.
    pub fn remove(&mut self, pair: Pair) -> bool {
        let found = self.contains(pair);
        if found {
            self.bits.set(pair.index(), false);
            self.trim();
        }
        found
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.bits.count_ones()
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    /// The members, in the order in which the grammar got them.
    pub fn iter(&self) -> impl Iterator<Item = Pair> + '_ {
        self.bits.iter_ones().map(Pair::at)
    }

    /// The pairs in either set.
    #[must_use]
    pub fn union(&self, other: &PairSet) -> PairSet {
        self.combine(other, |mine, theirs| mine | theirs)
    }

    /// The pairs in both sets.
    #[must_use]
    pub fn intersection(&self, other: &PairSet) -> PairSet {
        self.combine(other, |mine, theirs| mine & theirs)
    }

    /// The pairs in this set and not in `other`.
    #[must_use]
    pub fn difference(&self, other: &PairSet) -> PairSet {
        self.combine(other, |mine, theirs| mine & !theirs)
    }

    /// Whether every member is in `other`.
    pub fn is_subset(&self, other: &PairSet) -> bool {
        self.beside(other).all(|(mine, theirs)| mine & !theirs == 0)
    }

    /// Whether no member is in `other`.
    pub fn is_disjoint(&self, other: &PairSet) -> bool {
        self.beside(other).all(|(mine, theirs)| mine & theirs == 0)
    }

    #[inline]
    fn words(&self) -> &[usize] {
        self.bits.as_raw_slice()
    }

    fn beside<'a>(&'a self, other: &'a PairSet) -> impl Iterator<Item = (usize, usize)> + 'a {
        let word = |set: &PairSet, index: usize| set.words().get(index).copied().unwrap_or(0);
        let longer = self.words().len().max(other.words().len());
        (0..longer).map(move |index| (word(self, index), word(other, index)))
    }

    fn combine(&self, other: &PairSet, operation: impl Fn(usize, usize) -> usize) -> PairSet {
        let words = self
            .beside(other)
            .map(|(mine, theirs)| operation(mine, theirs))
            .collect();
        let mut result = PairSet {
            bits: BitVec::from_vec(words),
        };
        result.trim();
        result
    }

    fn trim(&mut self) {
        let used = self
            .words()
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |last| last + 1);
        self.bits.truncate(used * usize::BITS as usize);
    }
}

impl PartialEq for PairSet {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl Eq for PairSet {}

impl Hash for PairSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}

impl Extend<Pair> for PairSet {
    fn extend<I: IntoIterator<Item = Pair>>(&mut self, pairs: I) {
        for pair in pairs {
            self.insert(pair);
        }
    }
}

impl FromIterator<Pair> for PairSet {
    fn from_iter<I: IntoIterator<Item = Pair>>(pairs: I) -> Self {
        let mut set = PairSet::new();
        set.extend(pairs);
        set
    }
}

impl fmt::Debug for PairSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(Pair::index)).finish()
    }
}
