//! The SAT solver, `batsat`, made to run in slices that are the same on every run.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Var, lbool};
use fixedbitset::FixedBitSet;

use super::cnf::{Cnf, SatLiteral};
use crate::search::support::{Allowance, Halting};

/// A slice has as many conflicts as should take this many propagations, and at least one.
const PROPAGATIONS_PER_SLICE: u64 = 1 << 17;
const MOST_CONFLICTS_PER_SLICE: u64 = 2000;

const BYTES_PER_LEARNED_LITERAL: usize = 12;

#[derive(Default)]
struct SliceMeter {
    conflicts_left: u64,
    learned_literals: usize,
}

impl Callbacks for SliceMeter {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.learned_literals += clause.len();
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.learned_literals = self.learned_literals.saturating_sub(clause.len());
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub enum SatAnswer {
    /// With the variables that are true.
    Satisfiable(FixedBitSet),
    Unsatisfiable,
    Unfinished,
}

pub struct Solver {
    inner: batsat::Solver<SliceMeter>,
    variables: Vec<Var>,
}

impl Solver {
    pub fn new(cnf: &Cnf, allowance: &mut Allowance<'_>) -> Halting<Self> {
        let mut inner = batsat::Solver::new(SolverOpts::default(), SliceMeter::default());
        // A true variable means an edge or a formula. Deciding variables false first gives models with
        // few of those.
        let variables = (0..cnf.variable_count()).map(|_| inner.new_var(lbool::FALSE, true));
        let mut solver = Solver {
            variables: variables.collect(),
            inner,
        };
        let mut buffer = Vec::new();
        for clause in cnf.clauses() {
            allowance.spend(clause.len())?;
            buffer.clear();
            buffer.extend(clause.iter().map(|&literal| solver.literal(literal)));
            solver.inner.add_clause_reuse(&mut buffer);
        }
        Ok(solver)
    }

    fn literal(&self, literal: SatLiteral) -> Lit {
        Lit::new(self.variables[literal.variable()], literal.is_positive())
    }

    /// What it holds beyond the clauses that it was given.
    pub fn bytes(&self) -> usize {
        self.inner.cb().learned_literals * BYTES_PER_LEARNED_LITERAL
    }

    pub fn propagations(&self) -> u64 {
        self.inner.num_propagations()
    }

    /// Goes on for one slice. What it has learned stays.
    pub fn solve(&mut self, assumed: SatLiteral) -> SatAnswer {
        let per_conflict =
            (self.propagations() + self.variables.len() as u64) / (self.inner.num_conflicts() + 1);
        let conflicts = PROPAGATIONS_PER_SLICE / per_conflict.max(1);
        self.inner.cb_mut().conflicts_left = conflicts.clamp(1, MOST_CONFLICTS_PER_SLICE);
        let outcome = self.inner.solve_limited(&[self.literal(assumed)]);
        if outcome == lbool::FALSE {
            return SatAnswer::Unsatisfiable;
        } else if outcome != lbool::TRUE {
            return SatAnswer::Unfinished;
        }
        let mut model = FixedBitSet::with_capacity(self.variables.len());
        for (number, &variable) in self.variables.iter().enumerate() {
            model.set(number, self.inner.value_var(variable) == lbool::TRUE);
        }
        SatAnswer::Satisfiable(model)
    }
}
