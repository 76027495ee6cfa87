//! The labelled search as a whole: its episodes, and what becomes of an open or a closed branch.

use super::chase::{Chase, Chaser};
use super::emitter::{ClosedBranch, LemmaEmitter};
use super::facts::PlacedRule;
use super::rules::{Atom, GroundRuleId, GroundRules, RuleSource};
use super::solver::LabelledSolver;
use super::vertex_set::MOST_VERTICES;
use crate::bits::{Id, Set};
use crate::search::clausal::{LemmaId, Program};
use crate::search::ground::schema::Schema;
use crate::search::hints::{RefutationOutline, StepSet};
use crate::search::model::{Labelling, Structure, check_structure};
use crate::search::outcome::Turn;
use crate::search::support::{Allowance, Halting, Stop};
use crate::search::tableau::Tableau;
use crate::search::task::Task;
use crate::{Contexts, Derivation, Edge, EdgeType, ErrorKind, Limit, Sequent, Terms, Vertex};

/// So many looks at a set or a clause make one unit of the budget.
const WORK_PER_UNIT: usize = 8;

/// The first episodes may spend so many units, and each later pair half as much again.
const FIRST_EPISODE: u64 = 1 << 15;

/// The episodes that guess start to in one of so many rounds, each in turn.
const GUESSING_ROUNDS: usize = 4;

/// The search for the proof of one identity is given up after so many units.
const UNITS_PER_IDENTITY: u64 = 1 << 18;

/// That for the proof of a conjecture is given up far sooner, since many are false.
const UNITS_PER_CONJECTURE: u64 = 1 << 12;

/// The conjectures are tried before this episode, by which most goals are decided.
const SWEEPING_EPISODE: usize = 2;

/// The search ends after so many branches that the model checker would not accept.
const MOST_REJECTIONS: usize = 4;

/// A derivation is given as a tree if that has at most so many steps, or twice those with lemmas.
const SMALL_TREE: usize = 256;

/// How a run of the solver ended.
enum RunEnd {
    Closed(LemmaId),
    Open,
    Full,
    Paused,
}

enum LabelledPhase<'a> {
    Chasing(Box<LabelledSolver<'a>>),
    /// The conjectures are being tried.
    Sweeping,
    /// A tableau that takes only the steps of a refutation in the birelational semantics.
    Following(Box<Tableau<'a>>),
    Over,
}

pub struct LabelledSearch<'a> {
    task: Task<'a>,
    schema: &'a Schema,
    rules: &'a GroundRules,
    no_clauses: &'a Program,
    phase: LabelledPhase<'a>,
    /// Those with an odd number guess.
    episode: usize,
    episode_length: u64,
    spent_in_episode: u64,
    rejections: usize,
    /// About how many units the tableau has spent on following a refutation.
    pub spent_following: u64,
    /// For each conjecture that has been tried, whether it was proved.
    is_proved: Vec<bool>,
}

impl<'a> LabelledSearch<'a> {
    /// `no_clauses` is an [empty](Program::default) program, since the solver makes its own clauses.
    pub fn new(
        task: Task<'a>,
        schema: &'a Schema,
        rules: &'a GroundRules,
        no_clauses: &'a Program,
    ) -> Self {
        let fits = task.goal.gsequent.graph().vertex_count() < MOST_VERTICES;
        LabelledSearch {
            task,
            schema,
            rules,
            no_clauses,
            phase: match fits {
                true => LabelledPhase::Chasing(
                    LabelledSolver::new(rules, no_clauses, &rules.roots).into(),
                ),
                false => LabelledPhase::Over,
            },
            episode: 0,
            episode_length: FIRST_EPISODE,
            spent_in_episode: 0,
            rejections: 0,
            spent_following: 0,
            is_proved: Vec::new(),
        }
    }

