//! Finds a file's edge types before its lines are parsed, since `[]` and `for x in` depend on all of them.

use super::axiom::starts_axiom;
use super::formula::{converse_signs, edge_type_name};
use super::rule::KINDS;
use super::source::{Source, SourceLine};
use super::step::states_lemma;
use crate::base::Result;
use crate::grammar::{EdgeType, Grammar};
use crate::text::lexer::{Cursor, Parsed, Token};

/// Adds the types on the `edges` lines of `lines` to the grammar, or if there is no such line those
/// that are mentioned. Returns the first type that is declared.
pub(super) fn collect(
    lines: &Source<'_>,
    with_proofs: bool,
    grammar: &mut Grammar,
    faults: &mut Source<'_>,
) -> Result<Option<EdgeType>> {
    let in_calculus =
        |(_, cursor): &(SourceLine<'_>, Cursor<'_>)| cursor.peek() != Token::Name("proof");
    let (mut declared, mut first) = (false, None);
    for (line, mut cursor) in lines.remainder().take_while(in_calculus) {
        if cursor.eat(Token::Name("edges")) {
            declared = true;
            first = first.or(faults.note(line, declare(&mut cursor, grammar))?.flatten());
        }
    }
    if !declared {
        let mut variable = None;
        for (_, cursor) in lines
            .remainder()
            .take_while(|line| with_proofs || in_calculus(line))
        {
            // A bad name is left out here, and reported where it is parsed.
            mentions(cursor, &mut variable, |name| {
                _ = grammar.add_edge_type(name)
            });
        }
    }
    Ok(first)
}

fn declare(cursor: &mut Cursor<'_>, grammar: &mut Grammar) -> Parsed<Option<EdgeType>> {
    let mut first = None;
    while cursor.peek() != Token::End {
        let start = cursor.span().start;
        let edge_type = grammar
            .add_edge_type(edge_type_name(cursor)?)
            .map_err(cursor.blame(start))?;
        first.get_or_insert(edge_type);
        cursor.eat(Token::Sign(','));
    }
    Ok(first)
}

/// The `x` of a line that starts `WORD NAME for x`.
fn schema_variable<'a>(cursor: &Cursor<'a>) -> Option<&'a str> {
    let mut rest = cursor.clone();
    rest.bump();
    rest.bump();
    rest.eat(Token::Name("for")).then(|| rest.name("").ok())?
}

/// Reports the edge types in one line. `variable` is the `x` of the rule that the line is in.
fn mentions<'a>(
    mut cursor: Cursor<'a>,
    variable: &mut Option<&'a str>,
    mut report: impl FnMut(&str),
) {
    let tokens = |mut cursor: Cursor<'a>| {
        std::iter::from_fn(move || {
            let token = cursor.quoted().map_or_else(|| cursor.bump(), Token::Name);
            Some(token).filter(|&token| token != Token::End)
        })
    };
    let mut has_atoms = tokens(cursor.clone()).any(|token| token == Token::Turnstile);
    match cursor.peek() {
        Token::Name(
            "gseq" | "calculus" | "use" | "contexts" | "goals" | "semantics" | "search",
        ) => return,
        Token::Name("horn" | "production") => {
            let own = schema_variable(&cursor);
            for token in tokens(cursor).skip_while(|&token| token != Token::Sign(':')) {
                match token {
                    Token::Name(name) if Some(name) != own => report(name),
                    _ => {}
                }
            }
            return;
        }
        // A step of a proof may start with the same word. It has no colon, which tells the two apart.
        _ if starts_axiom(&cursor) && cursor.has_ahead(Token::Sign(':')) => {
            *variable = schema_variable(&cursor);
        }
        Token::Name("proof") => {
            *variable = None;
            (0..3).for_each(|_| _ = cursor.bump());
        }
        _ if states_lemma(&cursor) => while cursor.bump() != Token::Sign(':') {},
        Token::Name(word) if !has_atoms && KINDS.iter().any(|kind| kind.name() == word) => {
            *variable = schema_variable(&cursor);
        }
        // A step's rule and vertices name no new type; its bindings may.
        Token::Name(word) if word != "let" && !has_atoms => {
            while !matches!(cursor.bump(), Token::Name("with") | Token::End) {}
        }
        _ => {}
    }
    let variable = variable.filter(|_| cursor.peek() != Token::Name("let"));
    let mut letter = |cursor: &mut Cursor<'a>, is_closed: &dyn Fn(Token<'_>) -> bool| {
        converse_signs(cursor);
        let is_variable = variable.is_some_and(|name| cursor.peek() == Token::Name(name));
        if let Ok(name) = edge_type_name(cursor)
            && !is_variable
            && is_closed(cursor.peek())
        {
            report(name);
        }
    };
    loop {
        match cursor.bump() {
            Token::End => return,
            Token::Turnstile => has_atoms = false,
            Token::Name(_) if has_atoms => {
                letter(&mut cursor, &|_| true);
                if cursor.eat(Token::Sign('{')) {
                    while !matches!(cursor.bump(), Token::Sign('}') | Token::End) {}
                }
                _ = cursor.name("");
            }
            Token::Sign('[' | '<') => {
                letter(&mut cursor, &|next| matches!(next, Token::Sign(']' | '>')))
            }
            _ => {}
        }
    }
}
