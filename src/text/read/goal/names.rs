//! The conventions for quantified formulas, and how they cut a word into names.

use super::notation::is_subscript;

/// One way to read the words of a goal that has quantifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Convention {
    /// A variable is one letter, and the formula may follow it at once: `∀xP(x)`.
    pub glues_variables: bool,
    /// A predicate is one capital, and its arguments follow it at once: `Rxy`.
    pub glues_arguments: bool,
    /// Blanks separate arguments, and a comma ends a list of variables: `forall x y, R x y`.
    pub spaces_arguments: bool,
}

impl Convention {
    /// The alternatives to the notation of files. Those that change less come first.
    pub const ALTERNATIVES: [Convention; 4] = [
        Convention::new(false, false, true),
        Convention::new(true, false, false),
        Convention::new(false, true, false),
        Convention::new(true, true, false),
    ];

    const fn new(glues_variables: bool, glues_arguments: bool, spaces_arguments: bool) -> Self {
        Convention {
            glues_variables,
            glues_arguments,
            spaces_arguments,
        }
    }
}

/// The first letter of a word with its index and primes, as in `x`, `x1`, `x_1`, `x₁` and `x'`.
pub(super) fn first_letter(word: &str) -> &str {
    let is_mark = |c: char| c.is_numeric() || is_subscript(c) || c == '\'' || c == '_';
    let mut characters = word.char_indices().skip(1);
    // The character after `_` is the index, even if it is a letter.
    let end = characters.find(|&(at, c)| !is_mark(c) && !word[..at].ends_with('_'));
    &word[..end.map_or(word.len(), |(at, _)| at)]
}

/// A word cut into its [letters](first_letter).
pub(super) fn letters(mut word: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        let letter = first_letter(word);
        word = &word[letter.len()..];
        (!letter.is_empty()).then_some(letter)
    })
}

/// Whether a word can be a predicate with its arguments, as `Fx` and `Rxa1` can.
pub(super) fn is_glued_atom(word: &str) -> bool {
    let mut arguments = letters(word).skip(1).peekable();
    word.starts_with(char::is_uppercase)
        && arguments.peek().is_some()
        && arguments.all(|argument| argument.starts_with(char::is_lowercase))
}

/// Whether `next` goes on a list of variables after `previous`, as `y` after `x` or `a2` after `a1`.
/// That tells `∀x,y R(x,y)` from `∀x, p(x)`, and `∀xy` from `∀xp`.
pub(super) fn continues_variables(previous: &str, next: &str) -> bool {
    let (Some(first), Some(second)) = (previous.chars().next(), next.chars().next()) else {
        return false;
    };
    let is_late = |letter: char| ('u'..='z').contains(&letter);
    let distance = u32::from(second).checked_sub(first.into());
    first_letter(next) == next
        && next != previous
        && (matches!(distance, Some(0 | 1)) || (is_late(first) && is_late(second)))
}
