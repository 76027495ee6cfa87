//! Facts, and instances of rules.

use smallvec::SmallVec;

use super::program::{Application, SchemaSymbol, SymbolId};
use crate::bits::{IdVec, id};
use crate::search::rules::{Bindings, Growth};
use crate::{RuleId, Side, Term};

id! { pub struct FactId }
id! { pub struct InstanceId }

#[derive(Debug)]
pub struct OpenFormula {
    pub side: Side,
    pub formula: Term,
    pub parameters: SmallVec<[Term; 4]>,
    /// The instances that have this fact as their principal formula.
    pub instances: Vec<InstanceId>,
    /// False if no rule adds it, or the schema grew too large before its turn came.
    pub is_expanded: bool,
}

/// A fact at one of a rule's vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub slot: usize,
    pub fact: FactId,
    /// For each parameter, the position of its value among the [values](Instance) of the instance.
    pub arguments: SmallVec<[u32; 4]>,
}

#[derive(Clone, Debug)]
pub struct InstancePremise {
    pub additions: Vec<Claim>,
    pub growth: Growth,
}

/// Its *values* are, in this order: the parameters of its principal fact, its universal variables,
/// its eigenvariables, and the results of its applications.
#[derive(Clone, Debug)]
pub struct SchemaInstance {
    pub rule: RuleId,
    /// The values of the rule's metavariables. A context has none.
    pub bindings: Bindings,
    pub principal: Option<Claim>,
    /// The other formulas of its conclusion, without those that are only context.
    pub demands: Vec<Claim>,
    pub premises: Vec<InstancePremise>,
    /// The slots of the conclusion that a formula or an edge involves.
    pub slots: Vec<usize>,
    pub parameters: usize,
    pub universals: usize,
    pub eigenvariables: usize,
    pub applications: Vec<Application>,
    /// Whether its rule would take any formula at all as the principal one.
    pub is_indiscriminate: bool,
    /// Whether a premise of its rule has a formula that the conclusion does not determine. The instance
    /// is then given no premises, so that no model may contain its conclusion.
    pub is_left_out: bool,
}

#[derive(Debug, Default)]
pub struct Schema {
    pub facts: IdVec<FactId, OpenFormula>,
    pub instances: IdVec<InstanceId, SchemaInstance>,
    pub symbols: IdVec<SymbolId, SchemaSymbol>,
    /// The formulas of the goal, the conclusion first. The slot of each is the index of its vertex.
    pub roots: Vec<Claim>,
    /// The values that the roots' arguments refer to.
    pub root_applications: Vec<Application>,
    /// The instances that have no principal formula.
    pub unprompted: Vec<InstanceId>,
    /// Whether a derivation can have a quantifier or an eigenvariable. If not,
    /// an atom is a whole, whatever its arguments.
    pub is_first_order: bool,
}

impl SchemaInstance {
    /// The formulas of its conclusion, the principal one first.
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.principal.iter().chain(&self.demands)
    }
}

impl Schema {
    /// The instances that a derivation of the goal could use.
    pub fn live_ids(&self) -> impl Iterator<Item = InstanceId> {
        let prompted = self.facts.iter().flat_map(|fact| &fact.instances);
        prompted.chain(&self.unprompted).copied()
    }

    pub fn live(&self) -> impl Iterator<Item = &SchemaInstance> {
        self.live_ids().map(|id| &self.instances[id])
    }

    /// Whether a premise may hold at a later world than its conclusion. In the birelational semantics
    /// that is so where it replaces the output, and assumes a formula, a vertex or an object.
    pub fn looks_later(&self, instance: &SchemaInstance, premise: &InstancePremise) -> bool {
        let is_on = |claim: &Claim, side| self.facts[claim.fact].side == side;
        let assumes = premise
            .additions
            .iter()
            .any(|claim| is_on(claim, Side::Left))
            || !premise.growth.is_empty()
            || instance.eigenvariables > 0;
        assumes
            && instance.slots.len() == 1
            && instance
                .principal
                .iter()
                .any(|claim| is_on(claim, Side::Right))
    }
}

/// Whether `general` adds the one fact that `special` adds, and asks for nothing but their principal
/// fact. A rule for a constant domain so subsumes the rule that first asks whether a term exists.
pub fn subsumes(general: &SchemaInstance, special: &SchemaInstance) -> bool {
    fn sole_addition(instance: &SchemaInstance) -> Option<(FactId, &[u32])> {
        let [InstancePremise { additions, growth }] = &instance.premises[..] else {
            return None;
        };
        let [claim] = &additions[..] else {
            return None;
        };
        let is_local = growth.is_empty() && claim.slot == instance.principal.as_ref()?.slot;
        (is_local && instance.eigenvariables == 0).then_some((claim.fact, &claim.arguments))
    }
    general.demands.is_empty()
        && general.slots.len() == 1
        && general.applications == special.applications
        && general.universals == special.universals
        && sole_addition(general).is_some_and(|own| sole_addition(special) == Some(own))
}
