//! The syntax of one step.

use super::formula::{FormulaParser, Letters, converse_signs, edge_type_name};
use crate::formula::{Term, Terms};
use crate::grammar::is_plain_name;
use crate::text::lexer::{Cursor, Parsed, Token};

/// Whether a line starts `lemma NAME:` or `lemma NAME here:`. The word is no keyword: without the
/// colon, the line is a step by a rule of that name.
#[inline]
pub(super) fn states_lemma(cursor: &Cursor<'_>) -> bool {
    cursor.peek() == Token::Name("lemma") && {
        let mut rest = cursor.clone();
        rest.bump();
        let has_name = rest.name("").is_ok();
        rest.eat(Token::Name("here"));
        has_name && rest.peek() == Token::Sign(':')
    }
}

/// A step as it is written. Its vectors serve every line.
#[derive(Default)]
pub(super) struct WrittenStep<'a> {
    name: &'a str,
    /// The rule's name with its letter, as in `box[~a]`. It is empty if the step gives no letter.
    lettered: String,
    /// For `pw`, in the direction of the edge.
    pub vertices: Vec<&'a str>,
    /// For `pw`: the edge type.
    pub weakened: &'a str,
    pub bindings: Vec<(&'a str, Term)>,
}

impl<'a> WrittenStep<'a> {
    /// The name of its rule.
    #[inline]
    pub fn rule(&self) -> &str {
        if self.lettered.is_empty() {
            self.name
        } else {
            &self.lettered
        }
    }

    #[inline]
    pub fn parse(
        &mut self,
        cursor: &mut Cursor<'a>,
        (parser, terms): (&mut FormulaParser, &mut Terms),
        letters: &Letters<'_>,
    ) -> Parsed<()> {
        self.vertices.clear();
        self.bindings.clear();
        self.lettered.clear();
        self.name = cursor.name("the name of a rule")?;
        if self.name == "pw" {
            return self.parse_weakened_edge(cursor);
        }
        if cursor.eat(Token::Sign('[')) {
            let sign = if converse_signs(cursor) { "~" } else { "" };
            let edge_type = edge_type_name(cursor)?;
            let quote = if is_plain_name(edge_type) { "" } else { "\"" };
            self.lettered
                .extend([self.name, "[", sign, quote, edge_type, quote, "]"]);
            cursor.expect(Token::Sign(']'), "`]`")?;
        }
        while cursor.peek() != Token::End && !cursor.eat(Token::Name("with")) {
            self.vertices.push(cursor.name("a vertex, or `with`")?);
        }
        while cursor.peek() != Token::End {
            let name = cursor.name("a metavariable")?;
            cursor.expect(Token::Sign('='), "`=`")?;
            self.bindings
                .push((name, parser.resolved(cursor, terms, letters)?));
            if cursor.peek() != Token::End {
                cursor.expect(Token::Sign(','), "an operator, `,` or the end of the line")?;
            }
        }
        Ok(())
    }

    fn parse_weakened_edge(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        self.vertices.push(cursor.name("a vertex")?);
        let is_converse = converse_signs(cursor);
        self.weakened = edge_type_name(cursor)?;
        self.vertices.push(cursor.name("a vertex")?);
        if is_converse {
            self.vertices.reverse();
        }
        cursor.end()
    }
}
