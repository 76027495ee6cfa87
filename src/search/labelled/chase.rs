//! Where a saturated branch grows next, and whether an old vertex is tried for a fresh one.

use fixedbitset::FixedBitSet;

use super::graph::{BranchPlacements, Placement, placed};
use super::rules::{Atom, GroundPremise, GroundRule, GroundRuleId, Relation, Slots};
use super::solver::{LabelledSolver, Propagation};
use super::vertex_set::{MOST_VERTICES, VertexSet};
use crate::bits::{Map, Set, Tuples};

/// The fresh vertices of a premise are guessed independently if that gives at most so many cases.
/// Otherwise all are guessed to be one.
const MOST_GUESSES: usize = 1 << 10;

/// One look at a frame rule ends after this much work, so that the budget is looked at in between.
const MOST_WORK: usize = 1 << 23;

/// What an attempt to grow came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chase {
    Advanced,
    /// Every clause holds, so the branch is a model.
    Saturated,
    /// The branch has too many vertices to go on.
    Full,
}

/// For each vertex, the [carriers](super::rules::Carrier) that have arrived there. And for each
/// relation and direction, those that a new neighbour of the vertex would get.
struct Flows {
    arrived: Vec<FixedBitSet>,
    leaving: Map<(Relation, bool), Vec<FixedBitSet>>,
}

/// Grows a branch on which all clauses so far hold.
pub struct Chaser<'s, 'a> {
    pub solver: &'s mut LabelledSolver<'a>,
    /// From this round on, old vertices are tried for fresh ones.
    pub first_guessing_round: usize,
}

impl Chaser<'_, '_> {
    pub fn grow(&mut self) -> Propagation<Chase> {
        let solver = &mut *self.solver;
        while solver.progress.expanded < solver.progress.due {
            let application = solver.expansions[solver.progress.expanded].clone();
            let rule = &solver.rules.all[application.rule];
            let mut at = Placement::from_elem(None, rule.slot_count);
            for (&slot, &name) in rule.slots.iter().zip(&application.names) {
                at[slot] = Some(solver.facts.positions[name]);
            }
            if !is_satisfied(solver, rule, &at) {
                return self.satisfy(application.rule, &at);
            }
            solver.progress.expanded += 1;
        }
        let has_expansions = solver.progress.due < solver.expansions.len();
        let vertices = solver.graph.vertex_count;
        let at_start = *solver
            .progress
            .vertices_before_frame_rules
            .get_or_insert(vertices);
        // A frame rule may never be done, so it only doubles the branch before the expansions go on.
        let has_room = !has_expansions || vertices < 2 * at_start + 2;
        // The first round comes to the frame rules before any expansion, when they can be of no use.
        let is_waiting = has_expansions && solver.progress.round == 0;
        if let Some((rule, at)) = (!is_waiting)
            .then(|| self.next_instance(has_room, has_expansions))
            .flatten()
        {
            return self.satisfy(rule, &at);
        }
        let solver = &mut *self.solver;
        if solver.state.work > MOST_WORK {
            return Ok(Chase::Full);
        } else if !has_expansions {
            return Ok(Chase::Saturated);
        }
        let progress = &mut solver.progress;
        (progress.due, progress.round) = (solver.expansions.len(), progress.round + 1);
        (progress.vertices_before_frame_rules, progress.unpromising) = (None, 0);
        Ok(Chase::Advanced)
    }

    /// An instance of a frame rule that no premise of holds.
    fn next_instance(
        &mut self,
        has_room: bool,
        has_expansions: bool,
    ) -> Option<(GroundRuleId, Placement)> {
        let rules = self.solver.rules;
        let growing = || {
            rules
                .frame_rules
                .iter()
                .copied()
                .filter(|&id| rules.all[id].adds_vertices())
        };
        for &id in rules
            .frame_rules
            .iter()
            .filter(|&&id| !rules.all[id].adds_vertices())
        {
            if let Some(at) = self.oldest_instance(id) {
                return Some((id, at));
            }
        }
        if !has_room || growing().next().is_none() {
            return None;
        }
        let flows = self.flows();
        let (judged, others): (Vec<_>, Vec<_>) =
            growing().partition(|&id| inflows(&rules.all[id], &flows).is_some());
        if let Some(found) = judged
            .iter()
            .find_map(|&id| Some((id, self.richest_instance(id, &flows)?)))
        {
            return Some(found);
        }
        // To be fair, each round also takes a few of the instances that seem of no use.
        let progress = self.solver.progress;
        let takes_any = !has_expansions || progress.unpromising < progress.round / 2;
        let candidates = others.iter().chain(judged.iter().filter(|_| takes_any));
        let instances = candidates.filter_map(|&id| Some((id, self.oldest_instance(id)?)));
        let found = instances.min_by_key(|(_, at)| at.iter().flatten().max().copied())?;
        self.solver.progress.unpromising += usize::from(judged.contains(&found.0));
        Some(found)
    }

