//! Proofs. Steps are replayed as they are read, since the names of their vertices and the bindings
//! that they leave out mean something only in the g-sequent that they conclude.

use super::formula::{FormulaParser, Letters, converse_signs};
use super::gsequent::Written;
use super::source::{Line, Source};
use crate::base::{Budget, Diagnostic, Error, ErrorKind, Limit, Result, did_you_mean};
use crate::bits::narrow;
use crate::calculus::{Conclusion, Rule, RuleKind, SequentConstraint};
use crate::formula::{BRIEF, FormulaRule, Logic, NONE, Sequent, SequentEdit, Term, Terms, Unfit};
use crate::grammar::{EdgeType, KEYWORDS};
use crate::graph::{Edge, GSequent, Vertex};
use crate::proof::{Derivation, Inference, Step, VertexNames, Walk, label_effects};
use crate::text::Document;
use crate::text::document::{Origin, Proof};
use crate::text::lexer::{Cursor, Fault, Parsed, Token};

/// Only so many remarks on a file are kept.
const MOST_NOTES: usize = 20;

pub(super) fn read_all(
    source: &mut Source<'_>,
    document: &mut Document,
    mut parser: FormulaParser,
    default_type: Option<EdgeType>,
    budget: &mut Budget,
) -> Result<()> {
    let Document {
        logic,
        terms,
        proofs,
        notes,
    } = document;
    let letters = Letters::new(logic.grammar(), default_type);
    let (mut current, mut step): (Option<Elaboration<'_>>, _) = (None, WrittenStep::default());
    while let Some((line, mut cursor)) = source.next() {
        let start = cursor.span().start;
        let outcome = match cursor.peek() {
            Token::Name("proof") => {
                proofs.extend(current.take().map(Elaboration::finish));
                cursor.bump();
                let started = Elaboration::start(
                    logic,
                    &mut cursor,
                    (&mut parser, terms),
                    &letters,
                    (source.file, line),
                );
                started.map(|elaboration| current = Some(elaboration))
            }
            Token::Name("let") => {
                cursor.bump();
                parser.define(&mut cursor, terms, &letters)
            }
            Token::Name(word) if !matches!(word, "pw" | "open") && KEYWORDS.contains(&word) => {
                let fault = Fault::new(
                    cursor.span(),
                    format!("`{word}` belongs to the calculus, which must come before the proofs"),
                );
                source.note::<()>(line, Err(fault))?;
                break;
            }
            _ => step
                .parse(&mut cursor, (&mut parser, terms), &letters)
                .and_then(|()| {
                    let Some(elaboration) = &mut current else {
                        return Ok(());
                    };
                    let unused = elaboration
                        .take(&step, line.number, terms, budget)
                        .map_err(cursor.blame(start))?;
                    if let Some(name) = unused.filter(|_| notes.len() < MOST_NOTES) {
                        let remark = format!(
                            "`{}` has no metavariable {name}, so that binding is ignored",
                            step.rule
                        );
                        notes.push(Diagnostic::new(
                            source.file,
                            line.number,
                            line.text,
                            cursor.span_from(start),
                            remark,
                        ));
                    }
                    Ok(())
                }),
        };
        source.note(line, outcome)?;
    }
    proofs.extend(current.map(Elaboration::finish));
    source.verdict()
}

/// A step as it is written. Its vectors serve every line.
#[derive(Default)]
struct WrittenStep<'a> {
    rule: String,
    vertices: Vec<&'a str>,
    /// For `pw`: the edge type, and whether it is written as a converse.
    weakened: (&'a str, bool),
    bindings: Vec<(&'a str, Term)>,
}

impl<'a> WrittenStep<'a> {
    fn parse(
        &mut self,
        cursor: &mut Cursor<'a>,
        (parser, terms): (&mut FormulaParser, &mut Terms),
        letters: &Letters<'_>,
    ) -> Parsed<()> {
        self.rule.clear();
        self.vertices.clear();
        self.bindings.clear();
        self.rule.push_str(cursor.name("the name of a rule")?);
        if self.rule == "pw" {
            let from = cursor.name("a vertex")?;
            let converse = converse_signs(cursor);
            self.weakened = (cursor.name("an edge type")?, converse);
            self.vertices.extend([from, cursor.name("a vertex")?]);
            return cursor.end();
        }
        if cursor.eat(Token::Sign('[')) {
            let sign = if converse_signs(cursor) { "~" } else { "" };
            self.rule
                .extend(["[", sign, cursor.name("an edge type")?, "]"]);
            cursor.expect(Token::Sign(']'), "`]`")?;
        }
        while cursor.peek() != Token::End && !cursor.eat(Token::Name("with")) {
            self.vertices.push(cursor.name("a vertex, or `with`")?);
        }
        while cursor.peek() != Token::End {
            let name = cursor.name("a metavariable")?;
            cursor.expect(Token::Sign('='), "`=`")?;
            self.bindings
                .push((name, parser.resolved(cursor, terms, letters)?));
            if cursor.peek() != Token::End {
                cursor.expect(Token::Sign(','), "an operator, `,` or the end of the line")?;
            }
        }
        Ok(())
    }
}

/// A proof that is being read.
struct Elaboration<'a> {
    logic: &'a Logic,
    proof: Proof,
    origin: Origin,
    walk: Walk<Sequent>,
    /// By key, where a name last stood. It still does if the vertex there has that key.
    positions: Vec<Vertex>,
    vertices: Vec<Vertex>,
    bindings: Vec<u32>,
}

impl<'a> Elaboration<'a> {
    fn start(
        logic: &'a Logic,
        cursor: &mut Cursor<'_>,
        (parser, terms): (&mut FormulaParser, &mut Terms),
        letters: &Letters<'_>,
        (file, line): (&str, Line<'_>),
    ) -> Parsed<Self> {
        let name = cursor.name("the proof's name")?.to_owned();
        cursor.expect(Token::Sign(':'), "`:` and the goal")?;
        let start = cursor.span().start;
        let written = Written::parse(cursor, (parser, terms), letters, false)?;
        if let Some(atom) = written.atoms.iter().find(|atom| atom.pairs.is_some()) {
            return Err(Fault::new(
                atom.span.clone(),
                "a goal has edges, not paths: `{...}` is for rules",
            ));
        }
        let (goal, names) = goal(logic, &written).map_err(cursor.blame(start))?;
        let derivation = Derivation {
            names,
            ..Derivation::new(goal)
        };
        Ok(Elaboration {
            logic,
            origin: Origin {
                file: file.to_owned(),
                header: line.number,
                lines: Vec::new(),
                defect: None,
            },
            walk: Walk::new(derivation.goal.clone().without_fingerprint()),
            positions: derivation.goal.graph().vertices().collect(),
            proof: Proof {
                name,
                derivation,
                origin: None,
            },
            vertices: Vec::new(),
            bindings: Vec::new(),
        })
    }

    fn finish(mut self) -> Proof {
        self.proof.derivation.shrink_to_fit();
        Proof {
            origin: Some(self.origin),
            ..self.proof
        }
    }

    /// Takes a step. One that has no meaning here becomes the proof's defect, and ends its steps.
    /// Returns the name of a binding that the rule has no use for.
    fn take<'s>(
        &mut self,
        written: &WrittenStep<'s>,
        line: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        if self.origin.defect.is_some() {
            return Ok(None);
        }
        let index = self.proof.derivation.len();
        terms.limits().check(Limit::Steps, index + 1)?;
        budget.spend(1)?;
        self.origin.lines.push(narrow(line, "lines")?);
        if self.walk.at_leaf() {
            // Any step makes the derivation as wrong as the text is.
            self.proof
                .derivation
                .push(Step::new(Inference::Open, &[], &[]))?;
            self.origin.defect = Some("a step after the last branch closed".to_owned());
            return Ok(None);
        }
        match self.replay(written, index, terms, budget) {
            Err(error) if error.kind() == ErrorKind::InvalidProof => {
                self.origin.defect = Some(format!("`{}`: {}", written.rule, error.message()));
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn replay<'s>(
        &mut self,
        written: &WrittenStep<'s>,
        index: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        let calculus = self.logic.calculus();
        let (inference, old) = self.inference(written)?;
        let rule = if let Inference::Rule(id) = inference {
            calculus.rules().get(id.index())
        } else {
            None
        };
        let expands = rule.is_some_and(|rule| rule.kind() == RuleKind::Expansion);
        let wanted = old + usize::from(expands);
        if written.vertices.len() != wanted {
            return Err(Error::invalid(format!(
                "the step lists {} vertices, and the rule has {wanted}",
                written.vertices.len()
            )));
        }
        self.vertices.clear();
        for name in &written.vertices[..old] {
            self.vertices
                .push(self.vertex(name).ok_or_else(|| self.no_vertex(name))?);
        }
        if matches!(inference, Inference::Weaken(_)) && written.weakened.1 {
            self.vertices.reverse();
        }
        if let Some(fresh) = written
            .vertices
            .get(old)
            .filter(|fresh| self.vertex(fresh).is_some())
        {
            return Err(Error::invalid(format!("the vertex `{fresh}` is not fresh")));
        }
        self.bindings.clear();
        let unused = match rule {
            Some(rule) => self.bind(rule, written, terms, budget)?,
            None => written.bindings.first().map(|binding| binding.0),
        };
        let Derivation { steps, names, .. } = &mut self.proof.derivation;
        if expands {
            let (fresh, key) = (
                Vertex(self.walk.gsequent.graph().vertex_count() as u32),
                names.table.intern(written.vertices[old])?,
            );
            names.fresh.push(key);
            self.positions.resize(names.table.len(), fresh);
            self.positions[key as usize] = fresh;
            self.vertices.push(fresh);
        }
        steps.push(Step::new(inference, &self.vertices, &self.bindings))?;
        self.walk.pass(
            calculus.skeleton(),
            (steps, names),
            index,
            &mut label_effects(calculus, terms),
        )?;
        Ok(unused)
    }

    /// What a step does, and the number of its vertices that are in its conclusion.
    fn inference(&self, written: &WrittenStep<'_>) -> Result<(Inference, usize)> {
        let (calculus, grammar, name) = (
            self.logic.calculus(),
            self.logic.grammar(),
            written.rule.as_str(),
        );
        if let Some(rule) = calculus.rule_named(name) {
            return Ok((rule.id().into(), rule.constraint().vertex_count()));
        }
        match (name, grammar.pair(name)) {
            (_, Some(pair)) => Ok((pair.into(), grammar.body(pair).len() + 1)),
            ("open", _) => Ok((Inference::Open, 0)),
            ("pw", _) => {
                let letter = grammar
                    .letter(written.weakened.0)
                    .map_err(|error| Error::invalid(error.message()))?;
                Ok((Inference::Weaken(letter.edge_type()), 2))
            }
            _ => {
                let horn = calculus
                    .horn_rules()
                    .iter()
                    .map(|pair| grammar.pair_name(pair));
                let hint = did_you_mean(name, calculus.rules().iter().map(Rule::name).chain(horn));
                Err(Error::invalid(format!(
                    "there is no such rule in this calculus{hint}"
                )))
            }
        }
    }

    #[inline]
    fn vertex(&self, name: &str) -> Option<Vertex> {
        let key = self.proof.derivation.names.table.find(name)?;
        let gsequent = &self.walk.gsequent;
        Some(self.positions[key as usize])
            .filter(|&vertex| gsequent.label(vertex).is_some() && gsequent.key(vertex) == key)
    }

    #[cold]
    fn no_vertex(&self, name: &str) -> Error {
        let (gsequent, names) = (&self.walk.gsequent, &self.proof.derivation.names.table);
        let hint = did_you_mean(
            name,
            gsequent
                .graph()
                .vertices()
                .map(|vertex| names.name(gsequent.key(vertex))),
        );
        Error::invalid(format!(
            "there is no vertex `{name}` in the g-sequent{hint}"
        ))
    }

    /// Fills `self.bindings`. Where a near miss is all there is, the checker is left to explain it.
    fn bind<'s>(
        &mut self,
        rule: &Rule,
        written: &WrittenStep<'s>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        let pattern = &self.logic.calculus().sequent_constraints()[rule.id().index()];
        let mut unused = None;
        self.bindings.resize(pattern.binding_count(), NONE);
        for &(name, value) in &written.bindings {
            match (0..self.bindings.len()).find(|&number| pattern.metavariable_name(number) == name)
            {
                Some(number) => self.bindings[number] = value.binding(),
                None => unused = Some(name),
            }
        }
        if !self.bindings.contains(&NONE) {
            return Ok(unused);
        }
        let conclusion = Conclusion::new(&self.walk.gsequent, &self.vertices);
        let cause = match pattern.infer(
            terms,
            conclusion,
            (&mut self.bindings, rule.premise_count() == 0),
            budget,
        )? {
            Ok(()) => return Ok(unused),
            Err(Unfit::Near(bindings)) => {
                let names = &self.proof.derivation.names;
                pattern.explain(terms, conclusion, &bindings, &|vertex| {
                    names.name(self.walk.gsequent.key(vertex))
                })
            }
            Err(Unfit::None) => format!(
                "the sequent constraint fails: nothing fits {}",
                self.demands(pattern, written)
            ),
            Err(Unfit::Several) => {
                let open = self
                    .bindings
                    .iter()
                    .position(|&binding| binding == NONE)
                    .unwrap_or(0);
                format!(
                    "more than one instance fits; say which, as in `with {} = ...`",
                    pattern.metavariable_name(open)
                )
            }
            Err(Unfit::Unbound(number)) => {
                format!(
                    "the conclusion does not determine {0}; add `with {0} = ...`",
                    pattern.metavariable_name(number)
                )
            }
        };
        Err(Error::invalid(cause))
    }

    /// The formulas of a rule's conclusion, at the vertices of a step.
    fn demands(&self, pattern: &FormulaRule, written: &WrittenStep<'_>) -> String {
        let mut speller = crate::formula::Speller::new(self.logic.grammar());
        let demand = |at: crate::formula::Occurrence| {
            let mut formula = String::new();
            speller.term(pattern.patterns(), at.formula, &mut formula, BRIEF);
            let side = if at.side == crate::formula::Side::Left {
                "left"
            } else {
                "right"
            };
            format!("`{formula}` on the {side} of {}", written.vertices[at.slot])
        };
        let given = if written.bindings.is_empty() {
            ""
        } else {
            ", with the bindings given"
        };
        pattern
            .conclusion()
            .map(demand)
            .collect::<Vec<_>>()
            .join(" and ")
            + given
    }
}

fn goal(logic: &Logic, written: &Written<'_>) -> Result<(GSequent<Sequent>, VertexNames)> {
    let (mut goal, mut names) = (GSequent::new(), VertexNames::default());
    let mut vertex = |goal: &mut GSequent<Sequent>, name: &str| match names.table.intern(name)? {
        key if key as usize == goal.graph().vertex_count() => goal.add_vertex(),
        key => Ok(Vertex(key)),
    };
    for atom in &written.atoms {
        let edge = Edge::new(
            vertex(&mut goal, atom.from)?,
            atom.letter,
            vertex(&mut goal, atom.to)?,
        );
        goal.add_edge(edge)?;
    }
    written
        .labelled
        .iter()
        .try_for_each(|(name, _)| vertex(&mut goal, name).map(drop))?;
    for &(name, side, formula) in &written.formulas {
        let at = vertex(&mut goal, name)?;
        goal.edit(at, SequentEdit::add(logic.contexts(), side, formula))?;
    }
    Ok((goal, names))
}
