//! Adding what must be added, dooming what must not, and choosing where neither settles it.

use super::clauses::{ClauseId, Literal};
use super::solver::{Level, Solver};
use super::tables::{Occurrence, Others};
use super::trail::NO_REASON;

/// What the label makes of a clause.
enum State {
    Satisfied,
    Failed,
    Implies(Literal),
    /// All its triggers are present, and several heads are possible.
    Branching,
    Dormant,
}

pub(super) enum Choice {
    Made,
    Conflict(ClauseId),
    Saturated,
}

impl Solver<'_> {
    #[inline]
    fn state(&self, literals: &[Literal]) -> State {
        let (mut open, mut first) = (0, Literal(0));
        for &literal in literals.iter().rev() {
            if self.trail.holds(literal) {
                return State::Satisfied;
            } else if !self.trail.fails(literal) {
                (open, first) = (open + 1, literal);
            }
        }
        match open {
            0 => State::Failed,
            1 => State::Implies(first),
            _ if first.is_doomed() => State::Dormant,
            _ => State::Branching,
        }
    }

    /// Draws the consequences of the new entries, and gives a clause that fails if there is one.
    /// The rules are applied to the first `reach` of them only.
    pub(super) fn propagate(&mut self, reach: usize) -> Option<ClauseId> {
        let (tables, mut fuel) = (self.tables, [reach; 2]);
        while let Some(entry) = self.trail.entries.get(self.propagated as usize) {
            let literal = entry.literal;
            self.propagated += 1;
            if !literal.is_doomed() {
                let state = (&mut self.clauses, &mut self.trail);
                if let Some(lemma) = self.lemmas.propagate(literal.fact(), state, &mut self.work) {
                    return Some(lemma);
                }
            }
            let fuel = &mut fuel[usize::from(literal.is_doomed())];
            let Some(left) = fuel.checked_sub(1) else {
                continue;
            };
            *fuel = left;
            let occurrences = tables.occurrences.get(literal.0);
            self.work += 1 + occurrences.len();
            for &Occurrence { clause, others } in occurrences {
                let state = match others {
                    Others::One(other) => self.state(&[other]),
                    Others::Two(first, second) => self.state(&[first, second]),
                    Others::Any => self.state(self.clauses.literals(clause)),
                };
                match state {
                    State::Failed => return Some(clause),
                    State::Implies(implied) => self.trail.push(implied, clause),
                    State::Branching if !literal.is_doomed() => self.agenda.push(clause),
                    _ => {}
                }
            }
        }
        None
    }

    /// Takes a premise of the next clause that branches.
    pub(super) fn choose(&mut self) -> Choice {
        while let Some(&clause) = self.agenda.get(self.settled) {
            self.work += 1;
            match self.state(self.clauses.literals(clause)) {
                State::Satisfied | State::Dormant => self.settled += 1,
                State::Failed => return Choice::Conflict(clause),
                State::Implies(implied) => {
                    self.trail.push(implied, clause);
                    return Choice::Made;
                }
                State::Branching => {
                    let clause = self.most_urgent(clause);
                    self.branch(clause);
                    return Choice::Made;
                }
            }
        }
        Choice::Saturated
    }

    /// The clause to branch on, given the oldest that does.
    fn most_urgent(&mut self, oldest: ClauseId) -> ClauseId {
        while let Some(clause) =
            self.strategy
                .next_urgent(&self.clauses, (&self.agenda, self.settled), &mut self.work)
        {
            if matches!(self.state(self.clauses.literals(clause)), State::Branching) {
                return clause;
            }
        }
        oldest
    }

    fn branch(&mut self, clause: ClauseId) {
        let heads = self
            .clauses
            .heads(clause)
            .iter()
            .filter(|&&head| !self.trail.fails(head));
        let heads = heads.map(|head| head.fact());
        let lost = heads
            .clone()
            .find_map(|fact| Some((fact, self.lemmas.unit(fact)?)));
        if let Some((fact, lemma)) = lost {
            return self.trail.push(Literal::doomed(fact), lemma);
        }
        if let Some(fact) = self.strategy.favourite(self.tables, heads) {
            self.levels.push(Level {
                trail: self.trail.len(),
                agenda: self.agenda.len(),
                settled: self.settled,
            });
            self.trail.push(Literal::present(fact), NO_REASON);
        }
    }
}
