//! Making the ground rules of one goal: from the instances of its schema, the productions, the laws of
//! the order, and the pairs of formulas that close a branch.

use smallvec::SmallVec;

use super::rules::{
    Atom, Carrier, GroundPremise, GroundRule, GroundRuleId, GroundRules, Join, Relation, RuleSource,
};
use super::sweeping;
use crate::bits::{Id, Map, Set};
use crate::search::ground::schema::{Claim, FactId, InstanceId, Schema, SchemaInstance};
use crate::search::support::{Allowance, Halting};
use crate::search::task::Task;
use crate::{Letter, Side, Term, Terms};

const UNITS_PER_RULE: usize = 32;
const BYTES_PER_RULE: usize = 1024;

impl GroundRules {
    pub fn new(
        task: &Task<'_>,
        schema: &Schema,
        terms: &Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Self> {
        let (grammar, graph) = (task.logic.grammar(), task.goal.gsequent.graph());
        let edge_types = grammar.edge_types().len();
        let mut rules = GroundRules {
            on_formula: vec![Vec::new(); schema.facts.len()].into(),
            beside_formula: vec![Vec::new(); schema.facts.len()].into(),
            on_edge: vec![Vec::new(); edge_types + 1].into(),
            order: task.is_birelational().then(|| Relation::at(edge_types)),
            ..GroundRules::default()
        };
        rules
            .roots
            .extend((0..graph.vertex_count()).map(Atom::Vertex));
        let edges = graph.edges().map(|at| {
            Atom::edge(
                at.source().index(),
                at.edge_type().forward(),
                at.target().index(),
            )
        });
        rules
            .roots
            .extend(edges.chain(schema.roots.iter().map(formula)));

        let mut all: Vec<GroundRule> = Vec::new();
        for (head, body) in task
            .calculus
            .pairs()
            .iter()
            .filter_map(|pair| grammar.production(pair))
        {
            let path = body
                .iter()
                .enumerate()
                .map(|(at, &letter)| Atom::edge(at, letter, at + 1));
            all.push(law(path.collect(), &[], &[Atom::edge(0, head, body.len())]));
        }
        if let Some(order) = rules.order {
            all.extend(laws_of_order(order, task, schema));
        }
        let steps = StepGrounder::new(task, schema, rules.order);
        all.extend(schema.live_ids().filter_map(|id| steps.rule(id)));
        let identities = identities(task, schema, &all);
        let mut conjectures = sweeping::candidates(schema, terms);
        let is_known: Set<[FactId; 2]> = identities.iter().copied().collect();
        let is_one_formula =
            |[one, other]: [FactId; 2]| schema.facts[one].formula == schema.facts[other].formula;
        let is_two_outputs = |pair: [FactId; 2]| {
            task.has_one_output()
                && pair
                    .iter()
                    .all(|&fact| schema.facts[fact].side == Side::Right)
        };
        conjectures.retain(|&pair| {
            !is_two_outputs(pair) && !is_known.contains(&pair) && !is_one_formula(pair)
        });
        rules.conjectures = conjectures.len();
        let pairs = conjectures.into_iter().chain(identities);
        for rule in pairs
            .map(|pair| closing_pair(task, schema, pair))
            .chain(all)
        {
            allowance.spend(UNITS_PER_RULE)?;
            allowance.hold(rules.all.len() * BYTES_PER_RULE)?;
            rules.add(rule);
        }
        rules.estimate_costs(schema);
        Ok(rules)
    }

    fn add(&mut self, rule: GroundRule) {
        let id = self.all.next_id();
        let formulas: SmallVec<[Atom; 2]> = rule.formulas().collect();
        let has_edges =
            |premise: &GroundPremise| premise.atoms.iter().any(|at| matches!(at, Atom::Edge(..)));
        let splits_on_edges = rule.premises.len() > 1 && rule.premises.iter().any(has_edges);
        if formulas.is_empty() && (rule.adds_vertices() || splits_on_edges) {
            self.frame_rules.push(id);
        } else if rule.premises.is_empty() && formulas.len() == 2 && formulas[0] != formulas[1] {
            for &doomed in &formulas {
                let mut atoms = rule.conclusion.clone();
                atoms.retain(|&atom| atom != doomed);
                let slot = doomed.ends()[0];
                let is_placed = atoms.iter().any(|atom| atom.ends().contains(&slot));
                atoms.extend((!is_placed).then_some(Atom::Vertex(slot)));
                self.add_join(id, atoms, Some(doomed));
            }
        } else {
            self.add_join(id, rule.conclusion.clone(), None);
        }
        if let [Atom::Formula(slot, formula), Atom::Edge(from, relation, _)] = rule.conclusion[..] {
            self.carriers.push(Carrier {
                formula,
                relation,
                is_forward: slot == from,
            });
        }
        // An initial rule that reads a distant atom does the same work as carrying the atom there.
        if let [
            Atom::Formula(slot, formula),
            Atom::Formula(..),
            Atom::Edge(from, relation, _),
        ] = rule.conclusion[..]
            && rule.source != RuleSource::Identity
        {
            self.carriers.push(Carrier {
                formula,
                relation,
                is_forward: slot == from,
            });
        }
        self.all.push(rule);
    }

    fn add_join(&mut self, rule: GroundRuleId, atoms: Vec<Atom>, doomed: Option<Atom>) {
        let id = self.joins.next_id();
        for (position, &atom) in atoms.iter().enumerate() {
            let trigger = (id, position);
            let beside = atoms.iter().find_map(|&other| match other {
                Atom::Formula(slot, formula) => {
                    Some((formula, atom.ends().iter().position(|&end| end == slot)?))
                }
                _ => None,
            });
            match (atom, beside) {
                (Atom::Vertex(_), _) => self.on_vertex.push(trigger),
                (Atom::Formula(_, formula), _) => self.on_formula[formula].push(trigger),
                (Atom::Edge(..), Some((formula, end))) => {
                    self.beside_formula[formula].push((trigger, end))
                }
                (Atom::Edge(_, relation, _), None) => self.on_edge[relation].push(trigger),
            }
        }
        self.joins.push(Join {
            rule,
            atoms,
            doomed,
        });
    }

    /// A formula costs what its cheapest premise does, and more if that has a fresh vertex or the
    /// formula travels.
    fn estimate_costs(&mut self, schema: &Schema) {
        const COST_OF_A_VERTEX: u32 = 16;
        const COST_OF_TRAVEL: u32 = 4;
        self.costs = vec![0; schema.facts.len()].into();
        let principal = |rule: &GroundRule| match rule.conclusion.first() {
            Some(&Atom::Formula(_, formula)) if rule.source != RuleSource::Frame => Some(formula),
            _ => None,
        };
        let mut rules: Vec<_> = self
            .all
            .iter()
            .filter_map(|rule| Some((principal(rule)?, rule)))
            .collect();
        // A term is younger than its parts.
        rules.sort_by_key(|&(formula, _)| schema.facts[formula].formula);
        for (formula, rule) in rules {
            let cost = |premise: &GroundPremise| {
                let parts = premise.atoms.iter().map(|atom| match *atom {
                    Atom::Formula(_, part) => self.costs[part],
                    Atom::Vertex(_) => COST_OF_A_VERTEX,
                    Atom::Edge(..) => 0,
                });
                parts.fold(
                    if rule.slots.len() > 1 {
                        COST_OF_TRAVEL
                    } else {
                        1
                    },
                    u32::saturating_add,
                )
            };
            let least = rule.premises.iter().map(cost).min().unwrap_or(0);
            self.costs[formula] = self.costs[formula].saturating_add(least);
        }
    }
}

fn formula(claim: &Claim) -> Atom {
    Atom::Formula(claim.slot, claim.fact)
}

fn premise(fresh: &[usize], atoms: impl IntoIterator<Item = Atom>) -> GroundPremise {
    let vertices = fresh.iter().map(|&slot| Atom::Vertex(slot));
    GroundPremise {
        fresh: fresh.into(),
        atoms: vertices.chain(atoms).collect(),
    }
}

fn law(conclusion: Vec<Atom>, fresh: &[usize], atoms: &[Atom]) -> GroundRule {
    GroundRule::new(
        RuleSource::Frame,
        conclusion,
        vec![premise(fresh, atoms.iter().copied())],
    )
}

/// The order is a preorder, left formulas persist along it, and each letter is confluent with it.
fn laws_of_order(order: Relation, task: &Task<'_>, schema: &Schema) -> Vec<GroundRule> {
    let before = |earlier, later| Atom::Edge(earlier, order, later);
    let mut laws = vec![
        law(Vec::new(), &[], &[before(0, 0)]),
        law(vec![before(0, 1), before(1, 2)], &[], &[before(0, 2)]),
    ];
    for fact in schema
        .facts
        .ids()
        .filter(|&fact| schema.facts[fact].side == Side::Left)
    {
        laws.push(law(
            vec![Atom::Formula(0, fact), before(0, 1)],
            &[],
            &[Atom::Formula(1, fact)],
        ));
    }
    for letter in task.logic.grammar().letters() {
        let conclusion = vec![before(0, 1), Atom::edge(0, letter, 2)];
        laws.push(law(
            conclusion,
            &[3],
            &[Atom::edge(1, letter, 3), before(2, 3)],
        ));
    }
    laws
}

/// Turns the instances of a schema into ground rules.
struct StepGrounder<'a> {
    task: &'a Task<'a>,
    schema: &'a Schema,
    order: Option<Relation>,
    /// The formulas that some rule takes out.
    consumed: Set<FactId>,
}

