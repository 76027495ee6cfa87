//! What to apply next: what closes, then what does not branch, then what branches, then a choice.

use std::rc::Rc;

use smallvec::SmallVec;

use super::ledger::{Move, Place};
use super::roles::Role;
use super::{Search, Turn};
use crate::search::support::{Halting, Stop};
use crate::search::syntax::{Head, additions, is_determined};
use crate::{Inference, Rule, RuleKind, Vertex};

/// So many moves that branch are compared, each by looking through so many more.
const MOST_COMPARED: usize = 256;
const FORESIGHT: usize = 4;

/// How far a branch is through its rounds. A round applies every keeping instance that its start saw.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// Those that branch come last.
    round: Rc<[Move]>,
    next: usize,
    /// Since the last choice.
    rounds: usize,
    pub choices: usize,
}

impl Schedule {
    /// The size of its round, unless it shares that with `other`.
    pub fn moves_beyond(&self, other: Option<&Schedule>) -> usize {
        match other.is_some_and(|other| Rc::ptr_eq(&other.round, &self.round)) {
            true => 0,
            false => self.round.len(),
        }
    }
}

impl Search<'_> {
    fn list(&mut self, wanted: impl Fn(Role, &Rule) -> bool, most: usize) -> Halting<Vec<Move>> {
        let (mut moves, calculus) = (Vec::new(), self.branch.calculus);
        let room = self.bytes / 8 / size_of::<Move>();
        for (rule, patterns) in calculus.rules().iter().zip(calculus.sequent_constraints()) {
            let first = moves.len();
            if first >= most || !wanted(self.roles.of(rule.id()), rule) {
                continue;
            }
            self.branch
                .list(rule.id().into(), most.min(room), &mut moves)?;
            if moves.len() == room {
                return Err(Stop::Memory);
            }
            if !patterns.fresh().is_empty() && !is_determined(patterns) {
                for step in &mut moves[first..] {
                    let bindings = step.bindings.iter_mut().zip(patterns.metavariables());
                    bindings
                        .filter(|b| patterns.fresh().contains(b.1))
                        .for_each(|b| *b.0 = None);
                }
            }
        }
        Ok(moves)
    }

    pub(super) fn next_turn(&mut self) -> Halting<Turn> {
        for role in [Role::Closing, Role::Splitting] {
            if let Some(step) = self
                .list(|own, rule| own == role && rule.premise_count() < 2, 1)?
                .pop()
            {
                return Ok(Turn::Apply(step));
            }
        }
        loop {
            if let Some(step) = self.next_of_round()? {
                return Ok(Turn::Apply(step));
            }
            let round = self.next_round()?;
            self.is_cut_short |= !round.is_empty() && self.schedule.rounds == self.level;
            if round.is_empty() || self.schedule.rounds == self.level {
                break;
            }
            (self.schedule.round, self.schedule.next) = (round.into(), 0);
            self.schedule.rounds += 1;
        }
        let choices = self.list(|role, _| role == Role::Choosing, usize::MAX)?;
        if self.schedule.choices == self.level {
            self.is_cut_short |= !choices.is_empty();
            return Ok(Turn::Choose(Vec::new()));
        }
        self.schedule = Schedule {
            choices: self.schedule.choices + 1,
            ..Schedule::default()
        };
        let ranked = choices
            .into_iter()
            .map(|step| Ok((self.open_premises(&step)?, step)));
        let mut ranked = ranked.collect::<Halting<Vec<_>>>()?;
        ranked.sort_by_key(|choice| choice.0);
        Ok(Turn::Choose(
            ranked.into_iter().rev().map(|choice| choice.1).collect(),
        ))
    }

    fn next_of_round(&mut self) -> Halting<Option<Move>> {
        let round = self.schedule.round.clone();
        let mut branching = Vec::new();
        for step in &round[self.schedule.next..] {
            if !self.is_gainful(step)? {
                self.schedule.next += usize::from(branching.is_empty());
            } else if self.branch.premise_count(step) == 1 {
                return Ok(Some(step.clone()));
            } else if branching.len() < MOST_COMPARED {
                branching.push(step.clone());
            } else {
                break;
            }
        }
        let mut best: Option<(usize, Move)> = None;
        for step in self
            .list(|role, _| role == Role::Splitting, MOST_COMPARED)?
            .into_iter()
            .chain(branching)
        {
            let open = self.open_premises(&step)?;
            if best.as_ref().is_none_or(|best| open < best.0) {
                best = Some((open, step));
            }
            if open == 0 {
                break;
            }
        }
        Ok(best.map(|best| best.1))
    }

    fn next_round(&mut self) -> Halting<Vec<Move>> {
        let (mut round, calculus) = (Vec::new(), self.branch.calculus);
        for pair in calculus.horn_rules().iter() {
            self.branch
                .list(pair.into(), self.bytes / 8 / size_of::<Move>(), &mut round)?;
        }
        round.extend(self.list(|role, _| role == Role::Keeping, usize::MAX)?);
        for rule in calculus
            .rules()
            .iter()
            .filter(|rule| self.roles.of(rule.id()) == Role::Spontaneous)
        {
            round.extend(self.spontaneous(rule));
        }
        let mut gainful = Vec::new();
        for step in round {
            gainful.extend(self.is_gainful(&step)?.then_some(step));
        }
        gainful.sort_by_key(|step| self.branch.premise_count(step));
        Ok(gainful)
    }

    /// It applies to every tuple of vertices, so only the oldest take part: about `level³` tuples.
    fn spontaneous(&mut self, rule: &Rule) -> impl Iterator<Item = Move> + use<> {
        let (arity, inference) = (
            rule.constraint().vertex_count() as u32,
            Inference::Rule(rule.id()),
        );
        let (vertices, most) = (
            self.branch.workspace.gsequent().labels().len(),
            self.level.saturating_pow(3),
        );
        let oldest = (1..=vertices)
            .take_while(|count| count.saturating_pow(arity) <= most)
            .count();
        self.is_cut_short |= oldest < vertices;
        (0..oldest.pow(arity)).map(move |rank| Move {
            inference,
            vertices: (0..arity)
                .map(|at| Vertex::new((rank / oldest.pow(at) % oldest) as u32))
                .collect(),
            bindings: SmallVec::new(),
        })
    }

    /// Whether a keeping move still applies, and every premise has something that the branch never had.
    fn is_gainful(&mut self, step: &Move) -> Halting<bool> {
        self.branch.workspace.budget().spend(2)?;
        let Some((rule, patterns)) = self.branch.rule(step) else {
            return Ok(!self.branch.has_edge_of(step));
        };
        if rule.kind() == RuleKind::Expansion || step.bindings.contains(&None) {
            return Ok(
                !self.branch.ledger.has_applied(step) && self.branch.demands(step)?.is_some()
            );
        }
        for premise in 0..rule.premise_count() {
            let mut gains = false;
            for at in additions(patterns, premise) {
                gains |= self
                    .branch
                    .place(step, patterns, at)?
                    .is_some_and(|p| !self.branch.ledger.knows(p));
            }
            if !gains {
                return Ok(false);
            }
        }
        Ok(self.branch.demands(step)?.is_some())
    }

    fn open_premises(&mut self, step: &Move) -> Halting<usize> {
        self.branches_left(step, FORESIGHT)
    }

    /// A guess at how many premises of a move will not close at once.
    fn branches_left(&mut self, step: &Move, foresight: usize) -> Halting<usize> {
        let Some((rule, patterns)) = self.branch.rule(step) else {
            return Ok(1);
        };
        let mut open = 0;
        for premise in 0..rule.premise_count() {
            let mut least = usize::MAX;
            for at in additions(patterns, premise) {
                if least > 0
                    && let Some(place) = self.branch.place(step, patterns, at)?
                {
                    least = least.min(self.branches_from(place, foresight)?);
                }
            }
            open += if least == usize::MAX { 1 } else { least };
        }
        Ok(open)
    }

    fn branches_from(
        &mut self,
        (vertex, side, formula): Place,
        foresight: usize,
    ) -> Halting<usize> {
        let (forms, calculus) = (self.forms, self.branch.calculus);
        let exact = forms.with_head(side, Head::of(self.branch.workspace.store(), formula));
        let mut left = 1;
        for &(number, position) in exact.iter().chain(forms.with_head(side, Head::Any)) {
            let (rule, patterns) = (
                &calculus.rules()[number],
                &calculus.sequent_constraints()[number],
            );
            let splits =
                self.roles.of(rule.id()) == Role::Splitting && rule.kind() == RuleKind::Local;
            let own = patterns.conclusion().nth(position);
            let Some(own) =
                own.filter(|_| rule.kind() == RuleKind::Initial || (splits && foresight > 0))
            else {
                continue;
            };
            let mut step = Move {
                inference: rule.id().into(),
                vertices: SmallVec::from_elem(vertex, rule.constraint().vertex_count()),
                bindings: SmallVec::from_elem(None, rule.binding_count()),
            };
            self.branch.workspace.budget().spend(2)?;
            let terms = self.branch.workspace.store_mut();
            if !patterns.match_pattern(terms, own.formula, formula, &mut step.bindings)? {
                continue;
            } else if splits {
                left = self.branches_left(&step, foresight - 1)?;
                continue;
            }
            let mut closes = true;
            for other in patterns.conclusion().filter(|&other| other != own) {
                let (place, ledger) = (
                    self.branch.place(&step, patterns, other)?,
                    &self.branch.ledger,
                );
                closes &= place.is_some_and(|place| match other.slot == own.slot {
                    true => ledger.has(place),
                    false => ledger.has_seen(place.1, place.2),
                });
            }
            if closes {
                return Ok(0);
            }
        }
        Ok(left)
    }
}
