//! A rule: its header, premises and conclusion.

use super::formula::{FormulaParser, Letters};
use super::gsequent::{Written, WrittenEdge};
use super::source::SourceLine;
use super::title::Title;
use crate::bits::Names;
use crate::calculus::{RuleKind, Shape};
use crate::formula::{RulePattern, Schema, Term, Terms, View};
use crate::grammar::KEYWORDS;
use crate::text::lexer::{Cursor, Fault, Parsed, Token};

pub(super) const KINDS: [RuleKind; 5] = [
    RuleKind::Initial,
    RuleKind::Local,
    RuleKind::Expansion,
    RuleKind::Reachability,
    RuleKind::Geometric,
];

/// Whether a line of the calculus starts a geometric rule. The word is no keyword: in the line of a
/// rule, which has a turnstile, it may name a vertex.
pub(super) fn starts_geometric_rule(cursor: &Cursor<'_>) -> bool {
    cursor.peek() == Token::Name("geometric") && !cursor.has_ahead(Token::Turnstile)
}

/// The lines of one rule. They are parsed once all productions are known.
#[derive(Debug)]
pub(super) struct Block<'a> {
    pub header: SourceLine<'a>,
    pub premises: Vec<SourceLine<'a>>,
    pub has_dashes: bool,
    pub conclusion: Option<SourceLine<'a>>,
}

struct RuleHeader<'a> {
    kind: RuleKind,
    title: Title,
    /// Whether it is `fresh` rather than `atom`, the metavariable, and where that stands.
    conditions: Vec<(bool, &'a str, std::ops::Range<usize>)>,
}

fn header<'a>(cursor: &mut Cursor<'a>, letters: &Letters<'_>) -> Parsed<RuleHeader<'a>> {
    let kind = KINDS[cursor.keyword(&KINDS.map(RuleKind::name))?];
    let mut header = RuleHeader {
        kind,
        title: Title::parse(cursor, letters, "the rule's name")?,
        conditions: Vec::new(),
    };
    let mut more = cursor.eat(Token::Name("where"));
    while more {
        let fresh = cursor.keyword(&["atom", "fresh"])? == 1;
        let span = cursor.span();
        header
            .conditions
            .push((fresh, cursor.name("a metavariable")?, span));
        more = cursor.eat(Token::Sign(',')) || cursor.eat(Token::Name("where"));
    }
    cursor
        .expect(Token::End, "`for`, `where` or the end of the line")
        .map(|()| header)
}

/// Whether a premise's atom only repeats one of the conclusion.
fn repeats(atom: &WrittenEdge<'_>, of: &WrittenEdge<'_>) -> bool {
    let same = (atom.from, atom.letter, atom.to) == (of.from, of.letter, of.to)
        || (atom.to, atom.letter.converse(), atom.from) == (of.from, of.letter, of.to);
    same && (atom.pairs.is_none() || atom.pairs == of.pairs)
}

