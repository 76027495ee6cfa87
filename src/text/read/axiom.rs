//! From a Scott-Lemmon axiom to the rule for its frame condition.
//!
//! For strings of letters h, i, j and k, the axiom `<h>[i]p -> [j]<k>p` is valid in a frame exactly
//! if every fork closes into a square:
//!
//! ```text
//!     w --h--> u
//!     |        :        for all w, u and v with these paths h and j,
//!     j        i        there is a z with the paths i and k
//!     v        v
//!     v ..k..> z
//! ```
//!
//! If k is empty, z is v. If i is then one letter, the condition is the production `i -> ~h j`. So
//! `[]p -> [][]p`, with i = `a` and j = `a a`, gives `a -> a a`. The same holds with the sides swapped.
//! If both i and k are empty, the condition is u = v, which no rule can say.

use super::production::Production;
use super::title::Title;
use crate::base::{Error, Result};
use crate::calculus::Shape;
use crate::formula::{Connective, RulePattern, Term, Terms, View};
use crate::grammar::Letter;
use crate::text::lexer::{Cursor, Token};

/// Whether a line of the calculus is an axiom. The word is no keyword: in the line of a rule, which
/// has a turnstile, it may name a vertex.
pub(super) fn starts_axiom(cursor: &Cursor<'_>) -> bool {
    cursor.peek() == Token::Name("axiom") && !cursor.has_ahead(Token::Turnstile)
}

pub(super) enum FrameRule {
    Horn(Production),
    Geometric(Box<RulePattern>),
}

/// One half of the square in the diagram above. The antecedent of an axiom, and the negation of its
/// consequent, each read as some diamonds followed by some boxes.
#[derive(Default)]
struct SquareHalf {
    /// The path that is given: h or j.
    diamonds: Vec<Letter>,
    /// The path that must exist: i or k.
    boxes: Vec<Letter>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct SignedAtom {
    atom: Term,
    is_negated: bool,
}

/// Reads a formula, or its negation, as diamonds, boxes and a literal, pushing `~` inwards.
fn side(
    terms: &Terms,
    mut formula: Term,
    mut is_negated: bool,
) -> Option<(SquareHalf, SignedAtom)> {
    let mut side = SquareHalf::default();
    loop {
        let (is_box, letter, body) = match terms.view(formula)? {
            View::Not(body) => {
                is_negated = !is_negated;
                formula = body;
                continue;
            }
            View::Name(_, arguments) if arguments.is_empty() => {
                let atom = formula;
                return Some((side, SignedAtom { atom, is_negated }));
            }
            View::Box(letter, body) => (!is_negated, letter, body),
            View::Diamond(letter, body) => (is_negated, letter, body),
            _ => return None,
        };
        if is_box {
            side.boxes.push(letter);
        } else if side.boxes.is_empty() {
            side.diamonds.push(letter);
        } else {
            return None;
        }
        formula = body;
    }
}

fn sides(terms: &Terms, axiom: Term) -> Option<(SquareHalf, SquareHalf)> {
    let View::Binary(Connective::Implies, antecedent, consequent) = terms.view(axiom)? else {
        return None;
    };
    let (left, assumed) = side(terms, antecedent, false)?;
    let (right, denied) = side(terms, consequent, true)?;
    let is_clash = assumed.atom == denied.atom && assumed.is_negated != denied.is_negated;
    is_clash.then_some((left, right))
}

pub(super) fn frame_rule(title: &Title, terms: &Terms, axiom: Term) -> Result<FrameRule> {
    let name = &title.name;
    let refusal = |cause| Error::bad_input(format!("the axiom `{name}` gives no rule: {cause}"));
    let (left, right) = sides(terms, axiom).ok_or_else(|| {
        refusal(
            "it must be diamonds, boxes, `p`, `->`, boxes, diamonds, `p`, or the contrapositive of \
             that. For another, write its frame condition as a `geometric` rule",
        )
    })?;
    match (&left.boxes[..], &right.boxes[..]) {
        ([], []) if left.diamonds.is_empty() && right.diamonds.is_empty() => {
            Err(refusal("it is valid in every frame"))
        }
        ([], []) => Err(refusal("its frame condition needs equality between worlds")),
        (&[head], []) => Ok(horn_rule(head, &left, &right)),
        ([], &[head]) => Ok(horn_rule(head, &right, &left)),
        _ => Ok(geometric_rule(name, &left, &right)),
    }
}

/// The edge `head` joins the end of one given path to the end of the other.
fn horn_rule(head: Letter, from: &SquareHalf, to: &SquareHalf) -> FrameRule {
    let back = from.diamonds.iter().rev().map(|letter| letter.converse());
    FrameRule::Horn(Production {
        head,
        body: back.chain(to.diamonds.iter().copied()).collect(),
        is_horn_rule: true,
    })
}

/// Lays paths out, and numbers their vertices in the order in which a written rule mentions them.
struct PathLayout {
    vertex_count: usize,
    edges: Vec<(usize, Letter, usize)>,
}

impl PathLayout {
    /// Adds a path that ends at `end`, or else at a new vertex, and returns where it ends.
    fn path(&mut self, start: usize, letters: &[Letter], end: Option<usize>) -> usize {
        let mut at = start;
        for (index, &letter) in letters.iter().enumerate() {
            let given = end.filter(|_| index + 1 == letters.len());
            let next = given.unwrap_or(self.vertex_count);
            self.vertex_count += usize::from(given.is_none());
            self.edges.push((at, letter, next));
            at = next;
        }
        at
    }
}

fn geometric_rule(name: &str, left: &SquareHalf, right: &SquareHalf) -> FrameRule {
    let mut layout = PathLayout {
        vertex_count: 1,
        edges: Vec::new(),
    };
    let u = layout.path(0, &left.diamonds, None);
    let v = layout.path(0, &right.diamonds, None);
    let old = layout.vertex_count;
    let mut shape = Shape::geometric(old, 1);
    for (from, letter, to) in layout.edges.drain(..) {
        shape = shape.edge(from, letter, to);
    }

    let z = layout.path(u, &left.boxes, right.boxes.is_empty().then_some(v));
    // In seriality the two paths are one.
    if u != v || left.boxes != right.boxes {
        layout.path(v, &right.boxes, Some(z));
    }
    for &(from, letter, to) in &layout.edges {
        shape = shape.new_edge(0, from, letter, to);
    }

    let mut pattern = RulePattern::new(name, shape);
    let mut names: Vec<String> = (0..old).map(|slot| pattern.vertex_name(slot)).collect();
    match layout.vertex_count - old {
        1 => names.push("z".to_owned()),
        fresh => names.extend((1..=fresh).map(|number| format!("z{number}"))),
    }
    pattern.vertex_names = names;
    FrameRule::Geometric(Box::new(pattern))
}
