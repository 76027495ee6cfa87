//! A calculus with its proofs.

use super::write::brief_gsequent;
use crate::base::{Budget, Diagnostic, Error, ErrorKind, Result};
use crate::calculus::Calculus;
use crate::formula::{Contexts, FormulaRule, Logic, Sequent, Terms};
use crate::grammar::check_name;
use crate::graph::GSequent;
use crate::proof::{Checker, Derivation, Inference, Measures};
use crate::transform::{Changes, Translation};

/// Where a proof stood in its file.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    pub file: String,
    pub header: usize,
    /// The line of each step, followed by the line that could not be made a step, if there is one.
    pub lines: Vec<u32>,
    /// Why the last of those lines could not be made a step.
    pub defect: Option<String>,
    pub verdict: Verdict,
}

/// What the reader found out about a proof. Open leaves are allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Nothing is known: either the reader was not asked to check, or the proof is wrong, and the
    /// checker will say why.
    Unknown,
    Valid,
    Measured(Measures),
}

/// A named derivation in a [`Document`]. It is not known to be right until it is checked.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(super) name: String,
    pub(super) derivation: Derivation<Sequent>,
    pub(super) origin: Option<Origin>,
    /// For each step that has bindings, whether a writer must spell them out. This is known only if a
    /// reader found the proof valid and without lemmas. It stays true after a move along the lattice,
    /// which changes no label.
    pub(super) spelled: Option<Vec<bool>>,
}

impl Proof {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its steps. If a line of the file could not be made a step, they end there, unfinished.
    pub fn derivation(&self) -> &Derivation<Sequent> {
        &self.derivation
    }

    /// The line of a step in the file that it was read from, until it is rewritten. Past the last
    /// step, the last line.
    pub fn line_of(&self, step: usize) -> Option<usize> {
        let origin = self.origin.as_ref()?;
        Some(
            origin
                .lines
                .get(step)
                .or(origin.lines.last())
                .map_or(origin.header, |&line| line as usize),
        )
    }
}

/// What a `.gs` file holds: a [`Logic`], its proofs, and the formulas in them.
#[derive(Clone, Debug)]
pub struct Document {
    pub(super) logic: Logic,
    pub(super) terms: Terms,
    pub(super) proofs: Vec<Proof>,
    pub(super) notes: Vec<Diagnostic>,
    /// Whether the caller could have replaced the store, which voids the reader's verdicts.
    pub(super) terms_were_lent: bool,
}

impl Document {
    /// A document with no proof yet. Those that are added must have their formulas in `terms`.
    pub fn new(logic: Logic, terms: Terms) -> Self {
        Document {
            logic,
            terms,
            proofs: Vec::new(),
            notes: Vec::new(),
            terms_were_lent: false,
        }
    }

    /// Its calculus.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    /// The formulas of its proofs.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The formulas, to add to.
    pub fn terms_mut(&mut self) -> &mut Terms {
        self.terms_were_lent = true;
        &mut self.terms
    }

    /// Its proofs, in order.
    pub fn proofs(&self) -> &[Proof] {
        &self.proofs
    }

    /// Remarks of the reader on things that are odd but not wrong.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Takes it apart, so that the store can change while the rest is borrowed.
    pub fn into_parts(self) -> (Logic, Terms, Vec<Proof>) {
        (self.logic, self.terms, self.proofs)
    }

    /// Appends a proof, unchecked.
    ///
    /// # Errors
    /// The name or the goal is not one that a file could hold.
    pub fn add_proof(&mut self, name: &str, derivation: Derivation<Sequent>) -> Result<()> {
        check_name(name, "a proof")?;
        let most_copies = if self.logic.contexts() == Contexts::Set {
            1
        } else {
            usize::MAX
        };
        let fits = |label: &Sequent| {
            label.members().all(|(side, formula)| {
                self.terms.bound(formula.binding()).is_some()
                    && label.copies(side, formula) <= most_copies
            })
        };
        if !derivation.goal().labels().iter().all(fits) {
            return Err(Error::misuse(
                "the goal must hold formulas of this store, and in a set each only once",
            ));
        }
        self.check_letters(derivation.goal())?;
        self.proofs.push(Proof {
            name: name.to_owned(),
            derivation,
            origin: None,
            spelled: None,
        });
        Ok(())
    }

