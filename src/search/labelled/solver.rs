//! Propagation, decisions and backjumping on one branch.

use super::facts::{AtomOrBundle, ChaseVertex, FactTable, PlacedRule};
use super::graph::{BranchGraph, BranchPlacements, Placement, placed};
use super::rules::{Atom, GroundRuleId, GroundRules, Trigger};
use crate::bits::{Id, heap_bytes};
use crate::search::clausal::{
    Assignment, Cause, ClauseId, ConflictAnalysis, Fact, Facts, Learned, LemmaId, Literal,
    Position, Program, Strategy,
};

const WORK_PER_FACT: usize = 12;

/// A conflict is the error of propagation.
pub type Propagation<T = ()> = Result<T, Cause>;

/// How far the branch has come through its queues and rounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChaseProgress {
    /// How many clauses of the agenda need no decision.
    settled: usize,
    /// How many of the expansions have been dealt with, and how many belong to this round.
    pub expanded: usize,
    pub due: usize,
    pub round: usize,
    /// How many vertices the branch had when this round came to the frame rules, if it has.
    pub vertices_before_frame_rules: Option<usize>,
    /// How many instances of frame rules this round has applied though they seemed of no use.
    pub unpromising: usize,
}

/// The state just before a decision.
#[derive(Clone, Copy, Debug)]
struct ChaseLevel {
    agenda: usize,
    expansions: usize,
    progress: ChaseProgress,
}

pub struct LabelledSolver<'a> {
    pub rules: &'a GroundRules,
    pub state: Assignment<'a>,
    pub facts: FactTable,
    pub graph: BranchGraph,
    /// The name of each vertex of the branch.
    pub names: Vec<ChaseVertex>,
    /// The applications that have a formula in their conclusion and add a vertex, oldest first.
    pub expansions: Vec<PlacedRule>,
    pub progress: ChaseProgress,
    /// For each conjecture, whether it may be used.
    pub is_proved: Vec<bool>,
    /// A rule that is not to be applied, since this search is for its proof.
    pub forbidden: Option<GroundRuleId>,
    analysis: ConflictAnalysis,
    /// The present atoms with their places on the trail, to take them out of the graph again.
    added: Vec<(Position, Atom)>,
    /// For each vertex, the triggers that its formulas have for new edges.
    beside: Vec<Vec<(Trigger, usize)>>,
    /// The first entry of the trail that the rules have not seen.
    propagated: usize,
    /// The clauses that branch.
    agenda: Vec<ClauseId>,
    levels: Vec<ChaseLevel>,
}

impl<'a> LabelledSolver<'a> {
    /// A branch that has these atoms. The vertex at each position gets the name with that index.
    pub fn new(rules: &'a GroundRules, no_clauses: &'a Program, goal: &[Atom]) -> Self {
        let mut solver = LabelledSolver {
            rules,
            state: Assignment::new(no_clauses, Strategy::InOrder),
            facts: FactTable::default(),
            graph: BranchGraph::new(rules.on_formula.len(), rules.on_edge.len()),
            names: Vec::new(),
            expansions: Vec::new(),
            progress: ChaseProgress::default(),
            forbidden: None,
            is_proved: vec![false; rules.conjectures],
            analysis: ConflictAnalysis::without_local_lemmas(),
            added: Vec::new(),
            beside: Vec::new(),
            propagated: 0,
            agenda: Vec::new(),
            levels: Vec::new(),
        };
        solver.state.push_vertex();
        for &atom in goal {
            if let Atom::Vertex(_) = atom {
                solver.facts.new_vertex();
            }
            let fact = solver
                .facts
                .fact(atom.map(ChaseVertex::at), &mut solver.state);
            if !solver.state.trail.has(fact) {
                solver.add(fact, Cause::Seed);
            }
        }
        solver
    }

    fn add(&mut self, fact: Fact, reason: Cause) {
        self.state.trail.push(Literal::present(fact), reason);
        self.note_present(fact);
    }

    /// Enters the last fact of the trail in the graph.
    fn note_present(&mut self, fact: Fact) {
        self.state.work += WORK_PER_FACT;
        let AtomOrBundle::Atom(atom) = self.facts.meanings[fact] else {
            return;
        };
        if let Atom::Vertex(name) = atom {
            self.facts.positions[name] = self.names.len();
            self.names.push(name);
            self.beside
                .resize_with(self.beside.len().max(self.names.len()), Vec::new);
        }
        let atom = atom.map(|name| self.facts.positions[name]);
        if let Atom::Formula(vertex, formula) = atom {
            self.beside[vertex].extend(&self.rules.beside_formula[formula]);
        }
        self.graph.set(atom, true);
        self.added
            .push((self.state.trail.position(Literal::present(fact)), atom));
    }

