//! Counting the down-sets of a part of the poset that has no undirected cycle, in one pass.

use num_bigint::BigUint;

use super::poset::Poset;
use crate::base::{Budget, Result};

/// The ways to choose within the subtrees of one group's children.
#[derive(Clone)]
struct Ways {
    /// For the children that it sees: with all of them in, and in any way.
    seen_in: BigUint,
    seen_any: BigUint,
    /// For the children that see it: with all of them out, and in any way.
    seeing_out: BigUint,
    seeing_any: BigUint,
}

impl Ways {
    fn new() -> Self {
        let one = || BigUint::from(1u8);
        Ways {
            seen_in: one(),
            seen_any: one(),
            seeing_out: one(),
            seeing_any: one(),
        }
    }
}

/// The count for a connected `part`, or `None` if it has a cycle.
pub(super) fn count(poset: &Poset, part: &[u32], budget: &mut Budget) -> Result<Option<BigUint>> {
    let edges: usize = part.iter().map(|&group| poset.sees.get(group).len()).sum();
    if edges + 1 != part.len() {
        return Ok(None);
    }
    // The path from the root: each group, how many of its neighbours were visited, and their ways.
    let mut path = vec![(part[0], 0, Ways::new())];
    while let Some((group, visited, ways)) = path.pop() {
        let (sees, seen_by) = (poset.sees.get(group), poset.seen_by.get(group));
        if let Some(&next) = sees
            .get(visited)
            .or_else(|| seen_by.get(visited - sees.len()))
        {
            let is_parent = path.last().is_some_and(|parent| parent.0 == next);
            path.push((group, visited + 1, ways));
            path.extend((!is_parent).then(|| (next, 0, Ways::new())));
            continue;
        }
        budget.spend(1 + (ways.seen_any.bits() + ways.seeing_any.bits()) / 512)?;
        let inside = &ways.seen_in * ways.seeing_any;
        let forced_out = ways.seen_any * &ways.seeing_out;
        // A junction has no choice: it is in exactly if all that it sees is.
        let is_junction = poset.pairs(group as usize).is_empty();
        let outside = if is_junction {
            &forced_out - ways.seen_in * ways.seeing_out
        } else {
            forced_out.clone()
        };
        let any = &inside + outside;
        match path.last_mut() {
            None => return Ok(Some(any)),
            Some((parent, visited, above)) if *visited <= poset.sees.get(*parent).len() => {
                above.seen_in *= inside;
                above.seen_any *= any;
            }
            Some((_, _, above)) => {
                above.seeing_out *= forced_out;
                above.seeing_any *= any;
            }
        }
    }
    Ok(None)
}
