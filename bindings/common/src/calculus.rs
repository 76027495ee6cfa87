//! A calculus with its formulas, and the prover.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gseq::search::{self, Countermodel, Prover, Reason};
use gseq::{
    Budget, Document, Entailment, GSequent, GoalReader, Inference, Letter, Limit, Logic, Result,
    Sequent, SequentEdit, Side, Term, Terms,
};

use crate::proof::{Point, Proof};
use crate::style::Style;
use crate::{Warnings, bad_input};

/// A calculus, the proofs of its file, and a store of formulas. Its clones and its translations
/// share that store.
#[derive(Clone)]
pub struct Calculus {
    logic: Logic,
    prover: Prover,
    proofs: Arc<[Proof]>,
    terms: Arc<Mutex<Terms>>,
}

/// The options of a search.
#[derive(Clone, Copy, Default)]
pub struct Search {
    /// Whether the proof may have lemmas.
    pub lemmas: bool,
    /// The memory that it may hold, if not the prover's default.
    pub mebibytes: Option<u64>,
}

/// A formula as a host gives it.
#[derive(Clone, Debug)]
pub enum Given {
    /// As it was typed. As a goal it may also be a sequent or a g-sequent.
    Text(String),
    /// A formula of the calculus's store.
    Built(Term),
}

/// A goal with its premises.
#[derive(Clone, Debug)]
pub struct Question {
    /// What is to follow.
    pub goal: Given,
    /// The premises that hold at the root.
    pub local: Vec<Given>,
    /// The premises that hold everywhere.
    pub global: Vec<Given>,
}

/// A question that has been read.
pub struct Posed {
    /// How its goal was read, if that was a text.
    pub reading: Option<String>,
    goal: Entailment,
    terms: Terms,
}

/// What a search came to.
pub enum Answer {
    /// The checker has accepted this proof.
    Proved(Proof),
    /// The model checker has accepted this model.
    Refuted(Arc<Countermodel>),
    /// Neither was found.
    Unknown(Reason),
}

impl Calculus {
    pub(crate) fn of_document(
        document: Document,
        budget: &mut Budget,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let prover = Prover::new(document.logic());
        warnings.extend(document.notes().iter().map(ToString::to_string));
        warnings.extend(prover.warnings().map(str::to_owned));
        let calculus = document.logic().calculus();
        if calculus.rules().is_empty() && calculus.grammar().edge_types().len() == 0 {
            warnings.push("the calculus has no rule and no edge type".to_owned());
        }
        Ok(Calculus {
            logic: document.logic().clone(),
            prover,
            proofs: Proof::all_of(document, budget)?.into(),
            terms: Arc::default(),
        })
    }

    /// Its rules and declarations.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    /// The proofs of its file, right or wrong.
    pub fn proofs(&self) -> &[Proof] {
        &self.proofs
    }

    /// Locks its store. No callback may run under this lock, since it could ask for it again.
    pub fn terms(&self) -> MutexGuard<'_, Terms> {
        self.terms.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the formulas of one are those of the other.
    pub fn shares_terms_with(&self, other: &Calculus) -> bool {
        Arc::ptr_eq(&self.terms, &other.terms)
    }

    /// Reads a formula into its store.
    pub fn parse(&self, text: &str, warnings: &mut Warnings) -> Result<Term> {
        let (formula, notes) = self
            .logic
            .parse_formula_with_notes(&mut self.terms(), text)?;
        warnings.extend(notes.iter().map(ToString::to_string));
        Ok(formula)
    }

    /// A formula of another calculus in this one's store. A modality keeps the name of its edge type,
    /// unless both calculi have only one.
    pub fn adopt(&self, source: &Calculus, formula: Term) -> Result<Term> {
        if self.shares_terms_with(source) {
            return Ok(formula);
        }
        let (from, to) = (source.logic.grammar(), self.logic.grammar());
        let translate = |letter: Letter| match [from, to].map(|grammar| grammar.edge_types().len())
        {
            [1, 1] => Ok(letter),
            _ => {
                let name = from.edge_type_name(letter.edge_type());
                let lacking = || {
                    bad_input(format!(
                        "the formula has a modality of the edge type `{name}`, which this calculus lacks"
                    ))
                };
                let own = to.edge_type(name).ok_or_else(lacking)?;
                Ok(if letter.is_converse() {
                    own.backward()
                } else {
                    own.forward()
                })
            }
        };
        // Two threads that each held one store and asked for the other would wait for ever.
        let mut between = Terms::new();
        let copy = between.import_with(&source.terms(), formula, translate)?;
        self.terms().import(&between, copy)
    }

