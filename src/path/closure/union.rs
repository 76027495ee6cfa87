//! Making a set from others, or finding that it is stored already (hash-consing).

use std::ops::Range;

use hashbrown::HashTable;

use super::columns::Column;
use super::sets::{Form, Run, SetId, Sets, View};
use crate::base::Result;
use crate::bits::{IdVec, Ones, hash_of, kernel};

// A union is made by ORing into a bitset, or by sorting runs. Costs are in words ORed.
/// Sorting one run. This is also one unit of work.
const SORTING_COST: usize = 16;
/// Setting the bits at the two ends of a run.
const FILLING_COST: usize = 4;
/// Clearing one word of the bitset, and counting its bits and its runs.
const SCANNING_COST: usize = 4;
/// The calls of the word kernels.
const BITSET_SETUP_COST: usize = 48;
/// The runs that one stored word is taken to split into.
const RUNS_IN_A_WORD: usize = 8;

/// A stored set, with its hash so that the table grows without reading the set.
#[derive(Clone, Copy, Debug)]
struct StoredUnion {
    hash: u32,
    set: SetId,
}

/// Collects the parts of a union, then finds it among the stored sets or stores it.
#[derive(Debug, Default)]
pub(super) struct Union {
    parts: Vec<SetId>,
    runs: Vec<u64>,
    words: Vec<u64>,
    /// Whether it has a column that no stored set has.
    is_novel: bool,
    /// For each set, the number of the last union that it was a part of.
    last_used: IdVec<SetId, u32>,
    number: u32,
    known: HashTable<StoredUnion>,
    /// The units of work that it has done since they were last taken.
    pub work: usize,
}

/// What is known of a union before it is made.
struct Estimate {
    /// The indices of the words that it spans.
    span: Range<u32>,
    largest_part: SetId,
    cost_in_words: usize,
    cost_in_runs: usize,
}

/// The one rule that gives each set its form, so that equal sets look equal.
fn suits_runs(runs: usize, words: usize) -> bool {
    runs <= 2 + words / 2
}

impl Union {
    #[inline]
    pub fn add_set(&mut self, set: SetId) {
        if set != Sets::EMPTY && self.last_used[set] != self.number {
            self.last_used[set] = self.number;
            self.parts.push(set);
        }
    }

    #[inline]
    pub fn add_column(&mut self, Column(column): Column) {
        let mut run = Run {
            start: column,
            end: column + 1,
        };
        if let Some(last) = self.runs.pop_if(|last| Run::unpack(*last).end == column) {
            run.start = Run::unpack(last).start;
        }
        self.runs.push(run.pack());
    }

    /// Adds a column that no stored set has.
    #[inline]
    pub fn add_novel_column(&mut self, column: Column) {
        self.is_novel = true;
        self.add_column(column);
    }

    /// The union of all that was added since the last one.
    #[inline]
    pub fn finish(&mut self, sets: &mut Sets) -> Result<SetId> {
        let found = match self.parts[..] {
            [] if self.runs.is_empty() => Sets::EMPTY,
            [only] if self.runs.is_empty() => only,
            _ => self.compute(sets)?,
        };
        self.parts.clear();
        self.runs.clear();
        self.is_novel = false;
        self.number += 1;
        Ok(found)
    }

    /// The set of a bitset that starts at column 0. Nothing may have been added.
    pub fn of_bitset(&mut self, sets: &mut Sets, words: &[u64]) -> Result<SetId> {
        let Some(first) = words.iter().position(|&bits| bits != 0) else {
            return Ok(Sets::EMPTY);
        };
        let last = words.iter().rposition(|&bits| bits != 0).unwrap_or(first);
        self.words.clear();
        self.words.extend_from_slice(&words[first..=last]);
        self.work += words.len() * SCANNING_COST / SORTING_COST;
        let len = kernel::count(&self.words) as u32;
        let set = self.store_words(sets, first as u32, len);
        self.runs.clear();
        self.number += 1;
        set
    }

