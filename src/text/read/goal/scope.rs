//! The variables after a typed quantifier, and which of them are in scope.

use std::borrow::Cow;
use std::ops::Range;

use super::names::{Convention, continues_variables, first_letter, letters};
use super::notation::{sign_of_word, starts_formula, take_name};
use crate::bits::{Map, Set};
use crate::formula::Quantifier;
use crate::text::lexer::{Cursor, Parsed, Token};

/// A variable's name, and where it was typed.
type Variable<'a> = (Cow<'a, str>, Range<usize>);

/// A quantifier with its variables, as in `∀x`, `(∀x)`, `forall x y.` or `forall x,`.
pub(super) struct VariableList<'a> {
    pub quantifier: Quantifier,
    pub variables: Vec<Variable<'a>>,
    /// Whether the scope reaches as far right as it can. It does after a full stop or a comma.
    pub is_wide: bool,
    /// Whether there is one variable and a full stop.
    pub is_as_in_files: bool,
}

/// The quantifier that comes next. The words `forall` and `exists` are names unless a variable follows.
fn quantifier_at(cursor: &Cursor<'_>) -> Option<Quantifier> {
    let quantifier = match cursor.peek() {
        Token::Quantifier(quantifier) => return Some(quantifier),
        Token::Name("forall") => Quantifier::Forall,
        Token::Name("exists") => Quantifier::Exists,
        _ => return None,
    };
    matches!(cursor.after().peek(), Token::Name(_)).then_some(quantifier)
}

/// Takes a quantifier and its variables, if one comes next.
pub(super) fn variable_list<'a>(
    cursor: &mut Cursor<'a>,
    convention: Convention,
) -> Parsed<Option<VariableList<'a>>> {
    let is_bracketed = cursor.peek() == Token::Sign('(');
    let mut ahead = if is_bracketed {
        cursor.after()
    } else {
        cursor.clone()
    };
    let Some(quantifier) = quantifier_at(&ahead) else {
        return Ok(None);
    };
    ahead.bump();
    let list = |variables: Vec<Variable<'a>>, is_wide, has_full_stop| VariableList {
        quantifier,
        is_as_in_files: has_full_stop && variables.len() == 1,
        variables,
        is_wide,
    };
    let mut end = ahead.clone();
    let mut variables = names(&mut end, true)?;
    if is_bracketed {
        // `(∀x p)` is a formula in brackets, and `(∀x y)` a quantifier only if a formula follows.
        if !end.eat(Token::Sign(')')) || !starts_formula(&end) {
            return Ok(None);
        }
        *cursor = end;
        return Ok(Some(list(unglued(variables, convention), false, false)));
    }
    if end.eat(Token::Sign('.')) {
        *cursor = end;
        return Ok(Some(list(unglued(variables, convention), true, true)));
    }
    *cursor = ahead;
    variables = match convention {
        Convention {
            spaces_arguments: true,
            ..
        } => names(cursor, false)?,
        Convention {
            glues_variables: true,
            ..
        } => glued_variables(cursor)?,
        _ => vec![variable(cursor)?],
    };
    while cursor.eat(Token::Sign(',')) {
        let after = cursor.after();
        let is_listed = matches!((variables.last(), cursor.peek()), (Some(last), Token::Name(next))
            if continues_variables(&last.0, next));
        if !is_listed || !(starts_formula(&after) || after.peek() == Token::Sign(',')) {
            return Ok(Some(list(variables, true, false)));
        }
        variables.push(variable(cursor)?);
    }
    Ok(Some(list(variables, false, false)))
}

fn variable<'a>(cursor: &mut Cursor<'a>) -> Parsed<Variable<'a>> {
    match cursor.peek() {
        Token::Name(name) if !matches!(name, "true" | "false") => take_name(cursor),
        _ => Err(cursor.unexpected("a variable")),
    }
}

/// Takes one or more names, up to the next quantifier. Blanks separate them, and commas may.
fn names<'a>(cursor: &mut Cursor<'a>, takes_commas: bool) -> Parsed<Vec<Variable<'a>>> {
    let mut names = vec![variable(cursor)?];
    loop {
        let mut ahead = cursor.clone();
        if takes_commas {
            ahead.eat(Token::Sign(','));
        }
        let is_name = matches!(ahead.peek(), Token::Name(name) if !is_operator(name));
        if !is_name || quantifier_at(&ahead).is_some() {
            return Ok(names);
        }
        names.push(variable(&mut ahead)?);
        *cursor = ahead;
    }
}

fn is_operator(word: &str) -> bool {
    matches!(word, "true" | "false") || sign_of_word(word).is_some()
}

