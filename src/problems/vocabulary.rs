//! Fitting a file's names and modalities to a calculus, so that no two of them become one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::scanner::Scanner;
use crate::{Diagnostic, EdgeType, Letter, Logic, Result, Term, Terms, View};

/// Starts each name that had to be changed, and no other.
const CHANGED: &str = "q'";

/// The index of a modality that has none, such as `[]`.
pub const NO_INDEX: &str = "";

pub struct Vocabulary<'a> {
    pub terms: &'a mut Terms,
    pub logic: &'a Logic,
    /// `true`, `false` and the names that the calculus's rules write.
    reserved: BTreeSet<String>,
    /// The edge types that the calculus has a box or a diamond for; all, if it has none.
    modal_types: Vec<EdgeType>,
    /// The edge type of each index that was met.
    pub modalities: BTreeMap<String, EdgeType>,
    /// Set while the file is read only to learn which calculus it needs. Every index is then accepted.
    pub is_survey: bool,
    pub notes: Vec<Diagnostic>,
}

/// Letters, digits and `_` stay. Any other character is spelled by its code, after `'`.
fn escaped(name: &str) -> String {
    let mut out = String::new();
    for c in name.chars() {
        let _ = match c {
            _ if c.is_alphanumeric() || c == '_' => write!(out, "{c}"),
            _ if c.is_ascii() => write!(out, "'{:02x}", u32::from(c)),
            _ => write!(out, "'u{:06x}", u32::from(c)),
        };
    }
    out
}

/// The edge type that a calculus has for an index, if it was composed for the file.
pub fn composed_type_name(index: &str) -> String {
    format!("r_{}", escaped(index))
}

/// The position, from 0, of the edge type that `[]`, `[2]` or `[r2]` stands for.
pub fn position(index: &str) -> Option<usize> {
    let number = match index {
        NO_INDEX => 1,
        _ => index
            .strip_prefix('r')
            .unwrap_or(index)
            .parse::<usize>()
            .ok()?,
    };
    number.checked_sub(1)
}

impl<'a> Vocabulary<'a> {
    pub fn new(logic: &'a Logic, terms: &'a mut Terms) -> Self {
        let mut reserved = BTreeSet::from(["true".to_owned(), "false".to_owned()]);
        let mut modal_types = BTreeSet::new();
        for part in logic.rule_parts() {
            match part {
                View::Name(name, arguments) => {
                    let is_metavariable =
                        arguments.is_empty() && name.starts_with(char::is_uppercase);
                    reserved.extend((!is_metavariable).then(|| name.to_owned()));
                }
                View::Box(letter, _) | View::Diamond(letter, _) => {
                    modal_types.insert(letter.edge_type());
                }
                _ => {}
            }
        }
        if modal_types.is_empty() {
            modal_types.extend(logic.grammar().edge_types());
        }
        Vocabulary {
            terms,
            logic,
            reserved,
            modal_types: modal_types.into_iter().collect(),
            modalities: BTreeMap::new(),
            is_survey: false,
            notes: Vec::new(),
        }
    }

    /// The name that gseq has for a word of the file. `is_plain` says that gseq could hold it as it is.
    pub fn symbol(&self, word: &str, is_plain: bool) -> String {
        match is_plain && !self.reserved.contains(word) && !word.starts_with(CHANGED) {
            true => word.to_owned(),
            false => format!("{CHANGED}{}", escaped(word)),
        }
    }

    /// The atom for a word that is made of letters, digits, `_` and `'`.
    pub fn atom(&mut self, word: &str) -> Result<Term> {
        let name = self.symbol(word, true);
        self.terms.name(&name)
    }

    /// A name that neither the calculus nor a TPTP file has, since it ends in a prime.
    pub fn unused(&self, stem: &str) -> String {
        let mut name = format!("{stem}'");
        while self.reserved.contains(&name) {
            name.push('\'');
        }
        name
    }

    /// The letter of the modality that the scanner has taken from `start` on.
    ///
    /// An index takes the edge type of its name. Failing that, a number takes the type at that
    /// position, and a name the first that is free.
    pub fn letter(&mut self, index: &str, scanner: &Scanner<'_>, start: usize) -> Result<Letter> {
        if let Some(known) = self.modalities.get(index) {
            return Ok(known.forward());
        }
        let edge_type = match self.is_survey {
            true => self.modal_types[0],
            false => self.claim(index, scanner, start)?,
        };
        self.modalities.insert(index.to_owned(), edge_type);
        Ok(edge_type.forward())
    }

    fn claim(&mut self, index: &str, scanner: &Scanner<'_>, start: usize) -> Result<EdgeType> {
        let grammar = self.logic.grammar();
        let is_free = |edge_type: &EdgeType| self.modalities.values().all(|own| own != edge_type);
        let named = [composed_type_name(index).as_str(), index]
            .into_iter()
            .filter_map(|name| grammar.edge_type(name))
            .find(|edge_type| self.modal_types.contains(edge_type));
        let found = match (named, position(index)) {
            (Some(named), _) => Some(named),
            (None, Some(position)) => self.modal_types.get(position).copied(),
            (None, None) => self.modal_types.iter().copied().find(is_free),
        };
        let Some(found) = found else {
            let message = "the calculus has no edge type, and so no rule, for this modality";
            return Err(scanner.error_from(start, message).unsupported());
        };
        let name = grammar.edge_type_name(found);
        if !is_free(&found) {
            let message = format!(
                "the file keeps this modality apart from an earlier one, and both would be the edge type `{name}`: \
                 give the calculus an edge type named `{}`",
                composed_type_name(index)
            );
            return Err(scanner.error_from(start, message).unsupported());
        }
        if named.is_none() && position(index).is_none() && self.modal_types.len() > 1 {
            let message =
                format!("the calculus has no edge type `{index}`, so this modality takes `{name}`");
            self.notes
                .push(scanner.diagnostic(scanner.span_from(start), message));
        }
        Ok(found)
    }
}
