//! The signs, words and LaTeX macros that a goal may have beside those of files, as tokens.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::formula::Connective;
use crate::grammar::is_name_char;
use crate::text::lexer::{self, Cursor, Fault, Parsed, Token, is_blank};
use crate::text::read::formula::{converse_signs, edge_type_name};

/// Each meaning, with the ways to type it. No way may be the start of a later one.
type Spellings<T = &'static str> = &'static [(T, &'static [&'static str])];

/// The signs that stand between formulas or terms, by their spelling in files.
const CONNECTIVES: Spellings = &[
    (
        "|-",
        &["|=", "⊨", "⊩", "\\vdash", "\\vDash", "\\Vdash", "\\models"],
    ),
    (
        "<->",
        &[
            "<=>",
            "<==>",
            "<-->",
            "⇔",
            "⟺",
            "≡",
            "\\leftrightarrow",
            "\\Leftrightarrow",
            "\\longleftrightarrow",
            "\\Longleftrightarrow",
            "\\iff",
            "\\equiv",
        ],
    ),
    (
        "=>",
        &["=>", "==>", "⇒", "⟹", "\\Rightarrow", "\\Longrightarrow"],
    ),
    ("≠", &["!=", "\\neq", "\\ne"]),
    (
        "->",
        &[
            "->",
            "-->",
            "\\to",
            "\\rightarrow",
            "\\longrightarrow",
            "\\implies",
            "\\supset",
        ],
    ),
    ("-<", &["-<"]),
    ("&", &["/\\", "&&", "^", "\\land", "\\wedge", "\\&"]),
    ("|", &["\\/", "||", "\\lor", "\\vee"]),
];

/// These words are connectives only after a formula. Their case does not matter.
pub(super) const CONNECTIVE_WORDS: Spellings<Connective> = &[
    (Connective::And, &["and"]),
    (Connective::Or, &["or", "v"]),
    (Connective::Implies, &["implies", "imp"]),
    (Connective::Iff, &["iff"]),
];

/// These words are operators only before a formula. Their case does not matter.
pub(super) const PREFIX_WORDS: Spellings<Token<'static>> = &[
    (Token::Sign('~'), &["not", "neg"]),
    (Token::Box, &["box"]),
    (Token::Diamond, &["dia", "diamond"]),
];

/// These words are atoms, though they may be meant as constants.
pub(super) const CONSTANT_WORDS: Spellings = &[
    ("true", &["top", "verum", "true", "1"]),
    ("false", &["bot", "bottom", "falsum", "false", "0"]),
];

/// The other signs, by their spelling in files.
const SIGNS: Spellings = &[
    ("~", &["!", "-", "∼", "\\neg", "\\lnot", "\\sim"]),
    ("[]", &["[]", "□", "◻", "☐", "\\Box", "\\square"]),
    (
        "<>",
        &[
            "<>",
            "◇",
            "◊",
            "⋄",
            "♢",
            "\\Diamond",
            "\\diamond",
            "\\lozenge",
        ],
    ),
    ("<", &["\\langle"]),
    (">", &["\\rangle"]),
    (")", &["}", "\\}"]),
    ("(", &["{", "\\{"]),
    ("∀", &["\\forall"]),
    ("∃", &["\\exists"]),
    ("true", &["⊤", "\\top"]),
    ("false", &["⊥", "_|_", "\\bot", "\\perp"]),
    ("α", &["\\alpha"]),
    ("β", &["\\beta"]),
    ("γ", &["\\gamma"]),
    ("δ", &["\\delta"]),
    ("θ", &["\\theta"]),
    ("φ", &["\\phi", "\\varphi"]),
    ("χ", &["\\chi"]),
    ("ψ", &["\\psi"]),
];

/// LaTeX's spaces, sizes and marks of mathematics.
const LAYOUT: Spellings = &[(
    " ",
    &[
        "\\,", "\\;", "\\:", "\\!", "\\ ", "\\quad", "\\qquad", "\\left", "\\right", "\\big",
        "\\bigl", "\\bigr", "\\Big", "\\Bigl", "\\Bigr", "\\(", "\\)", "\\[", "\\]", "$$", "$",
    ],
)];