    /// Searches until it has spent about so many units.
    pub fn advance(
        &mut self,
        units: u64,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        let mut solver = match std::mem::replace(&mut self.phase, LabelledPhase::Over) {
            LabelledPhase::Chasing(solver) => solver,
            LabelledPhase::Following(mut tableau) => {
                let turn = tableau.advance(units, terms, allowance);
                self.spent_following += units;
                self.phase = LabelledPhase::Following(tableau);
                return turn;
            }
            LabelledPhase::Sweeping => {
                return self.sweep(units, allowance).map(|()| Turn::Searching);
            }
            LabelledPhase::Over => return Ok(Turn::Exhausted),
        };
        let first_guessing_round = match self.episode % 2 {
            0 => usize::MAX,
            _ => self.episode / 2 % GUESSING_ROUNDS,
        };
        let before = allowance.budget.spent();
        let end = run(&mut solver, first_guessing_round, units, allowance)?;
        self.spent_in_episode += allowance.budget.spent() - before;
        match end {
            RunEnd::Closed(root) => {
                return self.conclude(
                    &ClosedBranch {
                        solver: *solver,
                        root,
                    },
                    terms,
                    allowance,
                );
            }
            RunEnd::Open if self.task.declarations.semantics.is_withheld => {
                return Ok(Turn::Exhausted);
            }
            RunEnd::Open => {
                let model =
                    check_structure(&self.task, &self.structure(&solver), terms, allowance)?;
                self.rejections += 1;
                match model.filter(|model| model.is_of_declared_semantics()) {
                    Some(model) => return Ok(Turn::Refuted(Box::new(model))),
                    None if self.rejections == MOST_REJECTIONS => return Ok(Turn::Exhausted),
                    None => {}
                }
            }
            RunEnd::Paused | RunEnd::Full => {}
        }
        if !matches!(end, RunEnd::Paused) || self.spent_in_episode >= self.episode_length {
            solver.backtrack(0);
            (self.episode, self.spent_in_episode) = (self.episode + 1, 0);
            if self.episode.is_multiple_of(2) {
                self.episode_length = self.episode_length.saturating_add(self.episode_length / 2);
            }
        }
        self.phase = match self.episode == SWEEPING_EPISODE
            && self.is_proved.len() < self.rules.conjectures
        {
            true => LabelledPhase::Sweeping,
            false => LabelledPhase::Chasing(solver),
        };
        Ok(Turn::Searching)
    }

    /// Tries conjectures for about so many units. After the last, the search starts anew.
    fn sweep(&mut self, units: u64, allowance: &mut Allowance<'_>) -> Halting<()> {
        let until = allowance.budget.spent().saturating_add(units);
        self.phase = LabelledPhase::Sweeping;
        while self.is_proved.len() < self.rules.conjectures {
            if allowance.budget.spent() >= until {
                return Ok(());
            }
            let found = self.refute(
                GroundRuleId::at(self.is_proved.len()),
                UNITS_PER_CONJECTURE,
                allowance,
            )?;
            self.is_proved.push(found.is_some());
        }
        let mut solver = LabelledSolver::new(self.rules, self.no_clauses, &self.rules.roots);
        solver.is_proved.clone_from(&self.is_proved);
        self.phase = LabelledPhase::Chasing(solver.into());
        Ok(())
    }

    /// The branch as a structure for the model checker.
    fn structure(&self, solver: &LabelledSolver<'_>) -> Structure {
        let mut structure = Structure::new(solver.graph.vertex_count);
        structure.vertices = (0..self.task.goal.gsequent.graph().vertex_count()).collect();
        for (atom, application) in solver.atoms() {
            let Atom::Edge(from, relation, to) = atom else {
                continue;
            };
            if Some(relation) == self.rules.order {
                structure.order.extend((from != to).then_some((from, to)));
            } else if application
                .is_none_or(|by| self.rules.all[by.rule].source != RuleSource::Frame)
            {
                let edge_type = EdgeType::at(relation.index());
                structure
                    .edges
                    .push(Edge::new(Vertex::at(from), edge_type, Vertex::at(to)));
            }
        }
        structure.order.sort_unstable();
        for (fact, holders) in self.schema.facts.iter().zip(solver.graph.holders.iter()) {
            let (side, formula, mut worlds) = (fact.side, fact.formula, structure.nowhere());
            worlds.extend(holders.iter());
            structure
                .labels
                .extend((!worlds.is_clear()).then_some(Labelling {
                    side,
                    formula,
                    worlds,
                }));
        }
        structure
    }

