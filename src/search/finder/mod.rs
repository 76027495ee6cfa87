//! A finite model finder in the style of MACE: one SAT problem for each number of worlds and objects.
//!
//! It looks for a finite [structure](model::Structure) that the goal maps into and that is closed under the
//! rules: wherever a conclusion holds, so does a premise, with old worlds for fresh vertices and old
//! objects for eigenvariables. A variable says that a fact holds at a world. For `[]p` on the right
//! and two worlds, the rule for the box gives
//!
//! ```text
//! []p at 0  ->  (0 a 0 and p at 0) or (0 a 1 and p at 1)
//! ```
//!
//! and the same at world 1. Further clauses close the relations under the productions and make each
//! function total. Where the rules keep one output, the worlds also have an order, and a rule that
//! replaces the output may move up it.
//!
//! The sizes are tried in the order of their cost. The finder is not trusted: the model checker
//! has the last word.
//!
//! Sources: McCune, *A Davis-Putnam program and its application to finite first-order model search*
//! (1994); Claessen and Sörensson, *New techniques that improve MACE-style finite model finding* (2003).

mod cnf;
mod encoding;
mod frame;
mod sat;
mod values;

use fixedbitset::FixedBitSet;

use super::ground::schema::{Schema, SchemaInstance};
use super::model::{self, Countermodel};
use super::outcome::Turn;
use super::support::{Allowance, Halting, Stop};
use super::task::Task;
use crate::Terms;
use cnf::{BYTES_PER_LITERAL, SatLiteral, UNITS_PER_LITERAL};
use encoding::Encoding;
use frame::Size;
use sat::{SatAnswer, Solver};

const UNITS_PER_PROPAGATION: u64 = 4;

/// A size is given up once it has cost this many times all that came before, and [`LEAST_PATIENCE`].
/// A larger one may be easy, and a model seldom exists in one size only.
const PATIENCE: u64 = 2;
const LEAST_PATIENCE: u64 = 1 << 20;

/// Once there is a structure that shows only that the rules cannot derive the goal, this many more
/// sizes are searched for a model of the declared semantics.
const SIZES_FOR_A_BETTER_MODEL: usize = 4;

/// The finder ends after so many structures that the checker would not accept.
const MOST_REJECTIONS: usize = 4;

/// A size that is yet to be tried.
struct Candidate {
    size: Size,
    literals: f64,
}

impl Candidate {
    /// More objects may cost no more literals, so they count by themselves too. Only finitely many
    /// sizes then come before any one.
    fn rank(&self) -> f64 {
        self.literals + (self.size.objects as f64).powi(3)
    }
}

struct SizeAttempt<'a> {
    encoding: Encoding<'a>,
    solver: Solver,
    assumed: SatLiteral,
    /// The finder's work at which it is given up.
    deadline: u64,
}

pub struct Finder<'a> {
    task: Task<'a>,
    schema: &'a Schema,
    candidates: Vec<Candidate>,
    attempt: Option<SizeAttempt<'a>>,
    work: u64,
    /// A model that shows only that the rules cannot derive the goal.
    reserve: Option<Box<Countermodel>>,
    sizes_left: usize,
    rejections: usize,
}

impl<'a> Finder<'a> {
    pub fn new(task: Task<'a>, schema: &'a Schema) -> Self {
        let mut finder = Finder {
            task,
            schema,
            candidates: Vec::new(),
            attempt: None,
            work: 0,
            reserve: None,
            sizes_left: usize::MAX,
            rejections: 0,
        };
        // If a rule has no formula in its conclusion and invents one, it applies in every structure, so
        // none is closed.
        if !schema
            .unprompted
            .iter()
            .any(|&id| schema.instances[id].is_left_out)
        {
            finder.propose(1, 1);
        }
        finder
    }

    fn propose(&mut self, worlds: usize, objects: usize) {
        let size = Size { worlds, objects };
        let literals = encoding::estimate(&self.task, self.schema, size);
        self.candidates.push(Candidate { size, literals });
        // The cheapest is last.
        (self.candidates).sort_by(|a, b| b.rank().total_cmp(&a.rank()));
    }

    /// About how many units its next turn takes, if that is much: it cannot pause while it encodes.
    pub fn next_cost(&self) -> u64 {
        match (&self.attempt, self.candidates.last()) {
            (None, Some(next)) => (next.literals * UNITS_PER_LITERAL as f64) as u64,
            _ => 0,
        }
    }

