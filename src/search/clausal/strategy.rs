//! Which clause to branch on, and which premise to try first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clauses::{ClauseId, Clauses};
use super::tables::Tables;
use crate::search::ground::Fact;

/// Each conflict counts this much more than the one before.
const GROWTH: f32 = 1.05;
const RESCALE_AT: f32 = 1e30;

#[derive(Debug)]
pub enum Strategy {
    /// The oldest clause and its cheapest head. A fixed order keeps a refutation close to a tree, so it unfolds small.
    InOrder,
    /// The clause whose heads were blamed most lately. It gets out of a bad early choice.
    ByActivity(Activity),
}

#[derive(Debug)]
pub struct Activity {
    scores: Vec<f32>,
    increment: f32,
    /// Positions in the agenda below `queued`, by the bits of their scores. Scores change only at a
    /// conflict, after which it is built again.
    queue: BinaryHeap<(u32, Reverse<usize>)>,
    queued: usize,
}

impl Strategy {
    pub fn by_activity(facts: usize) -> Self {
        Strategy::ByActivity(Activity {
            scores: vec![0.0; facts],
            increment: 1.0,
            queue: BinaryHeap::new(),
            queued: 0,
        })
    }

    #[inline]
    pub fn note_blame(&mut self, fact: Fact) {
        if let Strategy::ByActivity(activity) = self {
            activity.scores[fact as usize] += activity.increment;
        }
    }

    pub fn note_conflict(&mut self) {
        let Strategy::ByActivity(activity) = self else {
            return;
        };
        activity.increment *= GROWTH;
        if activity.increment > RESCALE_AT {
            activity.increment /= RESCALE_AT;
            activity
                .scores
                .iter_mut()
                .for_each(|score| *score /= RESCALE_AT);
        }
    }

    /// The agenda has shrunk, or is another vertex's.
    #[inline]
    pub fn forget_agenda(&mut self) {
        if let Strategy::ByActivity(activity) = self {
            activity.queue.clear();
            activity.queued = 0;
        }
    }

    /// The best clause of the agenda, from `settled` on, that it has not yet given. Counts its work.
    #[inline]
    pub fn next_urgent(
        &mut self,
        clauses: &Clauses,
        (agenda, settled): (&[ClauseId], usize),
        work: &mut usize,
    ) -> Option<ClauseId> {
        let Strategy::ByActivity(Activity {
            scores,
            queue,
            queued,
            ..
        }) = self
        else {
            return None;
        };
        let new = settled.max(std::mem::replace(queued, agenda.len()))..agenda.len();
        *work += 2 * (1 + new.len());
        queue.extend(new.filter_map(|position| {
            let heads = clauses.heads(agenda[position]).iter();
            let score: f32 = heads.map(|head| scores[head.fact() as usize]).sum();
            (score > 0.0).then_some((score.to_bits(), Reverse(position)))
        }));
        queue.pop().map(|(_, Reverse(position))| agenda[position])
    }

    pub fn favourite(
        &self,
        tables: &Tables,
        mut heads: impl Iterator<Item = Fact>,
    ) -> Option<Fact> {
        match self {
            // A token burdens every vertex that it reaches.
            Strategy::InOrder => heads.min_by_key(|&fact| {
                (
                    !tables.moves.get(fact).is_empty(),
                    tables.traits[fact as usize].cost,
                )
            }),
            Strategy::ByActivity(_) => heads.next(),
        }
    }
}
