//! TPTP's words.

use std::borrow::Cow;

use crate::Result;
use crate::problems::scanner::{Lexicon, Scanner};
use crate::problems::vocabulary::Vocabulary;

pub const LEXICON: Lexicon = Lexicon {
    line_comments: &["%"],
    has_primes: false,
    ignores_case: false,
};

/// Takes a text between two of the quotes that comes next, in which `\` escapes the next character.
fn quoted<'a>(scanner: &mut Scanner<'a>) -> Result<Cow<'a, str>> {
    let (start, rest) = (scanner.position(), scanner.rest());
    let mut characters = rest.char_indices();
    let quote = characters.next().map(|(_, quote)| quote);
    let mut content = String::new();
    while let Some((at, c)) = characters.next() {
        match c {
            _ if Some(c) == quote => {
                scanner.advance(at + 1);
                return Ok(Cow::Owned(content));
            }
            '\n' => break,
            '\\' => content.extend(characters.next().map(|(_, escaped)| escaped)),
            // Two names in a legacy code page could differ only here.
            char::REPLACEMENT_CHARACTER => {
                let message = "this name has a byte that is not UTF-8; save the file as UTF-8";
                return Err(scanner.error(start..start + at, message));
            }
            _ => content.push(c),
        }
    }
    Err(scanner.error(start..start + 1, "this quote is never closed"))
}

/// Takes a word, with or without single quotes: `p` and `'p'` are one name.
pub fn name<'a>(scanner: &mut Scanner<'a>, what: &str) -> Result<Cow<'a, str>> {
    if scanner.is_at("'") {
        return quoted(scanner);
    }
    let word = scanner.word().map(Cow::Borrowed);
    word.ok_or_else(|| scanner.unexpected(what))
}

/// Takes a word that TPTP defines, such as `$true`, and gives it without its `$`.
pub fn defined_word<'a>(scanner: &mut Scanner<'a>, what: &str) -> Result<&'a str> {
    let before = *scanner;
    let word = scanner.eat("$").then(|| scanner.word()).flatten();
    word.ok_or_else(|| before.unexpected(what))
}

/// Skips to the `)` that ends the statement, and takes it and the full stop.
pub fn skip_to_end(scanner: &mut Scanner<'_>) -> Result<()> {
    let mut depth = 0_usize;
    loop {
        match scanner.peek() {
            ")" if depth == 0 => return scanner.expect(&[")", "."]),
            "" => return Err(scanner.unexpected("`)`")),
            "'" | "\"" => {
                quoted(scanner)?;
                continue;
            }
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        scanner.bump();
    }
}

/// Takes the name of a function or a predicate, and gives gseq's name for it.
pub fn functor(scanner: &mut Scanner<'_>, names: &Vocabulary<'_>, what: &str) -> Result<String> {
    let start = scanner.position();
    let token = scanner.peek();
    let unread = if token == "$" {
        let signs = String::from_iter(std::iter::from_fn(|| scanner.eat("$").then_some('$')));
        Some(format!("`{signs}{}`", scanner.bump()))
    } else if token == "\"" {
        Some("distinct objects, in double quotes".to_owned())
    } else if scanner
        .rest()
        .trim_start_matches(['-', '+'])
        .starts_with(|c: char| c.is_ascii_digit())
    {
        scanner.eat_any(&["-", "+"]);
        Some(format!(
            "arithmetic, such as the number `{}`",
            scanner.bump()
        ))
    } else {
        None
    };
    if let Some(unread) = unread {
        return Err(scanner.refuse(start, &unread));
    }
    symbol(scanner, names, what)
}

/// Takes any name, and gives gseq's name for it.
pub fn symbol(scanner: &mut Scanner<'_>, names: &Vocabulary<'_>, what: &str) -> Result<String> {
    let word = name(scanner, what)?;
    // A quoted name could look like a variable.
    let is_plain = word.starts_with(|c: char| c.is_ascii_lowercase())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    Ok(names.symbol(&word, is_plain))
}
