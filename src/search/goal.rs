//! From the user's formula to the one that is searched for.

use super::support::{Halting, Map};
use super::syntax::{Head, subterms};
use crate::{
    Connective, Error, ErrorKind, GSequent, Logic, Quantifier, Result, Sequent, SequentEdit, Side,
    Term, Terms, View,
};

/// A formula to prove.
#[derive(Debug)]
pub struct Goal {
    pub original: Term,
    /// What stands at the root of a proof.
    pub formula: Term,
    /// Under `goals nnf`, each subformula and its negation, both in that form.
    pub complements: Vec<(Term, Term)>,
}

impl Goal {
    /// Fails on a connective that the calculus has no rule for.
    pub fn new(logic: &Logic, terms: &mut Terms, original: Term) -> Halting<Goal> {
        if terms.bound(original.binding()).is_none() {
            let message = "the goal is not a formula of this store";
            return Err(Error::new(ErrorKind::Misuse, message).into());
        }
        let (formula, complements) = match logic.wants_nnf_goals() {
            true => negation_normal_form(terms, original)?,
            false => (original, Vec::new()),
        };
        check_connectives(logic, terms, formula)?;
        Ok(Goal {
            original,
            formula,
            complements,
        })
    }

    pub fn gsequent(&self, logic: &Logic) -> Result<GSequent<Sequent>> {
        let mut gsequent = GSequent::new();
        let root = gsequent.add_vertex()?;
        gsequent.edit(
            root,
            SequentEdit::add(logic.contexts(), Side::Right, self.formula),
        )?;
        Ok(gsequent)
    }
}

fn negation_normal_form(terms: &mut Terms, formula: Term) -> Result<(Term, Vec<(Term, Term)>)> {
    use Connective::{And, Iff, Implies, Or};
    let named = terms.named(formula)?;
    let mut forms: Map<Term, (Term, Term)> = Map::default();
    let mut complements = Vec::new();
    for term in subterms(terms, [named]) {
        let mut join = |terms: &mut Terms, connective, (a, not_a), (b, not_b)| -> Result<_> {
            let dual = if connective == And { Or } else { And };
            let both = (
                terms.binary(connective, a, b)?,
                terms.binary(dual, not_a, not_b)?,
            );
            complements.push(both);
            Ok(both)
        };
        let form = |part: Term| forms[&part];
        let negated = |part: Term| (form(part).1, form(part).0);
        let both = match terms.view(term) {
            Some(View::True) => (term, terms.name("false")?),
            Some(View::False) => (term, terms.name("true")?),
            Some(View::Not(body)) => negated(body),
            Some(View::Binary(connective @ (And | Or), a, b)) => {
                join(terms, connective, form(a), form(b))?
            }
            Some(View::Binary(Implies, a, b)) => join(terms, Or, negated(a), form(b))?,
            Some(View::Binary(Iff, a, b)) => {
                let forth = join(terms, Or, negated(a), form(b))?;
                let back = join(terms, Or, negated(b), form(a))?;
                join(terms, And, forth, back)?
            }
            Some(view @ (View::Box(letter, body) | View::Diamond(letter, body))) => {
                let is_box = matches!(view, View::Box(..));
                let (a, not_a) = if is_box { form(body) } else { negated(body) };
                let both = (terms.boxed(letter, a)?, terms.diamond(letter, not_a)?);
                complements.push(both);
                if is_box { both } else { (both.1, both.0) }
            }
            Some(View::Binder(quantifier, variable, body)) => {
                let dual = match quantifier {
                    Quantifier::Forall => Quantifier::Exists,
                    _ => Quantifier::Forall,
                };
                (
                    terms.quantify(quantifier, variable, form(body).0)?,
                    terms.quantify(dual, variable, form(body).1)?,
                )
            }
            // An atom, or a connective that the normal form does not know.
            _ => (term, terms.not(term)?),
        };
        forms.insert(term, both);
    }
    Ok((forms[&named].0, complements))
}

fn check_connectives(logic: &Logic, terms: &mut Terms, formula: Term) -> Result<()> {
    let mut known: Map<Head, ()> = Map::default();
    for rule in logic.calculus().sequent_constraints() {
        let written = subterms(rule.patterns(), rule.conclusion().map(|at| at.formula));
        known.extend(
            written
                .into_iter()
                .map(|part| (Head::of_pattern(rule, part), ())),
        );
    }
    // One side needs no rule for `false`: it is the negation of `true`.
    if logic.wants_nnf_goals() && known.contains_key(&Head::Constant(true)) {
        known.insert(Head::Constant(false), ());
    }
    let named = terms.named(formula)?;
    let heads = subterms(terms, [named]).into_iter().rev();
    let mut heads = heads.map(|part| Head::of(terms, part));
    let Some(head) =
        heads.find(|head| !matches!(head, Head::Name(..)) && !known.contains_key(head))
    else {
        return Ok(());
    };
    let calculus = logic
        .name()
        .map_or("the calculus".to_owned(), str::to_owned);
    let connective = head.spell(logic.grammar());
    let message = format!("{calculus} has no rule for the connective `{connective}`");
    Err(Error::new(ErrorKind::BadInput, message))
}