    fn check_letters(&mut self, goal: &GSequent<Sequent>) -> Result<()> {
        let grammar = self.logic.grammar();
        for edge in goal.graph().edges() {
            grammar.check_letter(edge.edge_type().forward())?;
        }
        let mut members = goal.labels().iter().flat_map(Sequent::members);
        members.try_for_each(|(_, formula)| self.terms.check_against(formula, grammar))
    }

    /// Checks that the proof with this number is right and has no open leaf, and measures it.
    ///
    /// # Errors
    /// [`InvalidProof`](ErrorKind::InvalidProof): the message has the rule, the condition that fails
    /// and, on a second line, the g-sequent there; a diagnostic has the step's line. Or the budget ends.
    pub fn check(&mut self, proof: usize, budget: &mut Budget) -> Result<Measures> {
        let measures = self.check_with_assumptions(proof, budget)?;
        if measures.open_leaves == 0 {
            return Ok(measures);
        }
        let first_open = self.proofs[proof]
            .derivation
            .steps()
            .position(|step| step.inference == Inference::Open);
        let cause = "`open` leaves this branch as an assumption";
        Err(self.blame(proof, first_open.unwrap_or(0), cause, budget))
    }

    /// As [`check`](Self::check), but open leaves are allowed.
    pub fn check_with_assumptions(
        &mut self,
        proof: usize,
        budget: &mut Budget,
    ) -> Result<Measures> {
        let found = self
            .proofs
            .get(proof)
            .ok_or_else(|| Error::misuse(format!("the document has no proof {proof}")))?;
        if let Verdict::Measured(measures) = self.verdict(proof) {
            return Ok(measures);
        }
        let outcome = found
            .derivation
            .measure(self.logic.calculus(), &mut self.terms, budget);
        self.explained(proof, outcome, budget)
    }

    /// Checks every proof, open leaves allowed, then moves them and the calculus to `target`.
    ///
    /// `prepare` may set the [`Translation`]'s options. Returns what was done to each proof.
    ///
    /// # Errors
    /// A proof is wrong, the move is refused, a limit is passed or the budget ends. The document is
    /// unchanged then.
    pub fn translate_with(
        &mut self,
        target: &Calculus<FormulaRule>,
        prepare: impl FnOnce(Translation) -> Translation,
        budget: &mut Budget,
    ) -> Result<Vec<Changes>> {
        let logic = self.logic.with_calculus(target.clone())?;
        let translation = prepare(
            Translation::new(self.logic.calculus(), target)?
                .with_limits(self.terms.limits().clone()),
        );
        self.check_all(budget)?;
        // All are planned before any is rewritten, so that a failure leaves each in the old calculus.
        let plans = self
            .proofs
            .iter()
            .map(|proof| translation.plan(&proof.derivation, budget));
        let plans = plans.collect::<Result<Vec<_>>>()?;
        self.logic = logic;
        let rewrite = |(proof, plan): (&mut Proof, _)| {
            proof.origin = None;
            translation.carry_out(plan, &mut proof.derivation)
        };
        self.proofs.iter_mut().zip(plans).map(rewrite).collect()
    }

    /// [`translate_with`](Self::translate_with) the default options.
    pub fn translate(
        &mut self,
        target: &Calculus<FormulaRule>,
        budget: &mut Budget,
    ) -> Result<Vec<Changes>> {
        self.translate_with(target, |translation| translation, budget)
    }

    /// Checks every proof, open leaves allowed, and [prunes](Derivation::prune) it. Returns how many
    /// steps each has lost.
    ///
    /// # Errors
    /// A proof is wrong, or the budget ends. The document is unchanged then.
    pub fn prune(&mut self, budget: &mut Budget) -> Result<Vec<usize>> {
        self.rewrite_each(budget, Derivation::prune)
    }

    /// Checks every proof, open leaves allowed, and [unfolds](Derivation::unfold) its lemmas.
    ///
    /// # Errors
    /// A proof is wrong, a tree would pass [`Limit::Steps`](crate::Limit::Steps), or the budget ends.
    /// The document is unchanged then.
    pub fn unfold(&mut self, budget: &mut Budget) -> Result<()> {
        let limits = self.terms.limits().clone();
        self.rewrite_each(budget, |derivation, calculus, terms, budget| {
            derivation.unfold(calculus, terms, &limits, budget)
        })
        .map(drop)
    }

