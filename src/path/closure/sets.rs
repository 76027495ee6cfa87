//! Immutable sets of columns, each stored once: as runs where those are few, or else as words.

use crate::bits::{Ones, bytes_of};

/// In [`Head::first_word`], a set that is stored as runs.
const RUNS: u32 = u32::MAX;

/// A set in a [`Sets`].
pub(super) type SetId = u32;
pub(super) const EMPTY: SetId = 0;

/// The columns `start..end`, packed so that runs sort by their start.
#[inline]
pub(super) fn run(start: u32, end: u32) -> u64 {
    u64::from(start) << 32 | u64::from(end)
}

#[inline]
pub(super) fn bounds(run: u64) -> (u32, u32) {
    ((run >> 32) as u32, run as u32)
}

/// The part of a run that falls in word `index`, which it must touch.
#[inline]
pub(super) fn bits_of_run(run: u64, index: u32) -> u64 {
    let ((start, end), base) = (bounds(run), index * 64);
    u64::MAX << start.saturating_sub(base) & u64::MAX >> (base + 64).saturating_sub(end)
}

/// The content of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum View<'a> {
    /// Sorted, with gaps between them.
    Runs(&'a [u64]),
    /// The words from this index on. The first and the last are not zero.
    Words(u32, &'a [u64]),
}

impl<'a> View<'a> {
    /// The runs or words that it takes.
    #[inline]
    pub fn cells(self) -> &'a [u64] {
        let (View::Runs(cells) | View::Words(_, cells)) = self;
        cells
    }

    /// The word that holds the columns from `64 * index` on.
    #[inline]
    pub fn word(self, index: u32) -> u64 {
        match self {
            View::Words(first, words) => {
                let at = index.wrapping_sub(first) as usize;
                words.get(at).copied().unwrap_or(0)
            }
            View::Runs(runs) => {
                let later = &runs[runs.partition_point(|&run| bounds(run).1 <= index * 64)..];
                let touching = later.iter().take_while(|&&run| bounds(run).0 / 64 <= index);
                touching.fold(0, |bits, &run| bits | bits_of_run(run, index))
            }
        }
    }

    /// Visits the words that are not zero, in order, with their indices.
    #[inline]
    pub fn for_each_word(self, mut visit: impl FnMut(u32, u64)) {
        let mut visit = |(index, bits)| {
            if bits != 0 {
                visit(index, bits);
            }
        };
        match self {
            View::Words(first, words) => (first..).zip(words.iter().copied()).for_each(visit),
            View::Runs(runs) => {
                let mut word = (0, 0);
                for &run in runs {
                    let (start, end) = bounds(run);
                    for index in start / 64..end.div_ceil(64) {
                        if index != word.0 {
                            visit(std::mem::replace(&mut word, (index, 0)));
                        }
                        word.1 |= bits_of_run(run, index);
                    }
                }
                visit(word);
            }
        }
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(u32)) {
        self.for_each_word(|index, bits| Ones::new(index, bits).for_each(&mut visit));
    }
}

#[derive(Clone, Copy, Debug)]
struct Head {
    offset: usize,
    cells: u32,
    first_word: u32,
    len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Sets {
    heads: Vec<Head>,
    cells: Vec<u64>,
}

impl Sets {
    /// A store that holds [`EMPTY`].
    pub fn new() -> Self {
        let (heads, cells) = (Vec::new(), Vec::new());
        let mut sets = Sets { heads, cells };
        sets.push(View::Runs(&[]), 0);
        sets
    }

    /// Stores a set that has `len` members.
    #[inline]
    pub fn push(&mut self, view: View, len: u32) -> SetId {
        self.heads.push(Head {
            offset: self.cells.len(),
            cells: view.cells().len() as u32,
            first_word: match view {
                View::Runs(_) => RUNS,
                View::Words(first, _) => first,
            },
            len,
        });
        self.cells.extend_from_slice(view.cells());
        self.heads.len() as u32 - 1
    }

    #[inline]
    pub fn view(&self, set: SetId) -> View<'_> {
        let head = &self.heads[set as usize];
        let cells = &self.cells[head.offset..][..head.cells as usize];
        match head.first_word {
            RUNS => View::Runs(cells),
            first => View::Words(first, cells),
        }
    }

    /// The number of a set's members.
    #[inline]
    pub fn len(&self, set: SetId) -> u32 {
        self.heads[set as usize].len
    }

    /// The runs and words of all sets together.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.heads) + bytes_of(&self.cells)
    }
}