impl<'a> Block<'a> {
    pub fn parse(
        &self,
        (parser, terms): (&mut FormulaParser, &mut Terms),
        letters: Letters<'_>,
    ) -> Result<(RulePattern, Option<Schema>), (SourceLine<'a>, Fault)> {
        let on = |line: SourceLine<'a>| move |fault: Fault| (line, fault);
        let mut cursor = self.header.cursor();
        let start = cursor.span().start;
        let RuleHeader {
            kind,
            title,
            conditions,
        } = header(&mut cursor, &letters).map_err(on(self.header))?;
        let name = &title.name;
        let whole_header = cursor.span_from(start);
        let Some(conclusion_line) = self.conclusion else {
            let missing = if self.has_dashes {
                "a conclusion"
            } else {
                "a line of three dashes, and a conclusion"
            };
            return Err((
                self.header,
                Fault::new(whole_header, format!("the rule `{name}` lacks {missing}")),
            ));
        };
        let letters = title.scope(letters);
        let mut parse = |line: SourceLine<'a>| {
            let pattern = |cursor: &mut Cursor<'a>| parser.written(cursor, terms, &letters);
            Written::parse(&mut line.cursor(), &letters, pattern).map_err(on(line))
        };
        // A line that starts with such a vertex would not be read as a line of the rule.
        let mut parse = |line: SourceLine<'a>| {
            let written = parse(line)?;
            let keyword = written
                .mentions()
                .find(|(vertex, _)| KEYWORDS.contains(vertex));
            let refusal = |(word, span)| {
                (
                    line,
                    Fault::new(
                        span,
                        format!("`{word}` is a keyword, and cannot name a vertex of a rule"),
                    ),
                )
            };
            keyword.map(refusal).map_or(Ok(written), Err)
        };
        let premises = self
            .premises
            .iter()
            .copied()
            .map(&mut parse)
            .collect::<Result<Vec<_>, _>>()?;
        let conclusion = parse(conclusion_line)?;

        let in_header = |error| {
            (
                self.header,
                Fault {
                    span: whole_header.clone(),
                    error,
                },
            )
        };
        let mut vertices = Names::default();
        conclusion
            .mentions()
            .try_for_each(|(vertex, _)| vertices.intern(vertex).map(drop))
            .map_err(in_header)?;
        let old = vertices.len();
        let mut shape = Shape::new(kind, old, premises.len());
        let unfit = |span, cause: String| {
            Fault::new(
                span,
                format!("`{name}` does not fit the kind `{}`: {cause}", kind.name()),
            )
        };
        let is_geometric = kind == RuleKind::Geometric;
        for (index, (&line, premise)) in self.premises.iter().zip(&premises).enumerate() {
            for (vertex, span) in premise.mentions() {
                let slot = vertices.intern(vertex).map_err(in_header)? as usize;
                if is_geometric {
                    shape = shape.fresh(index, slot);
                } else if slot >= old + usize::from(kind == RuleKind::Expansion) {
                    let rule = if slot == old {
                        "only an expansion rule adds a vertex, or else a `geometric` one"
                    } else {
                        "it may add only one; a `geometric` rule may add more"
                    };
                    return Err((
                        line,
                        unfit(
                            span,
                            format!("the vertex `{vertex}` is not in the conclusion, and {rule}"),
                        ),
                    ));
                }
            }
            for atom in premise
                .atoms
                .iter()
                .filter(|atom| !conclusion.atoms.iter().any(|of| repeats(atom, of)))
            {
                let [from, to] = [atom.from, atom.to].map(|end| slot_of(&vertices, end));
                let cause = match (from == old, to == old) {
                    (false, false) if !is_geometric => {
                        "the premise adds an edge between old vertices, which only a `horn` rule does, or a `geometric` one"
                    }
                    _ if atom.pairs.is_some() => "a new edge is one edge, and names no production",
                    _ if is_geometric => {
                        shape = shape.new_edge(index, from, atom.letter, to);
                        continue;
                    }
                    (true, true) => {
                        "a new edge must join the fresh vertex to an old one; a `geometric` rule may add any"
                    }
                    (fresh_first, _) => {
                        shape = if fresh_first {
                            shape.link(to, atom.letter.converse())
                        } else {
                            shape.link(from, atom.letter)
                        };
                        continue;
                    }
                };
                return Err((line, unfit(atom.span.clone(), cause.to_owned())));
            }
        }
        for WrittenEdge {
            from,
            letter,
            pairs,
            to,
            ..
        } in &conclusion.atoms
        {
            shape = shape.path(
                slot_of(&vertices, from),
                *letter,
                pairs.clone().unwrap_or_default(),
                slot_of(&vertices, to),
            );
        }
        shape.check(name).map_err(in_header)?;

        let mut pattern = RulePattern::new(name, shape);
        pattern.vertex_names = vertices.iter().map(str::to_owned).collect();
        for &(vertex, side, formula) in &conclusion.formulas {
            pattern = pattern.conclusion(slot_of(&vertices, vertex), side, formula);
        }
        for (index, premise) in premises.iter().enumerate() {
            for &(vertex, side, formula) in &premise.formulas {
                pattern = pattern.premise(index, slot_of(&vertices, vertex), side, formula);
            }
        }
        for (fresh, metavariable, span) in conditions {
            let Some(term) = find_metavariable(terms, &pattern, metavariable) else {
                let cause = format!(
                    "`{metavariable}` is not a metavariable of `{name}`: those start with a capital, and occur in the rule"
                );
                return Err((self.header, Fault::new(span, cause)));
            };
            pattern = if fresh {
                pattern.where_fresh(term)
            } else {
                pattern.where_atom(term)
            };
        }
        Ok((pattern, title.schema))
    }
}

fn slot_of(vertices: &Names, name: &str) -> usize {
    vertices.find(name).map_or(usize::MAX, |slot| slot as usize)
}

fn find_metavariable(terms: &mut Terms, pattern: &RulePattern, wanted: &str) -> Option<Term> {
    let mut found = None;
    terms.explore(pattern.formulas(), |terms, term| {
        if matches!(terms.view(term), Some(View::Name(name, arguments)) if name == wanted && arguments.is_empty()) {
            found = Some(term);
        }
        found.is_none()
    });
    found.filter(|_| wanted.starts_with(char::is_uppercase))
}
