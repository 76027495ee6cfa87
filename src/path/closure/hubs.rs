//! Hubs with few edges.
//!
//! The sets of returns to one state are mostly nested, or share a large core. So a hub leads to the
//! largest recent hub inside it, and lists only the rest.

use super::meter::Meter;
use super::product::Product;
use crate::base::Result;
use crate::bits::{Lists, Ones};
use crate::graph::Vertex;

/// A hub with fewer returns than this is not worth building on.
const SMALL: u32 = 16;
const MOST_RECENT: usize = 24;

/// A word of columns that is not zero, with its index.
pub(super) type Word = (u32, u64);

/// A hub that others may build on.
#[derive(Clone, Copy)]
struct Base {
    node: u32,
    len: u32,
    /// Its columns, in `Hubs::words`.
    list: usize,
}

pub(super) struct Hubs<'a> {
    /// By column.
    vertices: &'a [Vertex],
    /// The state that the `recent` hubs return to.
    state: u32,
    /// The last to be made or used comes last.
    recent: Vec<Base>,
    words: Lists<Word>,
    /// The columns of the hub at hand that it does not yet lead to. All zero between hubs.
    missing: Vec<u64>,
    targets: Vec<u32>,
    core: Vec<Word>,
}

impl<'a> Hubs<'a> {
    pub fn new(vertices: &'a [Vertex]) -> Self {
        Hubs {
            vertices,
            state: 0,
            recent: Vec::new(),
            words: Lists::default(),
            missing: vec![0; vertices.len().div_ceil(64)],
            targets: Vec::new(),
            core: Vec::new(),
        }
    }

    /// A node that leads to `state` at each of `len` columns. It is best called state by state, with
    /// the smaller sets first.
    pub fn make(
        &mut self,
        product: &mut Product,
        state: u32,
        words: &[Word],
        len: u32,
        meter: &mut Meter,
    ) -> Result<u32> {
        if std::mem::replace(&mut self.state, state) != state {
            self.recent.clear();
            self.words.clear();
        }
        self.load(words);
        let (latest, mut base) = (self.recent.last().copied(), self.largest_inside());
        let rest = len - base.map_or(0, |base| base.len);
        if let Some(latest) = latest.filter(|_| rest >= 2 * SMALL) {
            // What it shares with the hub before, the next may well share too.
            let mut core = std::mem::take(&mut self.core);
            let shared = |&(index, bits): &Word| (index, bits & self.missing[index as usize]);
            core.clear();
            core.extend(self.words.get(latest.list).iter().map(shared));
            core.retain(|word| word.1 != 0);
            let core_len: u32 = core.iter().map(|word| word.1.count_ones()).sum();
            if len - core_len < rest / 2 {
                (words.iter()).for_each(|word| self.missing[word.0 as usize] = 0);
                self.load(&core);
                let inside = self.largest_inside();
                self.build(product, inside, &core, core_len, meter)?;
                base = self.recent.last().copied();
                self.load(words);
            }
            self.core = core;
        }
        self.build(product, base, words, len, meter)
    }

    fn load(&mut self, words: &[Word]) {
        (words.iter()).for_each(|&(index, bits)| self.missing[index as usize] = bits);
    }

    /// The largest recent hub within `missing`, which then counts as used.
    fn largest_inside(&mut self) -> Option<Base> {
        let is_inside = |&(index, bits): &Word| bits & !self.missing[index as usize] == 0;
        let (mut best, mut most) = (None, 0);
        for (at, base) in self.recent.iter().enumerate().rev() {
            if base.len > most && self.words.get(base.list).iter().all(is_inside) {
                (best, most) = (Some(at), base.len);
            }
        }
        self.recent[best?..].rotate_left(1);
        self.recent.last().copied()
    }

    /// Makes the hub of `words`, which are in `missing`, on a base within them.
    fn build(
        &mut self,
        product: &mut Product,
        base: Option<Base>,
        words: &[Word],
        len: u32,
        meter: &mut Meter,
    ) -> Result<u32> {
        self.targets.clear();
        if let Some(Base { node, list, .. }) = base {
            self.targets.push(node);
            (self.words.get(list).iter()).for_each(|word| self.missing[word.0 as usize] ^= word.1);
        }
        for &(index, _) in words {
            for column in Ones::new(index, std::mem::take(&mut self.missing[index as usize])) {
                let vertex = self.vertices[column as usize];
                self.targets.push(product.node(self.state, vertex));
            }
        }
        meter.spend(1 + self.targets.len() / 2 + words.len() / 8)?;
        let node = product.hub(&self.targets)?;
        if len >= SMALL {
            if self.recent.len() == MOST_RECENT {
                self.recent.remove(0);
            }
            let list = self.words.len();
            self.words.push(words.iter().copied());
            self.recent.push(Base { node, len, list });
        }
        Ok(node)
    }
}
