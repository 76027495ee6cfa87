//! The cache of *worlds*: saturated labels whose expansions all have a successor.
//!
//! A successor may be an ancestor that is still being worked on. A world that leads to one is
//! *provisional*, and the earliest such ancestor is its *support*. It becomes final when that does,
//! and is dropped if an ancestor that it leads to changes its label.

use super::clause::Fact;
use super::index::{Slot, SupersetIndex};
use super::program::Program;
use crate::bits::Id;
use crate::bits::{IdVec, Lists, Map, heap_bytes, id, mix};
use crate::search::ground::subformulas::Subformulas;
use crate::search::model::{Labelling, Structure};
use crate::search::support::{Allowance, Halting};
use crate::{Edge, Letter, Side, Term, Terms, Vertex, View};

/// A smaller model is checked faster than its like worlds are found.
const FEWEST_TO_MERGE: usize = 64;

id! {
    /// Worlds are numbered as their vertices are entered, so an ancestor has a smaller number.
    pub struct WorldId
}

/// The earlier of two supports, either of which may be missing.
pub fn earliest(one: Option<WorldId>, other: Option<WorldId>) -> Option<WorldId> {
    one.into_iter().chain(other).min()
}

#[derive(Clone, Copy, Debug)]
pub struct Successor {
    pub letter: Letter,
    pub world: WorldId,
}

#[derive(Clone, Copy, Debug)]
pub struct World {
    pub id: WorldId,
    pub support: Option<WorldId>,
    /// The letter of its cluster, if it leaves its demands to its parent.
    pub cluster: Option<Letter>,
}

#[derive(Debug)]
pub struct Worlds {
    /// `None` for a world that is unfinished, or was dropped.
    slots: IdVec<WorldId, Option<Slot>>,
    finished: IdVec<Slot, World>,
    /// By slot.
    labels: Lists<Fact>,
    successors: Lists<Successor>,
    index: SupersetIndex,
    /// By the hash of a world's seeds, so that the same ones are never searched twice.
    by_seeds: Map<u64, Slot>,
    /// In the order in which they were finished.
    provisional: Vec<Slot>,
    wanted: Vec<Fact>,
}

impl Worlds {
    pub fn new(facts: usize) -> Self {
        Worlds {
            slots: IdVec::default(),
            finished: IdVec::default(),
            labels: Lists::default(),
            successors: Lists::default(),
            index: SupersetIndex::new(facts),
            by_seeds: Map::default(),
            provisional: Vec::new(),
            wanted: Vec::new(),
        }
    }

    pub fn reserve(&mut self) -> WorldId {
        self.slots.push(None)
    }

    /// Gives back the number of a vertex that closed, if it is the last.
    pub fn release(&mut self, id: WorldId) {
        if id.index() + 1 == self.slots.len() {
            self.slots.raw().pop();
        }
    }

    /// Stores a world, and tells the support that its parent inherits.
    pub fn finish(
        &mut self,
        program: &Program,
        world: World,
        seed_hash: u64,
        label: &[Fact],
        successors: &[Successor],
    ) -> Option<WorldId> {
        let label = label.iter().copied();
        let slot = self
            .index
            .insert(label.clone().filter(|&fact| program.facts[fact].is_seed));
        self.slots[world.id] = Some(slot);
        self.finished.push(world);
        self.labels.push(label);
        self.successors.push(successors.iter().copied());
        self.by_seeds.insert(seed_hash, slot);
        self.provisional.push(slot);
        let inherited = world.support.filter(|&support| support < world.id);
        if inherited.is_none() {
            let first = self.first_provisional_from(world.id);
            for settled in self.provisional.drain(first..) {
                self.finished[settled].support = None;
            }
        }
        inherited
    }

    /// Where the provisional worlds start that were finished since this one was entered.
    fn first_provisional_from(&self, id: WorldId) -> usize {
        let is_earlier = |&slot: &Slot| self.finished[slot].id < id;
        let last_earlier = self.provisional.iter().rposition(is_earlier);
        last_earlier.map_or(0, |at| at + 1)
    }

    /// Drops the worlds that loop back to an unfinished one whose label is about to change. Returns the
    /// earliest support among the worlds finished since then that stay, since the unfinished one
    /// inherits it. Adds to `work`.
    pub fn retract(&mut self, id: WorldId, work: &mut usize) -> Option<WorldId> {
        let mut later = self.provisional.split_off(self.first_provisional_from(id));
        let mut before = usize::MAX;
        while later.len() < before {
            before = later.len();
            *work += 4 * before;
            later.retain(|&slot| {
                let mut successors = self.successors.get(slot.index()).iter();
                let stays =
                    successors.all(|next| next.world < id || self.slots[next.world].is_some());
                if !stays {
                    self.slots[self.finished[slot].id] = None;
                    self.index.remove(slot);
                }
                stays
            });
        }
        self.provisional.extend(&later);
        let supports = later.iter().map(|&slot| self.finished[slot].support);
        supports.fold(None, earliest)
    }

