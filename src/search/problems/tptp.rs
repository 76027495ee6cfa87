//! TPTP problems in first-order form.

use ::tptp::Parse;
use ::tptp::common::NonassocConnective;
use ::tptp::fof::{
    self, AtomicFormula, BinaryAssoc, BinaryFormula, DefinedAtomicFormula, FunctionTerm,
    LogicFormula, PlainTerm, UnaryFormula, UnitFormula, UnitaryFormula,
};
use ::tptp::top::{AnnotatedFormula, TPTPInput};

use super::{Source, joined};
use crate::{Connective, Error, ErrorKind, Limit, Quantifier, Result, Term, Terms};

/// The parser recurses, so it gets a thread whose stack fits the file's nesting, up to this much.
const DEEPEST: usize = 25_000;
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) {
    48 << 10
} else {
    8 << 10
};
const SPARE_LEVELS: usize = 64;

pub fn read(terms: &mut Terms, source: Source<'_>) -> Result<Term> {
    let (depth, at) = nesting(source);
    terms.limits().check(Limit::Nesting, depth)?;
    if depth > DEEPEST {
        return Err(source.error(
            at..at + 1,
            format!("a TPTP formula may nest at most {DEEPEST} deep"),
        ));
    }
    std::thread::scope(|scope| {
        let builder =
            std::thread::Builder::new().stack_size((depth + SPARE_LEVELS) * STACK_PER_LEVEL);
        let no_stack = |cause| {
            Error::new(
                ErrorKind::Limit,
                format!("no stack to read {}: {cause}", source.file),
            )
        };
        let reader = builder
            .spawn_scoped(scope, || problem(terms, source))
            .map_err(no_stack)?;
        reader
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// A bound on how deep the parser recurses, and where it is met. It errs upwards.
fn nesting(source: Source<'_>) -> (usize, usize) {
    let (mut outer, mut depth, mut floor, mut deepest) = (Vec::new(), 0, 0, (0, 0));
    let (text, mut hidden_until) = (source.text.as_bytes(), 0);
    for (at, &byte) in text.iter().enumerate() {
        let end_of = |skip: usize, closer: &str| {
            source.text[at + skip..]
                .find(closer)
                .map_or(text.len(), |end| at + skip + end + closer.len())
        };
        match byte {
            _ if at < hidden_until => {}
            b'%' => hidden_until = end_of(1, "\n"),
            b'/' if text.get(at + 1) == Some(&b'*') => hidden_until = end_of(2, "*/"),
            b'\'' | b'"' => {
                hidden_until = at + 1;
                while text.get(hidden_until).is_some_and(|&next| next != byte) {
                    hidden_until += 1 + usize::from(text[hidden_until] == b'\\');
                }
                hidden_until += 1;
            }
            b'(' | b'[' | b'{' => {
                outer.push((depth, floor));
                (depth, floor) = (depth + 1, depth + 1);
            }
            b')' | b']' | b'}' => (depth, floor) = outer.pop().unwrap_or((0, 0)),
            b'&' | b'|' | b'.' => depth = floor,
            b'~' | b':' | b'!' | b'?' | b'>' | b'*' => depth += 1,
            _ => {}
        }
        if depth > deepest.0 {
            deepest = (depth, at);
        }
    }
    deepest
}

fn problem(terms: &mut Terms, source: Source<'_>) -> Result<Term> {
    let text = ascii(source.text);
    let (mut axioms, mut conjectures, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some((start, keyword)) = source.tokens(at).next() {
        let fault = |message: &str| source.error(start..start + keyword.len(), message);
        let Ok((rest, input)) = <TPTPInput<'_> as Parse<'_, ()>>::parse(&text[start..]) else {
            return Err(fault("this TPTP statement is malformed or unfinished"));
        };
        at = text.len() - rest.len();
        let TPTPInput::Annotated(annotated) = input else {
            return Err(fault(
                "`include` is not followed: put the axioms in the file",
            ));
        };
        let AnnotatedFormula::Fof(statement) = *annotated else {
            return Err(fault("only `fof` statements are read"));
        };
        let formula =
            logic_formula(terms, &statement.0.formula.0).map_err(|error| match error.kind() {
                ErrorKind::BadInput => fault(error.message()),
                _ => error,
            })?;
        match statement.0.role.0.0 {
            "conjecture" => conjectures.push(formula),
            "axiom" | "hypothesis" | "definition" | "assumption" | "lemma" | "theorem"
            | "corollary" | "negated_conjecture" | "plain" => axioms.push(formula),
            role => return Err(fault(&format!("the role `{role}` is not read"))),
        }
    }
    match (
        joined(terms, Connective::And, &axioms)?,
        joined(terms, Connective::And, &conjectures)?,
    ) {
        (Some(axioms), Some(conjecture)) => terms.binary(Connective::Implies, axioms, conjecture),
        (Some(axioms), None) => terms.not(axioms),
        (None, conjecture) => {
            conjecture.ok_or_else(|| source.error(0..0, "the file holds no formula"))
        }
    }
}

/// The parser knows ASCII only, even in comments. Positions stay as they are.
fn ascii(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len() + 1);
    for c in text.chars() {
        let stand_in = match c {
            ' '..='~' | '\n' => c as u8,
            _ if c.is_whitespace() => b' ',
            _ => b'`',
        };
        bytes.extend(std::iter::repeat_n(stand_in, c.len_utf8()));
    }
    bytes
}

fn unsupported(what: &str) -> Error {
    Error::new(
        ErrorKind::BadInput,
        format!("no calculus has a rule for {what}"),
    )
}

fn logic_formula(terms: &mut Terms, formula: &LogicFormula<'_>) -> Result<Term> {
    use Connective::{And, Iff, Implies, Or};
    let (connective, operands) = match formula {
        LogicFormula::Unary(inner) => return unary(terms, inner),
        LogicFormula::Unitary(inner) => return unitary(terms, inner),
        LogicFormula::Binary(BinaryFormula::Assoc(BinaryAssoc::And(all))) => (And, &all.0),
        LogicFormula::Binary(BinaryFormula::Assoc(BinaryAssoc::Or(all))) => (Or, &all.0),
        LogicFormula::Binary(BinaryFormula::Nonassoc(both)) => {
            let (left, right) = (unit(terms, &both.left)?, unit(terms, &both.right)?);
            let negated = match both.op {
                NonassocConnective::LRImplies => return terms.binary(Implies, left, right),
                NonassocConnective::RLImplies => return terms.binary(Implies, right, left),
                NonassocConnective::Equivalent => return terms.binary(Iff, left, right),
                NonassocConnective::NotEquivalent => terms.binary(Iff, left, right)?,
                NonassocConnective::NotOr => terms.binary(Or, left, right)?,
                NonassocConnective::NotAnd => terms.binary(And, left, right)?,
            };
            return terms.not(negated);
        }
    };
    let operands = operands
        .iter()
        .map(|operand| unit(terms, operand))
        .collect::<Result<Vec<_>>>()?;
    joined(terms, connective, &operands)?.ok_or_else(|| unsupported("an empty list of operands"))
}

fn unit(terms: &mut Terms, formula: &UnitFormula<'_>) -> Result<Term> {
    match formula {
        UnitFormula::Unary(inner) => unary(terms, inner),
        UnitFormula::Unitary(inner) => unitary(terms, inner),
    }
}

fn unary(terms: &mut Terms, formula: &UnaryFormula<'_>) -> Result<Term> {
    match formula {
        UnaryFormula::Unary(_, body) => unit(terms, body).and_then(|body| terms.not(body)),
        UnaryFormula::InfixUnary(_) => Err(unsupported("equality, `!=`")),
    }
}

fn unitary(terms: &mut Terms, formula: &UnitaryFormula<'_>) -> Result<Term> {
    match formula {
        UnitaryFormula::Parenthesised(inner) => logic_formula(terms, inner),
        UnitaryFormula::Quantified(quantified) => {
            let quantifier = match quantified.quantifier {
                fof::Quantifier::Forall => Quantifier::Forall,
                fof::Quantifier::Exists => Quantifier::Exists,
            };
            let body = unit(terms, &quantified.formula)?;
            quantified
                .bound
                .0
                .iter()
                .rev()
                .try_fold(body, |body, variable| {
                    let variable = terms.name(variable.0.0)?;
                    terms.quantify(quantifier, variable, body)
                })
        }
        UnitaryFormula::Atomic(atomic) => match &**atomic {
            AtomicFormula::Plain(plain) => plain_term(terms, &plain.0),
            AtomicFormula::Defined(DefinedAtomicFormula::Infix(_)) => {
                Err(unsupported("equality, `=`"))
            }
            other => match other.to_string().as_str() {
                "$true" => terms.name("true"),
                "$false" => terms.name("false"),
                name => Err(unsupported(&format!("`{name}`"))),
            },
        },
    }
}

fn plain_term(terms: &mut Terms, term: &PlainTerm<'_>) -> Result<Term> {
    let (functor, arguments) = match term {
        PlainTerm::Constant(constant) => (&constant.0, &[][..]),
        PlainTerm::Function(functor, arguments) => (functor, &arguments.0[..]),
    };
    let argument = |argument: &fof::Term<'_>| match argument {
        fof::Term::Variable(variable) => terms.name(variable.0.0),
        fof::Term::Function(function) => match &**function {
            FunctionTerm::Plain(plain) => plain_term(terms, plain),
            other => Err(unsupported(&format!("`{other}`"))),
        },
    };
    let arguments = arguments.iter().map(argument).collect::<Result<Vec<_>>>()?;
    terms.apply(&functor_name(&functor.to_string()), &arguments)
}

/// A name for a functor that no other functor, no variable and no constant of gseq's has.
fn functor_name(written: &str) -> String {
    let name = written
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .unwrap_or(written);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(is_plain)
        && !["true", "false"].contains(&name)
    {
        return name.to_owned();
    }
    let escape = |c: char| {
        if is_plain(c) {
            c.to_string()
        } else {
            format!("'{:02x}", c as u32)
        }
    };
    format!("q'{}", name.chars().map(escape).collect::<String>())
}
