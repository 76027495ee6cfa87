//! Making a set from others.

use hashbrown::HashTable;

use super::sets::{EMPTY, SetId, Sets, View, bits_of_run, bounds, run};
use crate::bits::{Ones, hash_of, kernel};

/// Sorting a run costs about as much as passing over this many words.
const SORTING_COST: usize = 16;

/// Collects the parts of a union, then finds it among the stored sets or stores it.
#[derive(Debug, Default)]
pub(super) struct Union {
    parts: Vec<SetId>,
    runs: Vec<u64>,
    words: Vec<u64>,
    /// Whether it has a column that no stored set has.
    is_novel: bool,
    /// For each set, the number of the last union that it was a part of.
    last_used: Vec<u32>,
    number: u32,
    /// Stored sets with their hashes.
    known: HashTable<(u32, SetId)>,
}

/// The one rule that gives each set its form, so that equal sets look equal.
fn suits_runs(runs: usize, words: usize) -> bool {
    runs <= 2 + words / 2
}

impl Union {
    #[inline]
    pub fn add_set(&mut self, set: SetId) {
        if set != EMPTY && self.last_used[set as usize] != self.number {
            self.last_used[set as usize] = self.number;
            self.parts.push(set);
        }
    }

    /// Adds a column. It `is_novel` if no stored set has it.
    #[inline]
    pub fn add_column(&mut self, column: u32, is_novel: bool) {
        self.is_novel |= is_novel;
        match self.runs.last_mut() {
            Some(last) if bounds(*last).1 == column => *last += 1,
            _ => self.runs.push(run(column, column + 1)),
        }
    }

    /// The union of all that was added since the last one, and the work that it took.
    #[inline]
    pub fn finish(&mut self, sets: &mut Sets) -> (SetId, usize) {
        let found = match self.parts[..] {
            [] if self.runs.is_empty() => (EMPTY, 0),
            [only] if self.runs.is_empty() => (only, 0),
            _ => self.compute(sets),
        };
        self.parts.clear();
        self.runs.clear();
        self.is_novel = false;
        self.number += 1;
        found
    }

    fn compute(&mut self, sets: &mut Sets) -> (SetId, usize) {
        let (mut low, mut high) = (u32::MAX, 0);
        let (mut by_words, mut by_runs) = (0, self.runs.len());
        let mut cover = |start: u32, end: u32| (low, high) = (low.min(start), high.max(end));
        for (start, end) in self.runs.iter().map(|&run| bounds(run)) {
            cover(start / 64, end.div_ceil(64));
        }
        let mut largest = EMPTY;
        for &part in &self.parts {
            let len = sets.len(part);
            if len > sets.len(largest) {
                largest = part;
            }
            match sets.view(part) {
                View::Runs(runs) => {
                    let (first, last) = (bounds(runs[0]), bounds(runs[runs.len() - 1]));
                    cover(first.0 / 64, last.1.div_ceil(64));
                    by_words += 4 * runs.len() + len as usize / 64;
                    by_runs += runs.len();
                }
                View::Words(first, words) => {
                    cover(first, first + words.len() as u32);
                    by_words += words.len();
                    by_runs += 8 * words.len();
                }
            }
        }
        let span = (high - low) as usize;
        let (by_words, by_runs) = (by_words + 4 * span + 48, by_runs * SORTING_COST);
        let in_words = by_words < by_runs;
        let len = match in_words {
            true => self.merge_words(sets, low, span),
            false => self.merge_runs(sets),
        };
        let work = by_words.min(by_runs) / SORTING_COST;
        if len == sets.len(largest) {
            return (largest, work);
        }
        let runs = match in_words {
            true => kernel::count_runs(&self.words) as usize,
            false => self.runs.len(),
        };
        let as_runs = suits_runs(runs, span);
        if as_runs && in_words {
            self.runs.clear();
            push_runs(low, &self.words, &mut self.runs);
        } else if !as_runs && !in_words {
            self.parts.clear();
            self.merge_words(sets, low, span);
        }
        (self.store(sets, (!as_runs).then_some(low), len), work)
    }

