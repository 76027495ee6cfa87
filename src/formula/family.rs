//! Rules that are written once for every edge type or letter.

use super::{RulePattern, Schema, Term, Terms};
use crate::base::Result;
use crate::bits::Set;
use crate::grammar::{Grammar, Letter};

/// One rule as it is written, and the rules of the calculus that it stands for.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub pattern: RulePattern,
    pub schema: Option<Schema>,
    pub rules: std::ops::Range<usize>,
}

impl Family {
    /// The largest parts of its patterns that do not mention the `for` variable, once for each place
    /// where they occur.
    pub fn closed_parts(&self, patterns: &mut Terms) -> Vec<Term> {
        let mut parts = Vec::new();
        patterns.explore(self.pattern.formulas(), |_, term| {
            parts.push(term);
            true
        });
        parts.sort_unstable();
        let (mut open, mut closed) = (Set::default(), Vec::new());
        for term in parts {
            let node = patterns.node(term);
            let own = node
                .letter()
                .is_some_and(|letter| letter.edge_type() == Schema::PLACEHOLDER);
            if own || node.children().any(|child| open.contains(&child)) {
                open.insert(term);
                closed.extend(node.children().filter(|child| !open.contains(child)));
            }
        }
        closed.extend(
            self.pattern
                .formulas()
                .filter(|formula| !open.contains(formula)),
        );
        closed
    }

    /// The value of the variable in each of its rules; `None` for a rule without one.
    pub(super) fn letters(&self, grammar: &Grammar) -> Vec<Option<Letter>> {
        match &self.schema {
            Some(schema) => schema.values(grammar).map(Some).collect(),
            None => vec![None],
        }
    }

    pub(super) fn instance(
        &self,
        patterns: &mut Terms,
        grammar: &Grammar,
        letter: Option<Letter>,
    ) -> Result<RulePattern> {
        let mut pattern = self.pattern.clone();
        let Some(value) = letter else {
            return Ok(pattern);
        };
        let fill = |letter: Letter| Schema::fill(letter, value);
        pattern.name = grammar.lettered_name(&pattern.name, value);
        pattern.shape.map_letters(fill);
        for formula in pattern.formulas_mut() {
            *formula = patterns.map_letters(*formula, |letter| fill(Letter(letter)).0)?;
        }
        Ok(pattern)
    }
}