/// How many bytes at the start of a word are variables: two of `xyRxy`, and one of `xp`.
fn length_of_variables(word: &str) -> usize {
    let pairs = letters(word).zip(letters(word).skip(1));
    let listed = pairs.take_while(|(previous, next)| continues_variables(previous, next));
    first_letter(word).len() + listed.map(|(_, next)| next.len()).sum::<usize>()
}

/// Cuts each name such as `xy` into its variables, if the convention is to.
fn unglued(variables: Vec<Variable<'_>>, convention: Convention) -> Vec<Variable<'_>> {
    let mut cut = Vec::new();
    for (name, span) in variables {
        if convention.glues_variables && length_of_variables(&name) == name.len() {
            cut.extend(letters(&name).map(|letter| (letter.to_owned().into(), span.clone())));
        } else {
            cut.push((name, span));
        }
    }
    cut
}

/// Takes the variables at the start of a word, and leaves the rest of it.
fn glued_variables<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Variable<'a>>> {
    let (word, span) = match cursor.peek() {
        Token::Name(word) if cursor.text().starts_with(word) => (word, cursor.span()),
        _ => return Ok(vec![variable(cursor)?]),
    };
    let length = length_of_variables(word);
    let is_apart = cursor.after().span().start > span.end;
    // In `∀xs P(xs)` the variable has two letters, and in `∀x_{1}` it goes on after the word.
    let is_long = length < word.len() && is_apart && !word.contains(char::is_uppercase);
    if is_long || word[..length].ends_with('_') {
        return Ok(vec![variable(cursor)?]);
    }
    let span = span.start..span.start + length;
    cursor.take_bytes(length);
    Ok(letters(&word[..length])
        .map(|letter| (letter.into(), span.clone()))
        .collect())
}

struct Binding<'a> {
    variable: Variable<'a>,
    is_used: bool,
    is_wide: bool,
    /// How many groups were open at the quantifier.
    depth: usize,
    /// Whether its scope has gone past a connective that is outside all brackets of the scope.
    has_passed_connective: bool,
    /// The position of the outer binding of the same name, which this one hides.
    hidden: Option<usize>,
}

/// The quantifiers whose scope the parser is in.
#[derive(Default)]
pub(super) struct BinderScope<'a> {
    bindings: Vec<Binding<'a>>,
    /// For each name, the position of its innermost binding.
    innermost: Map<Cow<'a, str>, usize>,
    /// The variables of the quantifiers without a full stop whose scope has ended.
    left: Set<Cow<'a, str>>,
}

impl<'a> BinderScope<'a> {
    /// Starts the scope of a quantifier. Gives a doubt if it seems to take an outer scope for ended.
    pub fn enter(
        &mut self,
        name: Cow<'a, str>,
        span: Range<usize>,
        is_wide: bool,
        depth: usize,
    ) -> Option<String> {
        let hidden = self.innermost.insert(name.clone(), self.bindings.len());
        let overrun = hidden.filter(|&outer| self.bindings[outer].has_passed_connective);
        let doubt = overrun.map(|_| {
            format!(
                "this `{name}` is inside the scope of an earlier one: \
                 a quantifier with a full stop or a comma reaches as far right as it can"
            )
        });
        self.bindings.push(Binding {
            variable: (name, span),
            is_used: false,
            is_wide,
            depth,
            has_passed_connective: false,
            hidden,
        });
        doubt
    }

    /// Ends the scope of the innermost quantifier, and gives its variable if that was never used.
    pub fn leave(&mut self) -> Option<Variable<'a>> {
        let binding = self.bindings.pop()?;
        let name = &binding.variable.0;
        match binding.hidden {
            Some(outer) => self.innermost.insert(name.clone(), outer),
            None => self.innermost.remove(name),
        };
        self.left.extend((!binding.is_wide).then(|| name.clone()));
        (!binding.is_used).then_some(binding.variable)
    }

    /// Notes a binary connective that stands in so many groups.
    pub fn note_connective(&mut self, depth: usize) {
        let alongside = self.bindings.iter_mut().rev();
        alongside
            .take_while(|binding| binding.depth == depth && !binding.has_passed_connective)
            .for_each(|binding| binding.has_passed_connective = binding.is_wide);
    }

    pub fn binds(&self, name: &str) -> bool {
        self.innermost.contains_key(name)
    }

    /// Notes an occurrence of a name, and tells whether a quantifier binds it.
    pub fn note_use(&mut self, name: &str) -> bool {
        let position = self.innermost.get(name);
        position
            .inspect(|&&at| self.bindings[at].is_used = true)
            .is_some()
    }

    /// Whether a quantifier without a full stop bound this name earlier in the formula.
    pub fn has_just_left(&self, name: &str) -> bool {
        self.left.contains(name)
    }
}
