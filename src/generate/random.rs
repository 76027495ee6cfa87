//! SplitMix64 (Steele, Lea and Flood, 2014). It lives here so that no dependency can change a seed's output.

use crate::{Grammar, Letter, Result};

#[derive(Clone, Debug)]
pub(super) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Random(seed)
    }

    /// A number below `bound`, or 0 if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(bits ^ (bits >> 31)) * bound as u128) >> 64) as usize
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    /// `items` must not be empty.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// The letter or its converse.
    pub fn turn(&mut self, letter: Letter) -> Letter {
        if self.one_in(2) {
            letter.converse()
        } else {
            letter
        }
    }
}

/// The edge types to draw from: those that no production derives, or all if there is none such.
pub(super) fn plain_letters(grammar: &Grammar) -> Result<Vec<Letter>> {
    let mut derived = vec![false; grammar.edge_types().len()];
    for (head, _) in grammar.pairs().filter_map(|pair| grammar.production(pair)) {
        derived[head.edge_type().index()] = true;
    }
    let all = derived.iter().all(|&derived| derived);
    let plain = grammar
        .edge_types()
        .filter(|edge_type| all || !derived[edge_type.index()]);
    let letters: Vec<Letter> = plain.map(Letter::from).collect();
    if letters.is_empty() {
        Err(super::impossible("the calculus has no edge type"))
    } else {
        Ok(letters)
    }
}