impl<'a> StepGrounder<'a> {
    fn new(task: &'a Task<'a>, schema: &'a Schema, order: Option<Relation>) -> Self {
        let consumes = |instance: &&SchemaInstance| {
            let view = task.rules.get(instance.rule);
            (0..view.proper_demands().len()).any(|position| view.consumes(position))
        };
        let claims = schema
            .live()
            .filter(consumes)
            .flat_map(SchemaInstance::claims);
        StepGrounder {
            task,
            schema,
            order,
            consumed: claims.map(|claim| claim.fact).collect(),
        }
    }

    fn rule(&self, id: InstanceId) -> Option<GroundRule> {
        let instance = Some(&self.schema.instances[id]).filter(|instance| !instance.is_left_out)?;
        let view = self.task.rules.get(instance.rule);
        let edge = |&(from, letter, to): &(usize, Letter, usize)| Atom::edge(from, letter, to);
        let conclusion = instance
            .claims()
            .map(formula)
            .chain(view.edges.iter().map(edge));
        let premises = instance.premises.iter().map(|own| {
            let atoms = own
                .growth
                .edges
                .iter()
                .map(edge)
                .chain(own.additions.iter().map(formula));
            let Some(order) = self
                .order
                .filter(|_| self.schema.looks_later(instance, own))
            else {
                return premise(&own.growth.fresh, atoms);
            };
            let (here, later) = (
                instance.slots[0],
                view.rule.constraint().vertex_count() + view.rule.fresh_count(),
            );
            let moved = atoms.map(|atom| atom.map(|slot| if slot == here { later } else { slot }));
            let fresh = [&[later], &own.growth.fresh[..]].concat();
            premise(
                &fresh,
                [Atom::Edge(here, order, later)].into_iter().chain(moved),
            )
        });
        let is_at_risk = instance.is_indiscriminate
            && instance.premises.is_empty()
            && !self.task.has_one_output()
            && instance
                .claims()
                .any(|claim| self.consumed.contains(&claim.fact));
        let source = if is_at_risk {
            RuleSource::Identity
        } else {
            RuleSource::Step(id)
        };
        let rule = GroundRule::new(source, conclusion.collect(), premises.collect());
        (!rule.slots.is_empty()).then_some(rule)
    }
}

