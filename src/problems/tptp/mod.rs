//! TPTP's `fof`, `cnf` and modal `tff`, and QMLTP's `qmf`.
//!
//! It follows the TPTP syntax BNF, and for modal logics Steen and Sutcliffe, *TPTP World Infrastructure
//! for Non-classical Logics* (arXiv 2508.09318). Raths and Otten's QMLTP adds `#box` and `#dia` to `fof`.

mod formula;
mod includes;
mod logic;
mod modalities;
mod signature;
mod statement;
mod tokens;

pub use includes::Loader;

use super::Problem;
use super::scanner::Scanner;
use super::specification::Specification;
use super::vocabulary::Vocabulary;
use crate::Result;
use statement::Statements;

/// In gseq's syntax only a quantifier has a full stop, and it follows no bracket.
pub fn recognises(mut start: Scanner<'_>) -> bool {
    let keywords = ["fof", "cnf", "tff", "thf", "tcf", "qmf", "tpi", "include"];
    if !(start.eat_any(&keywords) && start.eat("(")) {
        return false;
    }
    let rest = start.rest();
    // A statement that is cut short is still known by its name and role.
    start.bump();
    let has_role =
        start.eat(",") && start.eat_any(&["axiom", "conjecture", "hypothesis"]) && start.is_at(",");
    has_role
        || rest
            .split(')')
            .skip(1)
            .any(|after| after.trim_start().starts_with('.'))
}

pub fn read(
    names: &mut Vocabulary<'_>,
    file: &str,
    text: &str,
    loader: Option<&mut Loader<'_>>,
) -> Result<(Problem, Option<Specification>)> {
    let mut statements = Statements::default();
    let limits = names.terms.limits().clone();
    includes::for_each_statement(file, text, loader, &limits, |scanner| {
        statements.read(scanner, names)
    })?;
    if statements.is_empty() {
        let scanner = Scanner::new(file, text, &tokens::LEXICON, 0);
        return Err(scanner.error(0..0, "the file holds no formula"));
    }
    statements.into_problem(names)
}
