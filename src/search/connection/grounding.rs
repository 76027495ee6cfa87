//! Reading hints off a closed tableau.
//!
//! A Skolem term becomes the name of an eigenvariable or a vertex, which depends only on the formula
//! that introduces it and on where that stands. A variable that nothing bound becomes a constant.

use smallvec::SmallVec;

use super::matrix::{ClauseCopy, ClauseStep, Matrix};
use super::term::{self, Functor, Substitution, TermShape};
use crate::bits::Map;
use crate::search::ground::schema::Schema;
use crate::search::hints::{HintedStep, HintedTerm, Hints, Naming, VertexName};
use crate::search::support::{Allowance, Halting};
use crate::search::task::FreshNames;
use crate::search::task::Task;
use crate::{Result, Term, Terms, View};

const UNITS_PER_TERM: usize = 16;

/// The names that were given to Skolem terms. They are kept from one connection proof to the next, so
/// that hints can be pooled.
pub struct HintReader<'a> {
    pub naming: Naming,
    names: FreshNames<'a>,
    any_term: Term,
}

struct ProofReading<'a, 'g> {
    grounder: &'a mut HintReader<'g>,
    schema: &'a Schema,
    matrix: &'a Matrix,
    substitution: &'a Substitution<'a>,
    terms: &'a mut Terms,
    objects: Map<term::Term, HintedTerm>,
    vertices: Map<term::Term, VertexName>,
}

impl<'a> HintReader<'a> {
    pub fn new(task: &Task<'a>, terms: &mut Terms) -> Result<Self> {
        Ok(HintReader {
            naming: Naming::default(),
            names: task.fresh_names("y"),
            any_term: task.fresh_names("c").next(terms)?,
        })
    }

    pub fn hints(
        &mut self,
        schema: &Schema,
        matrix: &Matrix,
        copies: &[ClauseCopy],
        substitution: &Substitution<'_>,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Hints> {
        let mut reading = ProofReading {
            grounder: self,
            schema,
            matrix,
            substitution,
            terms,
            objects: Map::default(),
            vertices: Map::default(),
        };
        let mut hints = Hints::default();
        for &ClauseCopy { clause, offset } in copies {
            for step in matrix.steps_of(clause) {
                let nodes = step
                    .values
                    .iter()
                    .chain(&step.vertices)
                    .chain(&step.children);
                reading.read(
                    nodes.map(|&node| term::Term { node, offset }).collect(),
                    allowance,
                )?;
                let instance = &schema.instances[step.instance];
                allowance.spend(UNITS_PER_TERM * instance.parameters)?;
                let formula = reading.principal(step, offset)?;
                for &node in &step.values[instance.parameters..] {
                    let term = reading.object(term::Term { node, offset });
                    formula
                        .into_iter()
                        .for_each(|formula| hints.add_term(formula, &term));
                }
                let vertex = |&slot: &usize| {
                    reading.vertex(term::Term {
                        node: step.vertices[slot],
                        offset,
                    })
                };
                hints.steps.insert(HintedStep {
                    rule: instance.rule,
                    formula,
                    vertices: instance.slots.iter().map(vertex).collect(),
                });
            }
        }
        Ok(hints)
    }
}

impl ProofReading<'_, '_> {
    fn object(&self, term: term::Term) -> HintedTerm {
        let known = self.objects.get(&self.substitution.resolve(term)).cloned();
        known.unwrap_or(HintedTerm {
            term: self.grounder.any_term,
            eigenvariables: SmallVec::new(),
        })
    }

    fn vertex(&self, term: term::Term) -> VertexName {
        let known = self.vertices.get(&self.substitution.resolve(term));
        known.copied().unwrap_or(VertexName::ROOT)
    }

    fn is_read(&self, term: term::Term) -> bool {
        let term = self.substitution.resolve(term);
        matches!(
            self.substitution.shape(term),
            TermShape::Unbound(_) | TermShape::Application(Functor::Root, _)
        ) || self.objects.contains_key(&term)
            || self.vertices.contains_key(&term)
    }

