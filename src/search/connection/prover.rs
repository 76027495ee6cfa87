//! Strategies by turns, and each closed tableau tried as a guide to a derivation.

use super::grounding::HintReader;
use super::matrix::Matrix;
use super::paths;
use super::search::{self, ConnectionStrategy, Search, StartClauses};
use crate::bits::Set;
use crate::search::ground::schema::Schema;
use crate::search::hints::{Guide, Hints};
use crate::search::outcome::Turn;
use crate::search::support::{Allowance, Halting};
use crate::search::tableau::Tableau;
use crate::search::task::Task;
use crate::{Derivation, Result, Sequent, Term, Terms};

const STRATEGIES: [ConnectionStrategy; 4] = [
    ConnectionStrategy {
        start: StartClauses::Conjecture,
        is_restricted: true,
        is_reversed: false,
    },
    ConnectionStrategy {
        start: StartClauses::Conjecture,
        is_restricted: false,
        is_reversed: false,
    },
    ConnectionStrategy {
        start: StartClauses::Positive,
        is_restricted: true,
        is_reversed: true,
    },
    ConnectionStrategy {
        start: StartClauses::Negative,
        is_restricted: false,
        is_reversed: true,
    },
];

/// A guided tableau may spend this much for each hinted step, and a share of all work so far.
const UNITS_PER_HINT: u64 = 1 << 10;
const SHARE_OF_GUIDED_WORK: u64 = 16;

const UNITS_PER_PLAN: usize = 100;
const BYTES_PER_HINT: usize = 128;

struct StrategyRun<'a> {
    search: Search<'a>,
    work: u64,
}

pub struct ConnectionProver<'a> {
    task: Task<'a>,
    schema: &'a Schema,
    matrix: &'a Matrix,
    runners: Vec<StrategyRun<'a>>,
    grounder: HintReader<'a>,
    /// Each set of terms that was tried, with their quantified formulas.
    tried: Set<Vec<(Term, Term)>>,
    bytes_tried: usize,
    /// The terms of all closed tableaux so far. If no one tableau's terms give a derivation, those of
    /// several together still may.
    pool: Hints,
    work: u64,
    /// The work at which the pool is tried next.
    pool_is_due: u64,
}

impl<'a> ConnectionProver<'a> {
    pub fn new(
        task: Task<'a>,
        schema: &'a Schema,
        matrix: &'a Matrix,
        terms: &mut Terms,
    ) -> Result<Self> {
        let runner = |&strategy| StrategyRun {
            search: Search::new(matrix, strategy),
            work: 0,
        };
        Ok(ConnectionProver {
            task,
            schema,
            matrix,
            runners: STRATEGIES.iter().map(runner).collect(),
            grounder: HintReader::new(&task, terms)?,
            tried: Set::default(),
            bytes_tried: 0,
            pool: Hints::default(),
            work: 0,
            pool_is_due: 0,
        })
    }

    /// Gives a turn to the strategy that has done the least work.
    pub fn advance(
        &mut self,
        units: u64,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        allowance.hold(self.bytes_tried + self.pool.instances.len() * BYTES_PER_HINT)?;
        let before = allowance.budget.spent();
        let Some(next) = (0..self.runners.len()).min_by_key(|&at| self.runners[at].work) else {
            let proof = self.follow(&self.pool, false, self.work, terms, allowance)?;
            return Ok(proof.map_or(Turn::Exhausted, Turn::Proved));
        };
        let mut runner = self.runners.remove(next);
        let outcome = runner.search.advance(units, allowance)?;
        let mut proof = match outcome {
            search::Attempt::Closed => self.rebuild(&mut runner.search, terms, allowance)?,
            _ => None,
        };
        let spent = allowance.budget.spent() - before;
        runner.work += spent;
        self.work += spent;
        if !matches!(outcome, search::Attempt::Exhausted) {
            self.runners.insert(next, runner);
        }
        if proof.is_none() && self.work >= self.pool_is_due && !self.pool.instances.is_empty() {
            self.pool_is_due = 2 * self.work;
            proof = self.follow(&self.pool, false, self.work / 2, terms, allowance)?;
        }
        Ok(proof.map_or(Turn::Searching, Turn::Proved))
    }

    /// Tries to turn a closed tableau into a derivation.
    fn rebuild(
        &mut self,
        search: &mut Search<'_>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Box<Derivation<Sequent>>>> {
        let Search {
            substitution,
            copies,
            ..
        } = search;
        let has_paths = paths::solve(
            &self.task,
            self.schema,
            self.matrix,
            copies,
            substitution,
            allowance,
        )?;
        let hints = (self.grounder).hints(
            self.schema,
            self.matrix,
            copies,
            substitution,
            terms,
            allowance,
        )?;
        let units = UNITS_PER_HINT * hints.steps.len() as u64 + self.work / SHARE_OF_GUIDED_WORK;
        if has_paths && let Some(proof) = self.follow(&hints, true, units, terms, allowance)? {
            return Ok(Some(proof));
        }
        let mut key: Vec<(Term, Term)> = hints
            .instances
            .iter()
            .map(|(formula, at)| (*formula, at.term))
            .collect();
        key.sort_unstable();
        let bytes = size_of_val(&key[..]) + BYTES_PER_HINT;
        if !self.tried.insert(key) {
            return Ok(None);
        }
        self.bytes_tried += bytes;
        for (formula, term) in &hints.instances {
            self.pool.add_term(*formula, term);
        }
        self.follow(&hints, false, units, terms, allowance)
    }

    fn follow(
        &self,
        hints: &Hints,
        is_strict: bool,
        units: u64,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Box<Derivation<Sequent>>>> {
        let guide = Guide {
            hints,
            naming: &self.grounder.naming,
            is_strict,
        };
        allowance.spend(UNITS_PER_PLAN * self.task.calculus.rules().len())?;
        Ok(
            match Tableau::new(self.task, Some(guide))?.advance(units, terms, allowance)? {
                Turn::Proved(derivation) => Some(derivation),
                _ => None,
            },
        )
    }
}
