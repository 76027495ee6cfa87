//! The rules, the productions and the laws of the order, specialised to one goal.

use smallvec::SmallVec;

use crate::Letter;
use crate::bits::{Id, IdVec, id};
use crate::search::ground::schema::{FactId, InstanceId};

id! { pub struct GroundRuleId }
id! { pub struct JoinId }
id! {
    /// An edge type of the calculus, by its index, or after those the intuitionistic order.
    pub struct Relation
}

/// A formula, an edge or a vertex, over the slots of a rule or over other names of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom<V = usize> {
    Vertex(V),
    Formula(V, FactId),
    Edge(V, Relation, V),
}

impl<V: Copy> Atom<V> {
    pub fn edge(from: V, letter: Letter, to: V) -> Self {
        let relation = Relation::at(letter.edge_type().index());
        match letter.is_converse() {
            false => Atom::Edge(from, relation, to),
            true => Atom::Edge(to, relation, from),
        }
    }

    #[inline]
    pub fn map<W>(self, mut rename: impl FnMut(V) -> W) -> Atom<W> {
        match self {
            Atom::Vertex(vertex) => Atom::Vertex(rename(vertex)),
            Atom::Formula(vertex, formula) => Atom::Formula(rename(vertex), formula),
            Atom::Edge(from, relation, to) => Atom::Edge(rename(from), relation, rename(to)),
        }
    }

    /// Its two vertices, which are the same unless it is an edge.
    #[inline]
    pub fn ends(self) -> [V; 2] {
        match self {
            Atom::Vertex(vertex) | Atom::Formula(vertex, _) => [vertex; 2],
            Atom::Edge(from, _, to) => [from, to],
        }
    }
}

pub type Slots = SmallVec<[usize; 4]>;

/// What makes a ground rule hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleSource {
    Step(InstanceId),
    /// A formula meets its own negation, or a rewording of that. A rule may have taken either apart by then, so the proof is
    /// a lemma that goes through their parts.
    Identity,
    /// A production or a law of the order, which takes no step.
    Frame,
}

#[derive(Clone, Debug)]
pub struct GroundPremise {
    pub fresh: Slots,
    /// Its fresh vertices come first.
    pub atoms: Vec<Atom>,
}

#[derive(Debug)]
pub struct GroundRule {
    pub source: RuleSource,
    /// The slots that the conclusion has, ascending.
    pub slots: Slots,
    /// A bound on all slots, the fresh ones included.
    pub slot_count: usize,
    /// It mentions each of `slots`.
    pub conclusion: Vec<Atom>,
    pub premises: Vec<GroundPremise>,
}

impl GroundRule {
    pub fn new(
        source: RuleSource,
        mut conclusion: Vec<Atom>,
        premises: Vec<GroundPremise>,
    ) -> Self {
        let above = premises.iter().flat_map(|premise| {
            let ends = premise.atoms.iter().flat_map(|atom| atom.ends());
            ends.map(|slot| (slot, premise.fresh.contains(&slot)))
        });
        let below: Slots = conclusion.iter().flat_map(|atom| atom.ends()).collect();
        let mut slots = below.clone();
        slots.extend(
            above
                .clone()
                .filter(|(_, is_fresh)| !is_fresh)
                .map(|(slot, _)| slot),
        );
        slots.sort_unstable();
        slots.dedup();
        conclusion.extend(
            slots
                .iter()
                .filter(|slot| !below.contains(slot))
                .map(|&slot| Atom::Vertex(slot)),
        );
        let slot_count = above
            .map(|(slot, _)| slot)
            .chain(below)
            .max()
            .map_or(0, |last| last + 1);
        GroundRule {
            source,
            slots,
            slot_count,
            conclusion,
            premises,
        }
    }

    pub fn adds_vertices(&self) -> bool {
        self.premises
            .iter()
            .any(|premise| !premise.fresh.is_empty())
    }

    pub fn formulas(&self) -> impl Iterator<Item = Atom> + Clone + '_ {
        (self.conclusion.iter().copied()).filter(|atom| matches!(atom, Atom::Formula(..)))
    }

    /// The premises that are one atom and add no vertex. Where one holds, the rule has nothing to do.
    pub fn plain_premises(&self) -> impl Iterator<Item = Atom> + '_ {
        let plain = self
            .premises
            .iter()
            .filter(|premise| premise.fresh.is_empty());
        plain
            .filter(|premise| premise.atoms.len() == 1)
            .map(|premise| premise.atoms[0])
    }
}

/// Some atoms of a rule's conclusion, which are looked for whenever one of them is new.
#[derive(Debug)]
pub struct Join {
    pub rule: GroundRuleId,
    pub atoms: Vec<Atom>,
    /// The formula of an initial rule that is left out, and so is doomed wherever the others are.
    pub doomed: Option<Atom>,
}

/// A join, and the position of one of its atoms.
pub type Trigger = (JoinId, usize);

/// A rule that carries something from a formula along one edge.
#[derive(Clone, Copy, Debug)]
pub struct Carrier {
    pub formula: FactId,
    pub relation: Relation,
    pub is_forward: bool,
}

#[derive(Debug, Default)]
pub struct GroundRules {
    pub all: IdVec<GroundRuleId, GroundRule>,
    pub joins: IdVec<JoinId, Join>,
    pub on_formula: IdVec<FactId, Vec<Trigger>>,
    /// For each formula, the edges that start or end at its vertex and have no other trigger. A new
    /// edge need only look at the formulas of its two ends.
    pub beside_formula: IdVec<FactId, Vec<(Trigger, usize)>>,
    pub on_edge: IdVec<Relation, Vec<Trigger>>,
    pub on_vertex: Vec<Trigger>,
    /// The rules without a formula in the conclusion that add a vertex or split on edges.
    pub frame_rules: Vec<GroundRuleId>,
    pub carriers: Vec<Carrier>,
    /// For each formula, a guess at the work that it brings to a branch that stays open.
    pub costs: IdVec<FactId, u32>,
    /// The order, if the rules are read in their birelational semantics.
    pub order: Option<Relation>,
    /// The first rules are so many *conjectures*: pairs of formulas that may close a branch. Each has
    /// to be proved before it is used, and only by those before it.
    pub conjectures: usize,
    /// The goal.
    pub roots: Vec<Atom>,
}
