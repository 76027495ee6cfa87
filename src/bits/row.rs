//! Bitset rows whose memory follows their members.

use super::Arena;
use super::heap_bytes;

/// A thin row turns dense once it fills one word in this many.
const DENSE_SHARE: usize = 4;

/// Counts the bits of a word that mostly has one. The instruction for this is not in baseline x86-64.
#[inline]
fn count_few(bits: u64) -> u32 {
    if bits & bits.wrapping_sub(1) == 0 {
        u32::from(bits != 0)
    } else {
        bits.count_ones()
    }
}

/// A set of `u32`, stored in a [`Rows`] arena.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The bits of a one-word row, or else the offset of its block.
    payload: u64,
    /// The word's index for a one-word row, or else how many cells of the block are in use.
    extent: u32,
    count: u32,
    form: RowForm,
    class: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum RowForm {
    /// All members share one word, which is kept in the row itself.
    #[default]
    Word,
    /// The non-zero words, sorted by index.
    Thin,
    /// Every word from index 0.
    Dense,
}

/// A non-zero word of a thin row.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(4))]
struct Chunk {
    index: u32,
    bits: u64,
}

impl Row {
    /// A row with one member, which needs no arena.
    #[inline]
    pub fn of(member: u32) -> Self {
        Row {
            payload: 1 << (member % 64),
            extent: member / 64,
            count: 1,
            ..Row::default()
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn block(&self) -> (usize, usize) {
        (self.payload as usize, self.extent as usize)
    }
}

/// The storage of all rows that outgrow one word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    thin: Arena<Chunk>,
    dense: Arena<u64>,
}

impl Rows {
    /// The word that holds the members from `64 * index` on.
    #[inline]
    pub fn word(&self, row: &Row, index: u32) -> u64 {
        let (offset, len) = row.block();
        match row.form {
            RowForm::Word if row.extent == index => row.payload,
            RowForm::Word => 0,
            RowForm::Dense => self
                .dense
                .block(offset, len)
                .get(index as usize)
                .copied()
                .unwrap_or(0),
            RowForm::Thin => {
                let chunks = self.thin.block(offset, len);
                chunks
                    .binary_search_by_key(&index, |c| c.index)
                    .map_or(0, |at| chunks[at].bits)
            }
        }
    }

    #[inline]
    pub fn contains(&self, row: &Row, member: u32) -> bool {
        self.word(row, member / 64) >> (member % 64) & 1 == 1
    }

    /// Adds a member, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &mut Row, member: u32) -> bool {
        self.set_bits(row, member / 64, 1 << (member % 64)) != 0
    }

    /// Takes a member out, and tells whether it was there.
    #[inline]
    pub fn remove(&mut self, row: &mut Row, member: u32) -> bool {
        self.clear_bits(row, member / 64, 1 << (member % 64)) != 0
    }

    /// Sets `bits`, which must not be 0, in word `index`, and returns those that are new.
    #[inline]
    pub fn set_bits(&mut self, row: &mut Row, index: u32, bits: u64) -> u64 {
        let word = if row.form == RowForm::Word && (row.extent == index || row.count == 0) {
            row.extent = index;
            &mut row.payload
        } else if row.form == RowForm::Dense && index < row.extent {
            &mut self
                .dense
                .block_mut(row.payload as usize + index as usize, 1)[0]
        } else {
            return self.set_bits_reshaping(row, index, bits);
        };
        let new = bits & !*word;
        *word |= bits;
        row.count += count_few(new);
        new
    }

    fn set_bits_reshaping(&mut self, row: &mut Row, index: u32, bits: u64) -> u64 {
        match row.form {
            RowForm::Word => self.word_to_thin(row),
            RowForm::Dense if row.len() * DENSE_SHARE * 4 < index as usize => {
                self.dense_to_thin(row)
            }
            RowForm::Dense => {
                self.widen(row, index as usize + 1);
                return self.set_bits(row, index, bits);
            }
            RowForm::Thin => {}
        }
        let (offset, len) = row.block();
        let chunks = self.thin.block_mut(offset, len);
        let new = match chunks.binary_search_by_key(&index, |c| c.index) {
            Ok(at) => {
                let new = bits & !chunks[at].bits;
                chunks[at].bits |= bits;
                new
            }
            Err(at) => {
                self.insert_chunk(row, at, Chunk { index, bits });
                bits
            }
        };
        row.count += count_few(new);
        new
    }

