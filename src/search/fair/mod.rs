//! The search for all other rules: quantifiers, rules on many vertices, and rules that must be chosen.
//!
//! It works on whole g-sequents, depth first, under a bound on rounds and choices that grows until a
//! proof is found. A step whose premise closes without it is dropped, with its other premises.

mod branch;
mod ledger;
mod roles;
mod schedule;

use smallvec::SmallVec;

pub use roles::Roles;

use super::goal::Goal;
use super::ground::Forms;
use super::support::{Allowance, Halting, Map, Stop, bytes_of};
use crate::{
    Calculus, Derivation, ErrorKind, FormulaRule, Inference, Logic, PathFinder, RuleKind, Sequent,
    Side, Step, Terms, Vertex, Workspace,
};
use branch::{Branch, Events, Point, words};
use ledger::{EventId, Fate, Ledger, Move};
use roles::Role;
use schedule::Schedule;

/// A generous guess at what the workspace holds for each event of the ledger.
const BYTES_PER_EVENT: usize = 128;

enum Turn {
    Apply(Move),
    /// One of these may work, the last most likely.
    Choose(Vec<Move>),
}

/// A step of the current branch.
struct Frame {
    before: Point,
    schedule: Schedule,
    step: Move,
    /// The step with its fresh vertex and variables.
    applied: Move,
    demands: Events,
    /// Where the proofs of its premises start in `Search::closed`, and how many there are.
    closed: usize,
    premises_closed: usize,
    /// What those proofs need of the branch below it.
    needs: Vec<EventId>,
    choice: Option<Choice>,
}

struct Choice {
    untried: Vec<Move>,
    /// The length of `Search::failure_order` when it was met.
    failures: usize,
}

struct Search<'a> {
    forms: &'a Forms,
    roles: &'a Roles,
    branch: Branch<'a>,
    frames: Vec<Frame>,
    schedule: Schedule,
    /// The steps of the subproofs that are finished, each after those of its premises.
    closed: Vec<Move>,
    /// The g-sequents at which every choice failed, or is being tried, with the choices made before.
    failures: Map<u128, usize>,
    failure_order: Vec<u128>,
    /// The most choices on a branch, and the most rounds between two.
    level: usize,
    is_cut_short: bool,
    /// In the rounds and choices of the frames.
    moves_held: usize,
    bytes: usize,
}

/// A derivation in `calculus`, or `None` if there is nothing left to try.
pub fn search(
    (logic, forms, roles): (&Logic, &Forms, &Roles),
    calculus: &Calculus<FormulaRule>,
    terms: &mut Terms,
    goal: &Goal,
    allowance: &mut Allowance<'_>,
) -> Halting<Option<Derivation<Sequent>>> {
    let (mut derivation, mut ledger) = (Derivation::new(goal.gsequent(logic)?), Ledger::default());
    let root = ledger.add_vertex();
    ledger.add((root, Side::Right, goal.formula));
    let mut workspace =
        Workspace::with_goal(calculus, std::mem::take(terms), derivation.goal().clone());
    std::mem::swap(workspace.budget(), allowance.budget);
    let mut search = Search {
        forms,
        roles,
        branch: Branch {
            calculus,
            contexts: logic.contexts(),
            workspace,
            ledger,
            goal: goal.formula,
            variables: Vec::new(),
            finder: PathFinder::new(),
        },
        frames: Vec::new(),
        schedule: Schedule::default(),
        closed: Vec::new(),
        failures: Map::default(),
        failure_order: Vec::new(),
        level: 0,
        is_cut_short: true,
        moves_held: 0,
        bytes: allowance.bytes,
    };
    let outcome = search.deepen().and_then(|found| match found {
        true if search.closed.len() > allowance.steps => Err(Stop::ProofSize),
        true => search.write(&mut derivation).map(|()| Some(derivation)),
        false => Ok(None),
    });
    std::mem::swap(search.branch.workspace.budget(), allowance.budget);
    *terms = search.branch.workspace.into_store();
    outcome
}

