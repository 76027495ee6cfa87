//! Writing proofs.

use super::calculus::mention_order;
use super::gsequent::{Shown, Style};
use super::output::Output;
use crate::base::{Budget, Error, Result};
use crate::bits::{Id, Map};
use crate::formula::{FormulaRule, Logic, Speller, Term, Terms};
use crate::graph::Vertex;
use crate::proof::{Checker, Inference, Statement, Step};
use crate::text::Proof;
use crate::text::omission::can_be_inferred;
use crate::text::sharing::Sharing;

/// Two blanks for each open fork, up to twelve.
const DEEPEST_INDENT: &str = "                        ";

/// A lemma of the current proof.
struct ShownLemma {
    goal: Shown,
    stands_alone: bool,
    /// Its own vertices in the order in which its goal mentions them. A use must list them so.
    order: Vec<usize>,
}

pub(super) struct ProofWriter<'a> {
    logic: &'a Logic,
    two_sided: bool,
    terms: Terms,
    sharing: Sharing,
    /// By rule.
    orders: Vec<Vec<usize>>,
    /// By step of the current proof: whether its bindings are written.
    spelled: Vec<bool>,
    /// The bindings that are written, named, one after the other.
    shown: Vec<Term>,
    /// The keys of the vertices that the steps list, one after the other. Those of a use come after
    /// the ordinal of its lemma.
    keys: Vec<u32>,
    lemmas: Vec<ShownLemma>,
}