    fn conclude(
        &mut self,
        refutation: &ClosedBranch<'a>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        if self.task.has_one_output() {
            let outline = self.outline(refutation, allowance)?;
            self.phase = LabelledPhase::Following(Box::new(
                Tableau::new(self.task, None)?.following(outline),
            ));
            return Ok(Turn::Searching);
        }
        // The rules were applied as if none took its formula out, so the derivation may be wrong.
        match self.derivation(refutation, terms, allowance) {
            Ok(Some(derivation)) => Ok(Turn::Proved(Box::new(derivation))),
            Err(Stop::Error(error)) if error.limit() == Some(Limit::Steps) => Err(Stop::ProofSize),
            Err(stop) if !stop.is_rejection() => Err(stop),
            _ => Ok(Turn::Exhausted),
        }
    }

    /// The steps of a refutation, and of each conjecture that it rests on.
    fn outline(
        &self,
        refutation: &ClosedBranch<'a>,
        allowance: &mut Allowance<'_>,
    ) -> Halting<RefutationOutline> {
        let (mut seen, mut pending) = (Set::default(), Vec::new());
        let steps = self.steps_of(refutation, &mut pending);
        let mut outline = RefutationOutline {
            steps,
            ..RefutationOutline::default()
        };
        while let Some(id) = pending.pop() {
            let [Atom::Formula(_, one), Atom::Formula(_, other), ..] =
                self.rules.all[id].conclusion[..]
            else {
                continue;
            };
            if !seen.insert(id) {
                continue;
            }
            let Some(found) = self.refute(id, UNITS_PER_IDENTITY, allowance)? else {
                continue;
            };
            for [own, partner] in
                [[one, other], [other, one]].map(|pair| pair.map(|fact| &self.schema.facts[fact]))
            {
                let partners = outline.partners.entry((own.side, own.formula)).or_default();
                partners.push((partner.side, partner.formula, outline.pairs.len()));
            }
            outline
                .pairs
                .push(Some(self.steps_of(&found, &mut pending)));
        }
        Ok(outline)
    }

    /// Adds the conjectures that a refutation uses to a list, and gives its steps.
    fn steps_of(
        &self,
        refutation: &ClosedBranch<'a>,
        conjectures: &mut Vec<GroundRuleId>,
    ) -> StepSet {
        let mut steps = StepSet::default();
        for &PlacedRule { rule, .. } in refutation.survey().1 {
            if let RuleSource::Step(instance) = self.rules.all[rule].source {
                let instance = &self.schema.instances[instance];
                let formulas = instance
                    .claims()
                    .map(|claim| Some(self.schema.facts[claim.fact].formula));
                steps.extend(
                    formulas
                        .chain([None])
                        .map(|formula| (instance.rule, formula)),
                );
            }
            conjectures.extend((rule.index() < self.rules.conjectures).then_some(rule));
        }
        steps
    }

    /// The derivation of a refutation, checked. `None` if one of its identities has no proof.
    fn derivation(
        &self,
        refutation: &ClosedBranch<'a>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Derivation<Sequent>>> {
        let (task, logic) = (&self.task, self.task.logic);
        let mut emitter = LemmaEmitter::new(task, self.schema, task.goal.over_sets(logic)?);
        if !self.prove_identities(refutation, &mut emitter, allowance)? {
            return Ok(None);
        }
        let root = emitter.state_lemmas(refutation, allowance)?;
        let mut derivation = emitter.finish(&root)?;
        // Only in a set does a lemma count a formula that was taken apart. So multisets get a tree,
        // which is unfolded over sets and does not mind the extra copies.
        let has_sets = logic.contexts() == Contexts::Set;
        let mut over_sets = task.calculus.clone();
        if !has_sets {
            let mut builder = logic.with_calculus(over_sets)?.to_builder();
            builder.set_contexts(Contexts::Set);
            over_sets = builder.build()?.calculus().clone();
        }
        derivation.check(&over_sets, terms, allowance.budget)?;
        let needs_tree = !(has_sets && task.allows_lemmas);
        let most_steps = match needs_tree {
            true => allowance.steps,
            false => allowance.steps.min(SMALL_TREE.max(2 * derivation.len())),
        };
        let limits = terms.limits().clone().with(Limit::Steps, most_steps as u64);
        match derivation.unfold(&over_sets, terms, &limits, allowance.budget) {
            Err(error) if error.kind() == ErrorKind::Limit && !needs_tree => {}
            outcome => outcome?,
        }
        if !has_sets {
            let tree =
                std::mem::replace(&mut derivation, Derivation::new(task.goal.gsequent.clone()));
            tree.steps().try_for_each(|step| derivation.push(step))?;
            derivation.check(task.calculus, terms, allowance.budget)?;
        }
        Ok(Some(derivation))
    }

    /// States a lemma for each identity that a refutation uses. Each is found by a search of its own,
    /// which uses the identities of the parts. Tells whether all have a proof.
    fn prove_identities(
        &self,
        refutation: &ClosedBranch<'a>,
        emitter: &mut LemmaEmitter<'_>,
        allowance: &mut Allowance<'_>,
    ) -> Halting<bool> {
        let identities =
            |refutation: &ClosedBranch<'a>| -> Vec<(GroundRuleId, Option<ClosedBranch<'a>>)> {
                let rules = refutation
                    .survey()
                    .1
                    .into_iter()
                    .map(|application| application.rule);
                rules
                    .filter(|&rule| self.rules.all[rule].source == RuleSource::Identity)
                    .map(|rule| (rule, None))
                    .collect()
            };
        let (mut pending, mut started) = (identities(refutation), Set::default());
        while let Some((rule, found)) = pending.pop() {
            if let Some(found) = found {
                let lemma = emitter.state_lemmas(&found, allowance)?;
                emitter.identities.insert(rule, lemma);
            } else if !emitter.identities.contains_key(&rule) {
                // To start on an identity a second time is to go round in a circle.
                let Some(found) = started
                    .insert(rule)
                    .then(|| self.refute(rule, UNITS_PER_IDENTITY, allowance))
                    .transpose()?
                    .flatten()
                else {
                    return Ok(false);
                };
                let parts = identities(&found);
                allowance.hold(pending.len() * found.solver.bytes() / 4)?;
                pending.push((rule, Some(found)));
                pending.extend(parts);
            }
        }
        Ok(true)
    }

    /// Closes the conclusion of an initial rule without that rule.
    fn refute(
        &self,
        id: GroundRuleId,
        units: u64,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<ClosedBranch<'a>>> {
        let rule = &self.rules.all[id];
        let position = |slot: usize| rule.slots.partition_point(|&earlier| earlier < slot);
        let atoms = rule
            .conclusion
            .iter()
            .filter(|atom| !matches!(atom, Atom::Vertex(_)));
        let goal = (0..rule.slots.len())
            .map(Atom::Vertex)
            .chain(atoms.map(|atom| atom.map(position)));
        let mut solver = LabelledSolver::new(self.rules, self.no_clauses, &Vec::from_iter(goal));
        solver.forbidden = Some(id);
        if id.index() < self.rules.conjectures {
            solver.is_proved[..id.index()].copy_from_slice(&self.is_proved[..id.index()]);
        }
        allowance.spend(self.schema.facts.len() / WORK_PER_UNIT)?;
        Ok(match run(&mut solver, usize::MAX, units, allowance)? {
            RunEnd::Closed(root) => Some(ClosedBranch { solver, root }),
            _ => None,
        })
    }
}

/// Runs a solver for about so many units.
fn run(
    solver: &mut LabelledSolver<'_>,
    first_guessing_round: usize,
    units: u64,
    allowance: &mut Allowance<'_>,
) -> Halting<RunEnd> {
    let until = allowance.budget.spent().saturating_add(units);
    while allowance.budget.spent() < until {
        let mut step = || {
            if solver.propagate()? || solver.split()? {
                return Ok(Chase::Advanced);
            }
            // What an episode adds to the graph must not outlast it, or the next could not differ.
            if solver.open_level() {
                return Ok(Chase::Advanced);
            }
            Chaser {
                solver,
                first_guessing_round,
            }
            .grow()
        };
        let chase = step();
        allowance.spend(1 + std::mem::take(&mut solver.state.work) / WORK_PER_UNIT)?;
        allowance.hold(solver.bytes())?;
        match chase {
            Ok(Chase::Advanced) => {}
            Ok(Chase::Saturated) => return Ok(RunEnd::Open),
            Ok(Chase::Full) => return Ok(RunEnd::Full),
            Err(conflict) => {
                if let Some(lemma) = solver.backjump(conflict) {
                    return Ok(RunEnd::Closed(lemma));
                }
            }
        }
    }
    Ok(RunEnd::Paused)
}
