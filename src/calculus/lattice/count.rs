//! Counting down-sets.
//!
//! Unrelated parts multiply, trees take one pass, and parts that lie wholly above one another add. What is neither is split
//! on one element, which a down-set has with all below it or lacks with all above it.

use std::fmt;

use fixedbitset::FixedBitSet;
use num_bigint::BigUint;

use super::poset::Poset;
use super::tree_count;
use crate::base::{Budget, Error, ErrorKind, Result};
use crate::bits::{Components, Lists, Map};

/// The order of a connected part is held as two bit matrices, which at this size take 256 MiB.
const LARGEST_PART: usize = 1 << 15;
/// The memo is dropped when its keys pass this many elements.
const LARGEST_MEMO: usize = 1 << 24;

/// The number of points of a lattice, of any size. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(super) fn down_sets(poset: &Poset, budget: &mut Budget) -> Result<Count> {
    let mut undirected = Lists::default();
    for group in 0..poset.len() {
        undirected.push(
            poset
                .sees
                .get(group)
                .iter()
                .chain(poset.seen_by.get(group))
                .copied(),
        );
    }
    let mut total = BigUint::from(1u8);
    for part in Components::new(&undirected).members.iter() {
        total *= match tree_count::count(poset, part, budget)? {
            Some(count) => count,
            None => Order::new(poset, part, budget)?.count(budget)?,
        };
    }
    Ok(Count(total))
}

/// The order on one connected part. Each row holds its own element.
struct Order {
    elements: Vec<usize>,
    below: Vec<FixedBitSet>,
    above: Vec<FixedBitSet>,
}

#[derive(Clone, Copy)]
enum Combination {
    Parallel,
    Series,
    Cases,
}

enum CountingTask {
    Count(Vec<usize>),
    Combine(Combination, usize, Vec<usize>),
}

impl Order {
    fn new(poset: &Poset, part: &[u32], budget: &mut Budget) -> Result<Self> {
        let mut groups = part.to_vec();
        groups.sort_unstable();
        let real = |at: &usize| !poset.pairs(groups[*at] as usize).is_empty();
        let elements: Vec<usize> = (0..groups.len()).filter(real).collect();
        if groups.len() > LARGEST_PART {
            let message = format!(
                "counting stops at {LARGEST_PART} groups of rules that depend on each other"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut close = |edges: &Lists<u32>, order: &mut dyn Iterator<Item = usize>| {
            let mut rows = vec![FixedBitSet::new(); groups.len()];
            for at in order {
                let next = edges.get(groups[at]);
                budget.spend_on((next.len() + 1) * (groups.len() / 512 + 1))?;
                let mut row = FixedBitSet::with_capacity(groups.len());
                row.insert(at);
                next.iter()
                    .for_each(|g| row.union_with(&rows[groups.partition_point(|h| h < g)]));
                rows[at] = row;
            }
            Ok(rows)
        };
        let below = close(&poset.sees, &mut (0..groups.len()))?;
        let above = close(&poset.seen_by, &mut (0..groups.len()).rev())?;
        Ok(Order {
            elements,
            below,
            above,
        })
    }

    fn count(&self, budget: &mut Budget) -> Result<BigUint> {
        let mut tasks = vec![CountingTask::Count(self.elements.clone())];
        let mut counts: Vec<BigUint> = Vec::new();
        let (mut memo, mut memo_size) = (Map::<Vec<usize>, BigUint>::default(), 0);
        while let Some(task) = tasks.pop() {
            match task {
                CountingTask::Count(set) if set.len() <= 1 => {
                    counts.push(BigUint::from(set.len() + 1))
                }
                CountingTask::Count(set) if memo.contains_key(&set) => {
                    counts.push(memo[&set].clone())
                }
                CountingTask::Count(set) => {
                    budget.spend_on(set.len() * (self.below.len() / 128 + 4))?;
                    let (combination, parts) = self.split(&set);
                    tasks.push(CountingTask::Combine(combination, parts.len(), set));
                    tasks.extend(parts.into_iter().map(CountingTask::Count));
                }
                CountingTask::Combine(combination, parts, set) => {
                    let operands = counts.drain(counts.len() - parts..);
                    let count: BigUint = match combination {
                        Combination::Parallel => operands.product(),
                        // The full down-set of one part is the empty one of the next.
                        Combination::Series => operands.sum::<BigUint>() - (parts - 1),
                        Combination::Cases => operands.sum(),
                    };
                    memo_size += set.len() + 16;
                    if memo_size > LARGEST_MEMO {
                        (memo, memo_size) = (Map::default(), 0);
                    }
                    memo.insert(set, count.clone());
                    counts.push(count);
                }
            }
        }
        Ok(counts.into_iter().product())
    }

    fn split(&self, set: &[usize]) -> (Combination, Vec<Vec<usize>>) {
        let mut members = FixedBitSet::with_capacity(self.below.len());
        members.extend(set.iter().copied());
        let sorted = |mut parts: Vec<Vec<usize>>| {
            parts.iter_mut().for_each(|part| part.sort_unstable());
            parts
        };
        let connected = self.parts(set, members.clone(), true);
        if connected.len() > 1 {
            return (Combination::Parallel, sorted(connected));
        }
        let stacked = self.parts(set, members.clone(), false);
        if stacked.len() > 1 {
            return (Combination::Series, sorted(stacked));
        }
        // The element that settles the most either way; among equals the one halfway through the
        // walk, which tends to cut the set in two.
        let score = |&(at, &element): &(usize, &usize)| {
            let [below, above] = [&self.below, &self.above].map(|rows| &rows[element]);
            let settled = below.intersection_count(&members) * above.intersection_count(&members);
            (settled, std::cmp::Reverse(at.abs_diff(set.len() / 2)))
        };
        let pivot = connected[0]
            .iter()
            .enumerate()
            .max_by_key(score)
            .map_or(set[0], |best| *best.1);
        let without = |rows: &Vec<FixedBitSet>| {
            set.iter()
                .copied()
                .filter(|&other| !rows[pivot].contains(other))
                .collect()
        };
        (
            Combination::Cases,
            vec![without(&self.below), without(&self.above)],
        )
    }

    /// The classes that comparability, or else incomparability, connects, each in breadth-first order.
    fn parts(
        &self,
        set: &[usize],
        mut unreached: FixedBitSet,
        comparable: bool,
    ) -> Vec<Vec<usize>> {
        let flip = if comparable { 0 } else { usize::MAX };
        let mut parts = Vec::new();
        for &start in set {
            if !unreached.contains(start) {
                continue;
            }
            unreached.remove(start);
            let (mut part, mut next) = (vec![start], 0);
            while let Some(&element) = part.get(next) {
                let [below, above] =
                    [&self.below, &self.above].map(|rows| rows[element].as_slice());
                let words = unreached
                    .as_mut_slice()
                    .iter_mut()
                    .zip(below.iter().zip(above));
                for (index, (word, (below, above))) in (0..).zip(words) {
                    let mut reached = *word & ((below | above) ^ flip);
                    *word ^= reached;
                    while reached != 0 {
                        part.push((index * usize::BITS + reached.trailing_zeros()) as usize);
                        reached &= reached - 1;
                    }
                }
                next += 1;
            }
            parts.push(part);
        }
        parts
    }
}
