//! Synthetic search traces.

use super::impossible;
use super::random::{Random, plain_letters};
use crate::bits::Id;
use crate::{Grammar, Letter, Result, Vertex};

/// One thing that a proof search does to its graph, which starts as a single vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Adds the next vertex, and an edge to it from this one.
    AddLeaf(Vertex, Letter),
    /// Asks whether the first vertex reaches the second.
    Query(Vertex, Vertex),
    /// Marks the current state.
    Mark,
    /// Returns to the latest mark, and drops it.
    RollBack,
}

/// The settings for a synthetic search trace.
///
/// It grows a tree, and then repeats a round: mark, add up to four leaves with queries after each, and
/// roll back. Half of the queries start at an ancestor of the new leaf, and all end at that leaf.
#[derive(Clone, Debug)]
#[must_use]
pub struct Traces {
    vertices: u32,
    rounds: usize,
    queries: usize,
    seed: u64,
}

impl Traces {
    /// So many rounds on a tree of so many vertices, with one query for each leaf.
    pub fn new(vertices: u32, rounds: usize) -> Self {
        Traces {
            vertices,
            rounds,
            queries: 1,
            seed: 0,
        }
    }

    /// Sets the number of queries after each leaf.
    pub fn queries(self, queries: usize) -> Self {
        Traces { queries, ..self }
    }

    /// Sets the seed, which starts as 0.
    pub fn seed(self, seed: u64) -> Self {
        Traces { seed, ..self }
    }

    /// The operations, lazily. Edges have the types that [`Graphs`](super::Graphs) would give them.
    ///
    /// # Errors
    /// The grammar has no edge type, or the tree would have no vertex or over a billion.
    pub fn generate(&self, grammar: &Grammar) -> Result<impl Iterator<Item = Operation> + use<>> {
        if !(1..1 << 30).contains(&self.vertices) {
            return Err(impossible(
                "a trace needs between one and a billion vertices",
            ));
        }
        let (letters, settings) = (plain_letters(grammar)?, self.clone());
        let (mut random, mut parents, size) =
            (Random::new(self.seed), vec![0], self.vertices as usize);
        // What is left of the whole, of this round and of this leaf. `None` is between rounds.
        let (mut rounds, mut leaves, mut queries) = (self.rounds, None, 0);
        let vertex = |index: usize| Vertex::at(index);
        Ok(std::iter::from_fn(move || {
            let newest = parents.len() - 1;
            if queries > 0 {
                queries -= 1;
                let climb =
                    |random: &mut Random| (0..=random.below(4)).fold(newest, |at, _| parents[at]);
                let source = if random.one_in(2) {
                    climb(&mut random)
                } else {
                    random.below(newest)
                };
                return Some(Operation::Query(vertex(source), vertex(newest)));
            }
            match leaves {
                None if parents.len() < size => {}
                None => {
                    rounds = rounds.checked_sub(1)?;
                    leaves = Some(1 + random.below(4));
                    return Some(Operation::Mark);
                }
                Some(0) => {
                    parents.truncate(size);
                    leaves = None;
                    return Some(Operation::RollBack);
                }
                Some(left) => (leaves, queries) = (Some(left - 1), settings.queries),
            }
            let parent = if random.one_in(2) {
                newest
            } else {
                random.below(parents.len())
            };
            parents.push(parent);
            Some(Operation::AddLeaf(vertex(parent), random.pick(&letters)))
        }))
    }
}
