//! Saturated labels whose expansions all have a successor: the parts of a countermodel.

use std::ops::Range;

use super::tables::Tables;
use crate::search::ground::Fact;
use crate::search::model::Saturation;
use crate::search::support::{Map, NONE, bytes_of};
use crate::{Edge, Letter, Vertex};

/// Worlds are numbered as their vertices are entered, so an ancestor has a smaller number.
pub type WorldId = u32;

/// A search by key looks at this many worlds, the latest first.
const MOST_CANDIDATES: usize = 64;

/// A Bloom filter of facts, for telling quickly that one set is not within another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signature([u64; 4]);

impl Signature {
    #[inline]
    pub fn insert(&mut self, fact: Fact) {
        let bit = fact.wrapping_mul(0x9E37_79B1) >> 24;
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    #[inline]
    pub fn may_be_within(&self, other: &Signature) -> bool {
        (self.0.iter().zip(other.0)).fold(0, |extra, (own, other)| extra | own & !other) == 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct World {
    label: Range<u32>,
    successors: Range<u32>,
    pub signature: Signature,
    /// The earliest unfinished world that it leads to, on which it depends; `NONE` if there is none.
    pub support: WorldId,
    is_valid: bool,
}

#[derive(Debug)]
pub struct Worlds {
    worlds: Vec<World>,
    facts: Vec<Fact>,
    successors: Vec<(Letter, WorldId)>,
    by_key: Vec<Vec<WorldId>>,
    keyed: usize,
    /// By the hash of the facts that a world started with.
    by_origin: Map<u64, WorldId>,
    /// The finished worlds that have a support, in the order in which they finished.
    provisional: Vec<WorldId>,
}

fn append<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> Range<u32> {
    pool.extend_from_slice(items);
    (pool.len() - items.len()) as u32..pool.len() as u32
}

fn slice<'a, T>(pool: &'a [T], range: &Range<u32>) -> &'a [T] {
    &pool[range.start as usize..range.end as usize]
}

impl Worlds {
    pub fn new(facts: usize) -> Self {
        Worlds {
            worlds: Vec::new(),
            facts: Vec::new(),
            successors: Vec::new(),
            by_key: vec![Vec::new(); facts],
            keyed: 0,
            by_origin: Map::default(),
            provisional: Vec::new(),
        }
    }

    pub fn reserve(&mut self) -> WorldId {
        self.worlds.push(World::default());
        self.worlds.len() as WorldId - 1
    }

    /// Gives back the number of a vertex that closed, if it is the last.
    pub fn release(&mut self, id: WorldId) {
        if id as usize + 1 == self.worlds.len() {
            self.worlds.pop();
        }
    }

    pub fn get(&self, id: WorldId) -> &World {
        &self.worlds[id as usize]
    }

    pub fn label(&self, id: WorldId) -> &[Fact] {
        slice(&self.facts, &self.get(id).label)
    }

    /// Stores a world, and tells the support that its parent inherits.
    pub fn finish(
        &mut self,
        tables: &Tables,
        (id, origin, support): (WorldId, u64, WorldId),
        (label, signature): (&[Fact], Signature),
        successors: &[(Letter, WorldId)],
    ) -> WorldId {
        self.worlds[id as usize] = World {
            label: append(&mut self.facts, label),
            successors: append(&mut self.successors, successors),
            signature,
            support,
            is_valid: true,
        };
        self.by_origin.insert(origin, id);
        for &key in label
            .iter()
            .filter(|&&fact| tables.traits[fact as usize].is_key)
        {
            self.by_key[key as usize].push(id);
            self.keyed += 1;
        }
        self.provisional.push(id);
        if support < id {
            return support;
        }
        while let Some(settled) = self.provisional.pop_if(|other| *other >= id) {
            self.worlds[settled as usize].support = NONE;
        }
        NONE
    }

    /// Drops the worlds that lead to an unfinished one, whose label is void. Tells the support of the
    /// others that were finished since it was entered, which it takes on. Counts its work.
    pub fn retract(&mut self, id: WorldId, work: &mut usize) -> WorldId {
        let first = self
            .provisional
            .iter()
            .rposition(|&other| other < id)
            .map_or(0, |earlier| earlier + 1);
        let mut later = self.provisional.split_off(first);
        loop {
            let before = later.len();
            *work += 4 * before;
            later.retain(|&other| {
                let mut successors = slice(&self.successors, &self.get(other).successors).iter();
                let is_valid = successors.all(|&(_, next)| next < id || self.get(next).is_valid);
                self.worlds[other as usize].is_valid = is_valid;
                is_valid
            });
            if later.len() == before {
                break;
            }
        }
        self.provisional.extend(&later);
        later
            .iter()
            .map(|&other| self.get(other).support)
            .min()
            .unwrap_or(NONE)
    }

    /// Worlds that may have the facts with this hash, of which `key` is one.
    pub fn candidates(&self, origin: u64, key: Fact) -> impl Iterator<Item = WorldId> + '_ {
        let latest = self.by_key[key as usize].iter().rev().take(MOST_CANDIDATES);
        let all = self.by_origin.get(&origin).into_iter().chain(latest);
        all.copied().filter(|&id| self.get(id).is_valid)
    }

    /// The worlds that `root` leads to, with the facts below `formulas`.
    pub fn saturation(&self, root: WorldId, formulas: Fact) -> Saturation {
        let (mut saturation, mut order) = (Saturation::default(), vec![root]);
        let mut numbers = vec![NONE; self.worlds.len()];
        numbers[root as usize] = 0;
        while let Some(&id) = order.get(saturation.labels.len()) {
            let from = Vertex::new(numbers[id as usize]);
            for &(letter, successor) in slice(&self.successors, &self.get(id).successors) {
                let number = &mut numbers[successor as usize];
                if *number == NONE {
                    *number = order.len() as u32;
                    order.push(successor);
                }
                saturation
                    .edges
                    .push(Edge::new(from, letter, Vertex::new(*number)));
            }
            let label = self.label(id).iter().copied();
            saturation
                .labels
                .push(label.filter(|&fact| fact < formulas).collect());
        }
        (saturation.edges)
            .sort_unstable_by_key(|edge| (edge.source(), edge.edge_type(), edge.target()));
        saturation.edges.dedup();
        saturation
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.worlds)
            + bytes_of(&self.facts)
            + bytes_of(&self.successors)
            + 2 * self.keyed * size_of::<WorldId>()
            + self.by_origin.allocation_size()
    }
}
