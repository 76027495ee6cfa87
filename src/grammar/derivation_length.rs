//! The length of a derivation between two strings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Grammar, Letter, PairSet};
use crate::base::{Budget, Error, Result};
use crate::bits::{Map, Set};

/// Something that derives the stretch `start..end` of the target string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct LengthItem {
    what: Deriver,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Deriver {
    Letter(Letter),
    /// The first `len` letters of a production's body.
    Prefix {
        production: usize,
        len: usize,
    },
}

impl Grammar {
    /// The least number of productions of the E-system `pairs` that rewrite the string `from` to the
    /// string `to`, or `None` if `to` is not in the language of `from`.
    ///
    /// It is a cheapest-first parse, cubic in the length of `to`.
    ///
    /// # Errors
    /// A pair is of another grammar, the number does not fit, or the budget ends.
    pub fn derivation_length(
        &self,
        pairs: &PairSet,
        from: &[Letter],
        to: &[Letter],
        budget: &mut Budget,
    ) -> Result<Option<u128>> {
        self.check_pairs(pairs)?;
        // `from` is the body of a production without a head, which costs nothing.
        let mut productions = vec![(None, from.to_vec())];
        for (head, body) in pairs.iter().map(|pair| (self.head(pair), self.body(pair))) {
            productions.push((Some(head), body.to_vec()));
            productions.push((
                Some(head.converse()),
                body.iter().rev().map(|x| x.converse()).collect(),
            ));
        }
        let prefix = |production, len, start, end| LengthItem {
            what: Deriver::Prefix { production, len },
            start,
            end,
        };
        let mut queue = BinaryHeap::from([Reverse((0, prefix(0, 0, 0, 0)))]);
        for start in 0..=to.len() {
            budget.spend_on(productions.len())?;
            queue.extend((1..productions.len()).map(|p| Reverse((1, prefix(p, 0, start, start)))));
            let letter = |&x| LengthItem {
                what: Deriver::Letter(x),
                start,
                end: start + 1,
            };
            queue.extend(to.get(start).map(|x| Reverse((0u128, letter(x)))));
        }
        let mut settled = Set::default();
        // By letter and position: the letters' items that start there, and the prefixes that wait there.
        type Meeting = (Vec<(u128, usize)>, Vec<(u128, usize, usize, usize)>);
        let mut meetings: Map<(Letter, usize), Meeting> = Map::default();
        while let Some(Reverse((cost, item @ LengthItem { what, start, end }))) = queue.pop() {
            budget.spend(1)?;
            if !settled.insert(item) {
                continue;
            }
            let joined = |(before, production, len, start): (u128, _, usize, _), (after, end)| {
                Reverse((
                    before.saturating_add(after),
                    prefix(production, len + 1, start, end),
                ))
            };
            match what {
                Deriver::Letter(letter) => {
                    let (derived, waiting) = meetings.entry((letter, start)).or_default();
                    derived.push((cost, end));
                    queue.extend(waiting.iter().map(|&waiter| joined(waiter, (cost, end))));
                }
                Deriver::Prefix { production, len } => match (
                    productions[production].1.get(len),
                    productions[production].0,
                ) {
                    (Some(&next), _) => {
                        let (derived, waiting) = meetings.entry((next, end)).or_default();
                        waiting.push((cost, production, len, start));
                        queue.extend(
                            derived
                                .iter()
                                .map(|&rest| joined((cost, production, len, start), rest)),
                        );
                    }
                    (None, Some(head)) => queue.push(Reverse((
                        cost,
                        LengthItem {
                            what: Deriver::Letter(head),
                            ..item
                        },
                    ))),
                    (None, None) if end < to.len() => {}
                    (None, None) if cost < u128::MAX => return Ok(Some(cost)),
                    (None, None) => return Err(Error::overflow("productions in one derivation")),
                },
            }
        }
        Ok(None)
    }
}
