//! Absorption: global premises as steps that wait until their antecedent is true.
//!
//! As a rule of the calculus, the premise `a & <r>b -> C` is a split into three at every vertex.
//! Absorbed, it is two steps without a split, and neither is looked at where `a` and `b` are absent:
//!
//! ```text
//! where b is true, put x at each r-predecessor        (x is a new name for <r>b)
//! where a and x are true, C is not false
//! ```
//!
//! The *antecedent* of a premise is whatever it assumes that is built from atoms and `true` with
//! `&`, `|` and diamonds. A model of the steps in which as few atoms are true as they ask for is a
//! model of the premises. The steps are no rules of the calculus, so a refutation by them is no proof,
//! and only tells which premises a proof needs.
//!
//! Sources: Horrocks and Tobies, *Reasoning with Axioms: Theory and Practice* (2000); Motik, Shearer
//! and Horrocks, *Hypertableau Reasoning for Description Logics* (2009).

use smallvec::SmallVec;

use crate::bits::Set;
use crate::search::rules::Rules;
use crate::{Connective, Letter, Result, Side, Term, Terms, View};

type Formulas = SmallVec<[(Side, Term); 4]>;

/// Where all its triggers stand, a formula is added on the right.
#[derive(Debug)]
pub struct AbsorbedStep {
    pub triggers: Formulas,
    /// If there is a letter, the formula goes to each vertex that it relates the triggers' vertex to.
    pub along: Option<Letter>,
    /// `None` closes the branch.
    pub added: Option<Term>,
    /// The position of its premise. A step that only defines a new name has none.
    pub premise: Option<usize>,
}

struct Absorber<'a> {
    terms: &'a mut Terms,
    is_one_sided: bool,
    /// The subformulas that an antecedent may have.
    positive: Set<Term>,
    /// Those that were given a name, and among them those whose steps are still to be made.
    named: Set<Term>,
    undefined: Vec<Term>,
    steps: Vec<AbsorbedStep>,
}

/// The steps for some global premises, each of which is given as the normal form of its negation.
pub fn absorb(
    rules: &Rules,
    is_one_sided: bool,
    negations: &[Term],
    terms: &mut Terms,
) -> Result<Vec<AbsorbedStep>> {
    let mut positive = Set::default();
    for part in terms.subterms(negations.iter().copied()) {
        let is_positive = match terms.view(part) {
            Some(View::Name(name, _)) => rules.sorts.is_predicate(name),
            Some(
                View::True | View::Diamond(..) | View::Binary(Connective::And | Connective::Or, ..),
            ) => terms.parts(part).all(|part| positive.contains(&part)),
            _ => false,
        };
        positive.extend(is_positive.then_some(part));
    }
    let mut absorber = Absorber {
        terms,
        is_one_sided,
        positive,
        named: Set::default(),
        undefined: Vec::new(),
        steps: Vec::new(),
    };
    for (premise, &negation) in negations.iter().enumerate() {
        for case in absorber.operands(Connective::Or, negation) {
            absorber.forbid(case, premise)?;
        }
    }
    while let Some(formula) = absorber.undefined.pop() {
        absorber.define(formula)?;
    }
    Ok(absorber.steps)
}

impl Absorber<'_> {
    /// The operands of a chain of one connective, each once.
    fn operands(&self, connective: Connective, chain: Term) -> Vec<Term> {
        let (mut operands, mut seen, mut pending) = (Vec::new(), Set::default(), vec![chain]);
        while let Some(formula) = pending.pop() {
            match self.terms.view(formula) {
                _ if !seen.insert(formula) => {}
                Some(View::Binary(own, a, b)) if own == connective => pending.extend([b, a]),
                _ => operands.push(formula),
            }
        }
        operands
    }

    /// Makes the step which sees to it that a conjunction is false everywhere.
    fn forbid(&mut self, conjunction: Term, premise: usize) -> Result<()> {
        let conjuncts = self.operands(Connective::And, conjunction).into_iter();
        let (mut antecedent, mut rest): (Vec<Term>, Vec<Term>) =
            conjuncts.partition(|conjunct| self.positive.contains(conjunct));
        // One diamond is left to the rules, which follow its edges forwards. That costs less.
        let is_diamond = |&own: &Term| matches!(self.terms.view(own), Some(View::Diamond(..)));
        if let (true, Some(diamond)) = (rest.is_empty(), antecedent.iter().rposition(is_diamond)) {
            rest.push(antecedent.remove(diamond));
        }
        let mut added = rest.pop();
        while let (Some(conjunct), Some(others)) = (rest.pop(), added) {
            added = Some(self.terms.binary(Connective::And, conjunct, others)?);
        }
        let step = AbsorbedStep {
            triggers: self.triggers(&antecedent)?,
            along: None,
            added,
            premise: Some(premise),
        };
        self.steps.push(step);
        Ok(())
    }

    /// Makes the steps which put the name of a diamond or a disjunction wherever that is true.
    fn define(&mut self, formula: Term) -> Result<()> {
        let (cases, along) = match self.terms.view(formula) {
            Some(View::Diamond(letter, body)) => (vec![body], Some(letter.converse())),
            _ => (self.operands(Connective::Or, formula), None),
        };
        for case in cases {
            let step = AbsorbedStep {
                triggers: self.triggers(&self.operands(Connective::And, case))?,
                along,
                added: Some(self.name_of(formula)?),
                premise: None,
            };
            self.steps.push(step);
        }
        Ok(())
    }

    /// The formulas whose presence says that all these conjuncts are true.
    fn triggers(&mut self, conjuncts: &[Term]) -> Result<Formulas> {
        let mut triggers = Formulas::new();
        for &conjunct in conjuncts {
            triggers.push(match self.terms.view(conjunct) {
                Some(View::True) => continue,
                Some(View::Name(..)) if self.is_one_sided => {
                    (Side::Right, self.terms.not(conjunct)?)
                }
                Some(View::Name(..)) => (Side::Left, conjunct),
                _ => {
                    self.undefined
                        .extend(self.named.insert(conjunct).then_some(conjunct));
                    (Side::Right, self.name_of(conjunct)?)
                }
            });
        }
        Ok(triggers)
    }

    fn name_of(&mut self, formula: Term) -> Result<Term> {
        self.terms.apply("absorbed'", &[formula])
    }
}
