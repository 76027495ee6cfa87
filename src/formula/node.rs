//! How a term is stored.

use crate::bits::id;
use crate::grammar::Letter;

id! {
    /// A formula or first-order term in a [`Terms`](crate::Terms) store.
    ///
    /// Two are equal exactly if they are the same up to the names of bound variables. A term's index
    /// is larger than those of its parts.
    pub struct Term
}

impl Term {
    /// The term as one of the [bindings](crate::Step::bindings) of a step.
    pub const fn binding(self) -> u32 {
        self.0
    }
}

/// An infix operator. It means what the rules make it mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Connective {
    /// `A & B`
    And,
    /// `A | B`
    Or,
    /// `A -> B`
    Implies,
    /// `A -< B`
    Excludes,
    /// `A <-> B`
    Iff,
}

impl Connective {
    /// Its ASCII spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Connective::And => "&",
            Connective::Or => "|",
            Connective::Implies => "->",
            Connective::Excludes => "-<",
            Connective::Iff => "<->",
        }
    }

    /// Higher binds tighter. Prefix operators are above these, and quantifiers below.
    pub(crate) const fn precedence(self) -> u8 {
        match self {
            Connective::Iff => 1,
            Connective::Implies | Connective::Excludes => 2,
            Connective::Or => 3,
            Connective::And => 4,
        }
    }
}

/// A binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantifier {
    /// `forall x. A`
    Forall,
    /// `exists x. A`
    Exists,
}

impl Quantifier {
    /// Its ASCII spelling.
    pub fn keyword(self) -> &'static str {
        match self {
            Quantifier::Forall => "forall",
            Quantifier::Exists => "exists",
        }
    }
}

/// An absent child.
pub(crate) const NONE: u32 = u32::MAX;

/// What a node is, and so what its two fields hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    /// The fields are the list of arguments or `NONE`, and the symbol.
    Name,
    /// The fields are one argument, and the rest of the list or `NONE`.
    List,
    Not,
    Binary(Connective),
    /// The fields are the body and the letter.
    Box,
    Diamond,
    /// The body, in which the variable is a de Bruijn index, and the name that it was first given,
    /// which is no part of its identity.
    Quantified(Quantifier),
    /// A bound variable. The second field is its de Bruijn index.
    Bound,
    /// The body and the variable, by name. Text and rule patterns have these; labels do not.
    Binder(Quantifier),
    /// The body, and the list of the new term and the variable. Only in rule patterns.
    Substitution,
    /// The second field is the metavariable's number. Only compiled patterns have this tag.
    Metavariable,
}

impl Tag {
    /// Whether the second field is a child, as the first always is.
    #[inline]
    pub fn has_second_child(self) -> bool {
        matches!(
            self,
            Tag::List | Tag::Binary(_) | Tag::Binder(_) | Tag::Substitution
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub tag: Tag,
    /// Whether it holds a `Binder` or a `Substitution`.
    pub schematic: bool,
    /// Whether it holds a `Quantified`.
    pub quantified: bool,
    /// One more than the largest de Bruijn index that refers to a quantifier outside the term, or 0 if
    /// none does.
    pub loose: u16,
    /// A Bloom filter of the bare names in it.
    pub names: u16,
    pub first: u32,
    pub second: u32,
}

impl Node {
    /// What an id outside the store stands for: nothing that any rule or view accepts.
    pub const FOREIGN: Node = Node {
        tag: Tag::List,
        schematic: false,
        quantified: false,
        loose: 0,
        names: 0,
        first: NONE,
        second: NONE,
    };

    #[inline]
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        let second = if self.tag.has_second_child() {
            self.second
        } else {
            NONE
        };
        [self.first, second]
            .into_iter()
            .filter(|&child| child != NONE)
            .map(Term)
    }

    /// The letter of a modality.
    pub fn letter(&self) -> Option<Letter> {
        matches!(self.tag, Tag::Box | Tag::Diamond).then_some(Letter(self.second))
    }

    #[inline]
    pub fn is_bare_name(&self) -> bool {
        self.tag == Tag::Name && self.first == NONE
    }
}
