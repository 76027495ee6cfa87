//! Whether one step is an application of its rule. Every verdict comes from here.

use super::{Inference, Step, VertexNames};
use crate::base::{Budget, Error, Result};
use crate::calculus::{Calculus, Conclusion, Rule, RuleKind, SequentConstraint, Skeleton};
use crate::grammar::{Grammar, Letter};
use crate::graph::{Edge, GSequent, Graph, Vertex};
use crate::path::PathFinder;

/// The name that messages and files use for an inference.
fn name_of(skeleton: &Skeleton, inference: Inference) -> &str {
    match inference {
        Inference::Rule(rule) => skeleton.rules.get(rule.index()).map_or("?", Rule::name),
        Inference::Horn(pair) => skeleton.grammar().pair_name(pair),
        Inference::Weaken(_) => "pw",
        Inference::Open => "open",
    }
}

impl<S> Calculus<S> {
    /// The name that a file gives to steps of this kind, or `?` if it is of another calculus.
    pub fn name_of(&self, inference: Inference) -> &str {
        name_of(self.skeleton(), inference)
    }

    /// The number of premises of a step of this kind, or `None` if it is of another calculus.
    pub fn premise_count(&self, inference: Inference) -> Option<usize> {
        premise_count(self.skeleton(), inference).ok()
    }
}

#[cold]
fn fault(skeleton: &Skeleton, step: Step<'_>, cause: &str) -> Error {
    Error::invalid(format!("`{}`: {cause}", name_of(skeleton, step.inference)))
}

#[cold]
fn unknown_rule() -> Error {
    Error::invalid("the step's rule is not in this calculus")
}

#[inline]
pub(crate) fn premise_count(skeleton: &Skeleton, inference: Inference) -> Result<usize> {
    match inference {
        Inference::Rule(rule) => skeleton
            .rules
            .get(rule.index())
            .map(Rule::premise_count)
            .ok_or_else(unknown_rule),
        Inference::Horn(_) | Inference::Weaken(_) => Ok(1),
        Inference::Open => Ok(0),
    }
}

/// Tests what a step needs before it can be replayed at all: a known rule, the right number of
/// arguments, old vertices that are there and a fresh one that is not.
#[inline]
pub(crate) fn check_shape(skeleton: &Skeleton, graph: &Graph, step: Step<'_>) -> Result<()> {
    let (old, expands, bindings) = match step.inference {
        Inference::Rule(rule) => {
            let rule = skeleton.rules.get(rule.index()).ok_or_else(unknown_rule)?;
            (
                rule.constraint().vertex_count(),
                rule.kind() == RuleKind::Expansion,
                rule.binding_count(),
            )
        }
        Inference::Horn(pair) => (
            skeleton
                .grammar()
                .production(pair)
                .ok_or_else(unknown_rule)?
                .1
                .len()
                + 1,
            false,
            0,
        ),
        Inference::Weaken(_) => (2, false, 0),
        Inference::Open => (0, false, 0),
    };
    let vertices = old + usize::from(expands);
    if step.vertices.len() != vertices {
        let cause = format!(
            "the step lists {} vertices, and the rule has {vertices}",
            step.vertices.len()
        );
        return Err(fault(skeleton, step, &cause));
    }
    if step.bindings.len() != bindings {
        let cause = format!(
            "the step has {} bindings, and the rule takes {bindings}",
            step.bindings.len()
        );
        return Err(fault(skeleton, step, &cause));
    }
    if step.vertices[..old]
        .iter()
        .any(|vertex| vertex.index() >= graph.vertex_count())
    {
        return Err(fault(skeleton, step, "a vertex is not in the g-sequent"));
    }
    if expands && step.vertices[old].index() != graph.vertex_count() {
        return Err(fault(
            skeleton,
            step,
            "the last vertex is not the next fresh one",
        ));
    }
    Ok(())
}

/// All that it takes to judge a step.
pub(crate) struct Verifier<'a, S: SequentConstraint> {
    pub calculus: &'a Calculus<S>,
    pub gsequent: &'a GSequent<S::Label>,
    pub names: &'a VertexNames,
    pub finder: &'a mut PathFinder,
}

impl<S: SequentConstraint> Verifier<'_, S> {
    #[inline]
    pub fn verify(
        &mut self,
        step: Step<'_>,
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<()> {
        let skeleton = self.calculus.skeleton();
        budget.spend(1)?;
        check_shape(skeleton, self.gsequent.graph(), step)?;
        match step.inference {
            Inference::Rule(rule) => {
                self.verify_rule(&skeleton.rules[rule.index()], step, store, budget)
            }
            Inference::Horn(pair) if skeleton.horn.contains(pair) => {
                self.verify_edges(skeleton.grammar().body(pair), step)
            }
            Inference::Horn(_) => Err(fault(
                skeleton,
                step,
                "it is a production here, not a Horn rule",
            )),
            Inference::Weaken(edge_type) => self.verify_edges(&[edge_type.forward()], step),
            Inference::Open => Ok(()),
        }
    }

    /// Tests that the step's vertices are a path that spells `word`.
    #[inline]
    fn verify_edges(&self, word: &[Letter], step: Step<'_>) -> Result<()> {
        for (ends, &letter) in step.vertices.windows(2).zip(word) {
            if !self
                .gsequent
                .graph()
                .has_edge(Edge::new(ends[0], letter, ends[1]))
            {
                let atom = self.atom(ends[0], &self.grammar().spell_letter(letter), ends[1]);
                return Err(fault(
                    self.calculus.skeleton(),
                    step,
                    &format!("the edge {atom} is missing"),
                ));
            }
        }
        Ok(())
    }

    #[inline]
    fn verify_rule(
        &mut self,
        rule: &Rule,
        step: Step<'_>,
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<()> {
        let skeleton = self.calculus.skeleton();
        for edge in rule.constraint().edges() {
            let (from, to) = (step.vertices[edge.from()], step.vertices[edge.to()]);
            if !self
                .finder
                .reaches(self.gsequent.graph(), edge.language(), from, to, budget)?
            {
                let letter = self.grammar().spell_letter(edge.language().letter());
                let wanted = match edge.pairs().is_empty() {
                    true => format!("edge {}", self.atom(from, &letter, to)),
                    false => format!(
                        "path {}",
                        self.atom(from, &format!("{:?}", edge.language()), to)
                    ),
                };
                return Err(fault(
                    skeleton,
                    step,
                    &format!("the structural constraint fails: there is no {wanted}"),
                ));
            }
        }
        let condition = &self.calculus.sequent_constraints()[rule.id().index()];
        let conclusion = Conclusion::new(
            self.gsequent,
            &step.vertices[..rule.constraint().vertex_count()],
        );
        if condition.holds(store, conclusion, step.bindings)? {
            return Ok(());
        }
        let cause = condition.explain(store, conclusion, step.bindings, &|vertex| {
            self.name(vertex)
        });
        Err(fault(skeleton, step, &cause))
    }

    fn grammar(&self) -> &Grammar {
        self.calculus.grammar()
    }

    fn name(&self, vertex: Vertex) -> String {
        let known = self
            .gsequent
            .label(vertex)
            .map(|_| self.gsequent.key(vertex));
        known.map_or_else(|| "?".to_owned(), |key| self.names.name(key))
    }

    fn atom(&self, from: Vertex, letter: &str, to: Vertex) -> String {
        format!("`{} {letter} {}`", self.name(from), self.name(to))
    }
}
