//! The input of KSP, by Nalon, Hustadt and Dixon: options, then lists of formulas to satisfy together.
//!
//! It follows the scanner and the parser of KSP 0.1.5. Where its manual differs, they decide: every
//! connective groups to the left, and `[]` is another modality than `[1]`.

use super::Problem;
use super::cube::Axioms;
use super::dialect::{self, Dialect, Opening};
use super::scanner::{Lexicon, Scanner};
use super::specification::Specification;
use super::vocabulary::{NO_INDEX, Vocabulary};
use crate::Connective::{And, Iff, Implies, Or};
use crate::precedence::Grouping::Left;
use crate::precedence::Meaning::{Converse, Plain};
use crate::precedence::{Infix, Prefix};
use crate::{Letter, Result, Term};

const LEXICON: Lexicon = Lexicon {
    line_comments: &["%", "//", "#"],
    has_primes: true,
    ignores_case: true,
};

const IMPLIES: &[&str] = &["->", "=>", "imp", "imply", "implies"];

/// Each pair of words is a modality of its own. All but `L` and `M` may be in any case.
const MODAL_WORDS: [ModalWords; 4] = [
    ModalWords {
        family: NO_INDEX,
        necessity: "box",
        possibility: &["dia", "diamond"],
    },
    ModalWords {
        family: "nec",
        necessity: "nec",
        possibility: &["pos"],
    },
    ModalWords {
        family: "necessary",
        necessity: "necessary",
        possibility: &["possible"],
    },
    ModalWords {
        family: "L",
        necessity: "L",
        possibility: &["M"],
    },
];

struct ModalWords {
    family: &'static str,
    necessity: &'static str,
    possibility: &'static [&'static str],
}

/// The family of a modal word, and whether it is the box.
fn modal_word(word: &str) -> Option<(&'static str, bool)> {
    let is = |known: &str| known == word || (known.len() > 1 && known.eq_ignore_ascii_case(word));
    let is_of = |words: &&ModalWords| {
        is(words.necessity) || words.possibility.iter().any(|known| is(known))
    };
    let words = MODAL_WORDS.iter().find(is_of)?;
    Some((words.family, is(words.necessity)))
}

/// The index of `box 1` is that of `[1]`, and `nec 1` has another.
fn index(family: &str, agent: Option<&str>) -> String {
    let agent = agent.unwrap_or(NO_INDEX).to_lowercase();
    match family {
        NO_INDEX => agent,
        _ => format!("{family} {agent}"),
    }
}

struct Ksp;

impl Ksp {
    fn is_at_infix(scanner: &Scanner<'_>) -> bool {
        let mut spellings = Ksp::INFIXES.iter().flat_map(|infix| infix.spellings);
        spellings.any(|spelling| scanner.is_at(spelling))
    }

    /// After `box`, a number is an agent. So is a name, if a formula follows it.
    fn agent<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
        let mut ahead = *scanner;
        let is_keyword = ahead.eat_any(&["not", "neg", "true", "false"]);
        let word = ahead
            .word()
            .filter(|word| !is_keyword && modal_word(word).is_none())?;
        let starts_formula = |c: char| c.is_alphabetic() || "({[<~!-$".contains(c);
        let is_agent = word.bytes().all(|byte| byte.is_ascii_digit())
            || (ahead.rest().starts_with(starts_formula) && !Ksp::is_at_infix(&ahead));
        is_agent.then(|| scanner.bump())
    }
}

impl Dialect for Ksp {
    const INFIXES: &'static [Infix] = &[
        Infix::new(&["&", "^", "and"], Plain(And), 5, Left),
        Infix::new(&["|", "+", "or", "v"], Plain(Or), 4, Left),
        Infix::new(&["<->", "<=>", "iff"], Plain(Iff), 1, Left),
        Infix::new(&["<-", "<=", "onlyif"], Converse(Implies), 3, Left),
        Infix::new(IMPLIES, Plain(Implies), 2, Left),
    ];

    fn start(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<Opening> {
        // To KSP this sign is a blank, so that TPTP's `$true` is `true`.
        while scanner.eat("$") {}
        let before = *scanner;
        let start = scanner.position();
        let token = scanner.bump();
        if token == "(" {
            return Ok(Opening::Bracket(")"));
        }
        if let Some((family, is_box)) = modal_word(token) {
            let index = index(family, Ksp::agent(scanner));
            let letter = names.letter(&index, scanner, start)?;
            return Ok(Opening::Prefix(if is_box {
                Prefix::Box(letter)
            } else {
                Prefix::Diamond(letter)
            }));
        }
        Ok(match token.to_lowercase().as_str() {
            "{" => Opening::Bracket("}"),
            "~" | "-" | "!" | "not" | "neg" => Opening::Prefix(Prefix::Not),
            "[" => Opening::Prefix(Prefix::Box(bracketed(scanner, names, start, "]")?)),
            "<" => Opening::Prefix(Prefix::Diamond(bracketed(scanner, names, start, ">")?)),
            constant @ ("true" | "false") => Opening::Atom(names.terms.name(constant)?),
            "start" => {
                let message =
                    "`start` holds at the root alone, and is read only in a clause `start => ...`";
                return Err(scanner.error_from(start, message));
            }
            "end_of_list" => return Err(before.unexpected("a formula")),
            _ if token.starts_with(char::is_alphabetic) && !Ksp::is_at_infix(&before) => {
                Opening::Atom(names.atom(&token.to_ascii_lowercase())?)
            }
            _ => return Err(before.unexpected("a formula")),
        })
    }
}

