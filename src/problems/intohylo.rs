//! InToHyLo, the input of HyLoRes and HTab: `begin`, formulas to satisfy with `;` between them, `end`.
//!
//! The grammar is that of those provers, without the hybrid operators. In it `<->` binds tighter than `->`.

use super::Problem;
use super::dialect::{self, Dialect, Opening};
use super::scanner::{Lexicon, Scanner};
use super::vocabulary::Vocabulary;
use crate::Connective::{And, Iff, Implies, Or};
use crate::precedence::Grouping::{Left, Right};
use crate::precedence::Meaning::Plain;
use crate::precedence::{Infix, Prefix};
use crate::{Letter, Result};

const LEXICON: Lexicon = Lexicon {
    line_comments: &["%", "#"],
    has_primes: false,
    ignores_case: false,
};

/// The relation of `box`, `dia`, `[]` and `<>`.
const FIRST: &str = "r1";

struct InToHyLo;

/// Whether a word is this letter, in either case, and then digits.
fn is_numbered(word: &str, letter: char) -> bool {
    let digits = word.strip_prefix([letter, letter.to_ascii_uppercase()]);
    digits.is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    })
}

impl Dialect for InToHyLo {
    const INFIXES: &'static [Infix] = &[
        Infix::new(&["&", "^"], Plain(And), 4, Left),
        Infix::new(&["|", "v"], Plain(Or), 3, Left),
        Infix::new(&["<->", "<-->"], Plain(Iff), 2, Right),
        Infix::new(&["->", "-->"], Plain(Implies), 1, Right),
    ];

    fn start(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Opening> {
        let before = *scanner;
        let start = scanner.position();
        let token = scanner.bump();
        let refuse = |what: &str| {
            Err(scanner.error_from(
                start,
                format!("`{token}` is {what}, which gseq does not read"),
            ))
        };
        Ok(match token {
            "(" => Opening::Bracket(")"),
            "~" | "-" | "!" => Opening::Prefix(Prefix::Not),
            "box" => Opening::Prefix(Prefix::Box(names.letter(FIRST, scanner, start)?)),
            "dia" => Opening::Prefix(Prefix::Diamond(names.letter(FIRST, scanner, start)?)),
            "[" => Opening::Prefix(Prefix::Box(relation(scanner, names, start, "]")?)),
            "<" => Opening::Prefix(Prefix::Diamond(relation(scanner, names, start, ">")?)),
            "true" | "false" => Opening::Atom(names.terms.name(token)?),
            "A" | "E" => return refuse("a universal modality"),
            "@" | "down" => return refuse("an operator of hybrid logic"),
            _ if is_numbered(token, 'n') => return refuse("a nominal"),
            _ if is_numbered(token, 'p') => Opening::Atom(names.atom(&token.to_ascii_lowercase())?),
            _ if token.starts_with(char::is_alphabetic) && !["end", "v"].contains(&token) => {
                Opening::Atom(names.atom(token)?)
            }
            _ => return Err(before.unexpected("a formula")),
        })
    }
}

/// The rest of `[r2]`.
fn relation(
    scanner: &mut Scanner<'_>,
    names: &mut Vocabulary<'_>,
    start: usize,
    closer: &str,
) -> Result<Letter> {
    let name = scanner.word().unwrap_or(FIRST);
    scanner.expect(&[closer])?;
    match name.starts_with('R') && is_numbered(name, 'r') {
        true => names.letter(&name.to_ascii_lowercase(), scanner, start),
        false => names.letter(name, scanner, start),
    }
}

/// In gseq's syntax, an atom called `begin` would be followed by a connective.
pub fn recognises(mut start: Scanner<'_>) -> bool {
    let is_called = start.rest().starts_with("begin(") && !start.rest().contains("end");
    start.eat("begin")
        && !is_called
        && !start.eat_any(&["->", "-<", "<->"])
        && start
            .rest()
            .starts_with(|c: char| c.is_alphanumeric() || "(~-![<@".contains(c))
}

pub fn read(names: &mut Vocabulary<'_>, file: &str, text: &str) -> Result<Problem> {
    let mut scanner = Scanner::new(file, text, &LEXICON, 0);
    scanner.expect(&["begin"])?;
    let mut formulas = vec![dialect::formula(&mut InToHyLo, &mut scanner, names)?];
    while scanner.eat(";") && !scanner.is_at("end") {
        formulas.push(dialect::formula(&mut InToHyLo, &mut scanner, names)?);
    }
    if !scanner.eat("end") {
        return Err(scanner.unexpected("a connective, `;` or `end`"));
    }
    if !scanner.is_at_end() {
        return Err(scanner.unexpected("nothing after `end`"));
    }
    Problem::refutation(names.terms, &formulas, &[])
}
