//! Several solvers by turns, each with its own decision heuristic.
//!
//! They share nothing: lemmas that were learned in one order make huge trees in another. Turns are
//! measured in units of the budget, so the winner is the same on every run.

use super::branching::Strategy;
use super::clause::{Facts, LemmaId, facts_of};
use super::emitter::Emitter;
use super::probing::Probes;
use super::program::Program;
use super::sharing::{Refutation, Thresholds};
use super::solver::{Effort, End, Solver};
use crate::search::ground::subformulas::Subformulas;
use crate::search::model::Structure;
use crate::search::support::{Allowance, Halting, Stop};
use crate::{Calculus, Derivation, FormulaRule, GSequent, Letter, SearchLog, Sequent, Terms};

/// The first solver works alone until it has met so many conflicts, or its proof is large.
const CONFLICTS_ALONE: u64 = 1000;
const UNITS_PER_TURN: u64 = 1 << 16;

/// A strategy with its shares of the work and of the memory.
pub struct Entry {
    strategy: Strategy,
    work: u64,
    memory: usize,
}

pub const PARTS_OF_MEMORY: usize = 4;

pub const fn entry(strategy: Strategy, work: u64, memory: usize) -> Entry {
    Entry {
        strategy,
        work,
        memory,
    }
}

/// For a goal whose formulas stay at the root. Counting occurrences knows nothing of successors.
const PROPOSITIONAL: &[Entry] = &[
    entry(Strategy::InOrder, 1, 1),
    entry(Strategy::ByOccurrences, 10, 2),
    entry(Strategy::ByActivity, 1, 1),
];
const MODAL: &[Entry] = &[
    entry(Strategy::InOrder, 2, 3),
    entry(Strategy::ByActivity, 1, 1),
];

pub enum Outcome {
    /// It is unchecked.
    Closed(Box<Derivation<Sequent>>),
    Open(Box<Structure>),
}

/// A goal, compiled.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub calculus: &'a Calculus<FormulaRule>,
    pub goal: &'a GSequent<Sequent>,
    pub table: &'a Subformulas,
    pub program: &'a Program,
    pub probes: &'a Probes,
    /// Along these letters a model may have no loop.
    pub acyclic: &'a [Letter],
    /// `None` if the derivation must be a tree.
    pub sharing: Option<Thresholds>,
}

enum Phase<'a> {
    Waiting(Strategy),
    Searching(Box<Solver<'a>>),
    Emitting(Box<Emitter<'a>>),
    Failed(Stop),
}

/// One strategy's search, which can be paused.
struct Runner<'a> {
    phase: Phase<'a>,
    share: u64,
    bytes: usize,
    /// The units that it has spent since it last worked alone.
    spent: u64,
}

pub fn search(
    task: Task<'_>,
    terms: &mut Terms,
    allowance: &mut Allowance<'_>,
) -> Halting<Outcome> {
    let mut expansions = task.program.expansions.items().iter();
    let is_modal = expansions.any(|own| !task.table.instances[own.instance].demands.is_empty());
    take_turns(
        if is_modal { MODAL } else { PROPOSITIONAL },
        task,
        terms,
        allowance,
    )
}

pub fn take_turns(
    entries: &[Entry],
    task: Task<'_>,
    terms: &mut Terms,
    allowance: &mut Allowance<'_>,
) -> Halting<Outcome> {
    let runner = |entry: &Entry| Runner {
        phase: Phase::Waiting(entry.strategy),
        share: entry.work,
        bytes: allowance.bytes / PARTS_OF_MEMORY * entry.memory,
        spent: 0,
    };
    let mut runners: Vec<Runner<'_>> = entries.iter().map(runner).collect();
    loop {
        let running = runners
            .iter_mut()
            .filter(|runner| !matches!(runner.phase, Phase::Failed(_)));
        let Some(runner) = running.min_by_key(|runner| runner.spent / runner.share) else {
            break;
        };
        let before = allowance.budget.spent();
        let mut own = Allowance {
            bytes: runner.bytes,
            budget: allowance.budget,
            ..*allowance
        };
        match runner.advance(task, terms, &mut own) {
            Ok(Some(outcome)) => return Ok(outcome),
            Ok(None) => runner.spent += allowance.budget.spent() - before,
            Err(stop @ (Stop::Memory | Stop::ProofSize)) => runner.phase = Phase::Failed(stop),
            Err(stop) => return Err(stop),
        }
        if matches!(&runners[0].phase, Phase::Searching(solver) if solver.conflicts < CONFLICTS_ALONE)
        {
            runners[0].spent = 0;
        }
    }
    let has_proof = |runner: &Runner<'_>| matches!(runner.phase, Phase::Failed(Stop::ProofSize));
    Err(if runners.iter().any(has_proof) {
        Stop::ProofSize
    } else {
        Stop::Memory
    })
}

impl<'a> Runner<'a> {
    /// Takes one turn.
    fn advance(
        &mut self,
        task: Task<'a>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Outcome>> {
        let until = allowance.budget.spent().saturating_add(UNITS_PER_TURN);
        while allowance.budget.spent() < until {
            match &mut self.phase {
                Phase::Waiting(strategy) => {
                    let mut solver = Box::new(Solver::new(
                        task.table,
                        task.program,
                        *strategy,
                        task.acyclic,
                    ));
                    task.probes.run(&mut solver, allowance)?;
                    let roots: Facts = facts_of(task.table.roots());
                    solver.start(&roots);
                    solver.conflicts = 0;
                    self.phase = Phase::Searching(solver);
                }
                Phase::Searching(solver) => match solver.turn(Effort::Full, allowance)? {
                    Some(End::Open(root)) => {
                        let structure = solver
                            .worlds
                            .structure(task.table, terms, root, allowance)?;
                        return Ok(Some(Outcome::Open(Box::new(structure))));
                    }
                    Some(End::Closed(root)) => self.start_emitting(task, root, allowance)?,
                    None => {}
                },
                Phase::Emitting(emitter) => {
                    let derivation = emitter.advance(until, terms, allowance)?;
                    return Ok(derivation.map(|derivation| Outcome::Closed(Box::new(derivation))));
                }
                Phase::Failed(_) => break,
            }
        }
        Ok(None)
    }

    fn start_emitting(
        &mut self,
        task: Task<'a>,
        root: LemmaId,
        allowance: &mut Allowance<'_>,
    ) -> Halting<()> {
        let state = match std::mem::replace(&mut self.phase, Phase::Failed(Stop::ProofSize)) {
            Phase::Searching(solver) if solver.state.proofs.is_recording() => solver.state,
            _ => return Err(Stop::ProofSize),
        };
        let refutation = Refutation {
            program: task.program,
            clauses: state.clauses,
            proofs: state.proofs,
            root,
        };
        let is_shared = match task.sharing {
            Some(thresholds) => refutation.plan_sharing(thresholds, allowance)?,
            None => vec![false; refutation.proofs.lemmas().len()].into(),
        };
        let log = SearchLog::new(task.calculus, task.goal.clone())?;
        let emitter = Emitter::new(task.table, refutation, is_shared, log)?;
        self.phase = Phase::Emitting(Box::new(emitter));
        Ok(())
    }
}