    /// Adds an open fact as a decision, or dooms it if a lemma says that it closes any branch.
    pub fn decide(&mut self, fact: Fact) {
        self.state.decide(fact);
        if self.state.trail.has(fact) {
            let (agenda, expansions) = (self.agenda.len(), self.expansions.len());
            self.levels.push(ChaseLevel {
                agenda,
                expansions,
                progress: self.progress,
            });
            self.note_present(fact);
        }
    }

    /// Starts a level by a decision that says nothing, so that all that follows can be taken back.
    /// No clause has that fact, so no lemma does. Tells whether it did.
    pub fn open_level(&mut self) -> bool {
        let is_at_root = self.levels.is_empty();
        if is_at_root {
            let nothing = self.facts.bundle(std::iter::empty(), &mut self.state);
            self.decide(nothing);
        }
        is_at_root
    }

    /// Takes back the decisions above `level`, with all that followed from them.
    pub fn backtrack(&mut self, level: u32) {
        let Some(&ChaseLevel {
            agenda,
            expansions,
            progress,
        }) = self.levels.get(level as usize)
        else {
            return;
        };
        self.state.backtrack(level);
        self.levels.truncate(level as usize);
        self.agenda.truncate(agenda);
        self.expansions.truncate(expansions);
        self.progress = progress;
        let end = self.state.trail.end();
        self.propagated = end.index();
        while let Some((_, atom)) = self.added.pop_if(|(position, _)| *position >= end) {
            self.graph.set(atom, false);
            match atom {
                Atom::Vertex(vertex) => self.names.truncate(vertex),
                Atom::Formula(vertex, formula) => {
                    let kept = self.beside[vertex].len() - self.rules.beside_formula[formula].len();
                    self.beside[vertex].truncate(kept);
                }
                Atom::Edge(..) => {}
            }
        }
    }

    /// Learns from a conflict, and goes back to the last decision that has another way. If none has,
    /// gives the lemma that closes the goal.
    pub fn backjump(&mut self, conflict: Cause) -> Option<LemmaId> {
        match self.analysis.analyse(&mut self.state, conflict) {
            Learned::Closing(lemma) => Some(lemma),
            Learned::Asserting { lemma, fact, level } => {
                self.state.watch(lemma);
                self.backtrack(level);
                self.state
                    .trail
                    .push(Literal::doomed(fact), Cause::Lemma(lemma));
                self.state.reduce_lemmas();
                None
            }
        }
    }

