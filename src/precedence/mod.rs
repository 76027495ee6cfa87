//! The one parser of formulas: operator precedence on an explicit stack (Dijkstra's shunting-yard
//! algorithm).
//!
//! A [`Syntax`] says what the operands and operators of a notation are. In `~p & q | r` the stack
//! holds `~`, then `~p &` once `&` has reduced the negation, then `(~p & q) |` once the weaker `|` has
//! reduced that. So the depth of a formula costs no recursion.
//!
//! A *group* is any place where a whole formula stands inside another: between brackets, or as an
//! argument. The parser knows only where a group starts on its stack. The syntax remembers what kind
//! of group it is, and is given the content when the group ends.

use crate::{Connective, Error, ErrorKind, Letter, Limit, Quantifier, Result, Term, Terms};

/// What a binary operator makes of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Plain(Connective),
    /// The connective, with the operands exchanged.
    Converse(Connective),
    Negated(Connective),
}

/// How `A op B op C` is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    /// Such a chain needs brackets.
    Neither,
}

/// A binary operator. Two different ones of one strength need brackets between them.
#[derive(Debug)]
pub struct Infix {
    /// Messages use the first spelling.
    pub spellings: &'static [&'static str],
    meaning: Meaning,
    /// The higher the strength, the tighter the operator binds.
    strength: u8,
    grouping: Grouping,
}

impl Infix {
    pub const fn new(
        spellings: &'static [&'static str],
        meaning: Meaning,
        strength: u8,
        grouping: Grouping,
    ) -> Self {
        Infix {
            spellings,
            meaning,
            strength,
            grouping,
        }
    }

    /// The operator for a connective in gseq's own notation.
    #[inline]
    pub fn of(connective: Connective) -> &'static Infix {
        use Connective::{And, Excludes, Iff, Implies, Or};
        const fn own(sign: &'static [&'static str], connective: Connective) -> Infix {
            let grouping = match connective {
                Implies => Grouping::Right,
                _ => Grouping::Left,
            };
            let meaning = Meaning::Plain(connective);
            Infix::new(sign, meaning, connective.precedence(), grouping)
        }
        match connective {
            And => const { &own(&["&"], And) },
            Or => const { &own(&["|"], Or) },
            Implies => const { &own(&["->"], Implies) },
            Excludes => const { &own(&["-<"], Excludes) },
            Iff => const { &own(&["<->"], Iff) },
        }
    }
}

/// What stands before a formula and applies to it. All but one bind tighter than any [`Infix`].
#[derive(Clone, Copy, Debug)]
pub enum Prefix {
    Not,
    Box(Letter),
    Diamond(Letter),
    /// A quantifier with its variable.
    Binder(Quantifier, Term),
    /// A quantifier whose scope reaches to the end of its group, as in `forall x. A -> B`.
    WideBinder(Quantifier, Term),
}

/// What a formula starts with.
pub enum Start {
    Operand(Term),
    Prefix(Prefix),
    Group,
}

/// What comes after an operand.
pub enum Follow {
    Infix(&'static Infix),
    /// A group starts that belongs to the operand, as in `A[Y/X]`. The syntax keeps the operand.
    Group,
    /// The innermost group ends here, or the whole formula if no group is open.
    End,
}

/// A notation for formulas, at some position in a text.
pub trait Syntax {
    type Fault;

    fn terms(&mut self) -> &mut Terms;

    /// Takes what stands where a formula must start.
    fn start(&mut self) -> Result<Start, Self::Fault>;

    /// Takes an operator or the start of a group, if one follows `operand`.
    fn follow(&mut self, operand: Term) -> Result<Follow, Self::Fault>;

    /// Takes the end of the innermost group. After a comma, the result is another group.
    fn close(&mut self, content: Term) -> Result<Start, Self::Fault>;

    /// Builds a quantified formula, once the scope of the innermost quantifier has ended.
    fn bind(&mut self, quantifier: Quantifier, variable: Term, body: Term) -> Result<Term>;