    fn rewrite_each<T>(
        &mut self,
        budget: &mut Budget,
        rewrite: impl Fn(
            &mut Derivation<Sequent>,
            &Calculus<FormulaRule>,
            &mut Terms,
            &mut Budget,
        ) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.check_all(budget)?;
        let mut proofs = self.proofs.clone();
        let mut outcomes = Vec::new();
        for proof in &mut proofs {
            proof.origin = None;
            proof.spelled = None;
            let calculus = self.logic.calculus();
            outcomes.push(rewrite(
                &mut proof.derivation,
                calculus,
                &mut self.terms,
                budget,
            )?);
        }
        self.proofs = proofs;
        Ok(outcomes)
    }

    /// Open leaves are allowed.
    fn check_all(&mut self, budget: &mut Budget) -> Result<()> {
        for proof in 0..self.proofs.len() {
            if self.verdict(proof) == Verdict::Unknown {
                let calculus = self.logic.calculus();
                let derivation = &self.proofs[proof].derivation;
                let outcome = derivation.check_with_assumptions(calculus, &mut self.terms, budget);
                self.explained(proof, outcome, budget)?;
            }
        }
        Ok(())
    }

    fn verdict(&self, proof: usize) -> Verdict {
        match &self.proofs[proof].origin {
            Some(origin) if !self.terms_were_lent => origin.verdict,
            _ => Verdict::Unknown,
        }
    }

    /// Adds the line and the g-sequent to an error of the checker. If the reader found a fault on an
    /// earlier line, that is reported instead.
    fn explained<T>(&mut self, proof: usize, outcome: Result<T>, budget: &mut Budget) -> Result<T> {
        let origin = self.proofs[proof].origin.as_ref();
        let defect = origin.and_then(|origin| {
            origin
                .defect
                .clone()
                .map(|defect| (origin.lines.len() - 1, defect))
        });
        let (step, cause) = match (outcome, defect) {
            (Ok(value), None) => return Ok(value),
            (Err(error), _) if error.kind() != ErrorKind::InvalidProof => return Err(error),
            (Err(error), defect) => {
                let (step, is_end) = (
                    error.step().unwrap_or(0),
                    error.step() == Some(self.proofs[proof].derivation.len()),
                );
                let mut cause = error.message().to_owned();
                if is_end {
                    let derivation = &self.proofs[proof].derivation;
                    cause.extend(missing_premise(self.logic.calculus(), derivation));
                }
                defect.filter(|_| is_end).unwrap_or((step, cause))
            }
            (Ok(_), Some(defect)) => defect,
        };
        Err(self.blame(proof, step, &cause, budget))
    }

    fn blame(&mut self, proof: usize, step: usize, cause: &str, budget: &mut Budget) -> Error {
        let proof = &self.proofs[proof];
        let mut checker = Checker::new(self.logic.calculus(), &proof.derivation);
        while checker.position() < step && matches!(checker.step(), Ok(Some(_))) {
            if checker.advance(&mut self.terms, budget).is_err() {
                break;
            }
        }
        let gsequent = brief_gsequent(
            &self.logic,
            &mut self.terms,
            checker.gsequent(),
            &proof.derivation.names,
        );
        let message = format!("{cause}\nin the g-sequent: {gsequent}");
        let place = proof.origin.as_ref().zip(proof.line_of(step));
        let diagnostic = place
            .map(|(origin, line)| Diagnostic::new(&origin.file, line, "", 0..0, message.as_str()));
        Error::invalid(message)
            .at_step(step)
            .with_diagnostics(diagnostic.into_iter().collect())
    }
}

/// Names the premise at which the steps of a derivation end, if its rule has several.
fn missing_premise(
    calculus: &Calculus<FormulaRule>,
    derivation: &Derivation<Sequent>,
) -> Option<String> {
    let mut waiting = Vec::new();
    for step in derivation.steps() {
        waiting.pop();
        let premises = 0..calculus.premise_count(step.inference)?;
        waiting.extend(premises.rev().map(|premise| (step.inference, premise)));
    }
    let (inference, premise) = waiting.pop()?;
    let has_several = inference != Inference::Lemma && calculus.premise_count(inference)? > 1;
    let name = calculus.name_of(inference);
    has_several.then(|| format!(": premise {} of `{name}` is missing", premise + 1))
}
