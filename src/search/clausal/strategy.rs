//! Which clause to branch on, and which premise to try first.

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
}

impl Activity {
    #[inline]
    pub fn of(&self, fact: Fact) -> f32 {
        self.scores[fact as usize]
    }
}

impl Strategy {
    pub fn by_activity(facts: usize) -> Self {
        Strategy::ByActivity(Activity {
            scores: vec![0.0; facts],
            increment: 1.0,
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
