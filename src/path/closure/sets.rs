//! Immutable sets of columns, each stored once: as runs where those are few, or else as words.

use super::columns::{Column, Word};
use crate::base::Result;
use crate::bits::{IdVec, heap_bytes, id, reserve};

id! {
    /// A set in a [`Sets`].
    pub(super) struct SetId
}

/// The columns `start..end`, which are at least one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    /// As one cell. Cells sort as their runs' starts do.
    #[inline]
    pub fn pack(self) -> u64 {
        u64::from(self.start) << 32 | u64::from(self.end)
    }

    #[inline]
    pub fn unpack(cell: u64) -> Self {
        Run {
            start: (cell >> 32) as u32,
            end: cell as u32,
        }
    }

    /// The part of it that falls in word `index`, which it must touch.
    #[inline]
    pub fn bits(self, index: u32) -> u64 {
        let base = index * 64;
        let from_start = u64::MAX << self.start.saturating_sub(base);
        let up_to_end = u64::MAX >> (base + 64).saturating_sub(self.end);
        from_start & up_to_end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// Packed [`Run`]s, sorted, with gaps between them.
    Runs,
    /// The words from the index `first` on. The first and the last are not zero.
    Words { first: u32 },
}

/// The content of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct View<'a> {
    pub form: Form,
    pub cells: &'a [u64],
}

impl View<'_> {
    /// The bits of the columns from `64 * index` on.
    #[inline]
    pub fn bits(self, index: u32) -> u64 {
        if let Form::Words { first } = self.form {
            let at = index.wrapping_sub(first) as usize;
            return self.cells.get(at).copied().unwrap_or(0);
        }
        let ends_before = |&cell: &u64| Run::unpack(cell).end <= index * 64;
        let later = &self.cells[self.cells.partition_point(ends_before)..];
        let runs = later.iter().map(|&cell| Run::unpack(cell));
        let touching = runs.take_while(|run| run.start / 64 <= index);
        touching.fold(0, |bits, run| bits | run.bits(index))
    }

    /// Visits the words that are not zero, in order.
    #[inline]
    pub fn for_each_word(self, mut visit: impl FnMut(Word)) {
        let mut visit = |word: Word| {
            if word.bits != 0 {
                visit(word);
            }
        };
        if let Form::Words { first } = self.form {
            for (index, &bits) in (first..).zip(self.cells) {
                visit(Word { index, bits });
            }
            return;
        }
        let mut word = Word { index: 0, bits: 0 };
        for run in self.cells.iter().map(|&cell| Run::unpack(cell)) {
            for index in run.start / 64..run.end.div_ceil(64) {
                if index != word.index {
                    visit(word);
                    word = Word { index, bits: 0 };
                }
                word.bits |= run.bits(index);
            }
        }
        visit(word);
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(Column)) {
        self.for_each_word(|word| word.columns().for_each(&mut visit));
    }
}

#[derive(Clone, Copy, Debug)]
struct Header {
    offset: usize,
    cell_count: u32,
    form: Form,
    len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Sets {
    headers: IdVec<SetId, Header>,
    cells: Vec<u64>,
}

impl Sets {
    pub const EMPTY: SetId = SetId(0);

    /// A store that holds [`Self::EMPTY`].
    pub fn new() -> Self {
        let empty = Header {
            offset: 0,
            cell_count: 0,
            form: Form::Runs,
            len: 0,
        };
        Sets {
            headers: vec![empty].into(),
            cells: Vec::new(),
        }
    }

    /// Stores a set that has `len` members.
    #[inline]
    pub fn push(&mut self, view: View, len: u32) -> Result<SetId> {
        let offset = self.cells.len();
        reserve(&mut self.cells, view.cells.len())?;
        self.cells.extend_from_slice(view.cells);
        Ok(self.headers.push(Header {
            offset,
            cell_count: view.cells.len() as u32,
            form: view.form,
            len,
        }))
    }

    #[inline]
    pub fn view(&self, set: SetId) -> View<'_> {
        let header = &self.headers[set];
        View {
            form: header.form,
            cells: &self.cells[header.offset..][..header.cell_count as usize],
        }
    }

    /// The number of a set's members.
    #[inline]
    pub fn len(&self, set: SetId) -> u32 {
        self.headers[set].len
    }

    /// The runs and words of all sets together.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    heap_bytes!(headers, cells);
}
