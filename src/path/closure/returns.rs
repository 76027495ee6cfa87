//! Where each call returns, by the rows of one wave, and the hubs that say so in the product.

use hashbrown::HashTable;

use super::gates::Masks;
use super::hubs::{Hubs, Word};
use super::meter::Meter;
use super::product::Product;
use super::sets::{SetId, View};
use super::wave::Wave;
use crate::base::Result;
use crate::bits::{Lists, Map, Ones, hash_of};

/// The distinct sets of nodes that calls return to. Each is a state and some columns.
#[derive(Default)]
pub(super) struct Returns {
    /// The set of each site.
    of_site: Vec<u32>,
    /// The state and the size of each set.
    heads: Vec<(u32, u32)>,
    words: Lists<Word>,
}

impl Returns {
    pub fn new(product: &Product, wave: &Wave, masks: &Masks, meter: &mut Meter) -> Result<Self> {
        let mut returns = Returns::default();
        let mut by_row: Map<(SetId, u32), u32> = Map::default();
        let (mut by_content, mut words) = (HashTable::new(), Vec::new());
        for site in &product.sites {
            let (row, state) = (wave.row(site.callee), site.returns_to);
            let mut work = 1;
            let set = *by_row.entry((row, state)).or_insert_with(|| {
                let (view, len) = (wave.sets.view(row), wave.sets.len(row));
                work += mask(view, len, masks, state, &mut words) / 4;
                returns.intern(&mut by_content, state, &words)
            });
            returns.of_site.push(set);
            meter.spend(work)?;
        }
        Ok(returns)
    }

    fn intern(&mut self, known: &mut HashTable<(u64, u32)>, state: u32, words: &[Word]) -> u32 {
        let hash = hash_of((state, words));
        let same = |&(_, set): &(u64, u32)| {
            self.heads[set as usize].0 == state && self.words.get(set as usize) == words
        };
        let entry = known.entry(hash, same, |known| known.0).or_insert_with(|| {
            let len = words.iter().map(|word| word.1.count_ones()).sum();
            self.heads.push((state, len));
            self.words.push(words.iter().copied());
            (hash, self.heads.len() as u32 - 1)
        });
        entry.get().1
    }

    /// The number of nodes where a site returns.
    #[inline]
    pub fn len(&self, site: usize) -> u32 {
        self.heads[self.of_site[site] as usize].1
    }

    /// The columns where a site returns.
    pub fn columns(&self, site: usize) -> impl Iterator<Item = u32> + '_ {
        let words = self.words.get(self.of_site[site] as usize);
        words.iter().flat_map(|word| Ones::new(word.0, word.1))
    }

    /// Gives every site a summary that leads to all its returns.
    pub fn install(&self, product: &mut Product, wave: &Wave, meter: &mut Meter) -> Result<()> {
        let mut order: Vec<usize> = (0..self.heads.len()).collect();
        order.sort_unstable_by_key(|&set| (self.heads[set], set));
        let mut summaries = vec![Product::NOWHERE; order.len()];
        let mut hubs = Hubs::new(&wave.columns.vertices);
        for set in order {
            let (state, len) = self.heads[set];
            summaries[set] = hubs.make(product, state, self.words.get(set), len, meter)?;
        }
        for (site, &set) in self.of_site.iter().enumerate() {
            product.sites[site].returns = self.len(site);
            product.set_summary(product.sites[site].node, summaries[set as usize]);
        }
        Ok(())
    }
}

/// Fills `words` with the part of a row of `len` columns that passes the gate of `state`. It walks
/// the shorter of the two, and returns the number of words that it looked at.
fn mask(row: View, len: u32, masks: &Masks, state: u32, words: &mut Vec<Word>) -> usize {
    words.clear();
    let mut keep = |index: u32, bits: u64| words.extend((bits != 0).then_some((index, bits)));
    let row_words = row.cells().len() + len as usize / 64;
    match masks.of(state) {
        Some(gate) if gate.len() < row_words => {
            (masks.rows.words(gate)).for_each(|(index, bits)| keep(index, bits & row.word(index)));
            gate.len()
        }
        _ => {
            row.for_each_word(|index, bits| keep(index, masks.filter(state, index, bits)));
            row_words
        }
    }
}