    fn insert_chunk(&mut self, row: &mut Row, at: usize, chunk: Chunk) {
        let (mut offset, len) = row.block();
        if len == 1 << row.class {
            offset = self.thin.grow(offset, len, row.class, row.class + 1);
            (row.payload, row.class) = (offset as u64, row.class + 1);
        }
        let chunks = self.thin.block_mut(offset, len + 1);
        chunks.copy_within(at..len, at + 1);
        chunks[at] = chunk;
        row.extent += 1;
        let span = chunks[len].index as usize + 1;
        if (len + 1) * DENSE_SHARE >= span {
            self.thin_to_dense(row, span);
        }
    }

    /// Clears `bits` in word `index`, and returns those that were set.
    #[inline]
    pub fn clear_bits(&mut self, row: &mut Row, index: u32, bits: u64) -> u64 {
        let gone = self.word(row, index) & bits;
        if gone == 0 {
            return 0;
        }
        row.count -= count_few(gone);
        let (offset, len) = row.block();
        match row.form {
            RowForm::Word => row.payload ^= gone,
            _ if row.count == 0 => self.clear(row),
            RowForm::Dense => self.dense.block_mut(offset, len)[index as usize] ^= gone,
            RowForm::Thin => {
                let chunks = self.thin.block_mut(offset, len);
                let at = chunks.partition_point(|c| c.index < index);
                chunks[at].bits ^= gone;
                if chunks[at].bits == 0 {
                    chunks.copy_within(at + 1.., at);
                    row.extent -= 1;
                }
            }
        }
        gone
    }

    /// Empties a row and gives its block back.
    #[inline]
    pub fn clear(&mut self, row: &mut Row) {
        match row.form {
            RowForm::Word => {}
            RowForm::Thin => self.thin.release(row.payload as usize, row.class),
            RowForm::Dense => self.dense.release(row.payload as usize, row.class),
        }
        *row = Row::default();
    }

    fn word_to_thin(&mut self, row: &mut Row) {
        let offset = self.thin.allocate(1);
        self.thin.block_mut(offset, 1)[0] = Chunk {
            index: row.extent,
            bits: row.payload,
        };
        *row = Row {
            payload: offset as u64,
            extent: 1,
            form: RowForm::Thin,
            class: 1,
            ..*row
        };
    }

    fn thin_to_dense(&mut self, row: &mut Row, span: usize) {
        let class = Arena::<u64>::class_for(span);
        let target = self.dense.allocate(class);
        let words = self.dense.block_mut(target, span);
        words.fill(0);
        let (offset, len) = row.block();
        for chunk in self.thin.block(offset, len) {
            words[chunk.index as usize] = chunk.bits;
        }
        self.thin.release(offset, row.class);
        *row = Row {
            payload: target as u64,
            extent: span as u32,
            form: RowForm::Dense,
            class,
            ..*row
        };
    }

    /// For a row with few members that is about to gain a far one.
    fn dense_to_thin(&mut self, row: &mut Row) {
        let (offset, len) = row.block();
        let words = (0..)
            .zip(self.dense.block(offset, len))
            .filter(|&(_, &bits)| bits != 0);
        let used = words.clone().count();
        let class = Arena::<Chunk>::class_for(used + 1);
        let target = self.thin.allocate(class);
        for (chunk, (index, &bits)) in self.thin.block_mut(target, used).iter_mut().zip(words) {
            *chunk = Chunk { index, bits };
        }
        self.dense.release(offset, row.class);
        *row = Row {
            payload: target as u64,
            extent: used as u32,
            form: RowForm::Thin,
            class,
            ..*row
        };
    }

