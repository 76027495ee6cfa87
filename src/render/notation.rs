//! The two scripts that everything is written in: Unicode text, and LaTeX's math mode.

use std::borrow::Cow;

use super::escape;
use crate::{Connective, Grammar, Letter, Pair, Quantifier};

/// The same text, with each character that would steer a terminal or reorder a line spelled as
/// `\u{..}`. Line ends and tabs count as such.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    let mut safe = String::new();
    for c in text.chars() {
        match steers(c) {
            true => safe.extend(c.escape_unicode()),
            false => safe.push(c),
        }
    }
    safe.into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Text,
    Latex,
}

impl Notation {
    pub fn pick(self, text: &'static str, latex: &'static str) -> &'static str {
        match self {
            Notation::Text => text,
            Notation::Latex => latex,
        }
    }

    /// The name of an atom, a variable, a vertex or an edge type.
    pub fn name(self, name: &str) -> String {
        match self {
            Notation::Text => printable(name).into_owned(),
            Notation::Latex => escape::in_math(name),
        }
    }

    /// The name of a rule, a proof or a calculus.
    pub fn title(self, name: &str) -> String {
        match self {
            Notation::Text => printable(name).into_owned(),
            Notation::Latex => format!("\\textsf{{{}}}", escape::in_text(name)),
        }
    }

    pub fn letter(self, grammar: &Grammar, letter: Letter) -> String {
        let name = self.name(grammar.edge_type_name(letter.edge_type()));
        match (letter.is_converse(), self) {
            (false, _) => name,
            (true, Notation::Text) => format!("~{name}"),
            (true, Notation::Latex) => format!("\\overline{{{name}}}"),
        }
    }

    pub fn production(self, grammar: &Grammar, pair: Pair) -> String {
        let Some((head, body)) = grammar.production(pair) else {
            return String::new();
        };
        let letters: Vec<String> = body.iter().map(|&x| self.letter(grammar, x)).collect();
        let body = match letters.is_empty() {
            true => self.empty_string().to_owned(),
            false => letters.join(self.space()),
        };
        [
            &self.letter(grammar, head),
            self.pick(" → ", " \\to "),
            &body,
        ]
        .concat()
    }

    pub fn empty_string(self) -> &'static str {
        self.pick("ε", "\\varepsilon")
    }

    pub fn space(self) -> &'static str {
        self.pick(" ", "\\,")
    }

    pub fn braces(self, inside: &str) -> String {
        [self.pick("{", "\\{"), inside, self.pick("}", "\\}")].concat()
    }

    /// Words among symbols.
    pub fn words(self, words: &str) -> String {
        match self {
            Notation::Text => words.to_owned(),
            Notation::Latex => format!("\\mbox{{{words}}}"),
        }
    }

    pub fn connective(self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => self.pick(" ∧ ", " \\land "),
            Connective::Or => self.pick(" ∨ ", " \\lor "),
            Connective::Implies => self.pick(" → ", " \\to "),
            Connective::Excludes => self.pick(" -< ", " \\mathbin{{-}\\mkern-6mu{<}} "),
            Connective::Iff => self.pick(" ↔ ", " \\leftrightarrow "),
        }
    }

    pub fn quantifier(self, quantifier: Quantifier) -> &'static str {
        match quantifier {
            Quantifier::Forall => self.pick("∀", "\\forall "),
            Quantifier::Exists => self.pick("∃", "\\exists "),
        }
    }
}
