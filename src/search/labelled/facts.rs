//! The names of vertices, facts and clauses. They outlast the branch, so that lemmas can use them.

use smallvec::SmallVec;

use super::rules::{Atom, GroundRuleId, GroundRules};
use crate::bits::{IdVec, Map, id};
use crate::search::clausal::{Assignment, ClauseId, Fact, Facts, Warrant};

/// What a fact and a clause hold on the heap, with their entries in the tables here.
const BYTES_PER_FACT: usize = 192;
const BYTES_PER_CLAUSE: usize = 160;

id! {
    /// A vertex of the goal, or a fresh vertex of one premise of one clause.
    pub struct ChaseVertex
}

pub type Names = SmallVec<[ChaseVertex; 4]>;

/// What a fact stands for.
#[derive(Clone, Debug)]
pub enum AtomOrBundle {
    Atom(Atom<ChaseVertex>),
    /// Several facts together: those of a premise, or of a guess. It has a clause for each.
    Bundle(Vec<ClauseId>),
}

/// A ground rule at some vertices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlacedRule {
    pub rule: GroundRuleId,
    /// A name for each of the rule's [slots](super::rules::GroundRule::slots).
    pub names: Names,
}

#[derive(Default)]
pub struct FactTable {
    pub meanings: IdVec<Fact, AtomOrBundle>,
    /// The clauses to look at again once a fact is doomed.
    pub waiting: IdVec<Fact, SmallVec<[ClauseId; 2]>>,
    /// `None` for a clause that takes a bundle to one of its parts.
    pub applications: IdVec<ClauseId, Option<PlacedRule>>,
    /// The position of each vertex, while it is on the branch.
    pub positions: IdVec<ChaseVertex, usize>,
    atoms: Map<Atom<ChaseVertex>, Fact>,
    bundles: Map<Facts, Fact>,
    clauses: Map<PlacedRule, ClauseId>,
}

impl FactTable {
    pub fn new_vertex(&mut self) -> ChaseVertex {
        self.positions.push(0)
    }

    fn add(&mut self, meaning: AtomOrBundle, state: &mut Assignment<'_>) -> Fact {
        state.add_fact();
        self.waiting.push(SmallVec::new());
        self.meanings.push(meaning)
    }

    #[inline]
    pub fn find(&self, atom: Atom<ChaseVertex>) -> Option<Fact> {
        self.atoms.get(&atom).copied()
    }

    pub fn fact(&mut self, atom: Atom<ChaseVertex>, state: &mut Assignment<'_>) -> Fact {
        self.find(atom).unwrap_or_else(|| {
            let fact = self.add(AtomOrBundle::Atom(atom), state);
            self.atoms.insert(atom, fact);
            fact
        })
    }

    /// One fact that stands for all of these.
    pub fn bundle(
        &mut self,
        atoms: impl Iterator<Item = Atom<ChaseVertex>>,
        state: &mut Assignment<'_>,
    ) -> Fact {
        let mut parts = Facts::new();
        for atom in atoms {
            let part = self.fact(atom, state);
            parts.extend((!parts.contains(&part)).then_some(part));
        }
        if let [only] = parts[..] {
            return only;
        } else if let Some(&known) = self.bundles.get(&parts) {
            return known;
        }
        let bundle = self.meanings.next_id();
        let clause = |&part: &Fact| {
            let clause = state.clauses.add(&[bundle], &[part], Warrant::Alias);
            self.applications.push(None);
            self.waiting[part].push(clause);
            clause
        };
        let clauses = parts.iter().map(clause).collect();
        self.bundles.insert(parts, bundle);
        self.add(AtomOrBundle::Bundle(clauses), state)
    }

    /// The clause of a rule at some vertices. `None` if one of its premises would gain nothing.
    pub fn clause(
        &mut self,
        rules: &GroundRules,
        application: PlacedRule,
        state: &mut Assignment<'_>,
    ) -> Option<ClauseId> {
        if let Some(&known) = self.clauses.get(&application) {
            return Some(known);
        }
        let rule = &rules.all[application.rule];
        let mut names: SmallVec<[ChaseVertex; 6]> =
            SmallVec::from_elem(ChaseVertex(0), rule.slot_count);
        (rule.slots.iter().zip(&application.names)).for_each(|(&slot, &name)| names[slot] = name);
        let mut triggers = Facts::new();
        for atom in &rule.conclusion {
            let trigger = self.fact(atom.map(|slot| names[slot]), state);
            triggers.extend((!triggers.contains(&trigger)).then_some(trigger));
        }
        let mut heads = Facts::new();
        for premise in &rule.premises {
            premise
                .fresh
                .iter()
                .for_each(|&slot| names[slot] = self.new_vertex());
            heads.push(
                self.bundle(
                    premise
                        .atoms
                        .iter()
                        .map(|atom| atom.map(|slot| names[slot])),
                    state,
                ),
            );
        }
        if heads.iter().any(|head| triggers.contains(head)) {
            return None;
        }
        let clause = state.clauses.add(&triggers, &heads, Warrant::Alias);
        // Any other clause adds its head as soon as its triggers are present.
        if heads.len() > 1 || rule.adds_vertices() {
            heads
                .iter()
                .for_each(|&head| self.waiting[head].push(clause));
        }
        self.clauses.insert(application.clone(), clause);
        self.applications.push(Some(application));
        Some(clause)
    }

    /// The atoms that a fact stands for.
    pub fn atoms<'a>(
        &'a self,
        fact: Fact,
        state: &'a Assignment<'_>,
    ) -> impl Iterator<Item = Atom<ChaseVertex>> + 'a {
        let parts = match &self.meanings[fact] {
            AtomOrBundle::Atom(_) => &[][..],
            AtomOrBundle::Bundle(clauses) => clauses,
        };
        let parts = parts.iter().flat_map(|&clause| state.clauses.heads(clause));
        parts
            .chain([fact])
            .filter_map(|part| match self.meanings[part] {
                AtomOrBundle::Atom(atom) => Some(atom),
                AtomOrBundle::Bundle(_) => None,
            })
    }

    pub fn bytes(&self) -> usize {
        self.meanings.len() * BYTES_PER_FACT + self.applications.len() * BYTES_PER_CLAUSE
    }
}
