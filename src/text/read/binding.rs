//! The bindings of a step: those that are written, and those that its conclusion determines.

use crate::base::{Budget, Error, Result};
use crate::calculus::{Conclusion, Rule, SequentConstraint};
use crate::formula::{
    BRIEF, FormulaRule, Logic, NONE, Occurrence, Sequent, Side, Speller, Term, Terms, Unfit,
};
use crate::graph::{GSequent, Vertex};
use crate::proof::{Step, VertexNames};
use crate::text::omission::{can_be_inferred, has_short_labels};

/// A rule at some vertices of a g-sequent.
pub(super) struct WrittenApplication<'a> {
    pub logic: &'a Logic,
    pub rule: &'a Rule,
    pub gsequent: &'a GSequent<Sequent>,
    pub names: &'a VertexNames,
    pub vertices: &'a [Vertex],
}

impl WrittenApplication<'_> {
    #[inline]
    fn pattern(&self) -> &FormulaRule {
        &self.logic.calculus().sequent_constraints()[self.rule.id().index()]
    }

    /// Fills the empty `bindings`. Returns the name of a written one that the rule has no use for.
    #[inline(always)]
    pub fn bind<'s>(
        &self,
        written: &[(&'s str, Term)],
        bindings: &mut Vec<u32>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        let pattern = self.pattern();
        let mut unused = None;
        for _ in 0..self.rule.binding_count() {
            bindings.push(NONE);
        }
        for &(name, value) in written {
            match (0..bindings.len()).find(|&number| pattern.metavariable_name(number) == name) {
                Some(number) => bindings[number] = value.binding(),
                None => unused = Some(name),
            }
        }
        if bindings.iter().all(|&binding| binding != NONE) {
            return Ok(unused);
        }
        let conclusion = Conclusion::new(self.gsequent, self.vertices);
        let takes_any = self.rule.premise_count() == 0;
        match pattern.infer(terms, conclusion, (bindings, takes_any), budget)? {
            Ok(()) => Ok(unused),
            Err(unfit) => Err(self.explain(unfit, bindings, !written.is_empty(), terms)),
        }
    }

    /// Whether a writer would leave out the bindings that [`Self::bind`] has just found.
    #[inline]
    pub fn needs_no_bindings(&self, none_was_written: bool, terms: &mut Terms) -> bool {
        // If no binding was written, then those that were found are the only ones that fit.
        if none_was_written && self.pattern().is_simple() && self.rule.premise_count() > 0 {
            return has_short_labels(self.gsequent, self.vertices);
        }
        let step = Step::new(self.rule.id(), self.vertices, &[]);
        can_be_inferred(self.logic, step, self.gsequent, terms)
    }

    #[cold]
    fn explain(&self, unfit: Unfit, bindings: &[u32], any_given: bool, terms: &mut Terms) -> Error {
        let pattern = self.pattern();
        Error::invalid(match unfit {
            Unfit::Near(near) => {
                let conclusion = Conclusion::new(self.gsequent, self.vertices);
                pattern.explain(terms, conclusion, &near, &|vertex| self.name(vertex))
            }
            Unfit::None => {
                let demands: Vec<String> = pattern.conclusion().map(|at| self.demand(at)).collect();
                let demands = demands.join(" and ");
                let given = if any_given {
                    ", with the bindings given"
                } else {
                    ""
                };
                format!("the sequent constraint fails: nothing fits {demands}{given}")
            }
            Unfit::Several => {
                let open = bindings.iter().position(|&binding| binding == NONE);
                let name = pattern.metavariable_name(open.unwrap_or(0));
                format!("more than one instance fits; say which, as in `with {name} = ...`")
            }
            Unfit::Unbound(number) => {
                let name = pattern.metavariable_name(number);
                format!("the conclusion does not determine {name}; add `with {name} = ...`")
            }
        })
    }

    /// One formula of the rule's conclusion, and where it is wanted.
    fn demand(&self, at: Occurrence) -> String {
        let mut formula = String::new();
        let mut speller = Speller::new(self.logic.grammar());
        speller.term(self.pattern().patterns(), at.formula, &mut formula, BRIEF);
        let side = if at.side == Side::Left {
            "left"
        } else {
            "right"
        };
        let vertex = self.name(self.vertices[at.slot]);
        format!("`{formula}` on the {side} of {vertex}")
    }

    fn name(&self, vertex: Vertex) -> String {
        self.names.name(self.gsequent.key(vertex))
    }
}
