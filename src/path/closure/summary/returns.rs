//! The returns of each call site, by the rows of one wave.

use hashbrown::HashTable;
use hashbrown::hash_map::Entry;

use super::lookahead::Masks;
use super::product::{Discovery, Product, SiteId};
use super::sharing::{ReturnSet, SummaryBuilder};
use super::wave::Wave;
use crate::base::Result;
use crate::bits::{IdVec, Lists, Map, hash_of, heap_bytes, id};
use crate::path::closure::columns::{Column, Word};
use crate::path::closure::machine::State;
use crate::path::closure::meter::{Meter, Table};
use crate::path::closure::sets::{SetId, Sets};

/// So many words are masked in one unit of work.
const MASKED_IN_A_UNIT: usize = 4;

id! {
    /// A distinct set of returns.
    struct ReturnSetId
}

/// Sets sort by state, and then by size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct ReturnHeader {
    state: State,
    len: u32,
}

/// The distinct sets of returns. Each is one state at some columns.
#[derive(Default)]
pub(super) struct Returns {
    of_site: IdVec<SiteId, ReturnSetId>,
    headers: IdVec<ReturnSetId, ReturnHeader>,
    /// By set: its words that are not zero.
    words: Lists<Word>,
    /// The sets with their hashes.
    by_content: HashTable<(u64, ReturnSetId)>,
}

impl Returns {
    pub fn new(product: &Product, wave: &Wave, masks: &Masks, meter: &mut Meter) -> Result<Self> {
        let mut returns = Returns::default();
        let mut by_row: Map<(SetId, State), ReturnSetId> = Map::default();
        let mut words = Vec::new();
        for site in product.sites.iter() {
            let row = wave.row(site.callee);
            let state = site.returns_to;
            let mut work = 1;
            let set = match by_row.entry((row, state)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(unknown) => {
                    work += mask(&wave.sets, row, masks, state, &mut words) / MASKED_IN_A_UNIT;
                    *unknown.insert(returns.intern(state, &words)?)
                }
            };
            returns.of_site.push(set);
            meter.spend(work)?;
            meter.weigh(Table::Returns, || {
                returns.bytes() + by_row.allocation_size()
            })?;
        }
        Ok(returns)
    }

    fn intern(&mut self, state: State, words: &[Word]) -> Result<ReturnSetId> {
        let hash = hash_of((state, words));
        let same = |&(_, set): &(u64, ReturnSetId)| {
            self.headers[set].state == state && self.words.get(set.index()) == words
        };
        if let Some(&(_, set)) = self.by_content.find(hash, same) {
            return Ok(set);
        }
        let len = words.iter().map(|word| word.bits.count_ones()).sum();
        let set = self.headers.push(ReturnHeader { state, len });
        self.words.reserve(words.len())?;
        self.words.push(words.iter().copied());
        self.by_content
            .insert_unique(hash, (hash, set), |&(hash, _)| hash);
        Ok(set)
    }

    /// The number of a site's returns.
    #[inline]
    pub fn len(&self, site: SiteId) -> u32 {
        self.headers[self.of_site[site]].len
    }

    /// The columns where a site returns.
    pub fn columns(&self, site: SiteId) -> impl Iterator<Item = Column> + '_ {
        let words = self.words.get(self.of_site[site].index());
        words.iter().flat_map(|word| word.columns())
    }

    /// Gives every site a summary that leads to all its returns.
    pub fn install(&self, product: &mut Product, wave: &Wave, meter: &mut Meter) -> Result<()> {
        product.forget_summaries();
        let mut order: Vec<ReturnSetId> = self.headers.ids().collect();
        order.sort_unstable_by_key(|&set| (self.headers[set], set));
        let mut summaries: IdVec<ReturnSetId, _> = vec![Product::NOWHERE; order.len()].into();
        let mut builder = SummaryBuilder::new(&wave.columns);
        for set in order {
            let ReturnHeader { state, len } = self.headers[set];
            let words = self.words.get(set.index());
            summaries[set] = builder.build(product, ReturnSet { state, words, len }, meter)?;
        }
        for id in self.of_site.ids() {
            let site = &mut product.sites[id];
            let has_grown = site.return_count < self.len(id);
            site.return_count = self.len(id);
            let caller = site.node;
            let target = summaries[self.of_site[id]];
            product.set_summary(caller, target);
            if has_grown {
                product.record(Discovery { caller, target });
            }
        }
        Ok(())
    }

    heap_bytes!(headers, words, by_content, of_site);
}

/// Fills `words` with the part of a row that meets the lookahead of `state`. It walks the shorter of
/// row and mask, and returns the number of words that it looked at.
fn mask(sets: &Sets, row: SetId, masks: &Masks, state: State, words: &mut Vec<Word>) -> usize {
    words.clear();
    let mut keep = |word: Word| words.extend((word.bits != 0).then_some(word));
    let view = sets.view(row);
    let row_words = view.cells.len() + sets.len(row) as usize / 64;
    match masks.of(state) {
        Some(mask) if mask.len() < row_words => {
            for (index, bits) in masks.rows.words(mask) {
                keep(Word { index, bits }.masked(view.bits(index)));
            }
            mask.len()
        }
        _ => {
            view.for_each_word(|word| keep(masks.filter(state, word)));
            row_words
        }
    }
}