    fn compute(&mut self, sets: &mut Sets) -> Result<SetId> {
        let estimate = self.estimate(sets);
        let Estimate { span, .. } = estimate;
        self.work += estimate.cost_in_words.min(estimate.cost_in_runs) / SORTING_COST;
        let in_words = estimate.cost_in_words < estimate.cost_in_runs;
        let len = match in_words {
            true => self.merge_words(sets, &span),
            false => self.merge_runs(sets),
        };
        if len == sets.len(estimate.largest_part) {
            return Ok(estimate.largest_part);
        }
        if in_words {
            return self.store_words(sets, span.start, len);
        }
        if suits_runs(self.runs.len(), span.len()) {
            return self.store(sets, Form::Runs, len);
        }
        // The runs hold all the parts by now.
        self.parts.clear();
        self.merge_words(sets, &span);
        self.store(sets, Form::Words { first: span.start }, len)
    }

    #[inline]
    fn estimate(&self, sets: &Sets) -> Estimate {
        let mut first_word = u32::MAX;
        let mut end_word = 0;
        let mut cover = |start: u32, end: u32| {
            first_word = first_word.min(start);
            end_word = end_word.max(end);
        };
        for run in self.runs.iter().map(|&cell| Run::unpack(cell)) {
            cover(run.start / 64, run.end.div_ceil(64));
        }
        let mut largest_part = Sets::EMPTY;
        let mut cost_in_words = BITSET_SETUP_COST;
        let mut runs = self.runs.len();
        for &part in &self.parts {
            if sets.len(part) > sets.len(largest_part) {
                largest_part = part;
            }
            let View { form, cells } = sets.view(part);
            match form {
                Form::Runs => {
                    let start = Run::unpack(cells[0]).start;
                    let end = Run::unpack(cells[cells.len() - 1]).end;
                    cover(start / 64, end.div_ceil(64));
                    cost_in_words += FILLING_COST * cells.len() + sets.len(part) as usize / 64;
                    runs += cells.len();
                }
                Form::Words { first } => {
                    cover(first, first + cells.len() as u32);
                    cost_in_words += cells.len();
                    runs += RUNS_IN_A_WORD * cells.len();
                }
            }
        }
        let span = first_word..end_word;
        Estimate {
            largest_part,
            cost_in_words: cost_in_words + SCANNING_COST * span.len(),
            cost_in_runs: SORTING_COST * runs,
            span,
        }
    }

    /// Leaves the union in `words`, and returns its size.
    fn merge_words(&mut self, sets: &Sets, span: &Range<u32>) -> u32 {
        self.words.clear();
        self.words.resize(span.len(), 0);
        fill(&mut self.words, span.start, &self.runs);
        for &part in &self.parts {
            let View { form, cells } = sets.view(part);
            match form {
                Form::Runs => fill(&mut self.words, span.start, cells),
                Form::Words { first } => {
                    kernel::union(&mut self.words[(first - span.start) as usize..], cells);
                }
            }
        }
        kernel::count(&self.words) as u32
    }

    /// Leaves the union in `runs`, and returns its size.
    fn merge_runs(&mut self, sets: &Sets) -> u32 {
        for &part in &self.parts {
            let View { form, cells } = sets.view(part);
            match form {
                Form::Runs => self.runs.extend_from_slice(cells),
                Form::Words { first } => push_runs(first, cells, &mut self.runs),
            }
        }
        self.runs.sort_unstable();
        self.runs.dedup_by(|next, kept| {
            let next = Run::unpack(*next);
            let mut run = Run::unpack(*kept);
            let touches = next.start <= run.end;
            if touches {
                run.end = run.end.max(next.end);
                *kept = run.pack();
            }
            touches
        });
        let runs = self.runs.iter().map(|&cell| Run::unpack(cell));
        runs.map(|run| run.end - run.start).sum()
    }