/// The rule that two formulas close a branch. Under an order, the one on the right may stand later.
fn closing_pair(task: &Task<'_>, schema: &Schema, mut pair: [FactId; 2]) -> GroundRule {
    pair.sort_by_key(|&fact| schema.facts[fact].side);
    let is_two_sided = schema.facts[pair[0]].side != schema.facts[pair[1]].side;
    let conclusion = match task.declarations.semantics.order.filter(|_| is_two_sided) {
        Some(letter) => vec![
            Atom::Formula(0, pair[0]),
            Atom::Formula(1, pair[1]),
            Atom::edge(0, letter, 1),
        ],
        None => vec![Atom::Formula(0, pair[0]), Atom::Formula(0, pair[1])],
    };
    GroundRule::new(RuleSource::Identity, conclusion, Vec::new())
}

/// Each formula with its negation, unless an initial rule closes them at once. Without these, the
/// search would find the proof of `F -> F` again at each vertex, and slowly.
fn identities(task: &Task<'_>, schema: &Schema, rules: &[GroundRule]) -> Vec<[FactId; 2]> {
    let facts = || {
        schema
            .facts
            .ids()
            .zip(schema.facts.iter())
            .filter(|(_, fact)| fact.is_expanded)
    };
    let ids: Map<(Side, Term), FactId> = facts()
        .map(|(id, fact)| ((fact.side, fact.formula), id))
        .collect();
    let initial = rules.iter().filter(|rule| rule.premises.is_empty());
    let closed: Set<FactId> = (initial.flat_map(|rule| &rule.conclusion))
        .filter_map(|atom| match *atom {
            Atom::Formula(_, formula) => Some(formula),
            _ => None,
        })
        .collect();
    let one_sided = task
        .goal
        .complements
        .iter()
        .map(|&(one, other)| [(Side::Right, one), (Side::Right, other)]);
    let left = facts().filter(|(_, fact)| fact.side == Side::Left && !fact.instances.is_empty());
    let two_sided = left.map(|(_, fact)| [(Side::Left, fact.formula), (Side::Right, fact.formula)]);
    let mut seen = Set::default();
    let rule = |pair: [(Side, Term); 2]| {
        let [one, other] = [*ids.get(&pair[0])?, *ids.get(&pair[1])?];
        let is_new = !closed.contains(&one)
            && !closed.contains(&other)
            && seen.insert((one.min(other), one.max(other)));
        is_new.then_some([one.min(other), one.max(other)])
    };
    one_sided.chain(two_sided).filter_map(rule).collect()
}