    /// The principal formula of a step, whose values have been read.
    fn principal(&mut self, step: &ClauseStep, offset: u32) -> Result<Option<Term>> {
        let Some(claim) = &self.schema.instances[step.instance].principal else {
            return Ok(None);
        };
        let fact = &self.schema.facts[claim.fact];
        let mut formula = fact.formula;
        for (&parameter, &node) in fact.parameters.iter().zip(&step.values) {
            let value = self.object(term::Term { node, offset }).term;
            formula = self.terms.substitute(formula, value, parameter)?;
        }
        Ok(Some(formula))
    }

    /// Gives these terms their values, and first all that those depend on.
    fn read(&mut self, mut pending: Vec<term::Term>, allowance: &mut Allowance<'_>) -> Halting<()> {
        while let Some(&next) = pending.last() {
            allowance.spend(UNITS_PER_TERM)?;
            let term = self.substitution.resolve(next);
            let (false, TermShape::Application(functor, arguments)) =
                (self.is_read(term), self.substitution.shape(term))
            else {
                pending.pop();
                continue;
            };
            let below: SmallVec<[_; 4]> = match functor {
                Functor::Eigenvariable(id, _) | Functor::Child(id, _) => {
                    let step = &self.matrix.steps[id];
                    let instance = &self.schema.instances[step.instance];
                    let principal = instance.principal.as_ref().map(|claim| claim.slot);
                    let own = step.vertices.get(principal.unwrap_or(0)).into_iter();
                    own.chain(&step.values[..instance.parameters])
                        .copied()
                        .collect()
                }
                _ => arguments.into(),
            };
            let below: SmallVec<[_; 4]> = below
                .iter()
                .map(|&node| term::Term { node, ..term })
                .collect();
            let waiting = pending.len();
            pending.extend(below.iter().filter(|&&part| !self.is_read(part)));
            if pending.len() == waiting {
                self.name(term, functor, &below)?;
            }
        }
        Ok(())
    }

    fn name(&mut self, term: term::Term, functor: Functor, below: &[term::Term]) -> Result<()> {
        match functor {
            Functor::Function(symbol) => {
                let arguments: Vec<HintedTerm> =
                    below.iter().map(|&part| self.object(part)).collect();
                let mut own = HintedTerm {
                    term: self.schema.symbols[symbol].example,
                    eigenvariables: arguments
                        .iter()
                        .flat_map(|at| at.eigenvariables.clone())
                        .collect(),
                };
                own.eigenvariables.sort_unstable();
                own.eigenvariables.dedup();
                if let Some(View::Name(name, _)) = self.terms.view(own.term) {
                    let name = name.to_owned();
                    let arguments: Vec<Term> = arguments.iter().map(|at| at.term).collect();
                    own.term = self.terms.apply(&name, &arguments)?;
                }
                self.objects.insert(term, own);
            }
            Functor::Eigenvariable(step, _) => {
                let (vertex, formula) = self.origin(term, step, below)?;
                let HintReader { naming, names, .. } = self.grounder;
                let known = naming.eigenvariables.entry(formula).or_default();
                let name = match known.iter().find(|(own, _)| *own == vertex) {
                    Some(&(_, name)) => name,
                    None => {
                        known.push((vertex, names.next(self.terms)?));
                        known[known.len() - 1].1
                    }
                };
                let eigenvariables = SmallVec::from_elem(name, 1);
                self.objects.insert(
                    term,
                    HintedTerm {
                        term: name,
                        eigenvariables,
                    },
                );
            }
            Functor::Child(step, _) => {
                let origin = self.origin(term, step, below)?;
                let names = &mut self.grounder.naming.vertices;
                let next = VertexName(names.len() as u32 + 1);
                self.vertices
                    .insert(term, *names.entry(origin).or_insert(next));
            }
            Functor::Root | Functor::Atom => unreachable!("neither is ever pending"),
        }
        Ok(())
    }

    /// The vertex and the formula that introduce a Skolem term.
    fn origin(
        &mut self,
        term: term::Term,
        step: term::StepId,
        below: &[term::Term],
    ) -> Result<(VertexName, Option<Term>)> {
        let vertex = below
            .first()
            .map_or(VertexName::ROOT, |&own| self.vertex(own));
        let formula = self.principal(&self.matrix.steps[step], term.offset)?;
        Ok((vertex, formula))
    }
}
