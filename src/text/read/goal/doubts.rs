//! Readings that are legal, and that their author is unlikely to have meant.
//!
//! The parser records how each name is used. Some doubts arise at one place, and the parser raises
//! them at once. The others compare the uses in the goal and all its premises, and are found here.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use super::names::first_letter;
use super::notation::{CONNECTIVE_WORDS, PREFIX_WORDS};
use crate::bits::Map;

const MOST_DOUBTS: usize = 20;

/// The capitals that the literature uses for modal, epistemic, deontic and temporal operators.
const OPERATOR_LETTERS: [char; 11] = ['L', 'M', 'K', 'B', 'O', 'P', 'F', 'G', 'H', 'N', 'X'];

/// Where something was typed.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    /// The number of the text, among the goal and its premises.
    pub text: usize,
    pub span: Range<usize>,
}

/// One way to use a name that no quantifier binds and no rule writes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use<'a> {
    pub name: Cow<'a, str>,
    pub is_term: bool,
    pub arity: usize,
}

/// What one attempt to read a goal and its premises has seen.
#[derive(Debug, Default)]
pub(super) struct NameRecord<'a> {
    /// The first place of each use.
    uses: BTreeMap<Use<'a>, Spot>,
    doubts: Vec<(Spot, String)>,
    /// How many quantifiers bind nothing.
    pub vacuous: usize,
    /// The first `=`.
    pub equation: Option<Spot>,
}

impl<'a> NameRecord<'a> {
    pub fn note_use(&mut self, used: Use<'a>, place: Spot) {
        self.uses.entry(used).or_insert(place);
    }

    /// Raises a doubt, unless the same was raised already.
    pub fn doubt(&mut self, place: Spot, message: String) {
        if self.doubts.len() < MOST_DOUBTS && self.doubts.iter().all(|known| known.1 != message) {
            self.doubts.push((place, message));
        }
    }

    /// All doubts, in the order of their places.
    pub fn into_doubts(mut self) -> Vec<(Spot, String)> {
        let uses = std::mem::take(&mut self.uses);
        for ((one, first), (other, second)) in uses.iter().zip(uses.iter().skip(1)) {
            if let Some(message) = clash(one, other) {
                let later = std::cmp::max_by_key(first, second, |at| (at.text, at.span.start));
                self.doubt(later.clone(), message);
            }
        }
        let bare = uses
            .iter()
            .filter(|(used, _)| !used.is_term && used.arity == 0);
        let atoms = Atoms::new(bare.clone().map(|(used, _)| &*used.name));
        for (used, place) in bare {
            if let Some(message) = atoms.doubt(&used.name) {
                self.doubt(place.clone(), message);
            }
        }
        (self.doubts).sort_by_key(|(place, _)| (place.text, place.span.start));
        self.doubts
    }
}

/// Two uses of one name have nothing to do with each other.
fn clash(one: &Use<'_>, other: &Use<'_>) -> Option<String> {
    let name = &one.name;
    (*name == other.name).then(|| match one.is_term == other.is_term {
        true => format!(
            "`{name}` has {} and also {} arguments, which makes two unrelated symbols",
            one.arity, other.arity
        ),
        false => {
            format!("`{name}` stands as a formula and also as a term, and the two are unrelated")
        }
    })
}

/// The atoms without arguments, each with how many atoms are that letter under some operators.
struct Atoms<'a>(Map<&'a str, AtomCount>);

#[derive(Clone, Copy, Default)]
struct AtomCount {
    is_atom: bool,
    as_operand: usize,
}

impl<'a> Atoms<'a> {
    fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut counts: Map<&str, AtomCount> = Map::default();
        for name in names {
            counts.entry(name).or_default().is_atom = true;
            if let Some(operand) = glued_operand(name) {
                counts.entry(operand).or_default().as_operand += 1;
            }
        }
        Atoms(counts)
    }

    fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|count| count.is_atom)
    }

    fn doubt(&self, name: &str) -> Option<String> {
        // `Lp -> Mp` has no `p`, but `Fa -> Ga` may well be two atoms.
        let is_meant = |operand: &&str| {
            self.has(operand)
                || (self.0[operand].as_operand > 1 && operand.starts_with(['p', 'q', 'r']))
        };
        if let Some(operand) = glued_operand(name).filter(is_meant) {
            return Some(format!(
                "`{name}` is read as one atom, which has nothing to do with `{operand}`; \
                 the operators are written `[]{operand}`, `<>{operand}` and `~{operand}`"
            ));
        }
        let first = first_letter(name);
        let mut words = CONNECTIVE_WORDS.iter().flat_map(|(_, words)| *words);
        let joins = |word: &&&str| {
            let second = name[first.len()..].strip_prefix(**word);
            second.is_some_and(|second| {
                first_letter(second) == second && (self.has(first) || self.has(second))
            }) && name.len() > first.len() + word.len()
        };
        if let Some(word) = words.find(joins) {
            return Some(format!(
                "`{name}` is read as one atom; as a connective, `{word}` needs blanks round it"
            ));
        }
        let lower = name.to_lowercase();
        (first == name && lower != name && self.has(&lower))
            .then(|| format!("`{name}` and `{lower}` are two atoms, since case matters"))
    }
}

/// The letter at the end of a name that is otherwise all operators, as in `LMp`, `boxp` and `K_ap`.
fn glued_operand(name: &str) -> Option<&str> {
    let mut rest = name;
    while first_letter(rest) != rest {
        let mut words = PREFIX_WORDS
            .iter()
            .flat_map(|(_, words)| words.iter().rev());
        rest = match words.find_map(|word| rest.strip_prefix(word)) {
            Some(after) => after,
            None if rest.starts_with(OPERATOR_LETTERS) => &rest[first_letter(rest).len()..],
            None => return None,
        };
    }
    (rest != name && rest.starts_with(char::is_alphabetic)).then_some(rest)
}