    fn widen(&mut self, row: &mut Row, span: usize) {
        let (mut offset, len) = row.block();
        let class = Arena::<u64>::class_for(span);
        if class > row.class {
            offset = self.dense.grow(offset, len, row.class, class);
            (row.payload, row.class) = (offset as u64, class);
        }
        self.dense.block_mut(offset, span)[len..].fill(0);
        row.extent = span as u32;
    }

    /// The non-zero words with their indices, in order.
    #[inline]
    pub fn words(&self, row: &Row) -> Words<'_> {
        let (offset, len) = row.block();
        let mut words = Words {
            single: (0, 0),
            thin: &[],
            dense: &[],
            next_dense: 0,
        };
        match row.form {
            RowForm::Word => words.single = (row.extent, row.payload),
            RowForm::Thin => words.thin = self.thin.block(offset, len),
            RowForm::Dense => words.dense = self.dense.block(offset, len),
        }
        words
    }

    /// Visits the members in order, until `visit` returns `true`. Tells whether it did.
    #[inline]
    pub fn any(&self, row: &Row, mut visit: impl FnMut(u32) -> bool) -> bool {
        match row.form {
            RowForm::Word => Ones::new(row.extent, row.payload).any(visit),
            _ => self
                .words(row)
                .any(|(index, bits)| Ones::new(index, bits).any(&mut visit)),
        }
    }

    /// The members, in order.
    #[inline]
    pub fn members(&self, row: &Row) -> impl Iterator<Item = u32> + use<'_> {
        self.words(row)
            .flat_map(|(index, bits)| Ones::new(index, bits))
    }

    heap_bytes!(thin, dense);
}

/// See [`Rows::words`]. At most one of the three sources is non-empty.
pub(crate) struct Words<'a> {
    single: (u32, u64),
    thin: &'a [Chunk],
    dense: &'a [u64],
    next_dense: usize,
}

impl Iterator for Words<'_> {
    type Item = (u32, u64);

    #[inline]
    fn next(&mut self) -> Option<(u32, u64)> {
        if self.single.1 != 0 {
            return Some(std::mem::take(&mut self.single));
        }
        if let Some(chunk) = self.thin.split_off_first() {
            return Some((chunk.index, chunk.bits));
        }
        while let Some(&bits) = self.dense.get(self.next_dense) {
            self.next_dense += 1;
            if bits != 0 {
                return Some((self.next_dense as u32 - 1, bits));
            }
        }
        None
    }
}

/// The members that one word of a bitset stands for.
#[derive(Clone, Debug)]
pub(crate) struct Ones {
    base: u32,
    bits: u64,
}

impl Ones {
    #[inline]
    pub fn new(index: u32, bits: u64) -> Self {
        Ones {
            base: index * 64,
            bits,
        }
    }
}

impl Iterator for Ones {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let lowest = std::num::NonZeroU64::new(self.bits)?.trailing_zeros();
        self.bits &= self.bits - 1;
        Some(self.base + lowest)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::bits::mix;

    #[test]
    fn rows_of_every_form_behave_as_sets() {
        let mut rows = Rows::default();
        let mut pairs = vec![(Row::default(), BTreeSet::new()); 4];
        for round in 0..20_000 {
            let random = mix(round) as u64;
            let (row, model) = &mut pairs[random as usize % 4];
            let range = [50, 300, 5_000, 3_000_000][(round / 700 % 4) as usize];
            let member = (random >> 8) as u32 % range;
            if round / 350 % 2 == 0 {
                assert_eq!(rows.insert(row, member), model.insert(member));
            } else {
                let victim = model
                    .range(member..)
                    .chain(&*model)
                    .next()
                    .copied()
                    .unwrap_or(member);
                assert_eq!(rows.remove(row, victim), model.remove(&victim));
            }
            assert_eq!(rows.contains(row, member), model.contains(&member));
            assert_eq!(row.len(), model.len());
            assert!(rows.members(row).eq(model.iter().copied()));
        }
    }

    #[test]
    fn a_far_member_does_not_make_a_long_row() {
        let (mut rows, mut row) = (Rows::default(), Row::default());
        for member in [0, 64, 128, 900_000_000] {
            rows.insert(&mut row, member);
        }
        assert!(rows.bytes() < 1024);
    }
}