/// The spelling of files for the sign or macro that `text` starts with, and the length of that.
fn sign(table: Spellings, text: &str) -> Option<(&'static str, usize)> {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let is_next = |way: &&&str| {
        let after = text.strip_prefix(**way);
        after.is_some_and(|after| !(way.ends_with(is_letter) && after.starts_with(is_letter)))
    };
    let mut rows = table.iter();
    rows.find_map(|(spelling, ways)| Some((*spelling, ways.iter().find(is_next)?.len())))
}

/// The first token of a typed text, and where it stands.
pub(super) fn scan(text: &str) -> (Token<'_>, Range<usize>) {
    let mut rest = text.trim_start_matches(is_blank);
    while rest.starts_with(['\\', '$'])
        && let Some((_, length)) = sign(LAYOUT, rest)
    {
        rest = rest[length..].trim_start_matches(is_blank);
    }
    // Most tokens start with a character that no other spelling does.
    let is_plain = rest.starts_with(|c: char| c.is_ascii_alphanumeric() || "()~,".contains(c));
    let respelled = (!is_plain).then(|| sign(CONNECTIVES, rest).or_else(|| sign(SIGNS, rest)));
    let (token, length) = match respelled.flatten() {
        Some((spelling, length)) => (lexer::scan(spelling).0, length),
        None => lexer::scan(rest),
    };
    let start = text.len() - rest.len();
    (token, start..start + length)
}

pub(super) fn keyword<T: Copy>(table: Spellings<T>, word: &str) -> Option<T> {
    let is_listed = |ways: &[&str]| ways.iter().any(|way| way.eq_ignore_ascii_case(word));
    let row = table.iter().find(|(_, ways)| is_listed(ways));
    row.map(|&(meaning, _)| meaning)
}

/// The sign for a word that can be an operator. The letter `v` is too often a name to count.
pub(super) fn sign_of_word(word: &str) -> Option<&'static str> {
    let prefix = keyword(PREFIX_WORDS, word).map(|prefix| match prefix {
        Token::Box => "[]",
        Token::Diamond => "<>",
        _ => "~",
    });
    let connective = keyword(CONNECTIVE_WORDS, word).filter(|_| word.len() > 1);
    prefix.or(connective.map(Connective::symbol))
}

fn leading_word(text: &str) -> &str {
    &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
}

pub(super) fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ')
}

/// Whether a formula starts at the cursor, rather than a connective or the end.
pub(super) fn starts_formula(cursor: &Cursor<'_>) -> bool {
    match cursor.peek() {
        // In `box v p` the letter is a connective, and in `box v` an atom.
        Token::Name(word) if keyword(CONNECTIVE_WORDS, word).is_some() => matches!(
            cursor.after().peek(),
            Token::End
                | Token::Infix(_)
                | Token::Arrow
                | Token::Turnstile
                | Token::Sign(')' | ']' | ',')
        ),
        Token::Name(_) | Token::Quantifier(_) | Token::Box | Token::Diamond => true,
        token => matches!(token, Token::Sign('(' | '[' | '<' | '~')),
    }
}

/// Whether the `[` at the cursor opens a modality, as in `[a]p`. In `[a] & p` it only groups.
pub(super) fn is_at_box(cursor: &Cursor<'_>) -> bool {
    let mut ahead = cursor.after();
    if ahead.peek() == Token::Sign(']') {
        return true;
    }
    converse_signs(&mut ahead);
    edge_type_name(&mut ahead).is_ok() && ahead.eat(Token::Sign(']')) && starts_formula(&ahead)
}

