//! The searches for rules of every shape, by turns: the tableau, the connection prover and the model
//! finder. Turns are measured in units of the budget, so the winner is the same on every run.

use super::connection::{self, ConnectionProver};
use super::finder::Finder;
use super::ground::schema::Schema;
use super::outcome::Outcome;
use super::support::{Allowance, Halting, Stop};
use super::tableau::Tableau;
use super::task::Task;
use crate::Terms;

const UNITS_PER_TURN: u64 = 1 << 13;

/// One part of the memory for each search, and one for the schema and its clauses.
const PARTS_OF_MEMORY: usize = 4;

enum Search<'a> {
    Tableau(Box<Tableau<'a>>),
    Connection(Box<ConnectionProver<'a>>),
    Finder(Box<Finder<'a>>),
}

struct Entrant<'a> {
    search: Search<'a>,
    work: u64,
}

impl Entrant<'_> {
    /// The least goes next. The connection prover gets half of the work, where it takes part.
    fn priority(&self) -> u64 {
        match &self.search {
            // Its units take about twice as long as the others'.
            Search::Tableau(_) => 2 * self.work,
            Search::Connection(_) => self.work / 2,
            Search::Finder(finder) => self.work.saturating_add(finder.next_cost()),
        }
    }

    fn advance(&mut self, terms: &mut Terms, allowance: &mut Allowance<'_>) -> Halting<Outcome> {
        let before = allowance.budget.spent();
        let outcome = match &mut self.search {
            Search::Tableau(tableau) => tableau.advance(UNITS_PER_TURN, terms, allowance),
            Search::Connection(prover) => prover.advance(UNITS_PER_TURN, terms, allowance),
            Search::Finder(finder) => finder.advance(terms, allowance),
        };
        self.work += 1 + allowance.budget.spent() - before;
        outcome
    }
}

/// Remembers that something met its limit on memory, so that the rest can go on without it.
#[derive(Default)]
struct Setback(Option<Stop>);

impl Setback {
    fn survive<T>(&mut self, result: Halting<T>) -> Halting<Option<T>> {
        match result {
            Err(stop @ (Stop::Memory | Stop::ProofSize)) => {
                self.0.get_or_insert(stop);
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// Never ends with [`Outcome::Searching`].
pub fn search(
    task: Task<'_>,
    terms: &mut Terms,
    allowance: &mut Allowance<'_>,
) -> Halting<Outcome> {
    let allowance = &mut allowance.limited_to(allowance.bytes / PARTS_OF_MEMORY);
    let mut setback = Setback::default();
    let mut entrants = Vec::new();
    // The tableau has one turn before anything is compiled, which is enough for most small theorems.
    let mut tableau = Tableau::new(task, None)?;
    match setback.survive(tableau.advance(UNITS_PER_TURN, terms, allowance))? {
        Some(Outcome::Searching) => entrants.push(Search::Tableau(Box::new(tableau))),
        Some(proved @ Outcome::Proved(_)) => return Ok(proved),
        _ => drop(tableau),
    }
    let schema = setback.survive(Schema::new(&task, terms, allowance))?;
    let mut matrix = None;
    if let Some(schema) = &schema {
        if !task.declarations.semantics.is_withheld {
            entrants.insert(0, Search::Finder(Box::new(Finder::new(task, schema))));
        }
        // The connection prover names each vertex by the way to it from one root.
        if schema.is_first_order && task.goal.is_one_sequent() {
            matrix = setback.survive(connection::clausify(&task, schema, terms, allowance))?;
        }
    }
    if let (Some(schema), Some(matrix)) = (&schema, &matrix) {
        let prover = ConnectionProver::new(task, schema, matrix, terms)?;
        entrants.push(Search::Connection(Box::new(prover)));
    }

    let mut entrants: Vec<Entrant<'_>> = entrants
        .into_iter()
        .map(|search| Entrant { search, work: 0 })
        .collect();
    while let Some(next) = (0..entrants.len()).min_by_key(|&at| entrants[at].priority()) {
        match setback.survive(entrants[next].advance(terms, allowance))? {
            Some(Outcome::Searching) => {}
            Some(Outcome::Exhausted) | None => drop(entrants.remove(next)),
            Some(decided) => return Ok(decided),
        }
    }
    setback.0.map_or(Ok(Outcome::Exhausted), Err)
}
