//! The Logics Workbench's benchmark files: a title, `begin`, numbered formulas, `end`.

use super::Problem;
use super::dialect::{self, Dialect, Opening};
use super::scanner::{Lexicon, Scanner};
use super::vocabulary::Vocabulary;
use crate::Connective::{And, Iff, Implies, Or};
use crate::precedence::Grouping::{Left, Right};
use crate::precedence::Meaning::Plain;
use crate::precedence::{Infix, Prefix};
use crate::{Entailment, Letter, Result};

const LEXICON: Lexicon = Lexicon {
    line_comments: &["#", "%"],
    has_primes: true,
    ignores_case: false,
};

/// The index of `box` and `dia`.
const FIRST: &str = "1";

struct Lwb;

impl Dialect for Lwb {
    const INFIXES: &'static [Infix] = &[
        Infix::new(&["&"], Plain(And), 4, Left),
        Infix::new(&["v", "|"], Plain(Or), 3, Left),
        Infix::new(&["->", "=>"], Plain(Implies), 2, Right),
        Infix::new(&["<->", "<=>"], Plain(Iff), 1, Left),
    ];

    fn start(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Opening> {
        let before = *scanner;
        let start = scanner.position();
        Ok(match scanner.bump() {
            "(" => Opening::Bracket(")"),
            "~" | "-" => Opening::Prefix(Prefix::Not),
            "box" => Opening::Prefix(Prefix::Box(names.letter(FIRST, scanner, start)?)),
            "dia" => Opening::Prefix(Prefix::Diamond(names.letter(FIRST, scanner, start)?)),
            "[" => Opening::Prefix(Prefix::Box(numbered(scanner, names, start, "]")?)),
            "<" => Opening::Prefix(Prefix::Diamond(numbered(scanner, names, start, ">")?)),
            "$" if ["true", "false"].contains(&scanner.peek()) => {
                Opening::Atom(names.terms.name(scanner.bump())?)
            }
            constant @ ("true" | "false") => Opening::Atom(names.terms.name(constant)?),
            word if word.starts_with(char::is_alphabetic) => Opening::Atom(names.atom(word)?),
            _ => return Err(before.unexpected("a formula")),
        })
    }
}

/// The rest of `[]` or `[2]`.
fn numbered(
    scanner: &mut Scanner<'_>,
    names: &mut Vocabulary<'_>,
    start: usize,
    closer: &str,
) -> Result<Letter> {
    let index = scanner.word().unwrap_or(FIRST);
    scanner.expect(&[closer])?;
    names.letter(index, scanner, start)
}

/// Where the first formula's number stands. No formula of gseq's has a number and a colon.
fn first_number(text: &str) -> Option<usize> {
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        let mut scanner = Scanner::new("", line, &LEXICON, 0);
        scanner.eat("begin");
        let start = scanner.position();
        if scanner.bump().parse::<u64>().is_ok() && scanner.is_at(":") {
            return Some(line_start + start);
        }
        line_start += line.len();
    }
    None
}

pub fn recognises(text: &str) -> bool {
    first_number(text).is_some()
}

pub fn read(names: &mut Vocabulary<'_>, file: &str, text: &str) -> Result<Vec<Problem>> {
    let mut scanner = Scanner::new(file, text, &LEXICON, 0);
    let Some(first) = first_number(text) else {
        return Err(scanner.unexpected("a line such as `1: p -> p`"));
    };
    // A file that is cut short may still end in a whole formula, and a wrong one.
    let mut title = Scanner::new(file, &text[..first], &LEXICON, 0);
    let mut needs_end = false;
    while !title.is_at_end() {
        needs_end |= title.bump().eq_ignore_ascii_case("begin");
    }
    scanner = Scanner::new(file, text, &LEXICON, first);
    let mut problems = Vec::new();
    while let Ok(number) = scanner.peek().parse() {
        scanner.bump();
        scanner.expect(&[":"])?;
        let formula = dialect::formula(&mut Lwb, &mut scanner, names)?;
        let mut problem = Problem::new(names.terms, Entailment::new(formula))?;
        problem.number = Some(number);
        problems.push(problem);
    }
    if scanner.peek().eq_ignore_ascii_case("end") {
        scanner.bump();
    } else if needs_end || !scanner.is_at_end() {
        return Err(scanner.unexpected("a connective, the next number or `end`"));
    }
    match scanner.is_at_end() {
        true => Ok(problems),
        false => Err(scanner.unexpected("nothing after `end`")),
    }
}