    /// Places an error at the token that was taken last.
    fn blame(&self, error: Error) -> Self::Fault;
}

/// What waits for the formula to its right.
#[derive(Clone, Copy, Debug)]
enum Pending {
    Prefix(Prefix),
    Group,
    /// An operator with its left operand.
    Infix(&'static Infix, Term),
}

/// The parser's stack. A reader of many formulas keeps one, so that it allocates once.
#[derive(Debug, Default)]
pub struct Parser {
    stack: Vec<Pending>,
}

impl Parser {
    /// Takes the longest formula that comes next.
    #[inline]
    pub fn formula<S: Syntax>(&mut self, syntax: &mut S) -> Result<Term, S::Fault> {
        self.stack.clear();
        loop {
            let depth = syntax
                .terms()
                .limits()
                .check(Limit::Nesting, self.stack.len());
            depth.map_err(|error| syntax.blame(error))?;
            let mut next = syntax.start()?;
            // Each turn of this loop has a whole operand, and ends one group unless an operator follows.
            let waiting = loop {
                let operand = match next {
                    Start::Operand(operand) => operand,
                    Start::Prefix(prefix) => break Pending::Prefix(prefix),
                    Start::Group => break Pending::Group,
                };
                let infix = match syntax.follow(operand)? {
                    Follow::Group => break Pending::Group,
                    Follow::Infix(infix) => Some(infix),
                    Follow::End => None,
                };
                let reduced = self.reduce(syntax, operand, infix);
                let operand = reduced.map_err(|error| syntax.blame(error))?;
                match infix {
                    Some(infix) => break Pending::Infix(infix, operand),
                    None if self.stack.pop().is_none() => return Ok(operand),
                    None => next = syntax.close(operand)?,
                }
            };
            self.stack.push(waiting);
        }
    }

    /// Applies the waiting operators that bind tighter than `next`, or without one all of a group's.
    #[inline]
    fn reduce(
        &mut self,
        syntax: &mut impl Syntax,
        mut operand: Term,
        next: Option<&Infix>,
    ) -> Result<Term> {
        while let Some(&pending) = self.stack.last() {
            let terms = syntax.terms();
            operand = match (pending, next) {
                (Pending::Group, _) | (Pending::Prefix(Prefix::WideBinder(..)), Some(_)) => break,
                (Pending::Infix(earlier, _), Some(next)) if !goes_first(earlier, next)? => break,
                (Pending::Infix(infix, left), _) => match infix.meaning {
                    Meaning::Plain(connective) => terms.binary(connective, left, operand)?,
                    Meaning::Converse(connective) => terms.binary(connective, operand, left)?,
                    Meaning::Negated(connective) => {
                        let positive = terms.binary(connective, left, operand)?;
                        terms.not(positive)?
                    }
                },
                (Pending::Prefix(prefix), _) => match prefix {
                    Prefix::Not => terms.not(operand)?,
                    Prefix::Box(letter) => terms.boxed(letter, operand)?,
                    Prefix::Diamond(letter) => terms.diamond(letter, operand)?,
                    Prefix::Binder(quantifier, variable)
                    | Prefix::WideBinder(quantifier, variable) => {
                        syntax.bind(quantifier, variable, operand)?
                    }
                },
            };
            self.stack.pop();
        }
        Ok(operand)
    }
}

/// Whether `A earlier B next C` is `(A earlier B) next C`.
#[inline]
fn goes_first(earlier: &Infix, next: &Infix) -> Result<bool> {
    if earlier.strength != next.strength {
        return Ok(earlier.strength > next.strength);
    }
    if earlier.meaning == next.meaning && next.grouping != Grouping::Neither {
        return Ok(next.grouping == Grouping::Left);
    }
    let [first, second] = [earlier, next].map(|infix| infix.spellings[0]);
    let message = match [first, second].contains(&"-<") {
        true => "mixing `->` and `-<` needs brackets".to_owned(),
        false => format!("`{second}` after `{first}` needs brackets"),
    };
    Err(Error::new(ErrorKind::BadInput, message))
}
