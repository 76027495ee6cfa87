//! `horn` and `production` lines, and the schemas that stand for one production for each edge type.

use super::formula::Letters;
use super::title::Title;
use crate::base::{Diagnostic, Limit, Result};
use crate::formula::{Connective, LogicBuilder, Schema};
use crate::grammar::Letter;
use crate::text::lexer::{Cursor, Parsed, Token};

pub(super) struct Production {
    pub head: Letter,
    pub body: Vec<Letter>,
    pub is_horn_rule: bool,
}

impl Production {
    /// `HEAD -> BODY`, to the end of the line.
    pub fn parse(
        cursor: &mut Cursor<'_>,
        letters: &Letters<'_>,
        is_horn_rule: bool,
    ) -> Parsed<Self> {
        let head = letters.letter(cursor)?;
        cursor.expect(Token::Infix(Connective::Implies), "`->` after one letter")?;
        if cursor.peek() == Token::End {
            return Err(cursor.unexpected("letters, or `eps`"));
        }
        let mut body = Vec::new();
        while cursor.peek() != Token::End {
            if !cursor.eat(Token::Name("eps")) && !cursor.eat(Token::Name("ε")) {
                body.push(letters.letter(cursor)?);
            }
        }
        Ok(Production {
            head,
            body,
            is_horn_rule,
        })
    }

    fn add_to(&self, builder: &mut LogicBuilder, name: &str) -> Result<()> {
        let pair = builder.grammar.add_pair(name, self.head, &self.body)?;
        builder.horn.extend(self.is_horn_rule.then_some(pair));
        Ok(())
    }
}

struct ProductionSchema {
    name: String,
    schema: Schema,
    production: Production,
    origin: Diagnostic,
    /// How many edge types have their instances.
    covered: usize,
}

impl ProductionSchema {
    /// `size` counts the letters in the instances of all schemas.
    fn cover_new_edge_types(&mut self, builder: &mut LogicBuilder, size: &mut usize) -> Result<()> {
        let covered = std::mem::replace(&mut self.covered, builder.grammar.edge_types().len());
        let values = self.schema.values(&builder.grammar);
        for value in values.filter(|value| value.edge_type().index() >= covered) {
            *size += 1 + self.production.body.len();
            let limits = builder.patterns.limits();
            limits.check(Limit::CalculusSize, *size)?;
            limits.check(Limit::Rules, builder.grammar.pairs().len() + 1)?;
            let fill = |&letter: &Letter| Schema::fill(letter, value);
            let instance = Production {
                head: fill(&self.production.head),
                body: self.production.body.iter().map(fill).collect(),
                ..self.production
            };
            // An instance that the calculus has under another name is skipped, because the author of a
            // schema has no way to leave it out.
            if let Some(pair) = builder.grammar.pair_of(instance.head, &instance.body) {
                builder.horn.extend(instance.is_horn_rule.then_some(pair));
                continue;
            }
            let name = builder.grammar.lettered_name(&self.name, value);
            instance.add_to(builder, &name)?;
        }
        Ok(())
    }
}

/// Adds productions to a calculus. It keeps the schemas, since a file that uses this one may declare
/// more edge types.
#[derive(Default)]
pub(super) struct Productions {
    schemas: Vec<ProductionSchema>,
    size: usize,
}

impl Productions {
    pub fn has_schema(&self) -> bool {
        !self.schemas.is_empty()
    }

    /// `origin` is the line that states it.
    pub fn add(
        &mut self,
        builder: &mut LogicBuilder,
        title: Title,
        production: Production,
        origin: Diagnostic,
    ) -> Result<()> {
        let Some(schema) = title.schema else {
            return production.add_to(builder, &title.name);
        };
        builder
            .grammar
            .check_rule_name(&title.name, "a production")?;
        let mut schema = ProductionSchema {
            name: title.name,
            schema,
            production,
            origin,
            covered: 0,
        };
        schema.cover_new_edge_types(builder, &mut self.size)?;
        self.schemas.push(schema);
        Ok(())
    }

    pub fn cover_new_edge_types(&mut self, builder: &mut LogicBuilder) -> Result<()> {
        for schema in &mut self.schemas {
            schema
                .cover_new_edge_types(builder, &mut self.size)
                .map_err(|error| {
                    let place = schema.origin.clone().saying(error.message());
                    error.with_diagnostics(vec![place])
                })?;
        }
        Ok(())
    }
}
