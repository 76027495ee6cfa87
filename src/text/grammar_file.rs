//! Bare context-free grammars, as tools for path queries write them: `S -> a S b | a b`.

use super::decode;
use super::lexer::is_blank;
use crate::base::{Diagnostic, Error, Limits, Result};
use crate::formula::{Logic, LogicBuilder};
use crate::grammar::{Grammar, Letter};

const ARROWS: [&str; 3] = ["->", "→", "::="];
const EMPTY_STRING: [&str; 3] = ["epsilon", "eps", "ε"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum GrammarToken<'a> {
    /// With any `~` before it, and any quotes round its name.
    Symbol(&'a str),
    Arrow,
    Bar,
}

/// The tokens of a line. A symbol is any text up to a blank, an arrow or a bar, or a text in quotes.
fn tokens(mut line: &str) -> Vec<GrammarToken<'_>> {
    let arrow_at = |text: &str| ARROWS.into_iter().find(|arrow| text.starts_with(arrow));
    let mut tokens = Vec::new();
    loop {
        line = line.trim_start_matches(is_blank);
        let (token, length) = if line.is_empty() || line.starts_with('#') {
            return tokens;
        } else if let Some(arrow) = arrow_at(line) {
            (GrammarToken::Arrow, arrow.len())
        } else if line.starts_with('|') {
            (GrammarToken::Bar, 1)
        } else {
            let mut is_quoted = false;
            let ends_symbol = |&(at, c): &(usize, char)| {
                is_quoted ^= c == '"';
                !is_quoted && (is_blank(c) || c == '|' || arrow_at(&line[at..]).is_some())
            };
            let end = line
                .char_indices()
                .find(ends_symbol)
                .map_or(line.len(), |(at, _)| at);
            (GrammarToken::Symbol(&line[..end]), end)
        };
        tokens.push(token);
        line = &line[length..];
    }
}

fn letter(grammar: &mut Grammar, symbol: &str) -> Result<Letter> {
    let name = symbol.trim_start_matches(['~', '¬']);
    let unquoted = name
        .strip_prefix('"')
        .and_then(|name| name.strip_suffix('"'));
    grammar.add_edge_type(unquoted.unwrap_or(name))?;
    grammar.letter(symbol)
}

/// Adds the productions of one line. `head` is that of the line before, which a `|` continues.
fn add_line(
    builder: &mut LogicBuilder,
    head: &mut Option<Letter>,
    tokens: &[GrammarToken<'_>],
) -> Result<()> {
    let malformed =
        || Error::bad_input("expected one symbol, `->`, and alternatives with `|` between them");
    let alternatives = match tokens {
        [] => return Ok(()),
        [GrammarToken::Bar, rest @ ..] => rest,
        [GrammarToken::Symbol(symbol), GrammarToken::Arrow, rest @ ..] => {
            *head = Some(letter(builder.grammar(), symbol)?);
            rest
        }
        _ => return Err(malformed()),
    };
    let head = head.ok_or_else(malformed)?;
    for alternative in alternatives.split(|&token| token == GrammarToken::Bar) {
        let grammar = builder.grammar();
        let mut body = Vec::new();
        for token in alternative {
            match token {
                GrammarToken::Symbol(symbol) if EMPTY_STRING.contains(symbol) => {}
                GrammarToken::Symbol(symbol) => body.push(letter(grammar, symbol)?),
                _ => return Err(malformed()),
            }
        }
        if grammar.pair_of(head, &body).is_none() {
            let name = format!("p{}", grammar.pairs().len() + 1);
            let pair = grammar.add_pair(&name, head, &body)?;
            builder.add_horn_rule(pair);
        }
    }
    Ok(())
}

/// Reads a bare context-free grammar, such as `S -> a S b | a b`, as a calculus of Horn rules alone.
/// They are called `p1`, `p2` and so on. `epsilon`, or nothing, is the empty string.
///
/// It gives `None` if the first line is no production, as in every `.gs` file.
///
/// # Errors
/// A later line is malformed, or the file cannot be [decoded](decode).
pub fn read_grammar(file: &str, bytes: &[u8], limits: &Limits) -> Result<Option<Logic>> {
    let text = decode(file, bytes, &['#'], limits)?;
    let first = text.lines().map(tokens).find(|tokens| !tokens.is_empty());
    if !matches!(first.as_deref(), Some([GrammarToken::Symbol(head), GrammarToken::Arrow, ..]) if *head != "calculus")
    {
        return Ok(None);
    }
    let mut builder = LogicBuilder::new();
    let mut head = None;
    for (number, line) in (1..).zip(text.lines()) {
        add_line(&mut builder, &mut head, &tokens(line)).map_err(|error| {
            let place = Diagnostic::new(file, number, line, 0..line.len(), error.message());
            error.with_diagnostics(vec![place])
        })?;
    }
    builder.build().map(Some)
}
