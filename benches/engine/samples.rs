//! Synthetic proofs, with the calculi at both ends of their lattice.

use gseq::generate::{Calculi, Proofs};
use gseq::{
    Budget, Calculus, Derivation, Document, FormulaRule, Logic, Result, Sequent, Terms, Translation,
};

/// `S4`, `S5`, or else a layered regular calculus of 7 edge types and 9 Horn rules.
pub fn explicit_logic(name: &str) -> Result<Logic> {
    match name {
        "S4" | "S5" => Ok(Document::builtin(&name.to_lowercase())?.logic().clone()),
        _ => Calculi::new(7, 9).generate(),
    }
}

#[derive(Clone)]
pub struct Sample {
    pub explicit: Calculus<FormulaRule>,
    pub implicit: Calculus<FormulaRule>,
    pub terms: Terms,
    /// In `explicit`, until it is moved.
    pub proof: Derivation<Sequent>,
}

impl Sample {
    pub fn new(name: &str, steps: usize) -> Result<Self> {
        let (logic, mut terms) = (explicit_logic(name)?, Terms::new());
        let proof = Proofs::new(steps).generate(&logic, &mut terms, &mut Budget::unlimited())?;
        Ok(Sample {
            explicit: logic.calculus().clone(),
            implicit: logic.calculus().to_implicit(),
            terms,
            proof,
        })
    }

    pub fn eliminate(&mut self) -> Result<()> {
        Translation::new(&self.explicit, &self.implicit)?
            .apply(&mut self.proof, &mut Budget::unlimited())
            .map(drop)
    }

    pub fn reintroduce(&mut self) -> Result<()> {
        Translation::new(&self.implicit, &self.explicit)?
            .apply(&mut self.proof, &mut Budget::unlimited())
            .map(drop)
    }

    pub fn check(&mut self, implicit: bool) -> Result<()> {
        let calculus = if implicit {
            &self.implicit
        } else {
            &self.explicit
        };
        self.proof
            .check(calculus, &mut self.terms, &mut Budget::unlimited())
    }
}
