//! The present facts as sets of vertices, and the ways to place a rule among them.

use smallvec::SmallVec;

use super::rules::{Atom, Relation, Slots};
use super::vertex_set::VertexSet;
use crate::bits::{IdVec, heap_bytes};
use crate::search::ground::schema::FactId;

/// The g-sequent at the top of the branch. A vertex is its position there.
pub struct BranchGraph {
    pub vertices: VertexSet,
    pub vertex_count: usize,
    /// For each formula, the vertices that have it.
    pub holders: IdVec<FactId, VertexSet>,
    /// For each vertex and relation, the vertices after it and those before it.
    rows: Vec<[VertexSet; 2]>,
    relations: usize,
}

impl BranchGraph {
    pub fn new(formulas: usize, relations: usize) -> Self {
        BranchGraph {
            vertices: VertexSet::default(),
            vertex_count: 0,
            holders: vec![VertexSet::default(); formulas].into(),
            rows: Vec::new(),
            relations,
        }
    }

    /// The vertices that an edge leads to from this one, or else those that it comes from.
    #[inline]
    pub fn neighbours(&self, vertex: usize, relation: Relation, is_forward: bool) -> VertexSet {
        self.rows[vertex * self.relations + relation.index()][usize::from(!is_forward)]
    }

    /// Adds an atom, or takes it back. Vertices come and go as on a stack.
    #[inline]
    pub fn set(&mut self, atom: Atom, is_present: bool) {
        match atom {
            Atom::Vertex(vertex) => {
                self.vertices.set(vertex, is_present);
                self.vertex_count = vertex + usize::from(is_present);
                self.rows
                    .resize(self.vertex_count * self.relations, Default::default());
            }
            Atom::Formula(vertex, formula) => self.holders[formula].set(vertex, is_present),
            Atom::Edge(from, relation, to) => {
                self.rows[from * self.relations + relation.index()][0].set(to, is_present);
                self.rows[to * self.relations + relation.index()][1].set(from, is_present);
            }
        }
    }

    #[inline]
    pub fn has(&self, atom: Atom) -> bool {
        match atom {
            Atom::Vertex(_) => true,
            Atom::Formula(vertex, formula) => self.holders[formula].contains(vertex),
            Atom::Edge(from, relation, to) => {
                self.rows[from * self.relations + relation.index()][0].contains(to)
            }
        }
    }

    /// The vertices for `slot` that make an atom present. `None` if the atom does not have the slot,
    /// or has another one that is still open.
    #[inline]
    fn fitting(&self, atom: Atom, slot: usize, at: &Placement) -> Option<VertexSet> {
        match atom {
            Atom::Formula(own, formula) if own == slot => Some(self.holders[formula]),
            Atom::Edge(from, relation, to) if from == slot && to == slot => {
                let mut loops = VertexSet::default();
                (0..self.vertex_count)
                    .for_each(|own| loops.set(own, self.has(Atom::Edge(own, relation, own))));
                Some(loops)
            }
            Atom::Edge(from, relation, to) if to == slot => {
                Some(self.neighbours(at[from]?, relation, true))
            }
            Atom::Edge(from, relation, to) if from == slot => {
                Some(self.neighbours(at[to]?, relation, false))
            }
            _ => None,
        }
    }

    heap_bytes!(holders, rows);
}

/// The vertex of each slot of a rule that has one.
pub type Placement = SmallVec<[Option<usize>; 6]>;

/// An atom whose slots are all placed, over the vertices of the branch.
#[inline]
pub fn placed(atom: Atom, at: &Placement) -> Option<Atom> {
    let [from, to] = atom.ends();
    let (first, second) = (at[from]?, at[to]?);
    Some(atom.map(|slot| if slot == from { first } else { second }))
}

/// The ways to extend a placement to some slots, so that some atoms are present and others are not.
/// It borrows no graph, so that the caller can add facts between two of them.
pub struct BranchPlacements<'a> {
    slots: Slots,
    wanted: &'a [Atom],
    unwanted: SmallVec<[Atom; 2]>,
    /// For some slots, the only vertices to try.
    pub domains: &'a [Option<VertexSet>],
    pub at: Placement,
    /// For each slot that is placed, the vertices that it has yet to try.
    untried: SmallVec<[VertexSet; 3]>,
    has_started: bool,
}

impl<'a> BranchPlacements<'a> {
    /// Those of `slots` that `at` leaves open are placed, each if possible beside an earlier one.
    #[inline]
    pub fn new(
        slots: &[usize],
        wanted: &'a [Atom],
        unwanted: impl Iterator<Item = Atom>,
        at: Placement,
    ) -> Self {
        let mut slots: Slots = slots
            .iter()
            .copied()
            .filter(|&slot| at[slot].is_none())
            .collect();
        for first in 0..slots.len().saturating_sub(1) {
            let is_placed = |slot: usize| at[slot].is_some() || slots[..first].contains(&slot);
            let is_beside = |&slot: &usize| {
                let mut ends = wanted.iter().map(|atom| atom.ends());
                ends.any(|[from, to]| {
                    (from == slot && is_placed(to)) || (to == slot && is_placed(from))
                })
            };
            if let Some(offset) = slots[first..].iter().position(is_beside) {
                slots.swap(first, first + offset);
            }
        }
        BranchPlacements {
            slots,
            wanted,
            unwanted: unwanted.collect(),
            domains: &[],
            at,
            untried: SmallVec::new(),
            has_started: false,
        }
    }

    /// Moves to the next placement, and tells whether there is one. Counts its work.
    #[inline]
    pub fn next(&mut self, graph: &BranchGraph, work: &mut usize) -> bool {
        if !std::mem::replace(&mut self.has_started, true) {
            *work += 1;
            let is_present = |&atom: &Atom| placed(atom, &self.at).map(|atom| graph.has(atom));
            if self
                .wanted
                .iter()
                .any(|atom| is_present(atom) == Some(false))
                || self
                    .unwanted
                    .iter()
                    .any(|atom| is_present(atom) == Some(true))
            {
                return false;
            } else if self.slots.is_empty() {
                return true;
            }
            self.descend(graph);
        }
        while let Some(untried) = self.untried.last_mut() {
            *work += 2;
            let vertex = untried.pop();
            self.at[self.slots[self.untried.len() - 1]] = vertex;
            match vertex {
                None => _ = self.untried.pop(),
                Some(_) if self.untried.len() == self.slots.len() => return true,
                Some(_) => self.descend(graph),
            }
        }
        false
    }

    #[inline]
    fn descend(&mut self, graph: &BranchGraph) {
        let slot = self.slots[self.untried.len()];
        let domain = self
            .domains
            .get(slot)
            .copied()
            .flatten()
            .unwrap_or(graph.vertices);
        let fitting = |&atom: &Atom| graph.fitting(atom, slot, &self.at);
        let options = self
            .wanted
            .iter()
            .filter_map(fitting)
            .fold(domain, |all, own| all & own);
        let options = self
            .unwanted
            .iter()
            .filter_map(fitting)
            .fold(options, |all, own| all - own);
        self.untried.push(options);
    }
}
