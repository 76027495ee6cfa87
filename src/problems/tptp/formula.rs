//! TPTP's formulas and terms.

use super::modalities::Modality;
use super::signature::{EQUALS, INDIVIDUALS, TptpSignature};
use super::tokens::functor;
use crate::Connective::{And, Iff, Implies, Or};
use crate::precedence::Grouping::{Left, Neither};
use crate::precedence::Meaning::{Converse, Negated, Plain};
use crate::precedence::{Infix, Prefix};
use crate::problems::dialect::{self, Dialect, Opening};
use crate::problems::domains::{Symbol, for_all};
use crate::problems::scanner::Scanner;
use crate::problems::vocabulary::Vocabulary;
use crate::{Limit, Quantifier, Result, Term};

const A_TERM: &str = "a term";

/// What becomes of a variable that no quantifier binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FreeVariables {
    /// As in a clause.
    Universal,
    /// TPTP forbids them, but some of ILTP's conjectures have them. There a constant and a universal
    /// variable come to the same.
    UniversalWithNote,
    Refused,
}

/// Takes the formula of a statement.
pub fn read(
    scanner: &mut Scanner<'_>,
    names: &mut Vocabulary<'_>,
    signature: &mut TptpSignature,
    policy: FreeVariables,
) -> Result<Term> {
    let mut syntax = Tptp {
        signature,
        bound: Vec::new(),
        free: Vec::new(),
        policy,
        open_list: None,
    };
    let formula = dialect::formula(&mut syntax, scanner, names)?;
    for_all(names.terms, &syntax.free, formula)
}

struct Tptp<'a> {
    signature: &'a mut TptpSignature,
    /// The variables in scope.
    bound: Vec<Term>,
    free: Vec<Term>,
    policy: FreeVariables,
    /// The quantifier whose list of variables is being read.
    open_list: Option<Quantifier>,
}

impl Dialect for Tptp<'_> {
    const INFIXES: &'static [Infix] = &[
        Infix::new(&["&"], Plain(And), 1, Left),
        Infix::new(&["|"], Plain(Or), 1, Left),
        Infix::new(&["=>"], Plain(Implies), 1, Neither),
        Infix::new(&["<=>"], Plain(Iff), 1, Neither),
        Infix::new(&["<="], Converse(Implies), 1, Neither),
        Infix::new(&["<~>"], Negated(Iff), 1, Neither),
        Infix::new(&["~|"], Negated(Or), 1, Neither),
        Infix::new(&["~&"], Negated(And), 1, Neither),
    ];

    fn start(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Opening> {
        if let Some(quantifier) = self.open_list {
            return self.binder(quantifier, scanner, names);
        }
        match scanner.peek() {
            "(" => scanner.expect(&["("]).map(|()| Opening::Bracket(")")),
            "~" => scanner
                .expect(&["~"])
                .map(|()| Opening::Prefix(Prefix::Not)),
            sign @ ("!" | "?") => {
                scanner.expect(&[sign, "["])?;
                let quantifier = if sign == "!" {
                    Quantifier::Forall
                } else {
                    Quantifier::Exists
                };
                self.binder(quantifier, scanner, names)
            }
            "#" | "{" | "[" | "<" => {
                let start = scanner.position();
                let Modality { is_box, index } = self.signature.modalities.take(scanner)?;
                let letter = names.letter(&index, scanner, start)?;
                scanner.eat_any(&["@", ":"]);
                Ok(Opening::Prefix(if is_box {
                    Prefix::Box(letter)
                } else {
                    Prefix::Diamond(letter)
                }))
            }
            _ if scanner.eat("$true") => names.terms.name("true").map(Opening::Atom),
            _ if scanner.eat("$false") => names.terms.name("false").map(Opening::Atom),
            _ => self.atom(scanner, names).map(Opening::Atom),
        }
    }

    fn unbind(&mut self) {
        self.bound.pop();
    }
}

/// A term, before it is known whether it stands as a formula.
struct ProblemApplication {
    term: Term,
    /// `None` for a variable.
    head: Option<Symbol>,
}