    /// The negation normal form of a formula of its store.
    pub fn normal_form(&self, terms: &mut Terms, formula: Term) -> Result<Term> {
        self.prover.normal_form(terms, formula)
    }

    /// A formula in the syntax of files.
    pub fn spell(&self, formula: Term) -> Result<String> {
        let mut terms = self.terms();
        let most = terms.limits().get(Limit::RenderedBytes) as usize;
        let text = terms.spell(self.logic.grammar(), formula, most);
        match text.len() <= most {
            true => Ok(text),
            false => Err(bad_input("the formula is too long to spell out")),
        }
    }

    /// The rule or Horn rule of this name.
    pub fn rule(&self, name: &str) -> Result<Inference> {
        let rule = self.logic.calculus().rule_named(name);
        let rule = rule.map(|rule| Inference::Rule(rule.id()));
        rule.or_else(|| self.logic.grammar().pair(name).map(Inference::Horn))
            .ok_or_else(|| bad_input(format!("the calculus has no rule `{name}`")))
    }

    /// The g-sequent of one vertex, with `left => right` there.
    pub fn goal(&self, left: &[Term], right: &[Term]) -> Result<GSequent<Sequent>> {
        let mut goal = GSequent::new();
        let root = goal.add_vertex()?;
        for (side, formulas) in [(Side::Left, left), (Side::Right, right)] {
            for &formula in formulas {
                goal.edit(root, SequentEdit::add(self.logic.contexts(), side, formula))?;
            }
        }
        Ok(goal)
    }

    /// The calculus at another point of its lattice, without the proofs.
    pub fn translate(&self, point: &Point, warnings: &mut Warnings) -> Result<Self> {
        let logic = self
            .logic
            .with_calculus(point.calculus(&self.logic, warnings)?)?;
        Ok(Calculus {
            prover: Prover::new(&logic),
            logic,
            proofs: Arc::default(),
            terms: self.terms.clone(),
        })
    }

    /// Its rules.
    pub fn render(&self, style: Style<'_>, budget: &mut Budget) -> Result<String> {
        let document = Document::new(self.logic.clone(), Terms::new());
        style.document(&document, |renderer| renderer.only_rules(), budget)
    }

    /// Reads a question into a store of its own, so that a search neither locks nor fills the shared one.
    pub fn pose(&self, question: &Question, warnings: &mut Warnings) -> Result<Posed> {
        let mut terms = Terms::new();
        let mut reader = GoalReader::new(&self.logic);
        let mut import = |formula| terms.import(&self.terms(), formula);
        for premise in &question.local {
            reader = match premise {
                Given::Text(text) => reader.assuming(text),
                Given::Built(formula) => reader.assuming_formulas(&[import(*formula)?], &[]),
            };
        }
        for premise in &question.global {
            reader = match premise {
                Given::Text(text) => reader.assuming_globally(text),
                Given::Built(formula) => reader.assuming_formulas(&[], &[import(*formula)?]),
            };
        }
        let reading = match &question.goal {
            Given::Text(text) => reader.read(&mut terms, text)?,
            Given::Built(formula) => {
                let goal = Entailment::new(import(*formula)?);
                reader.add_to(&mut terms, goal)?
            }
        };
        warnings.extend(reading.entailment().notes().iter().map(ToString::to_string));
        warnings.extend(
            self.prover
                .goal_warnings(&mut terms, reading.entailment())?,
        );
        Ok(Posed {
            reading: reading.goal().map(str::to_owned),
            goal: reading.into_entailment(),
            terms,
        })
    }

    /// Searches for a proof or a countermodel.
    pub fn prove(&self, posed: Posed, search: Search, budget: &mut Budget) -> Result<Answer> {
        let Posed {
            mut terms, goal, ..
        } = posed;
        let mut prover = self.prover.clone();
        if search.lemmas {
            prover = prover.with_lemmas();
        }
        if let Some(mebibytes) = search.mebibytes {
            let bytes = usize::try_from(mebibytes.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
            prover = prover.with_memory_limit(bytes);
        }
        Ok(match prover.prove_entailment(&mut terms, &goal, budget)? {
            search::Answer::Proved(derivation) => {
                let logic = match goal.global_premises() {
                    [] => self.logic.clone(),
                    _ => prover.logic_for(&mut terms, &goal)?,
                };
                Answer::Proved(Proof::new(logic, terms, derivation, Some(goal)))
            }
            search::Answer::Refuted(model) => Answer::Refuted(Arc::new(model)),
            search::Answer::Unknown(reason) => Answer::Unknown(reason),
        })
    }
}
