//! Depth-first search with backjumping, under iterative deepening.

use super::agenda::{Agenda, MoveId, TableauMove};
use super::branch::{Cost, Depth, TableauBranch};
use super::lookahead::Lookahead;
use super::plan::{Plans, Role};
use super::planner::plan_rules;
use super::proof::{self, ClosedStep};
use super::selection::{DeepeningBounds, NextMove};
use super::state::{BranchProgress, BranchState, Focus, Mark, Worker};
use super::universe::TermStack;
use crate::bits::{Map, bytes_of};
use crate::search::hints::{Guide, RefutationOutline};
use crate::search::outcome::Turn;
use crate::search::support::{Allowance, Halting, Stop};
use crate::search::task::Task;
use crate::{Derivation, PathIndex, Result, Sequent, Terms};

/// What it costs to build one more subformula of an instance.
const UNITS_PER_TERM: u64 = 8;

/// A step of the current branch.
struct OpenStep {
    before: Mark,
    id: MoveId,
    /// The premise that is being searched.
    premise: usize,
    /// Where the proofs of its premises start among the closed steps.
    first_closed: usize,
    /// The steps below it that those proofs need.
    needs: Vec<Depth>,
    choice: Option<UntriedMoves>,
}

struct UntriedMoves {
    untried: Vec<MoveId>,
    /// The length of `failure_order` when the search came to this choice.
    failures: usize,
    /// Whether the g-sequent of this choice was entered among the failures, at that position.
    is_recorded: bool,
}

pub struct Tableau<'a> {
    plans: Plans<'a>,
    state: BranchState<'a>,
    lookahead: Lookahead,
    empty: Mark,
    bounds: DeepeningBounds,
    is_started: bool,
    frames: Vec<OpenStep>,
    /// The steps of the subproofs that are finished, each after those of its premises.
    closed: Vec<ClosedStep>,
    /// The fingerprints of the g-sequents whose choices have all failed or are still being tried, each
    /// with the number of choices below it. To meet one again with no more choices to spare is to fail.
    failures: Map<u128, u32>,
    failure_order: Vec<u128>,
    /// The bytes that the vectors inside the frames hold.
    bytes_in_frames: usize,
}

impl<'a> Tableau<'a> {
    pub fn new(task: Task<'a>, guide: Option<Guide<'a>>) -> Result<Self> {
        let mut index = PathIndex::new(task.calculus.grammar());
        let plans = plan_rules(&task, &mut index)?;
        let may_focus = guide.is_none();
        let pairs = task.goal.complements.iter().filter(|_| may_focus);
        let state = BranchState {
            task,
            guide,
            outline: None,
            has_one_output: task.has_one_output(),
            branch: TableauBranch::new(index),
            agenda: Agenda::default(),
            universe: TermStack::default(),
            progress: BranchProgress::default(),
            may_focus,
            complements: pairs.flat_map(|&(a, b)| [(a, b), (b, a)]).collect(),
            variables: Vec::new(),
            names: task.fresh_names("v"),
        };
        // Without choices no branch has to fail for another to be tried, so there is no bound.
        let has_choices = plans.all.iter().any(|plan| plan.role == Role::Choice);
        Ok(Tableau {
            plans,
            empty: state.mark(),
            state,
            lookahead: Lookahead::default(),
            bounds: DeepeningBounds {
                stage: if has_choices { 1 } else { Cost::MAX - 1 },
                choices: 1,
                needs_more_stages: false,
                needs_more_choices: false,
                has_more_steps: false,
            },
            is_started: false,
            frames: Vec::new(),
            closed: Vec::new(),
            failures: Map::default(),
            failure_order: Vec::new(),
            bytes_in_frames: 0,
        })
    }

    /// Lets it take only initial steps and those of an outline.
    pub fn following(mut self, outline: RefutationOutline) -> Self {
        self.state.outline = Some(outline);
        self
    }