impl<'a> ProofWriter<'a> {
    pub fn new(logic: &'a Logic, terms: Terms, lets_used: u32) -> Self {
        let orders = logic.families().iter().flat_map(|family| {
            std::iter::repeat_n(mention_order(&family.pattern.shape), family.rules.len())
        });
        let mut sharing = Sharing::default();
        sharing.named = lets_used;
        ProofWriter {
            logic,
            two_sided: logic.is_two_sided(),
            terms,
            sharing,
            orders: orders.collect(),
            spelled: Vec::new(),
            shown: Vec::new(),
            keys: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// `spelled` is what a reader has found out about the proof's labels, if that still holds.
    pub fn write(
        &mut self,
        proof: &Proof,
        spelled: Option<&[bool]>,
        out: &mut Output<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let goal = Shown::of_gsequent(proof.derivation.goal(), &mut self.terms)?;
        self.note_formulas(&goal);
        self.spelled.clear();
        self.shown.clear();
        self.keys.clear();
        self.lemmas.clear();
        match spelled {
            Some(spelled) => self.replay_graphs(proof, spelled, budget)?,
            None => self.replay(proof, budget)?,
        }
        out.end_line()?;
        out.lets(self.logic, &self.terms, &mut self.sharing)?;
        let mut speller = Speller::new(self.logic.grammar());
        speller.lets = &self.sharing.numbers;
        out.text.extend(["proof ", &proof.name, ": "]);
        let style = Style {
            terms: &self.terms,
            names: &proof.derivation.names,
            two_sided: self.two_sided,
            limit: usize::MAX,
        };
        style.write(&mut speller, &goal, &mut out.text);
        out.end_line()?;
        self.steps(proof, &style, &mut speller, out, budget)
    }

    fn note_formulas(&mut self, shown: &Shown) {
        for formula in shown.formulas() {
            self.sharing.note(&self.terms, formula);
        }
    }

    /// Checks the proof, and notes the names of its vertices and which steps need their bindings.
    fn replay(&mut self, proof: &Proof, budget: &mut Budget) -> Result<()> {
        let mut checker = Checker::lean(self.logic.calculus(), &proof.derivation);
        while let Some(step) = checker.step()? {
            if let Inference::Use(_) = step.inference {
                self.keys
                    .extend(checker.numbered_lemma().map(|lemma| lemma.0));
            }
            for &vertex in step.vertices {
                self.keys.push(checker.vertex_key(vertex));
            }
            let spelled = !step.bindings.is_empty()
                && step.inference != Inference::Lemma
                && !can_be_inferred(self.logic, step, checker.gsequent(), &mut self.terms);
            checker.take(step, &mut self.terms, budget)?;
            if step.inference == Inference::Lemma {
                self.note_lemma(&Statement::of_checked(step), &checker)?;
            }
            self.note_bindings(step, spelled)?;
        }
        match proof
            .origin
            .as_ref()
            .and_then(|origin| origin.defect.as_deref())
        {
            Some(defect) => Err(Error::invalid(defect)),
            None => Ok(()),
        }
    }

    /// As [`Self::replay`], where labels are known to be right. What a move may have changed is checked.
    fn replay_graphs(
        &mut self,
        proof: &Proof,
        spelled: &[bool],
        budget: &mut Budget,
    ) -> Result<()> {
        let calculus = self.logic.calculus().with_any_labels();
        let mut checker = Checker::lean(&calculus, &proof.derivation);
        let mut spelled = spelled.iter();
        while let Some(step) = checker.step()? {
            for &vertex in step.vertices {
                self.keys.push(checker.vertex_key(vertex));
            }
            checker.take(step, &mut (), budget)?;
            self.note_bindings(
                step,
                !step.bindings.is_empty() && spelled.next() != Some(&false),
            )?;
        }
        debug_assert_eq!(spelled.len(), 0);
        Ok(())
    }

    #[inline]
    fn note_bindings(&mut self, step: Step<'_>, spelled: bool) -> Result<()> {
        self.spelled.push(spelled);
        for &binding in if spelled { step.bindings } else { &[] } {
            let named = self.terms.named(Term(binding))?;
            self.sharing.note(&self.terms, named);
            self.shown.push(named);
        }
        Ok(())
    }

    /// The checker is at the lemma's goal.
    fn note_lemma(
        &mut self,
        statement: &Statement<'_>,
        checker: &Checker<'_, FormulaRule>,
    ) -> Result<()> {
        let key = |vertex| checker.vertex_key(vertex);
        let goal = match statement.stands_alone() {
            true => Shown::of_gsequent(checker.gsequent(), &mut self.terms)?,
            false => Shown::of_additions(statement, key, &mut self.terms)?,
        };
        self.note_formulas(&goal);
        let own = (0..statement.vertex_count()).map(|own| (key(Vertex::at(own)), own));
        let mut unmentioned: Map<u32, usize> = own.collect();
        let order = goal.mentions().filter_map(|key| unmentioned.remove(&key));
        self.lemmas.push(ShownLemma {
            order: order.collect(),
            stands_alone: statement.stands_alone(),
            goal,
        });
        Ok(())
    }

    fn steps(
        &self,
        proof: &Proof,
        style: &Style<'_>,
        speller: &mut Speller<'_>,
        out: &mut Output<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let (calculus, names) = (self.logic.calculus(), &proof.derivation.names);
        let mut keys = &self.keys[..];
        let mut shown = self.shown.iter();
        let mut lemmas = (0..).zip(&self.lemmas);
        // The depth of each branch that waits.
        let mut depths = vec![1];
        for (index, step) in proof.derivation.steps().enumerate() {
            budget.note_progress(index, proof.derivation.len());
            budget.spend(1)?;
            let (depth, text) = (depths.pop().unwrap_or(1), &mut out.text);
            let premises = calculus.premise_count(step.inference).unwrap_or(0);
            for later in 0..premises {
                // Only its own proof stands under a lemma.
                let is_level = premises == 1 || (step.inference == Inference::Lemma && later == 0);
                depths.push(depth + usize::from(!is_level));
            }
            text.push_str(DEEPEST_INDENT.get(..2 * depth).unwrap_or(DEEPEST_INDENT));
            text.push_str(calculus.name_of(step.inference));
            let rule = if let Inference::Rule(id) = step.inference {
                Some(id.index())
            } else {
                None
            };
            let is_use = matches!(step.inference, Inference::Use(_));
            let (own_keys, later_keys) = keys.split_at(step.vertices.len() + usize::from(is_use));
            keys = later_keys;
            let mention = |position: usize, text: &mut String| {
                text.push(' ');
                names.spell(own_keys[position], text);
            };
            match step.inference {
                Inference::Rule(id) => {
                    for &slot in &self.orders[id.index()] {
                        mention(slot, text);
                    }
                }
                Inference::Weaken(edge_type) => {
                    mention(0, text);
                    text.push(' ');
                    speller.letter(edge_type.forward(), text);
                    mention(1, text);
                }
                Inference::Lemma => {
                    if let Some((ordinal, lemma)) = lemmas.next() {
                        let colon = if lemma.stands_alone { ": " } else { " here: " };
                        text.extend([" ", &names.lemma(ordinal), colon]);
                        style.write(speller, &lemma.goal, text);
                    }
                }
                Inference::Use(_) => {
                    text.extend([" ", &names.lemma(own_keys[0])]);
                    for &own in &self.lemmas[own_keys[0] as usize].order {
                        mention(1 + own, text);
                    }
                }
                _ => (0..own_keys.len()).for_each(|position| mention(position, text)),
            }
            if let Some(pattern) = rule
                .filter(|_| self.spelled[index])
                .map(|rule| &calculus.sequent_constraints()[rule])
            {
                for (number, &value) in shown.by_ref().take(step.bindings.len()).enumerate() {
                    text.extend([
                        if number == 0 { " with " } else { ", " },
                        pattern.metavariable_name(number),
                        " = ",
                    ]);
                    speller.term(&self.terms, value, text, usize::MAX);
                }
            }
            out.end_line()?;
        }
        Ok(())
    }
}
