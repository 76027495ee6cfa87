//! The outermost operator of a formula, in terms that hold across stores.

use crate::bits::Names;
use crate::{Connective, Grammar, Letter, Quantifier, Term, Terms, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// The head of a metavariable or a substitution, which any formula may fit.
    Any,
    Constant(bool),
    /// A name that the rules write, by its number among them, with its number of arguments.
    Name(u32, usize),
    /// A name that no rule writes.
    Atom,
    Not,
    Binary(Connective),
    Box(Letter),
    Diamond(Letter),
    Quantifier(Quantifier),
}

impl Head {
    /// `names` are those that the rules write.
    #[inline]
    pub(super) fn of(names: &Names, terms: &Terms, formula: Term) -> Head {
        match terms.view(formula) {
            Some(View::True) => Head::Constant(true),
            Some(View::False) => Head::Constant(false),
            Some(View::Name(name, arguments)) => match names.find(name) {
                Some(number) => Head::Name(number, arguments.count()),
                None => Head::Atom,
            },
            Some(View::Not(_)) => Head::Not,
            Some(View::Binary(connective, ..)) => Head::Binary(connective),
            Some(View::Box(letter, _)) => Head::Box(letter),
            Some(View::Diamond(letter, _)) => Head::Diamond(letter),
            Some(View::Quantified(binder) | View::Binder(binder, ..)) => Head::Quantifier(binder),
            _ => Head::Any,
        }
    }

    /// The operator that a negation turns a modality or a quantifier into.
    pub fn dual(self) -> Option<Head> {
        Some(match self {
            Head::Quantifier(Quantifier::Forall) => Head::Quantifier(Quantifier::Exists),
            Head::Quantifier(_) => Head::Quantifier(Quantifier::Forall),
            Head::Box(letter) => Head::Diamond(letter),
            Head::Diamond(letter) => Head::Box(letter),
            _ => return None,
        })
    }

    /// The sign of an operator, for messages. A name has none.
    pub fn sign(self, grammar: &Grammar) -> Option<String> {
        Some(match self {
            Head::Any | Head::Name(..) | Head::Atom => return None,
            Head::Constant(value) => value.to_string(),
            Head::Not => "~".to_owned(),
            Head::Binary(connective) => connective.symbol().to_owned(),
            Head::Box(letter) => format!("[{}]", grammar.spell_letter(letter)),
            Head::Diamond(letter) => format!("<{}>", grammar.spell_letter(letter)),
            Head::Quantifier(quantifier) => quantifier.keyword().to_owned(),
        })
    }
}
