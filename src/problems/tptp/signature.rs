//! The symbols and sorts that a TPTP problem uses, and its type declarations.

use std::collections::BTreeSet;

use super::modalities::Modalities;
use super::tokens;
use crate::problems::domains::Symbol;
use crate::problems::scanner::Scanner;
use crate::problems::vocabulary::Vocabulary;
use crate::{Diagnostic, Result};

/// The sort of a variable that is given none.
pub const INDIVIDUALS: &str = "$i";

/// The stem of the name for `=`.
pub const EQUALS: &str = "equal";

/// What the formulas of a problem use.
#[derive(Debug, Default)]
pub struct TptpSignature {
    pub functions: BTreeSet<Symbol>,
    /// The symbols that have a type declaration.
    declared: BTreeSet<String>,
    pub modalities: Modalities,
    /// Whether the statement at hand is in a typed language, where a formula may be an argument.
    pub is_typed: bool,
    pub sorts: BTreeSet<String>,
    /// The first `=` or `!=`.
    pub equality: Option<Diagnostic>,
    /// The first mention of a second sort.
    pub second_sort: Option<Diagnostic>,
    pub is_quantified: bool,
}

impl TptpSignature {
    /// Takes a type such as `$i` or `person`, which must be one of individuals.
    pub fn sort(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        let start = scanner.position();
        if scanner.is_at("[") {
            return Err(scanner.refuse(start, "tuples"));
        }
        let sort = match scanner.is_at("$") {
            false => format!("'{}'", tokens::name(scanner, "a type")?),
            true => match tokens::defined_word(scanner, "a type")? {
                "i" | "iType" => INDIVIDUALS.to_owned(),
                "o" | "oType" => {
                    return Err(scanner.refuse(start, "variables and arguments of the type `$o`"));
                }
                other => {
                    return Err(scanner.refuse(start, &format!("terms of the type `${other}`")));
                }
            },
        };
        self.add_sort(sort, scanner, start);
        Ok(())
    }

    pub fn add_sort(&mut self, sort: String, scanner: &Scanner<'_>, start: usize) {
        if self.sorts.insert(sort) && self.sorts.len() == 2 {
            self.second_sort = Some(scanner.diagnostic(scanner.span_from(start), ""));
        }
    }

    /// Notes a symbol that takes or is an individual. Without a declaration, that is of the sort `$i`.
    pub fn note_use(&mut self, name: &str, scanner: &Scanner<'_>, start: usize) {
        if !self.sorts.contains(INDIVIDUALS) && !self.declared.contains(name) {
            self.add_sort(INDIVIDUALS.to_owned(), scanner, start);
        }
    }

    /// Takes a declaration such as `f: ($i * $i) > $o`, of which only the sorts matter.
    pub fn declaration(&mut self, scanner: &mut Scanner<'_>, names: &Vocabulary<'_>) -> Result<()> {
        let mut depth = 0_usize;
        while scanner.eat("(") {
            depth += 1;
        }
        let start = scanner.position();
        self.declared
            .insert(tokens::symbol(scanner, names, "the name that is declared")?);
        if scanner.eat("<<") {
            return Err(scanner.refuse(start, "subtypes"));
        }
        scanner.expect(&[":"])?;
        loop {
            while scanner.eat("(") {
                depth += 1;
            }
            let start = scanner.position();
            if scanner.eat("!>") {
                return Err(scanner.refuse(start, "polymorphic types"));
            }
            let is_result = scanner.eat_any(&["$o", "$oType", "$tType"]);
            if !is_result {
                self.sort(scanner)?;
            }
            while depth > 0 && scanner.eat(")") {
                depth -= 1;
            }
            if !scanner.eat_any(&["*", ">"]) {
                return if depth == 0 {
                    Ok(())
                } else {
                    Err(scanner.unexpected("`)`"))
                };
            } else if is_result {
                return Err(scanner.refuse(start, "arguments of the type `$o` or `$tType`"));
            }
        }
    }
}