    /// Calls `judge` on each placement of the slots that the premises have. If it gives a merit and the
    /// instance is violated, that is the best so far. The search ends with a best that has no merit.
    fn best_instance(
        &mut self,
        id: GroundRuleId,
        domains: &[Option<VertexSet>],
        mut judge: impl FnMut(&Placement, Option<usize>, &mut usize) -> Option<usize>,
    ) -> Option<Placement> {
        let solver = &mut *self.solver;
        let rule = &solver.rules.all[id];
        let above = rule.premises.iter().flat_map(|premise| &premise.atoms);
        let mut relevant: Slots = rule.slots.clone();
        relevant.retain(|slot| above.clone().any(|atom| atom.ends().contains(slot)));
        let open = Placement::from_elem(None, rule.slot_count);
        let mut placements =
            BranchPlacements::new(&relevant, &rule.conclusion, rule.plain_premises(), open);
        placements.domains = domains;
        let mut best: Option<(usize, Placement)> = None;
        while solver.state.work <= MOST_WORK
            && placements.next(&solver.graph, &mut solver.state.work)
        {
            let Some(merit) = judge(
                &placements.at,
                best.as_ref().map(|best| best.0),
                &mut solver.state.work,
            ) else {
                continue;
            };
            let mut whole = BranchPlacements::new(
                &rule.slots,
                &rule.conclusion,
                std::iter::empty(),
                placements.at.clone(),
            );
            if whole.next(&solver.graph, &mut solver.state.work)
                && !is_satisfied(solver, rule, &whole.at)
            {
                best = Some((merit, whole.at));
                if merit == 0 {
                    break;
                }
            }
        }
        best.map(|best| best.1)
    }

    fn oldest_instance(&mut self, id: GroundRuleId) -> Option<Placement> {
        self.best_instance(id, &[], |_, _, _| Some(0))
    }

    /// The violated instance whose fresh vertex would get the most, if no vertex has got all of that.
    fn richest_instance(&mut self, id: GroundRuleId, flows: &Flows) -> Option<Placement> {
        let rule = &self.solver.rules.all[id];
        let sources = inflows(rule, flows)?;
        let mut domains = vec![None; rule.slot_count];
        for &(slot, leaving) in &sources {
            // Where no edge constrains a slot, one vertex can stand for all that send the same.
            let is_free = rule.conclusion.contains(&Atom::Vertex(slot));
            let (mut domain, mut seen) = (VertexSet::default(), Set::default());
            (leaving.iter().enumerate())
                .for_each(|(vertex, sent)| domain.set(vertex, seen.insert(sent)));
            domains[slot] = is_free.then_some(domain);
        }
        let mut received = FixedBitSet::with_capacity(self.solver.rules.carriers.len());
        self.best_instance(id, &domains, |at, best, work| {
            received.clear();
            for &(slot, leaving) in &sources {
                received.union_with(&leaving[at[slot]?]);
            }
            let merit = Some(received.count_ones(..)).filter(|&merit| merit > best.unwrap_or(0))?;
            *work += flows.arrived.len();
            let mut others = flows.arrived.iter().rev();
            (!others.any(|arrived| received.is_subset(arrived))).then_some(merit)
        })
    }

    fn flows(&mut self) -> Flows {
        let (graph, carriers) = (&self.solver.graph, &self.solver.rules.carriers);
        let none = || vec![FixedBitSet::with_capacity(carriers.len()); graph.vertex_count];
        let mut flows = Flows {
            arrived: none(),
            leaving: Map::default(),
        };
        for (number, carrier) in carriers.iter().enumerate() {
            let origins = graph.holders[carrier.formula];
            let next = origins
                .iter()
                .map(|origin| graph.neighbours(origin, carrier.relation, carrier.is_forward));
            let reached = next.fold(VertexSet::default(), |all, own| all | own);
            let leaving = flows
                .leaving
                .entry((carrier.relation, carrier.is_forward))
                .or_insert_with(none);
            for vertex in (origins | reached).iter() {
                self.solver.state.work += 1;
                leaving[vertex].insert(number);
                flows.arrived[vertex].set(number, reached.contains(vertex));
            }
        }
        self.solver.state.work +=
            4 * (carriers.len() + graph.vertex_count * (1 + flows.leaving.len()));
        flows
    }