    /// A world that has these seeds, and that `accept` takes with its label. Counts its work.
    #[inline]
    pub fn find(
        &mut self,
        seeds: &[Fact],
        seed_hash: u64,
        work: &mut usize,
        accept: impl Fn(&World, &[Fact], &mut usize) -> bool,
    ) -> Option<World> {
        let hint = self.by_seeds.get(&seed_hash).copied();
        let accept = |slot: Slot, work: &mut usize| {
            accept(&self.finished[slot], self.labels.get(slot.index()), work)
        };
        self.wanted.clear();
        self.wanted.extend(seeds);
        let found = self.index.find(&mut self.wanted, hint, work, accept);
        found.map(|slot| self.finished[slot])
    }

    /// For each world, the earliest that asserts the same atoms and has the same successors in turn. No
    /// formula tells the two apart unless it looks at predecessors. Successors are finished first, so one
    /// pass finds the classes of a model without cycles, and leaves the worlds of a cycle apart.
    fn representatives(
        &self,
        asserts: impl Fn(Fact) -> bool,
        allowance: &mut Allowance<'_>,
    ) -> Halting<IdVec<WorldId, WorldId>> {
        let mut representatives: IdVec<WorldId, WorldId> = Vec::from_iter(self.slots.ids()).into();
        // A class is known by a hash. A collision would only give a model that the checker turns down.
        let (mut classes, mut features) = (Map::<u128, WorldId>::default(), Vec::new());
        for (slot, world) in self.finished.ids().zip(self.finished.iter()) {
            if self.slots[world.id] != Some(slot) {
                continue;
            }
            let label = self.labels.get(slot.index());
            allowance.spend(1 + label.len() / 8)?;
            let atoms = label.iter().filter(|&&fact| asserts(fact));
            let successors = self.successors.get(slot).iter();
            features.clear();
            features.extend(successors.map(|next| {
                (1 + next.letter.index() as u128) << 32 | u128::from(representatives[next.world].0)
            }));
            features.sort_unstable();
            features.dedup();
            features.extend(atoms.map(|fact| u128::from(fact.0)));
            let class = features
                .iter()
                .fold(0, |sum: u128, &feature| sum.wrapping_add(mix(feature + 1)));
            representatives[world.id] = *classes.entry(class).or_insert(world.id);
        }
        Ok(representatives)
    }

    /// The worlds that a finished root leads to, with those of their subformulas that assert an atom.
    pub fn structure(
        &self,
        program: &Program,
        table: &Subformulas,
        terms: &Terms,
        root: WorldId,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Structure> {
        let may_assert = |&(side, formula): &(Side, Term)| {
            matches!(
                (side, terms.view(formula)),
                (Side::Left, Some(View::Name(..) | View::True | View::False))
                    | (Side::Right, Some(View::Not(_)))
            )
        };
        let may_assert: Vec<bool> = table.members().iter().map(may_assert).collect();
        let asserts = |fact: Fact| may_assert.get(fact.index()) == Some(&true);
        let representatives = match program.has_fences || self.finished.len() < FEWEST_TO_MERGE {
            true => Vec::from_iter(self.slots.ids()).into(),
            false => self.representatives(asserts, allowance)?,
        };
        let mut numbers: IdVec<WorldId, Option<Vertex>> = vec![None; self.slots.len()].into();
        numbers[root] = Some(Vertex::new(0));
        let (mut order, mut slots, mut edges) = (vec![root], Vec::new(), Vec::new());
        while let Some(slot) = order.get(slots.len()).and_then(|&id| self.slots[id]) {
            let from = Vertex::at(slots.len());
            for next in self.successors.get(slot.index()) {
                let world = representatives[next.world];
                let to = *numbers[world].get_or_insert_with(|| {
                    order.push(world);
                    Vertex::at(order.len() - 1)
                });
                edges.push(Edge::new(from, next.letter, to));
            }
            slots.push(slot);
        }
        let mut structure = Structure::with_edges(slots.len(), edges);
        let mut positions = vec![None; table.len()];
        for (number, &(side, formula)) in table.members().iter().enumerate() {
            if may_assert[number] {
                allowance.hold(structure.labels.len() * structure.worlds / 8)?;
                positions[number] = Some(structure.labels.len());
                let worlds = structure.nowhere();
                structure.labels.push(Labelling {
                    side,
                    formula,
                    worlds,
                });
            }
        }
        for (world, slot) in slots.into_iter().enumerate() {
            let label = self.labels.get(slot.index());
            allowance.spend(1 + label.len() / 8)?;
            for position in label
                .iter()
                .filter_map(|fact| *positions.get(fact.index())?)
            {
                structure.labels[position].worlds.insert(world);
            }
        }
        structure.labels.retain(|label| !label.worlds.is_clear());
        Ok(structure)
    }

    heap_bytes!(
        slots,
        finished,
        provisional,
        labels,
        successors,
        index,
        by_seeds
    );
}