    /// Searches until it has spent about so many units. It does not pause between a formula and its own
    /// negation, where no other search could do better.
    pub fn advance(
        &mut self,
        units: u64,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Turn> {
        let until = allowance.budget.spent().saturating_add(units);
        let mut known_terms = terms.len();
        while allowance.budget.spent() < until || self.state.is_in_step() {
            if !std::mem::replace(&mut self.is_started, true) {
                Worker::new(&mut self.state, &self.plans, terms, allowance).enter_goal()?;
            }
            let index_work = std::mem::take(self.state.branch.index.budget()).spent();
            let new_terms = terms.len() - std::mem::replace(&mut known_terms, terms.len());
            allowance
                .budget
                .spend(1 + index_work + UNITS_PER_TERM * new_terms as u64)?;
            allowance.hold(self.bytes() + terms.memory())?;
            let mut worker = Worker::new(&mut self.state, &self.plans, terms, allowance);
            let is_applied = match worker.next_turn(&mut self.lookahead, &mut self.bounds)? {
                NextMove::Apply(id) => self.apply(id, None, terms, allowance).map(|()| true)?,
                NextMove::Choose(moves) => self.choose(moves, terms, allowance)?,
            };
            if !is_applied && !self.backtrack(terms, allowance)? {
                if !self.deepen()? {
                    return Ok(Turn::Exhausted);
                }
            } else if self.is_at_a_leaf() && self.close(terms, allowance)? {
                return Ok(Turn::Proved(Box::new(self.derivation(allowance)?)));
            }
        }
        Ok(Turn::Searching)
    }

    fn bytes(&self) -> usize {
        let stacks = bytes_of(&self.frames) + self.bytes_in_frames + bytes_of(&self.closed);
        let failures = self.failures.allocation_size() + bytes_of(&self.failure_order);
        // A vector that grows holds its old and its new memory for a moment.
        2 * (stacks + failures + self.state.bytes() + self.lookahead.bytes())
    }

    fn premise_count(&self, id: MoveId) -> usize {
        self.plans.all[self.state.agenda.moves[id].plan]
            .premises
            .len()
    }

    fn is_at_a_leaf(&self) -> bool {
        self.frames
            .last()
            .is_some_and(|frame| self.premise_count(frame.id) == 0)
    }

    /// Starts again with the bounds raised that were met. Tells whether any was.
    fn deepen(&mut self) -> Result<bool> {
        let bounds = &mut self.bounds;
        let may_gain = std::mem::take(&mut bounds.has_more_steps)
            || bounds.needs_more_stages
            || bounds.needs_more_choices;
        if std::mem::take(&mut bounds.needs_more_stages) {
            bounds.stage = bounds.stage.saturating_add(1 + bounds.stage / 8);
        }
        if std::mem::take(&mut bounds.needs_more_choices) {
            bounds.choices += 1 + bounds.choices / 8;
        }
        self.state.roll_back(&self.empty)?;
        self.is_started = false;
        self.closed.clear();
        self.failures.clear();
        self.failure_order.clear();
        Ok(may_gain)
    }

    fn choose(
        &mut self,
        untried: Vec<MoveId>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<bool> {
        let progress = self.state.progress;
        let failures = self.failure_order.len();
        // With a focus or an unchanged context, not every choice is tried.
        let is_recorded = progress.focus.is_none()
            && !(progress.is_context_unchanged && self.state.has_one_output);
        if is_recorded {
            let fingerprint = self.state.branch.fingerprint;
            if (self.failures.get(&fingerprint)).is_some_and(|&before| before <= progress.choices) {
                return Ok(false);
            }
            self.failures.insert(fingerprint, progress.choices);
            self.failure_order.push(fingerprint);
        }
        self.try_next(
            UntriedMoves {
                untried,
                failures,
                is_recorded,
            },
            terms,
            allowance,
        )
    }

    fn try_next(
        &mut self,
        mut choice: UntriedMoves,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<bool> {
        match choice.untried.pop() {
            Some(id) => self
                .apply(id, Some(choice), terms, allowance)
                .map(|()| true),
            None => Ok(false),
        }
    }

    fn apply(
        &mut self,
        id: MoveId,
        choice: Option<UntriedMoves>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<()> {
        let frame = OpenStep {
            before: self.state.mark(),
            id,
            premise: 0,
            first_closed: self.closed.len(),
            needs: Vec::new(),
            choice,
        };
        self.push_frame(frame, terms, allowance)
    }

    /// Enters the premise that a frame is at.
    fn push_frame(
        &mut self,
        frame: OpenStep,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<()> {
        if frame.premise < self.premise_count(frame.id) {
            let origin = self.frames.len() as Depth + 1;
            let mut worker = Worker::new(&mut self.state, &self.plans, terms, allowance);
            let step = worker.settle(frame.id)?;
            worker.enter(&step, frame.premise, origin, &frame.before)?;
        }
        debug_assert!(
            frame
                .needs
                .iter()
                .all(|&depth| depth <= self.frames.len() as Depth),
            "a proof needs only steps below it"
        );
        self.bytes_in_frames += frame.bytes();
        self.frames.push(frame);
        Ok(())
    }

    fn pop_frame(&mut self) -> Result<Option<OpenStep>> {
        let Some(frame) = self.frames.pop() else {
            return Ok(None);
        };
        self.bytes_in_frames -= frame.bytes();
        self.state.roll_back(&frame.before)?;
        Ok(Some(frame))
    }

    /// Goes down from an open branch to the last choice that has another move, and makes that.
    fn backtrack(&mut self, terms: &mut Terms, allowance: &mut Allowance<'_>) -> Halting<bool> {
        loop {
            let (was_in_step, focus) = (self.state.is_in_step(), self.state.progress.focus);
            let frame = self.pop_frame()?;
            let pair_of = |focus: Option<Focus>| focus.map(|focus| focus.pair);
            if !was_in_step && pair_of(focus) != pair_of(self.state.progress.focus) {
                // Every choice within the focus on a pair of the outline has failed. That pair has a
                // proof, so no earlier choice is to blame, and the search starts again: with larger
                // bounds if one was met, and otherwise with all steps allowed for this pair.
                let is_cut_off = self.bounds.needs_more_stages || self.bounds.needs_more_choices;
                if let Some((outline, pair)) = self
                    .state
                    .outline
                    .as_mut()
                    .zip(focus.and_then(|focus| focus.outlined))
                    && !is_cut_off
                {
                    self.bounds.has_more_steps = outline.pairs[pair].take().is_some();
                }
                while self.pop_frame()?.is_some() {}
                return Ok(false);
            }
            if was_in_step && (frame.is_none() || !self.state.is_in_step()) {
                // These rules do not prove every formula from itself, so the focus lost proofs.
                self.state.may_focus = false;
                self.bounds.needs_more_choices = true;
            }
            let Some(frame) = frame else {
                return Ok(false);
            };
            self.closed.truncate(frame.first_closed);
            let plan = &self.plans.all[self.state.agenda.moves[frame.id].plan];
            let is_hopeless = plan.is_semi_invertible && plan.premises[frame.premise].keeps_output;
            if let Some(choice) = frame.choice.filter(|_| !is_hopeless)
                && self.try_next(choice, terms, allowance)?
            {
                return Ok(true);
            }
        }
    }

    /// Goes down from a leaf to the next premise that is needed, and tells whether there is none.
    fn close(&mut self, terms: &mut Terms, allowance: &mut Allowance<'_>) -> Halting<bool> {
        // The subproof at hand: the steps that it needs, ascending, and where it starts.
        let mut needs: Vec<Depth> = Vec::new();
        let mut start = self.closed.len();
        while let Some(mut frame) = self.pop_frame()? {
            let premises = self.premise_count(frame.id);
            let own = self.frames.len() as Depth + 1;
            if needs.pop_if(|&mut depth| depth == own).is_some() || premises == 0 {
                frame.premise += 1;
                if frame.premise < premises {
                    frame.needs.append(&mut needs);
                    return self.push_frame(frame, terms, allowance).map(|()| false);
                }
                let step =
                    Worker::new(&mut self.state, &self.plans, terms, allowance).settle(frame.id)?;
                self.state.roll_back(&frame.before)?;
                self.add_needs(&step, &mut frame.needs)?;
                merge(&mut needs, frame.needs);
                allowance.spend(1 + needs.len() / 32)?;
                self.closed.push(ClosedStep {
                    plan: step.plan,
                    vertices: step.vertices,
                    bindings: step
                        .bindings
                        .iter()
                        .flatten()
                        .map(|term| term.binding())
                        .collect(),
                    vertex_count: frame.before.branch.vertices,
                });
            } else {
                self.closed.drain(frame.first_closed..start);
            }
            start = frame.first_closed;
            if let Some(choice) = frame.choice {
                self.forget_failures(&choice);
            }
        }
        Ok(true)
    }

    /// Called when a choice has led to a proof. A g-sequent above it may have failed only because it
    /// led back to this one, so those failures are forgotten. With one output they are kept: the test
    /// in `choices` already stops a branch from coming back, so no failure there is due to a loop.
    fn forget_failures(&mut self, choice: &UntriedMoves) {
        if !self.state.has_one_output {
            for fingerprint in self.failure_order.drain(choice.failures..) {
                self.failures.remove(&fingerprint);
            }
        } else if choice.is_recorded {
            self.failures.remove(&self.failure_order[choice.failures]);
        }
    }

    /// Adds the steps that gave a move its formulas, its vertices and its paths.
    fn add_needs(&mut self, step: &TableauMove, needs: &mut Vec<Depth>) -> Result<()> {
        let branch = &mut self.state.branch;
        needs.extend(step.demands.iter().map(|&fact| branch.facts[fact].origin));
        needs.extend(
            step.vertices
                .iter()
                .map(|&vertex| branch.site(vertex).origin),
        );
        for path in &self.plans.all[step.plan].paths {
            let support = branch.index.support(
                path.language,
                step.vertices[path.from],
                step.vertices[path.to],
            )?;
            for edge in support.unwrap_or_default().to_vec() {
                needs.push(branch.origin_of(edge));
                needs.extend([edge.source(), edge.target()].map(|end| branch.site(end).origin));
            }
        }
        Ok(())
    }

    fn derivation(&self, allowance: &Allowance<'_>) -> Halting<Derivation<Sequent>> {
        if self.closed.len() > allowance.steps {
            return Err(Stop::ProofSize);
        }
        let task = self.state.task;
        let mut derivation = Derivation::new(task.goal.gsequent.clone());
        proof::write(&self.plans, &self.closed, &mut derivation)?;
        Ok(derivation)
    }
}

impl OpenStep {
    fn bytes(&self) -> usize {
        bytes_of(&self.needs)
            + self
                .choice
                .as_ref()
                .map_or(0, |choice| bytes_of(&choice.untried))
    }
}

/// Adds to an ascending list. The new members are mostly near its end, so only that is sorted.
fn merge(ascending: &mut Vec<Depth>, mut more: Vec<Depth>) {
    more.retain(|&depth| depth > 0);
    debug_assert!(ascending.is_sorted());
    let Some(&least) = more.iter().min() else {
        return;
    };
    more.extend(ascending.drain(ascending.partition_point(|&depth| depth < least)..));
    more.sort();
    more.dedup();
    ascending.append(&mut more);
}