    /// Draws the consequences of one new entry of the trail, and tells whether there was one.
    pub fn propagate(&mut self) -> Propagation<bool> {
        if let Some(conflict) = self.state.propagate(0) {
            return Err(conflict);
        }
        let Some(entry) = self.state.trail.entries.get(self.propagated) else {
            return Ok(false);
        };
        self.propagated += 1;
        let (fact, rules) = (entry.literal.fact(), self.rules);
        if entry.literal.is_doomed() {
            for number in 0..self.facts.waiting[fact].len() {
                self.examine(self.facts.waiting[fact][number])?;
            }
            return Ok(true);
        }
        let AtomOrBundle::Atom(atom) = self.facts.meanings[fact] else {
            return self.examine_parts(fact).map(|()| true);
        };
        let atom = atom.map(|name| self.facts.positions[name]);
        let triggers = match atom {
            Atom::Vertex(_) => &rules.on_vertex,
            Atom::Formula(_, formula) => &rules.on_formula[formula],
            Atom::Edge(_, relation, _) => &rules.on_edge[relation],
        };
        triggers
            .iter()
            .try_for_each(|&trigger| self.join(trigger, atom))?;
        if let Atom::Edge(_, relation, _) = atom {
            for (end, vertex) in atom.ends().into_iter().enumerate() {
                self.state.work += self.beside[vertex].len() / 4;
                for number in 0..self.beside[vertex].len() {
                    let (trigger @ (join, position), own_end) = self.beside[vertex][number];
                    if own_end == end
                        && matches!(rules.joins[join].atoms[position], Atom::Edge(_, own, _) if own == relation)
                    {
                        self.join(trigger, atom)?;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Applies a rule wherever a new atom completes its conclusion.
    fn join(&mut self, (join, position): Trigger, new: Atom) -> Propagation {
        let join = &self.rules.joins[join];
        if Some(join.rule) == self.forbidden
            || self.is_proved.get(join.rule.index()) == Some(&false)
        {
            return Ok(());
        }
        let rule = &self.rules.all[join.rule];
        let mut at = Placement::from_elem(None, rule.slot_count);
        for (slot, vertex) in join.atoms[position].ends().into_iter().zip(new.ends()) {
            if *at[slot].get_or_insert(vertex) != vertex {
                return Ok(());
            }
        }
        let mut placements =
            BranchPlacements::new(&rule.slots, &join.atoms, rule.plain_premises(), at);
        while placements.next(&self.graph, &mut self.state.work) {
            let doomed = join.doomed.and_then(|atom| placed(atom, &placements.at));
            if doomed.is_some_and(|atom| self.dooms(atom)) {
                continue;
            }
            let application = self.application(join.rule, &placements.at);
            if rule.adds_vertices() {
                self.expansions.push(application);
            } else {
                self.apply(application)?;
            }
        }
        Ok(())
    }

    pub fn dooms(&self, atom: Atom) -> bool {
        let fact = self.facts.find(atom.map(|vertex| self.names[vertex]));
        fact.is_some_and(|fact| self.state.trail.dooms(fact))
    }

    pub fn application(&self, rule: GroundRuleId, at: &Placement) -> PlacedRule {
        let vertices = self.rules.all[rule]
            .slots
            .iter()
            .filter_map(|&slot| at[slot]);
        PlacedRule {
            rule,
            names: vertices.map(|vertex| self.names[vertex]).collect(),
        }
    }

    /// Makes sure that one premise of an application will be present, or that its conclusion will not.
    pub fn apply(&mut self, application: PlacedRule) -> Propagation {
        self.state.work += WORK_PER_FACT;
        let Some(clause) = self.facts.clause(self.rules, application, &mut self.state) else {
            return Ok(());
        };
        if self.state.clauses.heads(clause).len() > 1 {
            self.agenda.push(clause);
        }
        self.examine(clause)
    }

    /// Adds the parts of a bundle that is present, or dooms one that has a doomed part.
    pub fn examine_parts(&mut self, fact: Fact) -> Propagation {
        let mut number = 0;
        while let AtomOrBundle::Bundle(clauses) = &self.facts.meanings[fact]
            && let Some(&clause) = clauses.get(number)
        {
            self.examine(clause)?;
            number += 1;
        }
        Ok(())
    }

    /// Unit propagation on one clause.
    fn examine(&mut self, clause: ClauseId) -> Propagation {
        let (trail, literals) = (&self.state.trail, self.state.clauses.literals(clause));
        self.state.work += 2;
        if literals.iter().any(|&literal| trail.holds(literal)) {
            return Ok(());
        }
        let mut open = literals
            .iter()
            .copied()
            .filter(|&literal| !trail.fails(literal));
        let Some(first) = open.next() else {
            return Err(Cause::Clause(clause));
        };
        // Two premises are the same if two slots have one vertex.
        if open.any(|other| other != first) {
            return Ok(());
        }
        let may_doom = self.facts.applications[clause].is_none()
            || self.state.clauses.heads(clause).len() == 0;
        if !first.is_doomed() {
            self.add(first.fact(), Cause::Clause(clause));
        } else if may_doom {
            self.state.trail.push(first, Cause::Clause(clause));
        }
        Ok(())
    }

    /// Gives the oldest clause that has no head present its cheapest head. Tells whether there was one.
    pub fn split(&mut self) -> Propagation<bool> {
        while let Some(&clause) = self.agenda.get(self.progress.settled) {
            self.state.work += 1;
            if self
                .state
                .clauses
                .heads(clause)
                .any(|head| self.state.trail.has(head))
            {
                self.progress.settled += 1;
                continue;
            }
            let before = self.state.trail.end();
            for head in Facts::from_iter(self.state.clauses.heads(clause)) {
                self.examine_parts(head)?;
            }
            self.examine(clause)?;
            let open = self
                .state
                .clauses
                .heads(clause)
                .filter(|&head| self.state.trail.is_open(head));
            if let Some(head) = open
                .min_by_key(|&head| self.cost(head))
                .filter(|_| self.state.trail.end() == before)
            {
                self.decide(head);
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn cost(&self, head: Fact) -> u32 {
        let cost = |atom: Atom<ChaseVertex>| match atom {
            _ if self
                .facts
                .find(atom)
                .is_some_and(|fact| self.state.trail.has(fact)) =>
            {
                0
            }
            Atom::Formula(_, formula) => self.rules.costs[formula].saturating_add(1),
            _ => 1,
        };
        self.facts
            .atoms(head, &self.state)
            .map(cost)
            .fold(0, u32::saturating_add)
    }

    /// The atoms of the branch, each with the application that added it by itself, if one did.
    pub fn atoms(&self) -> impl Iterator<Item = (Atom, Option<&PlacedRule>)> {
        self.added.iter().map(
            |&(position, atom)| match self.state.trail.entries[position].reason {
                Cause::Clause(clause) => (atom, self.facts.applications[clause].as_ref()),
                _ => (atom, None),
            },
        )
    }

    heap_bytes!(state, facts, graph, analysis);
}
