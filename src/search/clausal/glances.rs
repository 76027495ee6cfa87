//! Short searches before the real one, for lemmas with few facts and small proofs.
//!
//! A formula usually clashes with its opposite, which closes a branch long before atoms would; Löb's
//! rule terminates only so. And a formula may close by itself, which a search with a full label would
//! prove in many worse ways.

use super::clauses::{Node, Warrant};
use super::solver::{End, Solver};
use crate::search::goal::Goal;
use crate::search::ground::{Fact, Facts, Form, Forms, Ground};
use crate::search::support::{Allowance, Halting, NONE};
use crate::search::syntax::parts;
use crate::{Side, Term, Terms};

const MOST_TURNS: usize = 256;

/// Single formulas are looked at until the failures have taken so many units, and so many for each fact.
const PROBING_UNITS: u64 = 20_000;
const PROBING_UNITS_PER_FACT: u64 = 16;

/// Sets of facts that may well close a vertex, each after those about its parts.
#[derive(Debug)]
pub struct Suspects(Vec<(Term, Facts)>);

impl Suspects {
    pub fn new(ground: &Ground, forms: &Forms, terms: &Terms, goal: &Goal) -> Self {
        let lefts = ground.facts.iter().filter(|fact| fact.0 == Side::Left);
        let both_sides = lefts.map(|&(_, formula)| [(Side::Left, formula), (Side::Right, formula)]);
        let negations =
            (goal.complements.iter()).map(|&(a, b)| [a.min(b), a.max(b)].map(|x| (Side::Right, x)));
        let find = |(side, formula)| ground.find(side, formula);
        let pairs = both_sides
            .chain(negations)
            .filter_map(|[a, b]| Some((b.1, Facts::from_slice(&[find(a)?, find(b)?]))));
        let candidates =
            ground
                .instances
                .iter()
                .flat_map(|instance| match &forms.of[instance.rule.index()] {
                    Form::Expansion(_) => std::slice::from_ref(&instance.demands),
                    _ if instance.premises.len() > 1 => &instance.premises[..],
                    _ => &[],
                });
        let singles = candidates
            .flatten()
            .map(|&fact| (ground.facts[fact as usize].1, Facts::from_elem(fact, 1)));
        let mut suspects: Vec<(Term, Facts)> = pairs.chain(singles).collect();
        suspects.retain(|suspect| !parts(terms, suspect.0).is_empty());
        suspects.sort_unstable();
        suspects.dedup();
        Suspects(suspects)
    }
}

impl Solver<'_> {
    pub fn glance_at(&mut self, suspects: &Suspects, allowance: &mut Allowance<'_>) -> Halting<()> {
        let mut probing = PROBING_UNITS + PROBING_UNITS_PER_FACT * self.ground.facts.len() as u64;
        for (_, facts) in &suspects.0 {
            if facts.len() == 1 && probing == 0 {
                continue;
            }
            let before = allowance.budget.spent();
            let proof = self.glance(facts, allowance)?;
            let shortcut = facts
                .get(1)
                .and_then(|right| self.tables.shortcuts.get(right));
            if let Some(&instance) = shortcut {
                let clause = self.clauses.add(facts, &[], Warrant::Shortcut(instance));
                let proof = self.proofs.add(clause, [proof.unwrap_or(NONE)]);
                self.lemmas.add(&mut self.clauses, facts, proof);
            } else if let Some(proof) = proof {
                self.lemma_of_blamed(proof);
            }
            if facts.len() == 1 && proof.is_none() {
                probing = probing.saturating_sub(allowance.budget.spent() - before);
            }
        }
        Ok(())
    }

    fn glance(&mut self, facts: &[Fact], allowance: &mut Allowance<'_>) -> Halting<Option<Node>> {
        self.start(facts);
        for _ in 0..MOST_TURNS {
            match self.turn(true, allowance)? {
                Some(End::Closed(proof)) => return Ok(Some(proof)),
                Some(End::Open(_)) => break,
                None => {}
            }
        }
        Ok(None)
    }
}