/// The rest of `[]`, `[2]` or `[ann]`.
fn bracketed(
    scanner: &mut Scanner<'_>,
    names: &mut Vocabulary<'_>,
    start: usize,
    closer: &str,
) -> Result<Letter> {
    let index = index(NO_INDEX, scanner.word());
    scanner.expect(&[closer])?;
    names.letter(&index, scanner, start)
}

/// An option or a list ends its first bracket with a full stop, as no formula of gseq's does.
pub fn recognises(mut start: Scanner<'_>) -> bool {
    if !(start.eat_any(&["set", "sos", "usable"]) && start.eat("(")) {
        return false;
    }
    while !start.is_at_end() && start.bump() != ")" {}
    start.is_at(".")
}

#[derive(Default)]
struct KspInput {
    local: Vec<Term>,
    global: Vec<Term>,
    /// Under `set(global)`, the `sos` formulas hold at every world too.
    is_all_global: bool,
    specification: Option<Specification>,
}

pub fn read(
    names: &mut Vocabulary<'_>,
    file: &str,
    text: &str,
) -> Result<(Problem, Option<Specification>)> {
    let mut scanner = Scanner::new(file, text, &LEXICON, 0);
    let mut input = KspInput::default();
    while !scanner.is_at_end() {
        let start = scanner.position();
        if scanner.eat("set") {
            input.option(&mut scanner, start)?;
        } else if scanner.eat("sos") {
            input.list(&mut scanner, names, false)?;
        } else if scanner.eat("usable") {
            input.list(&mut scanner, names, true)?;
        } else if !scanner.eat(".") {
            return Err(scanner.unexpected("`set`, `sos` or `usable`"));
        }
    }
    if input.is_all_global {
        input.global.append(&mut input.local);
    }
    if input.local.is_empty() && input.global.is_empty() {
        return Err(scanner.error(0..0, "the file holds no formula"));
    }
    let problem = Problem::refutation(names.terms, &input.local, &input.global)?;
    Ok((problem, input.specification))
}

impl KspInput {
    /// The rest of `set(...).` Most options only steer KSP's search.
    fn option(&mut self, scanner: &mut Scanner<'_>, start: usize) -> Result<()> {
        scanner.expect(&["("])?;
        if scanner.eat("global") {
            self.is_all_global = true;
        } else if scanner.eat("local") {
            self.is_all_global = false;
        } else if let Some((family, true)) = modal_word(scanner.peek()) {
            scanner.bump();
            let index = index(family, scanner.word());
            let mut axioms = Axioms::K;
            while scanner.eat(",") {
                axioms = axioms.with(axiom(scanner)?);
            }
            let specification = self.specification.get_or_insert_with(|| {
                let mut specification = Specification::at(scanner, start);
                specification.default_axioms = Some(Axioms::K);
                specification
            });
            let known = specification.axioms.entry(index).or_insert(Axioms::K);
            *known = known.with(axioms);
        } else {
            while !scanner.is_at_end() && !scanner.is_at(")") && !scanner.is_at(".") {
                scanner.bump();
            }
        }
        scanner.expect(&[")", "."])
    }

    /// The rest of a list. Clauses hold at every world, but for those of the form `start => ...`.
    fn list(
        &mut self,
        scanner: &mut Scanner<'_>,
        names: &mut Vocabulary<'_>,
        is_usable: bool,
    ) -> Result<()> {
        scanner.expect(&["("])?;
        let has_clauses = scanner.eat("clauses");
        if !has_clauses {
            scanner.expect(&["formulas"])?;
        }
        scanner.expect(&[")", "."])?;
        while !scanner.eat("end_of_list") {
            if scanner.eat(".") {
                continue;
            }
            let is_initial = has_clauses && scanner.eat("start");
            if is_initial && !scanner.eat_any(IMPLIES) {
                return Err(scanner.unexpected("`=>`"));
            }
            let formula = dialect::formula(&mut Ksp, scanner, names)?;
            match !is_initial && (is_usable || has_clauses) {
                true => self.global.push(formula),
                false => self.local.push(formula),
            }
            if !scanner.eat(".") {
                return Err(scanner.unexpected("a connective or `.`"));
            }
        }
        scanner.expect(&["."])
    }
}

fn axiom(scanner: &mut Scanner<'_>) -> Result<Axioms> {
    let start = scanner.position();
    Ok(match scanner.bump().to_lowercase().as_str() {
        "ser" | "res_0101" => Axioms::D,
        "t" | "ref" | "res_0100" => Axioms::T,
        "sym" | "res_1100" => Axioms::B,
        "trans" | "four" | "four1" | "four2" => Axioms::FOUR,
        "five" | "euc1" | "euc2" => Axioms::FIVE,
        other => {
            let message = format!(
                "the axiom `{other}` is not read: only `ser`, `ref`, `sym`, `four` and `five` are"
            );
            return Err(scanner.error_from(start, message));
        }
    })
}