/// Takes a name. That of a macro may go on, as in `\phi_1`, and `p_{12}` loses its braces.
pub(super) fn take_name<'a>(cursor: &mut Cursor<'a>) -> Parsed<(Cow<'a, str>, Range<usize>)> {
    let Token::Name(word) = cursor.peek() else {
        return Err(cursor.unexpected("a name"));
    };
    let (text, span) = (cursor.text(), cursor.span());
    let (mut name, mut length) = (Cow::Borrowed(word), span.len());
    if text.starts_with('\\') && !matches!(word, "true" | "false") {
        let tail = leading_word(&text[length..]);
        name.to_mut().push_str(tail);
        length += tail.len();
    }
    let index = text[length..].strip_prefix('{').map_or("", leading_word);
    if name.ends_with('_') && !index.is_empty() && text[length + 1 + index.len()..].starts_with('}')
    {
        name.to_mut().push_str(index);
        length += "{}".len() + index.len();
    }
    cursor.take_bytes(length);
    Ok((name, span.start..span.start + length))
}

/// Takes a box or a diamond of `length` bytes if it has a subscript, as `□ₐ`, `□_a` and `\Box_{a}` do.
pub(super) fn take_subscript(cursor: &mut Cursor<'_>, length: usize) -> Option<String> {
    let after = &cursor.text()[length..];
    let lowered = &after[..after.find(|c| !is_subscript(c)).unwrap_or(after.len())];
    let word = after.strip_prefix('_').map_or("", leading_word);
    let braced = after
        .strip_prefix("_{")
        .and_then(|inner| inner.split_once('}'));
    let is_whole = || starts_formula(&Cursor::with_scanner(&after[1 + word.len()..], scan));
    let (subscript, more): (String, usize) = match (braced, word.chars().next()) {
        _ if !lowered.is_empty() => (lowered.nfkc().collect(), lowered.len()),
        (Some((inner, _)), _) => (inner.trim().to_owned(), "_{}".len() + inner.len()),
        (None, Some(_)) if is_whole() => (word.to_owned(), 1 + word.len()),
        // To LaTeX a subscript without braces is one character, so `\Box_ap` is `[a]p`.
        (None, Some(first)) if cursor.text().starts_with('\\') => {
            (first.to_string(), 1 + first.len_utf8())
        }
        _ => return None,
    };
    cursor.take_bytes(length + more);
    Some(subscript)
}

/// As [`Cursor::unexpected`], but it names a LaTeX macro that is not known.
pub(super) fn unexpected(cursor: &Cursor<'_>, expected: &str) -> Fault {
    if cursor.peek() != Token::Sign('\\') {
        return cursor.unexpected(expected);
    }
    let (start, text) = (cursor.span().start, cursor.text());
    let name = &text[..1 + leading_word(&text[1..]).len()];
    let message = format!("`{name}` is not one of the LaTeX macros that a goal may have");
    Fault::new(start..start + name.len(), message)
}

pub(super) fn expect(cursor: &mut Cursor<'_>, sign: char, expected: &str) -> Parsed<()> {
    match cursor.eat(Token::Sign(sign)) {
        true => Ok(()),
        false => Err(unexpected(cursor, expected)),
    }
}

/// What stands between a name's brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enclosed {
    OneTerm,
    SeveralTerms,
    /// There is a connective among them.
    Formulas,
}

/// `text` starts with the opening bracket. Only so much of it is looked at, to keep the pass linear.
pub(super) fn enclosed(text: &str) -> Enclosed {
    const LOOKAHEAD: usize = 256;
    let mut found = Enclosed::OneTerm;
    let mut depth = 0;
    let mut is_after_word = false;
    let mut previous = '(';
    for c in text.chars().take(LOOKAHEAD) {
        match c {
            '(' => depth += 1,
            ')' if depth == 1 => break,
            ')' => depth -= 1,
            ',' if depth == 1 => found = Enclosed::SeveralTerms,
            _ if is_name_char(c) && is_after_word && !is_name_char(previous) => {
                return Enclosed::Formulas;
            }
            _ if c == ',' || is_blank(c) || is_name_char(c) => {}
            _ => return Enclosed::Formulas,
        }
        is_after_word = is_name_char(c) || c == ')' || (is_after_word && is_blank(c));
        previous = c;
    }
    found
}
