//! A proof that stands alone.

use std::sync::Arc;

use gseq::render::Renderer;
use gseq::{
    Budget, Calculus, Derivation, Document, Entailment, Error, ErrorKind, FormulaRule, Logic,
    Measures, Result, Sequent, Terms,
};

use crate::style::Style;
use crate::{Warnings, bad_input};

/// A point of the lattice.
pub enum Point {
    /// `implicit` or `explicit`.
    End(String),
    /// The one that keeps the Horn rules of these names.
    Keeping(Vec<String>),
}

impl Point {
    pub(crate) fn calculus(
        &self,
        logic: &Logic,
        warnings: &mut Warnings,
    ) -> Result<Calculus<FormulaRule>> {
        warnings.extend(logic.calculus().off_lattice().map(|reason| {
            format!("the calculus is off the lattice, as {reason}; the result may be stronger, and is not promised to be equivalent")
        }));
        match self {
            Point::End(end) if end == "implicit" => Ok(logic.calculus().to_implicit()),
            Point::End(end) if end == "explicit" => Ok(logic.calculus().to_explicit()),
            Point::End(end) => Err(bad_input(format!(
                "`{end}` is not `implicit`, `explicit` or a set of Horn rules to keep"
            ))),
            Point::Keeping(names) => {
                let kept = logic
                    .grammar()
                    .pairs_named(names.iter().map(String::as_str))?;
                logic.calculus().move_to(&kept)
            }
        }
    }
}

/// A derivation with its calculus and its formulas. It is immutable, and cheap to clone.
#[derive(Clone)]
pub struct Proof {
    name: String,
    logic: Logic,
    terms: Arc<Terms>,
    derivation: Arc<Derivation<Sequent>>,
    /// What the prover was asked, before any normal form.
    typed_goal: Option<Box<Entailment>>,
    /// What is wrong with it in its file, which may be a line that is no step.
    fault: Option<Error>,
}

impl Proof {
    pub(crate) fn new(
        logic: Logic,
        terms: Terms,
        derivation: Derivation<Sequent>,
        typed_goal: Option<Entailment>,
    ) -> Self {
        Proof {
            name: "goal".to_owned(),
            logic,
            terms: Arc::new(terms),
            derivation: Arc::new(derivation),
            typed_goal: typed_goal.map(Box::new),
            fault: None,
        }
    }

    pub(crate) fn all_of(mut document: Document, budget: &mut Budget) -> Result<Vec<Self>> {
        let mut faults = Vec::new();
        for number in 0..document.proofs().len() {
            match document.check_with_assumptions(number, budget) {
                Err(error) if error.kind() != ErrorKind::InvalidProof => return Err(error),
                verdict => faults.push(verdict.err()),
            }
        }
        let (logic, terms, proofs) = document.into_parts();
        let terms = Arc::new(terms);
        let proofs = proofs.iter().zip(faults).map(|(proof, fault)| Proof {
            name: proof.name().to_owned(),
            logic: logic.clone(),
            terms: terms.clone(),
            derivation: Arc::new(proof.derivation().clone()),
            typed_goal: None,
            fault,
        });
        Ok(proofs.collect())
    }

    /// Its name in its file, or `goal`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The calculus that it is in.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    /// The number of its steps.
    pub fn step_count(&self) -> usize {
        self.derivation.len()
    }

    /// A message for each `semantics goal` line that its goal breaks.
    pub fn goal_warnings(&self) -> Warnings {
        self.logic.goal_warnings(self.derivation.goal())
    }

    /// As [`Document::check`].
    pub fn check(&self, budget: &mut Budget) -> Result<Measures> {
        self.document()?.check(0, budget)
    }

    /// As [`check`](Self::check), but a right proof is neither copied nor measured.
    pub fn certify(&self, budget: &mut Budget) -> Result<()> {
        let mut terms = Terms::clone(&self.terms);
        match self
            .derivation
            .check(self.logic.calculus(), &mut terms, budget)
        {
            Ok(()) if self.fault.is_none() => Ok(()),
            Err(error) if error.kind() != ErrorKind::InvalidProof => Err(error),
            // A document says more about what is wrong.
            _ => self.check(budget).map(drop),
        }
    }

    /// As [`Document::translate`].
    pub fn translate(
        &self,
        point: &Point,
        budget: &mut Budget,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let target = point.calculus(&self.logic, warnings)?;
        self.rewritten(|document| document.translate(&target, budget).map(drop))
    }

    /// A copy, after `rewrite` has changed a document that holds it alone.
    pub fn rewritten(&self, rewrite: impl FnOnce(&mut Document) -> Result<()>) -> Result<Self> {
        let mut document = self.document()?;
        rewrite(&mut document)?;
        let (logic, terms, proofs) = document.into_parts();
        Ok(Proof {
            logic,
            terms: Arc::new(terms),
            derivation: Arc::new(proofs[0].derivation().clone()),
            ..self.clone()
        })
    }

    /// It alone, or with the rules in a format that needs them.
    pub fn render(&self, style: Style<'_>, budget: &mut Budget) -> Result<String> {
        let select = |renderer: Renderer| match &self.typed_goal {
            Some(goal) => renderer
                .only_proof(&self.name)
                .typed_goal(&self.name, Entailment::clone(goal)),
            None => renderer.only_proof(&self.name),
        };
        style.document(&self.document()?, select, budget)
    }

    fn document(&self) -> Result<Document> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let mut document = Document::new(self.logic.clone(), Terms::clone(&self.terms));
        document.add_proof(&self.name, Derivation::clone(&self.derivation))?;
        Ok(document)
    }
}