    /// Leaves the union in `words`, and returns its size.
    fn merge_words(&mut self, sets: &Sets, low: u32, span: usize) -> u32 {
        self.words.clear();
        self.words.resize(span, 0);
        fill(&mut self.words, low, &self.runs);
        for &part in &self.parts {
            match sets.view(part) {
                View::Runs(runs) => fill(&mut self.words, low, runs),
                View::Words(first, words) => {
                    kernel::union(&mut self.words[(first - low) as usize..], words);
                }
            }
        }
        kernel::count(&self.words) as u32
    }

    /// Leaves the union in `runs`, and returns its size.
    fn merge_runs(&mut self, sets: &Sets) -> u32 {
        for &part in &self.parts {
            match sets.view(part) {
                View::Runs(runs) => self.runs.extend_from_slice(runs),
                View::Words(first, words) => push_runs(first, words, &mut self.runs),
            }
        }
        self.runs.sort_unstable();
        self.runs.dedup_by(|next, kept| {
            let ((start, end), (next_start, next_end)) = (bounds(*kept), bounds(*next));
            if next_start <= end {
                *kept = run(start, end.max(next_end));
            }
            next_start <= end
        });
        let runs = self.runs.iter().map(|&run| bounds(run));
        runs.map(|(start, end)| end - start).sum()
    }

    /// Stores `words` from `first_word` on, or without one, `runs`.
    fn store(&mut self, sets: &mut Sets, first_word: Option<u32>, len: u32) -> SetId {
        let view = match first_word {
            Some(first) => View::Words(first, &self.words),
            None => View::Runs(&self.runs),
        };
        // Where every vertex brings its own column, as in a transitive closure, nothing is hashed.
        let set = if self.is_novel {
            sets.push(view, len)
        } else {
            let hash = hash_of(view) as u32;
            let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
            let same = |known: &(u32, SetId)| known.0 == hash && sets.view(known.1) == view;
            let entry = (self.known).entry(spread(hash), same, |known| spread(known.0));
            entry
                .or_insert_with(|| (hash, sets.push(view, len)))
                .get()
                .1
        };
        if set as usize >= self.last_used.len() {
            self.last_used.resize(set as usize + 1, self.number);
        }
        set
    }
}

/// Sets the bits of `runs` in `words`, which start at word `low`.
#[inline]
fn fill(words: &mut [u64], low: u32, runs: &[u64]) {
    for &run in runs {
        let (start, end) = bounds(run);
        let (first, last) = (start / 64, (end - 1) / 64);
        words[(first - low) as usize] |= bits_of_run(run, first);
        if last > first {
            words[(first - low) as usize + 1..(last - low) as usize].fill(u64::MAX);
            words[(last - low) as usize] |= bits_of_run(run, last);
        }
    }
}

/// Appends the runs of `words`, which start at word `first`.
fn push_runs(first: u32, words: &[u64], runs: &mut Vec<u64>) {
    let (mut start, mut before) = (None, 0);
    for (index, &word) in (first..).zip(words.iter().chain(&[0])) {
        for boundary in Ones::new(index, word ^ (word << 1 | before >> 63)) {
            match start.take() {
                Some(start) => runs.push(run(start, boundary)),
                None => start = Some(boundary),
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
        let mut models = vec![(EMPTY, BTreeSet::new())];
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
                    union.add_column(column, false);
                    model.insert(column);
                }
            }
            let (set, _) = union.finish(&mut sets);
            let (view, mut members) = (sets.view(set), Vec::new());
            view.for_each(|column| members.push(column));
            assert!(members.iter().eq(&model));
            assert_eq!(sets.len(set) as usize, model.len());
            view.for_each_word(|index, bits| assert_eq!(view.word(index), bits));
            assert!(models.iter().all(|m| (m.0 == set) == (m.1 == model)));
            models.push((set, model));
        }
    }
}