    /// Makes a premise of a violated instance hold, by a guess or by the rule.
    fn satisfy(&mut self, id: GroundRuleId, at: &Placement) -> Propagation<Chase> {
        let rule = &self.solver.rules.all[id];
        // Frame rules can go on for ever within one round.
        let age = self
            .solver
            .progress
            .round
            .max(self.solver.progress.unpromising / 8);
        let may_guess = rule.adds_vertices() && age >= self.first_guessing_round;
        if may_guess && rule.premises.iter().any(|premise| self.guess(premise, at)) {
            return Ok(Chase::Advanced);
        }
        if self.solver.graph.vertex_count + rule.slot_count > MOST_VERTICES {
            return Ok(Chase::Full);
        }
        let application = self.solver.application(id, at);
        self.solver.apply(application).map(|()| Chase::Advanced)
    }

    /// Decides that a premise holds at those old vertices at which it lacks the least, and which are
    /// not known to fail. Tells whether there were any.
    fn guess(&mut self, premise: &GroundPremise, at: &Placement) -> bool {
        let solver = &mut *self.solver;
        let (vertices, count) = (solver.graph.vertex_count, premise.fresh.len());
        let is_few = vertices
            .checked_pow(count as u32)
            .is_some_and(|cases| cases <= MOST_GUESSES);
        let mut tuples = Tuples::new(if is_few { count } else { 1 }, vertices);
        let (mut at, mut guesses) = (at.clone(), Vec::new());
        while let Some(tuple) = tuples.next() {
            solver.state.work += 4 * premise.atoms.len();
            for (&slot, &vertex) in premise.fresh.iter().zip(tuple.iter().cycle()) {
                at[slot] = Some(vertex);
            }
            let atoms = premise.atoms.iter().filter_map(|&atom| placed(atom, &at));
            let lacking: Vec<Atom> = atoms.filter(|&atom| !solver.graph.has(atom)).collect();
            let makes_a_cycle = |atom: Atom| {
                matches!(atom, Atom::Edge(from, own, to)
                    if Some(own) == solver.rules.order && solver.graph.has(Atom::Edge(to, own, from)))
            };
            if !lacking
                .iter()
                .any(|&atom| solver.dooms(atom) || makes_a_cycle(atom))
            {
                guesses.push(lacking);
            }
        }
        // An edge is the lighter guess, and a late vertex has fewer successors to burden.
        let formulas = |atoms: &[Atom]| {
            atoms
                .iter()
                .filter(|atom| matches!(atom, Atom::Formula(..)))
                .count()
        };
        guesses.reverse();
        guesses.sort_by_key(|lacking| (formulas(lacking), lacking.len()));
        for lacking in guesses {
            let atoms = lacking
                .iter()
                .map(|atom| atom.map(|vertex| solver.names[vertex]));
            let guess = solver.facts.bundle(atoms, &mut solver.state);
            if solver.state.trail.is_open(guess) {
                solver.decide(guess);
                return true;
            }
        }
        false
    }
}

/// Whether some premise of a rule holds, with old vertices for its fresh ones.
fn is_satisfied(solver: &mut LabelledSolver<'_>, rule: &GroundRule, at: &Placement) -> bool {
    rule.premises.iter().any(|premise| {
        let mut witnesses = BranchPlacements::new(
            &premise.fresh,
            &premise.atoms,
            std::iter::empty(),
            at.clone(),
        );
        witnesses.next(&solver.graph, &mut solver.state.work)
    })
}

/// If a rule only adds one vertex that formulas flow into, the slots that they flow from, each with
/// what each vertex would send.
fn inflows<'f>(rule: &GroundRule, flows: &'f Flows) -> Option<Vec<(usize, &'f [FixedBitSet])>> {
    let [premise] = &rule.premises[..] else {
        return None;
    };
    let [fresh] = premise.fresh[..] else {
        return None;
    };
    let mut sources = Vec::new();
    for &atom in &premise.atoms[1..] {
        let Atom::Edge(from, relation, to) = atom else {
            return None;
        };
        let (source, is_inward) = (if to == fresh { from } else { to }, to == fresh);
        let flows_out = flows.leaving.contains_key(&(relation, !is_inward));
        if (from == fresh) == (to == fresh) || flows_out {
            return None;
        }
        sources.extend(
            flows
                .leaving
                .get(&(relation, is_inward))
                .map(|leaving| (source, &leaving[..])),
        );
    }
    Some(sources)
}