    /// Stores `words`, which start at the index `first`, in the form that suits them.
    fn store_words(&mut self, sets: &mut Sets, first: u32, len: u32) -> Result<SetId> {
        if !suits_runs(kernel::count_runs(&self.words) as usize, self.words.len()) {
            return self.store(sets, Form::Words { first }, len);
        }
        self.runs.clear();
        push_runs(first, &self.words, &mut self.runs);
        self.store(sets, Form::Runs, len)
    }

    fn store(&mut self, sets: &mut Sets, form: Form, len: u32) -> Result<SetId> {
        let cells = match form {
            Form::Runs => &self.runs,
            Form::Words { .. } => &self.words,
        };
        let view = View { form, cells };
        // Where every vertex brings its own column, as in a transitive closure, nothing is hashed.
        let hash = (!self.is_novel).then(|| hash_of(view) as u32);
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |known: &StoredUnion| Some(known.hash) == hash && sets.view(known.set) == view;
        if let Some(known) = hash.and_then(|hash| self.known.find(widen(hash), same)) {
            return Ok(known.set);
        }
        let set = sets.push(view, len)?;
        if let Some(hash) = hash {
            let rehash = |known: &StoredUnion| widen(known.hash);
            self.known
                .insert_unique(widen(hash), StoredUnion { hash, set }, rehash);
        }
        self.last_used.raw().resize(set.index() + 1, self.number);
        Ok(set)
    }
}

/// Sets the bits of `runs` in `words`, which start at the index `offset`.
#[inline]
fn fill(words: &mut [u64], offset: u32, runs: &[u64]) {
    let position = |index: u32| (index - offset) as usize;
    for run in runs.iter().map(|&cell| Run::unpack(cell)) {
        let first = run.start / 64;
        let last = (run.end - 1) / 64;
        words[position(first)] |= run.bits(first);
        if last > first {
            words[position(first) + 1..position(last)].fill(u64::MAX);
            words[position(last)] |= run.bits(last);
        }
    }
}

/// Appends the runs of `words`, which start at the index `first`.
fn push_runs(first: u32, words: &[u64], runs: &mut Vec<u64>) {
    let mut open_since = None;
    let mut before = 0;
    for (index, &word) in (first..).zip(words.iter().chain(&[0])) {
        for boundary in Ones::new(index, word ^ (word << 1 | before >> 63)) {
            match open_since.take() {
                Some(start) => runs.push(
                    Run {
                        start,
                        end: boundary,
                    }
                    .pack(),
                ),
                None => open_since = Some(boundary),
            }
        }
        before = word;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::bits::mix;

    #[test]
    fn unions_of_every_form_are_exact_and_stored_once() {
        let (mut sets, mut union) = (Sets::new(), Union::default());
        let mut models = vec![(Sets::EMPTY, BTreeSet::new())];
        let mut seed = 0;
        let mut below = |bound: u32| {
            seed += 1;
            mix(seed) as u32 % bound
        };
        for _ in 0..600 {
            let mut model = BTreeSet::new();
            for _ in 0..below(3) {
                let (set, members) = &models[below(models.len() as u32) as usize];
                union.add_set(*set);
                model.extend(members);
            }
            let range = [70, 700, 70_000][below(3) as usize];
            for _ in 0..[0, 1, 30][below(3) as usize] {
                let (start, longest) = (below(range), [2, 150][usize::from(below(8) == 0)]);
                for column in start..=start + below(longest) {
                    union.add_column(Column(column));
                    model.insert(column);
                }
            }
            let set = union.finish(&mut sets).unwrap();
            let mut bitset = vec![0; 1100];
            for column in &model {
                bitset[*column as usize / 64] |= 1 << (column % 64);
            }
            assert_eq!(union.of_bitset(&mut sets, &bitset).unwrap(), set);
            let (view, mut members) = (sets.view(set), Vec::new());
            view.for_each(|column| members.push(column.0));
            assert!(members.iter().eq(&model));
            assert_eq!(sets.len(set) as usize, model.len());
            view.for_each_word(|word| assert_eq!(view.bits(word.index), word.bits));
            assert!(models.iter().all(|m| (m.0 == set) == (m.1 == model)));
            models.push((set, model));
        }
    }
}