impl Search<'_> {
    fn deepen(&mut self) -> Halting<bool> {
        let start = self.branch.point();
        while std::mem::take(&mut self.is_cut_short) {
            self.level += 1 + self.level / 8;
            self.branch.return_to(start)?;
            (self.schedule, self.moves_held) = (Schedule::default(), 0);
            self.closed.clear();
            self.failures.clear();
            self.failure_order.clear();
            if self.attempt()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn attempt(&mut self) -> Halting<bool> {
        loop {
            // Listing instances looks at the whole branch.
            let units = 1 + u64::from(self.branch.ledger.len()) / 8;
            self.branch.workspace.budget().spend(units)?;
            if self.held() > self.bytes {
                return Err(Stop::Memory);
            }
            let mut is_applied = match self.next_turn()? {
                Turn::Apply(step) => self.apply(step, None)?,
                Turn::Choose(moves) => self.choose(moves)?,
            };
            while !is_applied {
                let Some(frame) = self.pop_frame()? else {
                    return Ok(false);
                };
                self.closed.truncate(frame.closed);
                is_applied = frame
                    .choice
                    .map_or(Ok(false), |choice| self.try_next(choice))?;
            }
            if self.branch.workspace.is_branch_closed() && self.close()? {
                return Ok(true);
            }
        }
    }

    fn held(&self) -> usize {
        let stacks =
            bytes_of(&self.frames) + bytes_of(&self.closed) + self.moves_held * size_of::<Move>();
        let workspace = self.branch.workspace.store().memory()
            + self.branch.ledger.len() as usize * BYTES_PER_EVENT;
        2 * (stacks + workspace + self.branch.ledger.bytes() + self.failures.allocation_size())
    }

    fn choose(&mut self, untried: Vec<Move>) -> Halting<bool> {
        let (fingerprint, made) = (
            self.branch.workspace.gsequent().fingerprint(),
            self.schedule.choices,
        );
        if untried.is_empty()
            || self
                .failures
                .get(&fingerprint)
                .is_some_and(|&before| before <= made)
        {
            return Ok(false);
        }
        let failures = self.failure_order.len();
        self.failures.insert(fingerprint, made);
        self.failure_order.push(fingerprint);
        self.try_next(Choice { untried, failures })
    }

    fn try_next(&mut self, mut choice: Choice) -> Halting<bool> {
        match choice.untried.pop() {
            Some(step) => self.apply(step, Some(choice)),
            None => Ok(false),
        }
    }

    fn apply(&mut self, step: Move, choice: Option<Choice>) -> Halting<bool> {
        let Some(demands) = self.branch.demands(&step)? else {
            return Ok(false);
        };
        let frame = Frame {
            before: self.branch.point(),
            schedule: self.schedule.clone(),
            applied: step.clone(),
            step,
            demands,
            closed: self.closed.len(),
            premises_closed: 0,
            needs: Vec::new(),
            choice,
        };
        match self.push_frame(frame) {
            Err(Stop::Error(error)) if error.kind() == ErrorKind::Refused => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Enters the next premise of a frame.
    fn push_frame(&mut self, mut frame: Frame) -> Halting<()> {
        let role = self
            .branch
            .rule(&frame.step)
            .map(|rule| self.roles.of(rule.0.id()));
        if matches!(role, Some(Role::Keeping | Role::Spontaneous)) {
            self.branch.ledger.note_applied(&frame.step);
        }
        let fate = if frame.choice.is_some() {
            Fate::Spent
        } else {
            Fate::Split
        };
        let entered = self
            .branch
            .enter(&frame.step, frame.premises_closed, &frame.demands, fate);
        let outcome = entered.map(|applied| frame.applied = applied);
        self.moves_held += self.moves_of(&frame);
        self.frames.push(frame);
        outcome
    }

    fn pop_frame(&mut self) -> Halting<Option<Frame>> {
        let Some(frame) = self.frames.pop() else {
            return Ok(None);
        };
        self.branch.return_to(frame.before)?;
        self.schedule = frame.schedule.clone();
        self.moves_held -= self.moves_of(&frame);
        Ok(Some(frame))
    }

    /// The moves that a frame holds and the last one does not.
    fn moves_of(&self, frame: &Frame) -> usize {
        let untried = frame
            .choice
            .as_ref()
            .map_or(0, |choice| choice.untried.capacity());
        untried
            + frame
                .schedule
                .moves_beyond(self.frames.last().map(|last| &last.schedule))
    }

    /// Goes down from a leaf to the next premise that is needed, and tells whether there is none.
    fn close(&mut self) -> Halting<bool> {
        let (mut needs, mut start): (Vec<EventId>, usize) = (Vec::new(), self.closed.len());
        while let Some(mut frame) = self.pop_frame()? {
            let own = needs.partition_point(|&event| event < frame.before.events);
            let is_needed = match frame.step.inference {
                Inference::Horn(_) => [frame.step.vertices.first(), frame.step.vertices.last()]
                    .into_iter()
                    .flatten()
                    .all(|&end| needs.binary_search(&self.branch.ledger.birth(end)).is_ok()),
                _ => own < needs.len() || self.branch.premise_count(&frame.step) == 0,
            };
            if is_needed {
                needs.truncate(own);
                frame.needs.append(&mut needs);
                frame.premises_closed += 1;
                if frame.premises_closed < self.branch.premise_count(&frame.step) {
                    return self.push_frame(frame).map(|()| false);
                }
                needs = frame.needs;
                needs.extend(frame.demands);
                self.branch.footing(&frame.step, &mut needs)?;
                needs.sort();
                needs.dedup();
                self.branch
                    .workspace
                    .budget()
                    .spend(1 + needs.len() as u64 / 16)?;
                self.closed.push(frame.applied);
            } else {
                self.closed.drain(frame.closed..start);
            }
            start = frame.closed;
            // What failed above a choice that then worked may have failed only by coming back to it.
            if let Some(choice) = frame.choice {
                for fingerprint in self.failure_order.drain(choice.failures..) {
                    self.failures.remove(&fingerprint);
                }
            }
        }
        Ok(true)
    }

    /// Puts the steps in pre-order, and numbers the vertices that are left.
    fn write(&self, derivation: &mut Derivation<Sequent>) -> Halting<()> {
        let premises = |at: usize| self.branch.premise_count(&self.closed[at]);
        let mut starts: Vec<usize> = Vec::new();
        for at in 0..self.closed.len() {
            starts.push((0..premises(at)).fold(at, |start, _| starts[start - 1]));
        }
        let (mut numbers, mut pending) = (vec![Vertex::new(0)], vec![(self.closed.len() - 1, 1)]);
        while let Some((at, mut count)) = pending.pop() {
            let step = &self.closed[at];
            let expands = self
                .branch
                .rule(step)
                .is_some_and(|rule| rule.0.kind() == RuleKind::Expansion);
            if let Some(fresh) = step.vertices.last().filter(|_| expands) {
                numbers.resize(numbers.len().max(fresh.index() + 1), Vertex::new(0));
                numbers[fresh.index()] = Vertex::new(count);
                count += 1;
            }
            let vertices: SmallVec<[Vertex; 4]> =
                step.vertices.iter().map(|v| numbers[v.index()]).collect();
            derivation.push(Step::new(step.inference, &vertices, &words(step)))?;
            (0..premises(at)).fold(at, |end, _| {
                pending.push((end - 1, count));
                starts[end - 1]
            });
        }
        Ok(())
    }
}
