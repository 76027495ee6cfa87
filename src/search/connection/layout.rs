//! Which facts are unfolded in place, and which get a predicate and clauses of their own.

use smallvec::SmallVec;

use crate::bits::IdVec;
use crate::search::ground::schema::{FactId, InstanceId, InstancePremise, Schema, SchemaInstance};

/// A disjunction is multiplied out if that makes at most so many clauses.
const LARGEST_PRODUCT: usize = 8;

/// A fact that is reached in several ways is copied if it makes at most so many clauses.
const LARGEST_COPY: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Treatment {
    pub instances: Vec<InstanceId>,
    /// Whether an instance of another fact demands it, so that it is a literal too.
    pub is_demanded: bool,
    /// Whether it is only a literal, and its instances are clauses of their own.
    pub is_named: bool,
    /// The number of clauses that result if it is unfolded within one clause.
    pub clauses: usize,
}

pub struct ClauseLayout {
    pub facts: IdVec<FactId, Treatment>,
    pub unprompted: Vec<InstanceId>,
}

/// Clauses cannot say what a geometric rule does to the graph.
fn is_expressible(instance: &SchemaInstance) -> bool {
    let mut growths = instance.premises.iter().map(|premise| &premise.growth);
    !instance.is_left_out && growths.all(|growth| growth.is_empty() || growth.as_leaf().is_some())
}

impl ClauseLayout {
    pub fn new(schema: &Schema) -> ClauseLayout {
        let expressible = |ids: &[InstanceId]| -> Vec<InstanceId> {
            let ids = ids.iter().copied();
            ids.filter(|&id| is_expressible(&schema.instances[id]))
                .collect()
        };
        let mut layout = ClauseLayout {
            facts: vec![Treatment::default(); schema.facts.len()].into(),
            unprompted: expressible(&schema.unprompted),
        };
        let mut parents: IdVec<FactId, Vec<FactId>> = vec![Vec::new(); schema.facts.len()].into();
        let mut waiting: IdVec<FactId, usize> = vec![0; schema.facts.len()].into();
        for id in schema.facts.ids() {
            let mut instances = expressible(&schema.facts[id].instances);
            // A formula that can be taken apart is connected through its atoms alone.
            let is_identity = |&at: &InstanceId| {
                schema.instances[at].is_indiscriminate && schema.instances[at].premises.is_empty()
            };
            if instances
                .iter()
                .any(|&at| !schema.instances[at].is_indiscriminate)
            {
                instances.retain(|at| !is_identity(at));
            }
            for instance in instances.iter().map(|&at| &schema.instances[at]) {
                for claim in &instance.demands {
                    layout.facts[claim.fact].is_demanded = true;
                }
                for claim in instance
                    .premises
                    .iter()
                    .flat_map(|premise| &premise.additions)
                {
                    parents[claim.fact].push(id);
                    waiting[id] += 1;
                }
            }
            layout.facts[id].instances = instances;
        }
        // Facts are settled from the atoms up. One that is never reached lies on a cycle or depends on
        // one, and keeps a predicate of its own.
        for fact in layout.facts.iter_mut() {
            fact.is_named = true;
            fact.clauses = 1;
        }
        let mut ready: Vec<FactId> = schema.facts.ids().filter(|&id| waiting[id] == 0).collect();
        while let Some(id) = ready.pop() {
            let instances = layout.facts[id].instances.iter();
            let clauses: usize = instances
                .map(|&at| layout.unfolding(&schema.instances[at]).clauses)
                .sum();
            if parents[id].len() <= 1 || clauses <= LARGEST_COPY {
                let fact = &mut layout.facts[id];
                fact.is_named = false;
                fact.clauses = clauses + usize::from(fact.is_demanded);
            }
            for &parent in &parents[id] {
                waiting[parent] -= 1;
                ready.extend((waiting[parent] == 0).then_some(parent));
            }
        }
        layout
    }

    pub fn clauses_of(&self, premise: &InstancePremise) -> usize {
        premise
            .additions
            .iter()
            .map(|claim| self.facts[claim.fact].clauses)
            .sum()
    }

    /// The largest premise is always unfolded in place, and the others while the product is small.
    pub fn unfolding(&self, instance: &SchemaInstance) -> Unfolding {
        let sizes: SmallVec<[usize; 2]> = instance
            .premises
            .iter()
            .map(|at| self.clauses_of(at))
            .collect();
        let largest = (0..sizes.len()).max_by_key(|&at| sizes[at]);
        let mut unfolding = Unfolding {
            clauses: largest.map_or(1, |at| sizes[at]),
            is_defined: SmallVec::new(),
        };
        for (at, &size) in sizes.iter().enumerate() {
            let is_other = Some(at) != largest;
            let is_defined = is_other && size > 1 && unfolding.clauses * size > LARGEST_PRODUCT;
            if is_other && !is_defined {
                unfolding.clauses *= size;
            }
            unfolding.is_defined.push(is_defined);
        }
        unfolding
    }
}

pub struct Unfolding {
    /// None if some premise can never be closed.
    pub clauses: usize,
    /// For each premise, whether a new predicate stands for it.
    pub is_defined: SmallVec<[bool; 2]>,
}