impl Tptp<'_> {
    /// Takes one variable of `[X, Y: $i] :`, with what follows it there.
    fn binder(
        &mut self,
        quantifier: Quantifier,
        scanner: &mut Scanner<'_>,
        names: &mut Vocabulary<'_>,
    ) -> Result<Opening> {
        let start = scanner.position();
        if !scanner.peek().starts_with(char::is_uppercase) {
            return Err(scanner.unexpected("a variable"));
        }
        let variable = names.terms.name(scanner.bump())?;
        match scanner.eat(":") {
            true => self.signature.sort(scanner)?,
            false => self
                .signature
                .add_sort(INDIVIDUALS.to_owned(), scanner, start),
        }
        self.open_list = scanner.eat(",").then_some(quantifier);
        if self.open_list.is_none() {
            scanner.expect(&["]", ":"])?;
        }
        self.signature.is_quantified = true;
        self.bound.push(variable);
        names
            .terms
            .limits()
            .check(Limit::Binders, self.bound.len())?;
        Ok(Opening::Prefix(Prefix::Binder(quantifier, variable)))
    }

    /// Takes a predicate with its arguments, or an equation.
    fn atom(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Term> {
        let start = scanner.position();
        let left = self.term(scanner, names, "a formula")?;
        let sign = scanner.position();
        let is_negated = scanner.eat("!=");
        if !is_negated && (scanner.is_at("=>") || !scanner.eat("=")) {
            if left.head.is_none() {
                return Err(scanner.error_from(start, "a variable cannot stand as a formula"));
            }
            return Ok(left.term);
        }
        if self.signature.equality.is_none() {
            self.signature.equality = Some(scanner.diagnostic(scanner.span_from(sign), ""));
        }
        let right = self.term(scanner, names, A_TERM)?;
        self.signature.functions.extend(left.head);
        self.signature.functions.extend(right.head);
        let equals = names.unused(EQUALS);
        let equation = names.terms.apply(&equals, &[left.term, right.term])?;
        if is_negated {
            names.terms.not(equation)
        } else {
            Ok(equation)
        }
    }

    fn term(
        &mut self,
        scanner: &mut Scanner<'_>,
        names: &mut Vocabulary<'_>,
        what: &str,
    ) -> Result<ProblemApplication> {
        // Each function whose arguments are being read, with where they start in `arguments`.
        let mut open: Vec<(String, usize)> = Vec::new();
        let mut arguments = Vec::new();
        loop {
            names.terms.limits().check(Limit::Nesting, open.len())?;
            let mut whole = if scanner.peek().starts_with(char::is_uppercase) {
                let term = self.variable(scanner, names)?;
                ProblemApplication { term, head: None }
            } else {
                let start = scanner.position();
                let is_term = !open.is_empty() || what == A_TERM;
                if is_term
                    && self.signature.is_typed
                    && "~!?({[".contains(scanner.peek())
                    && !scanner.is_at_end()
                {
                    return Err(scanner.refuse(start, "formulas and tuples as terms"));
                }
                let name = functor(scanner, names, if is_term { A_TERM } else { what })?;
                // Of all symbols, only a proposition has nothing to do with individuals.
                let is_equated =
                    scanner.is_at("!=") || (scanner.is_at("=") && !scanner.is_at("=>"));
                if is_term || is_equated || scanner.is_at("(") {
                    self.signature.note_use(&name, scanner, start);
                }
                if scanner.eat("(") {
                    open.push((name, arguments.len()));
                    continue;
                }
                apply(names, name, &[])?
            };
            loop {
                let Some((name, first)) = open.pop() else {
                    return Ok(whole);
                };
                self.signature.functions.extend(whole.head);
                arguments.push(whole.term);
                if scanner.eat(",") {
                    open.push((name, first));
                    break;
                } else if self.signature.is_typed
                    && !scanner.is_at_end()
                    && "&|=<!~".contains(scanner.peek())
                {
                    return Err(scanner.refuse(scanner.position(), "formulas as terms"));
                } else if !scanner.eat(")") {
                    return Err(scanner.unexpected("`,` or `)`"));
                }
                whole = apply(names, name, &arguments[first..])?;
                arguments.truncate(first);
            }
        }
    }

    fn variable(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Term> {
        let start = scanner.position();
        let name = scanner.bump();
        let variable = names.terms.name(name)?;
        if self.bound.contains(&variable) || self.free.contains(&variable) {
            return Ok(variable);
        }
        let cause = format!("no quantifier binds the variable `{name}`");
        match self.policy {
            FreeVariables::Refused => return Err(scanner.error_from(start, cause)),
            FreeVariables::UniversalWithNote => {
                let message = format!("{cause}, so the conjecture is for all `{name}`");
                names
                    .notes
                    .push(scanner.diagnostic(scanner.span_from(start), message));
            }
            FreeVariables::Universal => {}
        }
        self.free.push(variable);
        names
            .terms
            .limits()
            .check(Limit::Binders, self.free.len())?;
        self.signature.is_quantified = true;
        Ok(variable)
    }
}

fn apply(
    names: &mut Vocabulary<'_>,
    name: String,
    arguments: &[Term],
) -> Result<ProblemApplication> {
    let term = names.terms.apply(&name, arguments)?;
    let arity = arguments.len();
    Ok(ProblemApplication {
        term,
        head: Some(Symbol { name, arity }),
    })
}