    /// Makes its next turn the last, in which it gives any model that it has in reserve.
    pub fn give_up(&mut self) {
        (self.attempt, self.sizes_left) = (None, 0);
    }

    /// Encodes one size, or runs the solver for one slice.
    pub fn advance(&mut self, terms: &Terms, allowance: &mut Allowance<'_>) -> Halting<Turn> {
        let before = allowance.budget.spent();
        let outcome = match self.attempt.take() {
            Some(attempt) => self.solve(attempt, terms, allowance),
            None => self.encode_next(allowance),
        };
        self.work += allowance.budget.spent() - before;
        match outcome {
            Ok(Turn::Exhausted) | Err(Stop::Memory) if self.reserve.is_some() => {
                Ok(self.reserve.take().map_or(Turn::Exhausted, Turn::Refuted))
            }
            outcome => outcome,
        }
    }

    fn encode_next(&mut self, allowance: &mut Allowance<'_>) -> Halting<Turn> {
        let is_over = self.sizes_left == 0 || self.rejections >= MOST_REJECTIONS;
        let Some(Candidate { size, literals }) = self.candidates.pop().filter(|_| !is_over) else {
            return Ok(Turn::Exhausted);
        };
        allowance.hold((literals * BYTES_PER_LITERAL as f64) as usize)?;
        self.sizes_left -= 1;
        let adds_worlds = |instance: &SchemaInstance| {
            instance
                .premises
                .iter()
                .any(|premise| !premise.growth.fresh.is_empty())
        };
        let has_worlds = self.task.is_birelational()
            || size.worlds < self.task.goal.gsequent.graph().vertex_count()
            || !self.task.declarations.semantics.serial.is_empty()
            || self.schema.live().any(adds_worlds);
        if has_worlds && size.objects == 1 {
            self.propose(size.worlds + 1, 1);
        }
        if self.schema.is_first_order {
            self.propose(size.worlds, size.objects + 1);
        }
        let before = allowance.budget.spent();
        let encoding = Encoding::new(self.task, self.schema, size, allowance)?;
        let work = self.work + (allowance.budget.spent() - before);
        self.attempt = Some(SizeAttempt {
            solver: Solver::new(&encoding.cnf, allowance)?,
            assumed: encoding.frame.is_as_declared,
            encoding,
            deadline: work + LEAST_PATIENCE.max(PATIENCE * work),
        });
        Ok(Turn::Searching)
    }

    fn solve(
        &mut self,
        mut attempt: SizeAttempt<'a>,
        terms: &Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        let before = attempt.solver.propagations();
        let verdict = attempt.solver.solve(attempt.assumed);
        let propagations = attempt.solver.propagations() - before;
        allowance
            .budget
            .spend(1 + UNITS_PER_PROPAGATION * propagations)?;
        allowance.hold(attempt.encoding.cnf.bytes() + attempt.solver.bytes())?;
        match verdict {
            SatAnswer::Satisfiable(model) => {
                return self.submit(&attempt, &model, terms, allowance);
            }
            SatAnswer::Unsatisfiable
                if attempt.assumed != SatLiteral::TRUE && self.reserve.is_none() =>
            {
                attempt.assumed = SatLiteral::TRUE;
                self.attempt = Some(attempt);
            }
            SatAnswer::Unfinished if self.work < attempt.deadline => self.attempt = Some(attempt),
            _ => {}
        }
        Ok(Turn::Searching)
    }

    /// Hands a solution to the model checker. That works in a copy of the store, because the formulas
    /// that it makes are of no further use.
    fn submit(
        &mut self,
        attempt: &SizeAttempt<'_>,
        model: &FixedBitSet,
        terms: &Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        let mut terms = terms.clone();
        let truth = attempt.encoding.cnf.shrink(model, attempt.assumed);
        let structure = attempt.encoding.decode(&truth, &mut terms)?;
        match model::check_structure(&self.task, &structure, &mut terms, allowance)?.map(Box::new) {
            Some(model) if model.is_of_declared_semantics() => return Ok(Turn::Refuted(model)),
            Some(model) if self.reserve.is_none() => {
                self.reserve = Some(model);
                self.sizes_left = SIZES_FOR_A_BETTER_MODEL;
            }
            Some(_) => {}
            None => self.rejections += 1,
        }
        Ok(Turn::Searching)
    }
}
