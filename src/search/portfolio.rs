//! The searches for rules of every shape, by turns: the tableau, the model finder, and the labelled
//! search or, for quantifiers, the connection prover. Turns are measured in units of the budget, so the
//! winner is the same on every run.

use super::clausal::Program;
use super::connection::{self, ConnectionProver};
use super::finder::Finder;
use super::ground::schema::Schema;
use super::labelled::{GroundRules, LabelledSearch};
use super::outcome::Turn;
use super::support::{Allowance, Halting, Stop};
use super::tableau::Tableau;
use super::task::Task;
use crate::Terms;

const UNITS_PER_TURN: u64 = 1 << 13;

/// The model finder gives the smallest countermodels, so the labelled search lets it have this start.
const HEAD_START: u64 = 1 << 16;

/// Once the tableau has tried everything there is no proof to find. The others then get so many more
/// units to find a countermodel.
const UNITS_AFTER_THE_TABLEAU: u64 = 1 << 24;

/// One part of the memory for each search, and one for the schema and its clauses.
const PARTS_OF_MEMORY: usize = 4;

enum Engine<'a> {
    Tableau(Box<Tableau<'a>>),
    Labelled(Box<LabelledSearch<'a>>),
    Connection(Box<ConnectionProver<'a>>),
    Finder(Box<Finder<'a>>),
}

struct Entrant<'a> {
    search: Engine<'a>,
    work: u64,
}

impl Entrant<'_> {
    /// The least goes next. The labelled search or the connection prover gets most of the work.
    fn priority(&self, favours_tableau: bool) -> u64 {
        match &self.search {
            Engine::Tableau(_) if favours_tableau => self.work / 2,
            // The tableau's units take about twice as long as the others'.
            Engine::Tableau(_) => 2 * self.work,
            // A tableau that follows a refutation ends soon, or has no better chance than the other.
            Engine::Labelled(search) => HEAD_START + self.work / 6 + search.spent_following,
            Engine::Connection(_) => self.work / 2,
            Engine::Finder(finder) => self.work.saturating_add(finder.next_cost()),
        }
    }

    fn advance(&mut self, terms: &mut Terms, allowance: &mut Allowance<'_>) -> Halting<Turn> {
        let before = allowance.budget.spent();
        let turn = match &mut self.search {
            Engine::Tableau(tableau) => tableau.advance(UNITS_PER_TURN, terms, allowance),
            Engine::Labelled(search) => search.advance(UNITS_PER_TURN, terms, allowance),
            Engine::Connection(prover) => prover.advance(UNITS_PER_TURN, terms, allowance),
            Engine::Finder(finder) => finder.advance(terms, allowance),
        };
        self.work += 1 + allowance.budget.spent() - before;
        turn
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

/// Never ends with [`Turn::Searching`].
pub fn search(task: Task<'_>, terms: &mut Terms, allowance: &mut Allowance<'_>) -> Halting<Turn> {
    let allowance = &mut allowance.limited_to(allowance.bytes / PARTS_OF_MEMORY);
    let mut setback = Setback::default();
    // The searches borrow these, so they are declared first.
    let (schema, no_clauses, mut matrix, mut ground_rules);
    (no_clauses, matrix, ground_rules) = (Program::default(), None, None);
    let mut entrants = Vec::new();
    let mut deadline = u64::MAX;
    let after_the_tableau = |allowance: &Allowance<'_>| {
        allowance
            .budget
            .spent()
            .saturating_add(UNITS_AFTER_THE_TABLEAU)
    };
    // The tableau has one turn before anything is compiled, which is enough for most small theorems.
    let mut tableau = Tableau::new(task, None)?;
    match setback.survive(tableau.advance(UNITS_PER_TURN, terms, allowance))? {
        Some(Turn::Searching) => entrants.push(Engine::Tableau(Box::new(tableau))),
        Some(proved @ Turn::Proved(_)) => return Ok(proved),
        Some(_) => deadline = after_the_tableau(allowance),
        None => drop(tableau),
    }
    schema = setback.survive(Schema::new(&task, terms, allowance))?;
    if let Some(schema) = &schema {
        if !task.declarations.semantics.is_withheld {
            entrants.insert(0, Engine::Finder(Box::new(Finder::new(task, schema))));
        }
        // The connection prover names each vertex by the way to it from one root.
        if schema.is_first_order && task.goal.is_one_sequent() {
            matrix = setback.survive(connection::clausify(&task, schema, terms, allowance))?;
        } else if !schema.is_first_order && task.logic.calculus().off_lattice().is_none() {
            ground_rules = setback.survive(GroundRules::new(&task, schema, terms, allowance))?;
        }
        if let Some(matrix) = &matrix {
            let prover = ConnectionProver::new(task, schema, matrix, terms)?;
            entrants.push(Engine::Connection(Box::new(prover)));
        }
        if let Some(rules) = &ground_rules {
            entrants.push(Engine::Labelled(Box::new(LabelledSearch::new(
                task,
                schema,
                rules,
                &no_clauses,
            ))));
        }
    }

    let mut entrants: Vec<Entrant<'_>> = entrants
        .into_iter()
        .map(|search| Entrant { search, work: 0 })
        .collect();
    // With one output, the labelled search gives no derivation of its own.
    let favours_tableau = ground_rules.is_some() && task.has_one_output();
    while let Some(next) =
        (0..entrants.len()).min_by_key(|&at| entrants[at].priority(favours_tableau))
    {
        if let Engine::Finder(finder) = &mut entrants[next].search
            && allowance.budget.spent().saturating_add(finder.next_cost()) > deadline
        {
            finder.give_up();
        } else if allowance.budget.spent() > deadline {
            entrants.remove(next);
            continue;
        }
        match setback.survive(entrants[next].advance(terms, allowance))? {
            Some(Turn::Searching) => {}
            Some(Turn::Exhausted) if matches!(entrants[next].search, Engine::Tableau(_)) => {
                deadline = after_the_tableau(allowance);
                entrants.remove(next);
            }
            Some(Turn::Exhausted) | None => drop(entrants.remove(next)),
            Some(decided) => return Ok(decided),
        }
    }
    setback.0.map_or(Ok(Turn::Exhausted), Err)
}
