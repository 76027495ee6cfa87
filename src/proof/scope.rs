//! The lemmas that a branch may use, and those whose proofs it is in.

use super::{LemmaId, Statement, Step, Steps};
use crate::base::{Error, Result};
use crate::bits::{IdVec, heap_bytes};
use crate::grammar::Grammar;

/// A lemma, by where it stands among the steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stated {
    /// The step that states it.
    pub start: u32,
    /// The step after its proof, once that is known.
    pub end: u32,
    /// How many lemmas the derivation states before it.
    pub ordinal: u32,
    /// The innermost lemma that stands alone, among it and those whose proofs it is in.
    pub frame: Option<u32>,
}

impl Stated {
    #[inline]
    pub fn statement(self, steps: &Steps) -> Statement<'_> {
        Statement::of_checked(steps.at(self.start as usize))
    }
}

/// A lemma is usable only once its proof has ended, so none can use itself or a later one.
#[derive(Debug, Default)]
pub(crate) struct Scope {
    usable: IdVec<LemmaId, Stated>,
    /// Outermost first.
    unproved: Vec<Stated>,
    stated: u32,
}

impl Scope {
    /// The lemmas that may be used.
    pub fn usable(&self) -> &IdVec<LemmaId, Stated> {
        &self.usable
    }

    /// How many lemmas the steps so far have stated.
    pub fn stated(&self) -> u32 {
        self.stated
    }

    #[inline]
    pub fn is_in_lemma(&self) -> bool {
        !self.unproved.is_empty()
    }

    /// The step that stated the g-sequent that the branch starts from, unless that is the goal.
    #[inline]
    pub fn frame(&self) -> Option<u32> {
        self.unproved.last()?.frame
    }

    /// Starts the proof of the lemma at `position`.
    pub fn begin(&mut self, position: usize, statement: &Statement<'_>) {
        let start = position as u32;
        self.unproved.push(Stated {
            start,
            end: start,
            ordinal: self.stated,
            frame: statement.stands_alone().then_some(start).or(self.frame()),
        });
        self.stated += 1;
    }

    /// Goes back to the step at `fork`, for a premise that starts at `position`.
    #[inline]
    pub fn resume(&mut self, fork: u32, position: usize) {
        while self
            .usable
            .raw()
            .pop_if(|lemma| lemma.start > fork)
            .is_some()
        {}
        if let Some(proved) = self.unproved.pop_if(|lemma| lemma.start == fork) {
            self.usable.push(Stated {
                end: position as u32,
                ..proved
            });
        }
    }

    /// Tests what a use needs before it can be replayed at all, and gives its lemma.
    #[inline]
    pub fn check_use(
        &self,
        steps: &Steps,
        vertex_count: usize,
        lemma: LemmaId,
        step: Step<'_>,
    ) -> Result<Stated> {
        let fault = |cause: &str| Err(Error::invalid(format!("`use`: {cause}")));
        let Some(&stated) = self.usable.get(lemma.index()) else {
            return fault("the lemma is not proved further down this branch");
        };
        let own = stated.statement(steps).vertex_count();
        if step.vertices.len() != own || !step.bindings.is_empty() {
            let listed = step.vertices.len();
            return fault(&format!(
                "the step lists {listed} vertices, and the lemma has {own} of its own"
            ));
        }
        if step.vertices.iter().any(|at| at.index() >= vertex_count) {
            return fault("a vertex is not in the g-sequent");
        }
        if own == 0 && stated.frame != self.frame() {
            return fault("the lemma was stated in a context that this one does not have");
        }
        Ok(stated)
    }

    heap_bytes!(usable, unproved);
}

/// Tests what a lemma's step needs before it can be replayed at all, and gives its statement.
pub(crate) fn check_statement<'a>(
    grammar: &Grammar,
    vertex_count: usize,
    step: Step<'a>,
) -> Result<Statement<'a>> {
    let fault = |cause: &str| Err(Error::invalid(format!("`lemma`: {cause}")));
    let Some(statement) = Statement::of(step) else {
        return fault("the step holds no statement");
    };
    let own = statement.vertex_count();
    if own > usize::from(u16::MAX) {
        return fault("it has more vertices than a use can list");
    }
    for edge in statement.edges() {
        if edge.source().max(edge.target()).index() >= own {
            return fault("an edge must join two of the lemma's own vertices");
        }
        if edge.edge_type().index() >= grammar.edge_types().len() {
            return fault("an edge type is not of this calculus");
        }
    }
    let available = if own > 0 { own } else { vertex_count };
    if statement.facts().any(|(at, _)| at.index() >= available) {
        return fault("a vertex is not in the g-sequent");
    }
    Ok(statement)
}
