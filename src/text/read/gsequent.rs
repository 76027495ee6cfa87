//! The syntax that goals and the lines of rules share.

use std::ops::Range;

use super::formula::Letters;
use super::title::lettered_name;
use crate::formula::{Side, Term};
use crate::grammar::{Letter, PairSet};
use crate::text::lexer::{Cursor, Fault, Parsed, Token};

/// `from letter{pairs} to`
#[derive(Debug)]
pub(super) struct WrittenEdge<'a> {
    pub from: &'a str,
    pub letter: Letter,
    pub pairs: Option<PairSet>,
    pub to: &'a str,
    pub span: Range<usize>,
}

/// A g-sequent as it is written.
#[derive(Debug, Default)]
pub(super) struct Written<'a> {
    pub atoms: Vec<WrittenEdge<'a>>,
    /// The vertex of each label, and where that name stands.
    pub labelled: Vec<(&'a str, Range<usize>)>,
    pub formulas: Vec<(&'a str, Side, Term)>,
}

impl<'a> Written<'a> {
    /// Reads to the end of the line. `formula` takes each formula of a label.
    pub fn parse(
        cursor: &mut Cursor<'a>,
        letters: &Letters<'_>,
        mut formula: impl FnMut(&mut Cursor<'a>) -> Parsed<Term>,
    ) -> Parsed<Self> {
        let mut written = Written::default();
        while !cursor.eat(Token::Turnstile) {
            written.atoms.push(atom(cursor, letters)?);
            cursor.eat(Token::Sign(','));
        }
        while cursor.peek() != Token::End {
            let span = cursor.span();
            let vertex = vertex(cursor, "a vertex and its label, such as `w: (p)`")?;
            written.labelled.push((vertex, span));
            cursor.expect(Token::Sign(':'), "`:` and a label in brackets")?;
            cursor.expect(Token::Sign('('), "`(`, which starts a label")?;
            let first = written.formulas.len();
            let mut side = |cursor: &mut Cursor<'a>, formulas: &mut Vec<_>| {
                let mut more = !matches!(cursor.peek(), Token::Sign(')') | Token::Arrow);
                while more {
                    formulas.push((vertex, Side::Right, formula(cursor)?));
                    more = cursor.eat(Token::Sign(','));
                }
                Ok::<(), Fault>(())
            };
            side(cursor, &mut written.formulas)?;
            if cursor.eat(Token::Arrow) {
                written.formulas[first..]
                    .iter_mut()
                    .for_each(|formula| formula.1 = Side::Left);
                side(cursor, &mut written.formulas)?;
            }
            cursor.expect(Token::Sign(')'), "an operator, `,` or `)`")?;
            cursor.eat(Token::Sign(','));
        }
        Ok(written)
    }

    /// Every mention of a vertex, in order.
    pub fn mentions(&self) -> impl Iterator<Item = (&'a str, Range<usize>)> + '_ {
        let ends = self
            .atoms
            .iter()
            .flat_map(|atom| [atom.from, atom.to].map(|end| (end, atom.span.clone())));
        ends.chain(self.labelled.iter().cloned())
    }
}

fn vertex<'a>(cursor: &mut Cursor<'a>, expected: &str) -> Parsed<&'a str> {
    if cursor.peek() == Token::Name("with") {
        return Err(Fault::new(
            cursor.span(),
            "`with` is a keyword, and cannot name a vertex",
        ));
    }
    cursor.name(expected)
}

fn atom<'a>(cursor: &mut Cursor<'a>, letters: &Letters<'_>) -> Parsed<WrittenEdge<'a>> {
    let start = cursor.span().start;
    let from = vertex(cursor, "an edge such as `w a u`, or `|-`")?;
    if cursor.peek() == Token::Sign(':') {
        return Err(Fault::new(
            cursor.span_from(start),
            "`|-` must stand before the first label",
        ));
    }
    let letter = letters.letter(cursor)?;
    let mut pairs = cursor.eat(Token::Sign('{')).then(PairSet::new);
    while let Some(pairs) = pairs.as_mut().filter(|_| !cursor.eat(Token::Sign('}'))) {
        let start = cursor.span().start;
        let name = lettered_name(cursor, letters, "the name of a production, or `}`")?;
        pairs.insert(
            letters
                .grammar
                .require_pair(&name)
                .map_err(cursor.blame(start))?,
        );
        cursor.eat(Token::Sign(','));
    }
    let to = vertex(cursor, "the vertex that the edge leads to")?;
    Ok(WrittenEdge {
        from,
        letter,
        pairs,
        to,
        span: cursor.span_from(start),
    })
}
