//! One timed attempt at one problem, from its text to a checked answer.

use std::time::Duration;

use gseq::problems::read_problems;
use gseq::search::{Answer, Prover};
use gseq::{Budget, Document, Entailment, Logic, Terms};

use crate::Outcome;
use crate::clock::Stopwatch;

pub struct Attempt {
    pub logic: Logic,
    pub terms: Terms,
    pub answer: Answer,
    pub time: Duration,
    limit: Duration,
}

impl Attempt {
    /// The time includes that of `read`, which gives the calculus and the goal.
    pub fn new(
        limit: Duration,
        read: impl FnOnce(&mut Terms) -> Outcome<(Logic, Entailment)>,
    ) -> Outcome<Self> {
        let (stopwatch, mut terms) = (Stopwatch::start(), Terms::new());
        let (logic, goal) = read(&mut terms)?;
        let mut budget = Budget::unlimited().cancel_when(move || stopwatch.has_passed(limit));
        let prover = Prover::new(&logic).with_lemmas();
        let answer = prover.prove_entailment(&mut terms, &goal, &mut budget)?;
        let time = stopwatch.elapsed();
        Ok(Attempt {
            logic,
            terms,
            answer,
            time,
            limit,
        })
    }

    /// An attempt at the first problem of a file, in a built-in calculus.
    pub fn of_file(calculus: &str, text: &[u8], limit: Duration) -> Outcome<Self> {
        Attempt::new(limit, |terms| {
            let logic = Document::builtin(calculus)?.logic().clone();
            let formula = read_problems(&logic, terms, "problem", text)?[0].formula();
            Ok((logic, Entailment::new(formula)))
        })
    }

    /// Whether the goal is valid, if that was found in time.
    pub fn verdict(&self) -> Option<bool> {
        match &self.answer {
            _ if self.time > self.limit => None,
            Answer::Proved(_) => Some(true),
            Answer::Refuted(model) if model.is_of_declared_semantics() => Some(false),
            _ => None,
        }
    }

    /// As [`verdict`](Self::verdict), and an error if a table of expected answers says the opposite.
    pub fn verdict_against(&self, name: &str, expected: &str) -> Outcome<Option<bool>> {
        match (self.verdict(), expected) {
            (Some(true), "refuted") | (Some(false), "proved") => {
                Err(format!("{name} should be {expected}").into())
            }
            (verdict, _) => Ok(verdict),
        }
    }
}
